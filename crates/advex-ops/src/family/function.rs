//! One bound of a family as a function, which a program can evaluate and print.

use std::fmt;

use advex_exact::{Interval, Meaning, Num, Scope, SyntaxError, within_degree};
use advex_game::Family;
use advex_render::text;
use serde_json::Value;

use crate::{BadInput, Choice, Error, Side};

#[derive(Clone, Debug)]
pub struct Function {
    variable: String,
    /// Rising. Each has a formula in the syntax of the files.
    cases: Vec<(Interval, String)>,
}

fn unreadable(text: &str, error: SyntaxError) -> Error {
    Error::mistake(format!("`{text:.60}`"), error)
}

impl Function {
    /// That side of the `pieces` of a result or of an entry in it, if some have it.
    pub fn of_result(object: &Value, side: Side) -> Result<Option<Function>, Error> {
        let mut function: Option<Function> = None;
        for piece in object["pieces"].as_array().into_iter().flatten() {
            let family = piece["for"]
                .as_object()
                .and_then(|family| family.iter().next());
            let (Some((name, Value::String(interval))), Some(formula)) =
                (family, piece[side.name()].as_str())
            else {
                continue;
            };
            let interval = Scope::default()
                .interval(interval)
                .map_err(|error| unreadable(interval, error))?;
            let function = function.get_or_insert_with(|| Function {
                variable: name.clone(),
                cases: Vec::new(),
            });
            function.add(interval, formula);
        }
        Ok(function)
    }

    /// Neighbours may differ only in the other side.
    fn add(&mut self, interval: Interval, formula: &str) {
        if let Some((last, _)) = self.cases.last_mut().filter(|(_, last)| last == formula)
            && let Some(joined) = last.joined(&interval)
        {
            *last = joined;
        } else {
            self.cases.push((interval, formula.to_string()));
        }
    }

    pub fn variable(&self) -> &str {
        &self.variable
    }

    /// Each interval with its formula, in the syntax of the files.
    pub fn cases(&self) -> impl Iterator<Item = (String, &str)> {
        (self.cases.iter()).map(|(interval, formula)| (interval.to_string(), formula.as_str()))
    }

    fn evaluated(&self, formula: &str, value: &Num) -> Result<Num, Error> {
        let mut scope = Scope::default();
        (scope.define(&self.variable, Meaning::Term(value.clone().into())))
            .map_err(BadInput::Refused)?;
        within_degree(|| {
            scope
                .number(formula)
                .map_err(|error| unreadable(formula, error))
        })
        .unwrap_or_else(|| Err(Error::undecided("the formula's degree is past the limit")))
    }

    /// The exact bound for one value. A value for which none is proved is bad input.
    pub fn at(&self, value: &Num) -> Result<Num, Error> {
        match self
            .cases
            .iter()
            .find(|(interval, _)| interval.contains(value))
        {
            Some((_, formula)) => self.evaluated(formula, value),
            None => Err(BadInput::Refused(format!(
                "this bound is for {} in {}, and not for {}",
                self.variable,
                text::intervals(&Interval::union(
                    self.cases.iter().map(|(interval, _)| interval)
                )),
                value.in_full()
            ))
            .into()),
        }
    }

    /// Text for SymPy's `sympify`, with this name for the variable. The root of a polynomial reads
    /// `root_of(Lambda(r, POLYNOMIAL), LOW, HIGH)`.
    pub fn sympy(&self, variable: &str) -> Result<String, Error> {
        let mut cases = Vec::new();
        for (interval, formula) in &self.cases {
            let family = Family {
                name: variable.to_string(),
                interval: interval.clone(),
            };
            let ratio = self.evaluated(formula, &family.typical_member().value)?;
            let sign = |is_closed: bool| if is_closed { "<=" } else { "<" };
            let (low, has_low) = interval.low();
            let mut condition = format!("({} {} {variable})", for_sympy(low), sign(has_low));
            if let Some((high, has_high)) = interval.high() {
                condition += &format!(" & ({variable} {} {})", sign(has_high), for_sympy(high));
            }
            cases.push(format!("({}, {condition})", for_sympy(&ratio)));
        }
        Ok(format!("Piecewise({})", cases.join(", ")))
    }
}

fn for_sympy(number: &Num) -> String {
    // The roots get names that no variable has, and that are no part of one another.
    let number = number.renamed(&|name| !name.ends_with("__"));
    let mut text = number.to_string();
    for root in Num::roots([&number]).iter().rev() {
        let call = format!(
            "root_of(Lambda(r_, {}), {}, {})",
            root.polynomial().primitive().spell("r_"),
            root.low,
            root.high
        );
        let is_name_part = |sign: char| sign.is_alphanumeric() || sign == '_';
        let replaced =
            |word: &str| match word.trim_end_matches(|sign| !is_name_part(sign)) == root.name {
                true => word.replacen(&root.name, &call, 1),
                false => word.to_string(),
            };
        text = text
            .split_inclusive(|sign| !is_name_part(sign))
            .map(replaced)
            .collect();
    }
    text.replace('^', "**")
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |(interval, formula): &(Interval, String)| {
            format!("{formula} for {} in {interval}", self.variable)
        };
        f.write_str(&Vec::from_iter(self.cases.iter().map(line)).join("\n"))
    }
}
