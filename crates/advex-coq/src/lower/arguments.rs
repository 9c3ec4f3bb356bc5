//! Linear forms in the shares of sand, and why a condition on them follows from what is known, as
//! terms of `Pourings.v`.

use std::fmt::Write;

use advex_check::Elimination;
use advex_exact::{Atom, Formula, Linear, Num};
use rustc_hash::FxHashMap;

use crate::names::Names;
use crate::refusal::Refusal;
use crate::syntax::chained;

/// What the cases so far assume of the machines' shares of each sand.
#[derive(Clone)]
pub(super) struct Known {
    pub machines: usize,
    /// The number of shares so far. Those of the latest sand are the last.
    pub shares: usize,
    /// The latest is the last.
    pub atoms: Vec<Atom>,
}

impl Known {
    pub fn with(&self, atom: Atom) -> Known {
        let mut known = self.clone();
        known.atoms.push(atom);
        known
    }

    /// Shares of which all that is known holds, and this condition too.
    pub fn shares_where(&self, also: Formula) -> Result<Option<Vec<Num>>, Refusal> {
        point_where(
            self.atoms.iter().cloned().map(Formula::from).chain([also]),
            self.shares,
        )
    }

    /// For inequalities that cannot all hold: the places of as few as will do, with multipliers that
    /// add them up to a false statement about numbers.
    fn contradiction(&self) -> Result<Vec<(usize, Num)>, Refusal> {
        let mut needed = Vec::from_iter(0..self.atoms.len());
        for dropped in 0..self.atoms.len() {
            let others = Vec::from_iter(needed.iter().copied().filter(|&place| place != dropped));
            let conditions = others.iter().map(|&place| self.atoms[place].clone().into());
            if point_where(conditions, self.shares)?.is_none() {
                needed = others;
            }
        }
        // Since none can be spared, just one choice of multipliers with the sum 1 cancels all shares.
        let weighed = |weight: &dyn Fn(&Linear) -> Num| -> Linear {
            let term = |(multiplier, &place): (usize, &usize)| {
                Linear::variable(multiplier).scaled(&weight(&self.atoms[place].form))
            };
            needed.iter().enumerate().map(term).sum()
        };
        let cancels = |share: usize| {
            let factor = |form: &Linear| form.coefficient(share).cloned().unwrap_or_default();
            Formula::equal(&weighed(&factor), &Linear::default())
        };
        let add_up_to_one = Formula::equal(&weighed(&|_| Num::ONE), &Num::ONE.into());
        let multipliers = point_where(
            (0..self.shares).map(cancels).chain([add_up_to_one]),
            needed.len(),
        )?;
        let is_false = |multipliers: &Vec<Num>| {
            let sum = weighed(&|form| form.constant().clone()).value(multipliers);
            multipliers.iter().all(Num::is_positive) && !sum.is_negative()
        };
        let multipliers = multipliers.filter(is_false);
        let multipliers =
            multipliers.ok_or_else(|| Refusal::internal("a case of sand has no sum"))?;
        Ok(needed.into_iter().zip(multipliers).collect())
    }
}

fn point_where(
    conditions: impl Iterator<Item = Formula>,
    dimension: usize,
) -> Result<Option<Vec<Num>>, Refusal> {
    Ok(Elimination::default().point(&Vec::from_iter(conditions), dimension)?)
}

/// The terms of one tree. Each is defined once, before anything that uses it.
#[derive(Default)]
pub(super) struct Terms {
    pub names: Names,
    pub definitions: String,
    defined: FxHashMap<String, String>,
}

impl Terms {
    /// The name of a term, which begins with this letter.
    pub fn define(&mut self, letter: char, term: String) -> String {
        let name = format!("{letter}{}", self.defined.len());
        let name = self.defined.entry(term).or_insert_with_key(|term| {
            _ = writeln!(self.definitions, "Definition {name} := {term}.");
            name
        });
        name.clone()
    }

    pub fn form(&mut self, form: &Linear, known: &Known) -> String {
        let term = |(share, factor): &(usize, Num)| {
            // Coq asks for this sign, so a part of a family must end where it changes.
            _ = factor.sign();
            let age = (known.shares - 1 - share) / known.machines;
            let machine = share % known.machines;
            format!("{} (Share {age} {machine})", self.names.of(factor))
        };
        let terms = Vec::from_iter(form.terms().iter().map(term));
        let constant = format!("(Plus {})", self.names.of(form.constant()));
        chained("Term", terms, &constant)
    }

    pub fn test(&mut self, atom: &Atom, known: &Known) -> String {
        let relation = if atom.strict { "Below0" } else { "AtMost0" };
        let term = format!("{relation} {}", self.form(&atom.form, known));
        self.define('t', term)
    }

    /// For a condition that holds wherever all that is known does. It splits into cases until each is
    /// impossible, or assumes inequalities that make the condition true as they stand.
    pub fn argument(&mut self, condition: &Formula, known: &Known) -> Result<String, Refusal> {
        let Some(shares) = known.shares_where(Formula::TRUE)? else {
            let used = |(place, multiplier): (usize, Num)| {
                let depth = known.atoms.len() - 1 - place;
                format!("{depth} {}", self.names.of(&multiplier))
            };
            let uses = Vec::from_iter(known.contradiction()?.into_iter().map(used));
            let term = format!("Contradiction {}", chained("Use", uses, "Done"));
            return Ok(self.define('w', term));
        };
        if !condition.holds(&shares) {
            return Err(Refusal::internal("a step after sand is not justified"));
        }
        let mut needed = condition.implicant(&shares).into_iter();
        let Some(atom) = needed.find(|atom| !known.atoms.contains(atom)) else {
            return Ok("AtOnce".to_string());
        };
        let yes = self.argument(condition, &known.with(atom.clone()))?;
        let no = self.argument(condition, &known.with(atom.negated()))?;
        let term = format!("Cases {} {yes} {no}", self.test(atom, known));
        Ok(self.define('w', term))
    }
}
