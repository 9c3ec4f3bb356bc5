//! The adversary's win over the reals, as a tree.
//!
//! Its jobs are real ones. Its stops were judged by bounds on OPT, so the tree may force less than
//! the ratio, and only the checker can tell.

use advex_exact::Num;
use advex_game::{Branch, Job, Node, NodeId, Setting, Tree};

use super::game::RealGame;
use super::region::{Cause, RegionId};
use super::regions::Regions;
use super::rough::{Point, Row};
use crate::fractions::{nearest, simplest_between};

/// A larger tree is too slow to sharpen and to shorten.
const MAX_NODES: usize = 600;
/// A job with less room than this has just one size.
const LEAST_ROOM: f64 = 1e-8;

/// A state in floats, and the value of each variable exactly. A job that must complete a total gets
/// its size from the second.
struct State {
    rough: Point,
    exact: Vec<Num>,
}

struct Player<'a> {
    game: &'a RealGame,
    regions: &'a Regions<'a>,
}

/// `None` where the tree is too large, or the algorithm has a power.
pub(super) fn tree(game: &RealGame, regions: &Regions, start: &Point) -> Option<Tree> {
    let mut exact = vec![
        Num::ZERO;
        game.moves.first()?.replies[0]
            .change
            .image
            .len()
            .max(game.job + 1)
    ];
    for (lane, &variable) in game.space.variables().iter().enumerate() {
        let near = |offset: f64| nearest(start.coordinate(lane) + offset);
        *exact.get_mut(variable)? = simplest_between(&near(-1e-11), &near(1e-11));
    }
    let setting: &Setting = &game.state.game;
    let mut known = setting.known.clone();
    for &promise in &setting.open {
        known.insert(promise, game.state.promised(promise)?.value(&exact));
    }
    let mut tree = Tree::new(
        String::new(),
        setting.with_known(known),
        Num::ZERO,
        Node::Stop,
    );
    let start = State {
        rough: *start,
        exact,
    };
    Player { game, regions }.grow(&mut tree, None, start, RegionId::MAX)?;
    Some(tree).filter(|_| !setting.has_powers())
}

impl Player<'_> {
    /// Adds the answer to a placement, or with none the root, from the regions before one.
    fn grow(
        &self,
        tree: &mut Tree,
        after: Option<(NodeId, Branch)>,
        mut state: State,
        before: RegionId,
    ) -> Option<()> {
        let (id, region) = self.regions.first_with(&state.rough, before)?;
        let Cause::Job { of_move, rows, .. } = &region.cause else {
            return Some(());
        };
        let jobs = &self.game.moves[*of_move];
        let size = self
            .size_within(rows, &state)
            .filter(|_| tree.size() < MAX_NODES)?;
        state
            .rough
            .set(self.game.space.lane(self.game.job), size.approx());
        state.exact[self.game.job] = size.clone();
        let job = Node::Job(Job {
            size,
            level: jobs.level,
        });
        let node = match after {
            Some((parent, branch)) => tree.add(parent, branch, job),
            None => {
                *tree = Tree::new(String::new(), tree.game.clone(), Num::ZERO, job);
                tree.root()
            }
        };
        for reply in &jobs.replies {
            let machine = tree.game.machine_named(&reply.action)?.ok()?;
            let mut exact = state.exact.clone();
            for (value, image) in exact.iter_mut().zip(&reply.change.image) {
                *value = image.value(&state.exact);
            }
            let rough = reply.change.applied_to(&state.rough);
            self.grow(
                tree,
                Some((node, Branch::Machine(machine))),
                State { rough, exact },
                id,
            )?;
        }
        Some(())
    }

    /// A simple size in the middle of what the rows allow.
    fn size_within(&self, rows: &[Row], state: &State) -> Option<Num> {
        let lane = self.game.space.lane(self.game.job);
        let (low, high) = state.rough.room(rows, lane);
        if high - low >= LEAST_ROOM {
            let place = |share: f64| nearest(low + share * (high - low));
            return Some(simplest_between(&place(0.4), &place(0.6)));
        }
        // The simplest bound there is the job's own: a promised size, or what is left of a total.
        let is_tight = |row: &&Row| {
            state
                .rough
                .bound_by(row, lane)
                .is_some_and(|bound| (bound - low).abs() < LEAST_ROOM)
        };
        let row = rows
            .iter()
            .filter(is_tight)
            .min_by_key(|row| (row.is_strict(), row.age))?;
        let (bound, _) = row.exact().bound_on(self.game.job)?;
        Some(bound.value(&state.exact))
    }
}
