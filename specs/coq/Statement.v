(** * What is proved

    C is the field of complex numbers, pairs of Coq's reals, and Cmod is the modulus. *)

From Coq Require Import Reals List.
From Coquelicot Require Import Complex.
Local Open Scope R_scope.
Local Open Scope C_scope.
Arguments Cmod _%C.

(** ** The polynomials and the sets *)

Fixpoint p (k : nat) (c : C) : C :=
  match k with O => 0 | S k => p k c * p k c + c end.

(** The derivative of p_k (lemma [p_derivative]). *)
Fixpoint p' (k : nat) (c : C) : C :=
  match k with O => 0 | S k => 2 * p k c * p' k c + 1 end.

Definition q (l n : nat) (c : C) : C := p (l + n) c - p l c.
Definition q' (l n : nat) (c : C) : C := p' (l + n) c - p' l c.

Definition strict_divisor (k n : nat) : Prop := (0 < k < n)%nat /\ Nat.divide k n.

Definition Hyp (n : nat) (c : C) : Prop :=
  p n c = 0 /\ forall k, strict_divisor k n -> p k c <> 0.

Definition Mis (l n : nat) (c : C) : Prop :=
  q l n c = 0 /\ q (l - 1) n c <> 0 /\ forall k, strict_divisor k n -> q l k c <> 0.

(** The set of type (l, n). Its polynomial is q l n in both families, as p_0 = 0. *)
Definition member (l n : nat) : C -> Prop := match l with O => Hyp n | _ => Mis l n end.

(** The set A has exactly N members. *)
Definition size (A : C -> Prop) (N : Z) : Prop :=
  exists all, NoDup all /\ Z.of_nat (length all) = N /\ forall c, In c all <-> A c.

Definition newton (l n : nat) (c : C) : C := c - q l n c / q' l n c.

(** ** The claim on a point z, with location radius r and basin radius e

    The member c lies less than r from z. It is a simple root, and the only root in the closed disk
    D(z, e), which holds D(z, r). Newton's map is defined on that disk and sends it into itself,
    and each iteration at least halves the distance to c. *)

Definition locates (l n : nat) (z : C) (r e : R) (c : C) : Prop :=
  member l n c /\ Cmod (c - z) < r /\ r < e /\
  forall w, Cmod (w - z) <= e ->
    (q l n w = 0 -> w = c) /\ q' l n w <> 0 /\ Cmod (newton l n w - z) <= e /\
    forall k, Cmod (Nat.iter k (newton l n) w - c) <= Cmod (w - c) / 2 ^ k.

(** ** The grid: a step is 2^-126, and (x, y) counts steps from -2 *)

Definition steps (x : Z) : R := (IZR x / 2 ^ 126)%R.
Definition grid (x y : Z) : C := (-2 + steps x, steps y)%R.

(** ** The kernel's verdicts

    Generated.Shards is the kernel's Rust, translated: Type_f is Type::f, and Type'x the field x. *)

From Mandelcert Require Import Generated.Shards.

Definition of_set {T} (f : nat -> nat -> T) (set : Set') : T :=
  f (Z.to_nat (Set'preperiod set)) (Z.to_nat (Set'period set)).
Definition is_set (set : Set') : Prop :=
  ((Set'preperiod set = 0 \/ 2 <= Set'preperiod set) /\ 1 <= Set'period set)%Z.
Definition re (root : Root) : Z := Point're (Root'point root).
Definition im (root : Root) : Z := Point'im (Root'point root).

Definition stands_for (root : Root) (c : C) : Prop :=
  of_set locates (Root'set root) (grid (re root) (im root))
    (steps (Radii'location (Root'radii root))) (steps (Radii'basin (Root'radii root))) c /\
  (0 <= Im c)%R /\ (Root_is_real root = true <-> Im c = 0%R).

Definition found (roots : list Root) (c : C) : Prop :=
  exists root, In root roots /\ (stands_for root c \/ stands_for root (Cconj c)).

Local Open Scope Z_scope.
Definition stronger (a b : Radii) : Prop :=
  Radii'location a <= Radii'location b /\ Radii'basin b <= Radii'basin a.

(** The figures s are true of the list. *)
Definition describes (s : Summary) (roots : list Root) : Prop :=
  Summary'real s = List_len (filter Root_is_real roots) /\
  Summary'real s + Summary'non_real s = List_len roots /\
  Forall (fun a => (exists c, stands_for a c) /\ Root'set a = Summary'set s /\
    stronger (Root'radii a) (Summary'radii s) /\
    (Root_is_real a = false -> Summary'separation s <= 2 * im a) /\
    exists u v, Summary'range s = Some (u, v) /\ Point're u <= re a <= Point're v) roots /\
  ForallOrdPairs (fun a b =>
    Summary'separation s <= Z.max (Z.abs (re a - re b)) (Z.abs (im a - im b))) roots.

(** What a Shard says: true figures, which claim at least the defaults of the set. *)
Definition verdict (shard : Shard) (roots : list Root) : Prop :=
  let s := Shard'summary shard in let default := Set_default_radii (Summary'set s) in
  describes s roots /\ stronger (Summary'radii s) default /\
  2 * Radii'location default <= Summary'separation s /\
  forall u v, Summary'range s = Some (u, v) -> Point're u <= Point're v.

Fixpoint push_all (tally : Tally) (roots : list Root) : result Shard Failure :=
  match roots with
  | [] => Ok (Tally_finish tally)
  | a :: rest => match Tally_push tally a with (t, Ok _) => push_all t rest | (_, Err e) => Err e end
  end.

(** ** The theorems *)

From Mandelcert Require Analysis.Point Lists.Sizes Lists.Tally Lists.Join Lists.Complete.

(** So far the arithmetic is a hypothesis: [passes] is the inequalities of steps 1 to 3. *)
Theorem point_proved l n z r e : Point.passes l n z r e -> exists c,
  locates l n z r e c /\ (Im c = 0 <-> Rabs (Im z) <= r)%R /\ (r < Im z -> 0 < Im c)%R.
Proof. exact (Point.point_proved l n z r e). Qed.

Theorem list_proved set separation roots shard :
  Forall (fun a => exists c, stands_for a c) roots ->
  push_all (Tally_new set separation) roots = Ok shard ->
  verdict shard roots /\ Summary'set (Shard'summary shard) = set /\
  separation <= Summary'separation (Shard'summary shard).
Proof. exact (Tally.list_proved set separation roots shard). Qed.

Theorem join_proved set shards lists whole :
  Forall2 verdict shards lists -> Shard_join set shards = Ok whole ->
  verdict whole (concat lists) /\ Summary'set (Shard'summary whole) = set.
Proof. exact (Join.rule_join set shards lists whole). Qed.

Theorem attested_proved s roots shard :
  describes s roots -> Shard_attested s = Ok shard -> verdict shard roots /\ Shard'summary shard = s.
Proof. exact (Join.rule_attested s roots shard). Qed.

Theorem roots_distinct shard roots : verdict shard roots ->
  ForallOrdPairs (fun a b => forall c, stands_for a c -> ~ stands_for b c) roots /\
  size (found roots) (Summary_roots (Shard'summary shard)).
Proof. exact (Complete.rule_distinct shard roots). Qed.

Theorem none_is_missing shard roots all : let set := Summary'set (Shard'summary shard) in
  is_set set -> verdict shard roots -> Shard_complete shard = Ok all ->
  forall c, of_set member set c <-> found roots c.
Proof. exact (Complete.rule_complete shard roots all). Qed.
