(** Complex derivatives, and the mean value inequality on a disk. *)

From Coquelicot Require Import Hierarchy Derive ElemFct.
From Mandelcert Require Import Analysis.Plane.

Local Notation V := (AbsRing_NormedModule C_AbsRing).

(** f' is the derivative of f at every point, in the sense of Coquelicot. *)
Definition derivative (f f' : C -> C) : Prop :=
  forall a, @is_derive C_AbsRing V f a (f' a).

Lemma derivative_ext f f' g g' :
  derivative f f' -> (forall z, f z = g z) -> (forall z, f' z = g' z) -> derivative g g'.
Proof. intros H E E' a. rewrite <- E'. exact (@is_derive_ext _ V _ _ _ _ E (H a)). Qed.

Lemma derivative_const k : derivative (fun _ => k) (fun _ => 0).
Proof. intros a. exact (@is_derive_const C_AbsRing V k a). Qed.

Lemma derivative_id : derivative (fun z => z) (fun _ => 1).
Proof. exact (@is_derive_id C_AbsRing). Qed.

Lemma derivative_plus {f f' g g'} : derivative f f' -> derivative g g' ->
  derivative (fun z => f z + g z) (fun z => f' z + g' z).
Proof. intros F G a. exact (@is_derive_plus _ V _ _ _ _ _ (F a) (G a)). Qed.

Lemma derivative_minus {f f' g g'} : derivative f f' -> derivative g g' ->
  derivative (fun z => f z - g z) (fun z => f' z - g' z).
Proof. intros F G a. exact (@is_derive_minus _ V _ _ _ _ _ (F a) (G a)). Qed.

Lemma derivative_mult {f f' g g'} : derivative f f' -> derivative g g' ->
  derivative (fun z => f z * g z) (fun z => f' z * g z + f z * g' z).
Proof. intros F G a. exact (@is_derive_mult C_AbsRing _ _ _ _ _ (F a) (G a) Cmult_comm). Qed.

Lemma derivative_estimate {f f'} : derivative f f' -> forall a eps, 0 < eps ->
  exists delta, 0 < delta /\
    forall z, Cmod (z - a) < delta -> Cmod (f z - f a - (z - a) * f' a) <= eps * Cmod (z - a).
Proof.
  intros F a eps E.
  destruct (proj2 (F a) a (fun _ H => H) (mkposreal eps E)) as [delta H].
  exists delta. split; [apply cond_pos | exact H].
Qed.

(** Any real-linear part of f, along any line, is a differentiable real function. *)
Lemma derivative_on_line {f f'} : derivative f f' -> forall u b h t,
  derivable_pt_lim (fun t : R => Re (u * f (b + t * h))) t (Re (u * (h * f' (b + t * h)))).
Proof.
  intros F u b h t eps E. set (a := b + t * h).
  pose proof (Cmod_ge_0 u) as U. pose proof (Cmod_ge_0 h) as H.
  set (small := (eps / (Cmod u * Cmod h + 1))%R).
  assert (S : 0 < small) by (apply Rdiv_lt_0_compat; nra).
  assert (Eps : (small * (Cmod u * Cmod h + 1))%R = eps) by (unfold small; field; nra).
  destruct (derivative_estimate F a small S) as (delta & D & Near).
  assert (D' : 0 < delta / (Cmod h + 1)) by (apply Rdiv_lt_0_compat; lra).
  exists (mkposreal _ D'). simpl pos. intros k K Small.
  apply Rcomplements.Rlt_div_r in Small; [|lra]. pose proof (Rabs_pos_lt k K) as K'.
  specialize (Near (b + (t + k)%R * h)). set (y := f (b + (t + k)%R * h)) in *.
  replace (b + (t + k)%R * h - a) with (k * h) in Near by (unfold a; rewrite RtoC_plus; ring).
  rewrite Cmod_mult, Cmod_R in Near. specialize (Near ltac:(nra)).
  set (rest := y - f a - k * h * f' a) in *.
  replace (_ - _)%R with (Re (u * rest) / k)%R by (unfold rest; simpl; field; exact K).
  rewrite Rcomplements.Rabs_div by exact K. apply Rcomplements.Rlt_div_l; [exact K'|].
  eapply Rle_lt_trans; [apply Re_le_Cmod|]. rewrite Cmod_mult, <- Eps.
  apply (Rmult_le_compat_l _ _ _ U) in Near. nra.
Qed.

Lemma derivative_unique {f f' g'} : derivative f f' -> derivative f g' -> forall a, f' a = g' a.
Proof.
  intros F G a.
  assert (H : forall u, Re (u * (1 * f' (a + 0 * 1))) = Re (u * (1 * g' (a + 0 * 1)))).
  { intros u. eapply uniqueness_limite; [apply (derivative_on_line F) | apply (derivative_on_line G)]. }
  replace (a + 0 * 1) with a in H by ring.
  generalize (H 1) (H Ci). simpl. intros. apply injective_projections; lra.
Qed.

Lemma disk_convex z e a b (t : R) : Cmod (a - z) <= e -> Cmod (b - z) <= e -> 0 <= t <= 1 ->
  Cmod (b + t * (a - b) - z) <= e.
Proof.
  intros A B T. eapply Rle_trans.
  - apply (Cmod_sum _ (t * (a - z)) ((1 - t)%R * (b - z))). rewrite RtoC_minus. ring.
  - rewrite !Cmod_scale by lra. nra.
Qed.

(** The lemma of rule `radii`: if f' stays in D(d, s) on a disk, so do its difference quotients. *)
Lemma mean_value {f f' z e d s} : derivative f f' ->
  (forall c, Cmod (c - z) <= e -> Cmod (f' c - d) <= s) ->
  forall a b, Cmod (a - z) <= e -> Cmod (b - z) <= e ->
  Cmod (f a - f b - d * (a - b)) <= s * Cmod (a - b).
Proof.
  intros F Slope a b A B. set (w := f a - f b - d * (a - b)).
  pose proof (derivative_minus F (derivative_mult (derivative_const d) derivative_id)) as G.
  destruct (MVT_cor2 _ _ 0 1 Rlt_0_1 (fun t _ => derivative_on_line G (Cconj w) b (a - b) t))
    as (t & E & T).
  replace (b + 1 * (a - b)) with a in E by ring. replace (b + 0 * (a - b)) with b in E by ring.
  specialize (Slope _ (disk_convex z e a b t A B ltac:(lra))). set (c := b + t * (a - b)) in *.
  replace (f' c - (0 * c + d * 1)) with (f' c - d) in E by ring.
  assert (W : Cmod w * Cmod w <= Cmod (Cconj w * ((a - b) * (f' c - d)))).
  { eapply Rle_trans; [|apply Re_le_Cmod]. eapply Rle_trans; [|apply Rle_abs].
    rewrite Rminus_0_r, Rmult_1_r in E. rewrite <- E, Cmod_square. right. unfold w. simpl. ring. }
  rewrite !Cmod_mult, Cmod_conj in W.
  pose proof (Cmod_ge_0 (a - b)). pose proof (Cmod_ge_0 (f' c - d)).
  apply Rle_trans with (Cmod (a - b) * Cmod (f' c - d))%R; [|nra].
  destruct (Cmod_ge_0 w) as [Positive | <-]; [|nra]. now apply Rmult_le_reg_l in W.
Qed.
