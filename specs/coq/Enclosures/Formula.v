(** Sums and products of non-negative numbers, worked out to nearest: how far they can fall short. *)

From Mandelcert Require Export Enclosures.Errors.

Section Formula.
Context `{short_contract}.

Lemma computes_has y operands P : computes y operands P -> Forall valid operands ->
  has y (fun v => fold_right (fun a rest => finite a /\ rest) True operands /\ P v).
Proof.
  intros [Back Forth] [V Y]%Forth. split; [exact V|]. intros F. split; [|auto].
  clear Forth. induction (Back F); simpl; auto.
Qed.

(** y is the formula x after k roundings in a row. Unless d > 3, x is too large to underflow: it
    has at most d factors that can be as small as ε/2. *)
Definition formula (k : Z) (d : nat) (y : Short) (x : R) :=
  has y (fun v => (0 <= k)%Z /\ 0 <= x /\ ((d <= 3)%nat -> (eps / 2) ^ d <= x) /\ (1 - IZR k * u) * x <= v).

Lemma no_underflow d x : (d <= 3)%nat -> (eps / 2) ^ d <= x -> eps ^ 4 <= x.
Proof.
  pose proof eps_powers. pose proof eps_u. destruct d as [|[|[|[|d]]]]; [lra .. | lia].
Qed.

Lemma share j k x : (0 <= j <= k)%Z -> (k <= 16)%Z -> 0 <= x ->
  0 <= IZR j * u * x <= IZR k * u * x /\ IZR k * u * x <= x.
Proof. intros [J%IZR_le K%IZR_le] L%IZR_le X%small. nra. Qed.

Lemma product_loses j k x x' v v' : (0 <= j)%Z -> (0 <= k)%Z -> (j + k <= 16)%Z -> 0 <= x -> 0 <= x' ->
  (1 - IZR j * u) * x <= v -> (1 - IZR k * u) * x' <= v' -> (1 - IZR (j + k) * u) * (x * x') <= v * v'.
Proof.
  intros J K Sum X X' V V'. rewrite plus_IZR.
  pose proof (share j j x ltac:(lia) ltac:(lia) X). pose proof (share k k x' ltac:(lia) ltac:(lia) X').
  assert (0 <= IZR j * u * x * (IZR k * u * x')) by (apply Rmult_le_pos; lra).
  assert ((1 - IZR j * u) * x * ((1 - IZR k * u) * x') <= v * v') by (apply Rmult_le_compat; lra). lra.
Qed.

Lemma rounding_loses k m x v y : rounded v y -> (0 <= k <= 16)%Z -> 0 <= x <= m -> eps ^ 4 <= m ->
  (1 - IZR k * u) * x <= v -> (1 - IZR k * u) * x - u * m <= y.
Proof.
  intros Y K X M V. pose proof (share k k x ltac:(lia) ltac:(lia) (proj1 X)).
  apply (rounded_above _ _ _ _ Y); lra.
Qed.

Lemma formula_plus j k d d' a b x x' : formula j d a x -> formula k d' b x' ->
  (Z.max j k <=? 16)%Z && (d' <=? 3)%nat = true ->
  formula (Z.max j k + 1) d' (Short_plus a b) (x + x').
Proof.
  intros [VA A] [VB B] [K%Z.leb_le D%Nat.leb_le]%andb_prop.
  destruct (computes_has _ _ _ (short_plus a b)) as [V Y]; auto. split; [exact V|].
  intros [((J & X & _ & LA)%A & (J' & X' & Floor & LB)%B & _) Sum]%Y. specialize (Floor D).
  pose proof (no_underflow _ _ D Floor).
  pose proof (share j (Z.max j k) x ltac:(lia) K X). pose proof (share k (Z.max j k) x' ltac:(lia) K X').
  apply (rounding_loses (Z.max j k) (x + x') (x + x')) in Sum; try lia; try lra.
  rewrite plus_IZR. repeat split; intros; try lia; lra.
Qed.

Lemma formula_times j k d d' a b x x' : formula j d a x -> formula k d' b x' ->
  (j + k <=? 16)%Z && (d + d' <=? 3)%nat = true ->
  formula (j + k + 1) (d + d') (Short_times a b) (x * x').
Proof.
  intros [VA A] [VB B] [K%Z.leb_le D%Nat.leb_le]%andb_prop.
  destruct (computes_has _ _ _ (short_times a b)) as [V Y]; auto. split; [exact V|].
  intros [((J & X & FA & LA)%A & (J' & X' & FB & LB)%B & _) Product]%Y. pose proof eps_u.
  assert (Floor : (eps / 2) ^ (d + d') <= x * x').
  { rewrite pow_add. apply Rmult_le_compat; [apply pow_le; lra .. | apply FA; lia | apply FB; lia]. }
  pose proof (no_underflow _ _ D Floor). pose proof (Rmult_le_pos _ _ X X').
  apply (rounding_loses (j + k) (x * x') (x * x')) in Product; auto using product_loses; try lia; try lra.
  rewrite (plus_IZR _ 1). repeat split; intros; try lia; lra.
Qed.

(** The product may underflow, as the sum does not. *)
Lemma formula_times_plus i j k d d' d'' a b c x x' x'' :
  formula i d a x -> formula j d' b x' -> formula k d'' c x'' ->
  (Z.max (i + j) k <=? 15)%Z && (d'' <=? 3)%nat = true ->
  formula (Z.max (i + j) k + 2) d'' (Short_times_plus a b c) (x * x' + x'').
Proof.
  intros [VA A] [VB B] [VC C] [K%Z.leb_le D%Nat.leb_le]%andb_prop.
  destruct (computes_has _ _ _ (short_times_plus a b c)) as [V Y]; auto. split; [exact V|].
  intros [((I & X & _ & LA)%A & (J & X' & _ & LB)%B & (J' & X'' & Floor & LC)%C & _) (p & Product & Sum)]%Y.
  specialize (Floor D). pose proof (no_underflow _ _ D Floor). pose proof (Rmult_le_pos _ _ X X') as P.
  set (n := Z.max (i + j) k) in *. set (m := x * x' + x'').
  pose proof (share (i + j) n _ ltac:(lia) ltac:(lia) P). pose proof (share k n _ ltac:(lia) ltac:(lia) X'').
  apply (rounding_loses (i + j) m (x * x')) in Product;
    [|lia | unfold m; lra .. | apply product_loses; auto; lia].
  apply (rounding_loses (n + 1) m m) in Sum; [|lia | rewrite ?(plus_IZR n); unfold m in *; lra ..].
  rewrite (plus_IZR n) in *. unfold m in *. repeat split; intros; try lia; lra.
Qed.

Lemma formula_exact d y x : has y (fun v => v = x) -> (eps / 2) ^ d <= x -> formula 0 d y x.
Proof.
  intros [V Y] X. split; [exact V|]. intros ->%Y. pose proof eps_u.
  assert (0 <= (eps / 2) ^ d) by (apply pow_le; lra). repeat split; intros; try lia; lra.
Qed.

Lemma whole_constant n : (0 <= n < 256)%Z -> has (Short_constant bits n 0) (fun v => v = IZR n).
Proof.
  intros N. pose proof precisions. rewrite <- (Rmult_1_r (IZR n)). apply short_constant; lia.
Qed.

Lemma formula_whole n : ((0 <? n) && (n <? 256))%Z = true -> formula 0 0 (Short_constant bits n 0) (IZR n).
Proof. intros N. apply formula_exact; [apply whole_constant | apply IZR_le]; lia. Qed.

(** r or e. *)
Lemma formula_radius y x : 0 <= x -> has y (fun v => Rabs (v - x) <= 3 * u * x) -> formula 3 4 y x.
Proof. intros X [V Y]. split; [exact V|]. intros F%Y. two_sided. repeat split; intros; try lia; lra. Qed.

Lemma plus_finite a b : finite (Short_plus a b) -> finite a /\ finite b.
Proof. intros F%(proj1 (short_plus a b)). now rewrite !Forall_cons_iff in F. Qed.
Lemma minus_finite a b : finite (Short_minus a b) -> finite a /\ finite b.
Proof. intros F%(proj1 (short_minus a b)). now rewrite !Forall_cons_iff in F. Qed.
Lemma times_finite a b : finite (Short_times a b) -> finite a /\ finite b.
Proof. intros F%(proj1 (short_times a b)). now rewrite !Forall_cons_iff in F. Qed.
Lemma times_plus_finite a b c : finite (Short_times_plus a b c) -> finite a /\ finite b /\ finite c.
Proof. intros F%(proj1 (short_times_plus a b c)). now rewrite !Forall_cons_iff in F. Qed.
End Formula.

(** From a finite result to all its finite operands. *)
Ltac finite_operands := repeat match goal with
  | F : finite (Short_plus _ _) |- _ => apply plus_finite in F as []
  | F : finite (Short_minus _ _) |- _ => apply minus_finite in F as []
  | F : finite (Short_times _ _) |- _ => apply times_finite in F as []
  | F : finite (Short_times_plus _ _ _) |- _ => apply times_plus_finite in F as (? & ? & ?)
  end.

(** Reads the formula off a computation. The hints give the leaves. *)
Create HintDb leaves.
Ltac read_formula := lazymatch goal with
  | |- formula _ _ (Short_plus _ _) _ => eapply formula_plus; [read_formula .. | reflexivity]
  | |- formula _ _ (Short_times _ _) _ => eapply formula_times; [read_formula .. | reflexivity]
  | |- formula _ _ (Short_times_plus _ _ _) _ => eapply formula_times_plus; [read_formula .. | reflexivity]
  | |- formula _ _ (Short_constant _ _ _) _ => now apply formula_whole
  | _ => solve [eauto 3 with leaves]
  end.
