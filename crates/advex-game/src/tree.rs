//! An adversary as a tree: a job at each node, and an answer to each placement.
//!
//! The jobs that have come are the same on every line of play that reaches a node. Only the loads
//! differ, where `then` answers several placements.

use std::collections::BTreeMap;

use advex_exact::Num;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::{Game, Job, Promise};

pub type NodeId = NodeIndex;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Stop,
    Job(Job),
}

/// The key under which an answer is listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Branch {
    Machine(usize),
    Then,
}

/// A `let` entry, as typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constant {
    pub name: String,
    pub text: String,
}

/// The numbers that a file gave by way of its constants, so that a copy of it can do the same.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    pub constants: Vec<Constant>,
    pub ratio: Option<String>,
    pub due: Option<String>,
    pub known: BTreeMap<Promise, String>,
    pub sizes: BTreeMap<NodeId, String>,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub title: String,
    /// Every promise in it has a value.
    pub game: Game,
    /// The ratio that the tree claims to force.
    pub ratio: Num,
    pub spelling: Spelling,
    graph: DiGraph<Node, Branch>,
}

impl Tree {
    /// The most jobs on one line of play.
    pub const MAX_DEPTH: usize = 5_000;

    /// A tree that is just its root.
    pub fn new(title: String, game: Game, ratio: Num, root: Node) -> Tree {
        let mut graph = DiGraph::new();
        graph.add_node(root);
        Tree { title, game, ratio, spelling: Spelling::default(), graph }
    }

    /// The adversary that sends these jobs whatever the algorithm does.
    pub fn sequence(title: String, game: Game, ratio: Num, jobs: &[Job]) -> Tree {
        let mut nodes = jobs.iter().cloned().map(Node::Job);
        let mut tree = Tree::new(title, game, ratio, nodes.next().unwrap_or(Node::Stop));
        nodes.fold(tree.root(), |parent, node| tree.add(parent, Branch::Then, node));
        tree
    }

    /// Lists a new answer under a key that `parent` does not have yet.
    pub fn add(&mut self, parent: NodeId, branch: Branch, node: Node) -> NodeId {
        let child = self.graph.add_node(node);
        self.graph.add_edge(parent, child, branch);
        child
    }

    pub fn root(&self) -> NodeId {
        NodeId::new(0)
    }

    /// The job that a node sends, or `None` where it stops.
    pub fn job(&self, node: NodeId) -> Option<&Job> {
        match &self.graph[node] {
            Node::Job(job) => Some(job),
            Node::Stop => None,
        }
    }

    /// The listed answers: by machine, and `then` last.
    pub fn branches(&self, node: NodeId) -> Vec<(Branch, NodeId)> {
        let mut branches: Vec<_> =
            self.graph.edges(node).map(|edge| (*edge.weight(), edge.target())).collect();
        branches.sort();
        branches
    }

    /// The answer to placing a node's job on `machine`, given the loads before it: the machine's own
    /// key, else its first listed twin's, else `then`, else a stop, which is `None`. Also returns the
    /// name that the machine goes by from here on, which is the twin's where a twin answers.
    pub fn answer(&self, node: NodeId, loads: &[Num], machine: usize) -> (usize, Option<NodeId>) {
        let branches = self.branches(node);
        let listed =
            |key: Branch| branches.iter().find(|(branch, _)| *branch == key).map(|(_, child)| *child);
        if let Some(child) = listed(Branch::Machine(machine)) {
            return (machine, Some(child));
        }
        let twin = branches.iter().find_map(|&(branch, child)| match branch {
            Branch::Machine(other) if self.game.are_twins(loads, machine, other) => {
                Some((other, Some(child)))
            }
            _ => None,
        });
        twin.unwrap_or((machine, listed(Branch::Then)))
    }
}
