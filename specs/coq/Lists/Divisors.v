(** The loop that inverts a sum over the divisors of n. *)

From Mandelcert Require Import Generated.Definitions Generated.Sets Lists.Control Algebra.Count.
Local Open Scope Z_scope.

Lemma divide_nat k n : (Z.of_nat k | Z.of_nat n) <-> Nat.divide k n.
Proof. split; intros [m E]; [exists (Z.abs_nat m) | exists (Z.of_nat m)]; nia. Qed.

Section Loop.
Variables (sum : Z -> Z) (n : nat) (counts : nat -> Z -> Prop).
Hypothesis Positive : (0 < n)%nat.

(** The count for d is the sum for d, less the counts for its strict divisors. *)
Hypothesis Step : forall d lower f, (0 < d)%nat -> Nat.divide d n ->
  NoDup lower -> (forall k, In k lower <-> strict_divisor k d) ->
  (forall k, strict_divisor k d -> counts k (f k)) -> counts d (sum (Z.of_nat d) - total f lower).

Definition next_term (terms : list (Z * Z)) (d : Z) : list (Z * Z) :=
  terms ++ [(d, sum d - List_sum (map snd (filter (fun term => Int_is_multiple_of d (fst term)) terms)))].

Let divides d k := Int_is_multiple_of (Z.of_nat d) (Z.of_nat k).
Let up_to j := filter (divides n) (seq 1 j).

Lemma divides_true d k : divides d k = true <-> Nat.divide k d.
Proof. unfold divides. now rewrite is_multiple_of, divide_nat. Qed.

Lemma in_up_to j k : In k (up_to j) <-> (0 < k <= j)%nat /\ Nat.divide k n.
Proof. unfold up_to. rewrite filter_In, in_seq, divides_true. intuition lia. Qed.

Lemma up_to_S j : up_to (S j) = up_to j ++ if divides n (S j) then [S j] else [].
Proof. unfold up_to. now rewrite seq_S, filter_app. Qed.

Lemma filter_map {T U} (f : T -> U) test l : filter test (map f l) = map f (filter (fun x => test (f x)) l).
Proof. induction l as [|x l IH]; simpl; [easy|]. rewrite IH. now destruct test. Qed.

Lemma terms_up_to j : exists f, (forall k, In k (up_to j) -> counts k (f k)) /\
  fold_left next_term (map Z.of_nat (up_to j)) [] = map (fun k => (Z.of_nat k, f k)) (up_to j).
Proof.
  induction j as [|j (f & Counts & Terms)]; [now exists (fun _ => 0)|]. rewrite up_to_S.
  destruct (divides n (S j)) eqn:D; [apply divides_true in D | rewrite app_nil_r; eauto].
  set (new := sum (Z.of_nat (S j)) - total f (filter (divides (S j)) (up_to j))).
  assert (Lower : forall k, strict_divisor k (S j) -> In k (up_to j)).
  { intros k [K Dk]. apply in_up_to. split; [lia | eauto using Nat.divide_trans]. }
  exists (fun k => if (k =? S j)%nat then new else f k). split.
  - intros k K%in_app_or. destruct (Nat.eqb_spec k (S j)) as [->|]; [|destruct K as [|[|[]]]; [auto | lia]].
    apply Step; auto using Nat.lt_0_succ; [apply NoDup_filter, NoDup_filter, seq_NoDup|].
    intros k. rewrite filter_In, divides_true. split; [|split; [auto | apply H]].
    intros [[? _]%in_up_to ?]. split; [lia | easy].
  - rewrite !map_app, fold_left_app, Terms. cbn [map fold_left]. unfold next_term. f_equal.
    + apply map_ext_in. intros k [K _]%in_up_to. destruct (Nat.eqb_spec k (S j)); [lia | easy].
    + now rewrite Nat.eqb_refl, filter_map, map_map.
Qed.

Theorem exactly_inverts : counts n (exactly (Z.of_nat n) sum).
Proof.
  unfold exactly. cbv zeta. rewrite (for_each_fold next_term). unfold List_at, List_len, List_filter.
  rewrite Z2Nat.inj_sub, Nat2Z.id by easy. change (Z.to_nat 1) with 1%nat. unfold List_new.
  replace (interval _ _) with (map Z.of_nat (seq 1 n)).
  2:{ unfold interval. rewrite Z.add_simpl_r, Nat2Z.id, <- seq_shift, map_map. apply map_ext. lia. }
  rewrite filter_map. change (filter _ _) with (up_to n). destruct (terms_up_to n) as (f & Counts & ->).
  assert (Last : up_to n = up_to (pred n) ++ [n]).
  { pose proof (up_to_S (pred n)) as Split. rewrite Nat.succ_pred_pos in Split by easy.
    now rewrite (proj2 (divides_true n n) (Nat.divide_refl n)) in Split. }
  rewrite Last, map_app, app_length, Nat.add_sub in *. cbn [map]. rewrite nth_middle. apply Counts, in_elt.
Qed.
End Loop.
