(* The places at which a family's interval is cut, and the sign of a polynomial at one of them or between two. *)
From Advex Require Export Signs.

(* Fractions that are never reduced. Coq is slow to find a common factor, and here nearly all are integers. *)
Definition unreduced : arith := {|
  number := Q; rat q := q; add := Qplus; mul := Qmult; opp := Qopp;
  at_most := @at_most fractions; below := @below fractions; equal := @equal fractions |}.
Definition unreduced_mean : meaning unreduced :=
  Build_meaning unreduced Q2R (fun _ => eq_refl) Q2R_plus Q2R_mult Q2R_opp fraction_at_most_is fraction_below_is fraction_equal_is.

(** * Polynomials in the parameter. The constant comes first. *)

Definition at_real := @at_point unreduced unreduced_mean.
Definition integers (p : list Z) : list Q := map inject_Z p.
Definition poly_plus := @plus_all unreduced.
Definition poly_opp := map Qopp.
Definition poly_scaled (c : Q) := map (Qmult c).
Fixpoint poly_times (p q : list Q) :=
  match p with [] => [] | [c] => poly_scaled c q | c :: p => poly_plus (poly_scaled c q) ((0 # 1) :: poly_times p q) end.
Fixpoint poly_trimmed (p : list Q) :=
  match p with [] => [] | c :: p => match poly_trimmed p, Qnum c with [], Z0 => [] | rest, _ => c :: rest end end.

Lemma at_real_cons c p x : at_real (c :: p) x = Q2R c + x * at_real p x.
Proof. reflexivity. Qed.
Lemma poly_plus_at p q x : at_real (poly_plus p q) x = at_real p x + at_real q x.
Proof. apply plus_all_at. Qed.
Lemma poly_opp_at p x : at_real (poly_opp p) x = - at_real p x.
Proof. apply (@opp_at unreduced). Qed.
Lemma poly_scaled_at c p x : at_real (poly_scaled c p) x = Q2R c * at_real p x.
Proof. apply (@times_at unreduced unreduced_mean). Qed.
Lemma poly_times_at p q x : at_real (poly_times p q) x = at_real p x * at_real q x.
Proof.
  induction p as [|c [|d p] IH]. cbn; ring. simpl poly_times. rewrite poly_scaled_at. cbn -[Q2R]. ring.
  change (poly_times (c :: d :: p) q) with (poly_plus (poly_scaled c q) ((0 # 1) :: poly_times (d :: p) q)).
  rewrite poly_plus_at, poly_scaled_at, (at_real_cons (0 # 1)), IH, (at_real_cons c). unfold Q2R at 2. simpl. lra.
Qed.
Lemma poly_trimmed_at p x : at_real (poly_trimmed p) x = at_real p x.
Proof.
  induction p as [|c p IH]; auto. rewrite at_real_cons, <- IH. simpl poly_trimmed.
  destruct (poly_trimmed p); auto. destruct c as [[] d]; auto. unfold Q2R. cbn. lra.
Qed.

(* Long division of integers, with the highest power first. A product confirms it. *)
Fixpoint long_division (steps : nat) (a b : list Q) : list Q :=
  match steps, a, b with
  | S steps, x :: a, y :: rest => let (c, remainder) := Z.div_eucl (Qnum x) (Qnum y) in
    match remainder with Z0 => inject_Z c :: long_division steps (poly_plus a (poly_scaled (inject_Z (- c)) rest)) b | _ => [] end
  | _, _, _ => []
  end.
Definition exact_quotient (p divisor : list Q) : option (list Q) :=
  let q := rev (long_division (S (length p) - length divisor) (rev p) (rev divisor)) in
  match q, poly_trimmed (poly_plus p (poly_opp (poly_times q divisor))) with _ :: _, [] => Some q | _, _ => None end.

Lemma exact_quotient_is p divisor q x : exact_quotient p divisor = Some q -> at_real p x = at_real q x * at_real divisor x.
Proof.
  unfold exact_quotient. generalize (rev (long_division (S (length p) - length divisor) (rev p) (rev divisor))). intros [|c k]. easy.
  destruct (poly_trimmed _) eqn:E; intros [= <-]. apply (f_equal (fun p => at_real p x)) in E.
  rewrite poly_trimmed_at, poly_plus_at, poly_opp_at, poly_times_at in E. change (at_real [] x) with 0 in E. lra.
Qed.

Definition poly_positive := @positive_on unreduced.
Lemma poly_positive_is n i p x : poly_positive n i p = true -> spans i x -> 0 < at_real p x.
Proof. apply positive_on_is. Qed.

(** * Cuts *)

(* The polynomial rises through 0 between the two fractions. *)
Record cut := Cut { rising : list Q; cut_low : Q; cut_high : Q }.

Definition is_cut c := @rises_through unreduced (rising c) (cut_low c) (cut_high c).

(* It has the sign of the distance from the cut. *)
Definition side (c : cut) (x : R) : R :=
  if Rlt_dec x (Q2R (cut_high c)) then if Rlt_dec x (Q2R (cut_low c)) then -1 else at_real (rising c) x else 1.

Lemma side_rises c x y : is_cut c = true -> x < y -> 0 <= side c x -> 0 < side c y.
Proof.
  intros (_ & _ & Rises)%(@rises_through_is _ unreduced_mean) XY. specialize (Rises x y).
  unfold side, at_real. repeat destruct (Rlt_dec _ _); lra.
Qed.

Lemma side_order c a x : is_cut c = true -> side c a = 0 -> (a < x -> 0 < side c x) /\ (x < a -> side c x < 0).
Proof. intros C Z. pose proof (side_rises c a x C). pose proof (side_rises c x a C). lra. Qed.

(* A number of any kind is at the cut. *)
Lemma on_cut {A : arith} {M : meaning A} c (x : number) a :
  is_cut c &&& at_most (rat (cut_low c)) x &&& below x (rat (cut_high c)) &&& equal (at_number (map rat (rising c)) x) zero = true ->
  a = real x -> is_cut c = true /\ side c a = 0.
Proof.
  intros H ->. reals. split; auto. rewrite at_number_is in H0. unfold side. repeat destruct (Rlt_dec _ _); try lra.
  rewrite <- H0. clear. induction (rising c) as [|q p IH]; auto. rewrite at_real_cons, IH. simpl. now reals.
Qed.

(* Short fractions are quicker, so each test first tries these, which lie just outside the true ones. *)
Definition rounded_down (steps : positive) (q : Q) := let r := (Qnum q * Z.pos steps / Z.pos (Qden q)) # steps in if Qle_bool r q then r else q.
Definition rounded_up steps (q : Q) := Qopp (rounded_down steps (Qopp q)).

Lemma rounded_down_is steps q : Q2R (rounded_down steps q) <= Q2R q.
Proof. unfold rounded_down. destruct (Qle_bool _ _) eqn:E. now apply Qle_Rle, Qle_bool_imp_le. lra. Qed.
Lemma rounded_up_is steps q : Q2R q <= Q2R (rounded_up steps q).
Proof. unfold rounded_up. pose proof (rounded_down_is steps (Qopp q)). rewrite Q2R_opp in *. lra. Qed.

(* Whether the polynomial is positive between two fractions that are near to each other, or plainly negative. *)
Definition near_sign (low high : Q) (p : list Q) : option bool :=
  let shows p := match @floor_of unreduced low high p with Some y => @below fractions (0 # 1) y | None => false end in
  if Qle_bool (0 # 1) low then if shows p then Some true else if shows (poly_opp p) then Some false else None else None.

Lemma near_sign_is low high p x : near_sign low high p = Some true -> Q2R low <= x <= Q2R high -> 0 < at_real p x.
Proof.
  unfold near_sign. assert (Z : Q2R (0 # 1) = 0) by (unfold Q2R; simpl; lra).
  destruct (Qle_bool _ _) eqn:L; [apply Qle_bool_imp_le, Qle_Rle in L|easy]. intros H X.
  set (other := match @floor_of unreduced low high (poly_opp p) with Some _ => _ | None => _ end) in H.
  destruct (@floor_of unreduced low high p) as [y|] eqn:F; [destruct (@below fractions _ y) eqn:Y|]; try now destruct other.
  apply fraction_below_is in Y. apply (@floor_is _ unreduced_mean _ _ x) in F; simpl in *; unfold at_real; lra.
Qed.

Definition positive_near (c : cut) : list Q -> bool :=
  let (low, high) := (rounded_down 1024 (cut_low c), rounded_up 1024 (cut_high c)) in
  fun p => match near_sign low high p with
  | Some is_positive => is_positive
  | None => match near_sign (cut_low c) (cut_high c) p with
    | Some is_positive => is_positive
    | None => poly_positive 0 (from_to (cut_low c) (cut_high c)) p end
  end.

Lemma positive_near_is c p x : positive_near c p = true -> Q2R (cut_low c) <= x < Q2R (cut_high c) -> 0 < at_real p x.
Proof.
  unfold positive_near. intros H X. pose proof (rounded_down_is 1024 (cut_low c)). pose proof (rounded_up_is 1024 (cut_high c)).
  destruct (near_sign _ _ p) eqn:E; [|clear E; destruct (near_sign _ _ p) eqn:E]; subst; try (apply (near_sign_is _ _ _ _ E); lra).
  now apply (poly_positive_is _ _ _ _ H), from_to_spans.
Qed.

Lemma side_zero c x : side c x = 0 -> Q2R (cut_low c) <= x < Q2R (cut_high c) /\ at_real (rising c) x = 0.
Proof. unfold side. repeat destruct (Rlt_dec _ _); lra. Qed.

(** * Between two cuts *)

(* On the side of the cut where the factor is positive. The polynomial may have that factor, and so be 0 at the cut. *)
Fixpoint positive_beside (c : cut) (factor : list Q) (steps : nat) (p : list Q) : bool :=
  match steps, exact_quotient p factor with
  | S steps, Some q => positive_beside c factor steps q
  | _, _ => positive_near c p
  end.

Lemma positive_beside_is c factor x n : Q2R (cut_low c) <= x < Q2R (cut_high c) -> 0 < at_real factor x ->
  forall p, positive_beside c factor n p = true -> 0 < at_real p x.
Proof.
  intros X F. induction n; intros p; simpl; [|destruct (exact_quotient p factor) eqn:Q]; eauto using positive_near_is.
  intros ?%IHn. rewrite (exact_quotient_is _ _ _ x Q). nra.
Qed.

(* With no upper cut, it has no end. *)
Definition is_inside (from : cut) (to : option cut) (x : R) : Prop := 0 < side from x /\ match to with Some c => side c x < 0 | None => True end.

Definition positive_inside (from : cut) (to : option cut) : list Q -> bool :=
  let up_to low (high : cut -> Q) := match to with Some c => from_to low (high c) | None => from_on low end in
  let around steps := up_to (rounded_down steps (cut_low from)) (fun c => rounded_up steps (cut_high c)) in
  let (wide, narrower) := (around 16%positive, around 1024%positive) in
  fun p => poly_positive 0 wide p ||| poly_positive 1 narrower p |||
    positive_beside from (rising from) (length p) p &&&
    match to with Some c => positive_beside c (poly_opp (rising c)) (length p) p | None => true end &&&
    poly_positive 40 (up_to (cut_high from) cut_low) p.

Lemma positive_inside_is from to p x : is_cut from = true -> positive_inside from to p = true -> is_inside from to x -> 0 < at_real p x.
Proof.
  intros [Ends _]%(@rises_through_is _ unreduced_mean) H [From To]. unfold positive_inside in H. cbv beta zeta iota in H. unfold side in *.
  assert (Around : forall steps, spans match to with
    | Some c => from_to (rounded_down steps (cut_low from)) (rounded_up steps (cut_high c))
    | None => from_on (rounded_down steps (cut_low from)) end x).
  { intros steps. pose proof (rounded_down_is steps (cut_low from)).
    destruct to as [c|]; [pose proof (rounded_up_is steps (cut_high c)); apply from_to_spans|apply from_on_spans]; repeat destruct (Rlt_dec _ _); lra. }
  apply either in H as [[H|H]%either|[[Low High]%both Middle]%both]; eauto using poly_positive_is. clear Around.
  destruct (Rlt_dec x (Q2R (cut_high from))).
  { destruct (Rlt_dec x (Q2R (cut_low from))); [|eapply positive_beside_is in Low; eauto]; lra. }
  destruct to as [c|]; [|apply (poly_positive_is _ _ _ _ Middle), from_on_spans; lra].
  destruct (Rlt_dec x (Q2R (cut_high c))), (Rlt_dec x (Q2R (cut_low c))); try lra.
  - apply (poly_positive_is _ _ _ _ Middle), from_to_spans. lra.
  - eapply positive_beside_is in High; eauto; rewrite ?poly_opp_at; lra.
Qed.
