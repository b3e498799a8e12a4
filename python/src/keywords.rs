//! The keywords of each call, which are the flags of its command.

use cbqoa::Target;
use cbqoa::cli::keywords::{
    self, CompareKeywords, CompileKeywords, DecodeKeywords, KeywordError, ReadKeywords, SampleKeywords,
    SolveKeywords, VerifyKeywords,
};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use crate::front::InputError;

/// Pairs of a keyword and its value as text.
pub(crate) type Given = Vec<(String, String)>;

#[derive(IntoPyObject)]
pub(crate) struct KeywordFields {
    name: String,
    help: String,
    kind: &'static str,
    is_list: bool,
    choices: Vec<String>,
    default: Option<String>,
}

#[pyfunction]
#[pyo3(name = "keywords")]
pub(crate) fn list(call: &str) -> PyResult<Vec<KeywordFields>> {
    let listed = match call {
        "read" => keywords::list::<ReadKeywords>(),
        "compile" => keywords::list::<CompileKeywords>(),
        "solve" => keywords::list::<SolveKeywords>(),
        "compare" => keywords::list::<CompareKeywords>(),
        "sample" => keywords::list::<SampleKeywords>(),
        "decode" => keywords::list::<DecodeKeywords>(),
        "verify" => keywords::list::<VerifyKeywords>(),
        _ => return Err(PyKeyError::new_err(call.to_owned())),
    };
    let fields = |keywords::Keyword { name, help, kind, is_list, choices, default }| KeywordFields {
        name,
        help,
        kind: kind.into(),
        is_list,
        choices,
        default,
    };
    Ok(listed.into_iter().map(fields).collect())
}

pub(crate) fn refused(error: KeywordError) -> PyErr {
    InputError::new_err(error.to_string())
}

/// The target that Python made of a Qiskit backend, in the device format.
pub(crate) fn device(json: Option<String>) -> cbqoa::Result<Option<Target>> {
    let Some(json) = json else { return Ok(None) };
    Target::from_json(json.as_bytes()).map(Some).map_err(|error| error.in_file("`target`"))
}
