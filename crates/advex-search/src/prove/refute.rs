//! The proof that some linear conditions cannot hold.
//!
//! With a family's parameter in them, the search through cases would spend nearly all its time on
//! polynomials. So it runs on the member's plain numbers, and only each final sum is found in symbols.

#![allow(clippy::mutable_key_type, reason = "a root only caches its digits")]

use std::collections::BTreeMap;

use advex_exact::{Atom, Formula, Num, Substitution};
use advex_game::Proof;

use crate::linear::{Effort, Solver, Spent};

/// A proof with more sums than this is searched for again, with more care.
const SHORT: usize = 20;
const STEPS_FOR_EACH_SUM: u64 = 200;

/// `None` where they can hold.
pub(super) fn refute(
    conditions: &Formula,
    dimension: usize,
    effort: &mut Effort,
) -> Result<Option<Proof>, Spent> {
    let Some((plain, originals)) = in_plain_numbers(conditions) else {
        return search(conditions, dimension, effort);
    };
    match search(&plain, dimension, effort)? {
        Some(proof) => in_symbols(&proof, &originals, dimension, effort),
        None => Ok(None),
    }
}

fn search(
    conditions: &Formula,
    dimension: usize,
    effort: &mut Effort,
) -> Result<Option<Proof>, Spent> {
    let Some(first) = search_with(Solver::new(dimension), conditions, effort)? else {
        return Ok(None);
    };
    if first.leaves() <= SHORT {
        return Ok(Some(first));
    }
    let effort = &mut Effort::new(STEPS_FOR_EACH_SUM * first.leaves() as u64, effort.monitor);
    Ok(Some(
        match search_with(Solver::for_short_proofs(dimension), conditions, effort) {
            Ok(Some(second)) if second.leaves() < first.leaves() => second,
            _ => first,
        },
    ))
}

fn search_with(
    mut solver: Solver,
    conditions: &Formula,
    effort: &mut Effort,
) -> Result<Option<Proof>, Spent> {
    let node = solver.node(conditions);
    let refutation = solver.refute(&[&node], effort)?;
    Ok(refutation.map(|refutation| solver.proof(&refutation)))
}

/// The same conditions at the parameter's value, and the original of each inequality and of its
/// negation. `None` where they have no parameter, or would not keep their shape.
fn in_plain_numbers(conditions: &Formula) -> Option<(Formula, BTreeMap<Atom, Atom>)> {
    let parameter = conditions.numbers().find_map(Num::parameter)?;
    let conditions = conditions.normalised();
    let mut substitution = Substitution::new(parameter.value());
    let plain = substitution.formula(&conditions)?.normalised();
    let (plain_atoms, atoms) = (plain.atoms(), conditions.atoms());
    let mut originals = BTreeMap::new();
    for (plain, original) in plain_atoms.iter().zip(&atoms) {
        originals.insert(plain.negated(), original.negated());
        originals.insert((*plain).clone(), (*original).clone());
    }
    let keeps_shape =
        plain_atoms.len() == atoms.len() && restored(&plain, &originals) == conditions;
    keeps_shape.then_some((plain, originals))
}

fn restored(plain: &Formula, originals: &BTreeMap<Atom, Atom>) -> Formula {
    match plain {
        Formula::Atom(atom) => Formula::Atom(originals.get(atom).unwrap_or(atom).clone()),
        Formula::All(parts) => {
            Formula::All(parts.iter().map(|part| restored(part, originals)).collect())
        }
        Formula::Any(parts) => {
            Formula::Any(parts.iter().map(|part| restored(part, originals)).collect())
        }
    }
}

fn in_symbols(
    plain: &Proof,
    originals: &BTreeMap<Atom, Atom>,
    dimension: usize,
    effort: &mut Effort,
) -> Result<Option<Proof>, Spent> {
    match plain {
        Proof::Sum(summands) => {
            let atoms = summands.iter().map(|(atom, _)| Formula::Atom(atom.clone()));
            search(
                &restored(&Formula::All(atoms.collect()), originals),
                dimension,
                effort,
            )
        }
        Proof::Cases(cases) => {
            let mut restored_cases = Vec::new();
            for (option, proof) in cases {
                let Some(proof) = in_symbols(proof, originals, dimension, effort)? else {
                    return Ok(None);
                };
                restored_cases.push((restored(option, originals), proof));
            }
            Ok(Some(Proof::Cases(restored_cases)))
        }
    }
}
