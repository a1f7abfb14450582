(** From the labels along the boundary of a rectangle to the members of a set in it. *)

From Coq Require Import List.
From Mandelcert Require Import Generated.Definitions Analysis.Plane Analysis.Quarters.
From Mandelcert Require Import Analysis.Winding Analysis.Turns Analysis.Boundary.
From Mandelcert Require Import Algebra.Polynomial Algebra.Size Algebra.Gleason Algebra.Count Algebra.Principle.

Section Box.
Variable B : box.
Hypothesis Proper : proper B.

(** The labels of g along the whole boundary give the winding number w. *)
Definition circles (g : C -> C) (w : Z) : Prop :=
  exists first last, turns (fun t => g (path B t)) 0 (perimeter B) first last /\ w = ((last - first + 2) / 4)%Z.

(** If h winds v times and f conj(h) winds w times, f has v + w zeros. *)
Lemma zeros_by_ratio {k f g} h {v w} : monic integer (2 ^ k) f -> size (fun c => f c = 0) (2 ^ Z.of_nat k) ->
  circles g w -> winds (fun t => h (path B t)) (perimeter B) v -> (forall c, g c = f c * Cconj (h c)) ->
  encloses B f (v + w).
Proof.
  intros F Simple (first & last & Turns & ->) H E.
  destruct (simple_zeros B Proper (below_complex F)) as [N Zeros]; [now rewrite Nat2Z.inj_pow | |].
  - intros t T Zero. apply (proj1 (proj2 Turns) t T). rewrite E, Zero. ring.
  - rewrite <- (turns_winding (w := N + - v) Turns); [now replace (v + _)%Z with N by lia|].
    exact (winds_ext _ _ (winds_mult (proj1 (proj2 Zeros)) (winds_conj H)) (fun t => E _) eq_refl).
Qed.

Theorem first_zeros w : circles (ratio 1) w -> encloses B (p 1) w.
Proof.
  intros W. apply (zeros_by_ratio (fun _ => 1) (p_monic 0) (p_roots 0) W (winds_one _)). intros. by_parts.
Qed.

Theorem next_zeros k W w : (1 <= k)%nat ->
  encloses B (p k) W -> circles (ratio (S k)) w -> encloses B (p (S k)) (2 * W + w).
Proof.
  intros K (_ & Winds & _) Circles. rewrite <- Z.add_diag.
  apply (zeros_by_ratio (fun c => p k c * p k c) (p_monic k) (p_roots k) Circles (winds_mult Winds Winds)).
  intros. now apply ratio_S.
Qed.

Theorem cofactor_zeros m d W w : (1 <= m)%nat -> (1 <= d)%nat ->
  encloses B (p (m + d)) W -> circles (sum_ratio m d) w -> encloses B (fun c => p (m + d) c + p m c) (W + w).
Proof.
  intros M D (_ & Winds & _) Circles. destruct m as [|j]; [lia|]. assert (Less : (j < j + d)%nat) by lia.
  now apply (zeros_by_ratio (p (S j + d)) (cofactor_monic _ _ Less) (cofactor_roots _ _ Less) Circles Winds).
Qed.

(** The classes A k, for the k that divide n, partition the zeros of f. *)
Lemma class_within (A : nat -> C -> Prop) l n f divisors count W : (0 < n)%nat ->
  (forall k c, (0 < k)%nat -> A k c -> Periods.period c l k) ->
  (forall c, f c = RtoC 0 <-> exists k, (0 < k)%nat /\ Nat.divide k n /\ A k c) ->
  NoDup divisors -> (forall k, In k divisors <-> strict_divisor k n) -> encloses B f W ->
  (forall k, strict_divisor k n -> size (fun c => within B c /\ A k c) (count k)) ->
  size (fun c => within B c /\ A n c) (W - total count divisors).
Proof.
  intros N Period Classes Once Divisors [Zeros _].
  apply (top_class (fun k c => within B c /\ A k c) l); auto; [intros k c K [_ H]; auto|].
  apply (size_ext Zeros); [|easy]. intros c. rewrite Classes. clear. generalize (within B c). firstorder.
Qed.

Theorem Mis_within m n (divides : bool) all centres : (divides = true <-> Nat.divide n m) ->
  size (fun c => within B c /\ cofactor_class m n c) all ->
  (divides = true -> size (fun c => within B c /\ Hyp n c) centres) ->
  size (fun c => within B c /\ Mis (S m) n c) (if divides then all - centres else all).
Proof.
  unfold cofactor_class. intros D All Centres. destruct divides; [|apply (size_ext All); intuition easy].
  refine (size_difference (size_ext All _ eq_refl) (Centres eq_refl) _); intros c; [tauto|].
  pose proof (Hyp_not_Mis m n c). tauto.
Qed.
End Box.
