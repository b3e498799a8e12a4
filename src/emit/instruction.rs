//! Gates as the calls that OpenQASM has for them.

use super::definitions::{QasmDefinition, modifiers};
use super::number::{open_layers, parameter_name};
use crate::circuit::{Angle, AnyCircuit, Circuit, Control, Gate, Numbered};

/// One gate of a compiled circuit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instruction {
    /// Its name in the circuit's OpenQASM 3, with any modifiers: `cx`, or `ctrl(2) @ negctrl @ p`. Where the
    /// file has `inv @`, the angle is negative instead.
    pub name: String,
    /// Its operands in order: physical qubits on a device, and else places in the register `q`.
    pub qubits: Vec<usize>,
    /// The constant part of its angle in radians, if it has an angle.
    pub angle: Option<f64>,
    /// What is added to the angle, if that depends on a parameter.
    pub open: Option<OpenTerm>,
}

/// A multiple of a parameter that a parametric circuit leaves open.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OpenTerm {
    /// What the parameter is multiplied by.
    pub factor: f64,
    /// Its name in the circuit's OpenQASM 3, such as `beta_0`.
    pub parameter: String,
}

/// The circuit's gates in time order.
pub(crate) fn instructions(circuit: &AnyCircuit) -> Vec<Instruction> {
    match circuit {
        AnyCircuit::Wires(circuit) => instructions_on(circuit),
        AnyCircuit::Physical(circuit) => instructions_on(circuit),
    }
}

fn instructions_on<Q: Numbered>(circuit: &Circuit<Q>) -> Vec<Instruction> {
    let layers = open_layers(circuit);
    let open = |(factor, parameter)| OpenTerm { factor, parameter: parameter_name(parameter, layers) };
    let instruction = |QasmCall { name, angle, qubits }: QasmCall<Q>| Instruction {
        name,
        qubits: qubits.into_iter().map(Q::index).collect(),
        angle: angle.map(|angle| angle.constant),
        open: angle.and_then(|angle| angle.scaled).map(open),
    };
    circuit.gates.iter().flat_map(calls).map(instruction).collect()
}

/// One statement of a file.
pub(super) struct QasmCall<Q> {
    pub(super) name: String,
    pub(super) angle: Option<Angle>,
    pub(super) qubits: Vec<Q>,
}

/// The statements for a gate. Only a phase takes more than one.
pub(super) fn calls<Q: Numbered>(gate: &Gate<Q>) -> Vec<QasmCall<Q>> {
    let name = match gate {
        Gate::Phase(tested, angle) => return phase(tested, *angle),
        Gate::ControlledRx { controls, target, angle } => {
            return vec![controlled("rx", *angle, controls, *target)];
        }
        _ => match QasmDefinition::of(gate) {
            Some(definition) => definition.name(),
            None => gate.spelling().expect("every other gate is in the table").name.into(),
        },
    };
    vec![QasmCall { name, angle: gate.angle(), qubits: gate.qubits().collect() }]
}

/// `p` turns the phase of a 1, so its target is a qubit that must be 1, or else a flipped one.
fn phase<Q: Numbered>(tested: &[Control<Q>], angle: Angle) -> Vec<QasmCall<Q>> {
    let mut controls = tested.to_vec();
    let place = controls.iter().rposition(|&(_, value)| value).unwrap_or(controls.len() - 1);
    let (target, value) = controls.remove(place);
    let turn = controlled("p", angle, &controls, target);
    let flip = || QasmCall { name: "x".into(), angle: None, qubits: vec![target] };
    if value { vec![turn] } else { vec![flip(), turn, flip()] }
}

fn controlled<Q: Numbered>(name: &str, angle: Angle, controls: &[Control<Q>], target: Q) -> QasmCall<Q> {
    let on =
        |wanted: bool| controls.iter().filter(move |&&(_, value)| value == wanted).map(|&(qubit, _)| qubit);
    QasmCall {
        name: modifiers(on(true).count(), on(false).count()) + name,
        angle: Some(angle),
        qubits: on(true).chain(on(false)).chain([target]).collect(),
    }
}
