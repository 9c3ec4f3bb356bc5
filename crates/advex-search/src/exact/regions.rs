//! Finds regions that the algorithm can stay out of, and that hold every bad stop.
//!
//! A state joins the regions if it is a bad stop, or if some job leads into them by every reply.
//! To describe all such states would take many polyhedra, and ever smaller jobs give endless chains
//! of them. So each new one is *widened*, but never so far that it has a *spared* state.
//!
//! Widening only helps the adversary. Where it loses the start, the adversary's win is played out.
//! That either reaches a state which only the widening has lost, and which is spared from then on,
//! or shows that the adversary really wins against these bounds on OPT.

use std::collections::{BTreeMap, BTreeSet};

use advex_game::Error;

use super::game::RealGame;
use super::region::{Cause, Region, RegionId, Shape};
use super::rough::{Answer, Condition, Point, Row, without_lane};
use super::widening::{Surroundings, Widener, Widening};
use crate::linear::{Effort, Spent};

/// A state that the algorithm may need.
struct Spared {
    state: Point,
    /// The first region whose core has it all the same.
    lost_by: Option<RegionId>,
}

/// The most states that one play of the adversary's win adds to the spared ones.
const SPARED_AT_ONCE: usize = 32;

/// How a search for regions ends.
pub(super) enum Ending {
    /// The rows of each region.
    Kept(Vec<Vec<Row>>),
    /// The adversary wins from this start.
    Lost(Box<Point>),
}

pub(super) struct Regions<'a> {
    game: &'a RealGame,
    widener: Widener<'a>,
    regions: BTreeMap<RegionId, Region>,
    spared: Vec<Spared>,
    /// Once no bad stop is outside the regions, those that were needed to show that.
    stop_support: Option<Vec<RegionId>>,
    /// Gives regions their numbers, and shapes their times.
    clock: usize,
}

impl<'a> Regions<'a> {
    pub fn new(game: &'a RealGame, widening: Widening, seed: u64) -> Regions<'a> {
        Regions {
            game,
            widener: Widener::new(game, widening, seed),
            regions: BTreeMap::new(),
            spared: Vec::new(),
            stop_support: None,
            clock: 0,
        }
    }

    pub fn find(&mut self, effort: &mut Effort) -> Result<Ending, Error> {
        let mut lease = effort.monitor.lease();
        while self.grow(effort)? {
            while let Some(start) = self.lost_start(effort)? {
                if !self.narrow_for(&start, effort)? {
                    return Ok(Ending::Lost(Box::new(start)));
                }
            }
            // To wait until this loses the start would cost all the regions that are built on it.
            if let Some(state) = self.spared_in_newest() {
                self.narrow_for(&state, effort)?;
            }
            let regions: usize = self.regions.values().map(Region::bytes).sum();
            lease.resize(regions + size_of_val(&self.spared[..]))?;
        }
        Ok(Ending::Kept(self.needed()))
    }

    /// The first region whose core has a state, of those before one.
    pub fn first_with(&self, state: &Point, before: RegionId) -> Option<(RegionId, &Region)> {
        let mut earlier = self.regions.range(..before);
        let (&id, region) = earlier.find(|(_, region)| region.core_has(state))?;
        Some((id, region))
    }

    fn spared_in_newest(&self) -> Option<Point> {
        let newest = *self.regions.keys().last()?;
        let mut spared = self.spared.iter();
        Some(spared.find(|spared| spared.lost_by == Some(newest))?.state)
    }

    /// Takes back the widening by which the adversary wins from a state. False if it needs none.
    fn narrow_for(&mut self, state: &Point, effort: &mut Effort) -> Result<bool, Spent> {
        let mut states = Vec::new();
        self.lost_by_widening(state, RegionId::MAX, &mut states, effort)?;
        if !states.is_empty() {
            self.spare(&states, effort)?;
        }
        Ok(!states.is_empty())
    }

    /// The regions that are not set aside.
    fn counting(&self) -> impl Iterator<Item = (RegionId, &Region)> {
        let counts = |(_, region): &(&RegionId, &Region)| region.covered_by.is_none();
        self.regions
            .iter()
            .filter(counts)
            .map(|(&id, region)| (id, region))
    }

    fn tick(&mut self) -> usize {
        self.clock += 1;
        self.clock
    }

    /// A point outside all regions where the conditions hold, or else the regions that it takes to
    /// show that there is none.
    fn outside_where(
        &self,
        conditions: &[&Condition],
        effort: &mut Effort,
    ) -> Result<Result<Point, Vec<RegionId>>, Spent> {
        let mut question = conditions.to_vec();
        question.extend(self.counting().map(|(_, region)| &region.shape.outside));
        Ok(match self.game.ask(&question, effort)? {
            Answer::Possible(point) => Ok(point),
            Answer::Impossible(used) => {
                let regions = self.counting().zip(&used[conditions.len()..]);
                Err(regions
                    .filter(|(_, is_used)| **is_used)
                    .map(|((id, _), _)| id)
                    .collect())
            }
        })
    }

    /// Adds one region, unless none is needed.
    fn grow(&mut self, effort: &mut Effort) -> Result<bool, Spent> {
        if self.stop_support.is_none() && self.add_bad_stop(effort)? {
            return Ok(true);
        }
        loop {
            let first_open = |(id, region): (RegionId, &Region)| {
                let mut questions = region.shape.questions.iter();
                let open = questions.position(|question| question.support.is_none())?;
                Some((id, open))
            };
            let Some((id, question)) = self.counting().find_map(first_open) else {
                return Ok(false);
            };
            if self.add_forced(id, question, effort)? {
                return Ok(true);
            }
        }
    }

    fn add_bad_stop(&mut self, effort: &mut Effort) -> Result<bool, Spent> {
        let game = self.game;
        match self.outside_where(&[&game.bad_stop], effort)? {
            Ok(point) => {
                let mut rows = Vec::new();
                game.bad_stop.add_implicant(&point, &mut rows);
                let best = game.state.best();
                let core = without_lane(&rows, game.space.lane(best), best);
                self.add(core, Cause::BadStop, point, effort)?;
            }
            Err(support) => self.stop_support = Some(support),
        }
        Ok(self.stop_support.is_none())
    }

    /// Answers one of a region's questions, and adds a region if the answer is yes.
    fn add_forced(
        &mut self,
        id: RegionId,
        number: usize,
        effort: &mut Effort,
    ) -> Result<bool, Spent> {
        let shape = &self.regions[&id].shape;
        let (of_move, entering) = (
            shape.questions[number].of_move,
            shape.questions[number].reply,
        );
        let jobs = &self.game.moves[of_move];
        let mut failures = Vec::new();
        for (place, reply) in jobs.replies.iter().enumerate() {
            // Each choice of regions is then asked once: of the newest, for its first reply.
            let is_asked = |other: &Shape| match place.cmp(&entering) {
                std::cmp::Ordering::Less => other.since < shape.since,
                std::cmp::Ordering::Equal => other.since == shape.since,
                std::cmp::Ordering::Greater => other.since <= shape.since,
            };
            let shapes = self.counting().map(|(_, region)| &region.shape);
            let entries = shapes
                .filter(|other| is_asked(other))
                .filter_map(|other| other.entries[of_move][place].clone());
            let illegal = (place != entering).then(|| reply.illegal.clone());
            failures.push(Condition::any(illegal.into_iter().chain(entries)));
        }
        let conditions = Vec::from_iter([&jobs.guard].into_iter().chain(&failures));
        match self.outside_where(&conditions, effort)? {
            Ok(point) => self.add_before(of_move, point, effort).map(|()| true),
            Err(support) => {
                let region = self.regions.get_mut(&id).expect("it has just been read");
                region.shape.questions[number].support = Some(support);
                Ok(false)
            }
        }
    }

    /// Adds the region around a state from which a job leads into the regions by every reply.
    fn add_before(
        &mut self,
        of_move: usize,
        point: Point,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        let game = self.game;
        let jobs = &game.moves[of_move];
        let mut rows = Vec::new();
        let mut targets = Vec::new();
        jobs.guard.add_implicant(&point, &mut rows);
        for (place, reply) in jobs.replies.iter().enumerate() {
            if reply.illegal.holds(&point) {
                reply.illegal.add_implicant(&point, &mut rows);
                continue;
            }
            let entered = self.counting().find_map(|(id, region)| {
                let entry = region.shape.entries[of_move][place].as_ref()?;
                entry.holds(&point).then_some((id, entry))
            });
            // Only rounding can leave none.
            let (target, entry) = entered.ok_or(Spent)?;
            entry.add_implicant(&point, &mut rows);
            targets.push(target);
        }
        let core = without_lane(&rows, game.space.lane(game.job), game.job);
        let cause = Cause::Job {
            of_move,
            rows,
            targets,
        };
        self.add(core, cause, point, effort)
    }

    fn add(
        &mut self,
        core: Vec<Row>,
        cause: Cause,
        example: Point,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        let id = self.tick();
        for spared in self
            .spared
            .iter_mut()
            .filter(|spared| spared.lost_by.is_none())
        {
            spared.lost_by = core
                .iter()
                .all(|row| row.holds(&spared.state))
                .then_some(id);
        }
        let region = Region {
            shape: self.shape_for(id, &core, cause.targets(), effort)?,
            core,
            cause,
            example,
            covered_by: None,
        };
        self.regions.insert(id, region);
        self.set_aside_within(id, effort)
    }

    /// The shape of a core that leads into these targets.
    fn shape_for(
        &mut self,
        id: RegionId,
        core: &[Row],
        targets: &[RegionId],
        effort: &mut Effort,
    ) -> Result<Shape, Spent> {
        let is_still_safe = |spared: &&Spared| spared.lost_by.is_none_or(|other| other > id);
        let spared = self.spared.iter().filter(is_still_safe);
        let counting = (self.regions.values()).filter(|region| region.covered_by.is_none());
        let newest = |targets: &[RegionId]| self.regions.get(targets.iter().max()?);
        let ancestors = std::iter::successors(newest(targets), |region| newest(region.targets()));
        let around = Surroundings {
            spared: spared.map(|spared| &spared.state).collect(),
            outsides: counting.map(|region| &region.shape.outside).collect(),
            ancestors: ancestors.map(|region| &region.shape.rows[..]).collect(),
        };
        let rows = self.widener.rows_for(core, &around, effort)?;
        Shape::new(self.game, rows, self.tick(), effort)
    }

    /// Sets aside the regions that the others cover, now that this one has come.
    fn set_aside_within(&mut self, id: RegionId, effort: &mut Effort) -> Result<(), Spent> {
        let inside = &self.regions[&id].shape.inside;
        let is_touched =
            |(other, region): &(RegionId, &Region)| *other != id && inside.holds(&region.example);
        let touched = Vec::from_iter(self.counting().filter(is_touched).map(|(other, _)| other));
        for other in touched {
            let mut region = self.regions.remove(&other).expect("it has just been read");
            match self.outside_where(&[&region.shape.inside], effort)? {
                Ok(point) => region.example = point,
                Err(covers) => region.covered_by = Some(covers),
            }
            self.regions.insert(other, region);
        }
        Ok(())
    }

    fn lost_start(&self, effort: &mut Effort) -> Result<Option<Point>, Spent> {
        let game = self.game;
        let lost = Condition::any(
            self.counting()
                .map(|(_, region)| region.shape.inside.clone()),
        );
        let conditions = [&game.start, &lost, &game.facts];
        let works = |point: &Point| conditions.iter().all(|condition| condition.holds(point));
        let start = game.point_where(&conditions[..2], effort)?;
        start
            .map(|start| start.without_delta(works).ok_or(Spent))
            .transpose()
    }

    /// Plays the adversary's win from a state, within the regions before one. Adds states that it
    /// reaches and that are in none of their cores.
    fn lost_by_widening(
        &self,
        state: &Point,
        before: RegionId,
        found: &mut Vec<(Point, RegionId)>,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        effort.step()?;
        let game = self.game;
        let Some((id, region)) = self.first_with(state, before) else {
            found.push((*state, before));
            return Ok(());
        };
        let Cause::Job { of_move, rows, .. } = &region.cause else {
            return Ok(());
        };
        let with_job = state.centred(rows, game.space.lane(game.job));
        let replies = game.moves[*of_move].replies.iter();
        for reply in replies.filter(|reply| !reply.illegal.holds(&with_job)) {
            self.lost_by_widening(&reply.change.applied_to(&with_job), id, found, effort)?;
            if found.len() >= SPARED_AT_ONCE {
                break;
            }
        }
        Ok(())
    }

    /// Narrows the regions that have one of these states and come before its bound, and forgets all
    /// that rested on them.
    fn spare(&mut self, states: &[(Point, RegionId)], effort: &mut Effort) -> Result<(), Spent> {
        let mut narrowed = BTreeSet::new();
        let mut changed = BTreeSet::new();
        self.regions.retain(|&id, region| {
            let is_unfounded = region
                .targets()
                .iter()
                .any(|target| changed.contains(target));
            let has = |(state, before): &(Point, RegionId)| {
                id < *before && region.shape.inside.holds(state)
            };
            if is_unfounded || states.iter().any(has) {
                changed.insert(id);
                narrowed.extend((!is_unfounded).then_some(id));
            }
            !is_unfounded
        });
        if changed.is_empty() {
            // Rounding has led the play out of the regions.
            return Err(Spent);
        }
        let first_new = self.spared.len();
        self.spared.extend(states.iter().map(|&(state, _)| Spared {
            state,
            lost_by: None,
        }));
        for (place, spared) in self.spared.iter_mut().enumerate() {
            if place >= first_new
                || spared
                    .lost_by
                    .is_some_and(|id| !self.regions.contains_key(&id))
            {
                let lost_by = self
                    .regions
                    .iter()
                    .find(|(_, region)| region.core_has(&spared.state));
                spared.lost_by = lost_by.map(|(&id, _)| id);
            }
        }
        for id in narrowed {
            let mut region = self.regions.remove(&id).expect("it was retained");
            region.shape = self.shape_for(id, &region.core, region.targets(), effort)?;
            region.covered_by = None;
            self.regions.insert(id, region);
        }
        self.reopen(&changed);
        Ok(())
    }

    /// Takes back what was shown with regions that are now narrower or gone.
    fn reopen(&mut self, changed: &BTreeSet<RegionId>) {
        let is_stale = |support: &mut Vec<RegionId>| support.iter().any(|id| changed.contains(id));
        self.stop_support.take_if(is_stale);
        for region in self.regions.values_mut() {
            let counts_again = region.covered_by.take_if(is_stale).is_some();
            if counts_again {
                self.clock += 1;
                region.shape.since = self.clock;
            }
            for question in &mut region.shape.questions {
                question
                    .support
                    .take_if(|support| counts_again || is_stale(support));
            }
        }
    }

    /// The rows of the regions that hold the bad stops, or help to keep the algorithm out of those.
    fn needed(&self) -> Vec<Vec<Row>> {
        let mut waiting = self.stop_support.clone().unwrap_or_default();
        let mut reached = BTreeSet::new();
        while let Some(id) = waiting.pop() {
            if !reached.insert(id) {
                continue;
            }
            let region = &self.regions[&id];
            if let Some(covers) = &region.covered_by {
                waiting.extend(covers);
            } else {
                let questions = region.shape.questions.iter();
                waiting.extend(questions.flat_map(|question| question.support.iter().flatten()));
            }
        }
        let needed = self.counting().filter(|(id, _)| reached.contains(id));
        needed
            .map(|(_, region)| region.shape.rows.clone())
            .collect()
    }
}
