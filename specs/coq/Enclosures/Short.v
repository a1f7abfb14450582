(** What the proof asks of its short numbers: rule `short`. *)

From Flocq Require Export Core.Zaux Core.Raux.
From Mandelcert Require Export Generated.Numbers Analysis.Plane.
Close Scope C_scope.
Open Scope R_scope.

Notation pow2 := (bpow radix2).

(** One way to read short numbers as reals. Lanes have one for each lane. *)
Class Reading `{Shorts} := {
  bits : Z;
  accuracy : Z;
  (** The bit of a mask that speaks of this reading. *)
  mask_bit : Z;
  (** The number has the precision [bits], if its type has a choice. *)
  valid : Short -> Prop;
  finite : Short -> Prop;
  value : Short -> R
}.

Section Short.
Context `{Reading}.

Definition u := pow2 (- bits).
Definition eps := pow2 (- accuracy).

(** y may be the rounding of x. *)
Definition rounded (x y : R) := Rabs (y - x) <= u * Rmax (Rabs x) (eps ^ 4).

(** y is valid, and P is true of it unless it is infinite or NaN. *)
Definition has (y : Short) (P : R -> Prop) := valid y /\ (finite y -> P (value y)).

Definition computes (y : Short) (operands : list Short) (P : R -> Prop) :=
  (finite y -> Forall finite operands) /\ (Forall valid operands -> has y P).

Definition marked (mask : Z) := Z.testbit mask mask_bit.

Class short_contract : Prop := {
  precisions : (12 <= bits <= accuracy /\ accuracy < 2 ^ 31)%Z;
  short_constant n k : (0 <= n < 256)%Z -> (- accuracy <= k <= 0)%Z ->
    has (Short_constant bits n k) (fun y => y = IZR n * pow2 k);
  short_plus a b : computes (Short_plus a b) [a; b] (rounded (value a + value b));
  short_minus a b : computes (Short_minus a b) [a; b] (rounded (value a - value b));
  short_times a b : computes (Short_times a b) [a; b] (rounded (value a * value b));
  short_times_plus a b c : computes (Short_times_plus a b c) [a; b; c]
    (fun y => exists product, rounded (value a * value b) product /\ rounded (product + value c) y);
  short_sqrt a : computes (Short_sqrt a) [a] (rounded (sqrt (value a)));
  short_exceeds a b : Short_exceeds a b = true -> finite a /\ finite b /\ value b < value a;
  short_above a b : marked (Short_above a b) = true -> finite a /\ finite b /\ value b < value a
}.

(** If both parts are finite, they are a number y within 8u |y| + ε/2 of x. *)
Definition shortens (x : C) (parts : Short * Short) :=
  let y := (value (fst parts), value (snd parts)) in
  valid (fst parts) /\ valid (snd parts) /\
  (finite (fst parts) -> finite (snd parts) -> Cmod (x - y) <= 8 * u * Cmod y + eps / 2).
End Short.
