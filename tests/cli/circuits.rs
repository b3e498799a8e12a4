//! Tests of the circuits for machines on which any two qubits interact.

use serde_json::Value;

use crate::support::{Sandbox, figure};

const FIXED: &str = "--prune 0 --layers 1 --trotter-steps 1 --t 0.45 --theta 0.1 --beta=1.9 --gamma=0.37";

/// Compiles with fixed parameters, has `verify` read the file back, and gives the report's `circuit`.
fn verified(sandbox: &Sandbox, options: &str) -> Value {
    sandbox.ok(&format!("{options} {FIXED} --quiet --qasm out.qasm --report out.json"));
    sandbox.ok("verify out.json out.qasm");
    sandbox.json("out.json")["circuit"].clone()
}

/// The complete graph on `n` vertices, with unequal weights.
fn complete_graph(n: usize) -> String {
    let edge = |(a, b): (usize, usize)| format!("{a} {b} {}\n", 1 + (a * a + 3 * b) % 7);
    let edges: String = (1..=n).flat_map(|a| (1..a).map(move |b| (a, b))).map(edge).collect();
    format!("{n} {}\n{edges}", n * (n - 1) / 2)
}

#[test]
fn a_dense_cut_takes_the_documented_number_of_gates() {
    let sandbox = Sandbox::new();
    sandbox.write("dense.txt", complete_graph(8));
    let gates =
        |options| figure(&verified(&sandbox, &format!("dense.txt {options}")), "/two_qubit_gates") as u32;
    assert_eq!(gates(""), (28 + 7) + (6 * 8 - 12));
    assert_eq!(gates("--ancillas 0"), (28 + 7) + 98);
    assert_eq!(gates("--target ionq"), 28 + (6 * 8 - 13));
}

#[test]
fn the_goal_decides_between_gates_and_depth() {
    let sandbox = Sandbox::new();
    sandbox.write("dense.txt", complete_graph(8));
    let [few, shallow] =
        ["gates", "depth"].map(|goal| verified(&sandbox, &format!("dense.txt --optimize {goal}")));
    assert!(figure(&few, "/two_qubit_gates") < figure(&shallow, "/two_qubit_gates"));
    assert!(figure(&shallow, "/two_qubit_depth") < figure(&few, "/two_qubit_depth"));
    assert_eq!(figure(&few, "/ancillas"), 1.0);
}

#[test]
fn every_kind_of_move_keeps_within_the_ancilla_cap() {
    let sandbox = Sandbox::new();
    for problem in
        ["graph.txt --problem max-bisection", "conflicts.col --problem independent-set", "cities.tsp"]
    {
        for cap in [0, 1] {
            let circuit =
                verified(&sandbox, &format!("examples/problems/{problem} --optimize depth --ancillas {cap}"));
            assert!(figure(&circuit, "/ancillas") <= f64::from(cap), "{problem}");
        }
    }
}

#[test]
fn verbose_lists_the_passes() {
    let outcome = Sandbox::new().ok(&format!("{FIXED} --verbose"));
    let text = outcome.stdout + &outcome.stderr;
    for pass in ["known inputs", "cancel and merge", "unseen gates", "two-qubit blocks", "schedule"] {
        assert!(text.contains(pass), "{text}");
    }
}
