//! The gates that a file can call, and their expansion into those of a circuit.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::braket;
use super::standard::StandardGate;
use super::syntax::{Operand, ParsedCall, ParsedDefinition};
use super::{DEEPEST_DEFINITION, GateOrigin, GateUse};
use crate::base::Result;
use crate::circuit::simulator::GateSimulator;
use crate::circuit::{Angle, Circuit, Control, Gate, Wire, inverse};
use crate::verify::error::CircuitFileError;

/// Any file may expand to this many calls, angles and operands. Each of its bytes buys it a few more, up to a number
/// that still fits in memory.
const LEAST_EXPANSION: usize = 100_000;
const EXPANSION_PER_BYTE: usize = 8;
const MOST_FURTHER_EXPANSION: usize = 30_000_000;

/// A chance up to this is the square of a rounding error in an amplitude.
const ROUNDING_CHANCE: f64 = 1e-24;

#[derive(Clone)]
enum GateMeaning {
    Standard(StandardGate),
    Rzz,
    Ecr,
    /// With the depth to which it nests.
    Defined(Rc<ParsedDefinition>, usize),
}

pub(super) struct GateLibrary {
    pub(super) included: bool,
    /// Whether the gates go by Braket's names.
    is_braket: bool,
    defined: FxHashMap<String, GateMeaning>,
    /// The calls and operands that may still be expanded. Nested definitions can grow exponentially.
    budget: usize,
    /// The first line of each.
    pub(super) uses: FxHashMap<GateUse, usize>,
    /// The line of the statement at hand.
    pub(super) line: usize,
}

impl GateLibrary {
    /// For a file of this many bytes.
    pub(super) fn new(length: usize, is_braket: bool) -> Self {
        let budget = LEAST_EXPANSION + length.saturating_mul(EXPANSION_PER_BYTE).min(MOST_FURTHER_EXPANSION);
        Self {
            included: false,
            is_braket,
            defined: FxHashMap::default(),
            budget,
            uses: FxHashMap::default(),
            line: 1,
        }
    }

    fn meaning(&self, name: &str) -> Result<GateMeaning> {
        if self.is_braket {
            let standard =
                braket::gate(name).ok_or_else(|| CircuitFileError::UnknownGate { name: name.into() })?;
            return Ok(GateMeaning::Standard(standard));
        }
        let standard = || StandardGate::named(name, self.included).map(GateMeaning::Standard);
        let meaning = self.defined.get(name).cloned().or_else(standard);
        Ok(meaning.ok_or_else(|| CircuitFileError::UnknownGate { name: name.into() })?)
    }

    pub(super) fn define(&mut self, name: String, definition: ParsedDefinition) -> Result<()> {
        if self.defined.contains_key(&name) {
            return Err(CircuitFileError::Redeclared { name }.into());
        }
        if !distinct(&[definition.parameters.as_slice(), &definition.qubits].concat()) {
            return Err(CircuitFileError::RepeatedArgument.into());
        }
        let mut depth = 1;
        for call in &definition.body {
            match self.meaning(&call.name)? {
                _ if call.name == name => return Err(CircuitFileError::Recursion.into()),
                GateMeaning::Defined(_, inner) => depth = depth.max(inner + 1),
                _ => {}
            }
        }
        if depth > DEEPEST_DEFINITION {
            return Err(CircuitFileError::DeepDefinition.into());
        }
        if StandardGate::named(&name, self.included).is_some() && self.is_called(&name) {
            return Err(CircuitFileError::RedefinedAfterUse { name }.into());
        }
        let meaning = match name.as_str() {
            "rzz" if self.equals(&definition, 1, Gate::Zz)? => GateMeaning::Rzz,
            "ecr" if self.equals(&definition, 0, |a, b, _| Gate::Ecr(a, b))? => GateMeaning::Ecr,
            _ => GateMeaning::Defined(Rc::new(definition), depth),
        };
        self.defined.insert(name, meaning);
        Ok(())
    }

    /// Whether a definition calls `name`. To give that name a new meaning could close a cycle.
    fn is_called(&self, name: &str) -> bool {
        let calls = |definition: &ParsedDefinition| definition.body.iter().any(|call| call.name == name);
        self.defined.values().any(|meaning| matches!(meaning, GateMeaning::Defined(other, _) if calls(other)))
    }

    /// Whether `definition` is `native`: followed by its inverse, it must leave two Bell pairs unchanged.
    fn equals(
        &mut self,
        definition: &ParsedDefinition,
        angles: usize,
        native: fn(Wire, Wire, Angle) -> Gate,
    ) -> Result<bool> {
        if (definition.parameters.len(), definition.qubits.len()) != (angles, 2) {
            return Ok(false);
        }
        let [a, b, c, d] = [0, 1, 2, 3].map(Wire);
        let pairs = [Gate::H(a), Gate::Cx(a, c), Gate::H(b), Gate::Cx(b, d)];
        // Any two angles serve that are unrelated to each other and to π.
        for angle in [0.3, -1.1].map(Angle::from) {
            let mut gates = pairs.to_vec();
            self.inline(definition, &[angle][..angles], &[a, b], &mut gates)?;
            gates.push(native(a, b, angle).inverse());
            gates.extend(pairs.iter().rev().cloned());
            let outcomes = GateSimulator::default().distribution(&Circuit::new(4, gates))?;
            if outcomes.iter().any(|&(outcome, probability)| outcome != 0 && probability > ROUNDING_CHANCE) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Appends the gates of `call`, whose arguments have these values.
    pub(super) fn expand(
        &mut self,
        call: &ParsedCall,
        angles: &[Angle],
        qubits: &[Wire],
        nested: bool,
        gates: &mut Vec<Gate>,
    ) -> Result<()> {
        self.budget =
            self.budget.checked_sub(1 + angles.len() + qubits.len()).ok_or(CircuitFileError::TooManyGates)?;
        let meaning = self.meaning(&call.name)?;
        let (origin, wanted_angles, targets) = match &meaning {
            GateMeaning::Standard(standard) => (GateOrigin::Standard, standard.angles(), standard.qubits()),
            GateMeaning::Rzz => (GateOrigin::Native, 1, 2),
            GateMeaning::Ecr => (GateOrigin::Native, 0, 2),
            GateMeaning::Defined(gate, _) => (GateOrigin::Defined, gate.parameters.len(), gate.qubits.len()),
        };
        check_count(call, "angle", wanted_angles, angles.len())?;
        let controls = controls(call, targets, qubits)?;
        let modified = !call.controls.is_empty() || call.is_inverted;
        let used = GateUse { name: call.name.clone(), origin, qubits: qubits.len(), modified, nested };
        self.uses.entry(used).or_insert(self.line);
        let (targets, first) = (&qubits[controls.len()..], gates.len());
        match meaning {
            GateMeaning::Standard(standard) => {
                gates.extend(standard.gates(&call.name, controls, angles, targets)?)
            }
            _ if !controls.is_empty() => {
                return Err(CircuitFileError::Uncontrollable { name: call.name.clone() }.into());
            }
            GateMeaning::Rzz => gates.push(Gate::Zz(qubits[0], qubits[1], angles[0])),
            GateMeaning::Ecr => gates.push(Gate::Ecr(qubits[0], qubits[1])),
            GateMeaning::Defined(definition, _) => self.inline(&definition, angles, qubits, gates)?,
        }
        if call.is_inverted {
            let forwards = gates.split_off(first);
            gates.extend(inverse(&forwards));
        }
        Ok(())
    }

    fn inline(
        &mut self,
        definition: &ParsedDefinition,
        angles: &[Angle],
        qubits: &[Wire],
        gates: &mut Vec<Gate>,
    ) -> Result<()> {
        let angles: FxHashMap<&str, &Angle> =
            definition.parameters.iter().map(String::as_str).zip(angles).collect();
        let qubits: FxHashMap<&str, &Wire> =
            definition.qubits.iter().map(String::as_str).zip(qubits).collect();
        let qubit = |operand: &Operand| match operand {
            Operand::Named(name) if qubits.contains_key(name.as_str()) => Ok(*qubits[name.as_str()]),
            _ => Err(CircuitFileError::ForeignOperand.into()),
        };
        for call in &definition.body {
            let values =
                call.angles.iter().map(|angle| angle.evaluate(&|name| angles.get(name).map(|a| **a)));
            let values = values.collect::<Result<Vec<_>>>()?;
            let operands = call.operands.iter().map(qubit).collect::<Result<Vec<_>>>()?;
            self.expand(call, &values, &operands, true, gates)?;
        }
        Ok(())
    }
}

fn distinct<T: Ord>(items: &[T]) -> bool {
    let mut sorted: Vec<&T> = items.iter().collect();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

fn check_count(call: &ParsedCall, what: &'static str, wanted: usize, found: usize) -> Result<()> {
    if found != wanted {
        return Err(CircuitFileError::ArgumentCount { name: call.name.clone(), what, wanted, found }.into());
    }
    Ok(())
}

/// The qubits that the modifiers take, and their values, where the gate itself takes `targets` qubits.
fn controls(call: &ParsedCall, targets: usize, qubits: &[Wire]) -> Result<Vec<Control>> {
    if call.controls.iter().any(|&(run, _)| run == 0) {
        return Err(CircuitFileError::NoControl.into());
    }
    let wanted = call.controls.iter().fold(targets, |sum, &(run, _)| sum.saturating_add(run));
    check_count(call, "qubit", wanted, qubits.len())?;
    if !distinct(qubits) {
        return Err(CircuitFileError::RepeatedQubit { name: call.name.clone() }.into());
    }
    let values = call.controls.iter().flat_map(|&(run, value)| std::iter::repeat_n(value, run));
    Ok(qubits.iter().copied().zip(values).collect())
}
