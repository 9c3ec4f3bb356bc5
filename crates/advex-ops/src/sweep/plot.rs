//! A sweep as a plot: a mark for each bound of one value, and lines for its theorem.

use advex_exact::Num;
use advex_render::{Ink, Plot};

use super::outcome::Outcome;
use crate::explore::Bounds;

pub fn of(outcome: &Outcome) -> Plot {
    let parameter = outcome.parameter;
    let across = match &outcome.curve {
        Some(curve) => format!("{} = {parameter}", curve.family().name),
        None => parameter.to_string(),
    };
    let mut plot = Plot::new(outcome.question.game.to_string(), across);
    if let Some(curve) = &outcome.curve {
        plot.add_curve(curve);
    }
    let mut mark = |ink: Ink, bound: fn(&Bounds) -> Option<&Num>| {
        let points = outcome.points.iter();
        plot.add_marks(
            ink,
            points.filter_map(|point| Some((&point.value, bound(&point.bounds)?))),
        );
    };
    mark(Ink::Lower, Bounds::lower_bound);
    mark(Ink::Upper, Bounds::upper_bound);
    plot
}
