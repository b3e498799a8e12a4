//! `cbqoa._native`: the library's calls for the Python package beside this folder.
//!
//! It holds no algorithm and no list of options. python/cbqoa/_native.pyi describes it from Python's side.

mod call;
mod circuit;
mod compare;
mod front;
mod keywords;
mod problem;
mod report;
mod solve;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        circuit::compile,
        compare::compare,
        keywords::list,
        problem::{ProblemHandle, SourceHandle},
        report::ReportHandle,
        solve::solve,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| cbqoa::cli::main_with(&arguments))
    }

    /// No input is known to cause a panic, so the test of what follows one needs this.
    #[pyfunction]
    fn _panic(py: Python<'_>) -> PyResult<()> {
        crate::call::run(py, None, None, |_| panic!("a test asked for it"))
    }
}
