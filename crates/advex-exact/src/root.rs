//! Roots of polynomials, and arithmetic on numbers that are polynomials in such a root.
//!
//! Arithmetic is modulo the root's polynomial. That may factor, so a form that is not plainly zero
//! can still be zero at the root: signs and reciprocals look for a common factor first.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_bigint::BigInt;

use crate::alarm::poll;
use crate::enclosure::FIRST_BITS;
use crate::form::{DyadicInterval, Element, NormAndCofactor, Num, Polynomial, Root};
use crate::polynomial::{add, multiply, reduce};
use crate::rational::in_lowest_terms;

impl Num {
    /// The polynomial's only root from `low` to `high`, or why there is no such thing. Up to degree
    /// two the result is in closed form, and above that it is written with this name.
    pub fn root_of(
        name: &str,
        polynomial: &Polynomial,
        low: &Num,
        high: &Num,
    ) -> Result<Num, String> {
        if polynomial.degree().is_none_or(|degree| degree == 0) {
            return Err(format!("the polynomial does not depend on `{name}`"));
        }
        if low > high {
            return Err(format!("the interval from {low} to {high} is empty"));
        }
        let polynomial = polynomial.square_free();
        match polynomial.count_roots(low, high) {
            1 => {}
            0 => return Err(format!("the polynomial has no root from {low} to {high}")),
            count => {
                return Err(format!(
                    "the polynomial has {count} roots from {low} to {high}; narrow the interval"
                ));
            }
        }
        let mut candidates = roots_in_closed_form(&polynomial);
        candidates.extend([low.clone(), high.clone()]);
        for candidate in candidates {
            if *low <= candidate && candidate <= *high && polynomial.at(&candidate).is_zero() {
                return Ok(candidate);
            }
        }
        let root = Root::new(name, polynomial, low, high);
        Ok(Num::of_root(&Arc::new(root)))
    }
}

/// The roots of a monic polynomial that has a real one, if its degree is one or two.
fn roots_in_closed_form(monic: &Polynomial) -> Vec<Num> {
    match monic.coefficients() {
        [constant, _] => vec![-constant],
        [constant, linear, _] => {
            let middle = -linear / Num::int(2);
            let spread = (&middle * &middle - constant).sqrt().unwrap_or_default();
            vec![&middle - &spread, middle + spread]
        }
        _ => Vec::new(),
    }
}

impl Root {
    fn new(name: &str, polynomial: Polynomial, low: &Num, high: &Num) -> Root {
        let parts = polynomial.coefficients().iter().chain([low, high]);
        let highest_part = parts.max_by(|x, y| x.cmp_form(y)).unwrap_or(low).clone();
        let parameter = (polynomial.coefficients().iter().chain([low, high]))
            .find_map(Num::parameter)
            .cloned();
        let coefficients = polynomial.coefficients().iter().map(Num::plain);
        let (low_value, high_value) = (low.plain(), high.plain());
        let beyond_the_ends = low_value.abs().max(high_value.abs()).floor() + Num::ONE;
        let mut root = Root {
            parameter,
            plain: (Polynomial(coefficients.collect()), low_value, high_value),
            name: name.to_string(),
            polynomial,
            low: low.clone(),
            high: high.clone(),
            highest_part,
            narrowest: Mutex::default(),
            floor_in_words: OnceLock::new(),
            norms: Mutex::default(),
            rough: OnceLock::new(),
        };
        // The first interval is from 0 to a power of two that is beyond both ends, or its mirror.
        let floor = if root.is_at_least(&Num::ZERO) { 0 } else { -1 };
        root.narrowest = Mutex::new(DyadicInterval {
            floor: floor.into(),
            bits: -(beyond_the_ends.bits() as i64),
        });
        root
    }

    /// Between `low` and `high` the polynomial changes its sign at the root, and nowhere else.
    fn is_at_least(&self, point: &Num) -> bool {
        let (polynomial, low, high) = &self.plain;
        let sign_at = |place: &Num| {
            let bits = place.bits() as usize + FIRST_BITS;
            let is_clear = self
                .parameter
                .as_ref()
                .and_then(|_| self.polynomial.sign_if_clear_at(place, bits));
            is_clear.unwrap_or_else(|| polynomial.at(place).sign())
        };
        point <= low || (point < high && sign_at(point) != sign_at(high))
    }

    /// For each power below the degree, its sum over all roots of the polynomial, by Newton's
    /// identities.
    pub fn power_sums(&self) -> Vec<Num> {
        let degree = self.degree();
        let below_the_top = |distance: usize| &self.polynomial.0[degree - distance];
        let mut sums = vec![Num::from(degree)];
        for power in 1..degree {
            let earlier =
                (1..power).map(|distance| below_the_top(distance) * &sums[power - distance]);
            sums.push(-(earlier.sum::<Num>() + below_the_top(power) * Num::from(power)));
        }
        sums
    }

    pub(crate) fn narrowest_interval(&self) -> DyadicInterval {
        self.narrowest
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// The half of the interval that holds the root.
    fn halve(&self, interval: &DyadicInterval) -> DyadicInterval {
        let bits = interval.bits + 1;
        let start: BigInt = &interval.floor << 1;
        let middle: BigInt = &start + 1;
        let middle_point =
            in_lowest_terms(&middle << (-bits).max(0), &(BigInt::from(1) << bits.max(0)));
        let is_in_upper_half = self.is_at_least(&Num::from_big(middle_point));
        let floor = if is_in_upper_half { middle } else { start };
        DyadicInterval { floor, bits }
    }

    /// The floor of the root times 2^bits.
    pub(crate) fn floor_scaled(&self, bits: usize) -> BigInt {
        let bits = bits as i64;
        let mut interval = self.narrowest_interval();
        if interval.bits < bits {
            while interval.bits < bits {
                poll();
                interval = self.halve(&interval);
            }
            *self
                .narrowest
                .lock()
                .unwrap_or_else(PoisonError::into_inner) = interval.clone();
        }
        interval.floor >> (interval.bits - bits)
    }
}

impl Element {
    /// `other` has the coefficients of a polynomial in the same root.
    pub fn plus(&self, other: &[Num]) -> Num {
        Num::element(&self.root, add(&self.coefficients, other))
    }

    /// `other` has the coefficients of a polynomial in the same root.
    pub fn times(&self, other: &[Num]) -> Num {
        let mut product = multiply(&self.coefficients, other);
        reduce(&mut product, &self.root.polynomial);
        Num::element(&self.root, product)
    }

    /// The greatest factor that this polynomial shares with the root's, or `None` if the root is a
    /// root of that factor. It can have no other root in the interval, so its ends' signs tell.
    fn shared_factor(&self) -> Option<Polynomial> {
        let root = &self.root;
        let shared = root
            .polynomial
            .gcd(&Polynomial::new(self.coefficients.clone()));
        let changes_sign = shared.at(&root.low).sign() != shared.at(&root.high).sign();
        if changes_sign { None } else { Some(shared) }
    }

    pub fn is_zero(&self) -> bool {
        let mut parameters = self
            .coefficients
            .iter()
            .filter_map(Num::parameter)
            .chain(&self.root.parameter);
        if parameters
            .next()
            .is_none_or(|parameter| parameter.noted.is_some())
        {
            return self.shared_factor().is_none();
        }
        // Where no sign is noted, plain numbers serve. In symbols the degrees would grow with each step.
        let (polynomial, low, high) = &self.root.plain;
        let shared = polynomial.gcd(&Polynomial::new(
            self.coefficients.iter().map(Num::plain).collect(),
        ));
        shared.at(low).sign() != shared.at(high).sign()
    }

    /// The product of this number's conjugates, which lies one floor lower, up to its sign; and
    /// what gives that when multiplied by this number.
    pub fn norm_and_cofactor(&self) -> (Num, Num) {
        let mut key = Vec::new();
        self.coefficients
            .iter()
            .for_each(|part| part.encode(&mut key));
        let norms = || {
            self.root
                .norms
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let known = norms().get(&key).cloned();
        let (norm, cofactor) = known.unwrap_or_else(|| self.by_faddeev_and_leverrier());
        // A root without a parameter may meet the numbers of several members.
        if self.root.parameter.is_some() {
            norms().insert(key, (norm.clone(), cofactor.clone()));
        }
        (norm, Num::element(&self.root, cofactor))
    }

    /// The norm, and the cofactor's coefficients. This method asks for no sign.
    fn by_faddeev_and_leverrier(&self) -> NormAndCofactor {
        let power_sums = self.root.power_sums();
        let mut cofactor = vec![Num::ONE];
        for step in 1.. {
            let mut product = multiply(&self.coefficients, &cofactor);
            reduce(&mut product, &self.root.polynomial);
            let terms = product.iter().zip(&power_sums);
            let trace: Num = terms.map(|(coefficient, sum)| coefficient * sum).sum();
            let share = trace / Num::from(step);
            if step == self.root.degree() {
                return (share, cofactor);
            }
            cofactor = add(&product, &[-share]);
        }
        unreachable!("the last step returns")
    }

    pub fn recip(&self) -> Option<Num> {
        // Euclid's algorithm would ask for many signs, and each could end a family's piece.
        let has_parameter =
            self.root.parameter.is_some() || self.coefficients.iter().any(Num::has_parameter);
        if has_parameter {
            let (norm, cofactor) = self.norm_and_cofactor();
            if let Some(scale) = norm.recip() {
                return Some(cofactor * scale);
            }
        }
        // Without the shared factor, the root's polynomial is coprime to this one, and still has
        // the root.
        let (modulus, _) = self.root.polynomial.divided(&self.shared_factor()?);
        let inverse = Polynomial::new(self.coefficients.clone()).inverse_modulo(&modulus);
        Some(Num::element(&self.root, inverse.0))
    }
}
