(** Rule `count`: the sizes of Hyp(n) and Mis(l,n), for every order. *)

From Coq Require Import List.
From Mandelcert Require Import Generated.Definitions Analysis.Plane.
From Mandelcert Require Import Algebra.Size Algebra.Gleason Algebra.Periods.

Definition total (f : nat -> Z) (l : list nat) : Z := fold_right Z.add 0%Z (map f l).

Lemma size_family (A : nat -> C -> Prop) f l : NoDup l -> (forall k, In k l -> size (A k) (f k)) ->
  (forall j k c, In j l -> In k l -> A j c -> A k c -> j = k) ->
  size (fun c => exists k, In k l /\ A k c) (total f l).
Proof.
  induction 1 as [|k l New _ IH]; intros Each Apart; [apply (size_ext size_empty); firstorder|].
  refine (size_ext (size_union (Each k (in_eq k l)) (IH _ _) _) _ eq_refl); simpl in *; eauto.
  - intros c K (j & I & J). rewrite (Apart k j c) in New; auto.
  - intros c. split; [intros [K|(j & I & J)] | intros (j & [<-|I] & J)]; eauto.
Qed.

Lemma Hyp_classes n c : (0 < n)%nat -> p n c = 0 <-> exists k, (0 < k)%nat /\ Nat.divide k n /\ Hyp k c.
Proof.
  intros N. split.
  - intros H. exact (@period_exists c 0 n H N).
  - intros (k & _ & D & [H _]). exact (@repeats_multiple c 0 k _ H D).
Qed.

(** The roots of p_(m+n) + p_m that have period k. *)
Definition cofactor_class m k c := (Nat.divide k m /\ Hyp k c) \/ Mis (S m) k c.

Lemma cofactor_classes m n c : (0 < m)%nat -> (0 < n)%nat ->
  p (m + n) c + p m c = 0 <-> exists k, (0 < k)%nat /\ Nat.divide k n /\ cofactor_class m k c.
Proof.
  intros M N. unfold cofactor_class. setoid_rewrite Mis_period. rewrite Nat.sub_1_r. simpl pred. split.
  - intros F. assert (L : repeats c (S m) n).
    { apply (by_multiple (p (m + n) c - p m c) _ _ _ _ F). simpl. ring. }
    destruct (period_exists c L N) as (k & K & D & Period). exists k. repeat split; auto.
    destruct (Ceq_dec (p (m + k) c) (p m c)) as [Early|]; [left | now right].
    rewrite (repeats_multiple c n Early D) in F.
    assert (Zero : repeats c 0 m).
    { apply (by_multiple (/ 2) _ _ _ _ F). simpl. field. apply RtoC_neq_0. lra. }
    apply (period_anywhere c 0 m) in Period; auto. split; [eapply period_divides|]; eauto.
  - intros (k & K & D & [[Dm [H _]] | [[L _] Late]]).
    + rewrite (@repeats_multiple c 0 k m H Dm : p m c = 0).
      rewrite (@repeats_multiple c 0 k _ H (Nat.divide_add_r _ _ _ Dm D) : p (m + n) c = 0). ring.
    + destruct (Cmult_eq_0 (p (m + n) c - p m c) (p (m + n) c + p m c)) as [Early|]; [| |easy].
      * apply (by_multiple 1 _ _ _ _ (repeats_multiple c n L D)). simpl. ring.
      * destruct Late. exact (repeats_earlier c (proj1 (Cminus_eq_0 _ _) Early) N L).
Qed.

Lemma cofactor_class_period m k c : (0 < k)%nat -> cofactor_class m k c -> period c (S m) k.
Proof.
  intros K [[_ H] | H]; [|now apply Mis_period].
  apply (@period_anywhere c 0 k _ k H K); [|exact K]. apply (@repeats_later c 0 k _ (proj1 H)). lia.
Qed.

Lemma Hyp_not_Mis m n c : Hyp n c -> ~ Mis (S m) n c.
Proof. intros [H _] [_ Late]%Mis_period. apply Late, (@repeats_later c 0 n _ H). lia. Qed.

(** Of classes of different periods, that of n is all that divide n, less the strict divisors. *)
Lemma top_class (A : nat -> C -> Prop) l n divisors f all : (0 < n)%nat ->
  (forall k c, (0 < k)%nat -> A k c -> period c l k) ->
  NoDup divisors -> (forall k, In k divisors <-> strict_divisor k n) ->
  size (fun c => exists k, (0 < k)%nat /\ Nat.divide k n /\ A k c) all ->
  (forall k, strict_divisor k n -> size (A k) (f k)) -> size (A n) (all - total f divisors).
Proof.
  intros N Period Once Divisors All Each.
  assert (Apart : forall j k c, (0 < j)%nat -> (0 < k)%nat -> A j c -> A k c -> j = k)
    by eauto using period_unique.
  refine (size_difference (size_ext All _ eq_refl) (size_family A f _ Once _ _) _).
  - intros c. setoid_rewrite Divisors. split.
    + intros (k & K & D & H). destruct (Nat.eq_dec k n) as [<-|]; [now right | left].
      pose proof (Nat.divide_pos_le _ _ N D). exists k. repeat split; auto. lia.
    + intros [(k & [[K _] D] & H) | H]; eauto using Nat.divide_refl.
  - intros k K%Divisors. auto.
  - intros j k c [[J _] _]%Divisors [[K _] _]%Divisors. eauto.
  - intros c (k & [[K Less] _]%Divisors & H) H'. pose proof (Apart _ _ c K N H H'). lia.
Qed.

Section Count.
(** Any listing of the strict divisors, and any function that obeys the recursion of the rule. *)
Variables (divisors : nat -> list nat) (centres : nat -> Z).
Hypothesis divisors_once : forall n, NoDup (divisors n).
Hypothesis divisors_all : forall k n, In k (divisors n) <-> strict_divisor k n.
Hypothesis centres_recursion : forall n,
  centres (S n) = (2 ^ Z.of_nat n - total centres (divisors (S n)))%Z.

(** Classes of different periods, which together have w times as many members as p_n has roots. *)
Lemma inversion (A : nat -> C -> Prop) l w : (forall k c, (0 < k)%nat -> A k c -> period c l k) ->
  (forall n, size (fun c => exists k, (0 < k)%nat /\ Nat.divide k (S n) /\ A k c) (w * 2 ^ Z.of_nat n)) ->
  forall n, (0 < n)%nat -> size (A n) (w * centres n).
Proof.
  intros Period All n. induction n as [[|n] IH] using lt_wf_ind; intros N; [lia|].
  refine (size_ext (top_class A l _ _ (fun k => w * centres k)%Z _ N Period (divisors_once (S n)) _ (All n) _)
            (fun _ => iff_refl _) _).
  - intros k. apply divisors_all.
  - intros k [[K Less] _]. auto.
  - rewrite centres_recursion, Z.mul_sub_distr_l. f_equal. unfold total.
    generalize (divisors (S n)). clear. intros l. induction l; simpl; lia.
Qed.

Theorem count_Hyp n : (0 < n)%nat -> size (Hyp n) (centres n).
Proof.
  rewrite <- (Z.mul_1_l (centres n)). apply (inversion Hyp 0); [easy|]. clear n. intros n.
  apply (size_ext (p_roots n)); [|lia]. intros c. apply Hyp_classes. lia.
Qed.

Lemma cofactor_class_size m n : (0 < m)%nat -> (0 < n)%nat ->
  size (cofactor_class m n) (2 ^ Z.of_nat m * centres n).
Proof.
  intros M. apply (inversion (cofactor_class m) (S m)); clear n.
  - apply cofactor_class_period.
  - intros n. destruct m as [|j]; [lia|]. apply (size_ext (cofactor_roots j (j + S n) ltac:(lia))).
    + intros c. apply (cofactor_classes (S j) (S n)); lia.
    + rewrite <- Z.pow_add_r by lia. f_equal. lia.
Qed.

Theorem count_Mis m n (divides : bool) : (0 < m)%nat -> (0 < n)%nat ->
  (divides = true <-> Nat.divide n m) ->
  size (Mis (S m) n) ((if divides then 2 ^ Z.of_nat m - 1 else 2 ^ Z.of_nat m) * centres n).
Proof.
  intros M N D. pose proof (cofactor_class_size m n M N) as All. unfold cofactor_class in All.
  destruct divides; [|apply (size_ext All); intuition easy].
  refine (size_ext (size_difference (B := Mis (S m) n) (size_ext All _ eq_refl) (count_Hyp n N) _) _ _);
    [intros; tauto | apply Hyp_not_Mis | easy | lia].
Qed.
End Count.
