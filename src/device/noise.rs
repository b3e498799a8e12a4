//! What a machine's error rates mean for one circuit.

use super::Device;
use super::calibration::InstructionProperties;
use super::characterization::Characterization;
use crate::circuit::{Circuit, Gate, PhysicalQubit};

/// A circuit's exposure to errors.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Noise {
    /// The product of 1 - error over all gates.
    pub(crate) gate_fidelity: f64,
    /// The product over qubits of the mean fidelity of waiting between gates.
    pub(crate) idle_fidelity: f64,
    /// The chance that each classical bit is misread.
    pub(crate) readout_errors: Vec<f64>,
    /// Seconds from the first gate to the end of the readout, where gate times are known.
    pub(crate) duration: Option<f64>,
}

impl Noise {
    /// The estimated fidelity: gates, idle decay and readout together.
    pub(crate) fn fidelity(&self) -> f64 {
        self.readout_errors
            .iter()
            .fold(self.gate_fidelity * self.idle_fidelity, |rest, error| rest * (1.0 - error))
    }

    /// Idle ions decay too slowly to count, and the gates run one at a time.
    pub(super) fn on_ions(circuit: &Circuit, machine: &Characterization) -> Self {
        let count = |width: usize| {
            circuit.gates.iter().filter(|gate| gate.width() == width && !matches!(gate, Gate::Rz(..))).count()
                as f64
        };
        let counts = [count(1), count(2)];
        let total = |each: [f64; 2]| counts[0] * each[0] + counts[1] * each[1];
        Self {
            gate_fidelity: libm::exp(total(machine.gate_errors.map(|error| libm::log1p(-error)))),
            idle_fidelity: 1.0,
            readout_errors: vec![machine.readout_error; circuit.measured.len()],
            duration: machine.seconds.map(|[one, two, readout]| total([one, two]) + readout),
        }
    }

    /// For a circuit that passes [`Device::check`].
    ///
    /// Every gate runs as late as it can, and a qubit is safe until its first gate.
    pub(super) fn on_device(circuit: &Circuit<PhysicalQubit>, device: &Device) -> Self {
        let qubits = device.qubits();
        // Time runs backwards from the start of the readout. A qubit that is not read stops mattering
        // after its last gate.
        let mut clock: Vec<Option<f64>> = vec![None; qubits.len()];
        for qubit in &circuit.measured {
            clock[qubit.index()] = Some(0.0);
        }
        let mut idle = vec![0.0; qubits.len()];
        let mut gate_loss = 0.0;
        for gate in circuit.gates.iter().rev() {
            let Some(operation) = properties(gate, device) else { continue };
            let end = gate.qubits().filter_map(|qubit| clock[qubit.index()]).fold(0.0, f64::max);
            for qubit in gate.qubits().map(PhysicalQubit::index) {
                idle[qubit] += (end - clock[qubit].unwrap_or(end)).max(0.0);
                clock[qubit] = Some(end + operation.seconds);
            }
            gate_loss += operation.loss();
        }
        let waiting = qubits.iter().zip(&idle).filter(|(_, time)| **time > 0.0);
        // The mean fidelity of a qubit under amplitude and phase damping.
        let idle_loss: f64 = waiting
            .map(|(qubit, time)| {
                -libm::log(0.5 + libm::exp(-time / qubit.t1) / 6.0 + libm::exp(-time / qubit.t2) / 3.0)
            })
            .sum();
        let readouts = || circuit.measured.iter().map(|qubit| qubits[qubit.index()].readout);
        let gates_time = clock.iter().flatten().copied().fold(0.0, f64::max);
        Self {
            gate_fidelity: libm::exp(-gate_loss),
            idle_fidelity: libm::exp(-idle_loss),
            readout_errors: readouts().map(|readout| readout.error).collect(),
            duration: Some(gates_time + readouts().map(|readout| readout.seconds).fold(0.0, f64::max)),
        }
    }
}

/// The calibration of a gate that takes time.
fn properties(gate: &Gate<PhysicalQubit>, device: &Device) -> Option<InstructionProperties> {
    match *gate {
        Gate::X(qubit) | Gate::Sx(qubit) | Gate::Rx(qubit, _) => Some(device.qubit(qubit).pulse),
        Gate::Cz(a, b) | Gate::Ecr(a, b) | Gate::Cx(a, b) => device.entangler_on(a, b),
        Gate::Zz(a, b, _) => device.rzz_on(a, b),
        _ => None,
    }
}
