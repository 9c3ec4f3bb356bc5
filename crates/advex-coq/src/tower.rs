//! Exact numbers for Coq, in two forms: as real expressions, and in a tower of roots in which Coq
//! computes.
//!
//! Each floor of the tower adds one root, which is defined by the floors below it. A number is
//! *settled* once it is written in the tower's own roots, and only such a number is printed.

use std::fmt::Write;

use advex_exact::{Num, Polynomial};
use rustc_hash::FxHashMap;

use crate::numbers::{Numbers, OPAQUE, key};
use crate::syntax::{as_argument, fraction, list};

/// Coq decides a sign from intervals around a root, which have so many binary places.
const BRACKET_BITS: [usize; 3] = [40, 100, 256];
/// A statement has a root to six decimal places, or more where another root is as near.
const STATED_STEPS: i64 = 1_000_000;

enum Extension {
    /// The square root of this radicand.
    Surd(Num),
    /// This root of a polynomial, which is not negative.
    Root(Num),
}

struct Floor {
    extension: Extension,
    /// The root that it adds, as an expression in `R`.
    real: String,
}

pub(crate) struct Tower {
    /// The name of its first root of a polynomial. Later ones have a number after that.
    root_name: String,
    floors: Vec<Floor>,
    /// Numbers that Coq knows, for any root that turns out to equal one.
    known: Vec<Num>,
    /// For a root's definition, its value in the tower's own roots.
    roots: FxHashMap<Vec<u8>, Num>,
}

/// The root of a polynomial, as a statement has it.
pub(crate) struct Unknown {
    pub name: String,
    pub equation: String,
    pub low: Num,
    pub high: Num,
    pub value: Num,
}

/// The two neighbouring multiples of `1/steps` that enclose a number.
fn bracket(number: &Num, steps: &Num) -> (Num, Num) {
    let low = (number * steps).floor();
    (&low / steps, (low + Num::ONE) / steps)
}

fn binary_bracket(root: &Num, bits: usize) -> String {
    let steps = (0..bits).fold(Num::ONE, |power, _| &power + &power);
    let (low, high) = bracket(root, &steps);
    format!("({}, {})", fraction(&low), fraction(&high))
}

/// The coefficients of the polynomial that defines a root.
fn polynomial(root: &Num) -> &[Num] {
    match root.as_element() {
        Some((root, _)) => root.polynomial().coefficients(),
        None => &[],
    }
}

/// A polynomial in `root` by Horner's rule, in the arithmetic of this name.
fn horner(arithmetic: &str, root: &str, coefficients: Vec<String>) -> String {
    let step = |higher: String, coefficient: String| {
        format!("(@add {arithmetic} {coefficient} (@mul {arithmetic} {root} {higher}))")
    };
    coefficients
        .into_iter()
        .rev()
        .reduce(step)
        .unwrap_or_default()
}

/// Growing the tower.
impl Tower {
    pub fn new(root_name: &str) -> Tower {
        Tower {
            root_name: root_name.to_string(),
            floors: Vec::new(),
            known: Vec::new(),
            roots: FxHashMap::default(),
        }
    }

    /// The same value in the tower's roots, to which any that it lacks are added.
    fn settled(&mut self, number: &Num) -> Num {
        let settled = if let Some(parts) = number.as_surd() {
            let [constant, factor, radicand] = parts.map(|part| self.settled(part));
            constant + factor * radicand.sqrt().expect("a radicand is positive")
        } else if let Some((_, coefficients)) = number.as_element() {
            let root = self.settled_root(&number.top_root());
            Polynomial::new(self.all_settled(coefficients)).at(&root)
        } else {
            return number.clone();
        };
        self.add_surds(&settled);
        settled
    }

    fn all_settled(&mut self, numbers: &[Num]) -> Vec<Num> {
        numbers.iter().map(|number| self.settled(number)).collect()
    }

    fn settled_root(&mut self, root: &Num) -> Num {
        if let Some(settled) = self.roots.get(&key(root)) {
            return settled.clone();
        }
        let settled = match self.known.iter().find(|known| *known == root) {
            Some(known) => known.clone(),
            None => self.add_root(root),
        };
        self.roots.insert(key(root), settled.clone());
        settled
    }

    /// Adds a floor for each square root of a number that has none, the inner ones first.
    fn add_surds(&mut self, number: &Num) {
        if let Some((_, coefficients)) = number.as_element() {
            for coefficient in coefficients {
                self.add_surds(coefficient);
            }
        }
        let Some(parts @ [.., radicand]) = number.as_surd() else {
            return;
        };
        for part in parts {
            self.add_surds(part);
        }
        if self.floor_of(number).is_none() {
            self.floors.push(Floor {
                extension: Extension::Surd(radicand.clone()),
                real: format!("sqrt({})", self.spelt(radicand)),
            });
        }
    }

    /// Adds a floor for the absolute value of a root, and gives the root in terms of that.
    fn add_root(&mut self, root: &Num) -> Num {
        let Some((definition, _)) = root.as_element() else {
            return root.clone();
        };
        let sign = Num::int(root.sign() as i64);
        if sign.is_zero() {
            return Num::ZERO;
        }
        // If x is a negative root of p(x), then -x is a positive root of p(-x).
        let mut coefficients = self.all_settled(polynomial(root));
        for odd in coefficients.iter_mut().skip(1).step_by(2) {
            *odd = &*odd * &sign;
        }
        let mut ends = [&definition.low * &sign, &definition.high * &sign];
        ends.sort();
        let name = match self.polynomial_roots().count() {
            0 => self.root_name.clone(),
            count => format!("{}_{}", self.root_name, count + 1),
        };
        let positive = Num::root_of(&name, &Polynomial::new(coefficients), &ends[0], &ends[1])
            .expect("the root is the same");
        for coefficient in polynomial(&positive) {
            self.add_surds(coefficient);
        }
        self.floors.push(Floor {
            extension: Extension::Root(positive.clone()),
            real: name,
        });
        self.known.push(positive.clone());
        positive * sign
    }

    /// The roots of polynomials, each with its name.
    fn polynomial_roots(&self) -> impl Iterator<Item = (&Num, &str)> {
        self.floors
            .iter()
            .filter_map(|floor| match &floor.extension {
                Extension::Root(root) => Some((root, floor.real.as_str())),
                Extension::Surd(_) => None,
            })
    }

    /// The floor of a settled number's highest root.
    fn floor_of(&self, number: &Num) -> Option<usize> {
        let top = match number.as_surd() {
            Some([.., radicand]) => key(radicand),
            None => key(&number.top_root()),
        };
        self.floors.iter().position(|floor| match &floor.extension {
            Extension::Surd(radicand) => number.as_surd().is_some() && key(radicand) == top,
            Extension::Root(root) => number.as_element().is_some() && key(root) == top,
        })
    }

    /// A settled number as a polynomial in its highest root: the coefficients, and that root's
    /// floor. A fraction has none.
    fn as_polynomial(&self, number: &Num) -> Option<(Vec<Num>, usize)> {
        let coefficients = match number.as_surd() {
            Some([constant, factor, _]) => vec![constant.clone(), factor.clone()],
            None => number.as_element()?.1.to_vec(),
        };
        Some((coefficients, self.floor_of(number)?))
    }
}

impl Numbers for Tower {
    fn real(&mut self, number: &Num) -> String {
        let settled = self.settled(number);
        as_argument(self.spelt(&settled))
    }

    fn computed(&mut self, number: &Num) -> String {
        let settled = self.settled(number);
        self.by_named_roots(&settled)
    }

    fn prove_test(&mut self, _: &str) -> String {
        "by_computing".to_string()
    }
}

/// Numbers as real expressions.
impl Tower {
    /// As [`Numbers::real`]. A later root of the same value becomes this number.
    pub fn stated(&mut self, number: &Num) -> String {
        let settled = self.settled(number);
        self.known.push(settled);
        self.real(number)
    }

    /// A number's usual text would join two square roots into one, which Coq's algebra does not.
    fn spelt(&self, number: &Num) -> String {
        let is_simple_surd = number
            .as_surd()
            .is_some_and(|parts| parts.iter().all(|part| part.is_rational()));
        match self.as_polynomial(number) {
            Some((coefficients, floor)) if !is_simple_surd => {
                self.spelt_polynomial(&coefficients, &self.floors[floor].real)
            }
            _ => number.to_string(),
        }
    }

    fn spelt_polynomial(&self, coefficients: &[Num], root: &str) -> String {
        if coefficients.iter().all(Num::is_rational) && !root.starts_with("sqrt") {
            return Polynomial::new(coefficients.to_vec()).spell(root);
        }
        let term = |(power, coefficient): (usize, &Num)| match power {
            0 => self.spelt(coefficient),
            1 => format!("({})*{root}", self.spelt(coefficient)),
            _ => format!("({})*{root}^{power}", self.spelt(coefficient)),
        };
        let terms: Vec<String> = coefficients.iter().enumerate().map(term).collect();
        terms.join(" + ")
    }

    /// The roots of polynomials so far.
    pub fn unknowns(&self) -> Vec<Unknown> {
        self.polynomial_roots()
            .map(|(root, name)| self.unknown(root, name))
            .collect()
    }

    fn unknown(&self, root: &Num, name: &str) -> Unknown {
        let mut defining = Polynomial::new(polynomial(root).to_vec());
        if polynomial(root).iter().all(Num::is_rational) {
            defining = defining.primitive();
        }
        let mut steps = Num::int(STATED_STEPS);
        let (mut low, mut high) = bracket(root, &steps);
        while defining.count_roots(&low, &high) > 1 {
            steps = steps * Num::int(10);
            (low, high) = bracket(root, &steps);
        }
        let left_side = self.spelt_polynomial(defining.coefficients(), name);
        Unknown {
            name: name.to_string(),
            equation: format!("{left_side} = 0"),
            low,
            high,
            value: root.clone(),
        }
    }
}

/// Numbers to compute with.
impl Tower {
    /// Floors may still be added, so the roots go by their names.
    fn by_named_roots(&self, number: &Num) -> String {
        let Some((coefficients, floor)) = self.as_polynomial(number) else {
            return format!("(@rat K {})", fraction(number));
        };
        let terms = coefficients.iter().map(|part| self.by_named_roots(part));
        horner("K", &format!("root{floor}"), terms.collect())
    }

    /// A settled number in the arithmetic of this name, which has `height` floors.
    fn in_floors(&self, number: &Num, height: usize, arithmetic: &str) -> String {
        let Some((coefficients, floor)) = self.as_polynomial(number) else {
            return format!("(@rat {arithmetic} {})", fraction(number));
        };
        let mut root = match self.floors[floor].extension {
            Extension::Surd(_) => format!("(@zero K{floor}, @one K{floor})"),
            Extension::Root(_) => format!("[@zero K{floor}; @one K{floor}]"),
        };
        // On each higher floor, the root is a constant.
        for higher in floor + 1..height {
            root = match self.floors[higher].extension {
                Extension::Surd(_) => format!("({root}, @zero K{higher})"),
                Extension::Root(_) => format!("[{root}]"),
            };
        }
        let term = |part: &Num| self.in_floors(part, height, arithmetic);
        horner(arithmetic, &root, coefficients.iter().map(term).collect())
    }

    /// The definitions that its numbers need. The arithmetic `Kn` has n floors, and `Mn` maps it into the reals.
    pub fn constants(&self) -> String {
        let mut text = "Definition K0 := fractions.\n\
             Definition M0 : meaning K0 := fractions_mean.\n"
            .to_string();
        let mut opaque = OPAQUE.to_string();
        for (height, floor) in self.floors.iter().enumerate() {
            match &floor.extension {
                Extension::Surd(radicand) => text += &self.surd_floor(height, radicand, &opaque),
                Extension::Root(root) => {
                    text += &self.root_floor(height, root, &floor.real);
                    _ = write!(opaque, " {}", floor.real);
                }
            }
        }
        let height = self.floors.len();
        _ = write!(
            text,
            "\n#[export] Instance K : arith := K{height}.\n\
             #[export] Instance M : meaning K := M{height}.\n"
        );
        for (index, floor) in self.floors.iter().enumerate() {
            let root = match &floor.extension {
                Extension::Surd(radicand) => radicand.sqrt().unwrap_or_default(),
                Extension::Root(root) => root.clone(),
            };
            let term = self.in_floors(&root, height, "K");
            _ = writeln!(text, "Definition root{index} : number := {term}.");
        }
        _ = write!(
            text,
            "\nLtac plain := lazy -[{opaque}].\n\
             Ltac by_computing := lazymatch goal with \
             |- _ = true => vm_cast_no_check (eq_refl true) | _ => plain; alike end.\n"
        );
        text
    }

    fn surd_floor(&self, height: usize, radicand: &Num, opaque: &str) -> String {
        let below = format!("K{height}");
        let next = height + 1;
        let term = self.in_floors(radicand, height, &below);
        let real = self.spelt(radicand);
        format!(
            "\nDefinition K{next} := surds {below} {term}.\n\
             Lemma square{next} : @real _ M{height} {term} = {real} /\\ \
             @at_most {below} zero {term} = true.\n\
             Proof. split; [lazy -[{opaque}]; alike|now vm_compute]. Qed.\n\
             Definition M{next} : meaning K{next} := surds_mean _ _ M{height} _ square{next}.\n"
        )
    }

    /// The polynomial is monic, and Coq is given the root's highest power in terms of the others.
    fn root_floor(&self, height: usize, root: &Num, name: &str) -> String {
        let below = format!("K{height}");
        let next = height + 1;
        let lower_powers = &polynomial(root)[..polynomial(root).len() - 1];
        let negated = |coefficient: &Num| self.in_floors(&-coefficient, height, &below);
        let tail = list(lower_powers.iter().map(negated));
        let brackets = list(BRACKET_BITS.map(|bits| binary_bracket(root, bits)));
        let is_root = format!("@is_root _ M{height} tail{next} brackets{next}");
        format!(
            "\nDefinition tail{next} : list (@number {below}) := {tail}.\n\
             Definition brackets{next} := {brackets}.\n\
             Definition K{next} := @polynomials {below} tail{next} brackets{next}.\n\
             Lemma has_{name} : {{ x | {is_root} x }}.\n\
             Proof. apply root_exists. now vm_compute. Qed.\n\
             Definition {name} : R := proj1_sig has_{name}.\n\
             Definition is_{name} : {is_root} {name} := proj2_sig has_{name}.\n\
             Definition M{next} : meaning K{next} := polynomials_mean _ _ _ _ {name} is_{name}.\n"
        )
    }
}
