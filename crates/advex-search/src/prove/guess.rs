//! Inequalities from which to build an invariant.

use std::collections::BTreeSet;

use advex_check::upper::{Step, System};
use advex_exact::{Atom, Formula, Linear, Num};
use advex_game::{Exhausted, Proof, Variable};

use crate::linear::{Effort, Node, Solver, Spent, bytes_of};
use crate::monitor::{Lease, Monitor};

/// That the ratio is kept against a value which OPT does not pass. Where less is better, that may
/// hold at every moment.
pub(super) fn aim(system: &System, ratio: &Num) -> Option<Formula> {
    let is_of_use = system.state.counts && !system.algorithm.game.objective.maximises();
    let ceiling = system.ceilings().last().filter(|_| is_of_use)?;
    Some(system.value().below(&ceiling.scaled(ratio).into(), false))
}

/// The flags, the aim, that a machine has only long jobs, and what each rule's guard leaves behind
/// once its job has been placed.
pub(super) fn from_rules(
    system: &System,
    ratio: &Num,
    monitor: &Monitor,
) -> Result<Vec<Atom>, Exhausted> {
    let state = &system.state;
    let mut pool = Pool {
        atoms: Vec::new(),
        seen: BTreeSet::new(),
        bytes: 0,
        memory: monitor.lease(),
    };
    let flags = 0..system.algorithm.flags.len();
    let flags = flags.filter_map(|flag| state.index(Variable::Flag(flag)));
    for flag in flags.chain(state.came()..state.came() + state.owed.len()) {
        pool.add([at_most_zero(Linear::variable(flag))])?;
    }
    if let Some(aim) = aim(system, ratio) {
        pool.add(aim.atoms().into_iter().cloned())?;
    }
    if state.long_jobs.is_some() {
        let beyond_long = |machine| &state.load(machine) - Linear::variable(state.long());
        let machines = 0..state.game.machines.len();
        pool.add(machines.map(beyond_long).map(at_most_zero))?;
    }
    for step in system.steps.iter().filter(|step| step.legal) {
        add_traces(system, step, &mut pool)?;
    }
    Ok(pool.atoms)
}

/// Inequalities in the order of their coming, each once, and counted against the memory limit.
struct Pool<'a> {
    atoms: Vec<Atom>,
    seen: BTreeSet<Atom>,
    bytes: usize,
    memory: Lease<'a>,
}

impl Pool<'_> {
    fn add(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Result<(), Exhausted> {
        for atom in atoms {
            if self.seen.insert(atom.clone()) {
                self.bytes += 2 * bytes_of(&atom);
                self.atoms.push(atom);
            }
        }
        self.memory.resize(self.bytes)
    }
}

fn at_most_zero(form: Linear) -> Atom {
    Atom {
        form,
        strict: false,
    }
}

/// Rewrites the step's inequalities in terms of the state after it, and eliminates the job's size
/// between each two that bound it from opposite sides.
#[allow(clippy::mutable_key_type, reason = "a root only caches its digits")]
fn add_traces(system: &System, step: &Step, pool: &mut Pool) -> Result<(), Exhausted> {
    let job = system.job();
    let p = Linear::variable(job);
    // A variable's value before the step, in terms of that after it.
    let before = |variable: usize| {
        let after = Linear::variable(variable);
        let grows_by_job = &after + &p == step.image[variable];
        if grows_by_job { &after - &p } else { after }
    };
    let positive = Atom {
        form: -&p,
        strict: true,
    };
    // A condition on `load(k)` has the same few comparisons thousands of times.
    let mut seen = BTreeSet::new();
    let distinct = step
        .choice
        .atoms()
        .into_iter()
        .filter(|&atom| seen.insert(atom));
    let guards: Vec<Atom> = distinct.map(|atom| atom.substitute(&before)).collect();
    let (on_job, on_state): (Vec<&Atom>, Vec<&Atom>) = guards
        .iter()
        .partition(|guard| guard.form.coefficient(job).is_some());
    pool.add(on_state.into_iter().cloned())?;

    let sizes = size_bounds_after(system, step);
    let partners = [on_job.clone(), sizes.atoms(), vec![&positive]].concat();
    for guard in on_job {
        pool.add(eliminations(job, guard, &partners))?;
    }
    // A number that the rule sets takes the place of the job.
    for (variable, _) in system.algorithm.changes(&system.algorithm.rules[step.rule]) {
        let gap = &step.image[variable].substitute(&before) - Linear::variable(variable);
        pool.add(eliminations(job, &at_most_zero(-&gap), &partners))?;
        pool.add(eliminations(job, &at_most_zero(gap), &partners))?;
    }
    // The facts give that a machine has a job at all, or one of the least size that is promised, or
    // one of a level that could have gone elsewhere.
    let bounds = system.job_bounds(step.level);
    let is_floor = |bound: &&Atom| matches!(bound.bound_on(job), Some((_, false)));
    let mut floors = vec![&positive];
    floors.extend(bounds.atoms().into_iter().filter(is_floor));
    for fact in system.facts.atoms() {
        let mut variables = fact.form.terms().iter().map(|(variable, _)| *variable);
        if variables.all(|variable| variable < system.state.came()) {
            pool.add(eliminations(job, &fact.substitute(&before), &floors))?;
        }
    }
    Ok(())
}

/// What the state after a step says of the size of its job.
fn size_bounds_after(system: &System, step: &Step) -> Formula {
    let state = &system.state;
    let p = Linear::variable(system.job());
    let mut bounds = vec![system.job_bounds(step.level)];
    if let Some(largest) = state.tracked.first() {
        bounds.push(Formula::at_most(&p, largest));
    }
    let is_short = step.image[state.long()] == Linear::variable(state.long());
    if let Some(long_jobs) = state.long_jobs.as_ref().filter(|_| is_short) {
        bounds.push(Formula::at_most(&p, &long_jobs.above));
    }
    if step.image[state.last()] == p {
        bounds.push(Formula::at_most(&Linear::variable(state.last()), &p));
    }
    for (index, (_, conditions)) in state.owed.iter().enumerate() {
        let is_owed_job = step.image[state.came() + index].as_constant().is_some();
        if is_owed_job {
            bounds.push(state.translate(&conditions[state.laws.rank(step.level)], None));
        }
    }
    Formula::all(bounds)
}

/// What follows without the variable from an inequality and each partner that bounds the variable
/// from the other side.
fn eliminations(variable: usize, atom: &Atom, partners: &[&Atom]) -> Vec<Atom> {
    let eliminate = |partner: &&Atom| {
        let factor = -(atom.form.coefficient(variable)? / partner.form.coefficient(variable)?);
        factor.is_positive().then(|| Atom {
            form: atom.form.plus_scaled(&partner.form, &factor),
            strict: atom.strict || partner.strict,
        })
    };
    partners.iter().filter_map(eliminate).collect()
}

/// A step's number, with the inequalities that held before it.
pub(super) type PathStep = (usize, Vec<Atom>);

/// A way from the start to a violation, which has the inequalities in `end`.
pub(super) struct Path {
    pub steps: Vec<PathStep>,
    pub end: Vec<Atom>,
    /// The illegal step that is the violation, unless that is a bad stop.
    pub illegal: Option<usize>,
}

/// Each inequality of the path, with its stage and with its form in terms of the jobs' sizes.
fn unrolled<'a>(
    system: &System,
    path: &Path,
    stages: &[&'a [Atom]],
) -> Vec<(usize, &'a Atom, Atom)> {
    let mut state: Vec<Linear> = (0..system.dimension())
        .map(|variable| system.at_start(variable))
        .collect();
    let mut unrolled = Vec::new();
    for (stage, &atoms) in stages.iter().enumerate() {
        state[system.job()] = Linear::variable(system.dimension() + stage);
        state[system.state.best()] = Linear::variable(system.state.best());
        let image = |variable: usize| state[variable].clone();
        for atom in atoms {
            unrolled.push((stage, atom, atom.substitute(&image)));
        }
        if let Some((step, _)) = path.steps.get(stage) {
            let forms = system.steps[*step].image.iter();
            state = forms.map(|form| form.substitute(&image)).collect();
        }
    }
    unrolled
}

/// If no sizes can follow the path, inequalities that show why: one for each state along it.
///
/// They are the partial sums, from the end, of the multipliers that refute the path. A job's size
/// occurs only from its own step on, so it has cancelled in the sum that includes that step.
pub(super) fn from_path(
    system: &System,
    path: &Path,
    effort: &mut Effort,
) -> Result<Option<Vec<Atom>>, Spent> {
    let stages: Vec<&[Atom]> = path
        .steps
        .iter()
        .map(|(_, atoms)| &atoms[..])
        .chain([&path.end[..]])
        .collect();
    let mut solver = Solver::new(system.dimension() + stages.len());
    let unrolled = unrolled(system, path, &stages);
    let nodes: Vec<Node> = unrolled
        .iter()
        .map(|(.., atom)| solver.node(&atom.clone().into()))
        .collect();
    let Some(refutation) = solver.refute(&nodes.iter().collect::<Vec<&Node>>(), effort)? else {
        return Ok(None);
    };
    let sum = if let Proof::Sum(terms) = solver.proof(&refutation) {
        terms
    } else {
        Vec::new()
    };
    let multiplier = |atom: &Atom| {
        let standard = atom.normalised();
        let term = sum.iter().find(|(used, _)| *used == standard);
        term.map_or(Num::ONE, |(used, multiplier)| {
            multiplier * &used.form.terms()[0].1 / &atom.form.terms()[0].1
        })
    };
    let mut total = Atom {
        form: Linear::default(),
        strict: false,
    };
    let mut atoms = Vec::new();
    for stage in (0..stages.len()).rev() {
        if let Some((step, _)) = path.steps.get(stage) {
            total = total.substitute(&|variable| system.steps[*step].image[variable].clone());
        }
        let used = refutation.used.iter().map(|&index| &unrolled[index]);
        for (_, atom, image) in used.filter(|(used_at, ..)| *used_at == stage) {
            total = Atom {
                form: total.form.plus_scaled(&atom.form, &multiplier(image)),
                strict: total.strict || atom.strict,
            };
        }
        atoms.push(total.clone());
    }
    Ok(Some(atoms))
}
