//! The real game's results, which the workers share. Entries have exact keys, are written once, and are read
//! without a lock.

use std::sync::{Arc, OnceLock};

use super::board::{Job, Position};
use super::lanes::Lanes;
use crate::grid::Ratio;

/// A strategy for the adversary. It works wherever the offline side covers each of its needs.
#[derive(Debug)]
pub(super) struct Win<const M: usize> {
    pub needs: Box<[Lanes<M>]>,
    /// The least ratio at its stops.
    pub ratio: Ratio,
    pub loads: Lanes<M>,
    pub plan: Plan<M>,
}

#[derive(Debug)]
pub(super) enum Plan<const M: usize> {
    Stop,
    /// Fill the machines of this job's level offline with copies of it, and stop.
    Flood(Job),
    /// Every placement leads to loads that are no better than those of one of the answers.
    Send(Job, Box<[Arc<Win<M>>]>),
}

pub(super) enum Fact<const M: usize, const C: usize> {
    Won(Arc<Win<M>>),
    /// The algorithm has a strategy that works wherever the supply is at most this, and the offline side
    /// covers none of the threats.
    Lost {
        supply: Lanes<C>,
        threats: Box<[Lanes<M>]>,
    },
}

struct Entry<const M: usize, const C: usize> {
    key: Position<M, C>,
    fact: Fact<M, C>,
    /// The logarithm of the work that it took.
    cost: u8,
    next: Link<M, C>,
}

type Link<const M: usize, const C: usize> = OnceLock<Box<Entry<M, C>>>;

/// About what the allocator adds to each block.
const OVERHEAD: usize = 16;

impl<const M: usize, const C: usize> Fact<M, C> {
    pub fn bytes(&self) -> usize {
        let own = match self {
            Fact::Lost { threats, .. } => size_of_val(&**threats),
            Fact::Won(win) => size_of::<Win<M>>() + size_of_val(&*win.needs) + 8 * M + 3 * OVERHEAD,
        };
        size_of::<Entry<M, C>>() + own + 2 * OVERHEAD
    }
}

/// The real game's facts, by the position without its supply.
pub(super) struct Facts<const M: usize, const C: usize> {
    buckets: Vec<Link<M, C>>,
}

impl<const M: usize, const C: usize> Facts<M, C> {
    pub fn new(buckets: usize) -> Facts<M, C> {
        Facts { buckets: (0..buckets).map(|_| OnceLock::new()).collect() }
    }

    pub fn buckets(&self) -> usize {
        self.buckets.len()
    }

    #[inline(always)]
    pub fn about(&self, key: Position<M, C>) -> impl Iterator<Item = &Fact<M, C>> {
        let first = self.buckets[key.hash() & (self.buckets.len() - 1)].get();
        std::iter::successors(first, |entry| entry.next.get())
            .filter(move |entry| entry.key == key)
            .map(|entry| &entry.fact)
    }

    pub fn add(&self, key: Position<M, C>, fact: Fact<M, C>, cost: u8) {
        self.append(Box::new(Entry { key, fact, cost, next: OnceLock::new() }));
    }

    fn append(&self, mut entry: Box<Entry<M, C>>) {
        let mut link = &self.buckets[entry.key.hash() & (self.buckets.len() - 1)];
        loop {
            while let Some(taken) = link.get() {
                link = &taken.next;
            }
            match link.set(entry) {
                Ok(()) => return,
                Err(back) => entry = back,
            }
        }
    }

    /// Keeps the wanted facts, the costliest first, up to this many bytes. Returns their count and bytes.
    pub fn rebuild(&mut self, budget: usize, is_wanted: impl Fn(&Fact<M, C>) -> bool) -> (usize, usize) {
        let mut entries = Vec::new();
        for mut link in std::mem::take(&mut self.buckets) {
            while let Some(mut entry) = link.take() {
                link = std::mem::take(&mut entry.next);
                entries.extend(is_wanted(&entry.fact).then_some(entry));
            }
        }
        let size = |entry: &Entry<M, C>| entry.fact.bytes() + 4 * size_of::<Link<M, C>>();
        if entries.iter().map(|entry| size(entry)).sum::<usize>() > budget {
            entries.sort_by_key(|entry| std::cmp::Reverse(entry.cost));
            let mut used = 0;
            entries.retain(|entry| {
                used += size(entry);
                used <= budget
            });
        }
        let totals = (entries.len(), entries.iter().map(|entry| entry.fact.bytes()).sum());
        *self = Facts::new((2 * entries.len()).next_power_of_two().max(256));
        entries.into_iter().for_each(|entry| self.append(entry));
        totals
    }
}

impl<const M: usize, const C: usize> Drop for Facts<M, C> {
    /// A long chain must not be dropped by recursion.
    fn drop(&mut self) {
        for link in &mut self.buckets {
            while let Some(mut entry) = link.take() {
                *link = std::mem::take(&mut entry.next);
            }
        }
    }
}
