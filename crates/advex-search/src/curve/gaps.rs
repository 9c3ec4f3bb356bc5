//! Picks the next value to work on. Wide gaps go first, and each failure halves its gap and raises
//! the time for the halves.

use std::time::Duration;

use advex_exact::{Interval, Num};

/// Each level multiplies the time by this.
const GROWTH: f64 = 1.5;
/// A single value counts as so wide a part of the whole.
const POINT_WIDTH: f64 = 0.01;
/// Between two pieces there may be ever narrower ones. They count as no narrower than this.
const LEAST_WIDTH: f64 = 1e-5;
/// The highest level at which a single value is tried again.
const POINT_LEVELS: u32 = 8;

/// How long a search goes on in the face of failures.
#[derive(Clone, Copy)]
pub struct Patience {
    /// The time for a search in a gap where none has failed.
    pub first_time: Duration,
    /// How often a gap is halved before it is given up.
    pub halvings: u32,
    /// The failures, in all gaps together, after which it ends.
    pub failures: usize,
}

pub(super) struct Attempt {
    /// The whole gap, and the part of it that lies between two failures.
    pub gap: Interval,
    pub stretch: Interval,
    pub value: Num,
    /// The number of failures that have led to it.
    pub level: u32,
    /// What each of its searches may take.
    pub time: Duration,
}

impl Attempt {
    /// Whether its stretch goes on to 0 or to infinity, where the number of jobs may have no bound.
    pub fn is_towards_a_limit(&self) -> bool {
        self.stretch.low().0.is_zero() || self.stretch.high().is_none()
    }
}

pub(super) struct Gaps {
    whole: Interval,
    patience: Patience,
    /// Each value at which an attempt has failed, with the level of the next beside it.
    failures: Vec<(Num, u32)>,
}

/// A measure under which an unbounded interval is finite too.
pub(super) fn width(interval: &Interval) -> f64 {
    let place = |end: &Num| end.approx().atan();
    let high = interval
        .high()
        .map_or(std::f64::consts::FRAC_PI_2, |(high, _)| place(high));
    high - place(interval.low().0)
}

impl Gaps {
    pub fn new(whole: &Interval, patience: Patience) -> Gaps {
        Gaps {
            whole: whole.clone(),
            patience,
            failures: Vec::new(),
        }
    }

    pub fn note_failure(&mut self, attempt: &Attempt) {
        self.failures
            .push((attempt.value.clone(), attempt.level + 1));
    }

    fn level_of(&self, stretch: &Interval) -> u32 {
        let is_end = |value: &Num| {
            stretch.low().0 == value || stretch.high().is_some_and(|(high, _)| high == value)
        };
        let at_ends = self.failures.iter().filter(|(value, _)| is_end(value));
        at_ends.map(|(_, level)| *level).max().unwrap_or(0)
    }

    /// The attempt that promises the most for its time, outside the intervals that are settled.
    pub fn next(&self, settled: &[Interval]) -> Option<Attempt> {
        let Patience {
            first_time,
            halvings,
            failures,
        } = self.patience;
        if self.failures.len() >= failures {
            return None;
        }
        let failed = Vec::from_iter(
            self.failures
                .iter()
                .map(|(value, _)| Interval::point(value)),
        );
        let mut best: Option<(f64, Interval, Interval, u32)> = None;
        for gap in self.whole.without_all(settled) {
            let is_point = gap.as_point().is_some();
            let stretches = if is_point {
                vec![gap.clone()]
            } else {
                gap.without_all(&failed)
            };
            for stretch in stretches {
                let level = self.level_of(&stretch);
                let (share, most) = match is_point {
                    // A fraction by itself needs no symbols, and so is quick.
                    true if level == 0 && stretch.low().0.is_rational() => (1.0, 0),
                    true => (POINT_WIDTH, halvings.min(POINT_LEVELS)),
                    false => (width(&stretch) / width(&self.whole), halvings),
                };
                let promise = share.max(LEAST_WIDTH) / GROWTH.powi(2 * level as i32);
                if level <= most && best.as_ref().is_none_or(|(best, ..)| promise > *best) {
                    best = Some((promise, gap.clone(), stretch, level));
                }
            }
        }
        best.map(|(_, gap, stretch, level)| Attempt {
            value: stretch.fraction_at([452, 458]),
            gap,
            stretch,
            level,
            time: first_time.mul_f64(GROWTH.powi(level.min(40) as i32)),
        })
    }
}
