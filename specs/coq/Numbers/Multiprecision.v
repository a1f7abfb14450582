(** Rule `mpfr`: correctly rounded arithmetic, at any precision, meets the rules `short` and `long`. *)

From Mandelcert Require Import Enclosures.Contracts Generated.Mpfr Numbers.Rounded.
Local Open Scope R_scope.

Lemma emax_far k : (k <= 2 ^ 29)%Z -> (k < emax)%Z.
Proof. unfold emax. lia. Qed.
Local Opaque emax.

Lemma above_least k : (- 2 ^ 29 <= k)%Z -> least <= pow2 k.
Proof. intros. apply bpow_le. pose proof (emax_far (- k)). lia. Qed.

Section Precision.
Variables long short : Z.
Hypothesis Precisions : (12 <= short <= long - 7 /\ long <= MAX_BITS)%Z.
Let Long_bits : (long <= 2 ^ 24)%Z := proj2 Precisions.

#[local] Instance reading : @Reading Real'Short :=
  Build_Reading Real'Short short (long - 7) 0 (fun a => Float_prec a = short) is_number real_of.

Lemma nearest_rounded y x : holds y (nearest_real short x) -> is_number y -> rounded x (real_of y).
Proof.
  intros [_ H] Y. pose proof (nearest_relative short ltac:(lia) x) as Error. unfold rounded.
  change (pow2 (- short)) with u in Error. assert (U : 0 < u <= / 2).
  { split; [apply bpow_gt_0 | apply (bpow_le radix2 _ (-1)); simpl; lia]. }
  destruct (H Y) as [->|[Small Near]].
  - pose proof (Rmax_l (Rabs x) (eps ^ 4)). nra.
  - assert (Floor : least <= u * eps ^ 4 * / 2).
    { change (/ 2) with (pow2 (-1)). unfold u, eps. cbn [pow bits accuracy reading].
      rewrite Rmult_1_r, <- !bpow_plus. apply above_least. lia. }
    assert (u * Rabs x <= Rabs x / 2) by (pose proof (Rabs_pos x); nra).
    assert (u * eps ^ 4 <= u * Rmax (Rabs x) (eps ^ 4)) by (pose proof (Rmax_r (Rabs x) (eps ^ 4)); nra).
    revert Error Small Near. generalize (nearest_real short x) (real_of y). intros. split_Rabs; lra.
Qed.

Lemma operation_rounded {f g} a b : operation f g -> let y := Float_with_val short (exactly f a b) in
  is_number y -> rounded (g (real_of a) (real_of b)) (real_of y).
Proof.
  intros Operation y Y. destruct (operation_holds short a b Operation ltac:(lia)) as [Operands H].
  apply nearest_rounded; [apply H; now apply Operands | exact Y].
Qed.

Lemma operation_computes {f g} a b : operation f g ->
  computes (Float_with_val (Float_prec a) (exactly f a b)) [a; b] (rounded (g (real_of a) (real_of b))).
Proof.
  intros Operation. split.
  - destruct a as [? [|]], b as [? [|]]; try easy. repeat constructor.
  - intros A%Forall_inv. simpl in A. rewrite A. split; [easy | now apply operation_rounded].
Qed.

(** An integer times 2^k is rounded once: nothing underflows, and under 4 nothing overflows. *)
Lemma scaled_integer p (n k : Z) : (0 < p)%Z -> (- 2 ^ 24 <= k <= 0)%Z ->
  let y := Float_shl (Float_with_val p n) k in
  (Rabs (IZR n * pow2 k) <= 256 -> is_number y) /\ (is_number y -> real_of y = nearest_real p (IZR n) * pow2 k).
Proof.
  intros P K y. destruct (Z.eq_dec n 0) as [->|N].
  { unfold nearest_real. rewrite Generic_fmt.round_0, Rmult_0_l by auto with typeclass_instances.
    assert (Zero : in_range (to_nearest p (times_two_to 0 0)) = Some (times_two_to 0 0)); [|
      unfold y, Float_shl, Float_with_val, exact_integer; cbn [Float_value]; rewrite Zero;
      split; intros; [reflexivity | apply Rmult_0_l]].
    unfold in_range. replace (Defs.Fnum _) with 0%Z; [reflexivity|]. symmetry.
    apply (Float_prop.eq_0_F2R radix2 _ (Defs.Fexp (to_nearest p (times_two_to 0 0)))).
    etransitivity; [apply (to_nearest_correct p P)|]. rewrite Float_prop.F2R_0.
    apply Generic_fmt.round_0. auto with typeclass_instances. }
  pose proof (with_val_holds p (times_two_to n 0) P) as [Finite Value].
  replace (Defs.F2R _) with (IZR n) in * by (symmetry; apply Rmult_1_r).
  change (Some (times_two_to n 0)) with (exact_integer n) in *.
  destruct (shift_holds (Float_with_val p n) k) as [Operand Shift]. fold y in Operand, Shift.
  pose proof (nearest_relative p P (IZR n)) as Error. set (x := nearest_real p (IZR n)) in *.
  assert (One : 1 <= Rabs (IZR n)) by (rewrite <- abs_IZR; apply IZR_le; lia).
  assert (Size : Rabs (IZR n) / 2 <= Rabs x <= 2 * Rabs (IZR n)).
  { assert (pow2 (- p) <= / 2) by (apply (bpow_le radix2 _ (-1)); lia).
    assert (Rabs (x - IZR n) <= Rabs (IZR n) / 2) by nra. clear Error. split_Rabs; lra. }
  pose proof (bpow_gt_0 radix2 k) as K0. assert (K1 : pow2 k <= 1) by (apply (bpow_le radix2 _ 0); lia).
  pose proof (above_least (k + -1) ltac:(lia)) as Least. rewrite bpow_plus in Least. change (pow2 (-1)) with (/ 2) in Least.
  assert (Exactly : is_number (Float_with_val p n) -> real_of (Float_with_val p n) = x)
    by (intros [|[? _]]%Value; [easy | lra]).
  split.
  - rewrite Rabs_mult, (Rabs_pos_eq (pow2 k)) by lra. intros Small.
    assert (Top : 512 < pow2 emax * pow2 k).
    { rewrite <- bpow_plus. apply (bpow_lt radix2 9). pose proof (emax_far (9 - k)). lia. }
    pose proof (bpow_gt_0 radix2 emax). assert (A : is_number (Float_with_val p n)) by (apply Finite; nra).
    apply (Shift A). rewrite (Exactly A), Rabs_mult, (Rabs_pos_eq (pow2 k)) by lra. nra.
  - intros Y. pose proof (Operand Y) as A. destruct (proj2 (Shift A) Y) as [->|[Small _]]; rewrite (Exactly A) in *; [easy|].
    rewrite Rabs_mult, (Rabs_pos_eq (pow2 k)) in Small by lra. nra.
Qed.

Lemma exceeds_greater a b : Real_exceeds a b = true -> is_number a /\ is_number b /\ real_of b < real_of a.
Proof. intros [[A B]%andb_prop Greater]%andb_prop. repeat split; [exact A | exact B | now apply gt_correct]. Qed.

Theorem rule_mpfr_short : short_contract.
Proof.
  split; cbn [bits accuracy reading Short_constant Short_plus Short_minus Short_times Short_times_plus
              Short_sqrt Short_exceeds Real'Short].
  - lia.
  - intros n k N K. split; [easy|]. intros Y. rewrite <- (nearest_integer short n).
    + apply (scaled_integer short n k); [lia | lia | exact Y].
    + pose proof (Z.pow_le_mono_r 2 8 short). lia.
  - intros a b. exact (operation_computes a b addition).
  - intros a b. exact (operation_computes a b subtraction).
  - intros a b. exact (operation_computes a b multiplication).
  - intros a b c. destruct (operation_computes a b multiplication) as [FiniteP Product].
    destruct (operation_computes (Float_mul a b) c addition) as [FiniteS Sum]. split.
    + intros Y%FiniteS. inversion_clear Y as [|? ? P C]. apply FiniteP in P. now apply (Forall_app _ [a; b] [c]).
    + intros [AB C]%(Forall_app _ [a; b] [c]). destruct (Product AB) as [Valid P].
      destruct (Sum (Forall_cons _ Valid C)) as [Valid' S]. split; [exact Valid'|]. intros Y.
      exists (real_of (Float_mul a b)). split; [apply P, (Forall_inv (FiniteS Y)) | apply S, Y].
  - intros a. split; [destruct a as [? [|]]; [repeat constructor | easy]|].
    intros A%Forall_inv. split; [exact A|]. intros Y. simpl in A. apply nearest_rounded; [|exact Y].
    rewrite <- A. apply sqrt_holds; [lia | exact Y].
  - exact exceeds_greater.
  - intros a b Bit. apply exceeds_greater. change (Z.testbit (u32_from (Real_exceeds a b)) 0 = true) in Bit.
    now destruct Real_exceeds.
Qed.

(** Half a unit in the last place of a long number between 16 and 32. *)
Let delta := pow2 (4 - long).

Lemma delta_facts : eps = 8 * delta /\ 0 < delta <= / 1024 /\ least <= delta / 16 /\ 32 + 1 < pow2 emax.
Proof.
  repeat split; [| apply bpow_gt_0 | apply (bpow_le radix2 _ (-10)); lia | |].
  - change 8 with (pow2 3). unfold eps, delta. rewrite <- bpow_plus. f_equal. cbn [accuracy reading]. lia.
  - change (delta / 16) with (pow2 (4 - long) * pow2 (-4)). rewrite <- bpow_plus. apply above_least. lia.
  - apply Rlt_trans with 64; [lra|]. apply (bpow_lt radix2 6), emax_far. lia.
Qed.

Definition near (a : Float) (x t : R) := is_number a /\ - t <= real_of a - x <= t.

Lemma holds_near a x : holds a x -> Rabs x < 33 -> near a x (delta / 16).
Proof.
  intros [Finite Value] X. pose proof delta_facts. specialize (Finite ltac:(lra)). split; [easy|].
  destruct (Value Finite) as [->|[_ E%Rabs_le_inv]]; lra.
Qed.

Lemma long_operation {f g} a b : operation f g -> is_number a -> is_number b ->
  -32 < g (real_of a) (real_of b) < 32 ->
  near (Float_with_val long (exactly f a b)) (g (real_of a) (real_of b)) (17 / 16 * delta).
Proof.
  intros Operation A B X. pose proof (proj2 (operation_holds long a b Operation ltac:(lia)) A B) as H.
  pose proof (nearest_absolute long ltac:(lia) 4 _ (Rabs_lt _ 32 X)) as Error%Rabs_le_inv.
  pose proof delta_facts. fold delta in Error. apply holds_near in H as [Y E]; [|apply Rabs_lt; lra].
  split; [easy | lra].
Qed.

Lemma read_steps p (n grid_bits : Z) : (0 < p)%Z -> (0 <= grid_bits <= MAX_BITS)%Z ->
  let x := IZR n * pow2 (- grid_bits) in
  Rabs x <= 4 -> near (Float_shr (Float_with_val p n) grid_bits) x (pow2 (- p) * Rabs x).
Proof.
  intros P G x X. unfold MAX_BITS in G. destruct (scaled_integer p n (- grid_bits) P ltac:(lia)) as [Finite Value].
  specialize (Finite ltac:(fold x; lra)). split; [exact Finite|]. apply Rabs_le_inv. unfold Float_shr, x.
  rewrite (Value Finite), <- Rmult_minus_distr_r, !Rabs_mult, <- Rmult_assoc.
  apply Rmult_le_compat_r; [apply Rabs_pos | now apply nearest_relative].
Qed.

Definition normal (w : Float * Float) :=
  Float_prec (fst w) = long /\ Float_prec (snd w) = long /\ is_number (fst w) /\ is_number (snd w).
Definition exact (w : Float * Float) : C := (real_of (fst w), real_of (snd w)).

Lemma square_plus_error w z (c : C) : normal w -> Cmod (exact w) < 4 -> Rabs (fst c) <= 4 -> Rabs (snd c) <= 4 ->
  near (fst z) (fst c) delta -> near (snd z) (snd c) delta ->
  let next := FloatFloat_square_plus w z in normal next /\ Cmod (exact w * exact w + c - exact next)%C <= eps.
Proof.
  destruct w as [x y]. intros (Px & Py & X & Y) Size Cr%Rabs_le_inv Ci%Rabs_le_inv [Zr Er] [Zi Ei].
  cbn [fst snd] in Px, Py, X, Y. destruct delta_facts as (Eps & Delta & _).
  pose proof (Cmod_square (exact (x, y))) as Square. pose proof (Cmod_ge_0 (exact (x, y))).
  cbn [exact Re Im fst snd] in Square. set (a := real_of x) in *. set (b := real_of y) in *.
  assert (Sizes : 0 <= a * a /\ 0 <= b * b /\ a * a + b * b < 16) by (repeat split; nra).
  assert (Cross : -8 < a * b < 8) by (pose proof (Rle_0_sqr (a + b)); pose proof (Rle_0_sqr (a - b)); unfold Rsqr in *; lra).
  clear Size Square. unfold FloatFloat_square_plus, Float_square, Float_add, Float_sub, Float_mul, Exact_sub, Exact_mul.
  cbn [Float_prec Float_with_val Float_shl]. rewrite Px, Py.
  destruct (long_operation x x multiplication X X) as [XX Exx]; [fold a; lra|].
  destruct (long_operation y y multiplication Y Y) as [YY Eyy]; [fold b; lra|].
  destruct (long_operation x y multiplication X Y) as [XY Exy]; [fold a b; lra|]. fold a b in Exx, Eyy, Exy.
  destruct (long_operation _ _ subtraction XX YY) as [D Ed]; [lra|].
  destruct (long_operation _ _ addition D Zr) as [Re_ Ere]; [lra|].
  pose proof (proj2 (shift_holds _ 1) XY) as Double. change (pow2 1) with 2 in Double.
  apply holds_near in Double as [T Et]; [|apply Rabs_lt; lra].
  destruct (long_operation _ _ addition T Zi) as [Im_ Eim]; [lra|].
  split; [now repeat split|]. match goal with |- Cmod ?e <= _ => set (error := e) end.
  assert (Parts : Rabs (Re error) <= 5.5 * delta /\ Rabs (Im error) <= 4.5 * delta).
  { unfold error, exact. cbn [Re Im fst snd Cminus Cplus Copp Cmult]. fold a b. split; apply Rabs_le; lra. }
  clearbody error. clear - Parts Eps Delta. destruct Parts as [A%Rabs_le_inv B%Rabs_le_inv].
  pose proof (Cmod_square error). pose proof (Cmod_ge_0 error).
  assert (Re error * Re error <= 31 * (delta * delta)) by nra.
  assert (Im error * Im error <= 21 * (delta * delta)) by nra. nra.
Qed.

Lemma operation_shortens {f g} a b : operation f g ->
  shortens (g (real_of (fst a)) (real_of (fst b)), g (real_of (snd a)) (real_of (snd b)))
    (Float_with_val short (exactly f (fst a) (fst b)), Float_with_val short (exactly f (snd a) (snd b))).
Proof.
  intros Operation. split; [easy|]. split; [easy|].
  intros A%(operation_rounded _ _ Operation) B%(operation_rounded _ _ Operation).
  assert (Part : forall x y, rounded x y -> Rabs (x - y) <= 2 * (u * Rabs y) + eps / 4).
  { unfold rounded. intros x y. rewrite Rabs_minus_sym. destruct delta_facts as (Eps & Delta & _).
    assert (U : 0 < u <= / 4) by (split; [apply bpow_gt_0 | apply (bpow_le radix2 _ (-2)); simpl; lia]).
    assert (0 <= eps ^ 3 <= 1) by (split; [apply pow_le | rewrite <- (pow1 3); apply pow_incr]; lra).
    assert (0 <= eps ^ 4 <= eps) by (change (eps ^ 4) with (eps * eps ^ 3); nra).
    pose proof (Rabs_triang_inv x y). pose proof (Rabs_pos y). pose proof (Rabs_pos (x - y)).
    apply Rmax_case; generalize dependent (eps ^ 4); generalize dependent (eps ^ 3); intros; nra. }
  apply Part in A, B. set (y := (value _, value _)). eapply Rle_trans; [apply Cmod_le_parts|].
  eapply Rle_trans; [apply (Rplus_le_compat _ _ _ _ A B)|].
  pose proof (Re_le_Cmod y) as Y1. pose proof (Im_le_Cmod y) as Y2. pose proof (Cmod_ge_0 y).
  assert (0 < u) by apply bpow_gt_0. change (Rabs (real_of _)) with (Rabs (Re y)) at 1.
  change (Rabs (real_of _)) with (Rabs (Im y)). clearbody y. clear A B Part. nra.
Qed.

Theorem rule_mpfr_long grid_bits (x y r e : Z) : (0 <= grid_bits <= MAX_BITS)%Z ->
  let at_scale n := IZR n * pow2 (- grid_bits) in
  Rabs (at_scale x) <= 4 -> Rabs (at_scale y) <= 4 -> 0 <= at_scale r <= 4 -> 0 <= at_scale e <= 4 ->
  long_contract (longs := FloatFloat'Long) normal exact (Mpfr.prospect (long, short) grid_bits x [y; r; e])
    (at_scale x, at_scale y) (at_scale r) (at_scale e).
Proof.
  intros G at_scale X Y R E.
  assert (Coordinate : forall n, Rabs (at_scale n) <= 4 ->
    near (Float_shr (Float_with_val long n) grid_bits) (at_scale n) delta).
  { intros n N. destruct (read_steps long n grid_bits ltac:(lia) G N) as [Finite Error]. split; [exact Finite|].
    unfold delta, Z.sub. rewrite bpow_plus. change (pow2 4) with 16. pose proof (bpow_gt_0 radix2 (- long)).
    fold (at_scale n) in Error. nra. }
  assert (Radius : forall n, 0 <= at_scale n <= 4 -> has (Float_shr (Float_with_val short n) grid_bits)
    (fun y => Rabs (y - at_scale n) <= 3 * u * at_scale n)).
  { intros n N. split; [easy|]. intros _. pose proof (read_steps short n grid_bits ltac:(lia) G) as H.
    cbv zeta in H. fold (at_scale n) in H. rewrite Rabs_pos_eq in H by lra. destruct (H (proj2 N)) as [_ Error].
    change (pow2 (- short)) with u in Error. apply Rabs_le. cbn [value reading]. lra. }
  split.
  - now split.
  - split; [now repeat split|]. apply injective_projections; apply Rmult_0_l.
  - intros w W Size. apply square_plus_error; [exact W | exact Size | exact X | exact Y | now apply Coordinate ..].
  - intros a b _ _. exact (operation_shortens a b subtraction).
  - intros a b _ _. exact (operation_shortens a b addition).
  - now apply Radius.
  - now apply Radius.
Qed.
End Precision.
