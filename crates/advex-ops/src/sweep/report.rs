//! A sweep as text and as JSON.

use advex_check::family::Curve;
use advex_exact::Num;
use advex_files::family_json;
use advex_game::Exhausted;
use advex_render::text;

use super::outcome::{FAMILY_FOLDER, Outcome, PLOT_FILE, Point, TABLE_FILE};
use super::{plot, table};
use crate::explore::report::{find_json, no_lower_json, solver_json, upper_json};
use crate::family::pieces_json;
use crate::{Finds, Report, results};

impl Outcome {
    pub fn report(self) -> Report {
        let variable = self.parameter.variable();
        let curve = self.curve.as_ref();
        let values = Vec::from_iter(self.points.iter().map(|point| &point.value));
        let result = results::Sweep {
            promise: self.parameter.to_string(),
            points: self
                .points
                .iter()
                .map(|point| self.point_json(point))
                .collect(),
            variable: variable.map(String::from),
            pieces: curve.map_or(Vec::new(), |curve| pieces_json(curve, &values)),
            r#for: curve.map(|curve| family_json(curve.family()).into()),
            tight: curve.is_some_and(Curve::is_tight),
        };
        let plot = plot::of(&self);
        let finds = Finds {
            figure: Some(Box::new(move || plot.svg())),
            ..Finds::default()
        };
        Report::new(self.status(), self.text(), result).with(finds)
    }

    fn point_json(
        &self,
        Point {
            value,
            game,
            bounds,
            carried_from,
        }: &Point,
    ) -> results::Point {
        results::Point {
            value: value.to_string(),
            solver: solver_json(game, bounds),
            find: bounds.best().map(find_json),
            max_optimum: self.question.max_optimum(game).as_ref().map(Num::to_string),
            none: no_lower_json(bounds),
            upper: upper_json(bounds),
            carried_from: carried_from.as_ref().map(Num::to_string),
        }
    }

    fn theorem(&self, curve: &Curve) -> String {
        let family = curve.family();
        let cases = text::indent(&text::theorem(curve));
        let verdict = match &self.curve_limit {
            _ if curve.is_tight() => format!("The bounds meet for every {family}."),
            Some(Exhausted::Time(_)) => {
                "The time ran out. A further run with the same --out goes on from here.".to_string()
            }
            _ => "Each bound is proved for every value of its interval.".to_string(),
        };
        format!(
            "\nThe ratio, with {} for {}:\n{cases}{verdict}\n",
            family.name, self.parameter
        )
    }

    fn text(&self) -> String {
        let mut text = format!("{}\n\n{}", self.question.game, table::for_terminal(self));
        if let Some(curve) = &self.curve {
            text += &self.theorem(curve);
        }
        if self.is_coarse {
            text +=
                "\nOnly the plain solver serves some of these games, so their grids are coarse.\n";
        }
        match &self.saved_in {
            Some(out) => {
                text += &format!(
                    "\n{TABLE_FILE}, {PLOT_FILE} and a claim for each value are saved in {}.\n",
                    out.display()
                );
                if out.join(FAMILY_FOLDER).exists() {
                    text += &format!(
                        "The theorem is the claim in {}.\n",
                        out.join(FAMILY_FOLDER).display()
                    );
                }
                text
            }
            None => {
                text + "\nNothing is saved: --out DIR writes the table, its plot and the claims.\n"
            }
        }
    }
}
