//! A tree's shape as linear inequalities on its sizes and promised values.
//!
//! Each stop keeps its present optimal schedule, and each machine its present side of the due date. Those
//! choices can only understate the ratio, so every solution is a tree with at least the ratio asked for.

use std::collections::{BTreeMap, BTreeSet};

use advex_exact::{Linear, Num};
use advex_game::{Exhausted, Job, Level, NodeId, Promise, Schedule, Tree, best_schedule};

const MAX_POSITIONS: usize = 50_000;

/// `fixed + ratio·scaled ≤ 0`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    pub fixed: Linear,
    pub scaled: Linear,
}

impl Row {
    pub fn at(&self, ratio: &Num) -> Linear {
        self.fixed.plus_scaled(&self.scaled, ratio)
    }
}

/// A node's size is the variable of its number.
pub(super) struct Shape<'a> {
    pub tree: &'a Tree,
    pub rows: BTreeSet<Row>,
    /// Each promised size, as a variable, or as a number where it must stay.
    pub promised: BTreeMap<Promise, Linear>,
    /// The nodes that some line of play reaches.
    pub reached: BTreeSet<NodeId>,
    /// Whether a load of exactly d counts as d from now on, or as the sum of its jobs.
    ties_are_full: bool,
    line: Vec<NodeId>,
    visited: BTreeSet<(NodeId, Vec<Linear>)>,
    optima: BTreeMap<NodeId, Schedule>,
}

fn size(node: NodeId) -> Linear {
    Linear::variable(node.index())
}

impl<'a> Shape<'a> {
    /// The tree must be plain, send a job, and keep the rules and its promises.
    pub fn new(tree: &'a Tree, kept: &[Promise], ties_are_full: bool) -> Result<Shape<'a>, Exhausted> {
        let is_makespan = tree.game.objective.due().is_none();
        let stays =
            |promise: &Promise| kept.contains(promise) || (is_makespan && *promise == Promise::Optimum);
        let sizes = tree.game.known.iter().filter(|(promise, _)| promise.is_size()).zip(tree.size()..);
        let promised = sizes.map(|((promise, value), variable)| {
            (*promise, if stays(promise) { value.clone().into() } else { Linear::variable(variable) })
        });
        let mut shape = Shape {
            tree,
            rows: BTreeSet::new(),
            promised: promised.collect(),
            reached: BTreeSet::new(),
            ties_are_full,
            line: Vec::new(),
            visited: BTreeSet::new(),
            optima: BTreeMap::new(),
        };
        // Makespan has no scale of its own. Unless a promise gives one, the first job does.
        if let Some(first) = tree.job(tree.root()).filter(|_| is_makespan) {
            let has_scale = tree
                .game
                .known
                .iter()
                .any(|(promise, value)| stays(promise) && promise.is_size() && value.is_positive());
            match has_scale {
                true => shape.at_most((&first.size / Num::int(1000)).into(), size(tree.root())),
                false => shape.equal(first.size.clone().into(), size(tree.root())),
            }
        }
        shape.visit(
            tree.root(),
            &tree.game.empty_loads(),
            &vec![Linear::default(); tree.game.machines.len()],
        )?;
        Ok(shape)
    }

    pub fn dimension(&self) -> usize {
        self.tree.size() + self.promised.len()
    }

    fn at_most(&mut self, left: Linear, right: Linear) {
        self.rows.insert(Row { fixed: &left - right, scaled: Linear::default() });
    }

    fn equal(&mut self, left: Linear, right: Linear) {
        self.at_most(left.clone(), right.clone());
        self.at_most(right, left);
    }

    /// `ratio·below ≤ above`.
    fn reaches(&mut self, above: &Linear, below: &Linear) {
        self.rows.insert(Row { fixed: -above, scaled: below.clone() });
    }

    fn is_full(&self, load: &Num) -> bool {
        self.tree.game.objective.due().is_some_and(|due| load > due || (load == due && self.ties_are_full))
    }

    /// `forms` has each load in terms of the sizes, up to the job that filled the machine.
    fn visit(&mut self, node: NodeId, loads: &[Num], forms: &[Linear]) -> Result<(), Exhausted> {
        let (tree, game) = (self.tree, &self.tree.game);
        let Some(job) = tree.job(node) else { return self.stop(loads, forms) };
        if !self.visited.insert((node, forms.to_vec())) {
            return Ok(());
        }
        if self.visited.len() > MAX_POSITIONS {
            return Err(Exhausted(format!(
                "the tree has more than {MAX_POSITIONS} positions, too many to sharpen"
            )));
        }
        let due = game.objective.due().map(|due| Linear::from(due.clone()));
        if self.reached.insert(node) {
            let before =
                self.line.last().filter(|_| game.promises(Promise::Decreasing)).map(|&parent| size(parent));
            self.at_most(Linear::default(), size(node));
            for cap in
                [due.clone(), before, self.promised.get(&Promise::Largest).cloned()].into_iter().flatten()
            {
                self.at_most(size(node), cap);
            }
        }
        self.line.push(node);
        for machine in game.takers(job.level) {
            let (name, answer) = tree.answer(node, loads, machine);
            // A branch that was left out because of a twin is covered only while the two stay twins.
            if name != machine {
                match due.clone().filter(|due| loads[machine] >= *due.constant()) {
                    Some(due) => [machine, name]
                        .into_iter()
                        .for_each(|twin| self.at_most(due.clone(), forms[twin].clone())),
                    None => self.equal(forms[machine].clone(), forms[name].clone()),
                }
                continue;
            }
            let (mut loads, mut forms) = (loads.to_vec(), forms.to_vec());
            if !self.is_full(&loads[machine]) {
                forms[machine] = &forms[machine] + size(node);
            }
            loads[machine] += &job.size;
            match answer {
                Some(child) => self.visit(child, &loads, &forms)?,
                None => self.stop(&loads, &forms)?,
            }
        }
        self.line.pop();
        Ok(())
    }

    fn stop(&mut self, loads: &[Num], forms: &[Linear]) -> Result<(), Exhausted> {
        let (tree, game) = (self.tree, &self.tree.game);
        let Some(&last) = self.line.last() else { return Ok(()) };
        let jobs: Vec<Job> = self.line.iter().filter_map(|&node| tree.job(node).cloned()).collect();
        if !self.optima.contains_key(&last) {
            let schedule = best_schedule(game, &game.empty_loads(), &jobs)?;
            self.keep_promises(&jobs, &schedule.value);
            self.optima.insert(last, schedule);
        }
        let mut offline: Vec<Vec<Linear>> = vec![Vec::new(); loads.len()];
        self.line
            .iter()
            .zip(&self.optima[&last].machines)
            .for_each(|(&node, &machine)| offline[machine].push(size(node)));
        let promised = self.promised.get(&Promise::Optimum).cloned();
        let Some(due) = game.objective.due().map(|due| Linear::from(due.clone())) else {
            let fullest = (0..loads.len()).max_by_key(|&machine| {
                (&loads[machine], self.ties_are_full.then_some(forms[machine].terms().len()))
            });
            let alg = &forms[fullest.unwrap_or_default()];
            for load in offline.into_iter().map(|jobs| jobs.into_iter().sum::<Linear>()) {
                self.reaches(alg, promised.as_ref().unwrap_or(&load));
                promised.iter().for_each(|optimum| self.at_most(load.clone(), optimum.clone()));
            }
            return Ok(());
        };
        let alg: Linear =
            loads.iter().zip(forms).map(|(load, form)| if self.is_full(load) { &due } else { form }).sum();
        // The schedule's early work is the least of these. A machine with one job is never late.
        let mut values = vec![Linear::default()];
        for jobs in offline {
            let sides: Vec<Linear> =
                [jobs.iter().sum()].into_iter().chain((jobs.len() > 1).then(|| due.clone())).collect();
            values = values.iter().flat_map(|value| sides.iter().map(move |side| value + side)).collect();
            if values.len() > MAX_POSITIONS {
                return Err(Exhausted("the tree has too many machines to sharpen".to_string()));
            }
        }
        for value in values {
            self.reaches(promised.as_ref().unwrap_or(&value), &alg);
            promised.iter().for_each(|optimum| self.at_most(optimum.clone(), value.clone()));
        }
        Ok(())
    }

    fn keep_promises(&mut self, jobs: &[Job], opt: &Num) {
        let (game, line) = (&self.tree.game, self.line.clone());
        let of_level = |level: Option<Level>| {
            line.iter()
                .copied()
                .zip(jobs)
                .filter(move |(_, job)| level.is_none_or(|level| job.level == level))
        };
        let total = |level: Option<Level>| of_level(level).map(|(node, _)| size(node)).sum::<Linear>();
        for (promise, value) in self.promised.clone() {
            match (promise, game.objective.due()) {
                (Promise::Total, _) => self.equal(total(None), value),
                (Promise::LevelTotal(level), _) => self.equal(total(Some(level)), value),
                (Promise::Largest, _) => {
                    let level = game.known.get(&Promise::LargestLevel).and_then(Num::to_i64);
                    let largest = of_level(level).find(|(_, job)| job.size == game.known[&promise]);
                    largest.into_iter().for_each(|(node, _)| self.at_most(value.clone(), size(node)));
                }
                // OPT must not pass the promise. Where no simple bound shows that, the sizes must not grow.
                (Promise::Optimum, Some(due)) => {
                    let most = due * Num::from(game.machines.len());
                    if *opt == most {
                        self.at_most(most.into(), value);
                    } else if *opt == Promise::Total.value_for(jobs, opt) {
                        self.at_most(total(None), value);
                    } else {
                        self.at_most(opt.clone().into(), value);
                        of_level(None)
                            .for_each(|(node, job)| self.at_most(size(node), job.size.clone().into()));
                    }
                }
                _ => {}
            }
        }
    }
}
