(** Real numbers in three limbs: their normal form, their sums and their products. *)

From Mandelcert Require Export Numbers.Fixed.

Section Limbs.
Context {N : Width} {i : Lane}.

(** The limbs add up to x, and the high one is at most [top] in size. With n = 1 this is the normal
    form, and with n = 2 that of a sum. *)
Inductive form (n top : R) (a : Limbs) : R -> Prop := limbs x0 x1 x2 :
  is (Limbs'high a) x0 -> is (Limbs'middle a) x1 -> is (Limbs'low a) x2 ->
  multiple (-47) x0 -> multiple (-94) x1 ->
  Rabs x0 <= top -> Rabs x1 <= n * pow2 (-47) -> Rabs x2 <= n * 3 * pow2 (-95) ->
  form n top a (x0 + x1 + x2).

Lemma form_wider n top top' a x : form n top a x -> top <= top' -> form n top' a x.
Proof. intros [] Top. constructor; trivial. lra. Qed.

Lemma limb_by_limb {f g a b x y} : sum_of f g -> form 1 17 a x -> form 1 17 b y ->
  exists s, Rabs (s - g x y) <= pow2 (-146) /\ form 2 34
    (mk_Limbs (f (Limbs'high a) (Limbs'high b)) (f (Limbs'middle a) (Limbs'middle b))
      (f (Limbs'low a) (Limbs'low b))) s.
Proof.
  intros F [x0 x1 x2 A0 A1 A2 ? ? ? ? ?] [y0 y1 y2 B0 B1 B2 ? ? ? ? ?].
  assert (Rabs (g x0 y0) <= 34 /\ Rabs (g x1 y1) <= 2 * pow2 (-47) /\ Rabs (g x2 y2) <= 3 * pow2 (-94) /\
    g (x0 + x1 + x2) (y0 + y1 + y2) = g x0 y0 + g x1 y1 + g x2 y2) as (S0 & S1 & S2 & ->)
    by (destruct F; repeat split; linear).
  assert (multiple (-47) (g x0 y0) /\ multiple (-94) (g x1 y1)) as [] by (destruct F; auto with grids).
  destruct (sum_near (-92) 3 (-94) F A2 B2) as (s & Low & Size & Error); [lia | exact S2 | numerals; lra |].
  exists (g x0 y0 + g x1 y1 + s). split; [clear - Error; linear|]. numerals.
  constructor; trivial; [apply (sum_exact (-47)) | apply (sum_exact (-94)) |]; trivial; try lia; numerals;
    lra.
Qed.

(** Closes a goal on sizes from the named facts alone. *)
Tactic Notation "from" hyp_list(facts) := clear - facts; linear.

Lemma limbs_product n {a b c x y z} : form 2 34 a x -> form n 34 b y -> form 1 4 c z ->
  1 <= n <= 2 -> Rabs x + Rabs y <= 6.9 ->
  exists w, form 1 17 (Limbs_times_plus a b c) w /\ Rabs (w - (x * y + z)) <= (6 * n + 1) * pow2 (-141).
Proof.
  intros [a0 a1 a2 A0 A1 A2 GA0 GA1 _ SA1 SA2] [b0 b1 b2 B0 B1 B2 GB0 GB1 _ SB1 SB2]
    [c0 c1 c2 C0 C1 C2 GC0 GC1 SC0 SC1 SC2] Scale Sizes.
  assert (exists A B, Rabs a0 <= A /\ Rabs b0 <= B /\ 0 <= A <= 7 /\ B = 7 - A)
    as (A & B & SA0 & SB0 & Top & ->).
  { exists (Rabs a0), (7 - Rabs a0). pose proof (Rabs_pos a0). pose proof (Rabs_pos b0).
    assert (Rabs a0 <= Rabs (a0 + a1 + a2) + 0.05 /\ Rabs b0 <= Rabs (b0 + b1 + b2) + 0.05); [|lra].
    pose proof (Rle_refl (Rabs (a0 + a1 + a2))) as X. pose proof (Rle_refl (Rabs (b0 + b1 + b2))) as Y.
    split; from X Y SA1 SA2 SB1 SB2 Scale. }
  pose proof (Rabs_mult_le _ _ _ _ SA1 SB2) as P12. pose proof (Rabs_mult_le _ _ _ _ SA2 SB1) as P21.
  pose proof (Rabs_mult_le _ _ _ _ SA2 SB2) as P22.
  assert (Rabs b1 <= 2 * pow2 (-47) /\ Rabs b2 <= 6 * pow2 (-95)) as [WB1 WB2] by (split; from SB1 SB2 Scale).
  pose proof (Rabs_mult_le _ _ _ _ SA2 SB0) as P20. pose proof (Rabs_mult_le _ _ _ _ SA1 WB1) as P11.
  pose proof (Rabs_mult_le _ _ _ _ SA0 WB2) as P02. pose proof (Rabs_mult_le _ _ _ _ SA0 WB1) as P01.
  pose proof (Rabs_mult_le _ _ _ _ SA1 SB0) as P10.
  assert (P00 : Rabs (a0 * b0) <= 12.25).
  { apply (Rle_trans _ _ _ (Rabs_mult_le _ _ _ _ SA0 SB0)). generalize (Rle_0_sqr (A - 3.5)). unfold Rsqr.
    clear. lra. }
  clear SA0 SA1 SA2 SB0 SB1 SB2 WB1 WB2 Sizes.
  pose proof (constant_equals 53 3 (-43) ltac:(lia) ltac:(lia) : is _ _) as Fine.
  pose proof (constant_equals 53 48 0 ltac:(lia) ltac:(lia) : is _ _) as Coarse.
  pose proof (constant_equals 53 1 0 ltac:(lia) ltac:(lia) : is _ _) as One.
  rewrite Rmult_1_r in Coarse, One.
  assert (GFine : multiple (-94) (3 * pow2 (-43))) by (apply (multiple_finer (-43)); [now eexists | lia]).
  assert (GCoarse : multiple (-47) 48) by now apply multiple_whole.
  unfold Limbs_times_plus. cbv beta iota zeta.
  (* 1: the low products. *)
  destruct (fused_near (-89) A2 B0 C2) as (l1 & L1 & E1); [lia | from P20 SC2 Top |].
  destruct (fused_near (-89) A1 B1 L1) as (l2 & L2 & E2); [lia | from P20 P11 SC2 Top E1 |].
  destruct (fused_near (-89) A0 B2 L2) as (l & L & E3); [lia | from P20 P11 P02 SC2 Top E1 E2 |].
  assert (El : Rabs (l - (a0 * b2 + a1 * b1 + a2 * b0 + c2)) <= 3 * pow2 (-143)) by from E1 E2 E3.
  assert (Sl : Rabs l <= pow2 (-89)) by from El P20 P11 P02 SC2.
  clear E1 E2 E3 L1 L2 P20 P11 P02.
  (* 2: gathered on the fine grid. *)
  destruct (splitting (-42) Fine L One) as (? & ? & s1 & r1 & -> & S1 & R1 & G1 & SR1 & ER1 & _);
    [lia | exact GFine | from Sl .. |].
  assert (T1 : Rabs (s1 - 3 * pow2 (-43)) <= pow2 (-88)) by from Sl SR1 ER1.
  destruct (splitting (-42) S1 A0 B1) as (? & ? & s2 & r2 & -> & S2 & R2 & G2 & SR2 & ER2 & _);
    [lia | exact G1 | from T1 P01 Top .. |].
  assert (T2 : Rabs (s2 - 3 * pow2 (-43)) <= (A + 0.1) * pow2 (-46)) by from T1 P01 SR2 ER2.
  destruct (splitting (-42) S2 A1 B0) as (? & ? & s3 & r3 & -> & S3 & R3 & G3 & SR3 & ER3 & _);
    [lia | exact G2 | from T2 P10 Top .. |].
  assert (T3 : Rabs (s3 - 3 * pow2 (-43)) <= 7.2 * pow2 (-46)) by from T2 P10 SR3 ER3.
  destruct (sum_near (-93) 2 (-95) adding R1 R2) as (r12 & R12 & SR12 & ER12); [lia | from SR1 SR2 .. |].
  destruct (sum_near (-93) 3 (-95) adding R12 R3) as (low & Low & SLow & ELow); [lia | from SR12 SR3 .. |].
  (* 3: the middle sum. *)
  set (m := s3 - (3 * pow2 (-43) - c1)).
  assert (GM : multiple (-94) m) by (unfold m; auto with grids).
  assert (SM : Rabs m <= pow2 (-43)) by (unfold m; from T3 SC1).
  eassert (Middle : is (Lanes_minus _ (Lanes_minus _ _)) m).
  { refine (sum_exact (-94) subtracting S3 (sum_exact (-94) subtracting Fine C1 _ _ _) _ GM _);
      [lia | auto with grids | from SC1 | lia | fold m; from SM]. }
  assert (EM : Rabs (m + low - (l + a0 * b1 + a1 * b0 + c1)) <= pow2 (-145))
    by (unfold m; from ER1 ER2 ER3 ER12 ELow).
  clearbody m.
  (* 4: gathered on the coarse grid, with nothing lost. *)
  destruct (splitting 5 Coarse Middle One) as (? & ? & s4 & r4 & -> & S4 & R4 & G4 & SR4 & _ & E4);
    [lia | exact GCoarse | from SM .. |].
  rewrite Rmult_1_r in E4. destruct (E4 GM) as [ER4 GR4].
  destruct (splitting 5 S4 A0 B0) as (? & ? & s5 & r5 & -> & S5 & R5 & G5 & SR5 & _ & E5);
    [lia | exact G4 | from SM SR4 ER4 P00 .. |].
  destruct (E5 (multiple_times _ _ _ _ GA0 GB0)) as [ER5 GR5].
  (* 5: the result. *)
  assert (High : Rabs (s5 - (48 - c0)) <= 17) by from SM SR4 ER4 SR5 ER5 P00 SC0.
  exists (s5 - (48 - c0) + (r4 + r5) + low). split; [|from El EM ER4 ER5 P12 P21 P22 Scale].
  constructor; [| |exact Low | auto with grids | auto with grids | exact High | from SR4 SR5 | from SLow].
  - refine (sum_exact (-47) subtracting S5 (sum_exact (-47) subtracting Coarse C0 _ _ _) _ _ _);
      [lia | auto with grids | from SC0 | lia | auto with grids | from High].
  - apply (sum_exact (-94) adding R4 R5); [lia | auto with grids | from SR4 SR5].
Qed.

Lemma shorten_near a x : form 2 34 a x -> let y := value (Limbs_shorten a : Short) in
  Rabs (x - y) <= 3 * u * Rabs y + pow2 (-144).
Proof.
  intros [x0 x1 x2 A0 A1 A2 _ _ S0 S1 S2] y.
  assert (Error : forall t, Rabs (nearest t - t) <= pow2 (-53) * (Rabs t + pow2 (-100))).
  { intros t. apply (Rle_trans _ _ _ (nearest_relative t)), Rmult_le_compat_l; [apply bpow_ge_0|].
    pose proof (Rabs_pos t). pose proof (bpow_gt_0 radix2 (-1022)).
    pose proof (bpow_le radix2 (-1022) (-100) ltac:(lia)). apply Rmax_lub; lra. }
  pose proof (Error (x0 + x1)) as E1. pose proof (sum_is adding A0 A1 ltac:(linear)) as Sum.
  set (s := nearest (x0 + x1)) in *. pose proof (Error (s + x2)) as E2.
  assert (Rabs (x0 + x1) <= 35) by from S0 S1.
  destruct (sum_is adding Sum A2) as [_ Y];
    [clear Error; numerals; apply Rabs_le; apply Rabs_le_inv in E1, S0, S1, S2; lra|].
  rewrite <- Y in E2. change (Rabs (y - (s + x2)) <= pow2 (-53) * (Rabs (s + x2) + pow2 (-100))) in E2.
  change u with (pow2 (-53)). clearbody s y. clear - E1 E2 S2. numerals.
  apply Rabs_le_inv in E1, E2, S2. apply Rabs_le. split_Rabs; lra.
Qed.
End Limbs.
