//! The algorithm's side of a curve: rules whose thresholds are functions of the parameter.

use std::cmp::Ordering;
use std::time::Duration;

use advex_check::Proved;
use advex_check::family::{Part, best_bounds};
use advex_exact::{Interval, Num};
use advex_files::Source;
use advex_game::{Certificate, Error, Exhausted, Family, Member, Setting};

use super::gaps::width;
use super::question::Query;
use crate::exact::{ExactSearch, MAX_MACHINES};
use crate::family::{FamilyProof, attempt};
use crate::greedy::greedy;
use crate::linear::Effort;
use crate::monitor::Monitor;
use crate::rules_text::{ProvedRules, with_for_line};

/// The steps for trying rules and their invariant at another value, and more for each sum of their
/// proof.
const REUSE_STEPS: u64 = 200_000;
const REUSE_STEPS_FOR_EACH_SUM: u64 = 100;
/// The proof of rules may take so many times as long as the search for them was allowed.
const PROOF_FACTOR: u32 = 8;
/// The time for textbook rules.
const TEXTBOOK_TIME: Duration = Duration::from_millis(100);

pub(super) struct Algorithm {
    text: String,
    pub ratio: Num,
    proof: FamilyProof,
    /// The size of its first certificate.
    sums: usize,
    /// The values for which the checker has accepted it.
    pub reach: Vec<Interval>,
}

/// The files of rules, for the values at which they are the best that were found.
pub struct AlgorithmFile {
    pub interval: Interval,
    pub rules: String,
    pub certificate: String,
}

pub(super) struct Algorithms<'a> {
    query: &'a Query<'a>,
    pub found: Vec<Algorithm>,
}

impl AlgorithmFile {
    /// The rules of one member, as an ordinary file.
    pub fn rules_of(&self, member: &Member) -> String {
        with_for_line(
            &self.rules,
            &format!("let {} = {}", member.name, member.value.in_full()),
        )
    }
}

impl Algorithm {
    fn add(
        &mut self,
        certificate: Certificate,
        value: &Num,
        gap: &Interval,
        monitor: &Monitor,
    ) -> bool {
        let is_accepted = self.proof.add(certificate, value, gap, monitor);
        self.reach = self.proof.reach();
        is_accepted
    }

    /// Looks for a certificate with the same invariant for this member.
    fn extend_to(
        &mut self,
        member: &Member,
        gap: &Interval,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let steps = REUSE_STEPS + REUSE_STEPS_FOR_EACH_SUM * self.sums as u64;
        let effort = &mut Effort::new(steps, monitor);
        let certificate = attempt(monitor, || self.proof.by_known_invariant(member, effort))?;
        Ok(certificate.is_some_and(|found| self.add(found, &member.value.plain(), gap, monitor)))
    }

    /// Whether it is proved right up to the gap.
    fn borders_on(&self, gap: &Interval) -> bool {
        self.reach
            .iter()
            .any(|interval| interval.joined(gap).is_some())
    }
}

impl<'a> Algorithms<'a> {
    pub fn new(query: &'a Query<'a>) -> Algorithms<'a> {
        Algorithms {
            query,
            found: Vec::new(),
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<Proved>> {
        let parts = self
            .found
            .iter()
            .flat_map(|algorithm| algorithm.proof.parts());
        parts.filter_map(|part| part.pick(|upper| Some(Proved::Rules(Box::new(upper.clone())))))
    }

    /// The values that have a bound.
    pub fn reach(&self) -> Vec<Interval> {
        Interval::union(self.found.iter().flat_map(|algorithm| &algorithm.reach))
    }

    pub fn best_at(&self, value: &Num) -> Option<Num> {
        let has_value = |algorithm: &&Algorithm| {
            algorithm
                .reach
                .iter()
                .any(|interval| interval.contains(value))
        };
        let proved = self.found.iter().filter(has_value);
        proved
            .filter_map(|algorithm| algorithm.ratio.at(value))
            .min()
    }

    /// Looks for rules that keep this ratio at a value, and has them checked for as much of the gap
    /// as can be. The search has the `time`.
    pub fn reach_for(
        &mut self,
        ratio: &Num,
        (value, gap): (&Num, &Interval),
        time: Duration,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let member = self.query.member_for(value, gap);
        let (Some(game), Some(ratio)) = (self.query.game_of(&member), ratio.at(&member.value))
        else {
            return Ok(false);
        };
        let whole = monitor.share(time.saturating_mul(PROOF_FACTOR), 1);
        if self.by_known_rules(&ratio, &member, gap, &whole)? {
            return Ok(true);
        }
        let rules = attempt(&whole, || new_rules(&game, &ratio, time, &whole))?;
        Ok(rules.is_some_and(|rules| self.add(rules, value, gap, monitor)))
    }

    /// As `reach_for`, with no search for new rules.
    pub fn go_on_to(
        &mut self,
        ratio: &Num,
        value: &Num,
        gap: &Interval,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let member = self.query.member_for(value, gap);
        match monitor.guard(|| ratio.at(&member.value)) {
            Ok(Some(ratio)) => self.by_known_rules(&ratio, &member, gap, monitor),
            _ => Ok(false),
        }
    }

    /// Rules from beside the gap may only need another certificate.
    fn by_known_rules(
        &mut self,
        ratio: &Num,
        member: &Member,
        gap: &Interval,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let bordering = self
            .found
            .iter_mut()
            .rev()
            .filter(|algorithm| algorithm.borders_on(gap));
        for algorithm in bordering {
            let has_ratio =
                monitor.guard(|| algorithm.ratio.at(&member.value).as_ref() == Some(ratio));
            if has_ratio == Ok(true) && algorithm.extend_to(member, gap, monitor)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The best rules from other values that also keep their ratio at this one.
    pub fn settle_for_known_rules(
        &mut self,
        value: &Num,
        gap: &Interval,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let member = self.query.member_for(value, gap);
        let mut candidates = Vec::new();
        for algorithm in &mut self.found {
            let ratio = monitor.guard(|| algorithm.ratio.at(value).map(|ratio| ratio.approx()));
            candidates.extend(
                ratio
                    .ok()
                    .flatten()
                    .filter(|&ratio| ratio >= 1.0)
                    .map(|ratio| (ratio, algorithm)),
            );
        }
        candidates.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        for (_, algorithm) in candidates {
            if algorithm.extend_to(&member, gap, monitor)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// List scheduling, at the least ratio that is proved of it in time.
    pub fn settle_for_textbook(
        &mut self,
        value: &Num,
        gap: &Interval,
        time: Duration,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let Some(game) = self.query.game_of(&self.query.member_for(value, gap)) else {
            return Ok(false);
        };
        let rules = attempt(monitor, || {
            greedy(&game, None, true, &monitor.share(time, 1))
        })?;
        Ok(rules.is_some_and(|rules| self.add(rules, value, gap, monitor)))
    }

    fn add(&mut self, rules: ProvedRules, value: &Num, gap: &Interval, monitor: &Monitor) -> bool {
        let ProvedRules { text, upper } = rules;
        let mut algorithm = Algorithm {
            proof: FamilyProof::new(Source::new("the rules", &text), self.query.family, None),
            text,
            ratio: upper.ratio.clone(),
            sums: upper.size(),
            reach: Vec::new(),
        };
        let is_accepted = algorithm.add(Certificate::clone(&upper), value, gap, monitor);
        self.found.extend(is_accepted.then_some(algorithm));
        is_accepted
    }

    /// Few files that have the best bound for each value, rising.
    pub fn files(&self, family: &Family) -> Result<Vec<AlgorithmFile>, Exhausted> {
        let mut bounds = Vec::new();
        for algorithm in &self.found {
            bounds.extend(algorithm.reach.iter().map(|interval| (interval, algorithm)));
        }
        bounds.sort_by(|(one, _), (other, _)| width(other).total_cmp(&width(one)));
        let ratios = bounds
            .iter()
            .map(|(interval, algorithm)| (*interval, &algorithm.ratio));
        let file = |(interval, place): (Interval, usize)| {
            let (_, algorithm) = bounds[place];
            AlgorithmFile {
                rules: with_for_line(&algorithm.text, &format!("for {}", family.on(&interval))),
                certificate: algorithm.proof.certificate_text(&interval),
                interval,
            }
        };
        Ok(best_bounds(family, ratios, Ordering::Less)?
            .into_iter()
            .map(file)
            .collect())
    }
}

/// Textbook rules where they serve, since a reader knows them.
fn new_rules(
    game: &Setting,
    ratio: &Num,
    time: Duration,
    whole: &Monitor,
) -> Result<Option<ProvedRules>, Error> {
    let is_searched = game.machines.len() <= MAX_MACHINES;
    if game.due.is_none() || !is_searched {
        let briefly = whole.share(if is_searched { TEXTBOOK_TIME } else { time }, 1);
        if let Some(rules) = greedy(game, Some(ratio), false, &briefly)? {
            return Ok(Some(rules));
        }
    }
    let search = || ExactSearch::new(game, ratio).go_on(&whole.share(time, 1), whole);
    is_searched.then(search).transpose()
}
