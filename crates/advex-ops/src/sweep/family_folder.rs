//! Saves a sweep's theorem as the claim of a family. The pieces that are there already stay.

use std::path::{Path, PathBuf};

use advex_exact::Interval;
use advex_files::{ClaimPiece, ProofFiles, family_json, model_json, write_claim};
use advex_game::{Family, Setting};
use advex_search::Monitor;
use advex_search::curve::Traced;
use serde_json::{Map, Value, json};

use crate::claims::{FamilyBounds, judge};
use crate::explore::claim_folder::game_keys;
use crate::inputs::{CLAIM_FILE, ClaimFolder};
use crate::output::{make_folder, write_file};
use crate::{Context, Error, Status};

pub struct FamilyFolder<'a> {
    path: PathBuf,
    /// In symbols.
    game: Setting,
    pub earlier: Option<FamilyBounds>,
    context: &'a Context,
}

impl<'a> FamilyFolder<'a> {
    /// Fails where the folder has anything but a true claim about this game's family.
    pub fn open(
        path: &Path,
        game: Setting,
        monitor: &Monitor,
        context: &'a Context,
    ) -> Result<FamilyFolder<'a>, Error> {
        let mut folder = FamilyFolder {
            path: path.to_path_buf(),
            game,
            earlier: None,
            context,
        };
        let claim_file = path.join(CLAIM_FILE);
        if !claim_file.exists() {
            return Ok(folder);
        }
        let present = judge(&ClaimFolder::on_disk(path), monitor, context);
        let is_same_game = present
            .claim
            .as_ref()
            .is_some_and(|claim| model_json(&claim.game) == model_json(&folder.game));
        let refuse = |why: String| {
            Error::mistake(
                claim_file.display(),
                format!("{why}; choose another folder for --out"),
            )
        };
        match present.gravest_problem() {
            Some(problem) if problem.status() == Status::Undecided => {
                return Err(Error::undecided(problem.to_string()));
            }
            Some(problem) => return Err(refuse(format!("this claim does not check ({problem})"))),
            None if !is_same_game => {
                return Err(refuse("this claim is about another game".to_string()));
            }
            None => folder.earlier = present.family.map(|bounds| *bounds),
        }
        Ok(folder)
    }

    /// The values of the claim once it has those of this family too.
    pub fn whole(&self, family: &Family) -> Family {
        match &self.earlier {
            Some(earlier) => family.on(&family.interval.hull(&earlier.curve.family().interval)),
            None => family.clone(),
        }
    }

    /// Writes a text under the first numbered name that is free, and gives that name.
    fn add_file(&self, stem: &str, ending: &str, text: &str) -> Result<String, Error> {
        let mut names = (1..).map(|number| format!("{stem}-{number}.{ending}"));
        let name = names
            .find(|name| !self.path.join(name).exists())
            .unwrap_or_default();
        write_file(&self.path.join(&name), text)?;
        Ok(name)
    }

    /// Whether the earlier claim is tight on all of the interval, or has this very file.
    fn has_already(&self, interval: &Interval, text: &str) -> bool {
        self.earlier.as_ref().is_some_and(|earlier| {
            let mut names = earlier
                .pieces
                .iter()
                .flat_map(|piece| piece.files.tree.iter().chain(&piece.files.algorithm));
            interval
                .without_all(&earlier.curve.tight_values())
                .is_empty()
                || names.any(|name| {
                    self.context
                        .open(&self.path.join(name))
                        .is_ok_and(|file| file.text() == text)
                })
        })
    }

    /// The claim's own file comes after those that it names. `family` is the whole one.
    pub fn save(
        &self,
        family: &Family,
        traced: &Traced,
        is_tight: bool,
        command: &str,
    ) -> Result<(), Error> {
        if traced.adversaries.is_empty() && traced.algorithms.is_empty() {
            return Ok(());
        }
        make_folder(&self.path)?;
        let mut pieces = self
            .earlier
            .as_ref()
            .map_or(Vec::new(), |earlier| earlier.pieces.clone());
        for file in traced
            .adversaries
            .iter()
            .filter(|file| !self.has_already(&file.interval, &file.text))
        {
            let tree = Some(self.add_file("tree", "json", &file.text)?);
            let files = ProofFiles {
                tree,
                ..ProofFiles::default()
            };
            pieces.push(ClaimPiece {
                interval: file.interval.clone(),
                files,
            });
        }
        for file in traced
            .algorithms
            .iter()
            .filter(|file| !self.has_already(&file.interval, &file.rules))
        {
            let algorithm = Some(self.add_file("algorithm", "rules", &file.rules)?);
            let certificate = Some(self.add_file("certificate", "json", &file.certificate)?);
            let is_partner = |piece: &&mut ClaimPiece| {
                piece.interval == file.interval && piece.files.algorithm.is_none()
            };
            match pieces.iter_mut().find(is_partner) {
                Some(piece) => {
                    (piece.files.algorithm, piece.files.certificate) = (algorithm, certificate)
                }
                None => pieces.push(ClaimPiece {
                    interval: file.interval.clone(),
                    files: ProofFiles {
                        tree: None,
                        algorithm,
                        certificate,
                    },
                }),
            }
        }
        pieces.sort_by(|one, other| one.interval.cmp(&other.interval));

        let claim_file = self.path.join(CLAIM_FILE);
        let old = self
            .earlier
            .as_ref()
            .map(|_| self.context.open(&claim_file))
            .transpose()?;
        let mut keys = if old.is_some() {
            Map::new()
        } else {
            game_keys(&self.game)
        };
        keys.shift_insert(keys.len().min(1), "for".into(), family_json(family));
        keys.insert(
            "pieces".into(),
            pieces
                .iter()
                .map(|piece| piece_json(piece, family))
                .collect(),
        );
        keys.insert("tight".into(), json!(is_tight));
        if old.is_none() {
            keys.insert("found".into(), json!({"command": command}));
        }
        // A claim with one piece may have named its files at the top.
        for key in ["tree", "algorithm", "certificate"] {
            keys.insert(key.into(), Value::Null);
        }
        write_file(&claim_file, &write_claim(old.as_ref(), &keys.into()))
    }
}

fn piece_json(ClaimPiece { interval, files }: &ClaimPiece, family: &Family) -> Value {
    let mut piece = json!({"for": family_json(&family.on(interval))});
    for (key, name) in [
        ("tree", &files.tree),
        ("algorithm", &files.algorithm),
        ("certificate", &files.certificate),
    ] {
        if let Some(name) = name {
            piece[key] = json!(name);
        }
    }
    piece
}
