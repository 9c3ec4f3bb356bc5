//! A family's theorem: for each piece of its curve, `forall s, a <= s <= b -> …`.
//!
//! `statement` writes that, in the terms of `expression`. `member` writes the proofs of one member as
//! for any game, with the numbers of `literals` and `branches`. The checker's `cover` says how far
//! that text serves, and `piece` has Coq run it from one of the `cuts` to the next.

mod branches;
mod cuts;
mod export;
mod expression;
mod literals;
mod member;
mod piece;
mod statement;

pub use export::export_family;
pub use member::{FamilyBounds, Prover};
