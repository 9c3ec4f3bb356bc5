//! `advex._native`: the numbers, the files and the operations of advex for Python. `python/advex`
//! gives them their interface.

mod curve;
mod document;
mod errors;
mod function;
mod game;
mod inputs;
mod number;
mod operations;
mod report;
mod running;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::curve::Cases;
    #[pymodule_export]
    use crate::document::Document;
    #[pymodule_export]
    use crate::game::Model;
    #[pymodule_export]
    use crate::number::{Number, spell};
    #[pymodule_export]
    use crate::operations::Operations;
    #[pymodule_export]
    use crate::report::Report;
    #[pymodule_export]
    use crate::running::Running;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_MACHINES: usize = advex_game::Setting::MAX_MACHINES;

    /// The whole `advex` command. Returns its exit status.
    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| advex::main(arguments))
    }
}
