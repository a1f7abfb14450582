(** Every stretch that the public functions can build is followed truly, so its count is true. *)

From Mandelcert Require Import Generated.Verdicts Generated.Counts Lists.Control Algebra.Size.
From Mandelcert Require Import Counting.Contour Counting.Stretch Counting.Census Counting.Pieces.
Local Open Scope Z_scope.

(** As in Lists/Batches.v, the inductive definition of Statement.v is known by its principle. *)
Section Calls.
Variable built : Z -> Rectangle -> Stretch -> Prop.

Hypothesis built_ind : forall P : Z -> Rectangle -> Stretch -> Prop,
  (forall l r n k all a bits s, 0 <= l -> Contour_new l n r = Ok k ->
    In (Some s) (Contour_follow k all) \/ Contour_follow_in_mpfr k a bits = Some s -> P l r s) ->
  (forall l r l' r' a b s,
    built l r a -> P l r a -> built l' r' b -> P l' r' b -> Stretch_join a b = Ok s -> P l r s) ->
  forall l r s, built l r s -> P l r s.

Lemma built_followed : forall l r s, built l r s ->
  followed s /\ fst (Contour'kind (Stretch'contour s)) = l /\ Contour'rectangle (Stretch'contour s) = r.
Proof.
  refine (built_ind _ _ _).
  - intros l r n k all a bits s L New Follow. assert (N : 0 <= n).
    { revert New. unfold Contour_new. required Limits. rewrite !andb_true_iff, Z.ltb_lt in Limits. lia. }
    destruct (contour_made l n r k L N New) as (Valid & Kind & Same).
    destruct Follow as [[i Lane]%In_nth_error|Mpfr];
      [apply rule_pieces in Lane as (? & -> & _) | apply rule_pieces_in_mpfr in Mpfr as (? & -> & _)];
      now rewrite ?Kind.
  - intros l r l' r' a b s _ [A Same] _ [B _] Join. now destruct (rule_turns a b s A B Join) as [? ->].
Qed.

Theorem count_proved l r s : built l r s -> forall period count,
  Stretch_count s period = Ok count -> census count l period r (fun _ => False).
Proof.
  intros (Followed & <- & <-)%built_followed period count Counted.
  destruct (rule_census s period count Followed Counted) as (N & -> & _ & Size & _). exists N, N.
  split; [reflexivity|]. split; [|split; [|easy]]; apply (size_ext Size); try reflexivity;
    intros c; unfold member_in, Boundary.within; simpl; tauto.
Qed.
End Calls.
