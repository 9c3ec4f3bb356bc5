//! What a path stands for: a file, a claim's folder, or with `@NAME` something that is built in.

use std::path::Path;

use advex_exact::suggestion;
use advex_files::{InputError, Source, read_claim, read_family, read_pieces};

use super::collection::{CLAIM_FILE, ClaimFolder, Collection, built_in_name};
use super::loading::{Kind, load_claim};
use super::member::{Override, chosen, member_of};
use crate::Context;

/// The claim that a path stands for as a whole.
pub fn whole_claim(path: &Path, context: &Context) -> Option<ClaimFolder> {
    if context.files.contains_key(path) {
        return None;
    }
    if let Some(name) = built_in_name(path) {
        let folders = Collection::BuiltIn.claims().ok()?;
        return folders
            .into_iter()
            .find(|folder| folder.path.ends_with(name));
    }
    let folder = if path.ends_with(CLAIM_FILE) {
        path.parent()?
    } else {
        path
    };
    folder
        .join(CLAIM_FILE)
        .is_file()
        .then(|| ClaimFolder::on_disk(folder))
}

/// As `whole_claim`, and for a tree's file the claim beside it that names it.
pub fn claim_of(path: &Path, context: &Context) -> Option<ClaimFolder> {
    if let Some(folder) = whole_claim(path, context) {
        return Some(folder);
    }
    let beside = path.with_file_name(CLAIM_FILE);
    let claim = read_claim(&context.open(&beside).ok()?).ok()?;
    if path.with_file_name(claim.files.tree?) == path {
        whole_claim(&beside, context)
    } else {
        None
    }
}

/// A claim's file of this kind. Of a family's pieces, it is that of the chosen member.
fn open_in_claim(
    folder: &ClaimFolder,
    path: &Path,
    kind: Kind,
    choice: &[Override],
    context: &Context,
) -> Result<Source, InputError> {
    let claim = folder.read(CLAIM_FILE, context)?;
    let (mut candidates, mut member) = (Vec::new(), None);
    match read_family(&claim)? {
        Some(family) => {
            member = member_of(&family, choice)?;
            let mut pieces = read_pieces(&claim, &family)?;
            pieces.retain(|piece| {
                member
                    .as_ref()
                    .is_none_or(|member| piece.interval.contains(&member.value))
            });
            if member.is_none() && pieces.len() > 1 {
                return Err(InputError::new(
                    path.display(),
                    format!(
                        "this claim has several pieces, which `advex verify` checks: pick one member with --let {}=VALUE",
                        family.name
                    ),
                ));
            }
            candidates.extend(pieces.into_iter().map(|piece| piece.files));
        }
        None => candidates.push(load_claim(&claim)?.files),
    }
    let mut candidates = candidates.into_iter();
    let name = match kind {
        Kind::Tree => candidates
            .find_map(|files| files.tree)
            .ok_or("this claim has no tree"),
        Kind::Algorithm => candidates
            .find_map(|files| files.algorithm)
            .ok_or("this claim has no algorithm"),
    };
    let name = name.map_err(|lack| InputError::new(path.display(), lack))?;
    Ok(folder.read(&name, context)?.for_member(member.as_ref()))
}

/// Opens a file, as the member that the choice names. A claim stands for its file of that kind.
pub fn open(
    path: &Path,
    kind: Kind,
    choice: &[Override],
    context: &Context,
) -> Result<Source, InputError> {
    if let Some(folder) = whole_claim(path, context) {
        return open_in_claim(&folder, path, kind, choice, context);
    }
    let Some(wanted) = built_in_name(path) else {
        return chosen(context.open(path)?, choice);
    };
    let sources = Collection::BuiltIn.sources(kind, context)?;
    if let Some((_, source)) = sources.iter().find(|(name, _)| name == wanted) {
        return Ok(source.clone());
    }
    let hint = suggestion(wanted, sources.iter().map(|(name, _)| name.as_str()));
    Err(InputError::new(
        path.display(),
        format!("nothing of this name is built in{hint}"),
    ))
}
