//! A ratio that sequences approach and need not reach.
//!
//! Take the straight line from a real sequence to a limit, without the limit itself. A linear
//! inequality holds all along it if it holds at the near end, and weakly at the limit. Where the
//! guards of some steps hold in that way, every point of the line is a sequence that the algorithm
//! plays by those steps. Values are continuous, so their ratios tend to the limit's.

use advex_exact::{Atom, Formula, Linear, Num};
use advex_game::{Algorithm, Job, Known, Promise, Variable};

use super::{System, fluid_bounds};

/// Jobs, with values for the open promises. In a limit, sizes may be zero.
#[derive(Clone, Debug)]
pub struct Instance {
    pub known: Known,
    pub jobs: Vec<Job>,
}

/// A number that the algorithm's competitive ratio is at least, or `None` if the line shows nothing.
/// `offline` has a machine for each job.
pub fn limit_ratio(
    algorithm: &Algorithm,
    near: &Instance,
    limit: &Instance,
    offline: &[usize],
) -> Option<Num> {
    let (game, system) = (&algorithm.game, System::new(algorithm, 0).ok()?);
    if near.jobs.len() != limit.jobs.len() || near.jobs.len() != offline.len() {
        return None;
    }
    let mut states = [start(&system, near)?, start(&system, limit)?];
    let mut offline_loads = [game.empty_loads(), game.empty_loads()];
    for ((job, other), &machine) in near.jobs.iter().zip(&limit.jobs).zip(offline) {
        game.takers(job.level).find(|&taker| taker == machine)?;
        for (end, size) in [&job.size, &other.size].into_iter().enumerate() {
            states[end][system.job()] = size.clone();
            offline_loads[end][machine] += size;
        }
        let mut steps = system.steps.iter().filter(|step| step.legal && step.level == job.level);
        let step = steps.find(|step| holds_along(&step.guard, &states))?;
        states = states.map(|state| step.image.iter().map(|form| form.value(&state)).collect());
    }
    let values = offline_loads.map(|loads| game.objective.value(&loads));
    let mut optimum = values[1].clone();
    if let Some(promised) = system.promised(Promise::Optimum) {
        // A schedule's makespan is convex along the line, and its early work concave. Early work
        // must also be no more than the promise, which one of the fluid bounds has to show.
        let promises = states.each_ref().map(|state| promised.value(state));
        let capped = |bound: &Linear| holds_along(&Formula::at_most(bound, &promised), &states);
        let kept = match game.objective.due() {
            Some(_) => {
                (0..2).all(|end| values[end] >= promises[end]) && fluid_bounds(&system).iter().any(capped)
            }
            None => (0..2).all(|end| values[end] <= promises[end]),
        };
        optimum = kept.then(|| promises[1].clone())?;
    }
    let loads: Vec<Num> =
        (0..game.machines.len()).map(|machine| system.state.load(machine).value(&states[1])).collect();
    let alg = game.objective.value(&loads);
    (holds_along(&system.kept(), &states) && alg.is_positive() && optimum.is_positive())
        .then(|| game.objective.ratio(&alg, &optimum))
}

fn start(system: &System, instance: &Instance) -> Option<Vec<Num>> {
    let mut state = vec![Num::ZERO; system.dimension()];
    state[system.state.last()] = instance.jobs.first()?.size.clone();
    for promise in &system.algorithm.game.open {
        if let Some(variable) = system.state.index(Variable::Promised(*promise)) {
            state[variable] = instance.known.get(promise)?.clone();
        }
    }
    Some(state)
}

fn holds_along(condition: &Formula, [near, limit]: &[Vec<Num>; 2]) -> bool {
    condition.holds_where(&|atom: &Atom| atom.holds(near) && !atom.form.value(limit).is_positive())
}
