//! The circuits of one round, as a sampler gets them.

use std::path::PathBuf;

use serde::Serialize;

use crate::ansatz::Ansatz;
use crate::base::Result;
use crate::circuit::AnyCircuit;
use crate::device::Target;
use crate::emit::{self, Instruction};

/// The version of [`RoundRequest::to_json`].
const REQUEST_FORMAT: u64 = 1;

/// One job.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RoundRequest {
    /// Counted from 1.
    pub round: usize,
    /// There is at least one.
    pub circuits: Vec<RoundCircuit>,
    /// The estimate of the seconds that will be billed.
    pub qpu_seconds: f64,
    /// What the cap on billed seconds leaves before this round.
    pub seconds_left: Option<f64>,
    /// The round's folder in the journal. It exists once [`Sampler::sample`](super::Sampler::sample) is called.
    pub directory: Option<PathBuf>,
}

/// Windows side by side. They share no qubit and no gate.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RoundCircuit {
    /// OpenQASM 3 in the target's own gates, with one register `c`.
    pub qasm: String,
    /// How often to run it.
    pub shots: u64,
    /// There is at least one.
    pub windows: Vec<RoundWindow>,
    #[serde(skip)]
    pub(super) circuit: AnyCircuit,
    #[serde(skip)]
    pub(super) target: Target,
}

/// One CBQOA circuit on a part of the problem.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RoundWindow {
    /// Bit i of the ansatz is read into `c[clbits[i]]`.
    pub clbits: Vec<usize>,
    /// The problem bit of each bit of the ansatz. A tour's window has none.
    pub bits: Vec<usize>,
    /// In a tour, the position of each segment of the ansatz.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub positions: Vec<usize>,
    /// In a tour, the city that each value of a segment stands for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cities: Vec<usize>,
    /// What the window's gates do.
    pub ansatz: Ansatz,
}

impl RoundRequest {
    /// The request as a sampler program reads it.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct RequestFile<'a> {
            format: u64,
            round: usize,
            circuits: &'a [RoundCircuit],
        }
        let file = RequestFile { format: REQUEST_FORMAT, round: self.round, circuits: &self.circuits };
        serde_json::to_string(&file).expect("a request has only string keys") + "\n"
    }
}

impl RoundCircuit {
    /// The size of the register `c`.
    pub fn width(&self) -> usize {
        self.windows.iter().map(|window| window.clbits.len()).sum()
    }

    /// The gates in time order, as the OpenQASM has them.
    pub fn instructions(&self) -> Vec<Instruction> {
        emit::instructions(self.circuit())
    }

    /// The qubit that each `c[i]` reads, numbered as in [`Instruction::qubits`].
    pub fn measured(&self) -> Vec<usize> {
        match self.circuit() {
            AnyCircuit::Wires(circuit) => circuit.measured.iter().map(|wire| wire.index()).collect(),
            AnyCircuit::Physical(circuit) => circuit.measured.iter().map(|qubit| qubit.index()).collect(),
        }
    }

    /// The `input` object of an IonQ job, in native gates.
    ///
    /// # Errors
    /// If the target is not `ionq`.
    pub fn ionq_json(&self) -> Result<String> {
        emit::admit_ionq_json(&self.target, false)?;
        emit::ionq_json(self.circuit().on_wires().expect("IonQ's machines need no layout"))
    }

    pub(crate) fn circuit(&self) -> &AnyCircuit {
        &self.circuit
    }
}
