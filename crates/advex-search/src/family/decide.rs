//! Decides whether a family of rules keeps its ratio for every value.
//!
//! Each gap that is left is searched at one value. A proof or a counterexample from there holds on
//! a part around it, and the rest of the gap comes later. Proofs end exactly where they stop being
//! true. Counterexamples may only come near such a place, so a gap is given up after a few.

use std::collections::VecDeque;
use std::time::Duration;

use advex_check::family::part_around;
use advex_check::play_jobs;
use advex_exact::{Interval, Num};
use advex_files::Source;
use advex_game::{Certificate, Error, Exhausted, Family, Job, Member, known_at};

use super::proof::FamilyProof;
use super::reach::attempt;
use crate::linear::Effort;
use crate::monitor::Monitor;
use crate::prove::{Counterexample, Decision, prove};

/// The most certificates of one family.
const MAX_CERTIFICATES: usize = 200;
/// A gap is given up after so many searches in a row that have proved nothing of it.
const PATIENCE: usize = 4;
/// The steps for trying an invariant that is known from another value.
const REUSE_STEPS: u64 = 200_000;
/// The most time for one search once the claim is known to be false.
const TIME_AFTER_REFUTATION: Duration = Duration::from_secs(2);

/// A member whose claim is false.
pub struct Refutation {
    /// A plain number.
    pub value: Num,
    pub counterexample: Counterexample,
}

pub struct FamilyDecision {
    pub proof: FamilyProof,
    pub refutation: Option<Refutation>,
    /// Why the first search that was left undecided was so.
    pub resistance: Option<String>,
}

struct Decider<'a> {
    family: &'a Family,
    monitor: &'a Monitor,
    found: FamilyDecision,
}

/// The rules must be readable for every value, and have a ratio unless one is given.
pub fn prove_family(
    rules: &Source,
    family: &Family,
    ratio: Option<&Num>,
    monitor: &Monitor,
) -> Result<FamilyDecision, Error> {
    let mut decider = Decider {
        family,
        monitor,
        found: FamilyDecision {
            proof: FamilyProof::new(rules.clone(), family, ratio),
            refutation: None,
            resistance: None,
        },
    };
    let mut gaps = VecDeque::from([(family.interval.clone(), 0)]);
    while let Some((gap, failures)) = gaps.pop_front() {
        if let Err(limit) = decider.check_limits() {
            decider.note_resistance(limit);
            break;
        }
        let value = gap.fraction_at([452, 458]);
        let left_behind = decider.search(&gap, &value)?;
        let failures = left_behind.as_ref().map_or(0, |_| failures + 1);
        let reach = decider.found.proof.reach();
        for rest in gap.without_all(reach.iter().chain(&left_behind)) {
            if failures < PATIENCE {
                gaps.push_back((rest, failures));
            } else {
                // An end may hold by itself.
                gaps.extend(
                    rest.closed_ends()
                        .map(|end| (Interval::point(end), failures)),
                );
            }
        }
    }
    Ok(decider.found)
}

impl Decider<'_> {
    fn check_limits(&self) -> Result<(), Exhausted> {
        if self.found.proof.size() >= MAX_CERTIFICATES {
            return Err(Exhausted::Work(format!(
                "the proof needs more than {MAX_CERTIFICATES} certificates, which is the limit"
            )));
        }
        self.monitor.check_time()
    }

    fn note_resistance(&mut self, why: impl ToString) {
        (self.found.resistance).get_or_insert_with(|| why.to_string());
    }

    /// A search that fails leaves time for the next.
    fn one_turn(&self) -> Monitor {
        let time = self.monitor.time_left().unwrap_or(Duration::MAX) / 3;
        self.monitor.share(
            match self.found.refutation {
                Some(_) => time.min(TIME_AFTER_REFUTATION),
                None => time,
            },
            1,
        )
    }

    /// Adds a proof around the value, or else gives the values that need no further search.
    fn search(&mut self, gap: &Interval, value: &Num) -> Result<Option<Interval>, Error> {
        let in_symbols = self.family.member_in_symbols(value);
        // Only plain numbers can be attacked on grids. A root must leave the parameter its name.
        let plain = self
            .family
            .member(&value.renamed(&|name| name == self.family.name));
        let mut why = None;
        for member in [in_symbols, plain] {
            match self.decide(&member)? {
                Some(Ok(certificate)) => {
                    let within = match member.value.has_parameter() {
                        true => gap,
                        false => &Interval::point(value),
                    };
                    if self
                        .found
                        .proof
                        .add(certificate, value, within, self.monitor)
                    {
                        // A proof for one value alone is no gain on the gap.
                        return Ok(why.map(|why| {
                            self.note_resistance(why);
                            Interval::point(value)
                        }));
                    }
                }
                Some(Err(Decision::Refuted(found))) => {
                    return self.refute(gap, value, &found).map(Some);
                }
                Some(Err(Decision::Undecided(resistance))) => why = Some(resistance.reason),
                _ => {}
            }
            why.get_or_insert_with(|| match self.monitor.check_time() {
                Err(limit) => limit.to_string(),
                Ok(()) => "a proof's numbers pass a limit".to_string(),
            });
        }
        self.note_resistance(why.unwrap_or_default());
        Ok(Some(Interval::point(value)))
    }

    /// A certificate for one member, or what the search has found instead.
    fn decide(&self, member: &Member) -> Result<Option<Result<Certificate, Decision>>, Error> {
        let (proof, turn) = (&self.found.proof, &self.one_turn());
        let effort = &mut Effort::new(REUSE_STEPS, turn);
        if let Some(certificate) = attempt(turn, || proof.by_known_invariant(member, effort))? {
            return Ok(Some(Ok(certificate)));
        }
        attempt(self.monitor, || {
            let Some((rules, ratio)) = proof.rules_of(member) else {
                return Ok(None);
            };
            Ok(Some(match prove(&rules, &ratio, turn)? {
                Decision::Proved(upper) => Ok(Certificate::clone(&upper)),
                other => Err(other),
            }))
        })
    }

    /// The same sequence for another member, if the checker finds that it refutes that one too.
    fn replayed(&self, found: &Counterexample, member: &Member) -> Option<Counterexample> {
        let (rules, ratio) = self.found.proof.rules_of(member)?;
        let job_at = |job: &Job| {
            let size = job.size.at(&member.value)?;
            Some(Job { size, ..*job }).filter(|job| rules.game.has_job(job))
        };
        let jobs: Vec<Job> = found.jobs.iter().map(job_at).collect::<Option<_>>()?;
        let mut given = known_at(&found.known, &member.value)?;
        given.retain(|promise, _| rules.game.open.contains(promise));
        let (known, play) = play_jobs(&rules, &given, &jobs).ok()?;
        let refutes = play.position.broken.is_none() && play.beats(Some(&ratio));
        refutes.then_some(Counterexample {
            known,
            jobs,
            play,
            limit: None,
        })
    }

    /// Gives the values around this one that the sequence refutes. The simplest is kept to show.
    fn refute(
        &mut self,
        gap: &Interval,
        value: &Num,
        found: &Counterexample,
    ) -> Result<Interval, Error> {
        let refuted = attempt(self.monitor, || {
            let refutes = |member: &Member| self.replayed(found, member).is_some();
            let part = part_around(&self.family.on(gap), value, refutes)?;
            Ok(part.finding().then(|| part.interval().clone()))
        })?;
        let refuted = refuted.unwrap_or_else(|| Interval::point(value));
        let length = |value: &Num| value.in_full().len();
        for value in [value.clone(), refuted.simplest()] {
            let kept = self.found.refutation.as_ref();
            if kept.is_none_or(|kept| length(&value) < length(&kept.value))
                && let Ok(Some(counterexample)) = (self.monitor)
                    .guard_overtime(|| self.replayed(found, &self.family.member(&value)))
            {
                self.found.refutation = Some(Refutation {
                    value,
                    counterexample,
                });
            }
        }
        Ok(refuted)
    }
}
