//! Rules that a search writes: the head of their file, and the result that it gives.

use advex_check::Upper;
use advex_exact::{Interval, Num};
use advex_files::{InputError, Source, read_rules};
use advex_game::{Algorithm, Constant, Setting};

/// Rules that the checker has proved.
pub struct ProvedRules {
    /// The whole of their file.
    pub text: String,
    pub upper: Upper,
}

/// The head of a `.rules` file for this game, which claims the ratio and calls it `c`.
pub(crate) fn head(title: &str, game: &Setting, ratio: &Num) -> String {
    let ratio = &ratio.named_beside(&Num::roots(game.numbers()), &["c".to_string()]);
    let mut lines = vec!["format advex-rules/1".to_string(), format!("title {title}")];
    if let Some(member) = game.member() {
        let value = Interval::point(&member.value.plain());
        lines.push(format!("for {} in {value}", member.name));
    }
    lines.extend(game.machine_words(Num::to_string));
    lines.push(format!("objective {}", game.objective));
    let roots = Constant::of_roots(game.numbers().chain([ratio]));
    lines.extend(roots.iter().filter_map(Constant::root_line));
    let promises = game.describe_promises();
    if !promises.is_empty() {
        lines.push(format!("known {promises}"));
    }
    lines.push(format!("let c = {ratio}"));
    lines.join("\n") + "\nratio c\n\n"
}

/// Reads rules that begin with such a head, for this game.
pub(crate) fn read_for(game: &Setting, text: &str) -> Result<Algorithm, InputError> {
    read_rules(&Source::new("the rules", text).for_member(game.member().as_ref()))
}

/// Rules that were written for one member, with another line in place of their `for`.
pub(crate) fn with_for_line(text: &str, other: &str) -> String {
    let line = |line: &str| match line.starts_with("for ") {
        true => format!("{other}\n"),
        false => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}
