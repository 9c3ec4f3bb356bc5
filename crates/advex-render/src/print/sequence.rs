//! A sequence's proof for LaTeX, in phrases: a table of its layers, and one argument for each.

use std::fmt::Write;

use advex_check::{Move, Position};
use advex_exact::{Num, poll};
use advex_game::{Job, Schedule, Tree};

use super::symbols::{Symbols, is_fraction, rough, sizes_on};
use crate::layers::{Argument, Excess, Layer, Run, Step};
use crate::text::{joined, listed};

/// No more lists of loads are written out after one run.
const MAX_LISTED: usize = 8;
/// A table is broken after so many rows, since it cannot pass to the next page.
const MAX_ROWS: usize = 30;
const COLUMNS: [&str; 5] = ["layer", "jobs", "count", "size", "level"];

/// `jobs` are all the jobs of the line, also those before the sequence.
pub(super) fn proof(tree: &Tree, symbols: &Symbols, jobs: &[Job], argument: &Argument) -> String {
    let writer = Writer {
        tree,
        symbols,
        jobs,
    };
    let layers = match argument {
        Argument::Listed(steps) if steps.is_empty() => {
            return "The adversary can stop at once, with the ratio reached.\n".to_string();
        }
        Argument::Listed(steps) => writer.listed(steps),
        Argument::Spread(layers, last) => writer.spread(layers, last),
    };
    format!(
        "The adversary sends these jobs in order, whatever the algorithm does, and stops as soon \
         as it can claim the ratio.\n{layers}"
    )
}

fn job_names(run: &Run) -> String {
    let (first, last) = (run.first + 1, run.end());
    match run.count {
        1 => format!("$J{first}$"),
        2 => format!("$J{first}$ and $J{last}$"),
        _ => format!("$J{first}$ to $J{last}$"),
    }
}

fn layer_heading(number: usize) -> String {
    format!("\n\\smallskip\\noindent\\textbf{{Layer {number}.}}\n")
}

fn table(rows: &[Vec<String>]) -> String {
    let part = |rows: &[Vec<String>]| {
        let head = &COLUMNS[..rows[0].len()];
        let lines: String = rows.iter().map(|row| row.join(" & ") + " \\\\\n").collect();
        format!(
            "\\begin{{center}}\n\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n\
             {lines}\\hline\n\\end{{tabular}}\n\\end{{center}}\n",
            "l".repeat(head.len()),
            head.join(" & ")
        )
    };
    rows.chunks(MAX_ROWS).map(part).collect()
}

struct Writer<'a> {
    tree: &'a Tree,
    symbols: &'a Symbols<'a>,
    jobs: &'a [Job],
}

impl Writer<'_> {
    fn has_levels(&self) -> bool {
        self.tree.game.levels().len() > 1
    }

    fn row(&self, layer: String, run: &Run) -> Vec<String> {
        let mut size = self.symbols.brief(&run.job.size);
        if !is_fraction(&size) && !run.job.size.has_parameter() {
            _ = write!(size, " ~ {}", rough(&run.job.size));
        }
        let count = format!("${}$", run.count);
        let mut row = vec![layer, job_names(run), count, format!("${size}$")];
        if self.has_levels() {
            row.push(format!("${}$", run.job.level));
        }
        row
    }

    /// The loads of a schedule as sums of sizes. On identical machines, equal ones go together.
    fn offline_loads(&self, machines: &[usize]) -> String {
        let load = |machine: usize| self.symbols.sum(sizes_on(machine, self.jobs, machines));
        let mut loads: Vec<String> = (0..self.tree.game.machines.len()).map(load).collect();
        if self.has_levels() {
            return format!("$({})$", loads.join(", "));
        }
        loads.sort();
        let together = |equal: &[String]| match equal.len() {
            1 => format!("${}$", equal[0]),
            2 => format!("${}$ (twice)", equal[0]),
            count => format!("${}$ ({count} times)", equal[0]),
        };
        listed(loads.chunk_by(String::eq).map(together), "and")
    }

    fn online_loads(&self, line: &[Move]) -> String {
        let load = |machine: usize| {
            let placed = line
                .iter()
                .filter(|step| step.reply.machine() == Some(machine));
            self.symbols.sum(placed.map(|step| &step.job.size))
        };
        let loads = (0..self.tree.game.machines.len()).map(load);
        format!("$({})$", joined(loads, ", "))
    }

    /// A sum with its value, unless it is just that.
    fn evaluated(&self, sum: &str, value: &Num) -> String {
        let value = self.symbols.equals(value);
        if value == format!("= {sum}") {
            sum.to_string()
        } else {
            format!("{sum} {value}")
        }
    }

    fn optimum(&self, optimum: &Schedule) -> String {
        poll();
        let jobs = match optimum.machines.len() {
            1 => "job".to_string(),
            count => format!("{count} jobs"),
        };
        let loads = self.offline_loads(&optimum.machines);
        let promised = match self.tree.game.bound_for_optimum() {
            Some(bound) => format!(", within the promised ${}$", self.symbols.size(bound)),
            None => String::new(),
        };
        let value = self.symbols.equals(&optimum.value);
        format!(
            "An optimal schedule of the first {jobs} has the loads {loads}, so \
             $OPT {value}${promised}."
        )
    }

    /// That a machine with these jobs is too much. `base` is the formula for what it had before.
    fn excess(&self, base: &str, excess: &Excess) -> String {
        let load = &excess.base + excess.jobs.iter().sum::<Num>();
        let ratio = self.tree.game.ratio(&load, &excess.optimum.value);
        let conclusion = if ratio == self.tree.ratio {
            "The quotient of these is exactly"
        } else {
            "So the ratio is at least"
        };
        let sum = format!("{base}{}", self.symbols.sum(&excess.jobs));
        format!(
            "$ALG >= {}$. {} {conclusion} ${}$",
            self.evaluated(&sum, &load),
            self.optimum(&excess.optimum),
            self.symbols.against_claim(&ratio)
        )
    }

    /// That no machine can take two jobs of this layer.
    fn no_two_jobs(&self, base: &str, layer: &Layer) -> String {
        let mut text = String::new();
        for (index, (run, excess)) in layer.runs.iter().enumerate() {
            let Some(excess) = excess else { continue };
            let jobs = job_names(run);
            let event = match (index, run.count) {
                (0, _) => format!("two of {jobs} share a machine"),
                (_, 1) => format!("{jobs} joins another job of this layer"),
                _ => format!("one of {jobs} joins another job of this layer"),
            };
            _ = writeln!(
                text,
                "If {event}, the adversary stops after $J{}$, with {}.",
                run.end(),
                self.excess(base, excess)
            );
        }
        text
    }

    fn table_of_layers(&self, layers: &[Layer]) -> String {
        let mut rows = Vec::new();
        for (number, layer) in (1..).zip(layers) {
            // Only a layer's first row has its number.
            let mut label = format!("{number}");
            for (run, _) in &layer.runs {
                rows.push(self.row(std::mem::take(&mut label), run));
            }
        }
        table(&rows)
    }

    fn spread(&self, layers: &[Layer], last: &Excess) -> String {
        let mut text = self.table_of_layers(layers);
        text += "Write $B_i$ for a bound that each load has reached after layer $i$.\n";
        let first_runs = &layers[0].runs;
        let first_excess = first_runs.iter().find_map(|(_, excess)| excess.as_ref());
        let at_the_start = &first_excess.unwrap_or(last).base;
        let has_earlier_jobs = first_runs.first().is_some_and(|(run, _)| run.first > 0);
        // The bound so far, and how a sum begins with it.
        let mut bound = Num::ZERO;
        let mut base = String::new();
        if has_earlier_jobs && at_the_start.is_positive() {
            bound = at_the_start.clone();
            base = "B_0 + ".to_string();
            _ = writeln!(
                text,
                "So far that is $B_0 {}$.",
                self.symbols.equals(&bound)
            );
        }
        for (number, layer) in (1..).zip(layers) {
            text += &layer_heading(number);
            text += &self.no_two_jobs(&base, layer);
            if number == layers.len() {
                let (run, _) = layer.runs.last().expect("a layer has a run");
                let excess = self.excess(&base, last);
                _ = writeln!(text, "Wherever {} goes, {excess}.", job_names(run));
                break;
            }
            let least = layer.least_size().expect("a layer has a run");
            bound += least;
            let sum = self.evaluated(&(base + &self.symbols.sum([least])), &bound);
            _ = writeln!(
                text,
                "Otherwise each machine gets one job of the layer, and $B_{number} = {sum}$."
            );
            base = format!("B_{number} + ");
        }
        text
    }

    fn listed(&self, steps: &[Step]) -> String {
        let row = |(number, step): (usize, &Step)| self.row(number.to_string(), &step.run);
        let rows: Vec<Vec<String>> = (1..).zip(steps).map(row).collect();
        let mut text = table(&rows);
        text += "After each layer we list the loads with which the algorithm can still be below \
                 the ratio, up to the order of like machines.\n";
        for (number, step) in (1..).zip(steps) {
            text += &layer_heading(number);
            text += &self.remaining(&step.remaining);
            if let Some(closest) = &step.closest {
                let other = if step.remaining.is_empty() {
                    ""
                } else {
                    " other"
                };
                _ = write!(text, "Every{other} placement lets the adversary stop. ");
                text += &self.closest(closest);
            }
        }
        text
    }

    fn remaining(&self, lines: &[Vec<Move>]) -> String {
        match lines.len() {
            0 => "No loads remain.\n".to_string(),
            1..=MAX_LISTED => {
                let loads = lines.iter().map(|line| self.online_loads(line));
                format!("The loads {} remain.\n", listed(loads, "and"))
            }
            count => {
                format!("There remain {count} lists of loads, which were listed by computer.\n")
            }
        }
    }

    fn closest(&self, stop: &Position) -> String {
        format!(
            "The one with the least ratio has the loads {} after $J{}$, so $ALG {}$. {} \
             The ratio is ${}$.\n",
            self.online_loads(&stop.moves),
            stop.moves.len(),
            self.symbols.equals(&stop.alg),
            self.optimum(&stop.optimum),
            self.symbols.against_claim(&stop.ratio)
        )
    }
}
