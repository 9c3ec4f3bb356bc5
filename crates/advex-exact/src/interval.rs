//! Intervals of real numbers, each end of which is open or closed, and their text: `[1, sqrt(2))`.

use std::fmt;

use crate::error::{SyntaxError, fail};
use crate::form::Num;
use crate::scope::Scope;

/// A place between numbers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Cut {
    Beside(Num, Side),
    Infinity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Below,
    Above,
}

/// It is never empty, and its ends are plain numbers. Intervals are ordered by where they begin.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Interval {
    from: Cut,
    to: Cut,
}

/// An end's number, and whether the interval has it.
pub type End<'a> = (&'a Num, bool);

impl Interval {
    fn between(from: Cut, to: Cut) -> Option<Interval> {
        (from < to).then_some(Interval { from, to })
    }

    /// With no upper end it is unbounded. `None` where it would be empty.
    pub fn new((low, has_low): End, high: Option<End>) -> Option<Interval> {
        let cut = |number: &Num, is_below: bool| {
            let side = if is_below { Side::Below } else { Side::Above };
            Cut::Beside(number.clone(), side)
        };
        let to = high.map_or(Cut::Infinity, |(high, has_high)| cut(high, !has_high));
        Interval::between(cut(low, has_low), to)
    }

    pub fn point(value: &Num) -> Interval {
        Interval {
            from: Cut::Beside(value.clone(), Side::Below),
            to: Cut::Beside(value.clone(), Side::Above),
        }
    }

    pub fn low(&self) -> End<'_> {
        match &self.from {
            Cut::Beside(low, side) => (low, *side == Side::Below),
            Cut::Infinity => unreachable!("an interval is not empty"),
        }
    }

    pub fn high(&self) -> Option<End<'_>> {
        match &self.to {
            Cut::Beside(high, side) => Some((high, *side == Side::Above)),
            Cut::Infinity => None,
        }
    }

    /// The only number in it, if there is just one.
    pub fn as_point(&self) -> Option<&Num> {
        match (self.low(), self.high()) {
            ((low, true), Some((high, true))) if low == high => Some(low),
            _ => None,
        }
    }

    /// The ends that it has.
    pub fn closed_ends(&self) -> impl Iterator<Item = &Num> {
        let high = self.high().filter(|_| self.as_point().is_none());
        let ends = [self.low()].into_iter().chain(high);
        ends.filter_map(|(end, is_closed)| is_closed.then_some(end))
    }

    /// The same without its ends.
    pub fn interior(&self) -> Option<Interval> {
        Interval::new(
            (self.low().0, false),
            self.high().map(|(high, _)| (high, false)),
        )
    }

    pub fn contains(&self, value: &Num) -> bool {
        self.includes(&Interval::point(value))
    }

    pub fn includes(&self, other: &Interval) -> bool {
        self.from <= other.from && other.to <= self.to
    }

    pub fn intersection(&self, other: &Interval) -> Option<Interval> {
        let from = (&self.from).max(&other.from);
        let to = (&self.to).min(&other.to);
        Interval::between(from.clone(), to.clone())
    }

    /// What is left of it below the other, and above.
    pub fn without(&self, other: &Interval) -> impl Iterator<Item = Interval> + use<> {
        let below = Interval::between(self.from.clone(), (&self.to).min(&other.from).clone());
        let above = Interval::between((&self.from).max(&other.to).clone(), self.to.clone());
        below.into_iter().chain(above)
    }

    /// What is left of it outside all the others, rising.
    pub fn without_all<'a>(&self, others: impl IntoIterator<Item = &'a Interval>) -> Vec<Interval> {
        others.into_iter().fold(vec![self.clone()], |rests, other| {
            rests.iter().flat_map(|rest| rest.without(other)).collect()
        })
    }

    /// The two as one, unless there is a gap between them.
    pub fn joined(&self, other: &Interval) -> Option<Interval> {
        (self.from <= other.to && other.from <= self.to).then(|| self.hull(other))
    }

    /// The two, and all that is between them.
    pub fn hull(&self, other: &Interval) -> Interval {
        Interval {
            from: (&self.from).min(&other.from).clone(),
            to: (&self.to).max(&other.to).clone(),
        }
    }

    /// The same numbers in the fewest intervals, rising.
    pub fn union<'a>(intervals: impl IntoIterator<Item = &'a Interval>) -> Vec<Interval> {
        let mut sorted = Vec::from_iter(intervals);
        sorted.sort();
        let mut union: Vec<Interval> = Vec::new();
        for interval in sorted {
            match union.last().and_then(|last| last.joined(interval)) {
                Some(joined) => *union.last_mut().expect("it has just been read") = joined,
                None => union.push(interval.clone()),
            }
        }
        union
    }

    /// The fraction with the smallest denominator in it, or else its only number.
    pub fn simplest(&self) -> Num {
        if let Some(only) = self.as_point() {
            return only.clone();
        }
        let (low, has_low) = self.low();
        let whole = low.floor();
        for candidate in [&whole, &(&whole + Num::ONE)] {
            if self.contains(candidate) {
                return candidate.clone();
            }
        }
        // The ends have the same whole part, and the reciprocals of their rests change places.
        let (high, has_high) = self.high().expect("it has no integer");
        let next_high = (low - &whole).recip();
        let next = Interval::new(
            (&(Num::ONE / (high - &whole)), has_high),
            next_high.as_ref().map(|end| (end, has_low)),
        );
        whole + Num::ONE / next.expect("the ends differ").simplest()
    }

    /// A simple fraction between so many thousandths of the way through it, or else its only
    /// number. Without an upper end, the way is as long as the lower end is far from 0, and 2 more.
    pub fn fraction_at(&self, [first, last]: [i64; 2]) -> Num {
        let (low, _) = self.low();
        let far = low + low.abs() + Num::int(2);
        let high = self.high().map_or(&far, |(high, _)| high);
        if low == high {
            return low.clone();
        }
        // Fractions just inside the ends keep roots out of the arithmetic.
        let mut scale = Num::int(1 << 20);
        let (low, high) = loop {
            let inner_low = (low * &scale).floor() + Num::ONE;
            let inner_high = (high * &scale).floor() - Num::ONE;
            if &inner_high - &inner_low > Num::int(10_000) {
                break (inner_low / &scale, inner_high / &scale);
            }
            scale = &scale * &scale;
        };
        let place = |share: i64| &low + (&high - &low) * Num::fraction(share, 1000);
        let part = Interval::new((&place(first), true), Some((&place(last), true)));
        part.expect("the shares rise").simplest()
    }

    /// As text, with each end in these words.
    pub fn spell(&self, write: impl Fn(&Num) -> String) -> String {
        let (low, has_low) = self.low();
        let (high, has_high) = match self.high() {
            Some((high, has_high)) => (write(high), has_high),
            None => ("infinity".to_string(), false),
        };
        let open = if has_low { '[' } else { '(' };
        let close = if has_high { ']' } else { ')' };
        format!("{open}{}, {high}{close}", write(low))
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(Num::in_full))
    }
}

/// Whether this is a word for the end of an unbounded interval.
pub fn is_infinity(word: &str) -> bool {
    let word = word.trim().trim_start_matches('+').to_lowercase();
    ["infinity", "inf", "∞"].contains(&word.as_str())
}

/// The place of the first comma that is within no parentheses.
fn outer_comma(text: &str) -> Option<usize> {
    let mut depth = 0_isize;
    let mut signs = text.char_indices();
    let (place, _) = signs.find(|&(_, sign)| {
        depth += isize::from(sign == '(') - isize::from(sign == ')');
        sign == ',' && depth == 0
    })?;
    Some(place)
}

impl Scope {
    /// Reads an interval such as `[1, 3)` or `(0, infinity)`.
    pub fn interval(&self, text: &str) -> Result<Interval, SyntaxError> {
        let start = text.len() - text.trim_start().len();
        let typed = text.trim();
        let inner = (typed.strip_prefix(['[', '('])).and_then(|rest| rest.strip_suffix([']', ')']));
        let Some((inner, comma)) = inner.and_then(|inner| Some((inner, outer_comma(inner)?)))
        else {
            return fail(
                start,
                "expected an interval, such as `[1, 3)` or `(0, infinity)`",
            );
        };
        let (low_at, high_at) = (start + 1, start + comma + 2);
        let (low, high) = (&inner[..comma], &inner[comma + 1..]);
        if is_infinity(low.trim().trim_start_matches(['-', '−'])) {
            return fail(low_at, "the lower end must be a number");
        }
        // Each end has its own names for roots.
        let end = |text: &str, at: usize| {
            self.clone().number(text).map_err(|error| SyntaxError {
                at: at + error.at,
                ..error
            })
        };
        let low = end(low, low_at)?;
        let has_high = typed.ends_with(']');
        let high = match is_infinity(high) {
            true if has_high => return fail(high_at, "infinity is no value: end with `)`"),
            true => None,
            false => Some(end(high, high_at)?),
        };
        let high = high.as_ref().map(|high| (high, has_high));
        match Interval::new((&low, typed.starts_with('[')), high) {
            Some(interval) => Ok(interval),
            None => fail(start, "this interval is empty"),
        }
    }
}
