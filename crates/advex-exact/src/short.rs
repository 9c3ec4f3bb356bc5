//! Enclosures whose ends fit in machine words. They settle most signs at once, and where they do
//! not, the [long ones](crate::enclosure) take over. Every rounding is outward.

use std::cmp::Ordering;

use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::form::{Element, Form, Function, Num, Short, Surd};
use crate::rational::Rational;

/// A [`Short`] of x has `low ≤ x·2^BITS ≤ high`. An operation gives `None` where machine words are
/// too short.
const BITS: usize = 40;

impl Short {
    pub fn of(number: &Num) -> Option<Short> {
        match &number.0 {
            &Form::Rational(Rational::Small(numer, denom)) => {
                Short::from_floor((i128::from(numer) << BITS).div_euclid(denom.into()))
            }
            Form::Rational(Rational::Big(value)) => {
                Short::from_floor((value.numer() << BITS).div_floor(value.denom()).to_i128()?)
            }
            Form::Function(function) => Short::of_function(function),
            Form::Surd(surd) => Short::of_surd(surd),
            Form::Element(element) => Short::of_element(element),
        }
    }

    pub fn sign_of(number: &Num) -> Option<Ordering> {
        Short::of(number)?.sign()
    }

    /// Whether the two are certain to differ at their parameter's value.
    pub fn are_apart(one: &Num, other: &Num) -> bool {
        let both = Short::of(one).zip(Short::of(other));
        both.is_some_and(|(one, other)| one.high < other.low || other.high < one.low)
    }

    fn from_floor(low: i128) -> Option<Short> {
        let high = low.checked_add(1)?;
        Some(Short { low, high })
    }

    pub fn of_function(function: &Function) -> Option<Short> {
        *function.short.get_or_init(|| {
            let parameter = &function.parameter;
            let value = (*parameter.short.get_or_init(|| Short::of(&parameter.value)))?;
            let above = value.in_polynomial(function.numerator.coefficients())?;
            above.over(value.in_polynomial(function.denominator.coefficients())?)
        })
    }

    fn of_surd(surd: &Surd) -> Option<Short> {
        let radicand = Short::of(&surd.radicand)?;
        let root_of = |end: i128| Some(end.max(0).checked_mul(1 << BITS)?.isqrt());
        let root = Short {
            low: root_of(radicand.low)?,
            high: root_of(radicand.high)? + 1,
        };
        Short::of(&surd.a)?.plus(Short::of(&surd.b)?.times(root)?)
    }

    fn of_element(element: &Element) -> Option<Short> {
        let root = &element.root;
        let floor = root
            .floor_in_words
            .get_or_init(|| root.floor_scaled(BITS).to_i128());
        Short::from_floor((*floor)?)?.in_polynomial(&element.coefficients)
    }

    /// Horner's rule, on intervals.
    pub fn in_polynomial(self, coefficients: &[Num]) -> Option<Short> {
        let mut sum = Short { low: 0, high: 0 };
        for coefficient in coefficients.iter().rev() {
            sum = Short::of(coefficient)?.plus(sum.times(self)?)?;
        }
        Some(sum)
    }

    fn plus(self, other: Short) -> Option<Short> {
        Some(Short {
            low: self.low.checked_add(other.low)?,
            high: self.high.checked_add(other.high)?,
        })
    }

    fn times(self, other: Short) -> Option<Short> {
        self.at_ends(other, |one, other| Some(one.checked_mul(other)? >> BITS))
    }

    fn over(self, divisor: Short) -> Option<Short> {
        let (dividend, divisor) = match divisor.sign()? {
            Ordering::Less => (self.negated()?, divisor.negated()?),
            _ => (self, divisor),
        };
        dividend.at_ends(divisor, |above, below| {
            Some(above.checked_mul(1 << BITS)?.div_euclid(below))
        })
    }

    fn negated(self) -> Option<Short> {
        Some(Short {
            low: self.high.checked_neg()?,
            high: self.low.checked_neg()?,
        })
    }

    /// A product and a quotient are least and greatest at two ends. `floor` gives the floor there.
    fn at_ends(self, other: Short, floor: impl Fn(i128, i128) -> Option<i128>) -> Option<Short> {
        let floors = [
            floor(self.low, other.low)?,
            floor(self.low, other.high)?,
            floor(self.high, other.low)?,
            floor(self.high, other.high)?,
        ];
        Some(Short {
            low: floors.into_iter().min()?,
            high: floors.into_iter().max()?.checked_add(1)?,
        })
    }

    /// The sign of all numbers within, or `None` if zero is among them.
    pub fn sign(self) -> Option<Ordering> {
        if self.low > 0 {
            Some(Ordering::Greater)
        } else if self.high < 0 {
            Some(Ordering::Less)
        } else {
            None
        }
    }
}
