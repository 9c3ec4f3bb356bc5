//! What stops and strategies need of the offline schedules.

use std::sync::Arc;

use super::bits::widest;
use super::lanes::Lanes;
use super::layout::NEVER;
use super::rules::{Job, Position, Rules};
use super::schedules::Schedules;
use super::win::{Plan, Win};
use crate::grid::Ratio;
use crate::solve::halt::Halt;

impl<const M: usize, const C: usize> Rules<M, C> {
    /// Carries threats back across a job and adds them. If the schedules before it cover one, it adds
    /// none, and gives that threat's place.
    pub fn carry_back(
        &self,
        offline: &Schedules<M>,
        job: Job,
        later: &[Lanes<M>],
        threats: &mut Vec<Lanes<M>>,
    ) -> Result<(), usize> {
        widest(
            #[inline(always)]
            || {
                let mark = threats.len();
                for (place, &threat) in later.iter().enumerate() {
                    for need in self.needs_before(threat, job) {
                        if offline.covers(need) {
                            threats.truncate(mark);
                            return Err(place);
                        }
                        threats.push(need);
                    }
                }
                Ok(())
            },
        )
    }

    /// Whether the schedules, with the job added, meet all these needs.
    #[inline(always)]
    pub fn meets(&self, offline: &Schedules<M>, job: Job, needs: &[Lanes<M>]) -> bool {
        needs.iter().all(|&later| {
            self.needs_before(later, job)
                .any(|need| offline.covers(need))
        })
    }

    /// The lanes that a flood fills offline, at their caps.
    fn flood(&self, position: Position<M, C>) -> (usize, Lanes<M>) {
        let count = self.flooded(position).map_or(0, |rank| self.takers[rank]);
        (
            count,
            Lanes(std::array::from_fn(|lane| {
                if lane < count { self.caps.0[lane] } else { 0 }
            })),
        )
    }

    /// Under covering, what an OPT of at least this needs before that flood.
    fn cover(&self, optimum: i16, flood: Lanes<M>) -> Lanes<M> {
        self.times.loads[optimum as usize]
            .minus(flood)
            .join(Lanes::ZERO)
    }

    /// Where more is better, the stop here if it meets the goal.
    pub fn stop(&self, position: Position<M, C>, offline: &Schedules<M>) -> Option<Win<M>> {
        if !self.fills || !self.is_settled(position.context) {
            return None;
        }
        let least = self.least_optimum(position);
        let flooded = self.flooded(position);
        if least == NEVER || (flooded.is_none() && self.demand(least, 0) > position.context.0[0]) {
            return None;
        }
        let (_, full) = self.flood(position);
        let promised = self.optimum(position.context);
        let (need, optimum) = if self.covering {
            let optima = least..=promised.unwrap_or(self.times.last());
            let best = optima
                .take_while(|&optimum| offline.covers(self.cover(optimum, full)))
                .last()?;
            (self.cover(best, full), self.times.values[best as usize])
        } else {
            let value = |has: &Lanes<M>| has.join(full).sum();
            let best = offline
                .schedules
                .iter()
                .max_by_key(|has| (value(has), has.sum()));
            let best = best.filter(|has| value(has) >= least)?;
            (*best, promised.unwrap_or(value(best)) as u32)
        };
        let plan = flooded.map_or(Plan::Stop, |rank| {
            Plan::Flood(Job {
                size: self.cap(position.context),
                rank,
            })
        });
        let ratio = if optimum == 0 {
            Ratio(1, 1)
        } else {
            Ratio(optimum, self.value(position.loads))
        };
        Some(Win {
            needs: [need].into(),
            ratio,
            loads: position.loads,
            plan,
        })
    }

    /// Where more is better, adds the least schedules with which a stop here would meet the goal.
    pub fn stop_threats(
        &self,
        position: Position<M, C>,
        threats: &mut Vec<Lanes<M>>,
        may_use: &impl Fn(usize) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        if !self.fills || !self.is_settled(position.context) {
            return Ok(());
        }
        let (first, full) = self.flood(position);
        let least = self.least_optimum(position);
        if self.covering {
            threats.extend((least != NEVER).then(|| self.cover(least, full)));
            return Ok(());
        }
        let sum = least - full.sum();
        if sum > position.context.0[0] {
            return Ok(());
        }
        self.spread(Lanes::ZERO, first, sum, &mut |threat| {
            threats.push(threat);
            may_use(2 * size_of_val(&threats[..]))
        })
    }

    /// Visits each way to share a sum among the lanes from this one on.
    fn spread(
        &self,
        mut start: Lanes<M>,
        lane: usize,
        sum: i16,
        visit: &mut impl FnMut(Lanes<M>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        if lane == self.machines {
            return if sum == 0 { visit(start) } else { Ok(()) };
        }
        let most = if self.runs.start(lane) == lane {
            self.caps.0[lane]
        } else {
            start.0[lane - 1]
        };
        let run = (lane..)
            .take_while(|&later| !self.runs.is_last(later))
            .count()
            + 1;
        let elsewhere = self.caps.0[lane + run..].iter().sum::<i16>();
        for value in (0..=most.min(sum))
            .rev()
            .take_while(|value| value * run as i16 + elsewhere >= sum)
        {
            start.0[lane] = value;
            self.spread(start, lane + 1, sum - value, visit)?;
        }
        Ok(())
    }

    /// Under makespan, where the adversary is content and owes nothing: what its stop needs.
    #[inline(always)]
    pub fn final_need(&self, position: Position<M, C>) -> Option<Lanes<M>> {
        let content = self
            .content(position)
            .filter(|_| self.is_settled(position.context))?;
        Some(self.free(
            position.context,
            self.greatest_optimum(content, position.context),
        ))
    }

    /// That stop, with the least OPT whose need is met.
    pub fn final_stop(
        &self,
        position: Position<M, C>,
        is_met: impl Fn(Lanes<M>) -> bool,
    ) -> Arc<Win<M>> {
        let Position { loads, context } = position;
        let (lane, load) = self.content(position).unwrap_or_default();
        let mut optimum = self.greatest_optimum((lane, load), context);
        while self.optimum(context).is_none() && is_met(self.free(context, optimum - 1)) {
            optimum -= 1;
        }
        let ratio = Ratio(
            self.times.finish(lane, load),
            self.times.values[optimum as usize],
        );
        Arc::new(Win {
            needs: [self.free(context, optimum)].into(),
            ratio,
            loads,
            plan: Plan::Stop,
        })
    }

    /// The strategy that sends a job and goes on with these answers. Needs that one schedule covers
    /// together are joined, which keeps their number small.
    pub fn send(
        &self,
        position: Position<M, C>,
        job: Job,
        offline: &Schedules<M>,
        answers: &[Arc<Win<M>>],
    ) -> Arc<Win<M>> {
        let mut needs: Vec<Lanes<M>> = Vec::new();
        for &later in answers.iter().flat_map(|answer| &answer.needs) {
            let ways = || {
                self.needs_before(later, job)
                    .filter(|&way| offline.covers(way))
            };
            if ways().any(|way| needs.iter().any(|need| need.covers(way))) {
                continue;
            }
            let joins = ways().flat_map(|way| {
                needs
                    .iter()
                    .enumerate()
                    .map(move |(index, need)| (index, need.join(way)))
            });
            match joins
                .filter(|(_, joined)| offline.covers(*joined))
                .min_by_key(|(index, joined)| joined.sum() - needs[*index].sum())
            {
                Some((index, joined)) => needs[index] = joined,
                None => needs.extend(ways().min_by_key(|way| way.sum())),
            }
        }
        let ratio = answers
            .iter()
            .map(|answer| answer.ratio)
            .min()
            .expect("a job has a reply");
        Arc::new(Win {
            needs: needs.into(),
            ratio,
            loads: position.loads,
            plan: Plan::Send(job, answers.into()),
        })
    }

    /// Under makespan, whether the emptiest of the fastest machines that may take any job can take
    /// all that could still come.
    #[inline(always)]
    pub fn is_safe(&self, position: Position<M, C>) -> bool {
        let lane = self.takers[0] - 1;
        let most =
            (position.loads.0[lane] + position.context.0[0]).min(self.machines as i16 * self.reach);
        self.greatest_optimum((lane, most), position.context) == 0
    }
}
