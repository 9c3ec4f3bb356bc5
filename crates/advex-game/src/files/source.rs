//! The text of an input file, decoded in one place, and errors that point into it.

use std::fmt;
use std::io::Read;
use std::path::Path;

use advex_exact::SyntaxError;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const MAX_BYTES: u64 = 256 << 20;
/// How much of a long line an error shows on each side of the mistake.
const CONTEXT: usize = 60;

/// Bad input: where it is and what is wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    pub file: String,
    place: Option<Box<Place>>,
    pub message: String,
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
        InputError { file: file.to_string(), place: None, message: message.to_string() }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let InputError { file, message, .. } = self;
        let Some(place) = &self.place else { return write!(f, "{file}: {message}") };
        let Place { line, column, before, after } = &**place;
        write!(f, "{file}:{line}:{column}: {message}")?;
        if before.trim().is_empty() && after.trim().is_empty() {
            return Ok(());
        }
        let lead = format!("  line {line} | {before}");
        write!(f, "\n{lead}{after}\n{:>width$}", "^", width = lead.chars().count() + 1)
    }
}

/// A file's name and its text, with `\n` as the only line ending.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Source {
        Source { name: name.into(), text: text.replace("\r\n", "\n").replace('\r', "\n") }
    }

    pub fn open(path: &Path) -> Result<Source, InputError> {
        let name = path.display().to_string();
        match std::fs::File::open(path) {
            Ok(file) => Source::read(name, file),
            Err(error) => Err(InputError::new(name, format!("cannot open the file: {error}"))),
        }
    }

    pub fn read(name: String, reader: impl Read) -> Result<Source, InputError> {
        let mut bytes = Vec::new();
        let text = match reader.take(MAX_BYTES + 1).read_to_end(&mut bytes) {
            Err(error) => Err(format!("cannot read the file: {error}")),
            Ok(length) if length as u64 > MAX_BYTES => {
                Err(format!("the file is larger than {} MiB, which is the limit", MAX_BYTES >> 20))
            }
            Ok(_) => decode(&bytes),
        };
        text.map(|text| Source::new(&name, &text)).map_err(|message| InputError::new(&name, message))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn require_text(&self) -> Result<(), InputError> {
        if self.text.trim().is_empty() { Err(self.error_at(0, "the file is empty")) } else { Ok(()) }
    }

    /// The lines that hold more than a `#` comment, trimmed, with their numbers.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let content = self.text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        (1..).zip(content).filter(|(_, line)| !line.is_empty())
    }

    /// The offset of a slice of this text.
    pub(crate) fn offset(&self, part: &str) -> usize {
        (part.as_ptr() as usize).saturating_sub(self.text.as_ptr() as usize).min(self.text.len())
    }

    /// An error at the start of a slice of this text.
    pub(crate) fn error(&self, part: &str, message: impl fmt::Display) -> InputError {
        self.error_at(self.offset(part), message)
    }

    /// An error in an expression that is a slice of this text.
    pub(crate) fn syntax_error(&self, expression: &str, error: SyntaxError) -> InputError {
        self.error_at(self.offset(expression) + error.at, error.message)
    }

    pub(crate) fn error_at(&self, offset: usize, message: impl fmt::Display) -> InputError {
        let offset =
            (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
        let (head, tail) = self.text.split_at(offset);
        let before = head.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count() + 1;
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let place = Place {
            line: head.matches('\n').count() + 1,
            column,
            before: before.chars().skip(column.saturating_sub(CONTEXT)).map(visible).collect(),
            after: tail.chars().take_while(|&c| c != '\n').take(CONTEXT).map(visible).collect(),
        };
        InputError { place: Some(Box::new(place)), ..InputError::new(&self.name, message) }
    }
}

/// Follows a byte-order mark. Without one, zero bytes give UTF-16 away, and what is not UTF-8 is
/// taken as Windows-1252: a wrong guess there can touch only titles, comments and names.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) if !text.contains('\0') => Ok(text.trim_start_matches('\u{feff}').to_string()),
        _ => Err("the file is not text in UTF-8, UTF-16 or Windows-1252".to_string()),
    }
}
