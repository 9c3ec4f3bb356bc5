//! Exact real numbers, linear conditions over them, and their syntax. It knows nothing of
//! scheduling.
//!
//! Internal to advex: the crate `advex` has the stable interface.

mod alarm;
mod amount;
mod compute;
mod display;
mod effort;
mod enclosure;
mod error;
mod factor;
mod form;
mod formula;
mod function;
mod gcd;
mod interval;
mod isolation;
mod lexer;
mod linear;
mod modular;
mod naming;
mod num;
mod parameter;
mod parser;
mod polynomial;
mod rational;
mod root;
mod scope;
mod short;
mod spell;
mod sqrt;
mod substitution;
mod term;
mod words;

pub use alarm::{Alarm, poll, unless_stopped};
pub use amount::Amount;
pub use display::raised;
pub use effort::within_effort;
pub use error::SyntaxError;
pub use form::{Num, Parameter, Polynomial, Root};
pub use formula::{Atom, Formula};
pub use function::{MAX_PARAMETER_DEGREE, within_degree};
pub use interval::{Interval, is_infinity};
pub use lexer::to_ascii;
pub use linear::Linear;
pub use naming::RootNames;
pub use scope::{Meaning, Scope};
pub use spell::Name;
pub use substitution::Substitution;
pub use term::Term;
pub use words::{keyword, same_word, suggestion};
