//! An offline problem in the form that the two packing searches use.
//!
//! Every objective becomes a cost to minimise: its value, or minus that where more is better. Where
//! all sizes are fractions they are rescaled to integers, which sharpens the bounds.

use advex_exact::Num;

use crate::{Job, Packing, Setting};

/// Jobs of one size and level.
pub(super) struct Class {
    pub size: Num,
    /// The level's position among the machines' levels.
    pub rank: usize,
    /// Their places in the list of jobs.
    pub jobs: Vec<usize>,
}

/// How many jobs of each class go to each machine: `shares[class][machine]`.
pub(super) type Shares = Vec<Vec<usize>>;

pub(super) struct Problem {
    pub packing: Packing,
    /// The rank of each machine's level. A machine takes the classes of its rank and above.
    pub ranks: Vec<usize>,
    /// Each machine's speed over the highest. That scales all finishing times alike.
    pub speeds: Vec<Num>,
    /// The work that each machine can do by the due date. With no due date the list is empty.
    pub capacities: Vec<Num>,
    /// The loads before the first job.
    pub start: Vec<Num>,
    /// By falling size.
    pub classes: Vec<Class>,
    /// The total size of the jobs of each rank.
    pub work: Vec<Num>,
    /// Whether every size and load is an integer.
    pub is_integral: bool,
    /// Whether a size or a number of the game depends on a family's parameter.
    pub has_parameter: bool,
}

impl Problem {
    /// The allow-list: an objective that names its packing, on machines that differ by their levels
    /// and speeds alone. Any other game gives `None`.
    pub fn new(game: &Setting, start: &[Num], jobs: &[Job]) -> Option<Problem> {
        let packing = game.objective.packing()?;
        let simplest = game.with_unit_speeds().without_powers();
        if !simplest.is_plainly(game.objective) {
            return None;
        }
        let machines = 0..game.machines.len();
        let capacities: Vec<Num> = machines
            .clone()
            .filter_map(|machine| game.capacity(machine))
            .collect();
        let sizes = jobs.iter().map(|job| &job.size);
        // Rounding a room that grows with a family's parameter would end a part at each integer.
        let has_parameter = game.numbers().chain(sizes.clone()).any(Num::has_parameter);
        let unit = Num::common_unit(sizes.chain(start)).filter(|_| !has_parameter);
        let scale = unit.and_then(|unit| unit.recip());
        let scaled = |number: &Num| match &scale {
            Some(scale) => number * scale,
            None => number.clone(),
        };
        let levels = game.levels();
        let rank_of = |level| levels.partition_point(|&other| other < level);

        let mut order: Vec<usize> = (0..jobs.len()).collect();
        order.sort_by_key(|&place| (std::cmp::Reverse(&jobs[place].size), jobs[place].level));
        let mut classes = Vec::new();
        let mut work = vec![Num::ZERO; levels.len()];
        for same in order.chunk_by(|&one, &other| jobs[one] == jobs[other]) {
            let size = scaled(&jobs[same[0]].size);
            let rank = rank_of(jobs[same[0]].level);
            work[rank] += &size * Num::from(same.len());
            classes.push(Class {
                size,
                rank,
                jobs: same.to_vec(),
            });
        }
        Some(Problem {
            has_parameter,
            packing,
            ranks: game.machine_levels().into_iter().map(rank_of).collect(),
            speeds: machines
                .map(|machine| game.speed(machine) / game.top_speed())
                .collect(),
            capacities: capacities.iter().map(scaled).collect(),
            start: start.iter().map(scaled).collect(),
            classes,
            work,
            is_integral: scale.is_some(),
        })
    }

    pub fn no_shares(&self) -> Shares {
        vec![vec![0; self.ranks.len()]; self.classes.len()]
    }

    /// The machines that may take a class: the widest gap first, and among equals the most
    /// restricted.
    pub fn takers(&self, class: &Class, gaps: &[Num]) -> Vec<usize> {
        let mut takers: Vec<usize> = (0..gaps.len())
            .filter(|&machine| self.ranks[machine] <= class.rank)
            .collect();
        takers.sort_by_key(|&machine| std::cmp::Reverse((&gaps[machine], self.ranks[machine])));
        takers
    }

    /// When all machines would finish if they shared all work evenly.
    fn even_finish(&self) -> Num {
        self.start.iter().chain(&self.work).sum::<Num>() / self.speeds.iter().sum::<Num>()
    }

    /// Low levels first and large jobs first, each on the machine that lacks most of its share.
    pub fn greedy(&self) -> Shares {
        let finish = self.rounded(self.even_finish());
        let lack = |machine: usize| match self.capacities.get(machine) {
            Some(capacity) => capacity - &self.start[machine],
            None => &finish * &self.speeds[machine] - &self.start[machine],
        };
        let mut gaps: Vec<Num> = (0..self.ranks.len()).map(lack).collect();
        let mut shares = self.no_shares();
        let mut classes: Vec<_> = self.classes.iter().zip(&mut shares).collect();
        classes.sort_by_key(|(class, _)| class.rank);
        for (class, share) in classes {
            advex_exact::poll();
            for _ in &class.jobs {
                let machine = self.takers(class, &gaps)[0];
                gaps[machine] -= &class.size;
                share[machine] += 1;
            }
        }
        shares
    }

    pub fn cost(&self, shares: &Shares) -> Num {
        let mut loads = self.start.clone();
        for (class, share) in self.classes.iter().zip(shares) {
            for (load, &count) in loads.iter_mut().zip(share) {
                *load += &class.size * Num::from(count);
            }
        }
        let finishes = loads
            .iter()
            .zip(&self.speeds)
            .map(|(load, speed)| load / speed);
        let early = loads
            .iter()
            .zip(&self.capacities)
            .map(|(load, capacity)| load.min(capacity));
        match self.packing {
            Packing::Fits => finishes.max().unwrap_or_default(),
            Packing::Covers => -finishes.min().unwrap_or_default(),
            Packing::Spills => -early.sum::<Num>(),
        }
    }

    /// No schedule costs less.
    pub fn least_cost(&self) -> Num {
        match self.packing {
            Packing::Fits => Num::ZERO,
            Packing::Covers => self.rounded(-self.even_finish()),
            Packing::Spills => -self.capacities.iter().sum::<Num>(),
        }
    }

    /// Rounds down where the loads are integers, which keeps the numbers short.
    pub fn rounded(&self, cost: Num) -> Num {
        if self.is_integral { cost.floor() } else { cost }
    }

    /// The machine of each of so many jobs.
    pub fn machines_of_jobs(&self, shares: &Shares, count: usize) -> Vec<usize> {
        let mut machines = vec![0; count];
        for (class, share) in self.classes.iter().zip(shares) {
            let mut jobs = class.jobs.iter();
            for (machine, &taken) in share.iter().enumerate() {
                for &job in jobs.by_ref().take(taken) {
                    machines[job] = machine;
                }
            }
        }
        machines
    }
}
