//! Finds the stages of a tree that has no witnesses, by following each line of play to a stop.
//!
//! A position is recorded only once the adversary is known to win from it, and so after all the
//! positions that it leads to.

use std::collections::BTreeSet;

use advex_check::has_enough_witnesses;
use advex_exact::{Num, poll};
use advex_game::{
    Exhausted, Job, Laws, NodeId, Reply, Schedule, Tree, best_schedule, good_schedule,
};
use rustc_hash::FxHashMap;

use super::stage::{Link, Position, Stage, by_witnesses};
use crate::numbers::key;
use crate::refusal::{MAX_POSITIONS, Refusal, too_many_positions};

/// The steps to spend on each offline schedule. Each budget is tried in turn, until the schedules
/// are good enough. The last gives the optimum.
const BUDGETS: [u64; 5] = [1_000, 30_000, 1_000_000, 30_000_000, u64::MAX];

/// The tree must force its ratio. There are no stages where it does so with no job.
pub(super) fn stages(tree: &Tree) -> Result<Vec<Stage>, Refusal> {
    if has_enough_witnesses(tree)? {
        return Ok(by_witnesses(tree));
    }
    let plain = &tree.expanded(MAX_POSITIONS)?;
    let laws = Laws::new(&tree.game);
    let root = plain.root();
    let may_stop_at_once = plain.job(root).is_none() || plain.sequences.contains(&root);
    let keeps_promises = laws.broken(&laws.start(), &Num::ZERO).is_none();
    if may_stop_at_once && keeps_promises && tree.ratio <= Num::ONE {
        return Ok(Vec::new());
    }
    let mut parents = FxHashMap::default();
    for node in plain.nodes() {
        for (_, child) in plain.branches(node) {
            parents.insert(child, node);
        }
    }
    for budget in BUDGETS {
        let mut search = Search {
            tree: plain,
            laws: &laws,
            parents: &parents,
            budget,
            stops: FxHashMap::default(),
            seen: FxHashMap::default(),
            wins: Vec::new(),
        };
        if let Some(first) = search.win(root, &tree.game.empty_loads(), false)? {
            return Ok(search.stages(first));
        }
    }
    Err(Refusal::internal(
        "a line of play escapes from the checked tree",
    ))
}

/// A position from which the adversary wins.
struct Win {
    node: NodeId,
    /// The algorithm's loads before the node's job.
    loads: Vec<Num>,
    /// The indices of the wins that its replies lead to.
    next: Vec<usize>,
    /// Whether the adversary stops after some reply.
    has_stop: bool,
}

struct Search<'a> {
    /// The tree in its plain form, where each node has one parent.
    tree: &'a Tree,
    laws: &'a Laws,
    parents: &'a FxHashMap<NodeId, NodeId>,
    budget: u64,
    /// After a node's job: a schedule with which a stop keeps the promises, if there is one.
    stops: FxHashMap<NodeId, Option<Schedule>>,
    /// For a node and loads: the index of their win, or `None` if the algorithm escapes.
    seen: FxHashMap<(NodeId, Vec<u8>), Option<usize>>,
    wins: Vec<Win>,
}

impl Search<'_> {
    /// The nodes from the root to this one, each with its job.
    fn line(&self, last: NodeId) -> Vec<(NodeId, &Job)> {
        let upwards = std::iter::successors(Some(last), |node| self.parents.get(node).copied());
        let mut line: Vec<(NodeId, &Job)> = upwards
            .filter_map(|node| Some((node, self.tree.job(node)?)))
            .collect();
        line.reverse();
        line
    }

    fn schedule_for_stop(&self, node: NodeId) -> Result<Option<Schedule>, Exhausted> {
        let game = &self.tree.game;
        let line = self.line(node);
        let jobs: Vec<Job> = line.into_iter().map(|(_, job)| job.clone()).collect();
        let schedule = if self.laws.needs_true_optimum() || self.budget == u64::MAX {
            best_schedule(game, &game.empty_loads(), &jobs)?
        } else {
            good_schedule(game, &jobs, self.budget)?.0
        };
        let broken = self
            .laws
            .broken(&self.laws.after_all(&jobs), &schedule.value);
        Ok(broken.is_none().then_some(schedule))
    }

    /// The offline value after a node's job, if a stop there keeps the promises.
    fn offline_value(&mut self, node: NodeId) -> Result<Option<Num>, Exhausted> {
        if !self.stops.contains_key(&node) {
            let schedule = self.schedule_for_stop(node)?;
            self.stops.insert(node, schedule);
        }
        let schedule = self.stops[&node].as_ref();
        Ok(schedule.map(|schedule| schedule.value.clone()))
    }

    fn stop_wins(&mut self, node: NodeId, loads: &[Num]) -> Result<bool, Exhausted> {
        let Tree { game, ratio, .. } = self.tree;
        let offline = self.offline_value(node)?;
        Ok(offline.is_some_and(|opt| game.ratio(&game.value(loads), &opt) >= *ratio))
    }

    /// Where less load is better, one load may already show the ratio at a later stop of the
    /// sequence. Then this gives just as much of that load as is needed, and no other.
    fn decisive_load(
        &mut self,
        node: NodeId,
        loads: &[Num],
    ) -> Result<Option<Vec<Num>>, Exhausted> {
        let tree = self.tree;
        let game = &tree.game;
        if game.objective.maximises() {
            return Ok(None);
        }
        let value = game.value(loads);
        for (later, _) in tree.chain(node) {
            let Some(opt) = self.offline_value(later)? else {
                continue;
            };
            let enough = &tree.ratio * game.bound_for_optimum().unwrap_or(&opt);
            if value < enough {
                continue;
            }
            for (machine, load) in loads.iter().enumerate() {
                let needed = &enough * game.speed(machine);
                if *load >= needed {
                    let mut only_that = game.empty_loads();
                    only_that[machine] = needed;
                    return Ok(Some(only_that));
                }
            }
        }
        Ok(None)
    }

    /// Gives each machine the best load of those with its level and speed.
    fn best_of_like_machines(&self, loads: &[Num]) -> Vec<Num> {
        let game = &self.tree.game;
        let best_for = |machine: usize| {
            let mut best = &loads[machine];
            for (other, load) in loads.iter().enumerate() {
                let is_alike = game.machines[other] == game.machines[machine];
                if is_alike && game.objective.is_better(load, best) {
                    best = load;
                }
            }
            best.clone()
        };
        (0..loads.len()).map(best_for).collect()
    }

    /// A win that serves for these loads before the node's job, if there is one.
    fn win(
        &mut self,
        node: NodeId,
        loads: &[Num],
        in_sequence: bool,
    ) -> Result<Option<usize>, Exhausted> {
        let game = &self.tree.game;
        let in_sequence = in_sequence || self.tree.sequences.contains(&node);
        let mut loads = game.all_counted(loads);
        if in_sequence {
            // Many positions of a sequence share loads that are better for the algorithm, and a
            // win against those serves them all.
            let mut better = match self.decisive_load(node, &loads)? {
                Some(decisive) => decisive,
                None => self.best_of_like_machines(&loads),
            };
            game.sort_by_place(&mut better);
            if let Some(win) = self.enter(node, better, true)? {
                return Ok(Some(win));
            }
            game.sort_by_place(&mut loads);
        }
        self.enter(node, loads, in_sequence)
    }

    /// The win with just these loads, which is searched for only once.
    fn enter(
        &mut self,
        node: NodeId,
        loads: Vec<Num>,
        in_sequence: bool,
    ) -> Result<Option<usize>, Exhausted> {
        poll();
        let mut encoded = Vec::new();
        for load in &loads {
            load.encode(&mut encoded);
        }
        let key = (node, encoded);
        if let Some(&known) = self.seen.get(&key) {
            return Ok(known);
        }
        if self.seen.len() >= MAX_POSITIONS {
            return Err(too_many_positions("tree"));
        }
        let mut index = None;
        if let Some(win) = self.answer_each_reply(node, loads, in_sequence)? {
            index = Some(self.wins.len());
            self.wins.push(win);
        }
        self.seen.insert(key, index);
        Ok(index)
    }

    fn answer_each_reply(
        &mut self,
        node: NodeId,
        loads: Vec<Num>,
        in_sequence: bool,
    ) -> Result<Option<Win>, Exhausted> {
        let tree = self.tree;
        let Some(job) = tree.job(node) else {
            return Ok(None);
        };
        let mut next = Vec::new();
        let mut has_stop = false;
        for machine in tree.game.takers(job.level) {
            // A sequence sorts the loads, so a reply to a twin leads where the one before it did.
            if in_sequence && machine > 0 && tree.game.are_twins(&loads, machine - 1, machine) {
                continue;
            }
            let (twin, child) = tree.answer(node, &loads, Reply::Place(machine));
            let child = child.filter(|&child| tree.job(child).is_some());
            let mut after = loads.clone();
            after[twin.machine().unwrap_or(machine)] += &job.size;
            let may_stop = child.is_none_or(|child| in_sequence || tree.sequences.contains(&child));
            if may_stop && self.stop_wins(node, &after)? {
                has_stop = true;
                continue;
            }
            let Some(child) = child else {
                return Ok(None);
            };
            let Some(win) = self.win(child, &after, in_sequence)? else {
                return Ok(None);
            };
            if !next.contains(&win) {
                next.push(win);
            }
        }
        Ok(Some(Win {
            node,
            loads,
            next,
            has_stop,
        }))
    }

    /// The wins that this one leads to, with their indices. Each comes before those it leads to.
    fn reached_from(&self, first: usize) -> Vec<(usize, &Win)> {
        let mut is_reached = vec![false; first + 1];
        is_reached[first] = true;
        let mut reached = Vec::new();
        for index in (0..=first).rev() {
            if is_reached[index] {
                let win = &self.wins[index];
                for &next in &win.next {
                    is_reached[next] = true;
                }
                reached.push((index, win));
            }
        }
        reached
    }

    /// A stage for each node that the first win leads to.
    fn stages(&self, first: usize) -> Vec<Stage> {
        let reached = self.reached_from(first);
        let nodes: BTreeSet<NodeId> = reached.iter().map(|(_, win)| win.node).collect();
        let stage_of: FxHashMap<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
        let empty_stage = |job: &Job| Stage {
            job: job.clone(),
            needs: Vec::new(),
            positions: Vec::new(),
        };
        let jobs = nodes.iter().filter_map(|&node| self.tree.job(node));
        let mut stages: Vec<Stage> = jobs.map(empty_stage).collect();

        let mut links = FxHashMap::default();
        let mut counts = vec![0; stages.len()];
        for (index, win) in &reached {
            let stage = stage_of[&win.node];
            let position = counts[stage];
            links.insert(*index, Link { stage, position });
            counts[stage] += 1;
        }
        let mut stops = BTreeSet::new();
        for (_, win) in &reached {
            poll();
            stages[stage_of[&win.node]].positions.push(Position {
                loads: win.loads.clone(),
                links: win.next.iter().map(|next| links[next]).collect(),
            });
            if win.has_stop {
                stops.insert(win.node);
            }
        }

        for stop in stops {
            for (node, need) in self.needs_of(stop) {
                stages[stage_of[&node]].needs.push(need);
            }
        }
        for stage in &mut stages {
            poll();
            stage
                .needs
                .sort_by_cached_key(|need| Vec::from_iter(need.iter().map(key)));
            stage.needs.dedup();
        }
        stages
    }

    /// The loads of a stop's offline schedule before each job on the way there.
    fn needs_of(&self, stop: NodeId) -> Vec<(NodeId, Vec<Num>)> {
        let game = &self.tree.game;
        let machines = self.stops[&stop]
            .iter()
            .flat_map(|schedule| &schedule.machines);
        let mut loads = game.empty_loads();
        let mut needs = Vec::new();
        for ((node, job), &machine) in self.line(stop).into_iter().zip(machines) {
            poll();
            let mut need = loads.clone();
            game.sort_by_place(&mut need);
            needs.push((node, need));
            loads[machine] += &job.size;
        }
        needs
    }
}
