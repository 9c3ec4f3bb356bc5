//! The exact ratio at which some inequalities begin to conflict.

use advex_exact::{Linear, Num, Polynomial, poll};

use crate::algebra::{determinant, interpolate};

/// The degree of the ratio's polynomial is at most the number of rows that hold the ratio.
const MAX_SCALED_ROWS: usize = 48;

/// `fixed + ratio·scaled ≤ 0`.
pub(super) struct Inequality {
    pub fixed: Linear,
    pub scaled: Linear,
}

impl Inequality {
    pub fn at(&self, ratio: &Num) -> Linear {
        self.fixed.plus_scaled(&self.scaled, ratio)
    }
}

/// The rows are a least set that conflicts at `high`. At a ratio just below that they all become
/// tight together, so the determinant of their coefficients and constants is zero there. This is
/// that determinant, as a polynomial in the ratio. Rows that have no constants, as under makespan,
/// need no column for them.
pub(super) fn critical_polynomial(rows: &[Inequality], high: &Num) -> Option<Polynomial> {
    let columns = independent_variables(rows.iter().map(|row| row.at(high)).collect());
    let degree = rows
        .iter()
        .filter(|row| row.scaled != Linear::default())
        .count();
    if columns.len() + 1 < rows.len() || degree > MAX_SCALED_ROWS {
        return None;
    }
    let needs_constants = columns.len() < rows.len();
    let entries = |form: Linear| {
        let coefficient = |&column: &usize| form.coefficient(column).cloned().unwrap_or_default();
        let mut entries: Vec<Num> = columns.iter().map(coefficient).collect();
        if needs_constants {
            entries.push(form.constant().clone());
        }
        entries
    };
    let determinant_at =
        |ratio: &Num| determinant(rows.iter().map(|row| entries(row.at(ratio))).collect());
    Some(interpolate(degree, &determinant_at))
}

/// As many variables as the forms have rank, in which they have that rank. They are the pivots of
/// Gaussian elimination.
fn independent_variables(mut forms: Vec<Linear>) -> Vec<usize> {
    let mut variables = Vec::new();
    while let Some(form) = forms.pop() {
        poll();
        let Some((variable, pivot)) = form.terms().first() else {
            continue;
        };
        for other in &mut forms {
            if let Some(entry) = other.coefficient(*variable) {
                *other = other.plus_scaled(&form, &-(entry / pivot));
            }
        }
        variables.push(*variable);
    }
    variables
}
