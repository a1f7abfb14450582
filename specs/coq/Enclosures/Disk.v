(** Disks with a short centre: the rules `around`, `difference`, `chain` and `against`. *)

From Mandelcert Require Export Generated.Disks Enclosures.Bound.
Local Open Scope C_scope.

#[export] Hint Extern 0 (formula _ _ (Disk_upper _) _) => unfold Disk_upper; read_formula : leaves.
Ltac operands := unfold Disk_upper in *; finite_operands.

Section Disk.
Context `{short_contract}.

Definition centre (D : Disk) : C := (value (Disk're D), value (Disk'im D)).

(** D holds x, if its radius is finite. *)
Record holds (D : Disk) (x : C) : Prop := {
  re_valid : valid (Disk're D);
  im_valid : valid (Disk'im D);
  size_bound : is_bound (Disk'size D);
  radius_bound : is_bound (Disk'radius D);
  within : finite (Disk'radius D) ->
    Cmod (centre D) <= value (Disk'size D) /\ eps / 2 <= value (Disk'size D) /\
    Cmod (x - centre D) <= value (Disk'radius D)
}.

Lemma modulus_near a b : valid a -> valid b -> let m := Cmod (value a, value b) in
  has (modulus a b) (fun v => finite a /\ finite b /\ Rabs (v - m) <= 3 * u * m + eps ^ 2).
Proof.
  intros VA VB. destruct (computes_has _ _ _ (short_times b b)) as [V1 Square]; auto.
  destruct (computes_has _ _ _ (short_times_plus a a (Short_times b b))) as [V2 Sum]; auto.
  edestruct (computes_has (modulus a b)) as [V Root]; [apply short_sqrt | auto |].
  split; [exact V|]. intros [[[(A & _ & [[B _] BB]%Square & _) (aa & AA & S)]%Sum _] Y]%Root.
  eauto using modulus_error.
Qed.

Lemma modulus_nearly a b : valid a -> valid b -> nearly (Cmod (value a, value b)) (modulus a b).
Proof.
  intros VA VB. destruct (modulus_near a b VA VB) as [V M]. split; [exact V|]. intros (_ & _ & Near)%M.
  pose proof (small _ (Cmod_ge_0 (value a, value b))). pose proof eps_powers. two_sided. lra.
Qed.

Lemma around_size x parts slack : let D := Disk_around parts slack constants in
  shortens x parts -> finite (Disk'size D) -> Cmod x <= value (Disk'size D).
Proof.
  destruct parts as [a b]. intros D (VA & VB & Near) F. cbn [fst snd] in *.
  destruct (proj2 (rule_bound _ _ (modulus_nearly a b VA VB)) F) as [_ Size].
  apply bound_finite, modulus_near in F as (A & B & _); auto. specialize (Near A B).
  pose proof (Cmod_sum x (x - (value a, value b)) (value a, value b) ltac:(ring)).
  cbn [D Disk_around Disk'size]. lra.
Qed.

(** y lies within t of some x that the centre is a rounding of. *)
Theorem rule_around k d t y a b slack : formula k d slack t -> (k <=? 14)%Z && (d <=? 3)%nat = true ->
  valid a -> valid b ->
  (finite a -> finite b -> finite slack -> exists x : C, Cmod (y - x) <= t /\
    Cmod (x - (value a, value b)) <= 8 * u * Cmod (value a, value b) + eps / 2) ->
  holds (Disk_around (a, b) slack constants) y.
Proof.
  intros Slack [K D]%andb_prop VA VB Near.
  pose proof (modulus_nearly a b VA VB) as Size. pose proof (bound_is_bound _ _ Size) as IsSize.
  set (size := bound (modulus a b)) in *.
  assert (Radius : nearly (value size * (8 * u) + t)
    (Short_times_plus size (Rounding'eight_u constants) slack)).
  { eapply formula_nearly; [eapply formula_times_plus; [read_formula .. |]|]; rewrite ?D; lia. }
  split; [exact VA | exact VB | exact IsSize | exact (bound_is_bound _ _ Radius) |].
  unfold centre. cbn [Disk_around Disk're Disk'im Disk'size Disk'radius]. fold size. intros F.
  destruct (proj2 (rule_bound _ _ Radius) F) as [Positive%small Above].
  apply bound_finite, times_plus_finite in F as (F & _ & T).
  apply bound_above in Size; [|exact F]. fold size in Size. repeat split; [exact Size | now apply IsSize |].
  apply bound_finite, modulus_near in F as (A & B & _); auto. destruct (Near A B T) as (x & Y & X).
  pose proof (Cmod_via x y (value a, value b)).
  pose proof (small (value size - Cmod (value a, value b))). lra.
Qed.

Lemma around_shortened k d t x y parts slack :
  formula k d slack t -> (k <=? 14)%Z && (d <=? 3)%nat = true -> shortens x parts ->
  (finite slack -> Cmod (y - x) <= t) -> holds (Disk_around parts slack constants) y.
Proof. destruct parts. intros Slack K (VA & VB & Near) Y. eapply rule_around; eauto. Qed.

Lemma upper_above D x : holds D x -> finite (Disk'radius D) ->
  Cmod x <= value (Disk'size D) + value (Disk'radius D).
Proof.
  intros X F%(within _ _ X). pose proof (Cmod_sum x (x - centre D) (centre D) ltac:(ring)). lra.
Qed.

Theorem rule_difference A B x y : holds A x -> holds B y -> holds (Disk_difference A B constants) (x - y).
Proof.
  intros [? ? ? ? InA] [? ? ? ? InB].
  destruct (computes_has _ _ _ (short_minus (Disk're A) (Disk're B))) as [VR Re]; auto.
  destruct (computes_has _ _ _ (short_minus (Disk'im A) (Disk'im B))) as [VI Im]; auto.
  eapply rule_around; [read_formula | reflexivity | exact VR | exact VI |].
  intros [_ R]%Re [_ I]%Im [X%InA Y%InB]%plus_finite.
  exists (centre A - centre B)%C. split; [|now apply near_rounded].
  pose proof (Cmod_difference (x - y - (centre A - centre B)) (x - centre A) (y - centre B) ltac:(ring)).
  lra.
Qed.

Lemma product_of_disks (x y a b : C) A B s t :
  Cmod a <= A -> Cmod b <= B -> Cmod (x - a) <= s -> Cmod (y - b) <= t ->
  Cmod (x * y - a * b) <= (A + s) * t + s * B.
Proof.
  intros. eapply Rle_trans; [apply (Cmod_sum _ (x * (y - b)) ((x - a) * b)); ring|].
  pose proof (Cmod_sum x (x - a) a ltac:(ring)). apply Rplus_le_compat; apply Cmod_mult_le; lra.
Qed.

Theorem rule_chain A B x y : holds A x -> holds B y -> holds (Disk_chain A B constants) (2 * x * y + 1).
Proof.
  intros [? ? ? ? InA] [? ? ? ? InB]. destruct one_exact as [? One], two_exact as [? Two].
  unfold Disk_chain. set (rr := Short_times (Disk're A) _). set (ii := Short_times (Disk'im A) (Disk'im B)).
  set (ir := Short_times (Disk'im A) _). set (re := Short_minus rr ii). set (im := Short_times_plus _ _ ir).
  edestruct (computes_has rr) as [? RR]; [apply short_times | auto |].
  edestruct (computes_has ii) as [? II]; [apply short_times | auto |].
  edestruct (computes_has ir) as [? IR]; [apply short_times | auto |].
  edestruct (computes_has re) as [? RE]; [apply short_minus | auto |].
  edestruct (computes_has im) as [? IM]; [apply short_times_plus | auto |].
  destruct (computes_has _ _ _ (short_times_plus re (Rounding'two constants) (Rounding'one constants)))
    as [VR Re]; auto.
  destruct (computes_has _ _ _ (short_times im (Rounding'two constants))) as [VI Im]; auto.
  eapply rule_around; [read_formula | reflexivity | exact VR | exact VI |].
  intros [([([_ Rr]%RR & [_ Ii]%II & _) Real]%RE & E2%Two & E1%One & _) (re2 & Re2 & Last)]%Re.
  intros [[[(_ & _ & [_ Ir]%IR & _) (ri & Ri & Imaginary)]%IM _] Im2]%Im F.
  rewrite E2 in Re2, Im2. rewrite E1 in Last. clear RR II IR RE IM Re Im One Two E1 E2.
  operands. destruct InA as (SA & FA & X), InB as (SB & FB & Y); trivial.
  set (im2 := value (Short_times im _)) in *. exists (Cplus (re2, im2) 1). split.
  - pose proof (product_error _ _ _ _ _ _ _ _ _ _ _ _ SA SB FA FB Rr Ii Real Re2 Ri Ir Imaginary Im2).
    pose proof (product_of_disks _ _ _ _ _ _ _ _ SA SB X Y). set (w := (re2, im2) : C) in *.
    eapply Rle_trans.
    + apply (Cmod_sum _ (2 * (x * y - centre A * centre B)) (2 * (centre A * centre B) - w)). ring.
    + rewrite Cmod_scale; lra.
  - apply near_rounded; [exact Last|]. simpl. rewrite Rplus_0_r. apply rounded_exact.
Qed.

Theorem rule_against A B x y : holds A x -> holds B y -> holds (Disk_against A B constants) (x * Cconj y).
Proof.
  intros [? ? ? ? InA] [? ? ? ? InB]. unfold Disk_against.
  set (ii := Short_times (Disk'im A) (Disk'im B)). set (ir := Short_times (Disk'im A) _).
  set (ri := Short_times (Disk're A) _). set (re := Short_times_plus _ _ ii). set (im := Short_minus ir ri).
  edestruct (computes_has ii) as [? II]; [apply short_times | auto |].
  edestruct (computes_has ir) as [? IR]; [apply short_times | auto |].
  edestruct (computes_has ri) as [? RI]; [apply short_times | auto |].
  edestruct (computes_has re) as [VR RE]; [apply short_times_plus | auto |].
  edestruct (computes_has im) as [VI IM]; [apply short_minus | auto |].
  eapply rule_around; [read_formula | reflexivity | exact VR | exact VI |].
  intros [(_ & _ & [_ Ii]%II & _) (rr & Rr & Real)]%RE [([_ Ir]%IR & [_ Ri]%RI & _) Imaginary]%IM F.
  clear II IR RI RE IM. operands. destruct InA as (SA & FA & X), InB as (SB & FB & Y); trivial.
  exists (value re, value im). split; [|apply near_rounded; apply rounded_exact].
  pose proof (against_error _ _ _ _ _ _ _ _ _ _ SA SB FA FB Rr Ii Real Ir Ri Imaginary).
  rewrite <- Cmod_conj in SB, Y. rewrite Cconj_minus in Y.
  pose proof (product_of_disks _ _ _ _ _ _ _ _ SA SB X Y).
  eapply Rle_trans; [apply (Cmod_via (centre A * Cconj (centre B)))|]. lra.
Qed.
End Disk.

#[export] Hint Extern 1 (is_bound (Disk'size _)) => eapply size_bound : leaves.
#[export] Hint Extern 1 (is_bound (Disk'radius _)) => eapply radius_bound : leaves.
