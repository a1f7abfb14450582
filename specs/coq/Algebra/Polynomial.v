(** Polynomial functions on C whose coefficients lie in a subring. *)

From Mandelcert Require Import Analysis.Plane.

Record subring := {
  holds :> C -> Prop;
  holds_integer (k : Z) : holds (IZR k);
  holds_plus a b : holds a -> holds b -> holds (a + b);
  holds_mult a b : holds a -> holds b -> holds (a * b)
}.

Definition complex : subring.
Proof. now refine {| holds _ := True |}. Defined.

Definition integer : subring.
Proof.
  refine {| holds a := exists k : Z, a = IZR k |}.
  - eauto.
  - intros a b [j ->] [k ->]. exists (j + k)%Z. now rewrite plus_IZR, RtoC_plus.
  - intros a b [j ->] [k ->]. exists (j * k)%Z. now rewrite mult_IZR, RtoC_mult.
Defined.

(** The degree of f is less than n. *)
Fixpoint below (K : subring) (n : nat) (f : C -> C) : Prop :=
  match n with
  | O => forall z, f z = 0
  | S n => exists a g, K a /\ below K n g /\ forall z, f z = a + z * g z
  end.

Definition monic K n f := below K n (fun z => f z - power z n).

Section Coefficients.
Context {K : subring}.

Lemma below_ext {n f} g : below K n f -> (forall z, g z = f z) -> below K n g.
Proof.
  destruct n; simpl; [intros H E z; now rewrite E|].
  intros (a & h & A & H & F) E. exists a, h. repeat split; auto. intros. now rewrite E.
Qed.

Lemma below_step {n g} a : K a -> below K n g -> below K (S n) (fun z => a + z * g z).
Proof. intros. now exists a, g. Qed.

Lemma below_zero n : below K n (fun _ => 0).
Proof.
  induction n; [easy|]. apply (below_ext _ (below_step 0 (holds_integer K 0) IHn)). intros. ring.
Qed.

Lemma below_le {m f} n : below K m f -> (m <= n)%nat -> below K n f.
Proof.
  revert f n. induction m as [|m IH]; intros f n F L; [exact (below_ext _ (below_zero n) F)|].
  destruct n; [lia|]. destruct F as (a & g & A & G & F). exists a, g. auto with arith.
Qed.

Lemma below_plus {n f g} : below K n f -> below K n g -> below K n (fun z => f z + g z).
Proof.
  revert f g. induction n as [|n IH]; intros f g.
  - intros F G z. rewrite F, G. ring.
  - intros (a & f0 & A & F0 & F) (b & g0 & B & G0 & G).
    apply (below_ext _ (below_step _ (holds_plus K a b A B) (IH _ _ F0 G0))).
    intros. rewrite F, G. ring.
Qed.

Lemma below_scale {n f} b : K b -> below K n f -> below K n (fun z => b * f z).
Proof.
  intros B. revert f. induction n as [|n IH]; intros f.
  - intros F z. rewrite F. ring.
  - intros (a & g & A & G & F). apply (below_ext _ (below_step _ (holds_mult K b a B A) (IH _ G))).
    intros. rewrite F. ring.
Qed.

Lemma below_shift {n f} k : below K n f -> below K (k + n) (fun z => power z k * f z).
Proof.
  intros F. induction k as [|k IH]; [apply (below_ext _ F) |
    apply (below_ext _ (below_step 0 (holds_integer K 0) IH))]; intros; simpl; ring.
Qed.

Lemma below_mult {m n f g} : below K m f -> below K n g -> below K (m + n) (fun z => f z * g z).
Proof.
  intros F G. revert f F. induction m as [|m IH]; intros f.
  - intros F. apply (below_ext _ (below_zero n)). intros. rewrite F. ring.
  - intros (a & h & A & H & F).
    apply (below_ext _ (below_plus (below_le (S m + n) (below_scale a A G) ltac:(lia))
                                   (below_shift 1 (IH h H)))).
    intros. rewrite F. simpl. ring.
Qed.

Lemma below_power k : below K (S k) (fun z => power z k).
Proof.
  rewrite <- Nat.add_1_r.
  apply (below_ext _ (below_shift k (below_step 1 (holds_integer K 1) (below_zero 0)))).
  intros. ring.
Qed.

Lemma monic_below {n f} : monic K n f -> below K (S n) f.
Proof.
  intros F. apply (below_ext _ (below_plus (below_le (S n) F ltac:(lia)) (below_power n))).
  intros. ring.
Qed.

Lemma monic_plus {n f g} : monic K n f -> below K n g -> monic K n (fun z => f z + g z).
Proof. intros F G. apply (below_ext _ (below_plus F G)). intros. ring. Qed.

Lemma monic_mult {m n f g} : monic K m f -> monic K n g -> monic K (m + n) (fun z => f z * g z).
Proof.
  intros F G. pose proof (below_shift n F) as H. rewrite Nat.add_comm in H.
  apply (below_ext _ (below_plus (below_mult F G) (below_plus (below_shift m G) H))).
  intros. rewrite power_add. ring.
Qed.

Lemma monic_0 {f} : monic K 0 f -> forall z, f z = 1.
Proof. intros F z. apply Cminus_eq_0, F. Qed.

Lemma monic_S {n f} : monic K (S n) f -> exists a g, monic K n g /\ forall z, f z = a + z * g z.
Proof.
  intros (a & g & _ & G & F). exists a, (fun z => g z + power z n). split.
  - apply (below_ext _ G). intros. ring.
  - intros z. apply (by_multiple 1 _ _ _ _ (F z)). simpl. ring.
Qed.

Lemma below_complex {n f} : below K n f -> below complex n f.
Proof.
  revert f. induction n as [|n IH]; [easy|]. intros f (a & g & _ & G & F). exists a, g. simpl. auto.
Qed.
End Coefficients.

(** Division by z - a. *)
Lemma below_factor {n f} a : below complex (S n) f ->
  exists g, below complex n g /\ forall z, f z = f a + (z - a) * g z.
Proof.
  revert f. induction n as [|n IH]; intros f (b & h & _ & H & F).
  - exists h. split; [exact H|]. intros. rewrite !F, !H. ring.
  - destruct (IH h H) as (g & G & E). eexists. split.
    + exact (below_plus H (below_le (S n) (@below_scale complex _ _ a I G) ltac:(lia))).
    + intros. cbv beta. rewrite !F, (E z). ring.
Qed.

Lemma monic_factor {n f} a : monic complex (S n) f ->
  exists g, monic complex n g /\ forall z, f z = f a + (z - a) * g z.
Proof.
  intros F. destruct (monic_S F) as (b & h & H & Horner).
  destruct (below_factor a (monic_below H)) as (g & G & E). eexists. split.
  - exact (monic_plus H (@below_scale complex _ _ a I G)).
  - intros. cbv beta. rewrite !Horner, (E z). ring.
Qed.
