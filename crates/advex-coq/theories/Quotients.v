(* Quotients of polynomials in a family's parameter, as numbers to compute with.
   A test that succeeds is right for every value of the parameter between two cuts, or at one cut. *)
From Coq Require Import Ranalysis Rtrigo_def Rtrigo1.
From Advex Require Export Cuts.

(* How a file writes a number: a polynomial in the parameter, over an integer and over powers of the table's
   polynomials; or a polynomial in the root that has this name. *)
Inductive literal := Over (top : list Z) (bottom : positive) (powers : list nat) | InRoot (name : nat) (coefficients : list literal).

Definition the_parameter := Over [0; 1]%Z 1 [].

(* Numbers that depend on the parameter. [spot] says that one is positive at a single value, the sample. *)
Record functions := Functions { arithmetic : arith; spot : @number arithmetic -> bool; written : literal -> @number arithmetic }.

(* The parameter moves from s, at time 0, to the sample, at time 1. Each number moves with it, and never jumps. *)
Definition follow (F : functions) (s : R) : Prop := exists f : R -> @number (arithmetic F) -> R,
  (forall t, laws (arithmetic F) (f t)) /\ (forall x, continuity (fun t => f t x)) /\
  (forall x, spot F x = true -> 0 < f 1 x) /\ f 0 (written F the_parameter) = s.

Lemma constant_continuous c : continuity (fun _ => c).
Proof. now apply continuity_const. Qed.

Record quotient := Quotient { numerator : list Q; divisor : positive; exponents : list nat }.

Fixpoint added_up (e k : list nat) := match e, k with m :: e, n :: k => (m + n)%nat :: added_up e k | [], _ => k | _, _ => e end.
Fixpoint excess (e k : list nat) := match e, k with m :: e, n :: k => (m - n)%nat :: excess e k | _, _ => e end.
Fixpoint raised (table : list (list Q)) (e : list nat) (p : list Q) :=
  match table, e with d :: table, n :: e => Nat.iter n (poly_times d) (raised table e p) | _, _ => p end.
Fixpoint denominator (table : list (list Q)) (e : list nat) (x : R) : R :=
  match table, e with d :: table, n :: e => at_real d x ^ n * denominator table e x | _, _ => 1 end.

Lemma raised_at table x p : forall e, at_real (raised table e p) x = denominator table e x * at_real p x.
Proof. induction table; intros [|n e]; simpl; try ring. induction n; simpl; rewrite ?poly_times_at, ?IHn, ?IHtable; ring. Qed.
Lemma no_denominator table x : denominator table [] x = 1.
Proof. now destruct table. Qed.
Lemma denominator_added table x : forall e k, denominator table (added_up e k) x = denominator table e x * denominator table k x.
Proof. induction table; intros [] []; simpl; rewrite ?IHtable, ?pow_add; ring. Qed.
Lemma denominator_common table x : forall e k,
  denominator table e x * denominator table (excess k e) x = denominator table k x * denominator table (excess e k) x.
Proof.
  intros e k. rewrite <- !denominator_added. f_equal. revert k. induction e; intros []; simpl; f_equal; auto. lia.
Qed.

Section Quotients.
Variables (table : list (list Q)) (is_positive vanishes at_sample : list Q -> bool).

Definition times_integer (n : positive) p := match n with xH => p | _ => poly_scaled (Z.pos n # 1) p end.

Definition quotient_add (x y : quotient) : quotient :=
  match x, y with
  | Quotient [] _ _, _ => y
  | _, Quotient [] _ _ => x
  | Quotient p d e, Quotient q c k =>
    let (p, q) := (raised table (excess k e) p, raised table (excess e k) q) in
    let '(_, (d_rest, c_rest)) := Pos.ggcd d c in
    Quotient (poly_trimmed (poly_plus (times_integer c_rest p) (times_integer d_rest q))) (d * c_rest) (added_up e (excess k e))
  end.
Definition quotient_mul (x y : quotient) : quotient :=
  match x, y with
  | Quotient [] _ _, _ => x
  | _, Quotient [] _ _ => y
  | Quotient p d e, Quotient q c k => Quotient (poly_times p q) (d * c) (added_up e k)
  end.
Definition quotient_opp x := Quotient (poly_opp (numerator x)) (divisor x) (exponents x).
Definition lead x y := numerator (quotient_add y (quotient_opp x)).

Definition shown_positive p := match p with [] => false | [c] => @below fractions (0 # 1) c | _ => is_positive p end.
Definition shown_zero p := match p with [] => true | [_] => false | _ => vanishes p end.

Definition quotients : arith := {|
  number := quotient; rat q := Quotient (poly_trimmed [Qnum q # 1]) (Qden q) [];
  add := quotient_add; mul := quotient_mul; opp := quotient_opp;
  at_most x y := let p := lead x y in shown_zero p ||| shown_positive p;
  below x y := shown_positive (lead x y);
  equal x y := shown_zero (lead x y) |}.

Definition over_quotients := Functions quotients (fun x => at_sample (numerator x))
  (fun l => match l with Over p d e => Quotient (integers p) d e | InRoot _ _ => Quotient [] 1 [] end).

Definition quotient_at (s : R) (x : quotient) := at_real (numerator x) s / (IZR (Z.pos (divisor x)) * denominator table (exponents x) s).

Section AtOneValue.
Variable s : R.
Hypotheses (Table : forall d, In d table -> 0 < at_real d s)
  (Positive : forall p, is_positive p = true -> 0 < at_real p s) (Vanishes : forall p, vanishes p = true -> at_real p s = 0).

Lemma denominator_positive e : 0 < denominator table e s.
Proof. clear - Table. revert e. induction table; intros []; simpl; try lra. apply Rmult_lt_0_compat; auto using pow_lt with datatypes. Qed.
Lemma integer_positive d : 0 < IZR (Z.pos d).
Proof. now apply IZR_lt. Qed.
Lemma times_integer_at n p : at_real (times_integer n p) s = IZR (Z.pos n) * at_real p s.
Proof. destruct n; simpl; rewrite ?poly_scaled_at; unfold Q2R; simpl; lra. Qed.
Lemma no_numerator d e : quotient_at s (Quotient [] d e) = 0.
Proof. unfold quotient_at, Rdiv. apply Rmult_0_l. Qed.

Lemma quotient_add_is x y : quotient_at s (quotient_add x y) = quotient_at s x + quotient_at s y.
Proof.
  destruct x as [[|a p] d e], y as [[|b q] c k]; cbn [quotient_add]; rewrite ?no_numerator; try lra.
  generalize (a :: p) (b :: q). clear a b p q. intros p q. pose proof (denominator_common table s e k) as C.
  pose proof (denominator_positive e). pose proof (denominator_positive k). pose proof (denominator_positive (excess k e)).
  pose proof (Pos.ggcd_correct_divisors d c) as G. destruct (Pos.ggcd d c) as [g [d' c']], G as [-> ->].
  pose proof (integer_positive g). pose proof (integer_positive c'). pose proof (integer_positive d').
  assert (E : denominator table (excess e k) s = denominator table e s * denominator table (excess k e) s / denominator table k s) by (rewrite C; field; lra).
  unfold quotient_at. cbn [numerator divisor exponents].
  rewrite poly_trimmed_at, poly_plus_at, ?times_integer_at, !raised_at, denominator_added, E, ?Pos2Z.inj_mul, ?mult_IZR; field; lra.
Qed.
Lemma quotient_mul_is x y : quotient_at s (quotient_mul x y) = quotient_at s x * quotient_at s y.
Proof.
  destruct x as [[|a p] d e], y as [[|b q] c k]; cbn [quotient_mul]; rewrite ?no_numerator; try lra.
  pose proof (denominator_positive e). pose proof (denominator_positive k). pose proof (integer_positive c). pose proof (integer_positive d).
  unfold quotient_at. cbn [numerator divisor exponents]. rewrite poly_times_at, denominator_added, Pos2Z.inj_mul, mult_IZR. field. lra.
Qed.
Lemma quotient_opp_is x : quotient_at s (quotient_opp x) = - quotient_at s x.
Proof. unfold quotient_at. simpl. rewrite poly_opp_at. lra. Qed.

Lemma numerator_sign x : (0 < at_real (numerator x) s -> 0 < quotient_at s x) /\ (at_real (numerator x) s = 0 -> quotient_at s x = 0).
Proof.
  unfold quotient_at. split; [intros|intros ->; lra].
  auto using Rdiv_lt_0_compat, Rmult_lt_0_compat, integer_positive, denominator_positive.
Qed.
Lemma lead_is x y : (shown_positive (lead x y) = true -> quotient_at s x < quotient_at s y) /\ (shown_zero (lead x y) = true -> quotient_at s x = quotient_at s y).
Proof.
  destruct (numerator_sign (quotient_add y (quotient_opp x))) as [P Z]. rewrite quotient_add_is, quotient_opp_is in *. fold (lead x y) in *.
  split; intros H; [enough (0 < at_real (lead x y) s) by lra|enough (at_real (lead x y) s = 0) by lra]; destruct (lead x y) as [|c []]; auto; try easy.
  apply fraction_below_is in H. unfold Q2R at 1 in H. cbn -[Q2R] in *. lra.
Qed.

Lemma quotient_laws : laws quotients (quotient_at s).
Proof.
  repeat split; cbn [rat add mul opp at_most below equal quotients]; auto using quotient_add_is, quotient_mul_is, quotient_opp_is; try apply lead_is.
  - intros q. unfold quotient_at. cbn [numerator divisor exponents]. rewrite poly_trimmed_at, no_denominator.
    pose proof (integer_positive (Qden q)). cbn -[Q2R]. unfold Q2R. simpl. field. lra.
  - intros x y [H|H]%either; apply lead_is in H; lra.
Qed.
End AtOneValue.

Lemma quotients_follow (path : R -> R) : continuity path ->
  (forall t d, In d table -> 0 < at_real d (path t)) -> (forall t p, is_positive p = true -> 0 < at_real p (path t)) ->
  (forall t p, vanishes p = true -> at_real p (path t) = 0) -> (forall p, at_sample p = true -> 0 < at_real p (path 1)) ->
  follow over_quotients (path 0).
Proof.
  intros Path Table Positive Vanishes Sample. exists (fun t => quotient_at (path t)). split; [|split; [|split]].
  - intros t. apply quotient_laws; auto.
  - assert (C : forall p, continuity (fun t => at_real p (path t))) by (intros; apply (continuity_comp path (at_real p) Path), polynomial_continuous).
    intros [p d e]. apply (continuity_div _ _ (C p)).
    + apply (continuity_scal (fun t => denominator table e (path t))). clear - C. revert e. induction table as [|a ? IH]; intros [|n e]; simpl; try apply constant_continuous.
      apply (continuity_mult (fun t => at_real a (path t) ^ n)); auto. induction n; simpl. apply constant_continuous. now apply (continuity_mult _ _ (C a)).
    + intros t. apply Rgt_not_eq, Rmult_lt_0_compat; auto using integer_positive, denominator_positive.
  - intros x H. apply numerator_sign; auto.
  - unfold quotient_at. simpl. rewrite no_denominator. cbn. unfold Q2R. simpl. lra.
Qed.
End Quotients.

(* A polynomial that may not be positive leaves the table, and what was written with it then fails its tests. *)
Definition positive_ones (is_positive : list Q -> bool) (table : list (list Z)) :=
  map (fun d => if is_positive (integers d) then integers d else [1 # 1]) table.

Lemma positive_ones_are is_positive table s : (forall p, is_positive p = true -> 0 < at_real p s) ->
  forall d, In d (positive_ones is_positive table) -> 0 < at_real d s.
Proof. intros H d (p & <- & _)%in_map_iff. destruct (is_positive _) eqn:E; auto. cbn. unfold Q2R. simpl. lra. Qed.

(** * At one cut *)

Definition at_cut (table : list (list Z)) (c : cut) : functions :=
  let is_positive := positive_near c in
  over_quotients (positive_ones is_positive table) is_positive (fun p => if exact_quotient p (rising c) then true else false) is_positive.

Lemma at_cut_follow table c s : side c s = 0 -> follow (at_cut table c) s.
Proof.
  intros [Near Z]%side_zero. apply quotients_follow with (path := fun _ => s); eauto using constant_continuous, positive_near_is.
  - intros _. eauto using positive_ones_are, positive_near_is.
  - intros _ p. destruct (exact_quotient _ _) eqn:E; [|easy]. rewrite (exact_quotient_is _ _ _ s E), Z. lra.
Qed.

(** * Between two cuts *)

Definition positive_at (sample : Q) (p : list Q) := @below fractions (0 # 1) (@at_number unreduced p sample).
Definition is_above (c : cut) (q : Q) := Qle_bool (cut_high c) q.
Definition is_below (c : cut) (q : Q) := @below fractions q (cut_low c) &&& @below fractions q (cut_high c).

Definition has_sample (from : cut) (to : option cut) (sample : Q) : bool :=
  is_cut from &&& is_above from sample &&& match to with Some c => is_cut c &&& is_below c sample | None => true end.

Definition between_cuts (table : list (list Z)) (from : cut) (to : option cut) (sample : Q) : functions :=
  let inside := positive_inside from to in
  let is_positive p := positive_at sample p &&& inside p in
  over_quotients (positive_ones is_positive table) is_positive (fun _ => false) (positive_at sample).

Lemma inside_convex from to sample x y : has_sample from to sample = true -> is_inside from to x ->
  x <= y <= Q2R sample \/ Q2R sample <= y <= x -> is_inside from to y.
Proof.
  intros [[From Above%Qle_bool_imp_le%Qle_Rle]%both To]%both [Low High] Y. split.
  - assert (0 < side from (Q2R sample)) by (unfold side; destruct (Rlt_dec _ _); lra).
    pose proof (side_rises from x y From). pose proof (side_rises from (Q2R sample) y From).
    destruct (Req_dec x y), (Req_dec (Q2R sample) y); subst; lra.
  - destruct to as [c|]; auto. apply both in To as [To [?%fraction_below_is ?%fraction_below_is]%both].
    assert (side c (Q2R sample) < 0) by (unfold side; repeat destruct (Rlt_dec _ _); lra).
    pose proof (side_rises c y x To). pose proof (side_rises c y (Q2R sample) To).
    destruct (Req_dec x y), (Req_dec (Q2R sample) y); subst; lra.
Qed.

Lemma between_cuts_follow table from to sample s : has_sample from to sample = true -> is_inside from to s ->
  follow (between_cuts table from to sample) s.
Proof.
  intros H I. set (share t := sin (PI / 2 * t) * sin (PI / 2 * t)). set (path t := s + (Q2R sample - s) * share t).
  assert (Inside : forall t, is_inside from to (path t)).
  { intros t. apply (inside_convex _ _ _ _ _ H I). pose proof (SIN_bound (PI / 2 * t)).
    assert (0 <= share t <= 1) by (unfold share; nra). unfold path. destruct (Rle_dec s (Q2R sample)); [left|right]; nra. }
  assert (Positive : forall t p, positive_at sample p &&& positive_inside from to p = true -> 0 < at_real p (path t)).
  { intros t p [_ P]%both. apply (positive_inside_is from to); auto. unfold has_sample in H. now tests. }
  replace s with (path 0) by (unfold path, share; rewrite Rmult_0_r, sin_0; ring).
  apply quotients_follow; auto; try easy.
  - unfold path, share. reg.
  - intros t. apply positive_ones_are, Positive.
  - intros p P%fraction_below_is. replace (path 1) with (Q2R sample) by (unfold path, share; rewrite Rmult_1_r, sin_PI2; ring).
    pose proof (@at_number_is unreduced unreduced_mean p sample) as E. unfold at_real. unfold Q2R at 1 in P. simpl in *. lra.
Qed.
