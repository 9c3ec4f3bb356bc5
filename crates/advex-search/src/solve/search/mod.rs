//! The minimax. `worker` plays the real game and `relaxed` the relaxed one, with a cache in
//! `lines`. `promised` is the small search for a promised early-work optimum, and `threats` keeps
//! the lists of threats short.

mod answered;
mod lines;
pub mod promised;
mod relaxed;
mod threats;
mod worker;

pub(crate) use worker::{Found, Worker};
