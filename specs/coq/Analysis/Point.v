(** Steps 1 to 4: from the inequalities that the arithmetic establishes to the claim on a point. *)

From Mandelcert Require Import Generated.Definitions.
From Mandelcert Require Import Analysis.Plane Analysis.Derivative Analysis.Newton.

Lemma p_derivative k : derivative (p k) (p' k).
Proof.
  induction k as [|k IH]; [apply derivative_const|].
  apply (derivative_ext _ _ _ _ (derivative_plus (derivative_mult IH IH) derivative_id));
    intros; simpl; ring.
Qed.

Lemma q_derivative l n : derivative (q l n) (q' l n).
Proof. apply derivative_minus; apply p_derivative. Qed.

Lemma q_0 n c : q 0 n c = p n c.
Proof. unfold q. simpl. ring. Qed.

Lemma p_conj k c : p k (Cconj c) = Cconj (p k c).
Proof. induction k; simpl; rewrite ?IHk; by_parts. Qed.

Lemma q_conj l n c : q l n (Cconj c) = 0 <-> q l n c = 0.
Proof.
  unfold q. rewrite !Cminus_eq_0, !p_conj. split; [|now intros ->].
  intros H. apply (f_equal Cconj) in H. now rewrite !Cconj_involutive in H.
Qed.

(** p_i - p_j is a lower type of the set (l, n). *)
Definition lower_type (l n i j : nat) : Prop :=
  (exists k, strict_divisor k n /\ i = l + k /\ j = l)%nat \/
  (0 < l /\ i = l - 1 + n /\ j = l - 1)%nat.

Theorem rule_exact_type l n c :
  member l n c <-> q l n c = 0 /\ forall i j, lower_type l n i j -> p i c - p j c <> 0.
Proof.
  destruct l as [|l]; unfold member, Hyp, Mis, lower_type; [rewrite q_0|]; split.
  - intros [Root Lower]. split; [exact Root|]. intros i j [(k & K & -> & ->) | H]; [|lia].
    fold (q 0 k c). rewrite q_0. auto.
  - intros [Root Lower]. split; [exact Root|]. intros k K. rewrite <- q_0. apply Lower. eauto.
  - intros (Root & Earlier & Lower). split; [exact Root|].
    intros i j [(k & K & -> & ->) | (_ & -> & ->)]; [exact (Lower k K) | exact Earlier].
  - intros [Root Lower]. split; [exact Root|]. split; intros; apply Lower; eauto with arith.
Qed.

Lemma member_root l n c : member l n c -> q l n c = 0.
Proof. apply rule_exact_type. Qed.

Lemma member_conj l n c : member l n c -> member l n (Cconj c).
Proof.
  destruct l; unfold member, Hyp, Mis; repeat setoid_rewrite <- q_0; setoid_rewrite q_conj; auto.
Qed.

(** What steps 1 to 3 ask of the arithmetic, for any z in C and any real radii. *)
Record passes (l n : nat) (z : C) (r e : R) : Prop := {
  passes_radii : 0 <= r /\ 3 * r < e;
  passes_slope : exists (d : C) (s : R),
    (forall c, Cmod (c - z) <= e -> Cmod (q' l n c - d) <= s) /\
    5 * s < Cmod d /\
    Cmod (q l n z) < r * (Cmod d - s);
  passes_type : forall i j, lower_type l n i j ->
    forall c, Cmod (c - z) <= r -> p i c - p j c <> 0
}.

(** The kernel's way to meet [passes_type]. *)
Lemma lower_type_excluded i j z r M :
  (forall c, Cmod (c - z) <= r -> Cmod (p' i c - p' j c) <= M) -> r * M < Cmod (p i z - p j z) ->
  forall c, Cmod (c - z) <= r -> p i c - p j c <> 0.
Proof. exact (excluded (derivative_minus (p_derivative i) (p_derivative j))). Qed.

Theorem passes_locates l n z r e : passes l n z r e -> exists c, locates l n z r e c.
Proof.
  intros [[R Radii] (d & s & Slope & Basin & Location) Type_].
  pose proof (q_derivative l n) as F.
  destruct (rule_location F Slope r ltac:(lra) Location) as (c & Root & Near).
  assert (Inside : Cmod (c - z) <= e) by lra. pose proof (slope_radius Slope c Inside).
  exists c. split; [|repeat apply conj; try lra].
  - apply rule_exact_type. split; [exact Root|]. intros i j Lower. apply Type_; [exact Lower | lra].
  - intros w W. pose proof (rule_basin F Slope r c Radii Basin Root Near w W) as Orbit.
    repeat split.
    + intros Other. apply (root_unique F Slope); auto. lra.
    + now apply (newton_halves F Slope c w).
    + apply (Orbit 1%nat).
    + apply Orbit.
Qed.

Theorem rule_real l n z r e c : 3 * r < e -> locates l n z r e c ->
  (Im c = 0%R <-> Rabs (Im z) <= r) /\ (r < Im z -> 0 < Im c).
Proof.
  intros Radii (Member & Near & _ & Basin).
  pose proof (Im_le_Cmod (c - z)) as Height. change (Im (c - z)) with (Im c - Im z)%R in Height.
  repeat split; try (intros; split_Rabs; lra).
  intros Low. assert (E : Cconj c = c); [|apply (f_equal snd) in E; unfold Im; simpl in E; lra].
  apply Basin; [|now apply q_conj, member_root].
  pose proof (Cmod_via (Cconj z) (Cconj c) z) as Via. rewrite <- Cconj_minus, Cmod_conj in Via.
  pose proof (Cmod_le_parts (Cconj z - z)) as Parts. simpl in Parts. unfold Im in Low.
  clear Height. split_Rabs; lra.
Qed.

(** Steps 1 to 4 together. *)
Theorem point_proved l n z r e : passes l n z r e ->
  exists c, locates l n z r e c /\ (Im c = 0%R <-> Rabs (Im z) <= r) /\ (r < Im z -> 0 < Im c).
Proof.
  intros H. destruct (passes_locates _ _ _ _ _ H) as [c L]. exists c.
  split; [exact L | exact (rule_real _ _ _ _ _ _ (proj2 (passes_radii _ _ _ _ _ H)) L)].
Qed.

Lemma locates_unique l n z r e c c' : locates l n z r e c -> locates l n z r e c' -> c' = c.
Proof.
  intros (_ & _ & R & Basin) (Member & Near & _). apply Basin; [lra | now apply member_root].
Qed.
