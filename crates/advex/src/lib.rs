//! Exact adversary games of online scheduling: [check](Tree::check) a tree, [attack] an algorithm, [solve] a game,
//! [design] an algorithm, [explore] both bounds. [`Command`] runs any command of `advex` in this process.
//!
//! Every ratio that this library returns has passed through the checker of the `advex` command. The interface here is
//! kept from release to release. That of the `advex-*` crates beneath it is not.
//!
//! ```
//! use advex::{Game, Limits};
//!
//! let game = Game::early_work(&[1, 2])?.knowing("total")?;
//! let tree = advex::solve(&game, 6, &Limits::default())?;
//! assert_eq!(tree.check()?.ratio, Some("4/3".parse()?));
//! # Ok::<(), advex::Error>(())
//! ```
#![warn(missing_docs)]

// The library and the command line each translate into the operations of `advex-ops`. `Command`
// lies on top of both, and nothing here imports from it.
mod api;
mod cli;
mod command;

pub use api::attack::{Attack, Job, attack};
pub use api::bounds::{Bounds, Entry, Sweep, atlas, explore, sweep};
pub use api::error::Error;
pub use api::game::Game;
pub use api::limits::Limits;
pub use api::number::Number;
pub use api::play::Run;
pub use api::proof::Proof;
pub use api::report::Report;
pub use api::rules::{Rules, design_exact};
pub use api::strategy::{Strategy, design};
pub use api::theorem::{Function, Theorem};
pub use api::tree::{Tree, Verdict, solve};
pub use api::turn::Turn;
pub use cli::main;
pub use command::{Command, Progress, Running};
