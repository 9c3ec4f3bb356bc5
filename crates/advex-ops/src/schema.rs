//! The JSON Schema of the files and results, made from their types.

use advex_exact::{keyword, suggestion};
use advex_files::shapes::{self, Document};
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Value, json};

use crate::results::*;
use crate::{BadInput, Error};

/// A format's name, and its schema.
type Format = (&'static str, Value);

fn document<D: Document>(generator: &mut SchemaGenerator) -> Format {
    let mut schema = D::json_schema(generator).to_value();
    schema["properties"]["format"] = json!({"const": D::format()});
    schema["properties"]["$schema"] = json!({"type": "string"});
    let mut required = vec![json!("format")];
    required.extend(schema["required"].as_array().cloned().unwrap_or_default());
    schema["required"] = required.into();
    (D::NAME, schema)
}

fn formats(generator: &mut SchemaGenerator) -> Vec<Format> {
    macro_rules! documents {
        ($($shape:ty),*) => { vec![$(document::<$shape>(generator)),*] };
    }
    let mut formats = documents![
        shapes::Tree,
        shapes::SharedTree,
        shapes::Claim,
        shapes::Certificate,
        shapes::FamilyCertificate,
        Task
    ];
    formats.extend(documents![
        shapes::Strategy,
        shapes::GridStrategy,
        Design,
        Condense,
        Records
    ]);
    formats.push(("jobs", shapes::Jobs::json_schema(generator).to_value()));
    formats.extend(documents![
        Verify, Check, Attack, Prove, Solve, Sharpen, Explore, Sweep, Tasks, Work, Merge
    ]);
    formats.extend(documents![
        List, Arena, Run, Played, Export, Import, New, Text, Undecided
    ]);
    formats
}

fn pointer(format: &str) -> String {
    format!("#/$defs/{format}")
}

/// The schema of every format, or of one, which may be named `tree` or `advex-tree/1`.
pub fn schema(name: Option<&str>) -> Result<Value, Error> {
    let mut generator = SchemaSettings::draft2020_12()
        .for_serialize()
        .into_generator();
    let formats = formats(&mut generator);
    let names: Vec<&str> = formats.iter().map(|(name, _)| *name).collect();
    let mut schema = json!({
        "$schema": generator.settings().meta_schema,
        "title": "The files and results of advex",
        "description": "Keys and keywords are given in their plain form. advex also reads them in any letter case.",
    });
    if let Some(name) = name {
        let plain = keyword(name);
        let wanted = plain.trim_start_matches("advex-").trim_end_matches("/1");
        if !names.contains(&wanted) {
            let hint = suggestion(wanted, names);
            return Err(BadInput::Refused(format!("there is no schema `{name}`{hint}")).into());
        }
        schema["title"] = json!(format!("advex-{wanted}/1"));
        schema["$ref"] = json!(pointer(wanted));
    } else {
        schema["anyOf"] = names
            .iter()
            .map(|name| json!({"$ref": pointer(name)}))
            .collect();
    }
    let definitions = formats
        .into_iter()
        .map(|(name, shape)| (name.to_string(), shape));
    schema["$defs"] = definitions
        .chain(generator.take_definitions(true))
        .collect();
    Ok(schema)
}
