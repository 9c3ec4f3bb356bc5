//! Explores each value's game in turn, goes on to the theorem, and saves the claims.

use std::path::Path;
use std::time::Duration;

use advex_game::{Family, Setting};
use advex_search::Monitor;
use advex_search::cluster::Part;
use advex_search::solve::is_tuned;

use super::family_folder::FamilyFolder;
use super::outcome::{FAMILY_FOLDER, Outcome, PLOT_FILE, Point, TABLE_FILE};
use super::theorem::{Theorem, TheoremSearch, family_of};
use super::{plot, table};
use crate::explore::bounds::Source;
use crate::explore::claim_folder::Destination;
use crate::explore::searches::{DEFAULTS, with_searches};
use crate::explore::{Bounds, DEFAULT_TIME, Request};
use crate::output::{check_writable, make_folder, write_file};
use crate::question::{ExploreQuestion, Manner, Question, Varied};
use crate::task::perform;
use crate::{Context, Error, News, Side, wording};

/// The part of the time for the single values. The theorem has the rest, and gives them its bounds.
const POINTS_SHARE: f64 = 0.3;
/// With no algorithm to show where a bound is short, the theorem rests on their shapes alone.
const POINTS_SHARE_WITHOUT_UPPER: f64 = 0.75;

/// The rest of the time is for putting the pieces together.
const SEARCH_SHARE: f64 = 0.95;

/// The question must vary a number.
pub fn run(request: Request, context: &Context) -> Result<Outcome, Error> {
    let request = Request {
        question: request.question.with_unit_due(),
        ..request
    };
    perform(context, DEFAULTS, |task| {
        // A mistake in the question must not claim the checkpoint's folder. A game that a search
        // refuses is reported in its own row.
        task.prepare(|_| request.question.games())?;
        let time = task.timeout().unwrap_or(DEFAULT_TIME);
        let has_variable = (request.question.varied.as_ref())
            .is_some_and(|varied| varied.parameter.variable().is_some());
        let share = match request.side {
            None if has_variable => POINTS_SHARE,
            Some(Side::Lower) if has_variable => POINTS_SHARE_WITHOUT_UPPER,
            _ => 1.0,
        };
        with_searches(&request, time.mul_f64(share), task, |source, monitor| {
            let out = request.out.as_deref();
            conclude(
                &request.question,
                request.manner,
                out,
                source,
                (monitor, time),
                context,
            )
        })
    })
}

/// `curve_limits` are the monitor for the theorem, and the time on its clock when that must be done.
pub fn conclude(
    question: &ExploreQuestion,
    manner: Manner,
    out: Option<&Path>,
    source: &dyn Source,
    curve_limits: (&Monitor, Duration),
    context: &Context,
) -> Result<Outcome, Error> {
    let Some(varied) = &question.varied else {
        return Err(Error::mistake(
            "--sweep",
            "name the number of the game that varies",
        ));
    };
    if let Some(out) = out {
        make_folder(out)?;
        check_writable(&[out.join(TABLE_FILE), out.join(PLOT_FILE)])?;
    }
    let sweep = Sweep {
        question,
        varied,
        out,
        context,
    };
    let games = question.games()?;
    let count = games.len();
    let is_coarse = source.has(Side::Lower) && games.iter().any(|game| !is_tuned(game, None));
    let (monitor, deadline) = curve_limits;
    let mut family = None;
    if source.has(Side::Lower) {
        family = monitor.guard(|| family_of(question, varied))??;
    }
    let folder = family
        .as_ref()
        .map(|family| sweep.family_folder(family, monitor));
    let folder = folder.transpose()?.flatten();

    let mut points: Vec<Point> = Vec::new();
    for (index, (game, value)) in games
        .into_iter()
        .zip(varied.values(&question.game))
        .enumerate()
    {
        let Some(bounds) = Bounds::find(source, &game, Part { index, count }, None, context)?
        else {
            break;
        };
        let point = Point {
            value,
            game,
            bounds,
            carried_from: None,
        };
        if point.bounds.failure().is_none() {
            sweep.announce(&point);
            let time = point
                .bounds
                .searched()
                .map(|searched| searched.time)
                .unwrap_or_default();
            sweep.save(&point, &question.command(manner, &point.game, time))?;
        }
        points.push(point);
    }
    if points.iter().all(|point| point.bounds.failure().is_some())
        && let Some(failure) = points.first().and_then(|point| point.bounds.failure())
    {
        return Err(failure);
    }

    let mut theorem = None;
    if let Some(family) = &family {
        let search = TheoremSearch {
            question,
            varied,
            family,
            wants_upper: source.has(Side::Upper),
            earlier: folder.as_ref().and_then(|folder| folder.earlier.as_ref()),
        };
        let monitor = monitor.share(
            deadline
                .mul_f64(SEARCH_SHARE)
                .saturating_sub(monitor.elapsed()),
            1,
        );
        theorem = Some(sweep.prove_theorem(&search, folder.as_ref(), &mut points, &monitor)?);
    }
    let outcome = Outcome {
        question: question.clone(),
        parameter: varied.parameter,
        has_all_points: points.len() == count,
        points,
        curve_limit: theorem
            .as_ref()
            .and_then(|theorem| theorem.traced.unfinished.clone()),
        curve: theorem.map(|theorem| theorem.curve),
        is_coarse,
        saved_in: out.map(Path::to_path_buf),
    };
    if let Some(out) = out {
        write_file(&out.join(TABLE_FILE), &table::csv(&outcome))?;
        write_file(&out.join(PLOT_FILE), &plot::of(&outcome).svg())?;
    }
    Ok(outcome)
}

struct Sweep<'a> {
    question: &'a ExploreQuestion,
    varied: &'a Varied,
    out: Option<&'a Path>,
    context: &'a Context,
}

impl Sweep<'_> {
    fn announce(&self, point: &Point) {
        let bounds = point
            .bounds
            .lower_bound()
            .into_iter()
            .chain(point.bounds.upper_bound());
        self.context.tell(News::Point {
            parameter: self.varied.parameter.to_string(),
            value: point.value.clone(),
            bounds: bounds.cloned().collect(),
        });
    }

    fn save(&self, point: &Point, command: &str) -> Result<(), Error> {
        if let Some(out) = self.out {
            let folder = out.join(format!(
                "{}-{:.4}",
                self.varied.parameter,
                point.value.approx()
            ));
            Destination::new(&folder, &point.game, self.context).save(
                &point.bounds,
                command,
                None,
            )?;
        }
        Ok(())
    }

    /// The folder for the theorem, if it is to be saved.
    fn family_folder(
        &self,
        family: &Family,
        monitor: &Monitor,
    ) -> Result<Option<FamilyFolder<'_>>, Error> {
        let game = self
            .varied
            .parameter
            .set(&self.question.game, &family.typical_member().value);
        let open = |(out, game): (&Path, Setting)| {
            FamilyFolder::open(&out.join(FAMILY_FOLDER), game, monitor, self.context)
        };
        self.out.zip(game.ok()).map(open).transpose()
    }

    /// Finds and saves the theorem, and gives its proofs to the points that have poorer ones.
    fn prove_theorem(
        &self,
        search: &TheoremSearch,
        folder: Option<&FamilyFolder>,
        points: &mut [Point],
        monitor: &Monitor,
    ) -> Result<Theorem, Error> {
        let theorem = search.run(points, monitor)?;
        let command = wording::command(&Question::Explore(self.question.clone()).words());
        if let Some(folder) = folder {
            let whole = folder.whole(search.family);
            let is_tight = match folder.earlier {
                Some(_) => search.curve_on(&whole, &theorem.traced)?.is_tight(),
                None => theorem.curve.is_tight(),
            };
            folder.save(&whole, &theorem.traced, is_tight, &command)?;
        }
        for point in points {
            if theorem.improve(point)? {
                self.save(point, &command)?;
            }
        }
        Ok(theorem)
    }
}
