//! Why a checked claim is not exported.

use advex_game::Exhausted;

/// The most positions of a tree or a strategy that an export may have.
pub(crate) const MAX_POSITIONS: usize = 2_000_000;

#[derive(Clone)]
pub enum Refusal {
    /// The definitions do not cover this.
    Uncovered(String),
    Exhausted(Exhausted),
    /// The checker has accepted something that cannot be written out.
    Internal(String),
}

impl Refusal {
    pub(crate) fn internal(why: impl ToString) -> Refusal {
        Refusal::Internal(why.to_string())
    }
}

impl From<Exhausted> for Refusal {
    fn from(why: Exhausted) -> Refusal {
        Refusal::Exhausted(why)
    }
}

/// `proof` is "tree" or "strategy".
pub(crate) fn too_many_positions(proof: &str) -> Exhausted {
    Exhausted::Work(format!(
        "the {proof} has more than {MAX_POSITIONS} positions, which is the limit for Coq"
    ))
}
