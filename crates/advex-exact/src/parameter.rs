//! The parameter of a family: a number that has a value, and that arithmetic keeps as a symbol.
//!
//! Every sign is the one at that value, so any computation runs as it would with the plain number.
//! A *watched* parameter notes a polynomial for each sign that is asked for, and that sign can change
//! only at a root of a noted polynomial. So between the nearest such roots the whole computation is
//! the same, step for step, and its result holds for every real value there.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::form::{Form, Num, Parameter, Polynomial, Short};

impl Parameter {
    /// One for a search, which notes nothing. The value must be a plain number.
    pub fn unwatched(name: &str, value: &Num) -> Arc<Parameter> {
        Parameter::new(name, value, false)
    }

    pub fn watched(name: &str, value: &Num) -> Arc<Parameter> {
        Parameter::new(name, value, true)
    }

    fn new(name: &str, value: &Num, is_watched: bool) -> Arc<Parameter> {
        assert!(!value.has_parameter(), "a parameter's value is plain");
        Arc::new(Parameter {
            name: name.to_string(),
            value: value.clone(),
            noted: is_watched.then(Mutex::default),
            short: OnceLock::new(),
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn value(&self) -> &Num {
        &self.value
    }

    /// The parameter itself, to compute with.
    pub fn number(self: &Arc<Parameter>) -> Num {
        Num::polynomial_in(self, Polynomial::new(vec![Num::ZERO, Num::ONE]))
    }

    pub(crate) fn note(&self, polynomial: &Polynomial) {
        let Some(noted) = self.noted.as_ref().filter(|_| !polynomial.is_constant()) else {
            return;
        };
        let monic = polynomial.monic();
        let mut key = Vec::new();
        for coefficient in monic.coefficients() {
            coefficient.encode(&mut key);
        }
        let mut noted = noted.lock().unwrap_or_else(PoisonError::into_inner);
        noted.insert(key, monic);
    }

    /// The polynomials so far, each once. Only a watched parameter has them.
    pub fn noted(&self) -> Option<Vec<Polynomial>> {
        let noted = self.noted.as_ref()?.lock();
        let noted = noted.unwrap_or_else(PoisonError::into_inner);
        Some(noted.values().cloned().collect())
    }
}

impl Num {
    pub fn has_parameter(&self) -> bool {
        self.parameter().is_some()
    }

    pub(crate) fn is_watched(&self) -> bool {
        (self.parameter()).is_some_and(|parameter| parameter.noted.is_some())
    }

    /// The sign of a number that has a root above a watched parameter.
    ///
    /// The number is continuous in the parameter wherever its denominators and radicands keep their
    /// signs, and those were noted when it was made. So its sign changes only where it is zero. Its
    /// norm, which is the product with its conjugates, is zero there too, and lies one floor lower.
    pub(crate) fn watched_sign(&self) -> Ordering {
        match &self.0 {
            Form::Surd(x) if x.norm().is_zero() => x.sign(),
            Form::Element(x) if x.norm_and_cofactor().0.is_zero() && x.is_zero() => Ordering::Equal,
            _ => self.sign_of_nonzero(),
        }
    }

    /// As `is_zero`, but a "no" may be wrong for other values of a parameter, and is not noted. It
    /// is only for questions where a missed zero does no harm.
    #[inline]
    pub(crate) fn is_surely_zero(&self) -> bool {
        match &self.0 {
            Form::Rational(x) => x.sign().is_eq(),
            Form::Function(x) if x.sign_at_value().is_ne() => false,
            _ if self.is_watched() && self.sign_if_clear().is_some() => false,
            _ => self.is_zero(),
        }
    }

    /// As `==`, in the manner of `is_surely_zero`.
    #[inline]
    pub(crate) fn is_surely(&self, other: &Num) -> bool {
        match (&self.0, &other.0) {
            (Form::Rational(x), Form::Rational(y)) => x == y,
            _ if self.cmp_form(other).is_eq() => true,
            _ => !Short::are_apart(self, other) && (self - other).is_surely_zero(),
        }
    }

    /// Whether the two are written alike. They are then equal as functions, even where their
    /// parameters have different values.
    pub fn has_form_of(&self, other: &Num) -> bool {
        self.cmp_form(other).is_eq()
    }

    /// Where the form is a quotient of polynomials in a parameter: the numerator, and the monic
    /// denominator.
    pub fn as_function(&self) -> Option<[&Polynomial; 2]> {
        match &self.0 {
            Form::Function(x) => Some([&x.numerator, &x.denominator]),
            _ => None,
        }
    }

    /// Whether the form is free of roots, though it may have a parameter.
    pub fn is_rootless(&self) -> bool {
        matches!(self.0, Form::Rational(_) | Form::Function(_))
    }
}
