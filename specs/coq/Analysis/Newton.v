(** Rules `location` and `basin`, and the test of rule `exact type`, for any entire function. *)

From Mandelcert Require Import Analysis.Plane Analysis.Derivative Analysis.Minimum.

Section Slope.
Context {f f' : C -> C} {z d : C} {e s : R}.
Hypothesis F : derivative f f'.
Hypothesis Slope : forall c, Cmod (c - z) <= e -> Cmod (f' c - d) <= s.

Lemma slope_radius c : Cmod (c - z) <= e -> 0 <= s.
Proof. intros H. eapply Rle_trans; [apply Cmod_ge_0 | apply (Slope c H)]. Qed.

Lemma least_slope c : Cmod (c - z) <= e -> Cmod d - s <= Cmod (f' c).
Proof.
  intros H. apply Slope in H. pose proof (Cmod_difference d (f' c) (f' c - d) ltac:(ring)). lra.
Qed.

Lemma change_between a b : Cmod (a - z) <= e -> Cmod (b - z) <= e ->
  (Cmod d - s) * Cmod (a - b) <= Cmod (f a - f b) <= (Cmod d + s) * Cmod (a - b).
Proof.
  intros A B. pose proof (mean_value F Slope a b A B) as M. set (w := _ - d * (a - b)) in M.
  pose proof (Cmod_difference (d * (a - b)) (f a - f b) w ltac:(unfold w; ring)).
  pose proof (Cmod_sum (f a - f b) (d * (a - b)) w ltac:(unfold w; ring)).
  rewrite Cmod_mult in *. lra.
Qed.

Lemma root_unique a b : s < Cmod d ->
  Cmod (a - z) <= e -> Cmod (b - z) <= e -> f a = 0 -> f b = 0 -> a = b.
Proof.
  intros D A B Fa Fb. destruct (change_between a b A B) as [H _].
  rewrite Fa, Fb, Cmod_self in H. apply Cminus_eq_0, Cmod_le_0. nra.
Qed.

(** T(c) = c - f(c)/d keeps D(z, r) and shrinks |f|, so |f| is 0 where it is least. *)
Theorem rule_location r : 0 <= r <= e -> Cmod (f z) < r * (Cmod d - s) ->
  exists c, f c = 0 /\ Cmod (c - z) < r.
Proof.
  intros R Test. assert (Z : Cmod (z - z) <= e) by (rewrite Cmod_self; lra).
  pose proof (slope_radius z Z) as S. pose proof (Cmod_ge_0 (f z)).
  assert (D : s < Cmod d) by nra. assert (D0 : d <> 0) by (apply Cmod_gt_0; lra).
  destruct (minimum_modulus f z r (Cmod d + s)) as (c & Inside & Least); try lra.
  { intros a b A B. apply change_between; lra. }
  set (t := c - f c / d).
  assert (T : Cmod (t - z) < r).
  { pose proof (mean_value F Slope c z ltac:(lra) Z) as M. set (w := _ - d * (c - z)) in M.
    pose proof (Cmod_sum (d * (z - t)) w (f z) ltac:(unfold w, t; now field)) as N.
    rewrite Cmod_mult, Cmod_sym in N. nra. }
  assert (Root : f c = 0).
  { pose proof (mean_value F Slope t c ltac:(lra) ltac:(lra)) as M.
    replace (f t - f c - d * (t - c)) with (f t) in M by (unfold t; now field).
    specialize (Least t ltac:(lra)).
    replace (f c) with (d * (c - t)) in * by (unfold t; now field).
    rewrite Cmod_mult, Cmod_sym in Least. apply Cmod_le_0. rewrite Cmod_mult, Cmod_sym.
    assert (Cmod (t - c) <= 0) by nra. nra. }
  exists c. split; [exact Root|]. now replace c with t by (unfold t; rewrite Root; now field).
Qed.

Let N c := c - f c / f' c.

Lemma newton_halves c w : 5 * s < Cmod d -> f c = 0 -> Cmod (c - z) <= e -> Cmod (w - z) <= e ->
  f' w <> 0 /\ Cmod (N w - c) <= Cmod (w - c) / 2.
Proof.
  intros Test Root Inside W. pose proof (slope_radius w W). pose proof (least_slope w W).
  assert (W0 : f' w <> 0) by (apply Cmod_gt_0; lra). split; [exact W0|].
  pose proof (mean_value F Slope w c W Inside) as M. set (u := _ - d * (w - c)) in M.
  pose proof (Cmod_difference (f' w * (N w - c)) ((f' w - d) * (w - c)) u
                ltac:(unfold u, N; rewrite Root; now field)) as E.
  rewrite !Cmod_mult in E. pose proof (Slope w W). pose proof (Cmod_ge_0 (w - c)).
  apply Rmult_le_reg_l with (Cmod (f' w)); nra.
Qed.

Theorem rule_basin r c : 3 * r < e -> 5 * s < Cmod d -> f c = 0 -> Cmod (c - z) < r ->
  forall w, Cmod (w - z) <= e ->
  forall k, Cmod (Nat.iter k N w - z) <= e /\ Cmod (Nat.iter k N w - c) <= Cmod (w - c) / 2 ^ k.
Proof.
  intros Radii Test Root Near w W. pose proof (Cmod_ge_0 (c - z)).
  induction k as [|k [Inside Close]]; [simpl; lra|].
  change (Nat.iter (S k) N w) with (N (Nat.iter k N w)). set (v := Nat.iter k N w) in *.
  destruct (newton_halves c v Test Root ltac:(lra) Inside) as [_ Half]. split.
  - pose proof (Cmod_via c (N v) z). pose proof (Cmod_via z v c). rewrite (Cmod_sym z c) in *. lra.
  - replace (Cmod (w - c) / 2 ^ S k)%R with (Cmod (w - c) / 2 ^ k / 2)%R; [lra|].
    simpl. field. apply pow_nonzero. lra.
Qed.
End Slope.

(** The test of rule `exact type`. *)
Lemma excluded {f f' z r M} : derivative f f' ->
  (forall c, Cmod (c - z) <= r -> Cmod (f' c) <= M) -> r * M < Cmod (f z) ->
  forall c, Cmod (c - z) <= r -> f c <> 0.
Proof.
  intros F Bound Test c Inside Root. pose proof (Cmod_ge_0 (c - z)).
  assert (Slope : forall c, Cmod (c - z) <= r -> Cmod (f' c - 0) <= M).
  { intros w W. replace (f' w - 0) with (f' w) by ring. auto. }
  destruct (change_between F Slope z c) as [_ Change]; [rewrite Cmod_self; lra | exact Inside |].
  replace (f z - f c) with (f z) in Change by (rewrite Root; ring).
  rewrite Cmod_0, Cmod_sym in Change. pose proof (slope_radius Slope c Inside). nra.
Qed.
