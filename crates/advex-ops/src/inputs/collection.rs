//! A folder of claims and of the files that they name: on the disk, or built into the binary.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use advex_files::{Holds, InputError, Source, read_family};
use advex_render::text::one_line;
use include_dir::{Dir, include_dir};

use super::loading::Kind;
use crate::Context;

static BUILT_IN: Dir = include_dir!("$ADVEX_DATA/adversaries");

/// The built-in folder of the claims that go beyond the paper.
const ATLAS: &str = "atlas";

pub const CLAIM_FILE: &str = "claim.json";

#[derive(Clone)]
pub enum Collection {
    BuiltIn,
    Disk(PathBuf),
}

/// The folder of one claim.
#[derive(Clone)]
pub struct ClaimFolder {
    pub collection: Collection,
    /// From the top of the collection.
    pub path: PathBuf,
}

impl ClaimFolder {
    pub fn on_disk(folder: &Path) -> ClaimFolder {
        ClaimFolder {
            collection: Collection::Disk(folder.to_path_buf()),
            path: PathBuf::new(),
        }
    }

    pub fn read(&self, name: &str, context: &Context) -> Result<Source, InputError> {
        self.collection.read(&self.path.join(name), context)
    }

    /// How messages name one of its files.
    pub fn locate(&self, name: &str) -> String {
        self.collection
            .locate(&self.path.join(name))
            .display()
            .to_string()
    }

    /// A claim at the top of its collection goes by the name of that folder.
    pub fn claim_name(&self) -> String {
        if self.path.as_os_str().is_empty()
            && let Ok(top) = self.collection.top().canonicalize()
            && let Some(name) = top.file_name()
        {
            return one_line(&name.to_string_lossy());
        }
        one_line(&self.path.to_string_lossy())
    }
}

impl Collection {
    /// The folder that the user has named, or else the built-in one. A claim's file stands for its
    /// folder.
    pub fn named(path: Option<&Path>, context: &Context) -> Result<Collection, InputError> {
        let Some(path) = path else {
            return Ok(Collection::BuiltIn);
        };
        if path.is_file() && path.ends_with(CLAIM_FILE) {
            let folder = path
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty());
            return Ok(Collection::Disk(
                folder.unwrap_or(Path::new(".")).to_path_buf(),
            ));
        }
        if path.is_file() {
            let holds = context.open(path).ok().and_then(|source| source.holds());
            let what = holds.map_or("a file", Holds::advice);
            return Err(InputError::new(
                path.display(),
                format!("expected a folder of claims, but this is {what}"),
            ));
        }
        if let Some(name) = built_in_name(path) {
            let message = format!(
                "expected a folder of claims; with no folder, all built-in ones are taken, `{name}` too"
            );
            return Err(InputError::new(path.display(), message));
        }
        Ok(Collection::Disk(path.to_path_buf()))
    }

    /// Every file's path from the top, sorted. Hidden files are left out.
    pub fn files(&self) -> Result<BTreeSet<PathBuf>, InputError> {
        let mut files = BTreeSet::new();
        match self {
            Collection::BuiltIn => list_built_in(&BUILT_IN, &mut files),
            Collection::Disk(top) => {
                list_disk(top, Path::new(""), &mut BTreeSet::new(), &mut files)?
            }
        }
        Ok(files)
    }

    /// The folders that hold a claim. There is at least one.
    pub fn claims(&self) -> Result<Vec<ClaimFolder>, InputError> {
        let mut folders = Vec::new();
        for mut path in self.files()? {
            if path.ends_with(CLAIM_FILE) {
                path.pop();
                folders.push(ClaimFolder {
                    collection: self.clone(),
                    path,
                });
            }
        }
        if folders.is_empty() {
            let message = format!("there is no {CLAIM_FILE} in this folder or below it");
            return Err(InputError::new(self.top().display(), message));
        }
        Ok(folders)
    }

    /// How messages name the collection.
    pub fn top(&self) -> PathBuf {
        self.locate(Path::new(""))
    }

    /// How messages name a path in it.
    pub fn locate(&self, path: &Path) -> PathBuf {
        match self {
            Collection::BuiltIn => Path::new("adversaries").join(without_detours(path)),
            Collection::Disk(top) => top.join(path),
        }
    }

    pub fn read(&self, path: &Path, context: &Context) -> Result<Source, InputError> {
        let located = self.locate(path);
        if let Collection::Disk(_) = self {
            return context.open(&located);
        }
        match BUILT_IN.get_file(without_detours(path)) {
            Some(file) => Source::read(located.display().to_string(), file.contents(), None),
            None => Err(InputError::new(
                located.display(),
                "no such file is built in",
            )),
        }
    }

    /// Its trees or its algorithms, each with its short name.
    pub fn sources(
        &self,
        kind: Kind,
        context: &Context,
    ) -> Result<Vec<(String, Source)>, InputError> {
        let mut sources = Vec::new();
        for path in self.files()? {
            if Kind::of_found(&path, || self.read(&path, context))? == Some(kind) {
                let source = self.read(&path, context)?;
                // The pieces of a built-in family go by their claim's name alone.
                if matches!(self, Collection::Disk(_)) || read_family(&source)?.is_none() {
                    sources.push((short_name(&self.locate(&path)), source));
                }
            }
        }
        Ok(sources)
    }
}

/// The NAME of `@NAME`, unless there is a file that is really called so.
pub fn built_in_name(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix('@').filter(|_| !path.exists())
}

/// Whether a built-in file is one of the atlas.
pub fn is_of_atlas(source: &Source) -> bool {
    Path::new(&source.name).starts_with(Collection::BuiltIn.locate(Path::new(ATLAS)))
}

/// A file's stem, or its folder's name where the stem says only what kind of file it is.
pub fn short_name(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    let says_only_kind = matches!(stem.to_str(), Some("tree" | "algorithm" | "strategy"));
    let name = match path.parent().and_then(Path::file_name) {
        Some(folder) if says_only_kind => folder,
        _ => stem,
    };
    one_line(&name.to_string_lossy())
}

/// The path with each `..` taken back, which is right where there are no links.
fn without_detours(path: &Path) -> PathBuf {
    let mut direct = PathBuf::new();
    for part in path.components() {
        let has_gone_back = part == Component::ParentDir && direct.pop();
        if !has_gone_back {
            direct.push(part);
        }
    }
    direct
}

fn list_built_in(folder: &Dir, files: &mut BTreeSet<PathBuf>) {
    files.extend(folder.files().map(|file| file.path().to_path_buf()));
    for inner in folder.dirs() {
        list_built_in(inner, files);
    }
}

/// `entered` keeps a link that leads back up from being followed for ever.
fn list_disk(
    top: &Path,
    path: &Path,
    entered: &mut BTreeSet<PathBuf>,
    files: &mut BTreeSet<PathBuf>,
) -> Result<(), InputError> {
    advex_exact::poll();
    let folder = if path.as_os_str().is_empty() {
        top.to_path_buf()
    } else {
        top.join(path)
    };
    let unreadable = |error: std::io::Error| {
        InputError::new(folder.display(), format!("cannot read the folder: {error}"))
    };
    if !entered.insert(folder.canonicalize().map_err(unreadable)?) {
        return Ok(());
    }
    let mut names: BTreeSet<OsString> = BTreeSet::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        names.insert(entry.map_err(unreadable)?.file_name());
    }
    names.retain(|name| !name.to_string_lossy().starts_with('.'));
    for name in names {
        if folder.join(&name).is_dir() {
            list_disk(top, &path.join(name), entered, files)?;
        } else {
            files.insert(path.join(name));
        }
    }
    Ok(())
}
