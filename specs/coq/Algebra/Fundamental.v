(** The fundamental theorem of algebra, after d'Alembert and Argand: |f| has a minimum, and can be
    lowered wherever it is not 0. *)

From Mandelcert Require Import Analysis.Plane Analysis.Minimum Algebra.Polynomial.

Lemma polynomial_lipschitz {n f} r : below complex n f -> 0 <= r -> exists L, 0 < L /\
  forall a b, Cmod a <= r -> Cmod b <= r -> Cmod (f a - f b) <= L * Cmod (a - b).
Proof.
  intros F R. revert f F. induction n as [|n IH]; intros f.
  - intros F. exists 1%R. split; [lra|]. intros a b _ _. rewrite !F, Cmod_self.
    pose proof (Cmod_ge_0 (a - b)). lra.
  - intros (k & g & _ & G & F). destruct (IH g G) as (L & L0 & Lipschitz).
    pose proof (Cmod_ge_0 (g 0)). exists (Cmod (g 0%R) + 2 * (L * r) + 1)%R. split; [nra|].
    intros a b A B. eapply Rle_trans.
    { apply (Cmod_sum _ ((a - b) * g a) (b * (g a - g b))). rewrite !F. ring. }
    assert (Size : Cmod (g a) <= Cmod (g 0) + L * r).
    { pose proof (Lipschitz a 0 A ltac:(now rewrite Cmod_0)) as E. replace (a - 0) with a in E by ring.
      pose proof (Cmod_sum (g a) (g 0) (g a - g 0) ltac:(ring)). nra. }
    specialize (Lipschitz a b A B). rewrite !Cmod_mult.
    pose proof (Cmod_ge_0 (a - b)). pose proof (Cmod_ge_0 (g a - g b)).
    assert (Cmod b * Cmod (g a - g b) <= r * (L * Cmod (a - b))) by nra. nra.
Qed.

Lemma polynomial_grows {n f} M : monic complex (S n) f ->
  exists r, 0 <= r /\ forall z, r <= Cmod z -> M <= Cmod (f z).
Proof.
  revert f M. induction n as [n IH] using lt_wf_ind. intros f M F.
  destruct (monic_S F) as (a & g & G & E).
  assert (exists r, 0 <= r /\ forall z, r <= Cmod z -> 1 <= Cmod (g z)) as (r & R & Far).
  { destruct n; [|apply (IH n); auto]. exists 0%R. split; intros; rewrite ?(monic_0 G), ?Cmod_1; lra. }
  pose proof (Cmod_ge_0 a). pose proof (Rle_abs M). pose proof (Rabs_pos M).
  exists (r + Rabs M + Cmod a)%R. split; [lra|]. intros z Z. specialize (Far z ltac:(lra)).
  pose proof (Cmod_difference (z * g z) (f z) a ltac:(rewrite E; ring)) as T.
  rewrite Cmod_mult in T. nra.
Qed.

Lemma polynomial_minimum {n f} : monic complex (S n) f -> exists a, forall z, Cmod (f a) <= Cmod (f z).
Proof.
  intros F. destruct (polynomial_grows (Cmod (f 0)) F) as (r & R & Far).
  destruct (polynomial_lipschitz r (monic_below F) R) as (L & L0 & Lipschitz).
  assert (E : forall z, z - 0 = z) by (intros; ring).
  destruct (minimum_modulus f 0 r L R L0) as (a & _ & Least); [intros a b; rewrite !E; auto|].
  exists a. intros z. destruct (Rle_dec (Cmod z) r); [apply Least; now rewrite E|].
  apply Rle_trans with (Cmod (f 0)); [apply Least; now rewrite Cmod_self | apply Far; lra].
Qed.

Lemma polar_form (a : C) : a <> 0 -> exists t, a = Cmod a * (cos t, sin t).
Proof.
  intros A. apply Cmod_gt_0 in A. pose proof (Cmod_square a) as Square. unfold Re, Im in Square.
  set (x := (fst a / Cmod a)%R). set (y := (snd a / Cmod a)%R).
  assert (Unit : (1 - x² = y²)%R).
  { unfold Rsqr, x, y. field_simplify_eq; [nra | lra]. }
  assert (X : -1 <= x <= 1) by (unfold Rsqr in Unit; nra).
  destruct (Rle_dec 0 y); [exists (acos x) | exists (- acos x)%R; rewrite cos_neg, sin_neg];
    rewrite cos_acos, sin_acos, Unit, sqrt_Rsqr_abs by exact X;
    [rewrite Rabs_pos_eq by lra | rewrite Rabs_left by lra]; unfold x, y; by_parts; field; lra.
Qed.

Lemma de_moivre t k : power (cos t, sin t) k = (cos (INR k * t), sin (INR k * t)).
Proof.
  induction k as [|k IH]; [simpl; now rewrite Rmult_0_l, cos_0, sin_0|].
  rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, cos_plus, sin_plus. simpl. rewrite IH. by_parts.
Qed.

Lemma radical (a : C) k : a <> 0 -> exists w, power w (S k) = a.
Proof.
  intros A. destruct (polar_form a A) as [t Polar]. apply Cmod_gt_0 in A.
  assert (K : INR (S k) <> 0%R) by (now apply not_0_INR).
  exists (Rpower (Cmod a) (/ INR (S k)) * (cos (t / INR (S k)), sin (t / INR (S k)))).
  rewrite power_scale, de_moivre, <- Rpower_pow, Rpower_mult, Rinv_l, Rpower_1 by (auto; apply exp_pos).
  now replace (INR (S k) * (t / INR (S k)))%R with t by now field.
Qed.

Lemma multiplicity {n f} a : monic complex n f ->
  exists k m g, below complex m g /\ g a <> 0 /\ forall z, f z = power (z - a) k * g z.
Proof.
  revert f. induction n as [n IH] using lt_wf_ind. intros f F.
  destruct (Ceq_dec (f a) 0) as [Root|].
  - destruct n; [rewrite (monic_0 F) in Root; apply RtoC_inj in Root; lra|].
    destruct (monic_factor a F) as (h & H & E). destruct (IH n ltac:(lia) h H) as (k & m & g & G & A & E').
    exists (S k), m, g. repeat split; auto. intros. rewrite E, E', Root. simpl. ring.
  - exists O, (S n), f. split; [now apply monic_below|]. split; [easy|]. intros. simpl. ring.
Qed.

Lemma d_alembert {n f} a : monic complex (S n) f -> f a <> 0 -> exists z, Cmod (f z) < Cmod (f a).
Proof.
  intros F A. destruct (monic_factor a F) as (h & H & E).
  destruct (multiplicity a H) as (k & m & g & G & B & E').
  (* Along w, the lowest term of f(z) - f(a) points against f(a). *)
  destruct (radical (- f a / g a) k) as [w W].
  { intros Z. apply A, (by_multiple (- g a) _ _ _ _ Z). now field. }
  pose proof (Cmod_ge_0 a). pose proof (Cmod_ge_0 w).
  destruct (polynomial_lipschitz (Cmod a + Cmod w) G ltac:(lra)) as (L & L0 & Lipschitz).
  pose proof (proj1 (Cmod_gt_0 _) B) as B0. apply Cmod_gt_0 in A.
  set (t := (Cmod (g a) / (Cmod (g a) + L * Cmod w + 1))%R).
  assert (Def : (t * (Cmod (g a) + L * Cmod w + 1) = Cmod (g a))%R) by (unfold t; field; nra).
  assert (0 <= L * Cmod w) by nra. assert (T : 0 < t < 1) by (split; nra).
  exists (a + t * w). set (z := a + t * w).
  assert (Step : Cmod (z - a) = (t * Cmod w)%R).
  { rewrite <- Cmod_scale by lra. f_equal. unfold z. ring. }
  assert (Near : Cmod ((g z - g a) / g a) < 1).
  { rewrite Cmod_div by exact B. apply Rcomplements.Rlt_div_l; [exact B0|].
    pose proof (Cmod_sum z a (z - a) ltac:(ring)).
    specialize (Lipschitz z a ltac:(nra) ltac:(lra)). rewrite Step in Lipschitz. nra. }
  pose proof (pow_lt t (S k) (proj1 T)) as U0.
  pose proof (pow_lt_1_compat t (S k) ltac:(lra) ltac:(lia)) as U1.
  assert (Value : f z = (1 - t ^ S k)%R * f a - (t ^ S k)%R * (f a * ((g z - g a) / g a))).
  { rewrite (E z), E', Cmult_assoc. change ((z - a) * power (z - a) k) with (power (z - a) (S k)).
    replace (z - a) with (t * w) by (unfold z; ring). rewrite power_scale, W, RtoC_minus. now field. }
  apply Cmod_difference in Value. rewrite !Cmod_scale, Cmod_mult in Value by lra.
  assert (0 < t ^ S k * Cmod (f a)) by nra. nra.
Qed.

Theorem fundamental_theorem {n f} : monic complex (S n) f -> exists a, f a = 0.
Proof.
  intros F. destruct (polynomial_minimum F) as [a Least]. exists a.
  destruct (Ceq_dec (f a) 0) as [|A]; [easy|].
  destruct (d_alembert a F A) as [z Lower]. specialize (Least z). lra.
Qed.
