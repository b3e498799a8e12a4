//! A routed circuit with its qubits, and the last passes that make it native.

use super::native::translate;
use crate::circuit::passes::{self, Stage};
use crate::circuit::{Basis, Circuit, Qubit};
use crate::device::calibration::Device;

/// A circuit of `Cx` and one-qubit gates on numbered sites.
#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub(crate) circuit: Circuit,
    /// The physical qubit of each site that is touched.
    pub(crate) qubits: Vec<usize>,
    /// The site of each circuit bit at the start.
    pub(crate) initial: Vec<usize>,
}

impl Placed {
    /// The circuit in the device's own gates on physical qubits, and its size after each pass.
    pub(crate) fn into_native(self, device: &Device, fractional: bool) -> (Circuit, Vec<Stage>) {
        let Self { mut circuit, qubits, .. } = self;
        let mut stages = Vec::new();
        let mut record = |name, circuit: &Circuit| {
            debug_assert_eq!(circuit.verify(), Ok(()), "after the pass \"{name}\"");
            let metrics = circuit.metrics();
            stages.push(Stage {
                name,
                two_qubit_gates: metrics.two_qubit_gates,
                two_qubit_depth: metrics.two_qubit_depth,
            });
        };
        record("route", &circuit);
        passes::known_inputs(&mut circuit);
        record("known inputs", &circuit);
        passes::cancel(&mut circuit);
        record("cancel and merge", &circuit);
        passes::unseen(&mut circuit);
        record("unseen gates", &circuit);
        passes::resynthesise(&mut circuit, Basis::Cx);
        record("two-qubit blocks", &circuit);
        passes::schedule(&mut circuit, Basis::Cx);
        record("schedule", &circuit);

        let physical = |site: Qubit| Qubit::new(qubits[site.index()]);
        let gates = super::expand(&circuit.gates, circuit.qubits, super::Input::Any);
        circuit.gates = gates.iter().map(|gate| gate.map_qubits(physical)).collect();
        circuit.measured.iter_mut().for_each(|site| *site = physical(*site));
        let circuit = translate(&circuit, device, fractional);
        record("native gates", &circuit);
        (circuit, stages)
    }
}
