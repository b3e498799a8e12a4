//! `inspect` and `generate`.

use std::fs;

use serde_json::json;

use crate::support::{Outcome, Sandbox, project, snapshot};

#[test]
fn every_example_is_read() {
    let sandbox = Sandbox::new();
    for entry in fs::read_dir(project("examples/problems")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let options = match name.as_str() {
            "prices.csv" => "--budget 1 --risk 0.5",
            "conflicts.col" => "--problem independent-set",
            _ => "",
        };
        let outcome = sandbox.ok(&format!("inspect examples/problems/{name} {options}"));
        assert!(outcome.stdout.contains("Bits") && outcome.stderr.is_empty(), "{name}: {}", outcome.stderr);
    }
}

#[test]
fn a_solution_is_scored_under_the_users_names() {
    let sandbox = Sandbox::new();
    snapshot("inspect", &sandbox.ok("inspect examples/problems/projects.lp --solution 11010").stdout);
    let line = "inspect examples/problems/network.csv --problem independent-set --solution 1000100 --json";
    let seen = sandbox.ok(line).json();
    assert_eq!(
        seen["problem"],
        json!({"kind": "independent-set", "variables": 7, "bits": 7, "terms": 11, "sense": "max"})
    );
    assert_eq!(
        seen["solution"],
        json!({"bits": "1000100", "objective": 2.0, "feasible": true, "chosen": ["Oslo", "Aarhus"]})
    );
}

#[test]
fn standard_input_is_read_and_notes_stay_off_standard_output() {
    let sandbox = Sandbox::new();
    sandbox.write("loop.txt", "a \x1b[2Jb 1\na a 2\n");
    let input = fs::File::open(sandbox.path("loop.txt")).unwrap();
    let outcome: Outcome = sandbox
        .command("inspect - --format edgelist --problem max-cut --solution 10")
        .stdin(input)
        .output()
        .unwrap()
        .into();
    assert!(outcome.stderr.starts_with("note: 1 self loop") && outcome.stdout.starts_with("Format"));
    assert!(!outcome.stdout.contains('\x1b'));
}

#[test]
fn bad_files_and_options_exit_with_2() {
    let sandbox = Sandbox::new();
    sandbox.write("cut.txt", "4 3\n1 2 1\n2 3 1\n");
    sandbox.write("range.cnf", "p cnf 2 1\n1 -3 0\n");
    let lines = [
        "inspect cut.txt",
        "inspect range.cnf",
        "inspect range.cnf --problem tsp",
        "inspect examples/problems/graph.txt --budget 2",
        "inspect examples/problems/graph.txt --solution 0101",
        "inspect examples/problems/prices.csv",
        "generate tsp --density 0.5",
        "generate max-cut --size 1000000000000",
    ];
    snapshot("file_errors", &lines.map(|line| sandbox.fails(line, 2)).concat());
}

#[test]
fn generated_files_depend_only_on_their_seed_and_number() {
    let sandbox = Sandbox::new();
    let first = sandbox.ok("generate max-sat --size 5 --clauses 4 --rng-seed 3").stdout;
    snapshot("generate", &first);
    sandbox.ok("generate --problem max-sat --size 5 --clauses 4 --rng-seed 3 --count 2 --output set");
    assert_eq!(sandbox.read("set/max-sat-5-001.wcnf"), first);
    assert_ne!(sandbox.read("set/max-sat-5-002.wcnf"), first);
    assert!(sandbox.ok("inspect set/max-sat-5-002.wcnf").stdout.contains("Clauses     4"));
}
