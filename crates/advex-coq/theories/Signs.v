(* The sign of a polynomial on a whole span of reals. *)
From Coq Require Import Ranalysis1 MVT.
From Advex Require Export Roots.

(* The reals from a/c up to b/d, without that end. With d = 0 there is none. *)
Record span := Span { low_top : Z; low_bottom : positive; high_top : Z; high_bottom : N }.

Definition spans (i : span) (x : R) : Prop :=
  IZR (low_top i) <= IZR (Z.pos (low_bottom i)) * x /\ IZR (Z.of_N (high_bottom i)) * x < IZR (high_top i).

Definition from_to (low high : Q) := Span (Qnum low) (Qden low) (Qnum high) (N.pos (Qden high)).
Definition from_on (low : Q) := Span (Qnum low) (Qden low) (Z.pos (Qden low)) 0.

Lemma fraction_times q : IZR (Qnum q) = IZR (Z.pos (Qden q)) * Q2R q /\ 0 < IZR (Z.pos (Qden q)).
Proof. assert (0 < IZR (Z.pos (Qden q))) by now apply IZR_lt. split; auto. unfold Q2R. field. lra. Qed.

Lemma from_to_spans low high x : spans (from_to low high) x <-> Q2R low <= x < Q2R high.
Proof. unfold spans. simpl. destruct (fraction_times low) as [-> ?], (fraction_times high) as [-> ?]. split; intros []; split; nra. Qed.
Lemma from_on_spans low x : spans (from_on low) x <-> Q2R low <= x.
Proof. unfold spans. simpl. destruct (fraction_times low) as [-> ?]. split; [intros []|split]; nra. Qed.

Definition lower_half '(Span a c b d) := Span (2 * a) c~0 (a + b) (N.pos c + d).
Definition upper_half '(Span a c b d) := Span (a + b) (match d with N0 => c | Npos d => c + d end) (2 * b) (2 * d).

Lemma halves_span i x : spans i x -> spans (lower_half i) x \/ spans (upper_half i) x.
Proof.
  destruct i as [a c b d]. unfold spans, lower_half, upper_half. cbn [low_top low_bottom high_top high_bottom].
  replace (Z.pos match d with N0 => c | Npos d => c + d end) with (Z.pos c + Z.of_N d)%Z by now destruct d.
  rewrite (Pos2Z.inj_xO c), N2Z.inj_add, N2Z.inj_mul, !mult_IZR, !plus_IZR. simpl Z.of_N. lra.
Qed.

Section Positive.
Context {A : arith} {M : meaning A}.

Definition times_line (a b : number) p := plus_all (map (mul a) p) (zero :: map (mul b) p).

(* As t runs from 0 to infinity, (a + b t)/(c + d t) runs through a span.
   This is the polynomial at that fraction, without its denominators, and the next power of c + d t. *)
Fixpoint stretched (a b c d : number) (p : list number) : list number * list number :=
  match p with
  | [] => ([], [one])
  | x :: p => let (q, power) := stretched a b c d p in (plus_all (map (mul x) power) (times_line a b q), times_line c d power)
  end.

Lemma times_line_at a b p t : at_point (times_line a b p) t = (real a + real b * t) * at_point p t.
Proof. unfold times_line. rewrite plus_all_at. simpl. rewrite !times_at. reals. ring. Qed.

Lemma stretched_at a b c d p x t : let v := real c + real d * t in real a + real b * t = x * v ->
  at_point (snd (stretched a b c d p)) t = v ^ length p /\ at_point (fst (stretched a b c d p)) t * v = v ^ length p * at_point p x.
Proof.
  intros v E. induction p as [|y p IH]; simpl. reals. split; ring.
  destruct (stretched a b c d p) as [q power], IH as [P Q]. cbn [fst snd] in *.
  rewrite plus_all_at, !times_line_at, times_at, P, E. fold v. split. ring.
  replace (x * v * at_point q t) with (x * (at_point q t * v)) by ring. rewrite Q. ring.
Qed.

(* No coefficient there is negative, or else that is so in both halves. *)
Fixpoint positive_on (halvings : nat) (i : span) (p : list number) : bool :=
  match fst (stretched (whole (low_top i)) (whole (high_top i)) (whole (Z.pos (low_bottom i))) (whole (Z.of_N (high_bottom i))) p) with
  | [] => false
  | first :: others => below zero first &&& (every (at_most zero) others |||
      match halvings with O => false | S n => positive_on n (upper_half i) p &&& positive_on n (lower_half i) p end)
  end.

Lemma span_place i x : spans i x -> exists t, 0 <= t /\ let v := IZR (Z.pos (low_bottom i)) + IZR (Z.of_N (high_bottom i)) * t in
  0 < v /\ IZR (low_top i) + IZR (high_top i) * t = x * v.
Proof.
  assert (C : 0 < IZR (Z.pos (low_bottom i))) by now apply IZR_lt. assert (D : 0 <= IZR (Z.of_N (high_bottom i))) by apply IZR_le, N2Z.is_nonneg.
  unfold spans. revert C D. generalize (IZR (low_top i)) (IZR (high_top i)) (IZR (Z.pos (low_bottom i))) (IZR (Z.of_N (high_bottom i))).
  intros a b c d C D []. assert (T : 0 <= (c * x - a) / (b - d * x)) by (apply Rle_mult_inv_pos; lra).
  eexists. split. exact T. split. nra. field. lra.
Qed.

Lemma positive_on_is n : forall i p x, positive_on n i p = true -> spans i x -> 0 < at_point p x.
Proof.
  assert (Plain : forall i p x first others, spans i x -> below zero first = true -> every (at_most zero) others = true ->
    fst (stretched (whole (low_top i)) (whole (high_top i)) (whole (Z.pos (low_bottom i))) (whole (Z.of_N (high_bottom i))) p) = first :: others -> 0 < at_point p x).
  { intros i p x first others (t & T & V & E)%span_place F O S.
    epose proof (proj2 (stretched_at _ _ _ _ p x t _)) as Q. rewrite S, !real_whole in Q. Unshelve. 2: now rewrite !real_whole.
    assert (0 <= at_point others t) by (clear - O T; induction others; simpl in *; [lra|]; reals; specialize (IHothers O0); nra).
    pose proof (pow_lt _ (length p) V). set (v := _ + _) in *. clearbody v. simpl in Q. reals.
    assert (0 < (real first + t * at_point others t) * v) by (apply Rmult_lt_0_compat; nra). nra. }
  induction n; intros i p x H I; cbn [positive_on] in H; destruct (fst _) eqn:S; tests; eauto.
  destruct (halves_span _ _ I); eauto.
Qed.

(** * A polynomial that rises through 0 *)

Fixpoint slope (p : list number) := match p with [] | [_] => [] | _ :: p => plus_all p (zero :: slope p) end.

Lemma slope_is p x : derivable_pt_lim (at_point p) x (at_point (slope p) x).
Proof.
  induction p as [|c p IH]. apply derivable_pt_lim_const.
  replace (at_point (slope (c :: p)) x) with (0 + (1 * at_point p x + id x * at_point (slope p) x)).
  apply (derivable_pt_lim_plus (fun _ => real c) (id * at_point p)%F). apply derivable_pt_lim_const.
  apply derivable_pt_lim_mult; auto. apply derivable_pt_lim_id.
  unfold id. destruct p as [|d p]. simpl; ring. change (slope (c :: d :: p)) with (plus_all (d :: p) (zero :: slope (d :: p))).
  rewrite plus_all_at. cbn [at_point]. reals. ring.
Qed.

Definition rises_through (p : list number) (low high : Q) : bool :=
  below (rat low) (rat high) &&& below (at_number p (rat low)) zero &&& below zero (at_number p (rat high)) &&&
  positive_on 4 (from_to low high) (slope p).

Lemma rises_through_is p low high : rises_through p low high = true ->
  Q2R low < Q2R high /\ at_point p (Q2R low) < 0 < at_point p (Q2R high) /\
  forall x y, Q2R low <= x -> x < y -> y <= Q2R high -> at_point p x < at_point p y.
Proof.
  intros [H S]%both. reals. rewrite at_number_is, real_rat in *. repeat split; auto. intros x y X XY Y.
  destruct (MVT_cor2 (at_point p) (at_point (slope p)) x y XY) as (z & E & Z). auto using slope_is.
  assert (0 < at_point (slope p) z) by (apply (positive_on_is _ _ _ _ S), from_to_spans; lra). nra.
Qed.
End Positive.
