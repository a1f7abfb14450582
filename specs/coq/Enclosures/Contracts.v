(** What the proof asks of all its numbers: rule `long`, beside rule `short`. *)

From Mandelcert Require Export Generated.Proofs Enclosures.Short.

Section Long.
Context `{Reading} {longs : Longs}.

(** [claim] stands for the exact z, r and e. Here [normal] is true of 0 and of the orbit that
    follows, and [exact] reads such a number. *)
Record long_contract (normal : Long -> Prop) (exact : Long -> C)
    (claim : Prospect) (z : C) (r e : R) : Prop := {
  long_limit : (0 < Long_LIMIT < 256)%Z;
  long_zero : normal (Prospect'zero claim) /\ exact (Prospect'zero claim) = RtoC 0;
  long_square_plus w : normal w -> Cmod (exact w) < IZR Long_LIMIT ->
    let next := Long_square_plus w (Prospect'z claim) in
    normal next /\ Cmod (exact w * exact w + z - exact next)%C <= eps;
  long_minus a b : normal a -> normal b -> shortens (exact a - exact b)%C (Long_minus a b bits);
  long_plus a b : normal a -> normal b -> shortens (exact a + exact b)%C (Long_plus a b bits);
  long_location : has (Prospect'location claim) (fun y => Rabs (y - r) <= 3 * u * r);
  long_basin : has (Prospect'basin claim) (fun y => Rabs (y - e) <= 3 * u * e)
}.
End Long.
