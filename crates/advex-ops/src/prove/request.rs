//! What `prove` is asked.

use std::path::PathBuf;
use std::time::Duration;

use advex_exact::Num;

use crate::inputs::{File, Input, StoredAlgorithm};

/// For a search. Checking a proof that is given has no limit by default.
pub const DEFAULT_TIME: Duration = Duration::from_secs(60);

pub struct Request {
    pub algorithm: Input<StoredAlgorithm>,
    /// By default the one that the algorithm claims. With neither, its ratio is bracketed.
    pub ratio: Option<Num>,
    /// One to check, in place of a search.
    pub certificate: Option<File>,
    /// A file for the certificate that is found.
    pub out: Option<PathBuf>,
    /// A file for the obligations, in SMT-LIB.
    pub smt: Option<PathBuf>,
}

impl Request {
    pub fn new(algorithm: Input<StoredAlgorithm>, ratio: Option<Num>) -> Request {
        Request {
            algorithm,
            ratio,
            certificate: None,
            out: None,
            smt: None,
        }
    }
}
