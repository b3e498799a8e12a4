//! The main command: its summary, its choices, its errors and its files.

use crate::support::{Sandbox, figure, length, project, report, ring, snapshot};

const GRAPH: &str = "examples/problems/graph.txt";
const BISECTION: &str = "examples/problems/graph.txt --problem max-bisection --start 110100101010";
const FIXED: &str = "--t 0.45 --theta 0.1 --beta=1.9 --gamma=0.07";

#[test]
fn without_a_file_it_compiles_the_example_and_says_so() {
    let outcome = Sandbox::new().ok(&format!("--qasm out.qasm {FIXED}"));
    snapshot("summary_example", &(outcome.stderr + &outcome.stdout));
}

#[test]
fn the_summary_names_the_calibration_and_the_noise() {
    let outcome =
        Sandbox::new().ok(&format!("{BISECTION} --target ibm_kingston --qubits 4 --prune 0 {FIXED}"));
    snapshot("summary_device", &(outcome.stdout + &outcome.stderr));
}

#[test]
fn bad_options_are_refused_by_name_and_write_nothing() {
    let sandbox = Sandbox::new();
    let lines = [
        "--beta=1,2 --layers 3",
        "--beta=1,2 --gamma=1",
        "--alpha 0",
        "--t nan",
        "--prune 2",
        "--trotter-steps 0",
        "--start 0101",
        "--start 010111",
        "--start 01x011",
        "--start 000111 --seeder random",
        "--paper --prune 0.1",
        "--paper --max-two-qubit-gates 10",
        "--target ibm_kingstone",
        "--fractional",
        "--ionq-json out.json",
        "--target ibm_miami --qasm-version 2",
        "--component 3",
        "--report out.qasm",
        "missing.txt",
    ];
    let messages =
        lines.map(|line| format!("$ {line}\n{}", sandbox.fails(&format!("{line} --qasm out.qasm"), 2)));
    assert!(!sandbox.path("out.qasm").exists());
    snapshot("errors_options", &messages.concat());
}

#[test]
fn a_failed_run_leaves_older_files_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("out.qasm", "older");
    sandbox.write("short.txt", "3 3\n1 2 1\n");
    assert!(sandbox.fails("--qasm out.qasm --report nowhere/run.json", 1).contains("nowhere/run.json"));
    sandbox.fails("short.txt --format rudy --qasm out.qasm", 2);
    sandbox.fails("short.txt --qasm short.txt", 2);
    if cfg!(target_os = "linux") {
        assert!(sandbox.fails("--qasm out.qasm --report /dev/full", 1).contains("No space left"));
    }
    assert_eq!(sandbox.read("out.qasm"), "older");
    let names = std::fs::read_dir(sandbox.path("")).unwrap().flatten().map(|entry| entry.file_name());
    assert_eq!(names.count(), 3);
}

#[test]
fn standard_output_carries_only_the_circuit() {
    let sandbox = Sandbox::new();
    let piped = sandbox.ok(&format!("--qasm - --draw {FIXED}"));
    let quiet = sandbox.ok(&format!("--qasm out.qasm --quiet {FIXED}"));
    assert_eq!(piped.stdout, sandbox.read("out.qasm"));
    assert!(piped.stderr.contains("Circuit") && !piped.stderr.contains('\x1b'));
    assert_eq!(quiet.stdout + &quiet.stderr, "");
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        Sandbox::new().command(&format!("--qasm - --quiet {FIXED}")).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(400_000));
    let line = "ulimit -d 40000 && exec \"$0\" ring.txt --threads 1 --qasm out.qasm";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_cbqoa-compile")]).current_dir(sandbox.path(""));
    let output = shell.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("error: the system refuses more memory"));
    assert!(!sandbox.path("out.qasm").exists());
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_vectors() {
    let sandbox = Sandbox::new();
    for options in ["", "--max-two-qubit-gates 40", "--target ibm_miami --qubits 4"] {
        let run = |threads: usize, simd: &str| {
            let line = format!("{BISECTION} {options} --qasm - --threads {threads}");
            sandbox.command(&line).env("CBQOA_SIMD", simd).output().unwrap().stdout
        };
        let reference = run(1, "scalar");
        assert!(!reference.is_empty() && reference == run(3, ""), "{options}");
    }
}

#[test]
fn the_papers_protocol_keeps_everything() {
    let sandbox = Sandbox::new();
    let paper = report(&sandbox, &format!("{BISECTION} --paper --target logical"));
    assert_eq!((length(&paper, "/ansatz/walk"), length(&paper, "/ansatz/beta")), (3 * 36, 3));
    assert_eq!(
        (&paper["tuning"]["protocol"], &paper["tuning"]["optimizer"]),
        (&"two-stage".into(), &"adam".into())
    );
    let joint = report(&sandbox, &format!("{BISECTION} --trotter-steps 3 --prune 0 --target logical"));
    assert!(figure(&joint, "/prediction/cvar") <= figure(&paper, "/prediction/cvar") + 1e-9);
}

#[test]
fn what_the_user_fixes_stays_fixed() {
    let sandbox = Sandbox::new();
    for size in ["", "--max-two-qubit-gates 60"] {
        let run = report(&sandbox, &format!("{BISECTION} --theta 0.07 --gamma=0.1,-0.2 {size}"));
        assert_eq!((figure(&run, "/ansatz/theta"), figure(&run, "/ansatz/gamma/1")), (0.07, -0.2));
        assert_eq!(length(&run, "/ansatz/beta"), 2);
    }
}

#[test]
fn pruning_drops_exactly_the_light_moves_and_no_bits() {
    let sandbox = Sandbox::new();
    let angles = |share: f64| {
        let run = report(&sandbox, &format!("{BISECTION} {FIXED} --prune {share}"));
        assert!(run["window"].is_null());
        run["ansatz"]["walk"]
            .as_array()
            .unwrap()
            .iter()
            .map(|step| figure(step, "/angle"))
            .collect::<Vec<_>>()
    };
    let mut heavy = angles(0.0);
    let largest = heavy.iter().copied().fold(0.0, f64::max);
    heavy.retain(|&angle| angle >= 0.6 * largest);
    assert!((2..36).contains(&heavy.len()));
    assert_eq!(angles(0.6), heavy);
}

#[test]
fn a_large_problem_gets_a_window_unless_nothing_is_tuned() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(90));
    let tuned = report(&sandbox, "ring.txt --seeder random --layers 1");
    assert_eq!(length(&tuned, "/window/bits"), 16);
    assert!(figure(&tuned, "/prediction/p_better") > 0.5 && tuned["notices"].to_string().contains("window"));
    assert!(tuned["prediction"]["p_optimal"].is_null());
    let fixed = report(&sandbox, &format!("ring.txt --seeder random {FIXED}"));
    assert!(fixed["window"].is_null() && fixed["prediction"]["method"] == "sampled");
    assert!(sandbox.fails("ring.txt --seeder random --target ionq --prune 0", 2).contains("36"));
}

#[test]
fn a_gate_budget_is_a_hard_cap_and_larger_candidates_gain_more() {
    let sandbox = Sandbox::new();
    for (target, cap) in [("generic", 0), ("generic", 45), ("ibm_kingston", 20)] {
        let run = report(
            &sandbox,
            &format!(
                "{GRAPH} --start 000000111111 --target {target} --max-two-qubit-gates {cap} --qasm out.qasm"
            ),
        );
        let text = sandbox.read("out.qasm");
        assert!(
            text.lines().filter(|line| line.starts_with("cx ") || line.starts_with("cz ")).count() <= cap
        );
        sandbox.ok("verify run.json out.qasm");
        let candidates = run["candidates"].as_array().unwrap();
        assert_eq!(candidates.iter().filter(|candidate| candidate["chosen"] == true).count(), 1);
        let others: Vec<f64> =
            candidates.iter().filter(|c| c["chosen"] == false).map(|c| figure(c, "/gain")).collect();
        assert!(others.is_sorted() && figure(&run, "/prediction/p_better") > 0.4);
    }
}

#[test]
fn the_least_cap_that_an_error_names_is_met() {
    let sandbox = Sandbox::new();
    let line = |cap: &str| format!("--prune 0 --layers 1 --max-two-qubit-gates {cap}");
    let message = sandbox.fails(&line("5"), 2);
    let least = message.split("allow has ").nth(1).and_then(|rest| rest.split(';').next()).unwrap();
    assert_eq!(report(&sandbox, &line(least))["circuit"]["two_qubit_gates"].to_string(), least);
}

#[test]
fn a_walk_on_picked_moves_makes_none_of_them_for_certain() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(90));
    let budget = format!("{GRAPH} --start 000000111111 --max-two-qubit-gates 60");
    for line in [budget.as_str(), "ring.txt --seeder random --qubits 8 --layers 1"] {
        let run = report(&sandbox, line);
        let walk = run["ansatz"]["walk"].as_array().unwrap();
        assert!(walk.iter().all(|step| figure(step, "/angle").abs() <= std::f64::consts::FRAC_PI_4 + 1e-12));
    }
}

#[test]
fn noise_lowers_the_chances_and_a_doomed_circuit_gets_a_warning() {
    let sandbox = Sandbox::new();
    let chosen = report(&sandbox, &format!("{BISECTION} --target ionq"));
    let (ideal, noisy) =
        (figure(&chosen, "/prediction/p_better"), figure(&chosen, "/prediction/noisy/p_better"));
    assert!(
        figure(&chosen, "/prediction/lift") >= 1.5 && 0.3 < noisy && noisy < ideal,
        "{noisy} against {ideal}"
    );

    // After dozens of faults the outcome is uniform, and 15 of the window's 64 strings keep its two ones.
    let doomed = report(
        &sandbox,
        &format!("{BISECTION} --target ionq --prune 0 --qubits 6 --trotter-steps 80 {FIXED}"),
    );
    assert!((figure(&doomed, "/prediction/noisy/p_feasible") - 15.0 / 64.0).abs() < 0.02);
    assert!(doomed["warnings"].to_string().contains("unlikely to survive"));
}

#[test]
fn a_seed_that_noise_beats_gets_a_warning() {
    let line = "examples/problems/graph.txt --start 000000000000 --target ibm_miami --prune 0 \
                --t 0.1 --theta 0 --beta=0.1,0.1,0.1 --gamma=1,1,1";
    assert!(report(&Sandbox::new(), line)["warnings"].to_string().contains("even noise beats"));
}

#[test]
fn an_optimal_or_unmoved_seed_gets_a_warning() {
    let sandbox = Sandbox::new();
    let still = report(&sandbox, "--t 0.01 --layers 0");
    assert!(still["warnings"][0].as_str().unwrap().contains("hardly leaves the seed"));
    let best = still["classical"]["best_known_bits"].as_str().unwrap();
    let optimal = report(&sandbox, &format!("--start {best}"));
    assert!(optimal["warnings"][0].as_str().unwrap().contains("already optimal"));
    assert_eq!(figure(&optimal, "/prediction/p_better"), 0.0);
}

#[test]
fn a_constant_or_a_change_of_sense_changes_no_gate() {
    let sandbox = Sandbox::new();
    let compile = |sense: &str, objective: &str| {
        sandbox.write("f.lp", format!("{sense}\n obj: {objective}\nBinaries\n a b c d\nEnd\n"));
        let run = report(&sandbox, "f.lp --seeder random --qasm out.qasm");
        (sandbox.read("out.qasm"), figure(&run, "/prediction/mean"))
    };
    let plain = compile("Minimize", "3 a - 2 b + 0.5 c - d + [ 8 a*b - 6 a*c + 2 b*d - 5 c*d ]/2");
    let shifted = compile("Minimize", "3 a - 2 b + 0.5 c - d + [ 8 a*b - 6 a*c + 2 b*d - 5 c*d ]/2 + 100");
    let mirrored = compile("Maximize", "- 3 a + 2 b - 0.5 c + d + [ - 8 a*b + 6 a*c - 2 b*d + 5 c*d ]/2");
    assert_eq!((&shifted.0, &mirrored), (&plain.0, &plain));
    assert!((shifted.1 - plain.1 - 100.0).abs() < 1e-9);
}

#[test]
fn degenerate_problems_compile_and_verify() {
    let sandbox = Sandbox::new();
    let files = [
        "p cnf 1 1\n1 0\n",
        "2 1\n1 2 1\n",
        "p edge 3 0\n",
        "3 2\n1 2 1e-12\n2 3 3e-12\n",
        "3 2\n1 2 1e12\n2 3 -3e12\n",
        "p cnf 2 2\n1 0\n-1 0\n",
        "h 1 0\nh -1 0\n2 2 0\n",
    ];
    for text in files {
        sandbox.write("problem", text);
        for options in ["", "--target ibm_miami", "--paper"] {
            let run = report(&sandbox, &format!("problem {options} --qasm out.qasm"));
            assert!(figure(&run, "/prediction/cvar").is_finite(), "{text}");
            sandbox.ok("verify run.json out.qasm");
        }
    }
}

#[test]
fn a_huge_weight_hides_neither_the_small_terms_nor_the_optimum() {
    let sandbox = Sandbox::new();
    sandbox.write("big.wcnf", "p wcnf 3 4\n1000000000000 1 0\n1 2 0\n1 3 0\n2 -2 -3 0\n");
    let line =
        "big.wcnf --start 100 --prune 0 --t 1 --theta 0 --beta=2 --gamma=0.75 --qasm c.qasm --report r.json";
    assert!(!sandbox.ok(line).stderr.contains("already optimal"));
    assert_eq!(sandbox.json("r.json")["classical"]["best_known"], 1e12 + 3.0);
    sandbox.ok("verify r.json c.qasm");
}

#[test]
fn a_large_penalty_does_not_silence_the_walk() {
    let sandbox = Sandbox::new();
    let items = "59 65125\n15 43936\n75 73691\n61 49755\n71 56930\n84 38631\n74 28254\n46 28316\n";
    sandbox.write("k.txt", format!("8 192319\n{items}"));
    let run = report(&sandbox, "k.txt --start 10000000 --qubits 10 --layers 1");
    assert!(figure(&run, "/prediction/p_better") > 0.3);
}

#[test]
fn an_infeasible_string_is_never_the_best_known() {
    let sandbox = Sandbox::new();
    sandbox.write("none.wcnf", "p wcnf 2 3 10\n10 1 0\n10 -1 0\n1 2 0\n");
    let outcome = sandbox.ok("none.wcnf --target ionq --report r.json --html r.html");
    assert!(
        outcome.stdout.contains("no feasible solution is known") && outcome.stderr.contains("may be none")
    );
    let known = &sandbox.json("r.json")["classical"];
    assert!(known["best_known"].is_null() && known["proven_optimal"] == false);
    sandbox.ok("simulate r.json --counts c.json");
    assert!(sandbox.ok("decode r.json c.json").stdout.contains("No shot is a solution"));
    assert!(sandbox.fails("compare none.wcnf", 2).contains("nothing to compare"));
}

#[test]
fn pruning_a_large_problem_drops_its_poor_moves() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(90));
    let run = report(&sandbox, "ring.txt --seeder random --prune 0.9 --layers 0");
    assert!(run["window"].is_null() && length(&run, "/ansatz/walk") < 30);
}

#[test]
fn pruning_holds_under_a_budget_when_only_blocked_moves_survive() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "1 2\n1 3\n2 3\n3 4\n");
    let line = "g.txt --problem independent-set --start 0010 --layers 2 --prune 0.9 --theta 5 --max-two-qubit-gates 5";
    assert!(length(&report(&sandbox, line), "/ansatz/walk") < 4);
}

#[test]
fn a_wide_bisection_is_tuned_to_a_walk_that_can_be_predicted() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(34));
    let run = report(
        &sandbox,
        "ring.txt --problem max-bisection --seeder random --prune 0.5 --layers 1 --max-memory 64M",
    );
    assert!(run["window"].is_null() && figure(&run, "/prediction/error/dropped_norm") < 0.02);
    assert!(figure(&run, "/prediction/p_better") > 0.5);
}

#[test]
fn tuning_does_not_exploit_the_edge_of_a_truncated_model() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(22));
    let line = "ring.txt --problem max-bisection --start 0000000000011111111111 --prune 0 --layers 1";
    let [open, short] =
        ["", "--t 0.15"].map(|t| figure(&report(&sandbox, &format!("{line} {t}")), "/prediction/cvar"));
    assert!(open <= short + 0.01 * short.abs(), "{open} against {short}");
}

#[test]
fn little_memory_means_a_window() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", ring(20));
    assert_eq!(length(&report(&sandbox, "ring.txt --layers 0 --max-memory 50M"), "/window/bits"), 16);
}

#[test]
fn every_component_gets_its_own_files() {
    let sandbox = Sandbox::new();
    sandbox.ok("examples/problems/energy.qubo --ones 0..3 --component all --layers 1 --qasm out.qasm --report run.json");
    for ones in 1..=3 {
        let run = sandbox.json(&format!("run.component-{ones}.json"));
        assert_eq!(run["seed"]["bits"].as_str().unwrap().matches('1').count(), ones);
        sandbox.ok(&format!("verify run.component-{ones}.json out.component-{ones}.qasm"));
    }
}

#[test]
fn a_report_of_format_1_still_opens() {
    let sandbox = Sandbox::new();
    let sample = std::fs::read_to_string(project("tests/formats/report-1.json")).unwrap();
    sandbox.write("run.json", &sample);
    sandbox.ok("simulate run.json --shots 500 --counts counts.json");
    let decoded = sandbox.ok("decode run.json counts.json --json").json();
    assert_eq!(decoded["solutions"][0]["objective"], sandbox.json("run.json")["classical"]["best_known"]);

    sandbox.write("run.json", sample.replacen("\"format\": 1", "\"format\": 2", 1));
    assert!(sandbox.fails("decode run.json counts.json", 2).contains("upgrade"));
}
