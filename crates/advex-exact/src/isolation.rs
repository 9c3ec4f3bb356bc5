//! The nearest roots of some polynomials, on each side of a fraction. Sturm's theorem counts the
//! roots in an interval, and halving that interval singles out the nearest.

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

/// A polynomial with just one root from `low` to `high`.
struct Isolated {
    polynomial: Polynomial,
    low: Num,
    high: Num,
}

/// The least root of any of the polynomials that is above `low` and at most `high`. None has a
/// repeated root, nor `low` as a root.
fn least_root(polynomials: &[Polynomial], mut low: Num, mut high: Num) -> Option<Isolated> {
    let chains = Vec::from_iter(polynomials.iter().map(SturmChain::of));
    let mut rivals = Vec::from_iter(&chains);
    rivals.retain(|chain| chain.roots_above(&low, &high) > 0);
    loop {
        poll();
        let first = rivals.first()?.polynomial().clone();
        if rivals.iter().all(|chain| chain.roots_above(&low, &high) == 1) {
            let shared = |common: Polynomial, chain: &&SturmChain| common.gcd(chain.polynomial());
            let polynomial = rivals.iter().fold(first, shared);
            // Each has one root here, and it is the same.
            if polynomial.count_roots(&low, &high) == 1 {
                return Some(Isolated { polynomial, low, high });
            }
        }
        let middle = (&low + &high) / Num::int(2);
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
        if polynomials.iter().any(|polynomial| polynomial.at(around).is_zero()) {
            return Interval::point(around);
        }
        let simple = Vec::from_iter(polynomials.iter().map(Polynomial::square_free));
        let root = |polynomial: &Polynomial, low: &Num, high: &Num| {
            (polynomial.only_root(name, low, high)).expect("the root has been singled out")
        };

        let far = match self.high() {
            Some((high, _)) => just_above(high),
            None => simple.iter().map(beyond_the_roots).fold(around.clone(), Num::max),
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
