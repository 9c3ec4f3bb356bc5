//! The roots of one member's numbers, as the branches of `Branches.v`.

use advex_exact::{Interval, Num, Polynomial};
use rustc_hash::FxHashMap;

use super::literals::Literals;
use crate::refusal::Refusal;
use crate::syntax::{fraction, list};

/// Coq reads a sign at the sample from brackets with so many binary places.
const NARROW_BITS: [u32; 3] = [14, 26, 40];
/// Where in a piece a root is looked at, in thousandths, to guess a bracket for all of it.
const PLACES: [[i64; 2]; 5] = [[2, 8], [240, 260], [490, 510], [740, 760], [992, 998]];

type Bracket = [Num; 2];

pub(super) fn power_of_two(bits: u32) -> Num {
    (0..bits).fold(Num::ONE, |power, _| &power + &power)
}

/// A plain number is well within it.
pub(super) fn bracket_around(number: &Num, bits: u32) -> Bracket {
    let steps = power_of_two(bits);
    let floor = (number * &steps).floor();
    [(&floor - Num::ONE) / &steps, (floor + Num::int(2)) / steps]
}

/// Whether Coq's `rises_through` holds of the polynomial or of its negative, with no halving.
pub(super) fn passes_through(polynomial: &Polynomial, [low, high]: &Bracket) -> bool {
    let line = |constant: &Num, slope: &Num| Polynomial::new(vec![constant.clone(), slope.clone()]);
    let (mut stretched, mut power) = (Polynomial::default(), Polynomial::one());
    for coefficient in polynomial.derivative().coefficients().iter().rev() {
        stretched = power
            .scaled(coefficient)
            .plus(&stretched.times(&line(low, high)));
        power = power.times(&line(&Num::ONE, &Num::ONE));
    }
    let sign = polynomial.at(high).sign();
    sign.is_ne()
        && polynomial.at(low).sign() == sign.reverse()
        && stretched
            .coefficients()
            .iter()
            .all(|coefficient| coefficient.sign() == sign)
}

/// The highest root of a number.
struct Branch {
    value: Num,
    /// It is monic.
    polynomial: Polynomial,
    power_sums: Vec<Num>,
    is_square_root: bool,
}

impl Branch {
    fn of(number: &Num) -> Option<Branch> {
        if let Some([.., radicand]) = number.as_surd() {
            return Some(Branch {
                value: radicand.sqrt()?,
                polynomial: Polynomial::new(vec![-radicand, Num::ZERO, Num::ONE]),
                power_sums: vec![Num::int(2)],
                is_square_root: true,
            });
        }
        let (root, _) = number.as_element()?;
        Some(Branch {
            value: number.top_root(),
            polynomial: root.polynomial().clone(),
            power_sums: root.power_sums(),
            is_square_root: false,
        })
    }

    /// A bracket that seems to hold the root on all of the interval.
    fn guess_for(&self, interval: &Interval) -> Option<Bracket> {
        let values = Vec::from_iter(
            PLACES
                .iter()
                .filter_map(|place| self.value.at(&interval.fraction_at(*place))),
        );
        let by_size = |one: &&Num, other: &&Num| one.approx().total_cmp(&other.approx());
        let (least, greatest) = (
            values.iter().min_by(by_size)?,
            values.iter().max_by(by_size)?,
        );
        let margin = (greatest.approx() - least.approx()) / 8.0;
        let bits = (-margin.log2()).clamp(1.0, 12.0) as u32;
        let ([low, _], [_, high]) = (bracket_around(least, bits), bracket_around(greatest, bits));
        Some([low, high])
    }

    /// A bracket in which Coq finds the root. The test is made once more in symbols, so that the
    /// member's part ends where it would fail.
    fn home(&self, guess: Option<Bracket>, first_bits: u32) -> Option<Bracket> {
        let value = self.value.plain();
        let plain = Polynomial::new(
            self.polynomial
                .coefficients()
                .iter()
                .map(Num::plain)
                .collect(),
        );
        let around = (first_bits..NARROW_BITS[2] - 4).map(|bits| bracket_around(&value, bits));
        let mut candidates = guess
            .into_iter()
            .filter(|[low, high]| *low < value && value < *high)
            .chain(around);
        candidates.find(|bracket| {
            self.is_square_root
                || (passes_through(&plain, bracket) && passes_through(&self.polynomial, bracket))
        })
    }
}

/// Remembers each root's bracket for one piece, so that its members have the same.
pub(super) struct Branches<'a> {
    interval: &'a Interval,
    guesses: FxHashMap<usize, Option<Bracket>>,
}

impl<'a> Branches<'a> {
    pub fn new(interval: &'a Interval) -> Branches<'a> {
        Branches {
            interval,
            guesses: FxHashMap::default(),
        }
    }

    /// The list of the roots that these literals have, the lowest first.
    pub fn list(&mut self, literals: &mut Literals, is_one_value: bool) -> Result<String, Refusal> {
        let mut terms = Vec::new();
        // A root's own definition may bring in more.
        while let Some((name, number)) = literals.roots.get(terms.len()).cloned() {
            let lost = || Refusal::internal("a root of a family has no bracket");
            let branch = Branch::of(&number).ok_or_else(lost)?;
            let home = match is_one_value {
                true => branch.home(None, 8),
                false => branch.home(
                    self.guesses
                        .entry(name)
                        .or_insert_with(|| branch.guess_for(self.interval))
                        .clone(),
                    2,
                ),
            };
            let narrow = NARROW_BITS.map(|bits| bracket_around(&branch.value.plain(), bits));
            let brackets = [home.ok_or_else(lost)?].into_iter().chain(narrow);
            let brackets = list(
                brackets.map(|[low, high]| format!("({}, {})", fraction(&low), fraction(&high))),
            );
            let (_, lower_terms) = branch
                .polynomial
                .coefficients()
                .split_last()
                .ok_or_else(lost)?;
            let tail = literals.list(&Vec::from_iter(lower_terms.iter().map(|term| -term)));
            terms.push((
                number,
                format!(
                    "Branch {name} {tail} {} {brackets}",
                    literals.list(&branch.power_sums)
                ),
            ));
        }
        terms.sort_by(|(one, _), (other, _)| one.cmp_top(other));
        Ok(list(terms.into_iter().map(|(_, term)| term)))
    }
}
