(** Rule `missing`, for shards: the roots of one and the mirror image of another lie in the rectangle,
    and are different members. *)

From Mandelcert Require Import Generated.Verdicts Generated.Counts.
From Mandelcert Require Import Lists.Control Lists.Figures Lists.Heights Lists.Complete.
From Mandelcert Require Import Analysis.Plane Analysis.Point Analysis.Boundary Algebra.Size.
From Mandelcert Require Import Counting.Contour Counting.Inside.
Local Open Scope Z_scope.

Lemma listed_size shard roots : verdict shard roots ->
  size (listed roots) (Summary'real (Shard'summary shard) + Summary'non_real (Shard'summary shard)).
Proof.
  intros V. destruct (rule_distinct _ _ V) as [Differ _].
  apply verdict_parts in V as [[(_ & -> & Fits & _) _] _]. induction Differ as [|a roots Head _ IH].
  { apply (size_ext size_empty); [|easy]. split; [easy | now intros (? & [] & _)]. }
  inversion_clear Fits as [|? ? [[c Stands] _] Rest]. rewrite Forall_forall in Head.
  refine (size_ext (size_union (size_one c) (IH Rest) _) _ _).
  - intros ? <- (b & Later & B). exact (Head b Later c Stands B).
  - intros z. split; [intros [<-|(b & ? & ?)]; [exists a | exists b]; auto with datatypes|].
    intros (b & [<-|Later] & B); [left; exact (stands_for_one _ _ _ B Stands) | right; now exists b].
  - unfold List_len. cbn [length]. lia.
Qed.

Definition mirrored (roots : list Root) (c : C) : Prop := listed roots (Cconj c) /\ Im c <> 0%R.

Lemma halves_differ above below c : listed above c -> ~ mirrored below c.
Proof. intros (_ & _ & _ & Up & _) [(_ & _ & _ & Down & _) Off]. unfold Im in *. simpl in Down. lra. Qed.

Lemma mirrored_size shard roots : verdict shard roots ->
  size (mirrored roots) (Summary'non_real (Shard'summary shard)).
Proof.
  intros V. destruct (rule_distinct _ _ V) as [_ Found].
  refine (size_ext (size_difference (size_ext Found _ eq_refl) (listed_size _ _ V) (halves_differ roots roots))
    (fun _ => iff_refl _) _); [|unfold Summary_roots, u128_from; lia].
  intros c. unfold found, mirrored. destruct (Req_dec (Im c) 0) as [Real|]; [|tauto].
  replace (Cconj c) with c; [tauto|]. unfold Im in Real. by_parts. lra.
Qed.

Lemma grid_re z : 0 <= Point're z < 2 ^ 128 -> scaled 126 (Point_signed_re z) = (-2 + steps (Point're z))%R.
Proof.
  intros H. replace (Point_signed_re z) with (-2 * 2 ^ 126 + Point're z)
    by (unfold Point_signed_re, i128_wrapping_add_unsigned, i128_MIN; rewrite Z.mod_small; lia).
  rewrite scaled_plus, scaled_whole by lia. unfold steps, scaled. now rewrite pow_IZR.
Qed.

(** The box that the kernel takes for a shard holds its roots. *)
Lemma shard_box shard roots c : verdict shard roots -> range_fits shard -> listed roots c ->
  let s := Shard'summary shard in let r := Radii'location (Summary'radii s) in
  of_set member (Summary'set s) c /\ exists u v, Summary'range s = Some (u, v) /\
  within (box_of 126 [Point_signed_re u - r; Point_signed_re v + r;
                      fst (Shard'heights shard); snd (Shard'heights shard)]) c.
Proof.
  intros [[(_ & _ & Fits & _)%describes_parts _] Heights]%verdict_parts Range Listed s r.
  specialize (Heights c Listed). destruct Listed as (a & A & (Member & Near%near_parts & _) & _).
  destruct (Fits a A) as (_ & Same & [Radius%steps_le _] & _ & u & v & E & Left & Right).
  split; [unfold s; now rewrite <- Same|]. exists u, v. split; [exact E|]. specialize (Range u v E).
  assert (Steps : forall x, scaled 126 x = steps x) by (intros; unfold steps, scaled; now rewrite pow_IZR).
  change (Re (grid _ _)) with (-2 + steps (re a))%R in Near. split; [|now rewrite <- !Steps in Heights].
  change (scaled 126 (Point_signed_re u - r) <= Re c <= scaled 126 (Point_signed_re v + r))%R.
  rewrite scaled_minus, scaled_plus, !grid_re, Steps by lia. apply steps_le in Left, Right. unfold r, s. lra.
Qed.

Lemma mirror_box bits a b low high c :
  within (box_of bits [a; b; low; high]) (Cconj c) -> within (box_of bits [a; b; - high; - low]) c.
Proof.
  intros [X Y]. split; [exact X|]. change (scaled bits low <= - Im c <= scaled bits high)%R in Y.
  change (scaled bits (- high) <= Im c <= scaled bits (- low))%R. unfold scaled in *. rewrite !opp_IZR. lra.
Qed.

Theorem rule_missing count l n r known upper above lower below rest :
  census count l n r known -> verdict upper above -> verdict lower below ->
  range_fits upper -> range_fits lower -> Count_missing_from count upper lower = Ok rest ->
  census rest l n r (fun c => listed above c \/ mirrored below c).
Proof.
  intros Census Upper Lower UpperFits LowerFits. destruct (census_of _ _ _ _ _ Census) as [Kind <-].
  unfold Count_missing_from, Shard_summary. rewrite Kind.
  match goal with |- context [for_each ?items tt ?body] =>
    pose proof (for_each_test items body) as Loop; destruct (for_each items tt body) end.
  { destruct Loop as [[shard mirror] Loop]. intros ->. revert Loop. destruct (Shard'heights shard).
    destruct require; [|easy]. destruct Summary'range as [[]|]; [|easy]. now destruct Count_inside. }
  intros [= <-]. apply (census_less _ _ _ _ _ _ _ Census).
  { exact (size_union (listed_size _ _ Upper) (mirrored_size _ _ Lower) (halves_differ _ _)). }
  intros c [Listed|[Listed _]];
    [ destruct (shard_box _ _ _ Upper UpperFits Listed) as (Member & u & v & Range & Box);
      generalize (Loop (upper, false) ltac:(simpl; auto))
    | destruct (shard_box _ _ _ Lower LowerFits Listed) as (Member%member_conj & u & v & Range & Box%mirror_box);
      rewrite Cconj_involutive in Member; generalize (Loop (lower, true) ltac:(simpl; auto)) ];
    cbv beta iota; rewrite Range; destruct Shard'heights as [low high]; required Same;
    apply same_kind in Same as [= <- <-]; (destruct Count_inside eqn:Inside; [intros _ | easy]);
    apply rule_inside in Inside as (_ & _ & Inside); try easy; exact (conj Member (Inside c (or_intror Box))).
Qed.
