(** MPFR's operations over the reals: each is Flocq's rounding to nearest of the exact result. *)

From Coq Require Import Reals Lra Lia.
From Flocq Require Import Core Bracket Round Operations Sqrt Relative.
From Mandelcert Require Import Rust Numbers.Rug.
Local Open Scope R_scope.

Notation two_to := (bpow radix2).
Definition nearest_real (bits : Z) : R -> R := round radix2 (FLX_exp bits) ZnearestE.

Section Precision.
Variable bits : Z.
Hypothesis Positive : (0 < bits)%Z.
Local Instance precision : Prec_gt_0 bits := Positive.

Theorem to_nearest_correct x : F2R (to_nearest bits x) = nearest_real bits (F2R x).
Proof.
  destruct x as [m e]. unfold to_nearest, nearest, nearest_real. simpl Fnum. simpl Fexp.
  rewrite (round_trunc_sign_NE_correct radix2 (FLX_exp bits) _ (Z.abs m) e loc_Exact);
    [| constructor; now rewrite F2R_Zabs | now right].
  destruct truncate as [[m' e'] l]. do 3 f_equal. destruct (Z.ltb_spec m 0); symmetry.
  - now apply Rlt_bool_true, F2R_lt_0.
  - now apply Rlt_bool_false, F2R_ge_0.
Qed.

Theorem square_root_correct x : (0 <= Fnum x)%Z ->
  F2R (square_root bits x) = nearest_real bits (sqrt (F2R x)).
Proof.
  intros X. unfold square_root, nearest, nearest_real. destruct (Z.eqb_spec (Fnum x) 0) as [Zero|].
  { unfold F2R. rewrite Zero, Rmult_0_l, sqrt_0, round_0; auto with typeclass_instances. }
  pose proof (@Fsqrt_correct radix2 (FLX_exp bits) x ltac:(apply F2R_gt_0; lia)) as H.
  destruct Fsqrt as [[m e] l], H as [Exponent Between].
  rewrite (round_trunc_NE_correct' radix2 (FLX_exp bits) _ m e l (sqrt_pos _) Between) by now left.
  now destruct truncate as [[m' e'] l'].
Qed.

Lemma nearest_relative x : Rabs (nearest_real bits x - x) <= two_to (- bits) * Rabs x.
Proof.
  replace (two_to (- bits)) with (/ 2 * two_to (- bits + 1)) by (rewrite bpow_plus; simpl; lra).
  now apply relative_error_N_FLX.
Qed.

Lemma nearest_absolute k x : Rabs x < two_to (k + 1) -> Rabs (nearest_real bits x - x) <= two_to (k - bits).
Proof.
  intros X. unfold nearest_real. destruct (Req_dec x 0) as [->|Nonzero].
  { rewrite round_0, Rminus_0_r, Rabs_R0 by auto with typeclass_instances. apply bpow_ge_0. }
  eapply Rle_trans; [apply error_le_half_ulp; auto with typeclass_instances|].
  rewrite ulp_neq_0 by easy. change (/ 2) with (two_to (-1)). rewrite <- bpow_plus. apply bpow_le.
  pose proof (mag_le_bpow radix2 x _ Nonzero X). unfold cexp, FLX_exp. lia.
Qed.

Lemma nearest_integer n : (Z.abs n < 2 ^ bits)%Z -> nearest_real bits (IZR n) = IZR n.
Proof.
  intros N. apply round_generic, generic_format_FLX; [auto with typeclass_instances|].
  exists (times_two_to n 0); [unfold F2R; simpl; ring | exact N].
Qed.
End Precision.

(** The least positive number. *)
Definition least := two_to (- emax - 1).

Lemma in_range_finite x : Rabs (F2R x) < two_to emax -> in_range x <> None.
Proof.
  destruct x as [m e]. unfold in_range. cbn [Fnum Fexp]. generalize emax. intros top Small.
  destruct (Z.eqb_spec m 0) as [|M]; [easy|].
  destruct (Z.ltb_spec top (Z.log2 (Z.abs m) + 1 + e)); [|destruct (_ <=? _)%Z; [|destruct (_ && _)]; easy].
  destruct (Rlt_not_le _ _ Small). rewrite <- F2R_Zabs. unfold F2R. cbn [Fnum Fexp].
  apply Rle_trans with (two_to (Z.log2 (Z.abs m) + e)); [apply bpow_le; lia|].
  rewrite bpow_plus, <- IZR_Zpower by apply Z.log2_nonneg.
  apply Rmult_le_compat_r; [apply bpow_ge_0 | apply IZR_le, Z.log2_spec; lia].
Qed.

Lemma in_range_correct x y : in_range x = Some y ->
  F2R y = F2R x \/ (Rabs (F2R x) < least /\ Rabs (F2R y - F2R x) <= least).
Proof.
  destruct x as [m e]. unfold in_range, least. cbn [Fnum Fexp]. generalize emax. intros top.
  destruct (Z.eqb_spec m 0) as [->|M]; [intros [= <-]; left; now rewrite !F2R_0|].
  destruct (top <? _)%Z; [easy|]. destruct (Z.leb_spec (- top) (Z.log2 (Z.abs m) + 1 + e)); [intros [= <-]; auto|].
  assert (Small : Rabs (F2R (times_two_to m e)) < two_to (- top - 1)).
  { apply F2R_lt_bpow. cbn [Fnum Fexp]. apply Z.log2_lt_pow2; lia. }
  destruct (_ && _); intros [= <-]; right; (split; [exact Small|]).
  - assert (One : F2R (times_two_to (Z.sgn m) (- top - 1)) = IZR (Z.sgn m) * two_to (- top - 1)) by easy.
    destruct (Z_lt_le_dec m 0) as [Sign|Sign].
    + rewrite One, Z.sgn_neg by easy. pose proof (F2R_lt_0 radix2 (times_two_to m e) Sign). split_Rabs; lra.
    + rewrite One, Z.sgn_pos by lia. pose proof (F2R_ge_0 radix2 (times_two_to m e) Sign). split_Rabs; lra.
  - rewrite F2R_0, Rminus_0_l, Rabs_Ropp. lra.
Qed.

Definition is_number (a : Float) : Prop := Float_is_finite a = true.
Definition real_of (a : Float) : R := match Float_value a with Some x => F2R x | None => 0 end.

(** a holds x, but for overflow and underflow. *)
Definition holds (a : Float) (x : R) : Prop :=
  (Rabs x < two_to emax -> is_number a) /\
  (is_number a -> real_of a = x \/ (Rabs x < least /\ Rabs (real_of a - x) <= least)).

Lemma in_range_holds bits x : holds (mk_Float bits (in_range x)) (F2R x).
Proof.
  unfold holds, is_number, real_of, Float_is_finite. cbn [Float_value].
  pose proof (in_range_finite x) as Finite. pose proof (in_range_correct x) as Value.
  destruct (in_range x); split; [easy | auto | now intros ?%Finite | easy].
Qed.

Lemma with_val_holds bits x : (0 < bits)%Z -> holds (Float_with_val bits (Some x)) (nearest_real bits (F2R x)).
Proof. intros B. rewrite <- to_nearest_correct by easy. apply in_range_holds. Qed.

(** The three operations of two operands. *)
Inductive operation : (dyadic -> dyadic -> dyadic) -> (R -> R -> R) -> Prop :=
| addition : operation (@Fplus _) Rplus
| subtraction : operation (@Fminus _) Rminus
| multiplication : operation (@Fmult _) Rmult.

Lemma operation_holds {f g} bits a b : operation f g -> (0 < bits)%Z ->
  let y := Float_with_val bits (exactly f a b) in
  (is_number y -> is_number a /\ is_number b) /\
  (is_number a -> is_number b -> holds y (nearest_real bits (g (real_of a) (real_of b)))).
Proof.
  intros Operation B. cbv zeta. destruct a as [? [x|]], b as [? [y|]]; try easy. split; [easy|]. intros _ _.
  replace (g _ _) with (F2R (f x y)); [now apply with_val_holds|].
  destruct Operation; [apply F2R_plus | apply F2R_minus | apply F2R_mult].
Qed.

Lemma shift_holds a k : (is_number (Float_shl a k) -> is_number a) /\
  (is_number a -> holds (Float_shl a k) (real_of a * two_to k)).
Proof.
  destruct a as [bits [x|]]; [|easy]. split; [easy|]. intros _.
  replace (_ * _) with (F2R (times_two_to (Fnum x) (Fexp x + k))); [apply in_range_holds|].
  unfold real_of, F2R. simpl. rewrite bpow_plus. ring.
Qed.

Lemma sqrt_holds a : (0 < Float_prec a)%Z -> is_number (Float_sqrt_mut a) ->
  is_number a /\ holds (Float_sqrt_mut a) (nearest_real (Float_prec a) (sqrt (real_of a))).
Proof.
  destruct a as [bits [x|]]; [|easy]. unfold Float_sqrt_mut, real_of. cbn [Float_prec Float_value].
  destruct (Z.ltb_spec (Fnum x) 0); [easy|]. intros B _. split; [easy|].
  rewrite <- square_root_correct by easy. apply in_range_holds.
Qed.

Lemma gt_correct a b : is_number a -> is_number b -> Float_gt a b = true -> real_of b < real_of a.
Proof.
  destruct a as [? [x|]], b as [? [y|]]; try easy. intros _ _ H%Z.ltb_lt%F2R_gt_0.
  rewrite F2R_minus in H. unfold real_of. simpl. lra.
Qed.
