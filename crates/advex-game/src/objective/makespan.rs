//! Makespan: minimise the largest load.

use advex_exact::{Amount, Formula, Linear, Num};

use super::meaning::{Fluid, Meaning, Packing, Words};
use crate::state::Grouping;
use crate::{LongJobs, Moment, Promise, Setting, Variable};

pub struct Makespan;

impl Meaning for Makespan {
    const WORDS: Words = Words {
        name: "makespan",
        aliases: &["cmax"],
        definition: "A schedule's value is its makespan, the largest load.",
        with_speeds: "A machine finishes at its load divided by its speed. A schedule's value is its makespan, the latest finish.",
        bounds: "No schedule ends before any one job can, nor before the jobs up to any level could if they were spread evenly over the machines that may take them.",
        notation: r"C_{\max}",
    };
    const MAXIMISES: bool = false;

    fn join<A: Amount>(one: A, other: A) -> A {
        one.greatest(other)
    }

    /// The job runs somewhere.
    fn job_share(game: &Setting) -> Option<Num> {
        game.top_speed().recip()
    }

    fn may_beat(game: &Setting, loads: &[Num], work: &Num, bar: &Num) -> bool {
        let is_below = |(machine, load): (usize, &Num)| *load < bar * game.speed(machine);
        let all_room = bar * game.speed_up_to(game.top_level());
        loads.iter().enumerate().all(is_below) && loads.iter().sum::<Num>() + work < all_room
    }

    const PACKING: Option<Packing> = Some(Packing::Fits);

    /// The jobs up to a level have only the machines up to that level, and one of those gets at
    /// least the average.
    fn fluid_bounds(jobs: &Fluid) -> Vec<Linear> {
        let game = jobs.game;
        let average =
            |level| (jobs.size_up_to)(level).scaled(&(Num::ONE / game.speed_up_to(level)));
        game.levels().into_iter().map(average).collect()
    }

    /// The largest job, each group and each crowd fits within the makespan, if each machine counts
    /// as the fastest.
    fn job_bounds(moment: &Moment, time: &Linear) -> Formula {
        let room = time.scaled(moment.game.top_speed());
        let fits = |size: &Linear| Formula::at_most(size, &room);
        let all_fit =
            |groups: &Grouping| Formula::all(groups.iter().map(|group| fits(&group.iter().sum())));
        let mut bounds = Vec::new();
        bounds.extend(moment.promised(Promise::Largest).as_ref().map(fits));
        bounds.extend(moment.tracked.first().map(fits));
        if moment.tracked.len() > moment.game.machines.len() {
            bounds.push(Formula::any(undominated(moment).into_iter().map(all_fit)));
        }
        for (machines, crowd) in moment.crowds() {
            bounds.push(Formula::at_most(&crowd, &room.scaled(&machines)));
        }
        bounds.extend(partners(moment, &room));
        bounds.extend(on_fastest(moment, time));
        Formula::all(bounds)
    }

    /// If each machine has k jobs, this is job k·m + 1, so a machine of any schedule gets k + 1.
    fn crowding(moment: &Moment, least: &Linear, time: &Linear) -> Formula {
        let room = time.scaled(moment.game.top_speed());
        // Either k + 1 jobs fit together, or some load is too light to be sure of k jobs.
        let bound = |jobs: i64, light: Linear| {
            let mut options = vec![Formula::at_most(&least.scaled(&Num::int(jobs + 1)), &room)];
            for machine in 0..moment.game.machines.len() {
                options.push(Formula::at_most(&moment.load(machine), &light));
            }
            Formula::any(options)
        };
        // A load above 0 has a job. And if no three fit together, a job that leaves no room for
        // another counts as two: then each load above `room − least` has two.
        let mut bounds = vec![bound(1, Linear::default()), bound(2, &room - least)];
        // A load above k − 1 times the largest size has k jobs.
        let largest = moment.tracked.first().cloned();
        if let Some(largest) = largest.or(moment.promised(Promise::Largest)) {
            bounds.extend((2..=4).map(|jobs| bound(jobs, largest.scaled(&Num::int(jobs - 1)))));
        }
        for cap in [Promise::MaxSize, Promise::Largest] {
            if let Some((least, most)) = least.as_constant().zip(moment.game.known.get(&cap)) {
                bounds.push(crowded_or_uneven(moment, [least, most], &room));
            }
        }
        Formula::all(bounds)
    }

    fn long_jobs(game: &Setting, time: &Linear) -> Option<LongJobs> {
        let slowest = &game.speeds[0];
        let speeds = game.machine_speeds().into_iter();
        let faster: Num = speeds.filter(|speed| speed > slowest).sum();
        faster.is_positive().then(|| LongJobs {
            above: time.scaled(slowest),
            room: time.scaled(&faster),
        })
    }
}

/// For any number of jobs, all with sizes from a to b. Either some machine has more jobs than the
/// first or fewer, which shows in their loads. Or else each has k, and with one more job some machine
/// of any schedule has k + 1 or more. Then (k + 1)·a fits in the room, and so does the total less
/// (m − 1)·k·b. Adding those two so that k cancels gives the first option.
fn crowded_or_uneven(moment: &Moment, [a, b]: [&Num; 2], room: &Linear) -> Formula {
    let machines = moment.game.machines.len();
    let job = Linear::variable(moment.index(Variable::Size).expect("there is a job"));
    let total = &job
        + (0..machines)
            .map(|machine| moment.load(machine))
            .sum::<Linear>();
    let others = Num::from(machines - 1) * b;
    let mut options = vec![Formula::at_most(
        &(&total + Linear::from(others.clone())).scaled(a),
        &room.scaled(&(a + others)),
    )];
    // A load of L has at least L/b jobs, and at most L/a.
    let has_more = |one: usize, other: usize| {
        let with_one_more = &moment.load(other) + Linear::from(b.clone());
        Formula::at_most(&with_one_more.scaled(a), &moment.load(one).scaled(b))
    };
    for machine in 1..machines {
        options.extend([has_more(machine, 0), has_more(0, machine)]);
    }
    Formula::any(options)
}

/// The k largest jobs use at most k machines. That says nothing new of equal speeds.
fn on_fastest(moment: &Moment, time: &Linear) -> Vec<Formula> {
    if moment.game.speeds.len() == 1 {
        return Vec::new();
    }
    let mut speeds = moment.game.machine_speeds();
    speeds.sort_by(|one, other| other.cmp(one));
    let bound = |count: usize| {
        let work = moment.tracked[..count].iter().sum();
        Formula::at_most(&work, &time.scaled(&speeds[..count].iter().sum()))
    };
    let most = moment.tracked.len().min(speeds.len() - 1);
    (2..=most).map(bound).collect()
}

/// Of n jobs, with k = ⌈n/m⌉, some machine has k + 1. Or else none has, and then i machines that
/// hold the i largest have at least n − (m − i)·k between them.
fn partners(moment: &Moment, room: &Linear) -> Vec<Formula> {
    let machines = moment.game.machines.len();
    if !moment.counts || machines == 1 {
        return Vec::new();
    }
    let bound = |count: usize| {
        let jobs = &moment.tracked[..count];
        let most = count.div_ceil(machines);
        let smallest = |number: usize| jobs[count - number..].iter().sum::<Linear>();
        let with_partners = |largest: usize| {
            let partners = count.saturating_sub((machines - largest) * most + largest);
            (partners > 0).then(|| {
                let size = &smallest(partners) + &jobs[..largest].iter().sum::<Linear>();
                Formula::at_most(&size, &room.scaled(&Num::from(largest)))
            })
        };
        Formula::any([
            Formula::at_most(&smallest(most + 1), room),
            Formula::all((1..machines).filter_map(with_partners)),
        ])
    };
    (machines + 1..=moment.tracked.len()).map(bound).collect()
}

/// Where jobs are counted, a grouping is left out if another fits whenever it does. Of two that say
/// the same, the first stays.
fn undominated(moment: &Moment) -> Vec<&Grouping> {
    if !moment.counts {
        return moment.groupings.iter().collect();
    }
    // Each job goes by its place among the tracked ones, so a later place is no larger a job.
    let places_of = |group: &Vec<Linear>| -> Vec<usize> {
        let places = 0..moment.tracked.len();
        places
            .filter(|&place| group.contains(&moment.tracked[place]))
            .collect()
    };
    let in_places = |grouping: &Grouping| grouping.iter().map(places_of).collect();
    let groupings: Vec<Vec<Vec<usize>>> = moment.groupings.iter().map(in_places).collect();
    let is_no_heavier = |group: &[usize], other: &[usize]| {
        group.len() <= other.len() && group.iter().zip(other).all(|(job, rival)| job >= rival)
    };
    // The first fits whenever the second does: each of its groups is no heavier than one of those.
    let follows_from = |first: usize, second: usize| {
        let has_rival = |group: &Vec<usize>| {
            groupings[second]
                .iter()
                .any(|rival| is_no_heavier(group, rival))
        };
        groupings[first].iter().all(has_rival)
    };
    let stays = |&index: &usize| {
        let replaces_it =
            |other| follows_from(other, index) && (other < index || !follows_from(index, other));
        !(0..groupings.len()).any(replaces_it)
    };
    let kept = (0..groupings.len()).filter(stays);
    kept.map(|index| &moment.groupings[index]).collect()
}
