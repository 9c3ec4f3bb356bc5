//! Functions of the parameter as the literals of `Quotients.v`.

use advex_exact::{Num, Polynomial};

use crate::numbers::key;
use crate::syntax::list;

/// What the literals of one piece refer to by number.
#[derive(Default)]
pub(super) struct Tables {
    /// The factors of denominators. Each has the sign that makes it positive where it is used.
    factors: Vec<Polynomial>,
    /// The definition of each root.
    roots: Vec<Vec<u8>>,
}

/// Writes the literals of one member.
pub(super) struct Literals<'a> {
    tables: &'a mut Tables,
    /// The parameter, in symbols.
    pub parameter: &'a Num,
    /// The name of each root so far, and a number whose highest root it is.
    pub roots: Vec<(usize, Num)>,
}

pub(super) fn integers(polynomial: &Polynomial) -> String {
    format!("{}%Z", list(polynomial.coefficients()))
}

/// The item's place in the list, to which it is added if it is new.
pub(super) fn place_in<T: PartialEq>(all: &mut Vec<T>, item: T) -> usize {
    all.iter()
        .position(|known| *known == item)
        .unwrap_or_else(|| {
            all.push(item);
            all.len() - 1
        })
}

impl Tables {
    pub fn denominators(&self) -> String {
        list(self.factors.iter().map(integers))
    }
}

impl<'a> Literals<'a> {
    pub fn new(tables: &'a mut Tables, parameter: &'a Num) -> Literals<'a> {
        Literals {
            tables,
            parameter,
            roots: Vec::new(),
        }
    }

    pub fn list(&mut self, numbers: &[Num]) -> String {
        list(numbers.iter().map(|number| self.of(number)))
    }

    pub fn of(&mut self, number: &Num) -> String {
        let (definition, coefficients) =
            if let Some([constant, factor, radicand]) = number.as_surd() {
                // No other root's key begins like this.
                (
                    [vec![u8::MAX], key(radicand)].concat(),
                    vec![constant.clone(), factor.clone()],
                )
            } else if let Some((_, coefficients)) = number.as_element() {
                (key(&number.top_root()), coefficients.to_vec())
            } else if let Some([numerator, denominator]) = number.as_function() {
                return self.quotient(numerator, denominator);
            } else {
                return self.quotient(&Polynomial::new(vec![number.clone()]), &Polynomial::one());
            };
        let name = place_in(&mut self.tables.roots, definition);
        if self.roots.iter().all(|(known, _)| *known != name) {
            self.roots.push((name, number.clone()));
        }
        format!("InRoot {name} {}", self.list(&coefficients))
    }

    fn quotient(&mut self, numerator: &Polynomial, denominator: &Polynomial) -> String {
        let mut rest = denominator.clone();
        let mut powers = Vec::new();
        while !rest.is_constant() {
            let factor = self.positive_factor(&rest);
            (rest, _) = rest.divided(&factor);
            let place = place_in(&mut self.tables.factors, factor);
            powers.resize(powers.len().max(place + 1), 0);
            powers[place] += 1;
        }
        let (numerator, _) = numerator.divided(&rest);
        let unit = Num::common_unit(numerator.coefficients());
        let divisor = unit
            .and_then(|unit| unit.denominator())
            .expect("they are fractions");
        format!(
            "Over {} {divisor} {}%nat",
            integers(&numerator.scaled(&divisor)),
            list(powers)
        )
    }

    /// Coq finds no common factors, so the fewer these share, the shorter its sums.
    fn positive_factor(&self, multiple: &Polynomial) -> Polynomial {
        let divides = |factor: &&Polynomial| multiple.divided(factor).1.degree().is_none();
        let factor = self
            .tables
            .factors
            .iter()
            .find(divides)
            .cloned()
            .unwrap_or_else(|| {
                let simple = multiple.square_free().primitive();
                simple.proper_factors().next().unwrap_or(simple).primitive()
            });
        factor.scaled(&Num::int(factor.at(self.parameter).sign() as i64))
    }
}
