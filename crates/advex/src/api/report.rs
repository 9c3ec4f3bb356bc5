//! A result as the command shows it.

use std::fmt;
use std::path::Path;

use advex_files::read_number;
use advex_ops::{Context, documents};
use serde_json::Value;

use super::error::Error;
use super::number::Number;
use super::rules::Rules;
use super::strategy::Strategy;
use super::theorem::Theorem;
use super::tree::Tree;

/// What a [`Command`](crate::Command) has to say, and the proofs that it has found. It displays as the command's text.
pub struct Report {
    report: advex_ops::Report,
    notes: Vec<String>,
}

/// The events so far, as the lines that the command would send to standard error.
pub(crate) fn notes(context: &Context) -> Vec<String> {
    context.events().iter().map(ToString::to_string).collect()
}

impl Report {
    pub(crate) fn new(report: advex_ops::Report, context: &Context) -> Report {
        Report {
            report,
            notes: notes(context),
        }
    }

    /// The command's exit status: 0 holds or done, 1 the claim is false, 3 undecided. `verify` and `list` may also give 2 or 4.
    pub fn status(&self) -> u8 {
        self.report.status as u8
    }

    /// What the command prints with `--json`.
    pub fn to_json(&self) -> String {
        self.report.json.to_string()
    }

    /// What it would send to standard error.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The `ratio` of the object at this JSON pointer, such as `""` or `"/upper"`. `None` where there is no finite one.
    pub fn number(&self, pointer: &str) -> Option<Number> {
        let object = self.report.json.pointer(pointer)?;
        let constants = object.get("let").map(Value::to_string);
        read_number(object["ratio"].as_str()?, constants.as_deref())
            .ok()
            .map(Number)
    }

    /// The bounds of a family, from the object at this JSON pointer: `""` after a sweep, `check` or `prove`, and such as
    /// `"/claims/0"` after `verify`. `None` where that is about no family.
    pub fn theorem(&self, pointer: &str) -> Option<Theorem> {
        Theorem::of_result(self.report.json.pointer(pointer)?).ok()?
    }

    /// The tree from `solve`, `sharpen` or `explore`.
    pub fn tree(&self) -> Option<Tree> {
        self.report
            .finds
            .tree
            .as_ref()
            .map(documents::plain_if_small)
            .map(Tree)
    }

    /// The strategy from `design` or `explore`.
    pub fn strategy(&self) -> Option<Strategy> {
        self.report.finds.strategy.clone().map(Strategy)
    }

    /// The rules from `explore`, where its upper bound is no strategy.
    pub fn rules(&self) -> Option<Rules> {
        Rules::from_text(self.report.finds.rules.as_ref()?).ok()
    }

    /// The text of the certificate from `prove`, or of that for the rules from `explore`.
    pub fn certificate(&self) -> Option<String> {
        documents::certificate_text(self.report.finds.certificate.as_ref()?).ok()
    }

    /// In SVG, the Gantt chart from `run` or `attack`, or a sweep's plot.
    pub fn figure(&self) -> Option<String> {
        self.report.finds.figure.as_ref().map(|draw| draw())
    }

    /// Saves what `explore` has found as a claim, as its `--out` does.
    pub fn save_claim(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.report
            .finds
            .save_claim(folder.as_ref())
            .map_err(Error::of)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report.text)
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.report.json, f)
    }
}
