(** What one lane of a mask says of a disk: the rules `label` and `escape`. *)

From Mandelcert Require Export Generated.Labels Analysis.Quarters Enclosures.Disk.
From Mandelcert Require Import Enclosures.Tests.
Local Open Scope R_scope.

Section Label.
Context `{short_contract} (Bit : (0 <= mask_bit < 32)%Z).

Lemma marked_0 : marked 0 = false.
Proof. apply Z.bits_0. Qed.
Lemma marked_and a b : marked (Z.land a b) = marked a && marked b.
Proof. apply Z.land_spec. Qed.
Lemma marked_or a b : marked (Z.lor a b) = marked a || marked b.
Proof. apply Z.lor_spec. Qed.

Lemma marked_not a : marked (u32_not a) = negb (marked a).
Proof.
  unfold marked. rewrite <- Z.lnot_spec, <- (Z.mod_pow2_bits_low (Z.lnot a) 32) by lia.
  rewrite <- (Z.mod_add (Z.lnot a) 1) by easy. rewrite Z.mod_pow2_bits_low by lia.
  f_equal. unfold u32_not, Z.lnot. lia.
Qed.

(** The label that two masks give this lane. *)
Definition label_of (masks : Z * Z) : Z := (Z.b2z (marked (fst masks)) + 2 * Z.b2z (marked (snd masks)))%Z.

(** Rule `compare`, in one lane. *)
Lemma above_bound b x y : marked (Short_above x (bound y)) = true -> nearly b y ->
  finite x /\ finite y /\ 0 <= b /\ (1 + 8 * u) * b + eps / 2 < value x.
Proof.
  intros (X & Y & Greater)%short_above [_ B]%rule_bound. destruct (B Y).
  repeat split; auto using bound_finite. lra.
Qed.

Lemma positive_part radius x : is_bound radius -> marked (Short_above x (bound radius)) = true ->
  finite radius /\ value radius < value x.
Proof.
  intros Radius Test. edestruct above_bound as (_ & F & B%small & Greater); [exact Test | read_nearly |].
  pose proof eps_u. split; [exact F | lra].
Qed.

Lemma negative_part radius x : is_bound radius -> valid x ->
  marked (Short_above (Short_minus (Short_constant bits 0 0) x) (bound radius)) = true ->
  finite radius /\ value x < - value radius.
Proof.
  intros Radius V Test. edestruct above_bound as (X & F & B%small & Greater); [exact Test | read_nearly |].
  destruct (whole_constant 0) as [VZ Zero]; [easy|]. split; [exact F|].
  apply (computes_has _ _ _ (short_minus _ _)) in X as [[E%Zero _] Error%rounded_back]; [|auto].
  rewrite E in Error. set (y := value (Short_minus _ _)) in *. clearbody y. pose proof eps_u.
  pose proof (small (y - value radius)). pose proof (small (u * value radius)).
  rewrite (Rabs_pos_eq y) in Error by lra. two_sided. lra.
Qed.

Theorem rule_label D x live : let '(live', masks) := label D live constants in
  (marked live = false -> marked live' = false /\ label_of masks = 0%Z) /\
  (marked live' = true -> holds D x -> faces (label_of masks) x).
Proof.
  unfold label, label_of. cbn [fst snd]. change (Rounding'bits constants) with bits.
  repeat rewrite ?marked_or, ?marked_and, ?marked_not. destruct (marked live); [|easy].
  split; [easy|]. intros Live [VR VI _ Radius Inside]. cbn [andb] in *.
  assert (Near : finite (Disk'radius D) -> Rabs (Re x - value (Disk're D)) <= value (Disk'radius D) /\
    Rabs (Im x - value (Disk'im D)) <= value (Disk'radius D)) by now intros (_ & _ & Near%parts_le)%Inside.
  destruct (marked (Short_above (Short_minus _ (Disk're D)) _)) eqn:West.
  { rewrite orb_true_r, andb_false_r. apply faces_2.
    apply negative_part in West as [[]%Near ?]; trivial. two_sided. lra. }
  destruct (marked (Short_above (Disk're D) _)) eqn:East.
  { rewrite !andb_false_r. apply faces_0. apply positive_part in East as [[]%Near ?]; trivial. two_sided. lra. }
  destruct (marked (Short_above (Short_minus _ (Disk'im D)) _)) eqn:South.
  { rewrite orb_true_r. apply faces_3. apply negative_part in South as [[]%Near ?]; trivial. two_sided. lra. }
  destruct (marked (Short_above (Disk'im D) _)) eqn:North; [|easy].
  apply faces_1. apply positive_part in North as [[]%Near ?]; trivial. two_sided. lra.
Qed.

(** Analysis/Escape.v shows that every later label is then 0. *)
Theorem rule_escape D x : holds D x ->
  marked (Short_above (modulus (Disk're D) (Disk'im D))
    (bound (Short_plus (Rounding'two constants) (Disk'radius D)))) = true -> 2 < Cmod x.
Proof.
  intros Holds Test. edestruct above_bound as (X & Y & _ & Greater); [exact Test | read_nearly |].
  apply (modulus_below _ _ Holds) in X. apply plus_finite in Y as [_ (_ & _ & Near)%(within _ _ Holds)].
  pose proof (Cmod_difference (centre D) x (x - centre D)%C ltac:(ring)). pose proof eps_u.
  assert (2 + value (Disk'radius D) < Cmod (centre D)) by (apply (Rmult_lt_reg_l (1 + 8 * u)); lra). lra.
Qed.
End Label.
