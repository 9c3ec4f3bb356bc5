//! The real game along one choice of rules, as a condition on the sizes.
//!
//! Unlike the transition system, this has an actual offline schedule in it, so each solution is a
//! sequence with at least the ratio that the condition says.

use advex_check::upper::{Instance, System, fluid_bounds};
use advex_exact::{Formula, Linear, Num};
use advex_game::{Job, Level, Promise, Variable};

/// Equal jobs in a row, which the optimum keeps together.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    /// The rule that places them, or `None` once the algorithm has made an illegal move.
    pub rule: Option<usize>,
    pub level: Level,
    pub copies: usize,
    /// Whether the size may be zero, which leaves the run out. Such a run must set no new flag.
    pub optional: bool,
    /// Their machine in the optimum, if that is not left to the search.
    pub offline: Option<usize>,
}

pub(super) struct Shape {
    pub dimension: usize,
    pub condition: Formula,
    /// The ratio is at least `above / below`.
    pub above: Linear,
    pub below: Linear,
    runs: Vec<Run>,
    /// For each run, the part of a job that the optimum gives to each machine. One part is the whole.
    parts: Vec<Vec<(usize, Linear)>>,
    open: Vec<(Promise, usize)>,
}

impl Shape {
    pub fn new(system: &System, runs: &[Run]) -> Shape {
        let (algorithm, game, zero) = (system.algorithm, &system.algorithm.game, Linear::default());
        let mut dimension = system.dimension();
        let mut fresh = || {
            dimension += 1;
            Linear::variable(dimension - 1)
        };
        let mut state: Vec<Linear> =
            (0..system.dimension()).map(|variable| system.at_start(variable)).collect();
        let mut offline = vec![zero.clone(); game.machines.len()];
        let (mut conditions, mut parts, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
        for run in runs {
            let takers =
                game.takers(run.level).filter(|&machine| run.offline.is_none_or(|only| only == machine));
            let shares: Vec<(usize, Linear)> = takers.map(|machine| (machine, fresh())).collect();
            let size: Linear = shares.iter().map(|(_, share)| share).sum();
            for (machine, share) in &shares {
                conditions.push(Formula::at_most(&zero, share));
                offline[*machine] = offline[*machine].plus_scaled(share, &Num::from(run.copies));
            }
            conditions.push(Formula::any(shares.iter().map(|(_, share)| Formula::at_most(&size, share))));
            let placed = Formula::all([Formula::less(&zero, &size), place(system, run, &size, &mut state)]);
            conditions.push(Formula::any(
                [placed].into_iter().chain(run.optional.then(|| Formula::at_most(&size, &zero))),
            ));
            parts.push(shares);
            sizes.push(size);
        }
        let at_end = |form: &Linear| form.substitute(&|variable| state[variable].clone());
        conditions.push(keeps_promises(system, runs, &sizes));

        let (alg, optimum) = (fresh(), system.promised(Promise::Optimum).unwrap_or_else(&mut fresh));
        let forms = system.value_forms();
        let forms = forms.iter().map(at_end);
        let (above, below) = if let Some(due) = game.objective.due() {
            let early: Vec<Linear> = offline.iter().map(|_| fresh()).collect();
            for (early, load) in early.iter().zip(&offline) {
                conditions
                    .extend([Formula::at_most(early, load), Formula::at_most(early, &due.clone().into())]);
            }
            conditions.push(Formula::at_most(&optimum, &early.iter().sum()));
            conditions.push(Formula::any(forms.map(|form| Formula::at_most(&form, &alg))));
            // A promised optimum must not be passed either, which a bound on it ensures.
            if game.known.contains_key(&Promise::Optimum)
                || algorithm.reads(Variable::Promised(Promise::Optimum))
            {
                conditions.push(Formula::any(
                    fluid_bounds(system).iter().map(|bound| Formula::at_most(&at_end(bound), &optimum)),
                ));
            }
            (optimum, alg)
        } else {
            conditions.extend(offline.iter().map(|load| Formula::at_most(load, &optimum)));
            conditions.push(Formula::any(forms.map(|form| Formula::at_most(&alg, &form))));
            (alg, optimum)
        };
        let matters = |promise: Promise| {
            promise != Promise::Optimum
                || game.objective.due().is_none()
                || algorithm.reads(Variable::Promised(promise))
        };
        let open = game.open.iter().filter(|promise| matters(**promise));
        let open = open
            .filter_map(|&promise| Some((promise, system.state.index(Variable::Promised(promise))?)))
            .collect();
        Shape {
            dimension,
            condition: Formula::all(conditions),
            above,
            below,
            runs: runs.to_vec(),
            parts,
            open,
        }
    }

    pub fn size(&self, run: usize) -> Linear {
        self.parts[run].iter().map(|(_, share)| share).sum()
    }

    /// The jobs at a point, and their machines in the optimum. `near` decides which runs take part.
    pub fn instance(&self, point: &[Num], near: &[Num]) -> (Instance, Vec<usize>) {
        let (mut jobs, mut offline) = (Vec::new(), Vec::new());
        for (index, run) in self.runs.iter().enumerate() {
            if let Some((machine, _)) =
                self.parts[index].iter().find(|(_, share)| share.value(near).is_positive())
            {
                jobs.extend(vec![Job { size: self.size(index).value(point), level: run.level }; run.copies]);
                offline.extend(vec![*machine; run.copies]);
            }
        }
        let known = self.open.iter().map(|&(promise, variable)| (promise, point[variable].clone())).collect();
        (Instance { known, jobs }, offline)
    }
}

/// That the run's rule takes its first job and its last. Moves the state past the run.
fn place(system: &System, run: &Run, size: &Linear, state: &mut [Linear]) -> Formula {
    let (algorithm, names) = (system.algorithm, &system.state);
    let step = system.steps.iter().find(|step| Some(step.rule) == run.rule && step.level == run.level);
    let rule = step.filter(|step| step.legal).map(|step| &algorithm.rules[step.rule]);
    let machine =
        rule.map(|rule| rule.machine).or(algorithm.game.takers(run.level).next()).unwrap_or_default();
    state[system.job()] = size.clone();
    let mut conditions = Vec::new();
    for copies in [run.copies - 1, 1].into_iter().filter(|&copies| copies > 0) {
        if run.rule.is_some() {
            conditions.push(
                step.map_or(Formula::FALSE, |step| {
                    step.choice.substitute(&|variable| state[variable].clone())
                }),
            );
        }
        for grows in names.index(Variable::Load(machine)).into_iter().chain(names.level_variable(run.level)) {
            state[grows] = state[grows].plus_scaled(size, &Num::from(copies));
        }
        let set =
            (0..algorithm.flags.len()).filter(|flag| rule.is_some_and(|rule| rule.sets >> flag & 1 == 1));
        set.filter_map(|flag| names.index(Variable::Flag(flag)))
            .for_each(|flag| state[flag] = Num::ONE.into());
    }
    Formula::all(conditions)
}

/// The due date and every promise but `optimum`.
fn keeps_promises(system: &System, runs: &[Run], sizes: &[Linear]) -> Formula {
    let (game, zero) = (&system.algorithm.game, Linear::default());
    let of_level = |level: Option<Level>| {
        runs.iter().zip(sizes).filter(move |(run, _)| level.is_none_or(|level| run.level == level))
    };
    let largest = system.promised(Promise::Largest);
    let caps: Vec<Linear> =
        game.objective.due().map(|due| due.clone().into()).into_iter().chain(largest.clone()).collect();
    let mut conditions: Vec<Formula> =
        sizes.iter().flat_map(|size| caps.iter().map(|cap| Formula::at_most(size, cap))).collect();
    if let Some(largest) = largest {
        let level = game.known.get(&Promise::LargestLevel).and_then(Num::to_i64);
        conditions.push(Formula::any(of_level(level).map(|(_, size)| Formula::at_most(&largest, size))));
    }
    for level in game.levels().into_iter().map(Some).chain([None]) {
        let sum = of_level(level).map(|(run, size)| size.scaled(&Num::from(run.copies))).sum();
        conditions.extend(
            system
                .promised(level.map_or(Promise::Total, Promise::LevelTotal))
                .map(|total| Formula::equal(&sum, &total)),
        );
    }
    for later in (0..runs.len()).filter(|_| game.promises(Promise::Decreasing)) {
        let first = runs[..later].iter().rposition(|run| !run.optional).unwrap_or(0);
        for earlier in first..later {
            let absent = runs[earlier].optional.then(|| Formula::at_most(&sizes[earlier], &zero));
            conditions.push(Formula::any(
                [Formula::at_most(&sizes[later], &sizes[earlier])].into_iter().chain(absent),
            ));
        }
    }
    Formula::all(conditions)
}
