//! OpenQASM: flat statements on one register, which is what every reader loads fastest.

use std::collections::BTreeSet;
use std::f64::consts::{FRAC_PI_2, TAU};

use super::braket;
use super::definitions::QasmDefinition;
use super::dialect::Dialect;
use super::error::EmitError;
use super::instruction::{QasmCall, calls};
use super::number::{decimal, expression, open_layers, parameter_name};
use crate::base::{Result, text::printable};
use crate::circuit::{Angle, AnyCircuit, Circuit, CircuitError, Gate, Numbered, Parameter};

/// The file for `circuit`. Each of `comments` becomes one comment line at its top, whatever it holds.
pub(crate) fn open_qasm(circuit: &AnyCircuit, dialect: Dialect, comments: &[String]) -> Result<String> {
    match (circuit, dialect == Dialect::Physical) {
        (AnyCircuit::Wires(circuit), _) if dialect == Dialect::BraketVerbatim => {
            Ok(comment_lines(comments) + &braket::verbatim(circuit)?)
        }
        (AnyCircuit::Wires(circuit), false) => write(circuit, dialect, comments),
        (AnyCircuit::Physical(circuit), true) => write(circuit, dialect, comments),
        _ => Err(EmitError::WrongQubits.into()),
    }
}

fn write<Q: Numbered>(circuit: &Circuit<Q>, dialect: Dialect, comments: &[String]) -> Result<String> {
    circuit.verify().map_err(|violation| CircuitError::Malformed { violation })?;
    let layers = open_layers(circuit);
    if dialect == Dialect::Two && layers > 0 {
        return Err(EmitError::Qasm2Parameters.into());
    }
    let mut text = header(circuit, dialect, layers, comments);
    if dialect == Dialect::Braket {
        text += &braket::identities(circuit);
    }
    for gate in &circuit.gates {
        admit(gate, dialect)?;
        let calls = match *gate {
            // The first `qelib1.inc` has no `sx`.
            Gate::Sx(qubit) if dialect == Dialect::Two => calls(&Gate::Rx(qubit, FRAC_PI_2.into())),
            _ => calls(gate),
        };
        text.extend(calls.into_iter().map(|call| statement(call, dialect, layers)));
    }
    for (bit, qubit) in circuit.measurements() {
        text += &match dialect {
            Dialect::Two => format!("measure {qubit} -> {bit};\n"),
            _ => format!("{bit} = measure {qubit};\n"),
        };
    }
    Ok(text)
}

/// Refuses what synthesis should not have left in the circuit.
fn admit<Q: Numbered>(gate: &Gate<Q>, dialect: Dialect) -> Result<()> {
    if let Some(parameter @ (Parameter::Move(_) | Parameter::Threshold)) =
        gate.angle().and_then(Angle::parameter)
    {
        return Err(CircuitError::Unbound { parameter }.into());
    }
    match (gate, dialect) {
        (_, Dialect::Standard)
        | (Gate::Cx(..) | Gate::Cz(..) | Gate::Zz(..), _)
        | (Gate::Ecr(..), Dialect::Physical) => Ok(()),
        _ if gate.single().is_some() => Ok(()),
        _ => Err(EmitError::Inexpressible { gate: format!("{gate:?}") }.into()),
    }
}

fn comment_lines(comments: &[String]) -> String {
    comments.iter().map(|text| format!("// {}", printable(text)).trim_end().to_owned() + "\n").collect()
}

fn header<Q: Numbered>(circuit: &Circuit<Q>, dialect: Dialect, layers: u32, comments: &[String]) -> String {
    let mut header = comment_lines(comments);
    if dialect == Dialect::Ionq && layers > 0 {
        header += "// IonQ's service takes no parameters: bind them before sending this circuit.\n";
    }
    header += match dialect {
        Dialect::Two => "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n",
        Dialect::Braket => "OPENQASM 3.0;\n",
        _ => "OPENQASM 3.0;\ninclude \"stdgates.inc\";\n",
    };
    if dialect != Dialect::Braket {
        let definitions: BTreeSet<_> = circuit.gates.iter().filter_map(QasmDefinition::of).collect();
        header.extend(definitions.into_iter().map(QasmDefinition::text));
    }
    let float = if dialect == Dialect::Braket { "float" } else { "float[64]" };
    for parameter in (0..layers).map(Parameter::Beta).chain((0..layers).map(Parameter::Gamma)) {
        header += &format!("input {float} {};\n", parameter_name(parameter, layers));
    }
    let (qubits, bits) = (circuit.qubits, circuit.measured.len());
    header += &match dialect {
        Dialect::Two => format!("qreg q[{qubits}];\ncreg c[{bits}];\n"),
        Dialect::Physical => format!("bit[{bits}] c;\n"),
        _ => format!("qubit[{qubits}] q;\nbit[{bits}] c;\n"),
    };
    header
}

fn statement<Q: Numbered>(call: QasmCall<Q>, dialect: Dialect, layers: u32) -> String {
    let mut text = if dialect == Dialect::Braket { braket::name(&call.name).into() } else { call.name };
    if let Some(mut angle) = call.angle {
        // Microsoft's QDK reads every angle modulo 2π, but a controlled rotation has the period 4π.
        if text.ends_with("@ rx") && angle.scaled.is_none() {
            let turn = libm::remainder(angle.constant, 2.0 * TAU);
            angle.constant = turn.abs();
            if turn < 0.0 {
                text.insert_str(0, "inv @ ");
            }
        }
        if dialect == Dialect::Ionq && angle.scaled.is_none() {
            // The remainder of a tiny negative angle rounds up to 2π itself.
            angle.constant = angle.constant.rem_euclid(TAU) % TAU;
        }
        text += &format!("({})", expression(angle, layers, decimal));
    }
    let operands: Vec<String> = call.qubits.iter().map(Q::to_string).collect();
    format!("{text} {};\n", operands.join(", "))
}
