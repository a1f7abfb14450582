(** The translated kernel as OCaml, for modelcheck.ml. No theorem depends on this file. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From Mandelcert Require Import Statement Generated.Shards Generated.Prover.

(** One of the runs that [list_proved] covers: a new prover, and a single batch. *)
Definition check arithmetic hints set separation (claims : list (Point * Radii)) :=
  match Prover_prove_all (Prover_new arithmetic) set claims hints [] with
  | (_, roots, Ok _) => push_all (Tally_new set separation) roots
  | (_, _, Err e) => Err e
  end.

(** Integers are those of Zarith. These functions of them would go bit by bit, so they are replaced
    too, without proof. *)
Extract Constant Z.even => "Big.is_even".
Extract Constant Z.pow => "fun x n -> if Big.sign n < 0 then Big.zero else Big.pow x (Big.to_int n)".
Extract Constant Z.pow_pos => "fun x n -> Big.pow x (Big.to_int n)".
Extract Constant Z.log2 => "fun x -> if Big.sign x <= 0 then Big.zero else Big.of_int (Big.log2 x)".
Extract Constant Z.sqrtrem => "fun x -> Big.sqrt_rem (Big.max x Big.zero)".
Extract Constant Zpower.shift_pos => "fun n x -> Big.shift_left x (Big.to_int n)".
Extract Constant SpecFloat.digits2_pos => "fun x -> Big.of_int (Big.numbits x)".
Extract Constant Digits.Zdigits => "fun radix x -> assert (Big.to_int radix = 2); Big.of_int (Big.numbits x)".

(** Drops n bits. It keeps the last bit dropped, and whether any before it was set. *)
Extract Constant SpecFloat.shr => "fun x e n ->
  if Big.sign n <= 0 then (x, e) else
  let m = Big.abs x.shr_m and k = Big.to_int n in
  ({ shr_m = Big.shift_right_trunc x.shr_m k; shr_r = Big.testbit m (k - 1);
     shr_s = x.shr_r || x.shr_s || Big.trailing_zeros m < k - 1 }, Big.add e n)".

Extraction "Program/kernel.ml" Set_hyp Set_mis Set_count Set_default_radii Radii_strongest
  check Shard_join Shard_complete Summary_roots.
