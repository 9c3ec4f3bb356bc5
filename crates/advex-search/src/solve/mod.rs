//! The grid game against all algorithms: its value, and a tree that proves it.
//!
//! `board` and `placing` have the rules, and `search` plays the game with `relaxed` as its bound. `rounds` raises the goal on
//! one grid, and `ladder` chooses the grids and the first goals.

mod board;
mod chunk;
mod facts;
mod front;
mod ladder;
mod lanes;
mod layout;
mod needs;
mod placing;
mod promised;
mod proof;
mod ranges;
mod relaxed;
mod rounds;
mod search;
mod sieve;
mod team;

use advex_check::check;
use advex_exact::Num;
use advex_game::{Exhausted, Game, Node, Promise, Tree};

use crate::grid::{GridGame, Ratio};
use crate::{Grid, Monitor, SearchError, no_sequence, refused};
use ladder::Ladder;
use rounds::Climb;

const MAX_MACHINES: usize = 16;
const MAX_GRID: u32 = 1_000;
/// Sums of sizes stay well inside 16 bits.
const MAX_UNITS: u32 = 16_000;

/// The rules that cut the search short. Tests turn each off, and compare.
#[derive(Clone, Copy, Debug)]
pub struct Pruning {
    /// Skip what is lost even in the relaxed game.
    pub relaxed: bool,
    /// Reuse a result for other pasts, by its needs or threats.
    pub reuse: bool,
    /// Skip replies that leave the algorithm worse off than another.
    pub replies: bool,
    /// Send last the jobs that only one machine may take.
    pub forced_last: bool,
    /// Start from the values of coarser grids.
    pub coarser: bool,
}

impl Pruning {
    pub const ALL: Pruning =
        Pruning { relaxed: true, reuse: true, replies: true, forced_last: true, coarser: true };
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// The best adversary found. The checker has accepted it, and its `ratio` is what it was shown to force.
    /// With a target, it is there only if it forces that.
    pub tree: Option<Tree>,
    /// Why the search is not complete, if it is not.
    pub unfinished: Option<Exhausted>,
    /// No open total was tried above this.
    pub max_total: Num,
}

/// Finds the game's value, or with a target, only whether that can be forced.
pub fn solve(
    game: &Game,
    grid: &Grid,
    target: Option<&Num>,
    pruning: Pruning,
    monitor: &Monitor,
) -> Result<Solution, SearchError> {
    let own = within_limits(game, grid)?;
    let ladder = Ladder { game, grid, pruning, monitor };
    let Climb { best, unfinished } =
        target.map_or_else(|| ladder.value(&own), |target| ladder.target(target));
    let no_jobs = game.known_with_no_jobs();
    if best.is_none() && unfinished.is_none() && no_jobs.is_none() {
        let any = if target.is_some() { ladder.target(&Num::ZERO) } else { Climb::default() };
        if any.best.is_none() && any.unfinished.is_none() {
            return Err(no_sequence(game, grid.steps));
        }
    }
    let empty = no_jobs.filter(|_| target.is_none_or(|target| *target <= Num::ONE));
    let empty = empty.map(|known| Tree::new(String::new(), game.with_known(known), Num::ONE, Node::Stop));
    let tree = best.filter(|best| best.0 >= Ratio(1, 1) || empty.is_none()).map(|best| best.1).or(empty);
    // Only a complete search for the value rules out that the checker sees more in the tree.
    let is_final = target.is_none() && unfinished.is_none();
    let tree = tree.map(|tree| checked(tree, is_final)).transpose()?;
    Ok(Solution { tree, unfinished, max_total: own.size(own.max_total) })
}

fn within_limits(game: &Game, grid: &Grid) -> Result<GridGame, SearchError> {
    if game.machines.len() > MAX_MACHINES {
        return Err(SearchError::Input(format!("solve takes at most {MAX_MACHINES} machines")));
    }
    if !(1..=MAX_GRID).contains(&grid.steps) {
        return Err(SearchError::Input(format!("solve takes a grid from 1 to {MAX_GRID}")));
    }
    let own = GridGame::new(game, grid)?;
    let has_total =
        game.all_promises().iter().any(|promise| matches!(promise, Promise::Total | Promise::LevelTotal(_)));
    if has_total && own.max_total > MAX_UNITS {
        return Err(SearchError::Input(format!("solve takes totals up to {MAX_UNITS} steps of the grid")));
    }
    Ok(own)
}

fn checked(mut tree: Tree, is_final: bool) -> Result<Tree, Exhausted> {
    let verdict = check(&tree)?;
    let bound =
        verdict.bound.filter(|bound| verdict.failure.is_none() && (!is_final || *bound == tree.ratio));
    tree.ratio = bound.ok_or_else(|| refused("the tree that the search found"))?;
    Ok(tree)
}
