(** Continuous arguments along a path, and the winding number of a closed path. *)

From Mandelcert Require Import Analysis.Plane Analysis.Quarters Analysis.Argument.

Definition lift (f : R -> C) (s u : R) (x : R -> R) : Prop :=
  continuity x /\ forall t, s <= t <= u -> argument (x t) (f t).

(** f goes w times round 0, anticlockwise, on [0, L]. *)
Definition winds (f : R -> C) (L : R) (w : Z) : Prop :=
  exists x, lift f 0 L x /\ x L = (x 0 + 4 * IZR w)%R.

Lemma winds_ext {f L v} g w : winds f L v -> (forall t, g t = f t) -> w = v -> winds g L w.
Proof. intros (x & [Continuous X] & End) E ->. exists x. repeat split; auto. intros t. rewrite E. auto. Qed.

Lemma winds_one L : winds (fun _ => 1) L 0.
Proof.
  exists (fun _ => 0%R). repeat split; [now apply continuity_const | | lra].
  intros. exact (argument_quarter 0).
Qed.

Lemma winds_mult {f g L v w} : winds f L v -> winds g L w -> winds (fun t => f t * g t) L (v + w).
Proof.
  intros (x & [Cx X] & Ex) (y & [Cy Y] & Ey). exists (fun t => x t + y t)%R. rewrite plus_IZR.
  repeat split; [now apply continuity_plus | auto using argument_mult | lra].
Qed.

Lemma winds_conj {f L w} : winds f L w -> winds (fun t => Cconj (f t)) L (- w).
Proof.
  intros (x & [Cx X] & Ex). exists (fun t => - x t)%R. rewrite opp_IZR.
  repeat split; [now apply continuity_opp | auto using argument_conj | lra].
Qed.

Lemma closed_winds {f L x} : 0 <= L -> lift f 0 L x -> f L = f 0%R -> exists w, winds f L w.
Proof.
  intros Length X Closed. pose proof (proj2 X L ltac:(lra)) as End. rewrite Closed in End.
  destruct (argument_unique (proj2 X 0%R ltac:(lra)) End) as [w W]. now exists w, x.
Qed.

Lemma lipschitz_continuous (x : R -> R) : (forall s t, Rabs (x s - x t) <= Rabs (s - t)) -> continuity x.
Proof.
  intros Lipschitz t eps E. exists eps. split; [easy|]. intros s [_ Close].
  exact (Rle_lt_trans _ _ _ (Lipschitz s t) Close).
Qed.

Lemma min_continuous u : continuity (fun t => Rmin t u).
Proof. apply lipschitz_continuous. intros. unfold Rmin. repeat destruct Rle_dec; split_Rabs; lra. Qed.

Lemma max_continuous u : continuity (fun t => Rmax t u).
Proof. apply lipschitz_continuous. intros. unfold Rmax. repeat destruct Rle_dec; split_Rabs; lra. Qed.

Lemma lift_join {f s m u} : s <= m <= u ->
  (exists x, lift f s m x) -> (exists x, lift f m u x) -> exists x, lift f s u x.
Proof.
  intros M (x & Cx & X) (y & Cy & Y). exists (fun t => y (Rmax t m) + (x (Rmin t m) + - y m))%R. split.
  - repeat apply continuity_plus; [| |now apply continuity_const].
    + exact (continuity_comp _ _ (max_continuous m) Cy).
    + exact (continuity_comp _ _ (min_continuous m) Cx).
  - intros t T. destruct (Rle_dec t m).
    + rewrite Rmax_right, Rmin_left by easy. replace (_ + _)%R with (x t) by ring. apply X. lra.
    + rewrite Rmax_left, Rmin_right by lra. apply (argument_cancel (X m ltac:(lra))).
      repeat apply argument_mult; [apply Y | apply X | apply argument_conj, Y]; lra.
Qed.

Lemma lift_piece {f s u} j : (forall a b, Cmod (f a - f b) <= Rabs (a - b)) -> s <= u ->
  (forall t, s <= t <= u -> faces j (f t)) -> exists x, lift f s u x.
Proof.
  intros Lipschitz Order Faces. set (keep := fun t => Rmin (Rmax t s) u).
  assert (Keep : continuity keep) by exact (continuity_comp _ _ (max_continuous s) (min_continuous u)).
  assert (X : continuity (fun t => Re (f (keep t)))).
  { apply (continuity_comp keep (fun t => Re (f t)) Keep), lipschitz_continuous. intros a b.
    exact (Rle_trans _ _ _ (Re_le_Cmod (f a - f b)) (Lipschitz a b)). }
  assert (Y : continuity (fun t => Im (f (keep t)))).
  { apply (continuity_comp keep (fun t => Im (f t)) Keep), lipschitz_continuous. intros a b.
    exact (Rle_trans _ _ _ (Im_le_Cmod (f a - f b)) (Lipschitz a b)). }
  assert (Constant : forall k : R, continuity (fun _ => k)) by (intros; now apply continuity_const).
  set (g := fun t => f (keep t) * Cconj (quarter j)).
  exists (fun t => atan (Im (g t) / Re (g t)) * (2 / PI) + IZR j)%R. split.
  - apply continuity_plus, Constant. apply continuity_mult, Constant.
    apply (continuity_comp _ atan); [|intros t; apply derivable_continuous_pt, derivable_pt_atan].
    apply continuity_div; [apply continuity_plus | apply continuity_minus |]; try now apply continuity_mult.
    intros t. apply Rgt_not_eq, Faces. unfold keep, Rmin, Rmax. repeat destruct Rle_dec; lra.
  - intros t T. unfold g, keep. rewrite Rmax_left, Rmin_left by easy. now apply faces_argument, Faces.
Qed.
