(** The orbit of 0: the lower types characterise the least preperiod and the least period. *)

From Coq Require Import Classical.
From Mandelcert Require Import Generated.Definitions Analysis.Plane Analysis.Point.

Section Orbit.
Variable c : C.

Definition repeats (l n : nat) : Prop := p (l + n) c = p l c.

Lemma repeats_q l n : q l n c = 0 <-> repeats l n.
Proof. apply Cminus_eq_0. Qed.

Lemma repeats_later {l n} j : repeats l n -> (l <= j)%nat -> repeats j n.
Proof. unfold repeats. intros H. induction 1 as [|j _ IH]; simpl; now rewrite ?IH. Qed.

Lemma repeats_multiple {l k} n : repeats l k -> Nat.divide k n -> repeats l n.
Proof.
  intros H [m ->]. unfold repeats. induction m as [|m IH]; [now rewrite Nat.add_0_r|].
  rewrite <- IH, <- (repeats_later (l + m * k) H) by lia. f_equal. lia.
Qed.

(** Once the orbit is on its cycle, every period of the cycle applies. *)
Lemma repeats_earlier {l n j k} : repeats l n -> (0 < n)%nat -> repeats j k -> repeats l k.
Proof.
  intros L N J. apply (repeats_multiple (j * n)) in L; [|apply Nat.divide_factor_r].
  unfold repeats. rewrite <- L, <- (repeats_later (l + k) L), <- (repeats_later (l + j * n) J) by nia.
  f_equal. lia.
Qed.

Lemma repeats_gcd {l m n} : repeats l m -> repeats l n -> (0 < m)%nat -> repeats l (Nat.gcd m n).
Proof.
  intros M N Positive. destruct (Nat.gcd_bezout_pos m n Positive) as (u & v & E).
  apply (repeats_multiple (u * m)) in M; [|apply Nat.divide_factor_r].
  apply (repeats_multiple (v * n)) in N; [|apply Nat.divide_factor_r].
  unfold repeats. rewrite <- M, <- (repeats_later (l + Nat.gcd m n) N) by lia. f_equal. lia.
Qed.

Definition period (l n : nat) : Prop :=
  repeats l n /\ forall k, strict_divisor k n -> ~ repeats l k.

Lemma period_divides {l k n} : period l k -> (0 < k)%nat -> repeats l n -> Nat.divide k n.
Proof.
  intros [K Least] Positive N. pose proof (Nat.gcd_divide_l k n) as D.
  destruct (Nat.eq_dec (Nat.gcd k n) k) as [<-|Other]; [apply Nat.gcd_divide_r|].
  destruct (Least (Nat.gcd k n)); [|now apply repeats_gcd]. split; [|exact D].
  pose proof (Nat.divide_pos_le _ _ Positive D). pose proof (Nat.gcd_eq_0_l k n). lia.
Qed.

Lemma period_unique {l j k} : period l j -> period l k -> (0 < j)%nat -> (0 < k)%nat -> j = k.
Proof.
  intros J K ? ?. apply Nat.divide_antisym; eapply period_divides; eauto; [apply K | apply J].
Qed.

Lemma period_exists {l n} : repeats l n -> (0 < n)%nat ->
  exists k, (0 < k)%nat /\ Nat.divide k n /\ period l k.
Proof.
  induction n as [n IH] using lt_wf_ind. intros N Positive.
  destruct (classic (exists k, strict_divisor k n /\ repeats l k)) as [(j & [[? ?] D] & J)|No].
  - destruct (IH j) as (k & ? & ? & ?); eauto 6 using Nat.divide_trans.
  - exists n. repeat split; eauto using Nat.divide_refl.
Qed.

Lemma period_anywhere {l k} j n : period l k -> (0 < k)%nat -> repeats j n -> (0 < n)%nat -> period j k.
Proof.
  intros [K Least] ? N ?. split; [now apply (repeats_earlier N) in K|].
  intros i I Early. now apply (Least i I), (repeats_earlier (j := j) K).
Qed.

Lemma Hyp_period n : Hyp n c <-> period 0 n.
Proof. reflexivity. Qed.

Lemma Mis_period l n : Mis l n c <-> period l n /\ ~ repeats (l - 1) n.
Proof. unfold Mis, period. setoid_rewrite repeats_q. tauto. Qed.

Lemma member_period l n : member l n c <-> period l n /\ ((0 < l)%nat -> ~ repeats (l - 1) n).
Proof.
  destruct l as [|l]; [rewrite <- Hyp_period; simpl; intuition lia|].
  pose proof (Nat.lt_0_succ l). pose proof (Mis_period (S l) n). unfold member. tauto.
Qed.

(** The members of type (l, n) are the c whose orbit first repeats at step l, after n more steps. *)
Theorem exact_preperiod_and_period l n : (0 < n)%nat ->
  member l n c <-> q l n c = 0 /\ forall j k, (0 < k)%nat -> q j k c = 0 -> (l <= j /\ n <= k)%nat.
Proof.
  intros N. rewrite member_period. setoid_rewrite repeats_q. split.
  - intros [Period First]. pose proof (proj1 Period) as L. split; [exact L|]. intros j k K J. split.
    + apply Nat.nlt_ge. intros Early. apply First; [lia|].
      apply (repeats_later _ (repeats_earlier J K L)). lia.
    + apply (Nat.divide_pos_le _ _ K), (period_divides Period N), (repeats_earlier L N J).
  - intros [L Least]. repeat split; [exact L | intros k [K _] H | intros ? H]; apply Least in H; lia.
Qed.
End Orbit.
