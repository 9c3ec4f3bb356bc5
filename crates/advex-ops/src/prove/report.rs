//! The outcome of `prove` as text and as JSON.

use std::sync::Arc;

use advex_check::Upper;
use advex_exact::Num;
use advex_game::{Algorithm, Online, State, Strategy};
use advex_render::text;
use advex_search::prove::{Bracket, Counterexample, Decision};

use super::advice;
use super::outcome::{
    FamilyFinding, Finding, NO_RATIO_PROVED, Outcome, Verdict, refutation, unbounded,
};
use crate::inputs::StoredAlgorithm;
use crate::results::{self, Exact};
use crate::{Finds, FoundCertificate, Report, Status, wording};

/// A report without its heading.
type Body = (String, results::Prove);

const TRY_ATTACK: &str =
    "That leaves the ratio undecided. `advex attack` looks for a sequence that passes it.";

impl Outcome {
    pub fn report(self) -> Report {
        let status = match self.verdict() {
            Verdict::Proved => Status::Holds,
            Verdict::Fails(_) => Status::False,
            Verdict::Undecided(_) => Status::Undecided,
        };
        let algorithm = &self.algorithm.content;
        let (body, mut result) = self.body();
        result.claimed = self.claimed.as_ref().map(Exact::of);
        if let StoredAlgorithm::Rules(rules) = algorithm {
            result.r#let = results::roots(rules.numbers().chain(&self.claimed));
        }
        let mut text =
            wording::algorithm_heading(algorithm, &self.algorithm.file, algorithm.game());
        match self.family.as_deref() {
            Some(FamilyFinding { shown, curve, .. }) => {
                let is_refuted = matches!(self.finding, Finding::Decided(..));
                if is_refuted {
                    text += &shown.failing_member();
                }
                text += &body;
                if !shown.holds_everywhere() {
                    text += &shown.where_it_holds();
                }
                result.family = Some(shown.json(curve));
            }
            None => text += &body,
        }
        let proof = self.finding.proof().filter(|_| status == Status::Holds);
        let certificate = match self.family {
            Some(family) => family.certificate.map(FoundCertificate::OfFamily),
            None => proof.map(|upper| FoundCertificate::of(upper)),
        };
        Report::new(status, text, result).with(Finds {
            certificate,
            ..Finds::default()
        })
    }

    fn body(&self) -> Body {
        let claimed = self.claimed.clone().unwrap_or_default();
        match &self.finding {
            Finding::Decided(_, Decision::Proved(upper)) => proved(upper),
            Finding::Decided(rules, Decision::Refuted(found)) => {
                refuted(rules, Some(&claimed), found)
            }
            Finding::Decided(rules, Decision::Undecided(resistance)) => {
                let advice = advice::text(rules, &self.given_as, &claimed, resistance);
                let (text, mut result) = unproved(
                    format!("undecided: {}\n{advice}", resistance.reason),
                    &resistance.reason,
                );
                result.obligation = Some(resistance.obligation.clone());
                result.next = Some(advice::json(rules, resistance));
                (text, result)
            }
            Finding::Bracketed(rules, bracket) => match unbounded(bracket) {
                Some(found) => refuted(rules, None, found),
                None => bracketed(rules, bracket),
            },
            Finding::BadCertificate { file, reason } => {
                let renewal = wording::renewal(&self.given_as, file);
                let shown = self.family.as_ref().map(|family| &family.shown);
                let member =
                    shown.and_then(|shown| Some(shown.family.member(shown.fails_at.as_ref()?)));
                let member = member.map_or(String::new(), |member| format!("for {member}, "));
                let text = format!(
                    "fails: {file}: {member}{reason}\nThat leaves the ratio undecided. To renew the certificate: {renewal}\n"
                );
                unproved(text, reason)
            }
            Finding::Kept(upper) => kept(upper),
            Finding::BadStrategy(reason) => unproved(
                format!("fails: {}: {reason}\n{TRY_ATTACK}\n", self.algorithm.file),
                reason,
            ),
            Finding::MadeForMore { made_for, reason } => {
                let text = format!(
                    "undecided: the strategy is made for {made_for}, and is no proof of {claimed}: {reason}\n{TRY_ATTACK}\n"
                );
                unproved(text, reason)
            }
            Finding::Unchecked(limit) => unproved(format!("undecided: {limit}\n"), limit),
            Finding::Unproved(reason) => unproved(format!("undecided: {reason}\n"), reason),
            Finding::KeptByAll => self.kept_by_all(&claimed),
        }
    }

    fn kept_by_all(&self, claimed: &Num) -> Body {
        let family = self.family.as_deref().expect("only a family has members");
        // A ratio with `min` or `max` has several formulas.
        let (ratio, bound) = match family.curve.pieces() {
            [_] => (Exact::of(claimed), format!("at most {}", claimed.in_full())),
            _ => (Exact::default(), "as claimed".to_string()),
        };
        let mut text = format!(
            "The checker has accepted a certificate on each of {} of the interval.\n\n\
             proved: for every {}, the ratio is {bound} on every sequence of real sizes\n",
            text::count(family.parts, "part"),
            family.shown.family
        );
        if ratio.ratio.is_none() {
            text += &text::indent(&text::theorem(&family.curve));
        }
        let result = results::Prove {
            verdict: results::Decision::Proved,
            ratio: Some(ratio),
            ..Default::default()
        };
        (text, result)
    }
}

fn unproved(text: String, reason: &impl ToString) -> Body {
    (
        text,
        results::Prove {
            reason: Some(reason.to_string()),
            ..Default::default()
        },
    )
}

fn at_most(ratio: &str) -> String {
    format!("\nproved: the ratio is at most {ratio} on every sequence of real sizes\n")
}

fn kept(upper: &Upper<Arc<Strategy>>) -> Body {
    let strategy = upper.strategy();
    let ratio = &strategy.frame.ratio;
    let result = results::Prove {
        verdict: results::Decision::Proved,
        ratio: Some(Exact::of(ratio)),
        strategy: Some(results::Table::of(strategy)),
        ..Default::default()
    };
    (
        text::accepted(strategy) + &at_most(&text::number(ratio)),
        result,
    )
}

fn proved(upper: &Upper) -> Body {
    let names = State::new(&upper.algorithm).names;
    let proof = results::Proof {
        invariant: upper
            .invariant
            .iter()
            .map(|condition| condition.spell(&names))
            .collect(),
        tracked: upper.sight.tracked,
        obligations: upper.proofs.len(),
        sums: upper.size(),
    };
    let result = results::Prove {
        verdict: results::Decision::Proved,
        ratio: Some(Exact::of(&upper.ratio)),
        proof: Some(proof),
        ..Default::default()
    };
    let rules = upper.rules();
    (
        text::invariant(upper, rules) + &at_most(&text::spoken(&upper.ratio, &rules.voice)),
        result,
    )
}

fn counterexample_json(found: &Counterexample) -> results::Counterexample {
    results::Counterexample {
        sequence: results::Promised::new(&found.known, &found.jobs),
        limit: found.limit.as_ref().map(Exact::of),
    }
}

fn counterexample_text(rules: &Algorithm, found: &Counterexample) -> String {
    let mut text = wording::sequence(rules, &found.known, &found.jobs, &found.play);
    if found.jobs.iter().any(|job| !job.size.is_rational()) {
        let sizes = found
            .jobs
            .iter()
            .map(|job| format!("{:.6}", job.size.approx()));
        text += &format!(
            "The sizes are about {}.\n",
            Vec::from_iter(sizes).join(", ")
        );
    }
    if let Some(limit) = &found.limit {
        text += &format!(
            "Sequences of this kind approach the ratio {}.\n",
            text::number(limit)
        );
    }
    text + "\n"
}

fn refuted(rules: &Algorithm, claimed: Option<&Num>, found: &Counterexample) -> Body {
    let reason = refutation(rules, claimed, found);
    let text = format!("{}refuted: {reason}\n", counterexample_text(rules, found));
    let result = results::Prove {
        verdict: results::Decision::Refuted,
        reason: Some(reason),
        counterexample: Some(counterexample_json(found)),
        play: Some(results::Position::of_play(rules, &found.play)),
        ..Default::default()
    };
    (text, result)
}

fn bracketed(rules: &Algorithm, bracket: &Bracket) -> Body {
    let (proof, mut result) = match &bracket.upper {
        Some(upper) => proved(upper),
        None => (
            format!("undecided: {NO_RATIO_PROVED}\n"),
            results::Prove::default(),
        ),
    };
    let mut text = String::new();
    if let Some(found) = &bracket.lower {
        text += &counterexample_text(rules, found);
        result.counterexample = Some(counterexample_json(found));
    }
    text += &proof;
    let lower = bracket.lower.as_ref().and_then(Counterexample::bound);
    let upper = bracket.upper.as_ref().map(|upper| &upper.ratio);
    text += &match (bracket.exact(), lower, upper) {
        (Some(exact), ..) => format!(
            "The algorithm's ratio is exactly {}.\n",
            text::number(exact)
        ),
        (_, Some(lower), Some(upper)) => format!(
            "The algorithm's ratio is from {} to {}.\n",
            text::number(lower),
            text::number(upper)
        ),
        (_, Some(lower), None) => format!(
            "The algorithm's ratio is at least {}.\n",
            text::number(lower)
        ),
        _ => "No sequence was found that keeps the promises.\n".to_string(),
    };
    result.bracket = Some(results::Bracket {
        lower: lower.map(Exact::of),
        upper: upper.map(Exact::of),
        exact: bracket.exact().is_some(),
    });
    if let Some(resistance) = &bracket.resistance {
        text += &format!("The gap is open because {}.\n", resistance.reason);
        result.obligation = Some(resistance.obligation.clone());
        result.reason = Some(resistance.reason.clone());
    }
    (text, result)
}
