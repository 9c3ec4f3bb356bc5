//! The entry points of the parser, which reads numbers, terms, conditions and polynomials with the
//! names of a [`Scope`].

mod expression;
mod limits;
mod polynomial;

use std::str::FromStr;

use crate::error::{SyntaxError, placed};
use crate::form::{Num, Polynomial};
use crate::formula::Formula;
use crate::scope::Scope;
use crate::term::Term;
use expression::Parser;

impl Scope {
    pub fn number(&mut self, text: &str) -> Result<Num, SyntaxError> {
        Parser::new(text, self)?.number()
    }

    pub fn term(&mut self, text: &str) -> Result<Term, SyntaxError> {
        Parser::new(text, self)?.term()
    }

    pub fn condition(&mut self, text: &str) -> Result<Formula, SyntaxError> {
        Parser::new(text, self)?.condition()
    }

    pub fn polynomial(&mut self, name: &str, text: &str) -> Result<Polynomial, SyntaxError> {
        Parser::new(text, self)?.polynomial(name)
    }

    /// Reads a polynomial in `name`, and gives its only root from `low` to `high`.
    pub fn root_of(
        &mut self,
        name: &str,
        text: &str,
        low: &Num,
        high: &Num,
    ) -> Result<Num, SyntaxError> {
        let polynomial = self.polynomial(name, text)?;
        placed(0, self.admit_polynomial(&polynomial))?;
        placed(0, Num::root_of(name, &polynomial, low, high))
    }
}

impl FromStr for Num {
    type Err = SyntaxError;
    fn from_str(text: &str) -> Result<Num, SyntaxError> {
        Scope::default().number(text)
    }
}
