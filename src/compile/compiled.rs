//! The result of a compilation.

use std::collections::BTreeMap;

use super::messages::{CompileError, MissingCircuit, NeedsCircuit};
use super::outcome::{Candidate, Classical, Seed, Tuning};
use crate::ansatz::Ansatz;
use crate::base::text::{count, number};
use crate::base::{Notice, Result};
use crate::circuit::{AnyCircuit, Metrics};
use crate::device::Target;
use crate::emit::{self, Dialect, Instruction, QasmDialect, QasmVersion};
use crate::problem::{Bits, Problem, Solution, Space, Window};
use crate::simulate::Prediction;
use crate::synthesis::{self, Synthesised};

/// A tuned circuit, and what it will do. [`Compiled::report`] has all its figures in one value, the layout too.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub(crate) problem: Problem,
    pub(crate) target: Target,
    pub(crate) fractional: bool,
    pub(crate) parametric: bool,
    pub(crate) seed: Seed,
    pub(crate) classical: Classical,
    /// What the circuit searches, which a comparison judges its outcomes by.
    #[cfg_attr(not(feature = "study"), allow(dead_code, reason = "only a comparison reads it"))]
    pub(crate) space: Space,
    pub(crate) window: Option<Window>,
    /// The weight of a penalty that the algorithm adds to the problem's cost.
    pub(crate) penalty: Option<f64>,
    pub(crate) ansatz: Ansatz,
    pub(crate) tuning: Tuning,
    pub(crate) prediction: Option<Prediction>,
    pub(crate) circuit: std::result::Result<Synthesised, MissingCircuit>,
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) advice: Vec<Notice>,
    /// The advice as text.
    pub(super) warnings: Vec<String>,
    pub(crate) notices: Vec<Notice>,
    pub(crate) timing: BTreeMap<String, f64>,
}

impl Compiled {
    /// The circuit in OpenQASM 3, in the dialect of its target.
    ///
    /// # Errors
    /// If the algorithm has no circuit, or an angle is too large to write.
    pub fn qasm(&self) -> Result<String> {
        self.qasm_in(QasmVersion::Three)
    }

    /// The circuit in OpenQASM 2.
    ///
    /// # Errors
    /// If there is no circuit, or it is parametric or sits on a device's physical qubits.
    pub fn qasm2(&self) -> Result<String> {
        self.qasm_in(QasmVersion::Two)
    }

    /// The circuit in either version of OpenQASM.
    ///
    /// # Errors
    /// As for [`Compiled::qasm`] and [`Compiled::qasm2`].
    pub fn qasm_in(&self, version: QasmVersion) -> Result<String> {
        self.qasm_as(version, QasmDialect::Standard)
    }

    /// The circuit in OpenQASM, for the reader that `dialect` names.
    ///
    /// # Errors
    /// As for [`Compiled::qasm_in`]. Braket takes only version 3, for the target `generic` or, without open
    /// parameters, `ionq`.
    pub fn qasm_as(&self, version: QasmVersion, dialect: QasmDialect) -> Result<String> {
        let language = Dialect::chosen(&self.target, version, dialect, self.parametric)?;
        emit::open_qasm(self.gates()?, language, &self.comments(dialect))
    }

    /// The `input` object of an IonQ job, in native gates.
    ///
    /// # Errors
    /// If the target is not `ionq`, or there is no circuit, or it is parametric.
    pub fn ionq_json(&self) -> Result<String> {
        emit::admit_ionq_json(&self.target, self.parametric)?;
        emit::ionq_json(self.gates()?.on_wires().expect("IonQ's machines need no layout"))
    }

    /// The circuit's gates in time order, as its OpenQASM has them.
    ///
    /// # Errors
    /// If the algorithm has no circuit.
    pub fn instructions(&self) -> Result<Vec<Instruction>> {
        Ok(emit::instructions(self.gates()?))
    }

    /// The algorithm's own gates as a text diagram. It shows their structure, which the target's circuit hides.
    pub fn diagram(&self) -> String {
        diagram(&self.ansatz, self.parametric)
    }

    /// The classical solution that the circuit starts from.
    pub fn seed(&self) -> &Seed {
        &self.seed
    }

    /// The tuned angles, with the moves and the cost that they belong to.
    pub fn ansatz(&self) -> &Ansatz {
        &self.ansatz
    }

    /// The part of the problem that the circuit holds, unless it holds all of it.
    pub fn window(&self) -> Option<&Window> {
        self.window.as_ref()
    }

    /// What is known without a quantum computer.
    pub fn classical(&self) -> &Classical {
        &self.classical
    }

    /// What the shots will be, unless the circuit is too large to simulate.
    pub fn prediction(&self) -> Option<&Prediction> {
        self.prediction.as_ref()
    }

    /// The qubits that the circuit touches, ancillas included. `None` where the algorithm has no circuit.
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
            return Err(CompileError::WrongShotWidth { given: measured.len(), measured: width }.into());
        }
        Ok(self.problem.decode(&self.problem.problem_bits(self.window.as_ref(), &self.seed.bits, measured)))
    }

    pub(crate) fn metrics(&self) -> Option<Metrics> {
        self.circuit.as_ref().ok().map(|circuit| circuit.metrics)
    }

    fn gates(&self) -> Result<&AnyCircuit> {
        match &self.circuit {
            Ok(synthesised) => Ok(&synthesised.circuit),
            Err(missing) => Err(NeedsCircuit::Output { missing: missing.clone() }.into()),
        }
    }

    /// What the file is and how to read its bits. Nothing here depends on when or where it was compiled.
    fn comments(&self, dialect: QasmDialect) -> Vec<String> {
        let Self { problem, ansatz, .. } = self;
        let (algorithm, layers) = (ansatz.algorithm, count(ansatz.beta.len(), "layer"));
        let title = format!(
            "{} (arXiv {}) for {} on {}, compiled for {}.",
            algorithm.title(),
            algorithm.arxiv(),
            problem.kind(),
            count(problem.bits(), "bit"),
            self.target.name()
        );
        let size = if !ansatz.walk.is_empty() {
            format!("A walk of {} from {}, then {layers}.", count(ansatz.walk.len(), "move"), ansatz.start)
        } else if algorithm.is_seeded() {
            format!("It has {layers}, from the seed {}.", ansatz.start)
        } else {
            format!("It has {layers}.")
        };
        let list = |items: &[usize]| items.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
        let bits = match &self.window {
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
        };
        let order = match dialect {
            QasmDialect::Standard => "Bit 0 is leftmost in the report, and rightmost in Qiskit's counts.",
            QasmDialect::Braket => {
                "Bit 0 is leftmost in the report and in Braket's counts. Any further bits are ancillas."
            }
        };
        let mut lines = vec![title, size, bits, order.into()];
        if self.parametric {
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

/// See [`Compiled::diagram`].
pub(crate) fn diagram(ansatz: &Ansatz, parametric: bool) -> String {
    match synthesis::logical(&ansatz.program(), &ansatz.angles(), parametric) {
        Ok(circuit) => emit::draw(&circuit),
        Err(_) => "There is no circuit to draw.\n".into(),
    }
}
