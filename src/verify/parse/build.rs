//! Statements, made into a circuit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::library::Library;
use super::syntax::{Call, Operand, Statement};
use super::{Format, Parsed, WIDEST};
use crate::base::text::{count, quoted};
use crate::base::{Error, Result};
use crate::circuit::{Angle, Circuit, Gate, Metrics, Parameter, Qubit};

pub(super) struct Builder {
    library: Library,
    /// The first qubit and the size of each register.
    registers: FxHashMap<String, (usize, usize)>,
    /// The name of the bit register, and the qubit that each of its bits reads.
    bits: Option<(String, Vec<Option<Qubit>>)>,
    measured: FxHashSet<Qubit>,
    inputs: FxHashMap<String, Parameter>,
    physical: bool,
    qubits: usize,
    gates: Vec<Gate>,
    /// A stand-in for each statement on several qubits.
    outline: Vec<Gate>,
}

impl Builder {
    /// For a file of this many bytes.
    pub(super) fn new(length: usize) -> Self {
        Self {
            library: Library::new(length),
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
                self.registers.insert(name, (self.qubits, size));
                self.widen(self.qubits + size)?;
            }
            Statement::Bits(_, _) if self.bits.is_some() => {
                return Err(Error::input("this is a second register of bits; measure into one"));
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
        if self.registers.contains_key(name) || self.bits.as_ref().is_some_and(|bits| bits.0 == name) {
            return Err(Error::input(format!("{} is declared twice; rename or remove one", quoted(name))));
        }
        if !(1..=WIDEST).contains(&size) {
            return Err(Error::input(format!("a register holds 1 to {WIDEST} bits or qubits, not {size}")));
        }
        Ok(())
    }

    fn widen(&mut self, qubits: usize) -> Result<()> {
        if self.physical && !self.registers.is_empty() {
            return Err(Error::input(
                "declared qubits and physical qubits (`$n`) cannot be mixed; use one kind",
            ));
        }
        if qubits > WIDEST {
            return Err(Error::input(format!("a circuit can have {WIDEST} qubits, not {qubits}")));
        }
        self.qubits = self.qubits.max(qubits);
        Ok(())
    }

    fn input(&mut self, name: String) -> Result<()> {
        let layer = |prefix: &str| name.strip_prefix(prefix)?.parse::<u16>().ok().map(u32::from);
        let parameter = (layer("beta_").map(Parameter::Beta).or(layer("gamma_").map(Parameter::Gamma)))
            .ok_or_else(|| {
                Error::input(format!("the input {} must be named like `beta_0` or `gamma_0`", quoted(&name)))
            })?;
        self.inputs.insert(name, parameter);
        Ok(())
    }

    /// A qubit that has not been measured.
    fn qubit(&mut self, operand: &Operand) -> Result<Qubit> {
        let index = match operand {
            Operand::Physical(index) => {
                self.physical = true;
                self.widen(index + 1)?;
                *index
            }
            Operand::Indexed(name, index) => {
                let undeclared =
                    || Error::input(format!("{} is no register of qubits; declare it", quoted(name)));
                let &(first, size) = self.registers.get(name).ok_or_else(undeclared)?;
                first + within(name, *index, size)?
            }
            Operand::Named(name) => {
                return Err(Error::input(format!(
                    "{} needs an index; name one qubit, as in `q[0]`",
                    quoted(name)
                )));
            }
        };
        if self.measured.contains(&Qubit::new(index)) {
            return Err(Error::input(
                "this qubit is measured already; a measurement must be its last operation",
            ));
        }
        Ok(Qubit::new(index))
    }

    fn call(&mut self, call: &Call) -> Result<()> {
        let qubits = call.operands.iter().map(|operand| self.qubit(operand)).collect::<Result<Vec<_>>>()?;
        let input = |name: &str| self.inputs.get(name).copied().map(Angle::from);
        let angles = call.angles.iter().map(|angle| angle.evaluate(&input)).collect::<Result<Vec<_>>>()?;
        self.library.expand(call, (&angles, &qubits), false, &mut self.gates)?;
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
            _ => return Err(Error::input("a measurement needs a declared bit, as in `c[0]`")),
        };
        let place = within(name, index, bits.len())?;
        if bits[place].replace(qubit).is_some() {
            return Err(Error::input(format!(
                "bit {index} is written twice; give each qubit a bit of its own"
            )));
        }
        self.measured.insert(qubit);
        Ok(())
    }

    pub(super) fn finish(self, format: Format) -> Result<Parsed> {
        let cut_short = |fault: String| Error::input(format!("{fault}; the file may be cut short"));
        let (_, bits) = self.bits.ok_or_else(|| cut_short("no register of bits is declared".into()))?;
        let read = |(bit, qubit): (usize, &Option<Qubit>)| {
            qubit.ok_or_else(|| cut_short(format!("bit {bit} is never measured")))
        };
        let measured = bits.iter().enumerate().map(read).collect::<Result<_>>()?;
        let circuit = Circuit { qubits: self.qubits, gates: self.gates, measured };
        let Metrics { two_qubit_gates, two_qubit_depth, .. } = Circuit::new(0, self.outline).metrics();
        let mut parameters: Vec<_> = self.inputs.into_iter().collect();
        parameters.sort();
        let mut uses: Vec<_> = self.library.uses.into_iter().collect();
        uses.sort_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
        Ok(Parsed {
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
        return Err(Error::input(format!(
            "{} has {}, so there is no index {index}",
            quoted(register),
            count(size, "place")
        )));
    }
    Ok(index)
}
