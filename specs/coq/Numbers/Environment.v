(** Rule `environment`: the kernel's test passes in the arithmetic of Binary64.v, and in no other that
    a processor's modes select. *)

From Flocq Require Import BinarySingleNaN.
From Mandelcert Require Import Generated.Lanes.

(** The translated test, with any sum and any comparison in place of its own. The compiler works out
    its one product, which is exact. *)
Definition test_with : (f64 -> f64 -> f64) -> (f64 -> f64 -> bool) -> bool := ltac:(
  let test := eval cbv beta iota zeta delta [binary64_is_standard] in binary64_is_standard in
  match eval pattern f64_add, f64_gt in test with ?general _ _ => exact general end).

Definition flushed (on : bool) (x : f64) : f64 :=
  if on && Bltb (Babs x) (two_to (-1022)) then B754_zero (Bsign x) else x.

(** In any of the five modes of rounding, with subnormal operands or results taken for 0 or not. *)
Theorem rule_environment mode operands results : let read := flushed operands in
  test_with (fun a b => flushed results (Bplus mode (read a) (read b))) (fun a b => f64_gt (read a) (read b)) = true
  <-> mode = mode_NE /\ operands = false /\ results = false.
Proof. destruct mode, operands, results; vm_compute; easy. Qed.
