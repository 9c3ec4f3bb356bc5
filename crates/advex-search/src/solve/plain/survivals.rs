//! The algorithm's strategies, kept for other pasts with the same spot.
//!
//! OPT at a stop is the value of one schedule, which extends one of the present ones. So a strategy
//! that is safe against each schedule of a set, however the offline side goes on from it, is safe
//! against the set. There are far fewer schedules than sets, and each is asked about once.

use std::rc::Rc;

use advex_game::Exhausted;
use rustc_hash::FxHashMap;

use super::offline::Offline;
use super::spots::Spots;
use super::summaries::{Standing, Summary};
use super::{Id, SLOT_BYTES};
use crate::monitor::{Lease, Monitor};

/// A spot keeps so many strategies, the latest to serve first.
const MOST_KEPT: usize = 16;
/// The schedules that share a slot of the verdicts.
const BLOCK: Id = u32::BITS;

/// The schedules against which the algorithm is known to be safe, beside those that have broken a
/// promise for good.
#[derive(Clone, Copy)]
pub(super) enum Safety {
    /// Those against which this strategy is safe.
    Strategy(Id),
    /// Those that are no better than one of this set.
    Within(Id),
    Nothing,
}

/// How a strategy goes on after a job.
pub(super) struct Answer {
    pub job: Id,
    pub summary: Summary,
    pub safety: Safety,
}

/// It answers each job that has hope at its spot.
struct Strategy {
    spot: Id,
    answers: Rc<[Answer]>,
}

/// One bit for each schedule of a block.
#[derive(Clone, Copy, Default)]
struct Verdicts {
    known: u32,
    safe: u32,
}

pub(super) struct Survivals<'a> {
    strategies: Vec<Strategy>,
    by_spot: FxHashMap<Id, Vec<Id>>,
    /// By strategy and block.
    verdicts: FxHashMap<(Id, Id), Verdicts>,
    answer_bytes: usize,
    lease: Lease<'a>,
}

/// The game that the strategies are played in.
pub(super) struct Board<'a> {
    pub spots: Spots<'a>,
    pub offline: Offline<'a>,
}

impl<'a> Survivals<'a> {
    pub fn new(monitor: &'a Monitor) -> Survivals<'a> {
        Survivals {
            strategies: Vec::new(),
            by_spot: FxHashMap::default(),
            verdicts: FxHashMap::default(),
            answer_bytes: 0,
            lease: monitor.lease(),
        }
    }

    fn account(&mut self) -> Result<(), Exhausted> {
        let slots = 2 * self.strategies.len() + 3 * self.by_spot.len() + self.verdicts.len();
        (self.lease).resize(slots * SLOT_BYTES + self.answer_bytes)
    }

    /// What was safe is so against a higher goal too, and more may be.
    pub fn raise_goal(&mut self) {
        for verdicts in self.verdicts.values_mut() {
            verdicts.known = verdicts.safe;
        }
    }

    pub fn add(&mut self, spot: Id, answers: Vec<Answer>) -> Result<Id, Exhausted> {
        self.answer_bytes += size_of_val(&answers[..]);
        let answers = answers.into();
        self.strategies.push(Strategy { spot, answers });
        self.account()?;
        Ok(self.strategies.len() as Id - 1)
    }

    /// Lets `recall` find the strategy.
    pub fn offer(&mut self, strategy: Id) {
        let kept = self
            .by_spot
            .entry(self.strategies[strategy as usize].spot)
            .or_default();
        kept.truncate(MOST_KEPT - 1);
        kept.insert(0, strategy);
    }

    /// A strategy at the spot that is safe against this set of schedules.
    pub fn recall(
        &mut self,
        board: &mut Board,
        spot: Id,
        set: Id,
    ) -> Result<Option<Id>, Exhausted> {
        let Some(slot) = self.by_spot.get_mut(&spot) else {
            return Ok(None);
        };
        let mut kept = std::mem::take(slot);
        let schedules = board.offline.members(set);
        let mut found = None;
        for place in 0..kept.len() {
            if self.is_safe_against_all(board, kept[place], &schedules)? {
                found = Some(kept[place]);
                kept[..=place].rotate_right(1);
                break;
            }
        }
        self.by_spot.insert(spot, kept);
        Ok(found)
    }

    fn is_safe_against_all(
        &mut self,
        board: &mut Board,
        strategy: Id,
        schedules: &[Id],
    ) -> Result<bool, Exhausted> {
        for &schedule in schedules {
            if !self.is_safe(board, strategy, schedule)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_safe(
        &mut self,
        board: &mut Board,
        strategy: Id,
        schedule: Id,
    ) -> Result<bool, Exhausted> {
        let (slot, bit) = ((strategy, schedule / BLOCK), 1 << (schedule % BLOCK));
        let verdicts = self.verdicts.get(&slot).copied().unwrap_or_default();
        if verdicts.known & bit != 0 {
            return Ok(verdicts.safe & bit != 0);
        }
        if verdicts.known == 0 {
            self.account()?;
        }
        let is_safe = self.play_out(board, strategy, schedule)?;
        let verdicts = self.verdicts.entry(slot).or_default();
        verdicts.known |= bit;
        verdicts.safe |= if is_safe { bit } else { 0 };
        Ok(is_safe)
    }

    /// Whether no stop beats the strategy, where OPT is the value of this schedule as it grows.
    fn play_out(
        &mut self,
        board: &mut Board,
        strategy: Id,
        schedule: Id,
    ) -> Result<bool, Exhausted> {
        let Strategy { spot, answers } = &self.strategies[strategy as usize];
        if board
            .spots
            .winning_stop(*spot, board.offline.value(schedule))
            .is_some()
        {
            return Ok(false);
        }
        for answer in answers.clone().iter() {
            for &placed in board.offline.placings(schedule, answer.job).iter() {
                let is_safe = match answer.safety {
                    Safety::Strategy(later) => self.is_safe(board, later, placed)?,
                    Safety::Within(set) => {
                        let members = board.offline.members(set);
                        members
                            .iter()
                            .any(|&member| board.offline.is_as_good(member, placed))
                    }
                    Safety::Nothing => false,
                };
                let value = board.offline.value(placed);
                if !is_safe
                    && board.spots.summaries.standing(answer.summary, value) != Standing::Lost
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
