//! `prove` for a family of rules: a search for every value, or the check of a certificate.

use std::sync::Arc;

use advex_check::Proved;
use advex_check::family::{Curve, Part};
use advex_exact::{Interval, Num};
use advex_files::{Source, read_certificate};
use advex_game::{Algorithm, Family, Member};
use advex_search::family::{Refutation, prove_family};
use advex_search::prove::Decision;

use super::outcome::{FamilyFinding, Finding, Outcome};
use super::request::{DEFAULT_TIME, Request};
use crate::Error;
use crate::family::{Shown, judge_all, simplest_value};
use crate::inputs::{File, Loaded, StoredAlgorithm, load_algorithm};
use crate::output::{check_writable, write_file};
use crate::proof_files::accepted;
use crate::task::Task;

pub(super) struct FamilyRules<'a> {
    pub request: &'a Request,
    pub source: &'a Source,
    pub family: &'a Family,
}

impl FamilyRules<'_> {
    pub fn run(&self, task: &Task) -> Result<Outcome, Error> {
        if self.request.smt.is_some() {
            let refusal = format!(
                "the obligations of a family are not linear: pick one member with --let {}=VALUE",
                self.family.name
            );
            return Err(Error::mistake("--smt", refusal));
        }
        check_writable(&self.request.out)?;
        // Bad input for any value goes before a long search.
        let readable =
            task.prepare(|_| judge_all(self.family, |member| self.rules_of(member).map(drop)))?;
        if let Some(limit) = readable.limit {
            return Err(limit.into());
        }
        match &self.request.certificate {
            Some(file) => task.check(|_| self.check(file, task)),
            None => self.search(task),
        }
    }

    /// One member's rules, with the ratio to decide.
    fn rules_of(&self, member: &Member) -> Result<(Arc<Algorithm>, Num), Error> {
        let StoredAlgorithm::Rules(rules) =
            load_algorithm(&self.source.for_member(Some(member)))?.content
        else {
            unreachable!("only rules have a `for` line");
        };
        match self
            .request
            .ratio
            .as_ref()
            .or(rules.ratio.as_ref())
            .cloned()
        {
            Some(ratio) => Ok((rules, ratio)),
            None => Err(Error::mistake(
                &self.source.name,
                "a family of rules needs a `ratio` line, or --ratio",
            )),
        }
    }

    /// `finding` is about the member at which the claim fails, or else about any.
    fn outcome(
        &self,
        parts: &[Part<Proved>],
        fails_at: Option<Num>,
        certificate: Option<String>,
        finding: impl FnOnce(&Arc<Algorithm>) -> Finding,
    ) -> Result<Outcome, Error> {
        let member = match &fails_at {
            Some(value) => self.family.member(value),
            None => self.family.typical_member(),
        };
        let (rules, claimed) = self.rules_of(&member)?;
        Ok(Outcome {
            finding: finding(&rules),
            algorithm: Loaded::new(&self.source.name, StoredAlgorithm::Rules(rules)),
            given_as: self.request.algorithm.name(),
            claimed: Some(claimed),
            family: Some(Box::new(FamilyFinding {
                shown: Shown {
                    family: self.family.clone(),
                    holds_for: Interval::union(parts.iter().map(Part::interval)),
                    fails_at,
                },
                curve: Curve::of(self.family, &[], parts)?,
                parts: parts.len(),
                certificate,
            })),
        })
    }

    fn search(&self, task: &Task) -> Result<Outcome, Error> {
        let (family, ratio) = (self.family, self.request.ratio.as_ref());
        let decision = task.search_for_at_most(DEFAULT_TIME, |monitor| {
            prove_family(self.source, family, ratio, monitor)
        })?;
        let proved =
            |part: &Part<_>| part.pick(|upper| Some(Proved::Rules(Box::new(Clone::clone(upper)))));
        let parts = Vec::from_iter(decision.proof.parts().filter_map(proved));
        let unproved = family.interval.without_all(&decision.proof.reach());
        let certificate = unproved
            .is_empty()
            .then(|| decision.proof.certificate_text(&family.interval));
        if let (Some(path), Some(text)) = (&self.request.out, &certificate) {
            write_file(path, text)?;
        }
        task.in_overtime(|_| match (decision.refutation, unproved.first()) {
            (
                Some(Refutation {
                    value,
                    counterexample,
                }),
                _,
            ) => self.outcome(&parts, Some(value), None, |rules| {
                Finding::Decided(rules.clone(), Decision::Refuted(Box::new(counterexample)))
            }),
            (None, Some(gap)) => {
                let why = decision
                    .resistance
                    .unwrap_or("each proof that was found holds for single values".into());
                let reason = format!("nothing is shown for {}: {why}", family.on(gap));
                self.outcome(&parts, None, None, |_| Finding::Unproved(reason))
            }
            (None, None) => self.outcome(&parts, None, certificate, |_| Finding::KeptByAll),
        })
    }

    fn check(&self, file: &File, task: &Task) -> Result<Outcome, Error> {
        let source = file.open(task.context)?;
        let judge = |member: &Member| {
            let (rules, ratio) = self.rules_of(member)?;
            let certificate = read_certificate(&source.for_member(Some(member)))?;
            accepted(&rules, &rules.game, &ratio, certificate)
        };
        let judged = judge_all(self.family, judge)?;
        let proved = |part: &Part<Result<_, String>>| {
            part.pick(|upper| Some(Proved::Rules(Box::new(upper.clone().ok()?))))
        };
        let parts = Vec::from_iter(judged.parts.iter().filter_map(proved));
        let failing = Vec::from_iter(judged.parts.iter().filter(|part| part.finding().is_err()));
        let fails_at = simplest_value(failing.iter().map(|part| part.interval()));
        let has_value = |part: &&&Part<_>| {
            fails_at
                .as_ref()
                .is_some_and(|value| part.interval().contains(value))
        };
        let reason = failing
            .iter()
            .find(has_value)
            .and_then(|part| part.finding().clone().err());
        self.outcome(&parts, fails_at, None, |_| match (reason, judged.limit) {
            (Some(reason), _) => Finding::BadCertificate {
                file: source.name.clone(),
                reason,
            },
            (None, Some(limit)) => Finding::Unchecked(limit),
            (None, None) => Finding::KeptByAll,
        })
    }
}
