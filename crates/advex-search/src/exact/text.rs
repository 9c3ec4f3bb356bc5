//! A policy as the lines of a `.rules` file.
//!
//! Rules cannot read what only a proof tracks. Where they need it, they keep their own copy: a flag
//! `seen` for `came`, and a remembered number `R1` for `Q1`. The invariant says that the two agree.

use std::collections::{BTreeMap, BTreeSet};

use advex_exact::{Formula, Linear, Name};

use super::game::{Move, RealGame, Reply};
use super::list::{List, Rule};
use super::policy::Policy;
use super::rough::Row;

struct Writer<'a> {
    game: &'a RealGame,
    /// The variables of the proof that the rules keep a copy of.
    copied: BTreeSet<usize>,
}

/// The rest of the head, the rules, and their invariant.
pub(super) fn text(policy: &Policy) -> String {
    let game = policy.game;
    let mut writer = Writer {
        game,
        copied: BTreeSet::new(),
    };
    for list in &policy.lists {
        for rule in &list.rules {
            let read = writer.guard(list, rule);
            writer.copy_all(read.variables().collect());
        }
    }
    let mut invariant = Vec::from_iter(
        writer
            .copied
            .iter()
            .flat_map(|&variable| writer.agreement(variable)),
    );
    for lemma in &policy.lemmas {
        invariant.push(writer.spell(lemma, &game.state.names));
    }
    for rows in &policy.regions {
        let outside = Formula::any(rows.iter().map(|row| row.exact().negated().into()));
        invariant.push(writer.spell(&outside, &game.state.names));
    }
    let mut text = writer.declarations() + &aligned(writer.lines(policy)) + "\n";
    for condition in invariant {
        text += &format!("invariant {condition}\n");
    }
    for variable in last_tracked(game) {
        let name = &game.state.names[variable].text;
        if !text.contains(name) {
            text += &format!("invariant {name} >= 0   # the bound on OPT needs this job\n");
        }
    }
    text
}

/// The last tracked job of each kind. A proof tracks no more than the invariant speaks of.
fn last_tracked(game: &RealGame) -> impl Iterator<Item = usize> {
    let kinds = [&game.state.tracked]
        .into_iter()
        .chain(&game.state.by_level);
    kinds.filter_map(|jobs| Some(jobs.last()?.terms()[0].0))
}

/// A rule's conditions, and what follows `then`.
#[derive(Clone, PartialEq)]
struct Line {
    conditions: Vec<String>,
    action: String,
}

fn aligned(lines: Vec<Line>) -> String {
    /// A longer condition does not push the others' actions out.
    const WIDEST: usize = 60;
    let condition = |line: &Line| {
        let part = |part: &String| match line.conditions.len() > 1 && part.contains(" or ") {
            true => format!("({part})"),
            false => part.clone(),
        };
        Vec::from_iter(line.conditions.iter().map(part)).join(" and ")
    };
    let lengths = lines.iter().map(|line| condition(line).len());
    let width = lengths
        .filter(|&length| length <= WIDEST)
        .max()
        .unwrap_or(0);
    let mut text = String::new();
    for line in &lines {
        if line.conditions.is_empty() {
            return text + &format!("else {}\n", line.action);
        }
        text += &format!("if {:width$} then {}\n", condition(line), line.action);
    }
    // No job reaches this line: the game has no other.
    text + "else first\n"
}

impl Writer<'_> {
    fn is_tracked(&self, variable: usize) -> bool {
        variable > self.game.state.best()
    }

    fn is_flag(&self, variable: usize) -> bool {
        self.game.state.names[variable].is_flag
    }

    /// The tracked job of the same kind that is one rank higher.
    fn next_larger(&self, variable: usize) -> Option<usize> {
        let state = &self.game.state;
        match state.place_by_level(variable) {
            Some((lower_levels, rank)) => {
                Some(state.largest_of_level(lower_levels, rank.checked_sub(1)?))
            }
            None => (variable > state.largest(0)).then(|| variable - 1),
        }
    }

    fn copy_all(&mut self, mut read: Vec<usize>) {
        while let Some(variable) = read.pop() {
            if self.is_flag(variable) || self.is_tracked(variable) {
                self.copied.insert(variable);
                read.extend(self.next_larger(variable));
            }
        }
    }

    fn name_of_copy(&self, variable: usize) -> String {
        let name = &self.game.state.names[variable].text;
        name.replace("came", "seen").replace('Q', "R")
    }

    fn agreement(&self, variable: usize) -> Vec<String> {
        let (name, copy) = (
            &self.game.state.names[variable].text,
            self.name_of_copy(variable),
        );
        if self.is_flag(variable) {
            vec![
                format!("{copy} or not {name}"),
                format!("{name} or not {copy}"),
            ]
        } else {
            vec![format!("{copy} == {name}")]
        }
    }

    fn declarations(&self) -> String {
        let mut text = String::new();
        for (key, are_flags) in [("flags", true), ("remember", false)] {
            let declared = self
                .copied
                .iter()
                .filter(|&&variable| self.is_flag(variable) == are_flags);
            let names = Vec::from_iter(declared.map(|&variable| self.name_of_copy(variable)));
            if !names.is_empty() {
                text += &format!("{key} {}\n", names.join(", "));
            }
        }
        for &variable in &self.copied {
            let meaning = self.game.state.meaning(variable).unwrap_or_default();
            text += &format!("# {}: {meaning}\n", self.name_of_copy(variable));
        }
        if text.is_empty() { text } else { text + "\n" }
    }

    /// Whether a job of this list may become that tracked job.
    fn may_change(&self, list: &List, variable: usize) -> bool {
        let unchanged = Linear::variable(variable);
        let changes = |jobs: &Move| jobs.replies[0].change.image[variable] != unchanged;
        self.is_tracked(variable) && list.moves.iter().any(changes)
    }

    /// In it a tracked job stands for its size after the reply, and all else for its value before.
    fn guard(&self, list: &List, rule: &Rule) -> Formula {
        let Reply {
            change,
            exactly_legal,
            ..
        } = &list.moves[0].replies[rule.reply];
        let after = |variable: usize| match self.is_tracked(variable) {
            true => Linear::variable(variable),
            false => change.image[variable].clone(),
        };
        let fails = |row: &Row| row.exact().negated().substitute(&after).into();
        let clauses = rule
            .clauses
            .iter()
            .map(|clause| Formula::any(clause.iter().map(fails)));
        let is_last = list
            .rules
            .last()
            .is_some_and(|last| last.reply == rule.reply);
        let legal = (!is_last).then(|| exactly_legal.clone());
        Formula::all(legal.into_iter().chain(clauses))
    }

    fn lines_of(&self, list: &List) -> Vec<Line> {
        let mut names = self.game.state.names.clone();
        let mut flags_set = String::new();
        let mut changing = Vec::new();
        for &variable in &self.copied {
            names[variable].text = self.name_of_copy(variable);
            let is_owed = |owed: &usize| variable == self.game.state.came() + owed;
            if self.may_change(list, variable) {
                changing.push(variable);
            } else if list.moves[0].owed.iter().any(is_owed) {
                flags_set += &format!(", set {}", names[variable].text);
            }
        }
        let lines = |test: Option<String>, effects: &str, guard: &dyn Fn(&Rule) -> Vec<String>| {
            let line = |rule: &Rule| Line {
                conditions: test.iter().cloned().chain(guard(rule)).collect(),
                action: format!(
                    "{}{flags_set}{effects}",
                    list.moves[0].replies[rule.reply].action
                ),
            };
            Vec::from_iter(list.rules.iter().map(line))
        };
        if let [only] = changing[..] {
            let copy = names[only].text.clone();
            names[only].text = format!("max({copy}, p)");
            let effect = format!(", set {copy} = {}", names[only].text);
            return lines(None, &effect, &|rule| {
                self.parts(&self.guard(list, rule), &names)
            });
        }
        // Nested `max` and `min` would say the same in fewer lines, but their proof has a case for each
        // choice in each of them. So there are lines for each rank that the job may take.
        let of_rank = |rank: usize| {
            let moved = &changing[rank..];
            let sources = [self.game.job].into_iter().chain(moved.iter().copied());
            let moves = BTreeMap::from_iter(moved.iter().copied().zip(sources));
            let after =
                |variable: usize| Linear::variable(*moves.get(&variable).unwrap_or(&variable));
            let effect = |(&to, &from): (&usize, &usize)| {
                format!(", set {} = {}", names[to].text, names[from].text)
            };
            let test = moved
                .first()
                .map(|&first| format!("p > {}", names[first].text));
            let effects = String::from_iter(moves.iter().map(effect));
            lines(test, &effects, &|rule| {
                self.parts(&self.guard(list, rule).substitute(&after), &names)
            })
        };
        (0..=changing.len()).flat_map(of_rank).collect()
    }

    fn parts(&self, condition: &Formula, names: &[Name]) -> Vec<String> {
        let parts = condition.conjuncts().iter();
        parts.map(|part| self.spell(part, names)).collect()
    }

    /// The levels rise. Within one the owed jobs come first, unless they are treated as the others.
    fn lines(&self, policy: &Policy) -> Vec<Line> {
        let state = &self.game.state;
        let mut lines = Vec::new();
        for of_level in policy
            .lists
            .chunk_by(|one, other| one.moves[0].level == other.moves[0].level)
        {
            let level = of_level[0].moves[0].level;
            let mut lists = Vec::from_iter(
                of_level
                    .iter()
                    .map(|list| (&list.moves[0].owed, self.lines_of(list))),
            );
            lists.sort_by_key(|(owed, _)| std::cmp::Reverse(owed.len()));
            if lists.iter().all(|(_, own)| *own == lists[0].1) {
                lists.truncate(1);
            }
            let last = lists.len() - 1;
            for (place, (owed, own)) in lists.into_iter().enumerate() {
                let mut tests = Vec::new();
                if level < state.game.top_level() {
                    tests.push(format!("level == {level}"));
                }
                for &owed in owed.iter().filter(|_| place < last) {
                    let (_, by_rank) = &state.owed[owed];
                    let is_owed = state.translate(&by_rank[state.laws.rank(level)], None);
                    tests.push(self.spell(&is_owed, &state.names));
                }
                lines.extend(own.into_iter().map(|line| Line {
                    conditions: [tests.clone(), line.conditions].concat(),
                    ..line
                }));
            }
        }
        lines
    }

    fn spell(&self, condition: &Formula, names: &[Name]) -> String {
        self.game.voice.condition(condition, names, None)
    }
}
