//! The `for` of a family's file: the name of its parameter, and the interval over which that runs.
//!
//! A reader gets the parameter's value from the [`Source`], and so reads one member at a time.

use advex_exact::{Interval, Meaning, Scope};
use advex_game::Family;
use serde_json::{Value, json};

use crate::json::{Entry, Json};
use crate::model::Numbers;
use crate::{InputError, Source, rules};

/// The family that a tree, a claim or rules are for, if they have a `for`.
pub fn read_family(source: &Source) -> Result<Option<Family>, InputError> {
    if !source.is_json() {
        return source.metered(|| rules::read_family(source));
    }
    if !source.mentions("\"for\"") {
        return Ok(None);
    }
    source.metered(|| {
        let json = Json::parse(source)?;
        let fields = json.any_fields()?;
        let scope = &scope_for_ends(fields.get("let"));
        fields
            .get("for")
            .map(|json| family_of(json, scope))
            .transpose()
    })
}

/// The ends of an interval may use the constants above the first that needs the parameter.
pub(crate) fn scope_for_ends(constants: Option<&Json>) -> Scope {
    let mut numbers = Numbers::default();
    _ = numbers.define(constants, &[]);
    numbers.scope
}

fn only_entry<'j>(json: &'j Json<'j>) -> Result<Entry<'j>, InputError> {
    let example = "a parameter with its interval, such as {\"s\": \"[1, 3)\"}";
    let entries = json.entries(str::to_string);
    let mut entries = entries.map_err(|_| json.expected(example))?.into_iter();
    match (entries.next(), entries.next()) {
        (Some(only), None) => Ok(only),
        (_, Some(second)) => Err(second.key.error("a family has only one parameter")),
        (None, _) => Err(json.error(format!("expected {example}"))),
    }
}

fn interval_of(json: &Json, scope: &Scope) -> Result<Interval, InputError> {
    let text = json
        .text()
        .map_err(|_| json.expected("an interval in quotes, such as \"[1, 3)\""))?;
    scope
        .interval(&text)
        .map_err(|error| json.syntax_error(&text, error))
}

pub(crate) fn family_of(json: &Json, scope: &Scope) -> Result<Family, InputError> {
    let entry = only_entry(json)?;
    Ok(Family {
        interval: interval_of(entry.value, scope)?,
        name: entry.name,
    })
}

pub fn family_json(family: &Family) -> Value {
    json!({&family.name: family.interval.to_string()})
}

impl Source {
    /// Gives a parameter of this name the value of this source's member.
    pub(crate) fn define_parameter(&self, name: &str, scope: &mut Scope) -> Result<(), String> {
        match self.member() {
            Some(member) if member.name == name => {
                scope.define(name, Meaning::Term(member.value.clone().into()))
            }
            Some(member) => Err(format!(
                "the parameter is `{name}` here, and a value is given for `{}`",
                member.name
            )),
            None => Err(format!(
                "this is a family, and one member is needed here: pick it with --let {name}=VALUE"
            )),
        }
    }
}

impl Numbers {
    /// For a file with this `for`, if it has one.
    pub fn of_member(source: &Source, family: Option<&Json>) -> Result<Numbers, InputError> {
        let mut numbers = Numbers::default();
        if let Some(entry) = family.map(only_entry).transpose()? {
            (source.define_parameter(&entry.name, &mut numbers.scope))
                .map_err(|message| entry.key.error(message))?;
            numbers
                .spelling
                .constants
                .extend(source.member_as_constant());
        }
        Ok(numbers)
    }
}
