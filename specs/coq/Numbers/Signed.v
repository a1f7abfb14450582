(** Limbs for a point with parts of either sign, which are read wrapped round and then moved back. *)

From Mandelcert Require Export Numbers.Pairs.
Local Open Scope R_scope.

Notation wrapped := Integer_to_u128_wrapping.

Lemma wrapped_u128 x : is_u128 (wrapped x).
Proof. now apply Z.mod_pos_bound. Qed.

(** What wrapping round has to be corrected by. *)
Definition origin (x : Z) : f64 := if (x <? 0)%Z then f64_neg (Int_as_f64 4) else Int_as_f64 0.

Lemma unwrapped x : (Z.abs x <= 3 * 2 ^ 126)%Z ->
  exists o, (-4 <= o <= 0)%Z /\ equals (origin x) (IZR o) /\ steps (wrapped x) + IZR o = steps x /\
    Rabs (steps x) <= 3.
Proof.
  intros Range. assert (Size : Rabs (steps x) <= 3).
  { apply IZR_le in Range. rewrite abs_IZR, mult_IZR, (IZR_Zpower radix2) in Range by lia.
    rewrite steps_power. linear. }
  unfold origin, wrapped. destruct (Z.ltb_spec x 0).
  - exists (-4)%Z. split; [lia|]. split; [apply (negative_equals 4); lia|]. split; [|exact Size].
    rewrite <- (Z.mod_add x 1), Z.mod_small, Z.mul_1_l, !steps_power, plus_IZR, (IZR_Zpower radix2) by lia.
    numerals. lra.
  - exists 0%Z. split; [lia|]. split; [apply whole_equals; lia|]. split; [|exact Size].
    rewrite Z.mod_small by lia. lra.
Qed.

Lemma plus_two a o : (-4 <= o <= 0)%Z -> equals a (IZR o) -> equals (f64_add a (Int_as_f64 2)) (IZR (o + 2)).
Proof.
  intros [Low%IZR_le High%IZR_le] [A EA]. destruct (whole_equals 2) as [B EB]; [lia|].
  pose proof (add_rounds a (Int_as_f64 2)) as Add. rewrite EA, EB, <- plus_IZR in Add. clear EA EB.
  rewrite <- (nearest_exact 0 (IZR (o + 2)));
    [|now apply multiple_whole | lia | clear Add; rewrite plus_IZR; linear].
  apply (rounds_equals _ _ _ Add); [auto | clear Add; rewrite plus_IZR; linear].
Qed.

Section Signed.
Context {N : Width} {i : Lane}.

Definition moved (a : Limbs) (b : Lanes) := Limbs'with_high a (Lanes_plus (Limbs'high a) b).

Lemma moved_exact {a b x o} y : form 1 4 a x -> is b (IZR o) -> x + IZR o = y -> Rabs y <= 3 ->
  form 1 4 (moved a b) y.
Proof.
  intros [x0 x1 x2 A0 A1 A2 G0 G1 S0 S1 S2] B <- Size.
  assert (Grid : multiple (-47) (x0 + IZR o)) by (apply multiple_plus; [exact G0 | now apply multiple_whole]).
  assert (Top : Rabs (x0 + IZR o) <= 4) by (clear - Size S1 S2; linear).
  replace (_ + IZR o) with (x0 + IZR o + x1 + x2) by ring. constructor; trivial.
  apply (sum_exact (-47) adding A0 B); [lia | exact Grid | clear - Top; linear].
Qed.

Theorem signed_limbs claims x y radii a b : let z : Pair := Prospect'z (prospect claims) in
  List_at claims index = (mk_Point (wrapped x) (wrapped y), radii) ->
  (Z.abs x <= 3 * 2 ^ 126)%Z -> (Z.abs y <= 3 * 2 ^ 126)%Z ->
  is_u128 (Radii'location radii) -> is_u128 (Radii'basin radii) ->
  lane a = f64_add (origin x) (Int_as_f64 2) -> lane b = origin y ->
  @long_contract _ in_lane Pair'Long normal_pair pair_value
    (Prospect'with_z (prospect claims) (mk_Pair (moved (Pair'0 z) a) (moved (Pair'1 z) b)))
    (steps x, steps y) (steps (Radii'location radii)) (steps (Radii'basin radii)).
Proof.
  intros z At (o & Range & O & X & SX)%unwrapped (o' & _ & O' & Y & SY)%unwrapped Location Basin A B.
  assert (Fits : in_u128 (mk_Point (wrapped x) (wrapped y), radii))
    by exact (conj (wrapped_u128 x) (conj (wrapped_u128 y) (conj Location Basin))).
  destruct (point_read _ _ _ At Fits) as [Re Im], (rule_limbs _ _ _ At Fits) as [? ? _ ? ? ? ?].
  split; [assumption | assumption | | assumption ..].
  apply (plus_two _ _ Range) in O. rewrite <- A in O. rewrite <- B in O'.
  intros w Normal Limit. apply square_plus_near; [exact Normal | exact Limit | |].
  - apply (moved_exact _ Re O); [|exact SX]. rewrite plus_IZR, <- X. cbn [Point're]. ring.
  - exact (moved_exact _ Im O' Y SY).
Qed.
End Signed.
