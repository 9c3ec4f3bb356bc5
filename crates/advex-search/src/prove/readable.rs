//! From a certificate to an argument that a person can read: the fewest and simplest statements, and
//! for each goal the proof with the fewest cases and inequalities that is found.

use advex_check::Upper;
use advex_check::upper::{Argument, Goal, Occasion, System};
use advex_exact::{Formula, Num, Substitution};
use advex_game::{Member, Proof};

use super::certify::{is_proof, shorten};
use crate::linear::{Effort, Lit, Node, Solver, Spent};
use crate::monitor::Monitor;

/// No reader follows a lemma with more inequalities, nor a proof with more sums or of more weight.
const MAX_INEQUALITIES: usize = 30;
const MAX_SUMS: usize = 1_000;
const MAX_WEIGHT: usize = 450;
/// The steps for the whole search.
const STEPS: u64 = 400_000;

/// `None` where the proof is too long for a person.
pub fn argument(upper: &Upper, monitor: &Monitor) -> Option<Argument> {
    if upper.size() > MAX_SUMS {
        return None;
    }
    let system = System::new(upper.rules(), upper.sight).ok()?;
    let effort = &mut Effort::new(STEPS, monitor);
    let invariant = simplest_invariant(&system, upper, effort).ok()?;
    let inequalities = invariant.iter().flat_map(Formula::atoms).count();
    if inequalities > MAX_INEQUALITIES {
        return None;
    }
    let mut proofs: Vec<Proof> = Vec::new();
    let mut total_weight = 0;
    let goals = system.goals(&invariant, &upper.ratio);
    for (number, goal) in goals.iter().enumerate() {
        let lightest = lightest_proof(&system, goal, &invariant, effort).ok()??;
        // A proof that serves for another step of the same line is told only once.
        let mut told = goals[..number].iter().zip(&proofs);
        let serving = told.find(|(earlier, proof)| {
            is_told_with(&system, earlier, goal)
                && !lightest.is_slight()
                && system.shows(proof, goal, &invariant)
        });
        let serving = serving.map(|(_, proof)| proof.clone());
        if serving.is_none() && !lightest.is_slight() {
            total_weight += weight(&lightest);
        }
        if total_weight > MAX_WEIGHT {
            return None;
        }
        proofs.push(serving.unwrap_or(lightest));
    }
    Argument::of(upper.rules(), upper.sight, &upper.ratio, &invariant, proofs)
}

/// An argument that was found for one member of a family, if it serves the member of these rules too.
pub fn argument_for(found: &Argument, upper: &Upper, member: &Member) -> Option<Argument> {
    let substitution = &mut Substitution::new(&member.value);
    let statements = found
        .invariant()
        .iter()
        .map(|statement| substitution.formula(statement));
    let invariant: Vec<Formula> = statements.collect::<Option<_>>()?;
    let proofs = found
        .parts()
        .iter()
        .map(|(_, proof)| substituted(proof, substitution));
    let proofs = proofs.collect::<Option<_>>()?;
    Argument::of(upper.rules(), upper.sight, &upper.ratio, &invariant, proofs)
}

fn substituted(proof: &Proof, substitution: &mut Substitution) -> Option<Proof> {
    Some(match proof {
        Proof::Sum(summands) => {
            let summand = |(atom, multiplier): &(_, Num)| {
                Some((substitution.atom(atom)?, substitution.number(multiplier)?))
            };
            Proof::Sum(summands.iter().map(summand).collect::<Option<_>>()?)
        }
        Proof::Cases(cases) => {
            let case = |(option, proof): &(Formula, Proof)| {
                Some((
                    substitution.formula(option)?,
                    substituted(proof, substitution)?,
                ))
            };
            Proof::Cases(cases.iter().map(case).collect::<Option<_>>()?)
        }
    })
}

fn is_told_with(system: &System, one: &Goal, other: &Goal) -> bool {
    let line = |goal: &Goal| match goal.occasion {
        Occasion::Step(step) => Some(system.algorithm.rules[system.steps[step].rule].line),
        _ => None,
    };
    one.statement == other.statement && line(one).is_some() && line(one) == line(other)
}

/// Drops statements, and options within statements, for as long as the rest is a proof.
fn simplest_invariant(
    system: &System,
    upper: &Upper,
    effort: &mut Effort,
) -> Result<Vec<Formula>, Spent> {
    let ratio: &Num = &upper.ratio;
    let whole = system.bind(&Formula::all(upper.invariant.iter().cloned()), None);
    let mut invariant = shorten(system, ratio, whole.conjuncts().to_vec(), effort);
    'simpler: loop {
        for place in 0..invariant.len() {
            let Formula::Any(options) = &invariant[place] else {
                continue;
            };
            for dropped in 0..options.len() {
                let mut stronger = invariant.clone();
                stronger[place] =
                    Formula::any([&options[..dropped], &options[dropped + 1..]].concat());
                if is_proof(system, ratio, &stronger, effort)? {
                    invariant = shorten(system, ratio, stronger, effort);
                    continue 'simpler;
                }
            }
        }
        return Ok(invariant);
    }
}

/// About how much a reader has to take in.
fn weight(proof: &Proof) -> usize {
    match proof {
        _ if proof.is_slight() => 1,
        Proof::Sum(summands) => 2 * summands.iter().filter(|(atom, _)| !atom.is_sign()).count(),
        Proof::Cases(cases) => {
            let open = cases.iter().filter(|(_, proof)| !proof.is_slight()).count();
            let splitting = if open > 1 { 3 * open } else { 0 };
            splitting + cases.iter().map(|(_, proof)| weight(proof)).sum::<usize>()
        }
    }
}

/// `None` where the goal fails. A step that plainly never happens is shown not to.
fn lightest_proof(
    system: &System,
    goal: &Goal,
    invariant: &[Formula],
    effort: &mut Effort,
) -> Result<Option<Proof>, Spent> {
    let mut refuter = Refuter {
        solver: Solver::new(system.dimension()),
        effort,
    };
    match refuter.refute_formula(&goal.premises)? {
        Some(proof) if proof.is_slight() && goal.conclusion != Formula::TRUE => Ok(Some(proof)),
        _ => refuter.refute_formula(&goal.violation(invariant)),
    }
}

struct Refuter<'a, 'b> {
    solver: Solver,
    effort: &'a mut Effort<'b>,
}

/// Inequalities, and "or"s.
#[derive(Clone, Default)]
struct Assumed<'n> {
    lits: Vec<Lit>,
    choices: Vec<&'n Node>,
}

impl<'n> Assumed<'n> {
    fn add(&mut self, node: &'n Node) {
        match node {
            Node::Lit(lit) => self.lits.push(*lit),
            Node::All(parts) => parts.iter().for_each(|part| self.add(part)),
            Node::Any(_) => self.choices.push(node),
        }
    }
}

impl Refuter<'_, '_> {
    fn refute_formula(&mut self, condition: &Formula) -> Result<Option<Proof>, Spent> {
        let node = self.solver.node(condition);
        let mut assumed = Assumed::default();
        assumed.add(&node);
        self.refute(assumed)
    }

    /// Tries each "or" that is needed as the first to be split.
    fn refute(&mut self, mut assumed: Assumed) -> Result<Option<Proof>, Spent> {
        if let Some(sum) = self.lightest_sum(&assumed.lits)? {
            return Ok(Some(sum));
        }
        if !self.is_impossible(&assumed)? {
            return Ok(None);
        }
        for place in (0..assumed.choices.len()).rev() {
            let choice = assumed.choices.remove(place);
            if !self.is_impossible(&assumed)? {
                assumed.choices.insert(place, choice);
            }
        }
        let mut proofs = Vec::new();
        for place in 0..assumed.choices.len() {
            let mut rest = assumed.clone();
            if let Node::Any(options) = rest.choices.remove(place) {
                proofs.extend(self.refute_each(options, rest)?);
            }
            if proofs.last().is_some_and(Proof::is_slight) {
                break;
            }
        }
        Ok(proofs.into_iter().min_by_key(weight))
    }

    fn refute_each<'n>(
        &mut self,
        options: &'n [Node],
        mut rest: Assumed<'n>,
    ) -> Result<Option<Proof>, Spent> {
        let mut cases = Vec::new();
        for option in options {
            let mut in_case = rest.clone();
            in_case.add(option);
            let Some(proof) = self.refute(in_case)? else {
                return Ok(None);
            };
            cases.push((self.solver.formula(option), proof));
            if let Node::Lit(lit) = option {
                rest.lits.push(lit ^ 1);
            }
        }
        Ok(Some(Proof::Cases(cases)))
    }

    fn is_impossible(&mut self, assumed: &Assumed) -> Result<bool, Spent> {
        let lits = Node::All(assumed.lits.iter().copied().map(Node::Lit).collect());
        let conditions = [&[&lits], &assumed.choices[..]].concat();
        Ok(self.solver.refute(&conditions, self.effort)?.is_some())
    }

    /// A contradiction among these inequalities, with the places of those that it adds up.
    fn sum(&mut self, lits: &[Lit]) -> Result<Option<(Proof, Vec<Lit>)>, Spent> {
        let nodes = Vec::from_iter(lits.iter().copied().map(Node::Lit));
        let refutation = self.solver.refute(&Vec::from_iter(&nodes), self.effort)?;
        Ok(refutation.map(|refutation| {
            let used = refutation.used.iter().map(|&place| lits[place]);
            (self.solver.proof(&refutation), used.collect())
        }))
    }

    /// Leaves out each summand in turn, and then each of the sum that takes its place.
    fn lightest_sum(&mut self, lits: &[Lit]) -> Result<Option<Proof>, Spent> {
        const DEPTH: usize = 3;
        let mut lightest: Option<Proof> = None;
        let mut waiting = vec![(lits.to_vec(), 0)];
        while let Some((lits, depth)) = waiting.pop() {
            let Some((sum, used)) = self.sum(&lits)? else {
                continue;
            };
            if sum.is_slight() {
                return Ok(Some(sum));
            }
            lightest = lightest.into_iter().chain([sum]).min_by_key(weight);
            for left_out in used.into_iter().filter(|_| depth < DEPTH) {
                let others = lits.iter().copied().filter(|&lit| lit != left_out);
                waiting.push((others.collect(), depth + 1));
            }
        }
        Ok(lightest)
    }
}
