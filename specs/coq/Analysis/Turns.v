(** What two labels, the first and the last, say of a function on an arc. *)

From Coq Require Import ZArith.
From Coquelicot Require Import Continuity.
From Mandelcert Require Import Analysis.Plane Analysis.Quarters Analysis.Argument Analysis.Winding.

(** f is not 0 on [s, u]. Up to whole turns, a continuous argument of f starts less than a quarter
    turn from first, and ends less than a quarter turn from last. *)
Definition turns (f : R -> C) (s u : R) (first last : Z) : Prop :=
  s <= u /\ (forall t, s <= t <= u -> f t <> 0) /\
  forall x, lift f s u x -> exists k, near (first + 4 * k) (x s) /\ near (last + 4 * k) (x u).

Theorem turns_piece f s u j : s <= u -> (forall t, s <= t <= u -> faces j (f t)) -> turns f s u j j.
Proof.
  intros Order Faces. split; [easy|]. split; [eauto using faces_nonzero|]. intros x [Continuous X].
  assert (Near : forall t, s <= t <= u -> exists k, near (j + 4 * k) (x t)) by eauto using faces_near.
  (* The argument cannot pass a value that is opposite to j. *)
  assert (Gap : forall i, ~ Rmin (x s) (x u) <= IZR (j + 4 * i + 2) <= Rmax (x s) (x u)).
  { intros i Between. destruct (IVT_gen x s u _ Continuous Between) as (t & T & E).
    rewrite Rmin_left, Rmax_right in T by easy. destruct (Near t T) as [k K].
    assert (I : near (j + 4 * i + 2) (x t)) by (unfold near; lra). pose proof (near_both K I). lia. }
  destruct (Near s) as [k K], (Near u) as [l L]; try lra. exists k. split; [easy|].
  destruct (Z.lt_total k l) as [Less | [-> | Less]]; [destruct (Gap k) | easy | destruct (Gap l)];
    apply Zlt_le_succ, IZR_le in Less; unfold near in *; rewrite succ_IZR, !plus_IZR, !mult_IZR in *;
    unfold Rmin, Rmax; destruct Rle_dec; lra.
Qed.

Theorem turns_join {f s t u f1 l1 f2 l2} : turns f s t f1 l1 -> turns f t u f2 l2 ->
  turns f s u f1 (l2 + 4 * ((l1 - f2 + 2) / 4)).
Proof.
  intros (O1 & N1 & T1) (O2 & N2 & T2). split; [lra|]. split.
  - intros r R. destruct (Rle_dec r t); [apply N1 | apply N2]; lra.
  - intros x [Continuous X].
    destruct (T1 x) as (k & Start & Before), (T2 x) as (l & After & End);
      try (split; [easy | intros; apply X; lra]).
    exists k. split; [easy|]. pose proof (near_both Before After).
    now replace (l2 + _ + _)%Z with (l2 + 4 * l)%Z by (Z.div_mod_to_equations; lia).
Qed.

Theorem turns_winding {f L first last w} : turns f 0 L first last -> winds f L w ->
  w = ((last - first + 2) / 4)%Z.
Proof.
  intros (_ & _ & Turns) (x & X & Closed). destruct (Turns x X) as (k & Start & End).
  assert (Again : near (first + 4 * k + 4 * w) (x L)).
  { unfold near in *. rewrite (plus_IZR _ (4 * w)), mult_IZR. lra. }
  pose proof (near_both End Again). Z.div_mod_to_equations. lia.
Qed.
