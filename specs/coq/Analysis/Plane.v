(** The complex plane: [ring] and [field] with numerals, the modulus, conjugates and powers. *)

From Coq Require Export Reals Lra Lia.
From Coquelicot Require Export Complex.
Open Scope R_scope.
Open Scope C_scope.
Arguments Cmod _%C.
Arguments Cconj _%C.
Arguments Re _%C.
Arguments Im _%C.

Lemma integers_in_C :
  ring_morph (RtoC 0) (RtoC 1) Cplus Cmult Cminus Copp eq
    0%Z 1%Z Z.add Z.mul Z.sub Z.opp Zeq_bool (fun k => RtoC (IZR k)).
Proof.
  split; intros; try reflexivity.
  - now rewrite plus_IZR, RtoC_plus.
  - now rewrite minus_IZR, RtoC_minus.
  - now rewrite mult_IZR, RtoC_mult.
  - now rewrite opp_IZR, RtoC_opp.
  - now rewrite (Zeq_bool_eq x y).
Qed.

Ltac numeral t :=
  match t with
  | RtoC (IZR ?k) => match isZcst k with true => k end
  | _ => constr:(NotConstant)
  end.

Add Field C_with_numerals : C_field_theory (morphism integers_in_C, constants [numeral]).

(** Proves an equation in C from the two equations between real and imaginary parts. *)
Ltac by_parts := apply injective_projections; simpl; try ring.

(** Proves a = b from u = v, when a - b = k (u - v) is an identity. *)
Lemma by_multiple (k u v a b : C) : u = v -> a - b = k * (u - v) -> a = b.
Proof. intros -> H. replace a with (a - b + b) by ring. rewrite H. ring. Qed.

Lemma Cminus_eq_0 (a b : C) : a - b = 0 <-> a = b.
Proof. split; intros H; apply (by_multiple 1 _ _ _ _ H); ring. Qed.

Lemma Cmult_eq_0 (a b : C) : a * b = 0 -> a = 0 \/ b = 0.
Proof.
  destruct (Ceq_dec a 0) as [|A], (Ceq_dec b 0) as [|B]; auto.
  intros H. now destruct (Cmult_neq_0 a b).
Qed.

Lemma RtoC_neq_0 (x : R) : x <> 0%R -> RtoC x <> 0.
Proof. intros H E. now apply H, RtoC_inj. Qed.

Lemma Cmod_sym a b : Cmod (a - b) = Cmod (b - a).
Proof. now rewrite <- Cmod_opp, Copp_minus_distr. Qed.

Lemma Cmod_self a : Cmod (a - a) = 0%R.
Proof. unfold Cminus. rewrite Cplus_opp_r. apply Cmod_0. Qed.

(** The triangle inequality, for any way to write a as a sum or a difference. *)
Lemma Cmod_sum a b c : a = b + c -> Cmod a <= Cmod b + Cmod c.
Proof. intros ->. apply Cmod_triangle. Qed.

Lemma Cmod_difference a b c : a = b - c -> Cmod a <= Cmod b + Cmod c.
Proof. rewrite <- (Cmod_opp c). apply Cmod_sum. Qed.

Lemma Cmod_via b a c : Cmod (a - c) <= Cmod (a - b) + Cmod (b - c).
Proof. apply Cmod_sum. ring. Qed.

Lemma Cmod_scale (t : R) a : 0 <= t -> Cmod (t * a) = (t * Cmod a)%R.
Proof. intros. now rewrite Cmod_mult, Cmod_R, Rabs_pos_eq. Qed.

Lemma Cmod_le_0 a : Cmod a <= 0 -> a = 0.
Proof. intros. apply Cmod_eq_0. pose proof (Cmod_ge_0 a). lra. Qed.

Lemma Re_le_Cmod a : Rabs (Re a) <= Cmod a.
Proof. eapply Rle_trans; [apply Rmax_l | apply Rmax_Cmod]. Qed.

Lemma Im_le_Cmod a : Rabs (Im a) <= Cmod a.
Proof. eapply Rle_trans; [apply Rmax_r | apply Rmax_Cmod]. Qed.

Lemma Cmod_le_parts a : Cmod a <= Rabs (Re a) + Rabs (Im a).
Proof.
  assert (I : Cmod Ci = 1%R) by (rewrite <- sqrt_1; unfold Cmod; f_equal; simpl; ring).
  rewrite <- !Cmod_R, <- (Rmult_1_l (Cmod (Im a))), <- I, <- Cmod_mult.
  apply Cmod_sum. unfold Re, Im. by_parts.
Qed.

Lemma Cmod_square a : (Cmod a * Cmod a = Re a * Re a + Im a * Im a)%R.
Proof. unfold Cmod, Re, Im. rewrite sqrt_sqrt; nra. Qed.

Lemma Cmod_conj a : Cmod (Cconj a) = Cmod a.
Proof. unfold Cmod. f_equal. simpl. ring. Qed.

Lemma Cconj_minus a b : Cconj (a - b) = Cconj a - Cconj b.
Proof. by_parts. Qed.

Lemma Cconj_involutive a : Cconj (Cconj a) = a.
Proof. by_parts. Qed.

Fixpoint power (a : C) (k : nat) : C := match k with O => 1 | S k => a * power a k end.

Lemma power_add a j k : power a (j + k) = power a j * power a k.
Proof. induction j; simpl; rewrite ?IHj; ring. Qed.

Lemma power_scale (t : R) a k : power (t * a) k = (t ^ k)%R * power a k.
Proof. induction k; simpl; rewrite ?IHk, ?RtoC_mult; ring. Qed.

Lemma Cmod_power a k : Cmod (power a k) = (Cmod a ^ k)%R.
Proof. induction k; simpl; [apply Cmod_1 | now rewrite Cmod_mult, IHk]. Qed.
