//! The gates that a file can call, and their expansion into the IR.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::standard::{Standard, uncontrollable};
use super::syntax::{Call, Definition, Operand};
use super::{Origin, Use};
use crate::base::text::{count, quoted};
use crate::base::{Error, Result};
use crate::circuit::simulator::{Binding, Limits, distribution};
use crate::circuit::{Angle, Circuit, Gate, Qubit};

/// How deep definitions may nest.
const DEEPEST: usize = 32;

#[derive(Clone)]
enum Meaning {
    Standard(Standard),
    Rzz,
    Ecr,
    /// With the depth to which it nests.
    Defined(Rc<Definition>, usize),
}

pub(super) struct Library {
    pub(super) included: bool,
    defined: FxHashMap<String, Meaning>,
    /// The calls and operands that may still be expanded. Nested definitions can grow exponentially.
    budget: usize,
    /// The first line of each.
    pub(super) uses: FxHashMap<Use, usize>,
    /// The line of the statement at hand.
    pub(super) line: usize,
}

impl Library {
    /// For a file of this many bytes.
    pub(super) fn new(length: usize) -> Self {
        let budget = 100_000 + length.saturating_mul(8).min(30_000_000);
        Self { included: false, defined: FxHashMap::default(), budget, uses: FxHashMap::default(), line: 1 }
    }

    fn meaning(&self, name: &str) -> Result<Meaning> {
        let standard = || Standard::named(name, self.included).map(Meaning::Standard);
        self.defined.get(name).cloned().or_else(standard).ok_or_else(|| {
            Error::input(format!("the gate {} is not known; give it a `gate` definition first", quoted(name)))
        })
    }

    pub(super) fn define(&mut self, name: String, definition: Definition) -> Result<()> {
        if self.defined.contains_key(&name) {
            return Err(Error::input(format!("{} is defined twice; rename or remove one", quoted(&name))));
        }
        if !distinct(&[definition.parameters.as_slice(), &definition.qubits].concat()) {
            return Err(Error::input("two arguments of this gate have one name; rename one"));
        }
        let mut depth = 1;
        for call in &definition.body {
            match self.meaning(&call.name)? {
                _ if call.name == name => return Err(Error::input("a gate cannot call itself; rename it")),
                Meaning::Defined(_, inner) => depth = depth.max(inner + 1),
                _ => {}
            }
        }
        if depth > DEEPEST {
            return Err(Error::input(format!("definitions nest over {DEEPEST} deep; write the gates out")));
        }
        if Standard::named(&name, self.included).is_some() && self.is_called(&name) {
            return Err(Error::input(format!("{} is redefined after its use; rename it", quoted(&name))));
        }
        let meaning = match name.as_str() {
            "rzz" if self.equals(&definition, 1, Gate::Zz)? => Meaning::Rzz,
            "ecr" if self.equals(&definition, 0, |a, b, _| Gate::Ecr(a, b))? => Meaning::Ecr,
            _ => Meaning::Defined(Rc::new(definition), depth),
        };
        self.defined.insert(name, meaning);
        Ok(())
    }

    /// Whether a definition calls `name`. To give that name a new meaning could close a cycle.
    fn is_called(&self, name: &str) -> bool {
        let calls = |definition: &Definition| definition.body.iter().any(|call| call.name == name);
        self.defined.values().any(|meaning| matches!(meaning, Meaning::Defined(other, _) if calls(other)))
    }

    /// Whether `definition` is `native`: followed by its inverse, it must leave two Bell pairs unchanged.
    fn equals(
        &mut self,
        definition: &Definition,
        angles: usize,
        native: fn(Qubit, Qubit, Angle) -> Gate,
    ) -> Result<bool> {
        if (definition.parameters.len(), definition.qubits.len()) != (angles, 2) {
            return Ok(false);
        }
        let [a, b, c, d] = [0, 1, 2, 3].map(Qubit);
        let pairs = [Gate::H(a), Gate::Cx(a, c), Gate::H(b), Gate::Cx(b, d)];
        for angle in [0.3, -1.1].map(Angle::from) {
            let mut gates = pairs.to_vec();
            self.inline(definition, &[angle][..angles], &[a, b], &mut gates)?;
            gates.push(native(a, b, angle).inverse());
            gates.extend(pairs.iter().rev().cloned());
            let outcomes = distribution(&Circuit::new(4, gates), Binding::default(), &Limits::default())?;
            if outcomes.iter().any(|&(outcome, probability)| outcome != 0 && probability > 1e-24) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Appends the gates of `call`, whose arguments have these values.
    pub(super) fn expand(
        &mut self,
        call: &Call,
        (angles, qubits): (&[Angle], &[Qubit]),
        nested: bool,
        gates: &mut Vec<Gate>,
    ) -> Result<()> {
        self.spend(1 + angles.len() + qubits.len())?;
        let meaning = self.meaning(&call.name)?;
        let (origin, signature) = match &meaning {
            Meaning::Standard(standard) => (Origin::Standard, standard.signature()),
            Meaning::Rzz => (Origin::Native, (1, 2)),
            Meaning::Ecr => (Origin::Native, (0, 2)),
            Meaning::Defined(gate, _) => (Origin::Defined, (gate.parameters.len(), gate.qubits.len())),
        };
        let controls = controls(call, signature, angles, qubits)?;
        let modified = !call.controls.is_empty();
        let used = Use { name: call.name.clone(), origin, qubits: qubits.len(), modified, nested };
        self.uses.entry(used).or_insert(self.line);
        let targets = &qubits[controls.len()..];
        match meaning {
            Meaning::Standard(standard) => {
                gates.extend(standard.gates(&call.name, controls, angles, targets)?)
            }
            _ if modified => return Err(uncontrollable(&call.name)),
            Meaning::Rzz => gates.push(Gate::Zz(qubits[0], qubits[1], angles[0])),
            Meaning::Ecr => gates.push(Gate::Ecr(qubits[0], qubits[1])),
            Meaning::Defined(definition, _) => self.inline(&definition, angles, qubits, gates)?,
        }
        Ok(())
    }

    fn inline(
        &mut self,
        definition: &Definition,
        angles: &[Angle],
        qubits: &[Qubit],
        gates: &mut Vec<Gate>,
    ) -> Result<()> {
        let angles: FxHashMap<&str, &Angle> =
            definition.parameters.iter().map(String::as_str).zip(angles).collect();
        let qubits: FxHashMap<&str, &Qubit> =
            definition.qubits.iter().map(String::as_str).zip(qubits).collect();
        let qubit = |operand: &Operand| match operand {
            Operand::Named(name) if qubits.contains_key(name.as_str()) => Ok(*qubits[name.as_str()]),
            _ => Err(Error::input("a gate's definition can act only on that gate's own arguments")),
        };
        for call in &definition.body {
            let values =
                call.angles.iter().map(|angle| angle.evaluate(&|name| angles.get(name).map(|a| **a)));
            let values = values.collect::<Result<Vec<_>>>()?;
            let operands = call.operands.iter().map(qubit).collect::<Result<Vec<_>>>()?;
            self.expand(call, (&values, &operands), true, gates)?;
        }
        Ok(())
    }

    fn spend(&mut self, amount: usize) -> Result<()> {
        let spent =
            || Error::input("the circuit expands to too many gates to be read; nest fewer definitions");
        self.budget = self.budget.checked_sub(amount).ok_or_else(spent)?;
        Ok(())
    }
}

fn distinct<T: Ord>(items: &[T]) -> bool {
    let mut sorted: Vec<&T> = items.iter().collect();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

/// The qubits that the modifiers take, once the call is known to fit the gate's numbers of angles and qubits.
fn controls(
    call: &Call,
    signature: (usize, usize),
    angles: &[Angle],
    qubits: &[Qubit],
) -> Result<Vec<(Qubit, bool)>> {
    if call.controls.iter().any(|&(run, _)| run == 0) {
        return Err(Error::input("a modifier needs at least one control; remove it"));
    }
    let wanted = call.controls.iter().fold(signature.1, |sum, &(run, _)| sum.saturating_add(run));
    if (angles.len(), qubits.len()) != (signature.0, wanted) {
        return Err(Error::input(format!(
            "{} takes {} and {} here, but gets {} and {}",
            quoted(&call.name),
            count(signature.0, "angle"),
            count(wanted, "qubit"),
            angles.len(),
            qubits.len()
        )));
    }
    if !distinct(qubits) {
        return Err(Error::input(format!("{} gets the same qubit twice", quoted(&call.name))));
    }
    let values = call.controls.iter().flat_map(|&(run, value)| std::iter::repeat_n(value, run));
    Ok(qubits.iter().copied().zip(values).collect())
}
