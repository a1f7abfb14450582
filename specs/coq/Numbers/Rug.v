(** The meaning of rug's Float, which is MPFR's promise: the exact result, rounded to nearest at the
    precision of the destination, within MPFR's default range of exponents. [to_nearest_correct] and
    [square_root_correct] show that this is the rounding that Flocq specifies. *)

From Flocq Require Import Core Bracket Round Operations Sqrt.
From Mandelcert Require Import Rust.
Local Open Scope Z_scope.

Notation dyadic := (float radix2).
Notation times_two_to := (Defs.Float radix2).

(** None is an infinity or NaN: no operation here makes a finite number of either. *)
Definition Exact := option dyadic.
Definition exact_integer (n : Z) : Exact := Some (times_two_to n 0).
Coercion exact_integer : Z >-> Exact.

Record Float := mk_Float { Float_prec : Z; Float_value : Exact }.

(** Rounds m 2^e, or a number between it and (m + 1) 2^e, for m >= 0. *)
Definition nearest (bits : Z) (negative : bool) (x : Z * Z * location) : dyadic :=
  let '(m, e, l) := truncate radix2 (FLX_exp bits) x in
  times_two_to (cond_Zopp negative (cond_incr (round_N (negb (Z.even m)) l) m)) e.

Definition to_nearest (bits : Z) (x : dyadic) : dyadic :=
  nearest bits (Fnum x <? 0) (Z.abs (Fnum x), Fexp x, loc_Exact).

Definition square_root (bits : Z) (x : dyadic) : dyadic :=
  if Fnum x =? 0 then x else nearest bits false (Fsqrt (FLX_exp bits) x).

(** Finite numbers other than 0 have 2^(-emax - 1) <= |y| < 2^emax. Below, the nearer of 0 and the
    least number is taken. *)
Definition emax := 2 ^ 30 - 1.
Definition in_range (y : dyadic) : Exact :=
  let size := Z.log2 (Z.abs (Fnum y)) + 1 + Fexp y in
  if Fnum y =? 0 then Some (times_two_to 0 0)
  else if emax <? size then None
  else if - emax <=? size then Some y
  else if (size =? - emax - 1) && negb (Z.abs (Fnum y) =? 2 ^ Z.log2 (Z.abs (Fnum y)))
  then Some (times_two_to (Z.sgn (Fnum y)) (- emax - 1))
  else Some (times_two_to 0 0).

Definition Float_with_val (bits : Z) (x : Exact) : Float :=
  mk_Float bits match x with Some x => in_range (to_nearest bits x) | None => None end.
Definition Float_new bits := mk_Float bits 0.

Definition exactly (f : dyadic -> dyadic -> dyadic) (a b : Float) : Exact :=
  match Float_value a, Float_value b with Some x, Some y => Some (f x y) | _, _ => None end.
Definition Exact_add := exactly (@Fplus _).
Definition Exact_sub := exactly (@Fminus _).
Definition Exact_mul := exactly (@Fmult _).

Definition Float_add a b := Float_with_val (Float_prec a) (exactly (@Fplus _) a b).
Definition Float_sub a b := Float_with_val (Float_prec a) (Exact_sub a b).
Definition Float_mul a b := Float_with_val (Float_prec a) (Exact_mul a b).
Definition Float_square a := Float_mul a a.
Definition Float_shl a bits := mk_Float (Float_prec a)
  match Float_value a with Some x => in_range (times_two_to (Fnum x) (Fexp x + bits)) | None => None end.
Definition Float_shr a bits := Float_shl a (- bits).
Definition Float_sqrt_mut a := mk_Float (Float_prec a)
  match Float_value a with
  | Some x => if Fnum x <? 0 then None else in_range (square_root (Float_prec a) x)
  | None => None
  end.
Definition Float_is_finite a := Option_is_some (Float_value a).

(** This is Rust's answer only for finite numbers. The translator allows the comparison only as
    [a.is_finite() && b.is_finite() && a > b], where the last case decides nothing. *)
Definition Float_gt a b := match Exact_sub a b with Some d => 0 <? Fnum d | None => true end.

(** The kernel's Real is a Float whose memory is used again. *)
Notation Real := Float (only parsing).
Notation Real_new := Float_with_val (only parsing).
Definition Real_get (a : Real) : Float := a.
Definition Real_changed (a : Real) (operation : Float -> Float) : Real := operation a.
