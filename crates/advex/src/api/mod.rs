//! The library's interface. Each type wraps an internal one, so that those stay free to change, and
//! each function is one operation of `advex-ops`.

pub mod attack;
pub mod bounds;
pub mod error;
mod export;
pub mod game;
pub mod limits;
pub mod number;
pub mod play;
pub mod proof;
pub mod report;
pub mod rules;
pub mod strategy;
pub mod theorem;
pub mod tree;
pub mod turn;
