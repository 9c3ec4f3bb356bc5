//! One inequality in floats, with its derivation from exact ones.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use advex_exact::{Atom, Linear};

use super::point::{LANES, Point, TOLERANCE, Vector, add_scaled, dot, sign};

/// `factors · x + constant` is below 0 if strict, and else at most 0. The largest factor is ±1,
/// unless all are 0.
#[derive(Clone)]
pub struct Row(Arc<Inequality>);

pub struct Inequality {
    pub(super) factors: Vector,
    pub(super) constant: f64,
    pub(super) strict: bool,
    /// The number of eliminations in its derivation, along the longest line.
    pub age: usize,
    origin: Origin,
    exact: OnceLock<Atom>,
}

enum Origin {
    Given(Atom),
    Negation(Row),
    /// That the row holds after the change.
    Before(Row, Arc<Change>),
    /// What an upper and a lower bound on a variable say without it.
    Between(Row, Row, usize),
}

/// New values of the variables, in terms of the old ones.
pub struct Change {
    /// By the number of the variable.
    pub image: Vec<Linear>,
    /// Each lane that changes, with the factors and the constant of its new value.
    pub(super) lanes: Vec<(usize, Vector, f64)>,
}

impl Change {
    pub fn applied_to(&self, point: &Point) -> Point {
        let mut after = *point;
        for (lane, factors, constant) in &self.lanes {
            after.real[*lane] = dot(factors, &point.real) + constant;
            after.delta[*lane] = dot(factors, &point.delta);
        }
        after
    }
}

impl std::ops::Deref for Row {
    type Target = Inequality;

    #[inline]
    fn deref(&self) -> &Inequality {
        &self.0
    }
}

impl Row {
    /// About how much memory one takes.
    pub const BYTES: usize = size_of::<Inequality>() + 32;

    fn new(factors: Vector, constant: f64, strict: bool, origin: Origin) -> Row {
        let cleaned = |value: f64| if sign(value).is_eq() { 0.0 } else { value };
        let factors = factors.map(cleaned);
        let largest = factors
            .iter()
            .fold(0.0, |most, factor| factor.abs().max(most));
        let scale = if largest > 0.0 { largest.recip() } else { 1.0 };
        let age = match &origin {
            Origin::Given(_) => 0,
            Origin::Negation(row) | Origin::Before(row, _) => row.age,
            Origin::Between(upper, lower, _) => upper.age.max(lower.age) + 1,
        };
        Row(Arc::new(Inequality {
            age,
            factors: factors.map(|factor| factor * scale),
            constant: cleaned(constant) * scale,
            strict,
            origin,
            exact: OnceLock::new(),
        }))
    }

    pub(super) fn given(factors: Vector, atom: &Atom) -> Row {
        let (constant, _) = atom.form.constant().rough();
        Row::new(factors, constant, atom.strict, Origin::Given(atom.clone()))
    }

    pub fn negated(&self) -> Row {
        let factors = self.factors.map(|factor| -factor);
        let origin = Origin::Negation(self.clone());
        Row::new(factors, -self.constant, !self.strict, origin)
    }

    /// That this holds with room to spare.
    pub fn strictly(&self) -> Row {
        let form = self.exact().form.clone();
        let origin = Origin::Given(Atom { form, strict: true });
        Row::new(self.factors, self.constant, true, origin)
    }

    /// That this holds after the change.
    pub fn before(&self, change: &Arc<Change>) -> Row {
        if change.lanes.iter().all(|(lane, ..)| !self.has_lane(*lane)) {
            return self.clone();
        }
        let mut factors = self.factors;
        let mut constant = self.constant;
        for (lane, ..) in &change.lanes {
            factors[*lane] = 0.0;
        }
        for (lane, new_factors, new_constant) in &change.lanes {
            add_scaled(&mut factors, new_factors, self.factors[*lane]);
            constant += new_constant * self.factors[*lane];
        }
        let origin = Origin::Before(self.clone(), change.clone());
        Row::new(factors, constant, self.strict, origin)
    }

    fn between(upper: &Row, lower: &Row, lane: usize, variable: usize) -> Row {
        let (rise, fall) = (upper.factors[lane], -lower.factors[lane]);
        let (upper_share, lower_share) = (fall / (rise + fall), rise / (rise + fall));
        let mut factors = upper.factors.map(|factor| factor * upper_share);
        add_scaled(&mut factors, &lower.factors, lower_share);
        let constant = upper.constant * upper_share + lower.constant * lower_share;
        let origin = Origin::Between(upper.clone(), lower.clone(), variable);
        Row::new(factors, constant, upper.strict || lower.strict, origin)
    }

    /// The truth of a row with no variables.
    pub fn truth(&self) -> Option<bool> {
        (self.lanes().next().is_none()).then(|| self.accepts(sign(self.constant)))
    }

    #[inline]
    fn accepts(&self, sign: Ordering) -> bool {
        sign.is_lt() || (sign.is_eq() && !self.strict)
    }

    #[inline]
    pub fn holds(&self, point: &Point) -> bool {
        let real = sign(dot(&self.factors, &point.real) + self.constant);
        self.accepts(real.then_with(|| sign(dot(&self.factors, &point.delta))))
    }

    pub fn is_strict(&self) -> bool {
        self.strict
    }

    fn has_lane(&self, lane: usize) -> bool {
        self.factors[lane] != 0.0
    }

    /// Those of its variables.
    pub fn lanes(&self) -> impl Iterator<Item = usize> {
        (0..LANES).filter(|&lane| self.has_lane(lane))
    }

    /// Whether the other has the same factors, and holds wherever this one does.
    fn is_as_strong_as(&self, other: &Row) -> bool {
        let mut pairs = self.factors.iter().zip(&other.factors);
        pairs.all(|(factor, other_factor)| (factor - other_factor).abs() <= TOLERANCE)
            && sign(self.constant - other.constant)
                .then(self.strict.cmp(&other.strict))
                .is_ge()
    }

    pub fn is_among(&self, rows: &[Row]) -> bool {
        (rows.iter()).any(|other| self.is_as_strong_as(other) && other.is_as_strong_as(self))
    }

    pub fn exact(&self) -> &Atom {
        self.exact.get_or_init(|| match &self.origin {
            Origin::Given(atom) => atom.clone(),
            Origin::Negation(row) => row.exact().negated(),
            Origin::Before(row, change) => row
                .exact()
                .substitute(&|variable| change.image[variable].clone()),
            Origin::Between(upper, lower, variable) => {
                let (upper, lower) = (&upper.exact().form, &lower.exact().form);
                let factor = |form: &Linear| form.coefficient(*variable).cloned();
                let rise = factor(upper).unwrap_or_default();
                let fall = -factor(lower).unwrap_or_default();
                let sum = Atom {
                    form: upper.scaled(&fall).plus_scaled(lower, &rise),
                    strict: self.strict,
                };
                sum.normalised()
            }
        })
    }
}

/// The rows that say whether some value in one lane meets all of these, by the method of Fourier
/// and Motzkin. `variable` is that lane's. Some point must meet the given rows.
pub fn without_lane(rows: &[Row], lane: usize, variable: usize) -> Vec<Row> {
    let mut kept: Vec<Row> = Vec::new();
    let mut keep = |row: Row| {
        if row.truth().is_none() && !kept.iter().any(|other| other.is_as_strong_as(&row)) {
            kept.retain(|other| !row.is_as_strong_as(other));
            kept.push(row);
        }
    };
    for row in rows.iter().filter(|row| !row.has_lane(lane)) {
        keep(row.clone());
    }
    for upper in rows.iter().filter(|row| row.factors[lane] > 0.0) {
        for lower in rows.iter().filter(|row| row.factors[lane] < 0.0) {
            keep(Row::between(upper, lower, lane, variable));
        }
    }
    kept
}

impl Point {
    /// The value of one lane at which the row is tight, if it has that lane. The point must have no
    /// δ, here and below.
    pub fn bound_by(&self, row: &Row, lane: usize) -> Option<f64> {
        let others = dot(&row.factors, &self.real) - row.factors[lane] * self.real[lane];
        row.has_lane(lane)
            .then(|| -(others + row.constant) / row.factors[lane])
    }

    /// The least and the greatest value that the rows allow one lane.
    pub fn room(&self, rows: &[Row], lane: usize) -> (f64, f64) {
        let bounds = |side: f64| {
            let on_side = rows
                .iter()
                .filter(move |row| row.factors[lane] * side > 0.0);
            on_side.filter_map(|row| self.bound_by(row, lane))
        };
        let low = bounds(-1.0).fold(0.0, f64::max);
        (low, bounds(1.0).reduce(f64::min).unwrap_or(2.0 * low + 1.0))
    }

    /// The same state with one lane in the middle of its room.
    pub fn centred(mut self, rows: &[Row], lane: usize) -> Point {
        self.real[lane] = 0.0;
        let (low, high) = self.room(rows, lane);
        self.real[lane] = low.midpoint(high);
        self
    }
}
