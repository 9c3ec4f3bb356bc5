//! What an objective has to define.

use advex_exact::{Amount, Formula, Linear, Num};

use crate::{Level, LongJobs, Moment, Setting};

/// An objective's definition. A schedule's value is its machines' counted loads, joined. Speeds are
/// the game's affair: a machine's due date here is the work that it can do by then, and without one
/// its load is a time.
pub(super) trait Meaning {
    const WORDS: Words;
    const MAXIMISES: bool;
    /// Whether the game has a due date, which no job may exceed.
    const HAS_DUE: bool = false;
    /// Whether a promised `optimum` is OPT itself. Otherwise OPT is at least that good.
    const PROMISES_OPTIMUM_EXACTLY: bool = false;

    /// The part of a load that can affect the value, whatever is added to it later.
    fn counted<A: Amount>(load: A, _due: Option<&A>) -> A {
        load
    }

    /// The order of the machines must not matter.
    fn join<A: Amount>(one: A, other: A) -> A;

    // The rest are lemmas. Proofs of upper bounds may assume them, and without them prove less.

    /// OPT is at least this share of the size of each job.
    fn job_share(_: &Setting) -> Option<Num> {
        None
    }

    /// False only if no way to add so much work to these loads, even in pieces, has a better value
    /// than the bar.
    fn may_beat(_: &Setting, _loads: &[Num], _work: &Num, _bar: &Num) -> bool {
        true
    }

    /// How a good OPT shows in a packing of the jobs. Without it there are no strategies, and the
    /// offline optimum is slow.
    const PACKING: Option<Packing> = None;

    /// No schedule is better than any of these, even if it may cut jobs up.
    fn fluid_bounds(_: &Fluid) -> Vec<Linear> {
        Vec::new()
    }

    /// True of any number that is no better than OPT, for a sequence that has the jobs so far and
    /// keeps its promises. Where more is better, the sequence ends here.
    fn job_bounds(_: &Moment, _optimum: &Linear) -> Formula {
        Formula::TRUE
    }

    /// True of such a number when one more job comes, if neither that nor any before it is smaller
    /// than `least`.
    fn crowding(_: &Moment, _least: &Linear, _optimum: &Linear) -> Formula {
        Formula::TRUE
    }

    /// The jobs that the slowest machines cannot have in a schedule that is as good as this number.
    fn long_jobs(_: &Setting, _optimum: &Linear) -> Option<LongJobs> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// A schedule's value is its work, less what each machine has past the due date.
    Spills,
    /// It is the least room that holds each machine's load.
    Fits,
    /// It is the greatest room that each machine's load fills. The work past those rooms is then as
    /// little as it can be.
    Covers,
}

/// How an objective is named. A `$` begins and ends a formula.
pub struct Words {
    pub name: &'static str,
    /// Other names, in lower case and with only their letters.
    pub aliases: &'static [&'static str],
    /// What a schedule is worth, as sentences.
    pub definition: &'static str,
    /// The same where machines have speeds.
    pub with_speeds: &'static str,
    /// The reasons for its fluid bounds, as a sentence in a proof.
    pub bounds: &'static str,
    /// In TeX, the last field of the three-field notation.
    pub notation: &'static str,
}

/// Some jobs, as far as their sizes by level go.
pub struct Fluid<'a> {
    pub game: &'a Setting,
    pub due: Option<Linear>,
    /// The size of the jobs whose level is at most this one.
    pub size_up_to: &'a dyn Fn(Level) -> Linear,
}
