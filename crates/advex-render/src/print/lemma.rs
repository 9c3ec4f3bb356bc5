//! A checked argument for LaTeX, in phrases: its invariant as a lemma with a paragraph for each line
//! of the algorithm, and the ratio as a consequence.

use std::fmt::Write;

use advex_check::Upper;
use advex_check::upper::{Argument, Goal, Occasion, Step, System};
use advex_exact::{Atom, Formula, Linear};
use advex_game::Proof;

use super::problem::machine;
use super::refutation::{Assumptions, Source, Speller, itemised};
use crate::text::{count, listed};

fn label(statement: usize) -> String {
    format!("(I{})", statement + 1)
}

/// A statement with options reads as an implication. Its conclusion is the option that says most.
fn statement(speller: &Speller, condition: &Formula) -> String {
    let Formula::Any(options) = condition else {
        return format!("{}.", speller.condition(condition));
    };
    let substance = |place: &usize| {
        let atoms = options[*place].atoms();
        let has_number = atoms.iter().any(|atom| !atom.form.constant().is_zero());
        let sizes = options[*place]
            .variables()
            .filter(|&variable| !speller.names[variable].is_flag);
        let sizes = sizes.count();
        (
            sizes > 0,
            has_number,
            sizes,
            !speller.condition(&options[*place]).starts_with("$not "),
        )
    };
    let mut hypotheses = options.clone();
    let conclusion =
        hypotheses.remove((0..options.len()).max_by_key(substance).unwrap_or_default());
    let hypotheses = Formula::Any(hypotheses).negated();
    format!(
        "If {}, then {}.",
        speller.condition(&hypotheses),
        speller.condition(&conclusion)
    )
}

pub(super) fn lemma_statement(speller: &Speller, invariant: &[Formula]) -> String {
    let item = |(number, condition): (usize, &Formula)| {
        format!(
            "\\item[{}] {}\n",
            label(number),
            statement(speller, condition)
        )
    };
    let items: String = invariant.iter().enumerate().map(item).collect();
    format!(
        "\\begin{{lemma}}\nBetween any two jobs, the following {}.\n\
         \\begin{{itemize}}\\setlength{{\\itemsep}}{{0pt}}\n\\raggedright\n{items}\\end{{itemize}}\n\\end{{lemma}}\n\n",
        if invariant.len() == 1 {
            "holds"
        } else {
            "hold"
        }
    )
}

pub(super) struct Writer<'a> {
    pub upper: &'a Upper,
    pub system: &'a System<'a>,
    pub speller: &'a Speller,
    pub argument: &'a Argument,
    /// For each rule, the number of its line in the pseudocode.
    pub lines: &'a [usize],
}

/// What is said of one goal.
#[derive(PartialEq)]
enum Told {
    /// The step does not happen, or cannot harm the statement.
    Nothing,
    /// It follows at once from these.
    AtOnce(Vec<String>),
    Argued(String),
}

impl Writer<'_> {
    fn assumptions(&self, goal: &Goal) -> Assumptions {
        let mut assumed = Assumptions::default();
        assumed.add(&goal.conclusion.negated(), &Source::Failure);
        if let Occasion::Step(step) = goal.occasion {
            let Step { rule, level, .. } = self.system.steps[step];
            let rules = &self.system.algorithm.rules;
            for earlier in (0..=rule).rev() {
                let condition = self.system.bind(&rules[earlier].condition, Some(level));
                let condition = if earlier == rule {
                    condition
                } else {
                    condition.negated()
                };
                let source = match self.lines[earlier] {
                    line if line == self.lines[rule] => "this line".to_string(),
                    line => format!("line~{line}"),
                };
                assumed.add(&condition, &Source::Named(source));
            }
        }
        for (number, statement) in self.argument.invariant().iter().enumerate() {
            assumed.add(statement, &Source::Named(label(number)));
        }
        assumed
    }

    /// Whether each inequality of the statement stays as it is, or becomes easier to meet.
    fn is_harmless(&self, goal: &Goal) -> bool {
        let (Occasion::Step(step), Some(statement)) = (goal.occasion, goal.statement) else {
            return false;
        };
        let is_eased = |atom: &&Atom| {
            let after =
                atom.substitute(&|variable| self.system.steps[step].image[variable].clone());
            let change: Linear = &after.form - &atom.form;
            let falls_with_job = match change.terms() {
                [] => true,
                [(variable, factor)] => *variable == self.system.job() && factor.is_negative(),
                _ => false,
            };
            after.truth() == Some(true) || (falls_with_job && change.constant().is_zero())
        };
        self.argument.invariant()[statement]
            .atoms()
            .iter()
            .all(is_eased)
    }

    fn told(&self, (goal, proof): &(Goal, Proof)) -> Told {
        if goal.conclusion == Formula::TRUE || self.is_harmless(goal) {
            return Told::Nothing;
        }
        let assumed = self.assumptions(goal);
        if !proof.is_slight() {
            return Told::Argued(self.speller.argue(proof, &assumed, 0));
        }
        let sources = assumed.sources(proof);
        if !sources.contains(&Source::Failure) {
            return Told::Nothing;
        }
        let name = |source| match source {
            Source::Named(name) => Some(name),
            _ => None,
        };
        Told::AtOnce(sources.into_iter().filter_map(name).collect())
    }

    fn parts_of(&self, is_wanted: impl Fn(&Goal) -> bool) -> Vec<&(Goal, Proof)> {
        let parts = self.argument.parts().iter();
        parts.filter(|(goal, _)| is_wanted(goal)).collect()
    }

    fn step_of(&self, goal: &Goal) -> Option<&Step> {
        match goal.occasion {
            Occasion::Step(step) => Some(&self.system.steps[step]),
            _ => None,
        }
    }

    /// What tells a step from the others of its line, each as words that complete "the job".
    fn features(&self, step: &Step) -> Vec<String> {
        let state = &self.system.state;
        let mut features = vec![
            format!("has level ${}$", step.level),
            format!(
                "goes to {}",
                machine(self.system.algorithm.rules[step.rule].machine)
            ),
        ];
        for (owed, (promise, _)) in state.owed.iter().enumerate() {
            let is_owed = step.image[state.came() + owed].as_constant().is_some();
            let verb = if is_owed { "is" } else { "is not" };
            features.push(format!("{verb} a promised {promise} job"));
        }
        if state.long_jobs.is_some() {
            let is_short = step.image[state.long()] == Linear::variable(state.long());
            let verb = if is_short { "is not" } else { "is" };
            features.push(format!("{verb} too long for the slowest machine"));
        }
        let job = Linear::variable(self.system.job());
        let of_level = &state.by_level[state.laws.rank(step.level)];
        for tracked in [&state.tracked, of_level]
            .into_iter()
            .filter(|jobs| !jobs.is_empty())
        {
            let variables = Vec::from_iter(tracked.iter().map(|size| size.terms()[0].0));
            let name = |variable: usize| &self.speller.names[variable].text;
            features.push(
                match variables
                    .iter()
                    .find(|&&variable| step.image[variable] == job)
                {
                    Some(&variable) => format!("becomes ${}$", name(variable)),
                    None => format!("is at most ${}$", name(variables[variables.len() - 1])),
                },
            );
        }
        features
    }

    /// Words for some of the steps, which leave out what all have in common.
    fn qualifier(&self, some: &[&Step], all: &[&Step]) -> String {
        if some.len() == all.len() {
            return String::new();
        }
        let all_have = |steps: &[&Step], feature: &String| {
            steps
                .iter()
                .all(|step| self.features(step).contains(feature))
        };
        let telling = |step: &Step| {
            Vec::from_iter(
                self.features(step)
                    .into_iter()
                    .filter(|feature| !all_have(all, feature)),
            )
        };
        let mut common = telling(some[0]);
        common.retain(|feature| all_have(some, feature));
        let matching = all
            .iter()
            .filter(|step| common.iter().all(|feature| all_have(&[step], feature)));
        let words = match matching.count() == some.len() {
            true => listed(common, "and"),
            false => {
                Vec::from_iter(some.iter().map(|step| listed(telling(step), "and"))).join(", or ")
            }
        };
        format!(", where the job {words}")
    }

    /// Why one line keeps one statement, or with none why it makes no illegal move.
    fn keeps(&self, line: usize, statement: Option<usize>) -> String {
        let is_of_line = |step: &Step| self.lines[step.rule] == line;
        let parts = self.parts_of(|goal| {
            goal.statement == statement && self.step_of(goal).is_some_and(is_of_line)
        });
        let mut by_text: Vec<(String, Vec<&Step>)> = Vec::new();
        let mut at_once: Option<Vec<String>> = None;
        let mut all = Vec::new();
        for part in parts {
            let told = self.told(part);
            let step = self.step_of(&part.0);
            all.extend(step.filter(|_| told != Told::Nothing));
            match told {
                Told::Nothing => {}
                Told::AtOnce(sources) => at_once.get_or_insert_default().extend(sources),
                Told::Argued(text) => match by_text.iter_mut().find(|(other, _)| *other == text) {
                    Some((_, steps)) => steps.extend(step),
                    None => by_text.push((text, Vec::from_iter(step))),
                },
            }
        }
        let subject = statement.map_or("The move is allowed".to_string(), |number| {
            format!("For {}", label(number))
        });
        let mut text = String::new();
        for (argued, steps) in &by_text {
            _ = write!(text, "{subject}{}: {argued}", self.qualifier(steps, &all));
        }
        if let (Some(mut sources), Some(statement)) = (at_once, statement) {
            sources.sort();
            sources.dedup();
            let sources = if sources.is_empty() {
                String::new()
            } else {
                format!(" from {}", listed(sources, "and"))
            };
            let otherwise = if by_text.is_empty() { "" } else { "Otherwise " };
            _ = writeln!(
                text,
                "{otherwise}{} follows at once{sources}.",
                label(statement)
            );
        }
        text
    }

    fn line(&self, line: usize) -> String {
        let statements = (0..self.argument.invariant().len()).map(Some);
        let text = String::from_iter(
            [None]
                .into_iter()
                .chain(statements)
                .map(|statement| self.keeps(line, statement)),
        );
        let text = if text.is_empty() {
            "Nothing is to be shown.\n"
        } else {
            &text
        };
        format!("\n\\smallskip\\noindent\\textbf{{Line {line}.}} {text}")
    }

    fn start(&self) -> String {
        let mut text = "At the start all loads are $0$, and the lemma holds.\n".to_string();
        for part in self.parts_of(|goal| goal.occasion == Occasion::Start) {
            if let (Told::Argued(argued), Some(statement)) = (self.told(part), part.0.statement) {
                _ = write!(text, "For {}: {argued}", label(statement));
            }
        }
        text
    }

    /// The lemma with its proof. An algorithm that needs no invariant has none.
    pub fn lemma(&self) -> String {
        let invariant = self.argument.invariant();
        let is_argued = |part: &(Goal, Proof)| matches!(self.told(part), Told::Argued(_));
        let lines =
            String::from_iter((1..=self.lines[self.lines.len() - 1]).map(|line| self.line(line)));
        if invariant.is_empty() {
            let has_doubtful_move = self
                .parts_of(|goal| self.step_of(goal).is_some())
                .into_iter()
                .any(is_argued);
            return if has_doubtful_move {
                lines + "\n"
            } else {
                String::new()
            };
        }
        format!(
            "{}\\begin{{proof}}\nWe use induction on the jobs. {}\
             Now let it hold before a job of size $p$, and consider the line that places the job. \
             We pass over each statement that the move leaves as it is or makes easier to meet, and \
             to show an implication we assume its hypothesis. ``By line~$i$'' means that the \
             condition of that line has failed.\n{lines}\\end{{proof}}\n\n",
            lemma_statement(self.speller, invariant),
            self.start(),
        )
    }

    /// The proof of the theorem from the lemma.
    pub fn stop(&self) -> String {
        let game = &self.system.algorithm.game;
        let ratio = self.speller.voice.say(&self.upper.ratio);
        let ratio = if ratio.contains([' ', '/']) {
            format!("({ratio})")
        } else {
            ratio
        };
        let [greater, lesser] = game.objective.falling("OPT", "ALG");
        let parts = self.parts_of(|goal| goal.occasion == Occasion::Stop);
        let item = |part: &&(Goal, Proof)| {
            let conclusion = self.speller.condition(&part.0.conclusion);
            match self.told(part) {
                Told::Argued(text) if text.starts_with(&conclusion) => text,
                Told::Argued(text) => format!("For {conclusion}: {text}"),
                _ => self.at_once(part, &conclusion),
            }
        };
        let sight = self.system.sight();
        let whole_jobs = match sight.tracked > 1 || sight.tracks_levels() {
            true => " Each of the largest jobs is also whole on some machine.",
            false => "",
        };
        let bounds = game.objective.words().bounds;
        format!(
            "Consider the end of a sequence that keeps the promises. The bounds on $OPT$ below have \
             these reasons. {bounds}{whole_jobs}\nWriting $ALG$ in the loads turns \
             ${greater} <= {ratio}*{lesser}$ into the following {}.\n{}\
             Each step of these proofs was checked by computer in exact arithmetic.\n",
            count(parts.len(), "condition").replace("1 condition", "condition"),
            itemised(parts.iter().map(item)),
        )
    }

    /// A stop's condition is worth its one reason.
    fn at_once(&self, (goal, proof): &(Goal, Proof), conclusion: &str) -> String {
        match proof {
            Proof::Sum(_) => self.speller.argue(proof, &self.assumptions(goal), 0),
            Proof::Cases(_) => format!("{conclusion} follows at once.\n"),
        }
    }
}
