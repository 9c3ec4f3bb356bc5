//! How a file gave its numbers. Nothing is decided by this.

use std::collections::BTreeMap;

use advex_exact::{Num, Root};
use petgraph::graph::NodeIndex;

use crate::{Member, Promise};

/// A `let` entry, as typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constant {
    pub name: String,
    pub text: String,
    /// For a `root_of`, its interval. The text is then the polynomial.
    pub between: Option<[String; 2]>,
}

impl Constant {
    /// The roots that have to be named to write these numbers.
    pub fn of_roots<'a>(numbers: impl IntoIterator<Item = &'a Num>) -> Vec<Constant> {
        Num::roots(numbers)
            .iter()
            .map(|root| Constant::of_root(root))
            .collect()
    }

    /// The value of a family's parameter, if that is a plain number.
    pub fn of_member(member: &Member) -> Option<Constant> {
        (!member.value.has_parameter()).then(|| Constant {
            name: member.name.clone(),
            text: member.value.in_full(),
            between: None,
        })
    }

    /// For a root, the line of a `.rules` file that defines it.
    pub fn root_line(&self) -> Option<String> {
        let Constant { name, text, .. } = self;
        let [low, high] = self.between.as_ref()?;
        Some(format!(
            "let {name} = root_of {text} between {low} and {high}"
        ))
    }

    /// The roots in these numbers that none of the constants defines, since a `root_of(…)` in an
    /// expression has brought them.
    pub fn of_other_roots<'a>(
        defined: &[Constant],
        numbers: impl IntoIterator<Item = &'a Num>,
    ) -> Vec<Constant> {
        let mut roots = Constant::of_roots(numbers);
        roots.retain(|root| defined.iter().all(|constant| constant.name != root.name));
        roots
    }

    fn of_root(root: &Root) -> Constant {
        Constant {
            name: root.name.clone(),
            text: root.spell(false),
            between: Some([root.low.to_string(), root.high.to_string()]),
        }
    }
}

/// The numbers that a file gave by way of its constants or as decimals, so that a copy of it can do
/// the same.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    pub constants: Vec<Constant>,
    pub ratio: Option<String>,
    pub due: Option<String>,
    pub speeds: BTreeMap<usize, String>,
    pub known: BTreeMap<Promise, String>,
    pub sizes: BTreeMap<NodeIndex, String>,
}

impl Spelling {
    /// The constants that a formula defines, which are all but the roots.
    pub fn formulas(&self) -> impl Iterator<Item = &Constant> {
        self.constants
            .iter()
            .filter(|constant| constant.between.is_none())
    }

    /// Without those that the field uses otherwise.
    pub const LETTERS: &str = "abcefhkqstuvwxyz";

    /// The letters, and then `a1`, `a2` and so on.
    pub fn names() -> impl Iterator<Item = String> {
        Spelling::LETTERS
            .chars()
            .map(String::from)
            .chain((1..).map(|index| format!("a{index}")))
    }
}
