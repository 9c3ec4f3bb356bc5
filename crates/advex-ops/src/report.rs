//! An outcome as the command shows it, with the proofs that it has found.

use std::path::Path;
use std::sync::Arc;

use advex_check::Play;
use advex_files::shapes::Document;
use advex_game::{Certificate, Exhausted, Setting, Strategy, Tree};
use advex_render::gantt;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{Error, Status, results};

pub struct Report {
    pub status: Status,
    pub text: String,
    /// An object.
    pub json: Value,
    pub finds: Box<Finds>,
}

type Drawing = Box<dyn Fn() -> String + Send + Sync>;
type ClaimSaver = Box<dyn Fn(&Path) -> Result<(), Error> + Send + Sync>;

/// What a program can go on with. Nothing here is written or drawn until it asks.
#[derive(Default)]
pub struct Finds {
    pub tree: Option<Tree>,
    pub strategy: Option<Arc<Strategy>>,
    /// The text of their file.
    pub rules: Option<String>,
    pub certificate: Option<FoundCertificate>,
    /// Gives SVG.
    pub figure: Option<Drawing>,
    /// Saves a claim in a folder.
    pub claim: Option<ClaimSaver>,
}

pub enum FoundCertificate {
    OfOneGame(Box<Certificate>),
    /// The text of its file.
    OfFamily(String),
}

impl FoundCertificate {
    pub(crate) fn of(certificate: &Certificate) -> FoundCertificate {
        FoundCertificate::OfOneGame(Box::new(certificate.clone()))
    }
}

impl Finds {
    pub(crate) fn of_play(game: Setting, play: Play) -> Finds {
        Finds {
            figure: Some(Box::new(move || gantt(&game, &play))),
            ..Finds::default()
        }
    }

    /// Saves what `explore` has found as a claim.
    pub fn save_claim(&self, folder: &Path) -> Result<(), Error> {
        match &self.claim {
            Some(save) => save(folder),
            None => Err(crate::BadInput::Refused(
                "only `explore` on one game gives a claim".into(),
            )
            .into()),
        }
    }
}

impl Report {
    pub fn new<D: Document + Serialize>(status: Status, text: String, result: D) -> Report {
        Report::of_json(status, text, with_format(&D::format(), &result))
    }

    pub fn of_json(status: Status, text: String, json: Value) -> Report {
        Report {
            status,
            text,
            json,
            finds: Box::default(),
        }
    }

    /// What the command prints where a limit has left it with no outcome.
    pub fn undecided(limit: &Exhausted) -> Report {
        let result = results::Undecided {
            holds: (),
            reason: limit.to_string(),
        };
        Report::new(Status::Undecided, format!("undecided: {limit}\n"), result)
    }

    pub(crate) fn with(self, finds: Finds) -> Report {
        Report {
            finds: Box::new(finds),
            ..self
        }
    }
}

/// An object with this `format` as its first key.
pub fn with_format(format: &str, object: &impl Serialize) -> Value {
    let mut json = json!(object);
    if let Some(keys) = json.as_object_mut() {
        keys.shift_insert(0, "format".into(), format.into());
    }
    json
}
