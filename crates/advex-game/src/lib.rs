//! The scheduling game: machines, objectives, promises, the offline optimum, adversary trees, rule
//! algorithms, and the files that hold them.
//!
//! Internal to advex: the command line and the file formats are its stable interface.

mod algorithm;
pub mod files;
mod game;
mod objective;
mod optimum;
mod promise;
mod tree;

pub use algorithm::{Algorithm, Rule, Variable};
pub use game::{Game, Job, Level, machine_name};
pub use objective::Objective;
pub use optimum::{Exhausted, Schedule, best_schedule};
pub use promise::{Known, Promise, describe_known};
pub use tree::{Branch, Constant, Node, NodeId, Spelling, Tree};
