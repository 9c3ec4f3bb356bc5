//! What `prove` can come to.

use std::sync::Arc;

use advex_check::Upper;
use advex_check::family::Curve;
use advex_exact::Num;
use advex_game::{Algorithm, Exhausted, Strategy};
use advex_search::prove::{Bracket, Counterexample, Decision};

use crate::family::Shown;
use crate::inputs::{Loaded, StoredAlgorithm};

pub struct Outcome {
    pub algorithm: Loaded<StoredAlgorithm>,
    /// The name under which the algorithm was given, for commands to try next.
    pub(super) given_as: String,
    /// The ratio that was to be decided, if there was one.
    pub claimed: Option<Num>,
    pub finding: Finding,
    /// For a family, the other fields are about a member at which it fails, or else about any.
    pub(super) family: Option<Box<FamilyFinding>>,
}

pub(super) struct FamilyFinding {
    pub shown: Shown,
    pub curve: Curve,
    /// The number of parts on which the checker has accepted a certificate.
    pub parts: usize,
    /// The text of the one that was found.
    pub certificate: Option<String>,
}

pub enum Finding {
    /// For rules with a ratio to decide.
    Decided(Arc<Algorithm>, Decision),
    /// For rules with none.
    Bracketed(Arc<Algorithm>, Box<Bracket>),
    /// The checker has refused a certificate that was given.
    BadCertificate { file: String, reason: String },
    /// It has accepted a strategy.
    Kept(Upper<Arc<Strategy>>),
    /// It has refused one at the strategy's own ratio.
    BadStrategy(String),
    /// It has refused one at a ratio below that for which it was made.
    MadeForMore { made_for: Num, reason: String },
    /// A limit has ended the check of a strategy, or of a family's certificate.
    Unchecked(Exhausted),
    /// The checker has accepted a certificate for every member of a family.
    KeptByAll,
    /// Some members have neither a proof nor a counterexample.
    Unproved(String),
}

/// The outcome in a word.
pub enum Verdict {
    Proved,
    /// The ratio is false, or the proof that was given is.
    Fails(String),
    Undecided(Exhausted),
}

pub(super) const NO_RATIO_PROVED: &str = "no ratio was proved";

pub(super) fn refutation(
    rules: &Algorithm,
    claimed: Option<&Num>,
    found: &Counterexample,
) -> String {
    match (found.play.ratio(), claimed) {
        (Some(worse), Some(claimed)) => {
            format!(
                "this sequence has the ratio {worse}, above the claimed {}",
                rules.voice.explain(claimed)
            )
        }
        (Some(worse), None) => format!("this sequence has the ratio {worse}"),
        (None, _) => "the algorithm makes an illegal move on this sequence".to_string(),
    }
}

/// The sequence of a bracket that leaves the rules with no ratio at all.
pub(super) fn unbounded(bracket: &Bracket) -> Option<&Counterexample> {
    bracket
        .lower
        .as_ref()
        .filter(|found| found.bound().is_none())
}

impl Finding {
    /// The proof of rules, if they were proved.
    pub fn proof(&self) -> Option<&Upper> {
        match self {
            Finding::Decided(_, Decision::Proved(upper)) => Some(upper),
            Finding::Bracketed(_, bracket) => bracket.upper.as_ref(),
            _ => None,
        }
    }
}

impl Outcome {
    pub fn verdict(&self) -> Verdict {
        let undecided = |reason: &str| Verdict::Undecided(Exhausted::Work(reason.to_string()));
        match &self.finding {
            Finding::Decided(_, Decision::Proved(_)) | Finding::Kept(_) | Finding::KeptByAll => {
                Verdict::Proved
            }
            Finding::Decided(rules, Decision::Refuted(found)) => {
                Verdict::Fails(refutation(rules, self.claimed.as_ref(), found))
            }
            Finding::Decided(_, Decision::Undecided(resistance)) => undecided(&resistance.reason),
            Finding::Bracketed(rules, bracket) => match unbounded(bracket) {
                Some(found) => Verdict::Fails(refutation(rules, None, found)),
                None if bracket.upper.is_some() => Verdict::Proved,
                None => undecided(NO_RATIO_PROVED),
            },
            Finding::BadCertificate { reason, .. } | Finding::BadStrategy(reason) => {
                Verdict::Fails(reason.clone())
            }
            Finding::MadeForMore { reason, .. } | Finding::Unproved(reason) => undecided(reason),
            Finding::Unchecked(limit) => Verdict::Undecided(limit.clone()),
        }
    }
}
