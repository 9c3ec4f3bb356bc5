//! A certificate's proof as a refutation of `Linear.v`.
//!
//! Coq keeps the assumptions on a stack, and a proof names each by its depth. The premises lie at
//! the bottom, with the first of them uppermost, so a further premise moves no other.

use advex_check::upper::Obligation;
use advex_exact::{Atom, Formula, Num, poll};
use advex_game::Proof;

use super::terms::Terms;
use crate::syntax::{chained, list, nested};

pub(super) struct Refutation {
    pub term: String,
    /// Those of the obligation's conditions that it uses.
    pub premises: Vec<Formula>,
}

/// Gives `None` if the proof uses what it may not assume. With no proof, the obligation's failure
/// must be plainly false.
pub(super) fn refute(
    obligation: &Obligation,
    proof: Option<&Proof>,
    terms: &mut Terms,
) -> Option<Refutation> {
    let violation = obligation.violation.normalised();
    let mut writer = Writer {
        terms,
        given: violation.conjuncts(),
        premises: Vec::new(),
        stack: Vec::new(),
    };
    let proof = writer.proof(proof.unwrap_or(&Proof::Cases(Vec::new())))?;
    let (typed, premises): (Vec<_>, _) = writer
        .premises
        .into_iter()
        .map(|premise| (premise.typed, premise.normalised))
        .unzip();
    let term = format!("Refute {} {proof}", list(terms.formulas(&typed)));
    Some(Refutation { term, premises })
}

/// Coq gets it on the certificate's own scale, where its numbers are the shortest.
#[derive(Clone)]
struct Assumption {
    typed: Formula,
    normalised: Formula,
}

impl Assumption {
    fn of(typed: Formula) -> Assumption {
        let normalised = typed.normalised();
        Assumption { typed, normalised }
    }
}

struct Writer<'a, 'b> {
    terms: &'a mut Terms<'b>,
    /// All that may become a premise.
    given: &'a [Formula],
    premises: Vec<Assumption>,
    /// What the enclosing cases assume, with the latest last.
    stack: Vec<Assumption>,
}

impl Writer<'_, '_> {
    /// The depth of an assumption, and its form there. It becomes a premise if it is not there yet.
    fn assumed(&mut self, wanted: Formula) -> Option<(usize, Formula)> {
        let wanted = Assumption::of(wanted);
        let mut from_the_top = self.stack.iter().rev().chain(&self.premises).enumerate();
        if let Some((depth, found)) =
            from_the_top.find(|(_, known)| known.normalised == wanted.normalised)
        {
            return Some((depth, found.typed.clone()));
        }
        self.given
            .iter()
            .find(|given| **given == wanted.normalised)?;
        self.premises.push(wanted.clone());
        Some((self.stack.len() + self.premises.len() - 1, wanted.typed))
    }

    fn proof(&mut self, proof: &Proof) -> Option<String> {
        poll();
        match proof {
            Proof::Sum(summands) => self.sum(summands),
            Proof::Cases(cases) => self.cases(cases),
        }
    }

    fn sum(&mut self, summands: &[(Atom, Num)]) -> Option<String> {
        let mut uses = Vec::new();
        for (atom, multiplier) in summands {
            if multiplier.is_zero() {
                continue;
            }
            // The certificate may have used it on another scale before.
            let (depth, Formula::Atom(assumed)) = self.assumed(Formula::Atom(atom.clone()))? else {
                return None;
            };
            let (_, typed_factor) = atom.form.terms().first()?;
            let (_, assumed_factor) = assumed.form.terms().first()?;
            let multiplier = match typed_factor.has_form_of(assumed_factor) {
                true => multiplier.clone(),
                false => multiplier * typed_factor / assumed_factor,
            };
            uses.push(format!("{depth} {}", self.terms.names.of(&multiplier)));
        }
        Some(format!("(Sum {})", chained("Use", uses, "Done")))
    }

    /// Coq splits two ways at a time: into the first option, and all the others.
    fn cases(&mut self, cases: &[(Formula, Proof)]) -> Option<String> {
        let options = Vec::from_iter(cases.iter().map(|(option, _)| option.clone()));
        let (mut depth, Formula::Any(options)) = self.assumed(Formula::Any(options))? else {
            return None;
        };
        let outside = self.stack.len();
        let mut splits = Vec::new();
        for (index, (option, (_, proof))) in options.iter().zip(cases).enumerate() {
            let before = self.stack.len();
            self.stack
                .extend(option.conjuncts().iter().rev().cloned().map(Assumption::of));
            let proof = self.proof(proof)?;
            self.stack.truncate(before);

            let others = &options[index + 1..];
            if others.is_empty() {
                splits.push(proof);
            } else {
                splits.push(format!("{depth} {proof}"));
            }
            if let Formula::Atom(_) = option {
                self.stack.push(Assumption::of(option.negated()));
            }
            if others.len() > 1 {
                self.stack
                    .push(Assumption::of(Formula::Any(others.to_vec())));
            }
            // The other options are now on top.
            depth = 0;
        }
        self.stack.truncate(outside);
        Some(nested("Split", &splits, &format!("(Absurd {depth})")))
    }
}
