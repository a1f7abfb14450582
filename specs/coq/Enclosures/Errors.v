(** What a few roundings in a row can lose, as inequalities between reals. *)

From Mandelcert Require Export Enclosures.Short.

(** Turns each |x| <= m into two linear inequalities. *)
Ltac two_sided :=
  repeat match goal with H : Rabs _ <= _ |- _ => apply Rabs_le_inv in H end; try apply Rabs_le.

Lemma Cmod_le_squares (x : C) t : 0 <= t -> Re x * Re x + Im x * Im x <= t * t -> Cmod x <= t.
Proof. rewrite <- Cmod_square. intros. now apply Rsqr_incr_0_var. Qed.

Lemma Cmod_le_box (x : C) s t m :
  Rabs (Re x) <= s -> Rabs (Im x) <= t -> 0 <= m -> s * s + t * t <= m * m -> Cmod x <= m.
Proof.
  assert (Square : forall a b, Rabs a <= b -> a * a <= b * b) by (intros; two_sided; nra).
  intros S%Square T%Square M Sum. apply Cmod_le_squares; lra.
Qed.

Lemma Rabs_mult_le a b A B : Rabs a <= A -> Rabs b <= B -> Rabs (a * b) <= A * B.
Proof. intros. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. Qed.

Lemma Cmod_mult_le a b A B : Cmod a <= A -> Cmod b <= B -> Cmod (a * b) <= A * B.
Proof. intros. rewrite Cmod_mult. apply Rmult_le_compat; auto using Cmod_ge_0. Qed.

Lemma parts_le x X : Cmod x <= X -> Rabs (Re x) <= X /\ Rabs (Im x) <= X.
Proof. pose proof (Re_le_Cmod x). pose proof (Im_le_Cmod x). lra. Qed.

Section Errors.
Context `{short_contract}.

Lemma eps_u : 0 < eps <= u /\ u <= / 4096.
Proof.
  pose proof precisions. change (/ 4096) with (pow2 (-12)).
  repeat split; [apply bpow_gt_0 | apply bpow_le; lia ..].
Qed.

Lemma small x : 0 <= x -> 0 <= u * x <= x / 4096.
Proof. pose proof eps_u. nra. Qed.

Lemma eps_powers : 0 < eps ^ 4 <= eps ^ 3 / 4096 /\ eps ^ 3 <= eps ^ 2 / 4096 /\ eps ^ 2 <= eps / 4096.
Proof.
  pose proof eps_u. assert (P : forall k, 0 < eps ^ S k <= eps ^ k / 4096).
  { intros k. assert (0 < eps ^ k) by (apply pow_lt; lra). simpl. nra. }
  pose proof (P 1%nat). pose proof (P 2%nat). pose proof (P 3%nat). lra.
Qed.

Lemma rounded_exact x : rounded x x.
Proof.
  unfold rounded. rewrite Rminus_eq_0, Rabs_R0. apply small.
  eapply Rle_trans; [apply Rabs_pos | apply Rmax_l].
Qed.

Lemma rounded_error m x y : rounded x y -> Rabs x <= m -> eps ^ 4 <= m -> Rabs (y - x) <= u * m.
Proof.
  intros Y X M. pose proof eps_u. apply (Rle_trans _ _ _ Y), Rmult_le_compat_l, Rmax_lub; lra.
Qed.

(** A lower bound t of the exact result loses a share u of its own size m, and no more. *)
Lemma rounded_above t m x y : rounded x y -> t <= x -> - m <= t <= m -> eps ^ 4 <= m -> t - u * m <= y.
Proof.
  intros Y T M Floor. pose proof (small (x - t)).
  apply (rounded_error (m + (x - t))) in Y; two_sided; lra.
Qed.

(** The error in terms of the result. *)
Lemma rounded_back x y : rounded x y -> Rabs (x - y) <= 5 / 4 * u * Rabs y + eps / 4096.
Proof.
  intros Y. pose proof eps_powers. pose proof (Rabs_pos x). pose proof (small (eps ^ 4)).
  apply (rounded_error (Rabs x + eps ^ 4)) in Y; try lra. rewrite Rabs_minus_sym in Y.
  pose proof (Rabs_triang_inv x y). pose proof (small _ (Rabs_pos (x - y))).
  pose proof (small (Rabs y + Rabs (x - y) - Rabs x)). pose proof (small _ (Rabs_pos y)). lra.
Qed.

Lemma near_by_parts (x : C) a b :
  Rabs (Re x - a) <= 4 * u * Rabs a + eps / 4 -> Rabs (Im x - b) <= 4 * u * Rabs b + eps / 4 ->
  Cmod (x - (a, b)) <= 8 * u * Cmod (a, b) + eps / 2.
Proof.
  intros A B. eapply Rle_trans; [apply Cmod_le_parts|].
  change (Rabs (Re x - a) + Rabs (Im x - b) <= 8 * u * Cmod (a, b) + eps / 2).
  pose proof (Re_le_Cmod (a, b) : Rabs a <= _). pose proof (Im_le_Cmod (a, b) : Rabs b <= _).
  pose proof (small (Cmod (a, b) - Rabs a)). pose proof (small (Cmod (a, b) - Rabs b)). lra.
Qed.

Lemma near_rounded (x : C) a b : rounded (Re x) a -> rounded (Im x) b ->
  Cmod (x - (a, b)) <= 8 * u * Cmod (a, b) + eps / 2.
Proof.
  intros A%rounded_back B%rounded_back. pose proof eps_u.
  pose proof (small _ (Rabs_pos a)). pose proof (small _ (Rabs_pos b)). apply near_by_parts; lra.
Qed.

(** Two products and their sum, when these are at most m in size. *)
Lemma sum_error m x y x' y' s : eps ^ 4 <= m -> Rabs x <= m -> Rabs y <= m -> Rabs (x + y) <= m ->
  rounded x x' -> rounded y y' -> rounded (x' + y') s -> Rabs (s - (x + y)) <= 3.01 * u * m.
Proof.
  intros Floor X Y Sum X'%(rounded_error m) Y'%(rounded_error m) S; try assumption.
  pose proof eps_powers. pose proof (small m). pose proof (small (u * m)).
  apply (rounded_error (m + 2 * u * m)) in S; two_sided; lra.
Qed.

Lemma rounded_opp x y : rounded x y -> rounded (- x) (- y).
Proof. unfold rounded. replace (- y - - x) with (- (y - x)) by ring. now rewrite !Rabs_Ropp. Qed.

Lemma modulus_error a b aa bb s y : let m := Cmod (a, b) in
  rounded (a * a) aa -> rounded (b * b) bb -> rounded (aa + bb) s -> rounded (sqrt s) y ->
  Rabs (y - m) <= 3 * u * m + eps ^ 2.
Proof.
  intros m A B S Y. pose proof eps_powers. pose proof (Cmod_ge_0 _ : 0 <= m).
  pose proof (Cmod_square (a, b) : m * m = a * a + b * b) as M. clearbody m.
  assert (0 <= a * a /\ 0 <= b * b) by (split; apply Rle_0_sqr).
  apply (sum_error (m * m + eps ^ 4) (a * a) (b * b)) in S; try assumption; try (two_sided; lra).
  rewrite <- M in S. pose proof (small m). pose proof (small (u * m)).
  pose proof (small (m * m)). pose proof (small (u * (m * m))). pose proof (small (eps ^ 4)).
  set (h := eps ^ 2 / 2). assert (0 < h) by (unfold h; lra).
  assert (Square : eps ^ 4 = 4 * h * h) by (unfold h; field).
  assert (Root : (1 - 1.6 * u) * m - h <= sqrt s <= (1 + 1.6 * u) * m + h).
  { apply Rabs_le_inv in S. rewrite Square in *. clearbody h. split.
    - destruct (Rle_dec ((1 - 1.6 * u) * m - h) 0); [pose proof (sqrt_pos s); lra|].
      rewrite <- sqrt_square at 1 by lra. apply sqrt_le_1_alt.
      assert (0 <= ((1 - 1.6 * u) * m - h) * h) by (apply Rmult_le_pos; lra). lra.
    - rewrite <- sqrt_square by lra. apply sqrt_le_1_alt.
      assert (0 <= (1 + 1.6 * u) * m * h) by (apply Rmult_le_pos; lra). lra. }
  unfold h in Root. pose proof (small (eps ^ 2)). pose proof (sqrt_pos s). clear S Square M.
  apply (rounded_error ((1 + 1.6 * u) * m + eps ^ 2)) in Y; two_sided; lra.
Qed.

(** One part of a complex product, doubled. *)
Lemma doubled_error m x y x' y' s t : eps ^ 4 <= m -> Rabs x <= m -> Rabs y <= m -> Rabs (x + y) <= m ->
  rounded x x' -> rounded y y' -> rounded (x' + y') s -> rounded (s * 2) t ->
  Rabs (2 * (x + y) - t) <= 9 * u * m.
Proof.
  intros Floor X Y Sum X' Y' S T. apply (sum_error m x y) in S; try assumption.
  pose proof eps_powers. pose proof (small m). pose proof (small (u * m)).
  apply (rounded_error (2 * m + 7 * u * m)) in T; two_sided; lra.
Qed.

Lemma product_error (a b : C) A B rr ii ri ir re im re2 im2 :
  Cmod a <= A -> Cmod b <= B -> eps / 2 <= A -> eps / 2 <= B ->
  rounded (Re a * Re b) rr -> rounded (Im a * Im b) ii -> rounded (rr - ii) re -> rounded (re * 2) re2 ->
  rounded (Re a * Im b) ri -> rounded (Im a * Re b) ir -> rounded (ri + ir) im -> rounded (im * 2) im2 ->
  Cmod (2 * (a * b) - (re2, im2))%C <= 16 * u * (A * B).
Proof.
  intros SA SB FA FB RR II%rounded_opp RE RE2 RI IR IM IM2. pose proof eps_powers.
  assert (Floor : eps / 2 * (eps / 2) <= A * B) by (apply Rmult_le_compat; lra).
  pose proof (Cmod_mult_le _ _ _ _ SA SB) as SP.
  apply parts_le in SA as [], SB as [], SP as [].
  eapply (doubled_error (A * B) _ _ _ _ _ _) in RE2; [|lra| | | |exact RR|exact II|exact RE];
    rewrite ?Rabs_Ropp; auto using Rabs_mult_le.
  eapply (doubled_error (A * B) _ _ _ _ _ _) in IM2; [|lra| | | |exact RI|exact IR|exact IM];
    auto using Rabs_mult_le.
  pose proof (small (A * B)). pose proof (Rle_0_sqr (u * (A * B))). unfold Rsqr, Re, Im in *.
  apply (Cmod_le_box _ (9 * u * (A * B)) (9 * u * (A * B))); simpl; two_sided; lra.
Qed.

(** The product with a conjugate, not doubled. *)
Lemma against_error (a b : C) A B rr ii ri ir re im :
  Cmod a <= A -> Cmod b <= B -> eps / 2 <= A -> eps / 2 <= B ->
  rounded (Re a * Re b) rr -> rounded (Im a * Im b) ii -> rounded (rr + ii) re ->
  rounded (Im a * Re b) ir -> rounded (Re a * Im b) ri -> rounded (ir - ri) im ->
  Cmod (a * Cconj b - (re, im))%C <= 8 * u * (A * B).
Proof.
  intros SA SB FA FB RR II RE IR RI%rounded_opp IM. pose proof eps_powers.
  assert (Floor : eps / 2 * (eps / 2) <= A * B) by (apply Rmult_le_compat; lra).
  assert (SP : Cmod (a * Cconj b) <= A * B) by (apply Cmod_mult_le; now rewrite ?Cmod_conj).
  apply parts_le in SA as [], SB as [], SP as [PR PI].
  replace (Re _) with (Re a * Re b + Im a * Im b) in PR by (unfold Re, Im; simpl; ring).
  replace (Im _) with (Im a * Re b + - (Re a * Im b)) in PI by (unfold Re, Im; simpl; ring).
  eapply (sum_error (A * B)) in RE; [|lra| | |exact PR|exact RR|exact II]; auto using Rabs_mult_le.
  eapply (sum_error (A * B)) in IM; [|lra| | |exact PI|exact IR|exact RI];
    rewrite ?Rabs_Ropp; auto using Rabs_mult_le.
  pose proof (small (A * B)). pose proof (Rle_0_sqr (u * (A * B))). unfold Rsqr, Re, Im in *.
  apply (Cmod_le_box _ (4 * u * (A * B)) (4 * u * (A * B))); simpl; two_sided; lra.
Qed.
End Errors.
