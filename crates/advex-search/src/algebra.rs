//! Determinants, interpolation, and the factors of a polynomial that has a parameter.

use advex_exact::{Num, Polynomial, poll};

/// Takes from a row the multiple of the pivot's row that leaves a zero in this column.
pub(crate) fn eliminate(row: &mut [Num], pivot: &[Num], column: usize) {
    if row[column].is_zero() {
        return;
    }
    let factor = &row[column] / &pivot[column];
    for (entry, pivot_entry) in row.iter_mut().zip(pivot) {
        *entry -= &factor * pivot_entry;
    }
}

/// By Gaussian elimination, from the last column to the first.
pub(crate) fn determinant(mut matrix: Vec<Vec<Num>>) -> Num {
    let mut product = Num::ONE;
    for column in (0..matrix.len()).rev() {
        poll();
        let Some(place) = matrix.iter().rposition(|row| !row[column].is_zero()) else {
            return Num::ZERO;
        };
        let pivot = matrix.swap_remove(place);
        product = product * &pivot[column];
        // Unless the pivot's row was the last one, two rows have changed places.
        if place != column {
            product = -product;
        }
        for row in &mut matrix {
            eliminate(row, &pivot, column);
        }
    }
    product
}

/// The polynomial with these values at the points 0 to `degree`, by Newton's form.
pub(crate) fn interpolate(degree: usize, value: &dyn Fn(&Num) -> Num) -> Polynomial {
    let mut sum = Polynomial::default();
    // This one is zero at all the points so far, so adding it changes none of their values.
    let mut vanishing = Polynomial::new(vec![Num::ONE]);
    for point in (0..=degree).map(Num::from) {
        let missing = value(&point) - sum.at(&point);
        sum = sum.plus(&vanishing.scaled(&(missing / vanishing.at(&point))));
        vanishing = vanishing.times(&Polynomial::new(vec![-point, Num::ONE]));
    }
    sum
}

/// As `only_root`, for a polynomial whose coefficients may have a parameter. The result is the root
/// of an irreducible factor, where one is found.
pub(crate) fn root_in_symbols(
    name: &str,
    polynomial: &Polynomial,
    low: &Num,
    high: &Num,
) -> Option<Num> {
    let has_root = |factor: &Polynomial| factor.at(low).sign() != factor.at(high).sign();
    if polynomial.is_constant() {
        return None;
    }
    let mut least = polynomial.square_free();
    while let Some(factor) = proper_factor(&least.primitive()) {
        let (other, _) = least.divided(&factor);
        least = if has_root(&factor) { factor } else { other };
    }
    least.only_root(name, low, high)
}

/// A factor of a polynomial whose coefficients are polynomials in a parameter. Each factor at one
/// value of the parameter suggests one.
fn proper_factor(polynomial: &Polynomial) -> Option<Polynomial> {
    let parameter = polynomial
        .coefficients()
        .iter()
        .find_map(Num::parameter)?
        .number();
    let (centre, at_centre) = (2..20).map(Num::int).find_map(|centre| {
        let plain = polynomial.with_parameter_at(&centre)?;
        (plain.square_free().degree() == polynomial.degree()).then_some((centre, plain))
    })?;
    let series = by_powers(&polynomial.with_parameter_at(&(&parameter + &centre))?)?;
    at_centre.primitive().proper_factors().find_map(|factor| {
        let lifted = hensel_lifted(&series, &factor.monic());
        let highest_first = lifted.iter().rev();
        let offset = &parameter - &centre;
        let factor = highest_first.fold(Polynomial::default(), |sum, term| {
            sum.scaled(&offset).plus(term)
        });
        let (_, remainder) = polynomial.divided(&factor);
        remainder.degree().is_none().then_some(factor)
    })
}

/// For each power of the parameter, the polynomial that it multiplies.
fn by_powers(polynomial: &Polynomial) -> Option<Vec<Polynomial>> {
    let mut series: Vec<Vec<Num>> = Vec::new();
    for (place, coefficient) in polynomial.coefficients().iter().enumerate() {
        let fractions = match coefficient.as_function() {
            Some([numerator, _]) => numerator.coefficients(),
            None if coefficient.is_rational() => std::slice::from_ref(coefficient),
            None => return None,
        };
        let no_terms = vec![Num::ZERO; polynomial.coefficients().len()];
        series.resize(series.len().max(fractions.len()), no_terms);
        for (term, fraction) in series.iter_mut().zip(fractions) {
            term[place] = fraction.clone();
        }
    }
    Some(series.into_iter().map(Polynomial::new).collect())
}

/// Hensel's lemma continues a monic factor of a series' first term to a monic factor of the series.
/// This is that times the leading coefficient, which has no more terms than the series where the
/// factor is a true one.
fn hensel_lifted(series: &[Polynomial], first: &Polynomial) -> Vec<Polynomial> {
    let (first_other, _) = series[0].divided(first);
    let inverse = first_other.divided(first).1.inverse_modulo(first);
    let (mut factor, mut other) = (vec![first.clone()], vec![first_other.clone()]);
    for (power, term) in series.iter().enumerate().skip(1) {
        poll();
        let known = (1..power).map(|own| factor[own].times(&other[power - own]));
        let missing = known.fold(term.clone(), |rest, product| rest.minus(&product));
        let (_, next) = missing.times(&inverse).divided(first);
        other.push(missing.minus(&next.times(&first_other)).divided(first).0);
        factor.push(next);
    }
    let top = series[0].coefficients().len() - 1;
    let leading = |power: usize| {
        series[power]
            .coefficients()
            .get(top)
            .cloned()
            .unwrap_or_default()
    };
    let term = |power: usize| {
        let products = (0..=power).map(|own| factor[own].scaled(&leading(power - own)));
        products.fold(Polynomial::default(), |sum, product| sum.plus(&product))
    };
    (0..series.len()).map(term).collect()
}

#[cfg(test)]
mod tests {
    use advex_exact::{Meaning, Parameter, Scope};

    use super::*;

    #[test]
    fn a_root_in_symbols_is_that_of_its_least_factor() {
        let parameter = Parameter::unwatched("s", &Num::fraction(23, 19)).number();
        let mut scope = Scope::default();
        scope.define("s", Meaning::Term(parameter.into())).unwrap();
        let (low, high) = (Num::ONE, Num::int(2));
        for (least, other, spelt) in [
            ("s*r - s - 1", "r^2 + s*r + 3", "(s + 1)/s"),
            (
                "r^2 + (s - 1)*r - s - 1",
                "(s + 2)*r^2 + 7",
                "(sqrt(s^2 + 2*s + 5) - s + 1)/2",
            ),
            (
                "r^3 + r - 2*s - 2",
                "(r + s)^2*(s*r + 1)",
                "root_of(r^3 + r - 2*s - 2, 1, 2)",
            ),
        ] {
            let polynomial = scope
                .polynomial("r", &format!("({least})*({other})"))
                .unwrap();
            let root = root_in_symbols("r", &polynomial, &low, &high).unwrap();
            assert_eq!(root.in_full(), spelt);
        }
    }
}
