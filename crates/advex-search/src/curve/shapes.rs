//! The best trees for single values, in plain numbers: carried from other values, or won from the
//! search over the reals.

use advex_check::Lower;
use advex_check::family::Part;
use advex_exact::Num;
use advex_game::{Error, Exhausted, Promise, Setting, Tree};

use super::question::Query;
use crate::exact::{ExactSearch, MAX_MACHINES, Probe};
use crate::explore::Find;
use crate::family::attempt;
use crate::fractions::{nearest, simplest_between};
use crate::monitor::Monitor;
use crate::sharpen::{carry, sharpen_past};
use crate::shorten::tidy;

/// A shape must gain so much to replace another.
const GAIN: f64 = 1e-9;
/// The search over the reals is asked for a fraction that is so far above the best ratio.
const MARGIN: f64 = 1e-6;

/// A promised optimum is loosened by so many hundredths, one after another, for a tree that breaks it.
const LOOSENINGS: [i64; 8] = [1, 1, 2, 4, 8, 16, 25, 25];

/// What a search of the grids has found for one value.
#[derive(Clone)]
pub struct Seed {
    pub value: Num,
    pub find: Find,
}

/// A tree at one value, which may be carried to others.
#[derive(Clone)]
pub(super) struct Shape {
    pub value: Num,
    pub tree: Lower,
    /// The seed that it comes from, or with which the search for it began.
    pub seed: usize,
    /// The first of the shapes that have been carried to it.
    ancestor: usize,
}

/// Which shapes are carried to a value: so many of the nearest that are no larger than this.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    pub count: usize,
    pub most_nodes: usize,
}

impl Pick {
    pub const NEAREST: Pick = Pick {
        count: 1,
        most_nodes: usize::MAX,
    };

    /// More are carried after each failure nearby.
    pub fn at_level(level: u32) -> Pick {
        Pick {
            count: 4 + 2 * level as usize,
            ..Pick::NEAREST
        }
    }
}

#[derive(Default)]
pub(super) struct Shapes {
    pub seeds: Vec<Seed>,
    all: Vec<Shape>,
}

/// How a challenge ends.
pub(super) struct Challenge {
    /// The best tree, if it is above the ratio that was given.
    pub better: Option<Shape>,
    /// Whether some algorithm seems to keep the best ratio.
    pub seems_tight: bool,
}

impl Shapes {
    pub fn add_seed(&mut self, seed: Seed) {
        self.add_new(&seed.value, seed.find.tree.clone(), self.seeds.len());
        self.seeds.push(seed);
    }

    /// One member of each tree that an earlier search has for these values.
    pub fn add_earlier(&mut self, query: &Query, monitor: &Monitor) -> Result<(), Error> {
        let is_one_tree = |one: &Part<Lower>, other: &Part<Lower>| {
            let [one, other] = [one, other].map(Part::finding);
            one.size() == other.size() && one.ratio.has_form_of(&other.ratio)
        };
        let found = attempt(monitor, || {
            let mut found = Vec::new();
            let parts = query
                .earlier
                .iter()
                .filter(|part| part.interval().as_point().is_none());
            let mut parts = Vec::from_iter(parts);
            parts.retain(|part| {
                part.interval()
                    .intersection(&query.family.interval)
                    .is_some()
            });
            parts.dedup_by(|one, other| is_one_tree(one, other));
            for part in parts {
                let value = part.interval().fraction_at([250, 750]);
                if let Some(tree) = member_at(part.finding(), &value)
                    && let Ok(tree) = Lower::of(tree)?
                {
                    found.push((value, tree));
                }
            }
            Ok(Some(found))
        })?;
        for (value, tree) in found.into_iter().flatten() {
            self.add_new(&value, tree, 0);
        }
        Ok(())
    }

    fn add_new(&mut self, value: &Num, tree: Lower, seed: usize) -> Shape {
        let shape = Shape {
            value: value.clone(),
            tree,
            seed,
            ancestor: self.all.len(),
        };
        self.all.push(shape.clone());
        shape
    }

    /// The nearest shapes, each with another ancestor.
    fn near(&self, value: &Num, pick: Pick) -> Vec<&Shape> {
        let distance = |shape: &Shape| (shape.value.approx() - value.approx()).abs();
        let mut shapes = Vec::from_iter(self.all.iter().rev());
        shapes.retain(|shape| shape.tree.size() <= pick.most_nodes);
        shapes.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
        let mut ancestors = Vec::new();
        shapes.retain(|shape| {
            let is_new = !ancestors.contains(&shape.ancestor);
            ancestors.push(shape.ancestor);
            is_new
        });
        shapes.truncate(pick.count);
        shapes
    }

    /// Carries shapes to the game of a value, the smallest first. Gives the best, if it is
    /// above the `bar`.
    pub fn carried(
        &mut self,
        (value, game): (&Num, &Setting),
        pick: Pick,
        mut bar: f64,
        monitor: &Monitor,
    ) -> Result<Option<Shape>, Error> {
        let mut shapes = self.near(value, pick);
        shapes.sort_by_key(|shape| shape.tree.size());
        let mut best = None;
        for shape in shapes {
            let carried = attempt(monitor, || carry(&shape.tree, game, bar + GAIN, monitor))?;
            if let Some(sharp) = carried.filter(|sharp| sharp.tree.ratio.approx() > bar + GAIN) {
                bar = sharp.tree.ratio.approx();
                best = Some(Shape {
                    value: value.clone(),
                    tree: sharp.tree,
                    ..*shape
                });
            }
        }
        self.all.extend(best.clone());
        Ok(best)
    }

    /// Asks the search over the reals for a little more than the best ratio, for as long as the
    /// adversary's win there gives a better tree.
    pub fn challenge(
        &mut self,
        (value, game): (&Num, &Setting),
        mut ratio: f64,
        monitor: &Monitor,
    ) -> Result<Challenge, Error> {
        let mut best = None;
        let mut seems_tight = game.machines.len() > MAX_MACHINES;
        'ratios: while !seems_tight {
            let above = simplest_between(&nearest(ratio + MARGIN), &nearest(ratio + 2.0 * MARGIN));
            let mut search = ExactSearch::new(game, &above);
            while let Some(probe) = attempt(monitor, || search.probe(monitor).map(Some))? {
                let Probe::Lost(tree) = probe else {
                    seems_tight = true;
                    continue 'ratios;
                };
                let better = attempt(monitor, || {
                    match tree.map(|tree| accepted(*tree)).transpose()?.flatten() {
                        Some(tree) => sharpened_past(tree, game, ratio + GAIN, monitor),
                        None => Ok(None),
                    }
                })?;
                if let Some(tree) = better {
                    ratio = tree.ratio.approx();
                    best = Some(tree);
                    continue 'ratios;
                }
            }
            break;
        }
        let seed = self
            .near(value, Pick::NEAREST)
            .first()
            .map_or(0, |shape| shape.seed);
        Ok(Challenge {
            better: best.map(|tree| self.add_new(value, tree, seed)),
            seems_tight,
        })
    }
}

/// A tree in symbols, at one value. One with sand has no shape to carry.
fn member_at(tree: &Tree, value: &Num) -> Option<Tree> {
    let none = Num::ZERO;
    let size_of = |node| tree.job(node).map_or(&none, |job| &job.size);
    let mut numbers = Num::all_at(tree.nodes().map(size_of).chain([&tree.ratio]), value)?;
    let ratio = numbers.pop()?;
    let mut member = tree.resized(|node| numbers[node.index()].clone());
    (member.game, member.ratio) = (tree.game.at(value)?, ratio);
    (tree.sand.is_none() && tree.sharing.is_none()).then_some(member)
}

/// The search over the reals lets the offline side split jobs, so its tree may break a promised
/// optimum. With a looser promise it forces less, but keeps its shape.
fn accepted(mut tree: Tree) -> Result<Option<Lower>, Exhausted> {
    for hundredths in LOOSENINGS {
        if let Ok(lower) = Lower::of(tree.clone())? {
            return Ok(Some(lower));
        }
        let Some((promise, value)) = tree.game.benchmark().zip(tree.game.bound_for_optimum())
        else {
            break;
        };
        let step = Num::fraction(100 + hundredths, 100);
        let looser = if tree.game.objective.maximises() {
            value / &step
        } else {
            value * &step
        };
        tree.game.known.insert(promise, looser);
    }
    Ok(None)
}

/// A short tree with the best sizes for its shape, if those are above the `bar`.
fn sharpened_past(
    tree: Lower,
    game: &Setting,
    bar: f64,
    monitor: &Monitor,
) -> Result<Option<Lower>, Error> {
    let kept: Vec<Promise> = game.known.keys().copied().collect();
    let tree = match tree.ratio.approx() > bar {
        true => tidy(tree, &kept, |_| true, monitor)?,
        false => tree,
    };
    let sharp = sharpen_past(&tree, &kept, bar, monitor)?.tree;
    if sharp.ratio.approx() <= bar {
        return Ok(None);
    }
    tidy(sharp, &kept, |_| true, monitor).map(Some)
}
