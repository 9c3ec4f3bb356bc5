//! Constants.v for a family: the values at which its interval is cut, and the ends of its pieces as
//! the statement has them.

use std::fmt::Write;

use advex_exact::Num;

use super::branches::{bracket_around, passes_through, power_of_two};
use super::literals::integers;
use crate::numbers::Numbers;
use crate::statement::{introduce, introduction};
use crate::syntax::fraction;
use crate::tower::Tower;

/// Coq may miss a root that is as near to a cut as its bracket is wide.
const LEAST_BITS: u32 = 48;
/// A bracket is narrower than the way to the next sample by so many binary places.
const SPARE_BITS: u32 = 16;

#[derive(Default)]
pub(super) struct Cuts {
    values: Vec<Num>,
    /// For each value, how many binary places its bracket needs.
    bits: Vec<u32>,
    /// The places of the values that end a piece, each with its text.
    ends: Vec<(usize, String)>,
    /// The modules of those ends.
    modules: String,
    /// The lines of the statement that bring in their roots, and the steps that prove those.
    pub introductions: String,
    pub steps: String,
}

impl Cuts {
    fn place(&mut self, value: &Num) -> usize {
        let is_same =
            |known: &Num| (known.rough().0 - value.rough().0).abs() < 1e-3 && known == value;
        self.values.iter().position(is_same).unwrap_or_else(|| {
            self.values.push(value.clone());
            self.bits.push(LEAST_BITS);
            self.values.len() - 1
        })
    }

    pub fn name(&mut self, value: &Num) -> String {
        format!("cut{}", self.place(value))
    }

    /// Keeps the cut's bracket well away from a fraction that is not the cut.
    pub fn keep_from(&mut self, value: &Num, sample: &Num) {
        let place = self.place(value);
        let distance = (value - sample).abs();
        while &distance * power_of_two(self.bits[place] - SPARE_BITS) < Num::ONE {
            self.bits[place] += 4;
        }
    }

    /// The end of a piece as a real expression, and the lemma that says it is at its cut.
    pub fn end(&mut self, value: &Num) -> (String, String) {
        let place = self.place(value);
        if self.ends.iter().all(|(known, _)| *known != place) {
            self.add_end(place);
        }
        let (_, text) = self
            .ends
            .iter()
            .find(|(known, _)| *known == place)
            .expect("it has been added");
        (text.clone(), format!("End{place}.is_at_its_cut"))
    }

    /// Each end has a tower of its own, since a tower with all their roots would be very slow.
    fn add_end(&mut self, place: usize) {
        let mut tower = Tower::new(&format!("b{}", self.ends.len() + 1));
        let (real, computed) = (
            tower.real(&self.values[place]),
            tower.computed(&self.values[place]),
        );
        let roots = tower.unknowns();
        let stated = String::from_iter(roots.iter().map(introduction));
        let steps = String::from_iter(roots.iter().map(|root| introduce(root, &mut tower)));
        _ = write!(
            self.modules,
            "\nModule End{place}.\n{}\n\
             Lemma is_at_its_cut : is_at cut{place} {real}.\n\
             Proof. apply (@on_cut K M cut{place} {computed}); by_computing. Qed.\n",
            tower.constants()
        );
        if !roots.is_empty() {
            let names = Vec::from_iter(roots.iter().map(|root| root.name.as_str())).join(" ");
            let kind = "R -> ".repeat(roots.len());
            _ = write!(
                self.modules,
                "Lemma introduced (rest : {kind}Prop) : rest {names} ->\n{stated}  rest {names}.\nProof.\n  intros Rest.\n{steps}  exact Rest.\nQed.\n"
            );
            _ = writeln!(self.steps, "  apply End{place}.introduced.");
        }
        _ = writeln!(self.modules, "End End{place}.");
        for root in &roots {
            _ = writeln!(self.modules, "Notation {0} := End{place}.{0}.", root.name);
        }
        self.introductions += &stated;
        // Beside a relation it needs no parentheses.
        let bare = real
            .strip_prefix('(')
            .and_then(|inner| inner.strip_suffix(')'));
        self.ends.push((place, bare.unwrap_or(&real).to_string()));
    }

    pub fn constants(&self) -> String {
        let mut text = "(* The values at which the parameter's interval is cut. *)\n\
             From Advex Require Export Families.\n\n"
            .to_string();
        for (place, (value, &bits)) in self.values.iter().zip(&self.bits).enumerate() {
            let polynomial = value.least_polynomial();
            let mut brackets = (bits..).step_by(8).map(|bits| bracket_around(value, bits));
            let [low, high] = brackets
                .find(|bracket| passes_through(&polynomial, bracket))
                .expect("the root is simple");
            let rising = polynomial.scaled(&Num::int(polynomial.at(&high).sign() as i64));
            _ = writeln!(
                text,
                "Definition cut{place} := Cut (integers {}) {} {}.",
                integers(&rising),
                fraction(&low),
                fraction(&high)
            );
        }
        text + &self.modules
    }
}
