(** The constants of an arithmetic, and the rules `bound` and `compare`. *)

From Mandelcert Require Export Generated.Bounds Enclosures.Formula.

Notation constants := (Rounding_new bits accuracy).
Notation bound := (Rounding_bound constants).

Section Bound.
Context `{short_contract}.

Lemma scaled_constant n k : (0 <= n < 256)%Z -> (k = bits \/ k = accuracy) ->
  has (Short_constant bits n (- Int_as_i32 k)) (fun v => v = IZR n * pow2 (- k)).
Proof.
  intros N K. pose proof precisions. unfold Int_as_i32.
  rewrite Z.mod_small, Z.add_simpl_r by lia. apply short_constant; lia.
Qed.

Lemma epsilon_exact : has (Rounding'epsilon constants) (fun v => v = eps).
Proof. rewrite <- (Rmult_1_l eps). apply scaled_constant; lia. Qed.
Lemma one_exact : has (Rounding'one constants) (fun v => v = 1).
Proof. now apply whole_constant. Qed.
Lemma two_exact : has (Rounding'two constants) (fun v => v = 2).
Proof. now apply whole_constant. Qed.

Lemma formula_epsilon : formula 0 1 (Rounding'epsilon constants) eps.
Proof. pose proof eps_u. apply formula_exact; [apply epsilon_exact | lra]. Qed.
Lemma formula_eight_u : formula 0 1 (Rounding'eight_u constants) (8 * u).
Proof. pose proof eps_u. apply formula_exact; [apply scaled_constant; lia | lra]. Qed.
Lemma formula_one : formula 0 0 (Rounding'one constants) 1.
Proof. now apply formula_whole. Qed.
Lemma formula_two : formula 0 0 (Rounding'two constants) 2.
Proof. now apply formula_whole. Qed.

Lemma raise_range : has (Rounding'raise constants) (fun v => 1 + 30 * u <= v <= 1.01).
Proof.
  destruct (scaled_constant 32 bits) as [VA A]; [lia .. |]. destruct one_exact as [VB B].
  edestruct (computes_has (Rounding'raise constants)) as [V Y]; [apply short_plus | auto |].
  split; [exact V|]. intros [(EA%A & EB%B & _) Sum]%Y. cbn [Rounding_new Rounding'one] in EB.
  rewrite EA, EB in Sum. fold u in Sum. pose proof eps_u. pose proof eps_powers. clear A B Y EA EB.
  apply (rounded_error 2) in Sum; two_sided; lra.
Qed.

(** What every bound has. *)
Definition is_bound (b : Short) := has b (fun v => eps / 2 <= v).

Lemma formula_bound b : is_bound b -> formula 0 1 b (value b).
Proof.
  intros [V B]. split; [exact V|]. intros F%B. pose proof eps_u. repeat split; intros; try lia; lra.
Qed.

(** What [bound] asks of a number that stands for x. *)
Definition nearly (x : R) (y : Short) := has y (fun v => 0 <= x /\ (1 - 16 * u) * x - eps / 4 <= v).

Lemma formula_nearly k d y x : formula k d y x -> (k <=? 16)%Z = true -> nearly x y.
Proof.
  intros [V Y] K. split; [exact V|]. intros (J & X & _ & L)%Y. pose proof eps_u.
  pose proof (share k 16 x ltac:(lia) ltac:(lia) X). lra.
Qed.

Lemma bound_finite y : finite (bound y) -> finite y.
Proof. now intros F%times_plus_finite. Qed.

Theorem rule_bound x y : nearly x y -> has (bound y) (fun v => 0 <= x /\ (1 + 8 * u) * x + eps / 2 <= v).
Proof.
  intros [VY Y]. destruct raise_range as [VR Raise], epsilon_exact as [VE E].
  edestruct (computes_has (bound y)) as [V B]; [apply short_times_plus | auto |].
  split; [exact V|]. intros [([X Low]%Y & K%Raise & Eps%E & _) (p & Product & Sum)]%B.
  rewrite Eps in Sum. clear Y Raise E B Eps. split; [exact X|].
  pose proof eps_u. pose proof eps_powers. pose proof (small _ X).
  pose proof (small (u * x)). pose proof (small eps).
  set (k := value (Rounding'raise constants)) in *.
  assert ((1 + 13 * u) * x - 0.3 * eps <= value y * k).
  { assert (((1 - 16 * u) * x - eps / 4) * k <= value y * k) by (apply Rmult_le_compat_r; lra).
    assert ((1 - 16 * u) * x * (1 + 30 * u) <= (1 - 16 * u) * x * k) by (apply Rmult_le_compat_l; lra).
    assert (eps * k <= eps * 1.01) by (apply Rmult_le_compat_l; lra). lra. }
  apply (rounded_above ((1 + 13 * u) * x - 0.3 * eps) (2 * x + eps)) in Product; try lra.
  apply (rounded_above ((1 + 11 * u) * x + 0.6 * eps) (2 * x + eps)) in Sum; lra.
Qed.

Lemma bound_is_bound x y : nearly x y -> is_bound (bound y).
Proof. intros [V B]%rule_bound. split; [exact V|]. intros [X L]%B. apply small in X. lra. Qed.

Lemma bound_above x y : nearly x y -> finite (bound y) -> x <= value (bound y).
Proof. intros [V B]%rule_bound [X%small L]%B. pose proof eps_u. lra. Qed.

Theorem rule_compare a b x y : Rounding_greater constants x y = true -> nearly b y ->
  finite x /\ finite y /\ (value x <= (1 + 8 * u) * a + eps / 2 -> b < a).
Proof.
  intros (X & Y & Greater)%short_exceeds [_ B]%rule_bound. repeat split; auto using bound_finite.
  apply B in Y as [_ Y]. pose proof eps_u. intros A. apply (Rmult_lt_reg_l (1 + 8 * u)); lra.
Qed.
End Bound.

#[export] Hint Extern 0 (formula _ _ (Rounding'epsilon _) _) => apply formula_epsilon : leaves.
#[export] Hint Extern 0 (formula _ _ (Rounding'eight_u _) _) => apply formula_eight_u : leaves.
#[export] Hint Extern 0 (formula _ _ (Rounding'one _) _) => apply formula_one : leaves.
#[export] Hint Extern 0 (formula _ _ (Rounding'two _) _) => apply formula_two : leaves.
#[export] Hint Extern 1 (formula _ _ _ _) => apply formula_bound : leaves.

(** Finds x such that [nearly x y]. *)
Ltac read_nearly := eapply formula_nearly; [read_formula | reflexivity].
