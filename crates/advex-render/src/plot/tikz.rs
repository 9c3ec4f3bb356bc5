//! A plot for LaTeX's TikZ package. Lengths are in centimetres.

use std::fmt::Write;

use super::content::{Ink, Plot, Point, middle};
use crate::math::Notation::Tex;
use crate::tex::{ENCODING, escape, packages, wrapped};

const WIDTH: f64 = 10.0;
const HEIGHT: f64 = 6.0;
/// A narrower stretch has no room for its number.
const NUMBER_WIDTH: f64 = 0.5;

fn colour(ink: Ink) -> &'static str {
    match ink {
        Ink::Tight => "black",
        Ink::Lower => "blue!70!black",
        Ink::Upper => "orange!80!black",
    }
}

fn spelt((x, y): Point) -> String {
    format!("({x:.3},{y:.3})")
}

impl Plot {
    /// A fragment is the picture and its caption, for a `figure` of one's own.
    pub fn tikz(&self, is_fragment: bool) -> String {
        let mut caption = vec![format!("\\textbf{{{}}}", escape(&self.title))];
        for (number, stretch) in (1..).zip(&self.stretches) {
            caption.push(format!(
                "({number}) {}",
                Tex.phrase(&stretch.caption.join(", and "))
            ));
        }
        let width = if is_fragment { "\\linewidth" } else { "12cm" };
        let body = wrapped(&format!(
            "\\begin{{tikzpicture}}[font=\\small]\n{}\\end{{tikzpicture}}\n\n\\medskip\n\
             \\parbox{{{width}}}{{\\small\\raggedright\n{}}}\n",
            self.picture(),
            caption.join("\\par\n")
        ));
        if is_fragment {
            return format!("% Needs {ENCODING} and \\usepackage{{amsmath,tikz}}.\n{body}");
        }
        format!(
            "\\documentclass[border=8pt,varwidth=13cm]{{standalone}}\n{}\\usepackage{{tikz}}\n\
             \\begin{{document}}\n{body}\\end{{document}}\n",
            packages()
        )
    }

    fn picture(&self) -> String {
        let (across, up) = self.axes([0.0, WIDTH], [0.0, HEIGHT]);
        let place = |&(x, y): &Point| (across.coordinate(x), up.coordinate(y));
        let mut text = String::new();
        for (x, label) in across.ticks() {
            _ = writeln!(
                text,
                "\\draw[black!15] ({x:.3},{HEIGHT}) -- ({x:.3},0) node[below, black] {{{label}}};"
            );
        }
        for (y, label) in up.ticks() {
            _ = writeln!(
                text,
                "\\draw[black!15] ({WIDTH},{y:.3}) -- (0,{y:.3}) node[left, black] {{{label}}};"
            );
        }
        _ = writeln!(
            text,
            "\\draw (0,{HEIGHT}) |- ({WIDTH},0);\n\\node at ({},-0.8) {{{}}};\n\\node[rotate=90] at (-1.2,{}) {{{}}};",
            WIDTH / 2.0,
            escape(&self.across),
            HEIGHT / 2.0,
            escape(&self.up)
        );
        for (number, stretch) in (1..).zip(&self.stretches) {
            for (order, (ink, points)) in stretch.lines.iter().enumerate() {
                let places = Vec::from_iter(points.iter().map(place));
                let path = Vec::from_iter(places.iter().copied().map(spelt)).join(" -- ");
                _ = writeln!(text, "\\draw[thick, {}] {path};", colour(*ink));
                if let Some(middle) = middle(&places, NUMBER_WIDTH, true).filter(|_| order == 0) {
                    let side = if middle.1 > 0.6 { "below" } else { "above" };
                    _ = writeln!(
                        text,
                        "\\node[{side}=4pt] at {} {{({number})}};",
                        spelt(middle)
                    );
                }
            }
        }
        for (ink, points) in &self.marks {
            for point in points {
                _ = writeln!(
                    text,
                    "\\fill[{}] {} circle (1.5pt);",
                    colour(*ink),
                    spelt(place(point))
                );
            }
        }
        for (order, ink) in (0..).zip(self.inks()) {
            let x = 3.3 * f64::from(order);
            _ = writeln!(
                text,
                "\\draw[thick, {}] ({x:.1},-1.4) -- +(0.5,0) node[right, black] {{{}}};",
                colour(ink),
                ink.name()
            );
        }
        text
    }
}
