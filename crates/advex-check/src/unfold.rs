//! Every position of a tree, for listing and drawing. No verdict rests on this.

use advex_exact::Num;
use advex_game::{Exhausted, Job, NodeId, Tree};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::position::{Move, Position};
use crate::walk::position_key;

/// The most positions that are listed or drawn.
const MAX_VIEWS: usize = 100_000;

#[derive(Clone, Debug)]
pub enum View {
    /// The adversary sends a job.
    Job(Job),
    /// It stops. The position holds the first line of play that ends here.
    Stop(Box<Position>),
}

/// The root is node 0. Each edge lists the machine that takes the job, then the twins that it
/// answers for. Lines of play that reach the same node with the same loads are joined.
pub type Unfolding = DiGraph<View, Vec<usize>>;

/// The tree must break no rule of the game.
pub fn unfold(tree: &Tree) -> Result<Unfolding, Exhausted> {
    let tree = &tree.expanded(MAX_VIEWS)?;
    let mut unfolder =
        Unfolder { tree, graph: Unfolding::new(), known: FxHashMap::default(), moves: Vec::new() };
    unfolder.view(tree.root(), false, &tree.game.empty_loads())?;
    Ok(unfolder.graph)
}

struct Unfolder<'a> {
    tree: &'a Tree,
    graph: Unfolding,
    known: FxHashMap<(Box<[u8]>, bool), NodeIndex>,
    moves: Vec<Move>,
}

impl Unfolder<'_> {
    /// `past` means the stop that follows the node where it lists no answer.
    fn view(&mut self, node: NodeId, past: bool, loads: &[Num]) -> Result<NodeIndex, Exhausted> {
        let (tree, key) = (self.tree, (position_key(node, loads.iter()), past));
        if let Some(&view) = self.known.get(&key) {
            return Ok(view);
        }
        if self.known.len() == MAX_VIEWS {
            return Err(Exhausted(format!(
                "the tree has more than {MAX_VIEWS} positions, too many to list or draw"
            )));
        }
        let job = tree.job(node).filter(|_| !past);
        let view = self.graph.add_node(match job {
            Some(job) => View::Job(job.clone()),
            None => View::Stop(Box::new(Position::after(&tree.game, &self.moves)?)),
        });
        self.known.insert(key, view);
        let Some(job) = job else { return Ok(view) };
        let answers: Vec<_> = tree.game.takers(job.level).map(|i| (i, tree.answer(node, loads, i))).collect();
        for &(machine, (_, answer)) in answers.iter().filter(|(machine, (name, _))| machine == name) {
            let twins = answers.iter().filter(|(twin, (name, _))| *name == machine && *twin != machine);
            let machines = [machine].into_iter().chain(twins.map(|(twin, _)| *twin)).collect();
            let mut loads = loads.to_vec();
            loads[machine] += &job.size;
            self.moves.push(Move { job: job.clone(), machine });
            let child = self.view(answer.unwrap_or(node), answer.is_none(), &loads)?;
            self.moves.pop();
            self.graph.add_edge(view, child, machines);
        }
        Ok(view)
    }
}
