(* From checks that succeed on each part of an interval to a statement for every value in it. *)
From Advex Require Export Branches Exact.

(* What a proof for one member is given: its numbers, the parameter as number 0, and then the roots that the statement names. *)
Class reading (A : arith) := { literally : literal -> number; given : nat -> number }.

(** * The statement's own expressions *)

Section Expressions.
Context {A : arith} {M : meaning A}.

(* A quotient comes with the inverse of its denominator, and a square root with its value. *)
Inductive expression :=
| Integer (n : Z) | Named (x : number) | Negated (a : expression) | Raised (a : expression) (n : nat)
| Added (a b : expression) | Less (a b : expression) | Times (a b : expression)
| Divided (a b : expression) (inverse : number) | SquareRoot (a : expression) (root : number).

Fixpoint meant (e : expression) : R :=
  match e with
  | Integer n => IZR n | Named x => real x | Negated a => - meant a | Raised a n => meant a ^ n
  | Added a b => meant a + meant b | Less a b => meant a - meant b | Times a b => meant a * meant b
  | Divided a b _ => meant a / meant b | SquareRoot a _ => sqrt (meant a)
  end.
Fixpoint worked_out (e : expression) : number :=
  match e with
  | Integer n => whole n | Named x => x | Negated a => opp (worked_out a) | Raised a n => Nat.iter n (mul (worked_out a)) one
  | Added a b => add (worked_out a) (worked_out b) | Less a b => sub (worked_out a) (worked_out b) | Times a b => mul (worked_out a) (worked_out b)
  | Divided a _ inverse => mul (worked_out a) inverse | SquareRoot _ root => root
  end.
Fixpoint has_true_hints (e : expression) : bool :=
  match e with
  | Integer _ | Named _ => true
  | Negated a | Raised a _ => has_true_hints a
  | Added a b | Less a b | Times a b => has_true_hints a &&& has_true_hints b
  | Divided a b inverse => has_true_hints a &&& has_true_hints b &&& equal (mul (worked_out b) inverse) one
  | SquareRoot a root => has_true_hints a &&& at_most zero root &&& equal (mul root root) (worked_out a)
  end.

Lemma worked_out_is e : has_true_hints e = true -> meant e = real (worked_out e).
Proof.
  induction e; simpl; intros H; reals; rewrite ?IHe, ?IHe1, ?IHe2 by auto; auto.
  - induction n; simpl; reals; now rewrite ?IHn.
  - unfold Rdiv. f_equal. apply (Rmult_eq_reg_l (real (worked_out e2))); [rewrite Rinv_r|]; nra.
  - rewrite <- H0. now apply sqrt_square.
Qed.

Definition stands_for_number (e : expression) (x : number) := has_true_hints e &&& equal (worked_out e) x.

Lemma stands_for_is e x : stands_for_number e x = true -> meant e = real x.
Proof. intros [H E%equal_is]%both. now rewrite worked_out_is. Qed.
End Expressions.

Ltac same_real ::= assumption || (symmetry; assumption) || (rewrite ?real_rat; unfold Q2R; cbn [Qnum Qden]; lra || field).

(** * Proofs for one member *)

(* A test, and why its success shows the property of the given numbers. *)
Record proof_of (P : (nat -> R) -> Prop) := ProofOf {
  test : forall A, reading A -> bool;
  test_shows : forall A (M : meaning A) (N : reading A), test A N = true -> P (fun n => real (given n)) }.

Definition jointly {P Q} (p : proof_of P) (q : proof_of Q) : proof_of (fun v => P v /\ Q v) :=
  ProofOf (fun v => P v /\ Q v) (fun A N => test P p A N &&& test Q q A N)
    (fun A M N H => conj (test_shows P p A M N (proj1 (both _ _ H))) (test_shows Q q A M N (proj2 (both _ _ H)))).

(** * Plans *)

Section Plans.
Variables (P : (nat -> R) -> Prop) (table : list (list Z)).

Definition is_shown (s : R) : Prop := exists v, v 0%nat = s /\ P v.

(* The branches come lowest first. *)
Record attempt := Attempt { its_proof : proof_of P; branches : list branch; stated_roots : list literal }.

Fixpoint succeeds (a : attempt) (all : list branch) (F : functions) : bool :=
  match all with
  | [] => let numbers := map (written F) (the_parameter :: stated_roots a) in
    test P (its_proof a) (arithmetic F) {| literally := written F; given n := nth n numbers (@zero (arithmetic F)) |}
  | b :: all => match with_branch F b with Some G => succeeds a all G | None => false end
  end.

Lemma success_shows a s all : forall F, succeeds a all F = true -> follow F s -> is_shown s.
Proof.
  induction all as [|b all IH]; cbn [succeeds]; intros F.
  - intros H (f & Laws & _ & _ & Start). eexists. split; [|exact (test_shows _ _ _ (lawful _ _ (Laws 0)) _ H)]. exact Start.
  - destruct (with_branch F b) eqn:B; [|easy]. eauto using branch_follow.
Qed.

Definition holds_at (c : cut) (a : attempt) := succeeds a (branches a) (at_cut table c).

Lemma holds_at_is c a s : holds_at c a = true -> side c s = 0 -> is_shown s.
Proof. intros H Z. eapply success_shows; eauto using at_cut_follow. Qed.

(* For the values between two cuts. One attempt may serve for them all, and otherwise they are cut once more. *)
Inductive plan := Whole (sample : Q) (a : attempt) (otherwise : plan) | Halves (below : plan) (c : cut) (at_the_cut : attempt) (above : plan) | NoMore.

Fixpoint holds_between (from : cut) (to : option cut) (p : plan) : bool :=
  match p with
  | Whole sample a otherwise =>
    has_sample from to sample &&& succeeds a (branches a) (between_cuts table from to sample) ||| holds_between from to otherwise
  | Halves lower c a upper => holds_between from (Some c) lower &&& holds_at c a &&& holds_between c to upper
  | NoMore => false
  end.

Lemma holds_between_is s p : forall from to, holds_between from to p = true -> is_inside from to s -> is_shown s.
Proof.
  induction p as [sample a p IH|p IHp c a q IHq|]; cbn [holds_between]; intros from to H I; [| |easy].
  - apply either in H as [[S H]%both|H]; eauto using success_shows, between_cuts_follow.
  - apply both in H as [[Lower At]%both Upper]. destruct I, (Rtotal_order (side c s) 0) as [|[]]; eauto using holds_at_is.
    now apply (IHp _ _ Lower). now apply (IHq _ _ Upper).
Qed.

(** * The same in terms of the cuts' values *)

Definition is_at (c : cut) (a : R) : Prop := is_cut c = true /\ side c a = 0.

Theorem shown_at c a x : is_at c x -> holds_at c a = true -> is_shown x.
Proof. intros [] ?. eauto using holds_at_is. Qed.

Theorem shown_between from to p a b : is_at from a -> is_at to b -> holds_between from (Some to) p = true -> forall s, a < s < b -> is_shown s.
Proof. intros [] [] Holds s []. apply (holds_between_is _ _ _ _ Holds). split; eapply side_order; eauto. Qed.

Theorem shown_from from p a : is_at from a -> holds_between from None p = true -> forall s, a < s -> is_shown s.
Proof. intros [] Holds s ?. apply (holds_between_is _ _ _ _ Holds). split; auto. eapply side_order; eauto. Qed.
End Plans.

Arguments Attempt {P}. Arguments Whole {P}. Arguments Halves {P}. Arguments NoMore {P}.
