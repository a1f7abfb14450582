(** Labels, which are quarter turns, and the functions that get them along a boundary. *)

From Mandelcert Require Import Generated.Definitions Analysis.Plane.

(** i^j *)
Definition quarter (j : Z) : C :=
  match (j mod 4)%Z with 0%Z => (1, 0) | 1%Z => (0, 1) | 2%Z => (-1, 0) | _ => (0, -1) end%R.

(** v is less than a right angle from i^j. *)
Definition faces (j : Z) (v : C) : Prop := 0 < Re (v * Cconj (quarter j)).

Lemma faces_mod j v : faces (j mod 4) v <-> faces j v.
Proof. unfold faces, quarter. now rewrite Z.mod_mod. Qed.

Lemma faces_0 v : faces 0 v <-> 0 < Re v.
Proof. unfold faces, Re. simpl. lra. Qed.

Lemma faces_1 v : faces 1 v <-> 0 < Im v.
Proof. unfold faces, Im. simpl. lra. Qed.

Lemma faces_2 v : faces 2 v <-> Re v < 0.
Proof. unfold faces, Re. simpl. lra. Qed.

Lemma faces_3 v : faces 3 v <-> Im v < 0.
Proof. unfold faces, Im. simpl. lra. Qed.

Lemma faces_nonzero j v : faces j v -> v <> 0.
Proof. unfold faces. intros F ->. simpl in F. lra. Qed.

(** G_k, which points the way of p_k / p_(k-1)^2. G_1 is c. *)
Definition ratio (k : nat) (c : C) : C :=
  match k with O | S O => c | S j => p k c * Cconj (p j c * p j c) end.

(** S_d, which points the way of (p_(m+d) + p_m) / p_(m+d). *)
Definition sum_ratio (m d : nat) (c : C) : C := (p (m + d) c + p m c) * Cconj (p (m + d) c).

Lemma ratio_S k c : (1 <= k)%nat -> ratio (S k) c = p (S k) c * Cconj (p k c * p k c).
Proof. now destruct k. Qed.
