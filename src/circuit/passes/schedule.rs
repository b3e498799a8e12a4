//! Reorders commuting gates for a lower two-qubit depth, or so that qubits leave |0⟩ later.
//!
//! This is list scheduling with forward-backward improvement: each sweep starts every gate as early as it can, the
//! most urgent first, and the next sweep does the same from the other end. For exposure, one more sweep from the end
//! hurries the first gates of each qubit, which makes them late.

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

/// So many of a qubit's first two-qubit gates are made late. Moving later ones would only lengthen the circuit.
const OPENING_GATES: usize = 6;

/// What a schedule should have least of. Both are counted in two-qubit gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScheduleGoal {
    Depth,
    /// The time that all qubits together spend out of |0⟩, with every gate as late as it can be. The gates stay the
    /// same, so what this saves is waiting.
    Exposure,
}

/// Returns what it saved of the goal, counted in `basis`.
pub(crate) fn schedule(circuit: &mut Circuit, basis: Basis, goal: ScheduleGoal) -> usize {
    let scheduler = Scheduler { gates: &circuit.gates, qubits: circuit.qubits, basis };
    let mut order: Vec<usize> = (0..circuit.gates.len()).collect();
    let before = scheduler.figure(&order, goal);
    let (mut least, mut best, mut best_sweep) = (before, None, 0);
    for sweep in 1..=(PLACEMENTS / order.len().max(1)).clamp(*SWEEPS.start(), *SWEEPS.end()) {
        order = scheduler.sweep(&order, &scheduler.tails(&order));
        order.reverse();
        let forwards = if sweep % 2 == 0 { order.clone() } else { order.iter().rev().copied().collect() };
        let figure = scheduler.figure(&forwards, goal);
        if figure < least {
            (least, best, best_sweep) = (figure, Some(forwards), sweep);
        } else if sweep >= best_sweep + 2 {
            break;
        }
    }
    if goal == ScheduleGoal::Exposure {
        let mut backwards = best.clone().unwrap_or_else(|| (0..order.len()).collect());
        backwards.reverse();
        let mut forwards = scheduler.sweep(&backwards, &scheduler.closing_urgencies(&backwards));
        forwards.reverse();
        let figure = scheduler.figure(&forwards, goal);
        if figure < least {
            (least, best) = (figure, Some(forwards));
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

    /// Like the tails, but a gate is more urgent than all others if one of its qubits has only few more to come.
    fn closing_urgencies(&self, order: &[usize]) -> Vec<usize> {
        let (mut urgencies, mut to_come) = (self.tails(order), vec![0; self.qubits]);
        let above_tails = urgencies.iter().max().map_or(0, |longest| longest + 1);
        for &index in order.iter().rev().filter(|&&index| self.gates[index].width() > 1) {
            let mut fewest = OPENING_GATES;
            for qubit in self.gates[index].qubits() {
                fewest = fewest.min(to_come[qubit.index()]);
                to_come[qubit.index()] += 1;
            }
            urgencies[index] += (OPENING_GATES - fewest) * above_tails;
        }
        urgencies
    }

    fn figure(&self, order: &[usize], goal: ScheduleGoal) -> usize {
        let mut clocks = Clocks::new(self.qubits);
        for gate in order.iter().rev().map(|&index| &self.gates[index]) {
            clocks.run(gate.qubits(), self.duration(gate) as u32);
        }
        match goal {
            ScheduleGoal::Depth => clocks.depth() as usize,
            ScheduleGoal::Exposure => clocks.total() as usize,
        }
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

    fn sweep(&self, order: &[usize], urgencies: &[usize]) -> Vec<usize> {
        let mut wires = self.wires(order);
        let mut waiting: Vec<usize> = self.gates.iter().map(Gate::width).collect();
        let mut ready = BinaryHeap::new();
        // One-qubit gates take no time, so they go before all others that could start with them.
        let entry = |start: usize, index: usize| {
            (Reverse(start), self.gates[index].width() == 1, urgencies[index], Reverse(index))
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
