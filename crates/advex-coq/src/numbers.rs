//! What the writer of a proof needs of numbers. One game has them in a tower of roots, and a member
//! of a family has them as functions of its parameter.

use advex_exact::Num;

/// The constants that Coq must not unfold when it compares real expressions.
pub(crate) const OPAQUE: &str =
    "Rplus Rmult Ropp Rminus Rdiv Rinv IZR sqrt pow Rle Rlt upper_bound";

/// Coq computes in the arithmetic `K`, which `M` maps into the reals. The tactic `by_computing`
/// shows that a number's two expressions agree.
pub(crate) trait Numbers {
    /// An expression in `R`, as one argument.
    fn real(&mut self, number: &Num) -> String;

    /// An expression in `K`, as one argument.
    fn computed(&mut self, number: &Num) -> String;

    /// A tactic that shows this test to be `true`.
    fn prove_test(&mut self, test: &str) -> String;

    /// A tactic that shows `low < high`.
    fn prove_below(&mut self, low: &Num, high: &Num) -> String {
        self.prove_order(("below", "computed_lt"), low, high)
    }

    /// A tactic that shows `low <= high`.
    fn prove_at_most(&mut self, low: &Num, high: &Num) -> String {
        self.prove_order(("at_most", "computed_le"), low, high)
    }

    fn prove_order(&mut self, (test, lemma): (&str, &str), low: &Num, high: &Num) -> String {
        let (low, high) = (self.computed(low), self.computed(high));
        let test = self.prove_test(&format!("{test} {low} {high}"));
        format!("(apply (@{lemma} K M {low} {high}); [{test}|by_computing..])")
    }
}

/// Tells apart two forms of one value, which `==` does not.
pub(crate) fn key(number: &Num) -> Vec<u8> {
    let mut key = Vec::new();
    number.encode(&mut key);
    key
}
