//! The table of bounds that the docs and the site both show, with its numbered notes.

use advex_exact::Num;
use advex_game::Citation;
use advex_render::text;
use advex_search::Length;

use crate::Side;
use crate::claims::{Judgement, tables};
use crate::wording::or_dash;

pub const LEAD: &str = "Each lower bound is a tree that the checker accepts, and each upper bound an algorithm with a checked proof.
A recipe is a bound whose proof is too large to keep: it was not checked for this page, and `advex records` rebuilds and checks it.
The standing compares our lower bound with the published one. A value that agrees with a published decimal to its last digit
matches it. None-found means that no published lower bound was found, not that none exists. A starred note says why a
comparison is unconfirmed.";

pub const COLUMNS: [&str; 11] = [
    "claim",
    "machines",
    "objective",
    "known",
    "lower",
    "upper",
    "gap",
    "recipes",
    "published",
    "standing",
    "nodes",
];

/// A fraction of more characters is shown in decimals.
const LONG_FRACTION: usize = 20;

/// The published bounds as one range. `cite` writes one of them. Where the two are equal, it also
/// gets the other one, for its source.
pub fn published_range(
    claim: &Judgement,
    cite: &mut dyn FnMut(&Citation, Option<&Citation>) -> String,
) -> String {
    let Some(published) = claim.published() else {
        return or_dash(None);
    };
    match (&published.lower, &published.upper) {
        (Some(lower), Some(upper)) if lower.value == upper.value => cite(lower, Some(upper)),
        (Some(lower), Some(upper)) => format!("{} to {}", cite(lower, None), cite(upper, None)),
        (Some(lower), None) => format!("at least {}", cite(lower, None)),
        (None, Some(upper)) => format!("at most {}", cite(upper, None)),
        (None, None) => or_dash(None),
    }
}

/// Why the comparison with the literature is unconfirmed, if it is.
pub fn doubt(claim: &Judgement) -> Option<&String> {
    claim.published()?.unconfirmed.as_ref()
}

/// Texts that are numbered in the order of their first use.
#[derive(Default)]
struct Notes(Vec<String>);

impl Notes {
    fn number(&mut self, text: &str) -> usize {
        if let Some(place) = self.0.iter().position(|note| note == text) {
            return place + 1;
        }
        self.0.push(text.to_string());
        self.0.len()
    }
}

#[derive(Default)]
pub struct Sheet {
    sources: Notes,
    doubts: Notes,
}

fn shown(ratio: &Num) -> String {
    let approx = ratio.approx();
    match &Num::roots([ratio])[..] {
        [root] if ratio.to_string() == root.name => {
            format!("{approx:.6}, a root of {}", root.spell(true))
        }
        [] if ratio.is_rational() && ratio.to_string().len() > LONG_FRACTION => {
            format!("{approx:.6}, a long fraction")
        }
        [] => text::pretty_number(ratio),
        _ => format!("{approx:.6}"),
    }
}

fn recipes_cell(claim: &Judgement) -> Option<String> {
    let bounds: Vec<String> = claim
        .recipes()
        .map(|(side, recipe)| match side {
            Side::Lower => format!("at least {}", shown(&recipe.ratio)),
            Side::Upper => format!("at most {}", shown(&recipe.ratio)),
        })
        .collect();
    (!bounds.is_empty()).then(|| bounds.join("; "))
}

impl Sheet {
    /// The cells are plain text.
    pub fn row(&mut self, claim: &Judgement) -> Vec<String> {
        let mut row = tables::row_head(claim);
        let cell = |side: Side, bound: Option<&Num>| {
            or_dash(bound.map(shown).or_else(|| tables::bound_cell(claim, side)))
        };
        row.push(cell(Side::Lower, claim.lower_bound()));
        if claim.is_tight() {
            row.extend(["the same".to_string(), "tight".to_string()]);
        } else {
            row.push(cell(Side::Upper, claim.upper_bound()));
            row.push(or_dash(
                claim
                    .gap()
                    .filter(|_| claim.family.is_none())
                    .map(|gap| format!("{:.4}", gap.approx())),
            ));
        }
        row.push(or_dash(recipes_cell(claim)));
        row.push(published_range(claim, &mut |bound, equal| {
            self.cite(bound, equal, claim.family.is_some())
        }));
        let star = doubt(claim)
            .map(|why| format!(" *{}", self.doubts.number(why)))
            .unwrap_or_default();
        row.push(or_dash(
            claim.standing().map(|standing| format!("{standing}{star}")),
        ));
        row.push(or_dash(
            claim
                .lower
                .as_deref()
                .map(|tree| Length::of(tree).jobs.to_string()),
        ));
        row
    }

    /// A family's bound is cited as it was typed, since its value is that of one member.
    fn cite(&mut self, bound: &Citation, equal: Option<&Citation>, is_family: bool) -> String {
        let is_decimal = bound.last_place.is_some();
        let value = if is_decimal || is_family {
            bound.text.clone()
        } else {
            bound.value.pretty()
        };
        let mut text = format!("{value} [{}]", self.sources.number(&bound.source));
        if let Some(other) = equal.filter(|other| other.source != bound.source) {
            text += &format!(" [{}]", self.sources.number(&other.source));
        }
        text
    }

    /// Each list of notes, under its heading.
    pub fn notes(&self) -> [(&str, &[String]); 2] {
        [
            ("Unconfirmed comparisons", &self.doubts.0),
            ("Sources", &self.sources.0),
        ]
    }
}
