(** Binary64 as fixed point: operations that are exact or err by a known amount, and `gather`. *)

From Mandelcert Require Export Generated.Limbs Numbers.Lanes.

#[export] Hint Resolve multiple_plus multiple_minus : grids.

Section Fixed.
Context {N : Width} {i : Lane}.

(** The lane of a is finite, and is x. *)
Definition is (a : Lanes) (x : R) := equals (lane a) x.

(** Both kinds of sum at once. *)
Inductive sum_of : (Lanes -> Lanes -> Lanes) -> (R -> R -> R) -> Prop :=
| adding : sum_of Lanes_plus Rplus
| subtracting : sum_of Lanes_minus Rminus.

Lemma sum_is {f g a b x y} : sum_of f g -> is a x -> is b y -> Rabs (g x y) <= pow2 64 ->
  is (f a b) (nearest (g x y)).
Proof.
  intros [] [A <-] [B <-]; unfold is, Lanes_plus, Lanes_minus; rewrite lane_each.
  - exact (rounds_equals _ _ _ (add_rounds _ _) (conj A B)).
  - exact (rounds_equals _ _ _ (sub_rounds _ _) (conj A B)).
Qed.

Lemma fused_is {a b c x y z} : is a x -> is b y -> is c z -> Rabs (x * y + z) <= pow2 64 ->
  is (Lanes_times_plus a b c) (nearest (x * y + z)).
Proof.
  intros [A <-] [B <-] [C <-]. unfold is, Lanes_times_plus. rewrite lane_each.
  exact (rounds_equals _ _ _ (mul_add_rounds _ _ _) (conj A (conj B C))).
Qed.

Lemma no_overflow k x : (k <= 64)%Z -> x < pow2 k -> x <= pow2 64.
Proof. intros K%(bpow_le radix2). lra. Qed.

Lemma sum_exact k {f g a b x y} : sum_of f g -> is a x -> is b y -> (-1000 <= k <= 0)%Z ->
  multiple k (g x y) -> Rabs (g x y) < pow2 (k + 53) -> is (f a b) (g x y).
Proof.
  intros F A B K Grid Size. rewrite <- (nearest_exact k (g x y)) by (trivial; lia).
  apply (sum_is F A B), (no_overflow (k + 53)); [lia | exact Size].
Qed.

(** A sum that is at most n 2^g in size stays so, and errs by half a unit of 2^k. *)
Lemma sum_near k n g {f h a b x y} : sum_of f h -> is a x -> is b y ->
  (-1000 <= g <= k /\ k <= g + 53 /\ k <= 0)%Z -> Rabs (h x y) <= IZR n * pow2 g -> IZR n * pow2 g < pow2 k ->
  exists s, is (f a b) s /\ Rabs s <= IZR n * pow2 g /\ Rabs (s - h x y) <= pow2 (k - 54).
Proof.
  intros F A B K Size Top. exists (nearest (h x y)). split; [|split].
  - apply (sum_is F A B), (no_overflow k); [lia | lra].
  - apply nearest_within; [|exact Size]. apply (multiple_format g); [now eexists | lia |].
    pose proof (Rabs_pos (h x y)). pose proof (bpow_le radix2 k (g + 53) ltac:(lia)).
    rewrite Rabs_pos_eq; lra.
  - apply nearest_error; [lia | lra].
Qed.

Lemma fused_near k {a b c x y z} : is a x -> is b y -> is c z -> (-1000 <= k <= 0)%Z ->
  Rabs (x * y + z) < pow2 k ->
  exists s, is (Lanes_times_plus a b c) s /\ Rabs (s - (x * y + z)) <= pow2 (k - 54).
Proof.
  intros A B C K Size. exists (nearest (x * y + z)).
  split; [apply (fused_is A B C), (no_overflow k) | apply nearest_error]; trivial; lia.
Qed.

(** The splitting lemma: between 2^k and 2^(k+1) the spacing is 2^(k-52). The new sum t is on that
    grid, and [rest] is what its rounding lost, rounded once. *)
Lemma splitting k {sum a b s x y} : is sum s -> is a x -> is b y -> (-800 <= k <= 50)%Z ->
  multiple (k - 52) s -> pow2 k <= s <= pow2 (k + 1) -> pow2 k <= x * y + s < pow2 (k + 1) ->
  exists next lost t rest, gather sum a b = (next, lost) /\ is next t /\ is lost rest /\
    multiple (k - 52) t /\ Rabs rest <= pow2 (k - 53) /\
    Rabs (rest - (x * y + (s - t))) <= pow2 (k - 106) /\
    (multiple (k - 99) (x * y) -> rest = x * y + (s - t) /\ multiple (k - 99) rest).
Proof.
  intros S A B K Grid Old New. pose proof (bpow_gt_0 radix2 k) as Positive.
  assert (Size : Rabs (x * y + s) < pow2 (k + 1)) by (apply Rabs_lt; lra).
  pose proof (nearest_error (k + 1) _ ltac:(lia) Size) as Error.
  pose proof (fused_is A B S (no_overflow (k + 1) _ ltac:(lia) Size)) as T.
  pose proof (nearest_multiple _ _ (proj1 New)) as Grid'. set (t := nearest (x * y + s)) in *.
  assert (Difference : is (Lanes_minus sum (Lanes_times_plus a b sum)) (s - t)).
  { apply (sum_exact (k - 52) subtracting S T); [lia | auto with grids |].
    unfold Z.sub in *. rewrite !bpow_plus in *. linear. }
  assert (Rest : Rabs (x * y + (s - t)) <= pow2 (k - 53)).
  { replace (k - 53)%Z with (k + 1 - 54)%Z by lia. two_sided. lra. }
  assert (Strict : forall j, (k - 53 < j)%Z -> Rabs (x * y + (s - t)) < pow2 j).
  { intros j J. now apply (Rle_lt_trans _ _ _ Rest), bpow_lt. }
  do 2 eexists. exists t, (nearest (x * y + (s - t))).
  refine (conj eq_refl (conj T (conj _ (conj Grid' (conj _ (conj _ _)))))).
  - apply (fused_is A B Difference), Rlt_le, Strict. lia.
  - apply nearest_within; [apply power_format; lia | exact Rest].
  - replace (k - 106)%Z with (k - 52 - 54)%Z by lia. apply nearest_error, Strict; lia.
  - intros Product. assert (Fine : multiple (k - 99) (x * y + (s - t))).
    { apply multiple_plus, (multiple_finer (k - 52)); auto with grids. lia. }
    rewrite (nearest_exact _ _ Fine); [easy | lia | apply Strict; lia].
Qed.
End Fixed.
