//! Reorders commuting gates for a lower two-qubit depth.
//!
//! This is list scheduling with forward-backward improvement: each sweep starts every gate as early as it can, the
//! most urgent first, and the next sweep does the same from the other end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use crate::circuit::{Basis, Circuit, Clocks, Gate};

/// The gates that all sweeps together may place, within [`SWEEPS`].
const PLACEMENTS: usize = 100_000;

/// One sweep each way is the least that can help. The most bounds the time on small circuits.
const SWEEPS: RangeInclusive<usize> = 2..=6;

/// The most gates on a qubit that are reordered among each other. It keeps the time linear.
const LONGEST_RUN: usize = 64;

/// Returns the two-qubit depth saved, counted in `basis`.
pub(crate) fn schedule(circuit: &mut Circuit, basis: Basis) -> usize {
    let scheduler = Scheduler { gates: &circuit.gates, qubits: circuit.qubits, basis };
    let mut order: Vec<usize> = (0..circuit.gates.len()).collect();
    let before = scheduler.depth(&order);
    let (mut least, mut best, mut best_sweep) = (before, None, 0);
    for sweep in 1..=(PLACEMENTS / order.len().max(1)).clamp(*SWEEPS.start(), *SWEEPS.end()) {
        order = scheduler.sweep(&order);
        order.reverse();
        let depth = scheduler.depth(&order);
        if depth < least {
            let forwards = if sweep % 2 == 0 { order.clone() } else { order.iter().rev().copied().collect() };
            (least, best, best_sweep) = (depth, Some(forwards), sweep);
        } else if sweep >= best_sweep + 2 {
            break;
        }
    }
    if let Some(best) = best {
        circuit.gates = best.into_iter().map(|index| circuit.gates[index].clone()).collect();
    }
    before - least
}

struct Scheduler<'a> {
    gates: &'a [Gate],
    qubits: usize,
    basis: Basis,
}

/// The gates on one qubit, and where each run of commuting ones ends.
#[derive(Clone, Default)]
struct WireQueue {
    gates: Vec<usize>,
    run_ends: Vec<usize>,
    runs_opened: usize,
    done: usize,
    free_from: usize,
}

impl WireQueue {
    /// The next run, once all gates before it are done.
    fn open_run(&mut self) -> &[usize] {
        let start = self.runs_opened.checked_sub(1).map_or(0, |last| self.run_ends[last]);
        match self.run_ends.get(self.runs_opened) {
            Some(&end) if self.done == start => {
                self.runs_opened += 1;
                &self.gates[start..end]
            }
            _ => &[],
        }
    }
}

impl Scheduler<'_> {
    fn duration(&self, gate: &Gate) -> usize {
        self.basis.count(gate).max(usize::from(gate.width() > 1))
    }

    /// For each gate, the depth from its start to the end of the circuit.
    fn tails(&self, order: &[usize]) -> Vec<usize> {
        let (mut tails, mut clocks) = (vec![0; self.gates.len()], Clocks::new(self.qubits));
        for &index in order.iter().rev() {
            let gate = &self.gates[index];
            tails[index] = clocks.run(gate.qubits(), self.duration(gate) as u32) as usize;
        }
        tails
    }

    fn depth(&self, order: &[usize]) -> usize {
        self.tails(order).into_iter().max().unwrap_or(0)
    }

    fn wires(&self, order: &[usize]) -> Vec<WireQueue> {
        let mut wires = vec![WireQueue::default(); self.qubits];
        for &index in order {
            for qubit in self.gates[index].qubits() {
                let WireQueue { gates, run_ends, .. } = &mut wires[qubit.index()];
                let own = self.gates[index].axis(qubit);
                let commutes =
                    own.is_some() && gates.last().is_some_and(|&last| self.gates[last].axis(qubit) == own);
                let run_start = run_ends.iter().nth_back(1).copied().unwrap_or(0);
                if commutes && gates.len() - run_start < LONGEST_RUN {
                    run_ends.pop();
                }
                gates.push(index);
                run_ends.push(gates.len());
            }
        }
        wires
    }

    fn sweep(&self, order: &[usize]) -> Vec<usize> {
        let (tails, mut wires) = (self.tails(order), self.wires(order));
        let mut waiting: Vec<usize> = self.gates.iter().map(Gate::width).collect();
        let mut ready = BinaryHeap::new();
        // One-qubit gates take no time, so they go before all others that could start with them.
        let entry = |start: usize, index: usize| {
            (Reverse(start), self.gates[index].width() == 1, tails[index], Reverse(index))
        };
        let mut release = |wire: &mut WireQueue, ready: &mut BinaryHeap<_>| {
            let free_from = wire.free_from;
            for &index in wire.open_run() {
                waiting[index] -= 1;
                if waiting[index] == 0 {
                    ready.push(entry(free_from, index));
                }
            }
        };
        for wire in &mut wires {
            release(wire, &mut ready);
        }
        let mut scheduled = Vec::with_capacity(order.len());
        while let Some((Reverse(hoped), .., Reverse(index))) = ready.pop() {
            let gate = &self.gates[index];
            let start = gate.qubits().map(|qubit| wires[qubit.index()].free_from).max().unwrap_or(0);
            if start > hoped {
                ready.push(entry(start, index));
                continue;
            }
            scheduled.push(index);
            for qubit in gate.qubits() {
                let wire = &mut wires[qubit.index()];
                (wire.free_from, wire.done) = (start + self.duration(gate), wire.done + 1);
                release(wire, &mut ready);
            }
        }
        scheduled
    }
}
