//! Simple fractions, which keep exact arithmetic cheap and results readable.

use advex_exact::Num;

/// The fraction with the smallest denominator from `low` to `high`, by continued fractions.
pub(crate) fn simplest_between(low: &Num, high: &Num) -> Num {
    let whole = high.floor();
    if whole >= *low {
        return -(-low).floor();
    }
    &whole + Num::ONE / simplest_between(&(Num::ONE / (high - &whole)), &(Num::ONE / (low - &whole)))
}
