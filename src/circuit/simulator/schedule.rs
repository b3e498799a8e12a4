//! An order of operations that keeps a sparse state small.
//!
//! Halfway through a Toffoli gate the state has twice its amplitudes. A circuit that is ordered for
//! depth has many of them half done at once. So when an operation makes the state grow, the next
//! ones on its wires go first, until the state has shrunk again or the growth has proved lasting.

use std::collections::VecDeque;

use super::fused::{FusedCircuit, FusedGate};

/// Growth that this many more operations on its wires do not undo is taken to last.
const LASTING_GROWTH: usize = 12;

struct Growth {
    wires: Vec<usize>,
    size_before: usize,
    patience: usize,
}

pub(super) struct RunOrder<'a> {
    operations: &'a [FusedGate],
    /// The operations that are still to run on each wire.
    queues: Vec<VecDeque<usize>>,
    growths: Vec<Growth>,
    /// The latest operation, and the size of the state before it.
    latest: Option<(usize, usize)>,
}

impl<'a> RunOrder<'a> {
    pub(super) fn new(fused: &'a FusedCircuit) -> Self {
        let mut queues = vec![VecDeque::new(); fused.width];
        for (place, operation) in fused.operations.iter().enumerate() {
            for wire in operation.wires() {
                queues[wire].push_back(place);
            }
        }
        Self { operations: &fused.operations, queues, growths: Vec::new(), latest: None }
    }

    /// The operation to run on a state that now has `size` amplitudes.
    pub(super) fn next(&mut self, size: usize) -> Option<&'a FusedGate> {
        if let Some((place, size_before)) = self.latest.filter(|&(_, before)| size > before) {
            self.growths.push(Growth {
                wires: self.operations[place].wires(),
                size_before,
                patience: LASTING_GROWTH,
            });
        }
        let mut place = self.goal(size)?;
        let mut wires = self.operations[place].wires();
        while let Some(earlier) = self.earliest(wires.iter().copied()).filter(|&earlier| earlier < place) {
            (place, wires) = (earlier, self.operations[earlier].wires());
        }
        for growth in self.growths.iter_mut().filter(|growth| growth.wires.iter().any(|w| wires.contains(w)))
        {
            growth.patience = growth.patience.saturating_sub(1);
        }
        for wire in wires {
            self.queues[wire].pop_front();
        }
        self.latest = Some((place, size));
        Some(&self.operations[place])
    }

    /// The operation to work towards.
    fn goal(&mut self, size: usize) -> Option<usize> {
        while let Some(growth) = self.growths.last() {
            match self.earliest(growth.wires.iter().copied()) {
                Some(place) if growth.patience > 0 && size > growth.size_before => return Some(place),
                _ => self.growths.pop(),
            };
        }
        self.earliest(0..self.queues.len())
    }

    fn earliest(&self, wires: impl Iterator<Item = usize>) -> Option<usize> {
        wires.filter_map(|wire| self.queues[wire].front().copied()).min()
    }
}
