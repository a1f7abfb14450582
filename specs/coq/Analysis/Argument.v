(** The argument of a complex number, in quarter turns. *)

From Mandelcert Require Import Analysis.Plane Analysis.Quarters.

(** i^x *)
Definition heading (x : R) : C := (cos (x * (PI / 2)), sin (x * (PI / 2))).

Definition argument (x : R) (v : C) : Prop := exists r, 0 < r /\ v = r * heading x.

Lemma heading_plus x y : heading (x + y) = heading x * heading y.
Proof. unfold heading. rewrite Rmult_plus_distr_r, cos_plus, sin_plus. by_parts. Qed.

Lemma heading_opp x : heading (- x) = Cconj (heading x).
Proof. unfold heading. now rewrite Ropp_mult_distr_l_reverse, cos_neg, sin_neg. Qed.

Lemma heading_period x k : heading (x + 4 * IZR k) = heading x.
Proof.
  rewrite heading_plus. unfold heading at 2. replace (4 * _ * _)%R with (2 * (IZR k * PI))%R by field.
  rewrite cos_2a_sin, sin_2a, (sin_eq_0_1 (IZR k * PI)) by eauto. by_parts.
Qed.

Lemma heading_quarter j : heading (IZR j) = quarter j.
Proof.
  rewrite (Z.div_mod j 4), Z.add_comm, plus_IZR, mult_IZR, heading_period at 1 by easy.
  unfold quarter, heading. pose proof (Z.mod_pos_bound j 4).
  assert (j mod 4 = 0 \/ j mod 4 = 1 \/ j mod 4 = 2 \/ j mod 4 = 3)%Z as [-> | [-> | [-> | ->]]] by lia.
  - now rewrite Rmult_0_l, cos_0, sin_0.
  - now rewrite Rmult_1_l, cos_PI2, sin_PI2.
  - replace (2 * _)%R with PI by field. now rewrite cos_PI, sin_PI.
  - now rewrite cos_3PI2, sin_3PI2.
Qed.

Lemma argument_quarter j : argument (IZR j) (quarter j).
Proof. exists 1%R. rewrite heading_quarter. split; [lra | ring]. Qed.

Lemma argument_mult {x y u v} : argument x u -> argument y v -> argument (x + y) (u * v).
Proof.
  intros (r & R & ->) (s & S & ->). exists (r * s)%R. rewrite heading_plus, RtoC_mult. split; [nra | ring].
Qed.

Lemma argument_conj {x v} : argument x v -> argument (- x) (Cconj v).
Proof. intros (r & R & ->). exists r. rewrite heading_opp. split; [easy | by_parts]. Qed.

Lemma argument_norm {x v} : argument x v -> exists r, 0 < r /\ v * Cconj v = r.
Proof.
  intros (r & R & ->). exists (r * r)%R. split; [nra|].
  pose proof (sin2_cos2 (x * (PI / 2))) as One. unfold Rsqr in One. by_parts. nra.
Qed.

Lemma argument_cancel {x y u v} : argument y u -> argument x (v * (u * Cconj u)) -> argument x v.
Proof.
  intros (s & S & ->)%argument_norm (r & R & E). exists (r / s)%R. split; [now apply Rdiv_lt_0_compat|].
  rewrite RtoC_div by lra. apply (by_multiple (/ s) _ _ _ _ E). field. apply RtoC_neq_0. lra.
Qed.

Definition near (j : Z) (x : R) : Prop := (IZR j - 1 < x < IZR j + 1)%R.

Lemma near_both {i j x} : near i x -> near j x -> (-2 < i - j < 2)%Z.
Proof. unfold near. split; apply lt_IZR; rewrite minus_IZR; lra. Qed.

Lemma faces_near {j x v} : faces j v -> argument x v -> exists k, near (j + 4 * k) x.
Proof.
  intros Faces X. destruct (argument_mult X (argument_conj (argument_quarter j))) as (r & R & E).
  destruct (archimed ((IZR j - x - 1) / 4)) as [Above Below]. set (k := up _) in *.
  exists (- k)%Z. unfold near. rewrite plus_IZR, mult_IZR, opp_IZR. split; [lra|].
  apply Rnot_le_lt. intros Far. unfold faces in Faces. rewrite E, <- (heading_period _ k) in Faces.
  set (y := (x + - IZR j + 4 * IZR k)%R) in *. assert (1 <= y <= 3) by (unfold y; lra).
  pose proof PI_RGT_0. assert (cos (y * (PI / 2)) <= 0) by (apply cos_le_0; nra). simpl in Faces. nra.
Qed.

Lemma argument_unique {x y v} : argument x v -> argument y v -> exists k, y = (x + 4 * IZR k)%R.
Proof.
  intros X Y. pose proof (argument_mult Y (argument_conj X)) as D.
  destruct (argument_norm X) as (s & S & E). rewrite E in D.
  destruct (faces_near (proj2 (faces_0 s) S) D) as (k & Near). exists k.
  destruct D as (r & R & D%(f_equal snd)). simpl in D. pose proof PI_RGT_0.
  destruct (sin_eq_0_0 ((y + - x) * (PI / 2))) as [i I]; [nra|].
  assert (Even : (y + - x = IZR (2 * i))%R) by (rewrite mult_IZR; nra).
  assert (Same : near (2 * i) (y + - x)) by (unfold near; lra). pose proof (near_both Near Same).
  replace (2 * i)%Z with (4 * k)%Z in Even by lia. rewrite mult_IZR in Even. lra.
Qed.

(** An argument that is continuous on the half plane that faces j. *)
Lemma faces_argument j v : faces j v ->
  let u := v * Cconj (quarter j) in argument (atan (Im u / Re u) * (2 / PI) + IZR j) v.
Proof.
  intros Faces u. change (0 < Re u) in Faces. apply (argument_cancel (argument_quarter j)).
  replace (v * _) with (u * quarter j) by (unfold u; ring). apply argument_mult; [|apply argument_quarter].
  clearbody u. set (t := (Im u / Re u)%R). assert (0 < sqrt (1 + t²)) by (apply sqrt_lt_R0; unfold Rsqr; nra).
  exists (Re u * sqrt (1 + t²))%R. split; [nra|]. unfold heading. pose proof PI_RGT_0.
  replace (atan t * _ * _)%R with (atan t) by (field; lra). rewrite cos_atan, sin_atan.
  set (root := sqrt _) in *. unfold t, Re, Im in *. by_parts; field; lra.
Qed.
