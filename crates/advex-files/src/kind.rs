//! What a file seems to hold, so that a message can name the command that takes it.

use advex_exact::keyword;

use crate::lenient::past_comments;
use crate::{InputError, Source};

/// A text says what it is within so many lines, not counting comments.
const HEAD_LINES: usize = 10_000;
/// The keys by which JSON that names no format is known.
const TELLING_KEYS: [&str; 7] = [
    "obligations",
    "model",
    "positions",
    "job",
    "jobs",
    "nodes",
    "algorithm",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Tree,
    Rules,
    Strategy,
    Claim,
    Certificate,
    Jobs,
    Stretching,
}

impl Holds {
    pub fn advice(self) -> &'static str {
        match self {
            Holds::Tree => "an adversary's tree, which `advex check` judges",
            Holds::Rules => {
                "an algorithm's rules, which `advex prove` decides and `advex attack` tests"
            }
            Holds::Strategy => "a strategy, which `advex prove` checks",
            Holds::Claim => "a claim, which `advex verify` checks under the name claim.json",
            Holds::Certificate => "a certificate, which `advex prove RULES --certificate` checks",
            Holds::Jobs => {
                "a list of jobs, which `advex run --jobs` plays and `advex import` makes into a tree"
            }
            Holds::Stretching => {
                "a bin-stretching certificate, which `advex import` makes into a tree"
            }
        }
    }
}

impl Source {
    pub fn is_json(&self) -> bool {
        past_comments(self.text()).starts_with(['{', '['])
    }

    /// The format that JSON names, or else what its keys or its lines suggest.
    pub fn holds(&self) -> Option<Holds> {
        if self.is_json() {
            self.json_holds()
        } else {
            self.text_holds()
        }
    }

    fn text_holds(&self) -> Option<Holds> {
        let has_line = |start: &str| {
            (self.lines().take(HEAD_LINES)).any(|(_, line)| line.to_lowercase().starts_with(start))
        };
        let names_format = past_comments(self.text()).starts_with("format advex-jobs");
        if has_line("machines ") {
            Some(Holds::Rules)
        } else if has_line("strict digraph") || has_line("digraph") {
            Some(Holds::Stretching)
        } else if names_format || self.name.to_lowercase().ends_with("sv") {
            Some(Holds::Jobs)
        } else {
            None
        }
    }

    /// This only looks between the quotes, so it serves malformed JSON too.
    fn json_holds(&self) -> Option<Holds> {
        let text = past_comments(self.text());
        let mut pieces = text.split('"').peekable();
        let mut keys = Vec::new();
        let mut format = None;
        while let Some(word) = pieces.next() {
            if word.eq_ignore_ascii_case("format") {
                format = pieces.nth(1).map(keyword);
                break;
            }
            if let Some(key) = TELLING_KEYS
                .iter()
                .find(|key| word.eq_ignore_ascii_case(key))
                && !keys.contains(key)
                && pieces
                    .peek()
                    .is_some_and(|next| next.trim_start().starts_with(':'))
            {
                keys.push(*key);
            }
        }
        let has = |key: &str| keys.contains(&key);
        match format.as_deref().and_then(|name| name.split('/').next()) {
            Some("advex-tree" | "advex-shared-tree") => Some(Holds::Tree),
            Some("advex-strategy" | "advex-grid-strategy") => Some(Holds::Strategy),
            Some("advex-claim") => Some(Holds::Claim),
            Some("advex-certificate" | "advex-family-certificate") => Some(Holds::Certificate),
            Some(_) => None,
            None if has("obligations") => Some(Holds::Certificate),
            None if has("model") && has("positions") => Some(Holds::Strategy),
            None if has("model") && (has("job") || has("jobs") || has("nodes")) => {
                Some(Holds::Tree)
            }
            None if has("model") && has("algorithm") => Some(Holds::Claim),
            None => (text.starts_with('[') && has("job")).then_some(Holds::Jobs),
        }
    }

    pub fn is_strategy(&self) -> bool {
        self.holds() == Some(Holds::Strategy)
    }

    /// Fails where the file plainly holds something else.
    pub fn refuse_other(&self, wanted: &str, kind: Holds) -> Result<(), InputError> {
        match self.holds() {
            Some(held) if held != kind => {
                let message = format!("expected {wanted}, but this is {}", held.advice());
                Err(InputError::new(&self.name, message))
            }
            _ => Ok(()),
        }
    }
}
