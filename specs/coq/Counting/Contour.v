(** Rule `contour`: the path that the kernel follows, and the disk that holds a piece of it. *)

From Mandelcert Require Import Generated.Definitions Generated.Rectangles Lists.Control.
From Mandelcert Require Import Analysis.Plane Analysis.Boundary.
Local Open Scope Z_scope.

Section Scale.
Variable bits : Z.
Hypothesis Bits : 0 <= bits.

Lemma scaled_order a b : (scaled bits a <= scaled bits b)%R <-> a <= b.
Proof.
  assert (0 < / IZR (2 ^ bits))%R by (apply Rinv_0_lt_compat, IZR_lt; lia).
  unfold scaled, Rdiv. split; [intros; apply le_IZR | intros ?%IZR_le]; nra.
Qed.

Lemma scaled_whole a : scaled bits (a * 2 ^ bits) = IZR a.
Proof. unfold scaled. rewrite mult_IZR. field. apply not_0_IZR. lia. Qed.

Lemma scaled_zero : scaled bits 0 = 0%R.
Proof. exact (scaled_whole 0). Qed.

Lemma scaled_plus a b : scaled bits (a + b) = (scaled bits a + scaled bits b)%R.
Proof. unfold scaled. rewrite plus_IZR. lra. Qed.

Lemma scaled_minus a b : scaled bits (a - b) = (scaled bits a - scaled bits b)%R.
Proof. unfold scaled. rewrite minus_IZR. lra. Qed.

Lemma scaled_clamp a low high :
  scaled bits (Int_clamp a low high) = Rmin (Rmax (scaled bits a) (scaled bits low)) (scaled bits high).
Proof.
  unfold Int_clamp, Rmax. destruct Rle_dec as [L|L]; unfold Rmin; destruct Rle_dec as [H|H];
    rewrite scaled_order in L, H; f_equal; lia.
Qed.
End Scale.

(** The rectangle as it was asked for. *)
Definition asked (r : Rectangle) : box :=
  let at_scale := scaled (Rectangle'grid_bits r) in
  {| west := at_scale (fst (Rectangle're r)); east := at_scale (snd (Rectangle're r));
     south := at_scale (fst (Rectangle'im r)); north := at_scale (snd (Rectangle'im r)) |}.

Definition at_scale (k : Contour) : Z -> R := scaled (Rectangle'grid_bits (Contour'rectangle k)).

(** The rectangle whose boundary is followed. *)
Definition cut (k : Contour) : box :=
  let (x, y) := Contour'start k in let (w, h) := Contour'extent k in
  {| west := at_scale k x; east := at_scale k (x + w); south := at_scale k y; north := at_scale k (y + h) |}.

Definition is_contour (k : Contour) : Prop :=
  let (l, n) := Contour'kind k in let r := Contour'rectangle k in let bits := Rectangle'grid_bits r in
  let '((a, b), (c, d)) := (Rectangle're r, Rectangle'im r) in
  let keep x := Int_clamp x (-3 * 2 ^ bits) (3 * 2 ^ bits) in
  ((l = 0 \/ 2 <= l) /\ 1 <= n /\ l + n < 2 ^ 32 /\ 126 <= bits <= 2 ^ 24) /\ a <= b /\ c <= d /\
  Contour'start k = (keep a, keep c) /\ Contour'extent k = (keep b - keep a, keep d - keep c).

Theorem contour_made l n r k : 0 <= l -> 0 <= n -> Contour_new l n r = Ok k ->
  is_contour k /\ Contour'kind k = (l, n) /\ Contour'rectangle k = r.
Proof.
  intros L N. destruct r as [bits [a b] [c d]]. unfold Contour_new.
  cbn [Rectangle'grid_bits Rectangle're Rectangle'im fst snd]. required Limits. required Sides.
  set (three := Integer_shl _ _). intros [= <-]. split; [|easy].
  unfold u32_checked_add, Int_clamp, GRID_BITS, MAX_BITS in Limits.
  rewrite !andb_true_iff, negb_true_iff, Z.eqb_neq, Z.ltb_lt, Z.eqb_eq in Limits.
  rewrite andb_true_iff, !Z.leb_le in Sides. destruct (Z.ltb_spec (l + n) (2 ^ 32)); [|easy].
  unfold is_contour. cbn -[Z.mul Z.pow]. change (-3) with (- (3)). rewrite Z.mul_opp_l.
  repeat split; lia.
Qed.

Section Contour.
Variable k : Contour.
Hypothesis Valid : is_contour k.
Let bits := Rectangle'grid_bits (Contour'rectangle k).

Lemma contour_limits : let (l, n) := Contour'kind k in
  (l = 0 \/ 2 <= l) /\ 1 <= n /\ l + n < 2 ^ 32 /\ 126 <= bits <= 2 ^ 24.
Proof. destruct k as [[l n] [? [] []] ? ?]. apply Valid. Qed.

Lemma contour_bits : 0 <= bits.
Proof. pose proof contour_limits. destruct (Contour'kind k). lia. Qed.

Lemma contour_sides : let (x, y) := Contour'start k in let (w, h) := Contour'extent k in
  -3 * 2 ^ bits <= x <= x + w /\ x + w <= 3 * 2 ^ bits /\ -3 * 2 ^ bits <= y <= y + h /\ y + h <= 3 * 2 ^ bits.
Proof.
  pose proof (Z.pow_nonneg 2 bits). destruct k as [[l n] [? [a b] [c d]] start extent].
  destruct Valid as (_ & Re & Im & -> & ->). unfold Int_clamp. fold bits. lia.
Qed.

Lemma cut_proper : proper (cut k).
Proof.
  pose proof contour_sides. unfold cut. destruct (Contour'start k), (Contour'extent k).
  split; apply (scaled_order _ contour_bits); lia.
Qed.

Lemma cut_perimeter : perimeter (cut k) = at_scale k (Contour_length k).
Proof.
  unfold cut, Contour_length, perimeter, at_scale, scaled. destruct (Contour'start k), (Contour'extent k).
  cbn [west east south north fst snd]. rewrite mult_IZR, !plus_IZR. lra.
Qed.

(** The cut makes no difference in D(0, 2). *)
Lemma cut_same c : (Cmod c <= 2)%R -> let B := asked (Contour'rectangle k) in
  (within (cut k) c <-> within B c) /\ (interior (cut k) c -> interior B c).
Proof.
  intros Small. pose proof contour_bits as Bits. unfold cut, at_scale, asked. subst bits.
  destruct k as [[l n] [bits [a b] [u v]] start extent]. destruct Valid as (_ & _ & _ & -> & ->).
  cbn -[Z.mul Z.pow scaled] in *.
  rewrite !Zplus_minus, !scaled_clamp, !scaled_whole by easy. unfold within, interior. cbn -[scaled].
  assert (Side : forall x s, (Rabs x <= Cmod c -> let s' := Rmin (Rmax s (-3)) 3 in
    (s' <= x <-> s <= x) /\ (x <= s' <-> x <= s) /\ (s' < x -> s < x) /\ (x < s' -> x < s))%R).
  { intros x s. unfold Rmin, Rmax. repeat destruct Rle_dec; split_Rabs; cbv zeta; lra. }
  destruct (Side _ (scaled bits a) (Re_le_Cmod c)) as (-> & _ & A & _).
  destruct (Side _ (scaled bits b) (Re_le_Cmod c)) as (_ & -> & _ & B).
  destruct (Side _ (scaled bits u) (Im_le_Cmod c)) as (-> & _ & U & _).
  destruct (Side _ (scaled bits v) (Im_le_Cmod c)) as (_ & -> & _ & V). tauto.
Qed.

Lemma path_on_grid t : let (x, y) := Contour'start k in let (w, h) := Contour'extent k in
  path (cut k) (at_scale k t) =
  (at_scale k (Int_clamp t 0 w - Int_clamp (t - w - h) 0 w + x),
   at_scale k (Int_clamp (t - w) 0 h - Int_clamp (t - w - h - w) 0 h + y)).
Proof.
  pose proof contour_bits. unfold cut, path, at_scale. fold bits.
  destruct (Contour'start k) as [x y], (Contour'extent k) as [w h]. cbn [west east south north].
  rewrite !scaled_plus, !scaled_minus, !scaled_clamp, !scaled_minus, scaled_zero by easy.
  assert (Extent : forall a b, (a + b - a = b)%R) by (intros; ring). rewrite !Extent.
  replace (_ - 2 * _ - _)%R with (scaled bits t - scaled bits w - scaled bits h - scaled bits w)%R by ring.
  unfold along. f_equal; ring.
Qed.

Theorem rule_contour from to : from <= to -> exists x y r, Contour_disk k (from, to) = [x; y; r] /\
  Z.abs x <= 3 * 2 ^ bits /\ Z.abs y <= 3 * 2 ^ bits /\ 0 <= r <= to - from /\
  forall t, (at_scale k from <= t <= at_scale k to ->
    Cmod (path (cut k) t - (at_scale k x, at_scale k y)) <= at_scale k r)%R.
Proof.
  intros Order. set (middle := (from + to) / 2).
  assert (Middle : from <= middle <= to /\ middle - from <= to - middle)
    by (unfold middle; Z.div_mod_to_equations; lia).
  pose proof (path_on_grid middle) as Centre. pose proof contour_sides as Sides. unfold Contour_disk.
  destruct (Contour'start k) as [x y], (Contour'extent k) as [w h]. do 3 eexists. split; [reflexivity|].
  unfold Integer_from. change (_ / _) with middle. cbn [fst snd]. rewrite <- Centre. clear Centre. clearbody middle.
  repeat split; try (unfold Int_clamp; lia). intros t T.
  eapply Rle_trans; [apply (path_lipschitz _ cut_proper)|].
  destruct Middle as [_ Half%(scaled_order _ contour_bits)]. unfold at_scale in *. fold bits in T |- *.
  rewrite !scaled_minus in *. split_Rabs; lra.
Qed.
End Contour.
