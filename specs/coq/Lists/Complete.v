(** Rules `distinct` and `complete`: points that are apart stand for different members, and as many
    different members as the set has are all of it. *)

From Mandelcert Require Import Generated.Verdicts Generated.Shards Lists.Control Lists.Figures.
From Mandelcert Require Import Lists.Heights Lists.Sizes Analysis.Plane Analysis.Point Algebra.Size.

(** Step 4 for a point of the grid, as Root::is_real decides it. *)
Theorem root_stands_for root : (0 <= im root)%Z ->
  of_set passes (Root'set root) (grid (re root) (im root))
    (steps (Radii'location (Root'radii root))) (steps (Radii'basin (Root'radii root))) ->
  exists c, stands_for root c.
Proof.
  intros Upper%steps_le (c & Locates & Real & Above)%point_proved. exists c. split; [exact Locates|].
  change (Im (grid _ _)) with (steps (im root)) in *. unfold Root_is_real. fold (im root).
  assert (Zero : steps 0 = 0%R) by apply Rmult_0_l. rewrite Rabs_pos_eq in Real by lra.
  assert (One : 0 < steps 1) by (apply Rdiv_lt_0_compat, pow_lt; lra).
  destruct (Z.leb_spec (im root) (Radii'location (Root'radii root))) as [Low%steps_le|High].
  - apply Real in Low. split; [lra | easy].
  - apply Zlt_le_succ, steps_le in High. unfold Z.succ in High. rewrite steps_plus in High.
    specialize (Above ltac:(lra)). repeat split; easy || lra.
Qed.

Lemma stands_for_one root c c' : stands_for root c -> stands_for root c' -> c' = c.
Proof. intros [L _] [L' _]. exact (locates_unique _ _ _ _ _ _ _ L L'). Qed.

Lemma apart_differ a b c :
  apart (Radii'location (Root'radii a) + Radii'location (Root'radii b)) a b -> stands_for a c -> ~ stands_for b c.
Proof.
  intros Apart [(_ & A & _) _] [(_ & B & _) _]. set (z := grid (re a) (im a)) in *. set (w := grid (re b) (im b)) in *.
  pose proof (Cmod_via c z w) as Near. rewrite (Cmod_sym z c) in Near.
  pose proof (Re_le_Cmod (z - w)) as X. pose proof (Im_le_Cmod (z - w)) as Y. simpl in X, Y.
  unfold apart in Apart. set (S := (Radii'location _ + _)%Z) in Apart.
  assert (S + re a <= re b \/ S + re b <= re a \/ S + im a <= im b \/ S + im b <= im a)%Z as [H|[H|[H|H]]] by lia;
    apply steps_le in H; unfold S in H; rewrite !steps_plus in H; split_Rabs; lra.
Qed.

Lemma root_size root : (exists c, stands_for root c) ->
  size (fun c => stands_for root c \/ stands_for root (Cconj c)) (if Root_is_real root then 1 else 2).
Proof.
  intros [c H]. assert (Both : forall x, c = x \/ Cconj c = x <-> stands_for root x \/ stands_for root (Cconj x)).
  { intros x. split; [intros [<-|<-]; rewrite ?Cconj_involutive; auto|].
    intros [<-%(stands_for_one _ _ _ H)|<-%(stands_for_one _ _ _ H)]; rewrite ?Cconj_involutive; auto. }
  destruct H as (_ & _ & Real). unfold Im in Real. destruct (Root_is_real root).
  - apply (size_ext (size_one c)); [|easy]. intros x. rewrite <- Both.
    replace (Cconj c) with c; [tauto|]. by_parts. rewrite (proj1 Real eq_refl). ring.
  - refine (size_ext (size_union (size_one c) (size_one (Cconj c)) _) Both eq_refl).
    intros ? <- E%(f_equal snd). simpl in E. discriminate (proj2 Real ltac:(lra)).
Qed.

Lemma found_by_one roots c :
  found roots c <-> exists root, In root roots /\ (stands_for root c \/ stands_for root (Cconj c)).
Proof. split; [intros [(a & ? & ?)|(a & ? & ?)]; eauto | intros (a & ? & [|]); [left | right]; now exists a]. Qed.

Lemma found_size roots : (forall a, In a roots -> exists c, stands_for a c) ->
  ForallOrdPairs (fun a b => forall c, stands_for a c -> ~ stands_for b c) roots ->
  size (found roots) (2 * List_len roots - List_len (filter Root_is_real roots)).
Proof.
  intros Proved. induction 1 as [|a roots Differ _ IH].
  { apply (size_ext size_empty); [|easy]. split; [easy | now intros (? & [] & _)%found_by_one]. }
  refine (size_ext (size_union (root_size a (Proved a (in_eq _ _))) (IH _) _) _ _); [auto with datatypes | ..].
  - rewrite Forall_forall in Differ. intros c A (b & Later & B)%found_by_one.
    (* A root and the conjugate of another are in opposite half planes, so equal only if real. *)
    assert (Real : forall a b, stands_for a c -> stands_for b (Cconj c) -> Cconj c = c).
    { intros ? ? (_ & Up & _) (_ & Down & _). unfold Im in *. simpl in Down. by_parts. lra. }
    destruct A as [A|A], B as [B|B]; [| rewrite (Real _ _ A B) in B | rewrite (Real _ _ B A) in A |];
      exact (Differ b Later _ A B).
  - intros c. rewrite !found_by_one.
    split; [intros [A|(b & B & H)]; [exists a | exists b] | intros (b & [<-|B] & H); [|right; exists b]];
      auto with datatypes.
  - unfold List_len. cbn [filter]. destruct (Root_is_real a); cbn [length]; lia.
Qed.

Theorem rule_distinct shard roots : verdict shard roots ->
  ForallOrdPairs (fun a b => forall c, stands_for a c -> ~ stands_for b c) roots /\
  size (found roots) (Summary_roots (Shard'summary shard)).
Proof.
  intros [((Real & Count & Fits & Pairs)%describes_parts & [Radii _] & Least & _) _]%verdict_parts.
  assert (Differ : ForallOrdPairs (fun a b => forall c, stands_for a c -> ~ stands_for b c) roots).
  { apply (pairs_weaken _ _ _ Pairs). intros a b (_ & _ & [A _] & _)%Fits (_ & _ & [B _] & _)%Fits Apart c.
    apply apart_differ. unfold apart in *. lia. }
  split; [exact Differ|]. refine (size_ext (found_size roots _ Differ) (fun _ => iff_refl _) _).
  - apply Fits.
  - unfold Summary_roots, u128_from. lia.
Qed.

Theorem rule_complete shard roots all : let set := Summary'set (Shard'summary shard) in
  is_set set -> verdict shard roots -> Shard_complete shard = Ok all ->
  Complete_summary all = Shard'summary shard /\ (forall c, of_set member set c <-> found roots c) /\
  size (of_set member set) (Summary_roots (Complete_summary all)).
Proof.
  intros set Valid V. unfold Shard_complete. required Count. apply Z.eqb_eq in Count. intros [= <-].
  destruct (rule_distinct shard roots V) as [_ Size]. rewrite Count in Size.
  assert (Members : forall c, found roots c -> of_set member set c).
  { apply verdict_parts in V as [[(_ & _ & Fits & _)%describes_parts _] _]. unfold set.
    intros c (a & (_ & <- & _)%Fits & [[[M _] _]|[[M%member_conj _] _]])%found_by_one;
      now rewrite ?Cconj_involutive in M. }
  split; [reflexivity|]. split; [|exact (size_ext (rule_count set Valid) (fun _ => iff_refl _) (eq_sym Count))].
  split; [apply (size_full Size (rule_count set Valid) Members) | apply Members].
Qed.
