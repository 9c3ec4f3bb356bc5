//! How far a result that was found at one value holds.

use advex_check::family::{Direction, Part, Parts, part_around};
use advex_exact::{Num, within_degree};
use advex_game::{Error, Family, Member};

use crate::endings::unless_undecided;
use crate::monitor::Monitor;

/// Runs a step that only adds to a result. `None` where it gives nothing, or reaches a limit.
pub(crate) fn attempt<T>(
    monitor: &Monitor,
    step: impl FnOnce() -> Result<Option<T>, Error>,
) -> Result<Option<T>, Error> {
    match monitor
        .check_time()
        .and_then(|()| monitor.guard(|| within_degree(step)))
    {
        Ok(Some(result)) => Ok(unless_undecided(result)?.flatten()),
        _ => Ok(None),
    }
}

/// The parts around a value on which the judge accepts, rising. They end on each side where it
/// refuses more than a single value, or at a limit.
pub fn accepted_around<T: Clone>(
    family: &Family,
    value: &Num,
    judge: impl Fn(&Member) -> Option<T>,
    monitor: &Monitor,
) -> Vec<Part<T>> {
    let first = monitor.guard(|| part_around(family, value, &judge));
    let Some(first) = first
        .flatten()
        .ok()
        .and_then(|part| part.pick(Option::clone))
    else {
        return Vec::new();
    };
    let mut accepted = vec![first.clone()];
    for rest in family.interval.without(first.interval()) {
        let direction = match rest < *first.interval() {
            true => Direction::Falling,
            false => Direction::Rising,
        };
        let rest = family.on(&rest);
        let mut parts = Parts::new(&rest, direction, &judge);
        while let Ok(Some(Ok(part))) = monitor.guard(|| parts.next()) {
            match part.pick(Option::clone) {
                Some(part) => accepted.push(part),
                None if part.interval().as_point().is_some() => {}
                None => break,
            }
        }
    }
    accepted.sort_by(|one, other| one.interval().cmp(other.interval()));
    accepted
}
