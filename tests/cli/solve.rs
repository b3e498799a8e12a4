//! `solve`, on the built-in simulator and on programs that misbehave.

use crate::support::Sandbox;

const SHORT_RUN: &str =
    "solve examples/problems/graph.txt --start 000000000000 --qubits 3 --rounds 2 --circuits 1";

#[test]
fn a_run_writes_a_report_that_inspect_agrees_with() {
    let sandbox = Sandbox::new();
    let summary =
        sandbox.ok(&format!("{SHORT_RUN} --target ionq --polish none --report run.json --html run.html"));
    assert!(summary.stdout.contains("Controls") && sandbox.read("run.html").contains("billed seconds"));
    let solution = &sandbox.json("run.json")["solution"];
    let bits = solution["bits"].as_str().unwrap();
    let seen = sandbox.ok(&format!("inspect examples/problems/graph.txt --json --solution {bits}"));
    let seen = seen.json();
    assert_eq!(seen["solution"]["objective"].as_f64(), solution["objective"].as_f64());
    assert!(solution["objective"].as_f64() > Some(0.0));
    assert!(sandbox.fails(&format!("{SHORT_RUN} --qpu-seconds 1"), 2).contains("raise --qpu-seconds"));
}

#[cfg(unix)]
#[test]
fn a_program_that_fails_loses_no_round() {
    use std::os::unix::fs::PermissionsExt;

    let sandbox = Sandbox::new();
    let become_program = |body: &str| {
        sandbox.write("machine", format!("#!/bin/sh\n{body}\n"));
        std::fs::set_permissions(sandbox.path("machine"), std::fs::Permissions::from_mode(0o755)).unwrap();
    };
    let line = format!("{SHORT_RUN} --sampler machine --controls none");
    let answer = r#"echo '[{"001": 5}]'"#;
    let first_round_only =
        format!(r#"read -r request; case $request in *'"round":1'*) {answer};; *) exit 3;; esac"#);
    become_program(&first_round_only);
    assert!(sandbox.fails(&line, 1).contains("go on from there with --start"));

    let line = format!("{line} --journal run");
    for (body, cause) in [
        (first_round_only.as_str(), "exit status: 3"),
        ("", "printed nothing"),
        ("echo '[]'", "counts for 0 circuits"),
        (r#"echo '[{"01": 5}]'"#, "have 2 bits, but it measures 3"),
        ("echo done", "not a JSON list"),
    ] {
        become_program(body);
        let message = sandbox.fails(&line, 1);
        assert!(message.contains("failed in round 2") && message.contains(cause), "{message}");
    }
    become_program("exec /bin/sleep 60");
    assert!(sandbox.fails(&format!("{line} --sampler-timeout 0.05"), 1).contains("gave no answer"));
    become_program(answer);
    assert!(sandbox.ok(&line).stderr.contains("1 finished round"));
}
