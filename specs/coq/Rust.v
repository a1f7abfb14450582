(** The meaning of the Rust that the translated kernel uses: its integers, its control flow, and the
    functions that translate/src/standard.rs declares. *)

From Coq Require Export ZArith List Bool.
Export ListNotations.
Local Open Scope Z_scope.
Local Generalizable Variables T U.

(** An operation that leaves its type panics, so a run that ends has computed in Z. That is so in
    every profile of the compiler: translate/src/profile.rs refuses the operations that could wrap. *)
Notation u8 := Z (only parsing).
Notation u32 := Z (only parsing).
Notation u64 := Z (only parsing).
Notation u128 := Z (only parsing).
Notation usize := Z (only parsing).
Notation i32 := Z (only parsing).
Notation i64 := Z (only parsing).
Notation i128 := Z (only parsing).
Notation Integer := Z (only parsing).
Notation str := unit (only parsing).
Notation PhantomData := tt (only parsing).

(** The kernel's Bound wraps a number, and dereferences to it. *)
Notation Bound x := x (only parsing).

(** It hides a value from the optimiser. *)
Notation black_box x := x (only parsing).

(** What stands for an item out of bounds, where Rust panics. *)
Class Any T := any : T.
#[export] Instance any_integer : Any Z := 0.

Inductive result (T E : Type) := Ok (x : T) | Err (e : E).
Arguments Ok {T E}.
Arguments Err {T E}.

(** ** Control *)

(** A block either returns from its function, or goes on with the variables that it has changed. *)
Inductive flow (R S : Type) := Return (r : R) | Next (s : S).
Arguments Return {R S}.
Arguments Next {R S}.

Fixpoint for_each {T R S} (items : list T) (state : S) (body : S -> T -> flow R S) : flow R S :=
  match items with
  | [] => Next state
  | x :: rest => match body state x with Return r => Return r | Next s => for_each rest s body end
  end.

(** ** Derived comparisons: field by field, and None before Some *)

Class Equal T := equal : T -> T -> bool.
Class Ordered T := order : T -> T -> comparison.

Definition and_then (a b : comparison) := match a with Eq => b | _ => a end.
Infix ">>" := and_then (at level 50, left associativity).

#[export] Instance Z_Equal : Equal Z := Z.eqb.
#[export] Instance Z_Ordered : Ordered Z := Z.compare.
#[export] Instance unit_Equal : Equal unit := fun _ _ => true.
#[export] Instance pair_Equal `{Equal T, Equal U} : Equal (T * U) :=
  fun a b => equal (fst a) (fst b) && equal (snd a) (snd b).
#[export] Instance pair_Ordered `{Ordered T, Ordered U} : Ordered (T * U) :=
  fun a b => order (fst a) (fst b) >> order (snd a) (snd b).
#[export] Instance option_Equal `{Equal T} : Equal (option T) := fun a b =>
  match a, b with Some x, Some y => equal x y | None, None => true | _, _ => false end.
#[export] Instance option_Ordered `{Ordered T} : Ordered (option T) := fun a b =>
  match a, b with Some x, Some y => order x y | None, None => Eq | None, _ => Lt | _, None => Gt end.

Definition less `{Ordered T} (a b : T) := match order a b with Lt => true | _ => false end.
Definition less_or_equal `{Ordered T} (a b : T) := match order a b with Gt => false | _ => true end.

(** ** Integers *)

Notation Int_min := Z.min (only parsing).
Notation Int_max := Z.max (only parsing).
Notation Int_strict_add := Z.add (only parsing).
Notation Int_strict_sub := Z.sub (only parsing).
Notation Int_strict_mul := Z.mul (only parsing).
Notation Int_strict_neg := Z.opp (only parsing).
Notation Int_strict_pow := Z.pow (only parsing).
Notation Int_strict_shr a bits := (a / 2 ^ bits) (only parsing).
Definition Int_is_multiple_of a b := if b =? 0 then a =? 0 else a mod b =? 0.
Definition Int_clamp a low high := Z.min (Z.max a low) high.
Definition Int_as_u32 a := a mod 2 ^ 32.
Definition Int_as_u64 a := a mod 2 ^ 64.
(** Only a u32 is cast to usize, which is at least as wide. *)
Definition u32_as_usize (a : Z) := a.
Definition Int_as_i64 a := (a + 2 ^ 63) mod 2 ^ 64 - 2 ^ 63.
Definition Int_as_i32 a := (a + 2 ^ 31) mod 2 ^ 32 - 2 ^ 31.

Definition Integer_from (a : Z) := a.
(** It panics if the number does not fit. *)
Definition Integer_unwrapped_as (a : Z) := a.
Definition Integer_shl a bits := a * 2 ^ bits.
Notation Integer_as_abs := Z.abs (only parsing).
Definition Integer_to_u128_wrapping a := a mod 2 ^ 128.

Definition i64_from (x : Z) := x.

Definition u64_from (b : bool) := if b then 1 else 0.
Definition u64_shl a bits := Int_as_u64 (a * 2 ^ bits).

Definition u32_from (b : bool) := if b then 1 else 0.
Definition u32_not a := 2 ^ 32 - 1 - a.
Definition u32_strict_shl a bits := (a * 2 ^ bits) mod 2 ^ 32.
Definition u32_checked_add a b := if a + b <? 2 ^ 32 then Some (a + b) else None.
Definition u32_saturating_add a b := Z.min (a + b) (2 ^ 32 - 1).
Definition u32_saturating_sub a b := Z.max (a - b) 0.

Definition u128_MAX := 2 ^ 128 - 1.
Definition u128_from (x : Z) := x.
Definition u128_from_le_bytes := fold_right (fun byte rest => byte + 256 * rest) 0.
Definition u128_abs_diff a b := Z.abs (a - b).
Definition u128_saturating_sub a b := Z.max (a - b) 0.
Definition u128_saturating_add a b := Z.min (a + b) u128_MAX.
Definition u128_saturating_mul a b := Z.min (a * b) u128_MAX.

Definition i128_MIN := - 2 ^ 127.
Definition i128_wrapping_add_unsigned a b := (a + b - i128_MIN) mod 2 ^ 128 + i128_MIN.

(** ** Options, results and sequences *)

Definition Option_map {T U} (o : option T) (f : T -> U) := option_map f o.
Definition Option_map_or {T U} (o : option T) (default : U) (f : T -> U) :=
  match o with Some x => f x | None => default end.
Definition Option_is_some {T} (o : option T) := if o then true else false.
Definition Result_is_ok {T E} (r : result T E) := if r then true else false.
Definition Result_map_err {T E U} (r : result T E) (f : E -> U) :=
  match r with Ok x => Ok x | Err e => Err (f e) end.
Definition Result_and {T U E} (r : result T E) (next : result U E) :=
  match r with Ok _ => next | Err e => Err e end.

(** a..b, a.. and ..b. *)
Definition interval (a b : Z) : list Z := map (fun k => a + Z.of_nat k) (seq 0 (Z.to_nat (b - a))).
Inductive RangeFrom := Onwards (start : Z).
Inductive RangeTo := Before (stop : Z).

Section Sequences.
Context {T U : Type}.

Definition List_new : list T := [].
Definition List_iter (l : list T) := l.
Definition List_each_ref (l : list T) := l.
Definition List_collect (l : list T) := l.
Definition List_len (l : list T) := Z.of_nat (length l).
Definition List_sum (l : list Z) := fold_right Z.add 0 l.
Definition List_map (l : list T) (f : T -> U) := map f l.
Definition List_filter (l : list T) f := filter f l.
Definition List_retain (l : list T) f := filter f l.
Definition List_fold (l : list T) (start : U) f := fold_left f l start.
Definition List_enumerate (l : list T) := combine (interval 0 (List_len l)) l.
Definition List_range (l : list T) '(Onwards start) := skipn (Z.to_nat start) l.
Definition List_drain (l : list T) '(Before stop) := skipn (Z.to_nat stop) l.
Definition List_push (l : list T) x := l ++ [x].
Definition List_push_back (l : list T) x := l ++ [x].
Definition List_extend (l more : list T) := l ++ more.
Definition List_all (l : list T) f := forallb f l.
Definition List_any (l : list T) f := existsb f l.
Definition List_repeat (x : T) n := repeat x (Z.to_nat n).
Definition List_at `{Any T} (l : list T) index := nth (Z.to_nat index) l any.
Definition List_part (l : list T) from to := firstn (Z.to_nat (to - from)) (skipn (Z.to_nat from) l).
Definition List_starts_with (l start : list Z) :=
  if list_eq_dec Z.eq_dec (firstn (length start) l) start then true else false.
Definition List_split_last `{Any T} (l : list T) := (removelast l, last l any).
Definition List_copy_from_slice (l : list T) '(Before stop) from := from ++ skipn (Z.to_nat stop) l.

Fixpoint chunks (fuel size : nat) (l : list T) :=
  match fuel, l with
  | S fuel, _ :: _ => firstn size l :: chunks fuel size (skipn size l)
  | _, _ => []
  end.
Definition List_chunks (l : list T) size := chunks (length l) (Z.to_nat size) l.

(** Rust specifies the answer only if all that pass come first. Otherwise it is opaque, so that
    no proof can rely on it. *)
Lemma unspecified (l : list T) (f : T -> bool) : Z.
Proof. exact (List_len l). Qed.
Definition List_partition_point (l : list T) f :=
  let count := length (filter f l) in
  if forallb f (firstn count l) then Z.of_nat count else unspecified l f.

(** The sort is stable. The proofs use only that it permutes, and puts the keys in order. *)
Fixpoint insert `{Ordered U} (key : T -> U) x (l : list T) :=
  match l with
  | y :: rest => if less (key y) (key x) then y :: insert key x rest else x :: l
  | [] => [x]
  end.
Definition List_sort_by_key `{Ordered U} (l : list T) key := fold_right (insert key) [] l.
End Sequences.
