//! `compare`.

use cbqoa::cli::keywords::{CompareKeywords, parse};
use pyo3::prelude::*;

use crate::call;
use crate::front::Keywords;
use crate::keywords::{Given, device, refused};
use crate::problem::ProblemHandle;

#[derive(IntoPyObject)]
pub(crate) struct ComparisonFields {
    json: String,
    text: String,
    csv: String,
    html: String,
    notices: Vec<String>,
}

#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    problem: ProblemHandle,
    notices: Vec<String>,
    keywords: Given,
    backend: Option<String>,
    observer: Option<Bound<'_, PyAny>>,
) -> PyResult<ComparisonFields> {
    let mut keywords: CompareKeywords = parse(&keywords).map_err(refused)?;
    call::run(py, keywords.threads(), observer.as_ref(), move |caller| {
        let (options, compare_options) = keywords.options(&problem.0, device(backend)?)?;
        let comparison = cbqoa::study::compare(&problem.0, &options, &compare_options, &caller.monitor)?;
        let table = comparison.table_for(&Keywords, &notices);
        Ok(ComparisonFields {
            json: serde_json::to_string(&table).expect("every key of a table is a string"),
            text: table.text(),
            csv: table.csv(),
            html: table.html()?,
            notices: table.notices,
        })
    })
}
