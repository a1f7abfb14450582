(** Rule `limbs`: in each lane, pairs of limbs obey rule `long`, with ε = 2^-137. *)

From Flocq Require Import BinarySingleNaN.
From Mandelcert Require Export Enclosures.Contracts Numbers.Reading.
Local Open Scope R_scope.

Definition in_u128 (claim : Point * Radii) := let (point, radii) := claim in
  is_u128 (Point're point) /\ is_u128 (Point'im point) /\
  is_u128 (Radii'location radii) /\ is_u128 (Radii'basin radii).

Section Pairs.
Context {N : Width} {i : Lane}.

Definition total (a : Limbs) :=
  B2R (lane (Limbs'high a)) + B2R (lane (Limbs'middle a)) + B2R (lane (Limbs'low a)).
Definition pair_value (w : Pair) : C := (total (Pair'0 w), total (Pair'1 w)).
Definition normal_pair (w : Pair) := exists x y, form 1 17 (Pair'0 w) x /\ form 1 17 (Pair'1 w) y.

Lemma form_total {n top a x} : form n top a x -> total a = x.
Proof. now intros [x0 x1 x2 [_ <-] [_ <-] [_ <-]]. Qed.

(** The factors are x and y but for the rounding of their low limbs. *)
Lemma product_near n x y {a b c x' y' z} : form 2 34 a x' -> form n 34 b y' -> form 1 4 c z -> 1 <= n <= 2 ->
  Rabs (x' - x) <= pow2 (-146) -> Rabs (y' - y) <= pow2 (-146) -> Rabs x + Rabs y <= 6.8 ->
  exists w, form 1 17 (Limbs_times_plus a b c) w /\ Rabs (x * y + z - w) <= (6 * n + 1.25) * pow2 (-141).
Proof.
  intros A B C Scale X Y Size. pose proof (Rabs_triang_inv x' x). pose proof (Rabs_triang_inv y' y).
  destruct (limbs_product n A B C Scale) as (w & W & Error); [numerals; lra|]. exists w. split; [exact W|].
  pose proof (Rabs_mult_le _ _ _ _ X (Rle_refl (Rabs y'))) as PX.
  pose proof (Rabs_mult_le _ _ _ _ Y (Rle_refl (Rabs x))) as PY.
  numerals. apply Rabs_le_inv in PX, PY, Error. apply Rabs_le. lra.
Qed.

Lemma square_plus_near w z re im : normal_pair w -> Cmod (pair_value w) < 3 ->
  form 1 4 (Pair'0 z) re -> form 1 4 (Pair'1 z) im -> let next := Pair_square_plus w z in
  normal_pair next /\ Cmod (pair_value w * pair_value w + (re, im) - pair_value next)%C <= pow2 (-137).
Proof.
  destruct w as [a b]. intros (x & y & X & Y) Limit ZR ZI. unfold pair_value in *.
  cbn [Pair_square_plus Pair'0 Pair'1] in *. rewrite (form_total X), (form_total Y) in *.
  assert (Square : x * x + y * y <= 9).
  { pose proof (Cmod_square (x, y) : _ = x * x + y * y). pose proof (Cmod_ge_0 (x, y)). nra. }
  clear Limit. destruct (limb_by_limb adding X Y) as (s & ES & S),
    (limb_by_limb subtracting X Y) as (d & ED & D), (limb_by_limb adding X X) as (t & ET & T).
  destruct (product_near 2 _ _ S D ZR ltac:(lra) ES ED) as (w0 & W0 & E0).
  { assert (-3 <= x <= 3 /\ -3 <= y <= 3) by (clear - Square; nra). clear ES ED ET. split_Rabs; lra. }
  destruct (product_near 1 (x + x) y T (form_wider _ _ 34 _ _ Y ltac:(lra)) ZI ltac:(lra) ET)
    as (w1 & W1 & E1).
  { clear. linear. }
  { clear - Square. assert (Tangent : forall v k, 2 * k * Rabs v <= v * v + k * k).
    { intros v k. generalize (Rle_0_sqr (v - k)), (Rle_0_sqr (v + k)). unfold Rsqr. split_Rabs; lra. }
    generalize (Tangent x 2.7), (Tangent y 1.35), (Rabs_triang x x). lra. }
  split; [now exists w0, w1|].
  rewrite (form_total W0 : total (Limbs_times_plus (Limbs_plus a b) (Limbs_minus a b) _) = _),
    (form_total W1 : total (Limbs_times_plus (Limbs_plus a a) _ _) = _).
  clear - E0 E1. apply (Cmod_le_box _ (13.25 * pow2 (-141)) (7.25 * pow2 (-141)));
    cbn [Re Im Cminus Cplus Cmult Copp fst snd]; linear.
Qed.

Lemma part_near {f g a b x y} : sum_of f g -> form 1 17 a x -> form 1 17 b y ->
  let v := value (Limbs_shorten (mk_Limbs (f (Limbs'high a) (Limbs'high b))
    (f (Limbs'middle a) (Limbs'middle b)) (f (Limbs'low a) (Limbs'low b))) : Short) in
  Rabs (g x y - v) <= 4 * u * Rabs v + eps / 4.
Proof.
  intros F X Y v. destruct (limb_by_limb F X Y) as (d & Error & D%shorten_near).
  change (Rabs (d - v) <= 3 * u * Rabs v + pow2 (-144)) in D. pose proof (small _ (Rabs_pos v)).
  change eps with (pow2 (-137)). clearbody v. linear.
Qed.

Lemma point_read claims point radii : List_at claims index = (point, radii) -> in_u128 (point, radii) ->
  let z : Pair := Prospect'z (prospect claims) in
  form 1 4 (Pair'0 z) (-2 + steps (Point're point)) /\ form 1 4 (Pair'1 z) (steps (Point'im point)).
Proof.
  intros At (Re & Im & _). cbn [prospect Prospect'z Pair'0 Pair'1].
  replace point with (fst (List_at claims index)) in * by now rewrite At. split.
  - apply (read_exact _ (-2) (fun j => Point're (fst (List_at claims j)))); [|lia | exact Re].
    apply (negative_equals 2). lia.
  - rewrite <- (Rplus_0_l (steps _)).
    apply (read_exact _ 0 (fun j => Point'im (fst (List_at claims j)))); [apply whole_equals | | exact Im]; lia.
Qed.

Theorem rule_limbs claims point radii : List_at claims index = (point, radii) -> in_u128 (point, radii) ->
  @long_contract _ in_lane Pair'Long normal_pair pair_value (prospect claims)
    (grid (Point're point) (Point'im point)) (steps (Radii'location radii)) (steps (Radii'basin radii)).
Proof.
  intros At (Re & Im & Location & Basin). pose proof (whole_equals 0 ltac:(lia)) as Zero. split.
  - now compute.
  - pose proof (read_exact _ _ (fun _ => 0%Z) Zero ltac:(lia) ltac:(now compute)) as Part.
    rewrite steps_power, Rmult_0_l, Rplus_0_l in Part. apply (form_wider _ _ 17) in Part; [|lra].
    split; [now exists 0, 0 | exact (f_equal2 pair (form_total Part) (form_total Part))].
  - intros w Normal Limit. apply square_plus_near; trivial; now apply (point_read claims point radii).
  - intros a b (x & y & X & Y) (x' & y' & X' & Y'). repeat split. intros _ _. unfold pair_value.
    rewrite (form_total X), (form_total Y), (form_total X'), (form_total Y').
    apply near_by_parts; [exact (part_near subtracting X X') | exact (part_near subtracting Y Y')].
  - intros a b (x & y & X & Y) (x' & y' & X' & Y'). repeat split. intros _ _. unfold pair_value.
    rewrite (form_total X), (form_total Y), (form_total X'), (form_total Y').
    apply near_by_parts; [exact (part_near adding X X') | exact (part_near adding Y Y')].
  - split; [exact I|]. apply (length_near _ _ Location). cbn [prospect Prospect'location].
    now rewrite lane_each, At.
  - split; [exact I|]. apply (length_near _ _ Basin). cbn [prospect Prospect'basin].
    now rewrite lane_each, At.
Qed.
End Pairs.
