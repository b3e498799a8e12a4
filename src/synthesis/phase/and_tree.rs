//! Reduces the AND of many literals to that of a few.
//!
//! Each node is a three-CX Toffoli into a slot: a qubit whose value is known. A slot need not be a clean ancilla.
//! Once a node's output is true its inputs are known too, so they serve as slots for every node further to the
//! right ("conditionally clean", arXiv 2407.17966). One ancilla therefore does for any number of literals.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_4;

use crate::circuit::{Control, Gate, Wire};

/// A literal to test.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ControlLiteral {
    pub(crate) control: Control,
    /// The untested qubits whose values follow from this literal and those before it.
    pub(crate) implied: Vec<Control>,
}

impl ControlLiteral {
    pub(crate) fn wire(&self) -> Wire {
        let (wire, _) = self.control;
        wire
    }
}

impl From<Control> for ControlLiteral {
    fn from(control: Control) -> Self {
        Self { control, implied: Vec::new() }
    }
}

/// Literals that imply nothing.
pub(crate) fn plain_literals(controls: &[Control]) -> Vec<ControlLiteral> {
    controls.iter().map(|&control| control.into()).collect()
}

/// Clean wires as slots.
pub(crate) fn zeros(clean: &[Wire]) -> Vec<Control> {
    clean.iter().map(|&wire| (wire, false)).collect()
}

/// After `gates`, all `roots` hold exactly if all literals did.
///
/// The gates permute basis states with phases, so they must be undone after whatever reads the roots.
#[derive(Clone, Debug)]
pub(crate) struct AndTree {
    pub(crate) gates: Vec<Gate>,
    pub(crate) roots: Vec<Control>,
}

/// A shallow tree with at most `roots` roots, and three CX for each further literal. `None` if slots run out.
pub(crate) fn and_tree(literals: &[ControlLiteral], slots: &[Control], roots: usize) -> Option<AndTree> {
    // Doubles the deadline until a tree meets it, and then bisects. Even a ladder takes less than 6 for each literal.
    let within = |deadline| TreeGrower::new(literals, slots, roots).within(deadline);
    let (mut missed, mut deadline) = (0, 3);
    let mut grown = loop {
        match within(deadline) {
            Some(grown) => break grown,
            None if deadline > 6 * literals.len() => return None,
            None => (missed, deadline) = (deadline, 2 * deadline),
        }
    };
    while missed + 1 < deadline && literals.len() > roots {
        let middle = missed.midpoint(deadline);
        match within(middle) {
            Some(shallower) => (grown, deadline) = (shallower, middle),
            None => missed = middle,
        }
    }
    let gates = grown.nodes.into_iter().flat_map(|node| toffoli(node.outer, node.inner, node.target));
    Some(AndTree { gates: gates.collect(), roots: grown.roots })
}

/// Flips `target` where both literals hold, up to phases that the inverse undoes (Margolus's gate).
///
/// `inner` is busy for one CX only, the middle one.
pub(crate) fn toffoli(outer: Control, inner: Control, target: Wire) -> Vec<Gate> {
    let mut gates = Vec::with_capacity(10);
    let turns = [(outer, FRAC_PI_4), (inner, -FRAC_PI_4), (outer, -FRAC_PI_4)];
    gates.push(Gate::Ry(target, FRAC_PI_4.into()));
    for ((control, value), turn) in turns {
        gates.push(Gate::Cx(control, target));
        if !value {
            gates.push(Gate::X(target));
        }
        gates.push(Gate::Ry(target, turn.into()));
    }
    gates
}

/// A literal or a slot, and the two-qubit depth from which it is available.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Available {
    from: usize,
    control: Control,
}

/// The arguments of a [`toffoli`].
struct AndNode {
    outer: Control,
    inner: Control,
    target: Wire,
}

struct TreeGrower<'a> {
    literals: std::slice::Iter<'a, ControlLiteral>,
    slots: BTreeSet<Available>,
    missing_nodes: usize,
    nodes: Vec<AndNode>,
    roots: Vec<Control>,
}

impl<'a> TreeGrower<'a> {
    fn new(literals: &'a [ControlLiteral], slots: &[Control], roots: usize) -> Self {
        Self {
            literals: literals.iter(),
            slots: slots.iter().map(|&control| Available { from: 0, control }).collect(),
            missing_nodes: literals.len().saturating_sub(roots),
            nodes: Vec::new(),
            roots: Vec::new(),
        }
    }

    /// Grows all roots, if they can be ready by `deadline`.
    fn within(mut self, deadline: usize) -> Option<Self> {
        for _ in self.missing_nodes..self.literals.len() {
            let root = self.grow(deadline)?;
            self.roots.push(root.control);
        }
        (self.missing_nodes == 0).then_some(self)
    }

    /// The AND of as many further literals as can be ready by `deadline`.
    ///
    /// A node takes three steps. Its outer input is busy for all of them, and its inner one for the second.
    fn grow(&mut self, deadline: usize) -> Option<Available> {
        let Some(slot) = self.reserve(deadline) else {
            let literal = self.literals.next()?;
            self.slots.extend(literal.implied.iter().map(|&control| Available { from: 0, control }));
            return Some(Available { from: 0, control: literal.control });
        };
        let (left, right) = (self.grow(deadline - 3)?, self.grow(deadline - 2)?);
        let (outer, inner) = if left.from <= right.from { (left, right) } else { (right, left) };
        let start = slot.from.max(outer.from).max(inner.from.saturating_sub(1));
        let (target, rest) = slot.control;
        self.nodes.push(AndNode { outer: outer.control, inner: inner.control, target });
        self.slots.extend([Available { from: start + 3, ..outer }, Available { from: start + 2, ..inner }]);
        Some(Available { from: start + 3, control: (target, !rest) })
    }

    /// The latest slot that is in time, which leaves the early ones to the nodes below.
    fn reserve(&mut self, deadline: usize) -> Option<Available> {
        if self.missing_nodes == 0 || deadline < 3 {
            return None;
        }
        let too_late = Available { from: deadline - 2, control: (Wire(0), false) };
        let slot = *self.slots.range(..too_late).next_back()?;
        self.slots.remove(&slot);
        self.missing_nodes -= 1;
        Some(slot)
    }
}
