//! The adversary's side of a curve: trees whose sizes are functions of the parameter.

use std::cmp::Ordering;

use advex_check::Lower;
use advex_check::family::{Part, best_bounds};
use advex_exact::{Interval, Num};
use advex_files::{Source, read_tree, write_family_tree};
use advex_game::{Error, Exhausted, Family, Member, Setting, Tree};

use super::gaps::width;
use super::question::Query;
use crate::explore::Find;
use crate::family::{accepted_around, attempt};
use crate::monitor::Monitor;
use crate::playable::playable;
use crate::sharpen::{Lifted, carry};

/// So many shapes are carried to a value, and more after each failure nearby.
const CARRIED: usize = 4;
/// So many vertices are tried for the sizes of one shape.
const VERTICES: u64 = 4;
/// A shape must gain so much to replace another.
const GAIN: f64 = 1e-9;

/// What a search has found for one value.
#[derive(Clone)]
pub struct Seed {
    pub value: Num,
    pub find: Find,
}

/// A tree at one value, which may be carried to others.
struct Shape {
    value: Num,
    tree: Lower,
    /// The seed that it comes from.
    origin: usize,
}

pub(super) struct Adversary {
    /// It is in symbols, and claims its ratio.
    pub tree: Tree,
    lifted: Option<Lifted>,
    origin: Option<usize>,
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
    Ok(Tree::sequence(String::new(), game.with_known(known.clone()), Num::ONE, jobs))
}

pub(super) struct Adversaries<'a> {
    query: &'a Query<'a>,
    seeds: Vec<Seed>,
    shapes: Vec<Shape>,
    pub found: Vec<Adversary>,
}

impl<'a> Adversaries<'a> {
    pub fn new(query: &'a Query<'a>) -> Adversaries<'a> {
        Adversaries {
            query,
            seeds: Vec::new(),
            shapes: Vec::new(),
            found: Vec::new(),
        }
    }

    pub fn add_seed(&mut self, seed: Seed) {
        self.shapes.push(Shape {
            value: seed.value.clone(),
            tree: seed.find.tree.clone(),
            origin: self.seeds.len(),
        });
        self.seeds.push(seed);
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part<Lower>> {
        self.found.iter().flat_map(|adversary| &adversary.parts)
    }

    /// The best bound for a value, and the function that gives it.
    pub fn best_at(&self, value: &Num) -> Option<(Num, &Num)> {
        let bounds = self.found.iter().filter_map(|adversary| {
            Some((adversary.ratio_at(value)?, &adversary.tree.ratio))
        });
        bounds.max_by(|(one, _), (other, _)| one.cmp(other))
    }

    /// Has the checker judge the tree's file for as many values around this one as it can.
    fn judged(&self, mut tree: Tree, value: &Num, within: &Interval, monitor: &Monitor) -> Adversary {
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
            origin: None,
            reach: Interval::union(parts.iter().map(Part::interval)),
            parts,
        }
    }

    /// The nearest shapes, each from another seed.
    fn shapes_near(&self, value: &Num, count: usize) -> Vec<&Shape> {
        let distance = |shape: &Shape| (shape.value.approx() - value.approx()).abs();
        let mut shapes = Vec::from_iter(&self.shapes);
        shapes.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
        let mut origins = Vec::new();
        shapes.retain(|shape| {
            let is_new = !origins.contains(&shape.origin);
            origins.push(shape.origin);
            is_new
        });
        shapes.truncate(count);
        shapes
    }

    /// Looks for a better bound at a value, and says whether there is one.
    pub fn improve(&mut self, value: &Num, level: u32, monitor: &Monitor) -> Result<bool, Error> {
        let count = CARRIED + 2 * level as usize;
        Ok(self.improve_by_neighbours(value, monitor)?
            || (value.is_rational() && self.improve_by_shapes(value, count, monitor)?))
    }

    /// Carries so many shapes to a fraction, and lifts the best.
    pub fn improve_by_shapes(&mut self, value: &Num, count: usize, monitor: &Monitor) -> Result<bool, Error> {
        let Some(game) = self.query.game_at(value) else {
            return Ok(false);
        };
        let mut bar = self.best_at(value).map_or(0.0, |(bound, _)| bound.approx()) + GAIN;
        let mut gains = Vec::new();
        for shape in self.shapes_near(value, count) {
            let carried = attempt(monitor, || carry(&shape.tree, &game, bar, monitor))?;
            if let Some(sharp) = carried.filter(|sharp| sharp.tree.ratio.approx() > bar) {
                bar = sharp.tree.ratio.approx() + GAIN;
                gains.push(Shape {
                    value: value.clone(),
                    tree: sharp.tree,
                    origin: shape.origin,
                });
            }
        }
        while let Some(shape) = gains.pop() {
            let adversary = attempt(monitor, || self.lift(&shape, monitor))?;
            self.shapes.push(shape);
            if let Some(adversary) = adversary {
                self.found.push(adversary);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The sizes that hold for the most values.
    fn lift(&self, shape: &Shape, monitor: &Monitor) -> Result<Option<Adversary>, Error> {
        let Query { family, .. } = self.query;
        let Some(game) = self.query.game_of(&family.member_in_symbols(&shape.value)) else {
            return Ok(None);
        };
        let mut candidates = Vec::new();
        for lifted in Lifted::candidates(&shape.tree, &game, VERTICES, monitor)? {
            candidates.extend(lifted.tree(&game, monitor).map(|tree| (tree, Some(lifted))));
        }
        // With a ratio of 1 there are no rows. Any sequence that keeps the promises will do.
        if shape.tree.ratio == Num::ONE {
            candidates.push((any_sequence(&game)?, None));
        }
        let mut widest: Option<Adversary> = None;
        for (tree, lifted) in candidates {
            let adversary = Adversary {
                lifted,
                origin: Some(shape.origin),
                ..self.judged(tree, &shape.value, &family.interval, monitor)
            };
            let is_wider = |widest: &Adversary| adversary.width() > widest.width();
            if !adversary.reach.is_empty() && widest.as_ref().is_none_or(is_wider) {
                widest = Some(adversary);
            }
        }
        Ok(widest)
    }

    /// At the end of a tree's reach, a job may only have shrunk to nothing.
    fn improve_by_neighbours(&mut self, value: &Num, monitor: &Monitor) -> Result<bool, Error> {
        let point = Interval::point(value);
        let Some(game) = self.query.game_of(&self.query.family.member_in_symbols(value)) else {
            return Ok(false);
        };
        let mut is_better = false;
        for place in 0..self.found.len() {
            let Adversary { lifted, origin, reach, .. } = &self.found[place];
            let is_beside = |interval: &Interval| !interval.contains(value) && interval.joined(&point).is_some();
            let Some(lifted) = lifted.as_ref().filter(|_| reach.iter().any(is_beside)) else {
                continue;
            };
            let adversary = attempt(monitor, || {
                let bar = self.best_at(value).map(|(bound, _)| bound);
                let tree = lifted.tree(&game, monitor).filter(|tree| Some(tree.ratio.plain()) > bar);
                Ok(tree.map(|tree| self.judged(tree, value, &point, monitor)))
            })?;
            if let Some(adversary) = adversary.filter(|adversary| !adversary.reach.is_empty()) {
                let origin = *origin;
                self.found.push(Adversary { origin, ..adversary });
                is_better = true;
            }
        }
        Ok(is_better)
    }

    /// Few files that have the best bound for each value, rising.
    pub fn files(&self, family: &Family) -> Result<Vec<AdversaryFile>, Exhausted> {
        let mut bounds = Vec::new();
        for adversary in &self.found {
            bounds.extend(adversary.reach.iter().map(|interval| (interval, adversary)));
        }
        bounds.sort_by(|(one, _), (other, _)| width(other).total_cmp(&width(one)));
        let ratios = bounds.iter().map(|(interval, adversary)| (*interval, &adversary.tree.ratio));
        let file = |(interval, place): (Interval, usize)| {
            let (_, adversary) = bounds[place];
            AdversaryFile {
                text: write_family_tree(&adversary.tree, &family.on(&interval)),
                seed: adversary.origin.map(|origin| self.seeds[origin].clone()),
                interval,
            }
        };
        Ok(best_bounds(family, ratios, Ordering::Greater)?.into_iter().map(file).collect())
    }
}
