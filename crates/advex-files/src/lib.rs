//! Reads and writes the files. Every mistake in one is reported with its file, line and cause.
//!
//! Internal to advex: the crate `advex` has the stable interface.

mod certificate;
mod claim;
mod decode;
mod family;
mod inline;
mod job_list;
mod jobs;
mod json;
mod kind;
mod lenient;
mod model;
mod nodes;
mod number;
mod positions;
mod published;
mod rules;
mod sand;
pub mod shapes;
mod shared;
mod source;
mod strategy;
mod stretching;
mod table;
mod text;
mod tree;
mod write;

pub use certificate::{read_certificate, write_certificate, write_family_certificate};
pub use claim::{
    Claim, ClaimPiece, Found, ProofFiles, Recipe, read_claim, read_pieces, write_claim,
};
pub use decode::CodePage;
pub use family::{family_json, read_family};
pub use job_list::JobList;
pub use jobs::{read_jobs, read_typed_jobs};
pub use kind::Holds;
pub use model::{
    checked_machines, parse_machines, parse_promise, range_ends, read_promise, read_speeds,
};
pub use number::read_number;
pub use positions::{Syntax, write_span};
pub use published::published_json;
pub use rules::read_rules;
pub use source::{InputError, Source, Warning};
pub use strategy::{read_real_strategy, read_strategy, write_strategy};
pub use stretching::{Imported, read_gen};
pub use tree::{read_reply, read_tree};
pub use write::{jobs_json, known_json, let_json, model_json, write_family_tree, write_tree};
