//! Reads and writes the trees, rules and strategies that a program holds as values. These run on
//! threads whose stacks hold the deepest tree, as the operations do.

use std::path::Path;
use std::sync::Arc;

use advex_check::SMALL_TREE;
use advex_exact::Num;
use advex_files::{read_number, read_real_strategy, read_tree, write_certificate, write_tree};
use advex_game::{Algorithm, Strategy, Tree};

use crate::inputs::{File, Kind, StoredAlgorithm, load_algorithm};
use crate::output::write_file;
use crate::task::{Defaults, perform};
use crate::{Context, Error, FoundCertificate, proof_files};

/// What messages call a value that has no file.
pub const TREE: &str = "the tree";
pub const RULES: &str = "the rules";
pub const STRATEGY: &str = "the strategy";

/// Rules, with the text that they were read from.
#[derive(Clone, Debug)]
pub struct Rules {
    pub text: String,
    pub algorithm: Arc<Algorithm>,
}

pub(crate) fn on_deep_stack<T: Send>(
    work: impl FnOnce(&Context) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    perform(&Context::single_threaded(), Defaults::UNLIMITED, |task| {
        work(task.context)
    })
}

pub fn tree(file: &File) -> Result<Tree, Error> {
    on_deep_stack(|context| Ok(read_tree(&file.open_as(Kind::Tree, context)?, &[])?))
}

pub fn rules(file: &File) -> Result<Rules, Error> {
    on_deep_stack(|context| {
        let source = file.open_as(Kind::Algorithm, context)?;
        match load_algorithm(&source)?.content {
            StoredAlgorithm::Rules(algorithm) => Ok(Rules {
                text: source.text().to_string(),
                algorithm,
            }),
            StoredAlgorithm::Strategy(_) => Err(Error::mistake(
                &source.name,
                "expected rules, found a strategy",
            )),
        }
    })
}

pub fn strategy(file: &File) -> Result<Arc<Strategy>, Error> {
    on_deep_stack(|context| {
        Ok(Arc::new(read_real_strategy(
            &file.open_as(Kind::Algorithm, context)?,
        )?))
    })
}

/// Reads a number that may use the names of a `let` object, which is in JSON.
pub fn number(text: &str, constants: &str) -> Result<Num, Error> {
    on_deep_stack(|_| Ok(read_number(text, Some(constants))?))
}

/// A search's tree in the plain form, unless it is too large for a person to read.
pub fn plain_if_small(tree: &Tree) -> Tree {
    if tree.sharing.is_none() {
        return tree.clone();
    }
    on_deep_stack(|_| Ok(tree.expanded(SMALL_TREE)?)).unwrap_or_else(|_| tree.clone())
}

pub fn tree_text(tree: &Tree) -> Result<String, Error> {
    on_deep_stack(|_| Ok(write_tree(tree)))
}

pub fn certificate_text(certificate: &FoundCertificate) -> Result<String, Error> {
    match certificate {
        FoundCertificate::OfOneGame(certificate) => {
            on_deep_stack(|_| Ok(write_certificate(certificate)))
        }
        FoundCertificate::OfFamily(text) => Ok(text.clone()),
    }
}

pub fn save_tree(tree: &Tree, path: &Path) -> Result<(), Error> {
    on_deep_stack(|_| write_file(path, &proof_files::readable_tree_text(tree)?.0))
}

pub fn save_rules(rules: &Rules, path: &Path) -> Result<(), Error> {
    write_file(path, &rules.text)
}

pub fn save_strategy(strategy: &Strategy, path: &Path) -> Result<(), Error> {
    write_file(path, &proof_files::strategy_text(strategy)?)
}
