(** If c is an algebraic integer, 2 has no inverse in Z[c]. This stands in for the odd resultant of
    Gleason's argument. The proof is that of Nakayama's lemma. *)

From Mandelcert Require Import Analysis.Plane Algebra.Polynomial.

(** The ring Z[c]. *)
Inductive generated (c : C) : C -> Prop :=
| generated_integer (k : Z) : generated c (IZR k)
| generated_self : generated c c
| generated_plus x y : generated c x -> generated c y -> generated c (x + y)
| generated_mult x y : generated c x -> generated c y -> generated c (x * y).

Section Span.
Variable c : C.

(** x is an integer combination of 1, c, ..., c^(n-1). *)
Fixpoint span (n : nat) (x : C) : Prop :=
  match n with
  | O => x = 0
  | S n => exists (a : Z) y, span n y /\ x = y + IZR a * power c n
  end.

Lemma span_0 n : span n 0.
Proof. induction n; [easy|]. exists 0%Z, 0. split; [easy | ring]. Qed.

Lemma span_combine {n x y} (a b : Z) z : span n x -> span n y -> z = IZR a * x + IZR b * y -> span n z.
Proof.
  intros X Y ->. revert x y X Y. induction n as [|n IH]; simpl; intros x y; [intros -> ->; ring|].
  intros (j & u & U & ->) (k & v & V & ->). exists (a * j + b * k)%Z, (IZR a * u + IZR b * v).
  split; [auto|]. rewrite plus_IZR, !mult_IZR, RtoC_plus, !RtoC_mult. ring.
Qed.

Lemma span_horner n (a : Z) x : span n x -> span (S n) (IZR a + c * x).
Proof.
  revert x. induction n as [|n IH]; intros x.
  - intros ->. exists a, 0. split; simpl; ring.
  - intros (k & y & Y & ->). exists k, (IZR a + c * y). split; [auto | simpl; ring].
Qed.

Lemma span_below n f : below integer n f -> span n (f c).
Proof.
  revert f. induction n as [|n IH]; intros f; [intros F; apply F|].
  intros (a & g & [k ->] & G & ->). auto using span_horner.
Qed.

Lemma finitely_generated n f : monic integer n f -> f c = 0 -> forall x, generated c x -> span n x.
Proof.
  intros F Root. apply span_below in F. rewrite Root in F.
  assert (Reduce : forall k y, span n y -> span n (IZR k + c * y)).
  { intros k y Y. destruct (span_horner n k y Y) as (a & u & U & ->).
    apply (span_combine 1 (- a) _ U F). rewrite opp_IZR, RtoC_opp. ring. }
  assert (Stable : forall x, generated c x -> forall y, span n y -> span n (x * y)).
  { induction 1 as [k| |u v _ U _ V|u v _ U _ V]; intros y Y.
    - apply (span_combine k 0 _ Y Y). ring.
    - rewrite <- Cplus_0_l. auto.
    - apply (span_combine 1 1 _ (U y Y) (V y Y)). ring.
    - rewrite <- Cmult_assoc. auto. }
  intros x X. replace x with (x * (1 + c * 0)) by ring. auto using span_0.
Qed.

(** If 2 had an inverse, then up to odd factors each generator could be dropped in turn. *)
Lemma nakayama u n : generated c u -> 2 * u = 1 ->
  ~ forall x, generated c x -> exists k, Z.odd k = true /\ span n (IZR k * x).
Proof.
  intros U Half. induction n as [|n IH]; intros Spans.
  - destruct (Spans 1 (generated_integer c 1)) as (k & Odd & K). simpl in K.
    rewrite Cmult_1_r in K. apply RtoC_inj, eq_IZR in K. now subst.
  - assert (Power : generated c (power c n)) by (clear; induction n; repeat (easy || constructor)).
    destruct (Spans _ (generated_mult c _ _ U Power)) as (j & J & a & y & Y & E).
    assert (Top : 2 * y = (IZR j - 2 * IZR a) * power c n).
    { replace y with (IZR j * (u * power c n) - IZR a * power c n) by (rewrite E; ring).
      apply (by_multiple (IZR j * power c n) _ _ _ _ Half). ring. }
    apply IH. intros x X. destruct (Spans x X) as (k & K & b & v & V & E').
    exists ((j - 2 * a) * k)%Z. split; [now rewrite Z.odd_mul, Z.odd_sub, Z.odd_mul, J, K|].
    apply (span_combine (2 * b) (j - 2 * a) _ Y V).
    rewrite !mult_IZR, minus_IZR, mult_IZR, !RtoC_mult, RtoC_minus, RtoC_mult, <- Cmult_assoc, E'.
    apply (by_multiple (- IZR b) _ _ _ _ Top). ring.
Qed.
End Span.

Theorem two_is_no_unit n f c u : monic integer n f -> f c = 0 -> generated c u -> 2 * u <> 1.
Proof.
  intros F Root U Half. apply (nakayama c u n U Half). intros x X. exists 1%Z.
  rewrite Cmult_1_l. eauto using finitely_generated.
Qed.
