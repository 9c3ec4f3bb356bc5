//! The grid game's rules, in integers: positions, goals and the jobs that may come.
//!
//! An offline schedule is a vector of what each machine *has*: its counted load, or under makespan
//! its free room. More is better for the adversary either way. A *need* is a vector that a schedule
//! must cover. Levels go by their rank, and lanes are ordered by rank and then by speed. Where OPT
//! is a time, it goes by its place in `times`.

use std::array::from_fn;

use super::lanes::{Lanes, Runs, bits};
use super::layout::{ANY_RANK, Layout, NEVER};
use super::times::Times;
use crate::grid::{Goal, GridGame, Ratio};
use crate::solve::request::Pruning;
use crate::tuned::{Scenario, is_covering, is_early_work, size_bounds};

/// On fewer machines, looking for merged rooms takes more time than it saves.
const LEAST_MERGING: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Job {
    pub size: i16,
    pub rank: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position<const M: usize, const C: usize> {
    /// The algorithm's counted loads. Under makespan, one negative lane means that the adversary is
    /// content with that load, and only has its promises left to keep.
    pub loads: Lanes<M>,
    /// The supply, and then what the promises still ask; see [`Layout`].
    pub context: Lanes<C>,
}

impl<const M: usize, const C: usize> Position<M, C> {
    #[inline(always)]
    pub fn hash(self) -> usize {
        self.loads.mix(self.context.mix(0)) as usize
    }
}

pub(crate) struct Rules<const M: usize, const C: usize> {
    /// Whether more load is better: under early work and covering.
    pub fills: bool,
    pub covering: bool,
    /// Under early work, whether any job can be all early.
    holds_each_job: bool,
    /// Whether a schedule is dropped beside one that has two of its rooms in one.
    pub merges_rooms: bool,
    /// For each lane, the load from which no more counts, or under makespan the most that it may
    /// have offline.
    pub caps: Lanes<M>,
    /// No cap and no size is greater.
    pub reach: i16,
    smallest: i16,
    pub largest: i16,
    pub times: Times<M>,
    /// The lane of each machine.
    pub lanes: Vec<usize>,
    pub machines: usize,
    pub ranks: usize,
    /// For each rank, the number of machines that may take its jobs.
    pub takers: [usize; M],
    /// For each rank, the caps of the machines of just that rank.
    pub capacities: [i16; M],
    pub runs: Runs<M>,
    pub layout: Layout,
    pub pruning: Pruning,
    /// For each rank, its lanes as bits.
    pub lanes_of: [u32; M],
    /// All ones on the lanes of the supply, of the debts, and for each lane of the supply, of its
    /// machines.
    supply_mask: Lanes<C>,
    debt_mask: Lanes<C>,
    supplied: [Lanes<M>; M],
    /// For each rank, all ones on the totals that count its jobs.
    pub paid: [Lanes<C>; M],
    /// For each value of ALG: the least OPT that meets the goal, or under makespan the most. Where
    /// ALG is a time, each speed has a part of its own, which goes by the load and begins at the
    /// lane's `parts`.
    bars: Vec<i16>,
    parts: [usize; M],
}

impl<const M: usize, const C: usize> Rules<M, C> {
    pub fn new(game: &GridGame, layout: Layout, pruning: Pruning) -> Rules<M, C> {
        let machines = game.ranks.len();
        let ranks = game.levels.len();
        let covering = is_covering(game);
        let fills = covering || is_early_work(game);
        let mut order = Vec::from_iter(0..machines);
        order.sort_by_key(|&machine| game.game.machines[machine]);
        let kinds = Vec::from_iter(order.iter().map(|&machine| game.game.machines[machine]));
        let lane_ranks = Vec::from_iter(order.iter().map(|&machine| game.ranks[machine]));
        let debts: Vec<usize> = layout
            .level_totals
            .iter()
            .chain([&layout.total, &layout.owed])
            .flatten()
            .copied()
            .collect();
        let is_supplied = |bound: usize, lane: usize| {
            lane_ranks
                .get(lane)
                .is_some_and(|&rank| bound == 0 || (rank >= bound) == fills)
        };
        let cap = |&machine: &usize| {
            if fills {
                game.limits[machine] as i16
            } else {
                game.room(machine) as i16
            }
        };
        let caps = Lanes(from_fn(|lane| order.get(lane).map_or(0, cap)));
        let [smallest, largest] = size_bounds(game);
        let ranked = &lane_ranks;
        let of_rank = |rank: usize| (0..machines).filter(move |&lane| ranked[lane] == rank);
        let reach = caps.0.into_iter().fold(game.largest as i16, i16::max);
        Rules {
            fills,
            covering,
            holds_each_job: is_early_work(game) && game.game.speeds.len() == 1,
            merges_rooms: pruning.merged_rooms
                && !fills
                && layout.optimum.is_some()
                && machines >= LEAST_MERGING
                && game.game.has_like_machines(),
            caps,
            reach,
            smallest: smallest as i16,
            largest: largest as i16,
            times: Times::new(
                game,
                if is_early_work(game) { &[] } else { &order },
                covering,
            ),
            lanes: (0..machines)
                .filter_map(|machine| order.iter().position(|&other| other == machine))
                .collect(),
            machines,
            ranks,
            takers: from_fn(|rank| lane_ranks.partition_point(|&other| other <= rank)),
            capacities: from_fn(|rank| of_rank(rank).map(|lane| caps.0[lane]).sum()),
            runs: Runs::new(&Vec::from_iter(
                kinds
                    .iter()
                    .map(|kind| kinds.partition_point(|other| other < kind)),
            )),
            paid: from_fn(|rank| {
                let totals = [
                    layout.total,
                    layout.level_totals.get(rank).copied().flatten(),
                ];
                Lanes(from_fn(|lane| -i16::from(totals.contains(&Some(lane)))))
            }),
            layout,
            pruning,
            lanes_of: from_fn(|rank| of_rank(rank).map(|lane| 1 << lane).sum()),
            supply_mask: Lanes(from_fn(|lane| -i16::from(lane < ranks))),
            debt_mask: Lanes(from_fn(|lane| -i16::from(debts.contains(&lane)))),
            supplied: from_fn(|bound| Lanes(from_fn(|lane| -i16::from(is_supplied(bound, lane))))),
            bars: Vec::new(),
            parts: from_fn(|lane| {
                kinds
                    .get(lane)
                    .map_or(0, |kind| kind.speed * (machines * reach as usize + 1))
            }),
        }
    }

    #[inline(always)]
    pub fn is_early_work(&self) -> bool {
        self.fills && !self.covering
    }

    /// Every kind of bar rises with ALG.
    pub fn set_goal(&mut self, goal: &Goal) {
        let most = self.machines * self.reach as usize;
        let times = &self.times;
        let last = if self.is_early_work() {
            self.caps.sum()
        } else {
            times.last()
        };
        let optimum = |bar: i16| {
            if self.is_early_work() {
                bar as u32
            } else {
                times.values[bar as usize]
            }
        };
        let mut bars = vec![0; self.parts.into_iter().fold(0, usize::max) + most + 1];
        for lane in
            (0..self.machines).filter(|&lane| !self.parts[..lane].contains(&self.parts[lane]))
        {
            // Under covering, jobs can leave both values at 0, which is a ratio of 1.
            let mut bar = i16::from(self.fills && !(self.covering && goal.is_met(Ratio(1, 1))));
            for load in 0..=most {
                let alg = if self.is_early_work() {
                    load as u32
                } else {
                    times.finish(lane, load as i16)
                };
                let rises = |bar: i16| {
                    if self.fills {
                        bar <= last && !goal.is_met(Ratio(optimum(bar), alg))
                    } else {
                        bar < last && goal.is_met(Ratio(alg, optimum(bar + 1)))
                    }
                };
                while alg > 0 && rises(bar) {
                    bar += 1;
                }
                // Under covering, a load at its cap says only that the machine finishes past the
                // reach.
                let is_past = bar > last || (self.covering && alg > optimum(last));
                bars[self.parts[lane] + load] = if is_past { NEVER } else { bar };
            }
        }
        self.bars = bars;
    }

    pub fn root(&self, scenario: &Scenario) -> (Position<M, C>, Lanes<M>) {
        let layout = &self.layout;
        let mut context = Lanes::ZERO;
        let owed = scenario
            .largest_rank
            .map_or(ANY_RANK as u32, |rank| rank as u32 + 1);
        let place = |steps: u32| {
            if self.is_early_work() {
                steps
            } else {
                self.times.place_of_steps(steps) as u32
            }
        };
        let values = [
            (layout.total, scenario.total),
            (layout.cap, scenario.largest.or(Some(self.largest as u32))),
            (layout.owed, Some(owed)),
            (layout.optimum, scenario.optimum.map(place)),
        ];
        for (lane, value) in values.into_iter().chain(
            layout
                .level_totals
                .iter()
                .copied()
                .zip(scenario.level_totals.iter().copied()),
        ) {
            if let (Some(lane), Some(value)) = (lane, value) {
                context.0[lane] = value as i16;
            }
        }
        let empty = if self.fills {
            Lanes::ZERO
        } else {
            self.free(context, 0)
        };
        for bound in 0..self.ranks {
            context.0[bound] = empty.masked(self.supplied[bound]).sum();
        }
        (
            Position {
                loads: Lanes::ZERO,
                context,
            },
            empty,
        )
    }

    /// Under makespan, the room that each machine has left where OPT is at most this.
    #[inline(always)]
    pub fn free(&self, context: Lanes<C>, optimum: i16) -> Lanes<M> {
        self.times.loads[self.room(context) as usize].minus(self.times.loads[optimum as usize])
    }

    /// The lanes, one bit each, that are at their cap once this is added.
    #[inline(always)]
    pub fn reaching(&self, loads: Lanes<M>, size: i16) -> u32 {
        loads.minus(self.caps).at_least(-size)
    }

    #[inline(always)]
    pub fn optimum(&self, context: Lanes<C>) -> Option<i16> {
        self.layout.optimum.map(|lane| context.0[lane])
    }

    /// The promised values that no job changes. Scenarios that differ in them have no position in
    /// common.
    #[inline(always)]
    pub fn class(&self, context: Lanes<C>) -> [i16; 2] {
        [
            if self.layout.decreasing {
                0
            } else {
                self.cap(context)
            },
            self.room(context),
        ]
    }

    /// Under makespan, the most that OPT may be.
    #[inline(always)]
    pub fn room(&self, context: Lanes<C>) -> i16 {
        self.optimum(context).unwrap_or(self.times.last())
    }

    #[inline(always)]
    pub fn cap(&self, context: Lanes<C>) -> i16 {
        self.layout.cap.map_or(self.largest, |lane| context.0[lane])
    }

    #[inline(always)]
    pub fn is_closing(&self, context: Lanes<C>) -> bool {
        self.layout.closing.is_some_and(|lane| context.0[lane] != 0)
    }

    /// The sizes that could come, largest first.
    #[inline(always)]
    pub fn sizes(&self, context: Lanes<C>) -> impl ExactSizeIterator<Item = i16> + use<M, C> {
        let offline = if self.fills {
            self.layout
                .optimum
                .filter(|_| self.holds_each_job)
                .map_or(NEVER, |lane| context.0[lane])
        } else {
            self.times.longest[self.room(context) as usize].min(context.0[0])
        };
        let total = self.layout.total.map_or(NEVER, |lane| context.0[lane]);
        let smallest = if self.is_closing(context) {
            self.cap(context)
        } else {
            self.smallest
        };
        (smallest..1 + self.cap(context).min(self.largest).min(offline).min(total)).rev()
    }

    #[inline(always)]
    pub fn debts(&self, context: Lanes<C>) -> Lanes<C> {
        context.masked(self.debt_mask)
    }

    /// Whether the adversary may stop, as far as the promises other than `optimum` go.
    #[inline(always)]
    pub fn is_settled(&self, context: Lanes<C>) -> bool {
        self.debts(context) == Lanes::ZERO
    }

    #[inline(always)]
    pub fn supply(&self, context: Lanes<C>) -> Lanes<C> {
        context.masked(self.supply_mask)
    }

    #[inline(always)]
    pub fn without_supply(&self, position: Position<M, C>) -> Position<M, C> {
        Position {
            context: position.context.zip(self.supply_mask, |a, b| a & !b),
            ..position
        }
    }

    /// Whether a schedule within the supply could cover the need.
    #[inline(always)]
    pub fn could_cover(&self, context: Lanes<C>, need: Lanes<M>) -> bool {
        need.sum() <= context.0[0]
            && (1..self.ranks)
                .all(|bound| need.masked(self.supplied[bound]).sum() <= context.0[bound])
    }

    /// Where more is better, the least OPT with which a stop meets the goal.
    #[inline(always)]
    pub fn least_optimum(&self, position: Position<M, C>) -> i16 {
        let bar = if self.covering {
            self.emptiest()
                .map(|lane| self.bar(lane, position.loads.0[lane % M]))
                .fold(NEVER, i16::min)
        } else {
            self.bars[position.loads.sum() as usize]
        };
        self.optimum(position.context).map_or(
            bar,
            |promised| if promised >= bar { promised } else { NEVER },
        )
    }

    /// The last lane of each run.
    #[inline(always)]
    fn emptiest(&self) -> impl Iterator<Item = usize> + use<M, C> {
        bits(self.runs.ends & ((1 << self.machines) - 1))
    }

    /// Where more is better, ALG or OPT for these counted loads. A time is a value of the grid's
    /// `IntegerValues`.
    pub fn value(&self, loads: Lanes<M>) -> u32 {
        if self.covering {
            self.emptiest()
                .map(|lane| self.times.finish(lane, loads.0[lane]))
                .fold(u32::MAX, u32::min)
        } else {
            loads.sum() as u32
        }
    }

    /// What an OPT of at least this asks of a lane of the supply.
    #[inline(always)]
    pub fn demand(&self, optimum: i16, bound: usize) -> i16 {
        if self.covering {
            self.times.loads[optimum as usize]
                .masked(self.supplied[bound % M])
                .sum()
        } else {
            optimum - self.capacities[..bound].iter().sum::<i16>()
        }
    }

    #[inline(always)]
    fn bar(&self, lane: usize, load: i16) -> i16 {
        self.bars[self.parts[lane % M] + load as usize]
    }

    /// Under makespan, the greatest OPT with which this load on this lane meets the goal, or 0.
    #[inline(always)]
    pub fn greatest_optimum(&self, (lane, load): (usize, i16), context: Lanes<C>) -> i16 {
        let bar = self.bar(lane, load);
        self.optimum(context)
            .map_or(bar, |promised| if promised <= bar { promised } else { 0 })
    }

    /// The lane and the load that the adversary is content with, if it is.
    #[inline(always)]
    pub fn content(&self, Position { loads, .. }: Position<M, C>) -> Option<(usize, i16)> {
        (!loads.covers(Lanes::ZERO))
            .then(|| (loads.at_least(0).trailing_ones() as usize, -loads.sum()))
    }

    /// Where more is better, the highest rank whose jobs cost the adversary nothing: the algorithm
    /// has filled all their machines, and no total counts them.
    ///
    /// Such jobs are never tried. The adversary can as well send them last, as many as fill those
    /// machines offline, so a stop counts the machines as full.
    #[inline(always)]
    pub fn flooded(&self, position: Position<M, C>) -> Option<usize> {
        let full = self.reaching(position.loads, 0).trailing_ones() as usize;
        let is_full = |&rank: &usize| self.takers[rank % M] <= full;
        let is_free =
            |&rank: &usize| self.layout.total.is_none() && self.layout.level_totals[rank].is_none();
        (0..self.ranks).take_while(is_full).filter(is_free).last()
    }

    /// The context after a job, or `None` if the promises or the supply rule the job out. The size
    /// must be one of `sizes`.
    #[inline(always)]
    pub fn after(&self, mut context: Lanes<C>, Job { size, rank }: Job) -> Option<Lanes<C>> {
        let layout = &self.layout;
        if let Some(lane) = layout.closing {
            if context.0[lane] != 0 && (rank > 0 || size != self.cap(context)) {
                return None;
            }
            context.0[lane] = i16::from(rank == 0);
        }
        if self.fills {
            let mut above = 0;
            for bound in (0..self.ranks.min(C).min(M)).rev() {
                above = (context.0[bound] + if bound <= rank { size } else { 0 })
                    .min(above + self.capacities[bound]);
                context.0[bound] = above;
            }
        } else {
            context.0[0] -= size;
            for bound in rank + 1..self.ranks {
                context.0[bound] -= size;
            }
        }
        if layout.decreasing || self.debt_mask != Lanes::ZERO {
            self.pay(&mut context, size, rank)?;
        }
        context.covers(Lanes::ZERO).then_some(context)
    }

    fn pay(&self, context: &mut Lanes<C>, size: i16, rank: usize) -> Option<()> {
        let layout = &self.layout;
        let cap = self.cap(*context);
        if let Some(lane) = layout.total {
            context.0[lane] -= size;
        }
        if let Some(lane) = layout.level_totals[rank] {
            context.0[lane] -= size;
        }
        if let Some(owed) = layout.owed.filter(|&lane| context.0[lane] != 0) {
            if size == cap && [ANY_RANK, rank as i16 + 1].contains(&context.0[owed]) {
                context.0[owed] = 0;
            } else if layout.decreasing && size < cap {
                return None;
            }
        }
        if let Some(lane) = layout.cap.filter(|_| layout.decreasing) {
            context.0[lane] = size;
        }
        Some(())
    }

    /// As `after`, and also `None` for a job that there is no point in trying.
    #[inline(always)]
    pub fn after_useful(&self, position: Position<M, C>, job: Job) -> Option<Lanes<C>> {
        let context = self.after(position.context, job)?;
        // A job that changes no load that counts is worth sending only to pay a debt.
        let is_idle = if self.fills {
            self.flooded(position).is_some_and(|rank| job.rank <= rank)
        } else {
            self.content(position).is_some()
        };
        (!is_idle || self.debts(context) != self.debts(position.context)).then_some(context)
    }

    /// Whether the offline side could end with an OPT of at most this, if it could cut jobs up.
    #[inline(always)]
    pub fn could_end_within(&self, context: Lanes<C>, optimum: i16) -> bool {
        let layout = &self.layout;
        let mut rest = context;
        if !self.is_settled(context) {
            let mut due = 0;
            for rank in 0..self.ranks {
                due += layout.level_totals[rank].map_or(0, |lane| context.0[lane]);
                rest.0[(rank + 1) % self.ranks] -= due;
            }
            rest.0[0] =
                rest.0[0].min(context.0[0] - layout.total.map_or(0, |lane| context.0[lane]));
            if layout.owed.is_some_and(|lane| context.0[lane] != 0)
                && self.cap(context) > self.times.longest[optimum as usize]
            {
                return false;
            }
        }
        self.could_cover(rest, self.free(context, optimum))
    }
}
