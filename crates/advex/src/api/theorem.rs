//! The bounds of a family of games, for every value of its parameter.

use std::fmt;
use std::path::Path;

use advex_ops::{Side, family};
use serde_json::Value;

use super::error::Error;
use super::limits::Limits;
use super::number::Number;

/// What the checker has accepted of a family.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Theorem {
    /// No algorithm does better.
    pub lower: Option<Function>,
    /// Some algorithm does as well.
    pub upper: Option<Function>,
    /// Whether the two are proved, and meet, for every value.
    pub is_tight: bool,
}

/// A bound as a function of the parameter. It displays as a line for each of its cases.
#[derive(Clone, Debug)]
pub struct Function(family::Function);

impl Theorem {
    /// Checks a family's claim, which is a folder or `@NAME`. A claim that is false is an [`Error::Input`].
    ///
    /// ```
    /// let theorem = advex::Theorem::open("@makespan-11-by-speed", &Default::default())?;
    /// let ratio = theorem.lower.filter(|_| theorem.is_tight).expect("the bounds meet");
    /// assert_eq!(ratio.at(&"3".parse()?)?, "4/3".parse()?);
    /// assert!(ratio.to_string().starts_with("(2*s + 1)/(s + 1) for s in [1, (1 + sqrt(5))/2]"));
    /// # Ok::<(), advex::Error>(())
    /// ```
    pub fn open(path: impl AsRef<Path>, limits: &Limits) -> Result<Theorem, Error> {
        let entry =
            advex_ops::verify::family_entry(path.as_ref(), &limits.context()).map_err(Error::of)?;
        Ok(Theorem::of_result(&entry)?.expect("the entry is a family's"))
    }

    pub(super) fn of_result(object: &Value) -> Result<Option<Theorem>, Error> {
        let side = |side: Side| -> Result<Option<Function>, Error> {
            Ok(family::Function::of_result(object, side)
                .map_err(Error::of)?
                .map(Function))
        };
        let theorem = Theorem {
            lower: side(Side::Lower)?,
            upper: side(Side::Upper)?,
            is_tight: object["tight"] == true,
        };
        Ok(object.get("for").map(|_| theorem))
    }
}

impl Function {
    /// The name of the parameter.
    pub fn variable(&self) -> &str {
        self.0.variable()
    }

    /// The exact bound for one value. A value for which none is proved is an [`Error::Input`].
    pub fn at(&self, value: &Number) -> Result<Number, Error> {
        self.0.at(&value.0).map(Number).map_err(Error::of)
    }

    /// Text that SymPy's `sympify` reads as a `Piecewise`. The root of a polynomial is a call of the
    /// undefined function `root_of(Lambda(r_, POLYNOMIAL), LOW, HIGH)`.
    pub fn to_sympy(&self) -> Result<String, Error> {
        self.0.sympy(self.variable()).map_err(Error::of)
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
