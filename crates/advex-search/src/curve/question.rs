//! What a search for a curve is asked.

use std::ops::RangeInclusive;

use advex_check::Lower;
use advex_check::family::Part;
use advex_exact::{Interval, Num};
use advex_game::{Family, Member, Setting};

use super::gaps::Patience;
use super::parameter::Parameter;

pub struct Query<'a> {
    /// The game, but for the number that varies.
    pub game: &'a Setting,
    pub parameter: Parameter,
    pub family: &'a Family,
    /// The values that need no search, since an earlier one has proved them tight.
    pub settled: &'a [Interval],
    /// The trees of an earlier search.
    pub earlier: &'a [Part<Lower>],
    /// Whether an upper bound is wanted too.
    pub wants_upper: bool,
    /// The grids on which further shapes are looked for. With none, the seeds are all.
    pub grids: Option<RangeInclusive<u32>>,
    pub max_total: Option<Num>,
    pub patience: Patience,
}

impl Query<'_> {
    pub fn game_of(&self, member: &Member) -> Option<Setting> {
        self.parameter.set(self.game, &member.value).ok()
    }

    /// The member at which to search for a proof on this interval. A fraction by itself needs no
    /// symbols.
    pub(super) fn member_for(&self, value: &Num, interval: &Interval) -> Member {
        match value.is_rational() && interval.as_point().is_some() {
            true => self.family.member(value),
            false => self.family.member_in_symbols(value),
        }
    }

    /// The game in plain numbers.
    pub(super) fn game_at(&self, value: &Num) -> Option<Setting> {
        self.game_of(&self.family.member(value))
    }
}
