(** The argument principle, for a polynomial on a rectangle. *)

From Coq Require Import List.
From Mandelcert Require Import Generated.Definitions Analysis.Plane Analysis.Winding Analysis.Boundary.
From Mandelcert Require Import Algebra.Polynomial Algebra.Fundamental.

Definition product (zeros : list C) (z : C) : C := fold_right (fun a v => (z - a) * v) 1 zeros.

Lemma product_zero zeros z : product zeros z = 0 <-> In z zeros.
Proof.
  induction zeros as [|a zeros IH]; simpl; [split; [apply RtoC_neq_0; lra | easy]|]. rewrite <- IH. split.
  - intros [->%(proj1 (Cminus_eq_0 _ _)) | Zero]%Cmult_eq_0; auto.
  - intros [-> | ->]; ring.
Qed.

Lemma monic_splits {n f} : monic complex n f -> exists zeros, length zeros = n /\ forall z, f z = product zeros z.
Proof.
  revert f. induction n as [|n IH]; intros f F; [exists nil; split; [easy | exact (monic_0 F)]|].
  destruct (fundamental_theorem F) as [a Root], (monic_factor a F) as (g & G & E), (IH g G) as (zeros & <- & Split).
  exists (a :: zeros). split; [easy|]. intros z. rewrite E, Root, Split. simpl. ring.
Qed.

Section Box.
Variable B : box.
Hypothesis Proper : proper B.

Lemma within_dec c : {within B c} + {~ within B c}.
Proof.
  unfold within. destruct (Rle_dec (west B) (Re c)), (Rle_dec (Re c) (east B)),
    (Rle_dec (south B) (Im c)), (Rle_dec (Im c) (north B)); (now left) || now right.
Qed.

Definition enclosed : list C -> list C := filter (fun c => if within_dec c then true else false).

(** The winding number counts the zeros in the rectangle, with their multiplicities. *)
Theorem argument_principle zeros : (forall a, In a zeros -> misses B a) ->
  winds (fun t => product zeros (path B t)) (perimeter B) (Z.of_nat (length (enclosed zeros))).
Proof.
  induction zeros as [|a zeros IH]; intros Misses; [apply winds_one|].
  specialize (IH (fun b H => Misses b (or_intror H))). simpl. destruct (within_dec a) as [Inside | Outside].
  - apply missed_interior in Inside; auto using in_eq.
    apply (winds_ext _ _ (winds_mult (winds_inside B Proper a Inside) IH)); [easy | simpl length; lia].
  - exact (winds_mult (winds_outside B Proper a Outside) IH).
Qed.

(** f has N zeros in the rectangle, none on its boundary, and winds N times along that. *)
Definition encloses (f : C -> C) (N : Z) : Prop :=
  size (fun c => within B c /\ f c = 0) N /\ winds (fun t => f (path B t)) (perimeter B) N /\
  forall c, f c = 0 -> misses B c.

(** A polynomial that has as many different zeros as its degree. *)
Theorem simple_zeros {n f} : monic complex n f -> size (fun c => f c = 0) (Z.of_nat n) ->
  (forall t, 0 <= t <= perimeter B -> f (path B t) <> 0) -> exists N, encloses f N.
Proof.
  intros (zeros & <- & Split)%monic_splits (all & Once & Length & All) Clear.
  assert (Zeros : forall c, In c zeros <-> f c = 0) by (intros; now rewrite Split, product_zero).
  assert (Misses : forall c, f c = 0 -> misses B c) by (intros c Zero t T <-; exact (Clear t T Zero)).
  exists (Z.of_nat (length (enclosed zeros))). split; [|split; [|easy]].
  - exists (enclosed zeros). split; [|split; [easy|]].
    + apply NoDup_filter, (NoDup_incl_NoDup Once); [lia|]. intros c. now rewrite All, Zeros.
    + intros c. unfold enclosed. rewrite filter_In, Zeros. destruct within_dec; intuition easy.
  - refine (winds_ext _ _ (argument_principle zeros _) _ eq_refl); [intros a A%Zeros|]; auto.
Qed.
End Box.
