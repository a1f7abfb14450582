(** An orbit that has left D(0, 2) grows at every step, so all its later labels are 0. *)

From Mandelcert Require Import Generated.Definitions.
From Mandelcert Require Import Analysis.Plane Analysis.Point Analysis.Quarters Algebra.Periods.

Lemma step_at_least k c : Cmod (p k c) * Cmod (p k c) <= Cmod (p (S k) c) + Cmod c.
Proof. rewrite <- Cmod_mult. apply Cmod_difference. simpl. ring. Qed.

Lemma escaped_beyond k c : 2 < Cmod (p k c) -> Cmod c <= Cmod (p k c).
Proof.
  intros Out. destruct (Rle_lt_dec (Cmod c) 2) as [|Far]; [lra|].
  destruct k as [|k]; [simpl in Out; rewrite Cmod_0 in Out; lra|]. clear Out.
  induction k as [|k IH]; [right; f_equal; simpl; ring|]. pose proof (step_at_least (S k) c). nra.
Qed.

Lemma escaped_grows k j c : 2 < Cmod (p k c) -> (k < j)%nat -> Cmod (p k c) < Cmod (p j c).
Proof.
  assert (Step : forall i, 2 < Cmod (p i c) -> Cmod (p i c) < Cmod (p (S i) c)).
  { intros i Out. pose proof (escaped_beyond i c Out). pose proof (step_at_least i c). nra. }
  intros Out. induction 1 as [|j _ IH]; [auto|]. specialize (Step j). lra.
Qed.

Lemma escaped_stays k j c : 2 < Cmod (p k c) -> (k <= j)%nat -> 2 < Cmod (p j c).
Proof. intros Out [Less | <-]%Nat.lt_eq_cases; [pose proof (escaped_grows k j c Out Less)|]; lra. Qed.

Lemma dominant_term a b : Cmod b < Cmod a -> faces 0 ((a + b) * Cconj a).
Proof.
  intros Less. apply faces_0.
  replace (Re _) with (Cmod a * Cmod a + Re (b * Cconj a))%R by (rewrite Cmod_square; unfold Re, Im; simpl; ring).
  pose proof (Re_le_Cmod (b * Cconj a)) as Bound. rewrite Cmod_mult, Cmod_conj in Bound.
  pose proof (Cmod_ge_0 b). split_Rabs; nra.
Qed.

Theorem escaped_ratio k j c : 2 < Cmod (p k c) -> (k < j)%nat -> faces 0 (ratio j c).
Proof.
  intros Out Later. destruct k as [|k]; [simpl in Out; rewrite Cmod_0 in Out; lra|].
  destruct j as [|j]; [lia|]. apply (escaped_stays _ j) in Out; [|lia]. rewrite ratio_S by lia.
  apply dominant_term. rewrite Cmod_mult. pose proof (escaped_beyond j c Out). nra.
Qed.

Theorem escaped_sum_ratio k m d c : 2 < Cmod (p k c) -> (k <= m + d)%nat -> (1 <= d)%nat ->
  faces 0 (sum_ratio m d c).
Proof.
  intros Out K D. apply dominant_term. pose proof (escaped_stays k _ c Out K).
  destruct (Rle_lt_dec (Cmod (p m c)) 2); [lra|]. apply escaped_grows; [easy | lia].
Qed.

Lemma repeats_bounded l n c : (1 <= n)%nat -> repeats c l n -> Cmod c <= 2.
Proof.
  intros N Again. apply Rnot_lt_le. intros Far. apply (repeats_later c (S l)) in Again; [|lia].
  assert (Out : 2 < Cmod (p 1 c)) by (now replace (p 1 c) with c by (simpl; ring)).
  apply (escaped_stays _ (S l)), (escaped_grows _ (S l + n)) in Out; try lia. rewrite Again in Out. lra.
Qed.

Theorem member_bounded l n c : (1 <= n)%nat -> member l n c -> Cmod c <= 2.
Proof. intros N Member. now apply (repeats_bounded l n), repeats_q, member_root. Qed.
