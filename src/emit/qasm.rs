//! OpenQASM: flat statements on one register, which is what every reader loads fastest.

use std::collections::BTreeSet;
use std::f64::consts::{FRAC_PI_2, TAU};

use super::definitions::{Definition, modifiers};
use super::dialect::Dialect;
use super::number::{decimal, expression, parameter_name};
use crate::base::{Error, Result, text::printable};
use crate::circuit::{Angle, Circuit, Gate, Parameter, Qubit};

/// The file for `circuit`. Each of `comments` becomes one comment line at its top, whatever it holds.
pub(crate) fn qasm(circuit: &Circuit, dialect: Dialect, comments: &[String]) -> Result<String> {
    circuit.verify().map_err(|fault| Error::failure(format!("the circuit is malformed: {fault}")))?;
    let mut writer =
        Writer { dialect, layers: open_layers(circuit), definitions: BTreeSet::new(), body: String::new() };
    if dialect == Dialect::Two && writer.layers > 0 {
        return Err(Error::input("OpenQASM 2 has no input parameters; write version 3"));
    }
    circuit.gates.iter().try_for_each(|gate| writer.gate(gate))?;
    circuit.measured.iter().enumerate().for_each(|(bit, &qubit)| writer.measure(bit, qubit));
    Ok(writer.header(circuit, comments) + &writer.body)
}

/// The number of layers whose β and γ are left open.
pub(super) fn open_layers(circuit: &Circuit) -> u32 {
    let parameters = circuit.gates.iter().filter_map(|gate| gate.angle()?.scaled);
    parameters.map(|(_, Parameter::Beta(layer) | Parameter::Gamma(layer))| layer + 1).max().unwrap_or(0)
}

struct Writer {
    dialect: Dialect,
    layers: u32,
    definitions: BTreeSet<Definition>,
    body: String,
}

impl Writer {
    fn header(&self, circuit: &Circuit, comments: &[String]) -> String {
        let comment = |text: &String| format!("// {}", printable(text)).trim_end().to_owned() + "\n";
        let mut header: String = comments.iter().map(comment).collect();
        if self.dialect == Dialect::Ionq && self.layers > 0 {
            header += "// IonQ's service takes no parameters: bind them before sending this circuit.\n";
        }
        header += match self.dialect {
            Dialect::Two => "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n",
            _ => "OPENQASM 3.0;\ninclude \"stdgates.inc\";\n",
        };
        header.extend(self.definitions.iter().map(|definition| definition.text()));
        for parameter in (0..self.layers).map(Parameter::Beta).chain((0..self.layers).map(Parameter::Gamma)) {
            header += &format!("input float[64] {};\n", parameter_name(parameter, self.layers));
        }
        let (qubits, bits) = (circuit.qubits, circuit.measured.len());
        header
            + &match self.dialect {
                Dialect::Two => format!("qreg q[{qubits}];\ncreg c[{bits}];\n"),
                Dialect::Physical => format!("bit[{bits}] c;\n"),
                Dialect::Standard | Dialect::Ionq => format!("qubit[{qubits}] q;\nbit[{bits}] c;\n"),
            }
    }

    fn gate(&mut self, gate: &Gate) -> Result<()> {
        let name = match gate {
            Gate::X(_) => "x".into(),
            Gate::H(_) => "h".into(),
            Gate::Sx(qubit) if self.dialect == Dialect::Two => {
                return self.gate(&Gate::Rx(*qubit, FRAC_PI_2.into()));
            }
            Gate::Sx(_) => "sx".into(),
            Gate::Rx(..) => "rx".into(),
            Gate::Ry(..) => "ry".into(),
            Gate::Rz(..) => "rz".into(),
            Gate::Cx(..) => "cx".into(),
            Gate::Cz(..) => "cz".into(),
            Gate::Zz(..) => self.define(Definition::Rzz),
            Gate::Ecr(..) if self.dialect == Dialect::Physical => self.define(Definition::Ecr),
            _ if self.dialect != Dialect::Standard => {
                return Err(Error::failure(format!("{gate:?} is left, which this dialect cannot express")));
            }
            Gate::Ecr(..) => self.define(Definition::Ecr),
            Gate::Swap(..) => "swap".into(),
            Gate::Xy(..) => self.define(Definition::Xy),
            Gate::Parity(qubits, _) => self.define(Definition::Parity(qubits.len())),
            Gate::SegmentSwap { a, .. } => self.define(Definition::SegmentSwap(a.len())),
            Gate::Phase(pattern, angle) => {
                self.phase(pattern, *angle);
                return Ok(());
            }
            Gate::ControlledRx { controls, target, angle } => {
                self.controlled("rx", *angle, controls, *target);
                return Ok(());
            }
        };
        self.call(&name, gate.angle(), gate.qubits());
        Ok(())
    }

    fn define(&mut self, definition: Definition) -> String {
        self.definitions.insert(definition);
        definition.name()
    }

    /// `p` turns the phase of a 1, so its target is a qubit that must be 1, or else a flipped one.
    fn phase(&mut self, pattern: &[(Qubit, bool)], angle: Angle) {
        let mut controls = pattern.to_vec();
        let place = controls.iter().rposition(|&(_, value)| value).unwrap_or(controls.len() - 1);
        let (target, value) = controls.remove(place);
        if !value {
            self.call("x", None, [target]);
        }
        self.controlled("p", angle, &controls, target);
        if !value {
            self.call("x", None, [target]);
        }
    }

    fn controlled(&mut self, name: &str, angle: Angle, controls: &[(Qubit, bool)], target: Qubit) {
        let on = |wanted: bool| {
            controls.iter().filter(move |control| control.1 == wanted).map(|control| control.0)
        };
        let name = modifiers(on(true).count(), on(false).count()) + name;
        self.call(&name, Some(angle), on(true).chain(on(false)).chain([target]));
    }

    fn call(&mut self, name: &str, angle: Option<Angle>, qubits: impl IntoIterator<Item = Qubit>) {
        self.body += name;
        if let Some(mut angle) = angle {
            if self.dialect == Dialect::Ionq && angle.scaled.is_none() {
                // The remainder of a tiny negative angle rounds up to 2π itself.
                angle.constant = angle.constant.rem_euclid(TAU) % TAU;
            }
            self.body += &format!("({})", expression(angle, self.layers, decimal));
        }
        for (place, qubit) in qubits.into_iter().enumerate() {
            self.body += if place == 0 { " " } else { ", " };
            self.body += &self.operand(qubit);
        }
        self.body += ";\n";
    }

    fn measure(&mut self, bit: usize, qubit: Qubit) {
        let qubit = self.operand(qubit);
        self.body += &match self.dialect {
            Dialect::Two => format!("measure {qubit} -> c[{bit}];\n"),
            _ => format!("c[{bit}] = measure {qubit};\n"),
        };
    }

    fn operand(&self, Qubit(index): Qubit) -> String {
        if self.dialect == Dialect::Physical { format!("${index}") } else { format!("q[{index}]") }
    }
}
