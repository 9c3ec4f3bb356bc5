//! Short vectors of sizes, one lane for each machine, on the processor's vector registers.

use std::array::from_fn;

use bytemuck::cast;
use wide::i16x8;

/// `N` is a multiple of 8. Lanes that no machine uses are 0.
#[derive(Clone, Copy, Debug, Eq, PartialOrd, Ord)]
#[repr(align(16))]
pub(crate) struct Lanes<const N: usize>(pub [i16; N]);

impl<const N: usize> Lanes<N> {
    pub const ZERO: Lanes<N> = Lanes([0; N]);

    #[inline(always)]
    fn block(&self, index: usize) -> i16x8 {
        cast(self.0.as_chunks::<8>().0[index])
    }

    #[inline(always)]
    fn from_blocks(block: impl Fn(usize) -> i16x8) -> Self {
        let mut lanes = Lanes::ZERO;
        lanes
            .0
            .as_chunks_mut::<8>()
            .0
            .iter_mut()
            .enumerate()
            .for_each(|(index, eight)| *eight = cast(block(index)));
        lanes
    }

    #[inline(always)]
    fn fold(self, join: impl Fn(i16x8, i16x8) -> i16x8) -> i16x8 {
        (1..N / 8).fold(self.block(0), |all, index| join(all, self.block(index)))
    }

    #[inline(always)]
    pub fn splat(value: i16) -> Self {
        Lanes::from_blocks(|_| i16x8::splat(value))
    }

    #[inline(always)]
    pub fn zip(self, other: Self, join: impl Fn(i16x8, i16x8) -> i16x8) -> Self {
        Lanes::from_blocks(|index| join(self.block(index), other.block(index)))
    }

    /// The greater value in each lane.
    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        self.zip(other, i16x8::max)
    }

    #[inline(always)]
    pub fn meet(self, other: Self) -> Self {
        self.zip(other, i16x8::min)
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    #[inline(always)]
    pub fn masked(self, mask: Self) -> Self {
        self.zip(mask, |a, b| a & b)
    }

    #[inline(always)]
    pub fn sum(self) -> i16 {
        self.fold(|a, b| a + b).reduce_add()
    }

    /// Whether no lane is below the other's.
    #[inline(always)]
    pub fn covers(self, other: Self) -> bool {
        self.zip(other, |a, b| a - b).fold(|a, b| a | b).none()
    }

    /// Each lane takes the value of the one before it.
    #[inline(always)]
    fn shifted_up(self) -> Self {
        let carry = |index: usize| {
            if index == 0 {
                0
            } else {
                cast::<_, u128>(self.block(index - 1)) >> 112
            }
        };
        Lanes::from_blocks(|index| cast(cast::<_, u128>(self.block(index)) << 16 | carry(index)))
    }

    #[inline(always)]
    fn shifted_down(self) -> Self {
        let carry = |index: usize| {
            if index + 1 == N / 8 {
                0
            } else {
                cast::<_, u128>(self.block(index + 1)) << 112
            }
        };
        Lanes::from_blocks(|index| cast(cast::<_, u128>(self.block(index)) >> 16 | carry(index)))
    }

    #[inline(always)]
    pub fn from_words(word: impl Fn(usize) -> u64) -> Self {
        Lanes::from_blocks(|index| cast([word(2 * index), word(2 * index + 1)]))
    }

    /// Four lanes.
    #[inline(always)]
    pub fn word(self, index: usize) -> u64 {
        cast::<_, [u64; 2]>(self.block(index / 2))[index % 2]
    }

    #[inline(always)]
    pub fn mix(self, seed: u64) -> u64 {
        (0..N / 8).fold(seed, |hash, index| {
            mix(hash ^ self.word(2 * index), self.word(2 * index + 1))
        })
    }
}

impl<const N: usize> PartialEq for Lanes<N> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.zip(*other, |a, b| a.simd_eq(b))
            .fold(|a, b| a & b)
            .all()
    }
}

impl<const N: usize> std::hash::Hash for Lanes<N> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.mix(0));
    }
}

/// Picks a place in a table. It never stands for identity.
#[inline(always)]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243F_6A88_85A3_08D3) * u128::from(b ^ 0x9E37_79B9_7F4A_7C15);
    product as u64 ^ (product >> 64) as u64
}

/// The machines of each level and speed form a run of lanes, which is kept in falling order.
/// Changing one lane and sorting again takes a shift, a minimum and a maximum.
pub(crate) struct Runs<const M: usize> {
    /// The greatest value at each run's first lane, else 0.
    first: Lanes<M>,
    /// The runs' last lanes, one bit each.
    pub ends: u32,
    /// 0 at each run's last lane, else all ones.
    inner: Lanes<M>,
    /// For each lane, all ones from its run's start up to it, else 0.
    up_to: [Lanes<M>; M],
    /// For each lane, 0 from it to its run's end, else the greatest value.
    from: [Lanes<M>; M],
}

impl<const M: usize> Runs<M> {
    /// `ranks` rises.
    pub fn new(ranks: &[usize]) -> Runs<M> {
        let same = |a: usize, b: usize| a < ranks.len() && ranks.get(a) == ranks.get(b);
        Runs {
            first: Lanes(from_fn(|lane| {
                if lane > 0 && same(lane, lane - 1) {
                    0
                } else {
                    i16::MAX
                }
            })),
            ends: (0..M)
                .filter(|&lane| !same(lane, lane + 1))
                .map(|lane| 1 << lane)
                .sum(),
            inner: Lanes(from_fn(|lane| -i16::from(same(lane, lane + 1)))),
            up_to: from_fn(|lane| {
                Lanes(from_fn(|other| {
                    -i16::from(other <= lane && same(lane, other))
                }))
            }),
            from: from_fn(|lane| {
                Lanes(from_fn(|other| {
                    if other >= lane && same(lane, other) {
                        0
                    } else {
                        i16::MAX
                    }
                }))
            }),
        }
    }

    #[inline(always)]
    fn before(&self, sorted: Lanes<M>) -> Lanes<M> {
        sorted.shifted_up().zip(self.first, |a, b| a | b)
    }

    pub fn is_last(&self, lane: usize) -> bool {
        self.inner.0[lane] == 0
    }

    #[inline(always)]
    pub fn start(&self, lane: usize) -> usize {
        (u32::BITS - (self.ends & ((1 << lane) - 1)).leading_zeros()) as usize
    }

    #[inline(always)]
    pub fn raised(&self, sorted: Lanes<M>, lane: usize, value: i16) -> Lanes<M> {
        self.before(sorted)
            .meet(Lanes::splat(value).masked(self.up_to[lane]))
            .join(sorted)
    }

    #[inline(always)]
    pub fn lowered(&self, sorted: Lanes<M>, lane: usize, value: i16) -> Lanes<M> {
        sorted
            .shifted_down()
            .masked(self.inner)
            .join(Lanes::splat(value).zip(self.from[lane], |a, b| a | b))
            .meet(sorted)
    }

    /// The lanes, one bit each, that differ from the one before them in their run.
    #[inline(always)]
    pub fn distinct(&self, sorted: Lanes<M>) -> u32 {
        let same = self.before(sorted).zip(sorted, |a, b| a.simd_eq(b));
        !(0..M / 8).fold(0, |bits, index| {
            bits | same.block(index).to_bitmask() << (8 * index)
        })
    }
}

/// The set bits, lowest first.
#[inline(always)]
pub(crate) fn bits(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

impl<const M: usize> Lanes<M> {
    /// The lanes, one bit each, that are at least this.
    #[inline(always)]
    pub fn at_least(self, value: i16) -> u32 {
        !(0..M / 8).fold(0, |bits, index| {
            bits | (self.block(index) - i16x8::splat(value)).to_bitmask() << (8 * index)
        })
    }
}

impl<const N: usize> Default for Lanes<N> {
    fn default() -> Lanes<N> {
        Lanes::ZERO
    }
}
