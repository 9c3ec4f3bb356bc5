//! Numbers in their author's terms: by the names of a `let`, and as decimals where the file has
//! those. Nothing is decided here.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use advex_exact::{Num, Polynomial, to_ascii};

use crate::Tree;

/// A decimal with more places is written as a fraction.
const PLACES: usize = 30;

#[derive(Clone, Debug, Default)]
pub struct Voice {
    /// What the author wrote for a value, in ASCII.
    typed: BTreeMap<Num, String>,
    /// The constants that are square roots or sums with one.
    surds: Vec<(String, Num)>,
    pub has_decimals: bool,
}

/// The number as a decimal, if it is a short one and no integer.
fn decimal(number: &Num) -> Option<String> {
    let mut digits = number.abs();
    let mut places = 0;
    if !digits.is_rational() {
        return None;
    }
    while digits != digits.floor() {
        if places == PLACES {
            return None;
        }
        digits = digits * Num::int(10);
        places += 1;
    }
    let digits = format!("{:0>width$}", digits.to_string(), width = places + 1);
    let (whole, part) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    (places > 0).then(|| format!("{sign}{whole}.{part}"))
}

/// The number as a multiple of a named square root or sum with one, and a fraction.
fn by_constant(number: &Num, name: &str, value: &Num) -> Option<String> {
    let [_, multiple, _] = number.as_surd()?;
    let [_, multiple_in_value, _] = value.as_surd()?;
    let factor = Some(multiple / multiple_in_value).filter(Num::is_rootless)?;
    let rest = Some(number - &factor * value).filter(Num::is_rootless)?;
    if factor.has_parameter() || rest.has_parameter() {
        return Some(Polynomial::new(vec![rest, factor]).spell(name));
    }
    let denominator = factor.denominator()?;
    let mut term = name.to_string();
    if factor.abs() * &denominator != Num::ONE {
        term = format!("{}*{term}", factor.abs() * &denominator);
    }
    if denominator != Num::ONE {
        term = format!("{term}/{denominator}");
    }
    Some(match rest.sign() {
        Ordering::Equal if factor.is_positive() => term,
        Ordering::Less if factor.is_positive() => format!("{term} - {}", -rest),
        Ordering::Greater if factor.is_positive() => format!("{term} + {rest}"),
        Ordering::Equal => format!("-{term}"),
        _ => format!("{rest} - {term}"),
    })
}

impl Voice {
    pub fn of(tree: &Tree) -> Voice {
        let spelling = &tree.spelling;
        let mut voice = Voice::default();
        for (node, text) in &spelling.sizes {
            if let Some(job) = tree.job(*node) {
                voice.hear(&job.size, text);
            }
        }
        for (promise, text) in &spelling.known {
            if let Some(value) = tree.game.known.get(promise) {
                voice.hear(value, text);
            }
        }
        if let (Some(due), Some(text)) = (&tree.game.due, &spelling.due) {
            voice.hear(due, text);
        }
        // A claim may be a decimal where the sizes are not.
        let has_decimals = voice.has_decimals;
        if let Some(text) = &spelling.ratio {
            voice.hear(&tree.ratio, text);
        }
        Voice {
            has_decimals,
            ..voice
        }
    }

    /// Takes the author's words for a value, unless it has shorter ones.
    pub fn hear(&mut self, value: &Num, text: &str) {
        let text = to_ascii(text.trim());
        self.has_decimals |= text.contains('.');
        let known = self.typed.get(value);
        if known.is_none_or(|known| text.len() < known.len()) {
            self.typed.insert(value.clone(), text);
        }
    }

    /// Other numbers with the same square root are then written with this name.
    pub fn hear_constant(&mut self, name: &str, value: &Num) {
        if !value.is_rational() {
            self.hear(value, name);
        }
        if value.as_surd().is_some() {
            self.surds.push((name.to_string(), value.clone()));
        }
    }

    pub fn typed(&self, number: &Num) -> Option<&str> {
        self.typed.get(number).map(String::as_str)
    }

    /// An expression that the author's file can read back.
    pub fn say(&self, number: &Num) -> String {
        if let Some(typed) = self.typed(number) {
            return typed.to_string();
        }
        let by_constants = self
            .surds
            .iter()
            .filter_map(|(name, value)| by_constant(number, name, value));
        match by_constants.min_by_key(String::len) {
            Some(text) if text.len() <= number.to_string().len() => text,
            _ => self.plain(number),
        }
    }

    /// With no names.
    pub fn plain(&self, number: &Num) -> String {
        if self.has_decimals
            && let Some(digits) = decimal(number)
        {
            return digits;
        }
        number.to_string()
    }

    /// The author's words, and the value too where they are a name.
    pub fn explain(&self, number: &Num) -> String {
        let said = self.say(number);
        let plain = self.plain(number);
        let is_named = said.replace("sqrt", "").contains(char::is_alphabetic);
        if is_named && said != plain && plain.len() <= 40 {
            format!("{said} = {plain}")
        } else {
            said
        }
    }
}
