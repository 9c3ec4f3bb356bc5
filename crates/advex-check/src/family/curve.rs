//! The bounds of a family as a theorem with cases.
//!
//! Each bound holds on its own part, so which of two is shown decides nothing. That two bounds meet
//! is judged for every value, as any other verdict is.

use std::cmp::Ordering;

use advex_exact::{Interval, Num};
use advex_game::{Exhausted, Family, Member};

use super::cover::{Direction, Part, Parts, cover};
use crate::verdict::{Lower, Proved, Tight};

/// One case of the theorem. Its bounds are functions of the parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece {
    pub interval: Interval,
    pub lower: Option<Num>,
    pub upper: Option<Num>,
    pub is_tight: bool,
}

/// Its pieces rise, and have each value of the family once.
#[derive(Clone, Debug)]
pub struct Curve {
    family: Family,
    pieces: Vec<Piece>,
}

/// How two functions compare for a member, where both have a value.
fn compare(one: &Num, other: &Num, member: &Member) -> Option<Ordering> {
    Some(one.at(&member.value)?.cmp(&other.at(&member.value)?))
}

/// For each value that has a bound, the place of the best in the list. Of equal ones that is the
/// first. A bound is better where it compares to another in this way.
pub fn best_bounds<'a>(
    family: &Family,
    bounds: impl IntoIterator<Item = (&'a Interval, &'a Num)>,
    better: Ordering,
) -> Result<Vec<(Interval, usize)>, Exhausted> {
    let bounds = Vec::from_iter(bounds);
    let mut best: Vec<(Interval, usize)> = Vec::new();
    for (place, &(interval, ratio)) in bounds.iter().enumerate() {
        let mut won = interval.without_all(best.iter().map(|(taken, _)| taken));
        for (taken, rival) in &best {
            let (_, rival) = bounds[*rival];
            if let Some(shared) = taken
                .intersection(interval)
                .filter(|_| !ratio.has_form_of(rival))
            {
                let orders = cover(&family.on(&shared), |member| compare(ratio, rival, member))?;
                let wins = orders.iter().filter(|part| *part.finding() == Some(better));
                won.extend(wins.map(|part| part.interval().clone()));
            }
        }
        let won = Interval::union(&won);
        let mut next = Vec::new();
        for (taken, rival) in best {
            next.extend(
                taken
                    .without_all(&won)
                    .into_iter()
                    .map(|rest| (rest, rival)),
            );
        }
        next.extend(won.into_iter().map(|interval| (interval, place)));
        best = next;
    }
    best.sort();
    Ok(best)
}

/// The best proofs, and `None` for the rest of the family.
fn best_proofs<'a, P>(
    family: &Family,
    parts: &'a [Part<P>],
    ratio: fn(&P) -> &Num,
    better: Ordering,
) -> Result<Vec<(Interval, Option<&'a P>)>, Exhausted> {
    let bounds = parts
        .iter()
        .map(|part| (part.interval(), ratio(part.finding())));
    let best = best_bounds(family, bounds, better)?;
    let lacking = family
        .interval
        .without_all(best.iter().map(|(interval, _)| interval));
    let mut proofs = Vec::from_iter(lacking.into_iter().map(|interval| (interval, None)));
    for (interval, place) in best {
        let within = interval.intersection(&family.interval);
        proofs.extend(within.map(|interval| (interval, Some(parts[place].finding()))));
    }
    proofs.sort_by(|(one, _), (other, _)| one.cmp(other));
    Ok(proofs)
}

impl Curve {
    /// The parts of each side may overlap, and may leave values out.
    pub fn of(
        family: &Family,
        lower: &[Part<Lower>],
        upper: &[Part<Proved>],
    ) -> Result<Curve, Exhausted> {
        let lower = best_proofs(family, lower, |lower| &lower.ratio, Ordering::Greater)?;
        let upper = best_proofs(family, upper, Proved::ratio, Ordering::Less)?;
        let mut curve = Curve {
            family: family.clone(),
            pieces: Vec::new(),
        };
        for (below, lower) in &lower {
            for (above, upper) in &upper {
                if let Some(interval) = below.intersection(above) {
                    curve.add(&interval, *lower, *upper)?;
                }
            }
        }
        Ok(curve)
    }

    fn add(
        &mut self,
        interval: &Interval,
        lower: Option<&Lower>,
        upper: Option<&Proved>,
    ) -> Result<(), Exhausted> {
        let meet = |member: &Member| {
            let pair = lower.zip(upper);
            pair.is_some_and(|(lower, upper)| Tight::holds_for(lower, upper, member))
        };
        for part in cover(&self.family.on(interval), meet)? {
            self.push(Piece {
                interval: part.interval().clone(),
                lower: lower.map(|lower| lower.ratio.clone()),
                upper: upper.map(|upper| upper.ratio().clone()),
                is_tight: *part.finding(),
            });
        }
        Ok(())
    }

    /// A piece joins the one before it, where the formulas of either serve both.
    fn push(&mut self, piece: Piece) {
        let joined = self.pieces.last().and_then(|last| {
            let interval = last.interval.joined(&piece.interval)?;
            let pairs = [(last, &piece), (&piece, last)];
            let (serving, _) = pairs
                .into_iter()
                .find(|(one, other)| self.serves(one, other))?;
            Some(Piece {
                interval,
                ..serving.clone()
            })
        });
        match joined {
            Some(joined) => {
                self.pieces.pop();
                self.push(joined);
            }
            None => self.pieces.push(piece),
        }
    }

    /// Whether the formulas of one piece say the same as another's, on the other's interval.
    fn serves(&self, piece: &Piece, other: &Piece) -> bool {
        let family = self.family.on(&other.interval);
        let agree = |own: &Option<Num>, others: &Option<Num>| match (own, others) {
            (Some(own), Some(others)) if !own.has_form_of(others) => {
                let is_equal =
                    |member: &Member| compare(own, others, member) == Some(Ordering::Equal);
                Parts::new(&family, Direction::Rising, is_equal)
                    .all(|part| part.is_ok_and(|part| *part.finding()))
            }
            _ => own.is_some() == others.is_some(),
        };
        piece.is_tight == other.is_tight
            && agree(&piece.lower, &other.lower)
            && (piece.is_tight || agree(&piece.upper, &other.upper))
    }

    pub fn family(&self) -> &Family {
        &self.family
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The values for which both bounds are proved, and meet.
    pub fn tight_values(&self) -> Vec<Interval> {
        let tight = self.pieces.iter().filter(|piece| piece.is_tight);
        Interval::union(tight.map(|piece| &piece.interval))
    }

    /// Whether both bounds are proved, and meet, for every value.
    pub fn is_tight(&self) -> bool {
        self.pieces.iter().all(|piece| piece.is_tight)
    }
}
