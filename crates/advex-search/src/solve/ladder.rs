//! Which grids to play before the one that was asked for, and with which goals.
//!
//! A grid that divides it restricts the adversary, so its trees count. Other coarse grids only
//! suggest where the value lies. That matters, because a search is far cheaper near the value than
//! on the way up to it.

use advex_exact::Num;
use advex_game::Setting;

use super::plain;
use super::request::{Aim, Climb, Pruning};
use super::rounds::Task;
use crate::grid::{Goal, Grid, GridGame, Ratio};
use crate::monitor::Monitor;
use crate::saving::journal::{Journal, Step};
use crate::tuned;

#[derive(Clone, Copy)]
pub(crate) struct Ladder<'a> {
    pub game: &'a Setting,
    pub grid: &'a Grid,
    pub pruning: Pruning,
    pub monitor: &'a Monitor,
    pub journal: Option<&'a Journal<'a>>,
}

impl Ladder<'_> {
    /// A game on the grid with this many steps, if that holds its promised values.
    fn on_grid(&self, game: &Setting, steps: u32) -> Option<GridGame> {
        let grid = Grid {
            steps,
            ..self.grid.clone()
        };
        GridGame::new(game, &grid, false).ok()
    }

    /// The grid with this many steps, if it divides ours and holds the promised values.
    fn restriction(&self, steps: u32) -> Option<GridGame> {
        let is_used = steps == self.grid.steps
            || (self.pruning.coarser && self.grid.steps.is_multiple_of(steps));
        if !is_used {
            return None;
        }
        let coarse = self.on_grid(self.game, steps)?;
        // The plain solver can take longer on a coarse grid than the tuned one on ours.
        if !tuned::serves_grid(&coarse)
            && tuned::serves_grid(&self.on_grid(self.game, self.grid.steps)?)
        {
            return None;
        }
        Some(coarse)
    }

    fn is_tuned(&self) -> bool {
        self.pruning.tuned && tuned::serves(self.game)
    }

    /// One step: what the journal recalls of it, or else a search.
    pub fn play(&self, grid: &GridGame, goal: Goal, aim: Aim) -> Climb {
        let Some(journal) = self.journal else {
            return self.search(grid, goal, aim);
        };
        let step = Step::new(grid, goal.clone());
        if let Some((ratio, tree)) = journal.recall(&step, &grid.game) {
            self.monitor
                .note_bound(tree.as_ref().map(|tree| tree.ratio.clone()));
            return Climb {
                estimate: ratio.filter(|_| tree.is_none()),
                best: ratio.zip(tree),
                unfinished: None,
            };
        }
        let climb = self.search(grid, goal, aim);
        if climb.unfinished.is_none() {
            match &climb.best {
                Some((ratio, tree)) => journal.record(step, Some(*ratio), Some(tree)),
                None => journal.record(step, climb.estimate, None),
            }
        }
        climb
    }

    fn search(&self, grid: &GridGame, goal: Goal, aim: Aim) -> Climb {
        let Ladder {
            pruning,
            monitor,
            journal,
            ..
        } = *self;
        if !pruning.tuned || !tuned::serves_grid(grid) {
            return plain::climb(grid, goal, aim, pruning, monitor);
        }
        // A saved stage has the best tree so far, and cannot be read without the scenarios.
        match monitor.guard_overtime(|| tuned::loosest_scenarios(grid)) {
            Ok(Ok(scenarios)) => {
                let scenarios = &scenarios;
                Task {
                    grid,
                    scenarios,
                    pruning,
                    monitor,
                    aim,
                    journal,
                }
                .run(goal)
            }
            Ok(Err(why)) | Err(why) => Climb::ended_by(why),
        }
    }

    pub fn target(&self, target: &Num) -> Climb {
        let grids = (1..=self.grid.steps).filter_map(|steps| self.restriction(steps));
        let mut climbs =
            grids.map(|grid| self.play(&grid, Goal::AtLeast(target.clone()), Aim::Target));
        climbs
            .find(|climb| climb.best.is_some() || climb.unfinished.is_some())
            .unwrap_or_default()
    }

    pub fn value(&self, finest: &GridGame) -> Climb {
        let mut climb = Climb::default();
        let mut guess = Ratio::ZERO;
        for steps in 1..=finest.steps {
            let is_halving = self.pruning.coarser
                && self.is_tuned()
                && (1..u32::BITS).any(|times| finest.steps >> times == steps);
            let floor = climb.best_ratio();
            if let Some(grid) = self.restriction(steps) {
                let found = self.down_from(
                    guess,
                    floor,
                    &grid,
                    steps == finest.steps || climb.best.is_none(),
                );
                climb = Climb {
                    best: found.best.or(climb.best),
                    ..found
                };
                guess = guess.max(climb.best_ratio());
            } else if is_halving {
                let found = self.estimate(steps, guess);
                guess = found.estimate.unwrap_or(guess);
                climb.unfinished = found.unfinished.filter(|_| self.is_stopped());
            }
            if climb.unfinished.is_some() {
                break;
            }
        }
        climb
    }

    /// Looks for more than `floor`, starting just below the guess. With `is_complete`, it starts
    /// again lower down for as long as it finds nothing.
    fn down_from(&self, guess: Ratio, floor: Ratio, grid: &GridGame, is_complete: bool) -> Climb {
        let mut margin = Num::fraction(1, 4 * i64::from(grid.steps));
        loop {
            let start = guess
                .exact()
                .map(|guess| guess - &margin)
                .filter(|start| Some(start) > floor.exact().as_ref());
            let is_last = start.is_none() || !is_complete;
            let climb = self.play(
                grid,
                start.map_or(Goal::Above(floor), Goal::AtLeast),
                Aim::Value,
            );
            if is_last || climb.best.is_some() || climb.unfinished.is_some() {
                return climb;
            }
            margin = margin * Num::int(4);
        }
    }

    /// Whether the search as a whole has to end, and not just one grid's.
    fn is_stopped(&self) -> bool {
        self.monitor.check_time().is_err() || self.journal.is_some_and(Journal::is_stopped)
    }

    /// The value on another grid, with the promised values rounded to it, if that is above the
    /// guess.
    fn estimate(&self, steps: u32, guess: Ratio) -> Climb {
        let mut game = self.game.clone();
        let scale = Num::int(steps.into());
        for (_, value) in game
            .known
            .iter_mut()
            .filter(|(promise, _)| promise.is_size())
        {
            *value = -(-&*value * &scale).floor() / &scale;
        }
        match self.on_grid(&game, steps).filter(tuned::serves_grid) {
            Some(grid) => self.play(&grid, Goal::Above(guess), Aim::Estimate),
            None => Climb::default(),
        }
    }
}
