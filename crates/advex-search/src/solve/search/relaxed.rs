//! The relaxed game, in which the offline side may cut jobs up, and so has all that the supply
//! allows. What the adversary cannot force there, it cannot force at all.
//!
//! More supply never hurts the adversary, so each result holds for a range of supplies. Where more
//! is better the range is made as wide as the strategy that was found allows.

use super::lines::LineWin;
use super::worker::Worker;
use crate::solve::halt::Halt;
use crate::solve::position::lanes::Lanes;
use crate::solve::position::layout::NEVER;
use crate::solve::position::{Job, Position, Rules};
use crate::solve::table::relaxed::Range::{self, AdversaryWinsFrom, AlgorithmWinsUpTo};

impl<const M: usize, const C: usize> Rules<M, C> {
    const ANY_SUPPLY: Lanes<C> = Lanes([NEVER; C]);

    /// The ranks, in a form whose bounds the compiler can see.
    #[inline(always)]
    fn bounds(&self) -> std::ops::Range<usize> {
        0..self.ranks.min(C).min(M)
    }

    /// Where more is better, what a stop here gives. Each lane of the supply must meet its demand,
    /// and a flood lifts the bounds that it reaches.
    #[inline(always)]
    fn relaxed_stop(&self, position: Position<M, C>, least: i16) -> Range<C> {
        if !self.is_settled(position.context) {
            return AlgorithmWinsUpTo(Self::ANY_SUPPLY);
        }
        let first = self.flooded(position).map_or(0, |rank| rank + 1);
        let mut from = Lanes::ZERO;
        let mut up_to = None;
        for bound in self.bounds().skip(first) {
            let wanted = self.demand(least, bound);
            from.0[bound] = wanted.max(0);
            if position.context.0[bound] < wanted {
                up_to = Some((bound, wanted - 1));
            }
        }
        let Some((bound, limit)) = up_to else {
            return AdversaryWinsFrom(from);
        };
        let of_lane = |lane: usize| if lane == bound { limit } else { NEVER };
        AlgorithmWinsUpTo(Lanes(std::array::from_fn(of_lane)))
    }

    /// Where more is better, a limit on the supply before a job that keeps the one after it within
    /// `limit`.
    #[inline(always)]
    fn limit_before(&self, supply: Lanes<C>, job: Job, mut limit: Lanes<C>) -> Lanes<C> {
        let mut carried = NEVER;
        let mut capacity = self.caps.sum();
        for bound in self.bounds() {
            let after = limit.0[bound].min(carried);
            let before = after - if bound <= job.rank { job.size } else { 0 };
            // A lane is also capped by the next one plus its own rank's capacity, which may be what
            // holds it.
            (limit.0[bound], carried) = if after >= capacity {
                (NEVER, NEVER)
            } else if before < supply.0[bound] {
                (NEVER, after - self.capacities[bound])
            } else {
                (before, NEVER)
            };
            capacity -= self.capacities[bound];
        }
        limit
    }

    /// Where more is better, a supply before a job that brings the one after it up to `least`.
    #[inline(always)]
    fn least_before(&self, job: Job, mut least: Lanes<C>) -> Lanes<C> {
        let mut carried = 0;
        for bound in self.bounds() {
            let after = least.0[bound].max(carried);
            carried = after - self.capacities[bound];
            least.0[bound] = (after - if bound <= job.rank { job.size } else { 0 }).max(0);
        }
        least
    }
}

impl<const M: usize, const C: usize> Worker<'_, M, C> {
    /// Whether the adversary can meet its goal in the relaxed game.
    #[inline(always)]
    pub fn has_hope(&mut self, position: Position<M, C>) -> Result<bool, Halt> {
        if !self.rules.pruning.relaxed {
            return Ok(!self.rules.fills || self.rules.least_optimum(position) != NEVER);
        }
        Ok(matches!(
            self.relaxed_value(position)?,
            AdversaryWinsFrom(_)
        ))
    }

    #[inline(always)]
    fn relaxed_value(&mut self, position: Position<M, C>) -> Result<Range<C>, Halt> {
        match self.relaxed_known(position) {
            Some(range) => Ok(range),
            None => self.relaxed_solve(position),
        }
    }

    /// Whether the position is already known to be the algorithm's in the relaxed game.
    #[inline(always)]
    pub fn is_known_hopeless(&self, position: Position<M, C>) -> bool {
        self.rules.pruning.relaxed
            && matches!(self.relaxed_known(position), Some(AlgorithmWinsUpTo(_)))
    }

    #[inline(always)]
    fn relaxed_known(&self, position: Position<M, C>) -> Option<Range<C>> {
        let rules = self.rules;
        if rules.fills {
            // ALG never falls, so where no OPT is enough now, none will be.
            let least = rules.least_optimum(position);
            if least == NEVER {
                return Some(AlgorithmWinsUpTo(Rules::<M, C>::ANY_SUPPLY));
            }
            if rules.demand(least, 0) <= position.context.0[0]
                && let won @ AdversaryWinsFrom(_) = rules.relaxed_stop(position, least)
            {
                return Some(won);
            }
        } else if rules.is_safe(position) {
            return Some(AlgorithmWinsUpTo(position.context));
        }
        if rules.is_closing(position.context) {
            None
        } else {
            self.access.tables().ranges.get(position)
        }
    }

    fn relaxed_solve(&mut self, position: Position<M, C>) -> Result<Range<C>, Halt> {
        // With one job to send and one reply, playing it out is cheaper than the table.
        if self.rules.is_closing(position.context) {
            return self.relaxed_expand(position);
        }
        let since = self.access.positions;
        let mark = self.put_off.len();
        self.access.tick()?;
        loop {
            let depth = self.access.enter(position, true);
            let result = self.relaxed_expand(position);
            if let Ok(range) = result {
                self.access.add_range(position, range, since);
            }
            self.access.leave(result.is_ok());
            self.put_off.truncate(mark);
            if !matches!(result, Err(Halt::Overtaken(overtaken)) if overtaken == depth) {
                return result;
            }
            if let Some(range) = self.relaxed_known(position) {
                return Ok(range);
            }
        }
    }

    fn relaxed_expand(&mut self, position: Position<M, C>) -> Result<Range<C>, Halt> {
        let rules = self.rules;
        let mark = self.put_off.len();
        let mut up_to = position.context;
        if rules.fills {
            match rules.relaxed_stop(position, rules.least_optimum(position)) {
                AlgorithmWinsUpTo(limit) => up_to = limit,
                won => return Ok(won),
            }
        }
        let answered = self.lines.answered(rules, position, &mut up_to);
        // Turns a job's range into the position's, if it is a win.
        let mut settle = |job: Job, range: Range<C>| match range {
            AdversaryWinsFrom(least) if rules.fills => {
                Some(AdversaryWinsFrom(rules.least_before(job, least)))
            }
            AdversaryWinsFrom(_) => Some(AdversaryWinsFrom(position.context)),
            AlgorithmWinsUpTo(limit) => {
                if rules.fills {
                    up_to = up_to.meet(rules.limit_before(position.context, job, limit));
                }
                None
            }
        };
        // The reply that survived a job is likely to survive the next size too.
        let mut favourites = [0; M];
        for size in self.sizes(position.context, &answered) {
            for rank in rules.bounds() {
                if answered.has(size, rank) {
                    continue;
                }
                let job = Job { size, rank };
                let Some(context) = rules.after_useful(position, job) else {
                    continue;
                };
                let range =
                    self.relaxed_job(position, job, context, &mut favourites[rank], true)?;
                match range.map(|range| settle(job, range)) {
                    Some(Some(won)) => return Ok(won),
                    Some(None) => {}
                    None => self.put_off.push(job),
                }
            }
        }
        for index in mark..self.put_off.len() {
            let job = self.put_off[index];
            let context = rules
                .after(position.context, job)
                .expect("a job that was put off may come");
            let range = self.relaxed_job(position, job, context, &mut 0, false)?;
            if let Some(won) = range.and_then(|range| settle(job, range)) {
                return Ok(won);
            }
        }
        Ok(AlgorithmWinsUpTo(up_to))
    }

    /// The range is in terms of the supply after the job, and its limit means something only where
    /// more is better. `None` means that the job was put off.
    #[inline(always)]
    pub(super) fn relaxed_job(
        &mut self,
        position: Position<M, C>,
        job: Job,
        context: Lanes<C>,
        favourite: &mut usize,
        may_put_off: bool,
    ) -> Result<Option<Range<C>>, Halt> {
        let rules = self.rules;
        let known = match rules.reply(position, job, context, *favourite) {
            [None, Some(child)] if rules.is_closing(context) => Some(self.relaxed_value(child)?),
            [None, Some(child)] => self.relaxed_known(child),
            _ => None,
        };
        let range = match known {
            Some(AlgorithmWinsUpTo(_)) => known,
            _ => self.relaxed_replies(position, job, context, favourite, may_put_off)?,
        };
        if let Some(AlgorithmWinsUpTo(limit)) = range
            && self.lines.serves()
        {
            let win = LineWin {
                job,
                lane: *favourite,
                context,
                limit,
            };
            self.lines
                .add(rules, position, win, self.access.tables().ranges.bytes());
            self.report_memory()?;
        }
        Ok(range)
    }

    /// Where the algorithm wins, the favourite becomes its lane.
    fn relaxed_replies(
        &mut self,
        position: Position<M, C>,
        job: Job,
        context: Lanes<C>,
        favourite: &mut usize,
        may_put_off: bool,
    ) -> Result<Option<Range<C>>, Halt> {
        let rules = self.rules;
        let mut lanes = rules.choices(position, job);
        let mut least = Lanes::ZERO;
        let mut first_round = lanes.len();
        // What is known comes first, and only then a search.
        while let Some(lane) = lanes.next() {
            let may_search = first_round == 0;
            first_round = first_round.saturating_sub(1);
            let child = match rules.reply(position, job, context, lane) {
                // The adversary gets the benefit of the doubt about its remaining promises.
                [Some(_), _] => continue,
                [None, None] => {
                    *favourite = lane;
                    return Ok(Some(AlgorithmWinsUpTo(context)));
                }
                [None, Some(child)] => child,
            };
            let range = match self.relaxed_known(child) {
                Some(range) => range,
                None if !may_search => {
                    lanes.push(lane);
                    continue;
                }
                None if may_put_off && self.access.is_taken(child, true) => return Ok(None),
                None => self.relaxed_solve(child)?,
            };
            match range {
                AdversaryWinsFrom(from) => least = least.join(from),
                lost => {
                    *favourite = lane;
                    return Ok(Some(lost));
                }
            }
        }
        Ok(Some(AdversaryWinsFrom(least)))
    }
}
