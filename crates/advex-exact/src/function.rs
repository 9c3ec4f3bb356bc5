//! Arithmetic on quotients of polynomials in a family's parameter. They are the lowest floor of the
//! tower above the fractions, so every root may have them in its definition.
//!
//! Nothing here asks for a sign but [`Function::sign`] and [`Function::recip`].

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, OnceLock};

use crate::enclosure::FIRST_BITS;
use crate::form::{Form, Function, Num, Parameter, Polynomial, Short};

/// The highest power of the parameter in any number that is worked out.
pub const MAX_PARAMETER_DEGREE: usize = 64;

struct TooHigh;

/// The result, or `None` if some number passes [`MAX_PARAMETER_DEGREE`]. The work is then left by
/// unwinding, since an operator has no way to fail.
pub fn within_degree<T>(work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(value) => Some(value),
        Err(cause) if cause.is::<TooHigh>() => None,
        Err(cause) => resume_unwind(cause),
    }
}

impl Num {
    /// The two polynomials have fractions as coefficients and no common factor, and the denominator
    /// is monic.
    pub(crate) fn function(
        parameter: &Arc<Parameter>,
        numerator: Polynomial,
        denominator: Polynomial,
    ) -> Num {
        match (numerator.coefficients(), denominator.is_constant()) {
            ([], _) => return Num::ZERO,
            ([constant], true) => return constant.clone(),
            _ => {}
        }
        if numerator.degree().max(denominator.degree()) > Some(MAX_PARAMETER_DEGREE) {
            resume_unwind(Box::new(TooHigh));
        }
        Num(Form::Function(Arc::new(Function {
            parameter: parameter.clone(),
            numerator,
            denominator,
            value: OnceLock::new(),
            short: OnceLock::new(),
        })))
    }

    /// A polynomial with fractions as coefficients, at the parameter.
    pub(crate) fn polynomial_in(parameter: &Arc<Parameter>, polynomial: Polynomial) -> Num {
        Num::function(parameter, polynomial, Polynomial::one())
    }

    /// The monic polynomial of least degree whose product with each of the numbers has the
    /// parameter in no denominator, but for those within roots.
    pub fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Num>) -> Polynomial {
        let mut common = Polynomial::one();
        for number in numbers {
            let own = match &number.0 {
                Form::Rational(_) => continue,
                Form::Function(x) => x.denominator.clone(),
                Form::Surd(x) => Num::common_denominator([&x.a, &x.b]),
                Form::Element(x) => Num::common_denominator(&x.coefficients),
            };
            let (_, _, lacking) = common_and_rests(&common, &own);
            common = common.times(&lacking);
        }
        common
    }
}

/// The monic greatest common divisor, and each polynomial without it.
fn common_and_rests(one: &Polynomial, other: &Polynomial) -> (Polynomial, Polynomial, Polynomial) {
    if one.is_constant() || other.is_constant() {
        return (Polynomial::one(), one.clone(), other.clone());
    }
    if one.coefficients() == other.coefficients() {
        let leading = Polynomial(Vec::from_iter(one.coefficients().last().cloned()));
        return (one.monic(), leading.clone(), leading);
    }
    let common = one.gcd(other);
    if common.is_constant() {
        return (common, one.clone(), other.clone());
    }
    let (one_rest, other_rest) = (one.divided(&common).0, other.divided(&common).0);
    (common, one_rest, other_rest)
}

impl Function {
    fn with(&self, numerator: Polynomial, denominator: Polynomial) -> Num {
        Num::function(&self.parameter, numerator, denominator)
    }

    /// A sign that was noted for one parameter would say nothing of the other.
    fn require_same_parameter(&self, other: &Function) {
        let is_same = Arc::ptr_eq(&self.parameter, &other.parameter);
        assert!(is_same, "the numbers of two members of a family have met");
    }

    pub fn plus_fraction(&self, fraction: &Num) -> Num {
        let numerator = self.numerator.plus(&self.denominator.scaled(fraction));
        self.with(numerator, self.denominator.clone())
    }

    pub fn times_fraction(&self, fraction: &Num) -> Num {
        self.with(self.numerator.scaled(fraction), self.denominator.clone())
    }

    /// Only what the two denominators share can cancel.
    pub fn plus(&self, other: &Function) -> Num {
        self.require_same_parameter(other);
        let (shared, own_rest, other_rest) =
            common_and_rests(&self.denominator, &other.denominator);
        let sum = (self.numerator.times(&other_rest)).plus(&other.numerator.times(&own_rest));
        let (_, numerator, shared) = common_and_rests(&sum, &shared);
        self.with(numerator, shared.times(&own_rest).times(&other_rest))
    }

    pub fn times(&self, other: &Function) -> Num {
        self.require_same_parameter(other);
        let (_, own_above, other_below) = common_and_rests(&self.numerator, &other.denominator);
        let (_, other_above, own_below) = common_and_rests(&other.numerator, &self.denominator);
        self.with(own_above.times(&other_above), own_below.times(&other_below))
    }

    pub fn recip(&self) -> Option<Num> {
        if self.sign().is_eq() {
            return None;
        }
        let scale = self.numerator.coefficients().last()?.recip()?;
        Some(self.with(self.denominator.scaled(&scale), self.numerator.monic()))
    }

    /// What it is at the parameter's value. The denominator is not zero there, since each of its
    /// factors has come through `recip`.
    pub fn value(&self) -> &Num {
        let at = &self.parameter.value;
        (self.value).get_or_init(|| self.numerator.at(at) / self.denominator.at(at))
    }

    /// The denominator's factors have been noted by `recip`.
    pub fn sign(&self) -> Ordering {
        self.parameter.note(&self.numerator);
        self.sign_at_value()
    }

    pub fn sign_at_value(&self) -> Ordering {
        if let Some(sign) = Short::of_function(self).and_then(Short::sign) {
            return sign;
        }
        let at = &self.parameter.value;
        if at.is_rational() {
            return self.value().sign();
        }
        let sign = |polynomial: &Polynomial| {
            (polynomial.sign_if_clear_at(at, FIRST_BITS))
                .unwrap_or_else(|| polynomial.at(at).sign())
        };
        match sign(&self.denominator) {
            Ordering::Less => sign(&self.numerator).reverse(),
            _ => sign(&self.numerator),
        }
    }
}
