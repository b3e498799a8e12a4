//! Statements, made into a circuit.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::library::GateLibrary;
use super::syntax::{Operand, ParsedCall, Statement};
use super::{CircuitFile, CircuitFormat, WIDEST_REGISTER};
use crate::base::Result;
use crate::circuit::{Angle, Circuit, Gate, Metrics, Parameter, Wire};
use crate::verify::error::CircuitFileError;

pub(super) struct FileBuilder {
    library: GateLibrary,
    /// The qubits of each register.
    registers: FxHashMap<String, Range<usize>>,
    /// The name of the bit register, and the qubit that each of its bits reads.
    bits: Option<(String, Vec<Option<Wire>>)>,
    measured: FxHashSet<Wire>,
    inputs: FxHashMap<String, Parameter>,
    physical: bool,
    qubits: usize,
    gates: Vec<Gate>,
    /// A stand-in for each statement on several qubits.
    outline: Vec<Gate>,
}

impl FileBuilder {
    /// For a file of this many bytes.
    pub(super) fn new(length: usize, is_braket: bool) -> Self {
        Self {
            library: GateLibrary::new(length, is_braket),
            registers: FxHashMap::default(),
            bits: None,
            measured: FxHashSet::default(),
            inputs: FxHashMap::default(),
            physical: false,
            qubits: 0,
            gates: Vec::new(),
            outline: Vec::new(),
        }
    }

    pub(super) fn accept(&mut self, statement: Statement, line: usize) -> Result<()> {
        self.library.line = line;
        match statement {
            Statement::Include => self.library.included = true,
            Statement::Qubits(name, size) => {
                self.admit_register(&name, size)?;
                self.registers.insert(name, self.qubits..self.qubits + size);
                self.widen(self.qubits + size)?;
            }
            Statement::Bits(_, _) if self.bits.is_some() => {
                return Err(CircuitFileError::SecondBitRegister.into());
            }
            Statement::Bits(name, size) => {
                self.admit_register(&name, size)?;
                self.bits = Some((name, vec![None; size]));
            }
            Statement::Input(name) => self.input(name)?,
            Statement::Define(name, definition) => self.library.define(name, definition)?,
            Statement::Call(call) => self.call(&call)?,
            Statement::Measure { qubit, bit } => self.measure(&qubit, &bit)?,
            Statement::Barrier => {}
        }
        Ok(())
    }

    fn admit_register(&self, name: &str, size: usize) -> Result<()> {
        if self.registers.contains_key(name)
            || self.bits.as_ref().is_some_and(|(declared, _)| declared == name)
        {
            return Err(CircuitFileError::Redeclared { name: name.into() }.into());
        }
        if !(1..=WIDEST_REGISTER).contains(&size) {
            return Err(CircuitFileError::Width { what: "a register", size }.into());
        }
        Ok(())
    }

    fn widen(&mut self, qubits: usize) -> Result<()> {
        if self.physical && !self.registers.is_empty() {
            return Err(CircuitFileError::MixedQubits.into());
        }
        if qubits > WIDEST_REGISTER {
            return Err(CircuitFileError::Width { what: "a circuit", size: qubits }.into());
        }
        self.qubits = self.qubits.max(qubits);
        Ok(())
    }

    fn input(&mut self, name: String) -> Result<()> {
        let layer = |prefix: &str| name.strip_prefix(prefix)?.parse::<u16>().ok().map(u32::from);
        let parameter = (layer("beta_").map(Parameter::Beta).or(layer("gamma_").map(Parameter::Gamma)))
            .ok_or_else(|| CircuitFileError::InputName { name: name.clone() })?;
        self.inputs.insert(name, parameter);
        Ok(())
    }

    /// A qubit that has not been measured.
    fn qubit(&mut self, operand: &Operand) -> Result<Wire> {
        let index = match operand {
            Operand::Physical(index) => {
                self.physical = true;
                self.widen(index + 1)?;
                *index
            }
            Operand::Indexed(name, index) => {
                let register = self
                    .registers
                    .get(name)
                    .ok_or_else(|| CircuitFileError::Undeclared { name: name.clone() })?;
                register.start + within(name, *index, register.len())?
            }
            Operand::Named(name) => {
                return Err(CircuitFileError::NoIndex { name: name.clone() }.into());
            }
        };
        if self.measured.contains(&Wire::new(index)) {
            return Err(CircuitFileError::UsedAfterMeasurement.into());
        }
        Ok(Wire::new(index))
    }

    fn call(&mut self, call: &ParsedCall) -> Result<()> {
        let qubits = call.operands.iter().map(|operand| self.qubit(operand)).collect::<Result<Vec<_>>>()?;
        let input = |name: &str| self.inputs.get(name).copied().map(Angle::from);
        let angles = call.angles.iter().map(|angle| angle.evaluate(&input)).collect::<Result<Vec<_>>>()?;
        self.library.expand(call, &angles, &qubits, false, &mut self.gates)?;
        if qubits.len() > 1 {
            self.outline.push(Gate::Parity(qubits, 0.0.into()));
        }
        Ok(())
    }

    fn measure(&mut self, qubit: &Operand, bit: &Operand) -> Result<()> {
        let qubit = self.qubit(qubit)?;
        let (name, index, bits) = match (bit, &mut self.bits) {
            (Operand::Indexed(name, index), Some((declared, bits))) if name == declared => {
                (name, *index, bits)
            }
            _ => return Err(CircuitFileError::NoBit.into()),
        };
        let place = within(name, index, bits.len())?;
        if bits[place].replace(qubit).is_some() {
            return Err(CircuitFileError::WrittenTwice { bit: index }.into());
        }
        self.measured.insert(qubit);
        Ok(())
    }

    pub(super) fn finish(self, format: CircuitFormat) -> Result<CircuitFile> {
        let (_, bits) = self.bits.ok_or(CircuitFileError::NoBitRegister)?;
        let read =
            |(bit, qubit): (usize, &Option<Wire>)| Ok(qubit.ok_or(CircuitFileError::NeverMeasured { bit })?);
        let measured = bits.iter().enumerate().map(read).collect::<Result<_>>()?;
        let circuit = Circuit { qubits: self.qubits, gates: self.gates, measured };
        let Metrics { two_qubit_gates, two_qubit_depth, .. } = Circuit::new(0, self.outline).metrics();
        let mut parameters: Vec<_> = self.inputs.into_iter().collect();
        parameters.sort();
        let mut uses: Vec<_> = self.library.uses.into_iter().collect();
        uses.sort_by_cached_key(|(used, line)| (*line, used.clone()));
        Ok(CircuitFile {
            format,
            metrics: Metrics { two_qubit_gates, two_qubit_depth, ..circuit.metrics() },
            circuit,
            parameters,
            physical: self.physical,
            uses,
        })
    }
}

fn within(register: &str, index: usize, size: usize) -> Result<usize> {
    if index >= size {
        return Err(CircuitFileError::IndexBeyond { register: register.into(), size, index }.into());
    }
    Ok(index)
}
