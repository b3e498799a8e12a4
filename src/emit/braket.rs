//! What Amazon Braket's OpenQASM spells differently, and its verbatim box for IonQ.

use std::f64::consts::TAU;

use super::number::decimal;
use crate::base::Result;
use crate::circuit::{Circuit, Gate, Numbered};
use crate::device::ionq::{self, IonqCircuit, NativeIonGate};

/// Braket's name for a gate of `stdgates.inc`, or for `rzz`.
pub(super) fn name(standard: &str) -> &str {
    match standard {
        "cx" => "cnot",
        "sx" => "v",
        "rzz" => "zz",
        same => same,
    }
}

/// The qubits below `qubits` that are not among `used`. Braket refuses a circuit with such a gap.
fn untouched(qubits: usize, used: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut is_used = vec![false; qubits];
    for qubit in used {
        is_used[qubit] = true;
    }
    (0..qubits).filter(|&qubit| !is_used[qubit]).collect()
}

/// An identity gate on each qubit that has no other.
pub(super) fn identities<Q: Numbered>(circuit: &Circuit<Q>) -> String {
    let used = circuit.gates.iter().flat_map(Gate::qubits).map(Q::index);
    untouched(circuit.qubits, used).iter().map(|qubit| format!("i q[{qubit}];\n")).collect()
}

/// The gates of IonQ's JSON, with radians in place of turns.
///
/// As there, every qubit is measured and circuit bit i is qubit i: some of Braket's devices refuse to measure fewer.
pub(super) fn verbatim(circuit: &Circuit) -> Result<String> {
    let IonqCircuit { qubits, mut gates } = ionq::native(circuit)?;
    let used = gates.iter().flat_map(|gate| match *gate {
        NativeIonGate::Gpi { qubit, .. } | NativeIonGate::Gpi2 { qubit, .. } => [qubit; 2],
        NativeIonGate::Zz { qubits, .. } => qubits,
    });
    for qubit in untouched(qubits, used) {
        // There is no native identity, but a flip twice is one.
        gates.extend([NativeIonGate::Gpi { qubit, phase: 0.0 }; 2]);
    }

    let radians = |turns: f64| decimal(TAU * turns.rem_euclid(1.0));
    let mut text = format!("OPENQASM 3.0;\nbit[{qubits}] c;\n#pragma braket verbatim\nbox {{\n");
    for gate in gates {
        text += &match gate {
            NativeIonGate::Gpi { qubit, phase } => format!("gpi({}) ${qubit};\n", radians(phase)),
            NativeIonGate::Gpi2 { qubit, phase } => format!("gpi2({}) ${qubit};\n", radians(phase)),
            NativeIonGate::Zz { qubits: [a, b], angle } => format!("zz({}) ${a}, ${b};\n", radians(angle)),
        };
    }
    text += "}\n";
    text.extend((0..qubits).map(|qubit| format!("c[{qubit}] = measure ${qubit};\n")));
    Ok(text)
}
