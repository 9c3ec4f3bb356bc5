//! A family's bound as a function of its parameter.

use advex_ops::family::Function;
use advex_ops::{Choice, Error, Side};
use pyo3::prelude::*;

use crate::errors::{bad, raised};
use crate::number::Number;

#[pyclass(frozen, module = "advex._native")]
pub struct Cases(Function);

#[pymethods]
impl Cases {
    /// One side of the `pieces` of a JSON object, if some piece has that side.
    #[staticmethod]
    fn read(py: Python, json: &str, side: &str) -> PyResult<Option<Cases>> {
        let side = Side::named(side).map_err(bad("side"))?;
        let object =
            serde_json::from_str(json).map_err(|cause| raised(Error::mistake("pieces", cause)))?;
        let function = py
            .detach(|| Function::of_result(&object, side))
            .map_err(raised)?;
        Ok(function.map(Cases))
    }

    fn variable(&self) -> &str {
        self.0.variable()
    }

    fn listed(&self) -> Vec<(String, &str)> {
        self.0.cases().collect()
    }

    fn at(&self, py: Python, value: Number) -> PyResult<Number> {
        py.detach(|| self.0.at(&value.0))
            .map(Number)
            .map_err(raised)
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn sympy(&self, py: Python, variable: &str) -> PyResult<String> {
        py.detach(|| self.0.sympy(variable)).map_err(raised)
    }
}
