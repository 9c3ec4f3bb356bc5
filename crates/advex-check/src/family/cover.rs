//! Splits an interval into parts, on each of which one run of a judge stands for every value.
//!
//! The judge reads its files and checks them with a watched parameter, at some fraction. It is an
//! ordinary run at that fraction, in which each sign notes a polynomial. Up to the nearest roots of
//! those polynomials every sign is the same, and so is the whole run. Each root is a part of its
//! own, and is judged by itself.

use advex_exact::{Interval, MAX_PARAMETER_DEGREE, Num, Parameter, poll, within_degree};
use advex_game::{Exhausted, Family, Member};

/// The most parts of one interval.
pub const MAX_PARTS: usize = 2_000;

/// Where in an interval a run is tried, in thousandths from the end at which it is entered. A later
/// place is tried only if the earlier one is itself a root.
const PLACES: [[i64; 2]; 3] = [[61, 63], [137, 139], [283, 285]];

/// What a judge has found for every value in an interval. The finding's numbers are functions of
/// the parameter. A sign that is asked of them later holds only at the one value of the run.
#[derive(Clone, Debug)]
pub struct Part<T> {
    interval: Interval,
    finding: T,
}

impl<T> Part<T> {
    pub fn interval(&self) -> &Interval {
        &self.interval
    }

    pub fn finding(&self) -> &T {
        &self.finding
    }

    /// The same with one piece of the finding, if it has that.
    pub fn pick<U>(&self, piece: impl FnOnce(&T) -> Option<U>) -> Option<Part<U>> {
        Some(Part {
            finding: piece(&self.finding)?,
            interval: self.interval.clone(),
        })
    }
}

/// One run at this value, with all of the family's interval that it stands for.
pub fn part_around<T>(
    family: &Family,
    value: &Num,
    judge: impl FnOnce(&Member) -> T,
) -> Result<Part<T>, Exhausted> {
    // Roots are looked for around fractions. Any other value is a part by itself.
    let is_alone = !value.is_rational() || family.interval.as_point().is_some();
    let parameter = match is_alone {
        true => Parameter::unwatched(&family.name, value),
        false => Parameter::watched(&family.name, value),
    };
    let finding = within_degree(|| judge(&Member::of(&parameter))).ok_or_else(|| {
        Exhausted::Work(format!(
            "a number has a degree above {MAX_PARAMETER_DEGREE} in {}, which is the limit",
            family.name
        ))
    })?;
    let interval = match parameter.noted() {
        Some(polynomials) => (family.interval).without_roots(&polynomials, value, &family.name),
        None => Interval::point(value),
    };
    Ok(Part { interval, finding })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Rising,
    Falling,
}

enum Pending<T> {
    Unjudged(Interval),
    Judged(Part<T>),
}

/// The parts of a family's interval, one after another. Together they have each value once.
pub struct Parts<'a, T, Judge> {
    family: &'a Family,
    direction: Direction,
    judge: Judge,
    /// The next is the last.
    pending: Vec<Pending<T>>,
    count: usize,
}

impl<'a, T, Judge: FnMut(&Member) -> T> Parts<'a, T, Judge> {
    pub fn new(family: &'a Family, direction: Direction, judge: Judge) -> Self {
        Parts {
            family,
            direction,
            judge,
            pending: vec![Pending::Unjudged(family.interval.clone())],
            count: 0,
        }
    }

    fn some_part_of(&mut self, interval: &Interval) -> Result<Part<T>, Exhausted> {
        poll();
        self.count += 1;
        if self.count > MAX_PARTS {
            return Err(Exhausted::Work(format!(
                "the family falls into more than {MAX_PARTS} parts, which is the limit"
            )));
        }
        let family = self.family.on(interval);
        let mut part_at = |[near, far]: [i64; 2]| {
            let value = interval.fraction_at(match self.direction {
                Direction::Rising => [near, far],
                Direction::Falling => [1000 - far, 1000 - near],
            });
            part_around(&family, &value, &mut self.judge)
        };
        let mut part = part_at(PLACES[0])?;
        for place in &PLACES[1..] {
            if part.interval.as_point().is_some() && part.interval != *interval {
                part = part_at(*place)?;
            }
        }
        Ok(part)
    }
}

impl<T, Judge: FnMut(&Member) -> T> Iterator for Parts<'_, T, Judge> {
    type Item = Result<Part<T>, Exhausted>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let interval = match self.pending.pop()? {
                Pending::Judged(part) => return Some(Ok(part)),
                Pending::Unjudged(interval) => interval,
            };
            let part = match self.some_part_of(&interval) {
                Ok(part) => part,
                Err(limit) => return Some(Err(limit)),
            };
            let rests = interval.without(&part.interval);
            let (below, above): (Vec<_>, Vec<_>) = rests.partition(|rest| *rest < part.interval);
            let (sooner, later) = match self.direction {
                Direction::Rising => (below, above),
                Direction::Falling => (above, below),
            };
            self.pending
                .extend(later.into_iter().map(Pending::Unjudged));
            self.pending.push(Pending::Judged(part));
            self.pending
                .extend(sooner.into_iter().map(Pending::Unjudged));
        }
    }
}

/// All parts of the family's interval, rising.
pub fn cover<T>(
    family: &Family,
    judge: impl FnMut(&Member) -> T,
) -> Result<Vec<Part<T>>, Exhausted> {
    Parts::new(family, Direction::Rising, judge).collect()
}
