//! `verify`: every claim of a folder, from both sides.

mod junit;
mod one_family;
mod report;
mod summary;
mod verifying;

pub use one_family::family_entry;
pub use verifying::{Outcome, Request, run};
