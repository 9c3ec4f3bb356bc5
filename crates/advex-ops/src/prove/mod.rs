//! `prove`: an algorithm's upper bound over all real sizes.

mod advice;
mod family;
mod outcome;
mod proving;
mod report;
mod request;

pub use outcome::{Finding, Outcome, Verdict};
pub use proving::run;
pub use request::{DEFAULT_TIME, Request};
