//! `explore --sweep`: bounds for each of many values of one number of the game, and a theorem
//! for all values.

mod family_folder;
mod outcome;
mod plot;
mod report;
mod sweeping;
mod table;
mod theorem;

pub use crate::explore::Request;
pub use outcome::{Outcome, Point};
pub(crate) use sweeping::conclude;
pub use sweeping::run;
