//! From candidate conditions to a certificate: keeps those that are inductive, drops those that are
//! not needed, and proves each obligation.

use std::collections::BTreeSet;

use advex_check::upper::{Obligation, Step, System};
use advex_check::{Playable, Upper};
use advex_exact::{Formula, Num};
use advex_game::{Certificate, Error};
use rayon::prelude::*;

use super::refute::refute;
use crate::endings::refused;
use crate::linear::{Effort, Node, Solver, Spent};

/// So many obligations are shared among the threads at a time. One that fails ends the work.
const BATCH: usize = 32;

/// Conditions, ready to be tested against every legal step.
struct Candidates {
    solver: Solver,
    holds: Vec<Node>,
    /// For each condition and step, that the step breaks the condition.
    broken: Vec<Vec<Node>>,
}

fn legal_steps<'a>(system: &'a System) -> impl Iterator<Item = &'a Step> {
    system.steps.iter().filter(|step| step.legal)
}

impl Candidates {
    fn new(system: &System, conditions: &[Formula]) -> Candidates {
        let mut solver = Solver::new(system.dimension());
        let holds = conditions
            .iter()
            .map(|condition| solver.node(condition))
            .collect();
        let mut broken = |condition: &Formula| {
            legal_steps(system)
                .map(|step| {
                    solver.node(&Formula::all([
                        step.after(condition).negated(),
                        step.guard.clone(),
                    ]))
                })
                .collect()
        };
        Candidates {
            broken: conditions.iter().map(&mut broken).collect(),
            solver,
            holds,
        }
    }

    /// The conditions among `kept` that rule out all these violations, if they do.
    fn support(
        solver: &mut Solver,
        holds: &[Node],
        kept: &[usize],
        violations: &[Node],
        effort: &mut Effort,
    ) -> Result<Option<Vec<usize>>, Spent> {
        let mut used = Vec::new();
        for violation in violations {
            let mut conditions = vec![violation];
            conditions.extend(kept.iter().map(|&index| &holds[index]));
            let Some(refutation) = solver.refute(&conditions, effort)? else {
                return Ok(None);
            };
            // Place 0 is the violation's.
            let places = refutation.used.iter().filter(|&&place| place > 0);
            used.extend(places.map(|place| kept[place - 1]));
        }
        Ok(Some(used))
    }

    /// A part of `kept` that is inductive and rules out the goals, if `kept` has one in easy reach.
    fn closure(
        &mut self,
        kept: &[usize],
        goals: &[Node],
        effort: &mut Effort,
    ) -> Result<Option<Vec<usize>>, Spent> {
        let Candidates {
            solver,
            holds,
            broken,
        } = self;
        let Some(mut waiting) = Candidates::support(solver, holds, kept, goals, effort)? else {
            return Ok(None);
        };
        let mut needed = BTreeSet::new();
        while let Some(index) = waiting.pop() {
            if needed.insert(index) {
                let Some(more) = Candidates::support(solver, holds, kept, &broken[index], effort)?
                else {
                    return Ok(None);
                };
                waiting.extend(more);
            }
        }
        Ok(Some(needed.into_iter().collect()))
    }
}

/// Why a condition is no part of an invariant.
#[derive(Clone, Copy, Debug)]
pub enum Lapse {
    AtStart,
    /// The rule on this line may break it.
    Rule(usize),
}

/// Each condition's lapse. Those that have none are the most that are an invariant together.
pub(super) fn lapses(
    system: &System,
    conditions: &[Formula],
    effort: &mut Effort,
) -> Result<Vec<Option<Lapse>>, Spent> {
    let Candidates {
        mut solver,
        holds,
        broken,
    } = Candidates::new(system, conditions);
    let mut lapses = Vec::new();
    for condition in conditions {
        let violation = Formula::all([system.facts.clone(), condition.negated()]);
        let at_start = solver.node(&violation.substitute(&|variable| system.at_start(variable)));
        let holds_at_start = solver.refute(&[&at_start], effort)?.is_some();
        lapses.push((!holds_at_start).then_some(Lapse::AtStart));
    }
    // A condition that lapses may have held others up, so the rest are tried again.
    'rest: loop {
        let kept: Vec<usize> = (0..lapses.len())
            .filter(|&index| lapses[index].is_none())
            .collect();
        for &index in &kept {
            for (step, violation) in legal_steps(system).zip(broken[index].chunks(1)) {
                if Candidates::support(&mut solver, &holds, &kept, violation, effort)?.is_none() {
                    lapses[index] = Some(Lapse::Rule(system.algorithm.rules[step.rule].line));
                    continue 'rest;
                }
            }
        }
        return Ok(lapses);
    }
}

/// Drops what the invariant can do without, the longest conditions first, while the effort lasts.
pub(super) fn shorten(
    system: &System,
    ratio: &Num,
    mut invariant: Vec<Formula>,
    effort: &mut Effort,
) -> Vec<Formula> {
    invariant.sort_by_cached_key(|condition| condition.spell(&system.state.names).len());
    let mut candidates = Candidates::new(system, &invariant);
    let illegal = system
        .steps
        .iter()
        .filter(|step| !step.legal)
        .map(|step| step.guard.clone());
    let goals: Vec<Node> = illegal
        .chain([system.bad_stop(ratio)])
        .map(|goal| candidates.solver.node(&goal))
        .collect();
    let mut kept: Vec<usize> = (0..invariant.len()).collect();
    // The first round drops none, and only finds those that the goals lead to.
    for dropped in (0..=invariant.len()).rev() {
        let rest: Vec<usize> = kept
            .iter()
            .copied()
            .filter(|&index| index != dropped)
            .collect();
        if rest.len() < kept.len() || dropped == invariant.len() {
            match candidates.closure(&rest, &goals, effort) {
                Ok(needed) => kept = needed.unwrap_or(kept),
                Err(Spent) => break,
            }
        }
    }
    kept.into_iter()
        .map(|index| invariant[index].clone())
        .collect()
}

/// Whether the conditions are an invariant that proves the ratio.
pub(super) fn is_proof(
    system: &System,
    ratio: &Num,
    invariant: &[Formula],
    effort: &mut Effort,
) -> Result<bool, Spent> {
    Ok(certificate(system, ratio, invariant.to_vec(), effort)?.is_some())
}

/// The checker's verdict on an invariant. `None` where an obligation fails.
pub(crate) fn certified(
    system: &System,
    game: &Playable,
    ratio: &Num,
    invariant: Vec<Formula>,
    effort: &mut Effort,
) -> Result<Option<Upper>, Error> {
    let Some(certificate) = certificate(system, ratio, invariant, effort)? else {
        return Ok(None);
    };
    match Upper::of(system.algorithm, certificate, game)? {
        Ok(upper) => Ok(Some(upper)),
        Err(reason) => Err(refused("a certificate", reason)),
    }
}

/// `None` where some obligation fails.
fn certificate(
    system: &System,
    ratio: &Num,
    invariant: Vec<Formula>,
    effort: &mut Effort,
) -> Result<Option<Certificate>, Spent> {
    let Ok(mut obligations) = system.obligations(&invariant, ratio) else {
        return Ok(None);
    };
    obligations.retain(|obligation| obligation.violation != Formula::FALSE);
    let (steps, monitor) = (effort.steps, effort.monitor);
    let attempt = |obligation: &Obligation| {
        let effort = &mut Effort::new(steps, monitor);
        let proof = monitor.guard(|| refute(&obligation.violation, system.dimension(), effort));
        (proof.unwrap_or(Err(Spent)), steps - effort.steps)
    };
    let mut proofs = Vec::new();
    for batch in obligations.chunks(BATCH) {
        let attempts: Vec<_> = batch.par_iter().map(attempt).collect();
        for (obligation, (proof, used)) in batch.iter().zip(attempts) {
            effort.steps = effort.steps.checked_sub(used).ok_or(Spent)?;
            let Some(proof) = proof? else {
                return Ok(None);
            };
            proofs.push((obligation.name.clone(), proof));
        }
    }
    Ok(Some(Certificate {
        algorithm: system.algorithm.clone(),
        ratio: ratio.clone(),
        sight: system.sight(),
        invariant,
        proofs,
    }))
}
