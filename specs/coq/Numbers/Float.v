(** Binary64: what its operations give, and what one rounding does to a real. *)

From Coq Require Import Reals Lra Lia.
From Flocq Require Import Core BinarySingleNaN Mult_error.
From Mandelcert Require Import Generated.Lanes Enclosures.Errors.
Open Scope R_scope.

Notation format := (generic_format radix2 (FLT_exp (-1074) 53)).
Definition nearest := round radix2 (FLT_exp (-1074) 53) ZnearestE.

(** Writes each power of two as a numeral, for [lra]. *)
Ltac numeral k := let k' := eval vm_compute in k in let n := eval vm_compute in (2 ^ Z.abs k')%Z in
  lazymatch k' with
  | Zneg _ => change (pow2 k) with (/ IZR n) in *
  | _ => change (pow2 k) with (IZR n) in *
  end.
Ltac closed k := let k' := eval cbv in k in lazymatch isZcst k' with true => idtac end.
Ltac numerals := repeat match goal with
  | |- context [pow2 ?k] => closed k; numeral k
  | _ : context [pow2 ?k] |- _ => closed k; numeral k
  end.
Ltac linear := numerals; two_sided; try apply Rabs_lt; lra.

Definition multiple (g : Z) (x : R) := exists m, x = IZR m * pow2 g.

Lemma multiple_plus g x y : multiple g x -> multiple g y -> multiple g (x + y).
Proof. intros [m ->] [n ->]. exists (m + n)%Z. rewrite plus_IZR. ring. Qed.

Lemma multiple_minus g x y : multiple g x -> multiple g y -> multiple g (x - y).
Proof. intros [m ->] [n ->]. exists (m - n)%Z. rewrite minus_IZR. ring. Qed.

Lemma multiple_times g h x y : multiple g x -> multiple h y -> multiple (g + h) (x * y).
Proof. intros [m ->] [n ->]. exists (m * n)%Z. rewrite mult_IZR, bpow_plus. ring. Qed.

Lemma multiple_finer g h x : multiple g x -> (h <= g)%Z -> multiple h x.
Proof.
  intros [m ->] Finer. exists (m * radix2 ^ (g - h))%Z.
  rewrite mult_IZR, IZR_Zpower, Rmult_assoc, <- bpow_plus, Z.sub_add by lia. reflexivity.
Qed.

Lemma multiple_whole g n : (g <= 0)%Z -> multiple g (IZR n).
Proof. apply multiple_finer. exists n. symmetry. apply Rmult_1_r. Qed.

Lemma multiple_format g x : multiple g x -> (-1074 <= g)%Z -> Rabs x < pow2 (g + 53) -> format x.
Proof.
  intros [m ->] G Size. apply generic_format_FLT. exists (Float radix2 m g); [reflexivity | | exact G].
  apply lt_IZR, (Rmult_lt_reg_r (pow2 g)); [apply bpow_gt_0|].
  rewrite Rabs_mult, (Rabs_pos_eq (pow2 g)), Z.add_comm, bpow_plus, <- abs_IZR in Size by apply bpow_ge_0.
  exact Size.
Qed.

Lemma nearest_exact g x : multiple g x -> (-1074 <= g)%Z -> Rabs x < pow2 (g + 53) -> nearest x = x.
Proof. intros. apply round_generic; eauto using multiple_format with typeclass_instances. Qed.

Lemma nearest_within m x : format m -> Rabs x <= m -> Rabs (nearest x) <= m.
Proof. apply abs_round_le_generic; auto with typeclass_instances. Qed.

Lemma power_format k : (-1074 <= k)%Z -> format (pow2 k).
Proof. now apply generic_format_FLT_bpow. Qed.

Lemma nearest_error k x : (-1021 <= k)%Z -> Rabs x < pow2 k -> Rabs (nearest x - x) <= pow2 (k - 54).
Proof.
  intros K Size. unfold nearest. destruct (Req_dec x 0) as [->|X].
  - rewrite round_0, Rminus_0_r, Rabs_R0; auto using bpow_ge_0 with typeclass_instances.
  - eapply Rle_trans; [apply error_le_half_ulp; auto with typeclass_instances|].
    change (/ 2) with (pow2 (-1)). rewrite ulp_neq_0, <- bpow_plus by exact X. apply bpow_le.
    pose proof (mag_le_bpow radix2 x k X Size). unfold cexp, FLT_exp. lia.
Qed.

Lemma nearest_relative x : Rabs (nearest x - x) <= pow2 (-53) * Rmax (Rabs x) (pow2 (-1022)).
Proof.
  apply Rmax_case_strong; intros Size.
  - eapply Rle_trans; [apply error_le_half_ulp; auto with typeclass_instances|].
    apply (ulp_FLT_le radix2 (-1074) 53) in Size. linear.
  - rewrite <- bpow_plus. apply (nearest_error (-1021)); [lia|].
    apply (Rle_lt_trans _ _ _ Size), bpow_lt. lia.
Qed.

Lemma nearest_multiple k x : pow2 k <= x -> multiple (k - 52) (nearest x).
Proof.
  intros Size. apply (multiple_finer (cexp radix2 (FLT_exp (-1074) 53) x)); [now eexists|].
  assert (k < mag radix2 x)%Z by (apply mag_gt_bpow, (Rle_trans _ _ _ Size), Rle_abs).
  unfold cexp, FLT_exp. lia.
Qed.

(** A number that is 0 or at least 1 is far from underflow. *)
Lemma nearest_large x : x = 0 \/ 1 <= x -> let y := nearest x in
  (y = 0 \/ 1 <= y) /\ Rabs (y - x) <= pow2 (-53) * x /\
  forall k, (-1000 <= k)%Z -> nearest (y * pow2 k) = y * pow2 k.
Proof.
  assert (Zero : nearest 0 = 0) by (apply round_0; auto with typeclass_instances).
  intros [->|X] y.
  - unfold y. rewrite Zero. repeat split; [auto | linear | intros; now rewrite Rmult_0_l].
  - assert (Y : 1 <= y).
    { apply round_ge_generic; auto with typeclass_instances. now apply (power_format 0). }
    repeat split; [auto | |].
    + pose proof (nearest_relative x) as Error.
      rewrite (Rabs_pos_eq x), Rmax_left in Error; [exact Error | | lra].
      apply (Rle_trans _ (pow2 0)); [now apply bpow_le | exact X].
    + intros k K. apply round_generic, mult_bpow_exact_FLT; auto with typeclass_instances.
      * apply generic_format_round; auto with typeclass_instances.
      * assert (0 < mag radix2 y)%Z by (apply mag_gt_bpow, (Rle_trans _ _ _ Y), Rle_abs). lia.
Qed.

(** y is x rounded, if it is finite. It is, exactly if its operands are and x is not too large. *)
Definition rounds (y : f64) (operands : Prop) (x : R) :=
  (is_finite y = true -> operands /\ B2R y = nearest x) /\
  (operands -> Rabs x <= pow2 64 -> is_finite y = true).

Lemma rounds_intro (y : f64) (operands : Prop) x : (is_finite y = true -> operands) ->
  (operands ->
    if Rlt_bool (Rabs (round radix2 (SpecFloat.fexp 53 1024) (round_mode mode_NE) x)) (pow2 1024)
    then B2R y = nearest x /\ is_finite y = true
    else exists sign, B2SF y = binary_overflow 53 1024 mode_NE sign) ->
  rounds y operands x.
Proof.
  intros Back Correct. split.
  - intros F. specialize (Correct (Back F)). destruct Rlt_bool; [tauto|].
    destruct Correct as [sign Overflow]. now destruct y.
  - intros F%Correct Size. rewrite Rlt_bool_true in F; [apply F|].
    apply (Rle_lt_trans _ (pow2 64));
      [now apply nearest_within, Size; apply power_format | now apply bpow_lt].
Qed.

Notation is_finite' a := (is_finite (a : f64) = true) (only parsing).

Lemma add_rounds a b : rounds (f64_add a b) (is_finite' a /\ is_finite' b) (B2R a + B2R b).
Proof.
  apply rounds_intro; [destruct a as [|[]| |], b as [|[]| |]; (now split) || discriminate|].
  intros [A B]. generalize (Bplus_correct _ _ _ _ mode_NE a b A B). destruct Rlt_bool; intuition eauto.
Qed.

Lemma sub_rounds a b : rounds (f64_sub a b) (is_finite' a /\ is_finite' b) (B2R a - B2R b).
Proof.
  apply rounds_intro; [destruct a as [|[]| |], b as [|[]| |]; (now split) || discriminate|].
  intros [A B]. generalize (Bminus_correct _ _ _ _ mode_NE a b A B). destruct Rlt_bool; intuition eauto.
Qed.

Lemma mul_rounds a b : rounds (f64_mul a b) (is_finite' a /\ is_finite' b) (B2R a * B2R b).
Proof.
  apply rounds_intro; [destruct a, b; (now split) || discriminate|].
  intros [A B]. generalize (Bmult_correct _ _ _ _ mode_NE a b). rewrite A, B.
  destruct Rlt_bool; intuition eauto.
Qed.

Lemma mul_add_rounds a b c :
  rounds (f64_mul_add a b c) (is_finite' a /\ is_finite' b /\ is_finite' c) (B2R a * B2R b + B2R c).
Proof.
  apply rounds_intro.
  - destruct a, b, c; try (intros _; repeat split; reflexivity); try discriminate;
      unfold f64_mul_add, Bfma; destruct Bool.eqb; discriminate.
  - intros (A & B & C). generalize (Bfma_correct _ _ _ _ mode_NE a b c A B C). cbv zeta.
    destruct Rlt_bool; intuition eauto.
Qed.

Lemma sqrt_rounds a : is_finite' (f64_sqrt a) -> is_finite' a /\ B2R (f64_sqrt a) = nearest (sqrt (B2R a)).
Proof.
  destruct (Bsqrt_correct _ _ _ _ mode_NE a) as (Value & Finite & _). unfold f64_sqrt. rewrite Finite.
  split; [now destruct a | exact Value].
Qed.

Lemma conversion_rounds n : rounds (Int_as_f64 n) True (IZR n).
Proof.
  apply rounds_intro; trivial. generalize (binary_normalize_correct 53 1024 _ _ mode_NE n 0 false).
  replace (F2R _) with (IZR n) by (symmetry; apply Rmult_1_r). cbv zeta. destruct Rlt_bool; intuition eauto.
Qed.

Definition equals (a : f64) (x : R) := is_finite' a /\ B2R a = x.

Lemma rounds_equals y (operands : Prop) x : rounds y operands x -> operands -> Rabs x <= pow2 64 ->
  equals y (nearest x).
Proof. unfold rounds, equals. tauto. Qed.

Lemma two_to_equals k : (-1022 <= k <= 1023)%Z -> equals (two_to k) (pow2 k).
Proof.
  intros K. unfold equals, two_to, f64_from_bits, Bits.b64_of_bits, Bits.binary_float_of_bits.
  rewrite Binary.B2R_B2BSN, Binary.is_finite_B2BSN, Binary.B2R_FF2B, Binary.is_finite_FF2B.
  replace (u64_shl _ _) with (Bits.join_bits 52 11 false 0 (1023 + k)).
  - unfold Bits.binary_float_of_bits_aux. rewrite Bits.split_join_bits, !Zeq_bool_false by lia.
    change (0 + 2 ^ 52)%Z with (Zpos (2 ^ 52)). split; [reflexivity|].
    change (pow2 52 * pow2 (1023 + k + -1074 - 1) = pow2 k). rewrite <- bpow_plus. f_equal. lia.
  - unfold Bits.join_bits, u64_shl, Int_as_u64.
    rewrite Z.shiftl_mul_pow2, (Z.mod_small (1023 + k)), Z.mod_small; lia.
Qed.

Lemma whole_equals n : (0 <= n < 2 ^ 53)%Z -> equals (Int_as_f64 n) (IZR n).
Proof.
  intros [Low%IZR_le High%IZR_lt]. change (IZR (2 ^ 53)) with (pow2 53) in High.
  rewrite <- (nearest_exact 0 (IZR n)); [|now apply multiple_whole | easy | linear].
  apply (rounds_equals _ _ _ (conversion_rounds n) I). linear.
Qed.

Lemma negative_equals n : (0 <= n < 2 ^ 53)%Z -> equals (f64_neg (Int_as_f64 n)) (IZR (- n)).
Proof.
  intros [A E]%whole_equals. unfold equals, f64_neg. now rewrite is_finite_Bopp, B2R_Bopp, E, opp_IZR.
Qed.

Lemma scaled_equals n k : (0 <= n < 2 ^ 53)%Z -> (-1022 <= k <= 0)%Z ->
  equals (f64_mul (Int_as_f64 n) (two_to k)) (IZR n * pow2 k).
Proof.
  intros N K. destruct (whole_equals n N) as [A EA], (two_to_equals k ltac:(lia)) as [B EB].
  assert (Size : Rabs (IZR n * pow2 k) < pow2 (k + 53)).
  { rewrite Rabs_mult, (Rabs_pos_eq (pow2 k)), Z.add_comm, bpow_plus, <- abs_IZR by apply bpow_ge_0.
    apply Rmult_lt_compat_r; [apply bpow_gt_0 | apply (IZR_lt _ (2 ^ 53)); lia]. }
  rewrite <- (nearest_exact k (IZR n * pow2 k)); [|now eexists | lia | exact Size].
  pose proof (mul_rounds (Int_as_f64 n) (two_to k)) as Product. rewrite EA, EB in Product.
  apply (rounds_equals _ _ _ Product); [auto|]. apply Rlt_le, (Rlt_le_trans _ _ _ Size), bpow_le. lia.
Qed.
