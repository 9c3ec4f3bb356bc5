//! Letters for a tree's irrational sizes, each defined as briefly as can be found.

use advex_exact::Num;

use crate::{Constant, Spelling, Tree};

/// With more names, their pairs are not tried.
const MAX_PAIRED: usize = 24;

/// The shortest of the size's own spellings, and of those as a fraction plus or minus one or two
/// earlier sizes.
fn briefest(size: &Num, named: &[(String, Num)]) -> String {
    let mut singles = Vec::new();
    for (name, value) in named {
        singles.push(('+', name, value.clone()));
        singles.push(('-', name, -value));
    }
    let mut sums: Vec<(String, Num)> = singles
        .iter()
        .map(|(sign, name, value)| (format!(" {sign} {name}"), value.clone()))
        .collect();
    if named.len() <= MAX_PAIRED {
        for (sign, name, value) in &singles {
            for (other_sign, other_name, other_value) in &singles {
                let text = if (sign, name) == (other_sign, other_name) {
                    format!(" {sign} 2*{name}")
                } else {
                    format!(" {sign} {name} {other_sign} {other_name}")
                };
                sums.push((text, value + other_value));
            }
        }
    }
    let mut spellings = vec![size.to_string()];
    spellings.extend(size.as_quotients());
    for (text, value) in sums {
        let rest = size - value;
        if rest.is_zero() {
            spellings.extend(text.strip_prefix(" + ").map(String::from));
        } else if rest.is_rational() {
            spellings.push(format!("{rest}{text}"));
        }
    }
    spellings
        .into_iter()
        .min_by_key(String::len)
        .unwrap_or_default()
}

/// A family's parameter is a name already.
fn is_worth_a_name(size: &Num) -> bool {
    !size.is_rational()
        && size
            .parameter()
            .is_none_or(|parameter| !size.has_form_of(&parameter.number()))
}

impl Tree {
    /// Gives the irrational sizes of a plain tree names, unless it has constants of its own besides
    /// roots.
    pub fn name_sizes(&mut self) {
        let is_rational = self.numbers().all(Num::is_rational) && !self.sequences.is_empty();
        let is_plain = self.sharing.is_none() && self.sand.is_none();
        if is_rational || !is_plain || self.spelling.formulas().next().is_some() {
            return;
        }
        let roots = Constant::of_roots(self.numbers());
        let mut spelling = Spelling {
            constants: roots.clone(),
            ..Spelling::default()
        };
        let member = self.game.member();
        let mut taken = Vec::from_iter(roots.iter().map(|root| &root.name));
        taken.extend(member.as_ref().map(|member| &member.name));
        let mut free_names = Spelling::names().filter(|name| !taken.contains(&name));
        let mut named: Vec<(String, Num)> = Vec::new();
        for node in self.nodes() {
            let Some(job) = self.job(node).filter(|job| is_worth_a_name(&job.size)) else {
                continue;
            };
            advex_exact::poll();
            let name = match named.iter().find(|(_, size)| *size == job.size) {
                Some((name, _)) => name.clone(),
                None => {
                    let name = free_names.next().unwrap_or_default();
                    let text = briefest(&job.size, &named);
                    spelling.constants.push(Constant {
                        name: name.clone(),
                        text,
                        between: None,
                    });
                    named.push((name.clone(), job.size.clone()));
                    name
                }
            };
            spelling.sizes.insert(node, name);
        }
        for (promise, value) in &self.game.known {
            if is_worth_a_name(value) {
                spelling.known.insert(*promise, briefest(value, &named));
            }
        }
        self.spelling = spelling;
    }
}
