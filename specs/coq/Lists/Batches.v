(** From claims to a Shard, as the programs go: any provers, used again and again, on any batches. *)

From Mandelcert Require Import Generated.Verdicts Generated.Prover Generated.Shards.
From Mandelcert Require Import Lists.Control Lists.Tally Prover.OnGrid.
Local Open Scope Z_scope.
Local Opaque Proofs.attempt on_lanes.

(** No call spoils a prover, whatever it is given and however it ends. *)
Lemma made_after_one x set z radii hint : made x -> made (fst (Prover_prove x set z radii hint)).
Proof.
  intros Made. unfold Prover_prove. destruct require; [|exact Made]. destruct List_split_last.
  destruct negb; [|exact Made]. now destruct p; destruct Proofs.attempt.
Qed.

Lemma for_each_keeps {T R S} (I : S -> Prop) (Q : R -> Prop) (items : list T) state body : I state ->
  (forall s x, I s -> match body s x with Next s' => I s' | Return r => Q r end) ->
  match for_each items state body with Next s => I s | Return r => Q r end.
Proof.
  intros Start Step. revert state Start. induction items as [|x items IH]; intros s H; [exact H|].
  simpl. specialize (Step s x H). destruct (body s x); [exact Step | now apply IH].
Qed.

Lemma made_after_all x set claims hints old : made x -> made (fst (fst (Prover_prove_all x set claims hints old))).
Proof.
  pose proof (fun T => @for_each_keeps T (Prover * list Root * result unit Failure) (list Root * Prover)
    (fun s => made (snd s)) (fun r => made (fst (fst r)))) as Keeps.
  intros Made. unfold Prover_prove_all.
  match goal with |- context [for_each ?items ?state ?body] => lapply (Keeps _ items state body Made) end.
  { now destruct for_each as [|[]]. }
  intros [roots y] [index batch] Before. cbv zeta. destruct (_ && _); [exact Before|].
  match goal with |- context [for_each ?items ?state ?body] => lapply (Keeps _ items state body Before) end.
  { now destruct for_each as [|[]]. }
  intros [roots' y'] [lane [z radii]] After%(made_after_one _ set z radii (hints (index * LANES + lane))).
  cbn [snd] in After. now destruct Prover_prove as [? []].
Qed.

(** A copy of an inductive definition would be another type. So the two of Statement.v are known here
    by their principles of induction. *)
Section Calls.
Variables (used : Prover -> Prop) (proves : Set' -> list (Point * Radii) -> list Root -> Prop).

Hypothesis used_ind : forall P : Prover -> Prop,
  (forall arithmetic, P (Prover_new arithmetic)) ->
  (forall x set z radii hint, used x -> P x -> P (fst (Prover_prove x set z radii hint))) ->
  (forall x set all hints old, used x -> P x -> P (fst (fst (Prover_prove_all x set all hints old)))) ->
  forall x, used x -> P x.

Hypothesis proves_ind : forall set (P : list (Point * Radii) -> list Root -> Prop),
  (forall x z radii hint y a, used x -> Prover_prove x set z radii hint = (y, Ok a) -> P [(z, radii)] [a]) ->
  (forall x claims hints y roots,
    used x -> Prover_prove_all x set claims hints [] = (y, roots, Ok tt) -> P claims roots) ->
  (forall a b a' b', proves set a a' -> P a a' -> proves set b b' -> P b b' -> P (a ++ b) (a' ++ b')) ->
  forall claims roots, proves set claims roots -> P claims roots.

Lemma used_made : forall x, used x -> made x.
Proof. apply used_ind; [reflexivity | auto using made_after_one | auto using made_after_all]. Qed.

Lemma roots_proved set : is_set set -> forall claims roots, proves set claims roots ->
  Forall fits_u128 claims -> roots = map (root_of set) claims /\ Forall proved roots.
Proof.
  intros Valid. refine (proves_ind set _ _ _ _).
  - intros x z radii hint y a Made%used_made Prove Fits%Forall_inv.
    destruct (proj2 (prove_proved _ _ _ _ _ _ _ Made Valid Fits Prove) a eq_refl) as [-> Proved]. auto.
  - intros x claims hints y roots Made%used_made Prove Fits.
    pose proof (prove_all_proved x set claims hints [] Made Valid Fits) as All. rewrite Prove in All.
    destruct All as (_ & done & -> & Proved & Done). now rewrite <- Done.
  - intros a b a' b' _ A _ B [[-> ?]%A [-> ?]%B]%Forall_app. now rewrite map_app, Forall_app.
Qed.

Theorem batches_proved set claims roots : proves set claims roots -> is_set set ->
  Forall fits_u128 claims -> roots = map (root_of set) claims /\ Forall proved roots /\
  forall part separation shard, incl part roots -> push_all (Tally_new set separation) part = Ok shard ->
  verdict shard part /\ Summary'set (Shard'summary shard) = set /\
  separation <= Summary'separation (Shard'summary shard).
Proof.
  intros Run Valid Fits. destruct (roots_proved set Valid _ _ Run Fits) as [Same Proved].
  split; [exact Same | split; [exact Proved|]]. intros part separation shard Part.
  apply list_proved, (incl_Forall Part Proved).
Qed.
End Calls.
