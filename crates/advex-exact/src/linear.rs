//! Linear forms over numbered variables. Terms are sorted by variable and none is zero, so forms
//! with equal terms are equal as functions.
//!
//! In a family, a coefficient may vanish at single values of the parameter, and two forms may agree
//! at those. Neither is noted here. A term that is zero changes no value, and whoever divides by a
//! coefficient asks for its sign. Nothing may be concluded from two forms being different.

use std::borrow::Borrow;
use std::iter::Sum;
use std::ops::{Add, Neg, Sub};

use crate::Num;

/// `Σ coefficient·variable + constant`.
#[derive(Clone, Debug, Default, Eq, PartialOrd, Ord)]
pub struct Linear {
    terms: Vec<(usize, Num)>,
    constant: Num,
}

impl Linear {
    pub fn variable(index: usize) -> Linear {
        Linear {
            terms: vec![(index, Num::ONE)],
            constant: Num::ZERO,
        }
    }

    #[inline]
    pub fn terms(&self) -> &[(usize, Num)] {
        &self.terms
    }

    #[inline]
    pub fn constant(&self) -> &Num {
        &self.constant
    }

    #[inline]
    pub fn as_constant(&self) -> Option<&Num> {
        self.terms.is_empty().then_some(&self.constant)
    }

    #[inline]
    pub fn coefficient(&self, variable: usize) -> Option<&Num> {
        let (_, coefficient) = self.terms.iter().find(|(index, _)| *index == variable)?;
        Some(coefficient)
    }

    /// The coefficients, and then the constant.
    pub fn numbers(&self) -> impl Iterator<Item = &Num> {
        let coefficients = self.terms.iter().map(|(_, coefficient)| coefficient);
        coefficients.chain([&self.constant])
    }

    pub fn scaled(&self, factor: &Num) -> Linear {
        match factor.has_form_of(&Num::ONE) {
            true => self.clone(),
            false => Linear::default().plus_scaled(self, factor),
        }
    }

    /// `self + factor·other`.
    pub fn plus_scaled(&self, other: &Linear, factor: &Num) -> Linear {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        // Both lists are sorted by variable, so one pass merges them.
        let mut unmerged = self.terms.iter().peekable();
        for (variable, coefficient) in &other.terms {
            while let Some(earlier) = unmerged.next_if(|(index, _)| index < variable) {
                terms.push(earlier.clone());
            }
            let mut sum = coefficient * factor;
            if let Some((_, summand)) = unmerged.next_if(|(index, _)| index == variable) {
                sum += summand;
            }
            if !sum.is_surely_zero() {
                terms.push((*variable, sum));
            }
        }
        terms.extend(unmerged.cloned());
        Linear {
            terms,
            constant: &self.constant + &other.constant * factor,
        }
    }

    /// The form with `image(v)` in place of each variable `v`.
    pub fn substitute(&self, image: &impl Fn(usize) -> Linear) -> Linear {
        let mut sum = Linear::from(self.constant.clone());
        for (variable, coefficient) in &self.terms {
            sum = sum.plus_scaled(&image(*variable), coefficient);
        }
        sum
    }

    pub fn value(&self, values: &[Num]) -> Num {
        let mut sum = self.constant.clone();
        for (variable, coefficient) in &self.terms {
            sum += coefficient * &values[*variable];
        }
        sum
    }
}

impl PartialEq for Linear {
    fn eq(&self, other: &Linear) -> bool {
        let is_same = |(own, other): (&(usize, Num), &(usize, Num))| {
            own.0 == other.0 && own.1.is_surely(&other.1)
        };
        self.terms.len() == other.terms.len()
            && self.terms.iter().zip(&other.terms).all(is_same)
            && self.constant.is_surely(&other.constant)
    }
}

impl From<Num> for Linear {
    #[inline]
    fn from(constant: Num) -> Linear {
        Linear {
            terms: Vec::new(),
            constant,
        }
    }
}

impl<R: Borrow<Linear>> Add<R> for &Linear {
    type Output = Linear;
    fn add(self, other: R) -> Linear {
        self.plus_scaled(other.borrow(), &Num::ONE)
    }
}

impl<R: Borrow<Linear>> Sub<R> for &Linear {
    type Output = Linear;
    fn sub(self, other: R) -> Linear {
        self.plus_scaled(other.borrow(), &Num::int(-1))
    }
}

impl Neg for &Linear {
    type Output = Linear;
    fn neg(self) -> Linear {
        self.scaled(&Num::int(-1))
    }
}

impl<R: Borrow<Linear>> Sum<R> for Linear {
    fn sum<I: Iterator<Item = R>>(terms: I) -> Linear {
        terms.fold(Linear::default(), |sum, term| &sum + term)
    }
}
