(** Rules `join` and `attested`: one verdict for shards whose ranges of Re are apart. *)

From Mandelcert Require Import Generated.Verdicts Generated.Shards Lists.Control Lists.Figures Lists.Heights.
Local Open Scope Z_scope.
Local Opaque Set_default_radii Set_count Z.mul.

Theorem rule_attested s roots shard :
  describes s roots -> Shard_attested s = Ok shard -> verdict shard roots /\ Shard'summary shard = s.
Proof.
  intros True_. unfold Shard_attested. cbv zeta. required Range. required Least. required Strong.
  intros [= <-]. split; [|easy]. apply verdict_parts. split; [|apply attested_heights].
  split; [easy|]. split; [now apply implies_stronger|]. split; [now apply Z.leb_le in Least|].
  cbn. intros u v E. rewrite E in Range.
  now apply andb_prop in Range as [?%less_or_equal_re _].
Qed.

Lemma sound_permute s a b : Permutation a b -> sound s a -> sound s b.
Proof.
  intros P [(Real & Count & Fits & Pairs) Rest]. split; [|exact Rest]. unfold describes, List_len in *.
  rewrite <- (Permutation_length P). split; [|split; [exact Count | split; [exact (Permutation_Forall P Fits)|]]].
  - rewrite Real. f_equal. clear - P.
    induction P as [|x|x y|]; simpl; try destruct (Root_is_real x); try destruct (Root_is_real y);
      simpl; congruence.
  - revert Pairs. apply pairs_permute; [intros; lia | exact P].
Qed.

Lemma lower_separation s roots S : sound s roots ->
  2 * Radii'location (Set_default_radii (Summary'set s)) <= S ->
  sound (Summary'with_separation s (Z.min (Summary'separation s) S)) roots.
Proof.
  intros ((Real & Count & Fits & Pairs)%describes_parts & Radii & Least & Range) H.
  split; [apply describes_parts|]; cbn in *; repeat apply conj; try easy; try apply Radii; [..| lia].
  - intros a (? & ? & ? & Conjugate & ?)%Fits. unfold fits. cbn. intuition lia.
  - apply (pairs_weaken _ _ _ Pairs). unfold apart. intros. lia.
Qed.

Lemma no_range s roots : sound s roots -> Summary'range s = None -> roots = [].
Proof.
  intros [(_ & _ & Fits & _) _] E. destruct Fits as [|a ? (_ & _ & _ & _ & u & v & E' & _)]; [easy|].
  cbn in E'. congruence.
Qed.

Lemma append a b left right u v : sound a left -> sound b right ->
  Summary'set b = Summary'set a -> Summary'separation a <= Summary'separation b ->
  Summary'range b = Some (u, v) ->
  (forall x y, Summary'range a = Some (x, y) -> Summary'separation b <= Point're u - Point're y) ->
  sound (mk_Summary (Summary'set a) (Summary'real a + Summary'real b)
    (Summary'non_real a + Summary'non_real b) (Some (Option_map_or (Summary'range a) u fst, v))
    (Summary'separation a) (Radii_weakest (Summary'radii a) (Summary'radii b))) (left ++ right).
Proof.
  intros ((RealA & CountA & FitsA & PairsA)%describes_parts & [? ?] & Least & RangeA).
  intros ((RealB & CountB & FitsB & PairsB)%describes_parts & [? ?] & _ & RangeB) Same S E Gap.
  rewrite Same in *. specialize (RangeB u v E).
  destruct (default_radii_fit (Summary'set a)) as [[Positive _] _].
  assert (First : Point're (Option_map_or (Summary'range a) u fst) <= Point're u).
  { destruct (Summary'range a) as [[x y]|]; [specialize (Gap x y eq_refl); specialize (RangeA x y eq_refl)|];
      simpl; lia. }
  split; [apply describes_parts|]; unfold stronger; cbn; repeat apply conj; try lia.
  - rewrite filter_app, len_app. lia.
  - rewrite len_app. lia.
  - intros r [R%FitsA|R%FitsB]%in_app_or; destruct R as (? & ? & [? ?] & Conjugate & x & y & R & ?);
      unfold fits, stronger; cbn; (repeat split; [easy | congruence | lia | lia | intros ?%Conjugate; lia|]);
      do 2 eexists; (split; [reflexivity|]).
    + specialize (Gap x y R). rewrite R. simpl. lia.
    + rewrite E in R. injection R as <- <-. lia.
  - apply pairs_app. repeat split; [easy | apply (pairs_weaken _ _ _ PairsB); unfold apart; intros; lia|].
    intros r s (_ & _ & _ & _ & x & y & R%Gap & ?)%FitsA (_ & _ & _ & _ & u' & v' & E' & ?)%FitsB.
    rewrite E in E'. injection E' as <- <-. unfold apart. lia.
  - intros x y [= <- <-]. lia.
Qed.

(** The loop's invariant: `previous` remembers where the range so far ends. *)
Definition joined set (done : list (list Root)) (state : option (Z * Z * Z) * Summary) : Prop :=
  let (previous, whole) := state in
  sound whole (concat done) /\ Summary'set whole = set /\
  forall u v, Summary'range whole = Some (u, v) -> exists index S, previous = Some (index, Point're v, S).

Theorem rule_join set shards lists whole :
  Forall2 verdict shards lists -> Shard_join set shards = Ok whole ->
  verdict whole (concat lists) /\ Summary'set (Shard'summary whole) = set.
Proof.
  intros Parts. cbv beta delta [Shard_join List_collect List_iter List_map]. cbv zeta.
  set (pairs := fun (part : Z * Summary) roots => sound (snd part) roots).
  assert (Numbered : Forall2 pairs (List_enumerate (map Shard_summary shards)) lists).
  { generalize (enumerate_items (map Shard_summary shards)). generalize (List_enumerate (map Shard_summary shards)).
    induction Parts as [|shard roots shards lists [V _]%verdict_parts _ IH]; intros [|[index s] rest] [=]; subst;
      constructor; auto. }
  match goal with |- context [for_each (List_sort_by_key ?l ?key) ?state ?body] =>
    destruct (Permutation_Forall2 (sort_permutes l key) Numbered) as (sorted & Order & Sorted);
    pose proof (for_each_rule pairs (joined set) (fun r => r <> Ok whole) state body Sorted) as Loop end.
  lapply Loop; clear Loop; [intros Loop; lapply Loop; clear Loop|].
  - destruct for_each as [|[previous s]]; [easy|]. intros (V & Same & _) [= <-]. split; [|exact Same].
    apply verdict_parts. split; [|exact (joined_heights _ _ Parts)].
    revert V. apply sound_permute. rewrite <- (map_id lists), <- (map_id sorted), <- !flat_map_concat_map.
    now apply Permutation_flat_map, Permutation_sym.
  - intros done [previous s] [index part] roots Part (V & <- & Previous). unfold pairs in Part. simpl in Part.
    required Same. apply same_set in Same. pose proof Part as (_ & _ & Least & _). cbn in Least.
    rewrite Same in Least. apply (lower_separation _ _ (Summary'separation part)) in V; [|exact Least].
    unfold joined. rewrite concat_app. simpl concat. rewrite app_nil_r.
    destruct (Summary'range part) as [[u v]|] eqn:Range.
    2: { rewrite (no_range _ _ Part Range), app_nil_r. auto. }
    pose proof (append _ _ _ _ u v V Part Same (Z.le_min_r _ _) Range) as Append.
    destruct (default_radii_fit (Summary'set s)) as [[Positive _] _].
    destruct previous as [[[before stop] S]|]; [required Gap|]; required Room;
      (split; [apply Append | split; [easy | intros ? ? [= _ <-]; eauto]]);
      intros x y (? & ? & [=])%Previous.
    subst. apply Z.leb_le in Gap. unfold u128_saturating_sub in Gap. lia.
  - split; [|easy]. apply empty_sound. pose proof (default_radii_fit set). unfold u128_MAX. cbv zeta in *. lia.
Qed.
