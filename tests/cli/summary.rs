//! Summaries show solutions under the user's names.

use crate::support::Sandbox;

/// The text of the line below the one that has `label`.
fn below<'a>(summary: &'a str, label: &str) -> &'a str {
    summary.lines().skip_while(|line| !line.starts_with(label)).nth(1).unwrap_or_default().trim()
}

#[test]
fn the_seed_and_the_best_known_solution_are_those_that_inspect_shows() {
    let sandbox = Sandbox::new();
    for (problem, beginning) in
        [("network.csv", "{"), ("cities.tsp", "1,"), ("prices.csv --budget 1", "long {")]
    {
        let problem = format!("examples/problems/{problem}");
        let summary =
            sandbox.ok(&format!("{problem} --seeder random --qubits 6 --layers 0 --report r.json")).stdout;
        let report = sandbox.json("r.json");
        for bits in [&report["seed"]["bits"], &report["classical"]["best_known_bits"]] {
            let inspected =
                sandbox.ok(&format!("inspect {problem} --solution {}", bits.as_str().unwrap())).stdout;
            let solution = inspected.lines().find_map(|line| line.strip_prefix("Solution")).unwrap().trim();
            let label = if *bits == report["seed"]["bits"] { "Seed" } else { "Classically" };
            assert!(solution.starts_with(beginning) && below(&summary, label) == solution, "{summary}");
        }
    }
}

#[test]
fn a_long_solution_is_cut_to_a_line() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", (0..90).map(|i| format!("v{i} v{} 1\n", (i + 1) % 90)).collect::<String>());
    let start = format!("ring.txt --start {}{} --qubits 4", "0".repeat(45), "1".repeat(45));
    let compiled = sandbox.ok(&format!("{start} --layers 0")).stdout;
    let solved = sandbox.ok(&format!("solve {start} --rounds 1 --circuits 1 --controls none")).stdout;
    let [seed, best] = ["Seed", "Classically"].map(|label| below(&compiled, label));
    assert!(seed.starts_with("{v0, v1, ") && seed.contains(", ...} | {v45, v46, "), "{compiled}");
    assert!(best.starts_with("from the seed, move v"), "{compiled}");
    for line in [seed, best, below(&solved, "Solution")] {
        assert!(line.contains(", ...") && line.len() < 90, "{line}");
    }
}

#[test]
fn every_summary_begins_with_what_was_read() {
    let sandbox = Sandbox::new();
    for command in ["", "solve --rounds 1 --circuits 1 --controls none", "compare --algorithm qaoa"] {
        let summary =
            sandbox.ok(&format!("{command} examples/problems/graph.txt --qubits 3 --layers 1")).stdout;
        let beginning = "Read          examples/problems/graph.txt as a rudy graph\n\
                         Problem       max-cut, 12 vertices, 24 edges; higher is better\n";
        assert!(summary.starts_with(beginning), "{summary}");
    }
}
