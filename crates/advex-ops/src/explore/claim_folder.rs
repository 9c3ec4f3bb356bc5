//! Saves what `explore` has found as a claim, without losing anything that is in the folder.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use advex_check::Proved;
use advex_files::{let_json, model_json, published_json, write_certificate, write_claim};
use advex_game::{Constant, Published, Setting, Tree};
use advex_search::explore::Find;
use advex_search::{Length, Monitor, usual_grid};
use serde_json::{Map, Value, json};

use super::bounds::Bounds;
use super::upper::Algorithm;
use crate::claims::{Judgement, Problem, judge};
use crate::inputs::{CLAIM_FILE, ClaimFolder};
use crate::output::{make_folder, write_file};
use crate::{Context, Error, proof_files};

const TREE_FILE: &str = "tree.json";
const STRATEGY_FILE: &str = "strategy.json";
const RULES_FILE: &str = "algorithm.rules";
const CERTIFICATE_FILE: &str = "certificate.json";

pub struct Destination<'a> {
    path: PathBuf,
    game: &'a Setting,
    context: &'a Context,
}

/// What became of the finds.
pub struct Saved {
    pub path: PathBuf,
    /// False where the folder's own proofs are as good.
    pub is_written: bool,
    /// Whether a better algorithm was left out, since it would displace a file of the user's.
    pub keeps_algorithm: bool,
}

/// What is to be done in the folder.
#[derive(Default)]
struct Changes {
    /// Each file's name and its text.
    files: Vec<(&'static str, String)>,
    /// The claim's keys that change with them.
    keys: Map<String, Value>,
    removes_strategy: bool,
    keeps_algorithm: bool,
}

impl Changes {
    fn set(&mut self, key: &str, value: Value) {
        self.keys.insert(key.to_string(), value);
    }

    fn add_file(&mut self, key: &str, name: &'static str, text: String) {
        self.files.push((name, text));
        self.set(key, json!(name));
    }
}

/// The `let` and the `model` that name a game in a new claim.
pub fn game_keys(game: &Setting) -> Map<String, Value> {
    let mut keys = Map::new();
    keys.insert("title".into(), json!(game.to_string()));
    let roots = Constant::of_roots(game.numbers());
    if !roots.is_empty() {
        keys.insert("let".into(), let_json(&roots));
    }
    keys.insert("model".into(), model_json(game));
    keys
}

impl<'a> Destination<'a> {
    pub fn new(path: &Path, game: &'a Setting, context: &'a Context) -> Destination<'a> {
        Destination {
            path: path.to_path_buf(),
            game,
            context,
        }
    }

    /// Fails before the search where its result could not go here.
    pub fn probe(&self, monitor: &Monitor) -> Result<(), Error> {
        self.present_claim(monitor).map(drop)
    }

    /// The claim that is here already.
    fn present_claim(&self, monitor: &Monitor) -> Result<Option<Judgement>, Error> {
        make_folder(&self.path)?;
        let refuse = |name: &str, why: &str| {
            Error::mistake(
                self.path.join(name).display(),
                format!("{why}; choose another folder for --out"),
            )
        };
        let has_claim = self.path.join(CLAIM_FILE).exists();
        let present =
            has_claim.then(|| judge(&ClaimFolder::on_disk(&self.path), monitor, self.context));
        let claim = present.as_ref().and_then(|present| present.claim.as_ref());
        if let Some(claim) =
            claim.filter(|claim| claim.game.member().is_some() || claim.game != *self.game)
        {
            return Err(refuse(
                CLAIM_FILE,
                &format!("this claim is about another game ({})", claim.game),
            ));
        }
        if let Some(error) = present.as_ref().and_then(why_unknown) {
            return Err(error.clone());
        }
        let names_tree = claim.is_some_and(|claim| claim.files.tree.as_deref() == Some(TREE_FILE));
        if self.path.join(TREE_FILE).exists() && !names_tree {
            return Err(refuse(
                TREE_FILE,
                "this file is no claim's tree, and would be lost",
            ));
        }
        Ok(present)
    }

    /// `command` is the one that found the tree. What the folder's own claim says of the literature
    /// goes before `published`. No limit applies, since a result is in hand.
    pub fn save(
        &self,
        bounds: &Bounds,
        command: &str,
        published: Option<&Published>,
    ) -> Result<Saved, Error> {
        let present = self.present_claim(&Monitor::new(u64::MAX, None))?;
        let present = present.as_ref();
        let mut changes = Changes::default();
        if present.is_none() {
            changes.keys = game_keys(self.game);
        }
        let present_tree = present.and_then(|present| present.lower.as_deref());
        let better = bounds
            .best()
            .filter(|best| present_tree.is_none_or(|tree| merit(tree) < merit(&best.tree)));
        if let Some(best) = better {
            changes.add_file("tree", TREE_FILE, proof_files::tree_text(&best.tree)?);
        }
        if let Some(algorithm) = bounds.algorithm() {
            self.add_algorithm(algorithm, present, &mut changes)?;
        }
        if let Some(best) = better {
            let side = if bounds.upper.is_some() {
                ""
            } else {
                " --side lower"
            };
            add_origin(
                best,
                &format!("{command}{side}"),
                present.and_then(Judgement::published).or(published),
                &mut changes,
            );
        }
        let saved = Saved {
            path: self.path.clone(),
            is_written: !changes.files.is_empty(),
            keeps_algorithm: changes.keeps_algorithm,
        };
        if saved.is_written {
            self.apply(changes, present.is_some())?;
        }
        Ok(saved)
    }

    /// Only a strategy under its usual name is ever replaced, and only by a better algorithm.
    fn add_algorithm(
        &self,
        found: &Algorithm,
        present: Option<&Judgement>,
        changes: &mut Changes,
    ) -> Result<(), Error> {
        if present
            .and_then(Judgement::upper_bound)
            .is_some_and(|bound| bound <= found.proved.ratio())
        {
            return Ok(());
        }
        let claim = present.and_then(|present| present.claim.as_ref());
        let named = claim.and_then(|claim| claim.files.algorithm.as_deref());
        let may_replace = named.is_none_or(|name| name == STRATEGY_FILE);
        let is_free =
            |name: &str| may_replace && (named == Some(name) || !self.path.join(name).exists());
        match (&found.proved, &found.text) {
            (Proved::Strategy(upper), _) if is_free(STRATEGY_FILE) => {
                changes.add_file(
                    "algorithm",
                    STRATEGY_FILE,
                    proof_files::strategy_text(upper.strategy())?,
                );
            }
            (Proved::Rules(upper), Some(text))
                if is_free(RULES_FILE) && is_free(CERTIFICATE_FILE) =>
            {
                changes.add_file("algorithm", RULES_FILE, text.clone());
                changes.add_file("certificate", CERTIFICATE_FILE, write_certificate(upper));
                if claim.is_none_or(|claim| claim.grid.is_none()) {
                    let grid = usual_grid(
                        upper.rules(),
                        self.finest_attack(),
                        &Monitor::new(u64::MAX, None),
                    );
                    changes.set("grid", json!(grid));
                }
                // The strategy that these rules replace would be no claim's file.
                changes.removes_strategy = named == Some(STRATEGY_FILE);
            }
            _ => changes.keeps_algorithm = true,
        }
        Ok(())
    }

    /// `verify` attacks rules, and its usual grid is too fine for more machines or open values.
    fn finest_attack(&self) -> u32 {
        match self.game.machines.len() + self.game.open.len() {
            ..=3 => 12,
            4..=5 => 6,
            _ => 3,
        }
    }

    /// The claim's own file comes after those that it names.
    fn apply(&self, changes: Changes, has_claim: bool) -> Result<(), Error> {
        let claim_file = self.path.join(CLAIM_FILE);
        let old = has_claim
            .then(|| self.context.open(&claim_file))
            .transpose()?;
        for (name, text) in &changes.files {
            write_file(&self.path.join(name), text)?;
        }
        write_file(
            &claim_file,
            &write_claim(old.as_ref(), &changes.keys.into()),
        )?;
        if changes.removes_strategy {
            _ = std::fs::remove_file(self.path.join(STRATEGY_FILE));
        }
        Ok(())
    }
}

/// Why it is not known how good a claim's proofs are, if that is so. They must not be replaced then.
fn why_unknown(present: &Judgement) -> Option<&Error> {
    let is_cut_off = present.claim.as_ref().is_none_or(|claim| {
        let tree_is_unjudged = claim.files.tree.is_some() && present.lower.is_none();
        let strategy_is_unjudged =
            claim.files.algorithm.as_deref() == Some(STRATEGY_FILE) && present.upper.is_none();
        tree_is_unjudged || strategy_is_unjudged
    });
    present.problems.iter().find_map(|problem| match problem {
        Problem::Error(error @ Error::Input(_)) => Some(error),
        Problem::Error(error @ Error::Undecided(_)) if is_cut_off => Some(error),
        _ => None,
    })
}

/// Of two trees the better has the greater ratio, or else is shorter.
fn merit(tree: &Tree) -> impl Ord {
    (tree.ratio.clone(), Reverse(Length::of(tree)))
}

/// Says where a new tree came from, and how it stands to the literature.
fn add_origin(best: &Find, command: &str, published: Option<&Published>, changes: &mut Changes) {
    let found = match best.grid {
        0 => json!({"command": command}),
        grid => json!({"command": command, "grid": grid}),
    };
    changes.set("found", found);
    if let Some(published) = published {
        let standing = Some(published.standing_of(&best.tree.ratio));
        changes.set(
            "published",
            published_json(&Published {
                standing,
                ..published.clone()
            }),
        );
    }
}
