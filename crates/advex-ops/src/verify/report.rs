//! The outcome of `verify` as a table and as JSON.

use advex_exact::Num;
use advex_render::{table, text};

use super::verifying::Outcome;
use super::{junit, summary};
use crate::claims::{Judgement, tables};
use crate::results::{self, Exact};
use crate::wording::{columns, or_dash};
use crate::{Report, Side, Status};

impl Outcome {
    pub fn report(self) -> Report {
        let status = self.status();
        let text = if self.shows_junit {
            junit::xml(&self.claims)
        } else {
            self.text()
        };
        let claims = self.claims.iter().map(claim_json).collect();
        let result = results::Verify {
            holds: status == Status::Holds,
            claims,
            bouts: self.bouts,
            unclaimed: self.unclaimed,
        };
        Report::new(status, text, result)
    }

    fn text(&self) -> String {
        let mut rows = vec![columns(&[
            "claim",
            "machines",
            "objective",
            "known",
            "lower",
            "upper",
            "result",
        ])];
        for claim in &self.claims {
            let mut row = tables::row_head(claim);
            row.push(or_dash(tables::bound_cell(claim, Side::Lower)));
            row.push(or_dash(tables::bound_cell(claim, Side::Upper)));
            row.push(summary::of(claim));
            rows.push(row);
        }
        let mut text = table(&rows);
        for claim in &self.claims {
            text += &in_full_if_rounded(claim, Side::Lower, claim.lower_bound());
            if !claim.is_tight() {
                text += &in_full_if_rounded(claim, Side::Upper, claim.upper_bound());
            }
        }
        if self.shows_theorems {
            text += &tables::theorems(&self.claims);
        }
        text += &tables::recipes(&self.claims);
        for claim in &self.claims {
            text += &problems(claim);
        }
        let holding = self
            .claims
            .iter()
            .filter(|claim| claim.status() == Status::Holds)
            .count();
        let (all, bouts) = (self.claims.len(), self.bouts);
        text + &format!(
            "\n{holding} of {all} claims check. The algorithms played {bouts} bouts against the adversaries.\n"
        )
    }
}

fn in_full_if_rounded(claim: &Judgement, side: Side, bound: Option<&Num>) -> String {
    let Some(bound) = bound.filter(|bound| text::short(bound) != bound.to_string()) else {
        return String::new();
    };
    let roots: String = text::roots([bound])
        .lines()
        .map(|line| format!(", and {line}"))
        .collect();
    format!("In {} the {side} bound is {bound}{roots}.\n", claim.name)
}

fn problems(claim: &Judgement) -> String {
    let mut text = String::new();
    for problem in &claim.problems {
        let verb = match problem.status() {
            // That has been told as an error already.
            Status::BadInput => continue,
            Status::False => "fails",
            Status::InternalError => "met an internal error, which is a bug in advex",
            Status::Undecided | Status::Holds => "is undecided",
        };
        text += &format!("\n{} {verb}: {problem}\n", claim.name);
    }
    if let Some(family) = claim.family.as_ref().filter(|_| !text.is_empty()) {
        text += &family.shown.where_it_holds()[1..];
    }
    text
}

pub(super) fn claim_json(judgement: &Judgement) -> results::Verified {
    let claim = judgement.claim.as_ref();
    results::Verified {
        name: judgement.name.clone(),
        title: claim.map(|claim| claim.title.clone()),
        source: claim.map(|claim| claim.source.clone()),
        status: judgement.status(),
        bounds: tables::bounds_json(judgement),
        gap: judgement.gap().as_ref().map(Exact::of),
        attained: judgement.attained,
        recipes: tables::recipes_json(judgement),
        family: tables::family_json(judgement),
        attack: judgement.evidence.clone(),
        problems: judgement.problems.iter().map(ToString::to_string).collect(),
    }
}
