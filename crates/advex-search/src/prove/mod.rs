//! Decides whether an algorithm keeps a ratio on all real sequences.
//!
//! `decide` lets the search for an invariant (`prover`) and the hunt for a counterexample (`hunt`)
//! take turns, after `direct` has tried the ratio itself as the invariant. Whatever they find goes
//! to the checker: a proof as a certificate, and a counterexample as a sequence to replay.

mod bracket;
pub(crate) mod certify;
mod decide;
mod decision;
mod direct;
mod frames;
mod guess;
mod hints;
mod hunt;
mod lemmas;
mod prover;
mod readable;
mod realise;
mod refute;
mod shape;

pub use bracket::{Bracket, bracket};
pub use certify::Lapse;
pub use decide::prove;
pub use decision::{Decision, Resistance};
pub use hints::{loose_hints, sight_of_hints};
pub use readable::{argument, argument_for};
pub use realise::Counterexample;
