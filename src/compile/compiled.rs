//! The result of a compilation.

use std::collections::BTreeMap;

use super::options::Options;
use super::outcome::{Candidate, Classical, Prediction, Seed, Tuning};
use crate::ansatz::Ansatz;
use crate::base::text::{count, number};
use crate::base::{Error, Notice, Result};
use crate::circuit::{Circuit, Metrics};
use crate::emit::{self, Dialect, Version};
use crate::problem::{Bits, Problem, Solution, Space, Window};
use crate::synthesis::Built;

/// A tuned circuit, and what it will do.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub(crate) problem: Problem,
    pub(crate) options: Options,
    pub(crate) seed: Seed,
    pub(crate) classical: Classical,
    /// What the circuit searches, which a comparison judges its outcomes by.
    pub(crate) space: Space,
    pub(crate) window: Option<Window>,
    /// The weight of a penalty that the algorithm adds to the problem's cost.
    pub(crate) penalty: Option<f64>,
    pub(crate) ansatz: Ansatz,
    pub(crate) tuning: Tuning,
    pub(crate) prediction: Option<Prediction>,
    /// The error tells why the algorithm has no circuit.
    pub(crate) built: Result<Built>,
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) advice: Vec<Notice>,
    /// The advice as text.
    pub(crate) warnings: Vec<String>,
    pub(crate) notices: Vec<Notice>,
    pub(crate) timing: BTreeMap<String, f64>,
}

impl Compiled {
    /// The circuit in OpenQASM 3, in the dialect of its target.
    ///
    /// # Errors
    /// If the algorithm has no circuit, or an angle is too large to write.
    pub fn qasm(&self) -> Result<String> {
        self.qasm_in(Version::Three)
    }

    /// The circuit in OpenQASM 2.
    ///
    /// # Errors
    /// If there is no circuit, or it is parametric or sits on a device's physical qubits.
    pub fn qasm2(&self) -> Result<String> {
        self.qasm_in(Version::Two)
    }

    fn circuit(&self) -> Result<&Circuit> {
        let no_circuit =
            |why: &Error| Error::input(format!("{why}; ask for the report alone, which has its prediction"));
        self.built.as_ref().map(|built| &built.circuit).map_err(no_circuit)
    }

    pub(crate) fn metrics(&self) -> Option<Metrics> {
        self.built.as_ref().ok().map(|built| built.metrics)
    }

    pub(crate) fn qasm_in(&self, version: Version) -> Result<String> {
        let dialect = Dialect::new(&self.options.target, version, self.options.parametric)?;
        emit::qasm(self.circuit()?, dialect, &self.comments())
    }

    /// The `input` object of an IonQ job, in native gates.
    ///
    /// # Errors
    /// If the target is not `ionq`, or there is no circuit, or it is parametric.
    pub fn ionq_json(&self) -> Result<String> {
        emit::admit_ionq_json(&self.options.target, self.options.parametric)?;
        emit::ionq_json(self.circuit()?)
    }

    /// The classical solution that the circuit starts from.
    pub fn seed(&self) -> &Seed {
        &self.seed
    }

    /// The tuned angles, with the moves and the cost that they belong to.
    pub fn ansatz(&self) -> &Ansatz {
        &self.ansatz
    }

    /// What is known without a quantum computer.
    pub fn classical(&self) -> &Classical {
        &self.classical
    }

    /// What the shots will be, unless the circuit is too large to simulate.
    pub fn prediction(&self) -> Option<&Prediction> {
        self.prediction.as_ref()
    }

    /// The qubits that the circuit touches, ancillas included. `None` where a rival algorithm has no circuit.
    pub fn qubits(&self) -> Option<usize> {
        self.metrics().map(|metrics| metrics.qubits)
    }

    /// The number of two-qubit gates, if there is a circuit.
    pub fn two_qubit_gates(&self) -> Option<usize> {
        self.metrics().map(|metrics| metrics.two_qubit_gates)
    }

    /// The longest chain of two-qubit gates, if there is a circuit.
    pub fn two_qubit_depth(&self) -> Option<usize> {
        self.metrics().map(|metrics| metrics.two_qubit_depth)
    }

    /// Reasons to think again before paying for shots.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same reasons as [`Compiled::warnings`], for any [`Front`](crate::Front) to word.
    pub fn advice(&self) -> &[Notice] {
        &self.advice
    }

    /// The choices that the compiler made for the user.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The solution that a shot stands for. Bit i of `measured` is `c[i]`, the reverse of Qiskit's strings.
    ///
    /// # Errors
    /// If the number of bits is not the circuit's.
    pub fn decode(&self, measured: &Bits) -> Result<Solution> {
        let width = self.ansatz.start.len();
        if measured.len() != width {
            return Err(Error::input(format!(
                "the shot has {}, but the circuit measures {width}",
                count(measured.len(), "bit")
            )));
        }
        Ok(self.problem.decode(&self.problem.lift(self.window.as_ref(), &self.seed.bits, measured)))
    }

    /// What the file is and how to read its bits. Nothing here depends on when or where it was compiled.
    fn comments(&self) -> Vec<String> {
        let Self { problem, ansatz, .. } = self;
        let list = |items: &[usize]| items.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
        let ((name, source), layers) = (ansatz.algorithm.citation(), count(ansatz.beta.len(), "layer"));
        let mut lines = vec![
            format!(
                "{name} (arXiv {source}) for {} on {}, compiled for {}.",
                problem.kind(),
                count(problem.bits(), "bit"),
                self.options.target.name()
            ),
            match ansatz.rival {
                None => format!(
                    "A walk of {} from {}, then {layers}.",
                    count(ansatz.walk.len(), "move"),
                    ansatz.start
                ),
                Some(_) if ansatz.algorithm.is_seeded() => {
                    format!("It has {layers}, from the seed {}.", ansatz.start)
                }
                Some(_) => format!("It has {layers}."),
            },
            match &self.window {
                None => "c[i] is problem bit i.".into(),
                Some(Window { positions, cities, .. }) if !positions.is_empty() => format!(
                    "The segments of c, lowest bit first, pick among the cities {} for the tour positions {}.",
                    list(cities),
                    list(positions)
                ),
                Some(window) => format!(
                    "c[0], c[1], ... are the problem bits {}; the others keep the seed's values.",
                    list(&window.bits)
                ),
            },
            "Bit 0 is leftmost in the report, and rightmost in Qiskit's counts.".into(),
        ];
        if self.options.parametric {
            let values =
                |angles: &[f64]| angles.iter().map(|&angle| number(angle)).collect::<Vec<_>>().join(", ");
            lines.push(format!(
                "Start from beta = {} and gamma = {}.",
                values(&ansatz.beta),
                values(&ansatz.gamma)
            ));
        }
        lines
    }
}

/// The algorithm's own gates as a text diagram. It shows their structure, which the lowered circuit hides.
#[cfg(feature = "cli")]
pub(crate) fn diagram(ansatz: &Ansatz, parametric: bool) -> String {
    use crate::synthesis::{Blueprint, leftover::logical};
    match ansatz.rival.as_ref().map(|rival| Blueprint::new(ansatz, rival)) {
        None => emit::draw(&logical(ansatz, parametric)),
        Some(Ok(blueprint)) => emit::draw(&blueprint.circuit(parametric, None)),
        Some(Err(_)) => "There is no circuit to draw.\n".into(),
    }
}
