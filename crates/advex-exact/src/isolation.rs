//! The nearest roots of some polynomials, on each side of a fraction. Sturm's theorem counts the
//! roots in an interval, and halving that interval singles out the nearest.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use crate::alarm::poll;
use crate::form::{Num, Polynomial};
use crate::interval::Interval;
use crate::polynomial::SturmChain;

/// The polynomial with −x for x.
fn mirrored(polynomial: &Polynomial) -> Polynomial {
    let mut coefficients = polynomial.coefficients().to_vec();
    for odd in coefficients.iter_mut().skip(1).step_by(2) {
        *odd = -&*odd;
    }
    Polynomial::new(coefficients)
}

/// Cauchy's bound: each root of the polynomial is below this.
fn beyond_the_roots(polynomial: &Polynomial) -> Num {
    let monic = polynomial.monic();
    let greatest = monic.coefficients().iter().map(Num::abs).max();
    greatest.unwrap_or_default().floor() + Num::int(2)
}

/// A fraction that is just above the number.
fn just_above(number: &Num) -> Num {
    let scale = Num::int(1 << 10);
    ((number * &scale).floor() + Num::ONE) / scale
}

/// The least common multiple of the fractions' denominators, and each fraction times that.
fn over_one_denominator(fractions: &[Num]) -> (BigInt, Vec<BigInt>) {
    let fractions = Vec::from_iter(
        fractions
            .iter()
            .map(|fraction| fraction.to_big().expect("it is a fraction")),
    );
    let denominators = fractions.iter().map(|fraction| fraction.denom());
    let common = denominators.fold(BigInt::from(1), |common, denominator| {
        match &common % denominator == BigInt::ZERO {
            true => common,
            false => common.lcm(denominator),
        }
    });
    let whole = fractions
        .iter()
        .map(|fraction| fraction.numer() * (&common / fraction.denom()))
        .collect();
    (common, whole)
}

/// A quick test that spares most polynomials their Sturm chain. As x runs from 0 to infinity,
/// (low + high·x)/(1 + x) runs from `low` to `high`. With that for its variable and without
/// denominators, a polynomial has no root there if all its coefficients have one sign.
fn plainly_has_no_root(polynomial: &Polynomial, low: &Num, high: &Num) -> bool {
    let (_, coefficients) = over_one_denominator(polynomial.coefficients());
    let (scale, ends) = over_one_denominator(&[low.clone(), high.clone()]);
    let times_linear = |factor: &[BigInt], constant: &BigInt, slope: &BigInt| {
        let mut product = Vec::from_iter(factor.iter().map(|part| part * constant));
        product.push(BigInt::ZERO);
        for (sum, part) in product[1..].iter_mut().zip(factor) {
            *sum += part * slope;
        }
        product
    };
    // Horner's rule, in which each lower coefficient gets one more factor of the denominator.
    let (mut sum, mut denominators) = (Vec::new(), vec![BigInt::from(1)]);
    for coefficient in coefficients.iter().rev() {
        sum = times_linear(&sum, &ends[0], &ends[1]);
        for (part, factor) in sum.iter_mut().zip(&denominators) {
            *part += coefficient * factor;
        }
        denominators = times_linear(&denominators, &scale, &scale);
    }
    sum.iter().all(Signed::is_positive) || sum.iter().all(Signed::is_negative)
}

/// The chains of the polynomials that may have the least root above `low`. It lowers `high` to just
/// above that root.
fn rivals_for_least_root(polynomials: &[Polynomial], low: &Num, high: &mut Num) -> Vec<SturmChain> {
    /// How often a root's interval is halved here.
    const HALVINGS: usize = 8;
    let mut chains = Vec::new();
    for polynomial in polynomials {
        poll();
        if plainly_has_no_root(polynomial, low, high) {
            continue;
        }
        let chain = SturmChain::of(&polynomial.square_free());
        if chain.roots_above(low, high) == 0 {
            continue;
        }
        let mut below = low.clone();
        for _ in 0..HALVINGS {
            let middle = near_the_middle(&below, high);
            match chain.roots_above(&below, &middle) {
                0 => below = middle,
                _ => *high = middle,
            }
        }
        chains.push(chain);
    }
    chains
}

/// A short fraction in the middle third.
fn near_the_middle(low: &Num, high: &Num) -> Num {
    let third = (high - low) / Num::int(3);
    let middle = Interval::new((&(low + &third), true), Some((&(high - &third), true)));
    middle.expect("the ends rise").simplest()
}

/// A polynomial with just one root from `low` to `high`.
struct Isolated {
    polynomial: Polynomial,
    low: Num,
    high: Num,
}

/// The least root of any of the polynomials that is above `low` and at most `high`. None has `low` as
/// a root.
fn least_root(polynomials: &[Polynomial], mut low: Num, mut high: Num) -> Option<Isolated> {
    let chains = rivals_for_least_root(polynomials, &low, &mut high);
    let mut rivals = Vec::from_iter(&chains);
    rivals.retain(|chain| chain.roots_above(&low, &high) > 0);
    loop {
        poll();
        let first = rivals.first()?.polynomial().clone();
        if rivals
            .iter()
            .all(|chain| chain.roots_above(&low, &high) == 1)
        {
            let shared = |common: Polynomial, chain: &&SturmChain| common.gcd(chain.polynomial());
            let polynomial = rivals.iter().fold(first, shared);
            // Each has one root here, and it is the same.
            if polynomial.count_roots(&low, &high) == 1 {
                return Some(Isolated {
                    polynomial,
                    low,
                    high,
                });
            }
        }
        let middle = near_the_middle(&low, &high);
        let is_in_lower_half = |chain: &&SturmChain| chain.roots_above(&low, &middle) > 0;
        if rivals.iter().any(is_in_lower_half) {
            rivals.retain(is_in_lower_half);
            high = middle;
        } else {
            low = middle;
        }
    }
}

impl Interval {
    /// The widest part of this interval around a fraction in it, in which none of the polynomials
    /// has a root. It is just the fraction where that is a root. An end that is a root of a
    /// polynomial goes by this name.
    pub fn without_roots(&self, polynomials: &[Polynomial], around: &Num, name: &str) -> Interval {
        if polynomials
            .iter()
            .any(|polynomial| polynomial.at(around).is_zero())
        {
            return Interval::point(around);
        }
        // The roots of the simplest come first, and leave the others less room.
        let mut simple = polynomials.to_vec();
        simple.sort_by_key(Polynomial::degree);
        let root = |polynomial: &Polynomial, low: &Num, high: &Num| {
            (polynomial.only_root(name, low, high)).expect("the root has been singled out")
        };

        let far = match self.high() {
            Some((high, _)) => just_above(high),
            None => simple
                .iter()
                .map(beyond_the_roots)
                .fold(around.clone(), Num::max),
        };
        let above = least_root(&simple, around.clone(), far)
            .map(|found| root(&found.polynomial, &found.low, &found.high));

        let mirrors = Vec::from_iter(simple.iter().map(mirrored));
        let below = least_root(&mirrors, -around, just_above(&-self.low().0))
            .map(|found| root(&mirrored(&found.polynomial), &-found.high, &-found.low));

        let low = below.as_ref().map_or(self.low(), |root| (root, false));
        Interval::new(low, above.as_ref().map(|root| (root, false)))
            .and_then(|free| self.intersection(&free))
            .expect("both have the fraction")
    }
}
