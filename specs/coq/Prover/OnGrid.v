(** Prover::prove and Prover::prove_all: whichever numbers they try, each Root that they make stands
    for a member of its set. *)

From Coq Require Import Reals.
From Mandelcert Require Import Generated.Verdicts Generated.Prover Analysis.Point Prover.InMpfr.
From Mandelcert Require Import Generated.Shards Lists.Control Lists.Tally Lists.Complete.
From Mandelcert Require Prover.OnLanes.
Local Open Scope Z_scope.
Local Opaque attempt Mpfr.rounding Mpfr.prospect Limbs.prospect.

Definition root_of (set : Set') (claim : Point * Radii) := mk_Root set (fst claim) (snd claim).
Definition proved (root : Root) := exists c, stands_for root c.

(** A prover at any time in its life: only the count of fallbacks ever changes. *)
Definition made (prover : Prover) := Prover'ladder prover = Prover'ladder (Prover_new Arithmetic_Fixed).

Theorem rule_radii claim : fits_u128 claim -> nested (snd claim) = true ->
  3 * Radii'location (snd claim) < Radii'basin (snd claim).
Proof. unfold fits_u128, nested, u128_saturating_mul, u128_MAX. intros Fits H%Z.ltb_lt. lia. Qed.

Lemma signed_re_exact z : 0 <= Point're z < 2 ^ 128 -> Point_signed_re z = Point're z - 2 * 2 ^ 126.
Proof. intros H. unfold Point_signed_re, i128_wrapping_add_unsigned, i128_MIN. rewrite Z.mod_small; lia. Qed.

Lemma steps_scaled x : steps x = scaled 126 x.
Proof. unfold steps, scaled. now rewrite pow_IZR. Qed.

Lemma in_mpfr_proved set z radii long short progress :
  is_set set -> fits_u128 (z, radii) -> nested radii = true -> 12 <= short <= long - 7 /\ long <= MAX_BITS ->
  attempt (Set_preperiod set, Set_period set)
    (Mpfr.prospect (long, Rounding'bits (Mpfr.rounding long short)) GRID_BITS (Point_signed_re z)
      [Point'im z; Radii'location radii; Radii'basin radii]) (Mpfr.rounding long short) progress = Ok tt ->
  proved (mk_Root set z radii).
Proof.
  intros Valid Fits Nested%(rule_radii _ Fits) Precisions Attempt. unfold is_set, fits_u128 in *. cbn [fst snd] in *.
  rewrite signed_re_exact in Attempt by easy.
  apply (mpfr_passes long short) in Attempt; unfold GRID_BITS, MAX_BITS, Set_preperiod, Set_period in *; try lia.
  apply root_stands_for; [apply Fits|]. unfold grid. rewrite !steps_scaled.
  replace (-2 + _)%R with (scaled 126 (Point're z - 2 * 2 ^ 126)); [exact Attempt|].
  unfold scaled, re. cbn [Root'point]. rewrite minus_IZR, mult_IZR. field. apply not_0_IZR. lia.
Qed.

Lemma on_lanes_proved set claims : is_set set -> Forall fits_u128 claims -> on_lanes set claims = true ->
  forall claim, In claim claims -> proved (root_of set claim).
Proof.
  intros Valid Fits Passes [point radii] Claim. unfold is_set in Valid.
  pose proof (proj1 (Forall_forall _ _) Fits _ Claim) as Fit.
  apply root_stands_for; [apply Fit|].
  apply (OnLanes.on_lanes_passes set claims point radii); [lia | lia | exact Passes | exact Claim |].
  repeat split; apply Fit.
Qed.

Theorem prove_proved prover set z radii hint prover' outcome :
  made prover -> is_set set -> fits_u128 (z, radii) -> Prover_prove prover set z radii hint = (prover', outcome) ->
  made prover' /\ forall root, outcome = Ok root -> root = mk_Root set z radii /\ proved root.
Proof.
  intros Made Valid Fits. unfold Prover_prove. destruct (nested radii) eqn:Nested; [|now intros [= <- <-]].
  pose proof (fun long short => in_mpfr_proved set z radii long short (fun _ => tt) Valid Fits Nested) as Mpfr.
  unfold MAX_BITS in Mpfr. rewrite Made.
  cbv beta iota zeta delta [require List_split_last Prover_new List_map map removelast last List_any List_iter existsb].
  cbn [Prover'ladder]. cbv beta iota. set (quick := match Prover'arithmetic prover with Arithmetic_Fixed => _ | _ => _ end).
  assert (Quick : quick = true -> proved (mk_Root set z radii)).
  { unfold quick. destruct (Prover'arithmetic prover).
    - intros Lanes. apply (on_lanes_proved set [(z, radii)] Valid) with (claim := (z, radii)); auto with datatypes.
    - rewrite orb_false_r. intros [[_ H]%andb_prop|[_ H]%andb_prop]%orb_prop;
        (destruct attempt as [[]|] eqn:Attempt in H; [|easy]); (eapply Mpfr; [|exact Attempt]); lia. }
  destruct quick; cbn [negb].
  - intros [= <- <-]. split; [easy|]. intros root [= <-]. auto.
  - destruct attempt as [[]|] eqn:Attempt; intros [= <- <-]; (split; [easy|]); [|easy].
    intros root [= <-]. split; [easy|]. eapply Mpfr; [|exact Attempt]. lia.
Qed.

(** Even a call that fails has appended only roots that are proved. *)
Theorem prove_all_proved prover set claims hint old :
  made prover -> is_set set -> Forall fits_u128 claims ->
  let '(prover', roots, outcome) := Prover_prove_all prover set claims hint old in
  made prover' /\ exists done, roots = old ++ map (root_of set) done /\ Forall proved (map (root_of set) done) /\
    (outcome = Ok tt -> done = claims).
Proof.
  intros Made Valid Fits. unfold Prover_prove_all.
  set (so_far := fun done '(roots, prover) =>
    made prover /\ roots = old ++ map (root_of set) done /\ Forall proved (map (root_of set) done)).
  set (stopped := fun '(prover, roots, outcome) => outcome <> @Ok _ Failure tt /\ exists done, so_far done (roots, prover)).
  assert (More : forall done roots p p' more, so_far done (roots, p) -> made p' ->
    (forall claim, In claim more -> proved (root_of set claim)) -> so_far (done ++ more) (roots ++ map (root_of set) more, p')).
  { intros done roots p p' more (_ & -> & Done) P New. unfold so_far. rewrite map_app, app_assoc.
    repeat split; [easy|]. apply Forall_app. split; [easy|]. now apply Forall_map, Forall_forall. }
  pose proof (chunks_concat claims LANES eq_refl) as Whole. rewrite <- Whole, Forall_concat in Fits.
  match goal with |- context [for_each _ ?state ?body] =>
    pose proof (for_each_rule _ (fun done => so_far (concat done)) stopped state body (enumerated _ _ Fits)) as Loop end.
  lapply Loop; clear Loop; [intros Loop; lapply Loop; clear Loop | unfold so_far; simpl; now rewrite app_nil_r].
  { rewrite Whole. destruct for_each as [[[p roots] outcome]|[roots p]].
    - intros (Failed & done & P & Roots & Done). split; [easy|]. now exists done.
    - intros (P & Roots & Done). split; [easy|]. now exists claims. }
  intros batches [roots p] [index batch] ? [<- Batch] Before. cbn [snd] in *. cbv zeta.
  rewrite concat_app. cbn [concat]. rewrite app_nil_r.
  destruct (_ && on_lanes _ _) eqn:Lanes.
  - apply andb_prop in Lanes as [_ Lanes]. unfold List_extend, List_map, List_iter.
    rewrite (map_ext _ (root_of set)) by now intros []. apply (More _ _ _ _ _ Before (proj1 Before)).
    intros claim Claim. refine (on_lanes_proved set _ Valid _ Lanes claim (in_or_app _ _ _ (or_introl Claim))).
    apply Forall_app. split; [exact Batch|]. eapply Forall_app. rewrite firstn_skipn.
    apply Forall_forall. intros ? ->%repeat_spec. destruct Batch; easy.
  - match goal with |- context [for_each _ ?state ?body] =>
      pose proof (for_each_rule _ (fun done => so_far (concat batches ++ done)) stopped state body (enumerated _ _ Batch)) as Loop end.
    unfold List_iter. lapply Loop; clear Loop; [intros Loop; lapply Loop; clear Loop | now rewrite app_nil_r].
    { now destruct for_each as [|[]]. }
    intros done [roots' p'] [lane [z radii]] ? [<- Fit] Done. cbn [snd] in *.
    destruct Prover_prove as [p'' outcome] eqn:Prove. apply prove_proved in Prove as [P Root]; [|apply Done | easy ..].
    destruct outcome as [root|].
    + destruct (Root root eq_refl) as [-> Proved]. rewrite app_assoc.
      apply (More _ _ _ _ [(z, radii)] Done P). now intros ? [<-|[]].
    + split; [easy|]. exists (concat batches ++ done). split; [exact P | apply Done].
Qed.
