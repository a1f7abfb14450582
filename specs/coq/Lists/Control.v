(** How to reason about the translated Rust: its tests, loops, ranges and sequences. *)

From Coq Require Export Lia Permutation.
From Mandelcert Require Import Rust Generated.Failures.
Local Open Scope Z_scope.

(** Splits the goal at `require(test, _)?`. The case that fails must be trivial. *)
Ltac required H :=
  match goal with |- context [require ?test _] =>
    destruct test eqn:H; cbn [require]; [|easy] end.

Lemma for_each_rule {T X R S} (pairs : T -> X -> Prop) (I : list X -> S -> Prop) (Q : R -> Prop)
    {items facts} state (body : S -> T -> flow R S) :
  Forall2 pairs items facts -> I [] state ->
  (forall done s x fact, pairs x fact -> I done s ->
    match body s x with Next s' => I (done ++ [fact]) s' | Return r => Q r end) ->
  match for_each items state body with Next s => I facts s | Return r => Q r end.
Proof.
  intros Pairs Start Step. change facts with ([] ++ facts). revert state Start. generalize (@nil X).
  induction Pairs as [|x fact items facts Pair _ IH]; intros done s H; simpl; [now rewrite app_nil_r|].
  specialize (Step done s x fact Pair H). destruct (body s x); [easy|].
  apply IH in Step. now rewrite <- app_assoc in Step.
Qed.

Lemma for_each_fold {T R S} (f : S -> T -> S) items state :
  @for_each T R S items state (fun s x => Next (f s x)) = Next (fold_left f items state).
Proof. revert state. induction items; simpl; auto. Qed.

(** A loop that only tests. *)
Lemma for_each_test {T R} (items : list T) (body : unit -> T -> flow R unit) :
  match for_each items tt body with
  | Next _ => forall x, In x items -> body tt x = Next tt
  | Return r => exists x, body tt x = Return r
  end.
Proof.
  induction items as [|x items IH]; simpl; [easy|]. destruct (body tt x) as [|[]] eqn:E; [eauto|].
  destruct for_each; [easy|]. intros y [<-|]; auto.
Qed.

Lemma in_interval a b k : In k (interval a b) <-> a <= k < b.
Proof.
  unfold interval. rewrite in_map_iff. setoid_rewrite in_seq.
  split; [intros (j & <- & J) | intros K; exists (Z.to_nat (k - a))]; lia.
Qed.

Lemma is_multiple_of a b : Int_is_multiple_of a b = true <-> (b | a).
Proof.
  unfold Int_is_multiple_of. destruct (Z.eqb_spec b 0) as [->|B]; rewrite Z.eqb_eq.
  - split; [intros ->; reflexivity | apply Z.divide_0_l].
  - now apply Z.mod_divide.
Qed.

Lemma len_app {T} (a b : list T) : List_len (a ++ b) = List_len a + List_len b.
Proof. unfold List_len. rewrite app_length. lia. Qed.

Lemma sort_permutes {T U} `{Ordered U} (l : list T) (key : T -> U) : Permutation l (List_sort_by_key l key).
Proof.
  induction l as [|x l IH]; simpl; [easy|]. rewrite IH at 1. generalize (List_sort_by_key l key).
  intros m. induction m as [|y m IHm]; simpl; [easy|]. destruct less; [|easy].
  now rewrite perm_swap, IHm.
Qed.

Lemma enumerate_items {T} (l : list T) : map snd (List_enumerate l) = l.
Proof.
  unfold List_enumerate, interval, List_len. rewrite Z.sub_0_r, Nat2Z.id. generalize O.
  induction l as [|x l IH]; intros k; simpl; now rewrite ?IH.
Qed.

Lemma enumerated {T} (P : T -> Prop) l : Forall P l ->
  Forall2 (fun item x => snd item = x /\ P x) (List_enumerate l) l.
Proof.
  rewrite <- (enumerate_items l) at 1 3. induction (List_enumerate l); inversion 1; constructor; auto.
Qed.

Lemma chunks_concat {T} (l : list T) size : 0 < size -> concat (List_chunks l size) = l.
Proof.
  intros Size. unfold List_chunks. generalize (le_n (length l)). generalize (length l) at 2 3.
  intros fuel. revert l. induction fuel as [|fuel IH]; intros [|x l] Enough; try easy.
  cbn [chunks concat]. rewrite IH; [apply firstn_skipn|]. rewrite skipn_length. lia.
Qed.

Section Pairs.
Context {T : Type}.
Implicit Types (R : T -> T -> Prop) (l : list T).

Lemma pairs_app R a b : ForallOrdPairs R (a ++ b) <->
  ForallOrdPairs R a /\ ForallOrdPairs R b /\ forall x y, In x a -> In y b -> R x y.
Proof.
  induction a as [|x a IH]; simpl; [intuition constructor|]. split.
  - inversion_clear 1 as [|? ? Head Rest]. apply IH in Rest as (Pa & Pb & Cross).
    apply Forall_app in Head as [A B]. rewrite Forall_forall in B.
    repeat split; [now constructor | easy | intros u v [<-|]; auto].
  - intros (Pa & Pb & Cross). inversion_clear Pa. constructor; [|apply IH; auto].
    apply Forall_app. split; [easy|]. apply Forall_forall. auto.
Qed.

Lemma pairs_one R x : ForallOrdPairs R [x].
Proof. repeat constructor. Qed.

Lemma pairs_weaken R R' l : ForallOrdPairs R l ->
  (forall x y, In x l -> In y l -> R x y -> R' x y) -> ForallOrdPairs R' l.
Proof.
  induction 1 as [|x l Head _ IH]; simpl; intros H; constructor; [|auto].
  rewrite Forall_forall in *. auto.
Qed.

Lemma pairs_permute R a b : (forall x y, R x y -> R y x) -> Permutation a b ->
  ForallOrdPairs R a -> ForallOrdPairs R b.
Proof.
  intros Symmetric. induction 1 as [|x a b P IH|x y l|]; auto.
  - inversion_clear 1. constructor; [now rewrite <- P | auto].
  - inversion_clear 1 as [|? ? Y Rest]. inversion_clear Y. inversion_clear Rest. auto using ForallOrdPairs.
Qed.

Lemma partition_point_passed l f : ForallOrdPairs (fun a b => f b = true -> f a = true) l ->
  forall x, In x (firstn (Z.to_nat (List_partition_point l f)) l) -> f x = true.
Proof.
  intros Sorted. apply forallb_forall. unfold List_partition_point.
  enough (H : forallb f (firstn (length (filter f l)) l) = true) by now rewrite H, Nat2Z.id.
  induction Sorted as [|a l Head _ IH]; [easy|]. simpl. destruct (f a) eqn:A; [simpl; now rewrite A|].
  destruct (filter f l) as [|b m] eqn:E; [easy|].
  destruct (proj1 (filter_In f b l)) as [B Passes]; [rewrite E; now left|].
  rewrite Forall_forall in Head. discriminate (Head b B Passes).
Qed.
End Pairs.
