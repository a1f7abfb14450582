(** The meaning of Rust's f64: Flocq's IEEE 754 binary64, rounding to nearest with ties to even.
    And the meaning of Lanes::each. *)

From Flocq Require Import Core BinarySingleNaN.
From Flocq Require Binary Bits.
From Mandelcert Require Import Rust.
Local Open Scope Z_scope.

#[export] Instance binary64_precision : Prec_gt_0 53 := eq_refl.
#[export] Instance binary64_range : Prec_lt_emax 53 1024 := eq_refl.

Definition f64 := binary_float 53 1024.
#[export] Instance any_f64 : Any f64 := B754_nan.

Definition Int_as_f64 (n : Z) : f64 := binary_normalize 53 1024 _ _ mode_NE n 0 false.
Definition f64_from := Int_as_f64.
Definition f64_from_bits (bits : Z) : f64 := Binary.B2BSN 53 1024 (Bits.b64_of_bits bits).
Definition f64_neg : f64 -> f64 := Bopp.
Definition f64_add : f64 -> f64 -> f64 := Bplus mode_NE.
Definition f64_sub : f64 -> f64 -> f64 := Bminus mode_NE.
Definition f64_mul : f64 -> f64 -> f64 := Bmult mode_NE.
Definition f64_mul_add : f64 -> f64 -> f64 -> f64 := Bfma mode_NE.
Definition f64_sqrt : f64 -> f64 := Bsqrt mode_NE.
Definition f64_is_finite : f64 -> bool := is_finite.
Definition f64_gt (a b : f64) : bool := Bltb b a.

(** The number of lanes, N. *)
Class Width := width : Z.

Record Lanes := mk_Lanes { Lanes'0 : list f64 }.
Definition Lanes_each {N : Width} (lane : Z -> f64) := mk_Lanes (map lane (interval 0 N)).
