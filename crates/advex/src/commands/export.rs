//! `advex export`: a tree in another form.

use std::path::PathBuf;

use advex_check::{Fault, check, unfold};
use advex_game::Tree;
use advex_game::files::{InputError, write_tree};
use advex_search::arena::{Bout, bout};
use serde_json::json;

use super::check::{TreeArgs, describe_failure};
use crate::output::{note, write_file};
use crate::report::{Error, Report, Status};
use crate::shelf::{Loaded, open_rules};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    /// A picture for Graphviz
    Dot,
    /// The plain JSON form
    Plain,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    tree: TreeArgs,
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// Write to a file in place of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Mark the path that this algorithm takes in the picture
    #[arg(long, value_name = "RULES")]
    highlight: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Report, Error> {
    let Loaded { file, content: tree } = args.tree.load()?;
    let tree = tree.expanded(Tree::MAX_EXPANDED)?;
    let text = match args.to {
        Format::Plain if args.highlight.is_some() => {
            return Err(InputError::new("--highlight", "only a picture can show a path").into());
        }
        Format::Plain => write_tree(&tree),
        Format::Dot => {
            let verdict = check(&tree)?;
            match &verdict.failure {
                Some(failure) if failure.fault == Fault::Rule => {
                    note(&format!("{file} cannot be drawn: {}", describe_failure(&tree, failure).trim_end()));
                    let json = json!({"format": "advex-export/1", "to": args.to, "reason": failure.reason});
                    return Ok(Report { status: Status::False, text: String::new(), json });
                }
                Some(failure) => note(&format!("warning: {file}: the claim fails: {}", failure.reason)),
                None => {}
            }
            let highlight = highlight(args, &tree)?;
            advex_render::dot(
                &tree,
                &verdict,
                &unfold(&tree)?,
                highlight.as_ref().map(|(name, play)| (&**name, play)),
            )
        }
    };
    let mut json = json!({"format": "advex-export/1", "to": args.to});
    let Some(path) = &args.out else {
        json["text"] = json!(text);
        return Ok(Report { status: Status::Holds, text, json });
    };
    write_file(path, &text)?;
    json["out"] = json!(path.display().to_string());
    Ok(Report { status: Status::Holds, text: String::new(), json })
}

fn highlight(args: &Args, tree: &Tree) -> Result<Option<(String, advex_check::Play)>, Error> {
    let Some(path) = &args.highlight else { return Ok(None) };
    let Loaded { file, content: algorithm } = open_rules(path)?;
    match bout(&algorithm, tree)? {
        Bout::Skipped(reason) => {
            Err(InputError::new(file, format!("the tree is no adversary of this algorithm's game: {reason}"))
                .into())
        }
        Bout::Played(play) => {
            play.illegal.iter().for_each(|illegal| note(&format!("warning: {file}: {illegal}")));
            Ok(Some((if algorithm.title.is_empty() { file } else { algorithm.title }, *play)))
        }
    }
}
