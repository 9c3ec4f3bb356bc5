//! Fractions that stay in two machine words while they fit.
//!
//! Every value has one representation: lowest terms, a positive denominator, and `Small` whenever
//! both parts fit. So derived equality is equality of values.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::alarm::poll;
use crate::effort::charge;
use crate::gcd::{gcd, gcd_of_words};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rational {
    /// The numerator and the denominator.
    Small(i64, i64),
    Big(Arc<BigRational>),
}

use Rational::{Big, Small};

impl Rational {
    pub(crate) fn from_big(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(numer), Some(denom)) => Small(numer, denom),
            _ => Big(Arc::new(value)),
        }
    }

    pub(crate) fn to_big(&self) -> BigRational {
        match self {
            Small(numer, denom) => BigRational::new_raw((*numer).into(), (*denom).into()),
            Big(value) => (**value).clone(),
        }
    }

    /// The fraction in lowest terms. `denom` is positive.
    fn reduced(numer: i128, denom: i128) -> Self {
        match (i64::try_from(numer), i64::try_from(denom)) {
            (Ok(numer), Ok(1)) => Small(numer, 1),
            (Ok(numer), Ok(denom)) => {
                let common = numer.gcd(&denom);
                Small(numer / common, denom / common)
            }
            _ => {
                let common = gcd_of_words(numer.unsigned_abs(), denom.unsigned_abs()) as i128;
                let (numer, denom) = (numer / common, denom / common);
                match (i64::try_from(numer), i64::try_from(denom)) {
                    (Ok(numer), Ok(denom)) => Small(numer, denom),
                    _ => Big(Arc::new(BigRational::new_raw(numer.into(), denom.into()))),
                }
            }
        }
    }

    /// An operation on long numbers. Integers need no common factor taken out, which is nearly all
    /// of the work.
    fn long(
        &self,
        other: &Self,
        on_integers: fn(&BigInt, &BigInt) -> BigInt,
        on_fractions: fn(&BigRational, &BigRational) -> BigRational,
    ) -> Self {
        let (x, y) = (self.to_big(), other.to_big());
        let bits = self.bits() + other.bits();
        if x.is_integer() && y.is_integer() {
            charge(bits / 8);
            Self::from_big(on_integers(x.numer(), y.numer()).into())
        } else {
            charge(bits);
            Self::from_big(on_fractions(&x, &y))
        }
    }

    #[inline]
    pub(crate) fn add(&self, other: &Self) -> Self {
        match (self, other) {
            (&Small(a, 1), &Small(c, 1)) if a.checked_add(c).is_some() => Small(a + c, 1),
            (Small(0, _), x) | (x, Small(0, _)) => x.clone(),
            (&Small(a, b), &Small(c, d)) if b == d => {
                Self::reduced(i128::from(a) + i128::from(c), b.into())
            }
            (&Small(a, b), &Small(c, d)) => Self::reduced(wide(a, d) + wide(c, b), wide(b, d)),
            _ => self.long(other, |a, b| a + b, long_sum),
        }
    }

    #[inline]
    pub(crate) fn mul(&self, other: &Self) -> Self {
        match (self, other) {
            (&Small(a, 1), &Small(c, 1)) if a.checked_mul(c).is_some() => Small(a * c, 1),
            (Small(1, 1), x) | (x, Small(1, 1)) => x.clone(),
            (&Small(a, b), &Small(c, d)) => Self::reduced(wide(a, c), wide(b, d)),
            _ => self.long(other, |a, b| a * b, long_product),
        }
    }

    #[inline]
    pub(crate) fn neg(&self) -> Self {
        match *self {
            Small(numer, denom) if numer != i64::MIN => Small(-numer, denom),
            _ => Self::from_big(-self.to_big()),
        }
    }

    #[inline]
    pub(crate) fn recip(&self) -> Option<Self> {
        match *self {
            Small(0, _) => None,
            Small(numer, denom) if numer != i64::MIN => {
                Some(Small(denom * numer.signum(), numer.abs()))
            }
            _ => Some(Self::from_big(self.to_big().recip())),
        }
    }

    #[inline]
    pub(crate) fn sign(&self) -> Ordering {
        match self {
            Small(numer, _) => numer.cmp(&0),
            Big(value) if value.is_negative() => Ordering::Less,
            Big(_) => Ordering::Greater,
        }
    }

    #[inline]
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        if let (&Small(a, b), &Small(c, d)) = (self, other) {
            return wide(a, d).cmp(&wide(c, b));
        }
        self.compare_long(other)
    }

    fn compare_long(&self, other: &Self) -> Ordering {
        poll();
        let (x, y) = (self.to_big(), other.to_big());
        (x.numer() * y.denom()).cmp(&(y.numer() * x.denom()))
    }

    /// The length in bits of the longer of the numerator and the denominator.
    pub(crate) fn bits(&self) -> u64 {
        match self {
            Small(numer, denom) => (numer.unsigned_abs() | denom.unsigned_abs()).ilog2() as u64 + 1,
            Big(value) => value.numer().bits().max(value.denom().bits()),
        }
    }

    /// Appends bytes that no other fraction's bytes equal or begin with. The first is 0, 1 or 2.
    pub(crate) fn encode(&self, out: &mut Vec<u8>) {
        match self {
            Small(numer, denom) => {
                out.push(u8::from(*numer < 0));
                push_varint(numer.unsigned_abs(), out);
                push_varint(denom.unsigned_abs(), out);
            }
            Big(value) => {
                out.push(2);
                for part in [value.numer(), value.denom()] {
                    let bytes = part.to_signed_bytes_le();
                    push_varint(bytes.len() as u64, out);
                    out.extend(bytes);
                }
            }
        }
    }
}

/// The fraction in lowest terms. `denom` is positive.
pub(crate) fn in_lowest_terms(numer: BigInt, denom: &BigInt) -> BigRational {
    let common = gcd(&numer, denom);
    BigRational::new_raw(numer / &common, denom / common)
}

/// Only what the two denominators share can cancel.
fn long_sum(x: &BigRational, y: &BigRational) -> BigRational {
    let shared = gcd(x.denom(), y.denom());
    let (x_rest, y_rest) = (x.denom() / &shared, y.denom() / &shared);
    let sum = x.numer() * &y_rest + y.numer() * &x_rest;
    let (numer, shared) = in_lowest_terms(sum, &shared).into_raw();
    BigRational::new_raw(numer, shared * x_rest * y_rest)
}

fn long_product(x: &BigRational, y: &BigRational) -> BigRational {
    let one = in_lowest_terms(x.numer().clone(), y.denom());
    let other = in_lowest_terms(y.numer().clone(), x.denom());
    BigRational::new_raw(one.numer() * other.numer(), one.denom() * other.denom())
}

/// A product that cannot overflow. Nor can the sum of two, where each has a denominator in it.
#[inline]
fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// Appends seven bits to a byte, the lowest first. The high bit says that more follow.
fn push_varint(mut value: u64, out: &mut Vec<u8>) {
    while value >= 128 {
        out.push((value & 127) as u8 | 128);
        value >>= 7;
    }
    out.push(value as u8);
}
