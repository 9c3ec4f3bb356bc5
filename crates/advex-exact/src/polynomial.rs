//! Arithmetic on polynomials in one variable, with exact coefficients.

use std::cmp::Ordering;

use crate::alarm::poll;
use crate::form::{Num, Polynomial};
use crate::modular::quick_gcd;

/// A remainder of Euclid's algorithm on a polynomial and a modulus.
#[derive(Clone)]
pub(crate) struct Remainder {
    pub value: Polynomial,
    /// The polynomial times this is the remainder, up to a multiple of the modulus.
    pub multiplier: Polynomial,
}

impl Polynomial {
    /// The constant comes first.
    pub fn new(mut coefficients: Vec<Num>) -> Polynomial {
        while coefficients.last().is_some_and(Num::is_zero) {
            coefficients.pop();
        }
        Polynomial(coefficients)
    }

    pub fn one() -> Polynomial {
        Polynomial(vec![Num::ONE])
    }

    pub fn is_constant(&self) -> bool {
        self.0.len() <= 1
    }

    pub fn coefficients(&self) -> &[Num] {
        &self.0
    }

    /// `None` for the zero polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn at(&self, point: &Num) -> Num {
        let highest_first = self.0.iter().rev();
        highest_first.fold(Num::ZERO, |sum, coefficient| sum * point + coefficient)
    }

    pub fn scaled(&self, factor: &Num) -> Polynomial {
        let coefficients = self.0.iter().map(|coefficient| coefficient * factor);
        Polynomial::new(coefficients.collect())
    }

    pub fn plus(&self, other: &Polynomial) -> Polynomial {
        Polynomial::new(add(&self.0, &other.0))
    }

    pub fn minus(&self, other: &Polynomial) -> Polynomial {
        self.plus(&other.scaled(&Num::int(-1)))
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        Polynomial::new(multiply(&self.0, &other.0))
    }

    /// The multiple whose last coefficient is 1.
    pub fn monic(&self) -> Polynomial {
        let Some((leading, lower)) = self.0.split_last() else {
            return Polynomial::default();
        };
        if leading.has_form_of(&Num::ONE) {
            return self.clone();
        }
        let scale = Num::ONE / leading;
        let mut coefficients: Vec<Num> = lower
            .iter()
            .map(|coefficient| coefficient * &scale)
            .collect();
        coefficients.push(Num::ONE);
        Polynomial(coefficients)
    }

    /// The multiple with coprime integer coefficients and a positive last one, where there is one,
    /// and otherwise the monic multiple. With a parameter, they are polynomials in it.
    pub fn primitive(&self) -> Polynomial {
        let mut monic = self.monic();
        if let Some(parameter) = monic.0.iter().find_map(Num::parameter) {
            let denominator = Num::polynomial_in(parameter, Num::common_denominator(&monic.0));
            monic = Polynomial(monic.0.iter().map(|part| part * &denominator).collect());
        }
        let fractions = monic.0.iter().flat_map(|part| match part.as_function() {
            Some([numerator, _]) => numerator.coefficients(),
            None => std::slice::from_ref(part),
        });
        match Num::common_unit(fractions).and_then(|unit| unit.recip()) {
            Some(scale) => monic.scaled(&scale),
            None => monic,
        }
    }

    /// The quotient and the remainder. The divisor must not be zero.
    pub fn divided(&self, divisor: &Polynomial) -> (Polynomial, Polynomial) {
        let leading = divisor.0.last().expect("the divisor is not zero");
        let mut remainder = self.0.clone();
        let by_monic = Polynomial::new(reduce(&mut remainder, &divisor.monic()));
        (
            by_monic.scaled(&(Num::ONE / leading)),
            Polynomial::new(remainder),
        )
    }

    /// The monic greatest common divisor.
    pub fn gcd(&self, other: &Polynomial) -> Polynomial {
        quick_gcd(self, other).unwrap_or_else(|| self.gcd_by_euclid(other))
    }

    fn gcd_by_euclid(&self, other: &Polynomial) -> Polynomial {
        if other.is_zero() {
            return self.monic();
        }
        let (_, remainder) = self.divided(other);
        other.gcd_by_euclid(&remainder.monic())
    }

    /// The remainders of Euclid's algorithm that are not zero. The first is this polynomial.
    pub(crate) fn remainders(&self, modulus: &Polynomial) -> Vec<Remainder> {
        let mut previous = Remainder {
            value: modulus.clone(),
            multiplier: Polynomial::default(),
        };
        let mut current = Remainder {
            value: self.clone(),
            multiplier: Polynomial(vec![Num::ONE]),
        };
        let mut remainders = Vec::new();
        while !current.value.is_zero() {
            let (quotient, value) = previous.value.divided(&current.value);
            let multiplier = previous
                .multiplier
                .minus(&quotient.times(&current.multiplier));
            remainders.push(current.clone());
            previous = current;
            current = Remainder { value, multiplier };
        }
        remainders
    }

    /// What gives 1 when multiplied by this, modulo a polynomial that shares no factor with it.
    pub fn inverse_modulo(&self, modulus: &Polynomial) -> Polynomial {
        let last = self
            .remainders(modulus)
            .pop()
            .expect("the polynomial is not zero");
        let constant = &last.value.0[0];
        last.multiplier.scaled(&(Num::ONE / constant))
    }

    pub fn derivative(&self) -> Polynomial {
        let terms = self.0.iter().enumerate().skip(1);
        let coefficients = terms.map(|(power, coefficient)| coefficient * Num::from(power));
        Polynomial::new(coefficients.collect())
    }

    /// The monic polynomial with the same roots, each once. This one must not be zero.
    pub fn square_free(&self) -> Polynomial {
        let repeated_part = self.gcd(&self.derivative());
        let (quotient, _) = self.divided(&repeated_part);
        quotient.monic()
    }

    /// The monic polynomial of the highest degree whose square divides this one.
    pub(crate) fn greatest_square_root(&self) -> Polynomial {
        let repeated = self.gcd(&self.derivative());
        if repeated.is_constant() {
            return Polynomial::one();
        }
        let factor = repeated.square_free();
        let (rest, _) = self.divided(&factor.times(&factor));
        factor.times(&rest.greatest_square_root())
    }

    /// The number of roots from `low` to `high`, both included. Each root must be simple.
    pub fn count_roots(&self, low: &Num, high: &Num) -> usize {
        SturmChain::of(self).roots_above(low, high) + usize::from(self.at(low).is_zero())
    }
}

/// After a polynomial and its derivative, each link is minus the remainder of the two before it. A
/// positive factor keeps its coefficients short, and changes no sign.
pub(crate) struct SturmChain(Vec<Polynomial>);

impl SturmChain {
    /// Each root of the polynomial must be simple.
    pub fn of(polynomial: &Polynomial) -> SturmChain {
        let mut chain = vec![polynomial.clone(), polynomial.derivative()];
        while let [.., before, last] = &chain[..]
            && !last.is_zero()
        {
            let (_, remainder) = before.divided(last);
            let leading_size = remainder.0.last().map_or(Num::ONE, Num::abs);
            chain.push(remainder.scaled(&-(Num::ONE / leading_size)));
        }
        SturmChain(chain)
    }

    pub fn polynomial(&self) -> &Polynomial {
        &self.0[0]
    }

    /// The number of roots that are above `low` and at most `high`, by Sturm's theorem.
    pub fn roots_above(&self, low: &Num, high: &Num) -> usize {
        self.sign_changes(low)
            .saturating_sub(self.sign_changes(high))
    }

    /// How often the sign changes along the links' values at a point. Zeros do not count.
    fn sign_changes(&self, point: &Num) -> usize {
        let mut signs: Vec<Ordering> = self.0.iter().map(|link| link.at(point).sign()).collect();
        signs.retain(|sign| sign.is_ne());
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }
}

// The functions below work on bare coefficients, which spares the slow test of the last for zero.

pub(crate) fn add(left: &[Num], right: &[Num]) -> Vec<Num> {
    let mut sum = left.to_vec();
    sum.resize(left.len().max(right.len()), Num::ZERO);
    for (place, coefficient) in sum.iter_mut().zip(right) {
        *place += coefficient;
    }
    sum
}

pub(crate) fn multiply(left: &[Num], right: &[Num]) -> Vec<Num> {
    poll();
    let mut product = vec![Num::ZERO; (left.len() + right.len()).saturating_sub(1)];
    for (i, x) in left.iter().enumerate() {
        for (j, y) in right.iter().enumerate() {
            product[i + j] += x * y;
        }
    }
    product
}

/// Leaves in `rest` its remainder on division by a monic polynomial, and returns the quotient.
pub(crate) fn reduce(rest: &mut Vec<Num>, monic: &Polynomial) -> Vec<Num> {
    let lower = &monic.0[..monic.0.len() - 1];
    let mut quotient = Vec::new();
    while rest.len() > lower.len() {
        let leading = rest.pop().unwrap_or_default();
        for (place, coefficient) in rest.iter_mut().rev().zip(lower.iter().rev()) {
            *place -= &leading * coefficient;
        }
        quotient.push(leading);
    }
    quotient.reverse();
    quotient
}
