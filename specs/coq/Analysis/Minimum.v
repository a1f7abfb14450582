(** The modulus of a Lipschitz function attains its minimum on a closed disk. *)

From Coq Require Import Classical.
From Coquelicot Require Import Compactness.
From Mandelcert Require Import Analysis.Plane.

Lemma infimum (D : C -> Prop) (g : C -> R) z : D z -> (forall c, 0 <= g c) ->
  exists m, (forall c, D c -> m <= g c) /\ forall m', (forall c, D c -> m' <= g c) -> m' <= m.
Proof.
  intros Z G. destruct (completeness (fun m => forall c, D c -> m <= g c)) as (m & Upper & Least).
  - exists (g z). intros m H. now apply H.
  - now exists 0%R.
  - exists m. split; [|exact Upper]. intros c Dc. apply Least. intros m' H. now apply H.
Qed.

(** Compactness: finitely many of the disks D(u, delta u) cover D(z, r). *)
Lemma uniform_radius z r (delta : C -> R) : (forall u, 0 < delta u) ->
  exists d, 0 < d /\ forall c, Cmod (c - z) <= r -> exists u, Cmod (c - u) < delta u /\ d <= delta u.
Proof.
  intros D. assert (Half : forall x y, 0 < delta (x, y) / 2) by (intros x y; specialize (D (x, y)); lra).
  destruct (compactness_value_2d (Re z - r) (Re z + r) (Im z - r) (Im z + r)
              (fun x y => mkposreal _ (Half x y))) as [d H].
  exists d. split; [apply cond_pos|]. intros c Inside.
  pose proof (Re_le_Cmod (c - z)) as X. pose proof (Im_le_Cmod (c - z)) as Y. simpl in X, Y.
  apply NNPP. intros No. apply (H (fst c) (snd c)); unfold Re, Im; try (split_Rabs; lra).
  intros (x & y & _ & _ & Hx & Hy & Hd). apply No. exists (x, y).
  pose proof (Cmod_le_parts (c - (x, y))) as Parts. specialize (D (x, y)).
  simpl in *. unfold Rminus in *. lra.
Qed.

Lemma minimum_modulus (f : C -> C) z r L : 0 <= r -> 0 < L ->
  (forall a b, Cmod (a - z) <= r -> Cmod (b - z) <= r -> Cmod (f a - f b) <= L * Cmod (a - b)) ->
  exists a, Cmod (a - z) <= r /\ forall c, Cmod (c - z) <= r -> Cmod (f a) <= Cmod (f c).
Proof.
  intros R0 L0 Lipschitz.
  destruct (infimum (fun c => Cmod (c - z) <= r) (fun c => Cmod (f c)) z) as (m & Lower & Greatest).
  { now rewrite Cmod_self. } { intros. apply Cmod_ge_0. }
  (* Otherwise |f| exceeds m by a margin near each point, so by one margin everywhere. *)
  apply NNPP. intros No.
  destruct (uniform_radius z r (fun u =>
    if Rle_dec (Cmod (u - z)) r then (Cmod (f u) - m) / (2 * L) else Cmod (u - z) - r)%R)
    as (d & D & Cover).
  { intros u. destruct Rle_dec as [U|]; [|lra]. apply Rdiv_lt_0_compat; [|lra].
    destruct (Lower u U) as [|E]; [lra|]. destruct No. exists u. now rewrite <- E. }
  enough (m + L * d <= m) by nra. apply Greatest. intros c Inside.
  destruct (Cover c Inside) as (u & Near & Wide). rewrite Cmod_sym in Near.
  destruct Rle_dec as [U|]; [|pose proof (Cmod_via c u z); lra].
  specialize (Lipschitz u c U Inside).
  pose proof (Cmod_sum (f u) (f u - f c) (f c) ltac:(ring)).
  set (delta := (_ / _)%R) in *.
  assert (2 * L * delta = Cmod (f u) - m)%R by (unfold delta; field; lra). nra.
Qed.
