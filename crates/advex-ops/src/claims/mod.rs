//! Judging claims: their proofs, what they say of the literature, and their algorithms under attack.

pub(crate) mod atlas;
pub(crate) mod evidence;
mod family;
mod judgement;
mod proofs;
pub(crate) mod tables;
mod trial;

pub(crate) use family::FamilyTrial;
pub(crate) use judgement::gap;
pub use judgement::{FamilyBounds, Judgement, Problem};
pub(crate) use proofs::judge;
