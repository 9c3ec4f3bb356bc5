//! The best real sizes for a tree's shape.
//!
//! For a fixed ratio the shape is a linear program. Halving finds the greatest ratio to ten digits, and the rows that
//! conflict just above it give its equation. The offline schedules are then chosen anew, until nothing improves.
//! So the result is a local best: no small change of the sizes with those schedules does better.

mod equation;
mod rows;

use advex_check::check;
use advex_exact::{Atom, Formula, Linear, Num};
use advex_game::{Branch, Constant, Exhausted, Job, Node, NodeId, Promise, Tree};

use crate::Monitor;
use crate::fractions::simplest_between;
use crate::linear::{self, Effort, Solver, Spent};
use rows::{Row, Shape};

const MAX_NODES: usize = 2_000;
const MAX_ROUNDS: usize = 20;

#[derive(Clone, Debug)]
pub struct Sharpened {
    /// The checker has accepted it, and its `ratio` is its value.
    pub tree: Tree,
    /// False where the best ratio's exact form was not found, and the tree is a rational one within 10^-9 of it.
    pub is_exact: bool,
    /// Why the search ended early, if it did.
    pub unfinished: Option<Exhausted>,
}

/// The tree must keep the game's rules and its promises. The promised values may change, except those in `kept`.
pub fn sharpen(tree: &Tree, kept: &[Promise], monitor: &Monitor) -> Result<Sharpened, Exhausted> {
    let too_large =
        || Exhausted(format!("sharpen takes trees of at most {MAX_NODES} nodes in the plain form"));
    let plain =
        tree.expanded(MAX_NODES).ok().filter(|plain| plain.size() <= MAX_NODES).ok_or_else(too_large)?;
    let tree = valued(plain)?.ok_or_else(|| Exhausted("the tree breaks a rule or a promise".to_string()))?;
    let mut best = Sharpened { tree, is_exact: true, unfinished: None };
    // With a ratio of 1 and no machine full, the rows would be met by sizes of zero.
    let has_slope = best.tree.job(best.tree.root()).is_some()
        && (best.tree.ratio > Num::ONE || best.tree.game.objective.due().is_none());
    for _ in (0..MAX_ROUNDS).filter(|_| has_slope) {
        let before = best.tree.ratio.clone();
        for ties_are_full in [true, false] {
            let shape = Shape::new(&best.tree, kept, ties_are_full)?;
            match improve(&shape, &mut Effort::new(u64::MAX, monitor)) {
                Ok(Some((tree, is_exact))) => (best.tree, best.is_exact) = (tree, is_exact),
                Ok(None) => {}
                Err(Spent) => return Ok(Sharpened { unfinished: monitor.check_time().err(), ..best }),
            }
        }
        if best.tree.ratio == before {
            break;
        }
    }
    Ok(best)
}

/// The tree with its value as its ratio, unless it breaks a rule or a promise.
fn valued(mut tree: Tree) -> Result<Option<Tree>, Exhausted> {
    let claimed = std::mem::take(&mut tree.ratio);
    let verdict = check(&tree)?;
    let Some(value) = verdict.bound.filter(|_| verdict.failure.is_none()) else { return Ok(None) };
    tree.spelling.ratio.take_if(|_| claimed != value);
    tree.ratio = value;
    Ok(Some(tree))
}

/// A shape's linear program at one ratio.
struct Program {
    solver: Solver,
    nodes: Vec<linear::Node>,
}

impl Program {
    fn new(shape: &Shape, ratio: &Num) -> Program {
        let mut solver = Solver::new(shape.dimension());
        let nodes = shape
            .rows
            .iter()
            .map(|row| solver.node(&Atom { form: row.at(ratio), strict: false }.into()))
            .collect();
        Program { solver, nodes }
    }

    /// The places of rows that conflict, if some do.
    fn conflict(&mut self, effort: &mut Effort) -> Result<Option<Vec<usize>>, Spent> {
        let conditions: Vec<&linear::Node> = self.nodes.iter().collect();
        Ok(self.solver.refute(&conditions, effort)?.map(|refutation| refutation.used))
    }

    /// A solution in which as many sizes as can be are simple: one met before, the due date, or the size as it was.
    fn simple_point(mut self, shape: &Shape, effort: &mut Effort) -> Result<Option<Vec<Num>>, Spent> {
        let mut met: Vec<Num> = shape.tree.game.objective.due().cloned().into_iter().collect();
        for (node, job) in shape.reached.iter().filter_map(|&node| Some((node, shape.tree.job(node)?))) {
            if self.conflict(effort)?.is_some() {
                return Ok(None);
            }
            let size = Linear::variable(node.index());
            let now = self.solver.value(&size).real;
            let choices = [&job.size]
                .into_iter()
                .filter(|size| size.is_rational())
                .chain(met.iter().take(8))
                .chain([&now]);
            for value in choices.cloned().collect::<Vec<Num>>() {
                self.nodes.push(self.solver.node(&Formula::equal(&size, &value.clone().into())));
                if self.conflict(effort)?.is_none() {
                    met.extend((value.is_positive() && !met.contains(&value)).then_some(value));
                    break;
                }
                self.nodes.pop();
            }
        }
        Ok(self
            .conflict(effort)?
            .is_none()
            .then(|| self.solver.point().iter().map(|near| near.real.clone()).collect()))
    }
}

/// A checked tree of this shape with a higher value, and whether that is the shape's exact best.
fn improve(shape: &Shape, effort: &mut Effort) -> Result<Option<(Tree, bool)>, Spent> {
    let (value, precision) = (&shape.tree.ratio, Num::fraction(1, 10_000_000_000));
    let (mut low, mut high) =
        (simplest_between(&(value - &precision), value), Num::from(shape.tree.game.machines.len() + 1));
    let mut conflict = Vec::new();
    // The first try is just above the value, which settles a tree that is sharp already.
    let mut middle = simplest_between(&(value + &precision / Num::int(2)), &(value + &precision));
    while &high - &low > &precision * Num::int(2) {
        match Program::new(shape, &middle).conflict(effort)? {
            Some(places) => (high, conflict) = (middle, places),
            None => low = middle,
        }
        let third = (&high - &low) / Num::int(3);
        middle = simplest_between(&(&low + &third), &(&high - &third));
    }
    let rows: Vec<&Row> = shape.rows.iter().collect();
    let exact = equation::critical_ratio(
        &conflict.iter().map(|&place| rows[place]).collect::<Vec<&Row>>(),
        &low,
        &high,
    );
    for (ratio, is_exact) in exact.map(|ratio| (ratio, true)).into_iter().chain([(low, false)]) {
        if ratio <= *value {
            break;
        }
        let Some(point) = Program::new(shape, &ratio).simple_point(shape, effort)? else { continue };
        if let Ok(Some(mut tree)) = valued(resized(shape, &point))
            && tree.ratio >= ratio
        {
            // The value may have come out in another form than the root's own.
            tree.ratio = if tree.ratio == ratio { ratio } else { tree.ratio };
            tree.spelling.constants =
                Num::roots(tree.numbers()).iter().map(|root| Constant::of_root(root)).collect();
            return Ok(Some((tree, is_exact)));
        }
    }
    Ok(None)
}

/// The tree with these sizes. A job that has shrunk to nothing gives way to one of its answers.
fn resized(shape: &Shape, point: &[Num]) -> Tree {
    let mut game = shape.tree.game.clone();
    game.known.extend(shape.promised.iter().map(|(promise, value)| (*promise, value.value(point))));
    let (root, node) = surviving(shape, point, shape.tree.root());
    let mut tree = Tree::new(shape.tree.title.clone(), game, Num::ZERO, node);
    let mut waiting = vec![(root, tree.root())];
    while let Some((old, new)) = waiting.pop() {
        for (branch, child) in old.map(|old| answers(shape, old)).unwrap_or_default() {
            let (child, node) = surviving(shape, point, child);
            waiting.push((child, tree.add(new, branch, node)));
        }
    }
    tree
}

fn answers(shape: &Shape, node: NodeId) -> Vec<(Branch, NodeId)> {
    let is_used =
        |(_, child): &(Branch, NodeId)| shape.reached.contains(child) || shape.tree.job(*child).is_none();
    shape.tree.branches(node).into_iter().filter(is_used).collect()
}

fn surviving(shape: &Shape, point: &[Num], node: NodeId) -> (Option<NodeId>, Node) {
    let size = point[node.index()].clone();
    match shape.tree.job(node) {
        Some(job) if size.is_positive() => (Some(node), Node::Job(Job { size, level: job.level })),
        _ => answers(shape, node)
            .first()
            .map_or((None, Node::Stop), |&(_, child)| surviving(shape, point, child)),
    }
}
