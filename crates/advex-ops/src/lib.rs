//! The operations of advex. The command line, the Rust library and Python all stand on these, and
//! only translate into them and out of them.
//!
//! Each operation is a module with a `Request`, an `Outcome` and
//! `fn run(Request, &Context) -> Result<Outcome, Error>`. Its defaults stand in that module and
//! nowhere else. An outcome holds what was found as exact values, and its `report` gives the
//! command's text and JSON. A false claim is an outcome, and no error.
//!
//! Internal to advex: the crate `advex` has the stable interface.

pub mod arena;
pub mod attack;
mod background;
pub mod check;
pub mod claims;
pub mod cluster;
pub mod condense;
mod context;
pub mod design;
pub mod documents;
mod error;
mod event;
pub mod exact;
pub mod explore;
pub mod export;
pub mod family;
pub mod import;
pub mod inputs;
mod limits;
pub mod list;
pub mod model;
pub mod new;
mod output;
pub mod play;
mod progress;
mod proof_files;
pub mod prove;
pub mod question;
pub mod records;
mod report;
pub mod results;
pub mod run;
mod sand;
mod saved;
pub mod schema;
pub mod sharpen;
pub mod solve;
pub mod sweep;
mod task;
pub mod verify;
mod wording;
mod words;

pub use background::{Background, without_panic};
pub use context::{Activity, Context, Listener};
pub use error::{BadInput, Error};
pub use event::{Event, News, Note, Warning};
pub use limits::{Limits, parse_bytes, parse_seconds};
pub use progress::Progress;
pub use report::{Finds, FoundCertificate, Report};
pub use saved::checkpoint::Checkpointing;
pub use words::{Choice, Role, Side, Status};
