//! The outcome of `design --exact` as text and as JSON.

use advex_check::Lower;
use advex_exact::Num;
use advex_render::text;

use super::searching::{Outcome, Verdict};
use crate::results::{self, Exact};
use crate::{Finds, FoundCertificate, Report, wording};

impl Outcome {
    pub fn report(self) -> Report {
        let rules = match &self.verdict {
            Verdict::Found(rules) => Some(rules),
            _ => None,
        };
        let result = results::Design {
            found: rules.is_some(),
            ratio: rules.map(|rules| Exact::of(&rules.upper.ratio)),
            rules: rules.map(|rules| rules.text.clone()),
            complete: !matches!(self.verdict, Verdict::Undecided(..)),
            target: self.target.as_ref().map(Exact::of),
            lower: self.lower_bound().map(Exact::of),
            upper: self.upper_bound().map(Exact::of),
            reason: self.reason(),
            positions: self.steps,
            ..Default::default()
        };
        Report::new(self.status(), self.text(), result).with(Finds {
            rules: rules.map(|rules| rules.text.clone()),
            certificate: rules.map(|rules| FoundCertificate::of(&rules.upper)),
            tree: self.lower.map(Lower::into_tree),
            ..Finds::default()
        })
    }

    fn lower_bound(&self) -> Option<&Num> {
        self.lower.as_ref().map(|lower| &lower.ratio)
    }

    fn upper_bound(&self) -> Option<&Num> {
        match &self.verdict {
            Verdict::Found(rules) => Some(&rules.upper.ratio),
            Verdict::Refuted => None,
            Verdict::Undecided(_, upper) => upper.as_ref(),
        }
    }

    fn reason(&self) -> Option<String> {
        match &self.verdict {
            Verdict::Found(_) => None,
            Verdict::Refuted => Some(format!(
                "no algorithm keeps {}: an adversary forces {}",
                self.target.as_ref()?,
                text::number(self.lower_bound()?)
            )),
            Verdict::Undecided(why, _) => Some(why.to_string()),
        }
    }

    fn text(&self) -> String {
        let mut text = format!("{}\n\n", self.game);
        let reason = self.reason().unwrap_or_default();
        match &self.verdict {
            Verdict::Found(rules) => {
                text += &wording::proved_rules(rules);
                if self.lower_bound() == self.upper_bound() {
                    text +=
                        "That is tight: the checker has accepted an adversary that forces it.\n";
                }
                match &self.saved {
                    Some(path) => text += &format!("They are saved as {}.\n", path.display()),
                    None => text += "Nothing is saved: --out FILE writes the rules.\n",
                }
            }
            Verdict::Refuted => {
                text += &format!("{reason}\n");
                text += "The checker has accepted that adversary, and `advex explore` saves one.\n";
            }
            Verdict::Undecided(..) => {
                text += &format!("undecided: {reason}\n");
                for (side, bound) in [("lower", self.lower_bound()), ("upper", self.upper_bound())]
                {
                    match bound {
                        Some(bound) => text += &format!("{side} bound {}\n", text::number(bound)),
                        None => text += &format!("no {side} bound was found\n"),
                    }
                }
            }
        }
        text
    }
}
