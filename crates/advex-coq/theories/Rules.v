(* Algorithms that are lists of rules, and a checker for their certificates.
   An invariant holds at the start, each job keeps it, and it rules out a stop above the ratio. *)
From Advex Require Export Facts.

Section Rules.
Context {A : arith} {M : meaning A} (L : layout) (ps : list (Promise.t promised)).

Inductive change := Sets (note : nat) (to : written).
(* The first rule whose condition holds places the job, and changes the notes. These start at 0. *)
Record rule := Rule { condition : formula; target : nat; changes : list change }.
Record certificate := Certificate {
  more : nat; claims : list claim; depth : Z -> nat; slow : option number; invariant : formula;
  at_start : list refutation; at_steps : Z -> list (list refutation); at_the_stop : list refutation }.

Variable rules : Z -> list rule.

(* Rules see neither the optimum nor what only a proof tracks. *)
Definition visible (v : var) := match v with Size | Load _ | Note _ | Given _ | UpTo _ => the v | _ => fixed zero end.
Definition new_note (r : rule) n : form :=
  match find (fun '(Sets own _) => own =? n) (changes r) with Some (Sets _ w) => read w | None => the (Note n) end.

Section Playing.
Variable values : list R.

Definition seen (state : schedule * (nat -> R)) (j : job) (v : var) : R :=
  match v with
  | Size => size j | Load i => load (fst state) i | Note n => snd state n | Given n => nth n values 0
  | UpTo l => up_to l (map fst (fst state)) | _ => 0
  end.
Definition chosen e (all : list rule) := fold_right (fun r other => if is_true_at e (condition r) then r else other) (Rule Top 0 []) all.
Definition after state j :=
  let r := chosen (seen state j) (rules (level j)) in (fst state ++ [(j, target r)], fun n => eval (seen state j) (new_note r n)).
Definition state_after (past : list job) := fold_left after past ([], fun _ => 0).
Definition by_rules : algorithm := fun past j => target (chosen (seen (state_after past) j) (rules (level j))).
End Playing.

Variables (signs : list bool) (c : certificate).

Definition but (v : var) (a : form) (w : var) := if var_is v w then a else the w.
Definition between := moved (but Size (fixed zero)).
Definition start (v : var) := match v with Given _ | Last | Best => the v | _ => fixed zero end.

Definition image (l : Z) (r : rule) (machine : nat) (is_owed is_long : bool) (rank own_rank : nat) (v : var) : form :=
  match v with
  | Size => fixed zero
  | Last => the Size
  | Came => if is_owed then fixed one else the v
  | Long => if is_long then the v +' the Size else the v
  | Load i => if machine =? i then the v +' the Size else the v
  | Note n => put_in visible (new_note r n)
  | UpTo own => if (l <=? own)%Z then the v +' the Size else the v
  | Large n => if (n <? rank) || (more c <? n) then the v else if n =? rank then the Size else the (Large (pred n))
  | LargeOf own n => if (own =? l)%Z &&& (n <? depth c l)
    then if n <? own_rank then the v else if n =? own_rank then the Size else the (LargeOf l (pred n)) else the v
  | _ => the v
  end.
Definition owed_case (l : Z) (is_owed : bool) : formula :=
  if may_be_owed ps l then (if is_owed then owed_form ps <=' the Size else the Size <' owed_form ps) else if is_owed then Bottom else Top.
Definition long_case (is_long : bool) : formula :=
  match long_bar L ps (slow c) with
  | Some (w, v) => if is_long then w *' value_form v <' the Size else the Size <=' w *' value_form v
  | None => if is_long then Bottom else Top
  end.
Definition rank_case (rank : nat) : formula :=
  match rank with O => Top | S n => the Size <=' the (Large n) end /\' if rank <=? more c then the (Large rank) <' the Size else Top.
Definition own_rank_case (l : Z) (rank : nat) : formula :=
  match rank with O => Top | S n => the Size <=' the (LargeOf l n) end /\' if rank <? depth c l then the (LargeOf l rank) <' the Size else Top.

Definition refuted (all : list refutation) (cases : list formula) := every is_refutation all &&& every (is_refuted all) cases.

Definition only_if f (more : formula -> formula) := match f with Bottom => Bottom | _ => more f end.

Section Steps.
Variables (known before : formula) (l : Z).

(* A rule whose machine may not take the job must never be the first that holds. *)
Definition violations (r : rule) (choice : formula) : list formula :=
  let is_legal := some (Nat.eqb (target r)) (low L l) in
  let machine := if is_legal then target r else hd 0%nat (low L l) in
  flat_map (fun '(is_owed, is_long) => flat_map (fun rank => map (fun own_rank =>
    only_if (choice /\' owed_case l is_owed /\' long_case is_long /\' rank_case rank /\' own_rank_case l own_rank) (fun case =>
      let image := image l r machine is_owed is_long rank own_rank in
      (if is_legal then moved image (not_of (invariant c)) else Top) /\' case /\' before /\' moved image known)
    ) (seq 0 (S (depth c l)))) (seq 0 (S (S (more c))))) (list_prod [false; true] [false; true]).

Fixpoint check_steps (earlier : formula) (all : list rule) (proofs : list (list refutation)) : bool :=
  match all with
  | [] => match earlier with Bottom => true | _ => false end
  | r :: all => refuted (hd [] proofs) (violations r (earlier /\' moved visible (condition r))) &&&
    check_steps (earlier /\' moved visible (not_of (condition r))) all (tl proofs)
  end.
End Steps.

Definition check_rules (r : number) : bool :=
  let known := facts L ps signs (more c) (claims c) (depth c) (slow c) in
  let before := between (invariant c /\' known) /\' job_facts L ps (more c) in
  is_sound L ps (more c) (claims c) &&& at_most one r &&&
  refuted (at_start c) [moved start (not_of (invariant c) /\' known)] &&&
  every (fun l => check_steps known before l Top (rules l) (at_steps c l)) (grades L) &&&
  refuted (at_the_stop c) [bad_stop L ps (more c) (claims c) (depth c) r /\' invariant c /\' known].

Lemma refuted_all e all cases f : refuted all cases = true -> In f cases -> ~ holds e f.
Proof. intros [R H]%both I%(every_in H). eapply refuted_is; eauto. Qed.

Lemma holds_only_if e f more : holds e f -> holds e (more f) -> holds e (only_if f more).
Proof. now destruct f. Qed.

Variable values : list R.
Notation g := (valued L ps values).
Notation moment := (moment L ps (more c) (depth c) (slow c) values).

Lemma sees s notes j last best v : eval (moment s notes (size j) last best) (visible v) = seen values (s, notes) j v.
Proof. destruct v; simpl; now reals. Qed.

Lemma steps_chosen known before l e e' all : (forall v, eval e (visible v) = e' v) ->
  forall earlier proofs, check_steps known before l earlier all proofs = true -> holds e earlier ->
  exists choice own, holds e choice /\ refuted own (violations known before l (chosen e' all) choice) = true.
Proof.
  intros V. induction all as [|r all IH]; intros earlier proofs H E. now destruct earlier.
  apply both in H as [H G]. pose proof (holds_moved _ _ _ _ V (decided e' (condition r))). simpl chosen.
  destruct (is_true_at e' (condition r)); [do 2 eexists; split; [|exact H]|apply (IH _ _ G)]; now apply holds_conj.
Qed.

Lemma step_image s notes j last best r machine : (forall a, In a (map fst s ++ [j]) -> 0 < size a) ->
  let e := moment s notes (size j) last best in
  exists owed long rank own_rank, In rank (seq 0 (S (S (more c)))) /\ In own_rank (seq 0 (S (depth c (level j)))) /\
  holds e (owed_case (level j) owed /\' long_case long /\' rank_case rank /\' own_rank_case (level j) own_rank) /\
  forall v, eval e (image (level j) r machine owed long rank own_rank v)
    = moment (s ++ [(j, machine)]) (fun n => eval (seen values (s, notes) j) (new_note r n)) 0 (size j) best v.
Proof.
  intros P e. destruct (has_rank (size j) (ranked (map fst s)) (S (more c))) as (rank & K & Lo & Hi).
  destruct (has_rank (size j) (ranked (of_level (level j) (map fst s))) (depth c (level j))) as (own_rank & OwnK & OwnLo & OwnHi).
  exists (is_owed ps values j), match long_bar L ps (slow c) with
    | Some (w, v) => if Rlt_dec (real w * real_value values v) (size j) then true else false | None => false end, rank, own_rank.
  split; [apply in_seq; lia|split; [apply in_seq; lia|split]].
  - unfold owed_case, long_case, rank_case, own_rank_case, is_owed. rewrite !holds_conj. repeat split.
    + destruct (may_be_owed _ _); [|easy]. destruct (Rle_dec _ _); rewrite ?holds_le, ?holds_lt; unfold e; rewrite eval_owed; reals; simpl; lra.
    + destruct (long_bar _ _ _) as [[w v]|]; [|easy]. destruct (Rlt_dec _ _); rewrite ?holds_le, ?holds_lt; reals; unfold e; rewrite eval_value; simpl; lra.
    + destruct rank as [|n]; [easy|]. apply holds_le. reals. simpl in *. destruct (Nat.leb_spec n (more c)), Lo; auto; lia.
    + destruct (rank <=? more c) eqn:E; [|easy]. apply holds_lt. rewrite !eval_the. simpl. rewrite E. tests. destruct Hi; auto; lia.
    + destruct own_rank as [|n]; [easy|]. apply holds_le. rewrite !eval_the. simpl in *. destruct (Nat.ltb_spec n (depth c (level j))), OwnLo; auto; lia.
    + destruct (own_rank <? _) eqn:E; [|easy]. apply holds_lt. rewrite !eval_the. simpl. rewrite E. tests. destruct OwnHi; auto; lia.
  - intros []; simpl; rewrite ?map_app; simpl; try now reals.
    + rewrite existsb_app. simpl. destruct (is_owed _ _ j); reals; simpl; now destruct (existsb _ _).
    + destruct (long_bar _ _ _) as [[w v]|] eqn:B; [|reals; simpl; now rewrite B]. unfold longer_than. rewrite filter_app, total_app. simpl.
      destruct (Rlt_dec _ (size j)); reals; simpl; rewrite B; unfold longer_than, total; simpl; lra.
    + rewrite load_last. destruct (_ =? _); reals; simpl; lra.
    + apply eval_put_in, sees.
    + rewrite ranked_last by auto. assert (F : falling (ranked (map fst s))) by (apply ranked_falls; auto with datatypes).
      set (q := ranked (map fst s)) in *. pose proof (fun m n => falling_le q m n F) as Le. unfold joining.
      destruct (Nat.ltb_spec i rank), (Nat.ltb_spec (more c) i), (Nat.eqb_spec i rank); simpl orb; cbv iota; reals; simpl; fold q;
        destruct (Nat.leb_spec i (more c)); try lia; auto.
      * destruct Lo; [lia|]. pose proof (Le i (pred rank) ltac:(lia)). destruct i; minmax.
      * subst i. destruct Hi; [lia|]. destruct rank; [|destruct Lo; [easy|]]; simpl in *; minmax.
      * destruct Hi; [lia|]. destruct i; [lia|]. simpl. destruct (Nat.leb_spec i (more c)); [|lia].
        pose proof (Le rank i ltac:(lia)). pose proof (F i). minmax.
    + unfold up_to at 1. rewrite filter_app, total_app. simpl. destruct (_ <=? _)%Z; reals; simpl; unfold up_to, total; simpl; lra.
    + pose proof (of_level_positive l _ P) as Own. unfold of_level in Own |- * at 1. rewrite filter_app in Own |- *. simpl in Own |- *.
      fold (of_level l (map fst s)) in Own |- *. rewrite (Z.eqb_sym l). destruct (Z.eqb_spec (level j) l) as [<-|]; [|now rewrite app_nil_r, eval_the].
      destruct (i <? depth c (level j)) eqn:D; [|rewrite eval_the; simpl; now rewrite D].
      rewrite ranked_last, (joining_at _ _ (depth c (level j)) own_rank) by (auto using ranked_falls with datatypes; now apply Nat.ltb_lt).
      destruct (i <? own_rank); [|destruct (i =? own_rank)]; rewrite eval_the; simpl; rewrite ?D; auto.
      tests. now rewrite (proj2 (Nat.ltb_lt _ _)) by lia.
Qed.

Lemma state_plays past : fst (state_after values past) = play (by_rules values) [] past.
Proof. induction past using rev_ind; auto. rewrite play_app, <- IHpast. unfold state_after. now rewrite fold_left_app. Qed.

Theorem rules_keep r : check_rules r = true -> have_signs signs values -> competitive g (by_rules values) (real r).
Proof.
  intros [[[[Sound R]%both Start]%both Steps]%both Stop]%both Signs jobs opt I. reals. pose proof (fit _ _ _ _ Sound) as Fit.
  assert (jobs = [] \/ jobs <> []) as [->|N] by (destruct jobs; auto; now right).
  { split. apply legal_nil. auto using within_nothing, valued_proper. }
  pose proof (fun past future s notes p last => facts_hold L ps signs _ _ (depth c) (slow c) values Sound Signs past future opt s notes p last) as Facts.
  assert (H : forall past future, jobs = past ++ future -> let (s, notes) := state_after values past in
    legal g past s /\ exists last, (is_falling ps = true -> forall j, In j future -> size j <= last) /\ holds (moment s notes 0 last opt) (invariant c)).
  { induction past as [|j past IH] using rev_ind; intros future ->.
    - simpl. split. apply legal_nil. exists (largest future). split; auto using largest_in.
      set (e := moment _ _ _ _ _). destruct (holds_or_not e (invariant c)); auto. destruct (refuted_all e _ _ _ Start (or_introl eq_refl)).
      apply (holds_moved _ e). intros []; simpl; reals; auto. now destruct (long_bar _ _ _) as [[]|]. now destruct i, (_ <=? _). now destruct i, (_ <? _).
      apply holds_conj. split; auto. apply (Facts [] future); auto using legal_nil, largest_in.
    - pose proof I as I'. pose proof N as N'. rewrite <- app_assoc in I', N'. specialize (IH (j :: future) (eq_sym (app_assoc _ [j] _))).
      unfold state_after in *. rewrite fold_left_app. destruct (fold_left _ past _) as [s notes]. destruct IH as (S & last & Last & Inv).
      pose proof (proj1 I) as [Js _]%Forall_app. pose proof Js as [_ J%Forall_inv]%Forall_app.
      assert (Last' : is_falling ps = true -> forall a, In a future -> size a <= size j).
      { intros (_ & _ & F)%(falling_is L ps values _ _ I)%falls_app. auto with datatypes. }
      pose proof (every_in Steps _ (job_grade _ _ _ _ J)) as All. cbv beta in All. simpl.
      destruct (steps_chosen _ _ _ _ _ _ (sees s notes j last opt) _ _ All Logic.I) as (choice & own & Choice & C). clear All Start Steps Stop.
      set (rule := chosen _ _) in *. unfold violations in C. set (is_legal := some _ _) in *. cbv zeta in C.
      set (machine := if is_legal then _ else _) in *.
      assert (T : may_take g j machine).
      { apply takers_in. rewrite <- low_takers. unfold machine. destruct is_legal eqn:E. now apply some_in in E as (? & ? & ->%Nat.eqb_eq).
        destruct (has_taker _ _ J) as [i T%takers_in]. rewrite <- low_takers in T. destruct (low L (level j)); simpl in *; tauto. }
      pose proof (legal_app _ _ _ _ _ S (legal_one _ _ _ T)) as S'.
      destruct (step_image s notes j last opt rule machine) as (owed & long & rank & own_rank & Rank & OwnRank & Case & Image).
      { rewrite (proj1 S). apply (size_positive g _ Js). }
      set (e := moment s notes (size j) last opt) in *.
      assert (No : ~ holds e (if is_legal then moved (image (level j) rule machine owed long rank own_rank) (not_of (invariant c)) else Top)).
      { intros Broken. eapply (refuted_all e _ _ _ C). apply in_flat_map. exists (owed, long). split. destruct owed, long; simpl; auto.
        apply in_flat_map. exists rank. split. exact Rank. apply in_map, OwnRank.
        assert (K : holds e (choice /\' owed_case (level j) owed /\' long_case long /\' rank_case rank /\' own_rank_case (level j) own_rank)) by now apply holds_conj.
        apply holds_only_if; [exact K|]. apply holds_both; [exact Broken|]. apply holds_both; [exact K|]. apply holds_both; [apply holds_both|].
        - apply (holds_moved _ (moment s notes 0 last opt)). intros []; unfold but; simpl; now reals.
          now apply holds_both, (Facts past (j :: future)).
        - now apply (job_facts_hold L ps _ _ (depth c) (slow c) values Sound past (j :: future)) with j future.
        - now apply (holds_moved _ _ _ _ Image), (Facts (past ++ [j]) future). }
      subst machine. destruct is_legal; [|now destruct No]. split; auto. exists (size j). split; auto.
      match goal with |- holds ?e ?f => destruct (holds_or_not e f); auto end. destruct No. now apply (holds_moved _ _ _ _ Image). }
  specialize (H jobs [] (eq_sym (app_nil_r _))). rewrite <- state_plays. destruct (state_after values jobs) as [s notes].
  destruct H as (S & last & Last & Inv). split; auto. rewrite <- (app_nil_r jobs) in I, N.
  edestruct (stop_is_bad L ps signs _ _ (depth c) (slow c) values Sound Signs jobs [] opt s notes 0 last) as [|Bad]; eauto.
  destruct (refuted_all (moment s notes 0 last opt) _ _ _ Stop (or_introl eq_refl)). now apply holds_both, holds_both, (Facts jobs []).
Qed.
End Rules.

Theorem rules_bound {A : arith} {M : meaning A} L ps rules signs c r values g ratio :
  check_rules L ps rules signs c r = true -> have_signs signs values -> g = valued L ps values -> ratio = real r ->
  competitive g (by_rules rules values) ratio.
Proof. intros H S -> ->. revert H S. apply rules_keep. Qed.
