//! The report as a JSON document.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::ansatz::{Algorithm, Ansatz, Rival};
use crate::base::{Error, Result};
use crate::compile::{Candidate, Classical, Prediction, Seed, Tuning};
use crate::device::Target;
use crate::problem::{Bits, Kind, Move, Problem, Sense, Window};

/// The newest layout that this release writes and reads.
pub(super) const FORMAT: u32 = 1;

/// What a compilation did, and what its circuit will do.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Report {
    /// The version of this layout.
    pub(crate) format: u32,
    pub(crate) problem: Outline,
    pub(crate) seed: Seed,
    pub(crate) classical: Classical,
    /// The part of the problem that the circuit holds, unless it holds all of it.
    pub(crate) window: Option<Window>,
    pub(crate) ansatz: Ansatz,
    pub(crate) tuning: Tuning,
    /// Null if the circuit is too large to simulate.
    pub(crate) prediction: Option<Prediction>,
    pub(crate) circuit: CircuitFacts,
    /// The circuits on the front of gates against success, smallest first.
    pub(crate) candidates: Vec<Candidate>,
    /// Reasons to think again before paying for shots.
    pub(crate) warnings: Vec<String>,
    /// Choices that the compiler made for the user.
    pub(crate) notices: Vec<String>,
    /// Seconds for each stage.
    pub(crate) timing: BTreeMap<String, f64>,
    /// The problem in the JSON problem format, so that counts can be decoded without its file.
    pub(crate) instance: Problem,
}

/// The kind and size of a problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Outline {
    pub(crate) kind: Kind,
    /// Vertices, variables, assets, cities or items.
    pub(crate) variables: usize,
    /// The bits that encode them, slack bits included.
    pub(crate) bits: usize,
    /// The distinct edges, clauses or coefficients.
    pub(crate) terms: usize,
    pub(crate) sense: Sense,
    /// The weight of the penalty, if constraints need one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) penalty: Option<f64>,
}

/// The emitted circuit. Its figures are null where a rival algorithm has none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct CircuitFacts {
    pub(crate) target: String,
    /// All qubits that the circuit touches.
    pub(crate) qubits: Option<usize>,
    /// Those among them beyond the circuit bits.
    pub(crate) ancillas: Option<usize>,
    pub(crate) gates: Option<usize>,
    pub(crate) depth: Option<usize>,
    pub(crate) two_qubit_gates: Option<usize>,
    pub(crate) two_qubit_depth: Option<usize>,
    /// The product of the fidelities of gates, idle times and readouts, on a calibrated target.
    pub(crate) estimated_fidelity: Option<f64>,
    /// Seconds from the first gate to the end of the readout, where gate times are known.
    pub(crate) duration: Option<f64>,
    /// Where the circuit bits sit on a device.
    pub(crate) layout: Option<Placement>,
    pub(crate) calibration_date: Option<String>,
    pub(crate) fractional: bool,
    pub(crate) parametric: bool,
    /// The SHA-256 of the circuit's text in each language that it can be written in.
    pub(crate) files: BTreeMap<String, String>,
    /// The device in the JSON device format, unless it is built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) device: Option<serde_json::Value>,
}

/// Physical qubits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Placement {
    /// The qubit of each circuit bit at the start.
    pub(crate) initial: Vec<usize>,
    /// The qubit that each circuit bit is read from.
    pub(crate) measured: Vec<usize>,
    /// The pairs that two-qubit gates act on.
    pub(crate) edges: Vec<[usize; 2]>,
}

impl Outline {
    pub(crate) fn of(problem: &Problem) -> Self {
        Self {
            kind: problem.kind(),
            variables: problem.variables(),
            bits: problem.bits(),
            terms: problem.terms(),
            sense: problem.sense(),
            penalty: problem.penalty(),
        }
    }
}

/// The SHA-256 of a circuit's text in hexadecimal, whatever line ends a copy gave it.
pub(crate) fn digest(text: &str) -> String {
    let mut hash = Sha256::new();
    for line in text.trim_start_matches('\u{feff}').lines() {
        hash.update(line);
        hash.update("\n");
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("is not a sound report: {cause}; use the file that --report wrote"))
}

impl Report {
    /// Reads a report of any release up to this one, and checks that its parts fit together.
    pub(crate) fn from_json(bytes: &[u8]) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let Versioned { format } = serde_json::from_slice(bytes).map_err(damaged)?;
        if format > FORMAT {
            return Err(Error::input(format!(
                "is a report of format {format}, and this release reads up to {FORMAT}; upgrade cbqoa-compile"
            )));
        }
        let report: Self = serde_json::from_slice(bytes).map_err(damaged)?;
        report.validate()?;
        Ok(report)
    }

    /// Refuses a report whose indices or lengths would mislead its reader.
    pub(crate) fn validate(&self) -> Result<()> {
        let ansatz = &self.ansatz;
        let (width, rival) = (ansatz.start.len(), ansatz.rival.as_ref());
        self.instance.check_window(self.window.as_ref(), &self.seed.bits, width)?;
        let sound = |tau: &Move| {
            let mut bits = [tau.targets().as_slice(), tau.controls()].concat();
            bits.sort_unstable();
            let shaped = match tau {
                Move::Flip { when, .. } => *when <= 1,
                Move::Swap { a, b } => a.len() == b.len() && !a.is_empty(),
            };
            shaped
                && bits.last().is_some_and(|&bit| bit < width)
                && bits.windows(2).all(|pair| pair[0] != pair[1])
        };
        let faults = [
            (ansatz.beta.len() != ansatz.gamma.len(), "beta and gamma differ in length"),
            (
                rival.map_or(ansatz.algorithm != Algorithm::Cbqoa, |rival| !rival.is_sound(&ansatz.beta)),
                "the algorithm's mixer is missing or out of range",
            ),
            (
                !ansatz
                    .walk
                    .iter()
                    .map(|step| &step.tau)
                    .chain(rival.and_then(Rival::moves).unwrap_or_default())
                    .all(sound),
                "a move of the walk does not fit the circuit's bits",
            ),
            (
                ansatz.cost.terms().iter().flat_map(|term| &term.bits).any(|&bit| bit >= width),
                "the cost names a bit outside the circuit",
            ),
            (
                self.classical
                    .best_known_bits
                    .as_ref()
                    .is_some_and(|bits| bits.len() != self.seed.bits.len()),
                "the best known solution has the wrong length",
            ),
            (!(self.tuning.alpha > 0.0 && self.tuning.alpha <= 1.0), "alpha is out of range"),
        ];
        faults.into_iter().find(|(found, _)| *found).map_or(Ok(()), |(_, cause)| Err(damaged(cause)))
    }

    /// The problem's bits for a measured string.
    pub(crate) fn lift(&self, circuit_bits: &[bool]) -> Bits {
        self.instance.lift(self.window.as_ref(), &self.seed.bits, circuit_bits)
    }

    /// Whether `text` is this report's circuit, as it was written.
    pub(crate) fn owns(&self, text: &str) -> bool {
        let digest = digest(text);
        self.circuit.files.values().any(|known| *known == digest)
    }

    /// The target as it was at compile time.
    pub(crate) fn target(&self) -> Result<Target> {
        match &self.circuit.device {
            Some(device) => Target::from_json(device.to_string().as_bytes()),
            None => Target::named(&self.circuit.target).ok_or_else(|| damaged("its target is unknown")),
        }
    }
}
