//! What is true between any two jobs of a sequence that keeps its promises, whatever the algorithm does, as
//! long as its moves are legal.

use advex_exact::{Formula, Linear};
use advex_game::{Level, Promise};

use super::System;
use super::optimum::optimum_bounds;
use super::system::zero;

impl System<'_> {
    pub(super) fn all_facts(&self) -> Formula {
        Formula::all([self.load_facts(), self.total_facts(), self.size_facts(), self.optimum_facts()])
    }

    /// Nothing is negative, and the machines up to a level hold at least the jobs up to that level.
    fn load_facts(&self) -> Formula {
        let (game, state) = (&self.algorithm.game, &self.state);
        let mut facts: Vec<Formula> =
            (0..game.machines.len()).map(|i| Formula::at_most(&zero(), &state.load(i))).collect();
        for level in game.levels() {
            facts.push(Formula::at_most(&zero(), &state.size_of_level(level)));
            facts.push(Formula::at_most(
                &state.size_up_to(level),
                &game.takers(level).map(|i| state.load(i)).sum(),
            ));
        }
        Formula::all(facts)
    }

    /// What is still to come of each promised total, with the level that it is for.
    pub(super) fn remainders(&self) -> Vec<(Option<Level>, Linear)> {
        let of_level = |level: Level| {
            Some((Some(level), &self.promised(Promise::LevelTotal(level))? - self.state.size_of_level(level)))
        };
        let of_all = self.promised(Promise::Total).map(|total| (None, &total - self.state.size()));
        self.algorithm.game.levels().into_iter().filter_map(of_level).chain(of_all).collect()
    }

    /// No total is passed. The levels' remainders are part of the total's, and all of it if every
    /// level has one.
    fn total_facts(&self) -> Formula {
        let remainders = self.remainders();
        let mut facts: Vec<Formula> =
            remainders.iter().map(|(_, rest)| Formula::at_most(&zero(), rest)).collect();
        if let Some(((None, whole), parts)) = remainders.split_last() {
            let sum: Linear = parts.iter().map(|(_, rest)| rest).sum();
            let every_level = parts.len() == self.algorithm.game.levels().len();
            facts.push(if every_level { Formula::equal(&sum, whole) } else { Formula::at_most(&sum, whole) });
        }
        Formula::all(facts)
    }

    pub(super) fn largest_level(&self) -> Option<Level> {
        self.algorithm.game.known.get(&Promise::LargestLevel)?.to_i64()
    }

    /// No job is larger than the due date, or than the promised largest.
    pub(super) fn fits(&self, size: &Linear) -> Formula {
        let due = self.algorithm.game.objective.due().map(|due| Linear::from(due.clone()));
        Formula::all(
            due.into_iter().chain(self.promised(Promise::Largest)).map(|cap| Formula::at_most(size, &cap)),
        )
    }

    fn size_facts(&self) -> Formula {
        let (state, sizes) = (&self.state, self.tracked_sizes());
        // The tracked jobs are jobs so far, in falling order.
        let mut facts: Vec<Formula> =
            sizes.windows(2).map(|pair| Formula::at_most(&pair[1], &pair[0])).collect();
        if let (Some(first), Some(least)) = (sizes.first(), sizes.last()) {
            facts.extend([
                self.fits(first),
                Formula::at_most(&zero(), least),
                Formula::at_most(&sizes.iter().sum(), &state.size()),
            ]);
        }
        if let Some(largest) = self.promised(Promise::Largest) {
            // The promised job is among those so far, or else there is still room for it.
            let level = self.largest_level();
            let so_far = level.map_or(state.size(), |level| state.size_of_level(level));
            let past = [&so_far].into_iter().chain(sizes.first());
            let room = self
                .remainders()
                .into_iter()
                .filter(|(of, _)| of.is_none() || *of == level)
                .map(|(_, rest)| rest);
            let last =
                self.algorithm.game.promises(Promise::Decreasing).then(|| Linear::variable(state.last()));
            let came = Formula::flag(&Linear::variable(state.came()));
            facts.extend([
                Formula::less(&zero(), &largest),
                self.fits(&largest),
                Formula::any([
                    came.negated(),
                    Formula::all(past.map(|size| Formula::at_most(&largest, size))),
                ]),
                Formula::any([
                    came,
                    Formula::all(room.chain(last).map(|size| Formula::at_most(&largest, &size))),
                ]),
            ]);
        }
        Formula::all(facts)
    }

    /// More jobs never lower OPT. So a promised makespan bounds that of each prefix, and promised early
    /// work is at least the algorithm's own so far.
    fn optimum_facts(&self) -> Formula {
        let Some(optimum) = self.promised(Promise::Optimum) else { return Formula::TRUE };
        match self.algorithm.game.objective.due() {
            Some(_) => Formula::any(self.value_forms().iter().map(|form| Formula::at_most(form, &optimum))),
            None => Formula::all([Formula::less(&zero(), &optimum), optimum_bounds(self, &optimum)]),
        }
    }
}
