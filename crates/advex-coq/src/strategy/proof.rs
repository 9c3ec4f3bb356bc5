//! The steps of Upper.v for a strategy: to the game in cells, and then to the run of Coq's checker.

use std::fmt::Write;

use advex_exact::Num;
use advex_game::strategy::{Case, Cell, Frame, Scale};
use advex_game::{Promise, Unit};

use crate::game::Value;
use crate::numbers::Numbers;
use crate::syntax::{fraction, list};
use crate::transfer::Script;

/// A case of the strategy, with the name of its table.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub case: &'a Case,
    pub name: &'a str,
}

/// A promise by whose value the cases differ.
struct Splitter {
    /// Its index among a case's spans.
    span: usize,
    /// Its index among the values that are open to Coq.
    open: usize,
}

/// Finishes the proof. Gives `None` if the game has no value for the strategy's scale.
pub(super) fn finish(frame: &Frame, tables: &[Table], script: &mut Script) -> Option<()> {
    script.keep(|promise| frame.game.promises(promise));
    measure_in_cells(frame, script)?;
    // The cases may go by promises that cutting the jobs drops.
    let promises = script.game.promises.clone();
    if frame.cuts_jobs() {
        cut_jobs(frame, script)?;
    }

    let is_level = |promise: &Promise| promise.unit() == Unit::Level;
    let level_promise = promises.iter().find(|(promise, _)| is_level(promise));
    let promised_level = level_promise.map(|(_, value)| value);
    if let Some(Value::Open(name)) = promised_level {
        script.step(&format!(
            "repeat destruct has_{name} as [<-|has_{name}]; [..|easy]"
        ));
    }
    // Coq's checker runs once for each level that the largest job may be promised to have.
    let level_span = frame.variables().iter().position(is_level);
    let ranks = (0 as Cell..).zip(frame.game.levels());
    for (rank, level) in ranks {
        let needs_run = match promised_level {
            Some(Value::Known(promised)) => *promised == Num::int(level),
            Some(_) => true,
            None => rank == 0,
        };
        if !needs_run {
            continue;
        }
        for (promise, value) in &mut script.game.promises {
            if is_level(promise) {
                *value = Value::Known(Num::int(level));
            }
        }
        let has_rank =
            |table: &Table| level_span.is_none_or(|span| table.case.spans[span].has(rank));
        let of_level: Vec<Table> = tables.iter().copied().filter(has_rank).collect();
        run_checker(frame, &of_level, &promises, script);
    }
    Some(())
}

fn measure_in_cells(frame: &Frame, script: &mut Script) -> Option<()> {
    let cells = frame.scale_cells();
    let Scale::Promised(promise) = frame.scale else {
        script.scale(&Value::Known(Num::ONE), &cells, None);
        return Some(());
    };
    if script.game.value(promise).is_none() {
        script.derive(promise);
    }
    let value = script.game.value(promise)?.clone();
    script.scale(&value, &cells, Some(promise));
    Some(())
}

/// Under covering, a job counts only up to the first cell past the greatest load that counts.
fn cut_jobs(frame: &Frame, script: &mut Script) -> Option<()> {
    let survivors = [Promise::Optimum, Promise::MaxSize, Promise::Decreasing];
    script.keep(|promise| survivors.contains(&promise));
    let machines = 0..frame.game.machines.len();
    let greatest = machines.filter_map(|machine| frame.due(machine)).max()?;
    script.cut(&(greatest + Num::ONE), &frame.scale_cells());
    Some(())
}

/// The step in which Coq checks these tables. A promised size is open to it, unless that is a
/// fraction which the cases do not go by.
fn run_checker(
    frame: &Frame,
    tables: &[Table],
    promises: &[(Promise, Value)],
    script: &mut Script,
) {
    let variables = frame.variables();
    let is_open = |(promise, value): &&(Promise, Value)| {
        let is_fraction = value.known().is_some_and(Num::is_rational);
        promise.is_size() && (variables.contains(promise) || !is_fraction)
    };
    let open: Vec<&(Promise, Value)> = promises.iter().filter(is_open).collect();
    let open_index = |wanted: Promise| open.iter().position(|(promise, _)| *promise == wanted);

    let mut intervals = Vec::new();
    let mut inside = String::new();
    for (_, value) in &open {
        let (interval, tactics) = enclose(value, script.numbers);
        intervals.push(interval);
        _ = write!(
            inside,
            "apply Forall2_cons; \
             [apply is_inside; cbn [any is_open from upto capped]; [{tactics}]|]; "
        );
    }
    // The size that cuts jobs down goes first, and is fixed even if the game's `max-size` is open.
    let mut is_cutting_size = frame.cuts_jobs();
    let promise_list = script.game.promise_list("Promise.", |promise, value| {
        let index = open_index(promise).filter(|_| !is_cutting_size);
        is_cutting_size = false;
        match (index, value) {
            (None, Value::Known(size)) => format!("(@Fixed fractions {})", fraction(size)),
            _ => format!("(@Open fractions {})", index.unwrap_or_default()),
        }
    });
    let splitter = |(span, &promise): (usize, &Promise)| {
        let open = open_index(promise)?;
        Some(Splitter { span, open })
    };
    let splitters: Vec<Splitter> = variables.iter().enumerate().filter_map(splitter).collect();
    let cases = decision_tree(tables, &splitters);
    let values = list(open.iter().map(|(_, value)| value.real(script.numbers)));
    script.step(&format!(
        "apply (strategy_bound the_layout {promise_list} the_board the_tick {} gathers {} {cases} \
         {values});\n    [by_computing|{inside}apply Forall2_nil|by_computing..]",
        fraction(&script.ratio),
        list(intervals)
    ));
}

/// An interval that has the value, and the tactics for its two ends. A known value gets its cell.
fn enclose(value: &Value, numbers: &mut dyn Numbers) -> (String, String) {
    let Some(number) = value.known().filter(|number| number.is_positive()) else {
        let above = value.prove_sign(false, numbers);
        return ("any".to_string(), format!("{above}|exact I"));
    };
    let high = -(-number).floor();
    let low = &high - Num::ONE;
    let above = numbers.prove_below(&low, number);
    let below = numbers.prove_at_most(number, &high);
    let interval = format!("Interval {low} true (Some {high}%Z)");
    (interval, format!("{above}|{below}"))
}

/// Halves the cases, again and again, by the first promise in which they differ.
fn decision_tree(tables: &[Table], splitters: &[Splitter]) -> String {
    for Splitter { span, open } in splitters {
        let span_at = |index: usize| tables[index].case.spans[*span];
        let borders: Vec<usize> = (1..tables.len())
            .filter(|&index| span_at(index - 1) != span_at(index))
            .collect();
        if let Some(&middle) = borders.get(borders.len() / 2) {
            let last_cell = span_at(middle - 1).last;
            let low = decision_tree(&tables[..middle], splitters);
            let high = decision_tree(&tables[middle..], splitters);
            return format!("(Cut {open} {last_cell} {low} {high})");
        }
    }
    tables[0].name.to_string()
}
