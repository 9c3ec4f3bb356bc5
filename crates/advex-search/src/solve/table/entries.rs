//! The real game's results, which the workers share. Entries have exact keys, are written once, and
//! are read without a lock.

use std::sync::atomic::AtomicU32;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::solve::position::lanes::Lanes;
use crate::solve::position::{ALLOCATOR_OVERHEAD, Position, Win};

#[derive(Clone)]
pub(crate) enum Entry<const M: usize, const C: usize> {
    AdversaryWins(Arc<Win<M>>),
    /// The algorithm has a strategy that works wherever the supply is at most this, and the offline
    /// side covers none of the threats.
    AlgorithmWins {
        supply: Lanes<C>,
        threats: Box<[Lanes<M>]>,
    },
}

/// What a table notes beside a result.
#[derive(Clone, Copy)]
pub(crate) struct Note {
    /// The logarithm of the work that it took.
    pub cost: u8,
    /// It came with the state that this run started from, or from another task.
    pub is_given: bool,
}

pub(crate) struct Slot<const M: usize, const C: usize> {
    key: Position<M, C>,
    pub entry: Entry<M, C>,
    note: Note,
    /// The place of the threat that last kept the entry from serving. It mostly does so again.
    pub culprit: AtomicU32,
    next: Link<M, C>,
}

type Link<const M: usize, const C: usize> = OnceLock<Box<Slot<M, C>>>;

/// Two lists are compared pair by pair only up to so many pairs.
const MOST_PAIRS: usize = 1 << 14;

impl<const M: usize, const C: usize> Entry<M, C> {
    /// Whether the other plainly applies only where this does, with the same result. Long lists are
    /// only compared for equality, since comparing each pair costs more than keeping both entries.
    pub fn implies(&self, other: &Entry<M, C>) -> bool {
        let follow = |these: &[Lanes<M>], those: &[Lanes<M>], is_need: bool| {
            let is_within = |&this: &Lanes<M>, &that: &Lanes<M>| {
                if is_need {
                    that.covers(this)
                } else {
                    this.covers(that)
                }
            };
            these == those
                || (these.len() * those.len() <= MOST_PAIRS
                    && these
                        .iter()
                        .all(|this| those.iter().any(|that| is_within(this, that))))
        };
        match (self, other) {
            (Entry::AdversaryWins(this), Entry::AdversaryWins(that)) => {
                this.ratio >= that.ratio && follow(&this.needs, &that.needs, true)
            }
            (
                Entry::AlgorithmWins { supply, threats },
                Entry::AlgorithmWins {
                    supply: less,
                    threats: more,
                },
            ) => supply.covers(*less) && follow(threats, more, false),
            _ => false,
        }
    }

    pub fn bytes(&self) -> usize {
        let content = match self {
            Entry::AlgorithmWins { threats, .. } => size_of_val(&**threats),
            Entry::AdversaryWins(win) => win.bytes(),
        };
        size_of::<Slot<M, C>>() + content + 2 * ALLOCATOR_OVERHEAD
    }
}

/// The least room for the wins that the table keeps alive. With less, a proof could never be put
/// together.
const LEAST_FOR_WINS: usize = 24 << 20;

/// Counts the memory of the wins that are kept. Each keeps all its answers alive, in the table or
/// not.
#[derive(Default)]
struct KeptWins<const M: usize> {
    bytes: usize,
    counted: FxHashSet<*const Win<M>>,
    too_large: FxHashSet<*const Win<M>>,
}

impl<const M: usize> KeptWins<M> {
    /// Adds the win, if that keeps the count within the budget.
    fn admit(&mut self, root: &Arc<Win<M>>, budget: usize) -> bool {
        let mut bytes = self.bytes;
        let mut added = Vec::new();
        let mut waiting = vec![root];
        while let Some(win) = waiting.pop() {
            if self.counted.insert(Arc::as_ptr(win)) {
                added.push(Arc::as_ptr(win));
                bytes += win.bytes();
                waiting.extend(win.answers());
            }
            if bytes > budget || self.too_large.contains(&Arc::as_ptr(win)) {
                self.too_large.insert(Arc::as_ptr(root));
                for win in &added {
                    self.counted.remove(win);
                }
                return false;
            }
        }
        self.bytes = bytes;
        true
    }
}

/// The real game's entries, by the position without its supply.
pub(crate) struct Transpositions<const M: usize, const C: usize> {
    buckets: Vec<Link<M, C>>,
}

impl<const M: usize, const C: usize> Transpositions<M, C> {
    pub fn new(buckets: usize) -> Transpositions<M, C> {
        Transpositions {
            buckets: (0..buckets).map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn buckets(&self) -> usize {
        self.buckets.len()
    }

    #[inline(always)]
    pub fn about(&self, key: Position<M, C>) -> impl Iterator<Item = &Slot<M, C>> {
        let first = self.buckets[key.hash() & (self.buckets.len() - 1)].get();
        std::iter::successors(first, |slot| slot.next.get())
            .filter(move |slot| slot.key == key)
            .map(Box::as_ref)
    }

    pub fn all(&self) -> impl Iterator<Item = (Position<M, C>, &Entry<M, C>, Note)> {
        let chains = self
            .buckets
            .iter()
            .flat_map(|first| std::iter::successors(first.get(), |slot| slot.next.get()));
        chains.map(|slot| (slot.key, &slot.entry, slot.note))
    }

    pub fn add(&self, key: Position<M, C>, entry: Entry<M, C>, note: Note) {
        self.append(Box::new(Slot {
            key,
            entry,
            note,
            culprit: AtomicU32::new(0),
            next: OnceLock::new(),
        }));
    }

    fn append(&self, mut slot: Box<Slot<M, C>>) {
        let mut link = &self.buckets[slot.key.hash() & (self.buckets.len() - 1)];
        loop {
            while let Some(taken) = link.get() {
                link = &taken.next;
            }
            match link.set(slot) {
                Ok(()) => return,
                Err(back) => slot = back,
            }
        }
    }

    fn take_slots(&mut self) -> Vec<Box<Slot<M, C>>> {
        let mut slots = Vec::new();
        for link in &mut self.buckets {
            while let Some(mut slot) = link.take() {
                *link = std::mem::take(&mut slot.next);
                slots.push(slot);
            }
        }
        slots
    }

    fn refill(&mut self, slots: Vec<Box<Slot<M, C>>>) -> usize {
        let count = slots.len();
        *self = Transpositions::new((2 * count).next_power_of_two().max(256));
        for slot in slots {
            self.append(slot);
        }
        count
    }

    /// Keeps the wanted entries, with buckets to spare. Returns their count, and the bytes of the
    /// others.
    pub fn retain(&mut self, is_wanted: impl Fn(&Entry<M, C>) -> bool) -> (usize, usize) {
        let (kept, dropped): (Vec<_>, Vec<_>) = self
            .take_slots()
            .into_iter()
            .partition(|slot| is_wanted(&slot.entry));
        (
            self.refill(kept),
            dropped.iter().map(|slot| slot.entry.bytes()).sum(),
        )
    }

    /// Keeps the costliest entries, up to this many bytes. Returns their count and their bytes.
    pub fn shrink(&mut self, budget: usize) -> (usize, usize) {
        let mut slots = self.take_slots();
        let mut kept = KeptWins::default();
        slots.sort_by_key(|slot| std::cmp::Reverse(slot.note.cost));
        let mut bytes = 0;
        slots.retain(|slot| {
            if bytes + slot.entry.bytes() > budget {
                return false;
            }
            if let Entry::AdversaryWins(win) = &slot.entry
                && !kept.admit(win, budget.max(LEAST_FOR_WINS))
            {
                return false;
            }
            bytes += slot.entry.bytes();
            true
        });
        (self.refill(slots), bytes)
    }
}

impl<const M: usize, const C: usize> Drop for Transpositions<M, C> {
    /// A long chain must not be dropped by recursion.
    fn drop(&mut self) {
        self.take_slots();
    }
}
