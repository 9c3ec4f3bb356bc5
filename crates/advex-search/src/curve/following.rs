//! Takes a new proof on past the ends of its reach.
//!
//! A reach often ends only because a size with room to spare, or one sum of a certificate, was
//! chosen for the first value. The same shape or the same invariant then serves just beyond, and
//! needs no search.

use advex_exact::{Interval, Num};
use advex_game::Error;

use super::gaps::Attempt;
use super::shapes::Pick;
use super::tracing::Tracer;
use crate::fractions::{nearest, simplest_between};
use crate::monitor::Monitor;

/// The next value is so many thousandths of the last reach's width beyond its end.
const STEP: [i64; 2] = [20, 60];

#[derive(Clone, Copy)]
enum Way {
    Down,
    Up,
}

/// `None` where the reach is one value, or has no upper end.
fn just_beyond(reach: &Interval, way: Way) -> Option<Num> {
    let ((low, _), (high, _)) = (reach.low(), reach.high()?);
    let width = nearest(high.approx() - low.approx());
    let [near, far] = STEP.map(|share| &width * Num::fraction(share, 1000));
    let [low, high] = [low, high].map(|end| nearest(end.approx()));
    width.is_positive().then(|| match way {
        Way::Down => simplest_between(&(&low - far), &(&low - near)),
        Way::Up => simplest_between(&(&high + near), &(&high + far)),
    })
}

impl Tracer<'_> {
    /// After a shape has been lifted at the attempt's value.
    pub(super) fn follow_shape(
        &mut self,
        attempt: &Attempt,
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let reach = |tracer: &Tracer, value: &Num| {
            let newest = tracer.adversaries.found.last()?;
            newest
                .reach
                .iter()
                .find(|reach| reach.contains(value))
                .cloned()
        };
        let step =
            |tracer: &mut Tracer, value: &Num| tracer.lift_carried(value, Pick::NEAREST, monitor);
        self.follow(attempt, reach, step, monitor)
    }

    /// After rules have met the lower bound at the attempt's value.
    pub(super) fn follow_rules(
        &mut self,
        attempt: &Attempt,
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let reach = |tracer: &Tracer, value: &Num| {
            let mut reaches = tracer
                .algorithms
                .found
                .iter()
                .rev()
                .flat_map(|found| &found.reach);
            reaches.find(|reach| reach.contains(value)).cloned()
        };
        let step = |tracer: &mut Tracer, value: &Num| {
            let Ok(Some((bound, ratio))) = monitor.guard(|| tracer.adversaries.best_at(value))
            else {
                return Ok(false);
            };
            let is_met = monitor.guard(|| tracer.algorithms.best_at(value) == Some(bound));
            Ok(is_met == Ok(false)
                && (tracer.algorithms).go_on_to(ratio, value, &attempt.gap, monitor)?)
        };
        self.follow(attempt, reach, step, monitor)
    }

    /// Steps from the attempt's value to each side, for as long as that gains within its gap.
    fn follow(
        &mut self,
        attempt: &Attempt,
        reach: impl Fn(&Tracer, &Num) -> Option<Interval>,
        step: impl Fn(&mut Tracer, &Num) -> Result<bool, Error>,
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let reach =
            |tracer: &Tracer, value: &Num| monitor.guard(|| reach(tracer, value)).ok().flatten();
        let first = reach(self, &attempt.value);
        for way in [Way::Down, Way::Up] {
            let mut last = first.clone();
            while let Some(reached) = &last {
                let next = || just_beyond(reached, way).filter(|next| attempt.gap.contains(next));
                last = match monitor.guard(next) {
                    Ok(Some(value)) if monitor.check_time().is_ok() && step(self, &value)? => {
                        reach(self, &value)
                    }
                    _ => None,
                };
            }
        }
        Ok(())
    }
}
