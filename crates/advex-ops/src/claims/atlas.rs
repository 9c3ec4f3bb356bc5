//! Looks claims up by their games, and checks their proofs.

use std::path::Path;

use advex_exact::within_degree;
use advex_files::{InputError, read_claim, read_family};
use advex_game::Setting;
use advex_search::Monitor;
use rayon::prelude::*;

use super::judgement::Judgement;
use super::proofs::judge;
use crate::inputs::{CLAIM_FILE, ClaimFolder, Collection};
use crate::{Context, Error, Status};

/// The claims whose games are wanted, and those that cannot be read.
pub fn select(
    collection: &Collection,
    is_wanted: &(dyn Fn(&Setting) -> bool + Sync),
    monitor: &Monitor,
    context: &Context,
) -> Result<Vec<Judgement>, InputError> {
    let game_of = |folder: &ClaimFolder| -> Result<Setting, InputError> {
        let source = folder.read(CLAIM_FILE, context)?;
        let member = read_family(&source)?.map(|family| family.typical_member());
        Ok(read_claim(&source.for_member(member.as_ref()))?.game)
    };
    let judge_if_wanted = |folder: &ClaimFolder| match within_degree(|| game_of(folder)) {
        Some(Ok(game)) if !is_wanted(&game) => None,
        _ => Some(judge(folder, monitor, context)),
    };
    Ok(collection
        .claims()?
        .par_iter()
        .filter_map(judge_if_wanted)
        .collect())
}

/// The built-in claim about this game, if there is one. Checking it is a small and fixed amount of
/// work, so no limit applies.
pub fn entry(game: &Setting, context: &Context) -> Result<Option<Judgement>, Error> {
    let monitor = &Monitor::new(u64::MAX, None);
    let wanted = game.normal_form();
    let claims = select(
        &Collection::BuiltIn,
        &|other| other.member().is_none() && other.normal_form() == wanted,
        monitor,
        context,
    )?;
    Ok(claims
        .into_iter()
        .find(|claim| claim.status() == Status::Holds))
}

/// The text of such a claim's algorithm.
pub fn algorithm_text(entry: &Judgement, context: &Context) -> Option<String> {
    let path = Path::new(&entry.name).join(entry.claim.as_ref()?.files.algorithm.as_ref()?);
    let source = Collection::BuiltIn.read(&path, context).ok()?;
    Some(source.text().to_string())
}
