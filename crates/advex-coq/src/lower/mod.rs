//! The side of a statement that `Trees.v` checks: a lower bound, or just that the game is playable.

mod arguments;
mod sand;
mod search;
mod stage;
mod witness;

pub(crate) use witness::{SAND_TEST, Witness};
