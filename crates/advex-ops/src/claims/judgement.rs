//! What has been found out about one claim.

use std::fmt;
use std::path::PathBuf;

use advex_check::family::{Curve, Part, Piece};
use advex_check::{Lower, Proved, Tight};
use advex_exact::Num;
use advex_files::{Claim, ClaimPiece, Recipe};
use advex_game::{Member, Published, Standing, Tree};

use crate::family::Shown;
use crate::inputs::{ClaimFolder, Loaded, StoredAlgorithm};
use crate::results::Evidence;
use crate::{Error, Side, Status, wording};

/// Why a claim does not check.
#[derive(Clone)]
pub enum Problem {
    /// What this file says is false.
    False { file: String, reason: String },
    /// There is no verdict.
    Error(Error),
}

impl Problem {
    /// A claim says that it is tight, and has no proof of these rules.
    pub(super) fn lacking_certificate(folder: &ClaimFolder, rules: &str) -> Problem {
        let renewal = wording::renewal(rules, &folder.locate("certificate.json"));
        Problem::Error(Error::undecided(format!(
            "a tight claim needs a proof of its algorithm: run `{renewal}`, and name that file under `certificate`"
        )))
    }

    /// The same, with the member of a family that has it.
    pub(super) fn of_member(self, member: &Member) -> Problem {
        match self {
            Problem::False { file, reason } => Problem::False {
                file,
                reason: format!("for {member}, {reason}"),
            },
            other => other,
        }
    }

    pub fn status(&self) -> Status {
        match self {
            Problem::False { .. } => Status::False,
            Problem::Error(error) => error.status(),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Problem::False { file, reason } => write!(f, "{file}: {}", reason.trim_end()),
            Problem::Error(error) => error.fmt(f),
        }
    }
}

/// What the checker has accepted of a family's claim.
#[derive(Clone)]
pub struct FamilyBounds {
    pub curve: Curve,
    pub(crate) shown: Shown,
    pub(crate) lower: Vec<Part<Lower>>,
    pub(crate) upper: Vec<Part<Proved>>,
    pub(crate) pieces: Vec<ClaimPiece>,
}

impl FamilyBounds {
    /// One member, with its lower and its upper bound. It is tight only if the family is.
    pub fn example(&self) -> (Member, [Option<Num>; 2]) {
        let rank = |piece: &&Piece| {
            (
                piece.lower.is_none() && piece.upper.is_none(),
                piece.is_tight,
            )
        };
        let piece = self
            .curve
            .pieces()
            .iter()
            .min_by_key(rank)
            .expect("a curve has a piece");
        let value = piece.interval.simplest();
        let bounds = [&piece.lower, &piece.upper].map(|bound| bound.as_ref()?.at(&value));
        (self.curve.family().member(&value), bounds)
    }
}

#[derive(Clone, Default)]
pub struct Judgement {
    pub name: String,
    /// That of a family is in symbols, for a typical member.
    pub claim: Option<Claim>,
    /// A family has these in place of `lower` and `upper`.
    pub family: Option<Box<FamilyBounds>>,
    /// The checked bounds, in the claim's game.
    pub lower: Option<Lower>,
    pub upper: Option<Proved>,
    /// Whether the tree drives the algorithm to exactly the ratio that the algorithm claims.
    pub attained: bool,
    /// The result of an attack that did not beat the algorithm.
    pub evidence: Option<Evidence>,
    pub problems: Vec<Problem>,
    /// The paths that the claim names, from the top of its collection.
    pub(crate) files: Vec<PathBuf>,
    /// The algorithm, until it is shown to be wrong.
    pub(crate) algorithm: Option<Loaded<StoredAlgorithm>>,
    /// Its tree, and then its algorithm's worst sequence, to try on the other claims.
    pub(crate) adversaries: Vec<Loaded<Tree>>,
}

/// The upper bound less the lower. Roots of the two that share a name are told apart.
pub fn gap(lower: &Num, upper: &Num) -> Num {
    if lower == upper {
        return Num::ZERO;
    }
    let taken = Num::roots([lower]);
    upper.renamed(&|name| taken.iter().any(|root| root.name == name)) - lower
}

impl Judgement {
    pub fn status(&self) -> Status {
        Status::gravest(self.problems.iter().map(Problem::status))
    }

    /// The first of the problems that give the claim its status.
    pub(crate) fn gravest_problem(&self) -> Option<&Problem> {
        self.problems
            .iter()
            .find(|problem| problem.status() == self.status())
    }

    pub fn lower_bound(&self) -> Option<&Num> {
        self.lower.as_ref().map(|lower| &lower.ratio)
    }

    pub fn upper_bound(&self) -> Option<&Num> {
        self.upper.as_ref().map(Proved::ratio)
    }

    /// Whether two checked proofs meet.
    pub fn is_tight(&self) -> bool {
        match (&self.lower, &self.upper) {
            (Some(lower), Some(upper)) => Tight::of(lower, upper).is_some(),
            _ => self.curve().is_some_and(Curve::is_tight),
        }
    }

    pub fn curve(&self) -> Option<&Curve> {
        self.family.as_ref().map(|family| &family.curve)
    }

    /// The lower and the upper bound as numbers. Those of a family are its example's.
    pub fn numbers(&self) -> [Option<Num>; 2] {
        match &self.family {
            Some(family) => family.example().1,
            None => [self.lower_bound().cloned(), self.upper_bound().cloned()],
        }
    }

    pub fn gap(&self) -> Option<Num> {
        let [lower, upper] = self.numbers();
        Some(gap(&lower?, &upper?))
    }

    /// A bound that the claim has only as a recipe. No run but that of `records` checks it.
    pub fn recipe(&self, side: Side) -> Option<&Recipe> {
        let [lower, upper] = &self.claim.as_ref()?.recipes;
        match side {
            Side::Lower => lower.as_ref(),
            Side::Upper => upper.as_ref(),
        }
    }

    pub fn recipes(&self) -> impl Iterator<Item = (Side, &Recipe)> {
        [Side::Lower, Side::Upper]
            .into_iter()
            .filter_map(|side| Some((side, self.recipe(side)?)))
    }

    pub fn published(&self) -> Option<&Published> {
        self.claim.as_ref()?.published.as_ref()
    }

    /// How the lower bound compares with the published one.
    pub fn standing(&self) -> Option<Standing> {
        match self.family {
            // The claim's own has been checked for each value.
            Some(_) => self.published()?.standing,
            None => Some(self.published()?.standing_of(self.lower_bound()?)),
        }
    }

    pub(crate) fn fail(&mut self, file: &str, reason: impl ToString) {
        self.problems.push(Problem::False {
            file: file.to_string(),
            reason: reason.to_string(),
        });
    }

    /// Runs one step of the judging under the limits. If it ends in an error, that is a problem of
    /// this claim alone.
    pub(crate) fn attempt(
        &mut self,
        monitor: &advex_search::Monitor,
        step: impl FnOnce(&mut Judgement) -> Result<(), Error>,
    ) {
        let result = monitor
            .guard(|| step(self))
            .unwrap_or_else(|limit| Err(limit.into()));
        if let Err(error) = result {
            self.algorithm = None;
            self.problems.push(Problem::Error(error));
        }
    }
}
