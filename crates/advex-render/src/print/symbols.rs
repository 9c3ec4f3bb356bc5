//! A tree's numbers in its author's words, with letters for the irrational sizes that have none, so
//! that loads and values can be written exactly and still be read.
//!
//! A letter is brought in when a size is first written, so the legend must be asked for last.

use std::cell::RefCell;

use advex_check::Position;
use advex_exact::{Amount, Num, to_ascii};
use advex_game::{Constant, Job, Promise, Ratio, Spelling, Tree, Voice};

use crate::text::{decimal, sum_of_names};

/// An irrational ratio with more characters is given by its ALG and OPT, and in decimals.
const LONG_RATIO: usize = 24;
/// Within a sentence, a value with more characters is given in decimals.
const LONG_VALUE: usize = 12;
/// Within a sum, a size with more characters gets a letter.
const LONG_SIZE: usize = 7;

/// A value with the sizes that add up to it.
#[derive(Clone)]
struct Sum<'a> {
    value: Num,
    sizes: Vec<&'a Num>,
}

impl Amount for Sum<'_> {
    fn plus(self, other: Self) -> Self {
        Sum {
            value: self.value + other.value,
            sizes: [self.sizes, other.sizes].concat(),
        }
    }

    fn least(self, other: Self) -> Self {
        if self.value < other.value {
            self
        } else {
            other
        }
    }

    fn greatest(self, other: Self) -> Self {
        if self.value < other.value {
            other
        } else {
            self
        }
    }
}

/// One of the file's constants, or a root that has no name there.
struct Defined {
    name: String,
    phrase: String,
    is_root: bool,
}

/// A name that was added for a size.
struct Letter {
    name: String,
    formula: String,
    size: Num,
}

/// The phrases that define the symbols.
pub struct Legend {
    /// Those up to the last that the ratio may need.
    pub for_the_claim: Vec<String>,
    pub others: Vec<String>,
}

/// An end of the outline, as in `ALG <= 1 + a`, `OPT = 2` and `>= sqrt(2)`.
pub struct Outcome {
    pub alg: String,
    pub opt: String,
    pub ratio: String,
}

/// Writes formulas in the syntax of the files.
pub struct Symbols<'a> {
    tree: &'a Tree,
    voice: Voice,
    constants: Vec<Defined>,
    /// In the order of their first use.
    letters: RefCell<Vec<Letter>>,
}

/// Whether a name would be taken for one of a proof's own.
fn is_reserved(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    ["ALG", "OPT"].contains(&name) || (stem != name && ["J", "M", "B_"].contains(&stem))
}

/// Whether a formula is just a fraction.
pub fn is_fraction(formula: &str) -> bool {
    formula
        .parse::<Num>()
        .is_ok_and(|number| number.is_rational())
}

/// A ratio's formula with its decimals, as a phrase.
pub fn with_decimals(formula: &str, ratio: &Num) -> String {
    if formula.parse::<f64>().is_ok() || ratio.has_parameter() {
        format!("${formula}$")
    } else {
        format!("${formula} ~ {:.6}$", ratio.approx())
    }
}

/// `root of $POLYNOMIAL$ between $LOW$ and $HIGH$`, if the constant is a root.
pub fn root_phrase(constant: &Constant) -> Option<String> {
    let [low, high] = constant.between.as_ref()?;
    let (polynomial, low, high) = (to_ascii(&constant.text), to_ascii(low), to_ascii(high));
    Some(format!(
        "root of ${polynomial}$ between ${low}$ and ${high}$"
    ))
}

/// ` ~ 0.414214`, or nothing for a fraction and for a function of a family's parameter.
fn decimals_if_irrational(size: &Num) -> String {
    if size.is_rational() || size.has_parameter() {
        String::new()
    } else {
        format!(" ~ {:.6}", size.approx())
    }
}

/// Seven digits of a number.
pub fn rough(number: &Num) -> String {
    let value = number.approx();
    match value.log10().floor() as i32 {
        power @ -2..=6 => format!("{value:.*}", (6 - power.max(0)) as usize),
        _ if value <= 0.0 || !value.is_finite() => format!("{value}"),
        power @ 0.. => format!("{:.6} * 10^{power}", value / 10f64.powi(power)),
        power => format!("{:.6}/10^{}", value / 10f64.powi(power), -power),
    }
}

fn define(constant: &Constant, tree: &Tree) -> Defined {
    let name = constant.name.clone();
    let phrase = root_phrase(constant).map(|root| format!("${name}$ is the {root}"));
    let is_root = phrase.is_some();
    let phrase = phrase.unwrap_or_else(|| {
        // Its value is at hand only if some job has just this size.
        let typed = tree.spelling.sizes.iter().find(|(_, text)| **text == name);
        let job = typed.and_then(|(node, _)| tree.job(*node));
        let decimals = job.map(|job| decimals_if_irrational(&job.size));
        let formula = to_ascii(&constant.text);
        format!("${name} = {formula}{}$", decimals.unwrap_or_default())
    });
    Defined {
        name,
        phrase,
        is_root,
    }
}

impl<'a> Symbols<'a> {
    pub fn new(tree: &'a Tree) -> Symbols<'a> {
        let mut typed = &tree.spelling.constants[..];
        let mut voice = Voice::of(tree);
        if typed.iter().any(|constant| is_reserved(&constant.name)) {
            typed = &[];
            voice = Voice::default();
        }
        let roots = Constant::of_roots(tree.numbers());
        let is_unnamed = |root: &&Constant| typed.iter().all(|constant| constant.name != root.name);
        let constants = roots.iter().filter(is_unnamed).chain(typed);
        Symbols {
            tree,
            voice,
            constants: constants.map(|constant| define(constant, tree)).collect(),
            letters: RefCell::default(),
        }
    }

    pub fn voice(&self) -> &Voice {
        &self.voice
    }

    /// Whether the author's own texts can be printed, with the constants that they use.
    pub fn keeps_constants(&self) -> bool {
        let mut typed = self.tree.spelling.constants.iter();
        typed.all(|constant| self.is_constant(&constant.name))
    }

    fn is_constant(&self, name: &str) -> bool {
        let is_parameter = self
            .tree
            .game
            .member()
            .is_some_and(|member| member.name == name);
        is_parameter || self.constants.iter().any(|constant| constant.name == name)
    }

    /// Its numbers have no decimals then.
    fn is_of_family(&self) -> bool {
        self.tree.numbers().any(Num::has_parameter)
    }

    pub fn size(&self, size: &Num) -> String {
        match self.voice.typed(size) {
            Some(typed) => typed.to_string(),
            None if size.is_rational() || self.is_constant(&size.to_string()) => {
                self.voice.plain(size)
            }
            None => self.letter(size),
        }
    }

    /// As [`Symbols::size`], with a letter for any that is long.
    pub fn brief(&self, size: &Num) -> String {
        let text = self.size(size);
        if text.len() <= LONG_SIZE && !text.contains(' ') {
            text
        } else {
            self.letter(size)
        }
    }

    fn letter(&self, size: &Num) -> String {
        let mut letters = self.letters.borrow_mut();
        if let Some(letter) = letters.iter().find(|letter| letter.size == *size) {
            return letter.name.clone();
        }
        let is_free = |name: &String| {
            !self.is_constant(name) && letters.iter().all(|letter| letter.name != *name)
        };
        let name = if self.tree.sequences.is_empty() {
            Spelling::names().find(is_free)
        } else {
            // A long list of layers reads better with one letter.
            (1..).map(|index| format!("p{index}")).find(is_free)
        };
        let name = name.unwrap_or_default();
        letters.push(Letter {
            name: name.clone(),
            formula: self.voice.say(size),
            size: size.clone(),
        });
        name
    }

    /// `= 7`, or `~ 41.283194` where the exact value is long.
    pub fn equals(&self, number: &Num) -> String {
        let exact = self.voice.plain(number);
        if exact.len() <= LONG_VALUE || number.has_parameter() {
            format!("= {exact}")
        } else {
            format!("~ {}", rough(number))
        }
    }

    /// The tree's ratio, or `R` if that is long.
    pub fn claim(&self) -> String {
        let text = self.voice.say(&self.tree.ratio);
        let constants = &self.tree.spelling.constants;
        let is_r_free = constants.iter().all(|constant| constant.name != "R");
        if text.len() > 2 * LONG_RATIO && is_r_free {
            "R".to_string()
        } else {
            text
        }
    }

    /// A ratio that is at least the tree's, and how it compares.
    pub fn against_claim(&self, ratio: &Ratio) -> String {
        let text = match ratio {
            Ratio::Finite(value) if *value == self.tree.ratio => return self.claim(),
            Ratio::Finite(value) if self.is_of_family() => self.voice.say(value),
            Ratio::Finite(value) if value.to_string().len() > LONG_VALUE => {
                let shows_margin = |&places: &usize| {
                    let rounded = decimal(value, places).parse::<Num>();
                    rounded.is_ok_and(|rounded| rounded > self.tree.ratio)
                };
                decimal(value, (6..40).find(shows_margin).unwrap_or(40))
            }
            _ => ratio.to_string(),
        };
        format!("{text} > {}", self.claim())
    }

    /// These sizes added up, as in `1 + 2*a`.
    pub fn sum<'n>(&self, sizes: impl IntoIterator<Item = &'n Num>) -> String {
        self.sum_by(sizes.into_iter().collect(), |size| self.brief(size))
    }

    fn sum_by(&self, mut sizes: Vec<&Num>, name: impl Fn(&Num) -> String) -> String {
        sizes.sort();
        let (fractions, named): (Vec<&Num>, Vec<&Num>) =
            sizes.into_iter().partition(|size| is_fraction(&name(size)));
        let has_constant = !fractions.is_empty() || named.is_empty();
        let constant = has_constant.then(|| self.voice.plain(&fractions.into_iter().sum()));
        sum_of_names(constant, &named, name, |text| {
            text.contains([' ', '/', '*'])
        })
    }

    /// `J3 = (a, 2)`, where the first job has the number 1. Identical machines need no level.
    pub fn job(&self, number: usize, job: &Job) -> String {
        match self.tree.game.levels().len() {
            1 => format!("J{number} = {}", self.size(&job.size)),
            _ => format!("J{number} = ({}, {})", self.size(&job.size), job.level),
        }
    }

    /// A phrase for each run of equal jobs among the last `count` of these.
    pub fn last_jobs(&self, jobs: &[Job], count: usize) -> Vec<String> {
        let mut done = jobs.len() - count;
        let mut phrases = Vec::new();
        for run in jobs[done..].chunk_by(|one, other| one == other) {
            let first = done + 1;
            done += run.len();
            let last = self.job(done, &run[0]);
            phrases.push(match run.len() {
                1 => format!("${last}$"),
                2 => format!("$J{first} = {last}$"),
                _ => format!("$J{first}$ to ${last}$"),
            });
        }
        phrases
    }

    /// The value of a schedule of these jobs, as a sum of sizes.
    fn value(&self, jobs: &[Job], machines: &[usize], loads: &[Num], value: &Num) -> String {
        let game = &self.tree.game;
        if value.is_rational() {
            return self.voice.plain(value);
        }
        if game.has_speeds() {
            return self.size(value);
        }
        let loads = loads.iter().enumerate().map(|(machine, load)| Sum {
            value: load.clone(),
            sizes: sizes_on(machine, jobs, machines).collect(),
        });
        let due = game.due.as_ref().map(|due| Sum {
            value: due.clone(),
            sizes: vec![due],
        });
        let sum = game.objective.value(loads, due.as_ref());
        self.sum_by(sum.sizes, |size| self.size(size))
    }

    /// The position has the algorithm's best way to place the last `fixed` jobs, so with any of
    /// those it may also do worse.
    pub fn outcome(&self, position: &Position, fixed: usize) -> Outcome {
        let (alg_sign, ratio_sign) = match fixed {
            0 => ("=", "="),
            _ if self.tree.game.objective.maximises() => ("<=", ">="),
            _ => (">=", ">="),
        };
        let ratio = match &position.ratio {
            ratio if *ratio == self.tree.ratio => format!("{ratio_sign} {}", self.claim()),
            Ratio::Finite(ratio) if self.is_of_family() => match ratio.to_string() {
                text if text.len() > LONG_RATIO => format!("> {}", self.claim()),
                text => format!("{ratio_sign} {text}"),
            },
            Ratio::Finite(ratio)
                if !ratio.is_rational() && ratio.to_string().len() > LONG_RATIO =>
            {
                format!("> {}", decimal(ratio, 6))
            }
            ratio => format!("{ratio_sign} {ratio}"),
        };
        let (jobs, optimum) = (position.jobs(), &position.optimum);
        let alg = self.value(&jobs, &position.machines, &position.loads, &position.alg);
        let opt = self.value(&jobs, &optimum.machines, &optimum.loads, &optimum.value);
        Outcome {
            alg: format!("ALG {alg_sign} {alg}"),
            opt: format!("OPT = {opt}"),
            ratio,
        }
    }

    /// A phrase such as `$T = 2$` for each promised size that has a variable.
    pub fn promised(&self) -> Vec<String> {
        let game = &self.tree.game;
        let phrase = |(&promise, value): (&Promise, &Num)| {
            let variable = promise.meaning().variable()?;
            let is_bound = game.benchmark() == Some(promise) && game.bound_for_optimum().is_some();
            let sign = if is_bound {
                game.objective.falling(">=", "<=")[0]
            } else {
                "="
            };
            Some(match self.size(value) {
                // The author's constant has the variable's own name.
                size if size == variable && !is_bound => format!("${variable}$"),
                size => format!("${variable} {sign} {size}$"),
            })
        };
        game.known.iter().filter_map(phrase).collect()
    }

    /// A phrase for each other promise.
    pub fn remarks(&self) -> Vec<String> {
        let known = self.tree.game.known.iter();
        known
            .filter(|(promise, _)| promise.meaning().variable().is_none())
            .map(|(promise, value)| promise.meaning().remark(&self.size(value)))
            .collect()
    }

    pub fn legend(&self) -> Legend {
        let ratio = self.voice.say(&self.tree.ratio);
        let may_be_needed = |constant: &Defined| {
            let mut words = ratio.split(|c: char| !c.is_alphanumeric() && c != '_');
            constant.is_root || words.any(|word| word == constant.name)
        };
        let last_needed = self.constants.iter().rposition(may_be_needed);
        let phrases = self
            .constants
            .iter()
            .map(|constant| constant.phrase.clone());
        let mut for_the_claim: Vec<String> = phrases.collect();
        let mut others = for_the_claim.split_off(last_needed.map_or(0, |last| last + 1));
        if self.claim() != ratio {
            for_the_claim.push(format!("$R = {}$", ratio.replace('/', " / ")));
        }
        for letter in self.letters.borrow().iter() {
            let decimals = decimals_if_irrational(&letter.size);
            others.push(format!("${} = {}{decimals}$", letter.name, letter.formula));
        }
        Legend {
            for_the_claim,
            others,
        }
    }
}

/// The sizes on one machine. `machines` has each job's machine.
pub fn sizes_on<'a>(
    machine: usize,
    jobs: &'a [Job],
    machines: &'a [usize],
) -> impl Iterator<Item = &'a Num> {
    let placed = jobs.iter().zip(machines);
    placed
        .filter(move |(_, on)| **on == machine)
        .map(|(job, _)| &job.size)
}
