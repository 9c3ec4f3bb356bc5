(* An adversary with sand gives a lower bound: finite ones come as near to its ratio as one likes. *)
From Advex Require Export Grains Borders Trees.

Definition worth_of g (loads : nat -> R) : R :=
  let each f := map (fun i => f (loads i) (speed_at g i)) (numbers g) in
  match goal g with
  | EarlyWork d => sum (each (fun x v => Rmin x (d * v)))
  | Makespan => greatest (each (fun x v => x / v))
  | Covering => least (each (fun x v => x / v))
  end.

(* A value changes by at most this many times the greatest change of a load. *)
Definition steepness g := sum_of (fun i => 1 + / speed_at g i) (numbers g).

Section Values.
Variable g : game.
Hypothesis Proper : proper g.

Lemma steepness_above i : In i (numbers g) -> 0 < / speed_at g i < steepness g.
Proof.
  assert (P : forall i, In i (numbers g) -> 0 < / speed_at g i) by (intros; now apply Rinv_0_lt_compat, speed_positive).
  intros I. split; auto. enough (1 + / speed_at g i <= steepness g) by lra.
  apply (sum_member (fun i => 1 + / speed_at g i)); auto. intros k ?%P. lra.
Qed.

Lemma worth_near a b e : 0 <= e -> (forall i, In i (numbers g) -> a i <= b i + e) -> worth_of g a <= worth_of g b + steepness g * e.
Proof.
  intros E H. assert (T : forall i, In i (numbers g) -> a i / speed_at g i <= b i / speed_at g i + steepness g * e).
  { intros i I. pose proof (steepness_above i I). specialize (H i I). unfold Rdiv. nra. }
  pose proof (steepness_above _ (first_number g Proper)). unfold worth_of. destruct (goal g) as [d| |].
  - rewrite (Rmult_comm _ e). unfold steepness. rewrite <- sum_times.
    change (sum (map ?f ?l)) with (sum_of f l). rewrite <- sum_plus. apply sum_le. intros i I.
    pose proof (steepness_above i I). specialize (H i I). assert (e <= e * (1 + / speed_at g i)) by nra. minmax.
  - apply greatest_le. pose proof (greatest_nonneg (map (fun i => b i / speed_at g i) (numbers g))). nra.
    intros ? (i & <- & I)%in_map_iff. eapply Rle_trans, Rplus_le_compat_r, greatest_in, in_map_iff; eauto.
  - destruct (proj1 (in_map_iff _ _ _) (least_is (map (fun i => b i / speed_at g i) (numbers g))
      ltac:(pose proof (first_number g Proper); now destruct (numbers g)))) as (i & <- & I).
    eapply Rle_trans, T, I. apply least_in, in_map_iff. eauto.
Qed.
End Values.

Section Sand.
(* A stop counts only if the ratio's numerator is at least [fine]. *)
Variables (g : game) (r fine : R).

(* [u] is an offline schedule of the pieces. These are the promises that grains cannot break. *)
Definition keeps_with_sand (pieces : list piece) (u : schedule) (p : promise) : Prop :=
  let whole := whole_jobs pieces in
  match p with
  | Exactly Optimum _ | AtLeast Optimum _ | AtMost Optimum _ | Decreasing | MinSize _ => False
  | Exactly Largest _ | AtLeast Largest _ | AtMost Largest _ | LargestHasLevel _ => fine < largest whole /\ keeps g whole 0 p
  | MaxSize x => Rmax fine (largest whole) <= x
  | _ => keeps g (map fst u) (value g u) p
  end.

Definition has_ratio (alg opt : R) : Prop :=
  match goal g with
  | Makespan => r * benchmark g opt <= alg /\ fine <= alg
  | _ => r * alg <= benchmark g opt /\ fine <= benchmark g opt
  end.

Definition is_spread l (x : nat -> R) :=
  Forall (fun i => if (grade_at g i <=? l)%Z then 0 <= x i else x i = 0) (numbers g).

Inductive forces (pieces : list piece) (loads : nat -> R) : Prop :=
| at_stop us : Forall2 (shares_out g) pieces us -> Forall (keeps_with_sand pieces (concat us)) (promises g) ->
    has_ratio (worth_of g loads) (value g (concat us)) -> forces pieces loads
| with_job j : 0 <= size j -> is_job g (Job (Rmax fine (size j)) (level j)) ->
    (forall i, In i (takers g (level j)) -> forces (pieces ++ [Piece false j]) (raised loads i (size j))) -> forces pieces loads
| with_sand l most until : 0 <= most -> is_job g (Job fine l) ->
    (forall x, let amount := sum_of x (numbers g) in
      is_spread l x -> amount <= most -> meets x until \/ amount = most -> meets x (opposite until) \/ amount = 0 ->
      forces (pieces ++ [Piece true (Job amount l)]) (fun i => loads i + x i)) -> forces pieces loads.

Hypotheses (Proper : proper g) (Ratio : 1 <= r) (Fine : 0 < fine).

Section Finite.
(* The real jobs may be off by [slack], which costs less than [loss] of the ratio. *)
Variables (loss slack : R).
Hypotheses (Loss : 0 < loss < 1) (Slack : slack <= fine) (Small : r * r * (steepness g * (2 * slack)) < loss * fine).

Definition near error (s : schedule) (loads : nat -> R) := forall i, loads i - error <= load s i <= loads i + error.
Notation won := (wins g (r - loss)).

Lemma wins_after jobs : Forall (is_job g) jobs -> forall s, (forall t, legal g jobs t -> won (s ++ t)) -> won s.
Proof.
  induction 1 as [|j jobs J _ IH]; intros s H. rewrite <- app_nil_r. apply H, legal_nil.
  apply (by_sending _ _ _ _ J). intros i T. apply IH. intros t L. rewrite <- app_assoc. apply H, (legal_app g [j]); auto using legal_one.
Qed.

Lemma promise_holds pieces u t opt p : keeps_with_sand pieces u p ->
  same_mass t u -> same_largest fine (map fst t) (whole_jobs pieces) -> as_good g opt (value g u) -> keeps g (map fst t) opt p.
Proof.
  intros K M L G. pose proof (L (fun _ => true)) as All. rewrite !filter_all in All.
  assert (Level : forall l, total (of_level l (map fst t)) = total (of_level l (map fst u))) by (intros l; apply (same_part (fun k => k =? l)%Z), M).
  apply same_total in M. destruct p as [[] x|[] x|[] x|l| |x|x|x]; simpl in *; rewrite ?M, ?Level; try easy; try (revert K All; minmax; fail).
  - specialize (L (fun j => level j =? l)%Z). unfold of_level in *. revert K All L. minmax.
  - intros j ?%largest_in. revert K All. minmax.
  - eapply good_trans; eauto.
Qed.

Lemma ratio_holds alg opt real_alg real_opt c : has_ratio alg opt -> as_good g real_opt opt -> 0 <= real_alg -> 0 <= real_opt ->
  as_good g real_opt (benchmark g real_opt) ->
  alg - steepness g * (2 * slack) <= real_alg <= alg + steepness g * (2 * slack) -> within g c real_alg real_opt -> r - loss <= c.
Proof.
  intros H G A O B N [_ W]. apply Rnot_lt_le. intros C.
  assert (G' : as_good g (benchmark g real_opt) (benchmark g opt)).
  { unfold benchmark. induction (promises g) as [|[] ps]; simpl; auto using good_refl. }
  clear G. unfold has_ratio, as_good in *. revert Small N. generalize (steepness g * (2 * slack)). intros e Small N.
  revert H G' W B. generalize (benchmark g opt), (benchmark g real_opt). intros b b' H G' W B.
  assert (0 <= e) by lra. assert (r * e <= r * r * e) by (assert (0 <= r * e) by nra; nra).
  assert (Maximum : r * alg <= b /\ fine <= b -> b' >= b -> b' <= c * real_alg -> False).
  { intros [] ? ?. assert (b <= (r - loss) * (alg + e)) by nra. assert (r * b <= (r - loss) * (b + r * e)) by nra.
    assert (0 <= loss * (r * e)) by (apply Rmult_le_pos; nra). nra. }
  destruct (goal g); auto. destruct H. assert (alg - e <= (r - loss) * b) by nra.
  assert (r * (alg - e) <= (r - loss) * alg) by nra. nra.
Qed.

Definition all_win pieces loads := forall error s, 0 <= error < slack ->
  legal g (map fst s) s -> simulates g fine error (map fst s) pieces -> near error s loads -> won s.

Lemma stop_wins pieces loads us : Forall2 (shares_out g) pieces us -> Forall (keeps_with_sand pieces (concat us)) (promises g) ->
  has_ratio (worth_of g loads) (value g (concat us)) -> all_win pieces loads.
Proof.
  intros U K H error s E S [J Large Shares] N. destruct (Shares _ U) as (t & owed & T & O & Little & M).
  destruct (owed_jobs g fine owed O) as (last & Last & [J' Grains]%Forall_and_inv & M'). lra.
  apply (wins_after _ J'). intros placed P. pose proof (legal_app _ _ _ _ _ S P) as S'. pose proof (legal_app _ _ _ _ _ T Last) as T'.
  assert (Js : Forall (is_job g) (map fst s ++ map fst last)) by now apply Forall_app.
  assert (Mass : same_mass (t ++ last) (concat us)) by (intros w; now rewrite <- M, !mass_app, M').
  destruct (optimum_exists _ _ Js) as [opt Opt].
  assert (G : as_good g opt (value g (concat us))).
  { replace (value g (concat us)) with (value g (t ++ last)). now apply Opt.
    apply Rle_antisym; apply value_rises; auto; intros i _; rewrite (same_load _ _ i Mass); lra. }
  assert (I : instance g (map fst s ++ map fst last) opt).
  { split; [|split]; auto. revert K. apply Forall_impl. intros p K. rewrite <- (proj1 T'). apply (promise_holds pieces (concat us)); auto.
    rewrite (proj1 T'), <- (app_nil_r (whole_jobs _)). apply same_largest_app; auto.
    apply same_largest_small. lra. rewrite app_nil_r. now apply Forall_forall. }
  apply (by_stopping _ _ _ opt). now rewrite (proj1 S'). intros c.
  assert (Loads : forall i, In i (numbers g) -> 0 <= load placed i <= slack).
  { intros i In. split. apply (load_nonneg g _ J' _ P). apply same_total in M'. rewrite <- (loads_total g _ _ P) in M'.
    pose proof (sum_member (load placed) _ i (fun k _ => load_nonneg g _ J' _ P k) In). lra. }
  apply (ratio_holds _ _ _ _ _ H G); eauto using value_nonneg, optimum_nonneg, benchmark_worse.
  change (value g (s ++ placed)) with (worth_of g (load (s ++ placed))).
  split; [apply Rplus_le_reg_r with (steepness g * (2 * slack)); unfold Rminus; rewrite Rplus_assoc, Rplus_opp_l, Rplus_0_r|];
    (apply worth_near; auto; [lra|]); intros i ?%Loads; specialize (N i); rewrite load_app; lra.
Qed.

Lemma job_wins pieces loads j : 0 <= size j -> is_job g (Job (Rmax fine (size j)) (level j)) ->
  (forall i, In i (takers g (level j)) -> all_win (pieces ++ [Piece false j]) (raised loads i (size j))) -> all_win pieces loads.
Proof.
  intros [P|Z] J H error s E S Stands N.
  - assert (J' : is_job g j). { destruct j. apply (smaller_job _ _ _ _ J). split; auto. apply Rmax_r. }
    apply (by_sending _ _ _ _ J'). intros i T. apply (H i (proj2 (takers_in _ _ _) T) error); rewrite ?map_app; simpl; auto using legal_app, legal_one, simulates_job.
    intros k. specialize (N k). rewrite load_last. unfold raised. destruct (i =? k); lra.
  - destruct (has_taker _ _ J) as [i T%takers_in]. apply (H i T error); auto. apply simulates_nothing; auto; lra.
    intros k. specialize (N k). unfold raised. destruct (i =? k); lra.
Qed.

Lemma sum_raised x i t : In i (numbers g) -> sum_of (raised x i t) (numbers g) = sum_of x (numbers g) + t.
Proof.
  intros I. rewrite <- (sum_single (fun _ => t) _ i (numbers_differ g) I) at 2. rewrite <- sum_plus.
  apply sum_ext. intros k _. unfold raised. destruct (i =? k); lra.
Qed.
Lemma spread_raised l x j i t : is_spread l x -> level j = l -> may_take g j i -> 0 <= t -> is_spread l (raised x i t).
Proof.
  intros S <- [_ T%Z.leb_le] P. revert S. apply Forall_impl. intros k. unfold raised.
  destruct (Nat.eqb_spec i k) as [<-|]; auto. rewrite T. lra.
Qed.

(* A reserve of sand is withheld, and counts as placed on some machine. Then grains are sent one by one.
   Of the last, only the part up to the border counts. *)
Lemma sand_wins pieces loads l most reached not_past : 0 <= most -> is_job g (Job fine l) -> (forall x, meets x reached \/ meets x not_past) ->
  (forall x, let amount := sum_of x (numbers g) in
    is_spread l x -> amount <= most -> meets x reached \/ amount = most -> meets x not_past \/ amount = 0 ->
    all_win (pieces ++ [Piece true (Job amount l)]) (fun i => loads i + x i)) -> all_win pieces loads.
Proof.
  intros Most J Cover H error s E S Stands N. cbv zeta in H. pose proof (pos_INR (length (machines g))) as Count.
  set (count := INR (length (machines g))) in *. set (grain := (slack - error) / (count + 2)).
  assert (Size : grain * (count + 2) = slack - error) by (unfold grain; field; lra). clearbody grain.
  assert (Grain : 0 < grain <= fine) by nra. set (reserve := (count + 1) * grain). assert (Reserve : grain <= reserve) by (unfold reserve; nra).
  pose proof (smaller_job _ _ _ _ J Grain) as Job. set (j := Game.Job grain l) in *.
  assert (Ends : forall n t x, let amount := sum_of x (numbers g) in legal g (repeat j n) t -> near reserve t x ->
    n = 0%nat \/ (INR n + count) * grain <= amount -> amount - INR n * grain <= reserve ->
    is_spread l x -> amount <= most -> meets x reached \/ amount = most -> meets x not_past \/ amount = 0 -> won (s ++ t)).
  { intros n t x amount T Near Enough Little ? ? ? ?. apply (H x) with (error + reserve); rewrite ?map_app, ?(proj1 T); auto using legal_app.
    unfold reserve in *; lra. now apply simulates_sand. intros i. specialize (N i). specialize (Near i). rewrite load_app. lra. }
  assert (Goes : forall fuel n t x, let amount := sum_of x (numbers g) in most - amount <= INR fuel * grain -> legal g (repeat j n) t ->
    (forall i, load t i <= x i <= load t i + reserve) -> amount = INR n * grain + reserve ->
    is_spread l x -> amount <= most -> meets x not_past -> won (s ++ t)).
  { induction fuel as [|fuel IH]; intros n t x amount Fuel T Near Amount Spread Below Inside.
    - apply (Ends n t x); auto; fold amount. intros i; specialize (Near i); lra. right; unfold reserve in *; lra. lra. right; simpl in Fuel; lra.
    - apply (by_sending _ _ _ _ Job). intros i Takes. rewrite <- app_assoc. rewrite S_INR in Fuel.
      assert (T' : legal g (repeat j (Datatypes.S n)) (t ++ [(j, i)])) by (simpl; rewrite repeat_cons; auto using legal_app, legal_one).
      destruct (rise_to_border _ _ x i (Rmin grain (most - amount)) Cover Inside) as (part & Part & Inside' & End). minmax.
      pose proof (spread_raised _ _ j _ part Spread eq_refl Takes (proj1 Part)). pose proof (sum_raised x i part (proj1 Takes)) as Sum. fold amount in Sum.
      assert (part <= grain /\ part <= most - amount) as [] by (revert Part; minmax).
      destruct (Rle_lt_dec grain part); [apply (IH _ _ (raised x i part)) with (2 := T')|apply (Ends _ _ (raised x i part) T')];
        rewrite ?Sum, ?S_INR; auto; try (unfold reserve in *; lra);
        try (intros k; specialize (Near k); rewrite load_last; unfold raised; simpl; destruct (i =? k); lra).
      destruct End as [End|]; auto. right. revert End. minmax. }
  rewrite <- app_nil_r. set (none := fun _ : nat => 0). assert (Zero : sum_of none (numbers g) = 0) by apply sum_zero.
  assert (Spread : is_spread l none). { apply Forall_forall. intros i _. unfold none. destruct (_ <=? _)%Z; lra. }
  destruct (Cover none) as [Start|Start].
  { apply (Ends 0%nat [] none); rewrite ?Zero; auto using legal_nil. intros i; unfold none; cbn; lra. simpl; lra. }
  destruct (has_taker _ _ Job) as [i Takes].
  destruct (rise_to_border _ _ none i (Rmin reserve most) Cover Start) as (part & Part & Inside & End). minmax.
  pose proof (spread_raised _ _ j _ part Spread eq_refl Takes (proj1 Part)). pose proof (sum_raised none i part (proj1 Takes)) as Sum. rewrite Zero in Sum.
  assert (part <= reserve /\ part <= most) as [] by (revert Part; minmax). destruct (enough_grains grain most) as [fuel Fuel]. lra.
  destruct (Rle_lt_dec reserve part); [apply (Goes fuel 0%nat [] (raised none i part))|apply (Ends 0%nat [] (raised none i part))];
    rewrite ?Sum; auto using legal_nil; try (simpl; lra); try (intros k; unfold raised, none; cbn; destruct (i =? k); lra).
  destruct End as [End|]; auto. right. revert End. minmax.
Qed.

Lemma forces_wins pieces loads : forces pieces loads -> all_win pieces loads.
Proof. induction 1; [eapply stop_wins|eapply job_wins|eapply sand_wins with (3 := meets_either until)]; eauto. Qed.
End Finite.

Theorem sand_bound : forces [] (fun _ => 0) -> playable g /\ lower_bound g r.
Proof.
  intros F. assert (Near : forall loss, 0 < loss < 1 -> playable g /\ lower_bound g (r - loss)).
  { intros loss Loss. pose proof (steepness_above g Proper _ (first_number g Proper)).
    set (cost := r * r * steepness g * 2). assert (0 < cost) by (unfold cost; assert (0 < r * r) by nra; nra).
    set (slack := loss * fine / (cost + 1)). assert (slack * (cost + 1) = loss * fine) by (unfold slack; field; lra). clearbody slack.
    assert (0 < loss * fine < fine) by nra. assert (0 < slack) by nra.
    apply wins_bound, (forces_wins loss slack) with (4 := F) (error := 0); auto using legal_nil, simulates_nil; try lra.
    nra. unfold cost in *; lra. intros i. cbn. lra. }
  split. apply (Near (1 / 2)); lra. intros A c C. apply Rnot_lt_le. intros ?.
  destruct (Near (Rmin (1 / 2) ((r - c) / 2))) as [_ L]. minmax. apply L in C. revert C. minmax.
Qed.
End Sand.
