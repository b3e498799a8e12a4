//! Output files: what they may replace, and Braket's dialect.

use std::fs;

use crate::support::Sandbox;

const FIXED: &str = "--start 1100000 --prune 0 --t 0.8 --theta 0.2 --beta=2.2 --gamma=0.3 --quiet";
const NETWORK: &str = "examples/problems/network.csv";

#[cfg(unix)]
#[test]
fn an_output_never_replaces_the_file_behind_a_standard_stream() {
    use crate::support::Outcome;

    let sandbox = Sandbox::new();
    let problem = sandbox.read(NETWORK);
    let mut reading = sandbox.command(&format!("- {FIXED} --qasm {NETWORK}"));
    reading.stdin(fs::File::open(sandbox.path(NETWORK)).unwrap());
    let mut writing = sandbox.command(&format!("{NETWORK} {FIXED} --qasm - --report both"));
    writing.stdout(fs::File::create(sandbox.path("both")).unwrap());
    for mut command in [reading, writing] {
        let outcome: Outcome = command.output().unwrap().into();
        assert!(outcome.status == 2 && outcome.stderr.contains("named twice"), "{}", outcome.stderr);
    }
    assert_eq!(sandbox.read(NETWORK), problem);
}

#[test]
fn an_output_never_replaces_a_file_that_a_flag_reads() {
    let sandbox = Sandbox::new();
    let device = r#"{"format": 1, "name": "pair", "gate": "cz", "qubits": 2, "couplings": [[0, 1]]}"#;
    for (flag, contents) in [("--start @input", "Oslo"), ("--target input", device)] {
        sandbox.write("input", contents);
        for command in ["", "solve", "compare"] {
            let message = sandbox.fails(&format!("{command} {NETWORK} {flag} --html input"), 2);
            assert!(message.contains("input: is named twice"), "{command} {flag}: {message}");
        }
        assert_eq!(sandbox.read("input"), contents);
    }
}

#[test]
fn a_write_protected_output_is_refused_and_no_other_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("kept.qasm", "older");
    let mut permissions = fs::metadata(sandbox.path("kept.qasm")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("kept.qasm"), permissions).unwrap();
    let message = sandbox.fails(&format!("{NETWORK} {FIXED} --report run.json --qasm kept.qasm"), 1);
    assert!(message.contains("kept.qasm") && message.contains("write-protected"), "{message}");
    assert!(sandbox.read("kept.qasm") == "older" && !sandbox.path("run.json").exists());
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_followed() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink("examples/real.qasm", sandbox.path("link.qasm")).unwrap();
    sandbox.ok(&format!("{NETWORK} {FIXED} --qasm link.qasm"));
    assert!(
        sandbox.path("link.qasm").is_symlink() && sandbox.read("examples/real.qasm").contains("OPENQASM")
    );
    let line = format!("{NETWORK} {FIXED} --qasm link.qasm --report examples/real.qasm");
    assert!(sandbox.fails(&line, 2).contains("named twice"));
}

#[test]
fn files_for_braket_verify() {
    let sandbox = Sandbox::new();
    for (options, mark) in
        [("--parametric", "input float beta_0;"), ("--target ionq", "#pragma braket verbatim")]
    {
        sandbox.ok(&format!(
            "{NETWORK} {FIXED} {options} --qasm-dialect braket --qasm run.qasm --report run.json"
        ));
        let text = sandbox.read("run.qasm");
        assert!(text.contains(mark) && !text.contains("include"), "{text}");
        let verdict = sandbox.ok("verify run.json run.qasm").stdout;
        assert!(verdict.contains("Braket") && verdict.ends_with("Verified.\n"), "{verdict}");
    }
    let refusal =
        sandbox.fails(&format!("{NETWORK} --target logical --qasm-dialect braket --qasm run.qasm"), 2);
    assert!(refusal.contains("--target generic or --target ionq"), "{refusal}");
}
