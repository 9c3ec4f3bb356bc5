//! Has the checker judge a family's claim: each side of each piece, for every value.

use advex_check::family::{Curve, Part, Piece};
use advex_exact::{Interval, Num};
use advex_files::{ClaimPiece, ProofFiles, Source, read_family, read_pieces};
use advex_game::{Family, Member};
use advex_render::text;
use advex_search::Monitor;
use rayon::prelude::*;

use super::judgement::{FamilyBounds, Judgement, Problem};
use super::trial::{Setup, Trial};
use crate::family::{Shown, judge_all, simplest_value};
use crate::inputs::{CLAIM_FILE, ClaimFolder, load_claim};
use crate::{Context, Error, Status};

pub(crate) struct FamilyTrial<'a> {
    pub source: &'a Source,
    pub family: &'a Family,
    pub folder: &'a ClaimFolder,
    pub monitor: &'a Monitor,
    pub context: &'a Context,
}

/// What has been found of one side of one piece.
#[derive(Default)]
struct Findings {
    parts: Vec<Part<Judgement>>,
    problems: Vec<Problem>,
    fails_at: Option<Num>,
}

impl FamilyTrial<'_> {
    pub fn run(&self, judgement: &mut Judgement) -> Result<(), Error> {
        let pieces = read_pieces(self.source, self.family)?;
        let named = pieces
            .iter()
            .flat_map(|piece| piece.files.tree.iter().chain(&piece.files.algorithm));
        judgement.files = named.map(|name| self.folder.path.join(name)).collect();
        let claims = judge_all(self.family, |member| {
            Ok(load_claim(&self.source.for_member(Some(member)))?)
        })?;
        if let Some(limit) = claims.limit {
            return Err(limit.into());
        }
        let claim = load_claim(&self.source.for_member(Some(&self.family.typical_member())))?;
        let claims_tight = claim.tight;
        judgement.claim = Some(claim);

        let sides = Vec::from_iter(pieces.iter().flat_map(ClaimPiece::sides));
        let all: Vec<Findings> = sides.par_iter().map(|side| self.judge_side(side)).collect();
        let parts = || all.iter().flat_map(|findings| &findings.parts);
        let lower =
            Vec::from_iter(parts().filter_map(|part| part.pick(|found| found.lower.clone())));
        let upper =
            Vec::from_iter(parts().filter_map(|part| part.pick(|found| found.upper.clone())));
        let curve = Curve::of(self.family, &lower, &upper)?;

        let mut in_doubt = Vec::new();
        for (side, findings) in sides.iter().zip(&all) {
            // Rules with no certificate have no problem, and no proof either.
            let is_shown = |found: &Judgement| {
                found.status() == Status::Holds && (found.lower.is_some() || found.upper.is_some())
            };
            let holding = findings
                .parts
                .iter()
                .filter(|part| is_shown(part.finding()));
            in_doubt.extend(side.interval.without_all(holding.map(Part::interval)));
            judgement.problems.extend(findings.problems.iter().cloned());
        }
        let mut fails_at = all.iter().find_map(|findings| findings.fails_at.clone());
        let open = Vec::from_iter(
            curve
                .pieces()
                .iter()
                .filter(|piece| claims_tight && !piece.is_tight),
        );
        in_doubt.extend(open.iter().map(|piece| piece.interval.clone()));
        if judgement.problems.is_empty() {
            fails_at = self.refuse_open(&open, &pieces, judgement);
        }
        let shown = Shown {
            family: self.family.clone(),
            holds_for: self.family.interval.without_all(&in_doubt),
            fails_at,
        };
        judgement.family = Some(Box::new(FamilyBounds {
            shown,
            curve,
            lower,
            upper,
            pieces,
        }));
        Ok(())
    }

    /// A claim that says it is tight must be so on these pieces too. Gives a value where it is not.
    fn refuse_open(
        &self,
        open: &[&Piece],
        pieces: &[ClaimPiece],
        judgement: &mut Judgement,
    ) -> Option<Num> {
        let value = simplest_value(open.iter().map(|piece| &piece.interval))?;
        let lacks_certificate = |piece: &&ClaimPiece| {
            piece.files.certificate.is_none() && piece.interval.contains(&value)
        };
        let piece = open.iter().find(|piece| piece.interval.contains(&value))?;
        let uncertified = pieces
            .iter()
            .filter(lacks_certificate)
            .find_map(|piece| piece.files.algorithm.as_ref());
        if let Some(rules) = uncertified.filter(|_| piece.upper.is_none()) {
            judgement.problems.push(Problem::lacking_certificate(
                self.folder,
                &self.folder.locate(rules),
            ));
            return None;
        }
        let shown = |bound: &Option<Num>| {
            bound
                .as_ref()
                .and_then(|bound| bound.at(&value))
                .map_or("missing".to_string(), |bound| text::number_in_full(&bound))
        };
        let reason = format!(
            "the claim is not tight for {}: the lower bound is {}, and the upper bound is {}",
            self.family.member(&value),
            shown(&piece.lower),
            shown(&piece.upper)
        );
        judgement.fail(&self.folder.locate(CLAIM_FILE), reason);
        Some(value)
    }

    /// Judges some files for one member, as those of a claim that does not say it is tight.
    pub fn judge_member(
        &self,
        files: &ProofFiles,
        member: &Member,
        warns: bool,
    ) -> Result<Judgement, Error> {
        let mut claim = load_claim(&self.source.for_member(Some(member)))?;
        (claim.files, claim.tight) = (files.clone(), false);
        let setup = Setup {
            claim: &claim,
            member: Some(member),
            warns,
            folder: self.folder,
            monitor: self.monitor,
            context: self.context,
        };
        let mut judgement = Judgement {
            claim: Some(claim.clone()),
            ..Judgement::default()
        };
        Trial::run(setup, &mut judgement)?;
        Ok(judgement)
    }

    fn judge_side(&self, side: &ClaimPiece) -> Findings {
        let mut findings = Findings::default();
        let result = self
            .monitor
            .guard(|| self.add_findings(side, &mut findings));
        if let Err(error) = result.unwrap_or_else(|limit| Err(limit.into())) {
            findings.problems.push(Problem::Error(error));
        }
        findings
    }

    fn add_findings(&self, side: &ClaimPiece, findings: &mut Findings) -> Result<(), Error> {
        let ClaimPiece { interval, files } = side;
        let mut family = self.family.on(interval);
        for name in files.tree.iter().chain(&files.algorithm) {
            let file = self.folder.read(name, self.context)?;
            if let Some(own) = read_family(&file)?
                && let Some(value) =
                    simplest_value(&Vec::from_iter(interval.without(&own.interval)))
            {
                let reason = format!(
                    "it is for {own}, and the claim needs it for {}",
                    family.member(&value)
                );
                findings.problems.push(Problem::False {
                    file: file.name,
                    reason,
                });
                findings.fails_at = Some(value);
                match interval.intersection(&own.interval) {
                    Some(shared) => family.interval = shared,
                    None => return Ok(()),
                }
            }
        }
        let judged = judge_all(&family, |member| self.judge_member(files, member, false))?;
        findings.parts = judged.parts;
        let failing = Vec::from_iter(
            findings
                .parts
                .iter()
                .filter(|part| !part.finding().problems.is_empty()),
        );
        if let Some(value) = simplest_value(failing.iter().map(|part| part.interval())) {
            // Plain numbers give the better account, where they fail too.
            let member = family.member(&value);
            let mut problems = self.judge_member(files, &member, true)?.problems;
            if let Some(part) = failing
                .iter()
                .find(|part| problems.is_empty() && part.interval().contains(&value))
            {
                problems.clone_from(&part.finding().problems);
            }
            findings.problems.extend(
                problems
                    .into_iter()
                    .map(|problem| problem.of_member(&member)),
            );
            findings.fails_at = Some(value);
        }
        judged.limit.map_or(Ok(()), |limit| Err(limit.into()))
    }
}

/// Some simple values of an interval, at which rules with no certificate are attacked.
pub(super) fn sample_values(interval: &Interval) -> Vec<Num> {
    let places = [[0, 200], [200, 400], [400, 600], [600, 800], [800, 1000]];
    let mut values = Vec::from_iter(places.map(|place| interval.fraction_at(place)));
    values.extend(interval.closed_ends().cloned());
    values.retain(Num::is_rational);
    values.sort();
    values.dedup();
    values
}
