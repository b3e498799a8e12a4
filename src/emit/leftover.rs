// LEFTOVER: the whole file.
#![allow(dead_code, unused_imports)]
pub(crate) use super::QasmVersion as Version;
use super::*;
use crate::circuit::{AnyCircuit, Circuit, PhysicalQubit};

pub(crate) fn qasm(circuit: &Circuit, dialect: Dialect, comments: &[String]) -> crate::base::Result<String> {
    let circuit: AnyCircuit = match dialect {
        Dialect::Physical => circuit.map_qubits(|wire| PhysicalQubit(wire.0)).into(),
        _ => circuit.clone().into(),
    };
    open_qasm(&circuit, dialect, comments)
}
