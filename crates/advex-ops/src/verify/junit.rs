//! The outcome of `verify` as JUnit XML, with one test case for each claim.

use advex_exact::Num;
use advex_render::text::{self, escape_xml as escape};

use super::summary;
use crate::Status;
use crate::claims::Judgement;

pub fn xml(claims: &[Judgement]) -> String {
    let count = |status: Status| {
        claims
            .iter()
            .filter(|claim| claim.status() == status)
            .count()
    };
    let tests = claims.len();
    let failures = count(Status::False);
    let errors = tests - failures - count(Status::Holds);
    let counts = format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\"");
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n");
    xml += &format!("  <testsuite name=\"advex verify\" {counts}>\n");
    for claim in claims {
        xml += &test_case(claim);
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

fn test_case(claim: &Judgement) -> String {
    let mut xml = format!(
        "    <testcase classname=\"advex.verify\" name=\"{}\">\n",
        escape(&claim.name)
    );
    let problems: Vec<String> = claim.problems.iter().map(ToString::to_string).collect();
    let problems = problems.join("\n");
    if let Some(first_line) = problems.lines().next() {
        let tag = if claim.status() == Status::False {
            "failure"
        } else {
            "error"
        };
        xml += &format!(
            "      <{tag} message=\"{}\">{}</{tag}>\n",
            escape(first_line),
            escape(&problems)
        );
    }
    let title = claim.claim.as_ref().map_or("", |claim| &claim.title);
    let or_none = |bound: Option<&Num>| bound.map_or("none".to_string(), Num::to_string);
    let (lower, upper) = (or_none(claim.lower_bound()), or_none(claim.upper_bound()));
    let mut output = format!(
        "{title}\nlower bound {lower}; upper bound {upper}; {}",
        summary::of(claim)
    );
    if let Some(curve) = claim.curve() {
        output = format!("{title}\n{}{}", text::theorem(curve), summary::of(claim));
    }
    for (side, recipe) in claim.recipes() {
        output += &format!(
            "\nthe recipe for the {side} bound {} was not checked",
            recipe.ratio
        );
    }
    xml + &format!(
        "      <system-out>{}</system-out>\n    </testcase>\n",
        escape(output.trim_start())
    )
}
