//! Random small games and algorithms.
#![allow(dead_code, reason = "each test target uses its own part")]

use advex_files::{Source, read_rules};
use advex_game::{Algorithm, Setting};
use fastrand::Rng;

pub fn rules(text: &str) -> Algorithm {
    read_rules(&Source::new("test.rules", text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// The text of an algorithm without a ratio. Promised values lie on the grid of `steps`. One in
/// `illegal_odds` of the rules may pick a machine without looking at the level.
pub fn algorithm(random: &mut Rng, machines: &[i64], steps: i64, illegal_odds: u32) -> String {
    let levels: Vec<String> = machines.iter().map(i64::to_string).collect();
    let objective = pick(random, &["early-work", "makespan"]);
    let (low, high) = (
        machines.iter().min().unwrap(),
        machines.iter().max().unwrap(),
    );
    let mut promises = vec![("total".to_string(), 2 * steps)];
    promises.extend([low, high].map(|level| (format!("total-{level}"), steps)));
    promises.dedup();
    promises.push(("largest".into(), steps));
    promises.push((
        "optimum".into(),
        if objective == "makespan" {
            steps
        } else {
            2 * steps
        },
    ));
    let mut known = Vec::new();
    for (name, most) in promises {
        if random.u32(..4) > 0 {
            continue;
        }
        let least = i64::from(!name.starts_with("total-"));
        known.push(if random.bool() {
            format!("{name}={}/{steps}", random.i64(least..=most))
        } else {
            name.clone()
        });

        if name == "largest" && random.bool() {
            known.push(
                pick(
                    random,
                    &[
                        "largest-level",
                        &format!("largest-level={low}"),
                        &format!("largest-level={high}"),
                    ],
                )
                .into(),
            );
        }
    }
    if random.u32(..5) == 0 {
        known.push("decreasing".into());
    }
    let mut text = format!("machines {}\nobjective {objective}\n", levels.join(", "));
    if !known.is_empty() {
        text += &format!("known {}\n", known.join(", "));
    }
    let game = rules(&format!("{text}else M1")).game;
    text + &body(random, &game, illegal_odds)
}

pub fn head(game: &Setting) -> String {
    let known = if game.all_promises().is_empty() {
        String::new()
    } else {
        format!("known {}\n", game.describe_promises())
    };
    format!(
        "{}\nobjective {}\n{known}",
        game.machine_words(ToString::to_string).join("\n"),
        game.objective
    )
}

/// A flag and some rules.
pub fn body(random: &mut Rng, game: &Setting, illegal_odds: u32) -> String {
    let (machines, count, low) = (
        game.machine_levels(),
        game.machines.len(),
        &game.levels()[0],
    );
    let mut variables: Vec<String> = (1..=count).map(|machine| format!("L{machine}")).collect();
    variables.extend(["p".to_string(), "p".to_string(), format!("S{low}")]);
    variables.extend(
        game.all_promises()
            .into_iter()
            .filter_map(|promise| promise.meaning().variable()),
    );
    variables.extend(Algorithm::held_names(game));
    let (variables, mut text): (Vec<&str>, _) = (
        variables.iter().map(String::as_str).collect(),
        "flags on\n".to_string(),
    );
    // One algorithm in four has the wider syntax.
    let is_wide = random.u8(..4) == 0;
    let (mut variables, mut effects) = (variables, vec!["", "", ", set on"]);
    if is_wide {
        text += "remember x\n";
        variables.extend(["x", "load(1)"]);
        effects.extend([
            ", clear on",
            ", set x = p",
            ", set on, x = max(x, p)",
            ", set x = load(1) + p/2",
        ]);
    }
    for _ in 0..random.usize(1..4) {
        if game.buffer() > 0 && random.bool() {
            let (slot, machine) = (random.usize(1..=game.buffer()), random.usize(..count));
            let mut condition = condition(random, &variables);
            if machines[machine] > *low && random.u32(..illegal_odds) > 0 {
                condition = format!(
                    "(H{slot} == 0 or G{slot} >= {}) and ({condition})",
                    machines[machine]
                );
            }
            text += &format!(
                "if {condition} then H{slot} to M{}{}\n",
                machine + 1,
                pick(random, &effects)
            );
            continue;
        }
        if is_wide && random.bool() {
            let narrowed = condition(random, &[&variables[..], &["L", "L"]].concat());
            let selector = pick(random, &["emptiest", "fullest", "first", "fullest(1)"]);
            text += &format!("{selector} where {narrowed}{}\n", pick(random, &effects));
            continue;
        }
        let machine = random.usize(..count);
        let mut condition = condition(random, &variables);
        if random.u32(..illegal_odds) > 0 {
            condition = format!("level >= {} and ({condition})", machines[machine]);
        }
        text += &format!(
            "if {condition} then M{}{}\n",
            machine + 1,
            pick(random, &effects)
        );
    }
    text + &format!(
        "else M{}\n",
        machines.iter().position(|level| level == low).unwrap() + 1
    )
}

fn condition(random: &mut Rng, variables: &[&str]) -> String {
    let [a, b, c] = [(); 3].map(|()| pick(random, variables));
    let constant = pick(
        random,
        &["1/3", "1/2", "2/3", "1", "(sqrt(2) - 1)", "(sqrt(5) - 1)"],
    );
    let sign = pick(random, &["<", "<=", "<=", ">", ">=", "==", "!="]);
    match random.u32(..9) {
        0 | 1 => format!("{a} {sign} {b}"),
        2 | 3 => format!("{a} + {b} {sign} {constant}"),
        4 => format!("{a} + {b} {sign} {constant} * {c}"),
        5 => format!(
            "sqrt(2) * {a} + {b} {sign} sqrt(2) * {c} + {}",
            pick(random, variables)
        ),
        6 => format!("max({a}, {b}) {sign} min({c}, {constant})"),
        7 => format!("not on and {a} {sign} {constant}"),
        _ => format!("on or {a} {sign} {b}"),
    }
}
