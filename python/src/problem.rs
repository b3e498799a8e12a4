//! From Python's values to a problem, and from a solution back.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use cbqoa::cli::keywords::{ReadKeywords, parse};
use cbqoa::{Data, DataConstraint, Outline, Problem, Sense, Solution, Vartype};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::call;
use crate::front::{InputError, exception, worded};
use crate::keywords::{Given, refused};

/// Products of variables, each with its coefficient.
type Terms = Vec<(Vec<usize>, f64)>;

/// A solution's objective, whether it is feasible, its bits, its text, and the value of each variable.
pub(crate) type SolutionRow = (f64, bool, String, String, Vec<i64>);

pub(crate) fn solution_row(problem: &Problem, solution: &Solution) -> SolutionRow {
    let (bits, values) = (solution.bits.to_string(), problem.values(solution));
    (solution.objective, solution.feasible, bits, solution.to_string(), values)
}

enum Origin {
    Path(PathBuf),
    Contents(Vec<u8>),
    Memory(Data),
}

/// What a problem is made of. Reading takes it out, which saves a copy.
#[pyclass(name = "Source", module = "cbqoa._native", frozen)]
pub(crate) struct SourceHandle(Mutex<Option<Origin>>);

impl From<Origin> for SourceHandle {
    fn from(origin: Origin) -> Self {
        Self(Mutex::new(Some(origin)))
    }
}

#[pymethods]
impl SourceHandle {
    #[staticmethod]
    fn path(path: PathBuf) -> Self {
        Origin::Path(path).into()
    }

    #[staticmethod]
    fn contents(contents: &[u8]) -> Self {
        Origin::Contents(contents.to_vec()).into()
    }

    #[staticmethod]
    fn graph(
        vertices: Vec<String>,
        edges: Vec<(usize, usize, Option<f64>)>,
        vertex_weights: Option<Vec<f64>>,
        directed: bool,
    ) -> Self {
        Origin::Memory(Data::Graph { vertices, edges, vertex_weights, directed }).into()
    }

    /// The arrays come as bytes, since the stable ABI of Python 3.10 has no buffer protocol.
    #[staticmethod]
    fn matrix(size: usize, names: Option<Vec<String>>, rows: &[u8], columns: &[u8], values: &[u8]) -> Self {
        let [rows, columns, values] = [rows, columns, values].map(|array| array.as_chunks::<8>().0);
        let index = |bytes| usize::try_from(u64::from_ne_bytes(bytes)).unwrap_or(usize::MAX);
        let mut entries = Vec::with_capacity(values.len());
        for ((&row, &column), &value) in rows.iter().zip(columns).zip(values) {
            entries.push((index(row), index(column), f64::from_ne_bytes(value)));
        }
        Origin::Memory(Data::Matrix { size, names, entries }).into()
    }

    #[staticmethod]
    fn terms(variables: Vec<String>, terms: Terms, vartype: Option<&str>, one_is_up: bool) -> Self {
        let vartype = vartype.map(|name| if name == "spin" { Vartype::Spin } else { Vartype::Binary });
        Origin::Memory(Data::Terms { variables, terms, vartype, one_is_up }).into()
    }

    #[staticmethod]
    fn model(
        variables: Vec<(String, [f64; 2])>,
        maximise: bool,
        objective: Terms,
        constraints: Vec<(Option<String>, Terms, [f64; 2])>,
    ) -> Self {
        let sense = if maximise { Sense::Max } else { Sense::Min };
        let constraints = constraints
            .into_iter()
            .map(|(name, terms, range)| DataConstraint { name, terms, range })
            .collect();
        Origin::Memory(Data::Model { variables, sense, objective, constraints }).into()
    }

    fn read(&self, py: Python<'_>, keywords: Given) -> PyResult<(ProblemHandle, Vec<String>)> {
        let keywords: ReadKeywords = parse(&keywords).map_err(refused)?;
        let origin = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        let origin = origin.ok_or_else(|| PyValueError::new_err("the source has been read"))?;
        call::run(py, Some(1), None, move |_| {
            let reading = match origin {
                Origin::Path(path) => keywords.load(&path)?,
                Origin::Contents(contents) => cbqoa::read(&contents, &keywords.options())?,
                Origin::Memory(data) => cbqoa::read_data(data, &keywords.options())?,
            };
            let notices = worded(reading.notices());
            Ok((ProblemHandle(reading.problem), notices))
        })
    }
}

#[pyclass(name = "Problem", module = "cbqoa._native", frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct ProblemHandle(pub(crate) Problem);

#[pymethods]
impl ProblemHandle {
    #[new]
    fn new(py: Python<'_>, json: &str) -> PyResult<Self> {
        let problem = py.detach(|| serde_json::from_str(json));
        problem
            .map(Self)
            .map_err(|cause| InputError::new_err(format!("the pickled problem is damaged: {cause}")))
    }

    fn __getnewargs__(&self, py: Python<'_>) -> (String,) {
        (py.detach(|| serde_json::to_string(&self.0).expect("every key of a problem is a string")),)
    }

    #[getter]
    fn kind(&self) -> String {
        self.0.kind().to_string()
    }

    fn outline(&self, py: Python<'_>) -> String {
        py.detach(|| serde_json::to_string(&Outline::of(&self.0)).expect("an outline is flat"))
    }

    fn names(&self) -> Vec<String> {
        (0..).map_while(|index| self.0.name(index)).collect()
    }

    fn encode(&self, values: Vec<i64>) -> PyResult<String> {
        Ok(self.0.encode(&values).map_err(exception)?.to_string())
    }

    fn evaluate(&self, py: Python<'_>, solution: &str) -> PyResult<SolutionRow> {
        let row = py.detach(|| self.0.evaluate(solution).map(|solution| solution_row(&self.0, &solution)));
        row.map_err(exception)
    }
}
