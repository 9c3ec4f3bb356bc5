//! The jobs of a position that need no closer look, as sets of bits.

use std::array::from_fn;

/// Only jobs of so many levels, and with sizes below this, can be in a set.
pub(super) const MAX_RANKS: usize = 3;
pub(super) const MAX_SIZES: usize = 512;

/// One bit each, from size 1 on.
#[derive(Clone, Copy)]
pub(super) struct Sizes([u64; MAX_SIZES / 64]);

impl Sizes {
    pub const NONE: Sizes = Sizes([0; MAX_SIZES / 64]);

    /// The first size is one more than a multiple of eight.
    #[inline(always)]
    pub fn add_eight(&mut self, first: i16, bits: u32) {
        let bit = first as usize - 1;
        self.0[bit / 64] |= u64::from(bits) << (bit % 64);
    }

    /// How many sizes in a row it has, from this one down. It may count only the first of a long row.
    #[inline(always)]
    fn run_down_from(&self, size: i16) -> i16 {
        let bit = size as usize - 1;
        let word = self.0.get(bit / 64).copied().unwrap_or(0);
        (word << (63 - bit % 64)).leading_ones() as i16
    }
}

pub(super) struct Answered {
    by_rank: [Sizes; MAX_RANKS],
    in_every_rank: Sizes,
}

impl Answered {
    pub const NONE: Answered = Answered {
        by_rank: [Sizes::NONE; MAX_RANKS],
        in_every_rank: Sizes::NONE,
    };

    #[inline(always)]
    pub fn of(ranks: usize, mut sizes: impl FnMut(usize) -> Sizes) -> Answered {
        let mut answered = Answered::NONE;
        let mut common = [!0; _];
        for rank in 0..ranks {
            answered.by_rank[rank] = sizes(rank);
            common = from_fn(|word| common[word] & answered.by_rank[rank].0[word]);
        }
        answered.in_every_rank = Sizes(common);
        answered
    }

    #[inline(always)]
    pub fn has(&self, size: i16, rank: usize) -> bool {
        (self.by_rank.get(rank)).is_some_and(|sizes| sizes.run_down_from(size) > 0)
    }

    /// The sizes from the first down to the last that have an open job.
    #[inline(always)]
    pub fn open_sizes(&self, [mut size, last]: [i16; 2]) -> impl Iterator<Item = i16> {
        std::iter::from_fn(move || {
            while size >= last {
                let run = self.in_every_rank.run_down_from(size);
                size -= run.max(1);
                if run == 0 {
                    return Some(size + 1);
                }
            }
            None
        })
    }
}
