//! Reads a list of jobs: one to a line, a table from a spreadsheet, or the JSON that `attack` prints.

use advex_exact::{Num, Scope};

use super::json::Json;
use super::model::Numbers;
use super::rules::split_commas;
use super::{InputError, Source};
use crate::{Game, Job, Known};

const FORMAT: &str = "advex-jobs/1";
const SIZE_HEADS: [&str; 6] = ["size", "p", "p_j", "pj", "processing time", "job"];
const LEVEL_HEADS: [&str; 6] = ["level", "g", "g_j", "gj", "hierarchy", "grade"];

#[derive(Clone, Debug, Default)]
pub struct JobList {
    /// Each is a job of the game.
    pub jobs: Vec<Job>,
    /// The promised values, where the file gives them.
    pub known: Known,
}

pub fn read_jobs(source: &Source, game: &Game) -> Result<JobList, InputError> {
    source.require_text()?;
    let list = match source.text().trim_start().starts_with(['{', '[']) {
        true => from_json(&Json::parse(source)?, game)?,
        false => JobList { jobs: from_table(source, game)?, known: Known::new() },
    };
    if list.jobs.len() > crate::Tree::MAX_DEPTH {
        return Err(
            source.error_at(0, format!("more than {} jobs, which is the limit", crate::Tree::MAX_DEPTH))
        );
    }
    Ok(list)
}

fn from_json(json: &Json, game: &Game) -> Result<JobList, InputError> {
    let mut numbers = Numbers::default();
    let mut promised = game.with_known(Known::new());
    let mut items = json;
    if json.is_object() {
        // A result of another command has more keys than these, and they do not matter here.
        let fields = json.any_fields()?;
        numbers.define(fields.get("let"), &[])?;
        fields.get("known").map_or(Ok(()), |known| numbers.promises(known, &mut promised, false))?;
        items = fields.require("jobs")?;
    }
    let job = |item: &Json| {
        let fields = item.fields(&["job", "level"])?;
        let size = fields.require("job")?.number(&mut numbers.scope)?;
        let level =
            fields.get("level").map_or(Ok(game.top_level()), |level| level.integer(&mut numbers.scope))?;
        let job = Job { size, level };
        game.job_flaw(&job).map_or(Ok(job), |flaw| Err(item.error(flaw)))
    };
    Ok(JobList { jobs: items.list()?.iter().map(job).collect::<Result<_, _>>()?, known: promised.known })
}

/// Which cells of a row hold what.
struct Columns {
    size: usize,
    level: Option<usize>,
    count: usize,
}

fn header(cells: &[&str]) -> Option<Columns> {
    let find = |heads: [&str; 6]| {
        heads.iter().find_map(|head| cells.iter().position(|cell| cell.eq_ignore_ascii_case(head)))
    };
    Some(Columns { size: find(SIZE_HEADS)?, level: find(LEVEL_HEADS), count: cells.len() })
}

/// Splits a row such as `1/2, 2`, `(1/2, 2)`, `1/2:2`, `0,5;2` or `1/2 2`.
fn cells(row: &str) -> Vec<&str> {
    let inner = row.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let row = inner.filter(|inner| split_commas(inner).len() == 2).unwrap_or(row);
    let mut cells = match [';', '\t', ':'].into_iter().find(|&separator| row.contains(separator)) {
        Some(separator) => row.split(separator).collect(),
        None => split_commas(row),
    };
    // Spaces may be part of an expression, so they separate only where the row is not one.
    if let ([_], Err(_), Some((size, level))) =
        (&cells[..], row.parse::<Num>(), row.rsplit_once(char::is_whitespace))
        && (level.parse::<i64>().is_ok() || LEVEL_HEADS.contains(&level.to_lowercase().as_str()))
    {
        cells = vec![size, level];
    }
    cells.into_iter().map(|cell| cell.trim().trim_matches('"').trim()).collect()
}

fn from_table(source: &Source, game: &Game) -> Result<Vec<Job>, InputError> {
    let mut rows: Vec<&str> = source.lines().map(|(_, row)| row).collect();
    if let Some(named) = rows.first().and_then(|row| row.strip_prefix("format ")) {
        if named.trim() != FORMAT {
            return Err(
                source.error(named, format!("expected the format {FORMAT}, found `{}`", named.trim()))
            );
        }
        rows.remove(0);
    }
    let mut rows: Vec<Vec<&str>> = rows.into_iter().map(cells).collect();
    rows.retain(|cells| cells.iter().any(|cell| !cell.is_empty()));
    // What stands above a header is a title, unless it has begun to list jobs.
    let titles = rows.iter().take_while(|cells| cells[0].parse::<Num>().is_err());
    let (skipped, columns) = titles
        .enumerate()
        .find_map(|(index, cells)| Some((index + 1, header(cells)?)))
        .unwrap_or((0, Columns { size: 0, level: Some(1), count: 2 }));
    let mut scope = Scope::default();
    let jobs = rows[skipped..].iter().map(|cells| job(source, game, cells, &columns, &mut scope));
    let jobs = jobs.collect::<Result<Vec<Job>, InputError>>()?;
    if jobs.is_empty() { Err(source.error_at(0, "the file lists no job")) } else { Ok(jobs) }
}

fn job(
    source: &Source,
    game: &Game,
    cells: &[&str],
    columns: &Columns,
    scope: &mut Scope,
) -> Result<Job, InputError> {
    let comma_hint = "; if this is a decimal comma, write a point or separate the columns with `;`";
    if let Some(extra) = cells.iter().skip(columns.count).find(|cell| !cell.is_empty()) {
        let hint = if source.text()[..source.offset(extra)].ends_with(',') { comma_hint } else { "" };
        return Err(source.error(extra, format!("this row has more than {} cells{hint}", columns.count)));
    }
    let mut number = |cell: &str| {
        // A comma that is left between digits did not separate cells, so it is a decimal comma.
        let decimal = cell.bytes().all(|c| c.is_ascii_digit() || c == b',');
        let text = if decimal { cell.replacen(',', ".", 1) } else { cell.to_string() };
        scope.number(&text).map_err(|error| source.syntax_error(cell, error))
    };
    let size =
        number(cells.get(columns.size).ok_or_else(|| source.error(cells[0], "this row has no size"))?)?;
    let level = match columns.level.and_then(|column| cells.get(column)).filter(|cell| !cell.is_empty()) {
        Some(cell) => {
            number(cell)?.to_i64().ok_or_else(|| source.error(cell, "a level must be an integer"))?
        }
        None => game.top_level(),
    };
    let job = Job { size, level };
    let hint = if job.size.is_zero() && cells.len() == 2 { comma_hint } else { "" };
    game.job_flaw(&job).map_or(Ok(job), |flaw| Err(source.error(cells[0], flaw + hint)))
}
