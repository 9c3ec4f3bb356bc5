//! Reads and writes a `claim.json`: a game, and the files that bound its ratio from each side.

use std::collections::BTreeMap;

use advex_exact::{Interval, Num, Scope, keyword};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::family::{family_of, scope_for_ends};
use crate::inline::inline;
use crate::json::{Fields, Json};
use crate::model::Numbers;
use crate::published::read_published;
use crate::shapes::{self, Document};
use crate::{InputError, Source};
use advex_game::{Family, Published, Setting};

/// The most pieces of a family's claim.
const MAX_PIECES: usize = 1_000;

#[derive(Clone, Debug)]
pub struct Claim {
    pub title: String,
    /// Where the result comes from.
    pub source: String,
    pub game: Setting,
    /// A claim has a tree or an algorithm, unless it has a recipe or pieces.
    pub files: ProofFiles,
    /// Whether the tree and the algorithm are claimed to give the same ratio.
    pub tight: bool,
    /// The grid on which to attack the algorithm, where the default does not suit.
    pub grid: Option<u32>,
    pub found: Option<Found>,
    pub published: Option<Published>,
    /// For the lower bound and for the upper.
    pub recipes: [Option<Recipe>; 2],
}

/// Paths from the claim's folder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProofFiles {
    pub tree: Option<String>,
    pub algorithm: Option<String>,
    /// The proof of the algorithm's ratio.
    pub certificate: Option<String>,
}

/// The files of a family's claim for some of its values.
#[derive(Clone, Debug)]
pub struct ClaimPiece {
    pub interval: Interval,
    pub files: ProofFiles,
}

impl ClaimPiece {
    /// Its tree and its algorithm as pieces of their own.
    pub fn sides(&self) -> impl Iterator<Item = ClaimPiece> {
        let ProofFiles {
            tree,
            algorithm,
            certificate,
        } = self.files.clone();
        let none = ProofFiles::default;
        let sides = [
            ProofFiles { tree, ..none() },
            ProofFiles {
                algorithm,
                certificate,
                ..none()
            },
        ];
        let with_files = sides.into_iter().filter(move |files| *files != none());
        with_files.map(|files| ClaimPiece {
            interval: self.interval.clone(),
            files,
        })
    }
}

/// A proof that is too large to keep, and that a search of the claim's game finds anew. It is no
/// proof until then.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub grid: u32,
    pub ratio: Num,
}

/// Where the tree came from.
#[derive(Clone, Debug)]
pub struct Found {
    pub command: String,
    /// The grid that gave its shape.
    pub grid: Option<u32>,
}

pub fn read_claim(source: &Source) -> Result<Claim, InputError> {
    source.metered(|| read(source))
}

/// The pieces of a claim for this family. One that lists none is a piece itself.
pub fn read_pieces(source: &Source, family: &Family) -> Result<Vec<ClaimPiece>, InputError> {
    source.metered(|| {
        let json = Json::parse(source)?;
        let fields = json.document::<shapes::Claim>()?;
        let Some(list) = fields.get("pieces") else {
            return Ok(vec![ClaimPiece {
                interval: family.interval.clone(),
                files: proof_files(&json, &fields)?,
            }]);
        };
        if !(1..=MAX_PIECES).contains(&list.list()?.len()) {
            return Err(list.error(format!("a claim has from 1 to {MAX_PIECES} pieces")));
        }
        let scope = scope_for_ends(fields.get("let"));
        let piece = |json: &Json| read_piece(json, family, &scope);
        list.list()?.iter().map(piece).collect()
    })
}

fn read_piece(json: &Json, whole: &Family, scope: &Scope) -> Result<ClaimPiece, InputError> {
    let fields = json.fields::<shapes::ClaimPiece>()?;
    let typed = fields.require("for")?;
    let Family { name, interval } = family_of(typed, scope)?;
    if name != whole.name || !whole.interval.includes(&interval) {
        return Err(typed.error(format!("a piece must lie within the claim's {whole}")));
    }
    match proof_files(json, &fields)? {
        files if files == ProofFiles::default() => {
            Err(json.error("a piece needs a `tree`, an `algorithm` or both"))
        }
        files => Ok(ClaimPiece { interval, files }),
    }
}

fn proof_files(json: &Json, fields: &Fields) -> Result<ProofFiles, InputError> {
    let files = ProofFiles {
        tree: fields.text("tree")?,
        algorithm: fields.text("algorithm")?,
        certificate: fields.text("certificate")?,
    };
    if files.certificate.is_some() && files.algorithm.is_none() {
        return Err(json.error("a `certificate` needs its `algorithm`"));
    }
    Ok(files)
}

fn grid(json: &Json, scope: &mut Scope) -> Result<u32, InputError> {
    u32::try_from(json.integer(scope)?)
        .ok()
        .filter(|&grid| grid > 0)
        .ok_or_else(|| json.expected("a positive grid"))
}

fn recipes(json: &Json, scope: &mut Scope) -> Result<[Option<Recipe>; 2], InputError> {
    let fields = json.fields::<shapes::Recipes>()?;
    let mut recipe = |json: &Json| {
        let recipe = json.fields::<shapes::Recipe>()?;
        Ok(Recipe {
            grid: grid(recipe.require("grid")?, scope)?,
            ratio: recipe.require("ratio")?.number(scope)?,
        })
    };
    Ok([
        fields.get("lower").map(&mut recipe).transpose()?,
        fields.get("upper").map(&mut recipe).transpose()?,
    ])
}

fn read(source: &Source) -> Result<Claim, InputError> {
    let json = Json::parse(source)?;

    let fields = json.document::<shapes::Claim>()?;
    let mut numbers = Numbers::of_member(source, fields.get("for"))?;
    numbers.define(fields.get("let"), &[])?;
    let found = |json: &Json| {
        let fields = json.fields::<shapes::Found>()?;
        let scope = &mut numbers.scope;
        let command = fields.require("command")?.text()?;
        Ok(Found {
            command,
            grid: fields
                .get("grid")
                .map(|json| grid(json, scope))
                .transpose()?,
        })
    };
    let claim = Claim {
        found: fields.get("found").map(found).transpose()?,
        grid: fields
            .get("grid")
            .map(|json| grid(json, &mut numbers.scope))
            .transpose()?,
        recipes: fields
            .get("recipes")
            .map(|json| recipes(json, &mut numbers.scope))
            .transpose()?
            .unwrap_or_default(),
        published: fields
            .get("published")
            .map(|json| read_published(json, &mut numbers.scope))
            .transpose()?,
        title: fields.text("title")?.unwrap_or_default(),
        source: fields.text("source")?.unwrap_or_default(),
        game: numbers.model(fields.require("model")?, true)?,
        files: proof_files(&json, &fields)?,
        tight: fields.get("tight").map_or(Ok(false), Json::boolean)?,
    };
    if let Some(recipes) = fields.get("for").and(fields.get("recipes")) {
        return Err(recipes.error("a recipe is for one game, so a family has none"));
    }
    match fields.get("pieces") {
        Some(pieces) if fields.get("for").is_none() => {
            return Err(pieces.error("only a family has pieces, and this claim has no `for`"));
        }
        Some(pieces) if claim.files != ProofFiles::default() => {
            return Err(pieces.error("a claim with pieces names its files in those"));
        }
        Some(_) => return Ok(claim),
        None => {}
    }
    match (&claim.files.tree, &claim.files.algorithm) {
        (None, None) if claim.recipes.iter().all(Option::is_none) => {
            Err(json
                .error("a claim needs a `tree`, an `algorithm` or both, unless it has `recipes`"))
        }
        (None, _) | (_, None) if claim.tight => {
            Err(json.error("a tight claim needs a `tree` and an `algorithm`"))
        }
        _ => Ok(claim),
    }
}

/// A claim with the keys of the object `changes`. Those of an old one that `read_claim` accepts
/// stay as they were typed, in their order, unless they are among the changes. A null takes a key away.
pub fn write_claim(old: Option<&Source>, changes: &Value) -> String {
    let typed =
        old.and_then(|old| serde_json::from_str::<BTreeMap<String, &RawValue>>(old.text()).ok());
    let mut typed: Vec<(String, &RawValue)> = typed.into_iter().flatten().collect();
    typed.sort_by_key(|(_, value)| value.get().as_ptr());
    let mut entries: Vec<(String, String)> = typed
        .iter()
        .map(|(key, value)| (keyword(key), value.to_string()))
        .collect();
    let format_key = String::from("format");
    let format = json!(shapes::Claim::format());
    let changes = changes.as_object().into_iter().flatten();
    for (key, value) in [(&format_key, &format)].into_iter().chain(changes) {
        if value.is_null() {
            entries.retain(|(other, _)| other != key);
            continue;
        }
        let text = match value.as_object().filter(|_| key == "published") {
            Some(parts) => lines(
                parts
                    .iter()
                    .map(|(key, value)| (key.clone(), inline(value))),
                "  ",
            ),
            None if key == "pieces" => {
                let pieces = value.as_array().into_iter().flatten();
                let rows = Vec::from_iter(pieces.map(|piece| format!("\n    {}", inline(piece))));
                format!("[{}\n  ]", rows.join(","))
            }
            None => inline(value),
        };
        match entries.iter_mut().find(|(other, _)| other == key) {
            Some((_, old_text)) => *old_text = text,
            None => entries.push((key.clone(), text)),
        }
    }
    lines(entries.into_iter(), "") + "\n"
}

/// An object with a line for each key.
fn lines(entries: impl Iterator<Item = (String, String)>, indent: &str) -> String {
    let lines: Vec<String> = entries
        .map(|(key, value)| format!("\n{indent}  \"{key}\": {value}"))
        .collect();
    format!("{{{}\n{indent}}}", lines.join(","))
}
