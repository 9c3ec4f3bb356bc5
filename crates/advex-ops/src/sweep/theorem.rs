//! From a sweep's points to bounds for every value, and from those back to the points.

use std::time::Duration;

use advex_check::family::{Curve, Part};
use advex_check::{Lower, Proved};
use advex_exact::{Interval, Num};
use advex_files::{Source, read_certificate, read_rules, read_tree};
use advex_game::{Family, Member};
use advex_search::curve::{Patience, Query, Seed, Traced, trace};
use advex_search::explore::{Explored, Find};
use advex_search::{Monitor, refuse_unplayable};

use super::outcome::Point;
use crate::Error;
use crate::claims::FamilyBounds;
use crate::explore::lower::present;
use crate::explore::upper::Algorithm;
use crate::family::judge_all;
use crate::proof_files::accepted;
use crate::question::{ExploreQuestion, Varied};

/// For a run that is meant to be short.
const SHORT_PATIENCE: Patience = Patience {
    first_time: Duration::from_millis(500),
    halvings: 2,
    failures: 4,
};
/// A search in a gap begins with this share of the time that one of the table had.
const SHARE_OF_A_POINT: f64 = 0.1;

/// A long time for few values asks for deep searches.
fn patience(points: &[Point]) -> Patience {
    let searched = points.iter().filter_map(|point| point.bounds.searched());
    let time = searched
        .map(|searched| searched.time)
        .min()
        .unwrap_or_default();
    Patience {
        first_time: time
            .mul_f64(SHARE_OF_A_POINT)
            .max(SHORT_PATIENCE.first_time),
        halvings: 30,
        failures: usize::MAX,
    }
}

/// The values of the sweep for which there is a game. Where those are not one interval, they are the
/// one with the most points.
pub fn family_of(question: &ExploreQuestion, varied: &Varied) -> Result<Option<Family>, Error> {
    let Some(family) = varied.family(&question.game) else {
        return Ok(None);
    };
    let is_game = |member: &Member| {
        let game = varied.parameter.set(&question.game, &member.value);
        Ok(game.is_ok_and(|game| refuse_unplayable(&game).is_ok()))
    };
    let judged = judge_all(&family, is_game)?;
    let games = judged.parts.iter().filter(|part| *part.finding());
    let values = varied.values(&question.game);
    let points_in = |interval: &Interval| {
        values
            .iter()
            .filter(|value| interval.contains(value))
            .count()
    };
    let widest = Interval::union(games.map(Part::interval))
        .into_iter()
        .max_by_key(points_in);
    Ok(widest.map(|interval| family.on(&interval)))
}

pub struct Theorem {
    pub curve: Curve,
    pub traced: Traced,
}

/// The search for a sweep's theorem.
pub struct TheoremSearch<'a> {
    pub question: &'a ExploreQuestion,
    pub varied: &'a Varied,
    pub family: &'a Family,
    pub wants_upper: bool,
    /// What an earlier run has saved.
    pub earlier: Option<&'a FamilyBounds>,
}

impl TheoremSearch<'_> {
    pub fn run(&self, points: &[Point], monitor: &Monitor) -> Result<Theorem, Error> {
        let seed = |point: &Point| {
            let find = point.bounds.best()?.clone();
            Some(Seed {
                value: point.value.clone(),
                find,
            })
        };
        let query = Query {
            game: &self.question.game,
            parameter: self.varied.parameter,
            family: self.family,
            settled: &self
                .earlier
                .map_or(Vec::new(), |earlier| earlier.curve.tight_values()),
            earlier: self.earlier.map_or(&[], |earlier| &earlier.lower),
            wants_upper: self.wants_upper,
            grids: Some(self.question.grids()),
            max_total: self.question.max_total.clone(),
            // A user who names the grids wants a short run.
            patience: if self.question.grids.is_some() {
                SHORT_PATIENCE
            } else {
                patience(points)
            },
        };
        let traced = trace(&query, points.iter().filter_map(seed).collect(), monitor)?;
        let curve = self.curve_on(self.family, &traced)?;
        Ok(Theorem { curve, traced })
    }

    /// The bounds of this run and of the earlier one together.
    pub fn curve_on(&self, family: &Family, traced: &Traced) -> Result<Curve, Error> {
        let (mut lower, mut upper) = (traced.lower.clone(), traced.upper.clone());
        if let Some(earlier) = self.earlier {
            lower.extend(earlier.lower.iter().cloned());
            upper.extend(earlier.upper.iter().cloned());
        }
        Ok(Curve::of(family, &lower, &upper)?)
    }
}

impl Theorem {
    /// Gives a point the theorem's proofs where those are better than its own. Says whether any is.
    pub fn improve(&self, point: &mut Point) -> Result<bool, Error> {
        let member = self.curve.family().member(&point.value);
        let has_new_tree = self.improve_lower(point, &member)?;
        Ok(self.improve_upper(point, &member)? || has_new_tree)
    }

    fn improve_lower(&self, point: &mut Point, member: &Member) -> Result<bool, Error> {
        let mut files = self.traced.adversaries.iter();
        let Some(file) = files.find(|file| file.interval.contains(&point.value)) else {
            return Ok(false);
        };
        let mut tree = read_tree(
            &Source::new("the tree", &file.text).for_member(Some(member)),
            &[],
        )?;
        let is_better = point
            .bounds
            .lower_bound()
            .is_none_or(|own| tree.ratio > *own);
        tree.spelling = Default::default();
        let (true, Ok(mut tree), Some(seed)) = (is_better, Lower::of(tree)?, &file.seed) else {
            return Ok(false);
        };
        present(&mut tree, &point.game);
        let best = Find {
            tree,
            is_exact: true,
            ..seed.find.clone()
        };
        point.carried_from = Some(seed.value.clone());
        point.bounds.set_best(Explored {
            best,
            grids: Vec::new(),
            shapes: 0,
        });
        Ok(true)
    }

    fn improve_upper(&self, point: &mut Point, member: &Member) -> Result<bool, Error> {
        let mut files = self.traced.algorithms.iter();
        let Some(file) = files.find(|file| file.interval.contains(&point.value)) else {
            return Ok(false);
        };
        let text = file.rules_of(member);
        let rules = read_rules(&Source::new("the rules", &text))?;
        let is_better = |ratio: &&Num| point.bounds.upper_bound().is_none_or(|own| *ratio < own);
        let Some(ratio) = rules.ratio.as_ref().filter(is_better) else {
            return Ok(false);
        };
        let certificate =
            Source::new("the certificate", &file.certificate).for_member(Some(member));
        // At a single value an inequality may lose its variables, and the certificate its form.
        let Ok(certificate) = read_certificate(&certificate) else {
            return Ok(false);
        };
        let Ok(upper) = accepted(&rules, &point.game, ratio, certificate)? else {
            return Ok(false);
        };
        point.bounds.upper = Some(Ok(Algorithm {
            proved: Proved::Rules(Box::new(upper)),
            text: Some(text),
        }));
        Ok(true)
    }
}
