//! The prover against the grid attack, and the checker's transition system against real plays.

#[path = "support/random.rs"]
mod random;

use std::time::Duration;

use advex_check::play_jobs;
use advex_check::upper::{Instance, System, check_certificate, limit_ratio};
use advex_exact::Num;
use advex_game::files::{Source, read_certificate, write_certificate};
use advex_game::{Job, Known, Variable};
use advex_search::prove::{Decision, bracket, prove};
use advex_search::{Grid, Monitor, attack};
use fastrand::Rng;

const MACHINES: [&[i64]; 6] = [&[1, 2], &[1, 1], &[2, 1], &[1, 2], &[1, 2, 2], &[1, 2, 3]];

fn monitor(seconds: u64) -> Monitor {
    Monitor::new(1 << 30, Some(Duration::from_secs(seconds)))
}

#[test]
fn nothing_that_attack_beats_is_proved_and_every_refutation_replays() {
    let (mut random, mut proved, mut refuted) = (Rng::with_seed(3), 0, 0);
    for round in 0..240 {
        let text = random::algorithm(&mut random, MACHINES[round % MACHINES.len()], 4, 12);
        let algorithm = random::rules(&text);
        let Ok(worst) = attack(&algorithm, &Grid::new(8), &monitor(600)) else { continue };
        let offset = ["-10^-9", "0", "1/20", "1/4"][random.usize(..4)].parse::<Num>().unwrap();
        let ratio = worst.play.ratio().cloned().unwrap_or(Num::int(3)) + offset;
        match prove(&algorithm, &ratio, &monitor(2)) {
            Decision::Proved(certificate) => {
                let finer = attack(&algorithm, &Grid::new(12), &monitor(600)).unwrap();
                assert!(!worst.play.beats(Some(&ratio)) && !finer.play.beats(Some(&ratio)), "{text}{ratio}");
                let saved =
                    read_certificate(&Source::new("saved", &write_certificate(&certificate))).unwrap();
                assert_eq!(check_certificate(&algorithm, &saved), Ok(()), "{text}");
                proved += 1;
            }
            Decision::Refuted(found) => {
                let (_, play) = play_jobs(&algorithm, &found.known, &found.jobs).unwrap();
                assert!(play.position.broken.is_none() && play.beats(Some(&ratio)), "{text}{ratio}");
                refuted += 1;
            }
            Decision::Undecided(_) => {}
        }
    }
    assert!(proved >= 50 && refuted >= 50, "{proved} proved, {refuted} refuted");
}

#[test]
fn a_bracket_holds_what_attack_finds() {
    let (mut random, mut exact, mut limits) = (Rng::with_seed(4), 0, 0);
    for round in 0..60 {
        let text = random::algorithm(&mut random, MACHINES[round % 4], 4, 1_000);
        let algorithm = random::rules(&text);
        let Ok(worst) = attack(&algorithm, &Grid::new(12), &monitor(600)) else { continue };
        let found = bracket(&algorithm, &monitor(2));
        if let (Some(lower), Some(upper)) = (&found.lower, &found.upper) {
            assert!(*lower.bound() <= upper.ratio && !worst.play.beats(Some(&upper.ratio)), "{text}");
            exact += usize::from(found.exact().is_some());
            limits += usize::from(lower.limit.is_some());
        }
    }
    assert!(exact >= 25 && limits >= 2, "{exact} exact, {limits} by a limit");
}

/// Follows real plays through the system. Each job must have a step, and the stop must count as bad for
/// any ratio below its own. That fails if a fact, or a bound on OPT, is false of the true optimum.
#[test]
fn the_system_allows_every_real_play() {
    let (mut random, mut stops) = (Rng::with_seed(5), 0);
    for round in 0..300 {
        let text = random::algorithm(&mut random, MACHINES[round % MACHINES.len()], 4, 1_000);
        let algorithm = random::rules(&text);
        let (game, tracked) = (&algorithm.game, random.usize(..=6));
        let system = System::new(&algorithm, tracked).unwrap();
        for _ in 0..40 {
            let job = |random: &mut Rng| Job {
                size: Num::fraction(random.i64(1..=4), 4),
                level: *random.choice(&game.machines).unwrap(),
            };
            let mut jobs: Vec<Job> = (0..random.usize(1..8)).map(|_| job(&mut random)).collect();
            if random.bool() {
                jobs.sort_by(|a, b| b.size.cmp(&a.size));
            }
            let (known, play) = play_jobs(&algorithm, &Known::new(), &jobs).unwrap();
            if play.position.broken.is_some() {
                continue;
            }
            let mut state = vec![Num::ZERO; system.dimension()];
            state[system.state.last()] = jobs[0].size.clone();
            for (promise, value) in known {
                system
                    .state
                    .index(Variable::Promised(promise))
                    .into_iter()
                    .for_each(|index| state[index] = value.clone());
            }
            for (job, &rule) in jobs.iter().zip(&play.rules) {
                state[system.job()] = job.size.clone();
                let steps: Vec<_> = system
                    .steps
                    .iter()
                    .filter(|step| step.level == job.level && step.guard.holds(&state))
                    .collect();
                assert!(matches!(steps[..], [step] if step.rule == rule), "{text}{jobs:?}");
                state = steps[0].image.iter().map(|form| form.value(&state)).collect();
            }
            let Some(ratio) = play.ratio() else { continue };
            state[system.state.best()] = play.position.optimum.value.clone();
            assert!(system.bad_stop(&(ratio - Num::fraction(1, 1_000_000))).holds(&state), "{text}{jobs:?}");
            assert!(!system.bad_stop(ratio).holds(&state), "{text}{jobs:?}");
            stops += 1;
        }
    }
    assert!(stops >= 2_000, "{stops}");
}

#[test]
fn a_limit_counts_only_where_the_whole_line_is_played_alike() {
    let algorithm = random::rules("machines 1, 2\nif level == 2 and L2 < 1 then M2\nelse M1");
    let instance = |sizes: [&str; 2]| Instance {
        known: Known::new(),
        jobs: sizes.map(|size| Job { size: size.parse().unwrap(), level: 2 }).to_vec(),
    };
    let limit = |near, limit, offline: [usize; 2]| {
        limit_ratio(&algorithm, &instance(near), &instance(limit), &offline)
    };
    assert_eq!(limit(["9/10", "1"], ["1", "1"], [0, 1]), Some(Num::int(2)));
    assert_eq!(limit(["9/10", "1"], ["1", "1"], [1, 1]), Some(Num::ONE));
    assert_eq!(limit(["1", "1"], ["1", "1"], [0, 1]), Some(Num::ONE));
    assert_eq!(limit(["1", "1"], ["9/10", "1"], [0, 1]), None);
    assert_eq!(limit(["9/10", "1"], ["1", "11/10"], [0, 1]), None);
    assert_eq!(limit(["9/10", "1"], ["0", "0"], [0, 1]), None);
    assert_eq!(limit(["9/10", "1"], ["1", "1"], [0, 2]), None);
}
