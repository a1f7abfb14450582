(** Finite sets of complex numbers, and the number of roots of a polynomial. *)

From Coq Require Import List.
From Mandelcert Require Import Generated.Definitions.
From Mandelcert Require Import Analysis.Plane Analysis.Derivative.
From Mandelcert Require Import Algebra.Polynomial Algebra.Fundamental.

Lemma size_ext {A B : C -> Prop} {m n} : size A m -> (forall c, A c <-> B c) -> m = n -> size B n.
Proof. intros (l & N & L & H) E <-. exists l. setoid_rewrite <- E. auto. Qed.

Lemma size_empty : size (fun _ => False) 0.
Proof. exists nil. repeat split; auto. constructor. Qed.

Lemma size_one a : size (eq a) 1.
Proof. exists (a :: nil). split; [repeat constructor; easy | simpl; tauto]. Qed.

Lemma NoDup_app {T} (l m : list T) :
  NoDup l -> NoDup m -> (forall x, In x l -> ~ In x m) -> NoDup (l ++ m).
Proof.
  induction 1 as [|a l New _ IH]; simpl; intros M Apart; [easy|].
  constructor; [rewrite in_app_iff; firstorder | auto].
Qed.

Lemma size_union {A B m n} : size A m -> size B n -> (forall c, A c -> ~ B c) ->
  size (fun c => A c \/ B c) (m + n).
Proof.
  intros (a & Na & La & Ha) (b & Nb & Lb & Hb) Apart. exists (a ++ b). split; [|split].
  - apply NoDup_app; auto. intros c. rewrite Ha, Hb. apply Apart.
  - rewrite app_length. lia.
  - intros c. now rewrite in_app_iff, Ha, Hb.
Qed.

Lemma size_le {A B : C -> Prop} {m n} : size A m -> size B n -> (forall c, A c -> B c) -> (m <= n)%Z.
Proof.
  intros (a & Na & <- & Ha) (b & _ & <- & Hb) H. apply inj_le, NoDup_incl_length; [easy|].
  intros c. rewrite Ha, Hb. apply H.
Qed.

(** As many different members as the set has are all of them. *)
Lemma size_full {A B : C -> Prop} {n} : size A n -> size B n -> (forall c, A c -> B c) ->
  forall c, B c -> A c.
Proof.
  intros (a & Na & La & Ha) (b & _ & Lb & Hb) H c. rewrite <- Ha, <- Hb.
  apply NoDup_length_incl; [easy | lia |]. intros x. rewrite Ha, Hb. apply H.
Qed.

Lemma size_difference {A B m n} : size (fun c => A c \/ B c) n -> size A m ->
  (forall c, A c -> ~ B c) -> size B (n - m).
Proof.
  intros All SA Apart. pose proof All as (l & N & _ & H). pose proof SA as (a & _ & _ & Ha).
  set (b := filter (fun c => if in_dec Ceq_dec c a then false else true) l).
  assert (SB : size B (Z.of_nat (length b))).
  { exists b. split; [now apply NoDup_filter|]. split; [easy|]. intros c. unfold b.
    rewrite filter_In, H. specialize (Apart c). destruct in_dec as [I|I]; rewrite Ha in I; intuition easy. }
  pose proof (size_union SA SB Apart) as Sum.
  pose proof (size_le All Sum (fun _ H => H)). pose proof (size_le Sum All (fun _ H => H)).
  apply (size_ext SB); [easy | lia].
Qed.

Definition squarefree (f : C -> C) : Prop :=
  forall a m h, below complex m h -> ~ forall z, f z = (z - a) * ((z - a) * h z).

Lemma polynomial_derivative {n f} : below complex n f -> exists f', derivative f f'.
Proof.
  revert f. induction n as [|n IH]; intros f.
  - intros F. exists (fun _ => RtoC 0). now apply (derivative_ext _ _ _ _ (derivative_const 0)).
  - intros (a & g & _ & G & F). destruct (IH g G) as [g' D]. eexists.
    apply (derivative_ext _ _ _ _ (derivative_plus (derivative_const a) (derivative_mult derivative_id D)));
      [easy | reflexivity].
Qed.

Lemma simple_squarefree {f f'} : derivative f f' -> (forall c, f c = 0 -> f' c <> 0) -> squarefree f.
Proof.
  intros F Simple a m h H E. destruct (polynomial_derivative H) as [h' D].
  pose proof (derivative_minus derivative_id (derivative_const a)) as L.
  pose proof (derivative_ext _ _ f _ (derivative_mult L (derivative_mult L D))
                (fun z => eq_sym (E z)) (fun _ => eq_refl)) as G.
  apply (Simple a); [rewrite E | rewrite (derivative_unique F G)]; ring.
Qed.

Theorem squarefree_roots {n f} : monic complex n f -> squarefree f ->
  size (fun c => f c = 0) (Z.of_nat n).
Proof.
  revert f. induction n as [|n IH]; intros f F Free.
  - apply (size_ext size_empty); [|easy]. intros c. rewrite (monic_0 F).
    split; [easy|]. apply RtoC_neq_0. lra.
  - destruct (fundamental_theorem F) as [a Root]. destruct (monic_factor a F) as (g & G & E).
    rewrite Root in E. assert (Free' : squarefree g).
    { intros b m h H Square.
      apply (Free b _ _ (below_mult (@below_step complex _ _ (- a) I (below_power 0)) H)).
      intros. rewrite E, Square. simpl. ring. }
    refine (size_ext (size_union (size_one a) (IH g G Free') _) _ _); [| |lia].
    + intros ? <- Again. destruct (below_factor a (monic_below G)) as (h & H & E').
      apply (Free a _ _ H). intros. rewrite E, E', Again. ring.
    + intros c. rewrite E, Cplus_0_l. split; [intros [-> | ->]; ring|].
      intros [Z|Z]%Cmult_eq_0; [left; symmetry; now apply Cminus_eq_0 | now right].
Qed.
