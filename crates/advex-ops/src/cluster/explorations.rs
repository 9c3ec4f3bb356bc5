//! The end of a split `explore`: each game's best tree from its tasks, checked and saved as a claim.

use std::path::Path;

use advex_exact::Num;
use advex_game::Setting;
use advex_render::text;
use advex_search::cluster::Part;
use advex_search::explore::gather;
use advex_search::saving::Saved;
use serde_json::json;

use super::plan::{Exploration, Plan};
use crate::explore::bounds::{Searched, Source};
use crate::explore::upper;
use crate::results::{self, NoBound};
use crate::task::Task;
use crate::{Error, Report, Side, Status, explore, sweep};

/// What came of one question.
pub enum Explored {
    Game(Box<explore::Outcome>),
    Sweep(Box<sweep::Outcome>),
    /// One of several has no bound. That must not hide the others.
    Failed {
        name: String,
        error: Error,
    },
}

/// The tasks' results for one question, game by game.
struct Results<'a> {
    plan: &'a Plan,
    results: &'a [Saved],
}

impl Source for Results<'_> {
    fn has(&self, side: Side) -> bool {
        side == Side::Lower
    }

    fn lower(
        &self,
        game: &Setting,
        place: Part,
        _: Option<Num>,
    ) -> Option<Result<Searched, Error>> {
        let parts = self.plan.parts;
        let time = self.plan.explore_time().saturating_mul(parts as u32);
        let gathered = gather(game, &self.results[place.index * parts..][..parts]);
        Some(
            gathered
                .map(|explored| Searched { explored, time })
                .map_err(Error::from),
        )
    }

    fn upper(
        &self,
        _: &Setting,
        _: Part,
        _: Option<Num>,
        _: bool,
    ) -> Option<Result<upper::Found, Error>> {
        None
    }
}

/// With several questions, each gets a folder of its own below `out`.
pub fn conclude(
    plan: &Plan,
    explorations: &[Exploration],
    mut results: &[Saved],
    out: &Path,
    task: &Task,
) -> Result<Vec<Explored>, Error> {
    let is_alone = explorations.len() == 1;
    let mut all = Vec::new();
    for Exploration { question, games } in explorations {
        let of_question = results
            .split_off(..games.len() * plan.parts)
            .unwrap_or_default();
        let source = &Results {
            plan,
            results: of_question,
        };
        let folder = if is_alone {
            out.to_path_buf()
        } else {
            out.join(question.folder_name())
        };
        // The results stay in their files, so nothing is lost if this is cut off.
        let explored = task.check(|monitor| match question.varied {
            None => explore::conclude(question, plan.manner, Some(&folder), source, task)
                .map(Box::new)
                .map(Explored::Game),
            Some(_) => sweep::conclude(
                question,
                plan.manner,
                Some(&folder),
                source,
                (monitor, monitor.elapsed() + explore::DEFAULT_TIME),
                task.context,
            )
            .map(Box::new)
            .map(Explored::Sweep),
        });
        match explored {
            Ok(explored) => all.push(explored),
            Err(error) if is_alone => return Err(error),
            Err(error) => all.push(Explored::Failed {
                name: question.folder_name(),
                error,
            }),
        }
    }
    Ok(all)
}

impl Explored {
    fn report(self) -> Report {
        match self {
            Explored::Game(outcome) => outcome.report(),
            Explored::Sweep(outcome) => outcome.report(),
            Explored::Failed { name, error } => {
                // A game that is bad input leaves the whole undecided.
                let status = if let Error::Internal(_) = error {
                    Status::InternalError
                } else {
                    Status::Undecided
                };
                let text = format!("{name}\n\n{}\n", text::one_line(&error.to_string()));
                Report::of_json(status, text, json!(NoBound::because(error)))
            }
        }
    }
}

pub fn report(all: Vec<Explored>) -> Report {
    let mut reports: Vec<Report> = all.into_iter().map(Explored::report).collect();
    if reports.len() == 1 {
        return reports.remove(0);
    }
    let status = Status::gravest(reports.iter().map(|report| report.status));
    let text = reports
        .iter()
        .map(|report| report.text.as_str())
        .collect::<Vec<&str>>()
        .join("\n");
    let games = reports
        .into_iter()
        .map(|report| report.json.into())
        .collect();
    Report::of_json(
        status,
        text,
        json!(results::Merged {
            games: Some(games),
            ..Default::default()
        }),
    )
}
