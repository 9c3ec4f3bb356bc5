//! What a sweep has found.

use std::path::PathBuf;

use advex_check::family::Curve;
use advex_exact::Num;
use advex_game::{Exhausted, Setting};
use advex_search::curve::Parameter;

use crate::explore::Bounds;
use crate::question::ExploreQuestion;
use crate::{Error, Status};

pub const TABLE_FILE: &str = "sweep.csv";
pub const PLOT_FILE: &str = "sweep.svg";
pub const FAMILY_FOLDER: &str = "family";

pub struct Point {
    pub value: Num,
    pub game: Setting,
    pub bounds: Bounds,
    /// The value whose search found the tree's shape, where that is another.
    pub carried_from: Option<Num>,
}

pub struct Outcome {
    pub question: ExploreQuestion,
    pub parameter: Parameter,
    pub points: Vec<Point>,
    /// The bounds for every value. A count has none, and nor has a sweep of the upper bound alone.
    pub curve: Option<Curve>,
    /// False where the sweep was ended before its last value.
    pub(super) has_all_points: bool,
    /// The limit that ended the search for the curve, if one did.
    pub(super) curve_limit: Option<Exhausted>,
    /// Whether some of the lower bounds are left to the plain solver.
    pub(super) is_coarse: bool,
    pub(super) saved_in: Option<PathBuf>,
}

impl Outcome {
    pub fn status(&self) -> Status {
        let lacks_bound = |point: &Point| match &point.bounds.lower {
            Some(lower) => matches!(lower, Err(Error::Undecided(_))),
            None => point.bounds.upper_bound().is_none(),
        };
        Status::undecided_if(!self.has_all_points || self.points.iter().any(lacks_bound))
    }
}
