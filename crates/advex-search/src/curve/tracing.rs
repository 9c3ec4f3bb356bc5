//! Works on one gap after another, until the bounds meet everywhere or the time is up.

use std::ops::RangeInclusive;
use std::time::Duration;

use advex_check::{Lower, Proved, family};
use advex_exact::{Interval, Num};
use advex_game::{Error, Exhausted};

use super::adversaries::{Adversaries, AdversaryFile};
use super::algorithms::{AlgorithmFile, Algorithms};
use super::gaps::{Attempt, Gaps};
use super::question::Query;
use super::shapes::{Pick, Seed, Shape, Shapes};
use crate::cluster::Part;
use crate::explore;
use crate::fractions::simplest_between;
use crate::monitor::Monitor;

/// The share of the time for making the bounds meet. The rest is for looser upper bounds where they
/// do not.
const TIGHT_SHARE: f64 = 0.85;
/// Turning a tree into functions may take so many times as long as an attempt's searches.
const LIFT_FACTOR: u32 = 10;
/// The same where the tree may not be the best.
pub(super) const DOUBTFUL_LIFT_FACTOR: u32 = 3;
/// The time to look for a better shape beside a seed.
const CHALLENGE_TIME: Duration = Duration::from_millis(250);

pub struct Traced {
    /// What the checker has accepted.
    pub lower: Vec<family::Part<Lower>>,
    pub upper: Vec<family::Part<Proved>>,
    pub adversaries: Vec<AdversaryFile>,
    pub algorithms: Vec<AlgorithmFile>,
    /// The limit that ended the search, if one did.
    pub unfinished: Option<Exhausted>,
}

pub(super) struct Tracer<'a> {
    pub query: &'a Query<'a>,
    pub shapes: Shapes,
    pub adversaries: Adversaries<'a>,
    pub algorithms: Algorithms<'a>,
    /// The values at which the bounds meet, or only a lower bound is wanted and there is one.
    pub settled: Vec<Interval>,
}

/// The seeds are what the searches of single values have found.
pub fn trace(query: &Query, seeds: Vec<Seed>, monitor: &Monitor) -> Result<Traced, Error> {
    let mut tracer = Tracer {
        query,
        shapes: Shapes::default(),
        adversaries: Adversaries::new(query),
        algorithms: Algorithms::new(query),
        settled: query.settled.to_vec(),
    };
    tracer.shapes.add_earlier(query, monitor)?;
    for seed in &seeds {
        tracer.shapes.add_seed(seed.clone());
    }
    let time = monitor.time_left().unwrap_or(Duration::MAX / 2);
    let share = if query.wants_upper { TIGHT_SHARE } else { 1.0 };
    let first_part = &monitor.share(time.mul_f64(share), 1);
    if !query.wants_upper {
        tracer.lift_between(&seeds, first_part)?;
    }
    tracer.close_gaps(first_part)?;
    let unfinished = first_part.check_time().err();
    if query.wants_upper {
        tracer.bound_the_rest(monitor)?;
    }
    Ok(tracer.conclude(unfinished)?)
}

impl Tracer<'_> {
    /// With no algorithm to say where a bound is short, a better shape is looked for on both sides of
    /// each seed.
    fn lift_between(&mut self, seeds: &[Seed], monitor: &Monitor) -> Result<(), Error> {
        let steps = seeds.iter().zip(seeds.iter().skip(1));
        let step = |(before, after): (&Seed, &Seed)| {
            Interval::new((&before.value, false), Some((&after.value, false)))
        };
        for step in steps.filter_map(step) {
            for value in [[101, 121], [879, 899]].map(|place| step.fraction_at(place)) {
                self.lift_carried(&value, Pick::at_level(0), monitor)?;
                let (Some(game), known) =
                    (self.query.game_at(&value), self.lower_at(&value, monitor))
                else {
                    continue;
                };
                let turn = monitor.share(CHALLENGE_TIME, 1);
                if let Some(shape) = self
                    .shapes
                    .challenge((&value, &game), known.max(1.0), &turn)?
                    .better
                {
                    self.adversaries.add(&shape, monitor)?;
                }
            }
        }
        Ok(())
    }

    fn close_gaps(&mut self, monitor: &Monitor) -> Result<(), Error> {
        let mut gaps = Gaps::new(&self.query.family.interval, self.query.patience);
        while let Ok(Some(attempt)) = monitor.check_time().and_then(|()| {
            monitor.guard(|| {
                self.note_settled();
                gaps.next(&self.settled)
            })
        }) {
            let is_settled = self.settle(&attempt, monitor)?;
            if is_settled && self.query.wants_upper {
                self.settled.push(Interval::point(&attempt.value));
            }
            // A proof for one value alone is no gain on a gap.
            let has_gained = is_settled
                && monitor.guard(|| {
                    self.note_settled();
                    let has_value = |interval: &&Interval| interval.contains(&attempt.value);
                    let gained = self.settled.iter().find(has_value);
                    gained.is_some_and(|gained| gained.as_point().is_none())
                        || attempt.gap.as_point().is_some()
                }) == Ok(true);
            if !has_gained {
                gaps.note_failure(&attempt);
            }
        }
        Ok(())
    }

    /// A tree and rules meet wherever both hold, if their ratios are the same function.
    fn note_settled(&mut self) {
        let mut settled = std::mem::take(&mut self.settled);
        for adversary in &self.adversaries.found {
            if !self.query.wants_upper {
                settled.extend(adversary.reach.iter().cloned());
            }
            let algorithms = self.algorithms.found.iter();
            let meeting =
                algorithms.filter(|algorithm| algorithm.ratio.has_form_of(&adversary.tree.ratio));
            for upper in meeting.flat_map(|algorithm| &algorithm.reach) {
                settled.extend(
                    adversary
                        .reach
                        .iter()
                        .filter_map(|lower| lower.intersection(upper)),
                );
            }
        }
        self.settled = Interval::union(&settled);
    }

    /// In floats, or 0 with none.
    pub(super) fn lower_at(&self, value: &Num, monitor: &Monitor) -> f64 {
        let bound = monitor.guard(|| {
            self.adversaries
                .best_at(value)
                .map(|(bound, _)| bound.approx())
        });
        bound.ok().flatten().unwrap_or(0.0)
    }

    /// The best shape that is carried to a fraction, if it is above the `bar`.
    fn carried(
        &mut self,
        value: &Num,
        pick: Pick,
        bar: f64,
        monitor: &Monitor,
    ) -> Result<Option<Shape>, Error> {
        match self.query.game_at(value).filter(|_| value.is_rational()) {
            Some(game) => self.shapes.carried((value, &game), pick, bar, monitor),
            None => Ok(None),
        }
    }

    /// Says whether that has raised the lower bound at the value.
    pub(super) fn lift_carried(
        &mut self,
        value: &Num,
        pick: Pick,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        match self.carried(value, pick, self.lower_at(value, monitor), monitor)? {
            Some(shape) => self.adversaries.add(&shape, monitor),
            None => Ok(false),
        }
    }

    /// Whether the attempt's value has all that is wanted of it afterwards.
    fn settle(&mut self, attempt: &Attempt, monitor: &Monitor) -> Result<bool, Error> {
        let value = &attempt.value;
        self.adversaries.improve_by_neighbours(value, monitor)?;
        if !value.is_rational() {
            return self.meet(attempt, monitor);
        }
        let turn = monitor.share(attempt.time, 1);
        if attempt.is_towards_a_limit()
            && (self.adversaries).continue_with_sand(value, &attempt.gap, &turn)?
            && self.meet(attempt, monitor)?
        {
            return Ok(true);
        }
        let (better, seems_tight) = self.best_shape(attempt, monitor)?;
        if let Some(shape) = &better {
            let time = attempt.time
                * if seems_tight {
                    LIFT_FACTOR
                } else {
                    DOUBTFUL_LIFT_FACTOR
                };
            if !self.adversaries.add(shape, &monitor.share(time, 1))? {
                return Ok(false);
            }
            self.follow_shape(attempt, &monitor.share(time, 1))?;
        }
        if seems_tight && self.lower_at(value, monitor) == 0.0 {
            self.adversaries.add_any_sequence(value, monitor)?;
        }
        // Textbook rules may keep a ratio that the search over the reals cannot show.
        Ok((seems_tight || self.query.game.due.is_none()) && self.meet(attempt, monitor)?)
    }

    /// A shape that is above the lower bound at a fraction, and whether the bound then seems to be
    /// tight. The grids are searched only where nothing else shows that.
    fn best_shape(
        &mut self,
        attempt: &Attempt,
        monitor: &Monitor,
    ) -> Result<(Option<Shape>, bool), Error> {
        let Attempt { value, level, .. } = attempt;
        let known = self.lower_at(value, monitor);
        let upper = monitor
            .guard(|| self.algorithms.best_at(value))
            .ok()
            .flatten();
        let is_met = |ratio: f64| {
            upper
                .as_ref()
                .is_some_and(|upper| upper.approx() <= ratio + 1e-12)
        };
        let ratio_of = |shape: &Option<Shape>| {
            shape
                .as_ref()
                .map_or(known, |shape| shape.tree.ratio.approx())
        };
        let mut best = None;
        for has_new_seed in [false, true] {
            if has_new_seed {
                let Some(seed) = self.search_grids(attempt, monitor)? else {
                    break;
                };
                self.shapes.add_seed(seed);
            }
            if !is_met(known) {
                let carried = self.carried(
                    value,
                    Pick::at_level(*level),
                    ratio_of(&best),
                    &monitor.share(2 * attempt.time, 1),
                )?;
                if has_new_seed && carried.is_none() {
                    break;
                }
                best = carried.or(best);
            }
            let Some(game) = self.query.game_at(value) else {
                break;
            };
            if is_met(ratio_of(&best)) || (!self.query.wants_upper && ratio_of(&best) > 0.0) {
                return Ok((best, true));
            }
            let turn = monitor.share(2 * attempt.time, 1);
            let challenge =
                self.shapes
                    .challenge((value, &game), ratio_of(&best).max(1.0), &turn)?;
            best = challenge.better.or(best);
            if challenge.seems_tight || is_met(ratio_of(&best)) {
                return Ok((best, true));
            }
        }
        Ok((best, false))
    }

    /// Looks for rules that meet the best lower bound at the attempt's value.
    fn meet(&mut self, attempt: &Attempt, monitor: &Monitor) -> Result<bool, Error> {
        let Attempt { value, gap, .. } = attempt;
        let Ok(Some((bound, ratio))) = monitor.guard(|| self.adversaries.best_at(value)) else {
            return Ok(false);
        };
        let is_met = || self.algorithms.best_at(value) == Some(bound);
        // Rules that meet it by another formula do so at this value alone.
        if !self.query.wants_upper || monitor.guard(is_met) == Ok(true) {
            return Ok(true);
        }
        let is_met = (self.algorithms).reach_for(ratio, (value, gap), attempt.time, monitor)?;
        if is_met {
            self.follow_rules(attempt, &monitor.share(attempt.time * LIFT_FACTOR, 1))?;
        }
        Ok(is_met)
    }

    /// Explores a game near the attempt's, with a value so simple that some grids hold it.
    fn search_grids(&self, attempt: &Attempt, monitor: &Monitor) -> Result<Option<Seed>, Error> {
        let near = |places: i64| {
            let radius = Num::fraction(1, places);
            simplest_between(&(&attempt.value - &radius), &(&attempt.value + &radius))
        };
        let values = [
            attempt.stretch.fraction_at([250, 750]),
            near(2_000),
            near(200),
            near(20),
        ];
        match &self.query.grids {
            Some(grids) => self.seed_from(values, grids, attempt.time, monitor),
            None => Ok(None),
        }
    }

    /// Explores the game of the first of these values that some of the grids hold.
    pub(super) fn seed_from(
        &self,
        values: impl IntoIterator<Item = Num>,
        grids: &RangeInclusive<u32>,
        time: Duration,
        monitor: &Monitor,
    ) -> Result<Option<Seed>, Error> {
        let is_tried = |value: &Num| value.is_rational() && monitor.check_time().is_ok();
        for value in values.into_iter().filter(is_tried) {
            let max_total = self.query.max_total.clone();
            let is_played = |game: &_| explore::admit(game, grids, max_total.as_ref()).is_ok();
            let Some(game) = self.query.game_at(&value).filter(is_played) else {
                continue;
            };
            let query = explore::Query {
                game: &game,
                grids: grids.clone(),
                max_total,
                time,
                ceiling: self.algorithms.best_at(&value),
                minimises: true,
                report: &|_| {},
                part: Part::WHOLE,
                store: None,
            };
            match explore::explore(&query, monitor) {
                Ok(explored) => {
                    return Ok(Some(Seed {
                        value,
                        find: explored.best,
                    }));
                }
                Err(bug @ Error::Internal(_)) => return Err(bug),
                Err(_) => {}
            }
        }
        Ok(None)
    }

    fn conclude(&self, unfinished: Option<Exhausted>) -> Result<Traced, Exhausted> {
        let family = self.query.family;
        Ok(Traced {
            lower: self.adversaries.parts().cloned().collect(),
            upper: self.algorithms.parts().collect(),
            adversaries: self.adversaries.files(family, &self.shapes.seeds)?,
            algorithms: self.algorithms.files(family)?,
            unfinished,
        })
    }
}
