//! The end of a line of play that is a list of jobs, with the adversary stopping where it likes.
//!
//! An *escape* from a bar is a way to place all the jobs in which each stop that keeps the promises
//! has a ratio below the bar. The list is worth the bar where there is none.
//!
//! `escape` searches for one against the offline schedules that `prefixes` knows so far. A line
//! that it finds counts only once a bound on OPT keeps each of its stops below the bar. Until then
//! the stops in doubt get better schedules and bounds, and if one of them reaches the bar, the
//! search goes on.

mod escape;
mod packing;
mod prefixes;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use advex_exact::{Num, poll};
use advex_game::{Exhausted, Job, Laws, Past, Quantity, Ratio, Setting, Unit};

use crate::cut::Cut;
use crate::effort::Limit;
use crate::position::{Move, Position, configuration_after};
pub(crate) use escape::PositionSet;
use escape::{Halt, Search};
use prefixes::Prefixes;

/// After so many positions, and each time after eight times as many, the stops get better
/// schedules.
const FIRST_POSITIONS: usize = 500;

/// How far a search for an escape may go.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// Since the sequence's `positions` was last 0.
    positions: usize,
    /// For one offline schedule.
    pub steps: u64,
}

impl Allowance {
    /// For a tree's claim.
    pub const WHOLE: Allowance = Allowance {
        positions: 3_000_000,
        steps: u64::MAX,
    };

    /// For what goes beyond the claim. A step takes longer on many machines, so they get fewer.
    pub fn brief(game: &Setting) -> Allowance {
        Allowance {
            positions: 20_000,
            steps: 600_000 * 16 / game.machines.len().max(16) as u64,
        }
    }
}

pub(crate) struct Sequence<'a> {
    game: &'a Setting,
    prefixes: Prefixes<'a>,
    /// The numbers of jobs after which the adversary may stop, rising.
    stops: Vec<usize>,
    /// Where the promises end the list early.
    pub cut: Option<Cut>,
    /// How many positions the searches have entered.
    pub positions: usize,
}

/// A stop on one line of play.
struct Stop {
    /// The number of jobs before it.
    count: usize,
    alg: Num,
}

impl<'a> Sequence<'a> {
    /// `jobs` are all those of the line of play, and the list begins after `start` of them.
    pub fn new(laws: &'a Laws, jobs: Vec<Job>, start: usize) -> Result<Sequence<'a>, Exhausted> {
        let mut pasts = vec![laws.start()];
        for (count, job) in jobs.iter().enumerate() {
            pasts.push(laws.after(pasts[count].clone(), job));
        }
        let mut prefixes = Prefixes::new(&laws.game, jobs);
        let mut stops = Vec::new();
        // The longest prefix goes first, since its schedule serves the shorter ones too.
        for count in (start..pasts.len()).rev() {
            poll();
            if keeps_promises(laws, &mut prefixes, count, &pasts[count])? {
                stops.push(count);
            }
        }
        stops.reverse();
        let first_unsent = stops.last().map(|last| last + 1);
        let first_unsent = first_unsent.filter(|&count| count < pasts.len());
        Ok(Sequence {
            game: &laws.game,
            cut: first_unsent
                .and_then(|count| cut_at(laws, &prefixes, start, count, &pasts[count])),
            prefixes,
            stops,
            positions: 0,
        })
    }

    /// The most jobs after which the adversary may stop. `None` where it may stop nowhere.
    pub fn last_stop(&self) -> Option<usize> {
        self.stops.last().copied()
    }

    /// A whole line of play that begins with these moves and escapes, up to the last stop. There
    /// must be a stop. `dead_ends` may come from a search with this bar or a higher one.
    pub fn escape(
        &mut self,
        before: &[Move],
        bar: &Ratio,
        dead_ends: &mut PositionSet,
        allowance: Allowance,
    ) -> Result<Option<Vec<Move>>, Exhausted> {
        let start = configuration_after(self.game, before);
        let mut patience = FIRST_POSITIONS;
        loop {
            let left = allowance.positions.saturating_sub(self.positions);
            if left == 0 {
                return Err(Limit::SequencePositions(allowance.positions).into());
            }
            let granted = left.min(patience + self.prefixes.jobs.len());
            let mut search = Search::new(
                self.game,
                &self.prefixes,
                &self.stops,
                bar,
                dead_ends,
                granted,
            );
            let outcome = search.escapes(before.len(), &start);
            self.positions += granted - search.positions_left;
            match outcome {
                Ok(false) => return Ok(None),
                Ok(true) => {
                    let jobs = self.prefixes.jobs[before.len()..].iter().cloned();
                    let moves = jobs.zip(search.replies);
                    let mut line = before.to_vec();
                    line.extend(moves.map(|(job, reply)| Move { job, reply }));
                    if self.confirm(&line, bar, allowance.steps)? {
                        return Ok(Some(line));
                    }
                }
                Err(Halt::OutOfPositions) => {
                    self.improve_schedules(patience, allowance);
                    patience = patience.saturating_mul(8);
                }
                Err(Halt::Limit(limit)) => return Err(limit),
            }
        }
    }

    /// A search that takes long may only lack good schedules. At first the ends of runs get them,
    /// and then all stops do. A stop that has had its steps stays as it is.
    fn improve_schedules(&mut self, patience: usize, allowance: Allowance) {
        let steps = allowance.steps.min(2 * patience as u64);
        for &count in self.stops.iter().rev() {
            if patience > FIRST_POSITIONS || self.end_of_run(count) == count {
                _ = self.prefixes.refine(count, steps);
            }
        }
    }

    /// The number of jobs at the end of the run of equal jobs that this prefix ends in.
    fn end_of_run(&self, count: usize) -> usize {
        let jobs = &self.prefixes.jobs;
        let last = self.last_stop().unwrap_or(count);
        let mut end = count;
        while 0 < end && end < last && jobs[end] == jobs[end - 1] {
            end += 1;
        }
        end
    }

    /// Whether each stop of the line is truly below the bar. If not, a schedule now shows it.
    fn confirm(&mut self, line: &[Move], bar: &Ratio, steps: u64) -> Result<bool, Exhausted> {
        let mut in_doubt = self.stops_of(line)?;
        loop {
            in_doubt.retain(|stop| self.greatest_ratio(stop) >= *bar);
            if in_doubt.is_empty() {
                return Ok(true);
            }
            let mut is_beaten = false;
            for stop in in_doubt.iter().rev() {
                let end = self.end_of_run(stop.count);
                if end > stop.count && !self.prefixes.has_been_searched(end) {
                    self.prefixes.refine(end, steps)?;
                }
                if self.least_ratio(stop) < *bar && self.greatest_ratio(stop) >= *bar {
                    self.prefixes.refine(stop.count, steps)?;
                }
                is_beaten |= self.least_ratio(stop) >= *bar;
            }
            if is_beaten {
                return Ok(false);
            }
        }
    }

    /// The adversary's best stop on a line that has one, and the first of equals. Only a stop that
    /// may be the best gets its true optimum, with at most so many steps.
    pub fn best_stop(&mut self, line: &[Move], steps: u64) -> Result<Position, Exhausted> {
        let stops = self.stops_of(line)?;
        let ceiling_of = |(index, stop)| (self.greatest_ratio(stop), Reverse(index));
        let mut ceilings = BinaryHeap::from_iter(stops.iter().enumerate().map(ceiling_of));
        loop {
            let mut highest = ceilings.peek_mut().expect("the line has a stop");
            let (noted, Reverse(index)) = &mut *highest;
            let stop = &stops[*index];
            let ceiling = self.greatest_ratio(stop);
            if ceiling < *noted {
                *noted = ceiling;
            } else if !self.prefixes.refine(stop.count, steps)? {
                let optimum = self.prefixes.schedule(stop.count);
                return Position::with_optimum(self.game, &line[..stop.count], optimum);
            }
        }
    }

    fn stops_of(&self, line: &[Move]) -> Result<Vec<Stop>, Exhausted> {
        let mut algorithm = self.game.start();
        let mut stops = Vec::new();
        for count in 0..=line.len() {
            if self.stops.binary_search(&count).is_ok() {
                let alg = algorithm.value(self.game)?;
                stops.push(Stop { count, alg });
            }
            if let Some(Move { job, reply }) = line.get(count) {
                algorithm.play(job.size.clone(), job.level, *reply);
            }
        }
        Ok(stops)
    }

    /// The stop's ratio is at least this, by the best schedule that is known.
    fn least_ratio(&self, stop: &Stop) -> Ratio {
        self.game
            .ratio(&stop.alg, self.prefixes.reached(stop.count))
    }

    /// It is at most this, by the bound on OPT.
    fn greatest_ratio(&self, stop: &Stop) -> Ratio {
        match self.prefixes.bound(stop.count) {
            Some(bound) => self.game.ratio(&stop.alg, bound),
            None => Ratio::Infinite,
        }
    }
}

/// Whether a stop after so many jobs keeps the promises.
fn keeps_promises(
    laws: &Laws,
    prefixes: &mut Prefixes,
    count: usize,
    past: &Past,
) -> Result<bool, Exhausted> {
    let is_kept_with = |optimum: &Num| laws.broken(past, optimum).is_none();
    // Unless OPT can be too good, a schedule that keeps the promises shows that they are kept, and
    // a bound that breaks them shows that they are not.
    let is_clear = |prefixes: &Prefixes| {
        let is_lost = prefixes
            .bound(count)
            .is_some_and(|bound| !is_kept_with(bound));
        !laws.needs_true_optimum() && (is_lost || is_kept_with(prefixes.reached(count)))
    };
    if laws.reads(Quantity::Optimum) {
        while !prefixes.is_settled(count) && !is_clear(prefixes) {
            prefixes.refine(count, u64::MAX)?;
        }
    }
    Ok(is_kept_with(prefixes.reached(count)))
}

/// Why there is no stop after `count` jobs, in a list that begins after `start`.
fn cut_at(
    laws: &Laws,
    prefixes: &Prefixes,
    start: usize,
    count: usize,
    past: &Past,
) -> Option<Cut> {
    let game = &laws.game;
    // A bound that breaks a promise shows it. A poor schedule may break one that is kept.
    let by_bound = prefixes
        .bound(count)
        .filter(|_| !prefixes.is_settled(count));
    let optimum = by_bound.unwrap_or(prefixes.reached(count));
    let promise = laws.broken(past, optimum)?;
    let has_words = promise.unit() != Unit::Value || prefixes.is_settled(count);
    let jobs = &prefixes.jobs[..count];
    Some(Cut {
        job: count - start,
        promise,
        promise_word: game.promise_word(promise),
        breach: has_words.then(|| promise.meaning().breach(game, jobs, optimum)),
    })
}
