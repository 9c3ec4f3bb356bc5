//! Judges a family's files for every value of its parameter.

use advex_check::family::{Direction, Part, Parts};
use advex_exact::{Interval, Num};
use advex_game::{Exhausted, Family, Member};

use crate::{BadInput, Error};

/// What a judge has found, from the lowest value up.
pub struct Judged<T> {
    pub parts: Vec<Part<T>>,
    /// The first limit that has left some values without a part.
    pub limit: Option<Exhausted>,
}

/// Bad input for any value is bad input, and names that value.
pub fn judge_all<T: Clone>(
    family: &Family,
    judge: impl Fn(&Member) -> Result<T, Error>,
) -> Result<Judged<T>, Error> {
    let mut judged = Judged {
        parts: Vec::new(),
        limit: None,
    };
    for part in Parts::new(family, Direction::Rising, &judge) {
        let part = match part {
            Ok(part) => part,
            Err(limit) => {
                judged.limit.get_or_insert(limit);
                break;
            }
        };
        match part.finding() {
            Ok(_) => judged.parts.extend(part.pick(|found| found.clone().ok())),
            Err(Error::Undecided(limit)) => _ = judged.limit.get_or_insert(limit.clone()),
            Err(Error::Input(in_symbols)) => {
                let member = family.member(&part.interval().simplest());
                let cause = match judge(&member) {
                    Err(Error::Input(in_numbers)) => in_numbers,
                    _ => in_symbols.clone(),
                };
                return Err(Error::Input(BadInput::OfMember {
                    cause: Box::new(cause),
                    member: member.to_string(),
                }));
            }
            Err(bug) => return Err(bug.clone()),
        }
    }
    Ok(judged)
}

/// The value of some intervals that is the shortest to write.
pub fn simplest_value<'a>(intervals: impl IntoIterator<Item = &'a Interval>) -> Option<Num> {
    let union = Interval::union(intervals);
    let values = union.iter().map(Interval::simplest);
    values.min_by_key(|value| value.in_full().len())
}
