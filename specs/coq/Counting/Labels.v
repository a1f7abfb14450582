(** Rule `labels`: the loop of [labels], in one lane and at one point, for any numbers. *)

From Mandelcert Require Import Analysis.Escape Counting.Stretch Enclosures.Attempt.
From Mandelcert Require Export Enclosures.Label.
Local Open Scope R_scope.

Section Labels.
Context `{short_contract} {longs : Longs} (Bit : (0 <= mask_bit < 32)%Z).
Context {normal : Long -> Prop} {exact : Long -> C} {claim : Prospect} {z : C} {r e : R}.
Context (contract : long_contract normal exact claim z r e) (c : C) (Inside : Cmod (c - z) <= e).

Notation orbit := (@orbit _ _ _ claim).
Notation tracks := (@tracks _ _ _ normal exact z c).

Lemma ratio_holds k old new : (1 <= k)%Z -> holds old (p (Z.to_nat (k - 1)) c) -> holds new (p (Z.to_nat k) c) ->
  holds (if (k =? 1)%Z then new else Disk_against (Disk_against new old constants) old constants)
    (ratio (Z.to_nat k) c).
Proof.
  intros K Old New. destruct (Z.eqb_spec k 1) as [->|].
  - change (holds new c). change (holds new (0 * 0 + c)%C) in New. now rewrite Cmult_0_l, Cplus_0_l in New.
  - replace (ratio _ c)
      with (p (Z.to_nat k) c * Cconj (p (Z.to_nat (k - 1)) c) * Cconj (p (Z.to_nat (k - 1)) c))%C.
    + auto using rule_against.
    + replace (Z.to_nat k) with (S (Z.to_nat (k - 1))) by lia. rewrite ratio_S by lia.
      generalize (p (S (Z.to_nat (k - 1))) c), (p (Z.to_nat (k - 1)) c). intros. by_parts.
Qed.

Lemma sum_holds i j a b g h A B : tracks i a g A -> tracks j b h B ->
  holds (Disk_around (Long_plus a b bits) (Short_times (Short_plus g h) (Orbit'reach orbit)) constants)
    (p i c + p j c)%C.
Proof.
  intros [NA IsG G _ _] [NB IsH H' _ _]. destruct (reach_above contract c Inside) as [IsReach Reach].
  set (reach := Orbit'reach orbit) in *. clearbody reach.
  eapply around_shortened; [read_formula | reflexivity | now apply contract |].
  intros [[FG FH]%plus_finite F%Reach]%times_finite. specialize (G FG). specialize (H' FH).
  apply IsG in FG. apply IsH in FH. pose proof eps_u.
  eapply Rle_trans; [apply (Cmod_sum _ (p i c - exact a)%C (p j c - exact b)%C); ring|].
  apply (Rmult_le_compat_l (value g + value h)) in F; lra.
Qed.

Lemma under_limit k w gain D : tracks k w gain D ->
  marked (Short_above (Short_constant bits Long_LIMIT 0) (Disk'size D)) = true -> Cmod (exact w) < IZR Long_LIMIT.
Proof.
  intros [_ _ _ Size _] (F & Below%Size & Less)%short_above.
  apply whole_constant in F; [lra | destruct contract; lia].
Qed.

(** Each label in the list is true of its value of f. *)
Definition true_of (f : nat -> C) (all : list (Z * Z)) :=
  forall i, (i < length all)%nat -> faces (label_of (nth i all (0, 0)%Z)) (f i).

(** A lane that has passed goes on getting the label 0, while others are live. *)
Lemma one_more f all D live passed : let new := label D live constants in
  (marked live || passed = true -> true_of f all) ->
  (marked live = true -> holds D (f (length all))) ->
  (passed = true -> marked live = false /\ faces 0 (f (length all))) ->
  (marked (fst new) = true -> marked live = true) /\
  (marked (fst new) || passed = true -> true_of f (all ++ [snd new])).
Proof.
  pose proof (rule_label Bit D (f (length all)) live) as Rule. destruct label as [live' masks], Rule as [Dead Live].
  cbn [fst snd]. intros Old Holds Passed.
  assert (Was : marked live' = true -> marked live = true) by (destruct (marked live); intuition congruence).
  split; [exact Was|]. intros Counts%orb_prop i. rewrite app_length. cbn [length]. intros I.
  destruct (Nat.eq_dec i (length all)) as [->|].
  - rewrite nth_middle. destruct Counts as [|[[_ ->]%Dead Zero]%Passed]; auto.
  - rewrite app_nth1 by lia. apply Old; [apply orb_true_iff; tauto | lia].
Qed.

(** The labels as a Stretch records them. *)
Definition entries (all : list (Z * Z)) := map (fun j => (j, j)) (map label_of all).

Lemma entry_faces f all i : true_of f all -> ((length all <= i)%nat -> faces 0 (f i)) ->
  faces (fst (nth i (entries all) (0, 0)%Z)) (f i).
Proof.
  intros Listed Later. unfold entries. rewrite map_map. destruct (le_lt_dec (length all) i).
  - rewrite nth_overflow by now rewrite map_length. auto.
  - erewrite nth_indep, map_nth by now rewrite map_length. now apply Listed.
Qed.

Variables l n : Z.
Hypothesis Kind : (0 <= l /\ 0 <= n)%Z.
Let m := Z.to_nat (l - 1).

(** After k steps the lists have their lengths, and they are true if the lane counts. *)
Definition listed (k : nat) (found : Labels) (counts : bool) :=
  (length (Labels'ratios found) = k /\ ((0 < l)%Z -> length (Labels'sums found) = k - m)%nat) /\
  (counts = true -> true_of (fun i => ratio (S i) c) (Labels'ratios found) /\
    true_of (fun i => sum_ratio m (S i) c) (Labels'sums found)).

Definition all_labelled (found : Labels) :=
  labelled l n (entries (Labels'ratios found)) (entries (Labels'sums found)) c.

Lemma listed_enough k found : listed k found true -> k = (m + Z.to_nat n)%nat \/ 2 < Cmod (p k c) ->
  all_labelled found.
Proof.
  intros [[Ratios Sums] [TrueRatios TrueSums]] Enough; [reflexivity|]. split; fold m.
  - intros i I. apply (entry_faces _ _ _ TrueRatios). intros Later.
    destruct Enough; [lia | apply (escaped_ratio k); [easy | lia]].
  - intros L%Sums i I. apply (entry_faces _ _ _ TrueSums). intros Later.
    destruct Enough; [lia | apply (escaped_sum_ratio k); [easy | lia ..]].
Qed.

(** Of a lane that is not live, the numbers may be anything. *)
Definition so_far (k : Z) '(found, gain, live, old, start, w) :=
  let passed := marked (Labels'passed found) in let k := Z.to_nat k in
  listed k found (marked live || passed) /\
  (passed = true -> marked live = false /\ 2 < Cmod (p k c)) /\
  (marked live = true -> tracks k w gain old /\ Cmod (exact w) < IZR Long_LIMIT /\
    ((m <= k)%nat -> exists D, tracks m (fst start) (snd start) D)).

Lemma so_far_passed k found gain live old start w : so_far k (found, gain, live, old, start, w) ->
  marked (Labels'passed found) = true -> all_labelled found.
Proof.
  intros (Listed & Out & _) Passed. rewrite Passed, orb_true_r in Listed.
  apply (listed_enough _ _ Listed). right. now apply Out.
Qed.

Lemma so_far_first : let first := Orbit_first orbit in
  so_far 0 (mk_Labels 0 [] [], Term'gain first, u32_not 0, Term'value first,
    (Term'centre first, Term'gain first), Term'centre first).
Proof.
  destruct (first_knows contract c) as [First _]. split; [|split].
  - repeat split; intros i I; inversion I.
  - cbn [Labels'passed]. now rewrite marked_0.
  - intros _. split; [exact First|]. split.
    + destruct contract as [Limit [_ Zero]]. change (Term'centre _) with (Prospect'zero claim).
      rewrite Zero, Cmod_0. now apply IZR_lt.
    + intros ->%Nat.le_0_r. eexists. exact First.
Qed.

Local Opaque label Orbit_advance Orbit_first Disk_around Disk_against.

Theorem rule_labels : let found := labels (l, n) claim constants in
  marked (Labels'passed found) = true -> all_labelled found.
Proof.
  cbv beta iota zeta delta [labels]. fold orbit. change (Rounding'bits constants) with bits.
  replace (u32_saturating_sub l 1) with (Z.of_nat m) by (unfold u32_saturating_sub; lia).
  match goal with |- context [for_each _ ?state ?body] =>
    unshelve epose proof (counting_loop so_far
      (fun found => marked (Labels'passed found) = true -> all_labelled found)
      (Z.of_nat m + n) state body _ so_far_first _) as Loop
  end; [lia | |].
  2: { destruct for_each as [|[[[[[found gain] live] old] start] w]]; [exact Loop|]. destruct Loop as [Listed _].
    cbn [Labels'with_passed Labels'passed]. rewrite marked_or, orb_comm. intros Counts. rewrite Counts in Listed.
    apply (listed_enough _ _ Listed). lia. }
  intros k [[[[[[passed ratios sums] gain] live] old] start] w] K (((Ratios & Sums) & Earlier) & Out & Live).
  cbn [Labels'passed Labels'ratios Labels'sums] in Ratios, Sums, Earlier, Out.
  assert (Step : S (Z.to_nat (k - 1)) = Z.to_nat k) by lia.
  pose proof (advance_tracks contract c (Z.to_nat (k - 1)) w gain old Inside) as New. rewrite Step in New.
  cbv zeta in New. set (w' := Long_square_plus w _) in *. clearbody w'. destruct Orbit_advance as [gain' new].
  assert (Tracks : marked live = true -> tracks (Z.to_nat k) w' gain' new) by (intros (? & ? & _)%Live; auto).
  set (start' := if (k =? Z.of_nat m)%Z then _ else start).
  assert (Start : marked live = true -> (m <= Z.to_nat k)%nat -> exists D, tracks m (fst start') (snd start') D).
  { intros L M. unfold start'. destruct (Z.eqb_spec k (Z.of_nat m)); [|apply (Live L); lia].
    replace m with (Z.to_nat k) by lia. eauto. }
  clearbody start'.
  (* The ratio. *)
  set (G := if (k =? 1)%Z then new else _).
  destruct (one_more (fun i => ratio (S i) c) ratios G live (marked passed)) as [Was TrueRatios].
  { apply Earlier. }
  { intros L. rewrite Ratios, Step. apply ratio_holds; [lia | apply (Live L) | apply (Tracks L)]. }
  { intros [Dead Far]%Out. split; [exact Dead|]. apply (escaped_ratio _ _ _ Far). lia. }
  destruct (label G live constants) as [live1 masks]. clear G New.
  cbn [fst snd] in Was, TrueRatios. cbv beta iota delta [Labels'with_ratios Labels'with_sums List_push].
  cbn [fst snd Labels'passed Labels'ratios Labels'sums].
  (* The sum. *)
  set (summed := if (_ && _)%bool then _ else _).
  assert (Summed : Labels'passed (fst summed) = passed /\ (marked (snd summed) = true -> marked live = true) /\
    listed (Z.to_nat k) (fst summed) (marked (snd summed) || marked passed)).
  { rewrite orb_true_iff in Earlier, TrueRatios. unfold summed, listed. destruct (_ && _) eqn:Due;
      cbn [fst snd Labels'passed Labels'ratios Labels'sums]; rewrite !app_length; cbn [length].
    - set (F := Disk_against _ new _).
      destruct (one_more (fun i => sum_ratio m (S i) c) sums F live1 (marked passed)) as [Was' TrueSums].
      + rewrite orb_true_iff. clear - Earlier Was. tauto.
      + intros L%Was. destruct (Start L) as [D Start']; [lia|]. unfold sum_ratio.
        replace (m + _)%nat with (Z.to_nat k) by lia.
        apply rule_against; [exact (sum_holds _ _ _ _ _ _ _ _ (Tracks L) Start') | apply (Tracks L)].
      + intros [Dead Far]%Out. split; [destruct (marked live1); [now rewrite Was in Dead | easy]|].
        apply (escaped_sum_ratio _ _ _ _ Far); lia.
      + split; [easy|]. split; [auto|]. split; [lia|]. rewrite orb_true_iff in *.
        clear - TrueRatios TrueSums Was'. tauto.
    - split; [easy|]. split; [easy|]. split; [lia|]. rewrite orb_true_iff. clear - TrueRatios Earlier Was. tauto. }
  destruct summed as [found live2], Summed as (Same & Was' & Lengths & Listed).
  cbn [fst snd] in Same, Was', Lengths, Listed.
  (* The lanes that escape, and those that go on. *)
  set (found' := Labels'with_passed found _). set (live' := Z.land live2 (Z.land _ _)).
  enough (Again : so_far k (found', gain', live', new, start', w'))
    by (destruct (live' =? 0)%Z; [exact (so_far_passed _ _ _ _ _ _ _ Again) | exact Again]).
  assert (Passed : marked (Labels'passed found') = true ->
    marked live2 || marked passed = true /\ 2 < Cmod (p (Z.to_nat k) c)).
  { cbn [found' Labels'with_passed Labels'passed]. rewrite Same, marked_or, marked_and.
    intros [P|[L Test]%andb_prop]%orb_prop.
    - rewrite P, orb_true_r. split; [easy|]. apply (escaped_stays _ _ _ (proj2 (Out P))). lia.
    - rewrite L. split; [easy|]. eapply rule_escape, Test. now apply Tracks, Was'. }
  unfold so_far, live'. rewrite !marked_and, (marked_not Bit). split; [split; [exact Lengths|] | split].
  - intros [[L _]%andb_prop|[Counts _]%Passed]%orb_prop; apply Listed; [now rewrite L | exact Counts].
  - intros P. split; [|now apply Passed]. cbn [found' Labels'with_passed Labels'passed] in *.
    rewrite P. apply andb_false_r.
  - intros [L%Was' [_ Limit]%andb_prop]%andb_prop.
    exact (conj (Tracks L) (conj (under_limit _ _ _ _ (Tracks L) Limit) (Start L))).
Qed.
End Labels.
