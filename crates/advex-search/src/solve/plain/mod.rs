//! The plain solver, which reads the game's own definition and so serves every game.
//!
//! `search` is the minimax. A position is a *spot*, which is the algorithm's side with a summary of
//! the jobs (`spots`, `summaries`), and a set of `offline` schedules. Two rules cut it short: the
//! relaxed game on spots, and the reuse of the algorithm's `survivals`.

mod offline;
mod search;
mod spots;
mod summaries;
mod survivals;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub(super) use search::Solver;

use super::request::{Aim, Climb, Pruning};
use crate::grid::{Goal, GridGame};
use crate::monitor::Monitor;
use crate::plain::Plain;

/// A key's place in a [`Numbered`].
type Id = u32;
type Numbered<Key, Known> = IndexMap<Key, Known, FxBuildHasher>;

/// About what a small entry of a hash table takes, or a small block on the heap.
const SLOT_BYTES: usize = 32;

/// Asks for more than the best so far, until no choice of the promised values gives it.
pub(super) fn climb(
    grid: &GridGame,
    mut goal: Goal,
    aim: Aim,
    pruning: Pruning,
    monitor: &Monitor,
) -> Climb {
    let mut best = None;
    let mut search = || {
        for chosen in monitor.guard(|| grid.choices())?? {
            let plain = Plain::new(grid, &chosen);
            let mut solver = Solver::new(&plain, goal.clone(), pruning, monitor);
            while let Some((ratio, tree)) = monitor.guard(|| solver.next_tree())?? {
                goal = Goal::Above(ratio);
                if let Aim::Trees(take) = aim {
                    take(tree);
                    continue;
                }
                monitor.note_bound(Some(tree.ratio.clone()));
                best = Some((ratio, tree));
                if matches!(aim, Aim::Target) {
                    return Ok(());
                }
            }
        }
        Ok(())
    };
    let unfinished = search().err();
    Climb {
        best,
        estimate: None,
        unfinished,
    }
}
