//! The offline side: its schedules as counted loads, and the sets of those that the jobs so far
//! allow. Each has a number, and what follows it after a job is worked out once.

use std::cmp::Reverse;
use std::rc::Rc;

use advex_game::Job;
use rustc_hash::FxHashMap;

use super::{Id, Numbered, SLOT_BYTES};
use crate::plain::{Loads, Plain};

/// What is known of one schedule.
struct Measures {
    value: u64,
    sum: u32,
}

pub(super) struct Offline<'a> {
    plain: &'a Plain<'a>,
    jobs: Vec<(u32, Job)>,
    schedules: Numbered<Loads, Measures>,
    /// For a schedule and a job, the schedules with that job on some machine.
    placings: FxHashMap<(Id, Id), Rc<[Id]>>,
    /// The schedules that no other beats on every machine, rising, and the best value among them.
    sets: Numbered<Rc<[Id]>, u64>,
    later_sets: FxHashMap<(Id, Id), Option<Id>>,
    /// The schedules in all placings and sets.
    listed: usize,
}

impl<'a> Offline<'a> {
    pub fn new(plain: &'a Plain<'a>) -> Offline<'a> {
        Offline {
            plain,
            jobs: plain.jobs().collect(),
            schedules: Numbered::default(),
            placings: FxHashMap::default(),
            sets: Numbered::default(),
            later_sets: FxHashMap::default(),
            listed: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        let lists = self.schedules.len() + self.placings.len() + self.sets.len();
        let numbers = self.listed + self.schedules.len() * self.plain.grid.ranks.len();
        (3 * lists + self.later_sets.len()) * SLOT_BYTES + numbers * size_of::<Id>()
    }

    /// The set before the first job.
    pub fn start(&mut self) -> Id {
        let empty = self.schedule(vec![0; self.plain.grid.ranks.len()]);
        self.sets.insert_full(Rc::new([empty]), 0).0 as Id
    }

    fn schedule(&mut self, loads: Loads) -> Id {
        let measures = Measures {
            value: self.plain.value(&loads),
            sum: loads.iter().sum(),
        };
        self.schedules.insert_full(loads, measures).0 as Id
    }

    pub fn value(&self, schedule: Id) -> u64 {
        self.schedules[schedule as usize].value
    }

    pub fn optimum(&self, set: Id) -> u64 {
        self.sets[set as usize]
    }

    pub fn members(&self, set: Id) -> Rc<[Id]> {
        self.sets.keys()[set as usize].clone()
    }

    /// Without those whose value is past what the grid allows.
    pub fn placings(&mut self, schedule: Id, job: Id) -> Rc<[Id]> {
        if let Some(known) = self.placings.get(&(schedule, job)) {
            return known.clone();
        }
        let plain = self.plain;
        let (size, Job { level, .. }) = self.jobs[job as usize];
        let mut placings = Vec::new();
        for place in plain.laws.game.takers(level) {
            let loads = plain.placed(&self.schedules.keys()[schedule as usize], place, size);
            if plain.is_within(plain.value(&loads)) {
                placings.push(self.schedule(loads));
            }
        }
        placings.sort_unstable();
        placings.dedup();
        self.listed += placings.len();
        let entry = self.placings.entry((schedule, job));
        entry.or_insert(placings.into()).clone()
    }

    /// `None` where the job takes OPT past what the grid allows.
    pub fn after(&mut self, set: Id, job: Id) -> Option<Id> {
        if let Some(&later) = self.later_sets.get(&(set, job)) {
            return later;
        }
        let mut all = Vec::new();
        for &schedule in self.members(set).iter() {
            all.extend_from_slice(&self.placings(schedule, job));
        }
        all.sort_unstable();
        all.dedup();
        let kept = self.unbeaten(all);
        let optimum = (self.plain).best(kept.iter().map(|&schedule| self.value(schedule)));
        let later = optimum.map(|optimum| {
            let count = kept.len();
            let (index, earlier) = self.sets.insert_full(kept.into(), optimum);
            self.listed += if earlier.is_none() { count } else { 0 };
            index as Id
        });
        self.later_sets.insert((set, job), later);
        later
    }

    /// A value never falls when a load rises, so a schedule that another beats on every machine can
    /// never be better. Where less is better all have the same sum, and none is beaten.
    fn unbeaten(&self, mut all: Vec<Id>) -> Vec<Id> {
        if !self.plain.laws.game.objective.maximises() {
            return all;
        }
        let sum = |schedule: &Id| self.schedules[*schedule as usize].sum;
        all.sort_by_key(|schedule| Reverse(sum(schedule)));
        let mut kept: Vec<Id> = Vec::new();
        for level in all.chunk_by(|one, other| sum(one) == sum(other)) {
            let with_greater_sums = kept.len();
            for &schedule in level {
                if with_greater_sums > 256 {
                    advex_exact::poll();
                }
                let mut rivals = kept[..with_greater_sums].iter().rev();
                if !rivals.any(|&rival| self.is_as_good(rival, schedule)) {
                    kept.push(schedule);
                }
            }
        }
        kept.sort_unstable();
        kept
    }

    /// Whether it is so on every machine.
    pub fn is_as_good(&self, one: Id, other: Id) -> bool {
        let loads = self.schedules.keys();
        let pair = (&loads[one as usize], &loads[other as usize]);
        let [greater, lesser] = self.plain.laws.game.objective.falling(pair.0, pair.1);
        (greater.iter().zip(lesser)).all(|(greater, lesser)| greater >= lesser)
    }
}
