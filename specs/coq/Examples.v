(** The theorems are not vacuous: Coq runs the translated kernel, which accepts some small complete
    sets in both arithmetics, and refuses false claims. *)

From Coq Require Import Lia.
From Mandelcert Require Import Statement Generated.Shards Generated.Prover Generated.Single.
Local Open Scope Z_scope.

Definition with_defaults (set : Set') (points : list (Z * Z)) :=
  map (fun '(x, y) => (mk_Point x y, Set_default_radii set)) points.
Definition roots_of set points := map (fun c => mk_Root set (fst c) (snd c)) (with_defaults set points).
Definition checked arithmetic set points := check arithmetic (fun _ => 0) set 0 (with_defaults set points).
Definition completed (outcome : result Shard Failure) :=
  match outcome with Ok shard => Shard_complete shard | Err failure => Err failure end.

(** The theorems of Statement.v, end to end. *)
Lemma whole_set arithmetic set points : is_set set -> Forall fits_u128 (with_defaults set points) ->
  Result_is_ok (completed (checked arithmetic set points)) = true ->
  forall c, of_set member set c <-> found (roots_of set points) c.
Proof.
  intros Valid Fits. destruct (checked _ _ _) as [shard|] eqn:Checked; [|discriminate].
  apply list_proved in Checked as (Verdict & <- & _); trivial. cbn [completed].
  destruct (Shard_complete shard) eqn:Complete; [intros _ | discriminate].
  exact (none_is_missing _ _ _ Valid Verdict Complete).
Qed.

(** Leaves the computation to Qed, where Coq's kernel does it, once. *)
Ltac run := lazymatch goal with |- _ = ?outcome => vm_cast_no_check (eq_refl outcome) end.

Ltac evaluate arithmetic set :=
  refine (whole_set arithmetic set _ _ _ _); [unfold is_set; cbn; lia | | run];
  repeat apply Forall_cons; try apply Forall_nil; repeat apply conj; now vm_compute.

Definition hyp_3 := [
  (0x0fb01595bf56735c2f2c0239349a236d, 0);
  (0x7827f5352054c651e869fee365b2ee49, 0x2fabd0afeb0ba5ffd69180577e2286d2)].
Definition hyp_4_left := [
  (0x03c9ef9bb7dae6f5fda7047f027415b9, 0);
  (0x2c1d72ab2b5bea3bd1acfbe2e9702338, 0)].
Definition hyp_4_right := [
  (0x75fb92d6923633590730261d55ab4211, 0x4210562d8db4046506faae773d9412f2);
  (0x9210bc05fc2e640e1125d9b1b462a176, 0x21ec835e596dd6150c1bd5ca6ad725f6)].
Definition mis_3_1 := [
  (0x1d3432ffd2c0901c64a0919ad1f3d886, 0);
  (0x7165e680169fb7f1cdafb732970613bd, 0x475e7eae9a4cf8eeb537050d291a18d8)].

Theorem all_of_hyp_3 : forall c, Hyp 3 c <-> found (roots_of (mk_Set 0 3) hyp_3) c.
Proof. evaluate Arithmetic_Fixed (mk_Set 0 3). Qed.

Theorem all_of_hyp_4 : forall c, Hyp 4 c <-> found (roots_of (mk_Set 0 4) (hyp_4_left ++ hyp_4_right)) c.
Proof. evaluate Arithmetic_Mpfr (mk_Set 0 4). Qed.

Theorem all_of_mis_3_1 : forall c, Mis 3 1 c <-> found (roots_of (mk_Set 3 1) mis_3_1) c.
Proof. evaluate Arithmetic_Fixed (mk_Set 3 1). Qed.

(** The lanes pass by themselves, with no help from MPFR. *)
Example lanes_alone : on_lanes (mk_Set 3 1) (with_defaults (mk_Set 3 1) mis_3_1) = true.
Proof. run. Qed.

Definition joined set a b :=
  match checked Arithmetic_Fixed set a, checked Arithmetic_Fixed set b with
  | Ok a, Ok b => Shard_join set [a; b]
  | Err failure, _ | _, Err failure => Err failure
  end.

Example two_shards : Result_is_ok (completed (joined (mk_Set 0 4) hyp_4_right hyp_4_left)) = true.
Proof. run. Qed.

(** -i, in steps of 2^-200, is in Mis(2,2) and is not real. *)
Example off_the_grid :
  match Claim_prove (mk_Claim 2 2 200 0 (- 2 ^ 200) 1 4) 256 (fun _ => tt) with
  | Ok located => Ok (Located_is_real located)
  | Err failure => Err failure
  end = Ok false.
Proof. run. Qed.

(** ** False claims *)

Example one_is_missing : completed (checked Arithmetic_Fixed (mk_Set 0 3) (tl hyp_3)) = Err (Failure_Count 2 3).
Proof. run. Qed.

Example one_shard_twice : joined (mk_Set 0 3) (tl hyp_3) (tl hyp_3) = Err (Failure_Overlap 0 1).
Proof. run. Qed.

(** -1 has period 2. *)
Example of_lower_type : checked Arithmetic_Mpfr (mk_Set 0 4) [(2 ^ 126, 0)] = Err (Failure_ExactType 2 0).
Proof. run. Qed.

(** The default location radius of Hyp is under 2^27 steps. *)
Example too_far : checked Arithmetic_Mpfr (mk_Set 0 2) [(2 ^ 126 + 2 ^ 27, 0)] = Err Failure_Location.
Proof. run. Qed.
