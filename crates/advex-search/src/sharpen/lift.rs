//! From a sharpened tree at one value of a parameter to sizes that are functions of it.
//!
//! The rows that hold the ratio back give its equation. The sizes are a vertex of the program, so
//! the rows that are tight there fix them. Both are worked out in symbols, and the checker says for
//! which values the result is an adversary.

use std::time::Duration;

use advex_check::Lower;
use advex_exact::{Linear, Num, poll};
use advex_game::{Error, Exhausted, Member, Promise, Setting, Tree};
use fastrand::Rng;

use super::carry::{take_numbers, with_values_of};
use super::equation::critical_polynomial;
use super::exact::Substitution;
use super::program::Program;
use super::resize::resized;
use super::shape::Shape;
use super::trees::{core_rows, has_slope, plain, ratio_bracket};
use super::walk::shape_of;
use crate::algebra::root_in_symbols;
use crate::fractions::{nearest, simplest_between};
use crate::monitor::Monitor;

/// A row with less slack is tight.
const TIGHT: f64 = 1e-9;
/// A size that can rise so far has no upper bound.
const FAR: f64 = 1_000.0;

/// After this time, no further vertex is tried.
const VERTICES_TIME: Duration = Duration::from_millis(300);

/// A shape with a value for each of its variables.
pub(crate) struct Lifted {
    /// The tree whose shape it is, in plain numbers.
    seed: Tree,
    point: Vec<Num>,
    pub ratio: Num,
}

/// The seed's shape with the game's numbers. The other constants only set the scale or keep a size
/// in bounds, so fractions serve for them.
fn shape_in<'a>(
    seed: &'a Tree,
    game: &Setting,
    monitor: &'a Monitor,
) -> Result<Shape<'a>, Exhausted> {
    let kept: Vec<Promise> = game.known.keys().copied().collect();
    let mut shape = shape_of(seed, &kept, Num::ZERO, monitor)?;
    for value in shape.values.iter_mut().filter(|value| !value.is_rational()) {
        let near = |offset: f64| nearest(value.approx() * (1.0 + offset));
        *value = simplest_between(&near(-1e-12), &near(1e-12));
    }
    take_numbers(&mut shape, &with_values_of(seed, game));
    Ok(shape)
}

/// Where the game has no scale of its own, the tree's first promised size or its first job gets
/// size 1.
fn on_unit_scale(tree: &Tree, game: &Setting) -> Tree {
    let promised = tree.game.scale_values().next().map(|(_, value)| value);
    let unit = promised.or(tree.job(tree.root()).map(|job| &job.size));
    match unit.filter(|_| game.sizes().next().is_none()) {
        Some(unit) => tree.scaled(&(Num::ONE / unit)),
        None => tree.clone(),
    }
}

impl Lifted {
    /// The different results from so many vertices. The game is the tree's, in symbols.
    pub fn candidates(
        tree: &Lower,
        game: &Setting,
        vertices: u64,
        monitor: &Monitor,
    ) -> Result<Vec<Lifted>, Error> {
        let Some(tree) = plain(tree, monitor)?.filter(|tree| has_slope(tree)) else {
            return Ok(Vec::new());
        };
        let seed = on_unit_scale(&tree, game);
        let shape = shape_in(&seed, game, monitor)?;
        let mut program = Program::new(&shape)?;
        program.raise()?;
        let [low, high] = ratio_bracket(&program);
        let polynomial = critical_polynomial(&core_rows(&program), &high);
        let Some(ratio) =
            polynomial.and_then(|equation| root_in_symbols("r", &equation, &low, &high))
        else {
            return Ok(Vec::new());
        };
        let mut found: Vec<Lifted> = Vec::new();
        let started = monitor.elapsed();
        for vertex in 0..vertices {
            if !found.is_empty() && monitor.elapsed() - started > VERTICES_TIME {
                break;
            }
            if let Some(point) = vertex_in_symbols(&program, &ratio, vertex)?
                && found.iter().all(|other| other.point != point)
            {
                let (seed, ratio) = (seed.clone(), ratio.clone());
                found.push(Lifted { seed, point, ratio });
            }
        }
        Ok(found)
    }

    /// The tree for one member and its game, without the jobs that have no size there.
    pub fn tree(&self, member: &Member, game: &Setting, monitor: &Monitor) -> Option<Tree> {
        let mut point = Num::all_at(self.point.iter().chain([&self.ratio]), &member.value)?;
        let ratio = point.pop()?;
        let mut tree = resized(&shape_in(&self.seed, game, monitor).ok()?, &point);
        tree.game = with_values_of(&tree, game);
        tree.ratio = ratio;
        Some(tree)
    }
}

/// Pushes each variable in turn to an end of its room. Vertex 0 has them all small, and so has no
/// job that it can do without.
fn vertex_in_symbols(
    program: &Program,
    ratio: &Num,
    vertex: u64,
) -> Result<Option<Vec<Num>>, Exhausted> {
    let shape = program.shape;
    let substitution = Substitution::new(shape);
    let mut simplex = program.simplex(ratio.approx())?;
    simplex.pin(program.spare());
    let mut free =
        Vec::from_iter((0..shape.values.len()).filter(|&variable| !substitution.is_set(variable)));
    let mut random = Rng::with_seed(vertex);
    if vertex > 1 {
        random.shuffle(&mut free);
    }
    for &variable in &free {
        if simplex.push(variable, 0.0)? < TIGHT {
            simplex.pin(variable);
        }
    }
    for &variable in &free {
        let rises =
            simplex.point[variable] >= TIGHT && vertex > 0 && (vertex == 1 || random.bool());
        if !rises || simplex.push(variable, FAR)? > FAR / 2.0 {
            simplex.push(variable, 0.0)?;
        }
        simplex.pin(variable);
    }
    let vanished = free
        .iter()
        .filter(|&&variable| simplex.point[variable] < TIGHT);
    let mut equations = Vec::from_iter(vanished.map(|&variable| Linear::variable(variable)));
    for (index, row) in program.rows.iter().enumerate() {
        if simplex.slack(index) < TIGHT {
            equations.push(substitution.constraint(row, ratio).form);
        }
    }
    let Some(mut point) = only_solution(equations, &free, shape.values.len()) else {
        return Ok(None);
    };
    for &variable in &shape.pinned {
        point[variable] = shape.values[variable].clone();
    }
    Ok(Some(point))
}

/// Gaussian elimination, with the simplest pivot first, since a quotient of roots is long. Equations
/// that are left over are not looked at.
fn only_solution(mut equations: Vec<Linear>, unknowns: &[usize], count: usize) -> Option<Vec<Num>> {
    let mut solved: Vec<(usize, Linear)> = Vec::new();
    while solved.len() < unknowns.len() {
        poll();
        let pivots = equations.iter().enumerate().flat_map(|(place, equation)| {
            equation.terms().iter().map(move |(variable, factor)| {
                let cost = (
                    !factor.is_rootless(),
                    !factor.is_rational(),
                    equation.terms().len(),
                );
                (cost, place, *variable)
            })
        });
        let (_, place, variable) = pivots.min()?;
        let equation = equations.swap_remove(place);
        let equation = equation.scaled(&equation.coefficient(variable)?.recip()?);
        for other in &mut equations {
            if let Some(factor) = other.coefficient(variable) {
                *other = other.plus_scaled(&equation, &-factor);
            }
        }
        solved.push((variable, equation));
    }
    // Each variable is still 0 when its own equation is read.
    let mut point = vec![Num::ZERO; count];
    for (variable, equation) in solved.iter().rev() {
        point[*variable] = -equation.value(&point);
    }
    Some(point)
}
