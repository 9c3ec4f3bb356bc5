//! Reads a `claim.json`: a game, and the files that bound its ratio from each side.

use super::json::Json;
use super::model::Numbers;
use super::{InputError, Source};
use crate::Game;

const FORMAT: &str = "advex-claim/1";

#[derive(Clone, Debug)]
pub struct Claim {
    pub title: String,
    /// Where the result comes from.
    pub source: String,
    pub game: Game,
    /// Paths from the claim's folder. At least one of the two is given.
    pub tree: Option<String>,
    pub algorithm: Option<String>,
    /// The proof of the algorithm's ratio.
    pub certificate: Option<String>,
    /// Whether the tree and the algorithm are claimed to give the same ratio.
    pub tight: bool,
    /// The grid on which to attack the algorithm, where the default does not suit.
    pub grid: Option<u32>,
}

pub fn read_claim(source: &Source) -> Result<Claim, InputError> {
    let json = Json::parse(source)?;
    let keys =
        ["format", "title", "source", "let", "model", "tree", "algorithm", "certificate", "tight", "grid"];
    let fields = json.document(FORMAT, &keys)?;
    let mut numbers = Numbers::default();
    numbers.define(fields.get("let"), &[])?;
    let mut grid = |json: &Json| {
        let grid = u32::try_from(json.integer(&mut numbers.scope)?).ok().filter(|&grid| grid > 0);
        grid.ok_or_else(|| json.expected("a positive grid"))
    };
    let claim = Claim {
        grid: fields.get("grid").map(&mut grid).transpose()?,
        title: fields.text("title")?.unwrap_or_default(),
        source: fields.text("source")?.unwrap_or_default(),
        game: numbers.model(fields.require("model")?, true)?,
        tree: fields.text("tree")?,
        algorithm: fields.text("algorithm")?,
        certificate: fields.text("certificate")?,
        tight: fields.get("tight").map_or(Ok(false), Json::boolean)?,
    };
    match (&claim.tree, &claim.algorithm) {
        (None, None) => Err(json.error("a claim needs a `tree`, an `algorithm` or both")),
        (_, None) if claim.certificate.is_some() => Err(json.error("a `certificate` needs its `algorithm`")),
        (None, _) | (_, None) if claim.tight => {
            Err(json.error("a tight claim needs a `tree` and an `algorithm`"))
        }
        _ => Ok(claim),
    }
}
