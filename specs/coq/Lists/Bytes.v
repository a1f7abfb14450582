(** Rules `decode` and `file`: from the bytes of an .nset file to the verdict on its points. *)

From Mandelcert Require Import Generated.Verdicts Generated.Nset Lists.Control Lists.Sizes.
From Mandelcert Require Import Lists.Tally Lists.Complete Prover.OnGrid.
Local Open Scope Z_scope.

Definition is_byte (b : Z) := 0 <= b < 256.

Lemma number_plain bytes : number bytes = u128_from_le_bytes bytes.
Proof.
  unfold number, u128_from_le_bytes, List_copy_from_slice, List_repeat. rewrite fold_right_app. f_equal.
  generalize (Z.to_nat 16), (Z.to_nat (List_len bytes)). intros m.
  induction m as [|m IH]; intros [|k]; cbn [repeat skipn fold_right]; trivial.
  specialize (IH O). cbn [skipn] in IH. now rewrite IH.
Qed.

Lemma number_part bytes a b : number (List_part bytes a b) = unsigned bytes (Z.to_nat a) (Z.to_nat (b - a)).
Proof. apply number_plain. Qed.

Theorem rule_decode bytes : decode_point bytes = point_at bytes 0.
Proof. unfold decode_point. now rewrite !number_part. Qed.

Lemma unsigned_range bytes offset count : Forall is_byte bytes ->
  0 <= unsigned bytes offset count < 256 ^ Z.of_nat count.
Proof.
  rewrite <- (firstn_skipn offset bytes) at 1. intros [_ Bytes]%Forall_app. unfold unsigned.
  revert count. induction Bytes as [|b rest B _ IH]; intros [|count]; cbn [firstn fold_right]; try lia.
  specialize (IH count). unfold is_byte in B. rewrite Nat2Z.inj_succ, Z.pow_succ_r; lia.
Qed.

Lemma unsigned_left a b offset count : (offset + count <= length a)%nat ->
  unsigned (a ++ b) offset count = unsigned a offset count.
Proof.
  intros Inside. unfold unsigned. rewrite skipn_app, firstn_app, skipn_length.
  replace (count - _)%nat with O by lia. now rewrite app_nil_r.
Qed.

Lemma point_right a b offset : point_at (a ++ b) (length a + offset) = point_at b offset.
Proof.
  unfold point_at, unsigned. rewrite !skipn_app, !(skipn_all2 a) by lia. cbn [app]. do 4 f_equal; lia.
Qed.

Lemma points_at chunks : Forall (fun c => length c = 32%nat) chunks ->
  length (concat chunks) = (32 * length chunks)%nat /\
  map decode_point chunks = map (fun i => point_at (concat chunks) (32 * i)) (seq 0 (length chunks)).
Proof.
  induction 1 as [|c chunks C _ [Length IH]]; [easy|]. cbn [concat length seq map].
  split; [rewrite app_length; lia|]. f_equal.
  - rewrite rule_decode. unfold point_at. now rewrite !unsigned_left by lia.
  - rewrite IH, <- seq_shift, map_map. apply map_ext. intros i. rewrite <- (point_right c). f_equal. lia.
Qed.

Lemma whole_file head chunks : length head = 60%nat -> is_header head = true ->
  Forall (fun c => length c = 32%nat) chunks -> unsigned head 20 8 = List_len chunks ->
  nset_v01 (head ++ concat chunks) (map decode_point chunks).
Proof.
  intros Head Header [Length Points]%points_at Count. unfold is_header in Header. cbv zeta in Header.
  rewrite !number_part, !andb_true_iff, !Z.eqb_eq in Header. destruct Header as [[Magic Stated] Sixty].
  change (unsigned head 8 8 = unsigned head 20 8 * 32 + 60) in Stated.
  unfold nset_v01, List_len in *. rewrite !unsigned_left, app_length, map_length by lia.
  repeat split; trivial; try lia.
  - rewrite firstn_app, Head, app_nil_r. unfold List_starts_with in Magic. now destruct list_eq_dec.
  - rewrite Points. apply map_ext. intros i. now rewrite <- Head, point_right.
Qed.

Lemma claim_fits set bytes : is_set set -> Forall is_byte bytes ->
  fits_u128 (decode_point bytes, Set_default_radii set).
Proof.
  intros Valid Bytes. rewrite rule_decode. pose proof (fun offset => unsigned_range bytes offset 16 Bytes) as Range.
  enough (1 <= Radii'location (Set_default_radii set) /\ Radii'basin (Set_default_radii set) < 2 ^ 128).
  { pose proof (defaults_nested set) as Nested. cbv zeta in Nested.
    refine (conj (Range _) (conj _ (conj (Range _) _))); cbn [snd]; lia. }
  rewrite rule_defaults. assert (Order : 1 <= Set_order set) by (unfold is_set, Set_order in *; lia).
  revert Order. generalize (Set_order set). intros m Order. unfold table.
  destruct (_ =? 0), (Z.leb_spec m 37), (m <=? 40), (m =? 41); cbn [Radii'location Radii'basin];
    (split; [apply Z.le_max_l | reflexivity || apply Z.pow_lt_mono_r; lia]).
Qed.

Local Opaque Prover_prove Prover_new Tally_push Tally_new Set_default_radii decode_point is_header.

Section File.
Variable set : Set'.
Hypothesis Valid : is_set set.

Let roots chunks := map (fun z => mk_Root set z (Set_default_radii set)) (map decode_point chunks).

(** The tally has taken the roots of these points, after this header. *)
Let taken head chunks tally :=
  length head = 60%nat /\ is_header head = true /\ Forall (fun c => length c = 32%nat) chunks /\
  Forall proved (roots chunks) /\
  forall rest, push_all (Tally_new set (unsigned head 36 8)) (roots chunks ++ rest) = push_all tally rest.

Let so_far (done : list Z) '(index, part, points, prover, tally) :=
  made prover /\ Forall is_byte part /\
  match index with
  | None => part = done
  | Some i => exists head chunks, taken head chunks tally /\ done = head ++ concat chunks ++ part /\
      points = unsigned head 20 8 /\ i = List_len chunks /\ List_len part < 32 /\ (part = [] \/ i < points)
  end.

Lemma one_more head chunks tally part root tally' ok : taken head chunks tally -> length part = 32%nat ->
  root = mk_Root set (decode_point part) (Set_default_radii set) /\ proved root ->
  Tally_push tally root = (tally', Ok ok) -> taken head (chunks ++ [part]) tally'.
Proof.
  intros (Head & Header & Chunks & Proved & Pushed) Part [-> Root] Push. unfold taken, roots in *.
  rewrite !map_app, !Forall_app. repeat split; cbn [map]; auto.
  intros rest. rewrite <- app_assoc, Pushed. cbn [app push_all]. now rewrite Push.
Qed.

Lemma file_read bytes shard : Forall is_byte bytes -> prove_nset set bytes = Ok shard ->
  exists head chunks tally, taken head chunks tally /\ bytes = head ++ concat chunks /\
    unsigned head 20 8 = List_len chunks /\ shard = Tally_finish tally.
Proof.
  intros Bytes. unfold prove_nset.
  assert (Pairs : Forall2 (fun x y => x = y /\ is_byte x) bytes bytes) by (induction Bytes; auto).
  match goal with |- context [for_each _ ?state ?body] =>
    lapply (for_each_rule _ so_far (fun x => x <> Ok shard) state body Pairs) end;
    [intros Loop; lapply Loop; clear Loop | now repeat constructor].
  { destruct for_each as [|[[[[index part] points] prover] tally]]; [easy|]. intros (_ & _ & Read).
    required Last. intros [= <-]. destruct index as [i|]; [|easy]. apply Z.eqb_eq in Last.
    destruct Read as (head & chunks & Taken & -> & -> & -> & _ & [->|]); [|lia].
    exists head, chunks, tally. now rewrite app_nil_r. }
  intros done [[[[index part] points] prover] tally] byte ? [<- Byte] (Made & Part & Read).
  required Room. cbn [Result_map_err]. cbv zeta. unfold List_push.
  assert (Longer : Forall is_byte (part ++ [byte])) by (apply Forall_app; auto).
  pose proof (len_app part [byte]) as Length. change (List_len [byte]) with 1 in Length.
  destruct index as [i|]; cbn [Option_is_some andb].
  - destruct Read as (head & chunks & Taken & -> & Points & Index & Short & _).
    assert (Less : i < points) by (revert Room; unfold less; cbn; unfold order, Z_Ordered, Z.lt; now destruct (i ?= points)).
    destruct (Z.eqb_spec (List_len (part ++ [byte])) 32) as [Full|].
    + change (List_copy_from_slice _ _ ?l) with (l ++ []). rewrite app_nil_r.
      destruct Prover_prove as [prover' [root|]] eqn:Prove; [|easy].
      apply prove_proved in Prove as [Made' Root]; [|auto using claim_fits ..].
      cbn [Result_map_err]. destruct Tally_push as [tally' [ok|]] eqn:Push; [|easy].
      refine (conj Made' (conj (Forall_nil _) _)). exists head, (chunks ++ [part ++ [byte]]).
      split; [apply (one_more _ _ tally _ root _ ok); auto; unfold List_len in Full; lia|].
      rewrite concat_app, len_app, <- Index. cbn [concat]. unfold List_new. rewrite !app_nil_r, <- !app_assoc.
      repeat split; auto.
    + destruct (Z.eqb_spec (List_len (part ++ [byte])) 60); [lia|].
      refine (conj Made (conj Longer _)). exists head, chunks. rewrite <- !app_assoc.
      split; [exact Taken|]. repeat split; auto. lia.
  - subst done. destruct (Z.eqb_spec (List_len (part ++ [byte])) 60) as [Full|]; [|now repeat split].
    required Header. cbn [Result_map_err]. rewrite !number_part.
    refine (conj Made (conj (Forall_nil _) _)). exists (part ++ [byte]), []. unfold List_len in Full.
    split; [repeat split; lia || trivial; exact (Forall_nil _)|].
    cbn [concat]. unfold List_new. rewrite !app_nil_r. repeat split; auto.
Qed.

Theorem rule_file bytes shard : Forall is_byte bytes -> prove_nset set bytes = Ok shard ->
  exists points, nset_v01 bytes points /\ let s := Shard_summary shard in
  let roots := map (fun z => mk_Root set z (Set_default_radii set)) points in
  verdict shard roots /\ Summary'set s = set /\ unsigned bytes 36 8 <= Summary'separation s /\
  forall all, Shard_complete shard = Ok all -> forall c, of_set member set c <-> found roots c.
Proof.
  intros Bytes (head & chunks & tally & Taken & -> & Count & Finished)%(file_read _ _ Bytes).
  destruct Taken as (Head & Header & Chunks & Proved & Pushed). specialize (Pushed []).
  cbn [push_all] in Pushed. rewrite app_nil_r, <- Finished in Pushed.
  destruct (list_proved _ _ _ _ Proved Pushed) as (Verdict & Same & Separation).
  exists (map decode_point chunks). split; [now apply whole_file|]. cbv zeta. rewrite unsigned_left by lia.
  refine (conj Verdict (conj Same (conj Separation _))). intros all Complete.
  pose proof (rule_complete shard (roots chunks) all) as All. cbv zeta in All. unfold Shard_summary in All.
  rewrite Same in All. now apply All.
Qed.
End File.
