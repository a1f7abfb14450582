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
From Mandelcert Require Import Generated.Prover Generated.Counts Generated.Nset.
Local Open Scope Z_scope.

Definition of_set {T} f (s : Set') : T := f (Z.to_nat (Set'preperiod s)) (Z.to_nat (Set'period s)).
Definition is_set s : Prop := (Set'preperiod s = 0 \/ 2 <= Set'preperiod s) /\ 1 <= Set'period s.
Definition re (root : Root) : Z := Point're (Root'point root).
Definition im (root : Root) : Z := Point'im (Root'point root).

Definition stands_for (root : Root) (c : C) : Prop :=
  of_set locates (Root'set root) (grid (re root) (im root))
    (steps (Radii'location (Root'radii root))) (steps (Radii'basin (Root'radii root))) c /\
  (0 <= Im c)%R /\ (Root_is_real root = true <-> Im c = 0%R).
Definition listed (roots : list Root) (c : C) : Prop := exists a, In a roots /\ stands_for a c.
Definition found (roots : list Root) (c : C) : Prop := listed roots c \/ listed roots (Cconj c).
Definition pins (a : Claim) (c : C) : Prop := let x := scaled (Claim'grid_bits a) in
  locates (Z.to_nat (Claim'preperiod a)) (Z.to_nat (Claim'period a))
    (x (Claim're a), x (Claim'im a)) (x (Claim'location a)) (x (Claim'basin a)) c.

(** What Rust's type u128 ensures of a claim, and of a shard's range. *)
Definition fits_u128 (c : Point * Radii) : Prop :=
  0 <= Point're (fst c) < 2 ^ 128 /\ 0 <= Radii'location (snd c) < 2 ^ 128 /\
  0 <= Point'im (fst c) < 2 ^ 128 /\ 0 <= Radii'basin (snd c) < 2 ^ 128.
Definition range_fits (shard : Shard) : Prop := forall u v,
  Summary'range (Shard_summary shard) = Some (u, v) -> 0 <= Point're u /\ Point're v < 2 ^ 128.

(** The figures s are true of the list, and each point stands for a member of their set. *)
Definition stronger a b := Radii'location a <= Radii'location b /\ Radii'basin b <= Radii'basin a.
Definition describes (s : Summary) (roots : list Root) : Prop :=
  Summary'real s = List_len (filter Root_is_real roots) /\
  Summary'real s + Summary'non_real s = List_len roots /\
  Forall (fun a => (exists c, stands_for a c) /\ Root'set a = Summary'set s /\
    stronger (Root'radii a) (Summary'radii s) /\
    (Root_is_real a = false -> Summary'separation s <= 2 * im a) /\
    exists u v, Summary'range s = Some (u, v) /\ Point're u <= re a <= Point're v) roots /\
  ForallOrdPairs (fun a b =>
    Summary'separation s <= Z.max (Z.abs (re a - re b)) (Z.abs (im a - im b))) roots.

(** What a Shard says: true figures, which claim at least the defaults, and bounds on Im. *)
Definition verdict (shard : Shard) (roots : list Root) : Prop := let s := Shard_summary shard in
  describes s roots /\ let default := Set_default_radii (Summary'set s) in
  stronger (Summary'radii s) default /\ 2 * Radii'location default <= Summary'separation s /\
  (forall u v, Summary'range s = Some (u, v) -> Point're u <= Point're v) /\
  forall c, listed roots c ->
    (steps (fst (Shard'heights shard)) <= Im c <= steps (snd (Shard'heights shard)))%R.

(** What a Count says: how many members lie in the closed rectangle, and how many are not known. *)
Definition member_in (l n : Z) (r : Rectangle) (c : C) : Prop :=
  member (Z.to_nat l) (Z.to_nat n) c /\ let x := scaled (Rectangle'grid_bits r) in
  (x (fst (Rectangle're r)) <= Re c <= x (snd (Rectangle're r)))%R /\
  (x (fst (Rectangle'im r)) <= Im c <= x (snd (Rectangle'im r)))%R.
Definition census (count : Count) (l n : Z) (r : Rectangle) (known : C -> Prop) : Prop :=
  exists members missing, Count_census count = mk_Census (l, n) r members missing /\
  size (member_in l n r) members /\ size (fun c => member_in l n r c /\ ~ known c) missing /\
  forall c, known c -> member_in l n r c.

(** The format nset v01, which starts with that text. No verdict depends on its other fields. *)
Definition unsigned (bytes : list Z) (offset count : nat) : Z :=
  fold_right (fun byte rest => byte + 256 * rest) 0 (firstn count (skipn offset bytes)).
Definition point_at bytes k := mk_Point (unsigned bytes k 16) (unsigned bytes (k + 16) 16).
Definition nset_v01 (bytes : list Z) (points : list Point) : Prop :=
  firstn 8 bytes = [110; 115; 101; 116; 32; 118; 48; 49] /\ unsigned bytes 16 4 = 60 /\
  unsigned bytes 8 8 = List_len bytes /\ unsigned bytes 20 8 = List_len points /\
  List_len bytes = 60 + 32 * List_len points /\
  points = map (fun i => point_at bytes (60 + 32 * i)) (seq 0 (length points)).

Fixpoint push_all (t : Tally) (roots : list Root) : result Shard Failure := match roots with
| [] => Ok (Tally_finish t)
| a :: rest => match Tally_push t a with (t, Ok _) => push_all t rest | (_, Err e) => Err e end end.

(** ** The theorems *)
From Mandelcert Require Batches Built Bytes Helpers Join Missing Squares.

(** Set::hyp and Set::mis make the sets up to order 64. Set::count is the size of a set. *)
Theorem sets_made : (forall l n s, 0 <= n ->
  l = 0 /\ Set_hyp n = Ok s \/ Set_mis l n = Ok s <-> s = mk_Set l n /\ is_set s /\ l + n <= 64) /\
  forall s, is_set s -> size (of_set member s) (Set_count s).
Proof. exact (conj Sizes.sets_made Sizes.rule_count). Qed.

(** The programs read verdicts through these accessors, constants and helpers. *)
Theorem helpers_proved : forall l n z s bytes a b c, let set := mk_Set l n in
  (Root_set, Root_point, Root_radii) = (Root'set, Root'point, Root'radii) /\
  (Set_preperiod set, Set_period set, Set_order set, Set_MAX_ORDER) = (l, n, l + n, 64) /\
  GRID_BITS = 126 /\ (0 <= Point're z < 2 ^ 128 -> Point_signed_re z = Point're z - 2 * 2 ^ 126) /\
  Summary_roots s = Summary'real s + 2 * Summary'non_real s /\
  decode_point bytes = point_at bytes 0 /\ (Radii_implies a b = true <-> stronger a b) /\
  (stronger c (Radii_strongest a b) <-> stronger c a /\ stronger c b) /\
  (stronger (Radii_weakest a b) c <-> stronger a c /\ stronger b c).
Proof. exact Helpers.helpers_proved. Qed.

(** The default radii, in steps. [ten k] is 10^-k, rounded down. *)
Theorem default_radii : forall l n, let m := l + n in let ten k := 2 ^ 126 / 10 ^ k in
  let e := if l =? 0 then if m <=? 40 then ten 24 + 1 else if m =? 41 then ten 25 + 1
                          else 2 ^ Z.max 2 (125 - 2 * m)
           else if m <=? 37 then ten 32 + 1 else 2 ^ Z.max 2 (132 - 3 * m) in
  let r := Z.max 1 (Z.min (if l =? 0 then ten 30 else ten 35) (e / 8)) in
  Set_default_radii (mk_Set l n) = mk_Radii r e.
Proof. exact Sizes.defaults_from_ten. Qed.

(** A program proves its claims singly or in any batches, with any provers, however used before. *)
Inductive used : Prover -> Prop :=
| new arithmetic : used (Prover_new arithmetic)
| after_one x set z radii hint : used x -> used (fst (Prover_prove x set z radii hint))
| after_all x set all hints old : used x -> used (fst (fst (Prover_prove_all x set all hints old))).
Inductive proves (set : Set') : list (Point * Radii) -> list Root -> Prop :=
| one x z r hint y a : used x -> Prover_prove x set z r hint = (y, Ok a) -> proves set [(z, r)] [a]
| batch x claims hints y roots :
    used x -> Prover_prove_all x set claims hints [] = (y, roots, Ok tt) -> proves set claims roots
| both a b a' b' : proves set a a' -> proves set b b' -> proves set (a ++ b) (a' ++ b').

(** The roots are as claimed. If a Tally accepts them all, or any part, its verdict is true. *)
Theorem list_proved : forall set claims roots, proves set claims roots -> is_set set ->
  Forall fits_u128 claims -> roots = map (fun c => mk_Root set (fst c) (snd c)) claims /\
  Forall (fun a => exists c, stands_for a c) roots /\ forall part gap shard, incl part roots ->
  push_all (Tally_new set gap) part = Ok shard -> let s := Shard_summary shard in
  verdict shard part /\ Summary'set s = set /\ gap <= Summary'separation s.
Proof. exact (Batches.batches_proved _ _ used_ind proves_ind). Qed.

(** So is the verdict on shards that are joined, and on figures that are taken on trust, if true. *)
Theorem join_proved : forall set shards lists whole,
  Forall2 verdict shards lists -> Shard_join set shards = Ok whole ->
  verdict whole (concat lists) /\ Summary'set (Shard_summary whole) = set.
Proof. exact Join.rule_join. Qed.

Theorem attested_proved : forall s roots shard, describes s roots ->
  Shard_attested s = Ok shard -> verdict shard roots /\ Shard_summary shard = s.
Proof. exact Join.rule_attested. Qed.

(** No two points stand for one root. With the conjugates, there are as many as the verdict says. *)
Theorem roots_distinct : forall shard roots, verdict shard roots ->
  ForallOrdPairs (fun a b => forall c, stands_for a c -> ~ stands_for b c) roots /\
  size (found roots) (Summary_roots (Shard_summary shard)).
Proof. exact Complete.rule_distinct. Qed.

(** A Complete has the figures of its shard, whose roots are the whole set. *)
Theorem none_is_missing : forall shard roots all, let set := Summary'set (Shard_summary shard) in
  is_set set -> verdict shard roots -> Shard_complete shard = Ok all ->
  Complete_summary all = Shard_summary shard /\ (forall c, of_set member set c <-> found roots c) /\
  size (of_set member set) (Summary_roots (Complete_summary all)).
Proof. exact Complete.rule_complete. Qed.

(** The verdict on bytes is that on the points that they encode. If complete, those are the set. *)
Theorem file_proved : forall set, is_set set -> forall bytes shard,
  Forall (fun byte => 0 <= byte < 256) bytes -> prove_nset set bytes = Ok shard ->
  exists points, nset_v01 bytes points /\ let s := Shard_summary shard in
  let roots := map (fun z => mk_Root set z (Set_default_radii set)) points in
  verdict shard roots /\ Summary'set s = set /\ unsigned bytes 36 8 <= Summary'separation s /\
  forall all, Shard_complete shard = Ok all -> forall c, of_set member set c <-> found roots c.
Proof. exact Bytes.rule_file. Qed.

(** A point off the grid, of any order, at any precision. *)
Theorem off_grid_proved : forall claim bits progress a, 0 <= Claim'preperiod claim ->
  0 <= Claim'grid_bits claim -> Claim_prove claim bits progress = Ok a ->
  Located_claim a = claim /\ exists c, pins claim c /\ (Located_is_real a = true <-> Im c = 0%R).
Proof. exact InMpfr.rule_single. Qed.

(** A program follows any pieces of a contour, and joins them in any order. Each count is true. *)
Inductive built (l : Z) (r : Rectangle) : Stretch -> Prop :=
| follow n k all a bits s : 0 <= l -> Contour_new l n r = Ok k ->
    In (Some s) (Contour_follow k all) \/ Contour_follow_in_mpfr k a bits = Some s -> built l r s
| join l' r' a b s : built l r a -> built l' r' b -> Stretch_join a b = Ok s -> built l r s.

Theorem count_proved : forall l r s, built l r s -> forall period count,
  Stretch_count s period = Ok count -> census count l period r (fun _ => False).
Proof. exact (Built.count_proved _ built_ind). Qed.

(** So is what it leaves once the roots of shards, or roots off the grid, are known. *)
Theorem shards_counted : forall count l n r known upper above lower below rest,
  census count l n r known -> verdict upper above -> verdict lower below ->
  range_fits upper -> range_fits lower -> Count_missing_from count upper lower = Ok rest ->
  census rest l n r (fun c => listed above c \/ listed below (Cconj c) /\ Im c <> 0%R).
Proof. exact Missing.rule_missing. Qed.

Theorem points_counted : forall count l n r known points roots rest, census count l n r known ->
  Forall2 pins (map Located_claim points) roots -> Count_missing_off_grid count points = Ok rest ->
  NoDup roots /\ census rest l n r (fun c => In c roots).
Proof. exact Squares.missing_off_grid. Qed.

(** If a Count says that none is missing, the known roots are all the members in its rectangle. *)
Theorem none_is_missing_there : forall count l n r known, census count l n r known ->
  Census'missing (Count_census count) = 0 -> forall c, member_in l n r c <-> known c.
Proof. exact Inside.none_missing. Qed.
