//! A tree's shape in a neighbouring game, which has other speeds or other promised values.

use advex_check::Lower;
use advex_exact::{Linear, Num};
use advex_game::{Error, Exhausted, Promise, Setting, Tree};

use super::exact::{Constraint, Substitution};
use super::program::Program;
use super::resize::resized;
use super::shape::Shape;
use super::tolerance::TIE;
use super::trees::{Sharpened, has_slope, plain, sharpen, sharpen_past};
use super::walk::{MOST_CHANGE, shape_of};
use crate::endings::unless_undecided;
use crate::fractions::{nearest, simplest_between};
use crate::monitor::Monitor;

/// The exact simplex method is too slow for larger trees.
const MAX_NODES: usize = 300;
/// The shares of its excess over 1 that the ratio may lose on the way, in hundredths.
const LOSSES: [i64; 3] = [5, 30, 100];

/// The best sizes that are found for the shape in this game. The checker judges them as it does any
/// others. A shape that stays below the `bar` may be left with poorer ones.
pub(crate) fn carry(
    tree: &Lower,
    game: &Setting,
    bar: f64,
    monitor: &Monitor,
) -> Result<Option<Sharpened>, Error> {
    let Some(tree) = plain(tree, monitor)?.filter(|plain| plain.size() <= MAX_NODES) else {
        return Ok(None);
    };
    let kept: Vec<Promise> = game.known.keys().copied().collect();
    let same_sizes = tree.resized(|node| tree.job(node).map_or(Num::ZERO, |job| job.size.clone()));
    let mut starts = vec![same_sizes];
    if let Ok(Ok(Some(moved))) =
        monitor.guard(|| moved(&tree, &with_values_of(&tree, game), &kept, monitor))
    {
        starts.push(moved);
    }
    let mut best: Option<Sharpened> = None;
    for mut start in starts {
        start.game = with_values_of(&start, game);
        start.ratio = Num::ZERO;
        let Ok(Ok(Ok(start))) = monitor.guard(|| Lower::of(start)) else {
            continue;
        };
        let bar = best
            .as_ref()
            .map_or(bar, |best| bar.max(best.tree.ratio.approx() + TIE));
        let sharp = match start.sequences.is_empty() {
            true => sharpen_past(&start, &kept, bar, monitor),
            false => sharpen(&start, &kept, monitor),
        };
        if let Some(sharp) = unless_undecided(sharp)?
            && best
                .as_ref()
                .is_none_or(|best| sharp.tree.ratio > best.tree.ratio)
        {
            best = Some(sharp);
        }
    }
    Ok(best)
}

/// The game, with the tree's values for the promises that it leaves open.
pub(super) fn with_values_of(tree: &Tree, game: &Setting) -> Setting {
    let mut known = tree.game.known.clone();
    known.extend(game.known.clone());
    game.with_known(known)
}

/// Puts the other game's promised values and speeds in place of the shape's own.
pub(super) fn take_numbers(shape: &mut Shape, game: &Setting) {
    for (promise, &variable) in &shape.promised {
        shape.values[variable] = game.known[promise].clone();
    }
    let mut changes = Vec::new();
    for (old, new) in shape
        .tree
        .game
        .machine_speeds()
        .into_iter()
        .zip(game.machine_speeds())
    {
        changes.push((Num::ONE / &old, Num::ONE / &new));
        changes.push((old, new));
    }
    // The first factor is the plain 1, which is no speed.
    for factor in &mut shape.factors[1..] {
        if let Some((_, new)) = changes.iter().find(|(old, _)| old == factor) {
            *factor = new.clone();
        }
    }
}

/// Sizes that meet the shape's rows with the numbers of the other game, at a somewhat lower ratio.
fn moved(
    tree: &Tree,
    game: &Setting,
    kept: &[Promise],
    monitor: &Monitor,
) -> Result<Option<Tree>, Exhausted> {
    if !has_slope(tree) || tree.sharing.is_some() {
        return Ok(None);
    }
    let mut shape = shape_of(tree, kept, Num::ZERO, monitor)?;
    let rows = Program::new(&shape)?.rows;
    take_numbers(&mut shape, game);
    let substitution = Substitution::new(&shape);
    // A job that vanished would change the shape.
    let stays = |size: usize| {
        let least = Linear::from(&shape.values[size] / Num::int(MOST_CHANGE));
        Constraint {
            form: &least - substitution.of(size),
            is_equation: false,
        }
    };
    for loss in LOSSES {
        let excess = (tree.ratio.approx() - 1.0) * (1.0 - loss as f64 / 100.0);
        let ratio = Num::ONE + simplest_between(&nearest(0.99 * excess), &nearest(excess));
        let mut constraints: Vec<Constraint> = rows
            .iter()
            .map(|row| substitution.constraint(row, &ratio))
            .collect();
        constraints.extend((0..shape.sizes()).map(stays));
        if let Some(point) = substitution.solve(constraints, shape.values.len())? {
            return Ok(Some(resized(&shape, &point)));
        }
    }
    Ok(None)
}
