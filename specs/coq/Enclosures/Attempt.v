(** The loop of [attempt]: if it passes, so do steps 1 to 3, for any numbers and at any order. *)

From Mandelcert Require Import Analysis.Point Lists.Control.
From Mandelcert Require Export Enclosures.Orbit Enclosures.Tests.
Local Open Scope C_scope.

Lemma counting_loop {R S} (I : Z -> S -> Prop) (Q : R -> Prop) last state (body : S -> Z -> flow R S) :
  (0 <= last)%Z -> I 0%Z state ->
  (forall k s, (1 <= k <= last)%Z -> I (k - 1)%Z s ->
    match body s k with Next s' => I k s' | Return r => Q r end) ->
  match for_each (interval 1 (last + 1)) state body with Next s => I last s | Return r => Q r end.
Proof.
  intros Last Start Step. unfold interval. rewrite Z.add_simpl_r.
  assert (Sum : (Z.of_nat 0 + Z.of_nat (Z.to_nat last) = last)%Z) by lia.
  change 0%Z with (Z.of_nat 0) in Start. revert state Start Sum. generalize 0%nat.
  induction (Z.to_nat last) as [|count IH]; intros j s Start Sum; cbn [seq map for_each].
  - now replace last with (Z.of_nat j) by lia.
  - specialize (Step (1 + Z.of_nat j)%Z s ltac:(lia)). rewrite Z.add_simpl_l in Step.
    specialize (Step Start). destruct (body s _); [exact Step|]. apply IH; [|lia].
    now rewrite Nat2Z.inj_succ, <- Z.add_1_l.
Qed.

Lemma still_exact (test : bool) (so_far : result unit Failure) failure :
  (if test then Result_and so_far (Err failure) else so_far) = Ok tt -> test = false /\ so_far = Ok tt.
Proof. now destruct test, so_far. Qed.

Lemma tested (due passed : bool) : due && negb passed = false -> due = true -> passed = true.
Proof. now destruct due, passed. Qed.

Section Attempt.
Context `{short_contract} {longs : Longs}.
Context {normal : Long -> Prop} {exact : Long -> C} {claim : Prospect} {z : C} {r e : R}.
Context (contract : long_contract normal exact claim z r e) (Radii : 0 <= r /\ 3 * r < e < 4).

Notation orbit := (@orbit _ _ _ claim).

Definition term_of (k : Z) (t : Term) :=
  forall c, Cmod (c - z) <= e -> @knows _ _ _ normal exact z c (Z.to_nat k) t.

Definition no_zero (i j : nat) := forall c, Cmod (c - z) <= r -> (p i c - p j c)%C <> 0.

Lemma enclosed i j a b : term_of i a -> term_of j b -> let (V, D) := Orbit_enclose orbit a b in
  holds V (p (Z.to_nat i) z - p (Z.to_nat j) z) /\
  forall c, Cmod (c - z) <= e -> holds D (p' (Z.to_nat i) c - p' (Z.to_nat j) c).
Proof.
  intros A B. destruct (rule_enclose contract (Z.to_nat i) (Z.to_nat j) a b) as [V D].
  assert (Cmod (z - z) <= e) by (rewrite Cmod_self; lra). destruct Orbit_enclose. auto.
Qed.

Lemma excluded_no_zero i j a b : term_of i a -> term_of j b ->
  excluded (Orbit_enclose orbit a b) (Prospect'location claim) constants = true ->
  no_zero (Z.to_nat i) (Z.to_nat j).
Proof.
  intros A B Test. pose proof (enclosed i j a b A B) as E.
  destruct Orbit_enclose as [V D], E as [Value Slope].
  assert (Z : Cmod (z - z) <= e) by (rewrite Cmod_self; lra).
  eapply (excluded_test Value (Slope z Z)) in Test as [F Test]; [| |apply contract]; [|lra].
  refine (lower_type_excluded _ _ _ _ _ _ Test). intros c Near.
  apply upper_above; [apply Slope; lra | exact F].
Qed.

Lemma next_term k t : (1 <= k)%Z -> term_of (k - 1) t -> Cmod (exact (Term'centre t)) < IZR Long_LIMIT ->
  let t' := fst (Term_step t orbit) in term_of k t' /\
  (Short_exceeds (Short_constant bits Long_LIMIT 0) (Disk'size (Term'value t')) = true ->
    Cmod (exact (Term'centre t')) < IZR Long_LIMIT).
Proof.
  intros K T Limit t'. assert (T' : term_of k t').
  { intros c Inside. replace (Z.to_nat k) with (S (Z.to_nat (k - 1))) by lia.
    apply (rule_orbit contract); auto. }
  split; [exact T'|]. intros (F & Size & Less)%short_exceeds.
  apply whole_constant in F; [|destruct contract; lia].
  eapply size_above in Size; [|apply (T' z)]; rewrite ?Cmod_self; lra.
Qed.

Definition invariant (l n k : Z) '(before, exact_type, start, term) :=
  term_of k term /\ Cmod (exact (Term'centre term)) < IZR Long_LIMIT /\
  ((l <= k)%Z -> term_of l start) /\ ((0 <= l - 1 <= k)%Z -> term_of (l - 1) before) /\
  (exact_type = @Ok _ Failure tt ->
    forall i j, lower_type (Z.to_nat l) (Z.to_nat n) i j -> (Z.of_nat i <= k)%Z -> no_zero i j).

Theorem attempt_passes l n progress : (0 <= l)%Z -> (1 <= n)%Z ->
  attempt (l, n) claim constants progress = Ok tt -> passes (Z.to_nat l) (Z.to_nat n) z r e.
Proof.
  intros L N. unfold attempt. fold orbit. cbv zeta. change (Rounding'bits constants) with bits.
  match goal with |- context [for_each _ ?state ?body] =>
    unshelve epose proof (counting_loop (invariant l n) (fun x => x <> Ok tt) (l + n) state body _ _ _)
      as Loop
  end; [lia | | |].
  - assert (First : forall k, (k <= 0)%Z -> term_of k (Orbit_first orbit)).
    { intros k K c _. replace (Z.to_nat k) with 0%nat by lia. apply (first_knows contract). }
    refine (conj _ (conj _ (conj _ (conj _ _)))); try (intros; apply First; lia).
    + destruct contract as [Limit [_ Zero]]. change (Term'centre _) with (Prospect'zero claim).
      rewrite Zero, Cmod_0. now apply IZR_lt.
    + intros _ i j [(d & [D _] & -> & _) | (? & -> & _)]; lia.
  - intros k [[[before exact_type] start] term] K (T & Limit & Start & Before & Types).
    apply next_term in T as [T Limit']; [|lia | exact Limit]. clear Limit.
    set (term' := fst (Term_step term orbit)) in *. clearbody term'. required Bounded.
    set (before' := if (_ && (k =? l - 1))%Z then term' else before).
    set (start' := if (k =? l)%Z then term' else start).
    assert (Start' : (l <= k)%Z -> term_of l start').
    { unfold start'. destruct (Z.eqb_spec k l) as [<-|]; intros; [exact T | apply Start; lia]. }
    assert (Before' : (0 <= l - 1 <= k)%Z -> term_of (l - 1) before').
    { unfold before'. intros. destruct (_ && _) eqn:E;
        [now replace (l - 1)%Z with k by lia | apply Before; lia]. }
    refine (conj T (conj (Limit' eq_refl) (conj Start' (conj Before' _)))). clearbody start' before'.
    intros [Preperiod [Period Earlier]%still_exact]%still_exact i j Lower I.
    destruct (Z.eq_dec (Z.of_nat i) k) as [E|]; [|apply Types; trivial; lia].
    replace i with (Z.to_nat k) by lia. destruct Lower as [(d & [D [m Divides]] & -> & ->) | (? & -> & ->)].
    + apply (excluded_no_zero k l term' start'); [exact T | apply Start'; lia |].
      apply (tested _ _ Period), andb_true_intro. split; [lia|]. apply is_multiple_of.
      exists (Z.of_nat m). replace (k - l)%Z with (Z.of_nat d) by lia. lia.
    + replace (Z.to_nat l - 1)%nat with (Z.to_nat (l - 1)) by lia.
      apply (excluded_no_zero k (l - 1) term' before'); [exact T | apply Before'; lia |].
      apply (tested _ _ Preperiod). lia.
  - destruct for_each as [|[[[before exact_type] start] term]]; [easy|].
    destruct Loop as (T & _ & Start & _ & Types). pose proof (enclosed _ _ _ _ T (Start ltac:(lia))) as E.
    destruct Orbit_enclose as [V D], E as [Value Slope]. rewrite Z2Nat.inj_add in Value, Slope by lia.
    assert (Z : Cmod (z - z) <= e) by (rewrite Cmod_self; lra).
    required Basin. required Location. intros Exact. split; [lra | |].
    + apply (basin_test (Slope z Z)) in Basin as [F Basin].
      eapply (location_test Value (Slope z Z)) in Location; [| |apply contract]; [|lra].
      exists (centre D), (value (Disk'radius D)). repeat split; trivial. intros c Inside.
      now apply (within _ _ (Slope c Inside)).
    + intros i j Lower. apply (Types Exact i j Lower).
      destruct Lower as [(d & [? _] & -> & _) | (? & -> & _)]; lia.
Qed.
End Attempt.
