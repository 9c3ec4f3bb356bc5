//! Bounds that need not meet, for the values that are left with none.

use std::time::Duration;

use advex_exact::{Interval, Num};
use advex_game::Error;

use super::gaps::{Attempt, Gaps, Patience};
use super::shapes::{Pick, Seed};
use super::tracing::{DOUBTFUL_LIFT_FACTOR, Tracer};
use crate::fractions::simplest_between;
use crate::grid::Grid;
use crate::monitor::Monitor;

/// A looser upper bound is tried at so many thousandths above the lower one.
const SLACKS: [i64; 3] = [10, 40, 160];
/// How often a gap that has no bound is halved.
const LOOSE_HALVINGS: u32 = 2;
/// A tree of so many nodes becomes a family in well under a second, and such a grid gives one.
const SMALL_TREE: usize = 24;
const COARSE_GRID: u32 = 10;

impl Tracer<'_> {
    /// Gives the values that still have no lower bound one, and then does so for upper bounds.
    pub(super) fn bound_the_rest(&mut self, monitor: &Monitor) -> Result<(), Error> {
        let half_the_rest =
            || monitor.share(monitor.time_left().unwrap_or(Duration::MAX / 2) / 2, 1);
        let has_lower = |tracer: &Tracer| tracer.adversaries.reach_above_one();
        let has_upper = |tracer: &Tracer| tracer.algorithms.reach();
        self.fill(&half_the_rest(), has_lower, Tracer::loose_lower_bound)?;
        self.fill(&half_the_rest(), has_upper, Tracer::loose_upper_bound)?;
        self.fill(
            monitor,
            has_upper,
            |tracer, Attempt { value, gap, .. }, monitor| {
                tracer
                    .algorithms
                    .settle_for_known_rules(value, gap, monitor)
            },
        )
    }

    /// Runs a step on each gap that is left outside what has been reached.
    fn fill(
        &mut self,
        monitor: &Monitor,
        reached: impl Fn(&Tracer) -> Vec<Interval>,
        step: impl Fn(&mut Self, &Attempt, &Monitor) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let patience = Patience {
            halvings: LOOSE_HALVINGS.min(self.query.patience.halvings),
            ..self.query.patience
        };
        let mut gaps = Gaps::new(&self.query.family.interval, patience);
        while monitor.check_time().is_ok()
            && let Ok(Some(attempt)) = monitor.guard(|| {
                gaps.next(&Interval::union(
                    reached(self).iter().chain(self.query.settled),
                ))
            })
        {
            if !step(self, &attempt, monitor)? {
                gaps.note_failure(&attempt);
            }
        }
        Ok(())
    }

    /// The best of the shapes nearby. Small ones go first, since a large one can take all the time.
    fn loose_lower_bound(&mut self, attempt: &Attempt, monitor: &Monitor) -> Result<bool, Error> {
        let Attempt { value, level, .. } = attempt;
        let turn = monitor.share(attempt.time * DOUBTFUL_LIFT_FACTOR, 1);
        if self.adversaries.improve_by_neighbours(value, &turn)? {
            return Ok(true);
        }
        if let Some(seed) = self.coarse_seed(attempt, &turn)? {
            self.shapes.add_seed(seed);
        }
        let any = Pick::at_level(*level);
        let small = Pick {
            most_nodes: SMALL_TREE,
            ..any
        };
        for pick in [small, any] {
            if self.lift_carried(value, pick, &turn)? && self.lower_at(value, monitor) > 1.0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A tree from the coarsest grids that hold a simple value of the attempt's stretch.
    fn coarse_seed(&self, attempt: &Attempt, monitor: &Monitor) -> Result<Option<Seed>, Error> {
        let value = attempt.stretch.fraction_at([50, 950]);
        let coarsest = self
            .query
            .game_at(&value)
            .and_then(|game| Grid::holding(&game, 1));
        let Some((grids, coarsest)) = self.query.grids.as_ref().zip(coarsest) else {
            return Ok(None);
        };
        let finest = COARSE_GRID.max(coarsest.steps).min(*grids.end());
        self.seed_from(
            [value],
            &(*grids.start()..=finest),
            attempt.time / 4,
            monitor,
        )
    }

    /// Rules at a fraction somewhat above the lower bound, or else textbook rules.
    fn loose_upper_bound(&mut self, attempt: &Attempt, monitor: &Monitor) -> Result<bool, Error> {
        let Attempt { value, gap, .. } = attempt;
        if let Ok(Some((bound, _))) = monitor.guard(|| self.adversaries.best_at(value)) {
            for slack in SLACKS {
                let above = |thousandths: i64| &bound * Num::fraction(1000 + thousandths, 1000);
                let ratio = simplest_between(&above(slack), &above(2 * slack));
                if self
                    .algorithms
                    .reach_for(&ratio, (value, gap), attempt.time, monitor)?
                {
                    return Ok(true);
                }
            }
        }
        self.algorithms
            .settle_for_textbook(value, gap, attempt.time, monitor)
    }
}
