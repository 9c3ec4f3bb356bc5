//! Both bounds of a game: found by search, or looked up in the atlas.

use advex_exact::Num;
use advex_ops::claims::{Judgement, Problem};
use advex_ops::explore::Request;
use advex_ops::question::{ExploreQuestion, Varied};
use advex_ops::{Context, list};

use super::error::Error;
use super::game::Game;
use super::limits::Limits;
use super::number::Number;
use super::report::Report;

/// The checked bounds on one game's competitive ratio.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// No algorithm does better.
    pub lower: Option<Number>,
    /// Some algorithm does as well.
    pub upper: Option<Number>,
}

/// Bounds for many values of one number of a game.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// Each value with its bounds.
    pub points: Vec<(Number, Bounds)>,
    /// It has the [theorem](Report::theorem), and the plot as its [figure](Report::figure).
    pub report: Report,
}

/// One claim of the atlas.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// With `@` in front, its last part names the claim's tree and algorithm.
    pub name: String,
    /// Those whose proofs were checked in this call. For a family they are those of one member, and
    /// [`Theorem::open`](crate::Theorem::open) has them all.
    pub bounds: Bounds,
    /// Whether the two meet.
    pub is_tight: bool,
}

impl Bounds {
    fn of_numbers([lower, upper]: [Option<Num>; 2]) -> Bounds {
        Bounds {
            lower: lower.map(Number),
            upper: upper.map(Number),
        }
    }

    fn of(found: &advex_ops::explore::Bounds) -> Bounds {
        Bounds::of_numbers([found.lower_bound().cloned(), found.upper_bound().cloned()])
    }
}

/// The best bounds that `advex explore` finds in the time given, which is 30 seconds by default. The report has their proofs.
///
/// ```
/// let (bounds, report) = advex::explore(&advex::Game::early_work(&[1, 2])?, &Default::default())?;
/// assert_eq!([bounds.lower, bounds.upper], [Some("√2".parse()?), Some("√2".parse()?)]);
/// assert!(report.tree().expect("there is a lower bound").check()?.holds);
/// # Ok::<(), advex::Error>(())
/// ```
pub fn explore(game: &Game, limits: &Limits) -> Result<(Bounds, Report), Error> {
    let context = &limits.context();
    let request = Request::new(ExploreQuestion::new(game.0.clone()));
    let outcome = advex_ops::explore::run(request, context).map_err(Error::of)?;
    Ok((
        Bounds::of(&outcome.bounds),
        Report::new(outcome.report(), context),
    ))
}

/// As [`explore`], for `steps` + 1 values that share the time. `varied` is as for `--sweep`, such as `speed-2=1..3`.
pub fn sweep(game: &Game, varied: &str, steps: u16, limits: &Limits) -> Result<Sweep, Error> {
    let context = &limits.context();
    let varied: Varied = varied
        .parse()
        .map_err(|cause| Error::Input(format!("`{varied:.60}`: {cause}")))?;
    let question = ExploreQuestion {
        varied: Some(varied.in_steps(steps).map_err(Error::of)?),
        ..ExploreQuestion::new(game.0.clone())
    };
    let outcome = advex_ops::sweep::run(Request::new(question), context).map_err(Error::of)?;
    let points = outcome
        .points
        .iter()
        .map(|point| (Number(point.value.clone()), Bounds::of(&point.bounds)));
    Ok(Sweep {
        points: points.collect(),
        report: Report::new(outcome.report(), context),
    })
}

/// Checks the proofs of the built-in claims, as `advex list` does.
pub fn atlas() -> Result<Vec<Entry>, Error> {
    let outcome = list::run(list::Request::default(), &Context::default()).map_err(Error::of)?;
    let entry = |claim: &Judgement| Entry {
        name: claim.name.clone(),
        bounds: Bounds::of_numbers(claim.numbers()),
        is_tight: claim.is_tight(),
    };
    match outcome
        .left_out
        .iter()
        .flat_map(|claim| &claim.problems)
        .next()
    {
        None => Ok(outcome.claims.iter().map(entry).collect()),
        Some(Problem::Error(error)) => Err(Error::of(error.clone())),
        Some(falsehood) => Err(Error::Internal(falsehood.to_string())),
    }
}
