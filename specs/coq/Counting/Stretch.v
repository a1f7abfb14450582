(** Rule `turns`: what a Stretch says, which is true of a labelled piece and stays true in a join. *)

From Mandelcert Require Import Generated.Definitions Generated.Stretches Lists.Control.
From Mandelcert Require Import Analysis.Plane Analysis.Quarters Analysis.Turns Analysis.Boundary.
From Mandelcert Require Import Counting.Contour.
Local Open Scope Z_scope.

(** P holds of each function of the set (l, n), and its entry. Those that are left off are (0, 0). *)
Definition each_function (l n : Z) (ratios sums : list (Z * Z)) (P : (C -> C) -> Z * Z -> Prop) : Prop :=
  let m := Z.to_nat (l - 1) in
  (forall i, (i < m + Z.to_nat n)%nat -> P (ratio (S i)) (nth i ratios (0, 0))) /\
  (0 < l -> forall i, (i < Z.to_nat n)%nat -> P (sum_ratio m (S i)) (nth i sums (0, 0))).

Definition labelled (l n : Z) (ratios sums : list (Z * Z)) (c : C) : Prop :=
  each_function l n ratios sums (fun g entry => faces (fst entry) (g c)).

Definition followed (s : Stretch) : Prop :=
  let k := Stretch'contour s in let '((l, n), (from, to)) := (Contour'kind k, Stretch'ends s) in
  is_contour k /\ each_function l n (Stretch'ratios s) (Stretch'sums s) (fun g entry =>
    turns (fun t => g (path (cut k) t)) (at_scale k from) (at_scale k to) (fst entry) (snd entry)).

Theorem piece_followed k l n from to ratios sums : is_contour k -> Contour'kind k = (l, n) -> from <= to ->
  Forall (fun a => fst a = snd a) (ratios ++ sums) ->
  (forall t, (at_scale k from <= t <= at_scale k to)%R -> labelled l n ratios sums (path (cut k) t)) ->
  followed (mk_Stretch k (from, to) ratios sums).
Proof.
  intros Valid Kind Order%(scaled_order _ (contour_bits k Valid)) [Ratios Sums]%Forall_app Labels.
  assert (Still : forall entries i, Forall (fun a => fst a = snd a) entries ->
    fst (nth i entries (0, 0)) = snd (nth i entries (0, 0))).
  { intros entries i All. rewrite Forall_forall in All.
    destruct (nth_in_or_default i entries (0, 0)) as [In | ->]; auto. }
  unfold followed. cbn [Stretch'contour Stretch'ends Stretch'ratios Stretch'sums]. rewrite Kind.
  split; [easy|]. split; intros; rewrite <- Still by easy; (apply turns_piece; [easy|]);
    intros t T; now apply (Labels t T).
Qed.

Lemma turn_nth entries i : turn entries (Z.of_nat i) = nth i entries (0, 0).
Proof.
  unfold turn, List_at, List_len. rewrite Nat2Z.id. destruct (Z.ltb_spec (Z.of_nat i) (Z.of_nat (length entries)));
    [reflexivity | now rewrite nth_overflow by lia].
Qed.

Lemma nth_joined (one : Z * Z -> Z * Z -> Z * Z) a b i : one (0, 0) (0, 0) = (0, 0) ->
  nth i (map (fun j => one (turn a j) (turn b j)) (interval 0 (Z.max (List_len a) (List_len b)))) (0, 0) =
  one (nth i a (0, 0)) (nth i b (0, 0)).
Proof.
  intros Zero. unfold interval, List_len. rewrite map_map. set (count := Z.to_nat _). set (f := fun _ : nat => _).
  destruct (le_lt_dec count i).
  - now rewrite !nth_overflow by (rewrite ?map_length, ?seq_length; lia).
  - rewrite (nth_indep _ _ (f O)), map_nth, seq_nth, <- !turn_nth by now rewrite ?map_length, ?seq_length.
    reflexivity.
Qed.

Lemma equal_contours (a b : Contour) : equal a b = true -> a = b.
Proof.
  destruct a as [[] [? [] []] [] []], b as [[] [? [] []] [] []]. cbv -[Z.eqb andb].
  rewrite !andb_true_iff, !Z.eqb_eq. intuition congruence.
Qed.

Theorem rule_turns a b s : followed a -> followed b -> Stretch_join a b = Ok s ->
  followed s /\ Stretch'contour s = Stretch'contour a.
Proof.
  destruct a as [k [from middle] ratios sums], b as [k' [middle' to] ratios' sums'].
  unfold Stretch_join, followed. cbn [Stretch'contour Stretch'ends Stretch'ratios Stretch'sums fst snd].
  intros A B. required Meet. apply andb_prop in Meet as [<-%equal_contours <-%Z.eqb_eq].
  intros [= <-]. split; [|easy]. cbn [Stretch'contour Stretch'ends Stretch'ratios Stretch'sums].
  destruct (Contour'kind k) as [l n], A as (Valid & Ra & Sa), B as (_ & Rb & Sb). split; [easy|].
  unfold List_collect, List_map.
  split; intros; rewrite (nth_joined (fun a b => (fst a, snd b + 4 * winding (fst b, snd a)))) by easy;
    eapply turns_join; eauto.
Qed.
