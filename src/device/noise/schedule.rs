//! A circuit's gates with their error rates, and the waits between them.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::circuit::simulator::{NoisyStep, PauliChannel};
use crate::circuit::{Circuit, Gate, PhysicalQubit};
use crate::device::Device;
use crate::device::calibration::InstructionProperties;
use crate::device::characterization::Characterization;
use crate::device::ionq::{IonqCircuit, NativeIonGate};

/// The error of a gate that leaves nothing of its qubit's state, which is also that of a readout that tells nothing.
const WORST_ONE_QUBIT_ERROR: f64 = 0.5;
const WORST_TWO_QUBIT_ERROR: f64 = 0.75;

/// The error of an operation on `width` qubits, at `scale` times the calibrated noise.
pub(super) fn scaled(error: f64, width: usize, scale: f64) -> f64 {
    let worst = if width == 1 { WORST_ONE_QUBIT_ERROR } else { WORST_TWO_QUBIT_ERROR };
    (error * scale).min(worst.max(error))
}

/// A time in which a qubit has no gate, in units of its T1 and of its T2.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub(super) qubit: usize,
    pub(super) in_t1: f64,
    pub(super) in_t2: f64,
}

impl Wait {
    pub(super) fn channel(self) -> PauliChannel {
        PauliChannel::decay(self.qubit, self.in_t1, self.in_t2)
    }
}

/// A gate, with its error and with the waits of its qubits after it.
pub(super) struct TimedGate<'a> {
    pub(super) gate: &'a Gate<PhysicalQubit>,
    pub(super) error: f64,
    pub(super) waits: [Option<Wait>; 2],
}

impl TimedGate<'_> {
    pub(super) fn channel(&self) -> PauliChannel {
        let (first, last) = self
            .gate
            .pair()
            .or(self.gate.single().map(|qubit| (qubit, qubit)))
            .expect("a device's gates have one qubit or two");
        PauliChannel::depolarising([first.index(), last.index()], self.error)
    }
}

/// Calls `visit` with the gates from the last to the first, and returns the seconds that they take together. The
/// circuit must pass [`Device::check`].
///
/// Every gate runs as late as it can. A qubit is safe in |0⟩ until its first gate, and one that is not read stops
/// mattering after its last.
pub(super) fn visit_backwards<'a>(
    circuit: &'a Circuit<PhysicalQubit>,
    device: &Device,
    scale: f64,
    mut visit: impl FnMut(TimedGate<'a>),
) -> f64 {
    // The time from the start of a qubit's next operation to the start of the readout.
    let mut clocks: Vec<Option<f64>> = vec![None; device.qubits().len()];
    for qubit in &circuit.measured {
        clocks[qubit.index()] = Some(0.0);
    }
    for gate in circuit.gates.iter().rev() {
        let mut waits = [None; 2];
        let Some(operation) = properties(gate, device) else {
            visit(TimedGate { gate, error: 0.0, waits });
            continue;
        };
        let end = gate.qubits().filter_map(|qubit| clocks[qubit.index()]).fold(0.0, f64::max);
        for (wait, qubit) in waits.iter_mut().zip(gate.qubits()) {
            let next = clocks[qubit.index()].replace(end + operation.seconds).unwrap_or(end);
            if next < end {
                let (exposure, own) = (scale * (end - next), device.qubit(qubit));
                *wait =
                    Some(Wait { qubit: qubit.index(), in_t1: exposure / own.t1, in_t2: exposure / own.t2 });
            }
        }
        visit(TimedGate { gate, error: scaled(operation.error, gate.width(), scale), waits });
    }
    clocks.into_iter().flatten().fold(0.0, f64::max)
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

/// The chance that each circuit bit is misread.
pub(super) fn readout_errors(circuit: &Circuit<PhysicalQubit>, device: &Device, scale: f64) -> Vec<f64> {
    circuit.measured.iter().map(|&qubit| scaled(device.qubit(qubit).readout.error, 1, scale)).collect()
}

/// In time order. Wire n is the physical qubit n.
pub(super) fn steps_on_device(
    circuit: &Circuit<PhysicalQubit>,
    device: &Device,
    scale: f64,
) -> Vec<NoisyStep> {
    let mut steps = Vec::new();
    visit_backwards(circuit, device, scale, |timed| {
        steps.extend(timed.waits.into_iter().flatten().map(|wait| NoisyStep::Channel(wait.channel())));
        steps.push(NoisyStep::Channel(timed.channel()));
        steps.push(NoisyStep::Gate(timed.gate.map_qubits(PhysicalQubit::index)));
    });
    steps.reverse();
    steps
}

/// In time order. Idle ions decay too slowly to count.
pub(super) fn steps_on_ions(circuit: &IonqCircuit, machine: &Characterization, scale: f64) -> Vec<NoisyStep> {
    let [one, two] = machine.scaled_errors(scale);
    let mut steps = Vec::new();
    for &gate in &circuit.gates {
        let (qubit, phase, pulse) = match gate {
            NativeIonGate::Gpi { qubit, phase } => (qubit, phase, Gate::X(qubit)),
            NativeIonGate::Gpi2 { qubit, phase } => (qubit, phase, Gate::Rx(qubit, FRAC_PI_2.into())),
            NativeIonGate::Zz { qubits, angle } => {
                steps.push(NoisyStep::Gate(Gate::Zz(qubits[0], qubits[1], (TAU * angle).into())));
                steps.push(NoisyStep::Channel(PauliChannel::depolarising(qubits, two)));
                continue;
            }
        };
        let frame = |turns: f64| Gate::Rz(qubit, (TAU * turns).into());
        steps.extend([frame(-phase), pulse, frame(phase)].map(NoisyStep::Gate));
        steps.push(NoisyStep::Channel(PauliChannel::depolarising([qubit; 2], one)));
    }
    steps
}

impl Characterization {
    /// The errors of a one-qubit gate and of a two-qubit gate.
    pub(super) fn scaled_errors(&self, scale: f64) -> [f64; 2] {
        [scaled(self.gate_errors[0], 1, scale), scaled(self.gate_errors[1], 2, scale)]
    }
}
