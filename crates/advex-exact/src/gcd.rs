//! Greatest common divisors of long integers, by Lehmer's method. Bringing fractions to lowest terms
//! is most of the work on roots, and the library's method takes a step for each bit.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// The leading bits from which several of Euclid's quotients are read at once.
const LEADING_BITS: u64 = 62;

pub(crate) fn gcd_of_words(mut one: u128, mut other: u128) -> u128 {
    loop {
        match (u64::try_from(one), u64::try_from(other)) {
            (Ok(one), Ok(other)) => return one.gcd(&other).into(),
            (_, Ok(0)) => return one,
            _ => (one, other) = (other, one % other),
        }
    }
}

pub(crate) fn gcd(one: &BigInt, other: &BigInt) -> BigInt {
    let (one, other) = (one.magnitude(), other.magnitude());
    let (mut larger, mut smaller) = (one.max(other).clone(), one.min(other).clone());
    loop {
        match (larger.to_u128(), smaller.to_u128()) {
            (Some(larger), Some(smaller)) => return gcd_of_words(larger, smaller).into(),
            (_, Some(0)) => return larger.into(),
            _ => (larger, smaller) = later_remainders(larger, smaller),
        }
    }
}

/// Two later neighbours in Euclid's sequence. A quotient is taken where it is the same for the
/// least and the greatest values that the leading bits allow.
fn later_remainders(larger: BigUint, smaller: BigUint) -> (BigUint, BigUint) {
    let shift = larger.bits() - LEADING_BITS;
    let leading = |number: &BigUint| (number >> shift).to_i64().expect("it has 62 bits");
    let (mut high, mut low) = (leading(&larger), leading(&smaller));
    // Each remainder is a sum of multiples of the two numbers.
    let (mut first, mut second) = ([1, 0], [0, 1]);
    while low + second[0] != 0 && low + second[1] != 0 {
        let quotient = (high + first[0]) / (low + second[0]);
        if quotient != (high + first[1]) / (low + second[1]) {
            break;
        }
        let next = [0, 1].map(|place| first[place] - quotient * second[place]);
        (first, second) = (second, next);
        (high, low) = (low, high - quotient * low);
    }
    if first[1] == 0 {
        let remainder = larger % &smaller;
        return (smaller, remainder);
    }
    let (larger, smaller) = (BigInt::from(larger), BigInt::from(smaller));
    let remainder = |factors: [i64; 2]| {
        (&larger * factors[0] + &smaller * factors[1])
            .into_parts()
            .1
    };
    (remainder(first), remainder(second))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_library() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut number = || {
            let bytes = Vec::from_iter((0..random.usize(..70)).map(|_| {
                // Runs of equal bits give the extreme quotients.
                [0, 255, random.u8(..), random.u8(..)][random.usize(..4)]
            }));
            BigInt::from_signed_bytes_le(&bytes)
        };
        for _ in 0..2_000 {
            let shared = number();
            let (one, other) = (number() * &shared, number() * &shared);
            assert_eq!(gcd(&one, &other), one.gcd(&other), "{one} and {other}");
        }
    }
}
