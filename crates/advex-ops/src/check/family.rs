//! Checks a family of trees for every value of its parameter.

use advex_check::Lower;
use advex_check::family::{Curve, Part};
use advex_exact::Interval;
use advex_files::Source;
use advex_game::{Exhausted, Family, Member, Tree};

use crate::Error;
use crate::family::{Shown, judge_all, simplest_value};
use crate::inputs::{Loaded, TreeInput};

pub struct CheckedFamily {
    /// One member in symbols, for its title, its game and its claim.
    pub typical: Loaded<Tree>,
    pub(crate) shown: Shown,
    /// The tree's value, wherever its claim holds.
    pub curve: Curve,
    pub(crate) parts: Vec<Part<Lower>>,
    /// The first limit that has left some values undecided.
    pub limit: Option<Exhausted>,
}

impl CheckedFamily {
    pub(crate) fn of(
        input: &TreeInput,
        source: &Source,
        family: &Family,
    ) -> Result<CheckedFamily, Error> {
        let load = |member: &Member| input.read(&source.for_member(Some(member)));
        let judged = judge_all(family, |member| Ok(Lower::of(load(member)?.content)?.ok()))?;
        let Some(first) = judged.parts.first() else {
            return Err(judged.limit.expect("only a limit leaves no part").into());
        };
        let parts = Vec::from_iter(
            judged
                .parts
                .iter()
                .filter_map(|part| part.pick(Option::clone)),
        );
        let failing = judged.parts.iter().filter(|part| part.finding().is_none());
        let open = judged
            .parts
            .iter()
            .find(|part| part.interval().as_point().is_none());
        Ok(CheckedFamily {
            typical: load(&family.on(open.unwrap_or(first).interval()).typical_member())?,
            shown: Shown {
                family: family.clone(),
                holds_for: Interval::union(parts.iter().map(Part::interval)),
                fails_at: simplest_value(failing.map(Part::interval)),
            },
            curve: Curve::of(family, &parts, &[])?,
            parts,
            limit: judged.limit,
        })
    }

    /// A member whose claim is false, in plain numbers.
    pub(crate) fn failing_member(
        &self,
        input: &TreeInput,
        source: &Source,
    ) -> Result<Option<Loaded<Tree>>, Error> {
        let member = self
            .shown
            .fails_at
            .as_ref()
            .map(|value| self.shown.family.member(value));
        let load = |member: Member| input.read(&source.for_member(Some(&member)));
        Ok(member.map(load).transpose()?)
    }
}
