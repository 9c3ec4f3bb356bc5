//! A polynomial's root in its simplest form. Floats suggest a factor, and exact arithmetic confirms
//! it, so a poor suggestion only leaves a longer form of the same number.

use crate::alarm::poll;
use crate::form::{Form, Num, Parameter, Polynomial};

/// Factors are looked for up to this degree.
const MAX_FACTORED: usize = 16;

impl Polynomial {
    /// The root from `low` to `high`, if there is just one.
    pub fn only_root(&self, name: &str, low: &Num, high: &Num) -> Option<Num> {
        if self.degree()? == 0 {
            return None;
        }
        let polynomial = self.square_free();
        if polynomial.count_roots(low, high) != 1 {
            return None;
        }
        let has_root = |factor: &Polynomial| factor.count_roots(low, high) == 1;
        let minimal = polynomial.primitive().proper_factors().find(has_root);
        let minimal = minimal.unwrap_or(polynomial);
        let root = Num::root_of(name, &minimal, low, high).ok()?;
        if minimal.degree() <= Some(2) || root.is_rational() {
            return Some(root);
        }
        // The root's interval ends in the shortest decimals that hold no other root.
        for places in 0..12 {
            let scale = Num::int(10_i64.pow(places));
            let rounded_low = (root.plain() * &scale).floor() / &scale;
            let rounded_high = &rounded_low + Num::ONE / &scale;
            if let Ok(root) = Num::root_of(name, &minimal, &rounded_low, &rounded_high) {
                return Some(root);
            }
        }
        Some(root)
    }

    /// Its factors by rising degree, as far as they are found, where its coefficients are integers.
    /// Floats suggest which complex roots belong together, and an exact division confirms it.
    pub fn proper_factors(&self) -> impl Iterator<Item = Polynomial> + use<> {
        let is_plain = self.coefficients().iter().all(Num::is_rational);
        let degree = self
            .degree()
            .filter(|degree| is_plain && (2..=MAX_FACTORED).contains(degree));
        let coefficients: Vec<f64> = self.coefficients().iter().map(Num::approx).collect();
        let roots = degree.map_or(Vec::new(), |_| complex_roots(&coefficients));
        let mut subsets: Vec<u32> = (1..(1 << roots.len()) - 1).collect();
        subsets.sort_by_key(|subset| subset.count_ones());
        let whole = self.clone();
        subsets.into_iter().filter_map(move |subset| {
            let chosen = (0..roots.len()).filter(|index| (subset >> index) & 1 == 1);
            let chosen: Vec<Complex> = chosen.map(|index| roots[index]).collect();
            let factor = integer_polynomial(coefficients[roots.len()], &chosen)?;
            poll();
            let divides = !factor.is_constant() && whole.divided(&factor).1.degree().is_none();
            divides.then_some(factor)
        })
    }
}

impl Num {
    /// A polynomial with coprime integer coefficients of which this plain number is a simple root.
    /// It is the least one, as far as factors are found.
    pub fn least_polynomial(&self) -> Polynomial {
        // Each norm of x minus the number has one root less in its coefficients.
        let mut multiple = Parameter::unwatched("x", &Num::ZERO).number() - self;
        let whole = loop {
            multiple = match &multiple.0 {
                Form::Surd(surd) => surd.norm(),
                Form::Element(element) => element.norm_and_cofactor().0,
                Form::Function(function) => break function.numerator.square_free().primitive(),
                Form::Rational(_) => unreachable!("each norm has x in it"),
            };
        };
        let least = whole
            .proper_factors()
            .find(|factor| factor.at(self).is_zero());
        least.map_or(whole, |least| least.primitive())
    }
}

type Complex = num_complex::Complex64;

/// All roots of the polynomial with these coefficients, by the method of Durand and Kerner.
fn complex_roots(coefficients: &[f64]) -> Vec<Complex> {
    let degree = coefficients.len() - 1;
    let start = |power: usize| Complex::new(0.4, 0.9).powu(power as u32);
    let mut roots: Vec<Complex> = (0..degree).map(start).collect();
    for _ in 0..2_000 {
        let before = roots.clone();
        for index in 0..degree {
            let root = roots[index];
            let highest_first = coefficients.iter().rev();
            let value =
                highest_first.fold(Complex::ZERO, |sum, coefficient| sum * root + coefficient);
            let others = (0..degree).filter(|&other| other != index);
            let distances: Complex = others.map(|other| root - roots[other]).product();
            roots[index] -= value / (distances * coefficients[degree]);
        }
        let is_settled =
            |(root, old): (&Complex, &Complex)| (root - old).norm() <= 1e-15 * old.norm();
        if roots.iter().zip(&before).all(is_settled) {
            break;
        }
    }
    roots
}

/// The polynomial with this leading coefficient and these roots, if its coefficients are near to
/// integers.
fn integer_polynomial(leading: f64, roots: &[Complex]) -> Option<Polynomial> {
    let mut product = vec![Complex::from(leading)];
    for root in roots {
        // This multiplies by x − root.
        product.insert(0, Complex::ZERO);
        for power in 1..product.len() {
            let carried = root * product[power];
            product[power - 1] -= carried;
        }
    }
    let to_integer = |value: &Complex| {
        let nearest = value.re.round();
        ((value - nearest).norm() < 0.01).then(|| Num::int(nearest as i64))
    };
    let coefficients: Option<Vec<Num>> = product.iter().map(to_integer).collect();
    coefficients.map(Polynomial::new)
}
