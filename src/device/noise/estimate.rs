//! What a machine's error rates add up to for one circuit.

use super::schedule::{self, scaled};
use crate::circuit::simulator::PauliChannel;
use crate::circuit::{Circuit, Gate, PhysicalQubit};
use crate::device::Device;
use crate::device::calibration::{InstructionProperties, QubitProperties};
use crate::device::characterization::Characterization;

/// A circuit's exposure to errors. It takes one pass over the gates, whose angles may be open.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Noise {
    /// The product of 1 - error over all gates.
    pub(crate) gate_fidelity: f64,
    /// The product over qubits of the mean fidelity of waiting between gates.
    pub(crate) idle_fidelity: f64,
    /// -ln of the chance that no gate has a fault, which is about the expected number of such faults.
    pub(crate) gate_faults: f64,
    /// The same for the qubits that wait.
    pub(crate) wait_faults: f64,
    /// The chance that each classical bit is misread.
    pub(crate) readout_errors: Vec<f64>,
    /// Seconds from the first gate to the end of the readout, where gate times are known.
    pub(crate) duration: Option<f64>,
}

impl Noise {
    /// The estimated fidelity: gates, idle decay and readout together.
    pub(crate) fn fidelity(&self) -> f64 {
        self.with_readout(self.gate_fidelity * self.idle_fidelity)
    }

    /// The chance of a shot in which no gate, wait or readout fails. It is below the fidelity, in which a fault still
    /// leaves some overlap with the right state.
    pub(crate) fn p_no_fault(&self) -> f64 {
        self.with_readout(libm::exp(-self.gate_faults - self.wait_faults))
    }

    fn with_readout(&self, chance: f64) -> f64 {
        self.readout_errors.iter().fold(chance, |rest, error| rest * (1.0 - error))
    }

    /// Idle ions decay too slowly to count, and the gates run one at a time. A one-qubit gate counts as one pulse.
    pub(in crate::device) fn on_ions(circuit: &Circuit, machine: &Characterization, scale: f64) -> Self {
        let count = |width: usize| {
            circuit.gates.iter().filter(|gate| gate.width() == width && !matches!(gate, Gate::Rz(..))).count()
                as f64
        };
        let (counts, errors) = ([count(1), count(2)], machine.scaled_errors(scale));
        let total = |each: [f64; 2]| counts[0] * each[0] + counts[1] * each[1];
        let channels = [0, 1].map(|last| PauliChannel::depolarising([0, last], errors[last]));
        Self {
            gate_fidelity: libm::exp(total(errors.map(|error| libm::log1p(-error)))),
            idle_fidelity: 1.0,
            gate_faults: total(channels.map(|channel| channel.hazard())),
            wait_faults: 0.0,
            readout_errors: vec![scaled(machine.readout_error, 1, scale); circuit.measured.len()],
            duration: machine.seconds.map(|[one, two, readout]| total([one, two]) + readout),
        }
    }

    /// For a circuit that passes [`Device::check`], at `scale` times the calibrated noise.
    pub(in crate::device) fn on_device(
        circuit: &Circuit<PhysicalQubit>,
        device: &Device,
        scale: f64,
    ) -> Self {
        let (mut gate_loss, mut gate_faults, mut wait_faults) = (0.0, 0.0, 0.0);
        let mut idle = vec![(0.0, 0.0); device.qubits().len()];
        let seconds = schedule::visit_backwards(circuit, device, scale, |timed| {
            if timed.error > 0.0 {
                gate_loss -= libm::log1p(-timed.error);
                gate_faults += timed.channel().hazard();
            }
            for wait in timed.waits.into_iter().flatten() {
                wait_faults += wait.channel().hazard();
                idle[wait.qubit].0 += wait.in_t1;
                idle[wait.qubit].1 += wait.in_t2;
            }
        });
        let mut idle_fidelity = 1.0;
        for (in_t1, in_t2) in idle.into_iter().filter(|&(in_t1, in_t2)| in_t1 + in_t2 > 0.0) {
            // The mean fidelity of a qubit under amplitude and phase damping.
            idle_fidelity *= 0.5 + libm::exp(-in_t1) / 6.0 + libm::exp(-in_t2) / 3.0;
        }
        let readouts = circuit.measured.iter().map(|&qubit| device.qubit(qubit).readout.seconds);
        Self {
            gate_fidelity: libm::exp(-gate_loss),
            idle_fidelity,
            gate_faults,
            wait_faults,
            readout_errors: schedule::readout_errors(circuit, device, scale),
            duration: Some(seconds + readouts.fold(0.0, f64::max)),
        }
    }
}

impl InstructionProperties {
    /// What one such gate on `width` qubits adds to [`Noise::gate_faults`] at the calibrated noise.
    pub(in crate::device) fn faults(&self, width: usize) -> f64 {
        PauliChannel::depolarising([0, width - 1], self.error).hazard()
    }
}

impl QubitProperties {
    /// What one wait of this qubit adds to [`Noise::wait_faults`] at the calibrated noise.
    pub(in crate::device) fn wait_faults(&self, seconds: f64) -> f64 {
        PauliChannel::decay(0, seconds / self.t1, seconds / self.t2).hazard()
    }
}
