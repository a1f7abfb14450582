(** Gleason's argument: p_n and p_(m+n) + p_m have simple roots, so as many as their degrees. *)

From Mandelcert Require Import Generated.Definitions.
From Mandelcert Require Import Analysis.Plane Analysis.Derivative Analysis.Point.
From Mandelcert Require Import Algebra.Polynomial Algebra.Size Algebra.Integral.

Lemma p_monic k : monic integer (2 ^ k) (p (S k)).
Proof.
  induction k as [|k IH]; [apply (below_ext _ (below_zero 1)); intros; simpl; ring|].
  pose proof (Nat.pow_nonzero 2 k). replace (2 ^ S k)%nat with (2 ^ k + 2 ^ k)%nat by (simpl; lia).
  apply (monic_plus (monic_mult IH IH)), (@below_le _ 2); [|lia].
  apply (below_ext _ (below_power 1)). intros. simpl. ring.
Qed.

Lemma cofactor_monic j k : (j < k)%nat -> monic integer (2 ^ k) (fun c => p (S k) c + p (S j) c).
Proof.
  intros Less. apply (monic_plus (p_monic k)), (below_le _ (monic_below (p_monic j))), Nat.pow_lt_mono_r; auto.
Qed.

Lemma p_generated k c : generated c (p k c).
Proof. induction k; simpl; auto using generated. Qed.

Lemma p'_generated k c : generated c (p' k c).
Proof. induction k; simpl; auto using generated, p_generated. Qed.

(** p_k p_k' is p_k modulo 2. *)
Lemma p_p'_parity k c : exists u, generated c u /\ p k c * p' k c = p k c + 2 * u.
Proof.
  destruct k; [exists 0 | exists (p (S k) c * (p k c * p' k c))];
    (split; [auto using generated, p_generated, p'_generated | simpl; ring]).
Qed.

Lemma simple_roots {k f f'} : monic integer (2 ^ k) f -> derivative f f' ->
  (forall c, f c = 0 -> f' c = 0 -> exists u, generated c u /\ 2 * u = 1) ->
  size (fun c => f c = 0) (2 ^ Z.of_nat k).
Proof.
  intros F D Half. change 2%Z with (Z.of_nat 2). rewrite <- Nat2Z.inj_pow.
  apply (squarefree_roots (below_complex F)), (simple_squarefree D). intros c Root Double.
  destruct (Half c Root Double) as (u & U & E). exact (two_is_no_unit _ f c u F Root U E).
Qed.

Theorem p_roots k : size (fun c => p (S k) c = 0) (2 ^ Z.of_nat k).
Proof.
  apply (simple_roots (p_monic k) (p_derivative (S k))). intros c _ Double.
  exists (-1 * (p k c * p' k c)). split; [auto using generated, p_generated, p'_generated|].
  apply (by_multiple (-1) _ _ _ _ Double). simpl. ring.
Qed.

Theorem cofactor_roots j k : (j < k)%nat ->
  size (fun c => p (S k) c + p (S j) c = 0) (2 ^ Z.of_nat k).
Proof.
  intros Less.
  apply (simple_roots (cofactor_monic j k Less) (derivative_plus (p_derivative (S k)) (p_derivative (S j)))).
  simpl. intros c Root Double.
  destruct (p_p'_parity k c) as (u & U & Eu), (p_p'_parity j c) as (v & V & Ev).
  rewrite <- !Cmult_assoc, Eu, Ev in Double.
  pose proof (p_generated k c). pose proof (p_generated j c). set (a := p k c) in *. set (b := p j c) in *.
  (* a + b is odd, and its square is even. *)
  assert (Odd : a = -1 - b - 2 * (u + v)).
  { apply (by_multiple (/ 2) _ _ _ _ Double). field. apply RtoC_neq_0. lra. }
  exists (a * b + -1 * c + -2 * ((u + v) * (u + v + 1))). split; [auto 7 using generated|].
  apply (by_multiple (-1) _ _ _ _ Root). rewrite Odd. ring.
Qed.
