//! Judges each claim, tries its algorithm, and looks for files that no claim names.

use std::path::{Path, PathBuf};

use advex_files::read_family;
use advex_game::Online;

use super::junit;
use crate::claims::evidence::{cross_play, try_algorithm, try_members};
use crate::claims::{Judgement, Problem, judge};
use crate::inputs::{CLAIM_FILE, ClaimFolder, Collection, Kind, load_algorithm, whole_claim};
use crate::output::{check_writable, write_file};
use crate::task::{Defaults, perform};
use crate::{Context, Error, Event, Status, Warning};

/// With what the rest of the program needs, this keeps `verify` under 1 GiB.
const DEFAULTS: Defaults = Defaults::memory(700 << 20);

#[derive(Default)]
pub struct Request {
    /// By default, the built-in claims. `@NAME` is one of those.
    pub folder: Option<PathBuf>,
    /// The grid on which each algorithm is attacked, in place of its claim's.
    pub grid: Option<u32>,
    /// A file for the outcome, in JUnit's XML. With `-`, that is the report's text.
    pub junit: Option<PathBuf>,
}

pub struct Outcome {
    pub claims: Vec<Judgement>,
    /// How often an algorithm was played against an adversary.
    pub bouts: usize,
    /// The trees, and the algorithms with a ratio, that no claim names.
    pub unclaimed: Vec<String>,
    pub(super) shows_junit: bool,
    /// Those of the built-in families would fill pages.
    pub(super) shows_theorems: bool,
}

impl Request {
    pub fn shows_junit(&self) -> bool {
        self.junit.as_deref() == Some(Path::new("-"))
    }
}

pub fn run(request: Request, context: &Context) -> Result<Outcome, Error> {
    if request.grid == Some(0) {
        return Err(Error::mistake("--grid", "a grid must be at least 1"));
    }
    let shows_junit = request.shows_junit();
    let junit_file = request.junit.filter(|_| !shows_junit);
    perform(context, DEFAULTS, |task| {
        let named = request
            .folder
            .as_deref()
            .and_then(|path| whole_claim(path, context));
        let (collection, folders) =
            match named.filter(|claim| matches!(claim.collection, Collection::BuiltIn)) {
                Some(built_in) => (None, vec![built_in]),
                None => {
                    let collection = Collection::named(request.folder.as_deref(), context)?;
                    let folders = task.prepare(|_| Ok(collection.claims()?))?;
                    (Some(collection), folders)
                }
            };
        check_writable(&junit_file)?;
        let (claims, bouts) = task.search(|monitor| {
            let verify = |folder: &ClaimFolder| {
                let mut judgement = judge(folder, monitor, context);
                try_algorithm(&mut judgement, request.grid, monitor, context);
                try_members(&mut judgement, folder, request.grid, monitor, context);
                judgement
            };
            let mut claims = in_two_lanes(&folders, verify, context);
            let bouts = cross_play(&mut claims, monitor);
            (claims, bouts)
        });
        let unclaimed = match &collection {
            Some(collection) => task.in_overtime(|_| unclaimed(collection, &claims, context))?,
            None => Vec::new(),
        };
        for file in &unclaimed {
            context.tell(Warning::Unclaimed(file.clone()));
        }
        if let Some(path) = &junit_file {
            write_file(path, &junit::xml(&claims))?;
        }
        for problem in claims.iter().flat_map(|claim| &claim.problems) {
            if let Problem::Error(Error::Input(cause)) = problem {
                context.tell(Event::BadClaim(cause.clone()));
            }
        }
        Ok(Outcome {
            claims,
            bouts,
            unclaimed,
            shows_junit,
            shows_theorems: request.folder.is_some(),
        })
    })
}

/// Claims take turns, since each attack may use all the memory. A family needs little, and so the
/// families take their turns beside the others. The results are in the folders' order.
fn in_two_lanes(
    folders: &[ClaimFolder],
    verify: impl Fn(&ClaimFolder) -> Judgement + Sync,
    context: &Context,
) -> Vec<Judgement> {
    let is_family = |(_, folder): &(usize, &ClaimFolder)| {
        let source = folder.read(CLAIM_FILE, context);
        matches!(source.and_then(|source| read_family(&source)), Ok(Some(_)))
    };
    let (families, others): (Vec<_>, Vec<_>) = folders.iter().enumerate().partition(is_family);
    let in_turn = |lane: Vec<(usize, &ClaimFolder)>| {
        Vec::from_iter(
            lane.into_iter()
                .map(|(place, folder)| (place, verify(folder))),
        )
    };
    let (mut all, of_families) = rayon::join(|| in_turn(others), || in_turn(families));
    all.extend(of_families);
    all.sort_by_key(|(place, _)| *place);
    all.into_iter().map(|(_, judgement)| judgement).collect()
}

fn unclaimed(
    collection: &Collection,
    claims: &[Judgement],
    context: &Context,
) -> Result<Vec<String>, Error> {
    let without_links = |path: &PathBuf| {
        let located = collection.locate(path);
        located.canonicalize().unwrap_or(located)
    };
    let named: Vec<PathBuf> = claims
        .iter()
        .flat_map(|claim| &claim.files)
        .map(without_links)
        .collect();
    let mut unclaimed = Vec::new();
    for path in collection.files()? {
        if !named.contains(&without_links(&path)) && may_claim_a_ratio(collection, &path, context) {
            unclaimed.push(collection.locate(&path).display().to_string());
        }
    }
    Ok(unclaimed)
}

/// A file that cannot be read may.
fn may_claim_a_ratio(collection: &Collection, path: &Path, context: &Context) -> bool {
    let read = || collection.read(path, context);
    match Kind::of_found(path, read) {
        Ok(None) => false,
        Ok(Some(Kind::Tree)) | Err(_) => true,
        Ok(Some(Kind::Algorithm)) => match read().and_then(|source| load_algorithm(&source)) {
            Ok(algorithm) => algorithm.content.claimed().is_some(),
            Err(_) => true,
        },
    }
}

impl Outcome {
    pub fn status(&self) -> Status {
        Status::gravest(self.claims.iter().map(Judgement::status))
    }
}
