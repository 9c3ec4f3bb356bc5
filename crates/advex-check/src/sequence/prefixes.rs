//! What is known of OPT for each prefix of a list of jobs.
//!
//! At all times OPT lies between two values: `reached`, that of a schedule which has been replayed
//! here, and `bound`, which no schedule beats. The true optimum is sought only on request, so a
//! stop that either value settles never needs it.

use std::rc::Rc;

use advex_exact::{Linear, Num, poll};
use advex_game::{Exhausted, Job, Level, Objective, Schedule, Setting, good_schedule};

use super::packing;
use crate::effort::Limit;

/// The steps for a first offline schedule of a prefix. Each further try gets eight times as many.
const FIRST_STEPS: u64 = 1_000;
/// The bound from counting jobs looks at machines with up to this many.
const MOST_COUNTED: usize = 4;

pub(super) struct Prefixes<'a> {
    game: &'a Setting,
    pub jobs: Vec<Job>,
    /// By the number of jobs.
    all: Vec<Prefix>,
}

struct Prefix {
    reached: Num,
    /// The machines of the schedule with that value. They may go on past this prefix.
    machines: Rc<[usize]>,
    bound: Option<Num>,
    /// Those of the last search for the optimum, or 0 before the first.
    steps: u64,
}

impl<'a> Prefixes<'a> {
    pub fn new(game: &'a Setting, jobs: Vec<Job>) -> Prefixes<'a> {
        let machines: Rc<[usize]> = on_emptiest(game, &jobs).into();
        let values = prefix_values(game, &jobs, &machines);
        let prefix = |(reached, bound)| Prefix {
            reached,
            machines: machines.clone(),
            bound,
            steps: 0,
        };
        let all = values.into_iter().zip(first_bounds(game, &jobs));
        Prefixes {
            game,
            all: all.map(prefix).collect(),
            jobs,
        }
    }

    /// OPT of the first `count` jobs is at least as good as this.
    pub fn reached(&self, count: usize) -> &Num {
        &self.all[count].reached
    }

    /// It is no better than this.
    pub fn bound(&self, count: usize) -> Option<&Num> {
        self.all[count].bound.as_ref()
    }

    /// Whether the two meet, so that OPT is known.
    pub fn is_settled(&self, count: usize) -> bool {
        self.bound(count) == Some(self.reached(count))
    }

    pub fn has_been_searched(&self, count: usize) -> bool {
        self.all[count].steps > 0
    }

    /// The best schedule that is known.
    pub fn schedule(&self, count: usize) -> Schedule {
        let machines = self.all[count].machines[..count].to_vec();
        let mut loads = self.game.empty_loads();
        for (job, &machine) in self.jobs.iter().zip(&machines) {
            loads[machine] += &job.size;
        }
        Schedule {
            machines,
            value: self.game.value(&loads),
            loads,
        }
    }

    /// Searches for the optimum of a prefix with more steps than before, and at most `most`. False
    /// where an earlier search has left nothing to find.
    pub fn refine(&mut self, count: usize, most: u64) -> Result<bool, Exhausted> {
        let is_first = !self.has_been_searched(count);
        if !is_first && self.is_settled(count) {
            return Ok(false);
        }
        let steps = FIRST_STEPS.max(self.all[count].steps.saturating_mul(8));
        if steps > most {
            return Err(Limit::SequenceOptimum.into());
        }
        self.all[count].steps = steps;
        let (schedule, is_best) = good_schedule(self.game, &self.jobs[..count], steps)?;
        self.adopt(schedule.machines);
        if is_best {
            self.settle(count, &schedule.value);
        }
        if is_first && !self.is_settled(count) && self.game.objective == Objective::Makespan {
            let floor = self.bound(count).cloned().unwrap_or_default();
            self.adopt(packing::guess(self.game, &self.jobs[..count], &floor));
        }
        Ok(true)
    }

    /// Takes a schedule of a prefix wherever it is better. Without its last jobs it is a schedule
    /// of each shorter prefix too, so one search can serve a whole run of jobs.
    fn adopt(&mut self, machines: Vec<usize>) {
        let machines: Rc<[usize]> = machines.into();
        let values = prefix_values(self.game, &self.jobs, &machines);
        for (count, value) in values.into_iter().enumerate() {
            let prefix = &mut self.all[count];
            let is_whole_and_as_good = count == machines.len() && value == prefix.reached;
            if is_whole_and_as_good || self.game.objective.is_better(&value, &prefix.reached) {
                prefix.reached = value;
                prefix.machines = machines.clone();
            }
        }
    }

    /// Notes the true optimum of a prefix. More jobs never lower OPT. So it is also a bound for the
    /// shorter prefixes where more is better, and for the longer ones where less is.
    fn settle(&mut self, count: usize, optimum: &Num) {
        let objective = self.game.objective;
        let bounded = if objective.maximises() {
            &mut self.all[..=count]
        } else {
            &mut self.all[count..]
        };
        for prefix in bounded {
            let bounds = prefix.bound.take().into_iter().chain([optimum.clone()]);
            prefix.bound = tightest(objective, bounds);
        }
    }
}

/// Each job in turn on the emptiest machine that may take it.
fn on_emptiest(game: &Setting, jobs: &[Job]) -> Vec<usize> {
    let mut loads = game.empty_loads();
    let mut machines = Vec::new();
    for job in jobs {
        let emptiest = game
            .takers(job.level)
            .min_by_key(|&machine| &loads[machine]);
        let emptiest = emptiest.expect("a level has a machine");
        loads[emptiest] += &job.size;
        machines.push(emptiest);
    }
    machines
}

/// Replays a schedule, and gives its value before the first job and after each.
fn prefix_values(game: &Setting, jobs: &[Job], machines: &[usize]) -> Vec<Num> {
    let mut loads = game.empty_loads();
    let mut values = vec![game.value(&loads)];
    for (job, &machine) in jobs.iter().zip(machines) {
        poll();
        assert!(
            game.may_take(machine, job.level),
            "a schedule keeps to the levels"
        );
        loads[machine] += &job.size;
        values.push(game.value(&loads));
    }
    values
}

/// For each prefix, the tightest of the bounds on OPT that need no search.
fn first_bounds(game: &Setting, jobs: &[Job]) -> Vec<Option<Num>> {
    let levels = game.levels();
    let mut totals = vec![Num::ZERO; levels.len()];
    // The largest sizes so far, falling.
    let mut largest: Vec<&Num> = Vec::new();
    let mut smallest: Option<&Num> = None;
    let mut all = Vec::new();
    for count in 0..=jobs.len() {
        poll();
        let size_up_to = |top: Level| {
            let ranks = levels.partition_point(|&level| level <= top);
            totals[..ranks].iter().sum::<Num>().into()
        };
        let mut bounds = game.fluid_bounds(&size_up_to);
        if !game.objective.maximises() {
            // Some machine has at least the average number of jobs.
            let most_jobs = Num::from(count.div_ceil(game.machines.len()));
            let crowded = smallest.map_or(Num::ZERO, |size| size * most_jobs);
            let load = least_greatest_load(game, &largest).max(crowded);
            // Jobs that share a machine hold it up as long as one job of their total size would.
            bounds.extend(game.least_optimum(&load.into()));
        }
        let bounds = bounds.iter().map(Linear::constant).cloned();
        all.push(tightest(game.objective, bounds));

        if let Some(job) = jobs.get(count) {
            totals[levels.partition_point(|&level| level < job.level)] += &job.size;
            smallest = Some(smallest.unwrap_or(&job.size).min(&job.size));
            let place = largest.partition_point(|&size| *size >= job.size);
            largest.insert(place, &job.size);
            largest.truncate(MOST_COUNTED * game.machines.len());
        }
    }
    all
}

/// A load that some machine of every schedule has, given the largest sizes in falling order. Of the
/// k·m + 1 largest jobs, one of the m machines gets k + 1. Those weigh at least as much as the k +
/// 1 smallest of them do.
fn least_greatest_load(game: &Setting, largest: &[&Num]) -> Num {
    let together = |k: usize| {
        let smallest = k * game.machines.len();
        Some(largest.get(smallest - k..=smallest)?.iter().copied().sum())
    };
    (0..MOST_COUNTED)
        .filter_map(together)
        .max()
        .unwrap_or_default()
}

/// Of values that no schedule beats, the worst says the most.
fn tightest(objective: Objective, bounds: impl Iterator<Item = Num>) -> Option<Num> {
    if objective.maximises() {
        bounds.min()
    } else {
        bounds.max()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tries every machine for every job.
    fn optimum(game: &Setting, loads: &mut [Num], jobs: &[Job]) -> Num {
        let Some((job, rest)) = jobs.split_first() else {
            return game.value(loads);
        };
        let values = game.takers(job.level).map(|machine| {
            loads[machine] += &job.size;
            let value = optimum(game, loads, rest);
            loads[machine] -= &job.size;
            value
        });
        let best = if game.objective.maximises() {
            values.max()
        } else {
            values.min()
        };
        best.unwrap()
    }

    #[test]
    fn the_optimum_stays_between_the_schedule_and_the_bound() {
        let mut random = fastrand::Rng::with_seed(1);
        let objectives = [
            Objective::Makespan,
            Objective::EarlyWork,
            Objective::Covering,
        ];
        for round in 0..300 {
            let levels = [&[1, 1][..], &[1, 1, 1], &[1, 2, 2], &[1]][random.usize(..4)];
            let mut game = Setting::new(levels.to_vec(), objectives[round % 5 % 3]);
            if random.u32(..3) == 0 {
                let speeds = Vec::from_iter(levels.iter().map(|_| Num::int(random.i64(1..4))));
                game = game.with_speeds(&speeds);
            }
            let job = |_| Job {
                size: Num::fraction(random.i64(3..=9), 9),
                level: levels[random.usize(..levels.len())],
            };
            let jobs: Vec<Job> = (0..7).map(job).collect();
            let of_prefix = |count| optimum(&game, &mut game.empty_loads(), &jobs[..count]);
            let optima: Vec<Num> = (0..=jobs.len()).map(of_prefix).collect();
            let mut prefixes = Prefixes::new(&game, jobs.clone());
            if game.objective == Objective::Makespan {
                prefixes.adopt(packing::guess(&game, &jobs, &Num::ZERO));
            }
            for _ in 0..3 {
                for (count, optimum) in optima.iter().enumerate() {
                    let reached = prefixes.reached(count);
                    let bound = prefixes.bound(count).unwrap();
                    assert!(
                        !game.objective.is_better(reached, optimum),
                        "{game}: {jobs:?}"
                    );
                    assert!(
                        !game.objective.is_better(optimum, bound),
                        "{game}: {jobs:?}"
                    );
                    assert_eq!(prefixes.schedule(count).value, *reached);
                }
                prefixes
                    .refine(random.usize(..=jobs.len()), u64::MAX)
                    .unwrap();
            }
        }
    }
}
