(** Rule `lanes`: each lane of binary64 obeys rule `short`. *)

From Flocq Require Import Core BinarySingleNaN.
From Mandelcert Require Import Lists.Control.
From Mandelcert Require Export Generated.Lanes Enclosures.Errors Numbers.Float.

(** One of the lanes. *)
Class Lane {N : Width} := { index : Z; index_range : (0 <= index < N)%Z }.

Section Lanes.
Context {N : Width} {i : Lane}.

Definition lane (a : Lanes) : f64 := List_at (Lanes'0 a) index.

Lemma lane_each f : lane (Lanes_each f) = f index.
Proof.
  pose proof index_range. unfold lane, Lanes_each, List_at, interval. cbn [Lanes'0]. rewrite map_map.
  erewrite nth_indep, map_nth with (d := 0%nat), seq_nth by (rewrite ?map_length, ?seq_length; lia).
  f_equal. lia.
Qed.

Lemma constant_equals b n k : (0 <= n < 256)%Z -> (-1022 <= k <= 0)%Z ->
  equals (lane (Lanes_constant b n k)) (IZR n * pow2 k).
Proof.
  intros Small K. pose proof index_range. unfold lane, Lanes_constant, List_at, List_repeat. cbn [Lanes'0].
  erewrite nth_indep, nth_repeat by (rewrite repeat_length; lia). apply scaled_equals; lia.
Qed.

#[global] Instance in_lane : @Reading Lanes'Short := {|
  bits := 53; accuracy := 137; mask_bit := index; valid _ := True;
  finite (a : @Short Lanes'Short) := is_finite (lane a) = true; value a := B2R (lane a) |}.

Lemma nearest_rounded x : rounded x (nearest x).
Proof.
  apply (Rle_trans _ _ _ (nearest_relative x)), Rmult_le_compat_l, Rle_max_compat_l; [apply bpow_ge_0|].
  change (pow2 (-1022) <= pow2 (-137) * (pow2 (-137) * (pow2 (-137) * (pow2 (-137) * pow2 0)))).
  rewrite <- !bpow_plus. now apply bpow_le.
Qed.

Lemma lane_computes f operands x (P : R -> Prop) : P (nearest x) ->
  (is_finite (f index) = true -> Forall finite operands /\ B2R (f index) = nearest x) ->
  computes (Lanes_each f : Short) operands P.
Proof.
  intros Near F. rewrite <- lane_each in F. split; [apply F|]. split; [exact I|].
  intros [_ E]%F. cbn [value in_lane]. now rewrite E.
Qed.

Lemma exceeds_in_lane a b : Lanes_exceeds a b = true ->
  is_finite (lane a) && is_finite (lane b) && Bltb (lane b) (lane a) = true.
Proof.
  assert (All : forall (test : Z -> bool) items all,
    @for_each _ bool _ items all (fun all j => Next (all && test j)) = Next (all && forallb test items)).
  { induction items as [|j items IH]; intros all; simpl; now rewrite ?andb_true_r, ?IH, ?andb_assoc. }
  unfold Lanes_exceeds. cbv zeta. rewrite All, andb_true_l, forallb_forall. intros Each.
  apply (Each index), in_interval, index_range.
Qed.

Lemma above_in_lane a b : Z.testbit (Lanes_above a b) index = true ->
  is_finite (lane a) && is_finite (lane b) && Bltb (lane b) (lane a) = true.
Proof.
  pose proof index_range. unfold Lanes_above, List_fold. cbv zeta. rewrite <- fold_left_rev_right.
  assert (Lanes : forall j, In j (rev (interval 0 (Z.min N 32))) -> (0 <= j < 32)%Z)
    by (intros j ?%in_rev%in_interval; lia).
  induction (rev _) as [|j rest IH]; cbn [fold_right]; [now rewrite Z.bits_0|].
  rewrite Z.lor_spec. intros [Earlier|Bit]%orb_prop; [apply IH; auto with datatypes|].
  specialize (Lanes j (or_introl eq_refl)). clear IH. revert Bit. unfold u32_strict_shl, Int_as_u32.
  rewrite (Z.mod_small j) by lia.
  rewrite Z.testbit_mod_pow2 by easy. intros [_ Bit]%andb_prop. revert Bit.
  destruct (f64_is_finite _ && _ && _) eqn:Test; cbn [u32_from]; [|now rewrite Z.bits_0].
  rewrite Z.mul_1_l, Z.pow2_bits_eqb by lia. now intros ->%Z.eqb_eq.
Qed.

Lemma lane_greater a b : is_finite (lane a) && is_finite (lane b) && Bltb (lane b) (lane a) = true ->
  finite (a : Short) /\ finite (b : Short) /\ value (b : Short) < value (a : Short).
Proof.
  intros [[A B]%andb_prop Less]%andb_prop. repeat split; trivial.
  rewrite Bltb_correct in Less by assumption. revert Less. now case Rlt_bool_spec.
Qed.

Theorem rule_lanes : @short_contract _ in_lane.
Proof.
  split.
  - now compute.
  - intros n k Small K. split; [exact I|]. intros _. cbn in K. apply constant_equals; lia.
  - intros a b. eapply lane_computes; [apply nearest_rounded|]. intros [[A B] E]%add_rounds. auto.
  - intros a b. eapply lane_computes; [apply nearest_rounded|]. intros [[A B] E]%sub_rounds. auto.
  - intros a b. eapply lane_computes; [apply nearest_rounded|]. intros [[A B] E]%mul_rounds. auto.
  - intros a b c. apply (lane_computes _ _ (value a * value b + value c)).
    + eexists. split; [|apply nearest_rounded]. unfold rounded. rewrite Rminus_eq_0, Rabs_R0.
      apply Rmult_le_pos; [apply bpow_ge_0 | eapply Rle_trans; [apply Rabs_pos | apply Rmax_l]].
    + intros [(A & B & C) E]%mul_add_rounds. auto 6.
  - intros a. eapply lane_computes; [apply nearest_rounded|]. intros [A E]%sqrt_rounds. auto.
  - intros a b Test. now apply lane_greater, exceeds_in_lane.
  - intros a b Test. now apply lane_greater, above_in_lane.
Qed.
#[global] Existing Instance rule_lanes.
End Lanes.
