//! A number that has a parameter, for another value of that parameter.

use std::sync::Arc;

use crate::form::{Form, Num, Polynomial, Root};
use crate::formula::{Atom, Formula};
use crate::linear::Linear;

/// Puts a value in place of the parameter. It gives `None` where a number has no value there.
pub struct Substitution<'a> {
    value: &'a Num,
    /// Each root so far, with what has become of it.
    roots: Vec<(Arc<Root>, Num)>,
}

impl Substitution<'_> {
    pub fn new(value: &Num) -> Substitution<'_> {
        let roots = Vec::new();
        Substitution { value, roots }
    }

    fn numbers<'a>(&mut self, numbers: impl IntoIterator<Item = &'a Num>) -> Option<Vec<Num>> {
        numbers
            .into_iter()
            .map(|number| self.number(number))
            .collect()
    }

    pub fn number(&mut self, number: &Num) -> Option<Num> {
        let value = self.value;
        match &number.0 {
            Form::Function(x) => Some(x.numerator.at(value) * x.denominator.at(value).recip()?),
            Form::Surd(x) if number.has_parameter() => {
                Some(self.number(&x.a)? + self.number(&x.b)? * self.number(&x.radicand)?.sqrt()?)
            }
            Form::Element(x) if number.has_parameter() => {
                let root = self.root(&x.root)?;
                Some(Polynomial(self.numbers(&x.coefficients)?).at(&root))
            }
            _ => Some(number.clone()),
        }
    }

    pub fn atom(&mut self, atom: &Atom) -> Option<Atom> {
        let mut form = Linear::from(self.number(atom.form.constant())?);
        for (variable, factor) in atom.form.terms() {
            form = form.plus_scaled(&Linear::variable(*variable), &self.number(factor)?);
        }
        Some(Atom { form, ..*atom })
    }

    pub fn formula(&mut self, formula: &Formula) -> Option<Formula> {
        let mut each = |parts: &[Formula]| -> Option<Vec<Formula>> {
            parts.iter().map(|part| self.formula(part)).collect()
        };
        Some(match formula {
            Formula::All(parts) => Formula::all(each(parts)?),
            Formula::Any(parts) => Formula::any(each(parts)?),
            Formula::Atom(atom) => self.atom(atom)?.into(),
        })
    }

    fn root(&mut self, root: &Arc<Root>) -> Option<Num> {
        if let Some((_, image)) = self
            .roots
            .iter()
            .find(|(known, _)| Arc::ptr_eq(known, root))
        {
            return Some(image.clone());
        }
        let polynomial = Polynomial::new(self.numbers(root.polynomial.coefficients())?);
        let (low, high) = (self.number(&root.low)?, self.number(&root.high)?);
        let image = Num::root_of(&root.name, &polynomial, &low, &high).ok()?;
        self.roots.push((root.clone(), image.clone()));
        Some(image)
    }
}

impl Num {
    /// The number with this in place of its parameter, unless it has no value there.
    pub fn at(&self, value: &Num) -> Option<Num> {
        Substitution::new(value).number(self)
    }

    /// The same for several numbers, which is quicker where they share a root.
    pub fn all_at<'a>(numbers: impl IntoIterator<Item = &'a Num>, value: &Num) -> Option<Vec<Num>> {
        Substitution::new(value).numbers(numbers)
    }

    /// The plain number that this is at its parameter's own value.
    pub fn plain(&self) -> Num {
        match (&self.0, self.parameter()) {
            (Form::Function(function), _) => function.value().clone(),
            (_, Some(parameter)) => self
                .at(&parameter.value)
                .expect("it was made at that value"),
            (_, None) => self.clone(),
        }
    }
}

impl Polynomial {
    /// [`Num::at`] for each coefficient.
    pub fn with_parameter_at(&self, value: &Num) -> Option<Polynomial> {
        Num::all_at(&self.0, value).map(Polynomial::new)
    }
}
