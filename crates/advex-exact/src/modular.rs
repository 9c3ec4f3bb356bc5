//! The greatest common divisor of two polynomials with fractions as coefficients, by way of their
//! remainders modulo a prime. Euclid's algorithm on the fractions themselves makes them very long.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::form::{Form, Num, Polynomial};
use crate::rational::Rational;

const PRIME: u64 = (1 << 61) - 1;
/// A fraction whose two parts are below this is the only such one with its residue.
const SHORT: i128 = 1 << 30;

fn product(one: u64, other: u64) -> u64 {
    (u128::from(one) * u128::from(other) % u128::from(PRIME)) as u64
}

/// Euclid's algorithm on the prime and a residue, up to the first remainder below `bound`. That
/// remainder is congruent to the residue times the second number.
fn first_remainder_below(residue: u64, bound: i128) -> (i128, i128) {
    let (mut previous, mut current) = ((PRIME as i64, 0_i64), (residue as i64, 1_i64));
    while i128::from(current.0) >= bound {
        let quotient = previous.0 / current.0;
        let next = (
            previous.0 - quotient * current.0,
            previous.1 - quotient * current.1,
        );
        (previous, current) = (current, next);
    }
    (current.0.into(), current.1.into())
}

/// `None` for 0.
fn inverse(residue: u64) -> Option<u64> {
    let (remainder, factor) = first_remainder_below(residue, 2);
    (remainder == 1).then(|| factor.rem_euclid(PRIME.into()) as u64)
}

fn residue(number: &Num) -> Option<u64> {
    let of_small = |integer: i64| integer.rem_euclid(PRIME as i64) as u64;
    let of_big = |integer: &BigInt| integer.mod_floor(&PRIME.into()).to_u64();
    let (above, below) = match &number.0 {
        Form::Rational(Rational::Small(above, below)) => (of_small(*above), of_small(*below)),
        Form::Rational(Rational::Big(value)) => (of_big(value.numer())?, of_big(value.denom())?),
        _ => return None,
    };
    match below {
        1 => Some(above),
        _ => Some(product(above, inverse(below)?)),
    }
}

/// `None` unless the polynomial keeps its degree.
fn residues(polynomial: &Polynomial) -> Option<Vec<u64>> {
    let residues: Vec<u64> = polynomial
        .coefficients()
        .iter()
        .map(residue)
        .collect::<Option<_>>()?;
    (*residues.last()? != 0).then_some(residues)
}

/// The monic greatest common divisor modulo the prime.
fn gcd_of_residues(mut one: Vec<u64>, mut other: Vec<u64>) -> Option<Vec<u64>> {
    loop {
        let scale = inverse(*other.last()?)?;
        other
            .iter_mut()
            .for_each(|part| *part = product(*part, scale));
        while one.len() >= other.len() || one.last() == Some(&0) {
            let leading = one.pop()?;
            for (part, divisor) in one.iter_mut().rev().zip(other.iter().rev().skip(1)) {
                *part = (*part + PRIME - product(leading, *divisor)) % PRIME;
            }
        }
        if one.is_empty() {
            return Some(other);
        }
        std::mem::swap(&mut one, &mut other);
    }
}

fn short_fraction(residue: u64) -> Option<Num> {
    let (above, below) = first_remainder_below(residue, SHORT);
    (below.abs() < SHORT).then(|| Num::fraction(above as i64, below as i64))
}

/// The monic greatest common divisor, or `None` where this way does not find it.
///
/// The true divisor divides the one modulo the prime, and so has no higher degree. A polynomial of
/// that degree which divides both is therefore the true one.
pub(crate) fn quick_gcd(one: &Polynomial, other: &Polynomial) -> Option<Polynomial> {
    let common = gcd_of_residues(residues(one)?, residues(other)?)?;
    let common = Polynomial::new(
        common
            .into_iter()
            .map(short_fraction)
            .collect::<Option<_>>()?,
    );
    let divides = |multiple: &Polynomial| multiple.divided(&common).1.degree().is_none();
    (common.is_constant() || (divides(one) && divides(other))).then_some(common)
}
