//! Tests of devices.

use std::collections::BTreeSet;

use crate::support::{Sandbox, project};

/// A weighted graph without any symmetry, so that a misplaced bit shows.
const GRAPH: &str = "6 8\n1 2 1\n1 3 -2\n2 3 0.5\n2 5 3\n3 4 1.5\n4 5 -1\n4 6 2\n1 6 0.7\n";
const FIXED: &str = "g.rudy --problem max-bisection --start 100101 --prune 0 --layers 2 --trotter-steps 2 \
                     --t 0.6 --theta 0.8 --beta=1.9,-0.7 --gamma=0.37,2.5 --qasm c.qasm --report r.json";
const COMB: &str = r#"{"format": 1, "name": "comb", "gate": "ecr", "qubits": 7,
                       "couplings": [[0, 1], [2, 1], [2, 3], [4, 3], [1, 5], [6, 3]]}"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.rudy", GRAPH);
    sandbox.write("comb.json", COMB);
    sandbox
}

/// The names of the gates that a file applies to physical qubits.
fn gate_names(qasm: &str) -> BTreeSet<&str> {
    let applied = qasm
        .lines()
        .filter(|line| line.contains('$') && !line.contains("measure") && !line.starts_with("//"));
    applied.filter_map(|line| line.split([' ', '(']).next()).collect()
}

#[test]
fn circuits_are_native_and_verify() {
    let sandbox = sandbox();
    for (target, needed, allowed) in [
        ("ibm_kingston", "cz", "cz rz sx x"),
        ("ibm_kingston --fractional", "rx", "cz rz sx x rx rzz"),
        ("ibm_miami --optimize depth --parametric", "cz", "cz rz sx x"),
        ("comb.json", "ecr", "ecr rz sx x"),
    ] {
        sandbox.ok(&format!("{FIXED} --target {target}"));
        let qasm = sandbox.read("c.qasm");
        let names = gate_names(&qasm);
        assert!(
            names.contains(needed) && names.is_subset(&allowed.split(' ').collect()),
            "{target}: {names:?}"
        );
        sandbox.ok("verify r.json c.qasm");
    }
}

#[test]
fn a_calibrated_device_gives_its_date_and_a_fidelity() {
    let sandbox = sandbox();
    let outcome = sandbox.ok(&format!("{FIXED} --target ibm_kingston --ancillas 0"));
    assert!((outcome.stdout + &outcome.stderr).contains("2026-04-15"));
    let circuit = &sandbox.json("r.json")["circuit"];
    assert_eq!(circuit["qubits"], 6);
    assert!((0.05..0.9).contains(&circuit["estimated_fidelity"].as_f64().unwrap()));

    sandbox.ok(&format!("{FIXED} --target comb.json"));
    assert!(sandbox.json("r.json")["circuit"]["estimated_fidelity"].is_null());
}

#[test]
fn the_circuit_does_not_depend_on_the_threads() {
    let sandbox = sandbox();
    let [one, three] = [1, 3].map(|threads| {
        sandbox.ok(&format!("{FIXED} --target ibm_miami --threads {threads}"));
        sandbox.read("c.qasm")
    });
    assert_eq!(one, three);
}

#[test]
fn unfit_devices_are_refused() {
    let sandbox = sandbox();
    sandbox.write("cut.json", COMB.replace("[2, 3], ", ""));
    sandbox.write("torn.json", &COMB[..COMB.len() - 5]);
    sandbox.write("tee.json", std::fs::read(project("tests/formats/device-1.json")).unwrap());
    for (target, expected) in [
        ("cut.json", "cut.json: the device is disconnected"),
        ("torn.json", "torn.json, line 2"),
        ("tee.json", "--qubits"),
        ("ibm_miami --fractional", "no fractional gates"),
    ] {
        let message = sandbox.fails(&format!("{FIXED} --target {target}"), 2);
        assert!(message.contains(expected), "{target}: {message}");
    }
}
