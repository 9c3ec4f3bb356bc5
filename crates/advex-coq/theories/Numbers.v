(* Real numbers that Coq can compute with, and the fractions as the first such.
   A test that succeeds is right. One that fails says nothing. *)
From Coq Require Export QArith Qreals.
From Advex Require Export Sums.
Close Scope Q_scope.
Notation "a # b" := (Qmake a b) (at level 55, no associativity).

Class arith := {
  number : Type;
  rat : Q -> number;
  add : number -> number -> number;
  mul : number -> number -> number;
  opp : number -> number;
  at_most : number -> number -> bool;
  below : number -> number -> bool;
  equal : number -> number -> bool }.

Class meaning (A : arith) := {
  real : number -> R;
  real_rat : forall q, real (rat q) = Q2R q;
  real_add : forall x y, real (add x y) = real x + real y;
  real_mul : forall x y, real (mul x y) = real x * real y;
  real_opp : forall x, real (opp x) = - real x;
  at_most_is : forall x y, at_most x y = true -> real x <= real y;
  below_is : forall x y, below x y = true -> real x < real y;
  equal_is : forall x y, equal x y = true -> real x = real y }.

Section Derived.
Context {A : arith} {M : meaning A}.

Definition whole (n : Z) := rat (n # 1).
Definition zero := whole 0.
Definition one := whole 1.
Definition sub x y := add x (opp y).
Definition add_up (l : list number) := fold_right add zero l.

Lemma real_whole n : real (whole n) = IZR n.
Proof. unfold whole. rewrite real_rat. unfold Q2R; simpl. lra. Qed.
Lemma real_zero : real zero = 0.
Proof. apply real_whole. Qed.
Lemma real_one : real one = 1.
Proof. apply real_whole. Qed.
Lemma real_sub x y : real (sub x y) = real x - real y.
Proof. unfold sub. now rewrite real_add, real_opp. Qed.
Lemma real_add_up l : real (add_up l) = sum_of real l.
Proof. induction l; simpl. apply real_zero. now rewrite real_add, IHl. Qed.

Definition lesser x y := if at_most x y then Some x else if at_most y x then Some y else None.
Definition greater x y := if at_most x y then Some y else if at_most y x then Some x else None.

Lemma lesser_min x y z : lesser x y = Some z -> real z = Rmin (real x) (real y).
Proof. unfold lesser. destruct (at_most x y) eqn:E; [|clear E; destruct (at_most y x) eqn:E]; intros [= <-]; apply at_most_is in E; minmax. Qed.
Lemma greater_max x y z : greater x y = Some z -> real z = Rmax (real x) (real y).
Proof. unfold greater. destruct (at_most x y) eqn:E; [|clear E; destruct (at_most y x) eqn:E]; intros [= <-]; apply at_most_is in E; minmax. Qed.

Lemma computed_lt a b x y : below a b = true -> x = real a -> y = real b -> x < y.
Proof. intros H -> ->. now apply below_is. Qed.
Lemma computed_le a b x y : at_most a b = true -> x = real a -> y = real b -> x <= y.
Proof. intros H -> ->. now apply at_most_is. Qed.
Lemma computed_product a b c x y z : equal (mul a b) c = true -> x = real a -> y = real b -> z = real c -> x * y = z.
Proof. intros H -> -> ->. rewrite <- real_mul. now apply equal_is. Qed.
End Derived.

(* Gives an equation that opens up some part of a term. Later files add their own. It is much faster than [autorewrite]. *)
Ltac real_rule t := lazymatch t with
  | context [@real ?A ?M (add ?x ?y)] => constr:(@real_add A M x y)
  | context [@real ?A ?M (mul ?x ?y)] => constr:(@real_mul A M x y)
  | context [@real ?A ?M (opp ?x)] => constr:(@real_opp A M x)
  | context [@real ?A ?M (sub ?x ?y)] => constr:(@real_sub A M x y)
  | context [@real ?A ?M zero] => constr:(@real_zero A M)
  | context [@real ?A ?M one] => constr:(@real_one A M)
  | context [@real ?A ?M (whole ?n)] => constr:(@real_whole A M n)
  | context [@real ?A ?M (add_up ?l)] => constr:(@real_add_up A M l)
  | context [@real ?A ?M (rat ?q)] => constr:(@real_rat A M q)
  end.
Ltac any_rule t := real_rule t.
Ltac open_goal := repeat lazymatch goal with |- ?t => let E := any_rule t in rewrite E end.
Ltac open_in H := repeat (let t := type of H in let E := any_rule t in rewrite E in H).

(* Turns the tests that have succeeded into facts about reals. *)
Ltac reals := tests; repeat match goal with
  | H : at_most _ _ = true |- _ => apply at_most_is in H
  | H : below _ _ = true |- _ => apply below_is in H
  | H : equal _ _ = true |- _ => apply equal_is in H
  | H : ?t |- _ => let E := real_rule t in rewrite E in H
  end; open_goal.

(* A meaning, as a property of its function. *)
Definition laws (A : arith) (f : number -> R) : Prop :=
  (forall q, f (rat q) = Q2R q) /\ (forall x y, f (add x y) = f x + f y) /\ (forall x y, f (mul x y) = f x * f y) /\
  (forall x, f (opp x) = - f x) /\ (forall x y, at_most x y = true -> f x <= f y) /\ (forall x y, below x y = true -> f x < f y) /\
  (forall x y, equal x y = true -> f x = f y).

Definition lawful A f (L : laws A f) : meaning A :=
  let L2 := proj2 (proj2 L) in let L4 := proj2 (proj2 L2) in
  Build_meaning A f (proj1 L) (proj1 (proj2 L)) (proj1 L2) (proj1 (proj2 L2)) (proj1 L4) (proj1 (proj2 L4)) (proj2 (proj2 L4)).

(** * Fractions *)

(* Numbers with one denominator keep it, which saves a gcd. *)
Definition fraction_add (x y : Q) : Q :=
  match Qnum x, Qnum y with
  | Z0, _ => y
  | _, Z0 => x
  | a, b => if Pos.eqb (Qden x) (Qden y) then (a + b) # Qden x else Qred (x + y)
  end.
Definition fraction_mul (x y : Q) : Q := match (x * y)%Q with Qmake Z0 _ => 0 # 1 | z => z end.
Definition fraction_compare (x y : Q) := if Pos.eqb (Qden x) (Qden y) then Z.compare (Qnum x) (Qnum y) else Qcompare x y.

Definition fractions : arith := {|
  number := Q; rat q := q; add := fraction_add; mul := fraction_mul; opp := Qopp;
  at_most x y := match fraction_compare x y with Gt => false | _ => true end;
  below x y := match fraction_compare x y with Lt => true | _ => false end;
  equal x y := match fraction_compare x y with Eq => true | _ => false end |}.

Lemma fraction_compare_is x y : fraction_compare x y = Qcompare x y.
Proof.
  unfold fraction_compare, Qcompare. destruct (Pos.eqb_spec (Qden x) (Qden y)) as [->|]; auto.
  now apply Zmult_compare_compat_r.
Qed.
Lemma fraction_add_is x y : Q2R (fraction_add x y) = Q2R x + Q2R y.
Proof.
  rewrite <- Q2R_plus. apply Qeq_eqR. destruct x as [a d], y as [b e]. unfold fraction_add. cbn [Qnum Qden].
  destruct (Pos.eqb_spec d e), a, b; try apply Qred_correct; subst; unfold Qeq, Qplus; cbn [Qnum Qden]; lia.
Qed.
Lemma fraction_mul_is x y : Q2R (fraction_mul x y) = Q2R x * Q2R y.
Proof. rewrite <- Q2R_mult. apply Qeq_eqR. unfold fraction_mul. now destruct (x * y)%Q as [[] ?]. Qed.
Lemma fraction_at_most_is x y : @at_most fractions x y = true -> Q2R x <= Q2R y.
Proof. simpl. rewrite fraction_compare_is. intros. apply Qle_Rle, Qle_alt. now destruct (x ?= y)%Q. Qed.
Lemma fraction_below_is x y : @below fractions x y = true -> Q2R x < Q2R y.
Proof. simpl. rewrite fraction_compare_is. intros. apply Qlt_Rlt, Qlt_alt. now destruct (x ?= y)%Q. Qed.
Lemma fraction_equal_is x y : @equal fractions x y = true -> Q2R x = Q2R y.
Proof. simpl. rewrite fraction_compare_is. intros. apply Qeq_eqR, Qeq_alt. now destruct (x ?= y)%Q. Qed.

Definition fractions_mean : meaning fractions :=
  Build_meaning fractions Q2R (fun _ => eq_refl) fraction_add_is fraction_mul_is Q2R_opp
    fraction_at_most_is fraction_below_is fraction_equal_is.
