//! Remembers cells from which the algorithm can go on safely, whatever the jobs so far were. Many
//! positions lead to the same cells, and this saves asking about them again. Forgetting costs only
//! time.

use advex_game::strategy::{Cell, Lanes, Memory, Span};
use rustc_hash::FxHashMap;

use super::placement::Placement;

/// The memo has a few slots in any case, and more for each position up to a limit.
const MIN_SLOTS: usize = 1 << 19;
const SLOTS_PER_POSITION: usize = 32;
const MAX_SLOTS: usize = 1 << 24;
/// A memory that is kept counts as so many slots.
const SLOTS_PER_MEMORY: usize = 24;

/// For one case.
pub struct Memo {
    /// The key is the loads of all machines but one, which has a load that stands for any.
    rows: FxHashMap<Lanes, Vec<Slot>>,
    memories: Memories,
    slots: usize,
    max_slots: usize,
}

/// The number of a memory with which some loads are safe. Few memories occur, so each is kept once.
type Slot = u32;
const UNKNOWN: Slot = Slot::MAX;
const ANY_MEMORY: Slot = Slot::MAX - 1;

#[derive(Default)]
struct Memories {
    all: Vec<Memory>,
    numbers: FxHashMap<Memory, Slot>,
}

/// The slots for the loads that one placement leads to, by its machine's new load.
pub struct Row<'a> {
    slots: &'a mut [Slot],
    memories: &'a mut Memories,
}

impl Memo {
    pub fn for_positions(count: usize) -> Memo {
        Memo {
            rows: FxHashMap::default(),
            memories: Memories::default(),
            slots: 0,
            max_slots: (SLOTS_PER_POSITION * count).clamp(MIN_SLOTS, MAX_SLOTS),
        }
    }

    /// It has slots up to this load.
    pub fn row(&mut self, placement: &Placement, last_load: Cell) -> Row<'_> {
        if self.slots + SLOTS_PER_MEMORY * self.memories.all.len() > self.max_slots {
            self.rows.clear();
            self.memories = Memories::default();
            self.slots = 0;
        }
        let other_loads = placement.loads_after(Span::ENDLESS);
        let slots = self.rows.entry(other_loads).or_default();
        let missing = (usize::from(last_load) + 1).saturating_sub(slots.len());
        slots.reserve_exact(missing);
        slots.resize(slots.len() + missing, UNKNOWN);
        self.slots += missing;
        Row {
            slots,
            memories: &mut self.memories,
        }
    }
}

impl Row<'_> {
    /// Whether the load is known to be safe with a memory, which is worked out only if it matters.
    #[inline]
    pub fn has(&self, load: Cell, memory: impl FnOnce() -> Memory) -> bool {
        match self.slots[usize::from(load)] {
            UNKNOWN => false,
            ANY_MEMORY => true,
            number => self.memories.all[number as usize].contains(&memory()),
        }
    }

    pub fn add(&mut self, load: Cell, memory: Memory) {
        let Memories { all, numbers } = &mut *self.memories;
        self.slots[usize::from(load)] = if memory == Memory::ANY {
            ANY_MEMORY
        } else {
            *numbers.entry(memory).or_insert_with(|| {
                all.push(memory);
                all.len() as Slot - 1
            })
        };
    }
}
