(* Towers of square roots, and of roots of polynomials, over the fractions. *)
From Coq Require Import Ranalysis1 Rsqrt_def.
From Advex Require Export Numbers.

(** * a + b * sqrt r *)

Section Surds.
Context (A : arith) (r : number).

Definition surd_sign (test : number -> number -> bool) (a b : number) : bool :=
  if equal b zero then test zero a else
  if at_most zero b then test zero a ||| test (mul a a) (mul (mul b b) r)
  else at_most zero a &&& test (mul (mul b b) r) (mul a a).
Definition surd_order test (x y : number * number) := surd_sign test (sub (fst y) (fst x)) (sub (snd y) (snd x)).

Definition surds : arith := {|
  number := number * number;
  rat q := (rat q, zero);
  add x y := (add (fst x) (fst y), add (snd x) (snd y));
  mul x y := (add (mul (fst x) (fst y)) (mul (mul (snd x) (snd y)) r), add (mul (fst x) (snd y)) (mul (snd x) (fst y)));
  opp x := (opp (fst x), opp (snd x));
  at_most := surd_order at_most;
  below := surd_order below;
  equal x y := surd_order at_most x y &&& surd_order at_most y x |}.

Context (M : meaning A) (square : R).
Hypothesis Square : real r = square /\ at_most zero r = true.

Definition surd_real (x : number * number) := real (fst x) + real (snd x) * sqrt square.

Lemma radicand : real r = sqrt square * sqrt square.
Proof. destruct Square as [<- ?]. reals. now rewrite sqrt_sqrt. Qed.

Lemma surd_sign_is a b :
  (surd_sign at_most a b = true -> 0 <= surd_real (a, b)) /\ (surd_sign below a b = true -> 0 < surd_real (a, b)).
Proof.
  unfold surd_sign, surd_real. simpl. pose proof (sqrt_pos square). pose proof radicand as E.
  destruct (equal b zero) eqn:Z. split; intros; reals; nra.
  assert (S : real b * real b * real r = real b * sqrt square * (real b * sqrt square)) by (rewrite E; ring).
  clear E Z. destruct (at_most zero b) eqn:B.
  - assert (0 <= real b * sqrt square) by (reals; nra). split; intros; reals; set (real b * sqrt square) in *; nra.
  - split; intros; reals; set (real b * sqrt square) in *; nra.
Qed.

Lemma surd_laws : laws surds surd_real.
Proof.
  repeat split; simpl; unfold surd_order; intros; tests; try apply surd_sign_is in H; try apply surd_sign_is in H0;
    unfold surd_real in *; simpl in *; reals; rewrite ?radicand; lra.
Qed.
End Surds.

Definition surds_mean A r M square H : meaning (surds A r) := lawful _ _ (surd_laws A r M square H).

(** * Polynomials in a root x with x^n = tail(x) *)

Section Polynomials.
Context {A : arith} {M : meaning A}.

Fixpoint at_point (p : list number) (x : R) : R := match p with [] => 0 | c :: p => real c + x * at_point p x end.
Fixpoint plus_all (p q : list number) :=
  match p, q with a :: p, b :: q => add a b :: plus_all p q | [], _ => q | _, _ => p end.

Lemma plus_all_at p q x : at_point (plus_all p q) x = at_point p x + at_point q x.
Proof. revert q; induction p; intros []; simpl; reals; rewrite ?IHp; ring. Qed.
Lemma times_at c p x : at_point (map (mul c) p) x = real c * at_point p x.
Proof. induction p; simpl; reals; rewrite ?IHp; ring. Qed.
Lemma opp_at p x : at_point (map opp p) x = - at_point p x.
Proof. induction p; simpl; reals; rewrite ?IHp; ring. Qed.
Lemma split_at n p x : at_point p x = at_point (firstn n p) x + x ^ n * at_point (skipn n p) x.
Proof. revert p; induction n; intros []; simpl; try ring. rewrite (IHn l). ring. Qed.

Lemma polynomial_continuous p : continuity (at_point p).
Proof.
  induction p. now apply continuity_const.
  apply (continuity_plus (fun _ => real a)). now apply continuity_const.
  apply (continuity_mult id); auto. apply derivable_continuous, derivable_id.
Qed.

(* No more than the polynomial is anywhere from low to high. *)
Fixpoint floor_of (low high : number) (p : list number) : option number :=
  match p with
  | [] => Some zero
  | c :: p => match floor_of low high p with
    | Some y => if at_most zero y then Some (add c (mul low y)) else if at_most y zero then Some (add c (mul high y)) else None
    | None => None
    end
  end.

Lemma floor_is low high x p y :
  0 <= real low -> real low <= x <= real high -> floor_of low high p = Some y -> real y <= at_point p x.
Proof.
  intros ? ?. revert y; induction p; simpl; intros y. intros [= <-]. reals. lra.
  destruct (floor_of low high p) as [z|]; [specialize (IHp z eq_refl)|easy].
  destruct (at_most zero z) eqn:E; [|clear E; destruct (at_most z zero) eqn:E]; intros [= <-]; reals; nra.
Qed.

Variables (tail : list number) (brackets : list (Q * Q)).

Definition shifted (p : list number) :=
  let n := length tail in
  match skipn n (zero :: p) with [c] => plus_all (firstn n (zero :: p)) (map (mul c) tail) | _ => zero :: p end.
Fixpoint product (p q : list number) :=
  match p with [] => [] | [c] => map (mul c) q | c :: p => plus_all (map (mul c) q) (shifted (product p q)) end.

(* Whether the polynomial is positive. The brackets get narrower, and the first that shows a sign decides. *)
Fixpoint sign_in (l : list (Q * Q)) (p : list number) : option bool :=
  match l with
  | [] => None
  | (low, high) :: l =>
    let shows p := match floor_of (rat low) (rat high) p with Some y => below zero y | None => false end in
    if shows p then Some true else if shows (map opp p) then Some false else sign_in l p
  end.

(* The root's polynomial may have factors. Euclid's algorithm finds what it has beyond those of p, highest power first. *)
Definition monic := map opp tail ++ [one].
Fixpoint trimmed (p : list number) := match p with c :: rest => if equal c zero then trimmed rest else p | [] => [] end.
Fixpoint divided (fuel : nat) (quotient a b : list number) :=
  match fuel, a, b with
  | S fuel, x :: a', y :: b' => if length a <? length b then (quotient, a)
    else divided fuel (map (mul y) quotient ++ [x]) (plus_all (map (mul y) a') (map (mul (opp x)) b')) b
  | _, _, _ => (quotient, a)
  end.
Fixpoint common (fuel : nat) (a b : list number) :=
  match fuel, trimmed b with S fuel, (_ :: _) as b => common fuel b (snd (divided (length a) [] a b)) | _, _ => a end.
Definition cofactor p := let n := length monic in rev (fst (divided n [] (rev monic) (common n (rev monic) (rev p)))).

Definition polynomial_sign (test : number -> number -> bool) (p : list number) :=
  if every (equal zero) (tl p) then test zero (hd zero p) else
  match sign_in brackets p with
  | Some is_positive => is_positive
  | None => let q := cofactor p in test zero zero &&& every (equal zero) (product p q) &&& if sign_in brackets q then true else false
  end.
Definition polynomial_order test p q := polynomial_sign test (plus_all q (map opp p)).

Definition polynomials : arith := {|
  number := list number; rat q := [rat q]; add := plus_all; mul := product; opp := map opp;
  at_most := polynomial_order at_most; below := polynomial_order below;
  equal p q := polynomial_order at_most p q &&& polynomial_order at_most q p |}.

Definition is_root (x : R) : Prop :=
  x ^ length tail = at_point tail x /\ Forall (fun b => 0 <= Q2R (fst b) /\ Q2R (fst b) <= x <= Q2R (snd b)) brackets.

Section AtRoot.
Variable x : R.
Hypothesis Root : is_root x.

Lemma shifted_at p : at_point (shifted p) x = x * at_point p x.
Proof.
  unfold shifted. pose proof (split_at (length tail) (zero :: p) x) as E. rewrite (proj1 Root) in E.
  destruct (skipn _ _) as [|c []]; rewrite ?plus_all_at, ?times_at; cbn [at_point] in *; reals; lra.
Qed.
Lemma product_at p q : at_point (product p q) x = at_point p x * at_point q x.
Proof.
  induction p as [|c [|d p] IH]; try (simpl; rewrite ?times_at; ring).
  change (product (c :: d :: p) q) with (plus_all (map (mul c) q) (shifted (product (d :: p) q))).
  rewrite plus_all_at, times_at, shifted_at, IH. simpl. ring.
Qed.
Lemma zeros_at p : every (equal zero) p = true -> at_point p x = 0.
Proof. induction p; simpl; auto. intros. reals. rewrite IHp; auto; lra. Qed.
Lemma sign_is p b : sign_in brackets p = Some b -> if b then 0 < at_point p x else at_point p x < 0.
Proof.
  generalize (proj2 Root). generalize brackets. induction 1 as [|[low high] l [] _ IH]; simpl in *. easy.
  assert (S : forall q, match floor_of (rat low) (rat high) q with Some y => below zero y | None => false end = true -> 0 < at_point q x).
  { intros q. destruct (floor_of _ _ q) eqn:F; [apply (floor_is _ _ x) in F|]; intros; reals; lra. }
  pose proof (S p) as P. specialize (S (map opp p)). rewrite opp_at in S.
  destruct (match floor_of _ _ p with Some _ => _ | None => _ end). intros [= <-]; auto.
  destruct (match floor_of _ _ (map opp p) with Some _ => _ | None => _ end); auto. intros [= <-]. specialize (S eq_refl). lra.
Qed.
Lemma polynomial_sign_is p :
  (polynomial_sign at_most p = true -> 0 <= at_point p x) /\ (polynomial_sign below p = true -> 0 < at_point p x).
Proof.
  unfold polynomial_sign. destruct (every _ (tl p)) eqn:Z; [|destruct (sign_in brackets p) eqn:S].
  - apply zeros_at in Z. destruct p; simpl in *; rewrite ?Z; split; intros; reals; lra.
  - apply sign_is in S. split; intros ->; lra.
  - cbv zeta. split; intros [[T P%zeros_at]%both Q]%both; [|reals; lra]. rewrite product_at in P.
    destruct (sign_in brackets (cofactor p)) as [[]|] eqn:C; try easy; apply sign_is in C; nra.
Qed.
Lemma polynomial_laws : laws polynomials (fun p => at_point p x).
Proof.
  repeat split; simpl; unfold polynomial_order; intros; tests; try apply polynomial_sign_is in H; try apply polynomial_sign_is in H0;
    rewrite ?plus_all_at, ?product_at, ?opp_at in *; reals; lra.
Qed.
End AtRoot.

Definition at_number (p : list number) (x : number) := fold_right (fun c y => add c (mul x y)) zero p.

Lemma at_number_is p x : real (at_number p x) = at_point p (real x).
Proof. induction p; simpl; reals; now rewrite ?IHp. Qed.
Lemma monic_at x : at_point monic x = x ^ length tail - at_point tail x.
Proof. unfold monic. induction tail; simpl; reals; rewrite ?IHl; ring. Qed.

(* The polynomial changes sign in the last bracket, which the others hold. *)
Definition has_root : bool :=
  let (low, high) := last brackets (0 # 1, 0 # 1) in
  at_most (rat low) (rat high) &&& at_most (mul (at_number monic (rat low)) (at_number monic (rat high))) zero &&&
  every (fun b => at_most zero (rat (fst b)) &&& at_most (rat (fst b)) (rat low) &&& at_most (rat high) (rat (snd b))) brackets.

Lemma root_exists : has_root = true -> { x | is_root x }.
Proof.
  unfold has_root. destruct (last _ _) as [low high]. intros [[L S]%both B]%both.
  destruct (IVT_cor (at_point monic) (Q2R low) (Q2R high)) as (x & ? & Z); auto using polynomial_continuous.
  - now reals.
  - reals. now rewrite !at_number_is, !real_rat in S.
  - exists x. rewrite monic_at in Z. split. lra. apply Forall_forall. intros b I%(every_in B). reals. lra.
Qed.
End Polynomials.

Definition polynomials_mean A M tail brackets x H : meaning (@polynomials A tail brackets) :=
  lawful _ _ (@polynomial_laws A M tail brackets x H).
