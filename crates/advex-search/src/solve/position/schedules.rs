//! The offline schedules of the jobs so far, indexed to answer quickly whether one covers a need.

use std::rc::Rc;

use super::bits::{Chunk, widest};
use super::lanes::{Lanes, mix};
use super::rules::{Job, Rules};

/// A worker keeps this many sets of schedules, if they fit in that many bytes.
const SLOTS: usize = 1 << 10;
const CACHE_BYTES: usize = 3 << 20;

#[derive(Default)]
pub(crate) struct Schedules<const M: usize> {
    pub schedules: Vec<Lanes<M>>,
    /// For each chunk, lane and value: the schedules that have at least that value in that lane.
    rows: Vec<Chunk>,
    values: usize,
    machines: usize,
    /// Names the set of schedules: the number of the one that it grew from, and then the jobs
    /// since, sorted.
    past: Vec<u32>,
    hash: u64,
}

impl<const M: usize> Schedules<M> {
    fn bytes(&self) -> usize {
        size_of::<Lanes<M>>() * self.schedules.capacity()
            + size_of::<Chunk>() * self.rows.capacity()
    }

    #[inline(always)]
    fn index<const C: usize>(&mut self, rules: &Rules<M, C>) {
        self.values = rules.reach as usize + 1;
        self.machines = rules.machines;
        let stride = self.values * self.machines;
        self.rows.clear();
        self.rows
            .resize(self.schedules.len().div_ceil(256) * stride, Chunk::NONE);
        for (schedules, rows) in self.schedules.chunks(256).zip(self.rows.chunks_mut(stride)) {
            for (lane, rows) in rows.chunks_mut(self.values).enumerate().take(M) {
                for (bit, has) in schedules.iter().enumerate() {
                    rows[has.0[lane] as usize].insert(bit);
                }
                let mut higher = Chunk::NONE;
                for row in rows.iter_mut().rev() {
                    higher = higher.or(*row);
                    *row = higher;
                }
            }
        }
    }

    #[inline(always)]
    pub fn covers(&self, need: Lanes<M>) -> bool {
        let mut start = 0;
        while start < self.rows.len() {
            let mut all = Chunk::ALL;
            for &value in need.0.iter().take(self.machines) {
                all = all.and(self.rows[start + value as usize]);
                start += self.values;
            }
            if !all.is_empty() {
                return true;
            }
        }
        false
    }
}

/// Makes sets of schedules, and keeps recent ones: the same jobs come up under many replies and in
/// many orders.
#[derive(Default)]
pub(crate) struct ScheduleCache<const M: usize> {
    slots: Vec<Option<Rc<Schedules<M>>>>,
    /// Those that left their slot while a line of play still used them.
    in_use: Vec<Rc<Schedules<M>>>,
    bytes: usize,
    /// The next slot to empty when memory is short.
    hand: usize,
    roots: u32,
    past: Vec<u32>,
    scratch: Scratch<M>,
}

impl<const M: usize> ScheduleCache<M> {
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&self.scratch.seen[..]) + size_of_val(&self.scratch.list[..])
    }

    pub fn root<const C: usize>(
        &mut self,
        rules: &Rules<M, C>,
        schedules: Vec<Lanes<M>>,
    ) -> Schedules<M> {
        self.roots += 1;
        let mut offline = Schedules {
            schedules,
            past: vec![self.roots],
            hash: self.roots.into(),
            ..Schedules::default()
        };
        offline.index(rules);
        offline
    }

    /// Empties a slot. Gives its set of schedules back for its buffers, unless that is in use.
    fn evict(&mut self, slot: usize) -> Option<Rc<Schedules<M>>> {
        let offline = self.slots[slot].take()?;
        if Rc::strong_count(&offline) > 1 {
            self.in_use.push(offline);
            return None;
        }
        self.bytes -= offline.bytes();
        Some(offline)
    }

    pub fn after<const C: usize>(
        &mut self,
        rules: &Rules<M, C>,
        before: &Schedules<M>,
        job: Job,
    ) -> Rc<Schedules<M>> {
        let code = (job.rank as u32) << 16 | job.size as u32;
        self.past.clone_from(&before.past);
        self.past.insert(
            1 + before.past[1..].partition_point(|&other| other < code),
            code,
        );
        let hash = before.hash.wrapping_add(mix(code.into(), 0));
        let slot = mix(hash, 0) as usize % SLOTS;
        self.slots.resize(SLOTS, None);
        if let Some(offline) = self.slots[slot]
            .as_ref()
            .filter(|offline| offline.past == self.past)
        {
            return offline.clone();
        }
        let mut spare = self.evict(slot);
        self.bytes -= self
            .in_use
            .extract_if(.., |offline| Rc::strong_count(offline) == 1)
            .map(|offline| offline.bytes())
            .sum::<usize>();
        for _ in 0..SLOTS {
            if self.bytes <= CACHE_BYTES {
                break;
            }
            self.hand = (self.hand + 1) % SLOTS;
            spare = self.evict(self.hand).or(spare);
        }
        let mut shared = spare.unwrap_or_default();
        let offline = Rc::get_mut(&mut shared).expect("a spare offline has one owner");
        std::mem::swap(&mut offline.past, &mut self.past);
        offline.hash = hash;
        widest(
            #[inline(always)]
            || {
                follow(
                    rules,
                    &before.schedules,
                    job,
                    &mut offline.schedules,
                    &mut self.scratch,
                );
                offline.index(rules);
            },
        );
        self.bytes += offline.bytes();
        self.slots[slot].insert(shared).clone()
    }
}

/// The schedules after one more job. `seen` remembers the latest with each hash, which catches
/// nearly all repeats without a branch. One that slips through does no harm.
#[inline(always)]
fn follow<const M: usize, const C: usize>(
    rules: &Rules<M, C>,
    before: &[Lanes<M>],
    job: Job,
    after: &mut Vec<Lanes<M>>,
    scratch: &mut Scratch<M>,
) {
    let most = before.len() * rules.takers[job.rank];
    let slots = (4 * most).next_power_of_two();
    if scratch.seen.len() < slots {
        scratch.seen.resize(slots, 0);
        scratch.list.resize(slots / 4 + 1, Lanes::ZERO);
    }
    let seen = &mut scratch.seen[..slots];
    let list = &mut scratch.list[..];
    let mut count = 0;
    for &has in before {
        rules.for_each_next(has, job, |next| {
            let slot = &mut seen[next.mix(0) as usize & (slots - 1)];
            list[count as usize] = next;
            let earlier = count.min(*slot);
            let is_new = (earlier == count) | (list[earlier as usize] != next);
            *slot = std::hint::select_unpredictable(is_new, count, earlier);
            count += u32::from(is_new);
        });
    }
    after.clear();
    let list = &list[..count as usize];
    if !rules.merges_rooms {
        after.extend_from_slice(list);
        return;
    }
    let is_listed =
        |has: Lanes<M>| list.get(seen[has.mix(0) as usize & (slots - 1)] as usize) == Some(&has);
    after.extend(
        list.iter()
            .filter(|&&has| !rules.with_rooms_merged(has).any(is_listed)),
    );
}

#[derive(Default)]
struct Scratch<const M: usize> {
    seen: Vec<u32>,
    list: Vec<Lanes<M>>,
}
