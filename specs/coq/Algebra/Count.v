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

(** There are so many centres of period n, and 2^m times as many in each class of the cofactor. *)
Definition counts_period n centres := size (Hyp n) centres /\
  forall m, (0 < m)%nat -> size (cofactor_class m n) (2 ^ Z.of_nat m * centres).

Lemma next_period n divisors f : NoDup divisors -> (forall k, In k divisors <-> strict_divisor k (S n)) ->
  (forall k, strict_divisor k (S n) -> counts_period k (f k)) ->
  counts_period (S n) (2 ^ Z.of_nat n - total f divisors).
Proof.
  intros Once Divisors Each. pose proof (Nat.lt_0_succ n) as N. split.
  - apply (top_class Hyp 0); [easy .. | | apply Each].
    apply (size_ext (p_roots n)); [|lia]. intros c. apply Hyp_classes. lia.
  - intros m M. rewrite Z.mul_sub_distr_l.
    replace (_ * total f divisors)%Z with (total (fun k => 2 ^ Z.of_nat m * f k)%Z divisors)
      by (clear; unfold total; induction divisors; simpl; lia).
    apply (top_class (cofactor_class m) (S m)); [easy | apply cofactor_class_period | easy | easy | |].
    + destruct m as [|j]; [lia|]. apply (size_ext (cofactor_roots j (j + S n) ltac:(lia))).
      * intros c. apply (cofactor_classes (S j) (S n)); lia.
      * rewrite <- Z.pow_add_r by lia. f_equal. lia.
    + intros k K. now apply Each.
Qed.

Theorem count_Mis m n centres (divides : bool) : (0 < m)%nat -> (0 < n)%nat -> counts_period n centres ->
  (divides = true <-> Nat.divide n m) ->
  size (Mis (S m) n) ((if divides then 2 ^ Z.of_nat m - 1 else 2 ^ Z.of_nat m) * centres).
Proof.
  intros M N [Centres All] D. specialize (All m M). unfold cofactor_class in All.
  destruct divides; [|apply (size_ext All); intuition easy].
  refine (size_ext (size_difference (B := Mis (S m) n) (size_ext All _ eq_refl) Centres _) _ _);
    [intros; tauto | apply Hyp_not_Mis | easy | lia].
Qed.
