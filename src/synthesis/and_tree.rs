//! Reduces the AND of many literals to that of a few.
//!
//! Each node is a three-CX Toffoli into a slot: a qubit whose value is known. A slot need not be a clean ancilla.
//! Once a node's output is true its inputs are known too, so they serve as slots for every node further to the
//! right ("conditionally clean", arXiv 2407.17966). One ancilla therefore does for any number of literals.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_4;

use crate::circuit::{Gate, Literal, Qubit};

/// A literal to test.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clue {
    pub(crate) literal: Literal,
    /// The untested qubits whose values follow from this clue and those before it.
    pub(crate) frees: Vec<Literal>,
}

impl From<Literal> for Clue {
    fn from(literal: Literal) -> Self {
        Self { literal, frees: Vec::new() }
    }
}

/// After `gates`, all `roots` hold exactly if all clues did.
///
/// The gates permute basis states with phases, so they must be undone after whatever reads the roots.
#[derive(Clone, Debug)]
pub(crate) struct AndTree {
    pub(crate) gates: Vec<Gate>,
    pub(crate) roots: Vec<Literal>,
}

/// A shallow tree with at most `roots` roots, and three CX for each further clue. `None` if slots run out.
pub(crate) fn and_tree(clues: &[Clue], slots: &[Literal], roots: usize) -> Option<AndTree> {
    let within = |deadline| Grower::new(clues, slots, roots).forest(deadline);
    let (mut late, mut deadline) = (0, 3);
    let mut forest = loop {
        match within(deadline) {
            Some(forest) => break forest,
            None if deadline > 6 * clues.len() => return None,
            None => (late, deadline) = (deadline, 2 * deadline),
        }
    };
    while late + 1 < deadline && clues.len() > roots {
        let middle = late.midpoint(deadline);
        match within(middle) {
            Some(shallower) => (forest, deadline) = (shallower, middle),
            None => late = middle,
        }
    }
    let (nodes, roots) = forest;
    let gates = nodes.into_iter().flat_map(|(outer, inner, target)| toffoli(outer, inner, target));
    Some(AndTree { gates: gates.collect(), roots })
}

/// Flips `target` where both literals hold, up to phases that the inverse undoes (Margolus's gate).
///
/// `inner` is busy for one CX only, the middle one.
pub(crate) fn toffoli(outer: Literal, inner: Literal, target: Qubit) -> Vec<Gate> {
    let mut gates = Vec::with_capacity(10);
    let turns = [(outer, FRAC_PI_4), (inner, -FRAC_PI_4), (outer, -FRAC_PI_4)];
    gates.push(Gate::Ry(target, FRAC_PI_4.into()));
    for ((control, value), turn) in turns {
        gates.push(Gate::Cx(control, target));
        gates.extend((!value).then_some(Gate::X(target)));
        gates.push(Gate::Ry(target, turn.into()));
    }
    gates
}

/// A literal, and the two-qubit depth from which it is available.
type Timed = (usize, Literal);

/// The arguments of a [`toffoli`].
type Node = (Literal, Literal, Qubit);

struct Grower<'a> {
    clues: std::slice::Iter<'a, Clue>,
    slots: BTreeSet<Timed>,
    roots: usize,
    missing_nodes: usize,
    nodes: Vec<Node>,
}

impl<'a> Grower<'a> {
    fn new(clues: &'a [Clue], slots: &[Literal], roots: usize) -> Self {
        Self {
            clues: clues.iter(),
            slots: slots.iter().map(|&slot| (0, slot)).collect(),
            roots: roots.min(clues.len()),
            missing_nodes: clues.len().saturating_sub(roots),
            nodes: Vec::new(),
        }
    }

    fn forest(mut self, deadline: usize) -> Option<(Vec<Node>, Vec<Literal>)> {
        let roots = (0..self.roots).map(|_| Some(self.grow(deadline)?.1)).collect::<Option<_>>()?;
        (self.missing_nodes == 0).then_some((self.nodes, roots))
    }

    /// The AND of as many further clues as can be ready by `deadline`.
    fn grow(&mut self, deadline: usize) -> Option<Timed> {
        let Some((slot_ready, (target, rest))) = self.reserve(deadline) else {
            let clue = self.clues.next()?;
            self.slots.extend(clue.frees.iter().map(|&slot| (0, slot)));
            return Some((0, clue.literal));
        };
        let (left, right) = (self.grow(deadline - 3)?, self.grow(deadline - 2)?);
        let (outer, inner) = if left.0 <= right.0 { (left, right) } else { (right, left) };
        let start = slot_ready.max(outer.0).max(inner.0.saturating_sub(1));
        self.nodes.push((outer.1, inner.1, target));
        self.slots.extend([(start + 3, outer.1), (start + 2, inner.1)]);
        Some((start + 3, (target, !rest)))
    }

    /// The latest slot that is in time, which leaves the early ones to the nodes below.
    fn reserve(&mut self, deadline: usize) -> Option<Timed> {
        let too_late = (deadline.checked_sub(3)? + 1, (Qubit(0), false));
        let slot = *self.slots.range(..too_late).next_back().filter(|_| self.missing_nodes > 0)?;
        self.slots.remove(&slot);
        self.missing_nodes -= 1;
        Some(slot)
    }
}
