//! Arithmetic and comparison of exact numbers.
//!
//! Each operation takes off the root of the highest rank and recurses on the parts, which hold only
//! lower roots. So the result again has the form that `form.rs` describes.

use std::borrow::Borrow;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::alarm::poll;
use crate::form::{Form, Num, Surd};
use crate::gcd::gcd;
use crate::rational::Rational;

impl Num {
    pub const ZERO: Num = Num::int(0);
    pub const ONE: Num = Num::int(1);

    #[inline]
    pub const fn int(value: i64) -> Num {
        Num(Form::Rational(Rational::Small(value, 1)))
    }

    /// Panics if `denom` is zero.
    #[inline]
    pub fn fraction(numer: i64, denom: i64) -> Num {
        Num::int(numer) / Num::int(denom)
    }

    pub(crate) fn from_big(value: impl Into<BigRational>) -> Num {
        Num(Form::Rational(Rational::from_big(value.into())))
    }

    pub(crate) fn to_big(&self) -> Option<BigRational> {
        match &self.0 {
            Form::Rational(value) => Some(value.to_big()),
            _ => None,
        }
    }

    /// The two numbers with the higher root first, and whether they have the same highest root.
    fn by_rank<'a>(&'a self, other: &'a Num) -> (&'a Num, &'a Num, bool) {
        match self.cmp_top(other) {
            Less => (other, self, false),
            Equal => (self, other, true),
            Greater => (self, other, false),
        }
    }

    #[inline]
    fn plus(&self, other: &Num) -> Num {
        match (&self.0, &other.0) {
            (Form::Rational(x), Form::Rational(y)) => Num(Form::Rational(x.add(y))),
            _ => self.plus_with_roots(other),
        }
    }

    fn plus_with_roots(&self, other: &Num) -> Num {
        let (higher, lower, share_root) = self.by_rank(other);
        match (&higher.0, &lower.0) {
            _ if lower.is_plain_zero() => higher.clone(),
            (Form::Function(x), Form::Function(y)) => x.plus(y),
            (Form::Function(x), _) => x.plus_fraction(lower),
            (Form::Surd(x), Form::Surd(y)) if share_root => {
                Num::surd(&x.a + &y.a, &x.b + &y.b, &x.radicand)
            }
            (Form::Surd(x), _) => x.plus_lower(lower),
            (Form::Element(x), Form::Element(y)) if share_root => x.plus(&y.coefficients),
            (Form::Element(x), _) => x.plus(std::slice::from_ref(lower)),
            (Form::Rational(_), _) => higher.plus(lower),
        }
    }

    fn negated_with_roots(&self) -> Num {
        match &self.0 {
            Form::Surd(x) => Num::surd(-&x.a, -&x.b, &x.radicand),
            _ => self.times(&Num::int(-1)),
        }
    }

    #[inline]
    fn minus(&self, other: &Num) -> Num {
        self.plus(&-other)
    }

    #[inline]
    fn times(&self, other: &Num) -> Num {
        match (&self.0, &other.0) {
            (Form::Rational(x), Form::Rational(y)) => Num(Form::Rational(x.mul(y))),
            _ => self.times_with_roots(other),
        }
    }

    fn times_with_roots(&self, other: &Num) -> Num {
        let (higher, lower, share_root) = self.by_rank(other);
        match (&higher.0, &lower.0) {
            (_, Form::Rational(Rational::Small(0, _))) => Num::ZERO,
            (_, Form::Rational(Rational::Small(1, 1))) => higher.clone(),
            (Form::Function(x), Form::Function(y)) => x.times(y),
            (Form::Function(x), _) => x.times_fraction(lower),
            (Form::Surd(x), Form::Surd(y)) if share_root => x.times(y),
            (Form::Surd(x), _) => x.times_lower(lower),
            (Form::Element(x), Form::Element(y)) if share_root => x.times(&y.coefficients),
            (Form::Element(x), _) => x.times(std::slice::from_ref(lower)),
            (Form::Rational(_), _) => higher.times(lower),
        }
    }

    #[inline]
    fn over(&self, other: &Num) -> Num {
        self * other.recip().expect("division by zero")
    }

    /// One over this number, or `None` for zero.
    #[inline]
    pub fn recip(&self) -> Option<Num> {
        match &self.0 {
            Form::Rational(x) => x.recip().map(|x| Num(Form::Rational(x))),
            Form::Function(x) => x.recip(),
            Form::Surd(x) => self.recip_of_surd(x),
            Form::Element(x) => x.recip(),
        }
    }

    /// One over this number, whose form is `surd`: the conjugate over the norm.
    fn recip_of_surd(&self, surd: &Surd) -> Option<Num> {
        let Surd { a, b, radicand } = surd;
        match surd.norm().recip() {
            Some(scale) => Some(Num::surd(a * &scale, -b * &scale, radicand)),
            // With a norm of zero, b·√r is a or −a, and the number is 2a or 0.
            None if self.is_zero() => None,
            None => (a + a).recip(),
        }
    }

    /// How this number compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Form::Rational(x) => x.sign(),
            _ => self.sign_with_roots(),
        }
    }

    fn sign_with_roots(&self) -> Ordering {
        match &self.0 {
            Form::Rational(x) => x.sign(),
            Form::Surd(x) if x.has_one_root() => x.sign(),
            Form::Function(x) => x.sign(),
            _ if self.is_watched() => self.watched_sign(),
            // Squaring the roots away always works, but costs exponentially much in their count.
            Form::Surd(x) => self.sign_if_clear().unwrap_or_else(|| x.sign()),
            Form::Element(x) => self.sign_of_element(x),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.sign() == Equal
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign() == Greater
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign() == Less
    }

    #[inline]
    pub fn abs(&self) -> Num {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The value, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Form::Rational(Rational::Small(numer, denom)) = self.0 {
            return (denom == 1).then_some(numer);
        }
        self.long_to_i64()
    }

    fn long_to_i64(&self) -> Option<i64> {
        let floor = self.floor();
        if floor != *self {
            return None;
        }
        floor.to_big()?.numer().to_i64()
    }

    /// The denominator of a fraction in lowest terms.
    pub fn denominator(&self) -> Option<Num> {
        Some(Num::from_big(self.to_big()?.denom().clone()))
    }

    /// The largest fraction of which all the numbers are whole multiples. It is zero if they all
    /// are, and `None` if one is no fraction.
    pub fn common_unit<'a>(numbers: impl IntoIterator<Item = &'a Num>) -> Option<Num> {
        let mut numer = BigInt::ZERO;
        let mut denom = BigInt::from(1);
        for number in numbers {
            let value = number.to_big()?;
            numer = gcd(&numer, value.numer());
            denom = value.denom() / gcd(&denom, value.denom()) * denom;
            if denom.bits() > 64 {
                poll();
            }
        }
        Some(Num::from_big(BigRational::new(numer, denom)))
    }
}

impl Surd {
    fn has_one_root(&self) -> bool {
        self.a.is_rational() && self.b.is_rational() && self.radicand.is_rational()
    }

    /// `other` has the same radicand.
    fn times(&self, other: &Surd) -> Num {
        // Each further root multiplies the work by five.
        if !self.has_one_root() {
            poll();
        }
        let a = &self.a * &other.a + &self.b * &other.b * &self.radicand;
        let b = &self.a * &other.b + &self.b * &other.a;
        Num::surd(a, b, &self.radicand)
    }

    /// The roots of `lower` rank below this one, here and in `times_lower`.
    fn plus_lower(&self, lower: &Num) -> Num {
        Num::surd(&self.a + lower, self.b.clone(), &self.radicand)
    }

    fn times_lower(&self, lower: &Num) -> Num {
        Num::surd(&self.a * lower, &self.b * lower, &self.radicand)
    }

    /// `a² − b²·r`: the product with the conjugate, in which the root is gone.
    pub(crate) fn norm(&self) -> Num {
        &self.a * &self.a - &self.b * &self.b * &self.radicand
    }

    pub(crate) fn sign(&self) -> Ordering {
        match (self.a.sign(), self.b.sign()) {
            (sign, Equal) | (Equal, sign) => sign,
            (a, b) if a == b => a,
            // The parts pull in opposite directions, and the one with the larger square wins.
            (Greater, _) => self.norm().sign(),
            (Less, _) => self.norm().sign().reverse(),
        }
    }
}

impl Ord for Num {
    #[inline]
    fn cmp(&self, other: &Num) -> Ordering {
        match (&self.0, &other.0) {
            (Form::Rational(x), Form::Rational(y)) => x.compare(y),
            _ if self.cmp_form(other).is_eq() => Equal,
            _ => (self - other).sign(),
        }
    }
}

impl PartialOrd for Num {
    #[inline]
    fn partial_cmp(&self, other: &Num) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Num {
    #[inline]
    fn eq(&self, other: &Num) -> bool {
        self.cmp(other) == Equal
    }
}

impl Eq for Num {}

impl Default for Num {
    #[inline]
    fn default() -> Num {
        Num::ZERO
    }
}

impl From<usize> for Num {
    #[inline]
    fn from(count: usize) -> Num {
        match i64::try_from(count) {
            Ok(small) => Num::int(small),
            Err(_) => Num::from_big(BigInt::from(count)),
        }
    }
}

impl Neg for &Num {
    type Output = Num;
    #[inline]
    fn neg(self) -> Num {
        match &self.0 {
            Form::Rational(x) => Num(Form::Rational(x.neg())),
            _ => self.negated_with_roots(),
        }
    }
}

impl Neg for Num {
    type Output = Num;
    #[inline]
    fn neg(self) -> Num {
        -&self
    }
}

/// Implements an operator for every mix of owned and borrowed operands.
macro_rules! operator {
    ($trait:ident, $method:ident, $with:ident) => {
        impl<R: Borrow<Num>> $trait<R> for &Num {
            type Output = Num;
            #[inline]
            fn $method(self, other: R) -> Num {
                self.$with(other.borrow())
            }
        }
        impl<R: Borrow<Num>> $trait<R> for Num {
            type Output = Num;
            #[inline]
            fn $method(self, other: R) -> Num {
                self.$with(other.borrow())
            }
        }
    };
}

operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);
operator!(Div, div, over);

impl<R: Borrow<Num>> AddAssign<R> for Num {
    #[inline]
    fn add_assign(&mut self, other: R) {
        *self = self.plus(other.borrow());
    }
}

impl<R: Borrow<Num>> SubAssign<R> for Num {
    #[inline]
    fn sub_assign(&mut self, other: R) {
        *self = self.minus(other.borrow());
    }
}

impl<R: Borrow<Num>> Sum<R> for Num {
    fn sum<I: Iterator<Item = R>>(terms: I) -> Num {
        terms.fold(Num::ZERO, |sum, term| sum + term)
    }
}
