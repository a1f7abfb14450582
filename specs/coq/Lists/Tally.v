(** Rule `distinct`, as Tally applies it: every pair is apart, though only a window is kept. *)

From Mandelcert Require Import Generated.Verdicts Generated.Shards Lists.Control Lists.Figures Lists.Heights.
Local Open Scope Z_scope.
Local Opaque Set_default_radii Z.mul.

(** What a push that succeeds has tested, and what it leaves. One that fails leaves all as it was. *)
Lemma push_tests t root :
  let z := Root'point root in let s := Tally'summary t in let S := Summary'separation s in
  let passed := Z.to_nat (List_partition_point (Tally'window t) (fun w => S <=? Point're z - Point're w)) in
  let window := skipn passed (Tally'window t) in
  match Tally_push t root with
  | (t', Err _) => t' = t
  | (t', Ok _) =>
    Root'set root = Summary'set s /\ stronger (Root'radii root) (Tally'default_radii t) /\
    (forall u v, Summary'range s = Some (u, v) -> less v z = true) /\
    (Root_is_real root = false -> S <= 2 * Point'im z) /\
    (forall w, In w window -> S <= Z.abs (Point'im z - Point'im w)) /\
    t' = mk_Tally (mk_Summary (Summary'set s)
      (Summary'real s + if Root_is_real root then 1 else 0)
      (Summary'non_real s + if Root_is_real root then 0 else 1)
      (Some (Option_map_or (Summary'range s) z fst, z)) S
      (Radii_weakest (Summary'radii s) (Root'radii root)))
      (widest (Tally'heights t) (heights_of root)) (Tally'default_radii t) (window ++ [z])
  end.
Proof.
  intros z s S passed window. cbv beta delta [Tally_push]. cbv zeta.
  change (Root_point root) with z. fold s. fold S. required Same. required Strong.
  set (in_order := match Summary'range s with Some _ => _ | None => _ end).
  assert (Order : match in_order with
    | Next _ => forall u v, Summary'range s = Some (u, v) -> less v z = true
    | Return r => exists e, r = (t, Err e) end).
  { unfold in_order. destruct (Summary'range s) as [[u v]|]; [|easy].
    destruct (less v z) eqn:E; simpl; [congruence | eauto]. }
  destruct in_order; [now destruct Order as [e ->]|]. required Conjugate.
  match goal with |- context [for_each ?items tt ?body] =>
    pose proof (for_each_test items body) as Loop; destruct (for_each items tt body) end.
  { destruct Loop as [w Loop]. destruct require; now inversion Loop. }
  required Room. repeat apply conj; try now apply implies_stronger.
  - now apply same_set.
  - exact Order.
  - intros Real. rewrite Real in Conjugate. apply Z.leb_le in Conjugate.
    unfold u128_saturating_mul in Conjugate. lia.
  - intros w W. specialize (Loop w W). cbv beta in Loop. apply Z.leb_le.
    revert Loop. unfold u128_abs_diff. now destruct (S <=? Z.abs _).
  - unfold heights_of. now destruct (Root_is_real root).
Qed.

Record tallied (t : Tally) (roots : list Root) : Prop := {
  tallied_sound : sound (Tally'summary t) roots;
  tallied_heights : spans (Tally'heights t) roots;
  tallied_default : Tally'default_radii t = Set_default_radii (Summary'set (Tally'summary t));
  window_sorted : ForallOrdPairs (fun a b => Point're a <= Point're b) (Tally'window t);
  window_left : forall w, In w (Tally'window t) ->
    exists u v, Summary'range (Tally'summary t) = Some (u, v) /\ Point're w <= Point're v;
  window_holds : forall a u v, In a roots -> Summary'range (Tally'summary t) = Some (u, v) ->
    In (Root'point a) (Tally'window t) \/ Summary'separation (Tally'summary t) <= Point're v - re a
}.

Lemma push_tallied t roots root t' ok : tallied t roots -> (exists c, stands_for root c) ->
  Tally_push t root = (t', Ok ok) -> tallied t' (roots ++ [root]).
Proof.
  intros [((Real & Count & Fits & Pairs)%describes_parts & Radii & Least & Range) Heights Default Sorted Left Holds].
  intros Proved Push. pose proof (push_tests t root) as Tests. rewrite Push in Tests. clear Push.
  destruct t as [[set real non_real range S radii] heights default window]. cbn in * |-. subst default.
  set (z := Root'point root) in *. set (far := fun w => S <=? Point're z - Point're w) in Tests.
  assert (Far := partition_point_passed window far).
  set (passed := Z.to_nat _) in Tests, Far. pose proof (firstn_skipn passed window) as Split.
  destruct Tests as (Same & Strong & Order & Conjugate & Near & ->).
  assert (Right : forall u v, range = Some (u, v) -> Point're v <= Point're z) by eauto using less_re.
  assert (Kept : forall w, In w (skipn passed window) -> Point're w <= Point're z).
  { intros w W. destruct (Left w) as (u & v & E%Right & ?); [rewrite <- Split; auto with datatypes | lia]. }
  assert (Earlier : forall a, In a roots -> In (Root'point a) (skipn passed window) \/ S <= Point're z - re a).
  { intros a A. destruct (Fits a A) as (_ & _ & _ & _ & u & v & E & _). pose proof (Right u v E).
    destruct (Holds a u v A E) as [W|]; [|lia]. rewrite <- Split in W.
    apply in_app_or in W as [W|]; [right | now left]. apply Z.leb_le, Far, W.
    apply (pairs_weaken _ _ _ Sorted). intros x y _ _. unfold far. rewrite !Z.leb_le. lia. }
  assert (First : Point're (Option_map_or range z fst) <= Point're z).
  { destruct range as [[u v]|]; [specialize (Right u v eq_refl); specialize (Range u v eq_refl)|]; simpl; lia. }
  split; cbn; [split; [apply describes_parts|]; cbn; repeat apply conj | now apply rule_heights | easy | ..].
  - rewrite filter_app, len_app, Real. simpl. now destruct (Root_is_real root).
  - rewrite len_app, <- Count. change (List_len [root]) with 1. destruct (Root_is_real root); lia.
  - intros a [A|[<-|[]]]%in_app_or; unfold fits, stronger; cbn.
    + destruct (Fits a A) as (? & ? & [? ?] & ? & u & v & E & ?). pose proof (Right u v E). cbn in * |-.
      repeat split; auto; try lia. exists u, z. rewrite E. split; [easy | lia].
    + repeat split; auto; try lia. do 2 eexists. split; [reflexivity|]. unfold re. fold z. lia.
  - apply pairs_app. repeat split; auto using pairs_one. intros a ? A [<-|[]]. unfold apart.
    destruct (Earlier a A) as [W%Near|]; unfold re, im, z in *; lia.
  - destruct Radii, Strong. cbn. lia.
  - destruct Radii, Strong. cbn. lia.
  - exact Least.
  - now intros u v [= <- <-].
  - rewrite <- Split in Sorted. apply pairs_app in Sorted as (_ & Sorted & _).
    apply pairs_app. repeat split; auto using pairs_one. intros w ? W [<-|[]]. auto.
  - intros w W. do 2 eexists. split; [reflexivity|]. apply in_app_or in W as [W|[<-|[]]]; auto. lia.
  - intros a u v A [= _ <-]. rewrite in_app_iff in *. destruct A as [A%Earlier|[<-|[]]]; simpl; tauto.
Qed.

Lemma push_all_tallied roots : Forall (fun a => exists c, stands_for a c) roots ->
  forall t done shard, tallied t done -> push_all t roots = Ok shard ->
  verdict shard (done ++ roots) /\
  Summary'set (Shard'summary shard) = Summary'set (Tally'summary t) /\
  Summary'separation (Shard'summary shard) = Summary'separation (Tally'summary t).
Proof.
  induction 1 as [|root roots Proved _ IH]; intros t done shard T; cbn [push_all].
  - intros [= <-]. rewrite app_nil_r. split; [apply verdict_parts; split; apply T | easy].
  - pose proof (push_tests t root) as Tests. destruct (Tally_push t root) as [t' [ok|]] eqn:Push; [|easy].
    intros Rest. apply (IH _ _ _ (push_tallied _ _ _ _ _ T Proved Push)) in Rest.
    rewrite <- app_assoc in Rest. destruct Tests as (_ & _ & _ & _ & _ & ->). exact Rest.
Qed.

Theorem list_proved set separation roots shard :
  Forall (fun a => exists c, stands_for a c) roots ->
  push_all (Tally_new set separation) roots = Ok shard ->
  verdict shard roots /\ Summary'set (Shard'summary shard) = set /\
  separation <= Summary'separation (Shard'summary shard).
Proof.
  intros Proved Run. apply (push_all_tallied roots Proved _ []) in Run.
  - destruct Run as (V & -> & ->). split; [exact V | split; [easy | apply Z.le_max_l]].
  - split; try easy; [apply empty_sound, Z.le_max_r | now intros c (? & [] & _) | constructor].
Qed.
