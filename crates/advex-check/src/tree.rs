//! Judges a tree: its rules, its promises and its value.

use advex_exact::Num;
use advex_game::{Branch, Exhausted, Game, Job, NodeId, Schedule, Tree, best_schedule, machine_name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::position::{Move, Position, jobs_of, loads_after};

/// The most positions that the checker visits in one tree.
const MAX_POSITIONS: usize = 8_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A job or a key breaks the game's rules.
    Rule,
    /// A stop breaks a promise.
    Promise,
    /// A stop has less than the claimed ratio.
    Ratio,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub fault: Fault,
    pub reason: String,
    /// The stop at fault, or the position just before the job at fault.
    pub position: Position,
}

#[derive(Clone, Debug)]
pub struct Verdict {
    /// A stop with the smallest ratio, which is the tree's value. `None` where a rule is broken.
    pub worst: Option<Position>,
    /// `None` where the claim holds.
    pub failure: Option<Failure>,
}

pub fn check(tree: &Tree) -> Result<Verdict, Exhausted> {
    if let Some(failure) = broken_rule(tree)? {
        return Ok(Verdict { worst: None, failure: Some(failure) });
    }
    let Stops { worst, breach } = stops(tree, &tree.game)?;
    let failure = match breach {
        Some((reason, position)) => Some(Failure { fault: Fault::Promise, reason, position }),
        None if worst.ratio < tree.ratio => {
            let reason =
                format!("the tree forces only {}, less than the claimed {}", worst.ratio, tree.ratio);
            Some(Failure { fault: Fault::Ratio, reason, position: worst.clone() })
        }
        None => None,
    };
    Ok(Verdict { worst: Some(worst), failure })
}

/// Looks at every node, also at one that no line of play reaches.
pub(crate) fn broken_rule(tree: &Tree) -> Result<Option<Failure>, Exhausted> {
    let mut moves = Vec::new();
    let Some(reason) = rule_below(tree, tree.root(), &mut moves) else { return Ok(None) };
    Ok(Some(Failure { fault: Fault::Rule, reason, position: Position::after(&tree.game, &moves)? }))
}

/// Where a rule is broken, `moves` is left as a line that leads there.
fn rule_below(tree: &Tree, node: NodeId, moves: &mut Vec<Move>) -> Option<String> {
    let (game, job) = (&tree.game, tree.job(node)?);
    if let Some(flaw) = game.job_flaw(job) {
        return Some(flaw);
    }
    for (branch, child) in tree.branches(node) {
        let machine = match branch {
            Branch::Machine(machine) if !game.may_take(machine, job.level) => {
                return Some(format!(
                    "the job {job} has a key for {}, which may not take it",
                    machine_name(machine)
                ));
            }
            Branch::Machine(machine) => machine,
            Branch::Then => {
                let loads = loads_after(game, moves);
                game.takers(job.level)
                    .min_by_key(|&machine| tree.answer(node, &loads, machine).1 != Some(child))?
            }
        };
        moves.push(Move { job: job.clone(), machine });
        if let Some(reason) = rule_below(tree, child, moves) {
            return Some(reason);
        }
        moves.pop();
    }
    None
}

pub(crate) struct Stops {
    pub worst: Position,
    /// The first stop that breaks a promise, and how.
    pub breach: Option<(String, Position)>,
}

/// Visits the stops of a tree that breaks no rule, under the promises of `game`.
pub(crate) fn stops(tree: &Tree, game: &Game) -> Result<Stops, Exhausted> {
    let mut walk = Walk {
        tree,
        game,
        moves: Vec::new(),
        visited: FxHashSet::default(),
        optima: FxHashMap::default(),
        worst: None,
        breach: None,
    };
    walk.visit(tree.root(), &game.empty_loads())?;
    Ok(Stops { worst: walk.worst.expect("every line of play ends in a stop"), breach: walk.breach })
}

struct Walk<'a> {
    tree: &'a Tree,
    game: &'a Game,
    moves: Vec<Move>,
    visited: FxHashSet<Box<[u8]>>,
    /// The optimum for the stops that are filed under each node.
    optima: FxHashMap<NodeId, Schedule>,
    worst: Option<Position>,
    breach: Option<(String, Position)>,
}

impl Walk<'_> {
    fn visit(&mut self, node: NodeId, loads: &[Num]) -> Result<(), Exhausted> {
        let (tree, game) = (self.tree, self.game);
        let Some(job) = tree.job(node) else { return self.stop(node, loads) };
        // The node fixes the jobs so far, so with the counted loads it fixes every ratio below it.
        if !self.visited.insert(position_key(node, loads.iter().map(|load| game.objective.counted(load)))) {
            return Ok(());
        }
        if self.visited.len() > MAX_POSITIONS {
            return Err(Exhausted(format!(
                "the tree has more than {MAX_POSITIONS} positions, which is the limit"
            )));
        }
        if let Some(jobs) = fixed_sequence(tree, node).filter(|jobs| jobs.len() > 1) {
            return self.best_completion(node, loads, jobs);
        }
        for machine in game.takers(job.level) {
            let (name, answer) = tree.answer(node, loads, machine);
            // After the swap of names, a machine that its twin answers for gives the twin's position.
            if name != machine {
                continue;
            }
            let mut loads = loads.to_vec();
            loads[machine] += &job.size;
            self.moves.push(Move { job: job.clone(), machine });
            match answer {
                Some(child) => self.visit(child, &loads)?,
                None => self.stop(node, &loads)?,
            }
            self.moves.pop();
        }
        Ok(())
    }

    /// Where the jobs to come do not depend on the placements, the smallest ratio is that of the best
    /// offline way to add them.
    fn best_completion(&mut self, node: NodeId, loads: &[Num], jobs: Vec<Job>) -> Result<(), Exhausted> {
        let schedule = best_schedule(self.game, loads, &jobs)?;
        let played = self.moves.len();
        self.moves
            .extend(jobs.into_iter().zip(schedule.machines).map(|(job, machine)| Move { job, machine }));
        self.stop(node, &schedule.loads)?;
        self.moves.truncate(played);
        Ok(())
    }

    /// All stops that are filed under one node have the same jobs, and so keep the same promises.
    fn stop(&mut self, node: NodeId, loads: &[Num]) -> Result<(), Exhausted> {
        let game = self.game;
        let no_worse = |opt: &Num| {
            self.worst
                .as_ref()
                .is_some_and(|worst| game.ratio(&game.objective.value(loads), opt) >= worst.ratio)
        };
        let optimum = match self.optima.get(&node) {
            Some(optimum) if no_worse(&optimum.value) => return Ok(()),
            Some(optimum) => optimum.clone(),
            None => best_schedule(game, &game.empty_loads(), &jobs_of(&self.moves))?,
        };
        self.optima.insert(node, optimum.clone());
        let position = Position::with_optimum(game, &self.moves, optimum);
        if let (None, Some(reason)) = (&self.breach, &position.broken) {
            self.breach = Some((reason.clone(), position.clone()));
        }
        if self.worst.as_ref().is_none_or(|worst| position.ratio < worst.ratio) {
            self.worst = Some(position);
        }
        Ok(())
    }
}

pub(crate) fn position_key<'a>(node: NodeId, loads: impl Iterator<Item = &'a Num>) -> Box<[u8]> {
    let mut key = Vec::new();
    Num::from(node.index()).encode(&mut key);
    loads.for_each(|load| load.encode(&mut key));
    key.into()
}

/// The jobs from this node to the stop, if only `then` leads on from each.
fn fixed_sequence(tree: &Tree, mut node: NodeId) -> Option<Vec<Job>> {
    let mut jobs = Vec::new();
    while let Some(job) = tree.job(node) {
        jobs.push(job.clone());
        match tree.branches(node)[..] {
            [] => break,
            [(Branch::Then, child)] => node = child,
            _ => return None,
        }
    }
    Some(jobs)
}
