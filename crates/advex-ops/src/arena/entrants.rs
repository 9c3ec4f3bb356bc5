//! The files that take part.

use std::path::PathBuf;

use advex_files::{InputError, Source};
use advex_game::{Online, Setting};
use advex_render::text;

use crate::Context;
use crate::inputs::{
    Collection, Kind, Override, chosen, is_of_atlas, load_algorithm, load_tree, short_name,
};

pub struct Entrants {
    /// Trees, algorithms, and folders of them.
    pub files: Vec<PathBuf>,
    /// Whether the paper's and the baselines take part.
    pub built_in: bool,
    /// Whether the atlas's do, for the same machines and objective as some other file.
    pub atlas: bool,
    /// The value of the parameter, for files that are families.
    pub choice: Vec<Override>,
}

/// Files with their names in the matrix.
pub type Named = Vec<(String, Source)>;

impl Entrants {
    /// The algorithms, and the trees.
    pub(super) fn gather(&self, context: &Context) -> Result<(Named, Named), InputError> {
        let mut algorithms = self.of_kind(Kind::Algorithm, context)?;
        let mut trees = self.of_kind(Kind::Tree, context)?;
        if self.atlas {
            let mut games = bare_games(&algorithms, Kind::Algorithm)?;
            games.extend(bare_games(&trees, Kind::Tree)?);
            algorithms.extend(from_atlas(Kind::Algorithm, &games, context)?);
            trees.extend(from_atlas(Kind::Tree, &games, context)?);
        }
        Ok((algorithms, trees))
    }

    fn of_kind(&self, kind: Kind, context: &Context) -> Result<Named, InputError> {
        let mut found = Named::new();
        if self.built_in {
            found = Collection::BuiltIn.sources(kind, context)?;
            found.retain(|(_, source)| !is_of_atlas(source));
        }
        for path in &self.files {
            if path.is_dir() {
                found.extend(Collection::Disk(path.clone()).sources(kind, context)?);
                continue;
            }
            let source = context.open(path)?;
            if Kind::of_named(&source) == kind {
                found.push((short_name(path), source));
            }
        }
        let member = |(name, source)| Ok((name, chosen(source, &self.choice)?));
        Ok(distinct(
            found
                .into_iter()
                .map(member)
                .collect::<Result<_, InputError>>()?,
        ))
    }
}

/// Each file once, under names that differ.
fn distinct(files: Named) -> Named {
    let mut distinct = Named::new();
    for (name, source) in files {
        if distinct
            .iter()
            .any(|(_, other)| other.text() == source.text())
        {
            continue;
        }
        let is_taken = distinct.iter().any(|(other, _)| *other == name);
        distinct.push((
            if is_taken {
                text::one_line(&source.name)
            } else {
                name
            },
            source,
        ));
    }
    distinct
}

/// A file's game without its promises.
fn bare_game(source: &Source, kind: Kind) -> Result<Setting, InputError> {
    Ok(match kind {
        Kind::Tree => load_tree(source, &[])?.content.game.bare(),
        Kind::Algorithm => load_algorithm(source)?.content.game().bare(),
    })
}

fn bare_games(files: &Named, kind: Kind) -> Result<Vec<Setting>, InputError> {
    files
        .iter()
        .map(|(_, source)| bare_game(source, kind))
        .collect()
}

fn from_atlas(kind: Kind, games: &[Setting], context: &Context) -> Result<Named, InputError> {
    let mut found = Named::new();
    for (name, source) in Collection::BuiltIn.sources(kind, context)? {
        if is_of_atlas(&source) && games.contains(&bare_game(&source, kind)?) {
            found.push((format!("@{name}"), source));
        }
    }
    Ok(found)
}
