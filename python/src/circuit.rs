//! `compile`, and circuits as lists of gates.

use cbqoa::Instruction;
use cbqoa::cli::keywords::{CompileKeywords, parse};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::call;
use crate::front::{Keywords, exception};
use crate::keywords::{Given, device, refused};
use crate::problem::ProblemHandle;
use crate::report::ReportHandle;

/// A gate's name, its qubits, its angle, and the factor and name of a parameter that is added to the angle.
type GateRow = (String, Vec<usize>, Option<f64>, Option<(f64, String)>);

#[derive(IntoPyObject)]
pub(crate) struct CircuitFields {
    gates: Vec<GateRow>,
    /// The qubit that each bit of `c` reads.
    measured: Vec<usize>,
}

impl CircuitFields {
    pub(crate) fn new(instructions: Vec<Instruction>, measured: Vec<usize>) -> Self {
        let row = |Instruction { name, qubits, angle, open, .. }| {
            (name, qubits, angle, open.map(|term| (term.factor, term.parameter)))
        };
        Self { gates: instructions.into_iter().map(row).collect(), measured }
    }
}

/// A form that the circuit may not have. Python gets the exception, and raises it if that form is asked for.
struct Deferred<T>(cbqoa::Result<T>);

impl<'py, T: IntoPyObject<'py>> IntoPyObject<'py> for Deferred<T> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Ok(form) => form.into_bound_py_any(py),
            Err(error) => exception(error).into_value(py).into_bound_py_any(py),
        }
    }
}

/// All that Python keeps of a compilation. Unlike the library's `Compiled`, it can be pickled.
#[derive(IntoPyObject)]
pub(crate) struct CompiledFields {
    report: ReportHandle,
    qasm: Deferred<String>,
    ionq_json: Deferred<String>,
    circuit: Deferred<CircuitFields>,
    details: String,
    seed: String,
    beta: Vec<f64>,
    gamma: Vec<f64>,
    notices: Vec<String>,
    warnings: Vec<String>,
}

#[pyfunction]
pub(crate) fn compile(
    py: Python<'_>,
    problem: ProblemHandle,
    notices: Vec<String>,
    keywords: Given,
    backend: Option<String>,
    observer: Option<Bound<'_, PyAny>>,
) -> PyResult<CompiledFields> {
    let mut keywords: CompileKeywords = parse(&keywords).map_err(refused)?;
    call::run(py, keywords.threads(), observer.as_ref(), move |caller| {
        let options = keywords.options(&problem.0, device(backend)?)?;
        let compiled = cbqoa::compile_with(&problem.0, &options, &caller.monitor)?;
        let report = compiled.report_for(&Keywords, &notices);
        let ansatz = compiled.ansatz();
        let measured = match &report.circuit().layout {
            Some(layout) => layout.measured.clone(),
            None => (0..ansatz.start.len()).collect(),
        };
        Ok(CompiledFields {
            qasm: Deferred(keywords.qasm(&compiled)),
            ionq_json: Deferred(compiled.ionq_json()),
            circuit: Deferred(compiled.instructions().map(|gates| CircuitFields::new(gates, measured))),
            details: compiled.details(),
            seed: compiled.seed().bits.to_string(),
            beta: ansatz.beta.clone(),
            gamma: ansatz.gamma.clone(),
            notices: report.notices().to_vec(),
            warnings: report.warnings().to_vec(),
            report: ReportHandle::new(report),
        })
    })
}
