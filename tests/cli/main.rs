//! The binary, end to end.

mod arena;
mod attack;
mod bad_input;
mod check;
mod docs;
mod export;
mod prove;
mod run;
mod saved_files;
mod shared_form;
mod sharpen;
mod solve;
#[path = "../support/mod.rs"]
mod support;
mod verify;
