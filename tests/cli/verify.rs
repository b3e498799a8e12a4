//! The circuit files, and `verify`.

use crate::support::{Sandbox, snapshot};

/// A path of three vertices and an isolated one, with weights that tell every bit from every other.
const PATH: &str = r#"{"kind": "max-bisection", "vertices": 4, "edges": [[0, 1, 1], [1, 2, -0.5]]}"#;
const EDGE: &str = r#"{"kind": "max-cut", "vertices": 2, "edges": [[0, 1, 1]]}"#;
const LINE: &str =
    r#"{"format": 1, "name": "line", "gate": "ecr", "qubits": 3, "couplings": [[1, 0], [1, 2]]}"#;

const FIXED: &str = "--prune 0 --trotter-steps 1 --t 0.5 --theta 1 --beta=2 --gamma=0.25 --quiet";

/// Compiles `problem` to the files `circuit` and `report`. `options` ends with the flag of the circuit.
fn compiled(problem: &str, options: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("problem.json", problem);
    sandbox.write("line.json", LINE);
    sandbox.ok(&format!("problem.json {FIXED} --report report {options} circuit"));
    sandbox
}

#[test]
fn every_dialect_is_written_as_its_snapshot_and_verifies() {
    let table = [
        ("qasm_generic", EDGE, "--start 10 --qasm"),
        ("qasm_version_2", EDGE, "--start 10 --qasm-version 2 --qasm"),
        ("qasm_parametric", EDGE, "--start 10 --parametric --qasm"),
        ("qasm_logical", PATH, "--start 1100 --target logical --qasm"),
        ("qasm_ionq", EDGE, "--start 10 --target ionq --qasm"),
        ("qasm_kingston", EDGE, "--start 10 --target ibm_kingston --qasm"),
        ("qasm_fractional", EDGE, "--start 10 --target ibm_kingston --fractional --qasm"),
        ("qasm_ecr", EDGE, "--start 10 --target line.json --qasm"),
        ("ionq_json", EDGE, "--start 10 --target ionq --ionq-json"),
    ];
    for (name, problem, options) in table {
        let sandbox = compiled(problem, options);
        snapshot(name, &sandbox.read("circuit"));
        // The report must stand in for the device's file too.
        sandbox.write("line.json", "");
        assert!(sandbox.ok("verify report circuit").stdout.ends_with("Verified.\n"), "{name}");
    }
}

#[test]
fn a_changed_circuit_is_caught() {
    let sandbox = compiled(PATH, "--start 1100 --qasm");
    let original = sandbox.read("circuit");
    let before_readout = |gates: &str| original.replacen("c[0] = ", &format!("{gates}\nc[0] = "), 1);
    let exchanged =
        original.replace("c[0] = ", "c[9] = ").replace("c[1] = ", "c[0] = ").replace("c[9]", "c[1]");
    let table = [
        (before_readout("rx(0.001) q[0];"), 1, "total variation distance"),
        (exchanged, 1, "total variation distance"),
        (before_readout("cx q[0], q[1]; cx q[0], q[1];"), 1, "number of two-qubit gates"),
        (before_readout("swap q[0], q[1];"), 1, "is not `cx`"),
        (before_readout("reset q[0];"), 2, "line"),
        (original[..original.rfind("c[3]").unwrap()].to_owned(), 2, "cut short"),
        (sandbox.read("report"), 2, "--ionq-json"),
    ];
    for (text, status, cause) in table {
        sandbox.write("circuit", text);
        let message = sandbox.fails("verify report circuit", status);
        assert!(message.starts_with("error: circuit") && message.contains(cause), "{message}");
    }
    sandbox.write("circuit", before_readout("barrier q; rz(0.3) q[0];").replace('\n', "\r\n"));
    sandbox.ok("verify report circuit");
}

#[test]
fn a_changed_prediction_is_caught() {
    let sandbox = compiled(PATH, "--start 1100 --qasm");
    let mut report = sandbox.json("report");
    report["prediction"]["mean"] = (report["prediction"]["mean"].as_f64().unwrap() - 0.001).into();
    sandbox.write("report", report.to_string());
    assert!(sandbox.fails("verify report circuit", 1).contains("its mean is"));
}

#[test]
fn a_circuit_that_is_too_wide_is_not_called_verified() {
    let problem = r#"{"kind": "max-cut", "vertices": 70, "edges": [[0, 1], [1, 69, 2]], "ones": [1, 1]}"#;
    let sandbox = compiled(problem, &format!("--start 1{} --qasm", "0".repeat(69)));
    let outcome = sandbox.run("verify report circuit");
    assert_eq!(outcome.status, 1);
    assert!(outcome.stdout.contains("legal on generic") && outcome.stdout.ends_with("NOT CHECKED\n"));
    assert!(outcome.stderr.contains("not verified"), "{}", outcome.stderr);
}

#[test]
fn outputs_that_cannot_exist_are_refused_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    let table = [
        ("--parametric --qasm-version 2 --qasm", "input parameters"),
        ("--target ibm_miami --qasm-version 2 --qasm", "physical qubits"),
        ("--target logical --qasm-version 2 --qasm", "modifiers"),
        ("--target ionq --parametric --ionq-json", "no parameters"),
    ];
    for (options, cause) in table {
        assert!(sandbox.fails(&format!("{options} circuit"), 2).contains(cause));
        assert!(!sandbox.path("circuit").exists());
    }
}

#[test]
fn the_diagram_shows_the_three_rounds_of_the_walk() {
    let outcome = Sandbox::new().ok(&format!("{FIXED} --target logical --draw"));
    snapshot("diagram", &outcome.stdout);
}
