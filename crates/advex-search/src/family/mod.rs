//! Searches for every value of a parameter.
//!
//! A search runs at one value, in numbers that are functions of the parameter. The checker then says
//! how far to each side its result holds (`reach`). `proof` collects the certificates of one family
//! of rules in that way, and `decide` goes on until they hold the whole interval.

mod decide;
mod proof;
mod reach;

pub use decide::{FamilyDecision, Refutation, prove_family};
pub use proof::FamilyProof;
pub use reach::accepted_around;
pub(crate) use reach::attempt;
