//! A plot as SVG.

use super::axis::Axis;
use super::content::{Ink, Plot, Point, Stretch, middle};
use crate::math::Notation::Unicode;
use crate::svg::Drawing;
use crate::text::{escape_xml, joined, one_line};

const WIDTH: f64 = 720.0;
/// The height without the list of formulas.
const HEIGHT: f64 = 440.0;
/// The edges of the frame.
const LEFT: f64 = 80.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 50.0;
const BOTTOM: f64 = HEIGHT - 60.0;
/// The baseline of the horizontal axis's name.
const FOOT: f64 = HEIGHT - 22.0;
/// The height of a line in the list of formulas.
const LINE: f64 = 20.0;
const FONT: &str = "font-family=\"sans-serif\" font-size=\"14\" text-anchor=\"middle\"";
const START: &str = " text-anchor=\"start\"";
const STROKE: &str = "stroke-width=\"1.8\" stroke-linecap=\"round\"";
/// A narrower stretch has no room for its number.
const NUMBER_WIDTH: f64 = 22.0;

fn colour(ink: Ink) -> &'static str {
    match ink {
        Ink::Lower => "#1f5fa8",
        Ink::Upper => "#c25400",
        Ink::Tight => "#111",
    }
}

struct Canvas {
    drawing: Drawing,
    across: Axis,
    up: Axis,
}

impl Plot {
    pub fn svg(&self) -> String {
        let (across, up) = self.axes([LEFT, RIGHT], [BOTTOM, TOP]);
        let mut canvas = Canvas {
            drawing: Drawing::default(),
            across,
            up,
        };
        canvas.grid();
        canvas.names(self);
        for (ink, points) in &self.marks {
            for place in canvas.coordinates(points) {
                canvas.mark(*ink, place);
            }
        }
        let mut height = HEIGHT;
        let inks = self.inks();
        for (place, ink) in (0..).zip(&inks) {
            canvas.legend(
                *ink,
                LEFT + 150.0 * f64::from(place),
                height,
                self.stretches.is_empty(),
            );
        }
        height += LINE;
        for (number, stretch) in (1..).zip(&self.stretches) {
            canvas.stretch(number, stretch);
            for (row, phrase) in stretch.caption.iter().enumerate() {
                let lead = if row == 0 {
                    format!("({number})")
                } else {
                    String::new()
                };
                canvas.caption(&lead, &Unicode.phrase(phrase), height);
                height += LINE;
            }
        }
        canvas.drawing.finish_in(FONT, &self.title, WIDTH, height)
    }
}

impl Canvas {
    fn coordinates(&self, points: &[Point]) -> Vec<Point> {
        let place = |&(x, y): &Point| (self.across.coordinate(x), self.up.coordinate(y));
        points.iter().map(place).collect()
    }

    fn grid(&mut self) {
        for (x, label) in self.across.ticks() {
            self.drawing.add(format_args!(
                "<path d=\"M{x:.1} {TOP}V{BOTTOM}\" stroke=\"#ddd\"/>\
                 <text x=\"{x:.1}\" y=\"{}\">{label}</text>",
                BOTTOM + 20.0
            ));
        }
        for (y, label) in self.up.ticks() {
            self.drawing.add(format_args!(
                "<path d=\"M{LEFT} {y:.1}H{RIGHT}\" stroke=\"#ddd\"/>\
                 <text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>",
                LEFT - 8.0,
                y + 5.0
            ));
        }
        self.drawing.add(format_args!(
            "<path d=\"M{LEFT} {TOP}V{BOTTOM}H{RIGHT}\" stroke=\"black\" fill=\"none\"/>"
        ));
    }

    /// The title, which shrinks to fit, and the names of the axes.
    fn names(&mut self, plot: &Plot) {
        let escaped = |text: &str| escape_xml(&one_line(text));
        let (x, y) = (LEFT.midpoint(RIGHT), TOP.midpoint(BOTTOM));
        let size = (1.7 * (RIGHT - LEFT) / plot.title.chars().count() as f64).min(16.0);
        self.drawing.add(format_args!(
            "<text x=\"{x}\" y=\"28\" font-size=\"{size:.1}\">{}</text>\n\
             <text x=\"{x}\" y=\"{FOOT}\">{}</text>\n\
             <text transform=\"translate(20 {y}) rotate(-90)\">{}</text>",
            escaped(&plot.title),
            escaped(&plot.across),
            escaped(&plot.up)
        ));
    }

    fn polyline(&mut self, places: &[Point], colour: &str, stroke: &str) {
        let points = joined(places.iter().map(|(x, y)| format!("{x:.1},{y:.1}")), " ");
        self.drawing.add(format_args!(
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" {stroke}/>"
        ));
    }

    /// An upper bound's marks are rings, so that both show where they meet.
    fn mark(&mut self, ink: Ink, (x, y): Point) {
        let colour = colour(ink);
        let look = match ink {
            Ink::Upper => {
                format!("r=\"4.5\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.2\"")
            }
            _ => format!("r=\"2.8\" fill=\"{colour}\""),
        };
        self.drawing
            .add(format_args!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" {look}/>"));
    }

    fn legend(&mut self, ink: Ink, x: f64, y: f64, is_mark: bool) {
        if is_mark {
            self.mark(ink, (x + 12.0, y - 5.0));
        } else {
            self.polyline(&[(x, y - 5.0), (x + 22.0, y - 5.0)], colour(ink), STROKE);
        }
        self.drawing.text(x + 28.0, y, ink.name(), START);
    }

    /// Solid lines, with the number under the middle of the first, or above it where there is no room.
    fn stretch(&mut self, number: u32, stretch: &Stretch) {
        for (order, (ink, points)) in stretch.lines.iter().enumerate() {
            let places = self.coordinates(points);
            self.polyline(&places, colour(*ink), STROKE);
            if let Some((x, y)) = middle(&places, NUMBER_WIDTH, false).filter(|_| order == 0) {
                let y = if y + 26.0 < BOTTOM {
                    y + 22.0
                } else {
                    y - 12.0
                };
                self.drawing.text(x, y, &format!("({number})"), "");
            }
        }
    }

    /// A line of the list under the plot, which shrinks to fit.
    fn caption(&mut self, lead: &str, text: &str, y: f64) {
        let size = (1.8 * (RIGHT - LEFT) / text.chars().count() as f64).min(14.0);
        if !lead.is_empty() {
            self.drawing
                .text(LEFT - 8.0, y, lead, " text-anchor=\"end\"");
        }
        self.drawing
            .text(LEFT, y, text, &format!("{START} font-size=\"{size:.1}\""));
    }
}
