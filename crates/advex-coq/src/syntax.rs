//! Small terms in Coq's syntax. A user's text reaches a file only through [`comment`].

use advex_exact::Num;

pub(crate) fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join("; "))
}

pub(crate) fn option(value: Option<impl ToString>) -> String {
    match value {
        Some(value) => format!("(Some {})", value.to_string()),
        None => "None".to_string(),
    }
}

/// The words as arguments: each has a space before it.
pub(crate) fn arguments<T: ToString>(words: impl IntoIterator<Item = T>) -> String {
    let spaced = |word: T| format!(" {}", word.to_string());
    words.into_iter().map(spaced).collect()
}

/// An expression, in parentheses unless it is one word.
pub(crate) fn as_argument(text: String) -> String {
    match text
        .chars()
        .all(|sign| sign.is_alphanumeric() || sign == '_')
    {
        true => text,
        false => format!("({text})"),
    }
}

/// An integer as an argument.
pub(crate) fn integer(value: i64) -> String {
    if value < 0 {
        format!("({value})")
    } else {
        value.to_string()
    }
}

/// A fraction in `Q`, in lowest terms.
pub(crate) fn fraction(number: &Num) -> String {
    fraction_over(number, &number.denominator().unwrap_or(Num::ONE))
}

/// A fraction in `Q`, over this multiple of its denominator.
pub(crate) fn fraction_over(number: &Num, denominator: &Num) -> String {
    format!("({} # {denominator})", number * denominator)
}

/// A user's text as a comment on one line. In a comment, Coq still reads strings and further
/// comments, so the text is kept from opening or closing either.
pub(crate) fn comment(text: &str) -> String {
    let text = advex_render::text::one_line(text)
        .replace('"', "''")
        .replace("(*", "( *")
        .replace("*)", "* )");
    format!("(* {text} *)")
}

/// `join` applied from the right, as in `And a (And b c)`. With no parts it is `empty`.
pub(crate) fn nested(join: &str, parts: &[String], empty: &str) -> String {
    let Some((last, others)) = parts.split_last() else {
        return empty.to_string();
    };
    let opened: String = others
        .iter()
        .map(|part| format!("({join} {part} "))
        .collect();
    format!("{opened}{last}{}", ")".repeat(others.len()))
}

/// A list in a type of the theories, as in `Use a (Use b Done)`.
pub(crate) fn chained(link: &str, mut parts: Vec<String>, end: &str) -> String {
    parts.push(end.to_string());
    nested(link, &parts, end)
}
