//! Passes over the IR. Each keeps the measured distribution, and returns what it saved.
//!
//! All but [`rename`] also suit a routed circuit: they never put a gate on a pair of qubits that had none.

mod axis;
mod cancel;
mod fuse;
mod kak;
mod known;
mod rebase;
mod rename;
mod resynthesise;
mod schedule;
#[cfg(test)]
mod tests;
mod unseen;

pub(crate) use {
    cancel::cancel, fuse::fuse, known::known_inputs, rebase::rebase, rename::rename,
    resynthesise::resynthesise, schedule::schedule, unseen::unseen,
};

use crate::circuit::size;
use crate::circuit::{Basis, Circuit, Metrics};

/// The size of a circuit after a pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stage {
    pub(crate) name: &'static str,
    pub(crate) two_qubit_gates: usize,
    pub(crate) two_qubit_depth: usize,
}

type Pass = fn(&mut Circuit, Basis) -> usize;

/// The passes that rely on diagonal gates come before `rebase`, which hides them.
const PIPELINE: [(&str, Pass); 10] = [
    ("lower", |circuit, _| rename(circuit)),
    ("known inputs", |circuit, _| known_inputs(circuit)),
    ("cancel and merge", |circuit, _| cancel(circuit)),
    ("unseen gates", |circuit, _| unseen(circuit)),
    ("two-qubit blocks", resynthesise),
    ("schedule", schedule),
    ("native gates", rebase),
    ("one-qubit runs", |circuit, _| cancel(circuit) + fuse(circuit)),
    ("known inputs", |circuit, _| known_inputs(circuit)),
    ("unseen gates", |circuit, _| unseen(circuit)),
];

/// Takes a lowered circuit to `basis` and one-qubit gates, for a machine on which any two qubits interact.
pub(crate) fn optimise(circuit: &mut Circuit, basis: Basis) -> Vec<Stage> {
    let run = |&(name, pass): &(&'static str, Pass)| {
        pass(circuit, basis);
        debug_assert_eq!(circuit.verify(), Ok(()), "after the pass \"{name}\"");
        let (two_qubit_gates, two_qubit_depth) = size(&circuit.gates, basis);
        Stage { name, two_qubit_gates, two_qubit_depth }
    };
    PIPELINE.iter().map(run).collect()
}

/// Merges the gates of a logical circuit. The other passes would hide the algorithm's own gates and rounds.
pub(crate) fn tidy(circuit: &mut Circuit) -> Vec<Stage> {
    let stage = |name, circuit: &Circuit| {
        debug_assert_eq!(circuit.verify(), Ok(()), "after the pass \"{name}\"");
        let Metrics { two_qubit_gates, two_qubit_depth, .. } = circuit.metrics();
        Stage { name, two_qubit_gates, two_qubit_depth }
    };
    let lowered = stage("lower", circuit);
    cancel(circuit);
    vec![lowered, stage("cancel and merge", circuit)]
}
