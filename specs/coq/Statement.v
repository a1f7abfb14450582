(** * What is proved. C is the complex numbers, pairs of Coq's reals, and Cmod is the modulus. *)
From Coq Require Import Reals List.
From Coquelicot Require Import Complex.
Local Open Scope R_scope.
Local Open Scope C_scope.
Arguments Cmod _%C.

(** ** The polynomials and the sets, as in the paper. p' is the derivative of p ([p_derivative]). *)
Fixpoint p (k : nat) (c : C) : C := match k with O => 0 | S k => p k c * p k c + c end.
Fixpoint p' (k : nat) (c : C) : C := match k with O => 0 | S k => 2 * p k c * p' k c + 1 end.
Definition q (l n : nat) (c : C) : C := p (l + n) c - p l c.
Definition q' (l n : nat) (c : C) : C := p' (l + n) c - p' l c.
Definition newton (l n : nat) (c : C) : C := c - q l n c / q' l n c.

Definition strict_divisor (k n : nat) : Prop := (0 < k < n)%nat /\ Nat.divide k n.
Definition Hyp (n : nat) (c : C) : Prop :=
  p n c = 0 /\ forall k, strict_divisor k n -> p k c <> 0.
Definition Mis (l n : nat) (c : C) : Prop :=
  q l n c = 0 /\ q (l - 1) n c <> 0 /\ forall k, strict_divisor k n -> q l k c <> 0.
Definition member (l n : nat) : C -> Prop := match l with O => Hyp n | _ => Mis l n end.

(** The set A has exactly N members. *)
Definition size (A : C -> Prop) (N : Z) : Prop :=
  exists all, NoDup all /\ Z.of_nat (length all) = N /\ forall c, In c all <-> A c.

(** The member c lies less than r from z. It is a simple root, and the only root in the closed disk
    D(z, e). Newton's map is defined on that disk, keeps it, and at least halves distances to c. *)
Definition locates (l n : nat) (z : C) (r e : R) (c : C) : Prop :=
  member l n c /\ Cmod (c - z) < r /\ r < e /\
  forall w, Cmod (w - z) <= e ->
    (q l n w = 0 -> w = c) /\ q' l n w <> 0 /\ Cmod (newton l n w - z) <= e /\
    forall k, Cmod (Nat.iter k (newton l n) w - c) <= Cmod (w - c) / 2 ^ k.

(** The grid counts steps of 2^-126 from -2. A point off the grid has steps of 2^-k. *)
Definition steps (x : Z) : R := (IZR x / 2 ^ 126)%R.
Definition grid (x y : Z) : C := (-2 + steps x, steps y)%R.
Definition scaled (k x : Z) : R := (IZR x / IZR (2 ^ k))%R.

(** ** The kernel's verdicts. Generated is its Rust: Type_f is Type::f, and Type'x the field x. *)
From Mandelcert Require Import Generated.Shards.

Definition of_set {T} (f : nat -> nat -> T) (set : Set') : T :=
  f (Z.to_nat (Set'preperiod set)) (Z.to_nat (Set'period set)).
Definition re (root : Root) : Z := Point're (Root'point root).
Definition im (root : Root) : Z := Point'im (Root'point root).

Definition stands_for (root : Root) (c : C) : Prop :=
  of_set locates (Root'set root) (grid (re root) (im root))
    (steps (Radii'location (Root'radii root))) (steps (Radii'basin (Root'radii root))) c /\
  (0 <= Im c)%R /\ (Root_is_real root = true <-> Im c = 0%R).
Definition found (roots : list Root) (c : C) : Prop :=
  exists root, In root roots /\ (stands_for root c \/ stands_for root (Cconj c)).

(** What Rust's types ensure: a Set comes from Set::hyp or Set::mis, and a claim is four u128. *)
Local Open Scope Z_scope.
Definition is_set (set : Set') : Prop :=
  (Set'preperiod set = 0 \/ 2 <= Set'preperiod set) /\ 1 <= Set'period set.
Definition fits_u128 (c : Point * Radii) : Prop :=
  0 <= Point're (fst c) < 2 ^ 128 /\ 0 <= Radii'location (snd c) < 2 ^ 128 /\
  0 <= Point'im (fst c) < 2 ^ 128 /\ 0 <= Radii'basin (snd c) < 2 ^ 128.

(** The figures s are true of the list, and each point stands for a member of their set. *)
Definition stronger (a b : Radii) : Prop :=
  Radii'location a <= Radii'location b /\ Radii'basin b <= Radii'basin a.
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
  (forall u v, Summary'range s = Some (u, v) -> Point're u <= Point're v) /\
  forall a c, In a roots -> stands_for a c ->
    (steps (fst (Shard'heights shard)) <= Im c <= steps (snd (Shard'heights shard)))%R.

Fixpoint push_all (tally : Tally) (roots : list Root) : result Shard Failure :=
  match roots with
  | [] => Ok (Tally_finish tally)
  | a :: rest => match Tally_push tally a with (t, Ok _) => push_all t rest | (_, Err e) => Err e end
  end.

(** ** The theorems *)
From Mandelcert Require Import Generated.Prover Generated.Single.
From Mandelcert Require Prover.InMpfr Prover.OnGrid Lists.Join Lists.Complete.

Definition check arithmetic hints set separation (claims : list (Point * Radii)) :=
  match Prover_prove_all (Prover_new arithmetic) set claims hints [] with
  | (_, roots, Ok _) => push_all (Tally_new set separation) roots
  | (_, _, Err e) => Err e
  end.

(** If the kernel accepts a list, in either arithmetic, its verdict is true. *)
Theorem list_proved : forall arithmetic hints set separation claims shard,
  is_set set -> Forall fits_u128 claims -> check arithmetic hints set separation claims = Ok shard ->
  verdict shard (map (fun claim => mk_Root set (fst claim) (snd claim)) claims) /\
  Summary'set (Shard'summary shard) = set /\ separation <= Summary'separation (Shard'summary shard).
Proof. exact OnGrid.check_proved. Qed.

(** So is its verdict on shards that it joins, and on figures that it takes on trust, if true. *)
Theorem join_proved : forall set shards lists whole,
  Forall2 verdict shards lists -> Shard_join set shards = Ok whole ->
  verdict whole (concat lists) /\ Summary'set (Shard'summary whole) = set.
Proof. exact Join.rule_join. Qed.

Theorem attested_proved : forall s roots shard,
  describes s roots -> Shard_attested s = Ok shard -> verdict shard roots /\ Shard'summary shard = s.
Proof. exact Join.rule_attested. Qed.

(** No two points stand for one root. With the conjugates, there are as many as the verdict says. *)
Theorem roots_distinct : forall shard roots, verdict shard roots ->
  ForallOrdPairs (fun a b => forall c, stands_for a c -> ~ stands_for b c) roots /\
  size (found roots) (Summary_roots (Shard'summary shard)).
Proof. exact Complete.rule_distinct. Qed.

(** If the kernel says complete, they are the whole set. *)
Theorem none_is_missing : forall shard roots all, let set := Summary'set (Shard'summary shard) in
  is_set set -> verdict shard roots -> Shard_complete shard = Ok all ->
  forall c, of_set member set c <-> found roots c.
Proof. exact Complete.rule_complete. Qed.

(** A point off the grid, of any order, at any precision. *)
Theorem off_grid_proved : forall claim bits progress located,
  let at_scale := scaled (Claim'grid_bits claim) in
  0 <= Claim'preperiod claim -> 0 <= Claim'grid_bits claim ->
  Claim_prove claim bits progress = Ok located -> Located_claim located = claim /\ exists c,
  locates (Z.to_nat (Claim'preperiod claim)) (Z.to_nat (Claim'period claim))
    (at_scale (Claim're claim), at_scale (Claim'im claim))
    (at_scale (Claim'location claim)) (at_scale (Claim'basin claim)) c /\
  (Located_is_real located = true <-> Im c = 0%R).
Proof. exact InMpfr.rule_single. Qed.
