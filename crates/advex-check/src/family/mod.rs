//! Verdicts for every value of a parameter.
//!
//! `cover` is the trusted step: it splits an interval into parts, on each of which one run of the
//! checker stands for all. `curve` puts the bounds of such parts together as a theorem with cases.

mod cover;
mod curve;

pub use cover::{Direction, MAX_PARTS, Part, Parts, cover, part_around};
pub use curve::{Curve, Piece, best_bounds};
