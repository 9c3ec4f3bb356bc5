(* What a good schedule says of the work that some of the machines have. *)
From Advex Require Export Schedules.

Definition speed_of g (some : nat -> bool) := sum_of (fun i => speed_at g i) (filter some (numbers g)).
Definition all_speed g := sum_of (fun i => speed_at g i) (numbers g).

(* Where jobs of size [all] have a schedule as good as x, machines of speed w have at most this in it. *)
Definition room g (all x w : R) : R :=
  match goal g with
  | EarlyWork d => all - x + d * w
  | Makespan => x * w
  | Covering => all - x * (all_speed g - w)
  end.

Definition attains g jobs x := exists s, legal g jobs s /\ as_good g (value g s) x.

Section Rooms.
Variable g : game.
Hypothesis Proper : proper g.

Lemma room_rises all x v w : 0 <= x -> v <= w -> room g all x v <= room g all x w.
Proof. unfold room. pose proof (has_time g Proper) as D. destruct (goal g); try specialize (D _ eq_refl); nra. Qed.

Lemma room_holds jobs s x some : legal g jobs s -> as_good g (value g s) x ->
  sum_of (load s) (filter some (numbers g)) <= room g (total jobs) x (speed_of g some).
Proof.
  intros S. unfold room, as_good, speed_of, all_speed. rewrite <- (loads_total g _ _ S), !sum_filter.
  destruct (goal g) as [d| |] eqn:G; intros H.
  - rewrite (early_value _ _ _ G) in H. rewrite <- sum_times.
    enough (sum_of (fun i => (if some i then load s i else 0) + Rmin (load s i) (d * speed_at g i)) (numbers g)
      <= sum_of (fun i => load s i + d * if some i then speed_at g i else 0) (numbers g)) by (rewrite !sum_plus in *; lra).
    apply sum_le. intros i _. destruct (some i); minmax.
  - apply makespan_le in H as [_ H]; auto. rewrite <- sum_times. apply sum_le. intros i ?%H. destruct (some i); lra.
  - apply Rge_le in H. rewrite covering_ge in H by auto.
    enough (sum_of (fun i => (if some i then load s i else 0) + x * speed_at g i) (numbers g)
      <= sum_of (fun i => load s i + x * if some i then speed_at g i else 0) (numbers g)) by (rewrite !sum_plus, !sum_times in *; lra).
    apply sum_le. intros i ?%H. destruct (some i); lra.
Qed.

Definition up_to l jobs := total (filter (fun j => level j <=? l)%Z jobs).

Lemma room_level jobs x l : Forall (is_job g) jobs -> attains g jobs x ->
  up_to l jobs <= room g (total jobs) x (speed_of g (fun i => grade_at g i <=? l)%Z).
Proof. intros J (s & S & G). eapply Rle_trans. apply (low_jobs g _ J _ S). now apply room_holds. Qed.

Lemma room_none jobs x : attains g jobs x -> 0 <= room g (total jobs) x 0.
Proof.
  intros (s & S & G). pose proof (room_holds _ _ _ (fun _ => false) S G) as H. unfold speed_of in H.
  now rewrite !sum_filter, !sum_zero in H.
Qed.

Lemma room_job jobs x j : Forall (is_job g) jobs -> attains g jobs x -> 0 <= x -> In j jobs -> size j <= room g (total jobs) x (top_speed g).
Proof.
  intros J (s & S & G) X (i & I & ?)%(job_somewhere g _ J _ S). pose proof (room_holds _ _ _ (Nat.eqb i) S G) as R.
  unfold speed_of in R. rewrite !sum_filter, !sum_single in R by auto using numbers_differ.
  pose proof (room_rises (total jobs) _ _ _ X (speed_top g i I)). lra.
Qed.

Lemma optimum_attains jobs opt x : is_optimum g jobs opt -> as_good g opt x -> attains g jobs x.
Proof. intros [(s & ? & <-) _]. now exists s. Qed.

Lemma attains_earlier a b x : goal g = Makespan -> Forall (is_job g) b -> attains g (a ++ b) x -> attains g a x.
Proof.
  intros G J (u & (s & t & -> & S & T)%legal_split & H). exists s. split; auto. unfold as_good in *. rewrite G in *.
  pose proof (value_grows g Proper s _ _ J T). lra.
Qed.

Lemma value_below_optimum a b s opt : goal g <> Makespan -> Forall (is_job g) b -> is_optimum g (a ++ b) opt -> legal g a s -> value g s <= opt.
Proof.
  intros G J [_ O] S. destruct (legal_exists _ _ J) as [t T]. specialize (O _ (legal_app _ _ _ _ _ S T)).
  pose proof (value_grows g Proper s _ _ J T). unfold as_good in O. destruct (goal g); easy || lra.
Qed.

(* Any one job can start at once, if only on the slowest machine. *)
Lemma job_early d jobs opt j slow : goal g = EarlyWork d -> Forall (is_job g) jobs -> is_optimum g jobs opt -> In j jobs ->
  0 <= slow -> (forall i, In i (numbers g) -> slow <= speed_at g i) -> slow * size j <= top_speed g * opt.
Proof.
  intros G J [(s & S & <-) _] I Z Slow. destruct (job_somewhere g _ J _ S _ I) as (i & N & H). pose proof (has_time g Proper _ G).
  assert (E : Rmin (load s i) (d * speed_at g i) <= value g s).
  { rewrite (early_value _ _ _ G). apply (sum_member (fun i => Rmin (load s i) (d * speed_at g i))); auto.
    intros k ?%speed_positive; auto. apply Rmin_glb. eapply load_nonneg; eauto. nra. }
  destruct (proj1 (Forall_forall _ _) J _ I) as (P & _ & D). specialize (D _ G). fold (top_speed g) in D.
  pose proof (speed_top g i N). specialize (Slow _ N). revert E. apply Rmin_case; intros. nra.
  assert (d * slow <= value g s) by nra. nra.
Qed.

Definition longer_than (bar : R) := filter (fun j => if Rlt_dec bar (size j) then true else false).

(* A job that a machine of speed w cannot finish in time goes to a faster one. *)
Lemma room_long jobs x w fast : goal g = Makespan -> Forall (is_job g) jobs -> attains g jobs x ->
  (forall i, In i (numbers g) -> fast i = false -> speed_at g i <= w) -> total (longer_than (w * x) jobs) <= x * speed_of g fast.
Proof.
  intros G J (t & T & H) Slow. unfold as_good in H. rewrite G in H. apply makespan_le in H as [X H]; auto.
  unfold longer_than, speed_of. rewrite total_sum, !sum_filter, <- (share_out g _ _ _ T), <- sum_times. apply sum_le. intros i I.
  specialize (H i I). specialize (Slow i I). pose proof (on_positive g _ J _ T i) as P. destruct (fast i).
  - eapply Rle_trans, H. apply sum_le. intros a ?%P. destruct (Rlt_dec _ _); lra.
  - rewrite Rmult_0_r, <- (sum_zero (jobs_on t i)) at 1. apply sum_le. intros a On. specialize (Slow eq_refl).
    assert (size a <= load t i) by (apply (sum_member size); auto using Rlt_le). destruct (Rlt_dec _ _); nra.
Qed.

(* If each machine has jobs of weight k, then with one more job some machine of any schedule has more than k. *)
Lemma crowded (w : job -> R) k jobs j s t : legal g jobs s -> legal g (jobs ++ [j]) t -> 0 < w j ->
  (forall i, In i (numbers g) -> k <= sum_of w (jobs_on s i)) -> ~ forall i, In i (numbers g) -> sum_of w (jobs_on t i) <= k.
Proof.
  intros S T W H%sum_le G%sum_le. rewrite (share_out g w _ _ S) in H. rewrite (share_out g w _ _ T), sum_app in G. sums. lra.
Qed.

Section Crowding.
Variables (jobs : list job) (j : job) (s : schedule) (x least : R).
Hypotheses (Goal : goal g = Makespan) (Jobs : Forall (is_job g) (jobs ++ [j])) (Legal : legal g jobs s).
Hypotheses (Attains : attains g (jobs ++ [j]) x) (Least : forall a, In a (jobs ++ [j]) -> least <= size a).

Lemma packed : exists t, legal g (jobs ++ [j]) t /\ forall i, In i (numbers g) -> total (jobs_on t i) <= x * top_speed g.
Proof.
  destruct Attains as (t & T & H). exists t. split; auto. unfold as_good in H. rewrite Goal in H.
  apply makespan_le in H as [? H]; auto. intros i I. specialize (H _ I). apply speed_top in I. unfold load in H. nra.
Qed.
Lemma light_machine b : (exists i, In i (numbers g) /\ load s i <= b) \/ forall i, In i (numbers g) -> b < load s i.
Proof.
  induction (numbers g) as [|k l [(i & ? & ?)|]]; simpl; eauto. now right.
  destruct (Rle_lt_dec (load s k) b); eauto. right. intros i [<-|]; auto.
Qed.
Lemma sum_ones {A} (l : list A) : sum_of (fun _ => 1) l = INR (length l).
Proof. induction l; auto. cbn [length]. rewrite S_INR. sums. lra. Qed.

Lemma crowded_by_count (k : nat) most : (forall a, In a jobs -> size a <= most) -> 0 <= most ->
  (INR k + 2) * least <= x * top_speed g \/ exists i, In i (numbers g) /\ load s i <= INR k * most.
Proof.
  intros Most ?. destruct (light_machine (INR k * most)) as [|Heavy]; auto. left. apply Rnot_lt_le. intros Tight.
  destruct packed as (t & T & P). apply (crowded (fun _ => 1) (INR (S k)) _ _ _ _ Legal T). lra.
  - intros i I%Heavy. rewrite sum_ones. apply le_INR, INR_lt. rewrite <- sum_ones.
    assert (load s i <= sum_of (fun _ => most * 1) (jobs_on s i)).
    { apply sum_le. intros a [?%Most _]%(jobs_on_legal _ _ _ _ _ Legal). lra. }
    rewrite sum_times in *. nra.
  - intros i I%P. rewrite sum_ones. apply le_INR, Nat.lt_succ_r, INR_lt. rewrite !S_INR, <- sum_ones.
    assert (sum_of (fun _ => least * 1) (jobs_on t i) <= total (jobs_on t i)).
    { apply sum_le. intros a [?%Least _]%(jobs_on_legal _ _ _ _ _ T). lra. }
    pose proof (load_nonneg g _ Jobs _ T i). unfold load in *. pose proof (pos_INR k). rewrite sum_times in *.
    assert (0 < least) by nra. nra.
Qed.

(* If no three jobs fit together, one that leaves no room for another counts as two. *)
Lemma crowded_by_pairs : 3 * least <= x * top_speed g \/ exists i, In i (numbers g) /\ load s i <= x * top_speed g - least.
Proof.
  destruct packed as (t & T & P). set (C := x * top_speed g) in *.
  destruct (light_machine (C - least)) as [|Heavy]; auto. left. apply Rnot_lt_le. intros Tight.
  set (w a := if Rle_dec (size a) (C - least) then 1 else 2). assert (W : forall a, 1 <= w a <= 2) by (intros; unfold w; minmax).
  assert (J : In j (jobs ++ [j])) by auto with datatypes. pose proof (Least _ J). pose proof (size_positive g _ Jobs _ J).
  destruct (job_somewhere g _ Jobs _ T _ J) as (? & ?%P & ?). unfold load in *.
  apply (crowded w 2 _ _ _ _ Legal T). specialize (W j); lra.
  - intros i I%Heavy. destruct (jobs_on s i) as [|a [|b l]]; rewrite ?total_sum in *; sums. lra. unfold w; minmax.
    assert (0 <= sum_of w l) by (apply sum_nonneg; intros c _; specialize (W c); lra). pose proof (W a). pose proof (W b). lra.
  - intros i I%P. assert (L : Forall (fun a => least <= size a) (jobs_on t i)).
    { apply Forall_forall. now intros a [?%Least _]%(jobs_on_legal _ _ _ _ _ T). }
    destruct (jobs_on t i) as [|a [|b [|c l]]]; rewrite ?Forall_cons_iff, ?total_sum in *; sums; unfold w; minmax.
    all: assert (0 <= sum_of size l) by (apply sum_nonneg; intros e E; destruct L as (_ & _ & _ & L); eapply Forall_forall in L; eauto; simpl in L; lra); lra.
Qed.

(* Either some machine has more jobs than the first, or fewer. Or else each has k, and with one more job some machine of
   any schedule has more than k, which leaves at most k for each of the others. *)
Lemma crowded_or_uneven most : 0 <= least -> (forall a, In a (jobs ++ [j]) -> size a <= most) ->
  let others := INR (length (numbers g)) - 1 in let has_more i k := least * load s k + least * most <= most * load s i in
  least * (total (jobs ++ [j]) + others * most) <= (least + others * most) * (x * top_speed g) \/
  exists i, In i (tl (numbers g)) /\ (has_more i 0%nat \/ has_more 0%nat i).
Proof.
  intros Floor Most others has_more. set (count (u : schedule) i := length (jobs_on u i)).
  assert (Cap : 0 <= most). { assert (J : In j (jobs ++ [j])) by auto with datatypes. pose proof (Least _ J). apply Most in J. lra. }
  assert (Range : forall all u i, legal g all u -> incl all (jobs ++ [j]) -> least * INR (count u i) <= load u i <= most * INR (count u i)).
  { intros all u i U Part. unfold count. rewrite <- sum_ones, <- !sum_times. split; apply sum_le; intros a [I%Part _]%(jobs_on_legal _ _ _ _ _ U);
      [apply Least in I|apply Most in I]; lra. }
  assert (More : forall i k, (count s k < count s i)%nat -> has_more i k).
  { intros i k H%le_INR. rewrite S_INR in H. unfold has_more.
    destruct (Range _ _ i Legal (incl_appl _ (incl_refl _))) as [I _], (Range _ _ k Legal (incl_appl _ (incl_refl _))) as [_ K].
    assert (least * (INR (count s k) + 1) <= load s i) by nra. nra. }
  destruct (Forall_Exists_dec _ (fun i => Nat.eq_dec (count s i) (count s 0%nat)) (tl (numbers g))) as [Even|(i & I & N)%Exists_exists].
  2: { right. exists i. split; auto. apply not_eq in N as []; auto. }
  left. destruct packed as (t & T & P). set (k := INR (count s 0%nat)). pose proof (first_number g Proper) as First.
  assert (Each : forall i, In i (numbers g) -> sum_of (fun _ => 1) (jobs_on s i) = k * 1).
  { intros i I. rewrite sum_ones, Rmult_1_r. apply (f_equal INR). unfold numbers in *. destruct (length (machines g)); [easy|].
    destruct I as [<-|I]; auto. revert i I. now apply Forall_forall. }
  assert (All : sum_of (fun _ => 1) (jobs ++ [j]) = k * (others + 1) + 1).
  { rewrite sum_app, <- (share_out g _ _ _ Legal), (sum_ext _ _ _ Each), sum_times. sums. unfold others.
    replace (sum_of (fun _ => 1) (numbers g)) with (INR (length (numbers g))) by now rewrite sum_ones. ring. }
  destruct (Forall_Exists_dec _ (fun i => le_dec (count t i) (count s 0%nat)) (numbers g)) as [Few|(i & I & Many%not_le%le_INR)%Exists_exists].
  { destruct (crowded (fun _ => 1) k _ _ _ _ Legal T). lra. intros i ->%Each. lra.
    intros i I. rewrite sum_ones. apply le_INR. revert i I. now apply Forall_forall. }
  rewrite S_INR in Many. fold k in Many. destruct (Range _ _ i T (incl_refl _)) as [Low _]. specialize (P _ I). fold (load t i) in P.
  assert (Rest : sum_of (fun a => most * 1 + -1 * size a) (jobs_on t i) <= sum_of (fun a => most * 1 + -1 * size a) (jobs ++ [j])).
  { rewrite <- (share_out g _ _ _ T). apply (sum_member (fun i => sum_of _ (jobs_on t i))); auto.
    intros other _. apply sum_nonneg. intros a [?%Most _]%(jobs_on_legal _ _ _ _ _ T). lra. }
  rewrite !sum_plus, !sum_times, All, sum_ones in Rest.
  change (sum_of size ?l) with (total l) in Rest. fold (load t i) (count t i) in Rest.
  assert (0 <= others). { unfold others. destruct (numbers g); [easy|]. cbn [length]. rewrite S_INR. pose proof (pos_INR (length l)). lra. }
  assert (Total : total (jobs ++ [j]) <= x * top_speed g + others * most * k) by nra.
  assert (Fullest : least * (k + 1) <= x * top_speed g) by nra. assert (Others : 0 <= others * most) by nra.
  apply Rmult_le_compat_l with (1 := Floor) in Total. apply Rmult_le_compat_l with (1 := Others) in Fullest. lra.
Qed.
End Crowding.
End Rooms.
