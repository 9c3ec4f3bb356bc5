//! The theorem of one family's claim, for a program.

use std::path::Path;

use serde_json::{Value, json};

use super::report::claim_json;
use crate::claims::{Problem, judge};
use crate::inputs::whole_claim;
use crate::task::{Defaults, perform};
use crate::{Context, Error};

/// The entry that `verify` has for this claim, which must be a family's and must hold.
pub fn family_entry(path: &Path, context: &Context) -> Result<Value, Error> {
    perform(context, Defaults::UNLIMITED, |task| {
        let mistake = |cause: &dyn std::fmt::Display| Error::mistake(path.display(), cause);
        let folder =
            whole_claim(path, context).ok_or_else(|| mistake(&"there is no such claim"))?;
        let judgement = task.check(|monitor| Ok(judge(&folder, monitor, context)))?;
        match judgement.gravest_problem() {
            Some(Problem::Error(error)) => Err(error.clone()),
            Some(falsehood) => Err(mistake(falsehood)),
            None if judgement.family.is_none() => {
                Err(mistake(&"this claim is about one game, and no family"))
            }
            None => Ok(json!(claim_json(&judgement))),
        }
    })
}
