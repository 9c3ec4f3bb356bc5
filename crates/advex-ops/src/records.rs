//! `records`: rebuilds and checks the proofs that claims keep only as recipes.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use advex_exact::suggestion;
use advex_files::{Recipe, write_tree};
use advex_game::Setting;
use advex_render::{table, text};
use advex_search::design::{Query, design};
use advex_search::solve::{Pruning, solve};
use advex_search::{Grid, Monitor};

use crate::inputs::{CLAIM_FILE, Collection, load_claim};
use crate::output::{make_folder, write_file};
use crate::results::{self, Exact};
use crate::task::{Defaults, perform};
use crate::{Context, Error, News, Report, Side, Status, proof_files, wording};

/// Recipes are for large proofs.
const DEFAULTS: Defaults = Defaults::memory(8 << 30);

pub struct Request {
    /// By default, the built-in claims.
    pub folder: Option<PathBuf>,
    /// The names of the claims that are wanted. With none, all are.
    pub claims: Vec<String>,
    /// By default both.
    pub side: Option<Side>,
    /// A folder for the proofs.
    pub out: Option<PathBuf>,
}

pub struct Outcome {
    pub attempts: Vec<Attempt>,
}

pub struct Record {
    pub claim: String,
    pub game: Setting,
    pub side: Side,
    pub recipe: Recipe,
}

pub struct Attempt {
    pub record: Record,
    /// Whether the checker has accepted a proof of the recipe's ratio.
    pub is_rebuilt: Result<bool, Error>,
    pub time: Duration,
}

pub fn run(request: Request, context: &Context) -> Result<Outcome, Error> {
    perform(context, DEFAULTS, |task| {
        let records = task.prepare(|_| wanted_records(&request, context))?;
        if let Some(folder) = &request.out {
            make_folder(folder)?;
        }
        let attempt = |record: Record, monitor: &Monitor| {
            let started = Instant::now();
            // Each search counts its own memory.
            let is_rebuilt =
                record.rebuild(request.out.as_deref(), &monitor.share(Duration::MAX, 1));
            let attempt = Attempt {
                record,
                is_rebuilt,
                time: started.elapsed(),
            };
            let Record {
                claim,
                side,
                recipe,
                ..
            } = &attempt.record;
            context.tell(News::Record {
                claim: claim.clone(),
                side: *side,
                ratio: recipe.ratio.clone(),
                result: attempt.in_words(),
            });
            attempt
        };
        let attempts = task.search(|monitor| {
            records
                .into_iter()
                .map(|record| attempt(record, monitor))
                .collect()
        });
        Ok(Outcome { attempts })
    })
}

fn wanted_records(request: &Request, context: &Context) -> Result<Vec<Record>, Error> {
    let collection = Collection::named(request.folder.as_deref(), context)?;
    let mut records = Vec::new();
    for folder in collection.claims()? {
        let source = folder.read(CLAIM_FILE, context)?;
        // A family has no recipes.
        if advex_files::read_family(&source)?.is_some() {
            continue;
        }
        let claim = load_claim(&source)?;
        for (side, recipe) in [Side::Lower, Side::Upper].into_iter().zip(claim.recipes) {
            if let Some(recipe) =
                recipe.filter(|_| request.side.is_none_or(|wanted| wanted == side))
            {
                records.push(Record {
                    claim: folder.claim_name(),
                    game: claim.game.clone(),
                    side,
                    recipe,
                });
            }
        }
    }
    for name in &request.claims {
        if !records.iter().any(|record| record.is_named(name)) {
            let hint = suggestion(
                name,
                records
                    .iter()
                    .filter_map(|record| record.claim.rsplit('/').next()),
            );
            return Err(Error::mistake(
                "--claim",
                format!("no claim `{name}` has such a recipe{hint}"),
            ));
        }
    }
    if !request.claims.is_empty() {
        records.retain(|record| request.claims.iter().any(|name| record.is_named(name)));
    }
    if records.is_empty() {
        return Err(Error::mistake(
            collection.top().display(),
            "no claim here has such a recipe",
        ));
    }
    Ok(records)
}

impl Record {
    fn is_named(&self, name: &str) -> bool {
        Path::new(&self.claim).ends_with(name.trim_start_matches('@'))
    }

    fn rebuild(&self, folder: Option<&Path>, monitor: &Monitor) -> Result<bool, Error> {
        let name = format!(
            "{}-{}.json",
            self.claim.replace(['/', '\\'], "-"),
            self.side
        );
        let file = folder.map(|folder| folder.join(name));
        match self.side {
            Side::Lower => self.rebuild_tree(file, monitor),
            Side::Upper => self.rebuild_strategy(file, monitor),
        }
    }

    fn rebuild_tree(&self, file: Option<PathBuf>, monitor: &Monitor) -> Result<bool, Error> {
        let Recipe { grid, ratio } = &self.recipe;
        let solution = solve(
            &self.game,
            &Grid::new(*grid),
            Some(ratio),
            Pruning::ALL,
            monitor,
        )?;
        if let Some(limit) = solution.unfinished {
            return Err(limit.into());
        }
        let Some(tree) = solution.tree else {
            return Ok(false);
        };
        if let Some(path) = file {
            write_file(&path, &write_tree(&tree))?;
        }
        Ok(tree.ratio >= *ratio)
    }

    fn rebuild_strategy(&self, file: Option<PathBuf>, monitor: &Monitor) -> Result<bool, Error> {
        let Recipe { grid, ratio } = &self.recipe;
        let designed = design(
            &Query::new(&self.game, Some(*grid), Some(ratio.clone())),
            monitor,
        )?;
        if let Some(limit) = designed.unfinished {
            return Err(limit.into());
        }
        let Some(upper) = designed.best else {
            return Ok(false);
        };
        if let Some(path) = file {
            write_file(&path, &proof_files::strategy_text(upper.strategy())?)?;
        }
        Ok(upper.strategy().frame.ratio <= *ratio)
    }
}

impl Attempt {
    fn status(&self) -> Status {
        match &self.is_rebuilt {
            Ok(is_rebuilt) => Status::false_if(!is_rebuilt),
            Err(error) => error.status(),
        }
    }

    fn reason(&self) -> Option<String> {
        match &self.is_rebuilt {
            Ok(true) => None,
            Ok(false) => Some("the grid has no proof of this ratio".to_string()),
            Err(error) => Some(error.to_string()),
        }
    }

    fn in_words(&self) -> String {
        match (self.status(), self.reason()) {
            (_, None) => "checked".to_string(),
            (Status::False, Some(reason)) => format!("FAILS: {reason}"),
            (_, Some(reason)) => format!("UNDECIDED: {}", text::one_line(&reason)),
        }
    }
}

impl Outcome {
    pub fn report(self) -> Report {
        let mut rows = vec![wording::columns(&[
            "claim", "side", "grid", "ratio", "seconds", "result",
        ])];
        let mut records = Vec::new();
        for attempt in &self.attempts {
            let Record {
                claim,
                side,
                recipe,
                ..
            } = &attempt.record;
            let seconds = attempt.time.as_secs_f64();
            rows.push(vec![
                claim.clone(),
                side.to_string(),
                recipe.grid.to_string(),
                text::number(&recipe.ratio),
                format!("{seconds:.1}"),
                attempt.in_words(),
            ]);
            records.push(results::Record {
                name: claim.clone(),
                side: *side,
                grid: recipe.grid,
                ratio: Exact::of(&recipe.ratio),
                status: attempt.status(),
                reason: attempt.reason(),
                seconds,
            });
        }
        let status = Status::gravest(self.attempts.iter().map(Attempt::status));
        let rebuilt = self
            .attempts
            .iter()
            .filter(|attempt| attempt.status() == Status::Holds)
            .count();
        let text = format!(
            "{}\n{rebuilt} of {} were rebuilt and checked.\n",
            table(&rows),
            text::count(records.len(), "recipe")
        );
        Report::new(
            status,
            text,
            results::Records {
                holds: status == Status::Holds,
                records,
            },
        )
    }
}
