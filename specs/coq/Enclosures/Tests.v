(** The three tests of steps 1 to 3 imply their inequalities between reals. *)

From Mandelcert Require Export Generated.Proofs Enclosures.Disk.

Section Tests.
Context `{short_contract} {V D : Disk} {v d : C} (Value : holds V v) (Slope : holds D d).

Lemma modulus_below A a : holds A a -> let m := modulus (Disk're A) (Disk'im A) in
  finite m -> value m <= (1 + 8 * u) * Cmod (centre A) + eps / 2.
Proof.
  intros [] m (_ & _ & Near)%modulus_near; trivial. fold (centre A) m in Near.
  pose proof (small _ (Cmod_ge_0 (centre A))). pose proof eps_powers. two_sided. lra.
Qed.

Theorem basin_test : basin (V, D) constants = true ->
  finite (Disk'radius D) /\ 5 * value (Disk'radius D) < Cmod (centre D).
Proof.
  intros Test. edestruct rule_compare as (X & Y & Less); [exact Test | read_nearly |].
  operands. eauto using modulus_below.
Qed.

Context {location' : Short} {r : R} (Range : 0 <= r < 4).
Context (Location : has location' (fun y => Rabs (y - r) <= 3 * u * r)).
Let Leaf := formula_radius _ _ (proj1 Range) Location.

Lemma scaled_modulus m x y z : 0 <= m ->
  Rabs (x - m) <= 3 * u * m + eps ^ 2 -> Rabs (y - r) <= 3 * u * r -> rounded (x * y) z ->
  z <= (1 + 8 * u) * (m * r) + eps / 2.
Proof.
  intros M X Y Z. pose proof eps_powers. pose proof (small m M). pose proof (small r (proj1 Range)).
  assert (Product : Rabs (x * y) <= ((1 + 3 * u) * m + eps ^ 2) * ((1 + 3 * u) * r)).
  { apply Rabs_mult_le; two_sided; lra. }
  assert (eps ^ 2 * ((1 + 3 * u) * r) <= eps ^ 2 * 5) by (apply Rmult_le_compat_l; lra).
  pose proof (small _ (Rmult_le_pos _ _ M (proj1 Range))). pose proof (small (u * (m * r))).
  pose proof (small eps). clear X Y.
  apply (rounded_error (1.5 * (m * r) + eps)) in Z; two_sided; lra.
Qed.

Theorem location_test : location (V, D) location' constants = true ->
  Cmod v < r * (Cmod (centre D) - value (Disk'radius D)).
Proof.
  intros Test. pose proof Leaf.
  edestruct (rule_compare (Cmod (centre D) * r)) as (X & Y & Less); [exact Test | read_nearly |].
  destruct (modulus_near _ _ (re_valid _ _ Slope) (im_valid _ _ Slope)) as [VM M].
  destruct (computes_has _ _ _ (short_times (modulus (Disk're D) (Disk'im D)) location')) as [_ Times];
    [auto using (proj1 Location)|].
  destruct (Times X) as [((_ & _ & Near)%M & Radius%(proj2 Location) & _) Product].
  specialize (Less (scaled_modulus _ _ _ _ (Cmod_ge_0 _) Near Radius Product)).
  operands. pose proof (upper_above _ _ Value ltac:(assumption)). lra.
Qed.

Theorem excluded_test : excluded (V, D) location' constants = true ->
  finite (Disk'radius D) /\ r * (value (Disk'size D) + value (Disk'radius D)) < Cmod v.
Proof.
  intros Test. pose proof Leaf. edestruct rule_compare as (X & Y & Less); [exact Test | read_nearly |].
  specialize (Less (modulus_below _ _ Value X)). operands. split; [assumption|].
  destruct (within _ _ Value) as (_ & _ & Near); [assumption|].
  pose proof (Cmod_difference (centre V) v (v - centre V)%C ltac:(ring)). lra.
Qed.
End Tests.
