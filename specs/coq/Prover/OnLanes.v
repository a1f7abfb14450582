(** If an attempt on lanes passes, the claim in every lane passes steps 1 to 3. *)

From Mandelcert Require Import Analysis.Point Generated.Prover Enclosures.Attempt.
From Mandelcert Require Export Numbers.Pairs.
Local Open Scope R_scope.

Lemma nested_steps radii : is_u128 (Radii'location radii) -> is_u128 (Radii'basin radii) ->
  nested radii = true ->
  0 <= steps (Radii'location radii) /\ 3 * steps (Radii'location radii) < steps (Radii'basin radii) < 4.
Proof.
  unfold is_u128, nested, u128_saturating_mul, u128_MAX. intros [R _] [_ E] Nested.
  assert (Less : (3 * Radii'location radii < Radii'basin radii)%Z) by lia.
  apply IZR_le in R. apply IZR_lt in E, Less. rewrite mult_IZR in Less.
  rewrite (IZR_Zpower radix2) in E by lia.
  rewrite !steps_power. linear.
Qed.

Theorem on_lanes_passes set claims point radii :
  (0 <= Set'preperiod set)%Z -> (1 <= Set'period set)%Z -> on_lanes set claims = true ->
  In (point, radii) claims -> in_u128 (point, radii) ->
  passes (Z.to_nat (Set'preperiod set)) (Z.to_nat (Set'period set))
    (grid (Point're point) (Point'im point)) (steps (Radii'location radii)) (steps (Radii'basin radii)).
Proof.
  intros L Period [[_ Nested]%andb_prop Attempt]%andb_prop Member Range.
  apply (proj1 (forallb_forall _ _) Nested) in Member as Radii. apply nested_steps in Radii; [|apply Range ..].
  apply (In_nth _ _ any) in Member as (j & J & At). rewrite <- (Nat2Z.id j) in At.
  pose (i := Build_Lane (List_len claims) (Z.of_nat j) ltac:(unfold List_len; lia)).
  pose proof (@rule_lanes _ i) as Short. pose proof (@rule_limbs _ i claims point radii At Range) as Long.
  apply (@attempt_passes _ _ Short _ _ _ _ _ _ _ Long Radii _ _ (fun _ => tt) L Period).
  revert Attempt. match goal with |- Result_is_ok ?x = _ -> _ => change (Result_is_ok x = true -> x = Ok tt);
    now destruct x as [[]|] end.
Qed.
