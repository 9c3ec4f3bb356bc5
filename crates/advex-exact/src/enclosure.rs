//! Intervals that are certain to hold a number. They give floors, floats for display, and quick
//! signs. Every rounding is outward, so an interval is a proof and not an estimate. A number with a
//! parameter is enclosed at that parameter's value.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::alarm::poll;
use crate::form::{Element, Form, Function, Num, Polynomial, Short, Surd};
use crate::rational::Rational;

/// The scale of the first enclosure that is tried.
pub(crate) const FIRST_BITS: usize = 128;

/// `low ≤ x·2^bits ≤ high`.
struct Enclosure {
    low: BigInt,
    high: BigInt,
    bits: usize,
}

impl Enclosure {
    fn of(number: &Num, bits: usize) -> Enclosure {
        match &number.0 {
            Form::Rational(value) => {
                let value = value.to_big();
                Enclosure::from_floor((value.numer() << bits).div_floor(value.denom()), bits)
            }
            Form::Function(function) => Enclosure::of_function(function, bits),
            Form::Surd(surd) => Enclosure::of_surd(surd, bits),
            Form::Element(element) => {
                let root = Enclosure::from_floor(element.root.floor_scaled(bits), bits);
                root.in_polynomial(&element.coefficients)
            }
        }
    }

    fn from_floor(low: BigInt, bits: usize) -> Enclosure {
        let high = &low + 1;
        Enclosure { low, high, bits }
    }

    fn of_surd(surd: &Surd, bits: usize) -> Enclosure {
        poll();
        let radicand = Enclosure::of(&surd.radicand, bits);
        let root_low = (radicand.low.max(BigInt::ZERO) << bits).sqrt();
        let root_high: BigInt = (radicand.high << bits).sqrt() + 1;
        let b = Enclosure::of(&surd.b, bits);
        // The root is not negative, so the sign of each end of b picks the end of the root.
        let root_for_low = if b.low.is_negative() {
            &root_high
        } else {
            &root_low
        };
        let root_for_high = if b.high.is_negative() {
            &root_low
        } else {
            &root_high
        };
        Enclosure::of(&surd.a, bits)
            .plus_product(&(b.low * root_for_low), &(b.high * root_for_high))
    }

    /// Where the parameter's value has roots, the exact quotient would be very long.
    fn of_function(function: &Function, bits: usize) -> Enclosure {
        let value = &function.parameter.value;
        if !value.is_rational() {
            let value = Enclosure::of(value, bits);
            let above = value.in_polynomial(function.numerator.coefficients());
            let below = value.in_polynomial(function.denominator.coefficients());
            if below.sign().is_some() {
                let floor = |above: &BigInt, below: &BigInt| (above << bits).div_floor(below);
                let mut floors = [&above.low, &above.high]
                    .map(|above| [floor(above, &below.low), floor(above, &below.high)])
                    .concat();
                floors.sort();
                let (low, high) = (floors[0].clone(), &floors[3] + 1);
                return Enclosure { low, high, bits };
            }
        }
        Enclosure::of(function.value(), bits)
    }

    /// Horner's rule, on intervals.
    fn in_polynomial(&self, coefficients: &[Num]) -> Enclosure {
        poll();
        let bits = self.bits;
        let mut sum = Enclosure {
            low: BigInt::ZERO,
            high: BigInt::ZERO,
            bits,
        };
        for coefficient in coefficients.iter().rev() {
            let mut products = [
                &sum.low * &self.low,
                &sum.low * &self.high,
                &sum.high * &self.low,
                &sum.high * &self.high,
            ];
            products.sort();
            let [least, _, _, greatest] = &products;
            sum = Enclosure::of(coefficient, bits).plus_product(least, greatest);
        }
        sum
    }

    /// Adds a product of two enclosures, whose ends are on the scale of twice the bits.
    fn plus_product(self, low: &BigInt, high: &BigInt) -> Enclosure {
        Enclosure {
            low: self.low + (low >> self.bits),
            high: self.high + (high >> self.bits) + 1,
            bits: self.bits,
        }
    }

    /// The first enclosure, at rising precision, that is narrow enough.
    fn refined(number: &Num, is_narrow: fn(&Enclosure) -> bool) -> Enclosure {
        let mut enclosure = Enclosure::of(number, FIRST_BITS);
        while !is_narrow(&enclosure) {
            enclosure = Enclosure::of(number, 2 * enclosure.bits);
        }
        enclosure
    }

    fn width(&self) -> BigInt {
        &self.high - &self.low
    }

    /// The sign of all numbers within, or `None` if zero is among them.
    fn sign(&self) -> Option<Ordering> {
        if self.low.is_positive() {
            Some(Ordering::Greater)
        } else if self.high.is_negative() {
            Some(Ordering::Less)
        } else {
            None
        }
    }
}

impl Num {
    /// The sign, where one of a few enclosures settles it.
    pub(crate) fn sign_if_clear(&self) -> Option<Ordering> {
        Short::sign_of(self)
            .or_else(|| Enclosure::of(self, FIRST_BITS).sign())
            .or_else(|| Enclosure::of(self, 4 * self.bits() as usize + 512).sign())
    }

    /// The sign of this number, whose form is `element`. The test for zero is too slow to come
    /// first, and for any other value some enclosure leaves zero out.
    pub(crate) fn sign_of_element(&self, element: &Element) -> Ordering {
        let first_sign = Short::sign_of(self).or_else(|| Enclosure::of(self, FIRST_BITS).sign());
        if let Some(sign) = first_sign {
            return sign;
        }
        if element.is_zero() {
            return Ordering::Equal;
        }
        self.sign_of_nonzero()
    }

    /// The sign of a number that is known not to be zero.
    pub(crate) fn sign_of_nonzero(&self) -> Ordering {
        Short::sign_of(self).unwrap_or_else(|| {
            let clear = Enclosure::refined(self, |enclosure| enclosure.sign().is_some());
            clear.low.cmp(&BigInt::ZERO)
        })
    }

    /// The largest integer that is not above this number.
    #[inline]
    pub fn floor(&self) -> Num {
        match self.0 {
            Form::Rational(Rational::Small(numer, denom)) => Num::int(numer.div_euclid(denom)),
            _ => self.long_floor(),
        }
    }

    fn long_floor(&self) -> Num {
        if let Form::Rational(Rational::Big(value)) = &self.0 {
            return Num::from_big(value.floor());
        }
        // An enclosure that is less than 1 wide leaves two candidates.
        let Enclosure { low, bits, .. } = Enclosure::refined(self, |enclosure| {
            enclosure.width().bits() < enclosure.bits as u64
        });
        let upper = Num::from_big((low >> bits) + BigInt::from(1));
        let floor = if upper <= *self {
            upper
        } else {
            upper - Num::ONE
        };
        if self.is_watched() {
            // Both signs are asked for, so that both are noted.
            let is_within = floor <= *self && *self < &floor + Num::ONE;
            assert!(is_within, "the floor is one of the two candidates");
        }
        floor
    }

    /// A quick float beside this number, and a size of which its error is a tiny part. It is for
    /// searches only.
    #[inline]
    pub fn rough(&self) -> (f64, f64) {
        let value = match &self.0 {
            &Form::Rational(Rational::Small(numer, denom)) => numer as f64 / denom as f64,
            Form::Rational(Rational::Big(_)) => self.approx(),
            Form::Function(function) => return function.value().rough(),
            Form::Element(element) => return element.rough(),
            Form::Surd(surd) => return surd.rough(),
        };
        (value, value.abs())
    }

    /// A float beside this number, for people and to guide searches. No verdict may use it.
    pub fn approx(&self) -> f64 {
        let value = match &self.0 {
            Form::Rational(value) => value.to_big(),
            _ if self.is_surely_zero() => return 0.0,
            _ => {
                // With 90 bits that are certain, the rounding to 53 is all but always right.
                let Enclosure { low, bits, .. } = Enclosure::refined(self, |enclosure| {
                    enclosure.low.bits() > enclosure.width().bits() + 90
                });
                BigRational::new_raw(low, BigInt::from(1) << bits)
            }
        };
        value.to_f64().unwrap_or(f64::NAN)
    }
}

impl Polynomial {
    /// Its sign at a number, where an enclosure with so many binary places settles it. No sign of a
    /// parameter is noted.
    pub(crate) fn sign_if_clear_at(&self, point: &Num, bits: usize) -> Option<Ordering> {
        let in_words = || Short::of(point)?.in_polynomial(self.coefficients())?.sign();
        in_words().or_else(|| {
            let point = Enclosure::of(point, bits);
            point.in_polynomial(self.coefficients()).sign()
        })
    }
}

impl Element {
    fn rough(&self) -> (f64, f64) {
        let root = *(self.root.rough).get_or_init(|| Num::of_root(&self.root).approx());
        let (mut value, mut size) = (0.0, 0.0);
        for (coefficient, coefficient_size) in self.coefficients.iter().rev().map(Num::rough) {
            value = value * root + coefficient;
            size = size * root.abs() + coefficient_size;
        }
        (value, size)
    }
}

impl Surd {
    fn rough(&self) -> (f64, f64) {
        let (a, a_size) = self.a.rough();
        let (b, b_size) = self.b.rough();
        // A radicand with roots may be the small difference of large terms.
        let radicand = if self.radicand.is_rootless() {
            self.radicand.rough().0
        } else {
            self.radicand.approx()
        };
        let root = radicand.sqrt();
        (a + b * root, a_size + b_size * root)
    }
}
