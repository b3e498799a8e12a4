//! How the pipeline chooses a circuit, and how good its choices are.

use std::f64::consts::FRAC_PI_4;

use serde_json::Value;

use crate::support::{Sandbox, figure, length, report, ring};

const BISECTION: &str = "examples/problems/graph.txt --problem max-bisection --start 000000111111";

fn walk_angles(run: &Value) -> Vec<f64> {
    run["ansatz"]["walk"].as_array().unwrap().iter().map(|step| figure(step, "/angle").abs()).collect()
}

const FORMULA: &str = "examples/problems/formula.cnf --seeder random";
const INDEPENDENT_SET: &str = "examples/problems/conflicts.col --problem independent-set --seeder random";
const TOUR: &str = "examples/problems/cities.tsp";

/// A problem, a target, and the most two-qubit gates and two-qubit depth.
const SIZES: [(&str, &str, f64, f64); 10] = [
    (BISECTION, "generic", 462., 117.),
    (BISECTION, "ionq", 438., 105.),
    (BISECTION, "ibm_kingston --optimize gates", 749., 281.),
    (FORMULA, "generic", 290., 155.),
    (FORMULA, "ionq", 280., 142.),
    (FORMULA, "ibm_kingston", 554., 252.),
    (INDEPENDENT_SET, "generic", 179., 92.),
    (INDEPENDENT_SET, "ionq", 173., 90.),
    (INDEPENDENT_SET, "ibm_kingston --optimize gates", 344., 207.),
    (TOUR, "generic", 1044., 675.),
];

#[test]
fn circuits_are_no_larger_than_their_pins() {
    let sandbox = Sandbox::new();
    let fixed = "--t 0.45 --theta 0.8 --beta=1.9,-0.7 --gamma=0.37,0.21 --prune 0";
    for (problem, target, most_gates, most_depth) in SIZES {
        let run = report(&sandbox, &format!("{problem} {fixed} --target {target}"));
        let gates = figure(&run, "/circuit/two_qubit_gates");
        let depth = figure(&run, "/circuit/two_qubit_depth");
        assert!(gates <= most_gates && depth <= most_depth, "{problem} on {target}: {gates}, depth {depth}");
    }
}

/// A problem, its options, and the highest CVaR of the cost that tuning may end on.
const TUNED: [(&str, &str, f64); 4] = [
    (BISECTION, "--layers 1", -103.52),
    (BISECTION, "--paper --layers 1 --alpha 0.9", -101.88),
    (BISECTION, "--algorithm gm-qaoa --layers 2", -97.17),
    (TOUR, "--seeder random --layers 1", 201.30),
];

#[test]
fn tuning_is_no_worse_than_its_pins() {
    let sandbox = Sandbox::new();
    for (problem, options, pin) in TUNED {
        let line = format!("{problem} {options} --prune 0 --target logical");
        let cvar = figure(&report(&sandbox, &line), "/prediction/cvar");
        assert!(cvar <= pin, "{line}: {cvar}");
    }
}

#[test]
fn a_window_with_all_its_moves_is_no_replay_on_any_target() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(40));
    for pricing in ["", "--target ionq", "--max-two-qubit-gates 200"] {
        let run =
            report(&sandbox, &format!("ring.txt --seeder random --qubits 8 --prune 0 --layers 1 {pricing}"));
        let angles = walk_angles(&run);
        assert!(angles.len() == 8 && angles.iter().all(|&angle| angle <= FRAC_PI_4 + 1e-12), "{angles:?}");
    }
}

#[test]
fn a_circuit_too_large_for_noisy_shots_is_still_written() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(20));
    let line = format!(
        "ring.txt --problem max-bisection --start {} --t 0.11 --theta 0 --beta=1 --gamma=0.1 --prune 0 \
         --target ionq --qasm out.qasm",
        "01".repeat(10)
    );
    let run = report(&sandbox, &line);
    assert!(run["prediction"].is_object() && run["prediction"]["noisy"].is_null());
    assert!(run["notices"].to_string().contains("nothing is predicted under noise"));
    assert!(sandbox.read("out.qasm").contains("measure"));
}

#[test]
fn no_cap_does_about_as_well_as_a_cap_and_keeps_every_bit() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(14));
    for seed in 1..=2 {
        let line = format!("ring.txt --rng-seed {seed} --seeder random");
        let [open, capped] =
            ["", "--max-two-qubit-gates 100"].map(|cap| report(&sandbox, &format!("{line} {cap}")));
        let gain = |run: &Value| {
            let chosen = run["candidates"].as_array().unwrap().iter().find(|c| c["chosen"] == true);
            figure(chosen.unwrap(), "/gain")
        };
        assert!(gain(&open) >= 0.9 * gain(&capped), "{} against {}", gain(&open), gain(&capped));
        assert!(open["window"].is_null());
    }
}

#[test]
fn no_gate_goes_to_a_move_without_an_angle_unless_nothing_may_be_pruned() {
    let sandbox = Sandbox::new();
    let line = format!("{BISECTION} --qubits 6 --layers 2 --theta 9");
    let (lean, whole) = (report(&sandbox, &line), report(&sandbox, &format!("{line} --prune 0")));
    assert!(walk_angles(&whole).iter().any(|&angle| angle < 1e-6) && length(&whole, "/ansatz/walk") == 9);
    assert!(walk_angles(&lean).iter().all(|&angle| angle > 1e-6));
    assert!(figure(&lean, "/circuit/two_qubit_gates") < figure(&whole, "/circuit/two_qubit_gates"));
    assert!((figure(&lean, "/prediction/cvar") - figure(&whole, "/prediction/cvar")).abs() < 0.01);
}

#[test]
fn the_cap_holds_for_the_final_circuit_of_every_algorithm() {
    let sandbox = Sandbox::new();
    for algorithm in ["cbqoa", "qaoa", "ws-qaoa", "alternating", "gm-qaoa"] {
        let line = format!("{BISECTION} --algorithm {algorithm} --max-two-qubit-gates 37 --qasm out.qasm");
        let run = report(&sandbox, &line);
        let written = sandbox.read("out.qasm").lines().filter(|line| line.starts_with("cx ")).count();
        assert!(written <= 37 && run["circuit"]["two_qubit_gates"] == written, "{algorithm}: {written}");
    }
}

#[test]
fn a_circuit_for_a_device_is_an_experiment() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(20));
    let runs = [
        "ring.txt --target ibm_kingston --qubits 7".to_string(),
        format!("{BISECTION} --target ionq --qubits 6"),
        format!("{BISECTION} --target ionq --qubits 6 --prune 0 --layers 1"),
    ];
    for line in runs {
        let run = report(&sandbox, &line);
        let (live_bits, lift) = (figure(&run, "/prediction/live_bits"), figure(&run, "/prediction/lift"));
        assert!(live_bits >= 6.0 && lift >= 1.5, "{line}: {live_bits} live bits, lift {lift}");
        assert!(!run["warnings"].to_string().contains("not an experiment"));
    }
}

#[test]
fn a_circuit_that_is_no_experiment_is_written_with_the_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("small.txt", ring(5));
    for (line, reason) in [
        ("small.txt --seeder random --target ionq".to_string(), "too few bits"),
        (format!("{BISECTION} --target ionq --qubits 4"), "leave out --qubits"),
        (format!("{BISECTION} --target ionq --max-two-qubit-gates 3"), "leave out --max-two-qubit-gates"),
        (format!("{BISECTION} --max-two-qubit-gates 3"), "only seeks good solutions"),
        (format!("{BISECTION} --target ionq --qubits 6 --noise-scale 100"), "leave out --qubits"),
    ] {
        let warnings = report(&sandbox, &format!("{line} --qasm out.qasm"))["warnings"].to_string();
        assert!(warnings.contains("not an experiment") && warnings.contains(reason), "{line}: {warnings}");
    }
}

#[test]
fn the_advice_for_an_optimal_seed_works() {
    let sandbox = Sandbox::new();
    let line = "examples/problems/graph.txt --problem max-bisection --qubits 6 --layers 1";
    let optimal = report(&sandbox, &format!("{line} --seeder local-search --roundings 8"));
    assert!(optimal["warnings"][0].as_str().unwrap().contains("try --seeder random"));
    assert!(figure(&report(&sandbox, &format!("{line} --seeder random")), "/prediction/p_better") > 0.5);
}
