//! What a state says about the offline optimum. Each bound is true of the real optimum of the jobs
//! so far: an upper bound under early work, and a lower bound under makespan.

use advex_exact::{Formula, Linear, Num};
use advex_game::Promise;

use super::System;

pub(super) const MAX_PARTITIONS: usize = 400;

/// The bounds that hold even where jobs may be cut into pieces.
///
/// Jobs up to a level run only on the machines up to that level. Under makespan one of those machines
/// has at least the average. Under early work each does at most d, and all others do no more than the
/// remaining jobs; nor is there more early work than work.
pub fn fluid_bounds(system: &System) -> Vec<Linear> {
    let (game, state) = (&system.algorithm.game, &system.state);
    let bound = |level| {
        let machines = Num::from(game.takers(level).count());
        match game.objective.due() {
            Some(due) => &(&state.size() - state.size_up_to(level)) + Linear::from(machines * due),
            None => state.size_up_to(level).scaled(&(Num::ONE / machines)),
        }
    };
    game.levels().into_iter().map(bound).chain(game.objective.due().map(|_| state.size())).collect()
}

/// All that is known of `optimum`, the value of the best schedule of a sequence that has the jobs so
/// far and keeps the promises. Under early work the sequence must end here.
pub(super) fn optimum_bounds(system: &System, optimum: &Linear) -> Formula {
    let (game, sizes) = (&system.algorithm.game, system.tracked_sizes());
    let fluid = fluid_bounds(system);
    // The optimal schedule groups the tracked jobs somehow. Ignoring levels, or moving a job from a
    // shared machine to an empty one, can only weaken what follows.
    let groupings = partitions(sizes.len(), game.machines.len()).expect("the system has checked the count");
    let loads = |groups: &Vec<Vec<usize>>| -> Vec<Linear> {
        groups.iter().map(|group| group.iter().map(|&job| &sizes[job]).sum()).collect()
    };
    let Some(due) = game.objective.due() else {
        // Each group, and the promised largest job, fits within the makespan.
        let within =
            |sizes: Vec<Linear>| Formula::all(sizes.iter().map(|size| Formula::at_most(size, optimum)));
        let plain = fluid.into_iter().chain(system.promised(Promise::Largest)).chain(sizes.first().cloned());
        let shared = (sizes.len() > game.machines.len())
            .then(|| Formula::any(groupings.iter().map(loads).map(within)));
        return Formula::all([within(plain.collect())].into_iter().chain(shared));
    };
    // What a group has past the due date is late. A group of one job has nothing past it.
    let late = |groups: &Vec<Vec<usize>>| {
        let shared = loads(&groups.iter().filter(|group| group.len() > 1).cloned().collect());
        Formula::all(subsets(shared.len()).skip(1).map(|chosen| {
            let late: Linear =
                chosen.into_iter().map(|group| &shared[group] - Linear::from(due.clone())).sum();
            Formula::at_most(optimum, &(&system.state.size() - late))
        }))
    };
    Formula::all(
        fluid
            .iter()
            .map(|bound| Formula::at_most(optimum, bound))
            .chain([Formula::any(groupings.iter().map(late))]),
    )
}

/// Every subset of `0..count`, the empty one first.
pub(super) fn subsets(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1_usize << count).map(move |set| (0..count).filter(|member| set >> member & 1 == 1).collect())
}

/// Every way to put the jobs into as many groups as there are machines, or one to a group if they are
/// fewer. `None` where there are too many ways.
pub(super) fn partitions(jobs: usize, machines: usize) -> Option<Vec<Vec<Vec<usize>>>> {
    let wanted = jobs.min(machines);
    let mut ways: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
    for job in 0..jobs {
        let mut next = Vec::new();
        for way in &ways {
            for place in 0..wanted.min(way.len() + 1) {
                let mut way = way.clone();
                way.resize(way.len().max(place + 1), Vec::new());
                way[place].push(job);
                if way.len() + (jobs - job - 1) >= wanted {
                    next.push(way);
                }
            }
        }
        ways = Some(next).filter(|ways| ways.len() <= MAX_PARTITIONS)?;
    }
    Some(ways)
}
