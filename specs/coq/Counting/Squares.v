(** Rule `missing`, for points off the grid: each root is inside a square of the rectangle, and the
    sweep from left to right finds any two squares that overlap. *)

From Mandelcert Require Import Generated.Verdicts Generated.Counts Lists.Control Lists.Heights.
From Mandelcert Require Import Analysis.Plane Analysis.Boundary Counting.Contour Counting.Inside.
Local Open Scope Z_scope.

Lemma sort_sorts {T} (l : list T) (key : T -> Z) :
  ForallOrdPairs (fun a b => key a <= key b) (List_sort_by_key l key).
Proof.
  assert (Insert : forall x m, Permutation (x :: m) (insert key x m)).
  { induction m as [|y m IH]; simpl; [easy|]. destruct less; [now rewrite perm_swap, IH | easy]. }
  induction l as [|x l Sorted]; [constructor|]. simpl.
  induction Sorted as [|y m Head Rest IH]; [apply pairs_one|]. simpl.
  change (less (key y) (key x)) with (key y <? key x). destruct (Z.ltb_spec (key y) (key x)).
  - constructor; [|exact IH]. rewrite <- Insert. constructor; [lia | exact Head].
  - repeat constructor; try easy. revert Head. apply Forall_impl. lia.
Qed.

Definition disjoint (a b : list Z) : Prop :=
  List_at a 1 <= List_at b 0 \/ List_at a 3 <= List_at b 2 \/ List_at b 3 <= List_at a 2.

Lemma sweep {R} (body : list (list Z) -> list Z -> flow R (list (list Z))) (failed : R -> Prop) squares :
  ForallOrdPairs (fun a b => List_at a 0 <= List_at b 0) squares ->
  (forall near b, match body near b with
     | Next kept => In b kept /\ forall a, In a near -> List_at a 1 <= List_at b 0 \/ In a kept /\ disjoint a b
     | Return r => failed r end) ->
  forall near, match for_each squares near body with
    | Next _ => ForallOrdPairs disjoint squares /\ forall a, In a near -> Forall (disjoint a) squares
    | Return r => failed r end.
Proof.
  intros Sorted Step. induction Sorted as [|b later Head _ IH]; intros near; simpl; [repeat constructor|].
  specialize (Step near b). destruct (body near b) as [|kept]; [easy|]. specialize (IH kept).
  destruct for_each; [easy|]. destruct Step as [New Old], IH as [Pairs Kept]. split; [constructor; auto|].
  intros a [Passed|[]]%Old; constructor; auto; [now left|]. revert Head. apply Forall_impl. left. lia.
Qed.

Definition holds (bits : Z) (square : list Z) (c : C) : Prop := 0 <= bits /\ interior (box_of bits square) c.

Lemma disjoint_differ bits squares roots :
  Forall2 (holds bits) squares roots -> ForallOrdPairs disjoint squares -> NoDup roots.
Proof.
  induction 1 as [|a c squares roots [Bits A] Later IH]; [constructor|]. inversion_clear 1 as [|? ? Head Rest].
  constructor; [|auto]. clear IH Rest. induction Later as [|b d squares roots [_ B] _ IH]; [easy|].
  inversion_clear Head as [|? ? Apart Rest]. intros [->|]; [|now apply IH].
  unfold disjoint in Apart. rewrite <- !(scaled_order bits Bits) in Apart.
  unfold interior, box_of in A, B. cbn [west east south north] in A, B. lra.
Qed.

Lemma pinned_square a c : pins a c -> let '(x, y, r) := (Claim're a, Claim'im a, Claim'location a) in
  holds (Claim'grid_bits a) [x - r; x + r; y - r; y + r] c.
Proof.
  intros (_ & Near%near_parts & _). cbn [Re Im fst snd] in Near. split.
  - apply Z.nlt_ge. intros Negative. unfold scaled, Rdiv in Near. rewrite Z.pow_neg_r, Rinv_0 in Near by easy. lra.
  - now rewrite <- !scaled_minus, <- !scaled_plus in Near.
Qed.

Theorem missing_off_grid count l n r known points roots rest : census count l n r known ->
  Forall2 pins (map Located_claim points) roots -> Count_missing_off_grid count points = Ok rest ->
  NoDup roots /\ census rest l n r (fun c => In c roots).
Proof.
  intros Census Pins. destruct (census_of _ _ _ _ _ Census) as [Kind Same].
  unfold Count_missing_off_grid, List_map, List_iter. rewrite Kind. cbv zeta.
  set (so_far := fun done squares =>
    Forall2 (holds (Rectangle'grid_bits r)) squares done /\ Forall (member_in l n r) done).
  match goal with |- context [for_each (map _ _) ?state ?body] =>
    lapply (for_each_rule pins so_far (fun x => x <> Ok rest) state body Pins ltac:(repeat constructor)) end.
  2: { intros done squares a c Pinned [Squares Members]. required Set_. apply same_kind in Set_ as [= L N].
    destruct (pinned_square a c Pinned) as [Bits Square]. destruct Count_inside eqn:Inside; [|easy].
    apply (rule_inside _ _ _ _ _ _ _ Bits) in Inside. rewrite Same in Inside. destruct Inside as (Fine & Box & Inside).
    split; [apply Forall2_app | apply Forall_app; split]; trivial; (constructor; [|constructor]).
    - split; [exact Fine | now rewrite Box].
    - split; [rewrite <- L, <- N; apply Pinned | exact (Inside c (or_introl Square))]. }
  destruct (for_each (map _ _)) as [|squares]; [easy|]. intros [Squares Members].
  match goal with |- context [for_each (List_sort_by_key _ ?key) ?state ?body] =>
    destruct (Permutation_Forall2 (sort_permutes squares key) Squares) as (sorted & Order & Sorted);
    lapply (sweep body (fun x => x <> Ok rest) _ (sort_sorts squares key)); [intros Loop; specialize (Loop state)|] end.
  2: { intros near b. required Apart. unfold List_all, List_push, List_retain in *. rewrite forallb_forall in Apart.
    split; [auto with datatypes|]. intros a A. specialize (Apart a). rewrite in_app_iff.
    rewrite filter_In, Z.ltb_lt in *. rewrite orb_true_iff, !Z.leb_le in Apart. unfold disjoint.
    destruct (Z.le_gt_cases (List_at a 1) (List_at b 0)); tauto. }
  destruct for_each; [easy|]. intros [= <-].
  pose proof (Permutation_NoDup (Permutation_sym Order) (disjoint_differ _ _ _ Sorted (proj1 Loop))) as Differ.
  split; [exact Differ|]. apply (census_less _ _ _ _ _ _ _ Census); [|now apply Forall_forall].
  exists roots. repeat split; trivial. unfold Integer_from, List_len. rewrite <- (map_length Located_claim points).
  f_equal. clear - Pins. induction Pins; simpl; congruence.
Qed.
