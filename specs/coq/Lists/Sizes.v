(** Rules `count` and `defaults`, of the kernel's own functions. *)

From Mandelcert Require Import Generated.Verdicts Generated.Shards Lists.Control Lists.Divisors Algebra.Count.
Local Open Scope Z_scope.

(** For every order, and not only those that the kernel takes. *)
Theorem rule_count set : is_set set -> size (of_set member set) (Set_count set).
Proof.
  destruct set as [l n]. unfold is_set, of_set, Set_count. cbn [Set'preperiod Set'period]. intros [L N].
  unfold Integer_unwrapped_as. cbv beta zeta. set (centres := exactly n _).
  assert (H : counts_period (Z.to_nat n) centres).
  { unfold centres. rewrite <- (Z2Nat.id n) at 2 by lia. apply exactly_inverts; [lia|].
    intros [|d] lower f D _; [lia|]. unfold Integer_from.
    replace (Z.of_nat (S d) - 1) with (Z.of_nat d) by lia. apply next_period. }
  destruct (Z.eqb_spec l 0) as [->|Mis].
  - rewrite Z.mul_1_l. apply H.
  - replace (Z.to_nat l) with (S (Z.to_nat (l - 1))) by lia.
    replace (2 ^ (l - 1)) with (2 ^ Z.of_nat (Z.to_nat (l - 1))) by (f_equal; lia).
    apply count_Mis; [lia | lia | exact H |].
    now rewrite is_multiple_of, <- divide_nat, !Z2Nat.id by lia.
Qed.

(** Set::hyp and Set::mis make the sets of order up to 64, and no others. *)
Theorem sets_made l n set : 0 <= n ->
  (l = 0 /\ Set_hyp n = Ok set) \/ Set_mis l n = Ok set <-> set = mk_Set l n /\ is_set set /\ l + n <= 64.
Proof.
  intros N. unfold Set_hyp, Set_mis, Set_within_limits, Set_MAX_ORDER, u32_saturating_add, is_set.
  destruct (Z.ltb_spec l 2), (Z.eqb_spec n 0),
    (Z.ltb_spec 64 (Z.min (0 + n) (2 ^ 32 - 1))), (Z.ltb_spec 64 (Z.min (l + n) (2 ^ 32 - 1)));
    (split; [intros [[-> [=]]|[=]]; subst; cbn [Set'preperiod Set'period]; (split; [easy | lia]) |
             intros [-> Valid]; cbn [Set'preperiod Set'period] in Valid;
             try lia; auto; left; replace l with 0 by lia; auto]).
Qed.

Lemma every_set (test : Set' -> bool) :
  forallb (fun l => forallb (fun n => test (mk_Set l n)) (interval 1 (65 - l))) (0 :: interval 2 64) = true ->
  forall set, is_set set -> Set_order set <= 64 -> test set = true.
Proof.
  intros All [l n]. unfold is_set, Set_order. cbn [Set'preperiod Set'period]. intros Valid Order.
  eapply forallb_forall in All; [eapply forallb_forall in All; [exact All|]|]; cbn [In]; rewrite in_interval; lia.
Qed.

Theorem count_fits set : is_set set -> Set_order set <= 64 -> 0 < Set_count set < 2 ^ 64.
Proof.
  intros Valid Order. rewrite <- !Z.ltb_lt, <- andb_true_iff. revert set Valid Order.
  refine (every_set (fun set => _ && _) _). vm_compute. reflexivity.
Qed.

(** The table of the rule. *)
Definition table (l m : Z) : Radii :=
  let (R, e) :=
    if l =? 0 then
      (85070591, if m <=? 40 then 85070591730235 else if m =? 41 then 8507059173024 else 2 ^ Z.max 2 (125 - 2 * m))
    else (850, if m <=? 37 then 850706 else 2 ^ Z.max 2 (132 - 3 * m)) in
  mk_Radii (Z.max 1 (Z.min R (e / 8))) e.

Theorem rule_defaults set : Set_default_radii set = table (Set'preperiod set) (Set_order set).
Proof.
  unfold Set_default_radii, table, u32_saturating_sub, GRID_BITS. generalize (Set_order set). intros m.
  cbv zeta. destruct (_ =? 0); [destruct (m <=? 40), (m =? 41) | destruct (m <=? 37)]; cbn [andb];
    repeat match goal with |- context [2 ^ 126 / ?d] =>
      let steps := eval vm_compute in (2 ^ 126 / d) in
      replace (2 ^ 126 / d) with steps by (vm_compute; reflexivity) end;
    replace (Z.max (Z.max (126 - (2 * m + 1)) 0) 2) with (Z.max 2 (125 - 2 * m)) by lia;
    replace (Z.max (Z.max (126 - (3 * m - 6)) 0) 2) with (Z.max 2 (132 - 3 * m)) by lia;
    rewrite (Z.max_comm _ 1); reflexivity.
Qed.

Theorem defaults_nested set : let radii := Set_default_radii set in 3 * Radii'location radii < Radii'basin radii.
Proof.
  rewrite rule_defaults. unfold table. set (chosen := if _ =? 0 then _ else _).
  enough (4 <= snd chosen) by (destruct chosen; cbn [snd Radii'location Radii'basin] in *; Z.div_mod_to_equations; lia).
  assert (Power : forall k, 4 <= 2 ^ Z.max 2 k) by (intros; apply (Z.pow_le_mono_r 2 2); lia).
  unfold chosen. generalize (Set_order set). intros m.
  destruct (_ =? 0), (m <=? 40), (m =? 41), (m <=? 37); cbn [snd]; lia || apply Power.
Qed.

(** The table as Statement.v has it. *)
Theorem defaults_from_ten l n : let m := l + n in let ten k := 2 ^ 126 / 10 ^ k in
  let e := if l =? 0 then if m <=? 40 then ten 24 + 1 else if m =? 41 then ten 25 + 1
                          else 2 ^ Z.max 2 (125 - 2 * m)
           else if m <=? 37 then ten 32 + 1 else 2 ^ Z.max 2 (132 - 3 * m) in
  Set_default_radii (mk_Set l n) = mk_Radii (Z.max 1 (Z.min (if l =? 0 then ten 30 else ten 35) (e / 8))) e.
Proof.
  rewrite rule_defaults. unfold table, Set_order. cbn [Set'preperiod Set'period]. cbv beta zeta.
  repeat match goal with |- context [2 ^ 126 / ?d] =>
    let steps := eval vm_compute in (2 ^ 126 / d) in
    replace (2 ^ 126 / d) with steps by (vm_compute; reflexivity) end.
  now destruct (l =? 0).
Qed.

(** The table's decimal radii: each location is rounded down, and each basin up. *)
Theorem defaults_in_decimal :
  85070591 * 10 ^ 30 <= 2 ^ 126 /\ 850 * 10 ^ 35 <= 2 ^ 126 /\
  2 ^ 126 <= 85070591730235 * 10 ^ 24 /\ 2 ^ 126 <= 8507059173024 * 10 ^ 25 /\ 2 ^ 126 <= 850706 * 10 ^ 32.
Proof. lia. Qed.
