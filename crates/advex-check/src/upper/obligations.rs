//! What it takes for an invariant to prove a ratio. If none of these violations can happen, then by
//! induction on the jobs the invariant always holds, every move is legal, and no stop is above the ratio.

use advex_exact::{Formula, Num};
use advex_game::machine_name;

use super::{Step, System};

#[derive(Clone, Debug)]
pub struct Obligation {
    /// Its key in a certificate.
    pub name: String,
    pub meaning: String,
    /// True of exactly the values for which the obligation fails.
    pub violation: Formula,
}

impl System<'_> {
    /// Why a condition cannot be part of an invariant, if that is so.
    fn flaw(&self, condition: &Formula) -> Option<String> {
        condition.variables().find_map(|variable| match variable < self.dimension() {
            true => self.state.barred(variable),
            false => Some(format!(
                "the invariant speaks of more large jobs than the {} that are tracked",
                self.tracked
            )),
        })
    }

    pub fn obligations(&self, invariant: &[Formula], ratio: &Num) -> Result<Vec<Obligation>, String> {
        if let Some(flaw) = invariant.iter().find_map(|condition| self.flaw(condition)) {
            return Err(flaw);
        }
        let invariant = self.bind(&Formula::all(invariant.iter().cloned()), None);
        let start = Obligation {
            name: "start".to_string(),
            meaning: "the invariant holds at the start".to_string(),
            violation: Formula::all([self.facts.clone(), invariant.negated()])
                .substitute(&|variable| self.at_start(variable)),
        };
        let step = |step: &Step| {
            let broken = if step.legal { step.after(&invariant).negated() } else { Formula::TRUE };
            let violation = Formula::all([broken, step.guard.clone(), invariant.clone()]);
            Obligation { name: step.name.clone(), meaning: self.meaning(step), violation }
        };
        let stop = Obligation {
            name: "stop".to_string(),
            meaning: format!("the ratio is at most {ratio} at every stop"),
            violation: Formula::all([self.bad_stop(ratio), invariant.clone()]),
        };
        Ok([start].into_iter().chain(self.steps.iter().map(step)).chain([stop]).collect())
    }

    /// What a step's obligation says.
    pub fn meaning(&self, step: &Step) -> String {
        let (rule, level) = (&self.algorithm.rules[step.rule], step.level);
        match step.legal {
            true => format!("the rule on line {} keeps the invariant", rule.line),
            false => format!(
                "the rule on line {} never puts a job of level {level} on {}",
                rule.line,
                machine_name(rule.machine)
            ),
        }
    }
}
