//! A game's ratio as a function of one of its numbers, with proofs for every value.
//!
//! `gaps` picks a value at which the bounds do not meet yet. `adversaries` carries the known shapes
//! there, and turns the best into a tree whose sizes are functions of the parameter. `algorithms`
//! looks for rules with that same function as their ratio. The checker says how far each holds.
//! Where the two stay apart, `tracing` searches the grids for a better shape.

mod adversaries;
mod algorithms;
mod gaps;
mod parameter;
mod question;
mod tracing;

pub use adversaries::{AdversaryFile, Seed};
pub use algorithms::AlgorithmFile;
pub use parameter::Parameter;
pub use question::Query;
pub use tracing::{Traced, trace};
