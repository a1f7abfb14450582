(** Rule `inside`: a box lies in the rectangle of a count. And what is left of a count once some of its
    members are known. *)

From Coq Require Import Classical.
From Mandelcert Require Import Generated.Verdicts Generated.Counts Lists.Control.
From Mandelcert Require Import Analysis.Plane Analysis.Boundary Algebra.Size Counting.Contour.
Local Open Scope Z_scope.

Definition box_of (bits : Z) (sides : list Z) : box :=
  let side i := scaled bits (List_at sides i) in
  {| west := side 0; east := side 1; south := side 2; north := side 3 |}.

Lemma scaled_finer coarse fine a : 0 <= coarse <= fine ->
  scaled fine (Integer_shl a (fine - coarse)) = scaled coarse a.
Proof.
  intros Bits. unfold scaled, Integer_shl. replace (2 ^ fine) with (2 ^ coarse * 2 ^ (fine - coarse))
    by (rewrite <- Z.pow_add_r by lia; f_equal; lia).
  rewrite !mult_IZR. field. split; apply not_0_IZR, Z.pow_nonzero; lia.
Qed.

Theorem rule_inside count bits a b c d part : let r := Census'rectangle (Count_census count) in
  0 <= bits -> Count_inside count bits [a; b; c; d] = Ok part ->
  0 <= Rectangle'grid_bits r /\ box_of (Rectangle'grid_bits r) part = box_of bits [a; b; c; d] /\
  forall z, interior (box_of bits [a; b; c; d]) z \/ within (box_of bits [a; b; c; d]) z -> within (asked r) z.
Proof.
  intros r Bits. unfold Count_inside. change (Census'rectangle _) with r. required Finer. apply Z.leb_le in Finer.
  set (fine := List_map _ _). destruct (_ && _) eqn:Holds; intros [= <-].
  assert (Same : box_of (Rectangle'grid_bits r) fine = box_of bits [a; b; c; d]).
  { unfold box_of. f_equal; now apply scaled_finer. }
  split; [lia|]. split; [exact Same|]. rewrite <- Same. intros z.
  rewrite !andb_true_iff, !Z.leb_le, <- !(scaled_order (Rectangle'grid_bits r)) in Holds by lia.
  unfold interior, within, asked, box_of. cbn [west east south north]. lra.
Qed.

Lemma same_kind (a b : Z * Z) : equal a b = true -> a = b.
Proof. destruct a, b. intros [A%Z.eqb_eq B%Z.eqb_eq]%andb_prop. simpl in *. congruence. Qed.

Lemma census_of count l n r known : census count l n r known ->
  Census'kind (Count'0 count) = (l, n) /\ Census'rectangle (Count_census count) = r.
Proof. unfold census, Count_census. now intros (? & ? & -> & _). Qed.

Lemma census_less count l n r old known number : census count l n r old -> size known number ->
  (forall c, known c -> member_in l n r c) -> census (Count_less count number) l n r known.
Proof.
  unfold census, Count_less, Count_census. intros (members & ? & -> & All & _) Known Members.
  exists members, (- number + members). repeat apply conj; try easy. rewrite Z.add_comm.
  refine (size_difference _ Known _); [|tauto].
  apply (size_ext All); [|easy]. intros c. specialize (Members c). tauto.
Qed.

Theorem none_missing count l n r known : census count l n r known ->
  Census'missing (Count_census count) = 0 -> forall c, member_in l n r c <-> known c.
Proof.
  intros (? & missing & -> & _ & Others & Members) Zero c. split; [|apply Members].
  cbn in Zero. subst missing. intros Member. apply NNPP. intros Unknown.
  exact (size_full size_empty Others (fun _ => False_ind _) c (conj Member Unknown)).
Qed.
