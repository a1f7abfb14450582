(** The theorems are not vacuous: Coq runs the translated kernel, which accepts some small complete
    sets in both arithmetics, counts the members in rectangles, and refuses false claims. *)

From Coq Require Import Lia Reals.
From Coquelicot Require Import Complex.
From Mandelcert Require Import Statement Generated.Prover Generated.Counts Generated.Nset.
Local Open Scope Z_scope.

Definition with_defaults (set : Set') (points : list (Z * Z)) :=
  map (fun '(x, y) => (mk_Point x y, Set_default_radii set)) points.
Definition roots_of set points := map (fun c => mk_Root set (fst c) (snd c)) (with_defaults set points).
Definition checked arithmetic set points :=
  match Prover_prove_all (Prover_new arithmetic) set (with_defaults set points) (fun _ => 0) [] with
  | (_, roots, Ok _) => push_all (Tally_new set 0) roots
  | (_, _, Err failure) => Err failure
  end.
Definition completed (outcome : result Shard Failure) :=
  match outcome with Ok shard => Shard_complete shard | Err failure => Err failure end.

Lemma checked_proved arithmetic set points shard : is_set set -> Forall fits_u128 (with_defaults set points) ->
  checked arithmetic set points = Ok shard ->
  verdict shard (roots_of set points) /\ Summary'set (Shard_summary shard) = set.
Proof.
  intros Valid Fits. unfold checked. destruct Prover_prove_all as [[prover roots] [[]|]] eqn:Run; [|discriminate].
  apply (batch _ _ _ _ _ _ (new arithmetic)) in Run. intros Push.
  destruct (list_proved _ _ _ Run Valid Fits) as (-> & _ & Tallied).
  now destruct (Tallied _ _ _ (incl_refl _) Push) as (Verdict & Same & _).
Qed.

(** The theorems of Statement.v, end to end. *)
Lemma whole_set arithmetic set points : is_set set -> Forall fits_u128 (with_defaults set points) ->
  Result_is_ok (completed (checked arithmetic set points)) = true ->
  forall c, of_set member set c <-> found (roots_of set points) c.
Proof.
  intros Valid Fits. destruct (checked _ _ _) as [shard|] eqn:Checked; [|discriminate].
  apply checked_proved in Checked as (Verdict & <-); trivial. cbn [completed].
  destruct (Shard_complete shard) eqn:Complete; [intros _ | discriminate].
  apply (none_is_missing _ _ _ Valid Verdict Complete).
Qed.

(** Leaves the computation to Qed, where Coq's kernel does it, once. *)
Ltac run := lazymatch goal with |- _ = ?outcome => vm_cast_no_check (eq_refl outcome) end.

Ltac well_typed := lazymatch goal with
  | |- is_set _ => unfold is_set; cbn; lia
  | |- Forall _ _ => repeat apply Forall_cons; try apply Forall_nil; repeat apply conj; now vm_compute
  end.

Ltac evaluate arithmetic set := refine (whole_set arithmetic set _ _ _ _); [well_typed | well_typed | run].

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

(** The bytes of a file of Hyp(2), which is {-1}. *)
Definition file_of_hyp_2 := [110; 115; 101; 116; 32; 118; 48; 49] ++ 92 :: repeat 0 7 ++ 60 :: repeat 0 3 ++
  1 :: repeat 0 39 ++ repeat 0 15 ++ 64 :: repeat 0 16.

Example whole_file :
  match prove_nset (mk_Set 0 2) file_of_hyp_2 with Ok shard => Result_is_ok (Shard_complete shard) | Err _ => false end
  = true.
Proof. run. Qed.

(** ** Counts *)

Definition sixteenths a b c d := mk_Rectangle 126 (a * 2 ^ 122, b * 2 ^ 122) (c * 2 ^ 122, d * 2 ^ 122).

Definition follow_all arithmetic k pieces :=
  match arithmetic with
  | Arithmetic_Fixed => Contour_follow k pieces
  | Arithmetic_Mpfr => map (fun piece => Contour_follow_in_mpfr k piece 127) pieces
  end.

Fixpoint join_all (parts : list (option Stretch)) : result Stretch Failure :=
  match parts with
  | [Some a] => Ok a
  | Some a :: rest => match join_all rest with Ok b => Stretch_join a b | Err failure => Err failure end
  | _ => Err Failure_Gap
  end.

(** Cuts the contour into m equal pieces. *)
Definition counted arithmetic l n r m :=
  match Contour_new l n r with
  | Ok k => let cut i := Contour_length k * i / m in
    match join_all (follow_all arithmetic k (map (fun i => (cut i, cut (i + 1))) (interval 0 m))) with
    | Ok s => Stretch_count s n
    | Err failure => Err failure
    end
  | Err failure => Err failure
  end.

Lemma counted_proved arithmetic l n r m count : 0 <= l -> counted arithmetic l n r m = Ok count ->
  census count l n r (fun _ => False).
Proof.
  intros L. unfold counted. destruct Contour_new as [k|] eqn:New; [|discriminate]. cbv zeta.
  generalize (map (fun i => (Contour_length k * i / m, Contour_length k * (i + 1) / m)) (interval 0 m)). intros pieces.
  assert (Parts : forall a, In (Some a) (follow_all arithmetic k pieces) -> built l r a).
  { destruct arithmetic; cbn [follow_all]; [intros a A; exact (follow l r n k pieces (0, 0) 0 a L New (or_introl A))|].
    intros a (piece & A & _)%in_map_iff. exact (follow l r n k [] piece 127 a L New (or_intror A)). }
  destruct join_all as [s|] eqn:Join; [|discriminate]. apply count_proved. revert s Join.
  induction (follow_all _ _ _) as [|[a|] rest IH]; try discriminate. intros s. cbn [join_all].
  destruct rest; [intros [= <-]; auto with datatypes|]. destruct join_all as [b|]; [|discriminate].
  apply (join l r l r); auto with datatypes.
Qed.

Definition figures (outcome : result Count Failure) :=
  match outcome with
  | Ok count => Some (Census'members (Count_census count), Census'missing (Count_census count))
  | Err _ => None
  end.

Lemma all_there count l n r known N : census count l n r known -> figures (Ok count) = Some (N, 0) ->
  size (member_in l n r) N /\ forall c, member_in l n r c <-> known c.
Proof.
  intros True_ [= <- Zero]. split; [|exact (none_is_missing_there _ _ _ _ _ True_ Zero)].
  now destruct True_ as (? & ? & -> & Size & _).
Qed.

Definition range_test (shard : Shard) : bool :=
  Option_map_or (Summary'range (Shard_summary shard)) true (fun '(u, v) => (0 <=? Point're u) && (Point're v <? 2 ^ 128)).

Lemma range_tested shard : range_test shard = true -> range_fits shard.
Proof. unfold range_test. intros Test u v E. rewrite E in Test. now apply andb_prop in Test as [?%Z.leb_le ?%Z.ltb_lt]. Qed.

(** The figures that are left by a list in the upper half plane, with none below. *)
Definition less_shard (outcome : result Count Failure) set points :=
  match outcome, checked Arithmetic_Fixed set points, checked Arithmetic_Fixed set [] with
  | Ok count, Ok upper, Ok lower =>
    if range_test upper && range_test lower then figures (Count_missing_from count upper lower) else None
  | _, _, _ => None
  end.

Lemma shard_there arithmetic l n r m points N :
  is_set (mk_Set l n) -> Forall fits_u128 (with_defaults (mk_Set l n) points) ->
  less_shard (counted arithmetic l n r m) (mk_Set l n) points = Some (N, 0) ->
  size (member_in l n r) N /\ forall c, member_in l n r c <-> listed (roots_of (mk_Set l n) points) c.
Proof.
  intros Valid Fits. unfold less_shard. destruct counted as [count|] eqn:Count; [|discriminate].
  destruct (checked _ _ points) as [upper|] eqn:Upper; [|discriminate].
  destruct (checked _ _ []) as [lower|] eqn:Lower; [|discriminate].
  destruct (_ && _) eqn:Ranges; [|discriminate]. apply andb_prop in Ranges as [U%range_tested L%range_tested].
  destruct Count_missing_from as [rest|] eqn:Rest; [intros Run | discriminate].
  apply counted_proved in Count; [|unfold is_set in Valid; cbn in Valid; lia].
  destruct (checked_proved _ _ _ _ Valid Fits Upper) as [Above _].
  destruct (checked_proved _ _ [] _ Valid (Forall_nil _) Lower) as [Below _].
  destruct (all_there _ _ _ _ _ _ (shards_counted _ _ _ _ _ _ _ _ _ _ Count Above Below U L Rest) Run) as [Size All].
  split; [exact Size|]. intros c. rewrite All. split; [now intros [|[(? & [] & _) _]] | now left].
Qed.

Definition less_point (outcome : result Count Failure) claim :=
  match outcome, Claim_prove claim 127 (fun _ => tt) with
  | Ok count, Ok point => figures (Count_missing_off_grid count [point])
  | _, _ => None
  end.

Lemma point_there arithmetic l n r m claim N : 0 <= l -> 0 <= Claim'preperiod claim -> 0 <= Claim'grid_bits claim ->
  less_point (counted arithmetic l n r m) claim = Some (N, 0) ->
  size (member_in l n r) N /\ exists root, pins claim root /\ forall c, member_in l n r c <-> root = c.
Proof.
  intros L Preperiod Bits. unfold less_point. destruct counted as [count|] eqn:Count; [|discriminate].
  destruct Claim_prove as [point|] eqn:Point; [|discriminate].
  destruct Count_missing_off_grid as [rest|] eqn:Rest; [intros Run | discriminate].
  destruct (off_grid_proved _ _ _ _ Preperiod Bits Point) as (<- & root & Pins & _).
  destruct (points_counted _ _ _ _ _ [point] [root] _ (counted_proved _ _ _ _ _ _ L Count)
    (Forall2_cons _ _ Pins (Forall2_nil _)) Rest) as [_ Left].
  destruct (all_there _ _ _ _ _ _ Left Run) as [Size All]. split; [exact Size|].
  exists root. split; [exact Pins|]. intros c. rewrite All. simpl. tauto.
Qed.

(** Of the three members of Hyp(3), this square holds one. The lanes count it, and a shard has it. *)
Theorem hyp_3_in_a_square : let square := sixteenths (-3) (-1) 11 13 in
  size (member_in 0 3 square) 1 /\ forall c, member_in 0 3 square c <-> listed (roots_of (mk_Set 0 3) (tl hyp_3)) c.
Proof. refine (shard_there Arithmetic_Fixed _ _ _ 32 _ _ _ _ _); [well_typed | well_typed | run]. Qed.

(** Of the two members of Mis(2,2), this one holds -i. MPFR counts it, and it is proved off the grid. *)
Theorem mis_2_2_in_a_square : let square := sixteenths (-1) 1 (-17) (-15) in
  size (member_in 2 2 square) 1 /\
  exists root, pins (mk_Claim 2 2 100 0 (- 2 ^ 100) 1 4) root /\ forall c, member_in 2 2 square c <-> root = c.
Proof. refine (point_there Arithmetic_Mpfr _ _ _ 24 _ _ _ _ _ _); [discriminate .. | run]. Qed.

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
