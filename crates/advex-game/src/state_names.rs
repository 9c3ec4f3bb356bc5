//! Sets up the [`State`] of an algorithm's proofs, and gives its variables their names.

use advex_exact::{Linear, Meaning, Name, Scope};

use crate::{Algorithm, Laws, Promise, Quantity, State, Variable};

impl State {
    pub fn new(algorithm: &Algorithm) -> State {
        let game = &algorithm.game;
        let laws = Laws::new(game);
        let owed = laws.owed();
        let name_of = |variable: &Variable| Name {
            text: algorithm.name(*variable),
            is_flag: matches!(variable, Variable::Flag(_)),
        };
        let mut names: Vec<Name> = algorithm.variables.iter().map(name_of).collect();

        let lower_levels = &laws.levels[..laws.levels.len() - 1];
        let mut summary: Vec<String> = lower_levels
            .iter()
            .map(|level| format!("S{level}"))
            .collect();
        summary.push("came".to_string());
        summary.extend((2..=owed.len()).map(|number| format!("came{number}")));
        summary.extend(["last", "best", "long"].map(String::from));
        summary.extend((1..=State::MAX_TRACKED).map(|rank| format!("Q{rank}")));
        for rank in 1..=State::MAX_TRACKED_OF_LEVEL {
            summary.extend(laws.levels.iter().map(|level| format!("Q{rank}_{level}")));
        }
        for mut text in summary {
            let is_flag = text.starts_with("came");
            while algorithm.flags.contains(&text) || algorithm.remembered.contains(&text) {
                text.push('_');
            }
            names.push(Name { text, is_flag });
        }
        let mut state = State {
            game: game.clone(),
            laws,
            owed,
            declared: algorithm.variables.clone(),
            held: (0..game.buffer())
                .map(|slot| algorithm.held(slot))
                .collect(),
            names,
            counts: true,
            long_jobs: None,
        };
        let optimum = game.benchmark().and_then(|promise| state.promised(promise));
        state.long_jobs = optimum.and_then(|optimum| game.objective.long_jobs(game, &optimum));
        state
    }

    /// Whether `best` has its final value from the start. That tells something only where more jobs
    /// make OPT worse.
    pub fn foresees(&self) -> bool {
        self.counts && !self.game.objective.maximises() && self.game.benchmark().is_none()
    }

    /// What a variable that is not the algorithm's own stands for.
    pub fn meaning(&self, variable: usize) -> Option<String> {
        let rank = variable.checked_sub(self.declared.len())?;
        Some(if variable < self.came() {
            format!(
                "the size so far of the jobs of level {}",
                self.laws.levels[rank]
            )
        } else if variable < self.last() {
            let (promise, _) = self.owed.get(variable - self.came())?;
            format!("the promised {promise} job has come")
        } else if variable == self.last() {
            "the size of the latest job".to_string()
        } else if variable == self.best() {
            "the offline optimum of the whole sequence".to_string()
        } else if variable == self.long() {
            "the size so far of the jobs that the slowest machine cannot finish by the promised optimum"
                .to_string()
        } else if let Some((lower_levels, rank)) = self.place_by_level(variable) {
            let level = self.laws.levels[lower_levels];
            match rank + 1 {
                1 => format!("the size of the largest job of level {level} so far"),
                number => {
                    format!(
                        "the size of job {number} of level {level} in falling order so far, or 0"
                    )
                }
            }
        } else if variable == self.largest(0) {
            "the size of the largest job so far".to_string()
        } else {
            let number = variable - self.largest(0) + 1;
            format!("the size of job {number} in falling order so far, or 0")
        })
    }

    /// Why a variable has no meaning between two jobs, if that is so.
    pub fn barred(&self, variable: usize) -> Option<String> {
        let name = &self.names[variable].text;
        let needs =
            |promise: Promise| Some(format!("`{name}` needs `known {promise}` in the head"));
        if let Some(Variable::Size | Variable::Level) = self.declared.get(variable) {
            Some(format!(
                "an invariant holds between jobs, so it cannot use `{name}`"
            ))
        } else if variable == self.came() && self.owed.is_empty() {
            needs(Promise::Largest)
        } else if variable == self.last() && !self.laws.reads(Quantity::Previous) {
            needs(Promise::Decreasing)
        } else if variable == self.best() && !self.foresees() {
            Some(format!("`{name}` exists only at a stop"))
        } else if variable == self.long() && self.long_jobs.is_none() {
            Some(format!(
                "`{name}` needs makespan, different speeds and `known optimum`; in a certificate it \
                 also needs the key `long`"
            ))
        } else {
            None
        }
    }

    /// Defines each name that the scope lacks. A file's own names keep their meaning.
    pub fn define(&self, scope: &mut Scope) {
        self.define_first(self.names.len(), scope);
    }

    /// As `define`, with only what rules may read: the sizes so far, by level and in all.
    pub fn define_for_rules(&self, scope: &mut Scope) {
        self.define_first(self.came(), scope);
    }

    fn define_first(&self, count: usize, scope: &mut Scope) {
        let mut offer = |name: &str, meaning: Meaning| {
            if !scope.has(name) {
                scope.replace(name, Some(meaning));
            }
        };
        for (index, name) in self.names[..count].iter().enumerate() {
            if name.is_flag {
                offer(&name.text, Meaning::Flag(index));
            } else {
                offer(&name.text, Meaning::Term(Linear::variable(index)));
            }
        }
        let top = self.game.top_level();
        offer(&format!("S{top}"), Meaning::Term(self.size_of_level(top)));
        offer("S", Meaning::Term(self.size()));
    }

    /// As `define`, for the scope of the algorithm's own file, and bars what an invariant may not
    /// use.
    pub fn define_for_invariants(&self, scope: &mut Scope) {
        for (index, name) in self.names.iter().enumerate() {
            let is_files_own = index >= self.declared.len() && scope.has(&name.text);
            if !is_files_own && let Some(reason) = self.barred(index) {
                scope.bar(&name.text, reason);
            }
        }
        self.define(scope);
    }
}
