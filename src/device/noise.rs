//! What a machine's error rates mean for one circuit.

use super::Device;
use super::calibration::Operation;
use super::traps::Traps;
use crate::circuit::{Circuit, Gate};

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
    pub(crate) fn on_traps(circuit: &Circuit, traps: &Traps) -> Self {
        let count = |width: usize| {
            circuit.gates.iter().filter(|gate| gate.width() == width && !matches!(gate, Gate::Rz(..))).count()
                as f64
        };
        let counts = [count(1), count(2)];
        let total = |each: [f64; 2]| counts[0] * each[0] + counts[1] * each[1];
        Self {
            gate_fidelity: libm::exp(total(traps.gate_errors.map(|error| libm::log1p(-error)))),
            idle_fidelity: 1.0,
            readout_errors: vec![traps.readout_error; circuit.measured.len()],
            duration: traps.seconds.map(|[one, two, readout]| total([one, two]) + readout),
        }
    }

    /// For a circuit that passes [`super::check`].
    ///
    /// Every gate runs as late as it can, and a qubit is safe until its first gate.
    pub(crate) fn on_device(circuit: &Circuit, device: &Device) -> Self {
        let sites = device.sites();
        // Time runs backwards from the start of the readout. A qubit that is not read stops mattering
        // after its last gate.
        let mut clock: Vec<Option<f64>> = vec![None; sites.len()];
        circuit.measured.iter().for_each(|qubit| clock[qubit.index()] = Some(0.0));
        let mut idle = vec![0.0; sites.len()];
        let mut gate_loss = 0.0;
        for (operation, [a, b]) in circuit.gates.iter().rev().filter_map(|gate| operation(gate, device)) {
            let end = clock[a].unwrap_or(0.0).max(clock[b].unwrap_or(0.0));
            for qubit in [a, b] {
                idle[qubit] += (end - clock[qubit].unwrap_or(end)).max(0.0);
                clock[qubit] = Some(end + operation.seconds);
            }
            gate_loss += operation.loss();
        }
        let waiting = sites.iter().zip(&idle).filter(|(_, time)| **time > 0.0);
        let idle_loss: f64 = waiting
            .map(|(site, time)| {
                -libm::log(0.5 + libm::exp(-time / site.t1) / 6.0 + libm::exp(-time / site.t2) / 3.0)
            })
            .sum();
        let readouts = || circuit.measured.iter().map(|qubit| sites[qubit.index()].readout);
        let gates_time = clock.iter().flatten().copied().fold(0.0, f64::max);
        Self {
            gate_fidelity: libm::exp(-gate_loss),
            idle_fidelity: libm::exp(-idle_loss),
            readout_errors: readouts().map(|readout| readout.error).collect(),
            duration: Some(gates_time + readouts().map(|readout| readout.seconds).fold(0.0, f64::max)),
        }
    }
}

/// The calibration of a gate that takes time, and its qubits. A one-qubit gate names its qubit twice.
fn operation(gate: &Gate, device: &Device) -> Option<(Operation, [usize; 2])> {
    match *gate {
        Gate::X(q) | Gate::Sx(q) | Gate::Rx(q, _) => Some((device.sites()[q.index()].pulse, [q.index(); 2])),
        Gate::Cz(a, b) | Gate::Ecr(a, b) | Gate::Cx(a, b) => {
            let [a, b] = [a.index(), b.index()];
            Some((device.entangler_on(a, b)?, [a, b]))
        }
        Gate::Zz(a, b, _) => {
            let [a, b] = [a.index(), b.index()];
            Some((device.rzz_on(a, b)?, [a, b]))
        }
        _ => None,
    }
}
