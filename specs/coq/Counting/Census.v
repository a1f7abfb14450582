(** Rule `census`: a stretch that goes once round counts the members in its rectangle. *)

From Mandelcert Require Import Generated.Definitions Generated.Counts Lists.Control Lists.Divisors.
From Mandelcert Require Import Analysis.Plane Analysis.Quarters Analysis.Escape Analysis.Boundary.
From Mandelcert Require Import Algebra.Size Algebra.Count Algebra.Principle Algebra.Region.
From Mandelcert Require Import Counting.Contour Counting.Stretch.
Local Open Scope Z_scope.

Lemma zeros_0 s : Stretch_zeros s 0 = 0.
Proof. unfold Stretch_zeros, u32_as_usize, List_len. now rewrite Z.min_r by lia. Qed.

Lemma zeros_S s k : Stretch_zeros s (Z.of_nat (S k)) =
  2 * Stretch_zeros s (Z.of_nat k) + winding (nth k (Stretch'ratios s) (0, 0)).
Proof.
  unfold Stretch_zeros, u32_as_usize, Integer_shl, List_len, List_fold. cbv zeta.
  destruct (le_lt_dec (length (Stretch'ratios s)) k).
  - rewrite !Z.min_l, nth_overflow, Nat2Z.inj_succ, Z.sub_succ_l, Z.pow_succ_r by lia.
    change (winding (0, 0)) with 0. ring.
  - rewrite !Z.min_r, !Z.sub_diag by lia. unfold interval.
    rewrite !Z.sub_0_r, !Nat2Z.id, seq_S, map_app, fold_left_app.
    cbn [map fold_left Nat.add Z.add]. unfold List_at at 2. rewrite Nat2Z.id.
    change (@any (Z * Z) _) with (0, 0). ring.
Qed.

Section Rectangle.
Variable B : box.
Hypothesis Proper : proper B.

(** If the zeros of each f d are the classes A k for the k that divide d, `exactly` counts A n. *)
Lemma exactly_counts (A : nat -> C -> Prop) l (f : nat -> C -> C) sum n : (0 < n)%nat ->
  (forall k c, (0 < k)%nat -> A k c -> Periods.period c l k) ->
  (forall d c, (0 < d)%nat -> f d c = RtoC 0 <-> exists k, (0 < k)%nat /\ Nat.divide k d /\ A k c) ->
  (forall d, (0 < d <= n)%nat -> encloses B (f d) (sum (Z.of_nat d))) ->
  size (fun c => within B c /\ A n c) (Sets.exactly (Z.of_nat n) sum) /\ forall c, A n c -> misses B c.
Proof.
  intros N Period Classes Zeros. split.
  - apply (exactly_inverts sum n (fun k => size (fun c => within B c /\ A k c)) N).
    intros d lower count D Divides%(Nat.divide_pos_le _ _ N) Once Lower. apply (class_within B A l d (f d)); auto.
  - intros c Member. apply (Zeros n); [lia|]. apply Classes; eauto using Nat.divide_refl.
Qed.

Variables (s : Stretch) (l n : Z).
Hypothesis Circles :
  each_function l n (Stretch'ratios s) (Stretch'sums s) (fun g entry => circles B g (winding entry)).
Let m := Z.to_nat (l - 1).

Lemma zeros_enclosed k : (0 < k <= m + Z.to_nat n)%nat -> encloses B (p k) (Stretch_zeros s (Z.of_nat k)).
Proof.
  induction k as [|k IH]; intros K; [lia|]. rewrite zeros_S. pose proof (proj1 Circles k (proj2 K)) as Ratio.
  destruct k; [rewrite zeros_0; now apply first_zeros|]. apply next_zeros; [easy | lia | apply IH; lia | easy].
Qed.

Lemma Hyp_counted d : (0 < d <= Z.to_nat n)%nat ->
  size (fun c => within B c /\ Hyp d c) (Sets.exactly (Z.of_nat d) (Stretch_zeros s)) /\ forall c, Hyp d c -> misses B c.
Proof.
  intros D. apply (exactly_counts Hyp 0 p); [easy | easy | exact Hyp_classes |]. intros. apply zeros_enclosed. lia.
Qed.

Lemma cofactor_counted d : 2 <= l -> (0 < d <= Z.to_nat n)%nat ->
  let sum k := Stretch_zeros s (l - 1 + k) + winding (turn (Stretch'sums s) (k - 1)) in
  size (fun c => within B c /\ cofactor_class m d c) (Sets.exactly (Z.of_nat d) sum) /\
  forall c, cofactor_class m d c -> misses B c.
Proof.
  intros L D. apply (exactly_counts (cofactor_class m) (S m) (fun k c => p (m + k) c + p m c)%C);
    [easy | apply cofactor_class_period | intros; apply cofactor_classes; lia |].
  intros [|k] K; [lia|]. replace (l - 1 + _) with (Z.of_nat (m + S k)) by lia.
  replace (Z.of_nat (S k) - 1) with (Z.of_nat k) by lia. rewrite turn_nth.
  apply cofactor_zeros; [easy | lia | lia | apply zeros_enclosed; lia | apply Circles; lia].
Qed.
End Rectangle.

(** The rectangle has N members of the set (l, n), and none of them on its boundary. *)
Definition has_members (B : box) (l n N : Z) : Prop :=
  let set := member (Z.to_nat l) (Z.to_nat n) in
  size (fun c => within B c /\ set c) N /\ forall c, set c -> within B c -> interior B c.

Lemma uncut k l n N : is_contour k -> 1 <= n -> let set := member (Z.to_nat l) (Z.to_nat n) in
  size (fun c => within (cut k) c /\ set c) N /\ (forall c, set c -> misses (cut k) c) ->
  has_members (asked (Contour'rectangle k)) l n N.
Proof.
  intros Valid Period set [Size Misses].
  pose proof (fun c (H : set c) => cut_same k Valid c (member_bounded _ (Z.to_nat n) c ltac:(lia) H)) as Same.
  split.
  - apply (size_ext Size); [|easy]. intros c. specialize (Same c). cbv zeta in Same. fold set. tauto.
  - intros c Member Within. apply (Same c Member), missed_interior; auto using cut_proper. now apply Same.
Qed.

Theorem rule_census s period count : followed s -> Stretch_count s period = Ok count ->
  let k := Stretch'contour s in let l := fst (Contour'kind k) in let r := Contour'rectangle k in
  exists N, count = mk_Count (mk_Census (l, period) r N N) PhantomData /\
    1 <= period <= snd (Contour'kind k) /\ has_members (asked r) l period N.
Proof.
  unfold followed, Stretch_count. set (k := Stretch'contour s). pose proof (contour_limits k) as Limits.
  destruct (Contour'kind k) as [l n], (Stretch'ends s) as [from to]. cbn [fst snd]. intros (Valid & Turns).
  required Round. required Period. apply andb_prop in Round as [->%Z.eqb_eq ->%Z.eqb_eq].
  apply andb_prop in Period as [Positive%Z.ltb_lt Period%Z.leb_le]. destruct (Limits Valid) as [L _].
  intros [= <-]. eexists. split; [reflexivity|]. split; [lia|]. apply uncut; [easy | lia |].
  pose proof (cut_proper k Valid) as Proper. rewrite <- cut_perimeter in Turns. unfold at_scale in Turns.
  rewrite (scaled_zero _ (contour_bits k Valid)) in Turns.
  assert (Circles : each_function l n (Stretch'ratios s) (Stretch'sums s)
                      (fun g entry => circles (cut k) g (winding entry))).
  { split; intros; (do 2 eexists; split; [now apply Turns | now destruct nth]). }
  destruct (Z_of_nat_complete period) as [d ->]; [lia|]. rewrite Nat2Z.id.
  pose proof (Hyp_counted _ Proper s l n Circles d ltac:(lia)) as Centres.
  destruct (Z.eqb_spec l 0) as [->|]; [exact Centres|].
  destruct (cofactor_counted _ Proper s l n Circles d) as [All Misses]; try lia.
  replace (Z.to_nat l) with (S (Z.to_nat (l - 1))) by lia. split; [|intros c Member; apply Misses; now right].
  apply Mis_within; [|exact All | intros _; apply Centres].
  now rewrite is_multiple_of, <- divide_nat, Z2Nat.id by lia.
Qed.
