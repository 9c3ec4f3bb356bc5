//! Python's ways to give a file, as the operations take them.

use std::path::PathBuf;

use advex_game::Tree;
use advex_ops::export::Subject;
use advex_ops::inputs::{File, Input, Loaded, Override, StoredAlgorithm, TreeInput};
use pyo3::prelude::*;

use crate::document::{Content, Document};
use crate::errors::raised;
use crate::number::Number;

#[derive(FromPyObject)]
pub enum Given {
    Document(Py<Document>),
    /// Its name in messages, and its text.
    Text(String, String),
    Path(PathBuf),
    /// One member of a family, and whether a file that is no family may pass the choice over.
    Member(Py<PyAny>, Vec<GivenConstant>, bool),
}

/// Another value for a tree's constant, after its name.
#[derive(FromPyObject)]
pub enum GivenConstant {
    Expression(String, String),
    Number(String, Number),
}

fn overrides(constants: Vec<GivenConstant>) -> Vec<Override> {
    let overriding = |constant: GivenConstant| match constant {
        GivenConstant::Expression(name, text) => Override::expression(&name, &text),
        GivenConstant::Number(name, value) => Override::number(&name, &value.0),
    };
    constants.into_iter().map(overriding).collect()
}

impl Given {
    fn content(&self) -> Option<&Content> {
        match self {
            Given::Document(document) => Some(&document.get().0),
            _ => None,
        }
    }

    /// A document of the wrong kind goes in as its text, so the reader says what is wrong with it.
    pub fn file(self) -> PyResult<File> {
        Ok(match self {
            Given::Document(document) => {
                let content = &document.get().0;
                File::text(content.name(), content.text().map_err(raised)?)
            }
            Given::Text(name, text) => File::Text { name, text },
            Given::Path(path) => File::Path(path),
            Given::Member(file, choice, is_shared) => {
                let file: Given = Python::attach(|py| file.extract(py))?;
                file.file()?.member(overrides(choice), is_shared)
            }
        })
    }

    pub fn tree(self) -> PyResult<Input<Tree>> {
        match self.content() {
            Some(content @ Content::Tree(tree)) => {
                Ok(Input::value(content.name(), Tree::clone(tree)))
            }
            _ => self.file().map(Input::File),
        }
    }

    pub fn tree_with(self, constants: Vec<GivenConstant>) -> PyResult<TreeInput> {
        Ok(TreeInput {
            tree: self.tree()?,
            overrides: overrides(constants),
        })
    }

    pub fn algorithm(self) -> PyResult<Input<StoredAlgorithm>> {
        match self.content() {
            Some(content @ Content::Rules(rules)) => Ok(Input::value(
                content.name(),
                StoredAlgorithm::Rules(rules.algorithm.clone()),
            )),
            Some(content @ Content::Strategy(strategy)) => Ok(Input::value(
                content.name(),
                StoredAlgorithm::Strategy(strategy.clone()),
            )),
            _ => self.file().map(Input::File),
        }
    }

    pub fn subject(self, constants: Vec<GivenConstant>) -> PyResult<Subject> {
        match self.content() {
            Some(content @ Content::Strategy(strategy)) => Ok(Subject::Strategy(Loaded::new(
                content.name(),
                strategy.clone(),
            ))),
            _ => self.tree_with(constants).map(Box::new).map(Subject::Tree),
        }
    }
}
