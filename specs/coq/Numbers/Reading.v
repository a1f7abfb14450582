(** From the whole numbers of a claim to binary64: a coordinate exactly, and a radius within 3u. *)

From Flocq Require Import BinarySingleNaN.
From Mandelcert Require Export Generated.Definitions Numbers.Limbs.
Local Open Scope R_scope.

Definition is_u128 (x : Z) := (0 <= x < 2 ^ 128)%Z.

Lemma steps_power x : steps x = IZR x * pow2 (-126).
Proof. unfold steps. numerals. lra. Qed.

Lemma low_bits x count : (0 <= count <= 64)%Z -> Z.land (Int_as_i64 x) (2 ^ count - 1) = (x mod 2 ^ count)%Z.
Proof.
  intros Count. rewrite Z.sub_1_r, <- Z.ones_equiv, Z.land_ones by lia.
  rewrite <- (Z.mod_add x (- ((x + 2 ^ 63) / 2 ^ 64) * 2 ^ (64 - count))) by lia.
  rewrite <- Z.mul_assoc, <- Z.pow_add_r, Z.sub_add by lia. unfold Int_as_i64. f_equal.
  rewrite Z.mod_eq; lia.
Qed.

Section Reading.
Context {N : Width} {i : Lane}.

Lemma read_exact origin o source : equals origin (IZR o) -> (-2 <= o <= 0)%Z -> is_u128 (source index) ->
  form 1 4 (Limbs_read origin source) (IZR o + steps (source index)).
Proof.
  intros [O EO] [O1%IZR_le O2%IZR_le] Range. unfold is_u128 in Range. set (x := source index) in *.
  set (x0 := ((x / 2 ^ 79) mod 2 ^ 49)%Z). set (x1 := ((x / 2 ^ 32) mod 2 ^ 47)%Z).
  set (x2 := (x mod 2 ^ 32)%Z).
  assert (0 <= x0 < 2 ^ 49 /\ 0 <= x1 < 2 ^ 47 /\ 0 <= x2 < 2 ^ 32 /\ x = x0 * 2 ^ 79 + x1 * 2 ^ 32 + x2)%Z
    as (X0 & X1 & X2 & Sum) by (unfold x0, x1, x2; clear - Range; Z.div_mod_to_equations; lia).
  assert (Sizes : forall n k, (0 <= k)%Z -> (0 <= n < 2 ^ k)%Z -> 0 <= IZR n < pow2 k).
  { intros n k K [Low%IZR_le High%IZR_lt]. now rewrite <- IZR_Zpower. }
  pose proof (Sizes x0 49%Z ltac:(lia) X0). pose proof (Sizes x1 47%Z ltac:(lia) X1).
  pose proof (Sizes x2 32%Z ltac:(lia) X2).
  replace (IZR o + steps x) with (IZR x0 * pow2 (-47) + IZR o + IZR x1 * pow2 (-94) + IZR x2 * pow2 (-126)).
  2: { rewrite steps_power, Sum, !plus_IZR, !mult_IZR, !(IZR_Zpower radix2) by lia. numerals. lra. }
  assert (Grid : multiple (-47) (IZR x0 * pow2 (-47) + IZR o)).
  { apply multiple_plus; [now eexists | now apply multiple_whole]. }
  constructor; [| | |exact Grid | now eexists | linear ..];
    unfold is, Limbs_read; cbn [Limbs'high Limbs'middle Limbs'low]; rewrite lane_each, low_bits by lia;
    fold x x0 x1 x2; [|apply scaled_equals; lia ..].
  destruct (scaled_equals x0 (-47)) as [A EA]; [lia .. |].
  rewrite <- (nearest_exact _ _ Grid); [|lia | clear EA; linear].
  epose proof (add_rounds _ origin) as Add. rewrite EA, EO in Add.
  apply (rounds_equals _ _ _ Add); [auto | clear EA Add; linear].
Qed.
End Reading.

(** The two halves of x, each rounded, and their sum. *)
Lemma length_near x y : is_u128 x ->
  y = f64_mul
    (f64_add (f64_mul (Int_as_f64 (Int_as_u64 (x / 2 ^ 64))) (two_to 64)) (Int_as_f64 (Int_as_u64 x)))
    (two_to (-126)) ->
  is_finite y = true -> Rabs (B2R y - steps x) <= 3 * pow2 (-53) * steps x.
Proof.
  unfold is_u128, Int_as_u64. intros Range ->.
  set (high := ((x / 2 ^ 64) mod 2 ^ 64)%Z). set (low := (x mod 2 ^ 64)%Z).
  assert (0 <= high /\ 0 <= low /\ x = high * 2 ^ 64 + low)%Z as (High & Low & Sum)
    by (unfold high, low; Z.div_mod_to_equations; lia).
  intros [[[[Upper Lower] Added]%add_rounds _] ->]%mul_rounds.
  apply mul_rounds in Upper as [[[_ H]%conversion_rounds _] Scaled].
  apply conversion_rounds in Lower as [_ L].
  rewrite Added, Scaled, H, L, (proj2 (two_to_equals 64 ltac:(lia))),
    (proj2 (two_to_equals (-126) ltac:(lia))).
  assert (Whole : forall n, (0 <= n)%Z -> IZR n = 0 \/ 1 <= IZR n).
  { intros n N. destruct (Z.eq_dec n 0) as [->|]; [now left | right; apply IZR_le; lia]. }
  apply Whole in High, Low. destruct (nearest_large _ High) as (H1 & H2 & ->); [|lia].
  destruct (nearest_large _ Low) as (L1 & L2 & _). clear Added Scaled H L.
  destruct (nearest_large (nearest (IZR high) * pow2 64 + nearest (IZR low))) as (_ & S & ->);
    [numerals; lra | | lia].
  rewrite steps_power, Sum, plus_IZR, mult_IZR, (IZR_Zpower radix2) by lia.
  assert (0 <= IZR high /\ 0 <= IZR low) by lra. clear H1 L1 High Low. linear.
Qed.
