//! What `--let` gives: other values for a tree's constants, and the member of a family.

use std::str::FromStr;

use advex_exact::Num;
use advex_files::{InputError, Source, read_family};
use advex_game::{Constant, Family, Member};

/// Another value for one of a tree's constants, or the value of a family's parameter.
#[derive(Clone)]
pub struct Override(Constant);

impl Override {
    /// The expression may use the constants above this one.
    pub fn expression(name: &str, text: &str) -> Override {
        Override(Constant {
            name: name.trim().to_string(),
            text: text.trim().to_string(),
            between: None,
        })
    }

    pub fn number(name: &str, value: &Num) -> Override {
        Override::expression(name, &value.in_full())
    }
}

impl FromStr for Override {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Override, &'static str> {
        let (name, expression) = text.split_once('=').ok_or("expected NAME=VALUE")?;
        Ok(Override::expression(name, expression))
    }
}

/// The member that the choice names, if it has a value for the family's parameter.
pub fn member_of(family: &Family, choice: &[Override]) -> Result<Option<Member>, InputError> {
    let mut constants = choice.iter().map(|Override(constant)| constant);
    let Some(Constant { name, text, .. }) =
        constants.rfind(|constant| constant.name == family.name)
    else {
        return Ok(None);
    };
    let mistake = |cause: String| InputError::new(format!("--let {name}={text}"), cause);
    let value = text
        .parse::<Num>()
        .map_err(|error| mistake(error.message))?;
    if !family.interval.contains(&value) {
        return Err(mistake(format!(
            "the family is for {family}, and this value is outside that"
        )));
    }
    Ok(Some(family.member(&value)))
}

/// The file as the member that the choice names, if it is a family's and there is one.
pub fn chosen(source: Source, choice: &[Override]) -> Result<Source, InputError> {
    if !choice.is_empty()
        && let Some(family) = read_family(&source)?
        && let Some(member) = member_of(&family, choice)?
    {
        return Ok(source.for_member(Some(&member)));
    }
    Ok(source)
}

/// The file's family, unless one member has been chosen.
pub fn whole_family(source: &Source) -> Result<Option<Family>, InputError> {
    match source.member() {
        Some(_) => Ok(None),
        None => read_family(source),
    }
}

/// What is left of the choice once the file has its member.
pub fn other_constants(source: &Source, choice: &[Override]) -> Vec<Constant> {
    let is_parameter = |constant: &Constant| {
        source
            .member()
            .is_some_and(|member| member.name == constant.name)
    };
    let constants = choice.iter().map(|Override(constant)| constant.clone());
    constants
        .filter(|constant| !is_parameter(constant))
        .collect()
}

/// For a file in which only a parameter can be given a value.
pub fn refuse_unused(source: &Source, choice: &[Override]) -> Result<(), InputError> {
    match other_constants(source, choice).first() {
        Some(Constant { name, .. }) => Err(InputError::new(
            &source.name,
            format!("--let names `{name}`, which is not the parameter of a family here"),
        )),
        None => Ok(()),
    }
}
