(* A root whose polynomial depends on a family's parameter, as one more floor of numbers.

   A polynomial in that root never jumps. So it is positive for every value if it is so at the sample, and never 0.
   It is never 0 if some multiple of it is free of the root, and never 0. *)
From Coq Require Import Ranalysis1 Rsqrt_def Sqrt_reg.
From Advex Require Export Quotients.

(* The root x has x^n = tail(x). It lies in the first of the brackets, or else is a square root.
   The later brackets are narrower, and hold it at the sample. The sums of its conjugates' powers are only a hint. *)
Record branch := Branch { its_name : nat; its_tail : list literal; power_sums : list literal; its_brackets : list (Q * Q) }.

Definition in_span (i : span) (q : Q) := ((low_top i * Z.pos (Qden q) <=? Z.pos (low_bottom i) * Qnum q) &&& (Z.of_N (high_bottom i) * Qnum q <? high_top i * Z.pos (Qden q)))%Z.

Lemma in_span_is i q : in_span i q = true -> spans i (Q2R q).
Proof.
  unfold in_span, spans. intros [L%Z.leb_le%IZR_le H%Z.ltb_lt%IZR_lt]%both. rewrite !mult_IZR in *.
  destruct (fraction_times q) as [E ?]. rewrite E in *. split; nra.
Qed.

Section Brackets.
Context {A : arith} {M : meaning A}.

(* Within its home, the root is where the polynomial turns from negative to positive. *)
Definition turns_at (p : list number) (home : span) (x : R) : Prop :=
  spans home x /\ forall y, spans home y -> (at_point p y < 0 -> y < x) /\ (0 < at_point p y -> x < y).

Definition confirmed (p : list number) (home : span) (brackets : list (Q * Q)) : list span :=
  let holds '(low, high) := in_span home low &&& in_span home high &&& below (at_number p (rat low)) zero &&& below zero (at_number p (rat high)) in
  map (fun b => from_to (fst b) (snd b)) (filter holds brackets).

Lemma confirmed_span p home brackets x : turns_at p home x -> forall i, In i (confirmed p home brackets) -> spans i x.
Proof.
  intros [_ T] i ([low high] & <- & [_ [[[L%in_span_is%T H%in_span_is%T]%both ?]%both ?]%both]%filter_In)%in_map_iff.
  apply from_to_spans. reals. rewrite at_number_is, real_rat in *. simpl. lra.
Qed.

(* The first span that shows a sign decides. *)
Fixpoint positive_within (all : list span) (p : list number) : bool :=
  match all with [] => false | i :: all => positive_on 0 i p ||| negb (positive_on 0 i (map opp p)) &&& positive_within all p end.

Lemma positive_within_is all p x : (forall i, In i all -> spans i x) -> positive_within all p = true -> 0 < at_point p x.
Proof. induction all; cbn [positive_within]; intros I H; tests; eauto using positive_on_is with datatypes. Qed.

Definition is_constant (p : list number) := every (equal zero) (tl p).

Lemma constant_at p x : is_constant p = true -> at_point p x = real (hd zero p).
Proof. destruct p; simpl; reals; auto. intros H. rewrite (zeros_at x _ H). ring. Qed.
End Brackets.

Lemma stays_positive (h : R -> R) t : continuity h -> 0 < h t -> exists reach, 0 < reach /\ forall u, Rabs (u - t) < reach -> 0 < h u.
Proof.
  intros C P. destruct (C t _ P) as (reach & ? & Near). exists reach. split; auto. intros u U. destruct (Req_dec t u) as [<-|]; auto.
  assert (D : Rabs (h u - h t) < h t) by (apply Near; repeat split; auto). apply Rabs_def2 in D. lra.
Qed.

Lemma never_crosses (h : R -> R) : continuity h -> (forall t, h t <> 0) -> 0 < h 1 -> forall t, 0 < h t.
Proof.
  intros C N P t. apply Rnot_le_lt. intros T.
  destruct (Rle_dec t 1); [destruct (IVT_cor h t 1) as (z & _ & Z)|destruct (IVT_cor h 1 t) as (z & _ & Z)]; auto; try nra; apply (N z Z).
Qed.

Section Floor.
Variable F : functions.
Local Instance A : arith := arithmetic F.

(* The same numbers, with the tests of the sample. *)
Definition sampled : arith := {|
  number := number; rat := rat; add := add; mul := mul; opp := opp;
  at_most x y := equal x y ||| spot F (sub y x); below x y := spot F (sub y x); equal := equal |}.

Section Arithmetic.
Variables (name : nat) (tail sums : list number) (everywhere at_sample : list span).

(* By the method of Faddeev and LeVerrier, the last first. Its product with p is free of the root. *)
Fixpoint cofactors_from (p : list number) (steps : nat) (step : positive) (latest : list number) (earlier : list (list number)) :=
  match steps with
  | O => latest :: earlier
  | S steps => let next := product tail p latest in
    let trace := add_up (map (fun pair => mul (fst pair) (snd pair)) (combine next sums)) in
    cofactors_from p steps (Pos.succ step) (plus_all next [mul (rat (-1 # step)) trace]) (latest :: earlier)
  end.
Definition cofactors p := cofactors_from p (pred (length tail)) 1 [one] [].

Definition is_never_zero (p : list number) : bool :=
  let norm := product tail p (hd [] (cofactors p)) in is_constant norm &&& (below zero (hd zero norm) ||| below (hd zero norm) zero).

Definition spot_above (p : list number) := if is_constant p then spot F (hd zero p) else @positive_within sampled at_sample p.
Definition always_positive (p : list number) :=
  if is_constant p then below zero (hd zero p) else spot_above p &&& (positive_within everywhere p ||| is_never_zero p).

(* The root's polynomial may have factors, so a number can be 0 without showing it. *)
Definition always_zero (p : list number) :=
  if is_constant p then equal zero (hd zero p) else negb (spot_above p ||| spot_above (map opp p)) &&&
    some (fun c => every (equal zero) (product tail p c) &&& (always_positive c ||| always_positive (map opp c))) (cofactors p).

Definition lead_of p q := plus_all q (map opp p).

Definition in_branch : arith := {|
  number := list number; rat q := [rat q]; add := plus_all; mul := product tail; opp := map opp;
  at_most p q := let d := lead_of p q in always_positive d ||| always_zero d;
  below p q := always_positive (lead_of p q);
  equal p q := always_zero (lead_of p q) |}.

Definition over_branch := Functions in_branch spot_above
  (fun l => match l with InRoot n all => if n =? name then map (written F) all else [written F l] | _ => [written F l] end).
End Arithmetic.

Definition is_square_root (tail : list number) := match tail with [square; c] => equal c zero &&& at_most zero square | _ => false end.

(* The polynomial that turns at the root, and the root's home. *)
Definition located (tail : list number) (brackets : list (Q * Q)) : option (list number * span) :=
  if is_square_root tail then Some (monic tail, from_on (0 # 1)) else
  match brackets with
  | (low, high) :: _ => if rises_through (monic tail) low high then Some (monic tail, from_to low high)
    else if rises_through (map opp (monic tail)) low high then Some (map opp (monic tail), from_to low high) else None
  | [] => None
  end.

Definition with_branch (b : branch) : option functions :=
  let tail := map (written F) (its_tail b) in
  match located tail (its_brackets b) with
  | Some (p, home) => Some (over_branch (its_name b) tail (map (written F) (power_sums b))
      (home :: confirmed p home (its_brackets b)) (@confirmed sampled p home (its_brackets b) ++ [home]))
  | None => None
  end.

Section Following.
Variable f : R -> number -> R.
Hypotheses (Laws : forall t, laws A (f t)) (Continuous : forall x, continuity (fun t => f t x)) (Spot : forall x, spot F x = true -> 0 < f 1 x).

Definition at_time t : meaning A := lawful A (f t) (Laws t).
Notation poly t := (@at_point A (at_time t)).

Lemma sampled_laws : laws sampled (f 1).
Proof.
  destruct (Laws 1) as (? & Add & ? & Opp & _ & _ & Equal).
  assert (S : forall x y, spot F (sub y x) = true -> f 1 x < f 1 y) by (intros x y S%Spot; unfold sub in S; rewrite Add, Opp in S; lra).
  repeat split; auto. intros x y [E%Equal|E%S]%either; lra.
Qed.

Lemma poly_continuous p root : continuity root -> continuity (fun t => poly t p (root t)).
Proof. intros C. induction p; simpl. apply constant_continuous. apply (continuity_plus _ _ (Continuous a)). now apply (continuity_mult root). Qed.

Definition is_branch tail p home (root : R -> R) : Prop :=
  continuity root /\ forall t, @is_root A (at_time t) tail [] (root t) /\ @turns_at A (at_time t) p home (root t).

Lemma square_root_exists tail : is_square_root tail = true -> exists root, is_branch tail (monic tail) (from_on (0 # 1)) root.
Proof.
  destruct tail as [|square [|c []]]; try easy. intros [C S]%both. exists (fun t => sqrt (f t square)).
  assert (Square : forall t, 0 <= f t square) by (intros t; apply (@at_most_is A (at_time t)) in S; now rewrite real_zero in S).
  split. intros t. apply (continuity_pt_comp (fun t => f t square) sqrt). apply Continuous. now apply continuity_pt_sqrt.
  intros t. apply (@equal_is A (at_time t)) in C. rewrite real_zero in C. pose proof (sqrt_pos (f t square)). pose proof (sqrt_sqrt _ (Square t)).
  assert (Z : Q2R (0 # 1) = 0) by (unfold Q2R; simpl; lra). repeat apply conj; auto; try (apply from_on_spans; lra).
  - simpl in *. rewrite C. lra.
  - intros y Y%from_on_spans. rewrite monic_at. simpl in *. rewrite C. split; nra.
Qed.

Lemma rising_root_exists tail p low high : rises_through p low high = true -> (forall t x, poly t p x = 0 -> poly t (monic tail) x = 0) ->
  exists root, is_branch tail p (from_to low high) root.
Proof.
  intros H Same. pose proof (fun t => @rises_through_is A (at_time t) _ _ _ H) as Rises.
  assert (Root : forall t, { x | Q2R low < x < Q2R high /\ poly t p x = 0 }).
  { intros t. destruct (Rises t) as (? & [] & _). destruct (IVT (poly t p) (Q2R low) (Q2R high)) as (x & ? & ?); auto using polynomial_continuous.
    exists x. split; auto. destruct (Req_dec x (Q2R low)), (Req_dec x (Q2R high)); subst; lra. }
  set (root t := proj1_sig (Root t)). assert (Is : forall t, Q2R low < root t < Q2R high /\ poly t p (root t) = 0) by (intros; apply (proj2_sig (Root t))).
  clearbody root. clear Root.
  assert (Order : forall t y, Q2R low <= y <= Q2R high -> (poly t p y < 0 <-> y < root t) /\ (0 < poly t p y <-> root t < y)).
  { intros t y Y. destruct (Is t), (Rises t) as (_ & _ & R). pose proof (R y (root t)). pose proof (R (root t) y). destruct (Req_dec y (root t)); subst; lra. }
  exists root. split.
  - intros t gap Gap. destruct (Is t) as [Within _].
    assert (exists d, 0 < d < gap /\ Q2R low <= root t - d /\ root t + d <= Q2R high) as (d & D & ? & ?).
    { exists (Rmin (gap / 2) (Rmin (root t - Q2R low) (Q2R high - root t))). minmax. }
    destruct (stays_positive (fun u => poly u p (root t + d)) t) as (r1 & ? & Above).
    apply (poly_continuous p (fun _ => _)), constant_continuous. apply Order; lra.
    destruct (stays_positive (fun u => - poly u p (root t - d)) t) as (r2 & ? & Below).
    apply continuity_opp, (poly_continuous p (fun _ => _)), constant_continuous. pose proof (Order t (root t - d)). lra.
    exists (Rmin r1 r2). split. minmax. intros u [_ U]. change (Rabs (u - t) < Rmin r1 r2) in U. apply Rmin_Rgt in U as [U1%Above U2%Below].
    pose proof (Order u (root t - d)). pose proof (Order u (root t + d)). apply Rabs_def1; lra.
  - intros t. destruct (Is t) as [? Z%Same]. rewrite monic_at in Z. split; split; auto. lra. apply from_to_spans; lra.
    intros y Y%from_to_spans. pose proof (Order t y). lra.
Qed.

Lemma located_root tail brackets p home : located tail brackets = Some (p, home) -> exists root, is_branch tail p home root.
Proof.
  unfold located. destruct (is_square_root tail) eqn:S. intros [= <- <-]. now apply square_root_exists.
  destruct brackets as [|[low high] _]; [easy|].
  destruct (rises_through _ _ _) eqn:H; [|clear H; destruct (rises_through _ _ _) eqn:H]; intros [= <- <-]; apply (rising_root_exists _ _ _ _ H); auto.
  intros t x. rewrite opp_at. lra.
Qed.

Section WithRoot.
Variables (tail sums : list number) (everywhere at_sample : list span) (root : R -> R).
Hypotheses (Moves : continuity root) (Root : forall t, @is_root A (at_time t) tail [] (root t))
  (Everywhere : forall t i, In i everywhere -> spans i (root t)) (AtSample : forall i, In i at_sample -> spans i (root 1)).

Lemma spot_above_is p : spot_above at_sample p = true -> 0 < poly 1 p (root 1).
Proof.
  unfold spot_above. destruct (is_constant p) eqn:C. rewrite constant_at by auto. apply Spot.
  exact (@positive_within_is sampled (lawful _ _ sampled_laws) at_sample p _ AtSample).
Qed.

Lemma always_positive_is p t : always_positive tail sums everywhere at_sample p = true -> 0 < poly t p (root t).
Proof.
  unfold always_positive. destruct (is_constant p) eqn:C.
  { rewrite constant_at by auto. intros H%(@below_is A (at_time t)). now rewrite real_zero in H. }
  intros [S%spot_above_is [H|[N H]%both]%either]%both. now apply (positive_within_is everywhere); eauto.
  revert t. apply never_crosses; auto using poly_continuous. intros t Z.
  apply (@constant_at A (at_time t) _ (root t)) in N. rewrite (product_at _ _ _ (Root t)), Z in N.
  apply either in H as [H|H]; apply (@below_is A (at_time t)) in H; rewrite real_zero in H; lra.
Qed.

Lemma always_zero_is p t : always_zero tail sums everywhere at_sample p = true -> poly t p (root t) = 0.
Proof.
  unfold always_zero. destruct (is_constant p) eqn:C.
  { rewrite constant_at by auto. intros H%(@equal_is A (at_time t)). now rewrite real_zero in H. }
  intros [_ (c & _ & [Z%(@zeros_at A (at_time t) (root t)) H]%both)%some_in]%both. rewrite (product_at _ _ _ (Root t)) in Z.
  apply either in H as [H|H]; apply (always_positive_is _ t) in H; rewrite ?opp_at in H; nra.
Qed.

Lemma branch_laws t : laws (in_branch tail sums everywhere at_sample) (fun p => poly t p (root t)).
Proof.
  assert (Lead : forall p q, poly t (lead_of p q) (root t) = poly t q (root t) - poly t p (root t)) by (intros; unfold lead_of; now rewrite plus_all_at, opp_at).
  repeat split; cbn [rat add mul opp at_most below equal in_branch number]; intros; tests;
    try apply (always_positive_is _ t) in H; try apply (always_zero_is _ t) in H;
    rewrite ?Lead, ?plus_all_at, ?opp_at, ?(product_at _ _ _ (Root t)) in *; try lra.
  cbn [at_point]. rewrite real_rat. ring.
Qed.
End WithRoot.
End Following.

Lemma branch_follow b G s : with_branch b = Some G -> follow F s -> follow G s.
Proof.
  unfold with_branch. destruct (located _ _) as [[p home]|] eqn:L; intros [= <-] (f & Laws & Continuous & Spot & Start).
  destruct (located_root f Laws Continuous _ _ _ _ L) as (root & Moves & Root).
  assert (AtSample : forall i, In i (@confirmed sampled p home (its_brackets b) ++ [home]) -> spans i (root 1)).
  { intros i [I|[<-|[]]]%in_app_or; [|apply Root]. revert i I. apply (@confirmed_span sampled (lawful _ _ (sampled_laws f Laws Spot))), (Root 1). }
  exists (fun t p => @at_point A (at_time f Laws t) p (root t)). split; [|split; [|split]].
  - apply branch_laws; auto. apply Root. intros t i [<-|I]. apply Root. revert i I. apply (@confirmed_span A (at_time f Laws t)), Root.
  - intros x. now apply poly_continuous.
  - now apply spot_above_is.
  - simpl. rewrite Start. ring.
Qed.
End Floor.
