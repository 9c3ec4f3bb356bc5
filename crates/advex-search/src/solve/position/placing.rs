//! Where a job can go: the algorithm's replies, the offline side's next schedules, and needs
//! carried back.

use super::lanes::{Lanes, bits};
use super::rules::{Job, Position, Rules};

/// What one placement can lead to. Under makespan the adversary may be content with the new load,
/// or play on.
pub(crate) type Reply<const M: usize, const C: usize> = [Option<Position<M, C>>; 2];

impl<const M: usize, const C: usize> Rules<M, C> {
    /// The lanes that may take a job of this rank, one bit each.
    #[inline(always)]
    pub fn eligible(&self, rank: usize) -> u32 {
        (1 << self.takers[rank % M]) - 1
    }

    /// Where more is better, the lanes worth trying for a job: those where it fits, and those that
    /// it takes past their cap. Of the latter in one run, the emptiest leaves every load at least
    /// as high. A full machine is worth trying only if all are full.
    #[inline(always)]
    fn sensible(&self, loads: Lanes<M>, job: Job) -> (u32, u32) {
        let open = self.eligible(job.rank) & !self.reaching(loads, 0);
        let over = self.reaching(loads, job.size - 1);
        let emptiest = if self.pruning.replies {
            self.runs.ends | !(over >> 1)
        } else {
            !0
        };
        (
            open & !over & self.runs.distinct(loads),
            open & over & emptiest | u32::from(open == 0),
        )
    }

    /// The lanes on which the algorithm may put the job. Twins count once. Likely ones come first:
    /// the highest rank, and within a rank the fullest that the job fits on.
    #[inline(always)]
    pub fn choices(&self, position: Position<M, C>, job: Job) -> Choices {
        let (first, later) = if self.fills {
            self.sensible(position.loads, job)
        } else if self.content(position).is_some() {
            (1, 0)
        } else {
            (
                self.eligible(job.rank) & self.runs.distinct(position.loads),
                0,
            )
        };
        let mut choices = Choices::NONE;
        for lanes in [first, later] {
            for rank in (0..=job.rank).rev() {
                bits(lanes & self.lanes_of[rank % M]).for_each(|lane| choices.push(lane));
            }
        }
        choices
    }

    /// `context` is the one after the job.
    #[inline(always)]
    pub fn reply(
        &self,
        position: Position<M, C>,
        job: Job,
        context: Lanes<C>,
        lane: usize,
    ) -> Reply<M, C> {
        let loads = position.loads;
        let load = loads.0[lane] + job.size;
        if self.fills {
            return [
                None,
                Some(Position {
                    loads: self.runs.raised(loads, lane, load.min(self.caps.0[lane])),
                    context,
                }),
            ];
        }
        let is_within = |optimum: i16| {
            self.times.longest[optimum as usize] >= job.size
                && self.could_end_within(context, optimum)
        };
        if let Some(content) = self.content(position) {
            return [
                is_within(self.greatest_optimum(content, context))
                    .then_some(Position { loads, context }),
                None,
            ];
        }
        let optimum = self.greatest_optimum((lane, load), context);
        let content = is_within(optimum).then(|| {
            let mut loads = Lanes::ZERO;
            loads.0[self.runs.start(lane)] = -load;
            Position { loads, context }
        });
        // Once any OPT will do, a higher load gains nothing.
        [
            content,
            (optimum < self.room(context)).then(|| Position {
                loads: self.runs.raised(loads, lane, load),
                context,
            }),
        ]
    }

    /// Calls `visit` with each schedule that comes of adding the job to this one, apart from some
    /// that are no better than another.
    #[inline(always)]
    pub fn for_each_next(&self, has: Lanes<M>, job: Job, mut visit: impl FnMut(Lanes<M>)) {
        if self.fills {
            let lanes = self.sensible(has, job);
            bits(lanes.0 | lanes.1).for_each(|lane| {
                visit(self.runs.raised(
                    has,
                    lane % M,
                    (has.0[lane % M] + job.size).min(self.caps.0[lane % M]),
                ))
            });
        } else {
            let lanes = self.eligible(job.rank) & self.runs.distinct(has) & has.at_least(job.size);
            bits(lanes).for_each(|lane| {
                visit(self.runs.lowered(has, lane % M, has.0[lane % M] - job.size))
            });
        }
    }

    /// On identical machines under a promised makespan, the schedules that have this one's least room
    /// added to another of its rooms. Jobs that fit in two rooms fit in one as large as both, so each
    /// of those leaves the adversary all that this one does.
    #[inline(always)]
    pub fn with_rooms_merged(&self, has: Lanes<M>) -> impl Iterator<Item = Lanes<M>> {
        let last = (has.at_least(1) & self.eligible(0))
            .checked_ilog2()
            .unwrap_or(0) as usize
            % M;
        let least = has.0[last];
        let rest = self.runs.lowered(has, last, 0);
        let lanes =
            ((1 << last) - 1) & self.runs.distinct(has) & !has.at_least(self.reach - least + 1);
        bits(lanes).map(move |lane| self.runs.raised(rest, lane % M, has.0[lane % M] + least))
    }

    /// What a schedule may need before the job, so that with the job on some lane it covers this
    /// need.
    #[inline(always)]
    pub fn needs_before(&self, need: Lanes<M>, job: Job) -> impl Iterator<Item = Lanes<M>> {
        let too_much = if self.fills {
            0
        } else {
            self.reaching(need, job.size - 1)
        };
        let lanes = self.eligible(job.rank) & self.runs.distinct(need) & !too_much;
        bits(lanes).map(move |lane| {
            let lane = lane % M;
            if self.fills {
                self.runs
                    .lowered(need, lane, (need.0[lane] - job.size).max(0))
            } else {
                self.runs.raised(need, lane, need.0[lane] + job.size)
            }
        })
    }
}

/// A list of lanes in one word, four bits each.
#[derive(Clone, Copy)]
pub(crate) struct Choices {
    lanes: u64,
    count: u32,
}

impl Choices {
    pub const NONE: Choices = Choices { lanes: 0, count: 0 };

    #[inline(always)]
    pub fn push(&mut self, lane: usize) {
        self.lanes |= (lane as u64) << (4 * self.count);
        self.count += 1;
    }

    pub fn len(self) -> usize {
        self.count as usize
    }
}

impl Iterator for Choices {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        self.count = self.count.checked_sub(1)?;
        let lane = self.lanes & 15;
        self.lanes >>= 4;
        Some(lane as usize)
    }
}
