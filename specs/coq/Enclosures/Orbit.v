(** The enclosures of p_k and p_k': the rules `orbit` and `enclose`. *)

From Mandelcert Require Export Generated.Definitions Enclosures.Contracts Enclosures.Disk.
Local Open Scope C_scope.

Section Orbit.
Context `{short_contract} {longs : Longs}.
Context {normal : Long -> Prop} {exact : Long -> C} {claim : Prospect} {z : C} {r e : R}.
Context (contract : long_contract normal exact claim z r e).

Definition orbit :=
  Orbit_new (Prospect'zero claim) (Prospect'z claim) (Prospect'basin claim) constants.

(** What a centre, a gain and a disk know of p_k at c. *)
Record tracks (c : C) (k : nat) (w : Long) (gain : Short) (D : Disk) : Prop := {
  centre_normal : normal w;
  gain_bound : is_bound gain;
  gain_above : finite gain -> Cmod (p k c - exact w) <= value gain * (Cmod (c - z) + eps);
  size_above : finite (Disk'size D) -> Cmod (exact w) <= value (Disk'size D);
  value_holds : holds D (p k c)
}.

(** A term knows p_k' too. *)
Definition knows (c : C) (k : nat) (t : Term) :=
  tracks c k (Term'centre t) (Term'gain t) (Term'value t) /\ holds (Term'slope t) (p' k c).

Lemma shortened w : normal w -> shortens (exact w) (Long_minus w (Prospect'zero claim) bits).
Proof.
  intros W. destruct (long_zero _ _ _ _ _ _ contract) as [Zero E].
  replace (exact w) with (exact w - exact (Prospect'zero claim))%C by (rewrite E; ring).
  now apply contract.
Qed.

Lemma first_knows c : knows c 0 (Orbit_first orbit).
Proof.
  destruct (long_zero _ _ _ _ _ _ contract) as [Zero E]. pose proof (shortened _ Zero) as Parts.
  pose proof eps_u. assert (Value : holds (Term'value (Orbit_first orbit)) 0).
  { eapply around_shortened; [apply formula_epsilon | reflexivity | exact Parts |].
    rewrite E, Cmod_self. lra. }
  split; [|exact Value]. split; [exact Zero | apply Value | | exact (around_size _ _ _ Parts) | exact Value].
  intros F%(radius_bound _ _ Value). pose proof (Cmod_ge_0 (c - z)).
  change (exact _) with (exact (Prospect'zero claim)). rewrite E, Cmod_self.
  apply Rmult_le_pos; [|lra]. eapply Rle_trans; [|exact F]. lra.
Qed.

Lemma reach_above c : Cmod (c - z) <= e -> let reach := Orbit'reach orbit in
  is_bound reach /\ (finite reach -> Cmod (c - z) + eps <= value reach).
Proof.
  intros Inside. pose proof (Cmod_ge_0 (c - z)).
  assert (Basin : formula 3 4 (Prospect'basin claim) e) by (apply formula_radius; [lra | apply contract]).
  eassert (Reach : nearly _ (Short_plus (Prospect'basin claim) (Rounding'epsilon constants))) by read_nearly.
  split; [exact (bound_is_bound _ _ Reach)|]. intros F%(bound_above _ _ Reach).
  eapply Rle_trans; [|exact F]. lra.
Qed.

Lemma advance_tracks c k old gain D : Cmod (c - z) <= e -> Cmod (exact old) < IZR Long_LIMIT ->
  tracks c k old gain D -> let w' := Long_square_plus old (Prospect'z claim) in
  let '(gain', D') := Orbit_advance orbit w' gain D in tracks c (S k) w' gain' D'.
Proof.
  intros Inside Limit [Normal IsGain Gain Size Value]. destruct (reach_above c Inside) as [IsReach Reach].
  destruct (long_square_plus _ _ _ _ _ _ contract _ Normal Limit) as [Normal' Step].
  pose proof (shortened _ Normal') as Parts. pose proof (Cmod_ge_0 (c - z)). pose proof eps_u.
  cbv zeta. unfold Orbit_advance. set (reach := Orbit'reach orbit) in *. clearbody reach.
  unfold orbit, Orbit_new. cbn [Orbit'with Orbit'z Orbit'zero].
  set (w' := Long_square_plus _ _) in *. set (w := exact old) in *. set (growth := Short_times_plus _ _ _).
  eassert (Growth : nearly _ growth) by (unfold growth; read_nearly).
  pose proof (bound_is_bound _ _ Growth) as IsGain'.
  assert (Gain' : finite (bound growth) ->
    Cmod (p (S k) c - exact w') <= value (bound growth) * (Cmod (c - z) + eps)).
  { intros F. eapply Rle_trans; [|apply Rmult_le_compat_r, bound_above; [lra | exact Growth | exact F]].
    apply bound_finite in F. unfold growth in F. operands.
    eassert (Square : Cmod ((p k c + w) * (p k c - w)) <= _ * _).
    { apply Cmod_mult_le; [|now apply Gain]. eapply Rle_trans; [apply Cmod_triangle|].
      apply Rplus_le_compat; [apply (upper_above _ _ Value) | apply Size]; assumption. }
    pose proof (Cmod_triangle ((p k c + w) * (p k c - w)) (c - z)).
    eapply Rle_trans; [apply (Cmod_sum _ ((p k c + w) * (p k c - w) + (c - z)) (w * w + z - exact w'))|].
    - simpl p. ring.
    - lra. }
  split; [exact Normal' | exact IsGain' | exact Gain' | exact (around_size _ _ _ Parts) |].
  eapply around_shortened; [read_formula | reflexivity | exact Parts |].
  intros [G F%Reach]%times_finite. apply (Rle_trans _ _ _ (Gain' G)). apply IsGain' in G.
  apply Rmult_le_compat_l; lra.
Qed.

Theorem rule_orbit c k t : Cmod (c - z) <= e -> Cmod (exact (Term'centre t)) < IZR Long_LIMIT ->
  knows c k t -> knows c (S k) (fst (Term_step t orbit)).
Proof.
  intros Inside Limit [Old Slope]. pose proof (advance_tracks _ _ _ _ _ Inside Limit Old) as New.
  unfold Term_step. change (Orbit'z orbit) with (Prospect'z claim).
  cbn [Term'with_centre Term'with_slope Term'centre Term'gain Term'value] in *.
  destruct Orbit_advance as [gain D]. split; [exact New|].
  apply rule_chain; [apply Old | exact Slope].
Qed.

Theorem rule_enclose i j a b : let enclosure := Orbit_enclose orbit a b in
  (knows z i a -> knows z j b -> holds (fst enclosure) (p i z - p j z)) /\
  forall c, knows c i a -> knows c j b -> holds (snd enclosure) (p' i c - p' j c).
Proof.
  split; [|intros c [] []; now apply rule_difference]. intros [[NA ? A] _] [[NB ? B] _].
  unfold Orbit_enclose, orbit, Orbit_new. cbn [Orbit'with fst].
  eapply around_shortened; [read_formula | reflexivity | now apply contract |].
  intros [[GA%A GB%B]%plus_finite _]%times_finite. rewrite Cmod_self in GA, GB.
  eapply Rle_trans.
  - apply (Cmod_difference _ (p i z - exact (Term'centre a)) (p j z - exact (Term'centre b))). ring.
  - lra.
Qed.
End Orbit.
