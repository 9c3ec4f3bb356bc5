//! `check`: a tree's value, and the verdict on its claim. It also takes a strategy for one grid.

mod checking;
mod family;
mod report;

pub(crate) use checking::verdict;
pub use checking::{CheckedStrategy, CheckedTree, Outcome, Request, run};
pub use family::CheckedFamily;
