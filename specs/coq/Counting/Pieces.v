(** Rule `pieces`: a piece that is followed, on lanes or in MPFR, gives a true Stretch. *)

From Mandelcert Require Import Generated.Definitions Generated.Stretches Analysis.Boundary.
From Mandelcert Require Import Counting.Contour Counting.Stretch Counting.Labels Enclosures.Contracts.
From Mandelcert Require Import Numbers.Signed.
From Mandelcert Require Numbers.Multiprecision Prover.InMpfr.
Local Open Scope Z_scope.

Notation grid_bits k := (Rectangle'grid_bits (Contour'rectangle k)).

Lemma contour_range k : is_contour k -> 126 <= grid_bits k <= MAX_BITS.
Proof. intros Limits%contour_limits. destruct (Contour'kind k). apply Limits. Qed.

Section Numbers.
Context `{short_contract} {longs : Longs} (Bit : 0 <= mask_bit).

Lemma stretch_some k from to found s : 0 <= grid_bits k -> Contour_stretch k (from, to) found mask_bit = Some s ->
  (from <= to < from + 4 * 2 ^ grid_bits k /\ mask_bit < 32) /\ marked (Labels'passed found) = true /\
  s = mk_Stretch k (from, to) (entries (Labels'ratios found)) (entries (Labels'sums found)).
Proof.
  intros Bits. unfold Contour_stretch, Integer_from. destruct (Z.lt_ge_cases mask_bit 32) as [Low|High%Z.ltb_ge].
  2: now rewrite High, andb_false_r.
  assert (Read : forall mask, i64_from (Z.land (mask / 2 ^ Int_as_u32 mask_bit) 1) = Z.b2z (marked mask)).
  { intros mask. unfold marked, Int_as_u32. rewrite Z.mod_small, Z.testbit_spec' by lia. now apply (Z.land_ones _ 1). }
  rewrite Read. destruct (_ && _) eqn:Tests; [|easy].
  rewrite !andb_true_iff, Z.leb_le, !Z.ltb_lt, Z.eqb_eq in Tests. destruct Tests as [[[Order Short] Lane] Passed].
  cbv beta iota delta [negb List_collect List_map List_iter]. set (read := fun masks : Z * Z => _).
  assert (Same : forall all, map read all = map label_of all)
    by (apply map_ext; intros; unfold read; now rewrite !Read).
  rewrite !Same. intros [= <-]. split; [|now destruct (marked (Labels'passed found))].
  pose proof (Z.pow_pos_nonneg 2 _ eq_refl Bits) as Step.
  pose proof (Z.div_le_lower_bound (to - from) _ 4 Step). lia.
Qed.

(** The claim stands for a disk that holds the piece. *)
Definition covers (claim : Prospect) (k : Contour) (from to : Z) :=
  exists normal exact z r e, long_contract normal exact claim z r e /\
    forall t, (at_scale k from <= t <= at_scale k to -> Cmod (path (cut k) t - z) <= e)%R.

Lemma covered_followed k from to claim s : is_contour k ->
  (from <= to < from + 4 * 2 ^ grid_bits k -> covers claim k from to) ->
  Contour_stretch k (from, to) (labels (Contour'kind k) claim constants) mask_bit = Some s ->
  followed s /\ Stretch'contour s = k /\ Stretch'ends s = (from, to).
Proof.
  intros Valid Covers ([Short Lane] & Passed & ->)%stretch_some; [|now apply contour_bits]. split; [|easy].
  destruct (Covers Short) as (normal & exact & z & r & e & Contract & Inside).
  pose proof (contour_limits k Valid) as Limits. destruct (Contour'kind k) as [l n] eqn:Kind.
  apply (piece_followed k l n _ _ _ _ Valid Kind (proj1 Short)).
  - apply Forall_app. split; now apply Forall_map, Forall_forall.
  - intros t T. apply (rule_labels (conj Bit Lane) Contract _ (Inside t T)); [lia | exact Passed].
Qed.
End Numbers.

Theorem rule_pieces_in_mpfr k piece bits s : is_contour k -> Contour_follow_in_mpfr k piece bits = Some s ->
  followed s /\ Stretch'contour s = k /\ Stretch'ends s = piece.
Proof.
  intros Valid. destruct piece as [from to]. pose proof (contour_range k Valid) as Range.
  set (long := Int_clamp bits 127 MAX_BITS).
  assert (Precisions : 12 <= 63 <= long - 7 /\ long <= MAX_BITS) by (unfold long, Int_clamp, MAX_BITS; lia).
  refine (@covered_followed _ _ (Multiprecision.rule_mpfr_short long 63 Precisions) FloatFloat'Long (Z.le_refl 0)
    k from to _ s Valid _). intros Short.
  destruct (rule_contour k Valid from to (proj1 Short)) as (x & y & r & -> & X & Y & R & Inside).
  assert (Bits : 0 <= grid_bits k) by lia.
  assert (Small : forall a, Z.abs a <= 4 * 2 ^ grid_bits k -> (Rabs (at_scale k a) <= 4)%R).
  { intros a A%(scaled_order _ Bits). now rewrite scaled_whole, <- InMpfr.scaled_abs in A. }
  assert (Radius : (0 <= at_scale k r <= 4)%R).
  { rewrite <- (scaled_zero _ Bits), <- (scaled_whole _ Bits 4). split; apply (scaled_order _ Bits); lia. }
  do 2 eexists. exists (at_scale k x, at_scale k y), (at_scale k r), (at_scale k r). split; [|exact Inside].
  pose proof (Small x ltac:(lia)). pose proof (Small y ltac:(lia)). clear Small Inside.
  unfold at_scale in *. rewrite !InMpfr.scaled_pow2 in * by easy.
  now apply (Multiprecision.rule_mpfr_long long 63 Precisions (grid_bits k) x y r r).
Qed.

(** A shift to the grid of the lanes rounds down, by at most one of its steps. *)
Lemma shifted_near bits x : 126 <= bits -> (0 <= scaled bits x - steps (x / 2 ^ (bits - 126)) <= steps 1)%R.
Proof.
  intros Bits. assert (Steps : forall a, steps a = scaled bits (2 ^ (bits - 126) * a)).
  { intros a. unfold steps, scaled. rewrite <- (Z.sub_add 126 bits) at 2.
    rewrite Z.pow_add_r, !mult_IZR, pow_IZR by lia. change (Z.of_nat 126) with 126.
    field. split; apply not_0_IZR, Z.pow_nonzero; lia. }
  rewrite !Steps, <- scaled_minus, <- (scaled_zero bits), !scaled_order, <- Z.mod_eq by lia.
  pose proof (Z.mod_pos_bound x (2 ^ (bits - 126))). lia.
Qed.

Lemma shifted_small bits x a : 126 <= bits -> Z.abs x <= a * 2 ^ bits -> Z.abs (x / 2 ^ (bits - 126)) <= a * 2 ^ 126.
Proof.
  intros Bits. rewrite <- (Z.sub_add 126 bits) at 1. rewrite Z.pow_add_r, !Z.abs_le by lia.
  split; [apply Z.div_le_lower_bound | apply Z.div_le_upper_bound]; lia.
Qed.

Lemma shifted_disk bits x y r (c : C) : 126 <= bits -> let shift a := a / 2 ^ (bits - 126) in
  (Cmod (c - (scaled bits x, scaled bits y)) <= scaled bits r ->
   Cmod (c - (steps (shift x), steps (shift y))) <= steps (shift r + 3))%R.
Proof.
  intros Bits shift Inside.
  pose proof (fun a => shifted_near bits a Bits : (0 <= _ - steps (shift a) <= _)%R) as Near.
  clearbody shift. pose proof (Near x). pose proof (Near y). pose proof (Near r).
  eapply Rle_trans; [apply (Cmod_via (scaled bits x, scaled bits y))|].
  eapply Rle_trans; [apply Rplus_le_compat; [exact Inside | apply Cmod_le_parts]|].
  replace (steps (shift r + 3)) with (steps (shift r) + 3 * steps 1)%R by (rewrite !steps_power, plus_IZR; ring).
  cbn [Re Im Cminus Cplus Copp fst snd]. rewrite !Rabs_pos_eq; lra.
Qed.

Lemma disk_radius k from to : 2 * List_at (Contour_disk k (from, to)) 2 <= to - from + 1.
Proof.
  unfold Contour_disk. destruct (Contour'extent k). change (List_at _ 2) with (to - (from + to) / 2).
  Z.div_mod_to_equations. lia.
Qed.

Lemma at_map {T U} `{Any U} (f : T -> U) l i x : nth_error l i = Some x -> List_at (List_map l f) (Z.of_nat i) = f x.
Proof. intros At. unfold List_at. rewrite Nat2Z.id. now apply nth_error_nth, map_nth_error. Qed.

Lemma nth_lane {T U} (f : Z -> U) (l : list T) i y : nth_error (List_map (interval 0 (List_len l)) f) i = Some y ->
  (i < length l)%nat /\ f (Z.of_nat i) = y.
Proof.
  unfold List_map, interval, List_len. rewrite map_map, Z.sub_0_r, Nat2Z.id, nth_error_map.
  destruct (nth_error _ i) eqn:At; [|easy]. intros [= <-].
  assert (I : (i < length l)%nat) by (rewrite <- (seq_length (length l) 0); apply nth_error_Some; congruence).
  apply (nth_error_nth _ _ O) in At. rewrite seq_nth in At by easy. now subst.
Qed.

Local Opaque binary64_is_standard labels Contour_follow_in_mpfr Contour_stretch Contour_disk.

Theorem rule_pieces k pieces i s : is_contour k -> nth_error (Contour_follow k pieces) i = Some (Some s) ->
  followed s /\ Stretch'contour s = k /\ nth_error pieces i = Some (Stretch'ends s).
Proof.
  intros Valid. pose proof (contour_range k Valid) as [Bits _].
  cbv beta zeta delta [Contour_follow List_each_ref List_collect GRID_BITS]. destruct (negb _).
  { unfold List_map, List_iter. rewrite nth_error_map. destruct (nth_error pieces i) as [piece|]; [|easy].
    cbn [option_map]. intros [= Made]. now apply rule_pieces_in_mpfr in Made as (? & ? & ->). }
  set (disks := List_map pieces _). set (claims := List_map disks _).
  pose proof (fun j => @signed_limbs (List_len pieces) j claims) as Contract.
  destruct (Prospect'z _) as [re im]. intros [I Made]%nth_lane. revert Made.
  destruct (nth_error pieces i) as [[from to]|] eqn:Piece; [|apply nth_error_None in Piece; lia].
  rewrite <- (map_id pieces) at 1. rewrite (at_map (fun x => x) _ _ _ Piece).
  pose (j := Build_Lane (List_len pieces) (Z.of_nat i) ltac:(unfold List_len; lia)).
  intros Made. eapply (@covered_followed _ _ (@rule_lanes _ j) _ (Nat2Z.is_nonneg i) _ _ _ _ _ Valid) in Made
    as (Followed & Same & ->); [easy | clear Made].
  intros Short. pose proof (disk_radius k from to) as Half.
  destruct (rule_contour k Valid from to (proj1 Short)) as (x & y & r & Disk & X & Y & [R _] & Inside).
  rewrite Disk in Half. change (List_at _ 2) with r in Half. set (shift a := a / 2 ^ (grid_bits k - 126)).
  assert (Shifted : nth_error disks i = Some [shift x; shift y; shift r])
    by (unfold disks, List_map; now rewrite (map_nth_error _ _ _ Piece), Disk).
  assert (At : List_at disks (Z.of_nat i) = [shift x; shift y; shift r])
    by (unfold List_at; rewrite Nat2Z.id; now apply nth_error_nth).
  assert (Radius : 0 <= shift r <= 2 * 2 ^ 126).
  { split; [apply Z.div_pos; lia | apply Z.abs_le, (shifted_small _ _ _ Bits); lia]. }
  do 5 eexists. split; [apply (Contract j (shift x) (shift y) (mk_Radii 0 (shift r + 3)))|].
  - etransitivity; [exact (at_map _ _ _ _ Shifted)|]. do 2 f_equal.
    change (Z.min (shift r mod 2 ^ 128 + 3) (2 ^ 128 - 1) = shift r + 3). rewrite Z.mod_small; lia.
  - exact (shifted_small _ _ _ Bits X).
  - exact (shifted_small _ _ _ Bits Y).
  - now split.
  - unfold is_u128. cbn [Radii'basin]. lia.
  - rewrite lane_each. cbn [index j]. now rewrite At.
  - rewrite lane_each. cbn [index j]. now rewrite At.
  - intros t T. exact (shifted_disk _ _ _ _ _ Bits (Inside t T)).
Qed.
