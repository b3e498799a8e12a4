//! The report as a JSON document.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::error::ReportError;
use crate::ansatz::Ansatz;
use crate::base::Result;
use crate::base::text::{hex, without_mark};
use crate::compile::{Candidate, Classical, Seed, Tuning};
use crate::device::Target;
use crate::problem::{Bits, Kind, Move, Problem, Sense, Window};
use crate::simulate::Prediction;

/// The newest layout that this release writes and reads.
pub(super) const REPORT_FORMAT: u32 = 1;

/// What a compilation did, and what its circuit will do.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Report {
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
#[non_exhaustive]
pub struct Outline {
    /// Which problem it is.
    pub kind: Kind,
    /// Vertices, variables, assets, cities or items.
    pub variables: usize,
    /// The bits that encode them, slack bits included.
    pub bits: usize,
    /// The distinct edges, clauses or coefficients.
    pub terms: usize,
    /// The direction in which its objective gets better.
    pub sense: Sense,
    /// The weight of the penalty, if constraints need one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub penalty: Option<f64>,
}

/// The emitted circuit. Its figures are null where a baseline algorithm has none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct CircuitFacts {
    /// The name of the machine that it is for.
    pub target: String,
    /// All qubits that the circuit touches.
    pub qubits: Option<usize>,
    /// Those among them beyond the circuit bits.
    pub ancillas: Option<usize>,
    /// Gates of every width.
    pub gates: Option<usize>,
    /// The longest chain of gates.
    pub depth: Option<usize>,
    /// Gates on two qubits.
    pub two_qubit_gates: Option<usize>,
    /// The longest chain of two-qubit gates.
    pub two_qubit_depth: Option<usize>,
    /// The product of the fidelities of gates, idle times and readouts, on a calibrated target.
    pub estimated_fidelity: Option<f64>,
    /// What the target's error rates were multiplied by.
    #[serde(default = "as_calibrated")]
    pub noise_scale: f64,
    /// Seconds from the first gate to the end of the readout, where gate times are known.
    pub duration: Option<f64>,
    /// Where the circuit bits sit on a device.
    pub layout: Option<Placement>,
    /// When the device's error rates were measured.
    pub calibration_date: Option<String>,
    /// Whether it uses an IBM device's `rx` and `rzz`.
    pub fractional: bool,
    /// Whether β and γ are inputs of the circuit.
    pub parametric: bool,
    /// The SHA-256 of the circuit's text in each language that it can be written in.
    pub(crate) files: BTreeMap<String, String>,
    /// The device in the JSON device format, or IonQ's characterization, unless it is built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) device: Option<serde_json::Value>,
}

fn as_calibrated() -> f64 {
    1.0
}

/// Physical qubits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The qubit of each circuit bit at the start.
    pub initial: Vec<usize>,
    /// The qubit that each circuit bit is read from.
    pub measured: Vec<usize>,
    /// The pairs that two-qubit gates act on.
    pub edges: Vec<[usize; 2]>,
}

impl Outline {
    /// The outline of `problem`.
    pub fn of(problem: &Problem) -> Self {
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
    hex(&hash.finalize())
}

/// Whether a move from a file names distinct bits of a circuit of this width.
fn fits(tau: &Move, width: usize) -> bool {
    let is_well_formed = match tau {
        Move::Flip { when, .. } => *when <= 1,
        Move::Swap { a, b } => a.len() == b.len() && !a.is_empty(),
    };
    let mut bits = [tau.targets().as_slice(), tau.controls()].concat();
    bits.sort_unstable();
    is_well_formed
        && bits.last().is_some_and(|&bit| bit < width)
        && bits.windows(2).all(|pair| pair[0] != pair[1])
}

impl Report {
    /// Reads a report of any release up to this one. Unlike `Deserialize`, it checks that the parts fit together.
    ///
    /// # Errors
    /// If `bytes` are no report, a damaged one, or one of a later format.
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        /// The fields that tell a report from the program's other files.
        #[derive(Deserialize)]
        struct Telltales {
            format: Option<u32>,
            rounds: Option<IgnoredAny>,
        }
        let bytes = without_mark(bytes);
        if !bytes.trim_ascii_start().starts_with(b"{") {
            return Err(ReportError::OtherFile.into());
        }
        let malformed = |cause: serde_json::Error| ReportError::Malformed { cause: cause.to_string() };
        let Telltales { format, rounds } = serde_json::from_slice(&bytes).map_err(malformed)?;
        match format {
            None => return Err(ReportError::OtherFile.into()),
            Some(format) if format > REPORT_FORMAT => return Err(ReportError::TooNew { format }.into()),
            Some(_) if rounds.is_some() => return Err(ReportError::OfSolve.into()),
            Some(_) => {}
        }
        let report: Self = serde_json::from_slice(&bytes).map_err(malformed)?;
        report.validate()?;
        Ok(report)
    }

    /// The report as JSON, with a line for each field or record.
    pub fn to_json(&self) -> String {
        super::json::document(&serde_json::to_value(self).expect("every key of a report is a string"))
    }

    /// The JSON schema of [`Report::to_json`].
    pub fn schema() -> String {
        format!("{:#}\n", schemars::schema_for!(Self).as_value())
    }

    /// The problem that was compiled.
    pub fn problem(&self) -> &Problem {
        &self.instance
    }

    /// The classical solution that the circuit starts from.
    pub fn seed(&self) -> &Seed {
        &self.seed
    }

    /// What is known without a quantum computer.
    pub fn classical(&self) -> &Classical {
        &self.classical
    }

    /// The part of the problem that the circuit holds, unless it holds all of it.
    pub fn window(&self) -> Option<&Window> {
        self.window.as_ref()
    }

    /// The tuned angles, with the moves and the cost that they belong to.
    pub fn ansatz(&self) -> &Ansatz {
        &self.ansatz
    }

    /// What the shots will be, unless the circuit is too large to simulate.
    pub fn prediction(&self) -> Option<&Prediction> {
        self.prediction.as_ref()
    }

    /// The circuit's size, and its layout on a device.
    pub fn circuit(&self) -> &CircuitFacts {
        &self.circuit
    }

    /// Reasons to think again before paying for shots.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The choices that were made for the user.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// Refuses a report whose indices or lengths would mislead its reader.
    pub(crate) fn validate(&self) -> Result<()> {
        let (ansatz, width) = (&self.ansatz, self.ansatz.start.len());
        self.instance.check_window(self.window.as_ref(), &self.seed.bits, width)?;
        let program = ansatz.program();
        let mut moves = ansatz.walk.iter().map(|step| &step.tau).chain(program.moves().unwrap_or_default());
        let best_known = self.classical.best_known_bits.as_ref();
        let best_reached = self.prediction.as_ref().and_then(|prediction| prediction.best_bits.as_ref());
        let fault = if ansatz.beta.len() != ansatz.gamma.len() {
            "beta and gamma differ in length"
        } else if !ansatz.has_sound_mixer() {
            "the algorithm's mixer is missing or out of range"
        } else if !moves.all(|tau| fits(tau, width)) {
            "a move of the walk does not fit the circuit's bits"
        } else if ansatz.cost.terms().iter().flat_map(|term| &term.bits).any(|&bit| bit >= width) {
            "the cost names a bit outside the circuit"
        } else if best_known.is_some_and(|bits| bits.len() != self.seed.bits.len()) {
            "the best known solution has the wrong length"
        } else if best_reached.is_some_and(|bits| bits.len() != width) {
            "the best string of the prediction has the wrong length"
        } else if !(self.tuning.alpha > 0.0 && self.tuning.alpha <= 1.0) {
            "alpha is out of range"
        } else {
            return Ok(());
        };
        Err(ReportError::Inconsistent { fault }.into())
    }

    /// The problem's bits for a measured string.
    pub(crate) fn problem_bits(&self, circuit_bits: &[bool]) -> Bits {
        self.instance.problem_bits(self.window.as_ref(), &self.seed.bits, circuit_bits)
    }

    /// Whether `text` is this report's circuit, as it was written.
    pub fn owns(&self, text: &str) -> bool {
        let digest = digest(text);
        self.circuit.files.values().any(|known| *known == digest)
    }

    /// The target as it was at compile time.
    ///
    /// # Errors
    /// If the report names an unknown target, or its device is damaged.
    pub fn target(&self) -> Result<Target> {
        match &self.circuit.device {
            Some(device) => Target::from_json(device.to_string().as_bytes()),
            None => Target::named(&self.circuit.target)
                .ok_or_else(|| ReportError::Inconsistent { fault: "its target is unknown" }.into()),
        }
    }
}
