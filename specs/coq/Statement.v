(** * What is proved

    C is the field of complex numbers, pairs of Coq's reals, and Cmod is the modulus. *)

From Coq Require Import Reals List.
From Coquelicot Require Import Complex.
Local Open Scope R_scope.
Local Open Scope C_scope.
Arguments Cmod _%C.

(** ** The polynomials and the sets *)

Fixpoint p (k : nat) (c : C) : C :=
  match k with O => 0 | S k => p k c * p k c + c end.

(** The derivative of p_k (lemma [p_derivative]). *)
Fixpoint p' (k : nat) (c : C) : C :=
  match k with O => 0 | S k => 2 * p k c * p' k c + 1 end.

Definition q (l n : nat) (c : C) : C := p (l + n) c - p l c.
Definition q' (l n : nat) (c : C) : C := p' (l + n) c - p' l c.

Definition strict_divisor (k n : nat) : Prop := (0 < k < n)%nat /\ Nat.divide k n.

Definition Hyp (n : nat) (c : C) : Prop :=
  p n c = 0 /\ forall k, strict_divisor k n -> p k c <> 0.

Definition Mis (l n : nat) (c : C) : Prop :=
  q l n c = 0 /\ q (l - 1) n c <> 0 /\ forall k, strict_divisor k n -> q l k c <> 0.

(** The set of type (l, n). Its polynomial is q l n in both families, as p_0 = 0. *)
Definition member (l n : nat) : C -> Prop := match l with O => Hyp n | _ => Mis l n end.

(** The set A has exactly N members. *)
Definition size (A : C -> Prop) (N : Z) : Prop :=
  exists all, NoDup all /\ Z.of_nat (length all) = N /\ forall c, In c all <-> A c.

Definition newton (l n : nat) (c : C) : C := c - q l n c / q' l n c.

(** ** The claim on a point z, with location radius r and basin radius e

    The member c lies less than r from z. It is a simple root, and the only root in the closed disk
    D(z, e), which holds D(z, r). Newton's map is defined on that disk and sends it into itself,
    and each iteration at least halves the distance to c. *)

Definition locates (l n : nat) (z : C) (r e : R) (c : C) : Prop :=
  member l n c /\ Cmod (c - z) < r /\ r < e /\
  forall w, Cmod (w - z) <= e ->
    (q l n w = 0 -> w = c) /\ q' l n w <> 0 /\ Cmod (newton l n w - z) <= e /\
    forall k, Cmod (Nat.iter k (newton l n) w - c) <= Cmod (w - c) / 2 ^ k.

(** ** The grid: a step is 2^-126, and (x, y) counts steps from -2 *)

Definition steps (x : Z) : R := (IZR x / 2 ^ 126)%R.
Definition grid (x y : Z) : C := (-2 + steps x, steps y)%R.

(** ** The theorems *)

From Mandelcert Require Analysis.Point.

(** So far the arithmetic is a hypothesis: [passes] is the inequalities of steps 1 to 3. *)
Theorem point_proved l n z r e : Point.passes l n z r e ->
  exists c, locates l n z r e c /\ (Im c = 0%R <-> Rabs (Im z) <= r) /\ (r < Im z -> 0 < Im c).
Proof. exact (Point.point_proved l n z r e). Qed.
