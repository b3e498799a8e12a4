use std::cell::Cell;

use proptest::prelude::*;

use super::{
    Pipeline, ScheduleGoal, cancel::cancel, dead_gates::remove_dead_gates, fuse::fuse, known::known_inputs,
};
use super::{rebase::rebase, rename::rename, resynthesise::resynthesise, run, schedule::schedule};
use crate::circuit::simulator::testing::*;
use crate::circuit::{Basis, Circuit, Gate, Wire};
use crate::problem::strategies::config;

const BASES: [Basis; 2] = [Basis::Cx, Basis::Zz];

/// Runs the pass on random circuits, and checks with `same` that it keeps them. It must save something in all.
fn keeps(narrow: bool, pass: impl Fn(&mut Circuit) -> usize, same: fn(&Circuit, &Circuit)) {
    let saved = Cell::new(0);
    let keep: fn(&Gate) -> bool = if narrow { in_table } else { |_| true };
    proptest!(config(300), |(mut circuit in circuits(2..6, 5..42, keep), ancillas in 0..2usize)| {
        circuit.measured.truncate(circuit.qubits - ancillas);
        let mut changed = circuit.clone();
        saved.set(saved.get() + pass(&mut changed));
        assert_eq!(changed.verify(), Ok(()));
        same(&circuit, &changed);
    });
    assert!(saved.get() > 0);
}

fn same_unitary(a: &Circuit, b: &Circuit) {
    assert_same_action(a, b, a.qubits);
}

fn after(text: &str, pass: impl Fn(&mut Circuit) -> usize) -> Circuit {
    let mut circuit = Circuit::from_text(3, text);
    pass(&mut circuit);
    circuit
}

fn assert_gives(text: &str, pass: impl Fn(&mut Circuit) -> usize, expected: &str) {
    assert_eq!(after(text, pass).gates, Circuit::from_text(3, expected).gates);
}

#[test]
fn cancelling_keeps_the_unitary() {
    keeps(false, cancel, same_unitary);
}

#[test]
fn cancelling_looks_through_commuting_gates() {
    assert_gives("cx 0 1; rz(0.5) 0; x 1; cx 2 1; cx 0 1", cancel, "rz(0.5) 0; x 1; cx 2 1");
    assert_gives("zz(0.25) 0 1; cz 1 2; zz(0.5) 1 0", cancel, "zz(0.75) 0 1; cz 1 2");
    assert_gives("h 0; xy(0.3) 0 1; rx(0) 1; xy(-0.3) 1 0; h 0", cancel, "");
    assert_gives("cx 0 1; rz(0.5) 1; cx 0 1", cancel, "cx 0 1; rz(0.5) 1; cx 0 1");
}

#[test]
fn fusing_keeps_the_unitary() {
    keeps(false, fuse, same_unitary);
    assert_gives("h 0; x 0; h 0; cx 0 1; rz(3.141592653589793) 0", fuse, "cx 0 1");
}

#[test]
fn known_inputs_keep_the_state() {
    keeps(false, known_inputs, assert_same_state);
    assert_gives("x 0; cx 0 1; cx 2 0; xy(0.25) 1 2", known_inputs, "x 0; x 1; rx(-0.5) 2; cx 2 1");
    assert_gives("h 0; h 1; cx 0 1; crx(0.3) !2 0 1", known_inputs, "h 0; h 1; crx(0.3) 0 1");
}

#[test]
fn dead_gates_leave_the_distribution() {
    keeps(false, remove_dead_gates, assert_same_distribution);
    assert_gives("h 0; zz(0.3) 0 1; cx 0 1; rz(0.1) 1; cx 1 3; h 3", remove_dead_gates, "h 0; cx 0 1");
}

#[test]
fn renaming_removes_swaps_and_gaps() {
    keeps(false, rename, assert_same_distribution);
    let circuit = after("h 0; cx 0 7; swap 0 2; x 0", rename);
    assert_eq!(circuit, Circuit::from_text(3, "h 2; cx 2 3; x 0"));
}

#[test]
fn rebasing_leaves_the_counted_number_of_one_gate() {
    for basis in BASES {
        let counted = |circuit: &mut Circuit| {
            let expected: usize = circuit.gates.iter().map(|gate| basis.count(gate)).sum();
            let rewritten = rebase(circuit, basis);
            let is_native =
                |gate: &&Gate| matches!((gate, basis), (Gate::Cx(..), Basis::Cx) | (Gate::Zz(..), Basis::Zz));
            assert_eq!(circuit.gates.iter().filter(is_native).count(), expected);
            assert_eq!(circuit.metrics().two_qubit_gates, expected);
            rewritten
        };
        keeps(true, counted, same_unitary);
    }
}

#[test]
fn resynthesis_keeps_the_unitary() {
    for basis in BASES {
        keeps(false, |circuit| resynthesise(circuit, basis), same_unitary);
    }
}

#[test]
fn any_block_takes_at_most_three_gates() {
    let constant = |gate: &Gate| in_table(gate) && gate.angle_value().is_some();
    proptest!(config(400), |(mut circuit in circuits(2..3, 3..23, constant), basis in 0..2usize)| {
        resynthesise(&mut circuit, BASES[basis]);
        assert!(circuit.gates.iter().map(|gate| BASES[basis].count(gate)).sum::<usize>() <= 3);
    });
}

#[test]
fn blocks_take_their_known_counts() {
    for (text, in_cx, in_zz) in [
        ("zz(0.3) 0 1; xy(0.4) 0 1", 3, 3),
        ("xy(0.4) 0 1; swap 0 1", 3, 3),
        ("cx 0 1; swap 0 1", 2, 2),
        ("zz(0.3) 0 1; cx 0 1", 1, 1),
        ("cx 0 1; rz(0.3) 1; cx 0 1", 2, 1),
        ("xy(-0.4) 0 1; rz(0.7) 0; xy(0.4) 0 1", 2, 2),
        ("cx 0 1; h 1; cz 1 0", 0, 0),
        ("cx 0 1; rz(0.00000001) 1; cx 0 1", 2, 1),
    ] {
        for (basis, expected) in BASES.into_iter().zip([in_cx, in_zz]) {
            let circuit = after(text, |circuit| resynthesise(circuit, basis));
            assert_eq!(circuit.gates.iter().map(|gate| basis.count(gate)).sum::<usize>(), expected, "{text}");
        }
    }
}

#[test]
fn scheduling_keeps_the_unitary() {
    for goal in [ScheduleGoal::Depth, ScheduleGoal::Exposure] {
        keeps(false, |circuit| schedule(circuit, Basis::Cx, goal), same_unitary);
    }
}

#[test]
fn scheduling_for_exposure_leaves_a_qubit_in_zero_until_it_is_needed() {
    // Either order has depth 4, but qubit 2 need not join before the last step.
    let mut circuit = Circuit::from_text(3, "h 0; h 1; h 2; cz 1 2; cz 0 1; cx 1 0; cz 0 1");
    assert_eq!(schedule(&mut circuit.clone(), Basis::Cx, ScheduleGoal::Depth), 0);
    assert_eq!(schedule(&mut circuit, Basis::Cx, ScheduleGoal::Exposure), 2);
    assert_eq!(circuit.gates.last(), Some(&Gate::Cz(Wire(1), Wire(2))));
}

#[test]
fn scheduling_folds_a_chain_into_two_rounds() {
    let chain = (0..20).map(|i| Gate::Zz(Wire(i), Wire(i + 1), 0.3.into()));
    let mut circuit = Circuit::new(21, chain.collect());
    assert_eq!(schedule(&mut circuit, Basis::Zz, ScheduleGoal::Depth), 18);
    assert_eq!(circuit.metrics().two_qubit_depth, 2);
}

#[test]
fn the_pipeline_keeps_the_distribution_and_never_adds_a_gate() {
    for basis in BASES {
        let pipeline = |circuit: &mut Circuit| {
            let stages = run(Pipeline::AllToAll(basis), circuit).unwrap();
            assert!(stages.is_sorted_by(|a, b| a.two_qubit_gates >= b.two_qubit_gates), "{stages:?}");
            assert_eq!(stages[stages.len() - 1].two_qubit_gates, circuit.metrics().two_qubit_gates);
            stages[0].two_qubit_gates - circuit.metrics().two_qubit_gates
        };
        keeps(true, pipeline, assert_same_distribution);
    }
}

#[test]
fn the_runner_names_the_pass_that_left_a_broken_circuit() {
    let mut circuit = Circuit::from_text(1, "rx(1e308) 0; rx(1e308) 0");
    let message = run(Pipeline::Logical, &mut circuit).unwrap_err().to_string();
    assert!(message.contains("\"cancel and merge\": gate 0") && message.contains("not finite"), "{message}");
}
