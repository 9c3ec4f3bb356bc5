//! What was established about one claim, in a few words.

use advex_check::family::{Curve, Piece};
use advex_render::text;

use crate::Status;
use crate::claims::Judgement;

pub fn of(claim: &Judgement) -> String {
    match claim.status() {
        Status::Holds => established(claim),
        Status::False => "FAILS".to_string(),
        Status::BadInput => "BAD INPUT".to_string(),
        Status::Undecided => "UNDECIDED".to_string(),
        Status::InternalError => "INTERNAL ERROR".to_string(),
    }
}

fn established(claim: &Judgement) -> String {
    if claim.is_tight() {
        return "tight".to_string();
    }
    if let Some(curve) = claim.curve() {
        return of_family(curve);
    }
    if let Some(gap) = claim.gap() {
        return format!("open, with a gap of {}", text::short(&gap));
    }
    match &claim.evidence {
        _ if claim.upper.is_some() => "upper bound only".to_string(),
        Some(evidence) if claim.attained => {
            format!("attained, and not beaten on grid {}", evidence.scope.grid)
        }
        Some(evidence) => format!("not beaten on grid {}", evidence.scope.grid),
        None if claim.lower.is_some() => "lower bound only".to_string(),
        None => "nothing was checked".to_string(),
    }
}

fn of_family(curve: &Curve) -> String {
    let count = |is_counted: fn(&Piece) -> bool| {
        curve
            .pieces()
            .iter()
            .filter(|piece| is_counted(piece))
            .count()
    };
    match [
        count(|piece| piece.lower.is_some()),
        count(|piece| piece.upper.is_some()),
    ] {
        [0, 0] => "not beaten at some values".to_string(),
        [_, 0] => "lower bound only".to_string(),
        [0, _] => "upper bound only".to_string(),
        _ => format!(
            "tight on {} of {}",
            count(|piece| piece.is_tight),
            text::count(curve.pieces().len(), "piece")
        ),
    }
}
