(** The boundary of a rectangle as one path, and how often it winds round a point. *)

From Mandelcert Require Import Analysis.Plane Analysis.Quarters Analysis.Winding Analysis.Turns.
Local Open Scope R_scope.

(** A closed rectangle. Its width or its height may be 0. *)
Record box := { west : R; east : R; south : R; north : R }.

Definition proper (B : box) : Prop := west B <= east B /\ south B <= north B.
Definition within (B : box) (c : C) : Prop := west B <= Re c <= east B /\ south B <= Im c <= north B.
Definition interior (B : box) (c : C) : Prop := west B < Re c < east B /\ south B < Im c < north B.
Definition perimeter (B : box) : R := 2 * (east B - west B + (north B - south B)).

Definition along (t length : R) : R := Rmin (Rmax t 0) length.

(** By arc length, anticlockwise from the south-west corner. *)
Definition path (B : box) (t : R) : C :=
  let w := east B - west B in let h := north B - south B in
  (west B + along t w - along (t - w - h) w, south B + along (t - w) h - along (t - 2 * w - h) h).

Lemma along_cases t w : 0 <= w ->
  t <= 0 /\ along t w = 0 \/ 0 <= t <= w /\ along t w = t \/ w <= t /\ along t w = w.
Proof. unfold along, Rmin, Rmax. repeat destruct Rle_dec; lra. Qed.

Lemma along_monotone s t w : 0 <= w -> s <= t -> 0 <= along t w - along s w <= t - s.
Proof. intros W. pose proof (along_cases s w W). pose proof (along_cases t w W). lra. Qed.

Lemma along_add t v w : 0 <= v -> 0 <= w -> along t (v + w) = along t v + along (t - v) w.
Proof.
  intros V W. pose proof (along_cases t v V). pose proof (along_cases (t - v) w W).
  pose proof (along_cases t (v + w)). lra.
Qed.

Section Box.
Variable B : box.
Hypothesis Proper : proper B.
Let w := east B - west B.
Let h := north B - south B.

Lemma path_lipschitz s t : Cmod (path B s - path B t) <= Rabs (s - t).
Proof.
  assert (W : 0 <= w) by (unfold w, proper in *; lra). assert (H : 0 <= h) by (unfold h, proper in *; lra).
  revert s t. enough (Forward : forall s t, s <= t -> Cmod (path B t - path B s) <= t - s).
  { intros s t. split_Rabs; [rewrite Cmod_sym, Ropp_minus_distr|]; apply Forward; lra. }
  intros s t Order. eapply Rle_trans; [apply Cmod_le_parts|]. simpl. fold w h.
  (* Each of the four terms grows with t, and together they grow no faster than t. *)
  assert (Sum : forall r, along r (w + (h + (w + h))) =
    along r w + along (r - w) h + along (r - w - h) w + along (r - 2 * w - h) h).
  { intros r. rewrite !along_add by lra. replace (r - w - h - w) with (r - 2 * w - h); ring. }
  pose proof (along_monotone s t (w + (h + (w + h))) ltac:(lra) Order) as Whole. rewrite !Sum in Whole.
  pose proof (along_monotone s t w W Order).
  pose proof (along_monotone (s - w) (t - w) h H ltac:(lra)).
  pose proof (along_monotone (s - w - h) (t - w - h) w W ltac:(lra)).
  pose proof (along_monotone (s - 2 * w - h) (t - 2 * w - h) h H ltac:(lra)). split_Rabs; lra.
Qed.

Lemma path_sides t :
  (0 <= t <= w -> path B t = (west B + t, south B)) /\
  (w <= t <= w + h -> path B t = (east B, south B + (t - w))) /\
  (w + h <= t <= 2 * w + h -> path B t = (east B - (t - w - h), north B)) /\
  (2 * w + h <= t <= perimeter B -> path B t = (west B, north B - (t - 2 * w - h))).
Proof.
  assert (Before : forall r v, r <= 0 <= v -> along r v = 0) by (intros r v; pose proof (along_cases r v); lra).
  assert (During : forall r v, 0 <= r <= v -> along r v = r) by (intros r v; pose proof (along_cases r v); lra).
  assert (After : forall r v, 0 <= v <= r -> along r v = v) by (intros r v; pose proof (along_cases r v); lra).
  destruct Proper. unfold path, perimeter, w, h. repeat split; intros T;
    repeat match goal with |- context [along ?r ?v] =>
      first [rewrite (Before r v) by lra | rewrite (During r v) by lra | rewrite (After r v) by lra] end;
    f_equal; lra.
Qed.

Lemma path_closed : path B (perimeter B) = path B 0.
Proof.
  destruct Proper, (path_sides 0) as (S & _), (path_sides (perimeter B)) as (_ & _ & _ & W).
  rewrite S, W; [f_equal|..]; unfold perimeter, w, h; lra.
Qed.

Lemma path_within t : 0 <= t <= perimeter B -> within B (path B t).
Proof.
  intros T. destruct Proper, (path_sides t) as (S & E & N & W). unfold within, perimeter, w, h in *.
  destruct (Rle_dec t w); [rewrite S | destruct (Rle_dec t (w + h)); [rewrite E |
    destruct (Rle_dec t (2 * w + h)); [rewrite N | rewrite W]]]; unfold w, h in *; simpl; lra.
Qed.

Definition misses (c : C) : Prop := forall t, 0 <= t <= perimeter B -> path B t <> c.

Lemma missed_interior c : misses c -> within B c -> interior B c.
Proof.
  destruct c as [x y]. unfold misses, within, interior. simpl. intros Misses Within.
  repeat split; apply Rnot_le_lt; intros Edge.
  - apply (Misses (2 * w + h + (north B - y))); [|rewrite (proj2 (proj2 (proj2 (path_sides _)))); [f_equal|]];
      unfold perimeter, w, h; lra.
  - apply (Misses (w + (y - south B))); [|rewrite (proj1 (proj2 (path_sides _))); [f_equal|]];
      unfold perimeter, w, h; lra.
  - apply (Misses (x - west B)); [|rewrite (proj1 (path_sides _)); [f_equal|]]; unfold perimeter, w, h; lra.
  - apply (Misses (w + h + (east B - x))); [|rewrite (proj1 (proj2 (proj2 (path_sides _)))); [f_equal|]];
      unfold perimeter, w, h; lra.
Qed.

Section Seen.
Variable c : C.
Let f t := (path B t - c)%C.

(** f has labels on [s, u], and a continuous argument. *)
Let followed s u first last := turns f s u first last /\ exists x, lift f s u x.

Lemma followed_piece s u j : s <= u -> (forall t, s <= t <= u -> faces j (f t)) -> followed s u j j.
Proof.
  split; [now apply turns_piece | apply (lift_piece j); auto]. intros a b.
  replace (f a - f b)%C with (path B a - path B b)%C by (unfold f; ring). apply path_lipschitz.
Qed.

Lemma followed_join {s t u j} : followed s t 3 j -> t <= u ->
  (forall r, t <= r <= u -> faces ((j + 1) mod 4) (f r)) -> followed s u 3 (j + 1).
Proof.
  intros [T1 L1] Order Faces. destruct (followed_piece t u (j + 1) Order) as [T2 L2].
  { intros r R. apply faces_mod. auto. }
  split; [|exact (lift_join (conj (proj1 T1) Order) L1 L2)]. pose proof (turns_join T1 T2) as T.
  replace (j - (j + 1) + 2)%Z with 1%Z in T by lia. now rewrite Z.add_0_r in T.
Qed.

Lemma followed_winds first last : followed 0 (perimeter B) first last ->
  winds f (perimeter B) ((last - first + 2) / 4).
Proof.
  intros [T [x X]]. destruct (closed_winds (proj1 T) X) as [n N]; [unfold f; now rewrite path_closed|].
  now rewrite <- (turns_winding T N).
Qed.

Lemma winds_inside : interior B c -> winds f (perimeter B) 1.
Proof.
  unfold interior, Re, Im. intros Inside. apply (followed_winds 3 (3 + 1 + 1 + 1)).
  apply (@followed_join _ (2 * w + h)); [apply (@followed_join _ (w + h));
    [apply (@followed_join _ w); [apply followed_piece|..]|..]|..];
    try (unfold perimeter, w, h; lra); intros t T; unfold f; destruct (path_sides t) as (S & E & N & W).
  - apply faces_3. rewrite (S T). simpl. lra.
  - apply faces_0. rewrite (E T). simpl. lra.
  - apply faces_1. rewrite (N T). simpl. lra.
  - apply faces_2. rewrite (W T). simpl. lra.
Qed.

Lemma winds_outside : ~ within B c -> winds f (perimeter B) 0.
Proof.
  intros Outside. assert (exists j, forall z, within B z -> faces j (z - c)%C) as [j Faces].
  { unfold within, Re, Im in *.
    assert (fst c < west B \/ snd c < south B \/ east B < fst c \/ north B < snd c) as [|[|[|]]] by lra;
      [exists 0%Z | exists 1%Z | exists 2%Z | exists 3%Z]; intros z Z; unfold faces; simpl; lra. }
  replace 0%Z with ((j - j + 2) / 4)%Z by now rewrite Z.sub_diag.
  apply followed_winds, followed_piece; [destruct Proper; unfold perimeter; lra|].
  intros t T. now apply Faces, path_within.
Qed.
End Seen.
End Box.
