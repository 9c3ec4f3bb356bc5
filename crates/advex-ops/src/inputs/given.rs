//! An input as a caller gives it: by its path, by its text, or as a value that is read already.

use std::path::PathBuf;
use std::sync::Arc;

use advex_files::{Holds, InputError, Source, write_tree};
use advex_game::{Family, Member, Online, Tree};
use advex_search::refuse_unplayable;

use super::collection::ClaimFolder;
use super::loading::{
    Kind, Loaded, StoredAlgorithm, load_algorithm, load_tree, refuse_empty_size_bounds,
};
use super::member::{Override, chosen, other_constants, refuse_unused, whole_family};
use super::naming;
use crate::Context;

#[derive(Clone)]
pub enum File {
    /// Where a tree or an algorithm is wanted, this may also be a claim's folder or `@NAME`.
    Path(PathBuf),
    /// Messages call it by this name.
    Text { name: String, text: String },
    /// A family's file, with the value of its parameter. Where the choice `is_shared` with another
    /// file, this one need be no family's.
    Member {
        file: Box<File>,
        choice: Vec<Override>,
        is_shared: bool,
    },
}

impl File {
    pub fn text(name: &str, text: impl Into<String>) -> File {
        File::Text {
            name: name.to_string(),
            text: text.into(),
        }
    }

    /// The member of this family that the choice names. With no choice it stays as it is.
    pub fn member(self, choice: Vec<Override>, is_shared: bool) -> File {
        match choice.is_empty() {
            true => self,
            false => File::Member {
                file: Box::new(self),
                choice,
                is_shared,
            },
        }
    }

    /// The name under which it was given.
    pub(crate) fn name(&self) -> String {
        match self {
            File::Member { file, .. } => file.name(),
            File::Path(path) => path.display().to_string(),
            File::Text { name, .. } => name.clone(),
        }
    }

    pub(crate) fn open(&self, context: &Context) -> Result<Source, InputError> {
        match self {
            File::Path(path) => context.open(path),
            File::Text { name, text } => Source::read(name.clone(), text.as_bytes(), None),
            File::Member { file, choice, .. } => chosen(file.open(context)?, choice),
        }
    }

    /// As `open`, where a claim stands for its file of this kind.
    pub(crate) fn open_as(&self, kind: Kind, context: &Context) -> Result<Source, InputError> {
        self.open_member(kind, &[], context)
    }

    /// As `open_as`, where the choice may name a member of a family.
    fn open_member(
        &self,
        kind: Kind,
        choice: &[Override],
        context: &Context,
    ) -> Result<Source, InputError> {
        match self {
            File::Path(path) => naming::open(path, kind, choice, context),
            File::Text { .. } => chosen(self.open(context)?, choice),
            File::Member {
                file,
                choice,
                is_shared,
            } => {
                let source = file.open_member(kind, choice, context)?;
                if !is_shared {
                    refuse_unused(&source, choice)?;
                }
                Ok(source)
            }
        }
    }
}

#[derive(Clone)]
pub enum Input<T> {
    File(File),
    Value(Loaded<T>),
}

impl<T> From<PathBuf> for Input<T> {
    fn from(path: PathBuf) -> Input<T> {
        Input::File(File::Path(path))
    }
}

impl<T> Input<T> {
    pub fn value(name: &str, content: T) -> Input<T> {
        Input::Value(Loaded::new(name, content))
    }

    /// The name under which it was given.
    pub(crate) fn name(&self) -> String {
        match self {
            Input::File(file) => file.name(),
            Input::Value(loaded) => loaded.file.clone(),
        }
    }

    /// The claim that this is, or whose tree it is.
    pub(crate) fn claim(&self, context: &Context) -> Option<ClaimFolder> {
        match self {
            Input::File(File::Path(path)) => naming::claim_of(path, context),
            _ => None,
        }
    }
}

pub(crate) enum AlgorithmOrFamily {
    /// With the member of a family that it is.
    Algorithm(Loaded<StoredAlgorithm>, Option<Member>),
    Family(Source, Family),
}

impl Input<StoredAlgorithm> {
    /// For an operation that also takes a whole family.
    pub(crate) fn load_or_family(
        &self,
        context: &Context,
    ) -> Result<AlgorithmOrFamily, InputError> {
        let Input::File(file) = self else {
            return Ok(AlgorithmOrFamily::Algorithm(self.load(context)?, None));
        };
        let source = file.open_as(Kind::Algorithm, context)?;
        Ok(match whole_family(&source)?.filter(|_| !source.is_json()) {
            Some(family) => AlgorithmOrFamily::Family(source, family),
            None => {
                AlgorithmOrFamily::Algorithm(load_algorithm(&source)?, source.member().cloned())
            }
        })
    }

    pub(crate) fn load(&self, context: &Context) -> Result<Loaded<StoredAlgorithm>, InputError> {
        match self {
            Input::File(file) => load_algorithm(&file.open_as(Kind::Algorithm, context)?),
            Input::Value(loaded) => {
                refuse_unplayable(loaded.content.game())
                    .map_err(|error| InputError::new(&loaded.file, error))?;
                Ok(loaded.clone())
            }
        }
    }
}

/// An algorithm to play or to attack. For those a function will do.
pub enum Player<'a> {
    Stored(Input<StoredAlgorithm>),
    Function(Loaded<Arc<dyn Online + 'a>>),
}

impl<'a> Player<'a> {
    pub(crate) fn load(
        &self,
        context: &Context,
    ) -> Result<Loaded<Arc<dyn Online + 'a>>, InputError> {
        match self {
            Player::Function(function) => Ok(function.clone()),
            Player::Stored(input) => {
                let Loaded { file, content } = input.load(context)?;
                Ok(Loaded::new(file, Arc::new(content)))
            }
        }
    }
}

/// A tree, and other values for its constants.
#[derive(Clone)]
pub struct TreeInput {
    pub tree: Input<Tree>,
    pub overrides: Vec<Override>,
}

impl From<Input<Tree>> for TreeInput {
    fn from(tree: Input<Tree>) -> TreeInput {
        TreeInput {
            tree,
            overrides: Vec::new(),
        }
    }
}

pub(crate) enum TreeOrStrategy {
    Tree(Box<Loaded<Tree>>),
    /// It is not read yet, since the operations want different kinds.
    Strategy(Source),
    /// A family of trees, of which no member has been chosen.
    Family(Source, Family),
}

impl TreeOrStrategy {
    fn of_tree(tree: Loaded<Tree>) -> TreeOrStrategy {
        TreeOrStrategy::Tree(Box::new(tree))
    }
}

impl TreeInput {
    pub(crate) fn load(&self, context: &Context) -> Result<Loaded<Tree>, InputError> {
        match &self.tree {
            Input::File(file) => {
                self.read(&file.open_member(Kind::Tree, &self.overrides, context)?)
            }
            Input::Value(loaded) if self.overrides.is_empty() => {
                refuse_empty_size_bounds(&loaded.content)
                    .map_err(|error| InputError::new(&loaded.file, error))?;
                Ok(loaded.clone())
            }
            // Only a tree's file says how its sizes follow from its constants.
            Input::Value(loaded) => {
                self.read(&Source::new(&loaded.file, &write_tree(&loaded.content)))
            }
        }
    }

    /// For an operation that also takes a strategy. A claim with no tree stands for its strategy.
    pub(crate) fn load_or_strategy(&self, context: &Context) -> Result<TreeOrStrategy, InputError> {
        let Input::File(file) = &self.tree else {
            return self.load(context).map(TreeOrStrategy::of_tree);
        };
        let strategy_of_claim = || {
            self.tree.claim(context)?;
            file.open_as(Kind::Algorithm, context)
                .ok()
                .filter(Source::is_strategy)
        };
        let source = file
            .open_member(Kind::Tree, &self.overrides, context)
            .or_else(|error| strategy_of_claim().ok_or(error))?;
        if source.is_strategy() {
            Ok(TreeOrStrategy::Strategy(source))
        } else if let Some(family) =
            whole_family(&source)?.filter(|_| source.holds() == Some(Holds::Tree))
        {
            Ok(TreeOrStrategy::Family(source, family))
        } else {
            self.read(&source).map(TreeOrStrategy::of_tree)
        }
    }

    /// The claim whose tree this is, as it stands.
    pub(crate) fn claim(&self, context: &Context) -> Option<ClaimFolder> {
        if self.overrides.is_empty() {
            self.tree.claim(context)
        } else {
            None
        }
    }

    /// The claim that is named, and not just its tree.
    pub(crate) fn whole_claim(&self, context: &Context) -> Option<ClaimFolder> {
        match &self.tree {
            Input::File(File::Path(path)) if self.overrides.is_empty() => {
                naming::whole_claim(path, context)
            }
            _ => None,
        }
    }

    pub(crate) fn read(&self, source: &Source) -> Result<Loaded<Tree>, InputError> {
        load_tree(source, &other_constants(source, &self.overrides))
    }
}
