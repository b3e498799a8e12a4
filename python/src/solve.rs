//! `solve`, with a sampler in Python.

use std::sync::Arc;

use cbqoa::cli::keywords::{SolveKeywords, parse};
use cbqoa::{Monitor, RoundCircuit, RoundReply, RoundRequest, Sampler, SamplerError};
use pyo3::prelude::*;

use crate::call::{self, Caller};
use crate::circuit::CircuitFields;
use crate::front::Keywords;
use crate::keywords::{Given, device, refused};
use crate::problem::{ProblemHandle, SolutionRow, solution_row};

/// A function from a round's request in JSON, and its circuits' gates, to the reply in JSON.
struct PythonSampler<'a> {
    name: String,
    function: Arc<Py<PyAny>>,
    caller: &'a Caller,
}

impl Sampler for PythonSampler<'_> {
    fn sample(&mut self, request: &RoundRequest, _monitor: &Monitor) -> Result<RoundReply, SamplerError> {
        let gates = |circuit: &RoundCircuit| CircuitFields::new(circuit.instructions(), circuit.measured());
        let arguments = (request.to_json(), request.circuits.iter().map(gates).collect::<Vec<_>>());
        let function = self.function.clone();
        let reply = self.caller.ask(move |py| function.bind(py).call1(arguments)?.extract::<String>());
        // Without a reply, the caller has the sampler's own exception, and never sees this error.
        Ok(RoundReply::from_json(&reply.ok_or("the call has ended")?, request)?)
    }

    fn name(&self) -> String {
        self.name.clone()
    }
}

#[derive(IntoPyObject)]
pub(crate) struct SolvedFields {
    best: SolutionRow,
    seed: SolutionRow,
    json: String,
    summary: String,
    html: String,
    notices: Vec<String>,
}

#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    problem: ProblemHandle,
    notices: Vec<String>,
    keywords: Given,
    backend: Option<String>,
    sampler: Option<(String, Py<PyAny>)>,
    observer: Option<Bound<'_, PyAny>>,
) -> PyResult<SolvedFields> {
    let mut keywords: SolveKeywords = parse(&keywords).map_err(refused)?;
    call::run(py, keywords.threads(), observer.as_ref(), move |caller| {
        let ProblemHandle(problem) = problem;
        let options = keywords.options(&problem, device(backend)?)?;
        let mut sampler =
            sampler.map(|(name, function)| PythonSampler { name, function: Arc::new(function), caller });
        let sampler = sampler.as_mut().map(|sampler| -> &mut dyn Sampler { sampler });
        let solved = cbqoa::solve_with(&problem, &options, sampler, &caller.monitor)?;

        let report = solved.report_for(&Keywords, &notices);
        let seed = problem.evaluate(&report.seed.bits.to_string())?;
        Ok(SolvedFields {
            best: solution_row(&problem, &solved.solution()),
            seed: solution_row(&problem, &seed),
            json: report.to_json(),
            summary: report.summary(),
            html: report.html()?,
            notices: report.notices,
        })
    })
}
