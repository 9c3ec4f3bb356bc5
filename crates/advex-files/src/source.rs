//! The text of an input file, decoded in one place, and errors that point into it.

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

use advex_exact::{SyntaxError, within_effort};
use advex_game::{Constant, Error, Member};

use crate::decode::{CodePage, decode, with_plain_spaces};

const MAX_BYTES: u64 = 256 << 20;
/// How much of a long line an error shows on each side of the mistake.
const CONTEXT: usize = 60;
/// How much of each end of a long message is kept. It may quote a word of any length.
const MESSAGE: usize = 300;
/// The arithmetic that reading may take, for a file and for each of its bytes.
const FILE_EFFORT: u64 = 10_000_000_000;
const BYTE_EFFORT: u64 = 10_000;

/// Bad input: where it is and what is wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    pub file: String,
    place: Option<Box<Place>>,
    pub message: String,
    /// The input may be valid, and was only too hard to read.
    pub is_exhausted: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    before: String,
    after: String,
}

impl InputError {
    /// An error about a file or an argument as a whole.
    pub fn new(file: impl fmt::Display, message: impl fmt::Display) -> InputError {
        let mut message = message.to_string();
        // The system's number for an error tells a reader nothing.
        if message.ends_with(')')
            && let Some(start) = message.rfind(" (os error ")
        {
            message.truncate(start);
        }
        let head_end = message.char_indices().nth(MESSAGE);
        let tail_start = message.char_indices().nth_back(MESSAGE);
        if let (Some((from, _)), Some((to, _))) = (head_end, tail_start)
            && from < to
        {
            message.replace_range(from..to, "…");
        }
        InputError {
            file: file.to_string(),
            place: None,
            message,
            is_exhausted: false,
        }
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Error {
        if error.is_exhausted {
            Error::undecided(error.to_string())
        } else {
            Error::Input(error.to_string())
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let InputError { file, message, .. } = self;
        let Some(place) = &self.place else {
            return write!(f, "{file}: {message}");
        };
        let Place {
            line,
            column,
            before,
            after,
        } = &**place;
        write!(f, "{file}:{line}:{column}: {message}")?;
        if before.trim().is_empty() && after.trim().is_empty() {
            return Ok(());
        }
        let lead = format!("  line {line} | {before}");
        write!(
            f,
            "\n{lead}{after}\n{:>width$}",
            "^",
            width = lead.chars().count() + 1
        )
    }
}

fn too_large() -> String {
    format!(
        "the file is larger than {} MiB, which is the limit",
        MAX_BYTES >> 20
    )
}

/// A file's name and its text, with `\n` as the only line ending.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    text: String,
    /// The same as strict JSON, where that differs and has been asked for.
    strict: OnceLock<Option<String>>,
    /// Says so where the encoding is a guess.
    pub warning: Option<Warning>,
    /// What its parameter stands for, if it is a family's file.
    member: Option<Member>,
}

/// Something that a reader had to guess about a whole file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Warning {
    /// The file marks no encoding, and this is its first line that is not UTF-8.
    GuessedEncoding { file: String, line: usize },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Warning::GuessedEncoding { file, line } = self;
        write!(
            f,
            "{file}:{line}: this line is not UTF-8, and is read as Windows-1252"
        )
    }
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Source {
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_string()
        };
        Source {
            name: name.into(),
            text: with_plain_spaces(text),
            strict: OnceLock::new(),
            warning: None,
            member: None,
        }
    }

    /// The same file, to be read as this member of its family. A file that is no family's does not
    /// change by it.
    pub fn for_member(&self, member: Option<&Member>) -> Source {
        Source {
            member: member.cloned(),
            ..self.clone()
        }
    }

    pub fn member(&self) -> Option<&Member> {
        self.member.as_ref()
    }

    /// A plain member is an ordinary file, which has its value as a constant.
    pub(crate) fn member_as_constant(&self) -> Option<Constant> {
        Constant::of_member(self.member()?)
    }

    /// Whether the text has this word anywhere, in any letter case. That spares a large file a
    /// second pass.
    pub(crate) fn mentions(&self, word: &str) -> bool {
        let mut windows = self.text.as_bytes().windows(word.len());
        windows.any(|letters| letters.eq_ignore_ascii_case(word.as_bytes()))
    }

    pub fn open(path: &Path, code_page: Option<CodePage>) -> Result<Source, InputError> {
        let name = path.display().to_string();
        let file = std::fs::File::open(path)
            .map_err(|error| InputError::new(&name, format!("cannot open the file: {error}")))?;
        match file.metadata() {
            Ok(metadata) if metadata.len() > MAX_BYTES => Err(InputError::new(name, too_large())),
            Ok(metadata) if metadata.is_dir() => {
                let message = "expected a file, and this is a folder with no claim.json in it";
                Err(InputError::new(name, message))
            }
            _ => Source::read(name, file, code_page),
        }
    }

    pub fn read(
        name: String,
        reader: impl Read,
        code_page: Option<CodePage>,
    ) -> Result<Source, InputError> {
        let mut bytes = Vec::new();
        let text = match reader.take(MAX_BYTES + 1).read_to_end(&mut bytes) {
            Err(error) => Err(format!("cannot read the file: {error}")),
            Ok(length) if length as u64 > MAX_BYTES => Err(too_large()),
            Ok(_) => decode(&bytes, code_page),
        };
        drop(bytes);
        let (text, guess) = text.map_err(|message| InputError::new(&name, message))?;
        let warning = guess.map(|line| Warning::GuessedEncoding {
            file: name.clone(),
            line,
        });
        Ok(Source {
            warning,
            ..Source::new(name, &text)
        })
    }

    /// Runs a reader of this text under the limit on arithmetic.
    pub(crate) fn metered<T>(
        &self,
        read: impl FnOnce() -> Result<T, InputError>,
    ) -> Result<T, InputError> {
        within_effort(FILE_EFFORT + BYTE_EFFORT * self.text.len() as u64, read).unwrap_or_else(
            || {
                let message = "its numbers take more arithmetic than the limit allows";
                Err(InputError {
                    is_exhausted: true,
                    ..InputError::new(&self.name, message)
                })
            },
        )
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text without JSON's comments and trailing commas, if it has any.
    pub(crate) fn strict(&self) -> Option<&str> {
        self.strict
            .get_or_init(|| crate::lenient::strict(&self.text))
            .as_deref()
    }

    pub(crate) fn require_text(&self) -> Result<(), InputError> {
        if self.text.trim().is_empty() {
            Err(self.error_at(0, "the file is empty"))
        } else {
            Ok(())
        }
    }

    /// The lines that hold more than a `#` comment, trimmed, with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.text.lines()).filter_map(|(number, line)| {
            advex_exact::poll();
            let content = line.split('#').next()?.trim();
            (!content.is_empty()).then_some((number, content))
        })
    }

    /// The offset of a slice of this text, or of its strict form.
    pub(crate) fn offset(&self, part: &str) -> usize {
        let holds_part = |text: &&String| {
            (text.as_ptr().addr()..=text.as_ptr().addr() + text.len())
                .contains(&part.as_ptr().addr())
        };
        let text = self
            .strict
            .get()
            .and_then(Option::as_ref)
            .filter(holds_part)
            .unwrap_or(&self.text);
        part.as_ptr()
            .addr()
            .saturating_sub(text.as_ptr().addr())
            .min(text.len())
    }

    /// An error at the start of a slice of this text.
    pub(crate) fn error(&self, part: &str, message: impl fmt::Display) -> InputError {
        self.error_at(self.offset(part), message)
    }

    /// An error at the promises of rules or of a claim.
    pub fn error_at_promises(&self, message: impl fmt::Display) -> InputError {
        let is_key = |word: &&str| word.eq_ignore_ascii_case("known");
        let head = self
            .lines()
            .filter_map(|(_, line)| line.split(|c: char| !c.is_alphanumeric()).next())
            .find(is_key);
        self.error(
            head.or_else(|| self.text.split('"').find(is_key))
                .unwrap_or(&self.text),
            message,
        )
    }

    /// An error in an expression that is a slice of this text.
    pub(crate) fn syntax_error(&self, expression: &str, error: SyntaxError) -> InputError {
        self.error_at(self.offset(expression) + error.at, error.message)
    }

    pub(crate) fn error_at(&self, offset: usize, message: impl fmt::Display) -> InputError {
        let offset = (0..=offset.min(self.text.len()))
            .rfind(|&at| self.text.is_char_boundary(at))
            .unwrap_or(0);
        let (head, tail) = self.text.split_at(offset);
        let before = head.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count() + 1;
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let place = Place {
            line: head.matches('\n').count() + 1,
            column,
            before: before
                .chars()
                .skip(column.saturating_sub(CONTEXT))
                .map(visible)
                .collect(),
            after: tail
                .chars()
                .take_while(|&c| c != '\n')
                .take(CONTEXT)
                .map(visible)
                .collect(),
        };
        InputError {
            place: Some(Box::new(place)),
            ..InputError::new(&self.name, message)
        }
    }
}
