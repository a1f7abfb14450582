(** Rule `heights`: an interval that holds the imaginary part of every root of a list. *)

From Mandelcert Require Import Generated.Verdicts Generated.Shards Lists.Control Lists.Figures.
From Mandelcert Require Import Analysis.Plane Analysis.Escape.

Lemma steps_le a b : (a <= b)%Z -> steps a <= steps b.
Proof. intros H%IZR_le. apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat, pow_lt; lra | easy]. Qed.

Lemma steps_plus a b : steps (a + b) = (steps a + steps b)%R.
Proof. unfold steps. rewrite plus_IZR. apply Rdiv_plus_distr. Qed.

Lemma steps_opp a : steps (- a) = (- steps a)%R.
Proof. unfold steps, Rdiv. rewrite opp_IZR. ring. Qed.

Lemma near_parts z r c : Cmod (c - z) < r -> (Re z - r < Re c < Re z + r /\ Im z - r < Im c < Im z + r)%R.
Proof.
  pose proof (Re_le_Cmod (c - z)) as X. pose proof (Im_le_Cmod (c - z)) as Y.
  unfold Re, Im in *. simpl in X, Y. split_Rabs; lra.
Qed.

Lemma spans_widest a b left right : spans a left -> spans b right -> spans (widest a b) (left ++ right).
Proof.
  intros A B c (root & In_ & Stands). unfold widest. cbn [fst snd].
  pose proof (steps_le _ _ (Z.le_min_l (fst a) (fst b))). pose proof (steps_le _ _ (Z.le_min_r (fst a) (fst b))).
  pose proof (steps_le _ _ (Z.le_max_l (snd a) (snd b))). pose proof (steps_le _ _ (Z.le_max_r (snd a) (snd b))).
  apply in_app_or in In_ as [|]; [destruct (A c) | destruct (B c)]; try lra; now exists root.
Qed.

(** What Tally::push takes for one root. *)
Definition heights_of (root : Root) : Z * Z :=
  let r := Radii'location (Root'radii root) in
  if Root_is_real root then (0, 0)%Z else (im root - r, im root + r)%Z.

Theorem rule_heights heights roots root :
  spans heights roots -> spans (widest heights (heights_of root)) (roots ++ [root]).
Proof.
  intros Earlier. apply (spans_widest _ _ _ _ Earlier).
  intros c (? & [<-|[]] & (_ & Near%near_parts & _) & _ & Real).
  unfold heights_of. destruct (Root_is_real root); cbn [fst snd].
  - rewrite (proj1 Real eq_refl). unfold steps, Rdiv. lra.
  - unfold Z.sub. rewrite !steps_plus, steps_opp. change (Im (grid _ _)) with (steps (im root)) in Near. lra.
Qed.

Theorem joined_heights shards lists : Forall2 verdict shards lists ->
  spans (fold_left widest (map Shard'heights shards) NO_HEIGHTS) (concat lists).
Proof.
  intros Parts. change (concat lists) with ([] ++ concat lists).
  assert (Start : spans NO_HEIGHTS []) by now intros c (? & [] & _).
  revert Start. generalize NO_HEIGHTS, (@nil Root).
  induction Parts as [|shard roots ? ? [_ Part]%verdict_parts _ IH]; intros heights done Done; simpl.
  - now rewrite app_nil_r.
  - rewrite app_assoc. now apply IH, spans_widest.
Qed.

(** No member is over 2 from 0. *)
Theorem attested_heights roots : spans (0, 2 ^ 127)%Z roots.
Proof.
  intros c (root & _ & (Member & Near & Nested & Basin) & Upper & _). cbn [fst snd].
  replace (steps 0) with 0%R by (symmetry; apply Rmult_0_l).
  replace (steps (2 ^ 127)) with 2%R by (unfold steps; change 127%Z with (Z.of_nat 127); rewrite <- pow_IZR, <- (tech_pow_Rmult 2 126); field).
  apply member_bounded in Member; [pose proof (Im_le_Cmod c); split_Rabs; lra|].
  (* With the period 0 no root would be simple. *)
  destruct (Basin c ltac:(lra)) as (_ & Simple & _). destruct (Z.to_nat (Set'period _)); [|lia].
  destruct Simple. unfold q'. rewrite Nat.add_0_r. ring.
Qed.
