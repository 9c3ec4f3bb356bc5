(* Machines, objectives and promises in numbers that Coq can compute with. *)
From Advex Require Export Numbers Schedules.

Module Promise.
Inductive t (X : Type) :=
| Exactly (q : quantity) (x : X) | AtLeast (q : quantity) (x : X) | AtMost (q : quantity) (x : X)
| LargestHasLevel (l : Z) | Decreasing | MinSize (x : X) | MaxSize (x : X) | Benchmark (x : X).
Arguments Exactly {X}. Arguments AtLeast {X}. Arguments AtMost {X}. Arguments LargestHasLevel {X}.
Arguments Decreasing {X}. Arguments MinSize {X}. Arguments MaxSize {X}. Arguments Benchmark {X}.

Definition benchmark {X} (ps : list (t X)) : option X :=
  fold_right (fun p other => match p with Benchmark x => Some x | _ => other end) None ps.
End Promise.

Definition real_promise {X} (f : X -> R) (p : Promise.t X) : promise :=
  match p with
  | Promise.Exactly q x => Exactly q (f x)
  | Promise.AtLeast q x => AtLeast q (f x)
  | Promise.AtMost q x => AtMost q (f x)
  | Promise.LargestHasLevel l => LargestHasLevel l
  | Promise.Decreasing => Decreasing
  | Promise.MinSize x => MinSize (f x)
  | Promise.MaxSize x => MaxSize (f x)
  | Promise.Benchmark x => Benchmark (f x)
  end.

Lemma benchmark_real {X} (f : X -> R) ps g opt :
  promises g = map (real_promise f) ps -> benchmark g opt = match Promise.benchmark ps with Some x => f x | None => opt end.
Proof. unfold benchmark. intros ->. induction ps as [|[] ps]; simpl; auto. Qed.

Section Layouts.
Context {A : arith} {M : meaning A}.

(* The pace is one over the speed. *)
Record unit_of := Unit { its_grade : Z; its_speed : number; its_pace : number }.
Inductive aim := Early (due : number) | Latest | Earliest.
Record layout := Layout { units : list unit_of; its_aim : aim; fastest : unit_of }.

Variable L : layout.

Definition real_machine u := Machine (its_grade u) (real (its_speed u)).
Definition real_goal := match its_aim L with Early d => EarlyWork (real d) | Latest => Makespan | Earliest => Covering end.
Definition real_game ps := Game (map real_machine (units L)) real_goal ps.

Definition indices := seq 0 (length (units L)).
Definition unit_at i := nth i (units L) (Unit 0 one one).
Definition maximises := match its_aim L with Latest => false | _ => true end.

Definition is_layout : bool :=
  every (fun u => below zero (its_speed u) &&& equal (mul (its_speed u) (its_pace u)) one &&& at_most (its_speed u) (its_speed (fastest L)))
    (fastest L :: units L) &&&
  some (fun u => equal (its_speed u) (its_speed (fastest L))) (units L) &&&
  match its_aim L with Early d => below zero d | _ => true end.

(* The first machine that is like this one. *)
Definition kind i : nat :=
  let alike k := (its_grade (unit_at k) =? its_grade (unit_at i))%Z &&& equal (its_speed (unit_at k)) (its_speed (unit_at i)) in
  match find alike indices with Some k => k | None => i end.

Variable ps : list promise.
Notation g := (real_game ps).

Lemma numbers_indices : numbers g = indices.
Proof. unfold numbers. simpl. now rewrite map_length. Qed.
Lemma machine_unit i : machine_at g i = real_machine (unit_at i).
Proof. unfold unit_at. rewrite <- map_nth. unfold real_machine at 2. simpl. now rewrite real_one. Qed.
Lemma speed_unit i : speed_at g i = real (its_speed (unit_at i)).
Proof. now rewrite machine_unit. Qed.
Lemma grade_unit i : grade_at g i = its_grade (unit_at i).
Proof. now rewrite machine_unit. Qed.
Lemma kind_alike i : machine_at g i = machine_at g (kind i).
Proof.
  unfold kind. destruct (find _ _) eqn:F; auto. apply find_some in F as [_ F]. reals.
  rewrite !machine_unit. unfold real_machine. congruence.
Qed.
Lemma good_is x y : as_good g x y <-> if maximises then y <= x else x <= y.
Proof. unfold as_good, maximises. simpl. unfold real_goal. destruct (its_aim L); lra. Qed.

Hypothesis Fit : is_layout = true.

Lemma unit_fit u : In u (fastest L :: units L) ->
  0 < real (its_speed u) <= real (its_speed (fastest L)) /\ real (its_pace u) = / real (its_speed u).
Proof.
  destruct (both _ _ Fit) as [[H _]%both _]. intros I%(every_in H). reals. split. lra.
  apply (Rmult_eq_reg_l (real (its_speed u))); [rewrite Rinv_r|]; lra.
Qed.
Lemma unit_speed i : 0 < real (its_speed (unit_at i)) /\ real (its_pace (unit_at i)) = / real (its_speed (unit_at i)).
Proof.
  unfold unit_at. destruct (nth_in_or_default i (units L) (Unit 0 one one)) as [I| ->].
  destruct (unit_fit _ (or_intror I)). tauto. simpl. reals. lra.
Qed.
Lemma layout_proper : proper g.
Proof.
  destruct (both _ _ Fit) as [[_ S]%both D]. split; simpl.
  - now destruct (units L).
  - intros m (u & <- & ?)%in_map_iff. apply unit_fit. now right.
  - unfold real_goal. destruct (its_aim L); intros ? [= <-]. now reals.
Qed.
Lemma top_fastest : top_speed g = real (its_speed (fastest L)).
Proof.
  pose proof Fit as [[_ (u & I & E%equal_is)%some_in]%both _]%both. unfold top_speed. simpl. rewrite map_map. apply Rle_antisym.
  - apply greatest_le. destruct (unit_fit _ (or_introl eq_refl)). lra. intros x (v & <- & ?)%in_map_iff. apply unit_fit. now right.
  - rewrite <- E. apply greatest_in, in_map_iff. now exists u.
Qed.
End Layouts.

Ltac same_real := lra || field.

(* Proves that two games, or two numbers, are one, once they are in plain arithmetic. *)
Ltac alike :=
  lazymatch goal with
  | |- @eq R _ _ => same_real
  | |- Game _ _ _ = Game _ _ _ => apply f_equal3; alike
  | |- _ :: _ = _ :: _ => apply f_equal2; alike
  | |- @eq _ (?f ?x) (?h ?y) => lazymatch type of x with R => apply (f_equal f); alike | _ => reflexivity end
  | |- _ => reflexivity
  end.
