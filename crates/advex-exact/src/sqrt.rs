//! Square roots, in the simplest form that is cheap to find. Simplifying serves the reader and the
//! speed: arithmetic is right on any form.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::effort::charge;
use crate::form::{Form, Function, Num, Polynomial, Surd};

/// Factors are looked for up to here. What is left stays under one root.
const TRIAL_LIMIT: u32 = 1 << 14;

impl Num {
    /// The non-negative square root, or `None` for a negative number.
    pub fn sqrt(&self) -> Option<Num> {
        if !self.is_positive() {
            return self.is_zero().then_some(Num::ZERO);
        }
        Some(match &self.0 {
            Form::Rational(value) => {
                let (numer, denom) = value.to_big().into_raw();
                integer_root(numer) / integer_root(denom)
            }
            Form::Function(function) => function_root(function),
            Form::Surd(surd) => denested(surd).unwrap_or_else(|| bare_root(self)),
            Form::Element(_) => bare_root(self),
        })
    }

    /// The number with its fractional factor taken out, so that √2 and √8 count as one root.
    pub(crate) fn without_factor(&self) -> Num {
        match &self.0 {
            Form::Rational(_) | Form::Function(_) => Num::ONE,
            Form::Surd(x) if x.a.is_surely_zero() => {
                Num::surd(Num::ZERO, x.b.without_factor(), &x.radicand)
            }
            _ => self.clone(),
        }
    }
}

fn bare_root(radicand: &Num) -> Num {
    Num::surd(Num::ZERO, Num::ONE, radicand)
}

/// The square root of a positive integer. It has one root for each prime, so that √2·√3 and √6 have
/// the same form.
fn integer_root(mut rest: BigInt) -> Num {
    let mut root = Num::ONE;
    charge(2_000 + rest.bits());
    for factor in 2..TRIAL_LIMIT {
        if rest.is_one() {
            break;
        }
        while (&rest % factor).is_zero() {
            rest /= factor;
            root = root * bare_root(&Num::int(factor.into()));
        }
    }
    let floor = rest.sqrt();
    if &floor * &floor == rest {
        root * Num::from_big(floor)
    } else {
        root * bare_root(&Num::from_big(rest))
    }
}

/// The square root of a positive quotient p/q, which is √(p·q)/|q|. What stays under the root is a
/// polynomial with integer coefficients and no square factor.
fn function_root(function: &Function) -> Num {
    let number = |polynomial: Polynomial| Num::polynomial_in(&function.parameter, polynomial);
    let product = function.numerator.times(&function.denominator);
    let squared = product.greatest_square_root();
    let (rest, _) = product.divided(&squared.times(&squared));
    let outside = number(squared).abs() / number(function.denominator.clone()).abs();
    let unit = Num::common_unit(rest.coefficients()).expect("the coefficients are fractions");
    let unit_root = unit.sqrt().expect("a unit is positive");
    if rest.is_constant() {
        return outside * unit_root;
    }
    // The unit's own irrational root goes under this one, so that √(2s) is one root.
    let mut whole_part = &unit_root;
    while let Some([_, factor, _]) = whole_part.as_surd() {
        whole_part = factor;
    }
    let radicand = number(rest) / (whole_part * whole_part);
    outside * whole_part * bare_root(&radicand)
}

/// `√(a ± b√r) = √((a + n)/2) ± √((a − n)/2)`, where `a` and `n = √(a² − b²r)` are fractions.
fn denested(surd: &Surd) -> Option<Num> {
    let norm = surd.norm();
    if !surd.a.is_rational() || !norm.is_rational() {
        return None;
    }
    let n = norm.sqrt().filter(Num::is_rational)?;
    let larger = ((&surd.a + &n) / Num::int(2)).sqrt()?;
    let smaller = ((&surd.a - &n) / Num::int(2)).sqrt()?;
    Some(if surd.b.is_negative() {
        larger - smaller
    } else {
        larger + smaller
    })
}
