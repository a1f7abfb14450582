(** The accessors, constants and helpers through which the programs read a verdict. *)

From Mandelcert Require Import Generated.Verdicts Generated.Failures Generated.Nset.
From Mandelcert Require Import Lists.Control Lists.Figures Lists.Bytes Prover.OnGrid.
Local Open Scope Z_scope.

Lemma implies_exactly a b : Radii_implies a b = true <-> stronger a b.
Proof.
  unfold Radii_implies, equal, Radii'Equal, equal, Z_Equal, stronger. cbn.
  rewrite andb_true_iff, !Z.eqb_eq. lia.
Qed.

Lemma helpers_proved l n z s bytes a b c : let set := mk_Set l n in
  (Root_set, Root_point, Root_radii) = (Root'set, Root'point, Root'radii) /\
  (Set_preperiod set, Set_period set, Set_order set, Set_MAX_ORDER) = (l, n, l + n, 64) /\
  GRID_BITS = 126 /\ (0 <= Point're z < 2 ^ 128 -> Point_signed_re z = Point're z - 2 * 2 ^ 126) /\
  Summary_roots s = Summary'real s + 2 * Summary'non_real s /\
  decode_point bytes = point_at bytes 0 /\ (Radii_implies a b = true <-> stronger a b) /\
  (stronger c (Radii_strongest a b) <-> stronger c a /\ stronger c b) /\
  (stronger (Radii_weakest a b) c <-> stronger a c /\ stronger b c).
Proof.
  do 3 (split; [reflexivity|]). split; [apply signed_re_exact|]. split; [reflexivity|].
  split; [apply rule_decode|]. split; [apply implies_exactly|]. unfold stronger. cbn. lia.
Qed.

(** The programs print both numbers of this failure. *)
Theorem shortfall_true shard failure : let s := Shard_summary shard in
  Shard_complete shard = Err failure ->
  failure = Failure_Count (Summary_roots s) (Set_count (Summary'set s)) /\
  Summary_roots s <> Set_count (Summary'set s).
Proof.
  unfold Shard_complete, Shard_summary, u128_from.
  destruct (Z.eqb_spec (Summary_roots (Shard'summary shard)) (Set_count (Summary'set (Shard'summary shard))));
    cbn [require]; now intros [= <-].
Qed.
