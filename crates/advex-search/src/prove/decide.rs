//! The search for an invariant and the hunt for a counterexample take turns, with rising budgets.
//!
//! Where the bounds on OPT are too weak for any invariant, the search starts again with more of the
//! largest jobs tracked. Every phase runs under the monitor's guard, and a limit gives an undecided
//! answer, never an error.

use std::time::{Duration, Instant};

use advex_check::upper::System;
use advex_check::{Playable, Upper, play_jobs};
use advex_exact::{Atom, Num};
use advex_game::{Algorithm, Error, Exhausted, Sight, State};

use super::decision::{Decision, Resistance};
use super::direct;
use super::hints::sight_of_hints;
use super::hunt::Hunt;
use super::prover::Prover;
use super::realise::Counterexample;
use crate::fractions::simplest_between;
use crate::linear::Effort;
use crate::monitor::Monitor;
use crate::playable::playable;

/// The steps of the search for an invariant in its first turn. Each turn has twice the last one's.
const FIRST_TURN: u64 = 30_000;
/// The least time that a grid gets in a turn.
const GRID_TIME: Duration = Duration::from_millis(250);
/// The most time for proofs of higher ratios, where the wanted one stays undecided.
const NEAREST_TIME: Duration = Duration::from_secs(6);

const WEAK_BOUNDS: &str = "some sizes break it as far as the proof's bounds on OPT and the \
                           promises can tell, but no real sequence was found that does";

pub fn prove(algorithm: &Algorithm, ratio: &Num, monitor: &Monitor) -> Result<Decision, Error> {
    match prepare(algorithm, monitor)? {
        Ok((game, mut hunt)) => decide(&game, ratio, &mut hunt, Goal::Verdict, monitor),
        Err(resistance) => Ok(Decision::Undecided(resistance)),
    }
}

/// What all ratios of one algorithm share, or the limit that is in the way.
pub(super) fn prepare<'a>(
    algorithm: &'a Algorithm,
    monitor: &Monitor,
) -> Result<Result<(Playable, Hunt<'a>), Resistance>, Error> {
    let prepared = monitor.guard(|| {
        let game = playable(&algorithm.game)?;
        Ok(match Hunt::new(algorithm) {
            Ok(hunt) => Ok((game, hunt)),
            Err(limit) => Err(Resistance::past_limit(limit)),
        })
    });
    prepared.unwrap_or_else(|limit| Ok(Err(Resistance::at_stop(limit))))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// A proof, a counterexample, or else a proof of a higher ratio.
    Verdict,
    /// A proof, or the strongest counterexample that is at hand.
    Bracket,
    /// No grid is attacked.
    Proof,
}

pub(super) fn decide(
    game: &Playable,
    ratio: &Num,
    hunt: &mut Hunt,
    goal: Goal,
    monitor: &Monitor,
) -> Result<Decision, Error> {
    let algorithm = hunt.system.algorithm;
    if let Ok(attempt) = monitor.guard(|| direct::prove(algorithm, game, ratio, monitor))
        && let Some(upper) = attempt?
    {
        return Ok(Decision::Proved(Box::new(upper)));
    }
    let mut invariants = match InvariantSearch::new(&hunt.system, ratio, monitor) {
        Ok(search) => search,
        Err(resistance) => return Ok(Decision::Undecided(resistance)),
    };
    let nearest_time = match monitor.time_left() {
        Some(time) => NEAREST_TIME.min(time / 10),
        None => NEAREST_TIME,
    };
    let find_nearest = || nearest(algorithm, game, ratio, &monitor.nested(nearest_time));
    let mut is_nearest_wanted = goal == Goal::Verdict;
    let mut nearest = None;
    // That takes seconds, so it waits until the first turn has found no shorter proof.
    let mut may_count = goal == Goal::Verdict;
    let mut steps = FIRST_TURN;
    let mut grid_time = GRID_TIME;
    while monitor.check_time().is_ok() {
        let has_grids = goal != Goal::Proof && hunt.has_grids();
        if invariants.has_ended() && !has_grids {
            break;
        }
        if has_grids {
            let wants_strongest = goal == Goal::Bracket;
            if let Some(found) = hunt.on_grid(ratio, wants_strongest, grid_time, monitor)? {
                return Ok(Decision::Refuted(Box::new(found)));
            }
        }
        if let Some(found) = empty_counterexample(algorithm, ratio) {
            return Ok(Decision::Refuted(Box::new(found)));
        }
        let started = Instant::now();
        if let Some(decision) = invariants.turn(game, hunt, &mut Effort::new(steps, monitor))? {
            return Ok(decision);
        }
        if std::mem::take(&mut may_count)
            && let Ok(attempt) =
                monitor.guard(|| direct::by_counting(algorithm, game, ratio, monitor))
            && let Some(upper) = attempt?
        {
            return Ok(Decision::Proved(Box::new(upper)));
        }
        steps = steps.saturating_mul(2);
        grid_time = if invariants.has_ended() {
            grid_time.saturating_mul(2)
        } else {
            GRID_TIME.max(started.elapsed() / 2)
        };
        // The next turn takes twice as long as this one, and may be the last.
        let needed = 3 * (started.elapsed() + grid_time);
        if is_nearest_wanted && monitor.time_left().is_some_and(|left| left < needed) {
            is_nearest_wanted = false;
            nearest = find_nearest()?;
        }
    }
    let resistance = invariants.into_resistance();
    if is_nearest_wanted {
        nearest = find_nearest()?;
    }
    Ok(Decision::Undecided(Resistance {
        nearest,
        ..resistance
    }))
}

/// One prover after another, each of which knows more of the jobs than the last.
struct InvariantSearch<'a> {
    algorithm: &'a Algorithm,
    ratio: &'a Num,
    monitor: &'a Monitor,
    /// Those that are still to be tried.
    sights: std::vec::IntoIter<Sight>,
    stage: Stage<'a>,
}

enum Stage<'a> {
    Searching(Box<Prover<'a>>),
    /// The bounds on OPT are too weak for the last prover too.
    Hopeless(Box<Prover<'a>>),
    /// The memory or the time ran out. The prover is gone, which leaves its memory to the grids.
    Stopped(Resistance),
}

impl<'a> InvariantSearch<'a> {
    fn new(
        untracked: &System<'a>,
        ratio: &'a Num,
        monitor: &'a Monitor,
    ) -> Result<Self, Resistance> {
        let algorithm = untracked.algorithm;
        let mut sights = sights(untracked).into_iter();
        let first = sights.next().expect("there is a first sight");
        let system = monitor.guard(|| System::new(algorithm, first));
        let system = system.map_err(Resistance::at_stop)?;
        let system = system.map_err(Resistance::past_limit)?;
        let stage = match monitor.guard(|| Prover::new(system, ratio, monitor)) {
            Ok(Ok(prover)) => Stage::Searching(Box::new(prover)),
            Ok(Err(limit)) | Err(limit) => Stage::Stopped(Resistance::at_stop(limit)),
        };
        Ok(InvariantSearch {
            algorithm,
            ratio,
            monitor,
            sights,
            stage,
        })
    }

    fn has_ended(&self) -> bool {
        !matches!(self.stage, Stage::Searching(_))
    }

    /// Searches until there is a decision, the effort is spent, or the search has ended.
    fn turn(
        &mut self,
        game: &Playable,
        hunt: &mut Hunt,
        effort: &mut Effort,
    ) -> Result<Option<Decision>, Error> {
        while let Stage::Searching(prover) = &mut self.stage {
            let outcome = self.monitor.guard(|| prover.turn(game, hunt, effort));
            match outcome.unwrap_or_else(|limit| Err(limit.into())) {
                Ok(Some(decision)) => return Ok(Some(decision)),
                Ok(None) => self.track_more_jobs(),
                Err(Error::Undecided(limit @ Exhausted::Memory(_))) => self.stop(&limit),
                Err(Error::Undecided(_)) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    fn track_more_jobs(&mut self) {
        let next = self.monitor.guard(|| {
            let system = |sight| System::new(self.algorithm, sight).ok();
            let system = self.sights.find_map(system)?;
            Some(Prover::new(system, self.ratio, self.monitor))
        });
        match next {
            Ok(Some(Ok(prover))) => self.stage = Stage::Searching(Box::new(prover)),
            Ok(Some(Err(limit))) | Err(limit) => self.stop(&limit),
            Ok(None) => {
                let placeholder = Stage::Stopped(Resistance::default());
                if let Stage::Searching(prover) = std::mem::replace(&mut self.stage, placeholder) {
                    self.stage = Stage::Hopeless(prover);
                }
            }
        }
    }

    fn stop(&mut self, limit: &Exhausted) {
        if let Stage::Searching(prover) = &self.stage {
            self.stage = Stage::Stopped(prover.resistance(&limit.to_string()));
        }
    }

    fn into_resistance(self) -> Resistance {
        let limit = self.monitor.check_time().err();
        match self.stage {
            Stage::Stopped(resistance) => resistance,
            Stage::Searching(prover) => {
                let limit = limit.expect("only the monitor ends a search that could go on");
                prover.resistance(&limit.to_string())
            }
            Stage::Hopeless(prover) => {
                let why = match limit {
                    Some(limit) => format!("{WEAK_BOUNDS}, and {limit}"),
                    None => WEAK_BOUNDS.to_string(),
                };
                Resistance {
                    is_hopeless: true,
                    hint: None,
                    ..prover.resistance(&why)
                }
            }
        }
    }
}

/// What the proofs to try know of the jobs. Up to one tracked job for each machine, more than one
/// adds no bound.
fn sights(system: &System) -> Vec<Sight> {
    let game = &system.algorithm.game;
    let machines = game.machines.len();
    let hinted = sight_of_hints(system.algorithm);
    // Where nothing else bounds a size, only the largest so far does.
    let is_cap = |atom: &Atom| {
        let is_ceiling = matches!(atom.bound_on(system.job()), Some((_, true)));
        is_ceiling && atom.form.coefficient(system.state.last()).is_none()
    };
    let job_bounds = system.job_bounds(game.top_level());
    let needs_largest = !hinted.tracks_levels() && !job_bounds.implied().into_iter().any(is_cap);
    let first = hinted.tracked.max(needs_largest.into());
    // Where sizes have a floor, what the number of jobs says of OPT is most of what is known.
    let counts = hinted.counts || (!game.objective.maximises() && !system.floors().is_empty());

    let mut sights = vec![Sight {
        tracked: first,
        counts,
        ..hinted
    }];
    if State::new(system.algorithm).long_jobs.is_some() {
        sights.push(Sight {
            long: true,
            ..sights[0]
        });
    }
    for tracked in machines.max(first) + 1..=2 * machines + 1 {
        sights.push(Sight {
            tracked,
            counts,
            ..hinted
        });
    }
    // Only jobs that are tracked by level know which machines may take them, and how fast those are.
    if !game.has_like_machines() {
        for count in 1..=2 * machines + 1 {
            let by_level = Sight::by_level(game, count).by_level;
            if by_level
                .iter()
                .zip(hinted.by_level)
                .all(|(&ours, theirs)| ours >= theirs)
            {
                sights.push(Sight {
                    counts,
                    by_level,
                    ..hinted
                });
            }
        }
    }
    for tracked in [2 * machines + 1, 3 * machines + 1] {
        if tracked > first {
            sights.push(Sight {
                tracked,
                counts: true,
                ..hinted
            });
        }
    }
    sights.dedup();
    sights
}

/// The least of some simple ratios above this one that is quickly proved.
fn nearest(
    algorithm: &Algorithm,
    game: &Playable,
    ratio: &Num,
    monitor: &Monitor,
) -> Result<Option<Box<Upper>>, Error> {
    let mut low = ratio.clone();
    let mut high = Num::from(algorithm.game.machines.len() + 1);
    let mut best = None;
    let time = monitor.time_left().unwrap_or(NEAREST_TIME) / 4;
    while monitor.check_time().is_ok() && &high - &low > Num::fraction(1, 500) {
        let Ok(Ok(mut hunt)) = monitor.guard(|| Hunt::new(algorithm)) else {
            break;
        };
        let eighth = (&high - &low) / Num::int(8);
        let middle = simplest_between(&(&low + &eighth), &(&high - &eighth * Num::int(3)));
        match decide(game, &middle, &mut hunt, Goal::Proof, &monitor.nested(time))? {
            Decision::Proved(upper) => {
                high = middle;
                best = Some(upper);
            }
            _ => low = middle,
        }
    }
    Ok(best)
}

/// The sequence with no jobs has ratio 1.
fn empty_counterexample(algorithm: &Algorithm, ratio: &Num) -> Option<Counterexample> {
    let given = algorithm.game.known_with_no_jobs()?;
    let (known, play) = play_jobs(algorithm, &given, &[]).ok()?;
    let refutes = play.position.broken.is_none() && play.beats(Some(ratio));
    refutes.then_some(Counterexample {
        known,
        jobs: Vec::new(),
        play,
        limit: None,
    })
}
