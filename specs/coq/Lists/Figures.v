(** Radii, sets and points as the kernel compares them, and what true figures say of each root. *)

From Coq Require Import Reals.
From Coquelicot Require Import Complex.
From Mandelcert Require Import Generated.Verdicts Generated.Shards Lists.Control.
Local Open Scope Z_scope.

Lemma same_set (a b : Set') : equal a b = true -> a = b.
Proof. destruct a, b. intros [A%Z.eqb_eq B%Z.eqb_eq]%andb_prop. simpl in *. congruence. Qed.

Lemma implies_stronger a b : Radii_implies a b = true <-> stronger a b.
Proof.
  unfold Radii_implies, stronger, equal, Radii'Equal, equal, Z_Equal. simpl.
  rewrite andb_true_iff, !Z.eqb_eq. lia.
Qed.

Lemma less_or_equal_re (a b : Point) : less_or_equal a b = true -> Point're a <= Point're b.
Proof.
  unfold less_or_equal, order, Point'Ordered, order, Z_Ordered.
  destruct (Z.compare_spec (Point're a) (Point're b)); easy || lia.
Qed.

Lemma less_re (a b : Point) : less a b = true -> Point're a <= Point're b.
Proof. intros H. apply less_or_equal_re. revert H. unfold less, less_or_equal. now destruct order. Qed.

Lemma default_radii_fit set : let radii := Set_default_radii set in
  1 <= Radii'location radii <= 2 ^ 126 /\ Radii'basin radii <= 2 ^ 126.
Proof.
  cbv beta zeta delta [Set_default_radii]. set (m := Set_order set).
  set (chosen := if _ && (m <=? 40) then _ else _).
  enough (fst chosen <= 2 ^ 126 /\ snd chosen <= 2 ^ 126)
    by (destruct chosen; cbn [fst snd Radii'location Radii'basin] in *; lia).
  unfold chosen, u32_saturating_sub, GRID_BITS.
  destruct (_ =? 0), (Z.leb_spec m 40), (m =? 41), (Z.leb_spec m 37); cbn [andb fst snd];
    split; match goal with
           | |- 2 ^ _ <= _ => apply Z.pow_le_mono_r; lia
           | _ => Z.div_mod_to_equations; lia
           end.
Qed.

(** The parts of [describes]. *)
Definition fits (s : Summary) (a : Root) : Prop :=
  (exists c, stands_for a c) /\ Root'set a = Summary'set s /\
  stronger (Root'radii a) (Summary'radii s) /\
  (Root_is_real a = false -> Summary'separation s <= 2 * im a) /\
  exists u v, Summary'range s = Some (u, v) /\ Point're u <= re a <= Point're v.

Definition apart (S : Z) (a b : Root) : Prop := S <= Z.max (Z.abs (re a - re b)) (Z.abs (im a - im b)).

Lemma describes_parts s roots : describes s roots <->
  Summary'real s = List_len (filter Root_is_real roots) /\
  Summary'real s + Summary'non_real s = List_len roots /\
  (forall a, In a roots -> fits s a) /\ ForallOrdPairs (apart (Summary'separation s)) roots.
Proof. now rewrite <- Forall_forall. Qed.

(** The parts of [verdict]: one for the summary, and one for the heights. *)
Definition sound (s : Summary) (roots : list Root) : Prop :=
  let default := Set_default_radii (Summary'set s) in
  describes s roots /\ stronger (Summary'radii s) default /\
  2 * Radii'location default <= Summary'separation s /\
  forall u v, Summary'range s = Some (u, v) -> Point're u <= Point're v.

Definition spans (heights : Z * Z) (roots : list Root) : Prop :=
  forall c, listed roots c -> (steps (fst heights) <= Im c <= steps (snd heights))%R.

Lemma verdict_parts shard roots :
  verdict shard roots <-> sound (Shard'summary shard) roots /\ spans (Shard'heights shard) roots.
Proof. unfold verdict, sound, spans. cbv zeta. now rewrite !and_assoc. Qed.

Lemma empty_sound set S : 2 * Radii'location (Set_default_radii set) <= S -> sound (Summary_empty set S) [].
Proof.
  intros H. pose proof (default_radii_fit set) as Fit. unfold sound, stronger. cbv zeta in *.
  cbn [Summary_empty Summary'set Summary'radii Summary'separation Summary'range].
  set (default := Set_default_radii set) in *. unfold u128_MAX. cbn [Radii'location Radii'basin].
  split; [repeat constructor | repeat split; easy || lia].
Qed.
