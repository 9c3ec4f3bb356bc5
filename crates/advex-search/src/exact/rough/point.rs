//! Points whose coordinates may be infinitely near to a number, which is how a strict inequality is
//! met.

use std::cmp::Ordering;

/// The most variables that a condition may have. Each has its *lane* in a vector.
pub const LANES: usize = 16;
/// A smaller number counts as 0.
pub(super) const TOLERANCE: f64 = 1e-9;

pub(super) type Vector = [f64; LANES];

#[inline]
pub(super) fn dot(one: &Vector, other: &Vector) -> f64 {
    // Four sums that do not wait for one another.
    let mut sums = [0.0; 4];
    for (one, other) in one.as_chunks::<4>().0.iter().zip(other.as_chunks::<4>().0) {
        for lane in 0..4 {
            sums[lane] += one[lane] * other[lane];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

#[inline]
pub(super) fn add_scaled(sum: &mut Vector, other: &Vector, factor: f64) {
    for (sum, other) in sum.iter_mut().zip(other) {
        *sum += other * factor;
    }
}

#[inline]
pub(super) fn sign(value: f64) -> Ordering {
    if value.abs() <= TOLERANCE {
        Ordering::Equal
    } else {
        value.total_cmp(&0.0)
    }
}

/// `real + delta·δ`, for an infinitely small δ.
#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub(super) real: Vector,
    pub(super) delta: Vector,
}

impl Point {
    /// Without its δ.
    pub fn coordinate(&self, lane: usize) -> f64 {
        self.real[lane]
    }

    pub fn set(&mut self, lane: usize, value: f64) {
        self.real[lane] = value;
    }

    /// The point with δ as the largest power of two with which it works.
    pub fn without_delta(&self, works: impl Fn(&Point) -> bool) -> Option<Point> {
        let with_delta = |halvings: i32| {
            let mut real = self.real;
            add_scaled(&mut real, &self.delta, 0.5_f64.powi(halvings));
            Point {
                real,
                ..Point::default()
            }
        };
        (1..30).map(with_delta).find(works)
    }
}
