//! What a report does once its circuit is written: sampling, decoding and verifying.

use std::sync::Arc;

use cbqoa::cli::keywords::{CommandError, DecodeKeywords, SampleKeywords, VerifyKeywords, parse};
use cbqoa::provider::Readout;
use cbqoa::{CircuitFile, Counts, DecodeOptions, Report};
use pyo3::prelude::*;

use crate::call;
use crate::front::{exception, worded};
use crate::keywords::{Given, refused};
use crate::problem::{ProblemHandle, SolutionRow, solution_row};

#[pyclass(name = "Report", module = "cbqoa._native", frozen)]
pub(crate) struct ReportHandle(Arc<Report>);

impl ReportHandle {
    pub(crate) fn new(report: Report) -> Self {
        Self(Arc::new(report))
    }
}

#[derive(IntoPyObject)]
struct DecodedFields {
    /// Each with its count and its gain.
    solutions: Vec<(SolutionRow, u64, f64)>,
    json: String,
    text: String,
    warnings: Vec<String>,
}

fn read_counts(report: &Report, json: &str, keywords: &DecodeKeywords) -> cbqoa::Result<Counts> {
    Readout::of(report)?.counts(json, keywords.keys, keywords.shots)
}

#[pymethods]
impl ReportHandle {
    #[new]
    fn from_json(py: Python<'_>, json: &str) -> PyResult<Self> {
        py.detach(|| Report::from_json(json.as_bytes())).map(Self::new).map_err(exception)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> (String,) {
        (self.to_json(py),)
    }

    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    fn summary(&self) -> String {
        self.0.summary()
    }

    fn problem(&self) -> ProblemHandle {
        ProblemHandle(self.0.problem().clone())
    }

    fn html(&self, py: Python<'_>, counts: Option<String>, keywords: Given) -> PyResult<String> {
        let (report, keywords) = (self.0.clone(), parse::<DecodeKeywords>(&keywords).map_err(refused)?);
        call::run(py, None, None, move |caller| {
            let counts = counts.map(|json| read_counts(&report, &json, &keywords)).transpose()?;
            Ok(report.html(counts.as_ref(), &caller.monitor)?)
        })
    }

    fn sample(
        &self,
        py: Python<'_>,
        qasm: Option<String>,
        keywords: Given,
        observer: Option<Bound<'_, PyAny>>,
    ) -> PyResult<String> {
        let (report, keywords) = (self.0.clone(), parse::<SampleKeywords>(&keywords).map_err(refused)?);
        call::run(py, keywords.threads(), observer.as_ref(), move |caller| {
            let (options, monitor) = (keywords.options(), &caller.monitor);
            let counts = match qasm.filter(|_| keywords.noisy) {
                Some(qasm) => {
                    CircuitFile::parse(qasm.as_bytes(), monitor)?.sample_noisy(&report, &options, monitor)?
                }
                None => report.sample(&options, monitor)?,
            };
            Ok(counts.to_json())
        })
    }

    fn decode(
        &self,
        py: Python<'_>,
        counts: String,
        keywords: Given,
        observer: Option<Bound<'_, PyAny>>,
    ) -> PyResult<DecodedFields> {
        let (report, keywords) = (self.0.clone(), parse::<DecodeKeywords>(&keywords).map_err(refused)?);
        call::run(py, None, observer.as_ref(), move |caller| {
            let counts = read_counts(&report, &counts, &keywords)?;
            let mut options = DecodeOptions::default();
            options.top = keywords.top.map(|top| top as usize);
            options.expected_shots = keywords.shots;
            let decoded = report.decode(&counts, &options, &caller.monitor)?;
            let mut solutions = Vec::new();
            for ranked in decoded.solutions() {
                solutions.push((solution_row(report.problem(), &ranked.solution), ranked.count, ranked.gain));
            }
            Ok(DecodedFields {
                solutions,
                json: serde_json::to_string(&decoded).expect("every key of a decoding is a string"),
                text: decoded.findings().join("\n"),
                warnings: worded(&decoded.warnings),
            })
        })
    }

    /// The distance of the circuit's outcomes from the ansatz's, its tolerance, and the figures that were checked.
    fn verify(
        &self,
        py: Python<'_>,
        circuit: String,
        keywords: Given,
        observer: Option<Bound<'_, PyAny>>,
    ) -> PyResult<(f64, f64, Vec<&'static str>)> {
        let (report, keywords) = (self.0.clone(), parse::<VerifyKeywords>(&keywords).map_err(refused)?);
        call::run(py, keywords.threads(), observer.as_ref(), move |caller| {
            let file = CircuitFile::parse(circuit.as_bytes(), &caller.monitor)?;
            // The text is sound by now, so a difference is a result and not bad input.
            let verified = file.verify(&report, keywords.max_memory(), &caller.monitor);
            let verification = verified.map_err(|error| CommandError::from(error).into_failure())?;
            Ok((verification.distance, verification.tolerance, verification.figures))
        })
    }
}
