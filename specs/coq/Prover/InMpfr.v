(** One attempt in MPFR, for a point of any grid; and rule `single`, for a point off the kernel's. *)

From Mandelcert Require Import Generated.Definitions Generated.Single Lists.Control Analysis.Point.
From Mandelcert Require Import Enclosures.Contracts Enclosures.Attempt Numbers.Multiprecision.
Local Open Scope R_scope.

Lemma scaled_pow2 k n : (0 <= k)%Z -> scaled k n = IZR n * pow2 (- k).
Proof. intros K. unfold scaled. now rewrite bpow_opp, <- IZR_Zpower. Qed.

Lemma scaled_le k a b : (0 <= k)%Z -> scaled k a <= scaled k b <-> (a <= b)%Z.
Proof.
  intros K. rewrite !scaled_pow2 by easy. pose proof (bpow_gt_0 radix2 (- k)).
  split; [intros; apply le_IZR | intros ?%IZR_le]; nra.
Qed.

Lemma scaled_lt k a b : (0 <= k)%Z -> (a < b)%Z -> scaled k a < scaled k b.
Proof. intros K H. apply Rnot_le_lt. rewrite scaled_le by easy. lia. Qed.

Lemma scaled_abs k a : (0 <= k)%Z -> Rabs (scaled k a) = scaled k (Z.abs a).
Proof. intros K. now rewrite !scaled_pow2, Rabs_mult, abs_IZR, (Rabs_pos_eq (pow2 _)) by (easy || apply bpow_ge_0). Qed.

Theorem mpfr_passes long short k x y r e l n progress :
  (12 <= short <= long - 7 /\ long <= MAX_BITS)%Z -> (0 <= k <= MAX_BITS)%Z -> (0 <= l /\ 1 <= n)%Z ->
  (Z.abs x < 4 * 2 ^ k /\ Z.abs y < 4 * 2 ^ k /\ 0 <= r /\ 3 * r < e < 4 * 2 ^ k)%Z ->
  attempt (l, n) (Mpfr.prospect (long, short) k x [y; r; e]) (Mpfr.rounding long short) progress = Ok tt ->
  passes (Z.to_nat l) (Z.to_nat n) (scaled k x, scaled k y) (scaled k r) (scaled k e).
Proof.
  intros Precisions [K0 K] [L N] (X & Y & R & Nested & E).
  apply (scaled_lt k _ _ K0) in X, Y, Nested, E. apply (scaled_le k _ _ K0) in R.
  rewrite <- scaled_abs in X, Y by easy.
  replace (scaled k (4 * 2 ^ k)) with 4 in *
    by (unfold scaled; rewrite mult_IZR; field; apply not_0_IZR, Z.pow_nonzero; lia).
  replace (scaled k (3 * r)) with (3 * scaled k r) in Nested by (unfold scaled, Rdiv; rewrite mult_IZR; ring).
  replace (scaled k 0) with 0 in R by (symmetry; apply Rmult_0_l). rewrite !scaled_pow2 in * by easy.
  pose proof (rule_mpfr_short long short Precisions) as Short.
  refine (attempt_passes (rule_mpfr_long long short Precisions k x y r e _ _ _ _ _) _ l n progress L N); easy || lra.
Qed.

Theorem rule_single claim bits progress located : let at_scale := scaled (Claim'grid_bits claim) in
  (0 <= Claim'preperiod claim)%Z -> (0 <= Claim'grid_bits claim)%Z ->
  Claim_prove claim bits progress = Ok located -> Located_claim located = claim /\ exists c,
  locates (Z.to_nat (Claim'preperiod claim)) (Z.to_nat (Claim'period claim))
    (at_scale (Claim're claim), at_scale (Claim'im claim))
    (at_scale (Claim'location claim)) (at_scale (Claim'basin claim)) c /\
  (Located_is_real located = true <-> Im c = 0).
Proof.
  intros at_scale L K. cbv beta iota zeta delta [Claim_prove Integer_shl Integer_from fst snd].
  required Limits. required Size. required Basin. required Nested.
  destruct attempt as [[]|] eqn:Attempt; [|discriminate]. intros [= <-]. split; [reflexivity|].
  rewrite ?andb_true_iff, ?Z.ltb_lt, ?Z.leb_le in *.
  apply mpfr_passes, point_proved in Attempt as (c & Locates & Real & _);
    [| unfold Int_clamp, MAX_BITS; lia | lia ..].
  exists c. split; [exact Locates|]. rewrite Real. cbn [Im snd]. rewrite scaled_abs, scaled_le by easy.
  apply Z.leb_le.
Qed.
