//! What has been shown of a family, as text and as JSON.

use advex_check::family::{Curve, Piece};
use advex_exact::{Interval, Num, Polynomial};
use advex_files::family_json;
use advex_game::Family;
use advex_render::text;

use crate::results;

/// The values for which a claim holds, and one for which it fails.
#[derive(Clone)]
pub struct Shown {
    pub family: Family,
    pub holds_for: Vec<Interval>,
    pub fails_at: Option<Num>,
}

impl Shown {
    pub fn holds_everywhere(&self) -> bool {
        self.family.interval.without_all(&self.holds_for).is_empty()
    }

    /// The line that says for which value an account of a failure is.
    pub fn failing_member(&self) -> String {
        let Family { name, .. } = &self.family;
        self.fails_at.as_ref().map_or(String::new(), |value| {
            let value = text::number_in_full(value);
            format!(
                "The claim is for every {}, and is false for {name} = {value}.\n\n",
                self.family
            )
        })
    }

    /// The last line of a report on a claim that does not hold everywhere.
    pub fn where_it_holds(&self) -> String {
        let name = &self.family.name;
        match &self.holds_for[..] {
            [] => format!("\nIt has been shown for no value of {name}.\n"),
            intervals => format!("\nIt holds for {name} in {}.\n", text::intervals(intervals)),
        }
    }

    pub fn json(&self, curve: &Curve) -> results::OfFamily {
        results::OfFamily {
            r#for: family_json(&self.family).into(),
            holds_for: self.holds_for.iter().map(Interval::to_string).collect(),
            at: self.fails_at.as_ref().map(results::MemberValue::of),
            pieces: pieces_json(curve, &[]),
            example: None,
        }
    }
}

/// The pieces that have a bound. Each lists those of the `values` that it has.
pub fn pieces_json(curve: &Curve, values: &[&Num]) -> Vec<results::Piece> {
    let piece_json = |piece: &Piece| {
        let [lower, upper] = text::bounds_of(piece);
        let ratio = lower.as_ref().or(upper.as_ref())?;
        let interval = &piece.interval;
        let within = values.iter().filter(|value| interval.contains(value));
        Some(results::Piece {
            from: interval.low().0.in_full(),
            to: interval
                .high()
                .map_or("infinity".to_string(), |(high, _)| high.in_full()),
            formula: Num::roots([ratio]).is_empty().then(|| ratio.to_string()),
            equation: equation(ratio),
            checked: within.map(|value| value.in_full()).collect(),
            r#let: None,
            r#for: family_json(&curve.family().on(interval)).into(),
            lower: lower.as_ref().map(Num::in_full),
            upper: upper.as_ref().map(Num::in_full),
            tight: piece.is_tight,
        })
    };
    curve.pieces().iter().filter_map(piece_json).collect()
}

/// A polynomial in `r` that the ratio makes 0.
fn equation(ratio: &Num) -> String {
    let polynomial = match (ratio.as_surd(), ratio.as_element()) {
        (Some([whole, factor, radicand]), _) => {
            let norm = whole * whole - factor * factor * radicand;
            Polynomial::new(vec![norm, Num::int(-2) * whole, Num::ONE])
        }
        (_, Some((root, _))) if ratio.has_form_of(&ratio.top_root()) => root.polynomial().clone(),
        _ => Polynomial::new(vec![-ratio, Num::ONE]),
    };
    polynomial.primitive().spell("r")
}
