//! The adversary's side of a curve: trees whose sizes are functions of the parameter.

use std::cmp::Ordering;
use std::time::Duration;

use advex_check::Lower;
use advex_check::family::{Part, best_bounds};
use advex_exact::{Interval, Num};
use advex_files::{Source, read_tree, write_family_tree};
use advex_game::{Error, Exhausted, Family, Member, Setting, Tree};

use super::gaps::width;
use super::question::Query;
use super::shapes::{Seed, Shape};
use crate::family::{accepted_around, attempt};
use crate::monitor::Monitor;
use crate::playable::playable;
use crate::sand;
use crate::sharpen::Lifted;

/// So many vertices are tried for the sizes of one shape.
const VERTICES: u64 = 6;
/// After this time, the widest so far is taken.
const WIDENING_TIME: Duration = Duration::from_millis(500);

pub(super) struct Adversary {
    /// It is in symbols, and claims its ratio.
    pub tree: Tree,
    lifted: Option<Lifted>,
    seed: Option<usize>,
    parts: Vec<Part<Lower>>,
    /// The values for which the checker has accepted it.
    pub reach: Vec<Interval>,
}

/// A tree's file, for the values at which it is the best that was found.
pub struct AdversaryFile {
    pub interval: Interval,
    pub text: String,
    /// The search that found its shape.
    pub seed: Option<Seed>,
}

impl Adversary {
    fn width(&self) -> f64 {
        self.reach.iter().map(width).sum()
    }

    fn ratio_at(&self, value: &Num) -> Option<Num> {
        let has_value = self.reach.iter().any(|interval| interval.contains(value));
        has_value.then(|| self.tree.ratio.at(value)).flatten()
    }
}

/// An adversary that forces the ratio 1.
fn any_sequence(game: &Setting) -> Result<Tree, Error> {
    let example = playable(game)?;
    let (known, jobs, _) = example.example();
    Ok(Tree::sequence(
        String::new(),
        game.with_known(known.clone()),
        Num::ONE,
        jobs,
    ))
}

pub(super) struct Adversaries<'a> {
    query: &'a Query<'a>,
    pub found: Vec<Adversary>,
}

impl<'a> Adversaries<'a> {
    pub fn new(query: &'a Query<'a>) -> Adversaries<'a> {
        Adversaries {
            query,
            found: Vec::new(),
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part<Lower>> {
        self.found.iter().flat_map(|adversary| &adversary.parts)
    }

    /// The values that have a bound which says something.
    pub fn reach_above_one(&self) -> Vec<Interval> {
        let telling = self
            .found
            .iter()
            .filter(|found| !found.tree.ratio.has_form_of(&Num::ONE));
        Interval::union(telling.flat_map(|found| &found.reach))
    }

    /// The best bound for a value, and the function that gives it.
    pub fn best_at(&self, value: &Num) -> Option<(Num, &Num)> {
        let bounds = self
            .found
            .iter()
            .filter_map(|adversary| Some((adversary.ratio_at(value)?, &adversary.tree.ratio)));
        bounds.max_by(|(one, _), (other, _)| one.cmp(other))
    }

    /// Has the checker judge the tree's file for as many values around this one as it can.
    fn judged(
        &self,
        mut tree: Tree,
        value: &Num,
        within: &Interval,
        monitor: &Monitor,
    ) -> Adversary {
        let family = self.query.family.on(within);
        let game = self.query.game_of(&family.member_in_symbols(value));
        tree.title = game.map_or(String::new(), |game| format!("An adversary for {game}"));
        tree.name_sizes();
        let file = Source::new("the tree", &write_family_tree(&tree, &family));
        let judge = |member: &Member| {
            let tree = read_tree(&file.for_member(Some(member)), &[]).ok()?;
            let claimed = tree.ratio.clone();
            let lower = Lower::of(tree).ok()?.ok()?;
            let lower = lower.in_game(&self.query.game_of(member)?).ok()?.ok()?;
            // Where it forces more than it claims, its shape has another formula.
            (lower.ratio == claimed).then_some(lower)
        };
        let parts = accepted_around(&family, value, judge, monitor);
        Adversary {
            tree,
            lifted: None,
            seed: None,
            reach: Interval::union(parts.iter().map(Part::interval)),
            parts,
        }
    }

    /// Takes a shape for as many values as it serves. Says whether there are any.
    pub fn add(&mut self, shape: &Shape, monitor: &Monitor) -> Result<bool, Error> {
        if shape.tree.ratio == Num::ONE {
            return self.add_any_sequence(&shape.value, monitor).map(|()| true);
        }
        let adversary = attempt(monitor, || self.lift(shape, monitor))?;
        let is_lifted = adversary.is_some();
        self.found.extend(adversary);
        Ok(is_lifted)
    }

    /// For a value at which the ratio is 1, and so no tree has a shape.
    pub fn add_any_sequence(&mut self, value: &Num, monitor: &Monitor) -> Result<(), Error> {
        let family = self.query.family;
        let adversary = attempt(monitor, || {
            let tree = self
                .query
                .game_of(&family.member_in_symbols(value))
                .as_ref()
                .map(any_sequence)
                .transpose()?;
            Ok(tree.map(|tree| self.judged(tree, value, &family.interval, monitor)))
        })?;
        self.found.extend(adversary);
        Ok(())
    }

    /// The sizes that hold for the most values.
    fn lift(&self, shape: &Shape, monitor: &Monitor) -> Result<Option<Adversary>, Error> {
        let Query { family, .. } = self.query;
        let member = family.member_in_symbols(&shape.value);
        let Some(game) = self.query.game_of(&member) else {
            return Ok(None);
        };
        let mut candidates = Vec::new();
        for lifted in Lifted::candidates(&shape.tree, &game, VERTICES, monitor)? {
            let tree = lifted.tree(&member, &game, monitor);
            candidates.extend(tree.map(|tree| (tree, lifted)));
        }
        let mut widest: Option<Adversary> = None;
        let started = monitor.elapsed();
        for (tree, lifted) in candidates {
            if widest.is_some() && monitor.elapsed() - started > WIDENING_TIME {
                break;
            }
            let adversary = Adversary {
                lifted: Some(lifted),
                seed: Some(shape.seed),
                ..self.judged(tree, &shape.value, &family.interval, monitor)
            };
            let is_wider = |widest: &Adversary| adversary.width() > widest.width();
            if !adversary.reach.is_empty() && widest.as_ref().is_none_or(is_wider) {
                widest = Some(adversary);
            }
        }
        Ok(widest)
    }

    /// A ratio may go on beyond its tree's reach, but with ever more small jobs. So this asks sand for
    /// the ratio of the best tree beside the gap, and says whether that has raised the bound.
    pub fn continue_with_sand(
        &mut self,
        value: &Num,
        gap: &Interval,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let family = self.query.family;
        let member = family.member_in_symbols(value);
        let Some(game) = self.query.game_of(&member).filter(sand::is_searched) else {
            return Ok(false);
        };
        let adversary = attempt(monitor, || {
            let bar = self.best_at(value).map_or(Num::ONE, |(bound, _)| bound);
            let mut beside = Vec::new();
            for Adversary { tree, reach, .. } in &self.found {
                if reach.iter().any(|interval| interval.joined(gap).is_some())
                    && let Some(ratio) = tree.ratio.at(&member.value)
                    && let Some(own) = tree.game.at(&member.value)
                    && ratio.plain() > bar
                {
                    beside.push((ratio, own));
                }
            }
            let Some((ratio, own)) = beside.into_iter().max_by_key(|(ratio, _)| ratio.plain())
            else {
                return Ok(None);
            };
            let lower = sand::forcing(&game, &own, &ratio, monitor)?;
            Ok(lower.map(|lower| self.judged(lower.into_tree(), value, &family.interval, monitor)))
        })?;
        let adversary = adversary.filter(|adversary| !adversary.reach.is_empty());
        let is_better = adversary.is_some();
        self.found.extend(adversary);
        Ok(is_better)
    }

    /// At the end of a tree's reach, a job may only have shrunk to nothing.
    pub fn improve_by_neighbours(&mut self, value: &Num, monitor: &Monitor) -> Result<bool, Error> {
        let point = Interval::point(value);
        let member = self.query.member_for(value, &point);
        let Some(game) = self.query.game_of(&member) else {
            return Ok(false);
        };
        let mut is_better = false;
        for place in 0..self.found.len() {
            let Adversary {
                lifted,
                seed,
                reach,
                ..
            } = &self.found[place];
            let is_beside = |interval: &Interval| {
                !interval.contains(value) && interval.joined(&point).is_some()
            };
            let Some(lifted) = lifted.as_ref().filter(|_| reach.iter().any(is_beside)) else {
                continue;
            };
            let adversary = attempt(monitor, || {
                let bar = self.best_at(value).map(|(bound, _)| bound);
                let tree = lifted
                    .tree(&member, &game, monitor)
                    .filter(|tree| Some(tree.ratio.plain()) > bar);
                Ok(tree.map(|tree| self.judged(tree, value, &point, monitor)))
            })?;
            if let Some(adversary) = adversary.filter(|adversary| !adversary.reach.is_empty()) {
                let seed = *seed;
                self.found.push(Adversary { seed, ..adversary });
                is_better = true;
            }
        }
        Ok(is_better)
    }

    /// Few files that have the best bound for each value, rising.
    pub fn files(&self, family: &Family, seeds: &[Seed]) -> Result<Vec<AdversaryFile>, Exhausted> {
        let mut bounds = Vec::new();
        for adversary in &self.found {
            bounds.extend(adversary.reach.iter().map(|interval| (interval, adversary)));
        }
        bounds.sort_by(|(one, _), (other, _)| width(other).total_cmp(&width(one)));
        let ratios = bounds
            .iter()
            .map(|(interval, adversary)| (*interval, &adversary.tree.ratio));
        let file = |(interval, place): (Interval, usize)| {
            let (_, adversary) = bounds[place];
            AdversaryFile {
                text: write_family_tree(&adversary.tree, &family.on(&interval)),
                seed: adversary.seed.and_then(|seed| seeds.get(seed)).cloned(),
                interval,
            }
        };
        Ok(best_bounds(family, ratios, Ordering::Greater)?
            .into_iter()
            .map(file)
            .collect())
    }
}
