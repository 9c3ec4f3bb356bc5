//! How a number is stored: as a fraction, as a quotient of polynomials in a family's parameter, as
//! `a + b·√r`, or as a polynomial in the root of another polynomial. The parts of the last two are
//! numbers again.
//!
//! All roots are ranked by [`Num::cmp_top`], and a number's parts hold only roots that rank below
//! its own. The rank of a root depends on its definition alone, never on its name or on who made
//! it, so any two numbers can meet. Nothing assumes that the roots are independent: one value may
//! have several forms, and `==` and `<` always compare values.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use num_bigint::BigInt;

use crate::rational::Rational;

/// An exact real number. Cloning is cheap.
#[derive(Clone)]
pub struct Num(pub(crate) Form);

#[derive(Clone)]
pub(crate) enum Form {
    Rational(Rational),
    Function(Arc<Function>),
    Surd(Arc<Surd>),
    Element(Arc<Element>),
}

/// A symbol with a value. `parameter.rs` says what it is for.
#[derive(Debug)]
pub struct Parameter {
    pub(crate) name: String,
    pub(crate) value: Num,
    /// Where it is watched, the monic polynomials in it whose signs have been asked for.
    pub(crate) noted: Option<Mutex<BTreeMap<Vec<u8>, Polynomial>>>,
    pub(crate) short: OnceLock<Option<Short>>,
}

/// A quotient that depends on the parameter. The polynomials have fractions as coefficients and no
/// common factor, and the denominator is monic. It ranks below every root.
pub(crate) struct Function {
    pub parameter: Arc<Parameter>,
    pub numerator: Polynomial,
    pub denominator: Polynomial,
    /// The plain number that it is at the parameter's value.
    pub value: OnceLock<Num>,
    pub short: OnceLock<Option<Short>>,
}

/// `a + b·√radicand`, with a positive radicand.
pub(crate) struct Surd {
    pub a: Num,
    pub b: Num,
    pub radicand: Num,
}

/// `Σ coefficients[i]·root^i`, with at least two coefficients.
pub(crate) struct Element {
    pub root: Arc<Root>,
    pub coefficients: Vec<Num>,
}

/// A polynomial in one variable. The constant comes first, and the last coefficient is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(pub(crate) Vec<Num>);

/// The only root of a polynomial between two numbers, neither of which is a root.
#[derive(Debug)]
pub struct Root {
    pub name: String,
    /// It is monic, has no repeated root, and is of degree three or more.
    pub(crate) polynomial: Polynomial,
    pub low: Num,
    pub high: Num,
    /// The highest form in the definition. The root ranks just above the square root of that.
    pub(crate) highest_part: Num,
    /// The parameter that the definition has, if any.
    pub(crate) parameter: Option<Arc<Parameter>>,
    /// The polynomial and the two ends as plain numbers, at the value of that parameter.
    pub(crate) plain: (Polynomial, Num, Num),
    /// The narrowest interval around the root that has been needed so far.
    pub(crate) narrowest: Mutex<DyadicInterval>,
    /// Its floor on the scale of the enclosures in machine words, or `None` if that is too long.
    pub(crate) floor_in_words: OnceLock<Option<i128>>,
    /// The norms so far of polynomials in it, by their forms. A family asks for each many times.
    pub(crate) norms: Mutex<BTreeMap<Vec<u8>, NormAndCofactor>>,
    /// A float beside it, for searches.
    pub(crate) rough: OnceLock<f64>,
}

/// The cofactor is a polynomial in the root, given by its coefficients.
pub(crate) type NormAndCofactor = (Num, Vec<Num>);

/// The interval from `floor/2^bits` to `(floor + 1)/2^bits`.
#[derive(Clone, Debug, Default)]
pub(crate) struct DyadicInterval {
    pub floor: BigInt,
    pub bits: i64,
}

impl Root {
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    pub(crate) fn degree(&self) -> usize {
        self.polynomial.0.len() - 1
    }

    /// The coefficients of the polynomial, and then the ends of the interval.
    pub(crate) fn definition(&self) -> impl Iterator<Item = &Num> {
        self.polynomial.0.iter().chain([&self.low, &self.high])
    }

    /// Two roots rank equal just if their definitions have the same form.
    pub(crate) fn cmp_rank(&self, other: &Root) -> Ordering {
        if std::ptr::eq(self, other) {
            return Equal;
        }
        self.highest_part
            .cmp_form(&other.highest_part)
            .then_with(|| cmp_forms(&self.polynomial.0, &other.polynomial.0))
            .then_with(|| self.low.cmp_form(&other.low))
            .then_with(|| self.high.cmp_form(&other.high))
    }
}

/// Orders lists by their length, and then by the first place where their forms differ.
fn cmp_forms(left: &[Num], right: &[Num]) -> Ordering {
    left.len().cmp(&right.len()).then_with(|| {
        let mut orders = left.iter().zip(right).map(|(x, y)| x.cmp_form(y));
        orders.find(|order| order.is_ne()).unwrap_or(Equal)
    })
}

impl Num {
    /// Compares the ranks of the highest roots of two numbers.
    pub fn cmp_top(&self, other: &Num) -> Ordering {
        match (&self.0, &other.0) {
            (Form::Rational(_), Form::Rational(_)) => Equal,
            (Form::Rational(_), _) => Less,
            (_, Form::Rational(_)) => Greater,
            (Form::Function(_), Form::Function(_)) => Equal,
            (Form::Function(_), _) => Less,
            (_, Form::Function(_)) => Greater,
            (Form::Surd(x), Form::Surd(y)) => x.radicand.cmp_form(&y.radicand),
            (Form::Surd(x), Form::Element(y)) => {
                x.radicand.cmp_form(&y.root.highest_part).then(Less)
            }
            (Form::Element(x), Form::Surd(y)) => {
                x.root.highest_part.cmp_form(&y.radicand).then(Greater)
            }
            (Form::Element(x), Form::Element(y)) => x.root.cmp_rank(&y.root),
        }
    }

    /// A total order on forms, not on values, in which a number ranks above each of its radicands.
    pub(crate) fn cmp_form(&self, other: &Num) -> Ordering {
        self.cmp_top(other).then_with(|| match (&self.0, &other.0) {
            (Form::Rational(x), Form::Rational(y)) => x.compare(y),
            (Form::Function(x), Form::Function(y)) => cmp_forms(&x.numerator.0, &y.numerator.0)
                .then_with(|| cmp_forms(&x.denominator.0, &y.denominator.0)),
            (Form::Surd(x), Form::Surd(y)) => x.b.cmp_form(&y.b).then_with(|| x.a.cmp_form(&y.a)),
            (Form::Element(x), Form::Element(y)) => cmp_forms(&x.coefficients, &y.coefficients),
            _ => unreachable!("roots of equal rank are of one kind"),
        })
    }

    /// `a + b·√radicand`. The roots of `a` and `b` must rank below that one.
    pub(crate) fn surd(a: Num, b: Num, radicand: &Num) -> Num {
        if b.is_plain_zero() {
            return a;
        }
        let radicand = radicand.clone();
        Num(Form::Surd(Arc::new(Surd { a, b, radicand })))
    }

    /// `Σ coefficients[i]·root^i`. The roots of the coefficients must rank below that one.
    pub(crate) fn element(root: &Arc<Root>, mut coefficients: Vec<Num>) -> Num {
        while coefficients.last().is_some_and(Num::is_plain_zero) {
            coefficients.pop();
        }
        if coefficients.len() < 2 {
            return coefficients.pop().unwrap_or_default();
        }
        let root = root.clone();
        Num(Form::Element(Arc::new(Element { root, coefficients })))
    }

    pub(crate) fn of_root(root: &Arc<Root>) -> Num {
        Num::element(root, vec![Num::ZERO, Num::ONE])
    }

    /// Whether the form is the fraction 0. A form with roots can be zero without showing it.
    #[inline]
    pub(crate) fn is_plain_zero(&self) -> bool {
        matches!(self.0, Form::Rational(Rational::Small(0, _)))
    }

    /// The parameter that the form has, if any.
    pub fn parameter(&self) -> Option<&Arc<Parameter>> {
        match &self.0 {
            Form::Rational(_) => None,
            Form::Function(x) => Some(&x.parameter),
            Form::Surd(x) => [&x.radicand, &x.a, &x.b]
                .into_iter()
                .find_map(Num::parameter),
            Form::Element(x) => (x.root.parameter.as_ref())
                .or_else(|| x.coefficients.iter().find_map(Num::parameter)),
        }
    }

    /// Whether the form is a fraction, with no root and no parameter.
    #[inline]
    pub fn is_rational(&self) -> bool {
        matches!(self.0, Form::Rational(_))
    }

    /// `a`, `b` and `r` where the form is `a + b·√r`.
    pub fn as_surd(&self) -> Option<[&Num; 3]> {
        match &self.0 {
            Form::Surd(x) => Some([&x.a, &x.b, &x.radicand]),
            _ => None,
        }
    }

    /// The number as a polynomial in its highest root, if that is no square root.
    pub fn as_element(&self) -> Option<(&Root, &[Num])> {
        match &self.0 {
            Form::Element(x) => Some((&x.root, &x.coefficients)),
            _ => None,
        }
    }

    /// The root that [`as_element`](Num::as_element) gives, as a number, or else this number.
    pub fn top_root(&self) -> Num {
        match &self.0 {
            Form::Element(x) => Num::of_root(&x.root),
            _ => self.clone(),
        }
    }

    /// The length in bits of the longest integer in the form.
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Form::Rational(x) => x.bits(),
            Form::Function(x) => {
                let coefficients = x.numerator.0.iter().chain(&x.denominator.0);
                coefficients.map(Num::bits).max().unwrap_or(0)
            }
            Form::Surd(x) => x.a.bits().max(x.b.bits()).max(x.radicand.bits()),
            Form::Element(x) => x.coefficients.iter().map(Num::bits).max().unwrap_or(0),
        }
    }

    /// Appends the form to a table key. Lists of numbers with equal keys have equal values.
    pub fn encode(&self, key: &mut Vec<u8>) {
        // The bytes of a fraction begin with 0, 1 or 2.
        const SURD: u8 = 3;
        const ELEMENT: u8 = 4;
        const FUNCTION: u8 = 5;
        match &self.0 {
            Form::Rational(x) => x.encode(key),
            Form::Function(x) => {
                key.push(FUNCTION);
                for Polynomial(coefficients) in [&x.numerator, &x.denominator] {
                    Num::from(coefficients.len()).encode(key);
                    coefficients.iter().for_each(|part| part.encode(key));
                }
            }
            Form::Surd(x) => {
                key.push(SURD);
                for part in [&x.a, &x.b, &x.radicand] {
                    part.encode(key);
                }
            }
            Form::Element(x) => {
                key.push(ELEMENT);
                Num::from(x.coefficients.len()).encode(key);
                Num::from(x.root.degree()).encode(key);
                for part in x.coefficients.iter().chain(x.root.definition()) {
                    part.encode(key);
                }
            }
        }
    }
}

/// An enclosure in machine words, whose ends have a fixed number of binary places.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Short {
    pub low: i128,
    pub high: i128,
}
