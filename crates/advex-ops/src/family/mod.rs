//! What the operations share for families: judging every member, the report on that, and a proved
//! bound as a function.

mod function;
mod members;
mod report;

pub use function::Function;
pub(crate) use members::{judge_all, simplest_value};
pub(crate) use report::{Shown, pieces_json};
