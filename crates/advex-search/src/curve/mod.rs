//! A game's ratio as a function of one of its numbers, with proofs for every value.
//!
//! `gaps` picks a value at which the bounds do not meet yet, and `shapes` finds the best tree there.
//! `adversaries` turns that into a tree whose sizes are functions of the parameter. `algorithms`
//! looks for rules with that same function as their ratio. The checker says how far each holds,
//! `following` takes it on from there, and `tracing` goes on with what is left. `loose` has the last
//! of the time.

mod adversaries;
mod algorithms;
mod following;
mod gaps;
mod loose;
mod parameter;
mod question;
mod shapes;
mod tracing;

pub use adversaries::AdversaryFile;
pub use algorithms::AlgorithmFile;
pub use gaps::Patience;
pub use parameter::Parameter;
pub use question::Query;
pub use shapes::Seed;
pub use tracing::{Traced, trace};
