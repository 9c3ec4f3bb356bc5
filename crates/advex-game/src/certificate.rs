//! A certificate: an invariant of an algorithm, and a proof of each obligation that follows from
//! it. Its conditions are over the variables of the algorithm's [`State`](crate::State).

use advex_exact::{Atom, Formula, Num};

use crate::{Algorithm, Setting};

#[derive(Clone, Debug)]
pub struct Certificate {
    /// The rules that it was made for.
    pub algorithm: Algorithm,
    pub ratio: Num,
    pub sight: Sight,
    /// All of these hold between any two jobs.
    pub invariant: Vec<Formula>,
    /// By the name of the obligation.
    pub proofs: Vec<(String, Proof)>,
}

/// What a proof knows of the jobs, beyond their sums.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sight {
    /// How many of the largest jobs it follows.
    pub tracked: usize,
    /// Whether its bounds on OPT count jobs. Where less is better, it also speaks of the final OPT
    /// at every moment.
    pub counts: bool,
    /// Whether it adds up the jobs that are too long for the slowest machines, if the game has such.
    pub long: bool,
    /// How many of the largest jobs of each level it follows, by rising level.
    pub by_level: [usize; Sight::MAX_LEVELS],
}

impl Sight {
    /// A proof has no more machines than this, and so no more levels.
    pub const MAX_LEVELS: usize = 12;

    /// So many jobs of each level, except where only one machine may take them.
    pub fn by_level(game: &Setting, count: usize) -> Sight {
        let mut sight = Sight::default();
        for (tracked, level) in sight.by_level.iter_mut().zip(game.levels()) {
            *tracked = if game.takers(level).count() > 1 {
                count
            } else {
                0
            };
        }
        sight
    }

    /// Whether it follows the jobs of any level apart from the others.
    pub fn tracks_levels(&self) -> bool {
        self.by_level.iter().any(|&count| count > 0)
    }
}

impl Certificate {
    /// The number of sums in all its proofs.
    pub fn size(&self) -> usize {
        self.proofs.iter().map(|(_, proof)| proof.leaves()).sum()
    }
}

/// Shows that some assumptions cannot all be true.
#[derive(Clone, Debug)]
pub enum Proof {
    /// Assumed inequalities with multipliers. They add up to a false statement about numbers.
    Sum(Vec<(Atom, Num)>),
    /// The options of an assumed "or", each with its proof. A case may also assume that each
    /// earlier option which is a single inequality is false.
    Cases(Vec<(Formula, Proof)>),
}

impl Proof {
    /// Whether each of its sums sets just two inequalities against each other, apart from signs. A
    /// reader sees that at once.
    pub fn is_slight(&self) -> bool {
        match self {
            Proof::Sum(summands) => {
                summands.iter().filter(|(atom, _)| !atom.is_sign()).count() <= 2
            }
            Proof::Cases(cases) => cases.iter().all(|(_, proof)| proof.is_slight()),
        }
    }

    /// The number of sums in it.
    pub fn leaves(&self) -> usize {
        match self {
            Proof::Sum(_) => 1,
            Proof::Cases(cases) => cases.iter().map(|(_, proof)| proof.leaves()).sum(),
        }
    }
}
