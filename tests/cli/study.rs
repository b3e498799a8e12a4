//! The baseline algorithms, `compare`, and the paper's study.

use std::fs;

use serde_json::Value;

use crate::support::Sandbox;

const BASELINES: [&str; 6] = ["qaoa", "ws-qaoa", "alternating", "qwoa", "gm-qaoa", "gm-th-qaoa"];
const GRAPH: &str = "6 8\n1 2 0.9\n1 4 0.3\n1 5 0.7\n2 3 -0.8\n2 6 0.4\n3 4 0.6\n4 5 1\n5 6 0.5\n";
const ANGLES: &str = "--beta=0.7,-0.4 --gamma=0.37,0.61";
const STUDY: &str = "experiment --size 8 --count 3 --layers 1 --roundings 200 --unfiltered";

fn with_graph() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g", GRAPH);
    sandbox
}

#[track_caller]
fn assert_close(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= tolerance, "{found} for {expected}");
}

#[test]
fn each_baseline_verifies_or_says_why_it_has_no_circuit() {
    let sandbox = with_graph();
    let problems = [
        ("g", 6),
        ("examples/problems/knapsack.txt --problem knapsack --qubits 6", 6),
        ("g --problem max-bisection", 6),
        ("examples/problems/prices.csv --budget 1 --qubits 6", 6),
        ("g --problem vertex-cover", 3),
        ("examples/problems/cities.tsp --qubits 6", 6),
    ];
    for (problem, circuits) in problems {
        for (place, algorithm) in
            ["qaoa", "ws-qaoa", "alternating", "gm-qaoa", "qwoa", "gm-th-qaoa"].iter().enumerate()
        {
            let line = format!("{problem} --algorithm {algorithm} {ANGLES} --report r.json");
            if place < circuits {
                sandbox.ok(&format!("{line} --qasm c.qasm"));
                // A threshold's register is as wide as the range of the cost, and can be too wide to simulate.
                let report = sandbox.json("r.json");
                if report["circuit"]["qubits"].as_u64().unwrap() <= 16 {
                    let figures = if report["tuning"]["terms_pruned"] == true {
                        "seed itself,"
                    } else {
                        "seed itself and the mean cost,"
                    };
                    assert!(sandbox.ok("verify r.json c.qasm").stdout.contains(figures), "{line}");
                }
                continue;
            }
            assert!(
                sandbox.fails(&format!("{line} --qasm none.qasm"), 2).contains("has no circuit"),
                "{line}"
            );
            sandbox.ok(&line);
            let report = sandbox.json("r.json");
            assert!(
                report["circuit"]["two_qubit_gates"].is_null() && report["prediction"]["method"] == "exact"
            );
            assert!(!sandbox.path("none.qasm").exists());
            assert!(sandbox.fails("verify r.json c.qasm", 1).contains("no circuit"));
        }
    }
}

#[test]
fn baselines_compile_for_every_kind_of_target() {
    let sandbox = with_graph();
    let targets = [
        "logical --parametric",
        "generic --parametric --optimize depth",
        "ionq",
        "ibm_kingston --fractional",
    ];
    for (algorithm, problem) in [
        ("ws-qaoa", "max-cut"),
        ("qwoa", "max-cut"),
        ("alternating", "max-bisection"),
        ("gm-qaoa", "max-bisection"),
        ("qwoa", "max-bisection"),
        ("gm-th-qaoa", "max-cut"),
    ] {
        // Arithmetic takes so many qubits and gates that a prediction under noise would take minutes here.
        let has_arithmetic = algorithm == "gm-th-qaoa" || (algorithm, problem) == ("qwoa", "max-bisection");
        for target in &targets[..if has_arithmetic { 2 } else { targets.len() }] {
            sandbox.ok(&format!("g --problem {problem} --algorithm {algorithm} {ANGLES} --target {target} --qasm c.qasm --report r.json"));
            sandbox.ok("verify r.json c.qasm");
        }
    }
}

#[test]
fn decoded_shots_have_the_predicted_feasible_share() {
    let sandbox = with_graph();
    for algorithm in BASELINES {
        sandbox
            .ok(&format!("g --problem independent-set --algorithm {algorithm} --layers 1 --report r.json"));
        sandbox.ok("simulate r.json --shots 20000 --counts counts.json");
        let (report, decoded) =
            (sandbox.json("r.json"), sandbox.ok("decode r.json counts.json --json").json());
        assert_close(
            &report["prediction"]["p_feasible"],
            decoded["feasible_shots"].as_f64().unwrap() / 2e4,
            0.015,
        );
        assert_eq!(report["problem"]["penalty"].is_number(), matches!(algorithm, "qaoa" | "ws-qaoa"));
    }
    sandbox.ok("g --problem max-bisection --algorithm qaoa --layers 1 --penalty 2.5 --report r.json");
    assert_eq!(sandbox.json("r.json")["problem"]["penalty"], 2.5);
}

#[test]
fn tuned_angles_give_the_same_circuit_when_given_and_on_any_threads() {
    let sandbox = with_graph();
    let line = "g --problem max-bisection --algorithm ws-qaoa --layers 2 --qasm -";
    let tuned = sandbox.ok(&format!("{line} --threads 3 --report r.json")).stdout;
    assert_eq!(tuned, sandbox.ok(&format!("{line} --threads 1")).stdout);
    let list = |name: &str| sandbox.json("r.json")["ansatz"][name].to_string().replace(['[', ']'], "");
    assert_eq!(
        tuned,
        sandbox.ok(&format!("{line} --beta={} --gamma={}", list("beta"), list("gamma"))).stdout
    );
}

#[test]
fn options_of_another_algorithm_are_named() {
    let sandbox = with_graph();
    let plain = sandbox.ok("g --algorithm qaoa --layers 1 --qasm -");
    let started = sandbox.ok("g --algorithm qaoa --layers 1 --qasm - --start 110001");
    assert!(started.stdout == plain.stdout && started.stderr.contains("--start is ignored"));
    for option in [
        "--t 1",
        "--theta 1",
        "--prune 0.5",
        "--trotter-steps 2",
        "--moves ring",
        "--qwoa-graph cycle",
        "--epsilon 0.1",
    ] {
        let message = sandbox.fails(&format!("g --algorithm gm-qaoa {option}"), 2);
        assert!(
            message.contains(option.split(' ').next().unwrap()) && message.contains("not to gm-qaoa"),
            "{message}"
        );
    }
    assert!(sandbox.fails("g --algorithm qwoa --beta=1e9 --gamma=1", 2).contains("at most ±1000"));
}

#[test]
fn a_gate_cap_holds_for_baselines() {
    let sandbox = with_graph();
    for (algorithm, cap) in [("qaoa", 40), ("qaoa", 7), ("gm-qaoa", 30), ("qwoa", 50), ("alternating", 0)] {
        sandbox.ok(&format!("g --algorithm {algorithm} --max-two-qubit-gates {cap} --report r.json"));
        assert!(sandbox.json("r.json")["circuit"]["two_qubit_gates"].as_u64().unwrap() <= cap);
    }
    assert!(
        sandbox
            .fails("g --algorithm qaoa --prune 0 --max-two-qubit-gates 5", 2)
            .contains("the smallest circuit")
    );
    let without = "g --problem vertex-cover --algorithm gm-th-qaoa --max-two-qubit-gates 500";
    assert!(sandbox.fails(without, 2).contains("no circuit"));
}

#[test]
fn a_large_problem_takes_a_window_unless_nothing_is_tuned() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate max-cut --size 70 --density 0.05 --output big");
    assert!(sandbox.ok("big --algorithm gm-qaoa --layers 1 --report r.json").stderr.contains("window of 16"));
    sandbox.ok(&format!("big --algorithm qaoa {ANGLES} --qasm c.qasm --report r.json"));
    let report = sandbox.json("r.json");
    assert!(
        report["window"].is_null() && report["prediction"].is_null() && report["circuit"]["qubits"] == 70
    );
}

#[test]
fn compare_agrees_with_brute_force_and_with_single_runs() {
    let sandbox = with_graph();
    let options = "g --problem max-bisection --layers 1 --start 100110";
    let table = sandbox.ok(&format!("compare {options} --threshold 1 --json --csv t.csv")).json();
    let rows = table["rows"].as_array().unwrap();
    let names: Vec<&str> = rows.iter().map(|row| row["algorithm"].as_str().unwrap()).collect();
    assert_eq!(names, [&["given", "local-search", "cbqoa"][..], &BASELINES].concat());
    // An edge is cut in 3/5 of the bisections. The best, {1, 4, 6}, cuts 0.9 + 0.7 + 0.4 + 0.6 + 1 + 0.5.
    let (guess, best, seed) = (0.6 * 3.6, 4.1, 2.0);
    assert_close(&table["reference"]["guess"], guess, 1e-12);
    assert_close(&table["reference"]["best"], best, 1e-12);
    assert_close(&rows[0]["ratio"], (seed - guess) / (best - guess), 1e-12);
    for (algorithm, row) in names.iter().zip(rows).skip(2) {
        sandbox.ok(&format!("{options} --algorithm {algorithm} --report r.json"));
        let report = sandbox.json("r.json");
        let figure = |name: &str| report["prediction"][name].as_f64().unwrap();
        assert_eq!(row["two_qubit_gates"], report["circuit"]["two_qubit_gates"]);
        assert_close(&row["pogs"], figure("p_optimal"), 1e-3);
        assert_close(&row["feasible"], figure("p_feasible"), 1e-3);
        if row["penalty"].is_null() {
            assert_close(&row["cvar"], -figure("cvar"), 1e-3);
            assert_close(&row["ratio"], (-figure("mean") - guess) / (best - guess), 1e-3);
        }
    }
    let csv = sandbox.read("t.csv");
    assert!(csv.starts_with("algorithm,ratio,pogs,cvar,feasible,") && csv.lines().count() == 10);
    let text =
        sandbox.ok("compare g --problem vertex-cover --layers 1 --algorithm gm-th-qaoa --target ionq").stdout;
    assert!(
        text.contains("POGS_0.9") && text.contains("gm-th-qaoa has no circuit") && !text.contains("cbqoa"),
        "{text}"
    );
    assert!(sandbox.fails("compare g --csv g", 2).contains("named twice"));
}

#[test]
fn compare_gives_all_one_window_and_one_noise() {
    let sandbox = Sandbox::new();
    let options =
        "examples/problems/graph.txt --problem max-bisection --start 000000111111 --target ionq --layers 1";
    let line = format!("compare {options} --qubits 6 --algorithm cbqoa,alternating --sweep-noise 3,0");
    let table = sandbox.ok(&format!("{line} --json --csv t.csv --html t.html")).json();
    sandbox.ok(&format!("{options} --qubits 6 --report r.json"));
    let (report, rows) = (sandbox.json("r.json"), &table["rows"].as_array().unwrap()[2..]);
    let bits = report["window"]["bits"].as_array().unwrap().len();
    assert!(table["window"]["bits"] == bits && rows.iter().all(|row| row["bits"] == bits));
    let noisy = &report["prediction"]["noisy"];
    assert_close(&rows[0]["noisy_p_better"], noisy["p_better"].as_f64().unwrap(), 1e-12);
    assert_close(&rows[0]["noisy_feasible"], noisy["p_feasible"].as_f64().unwrap(), 1e-12);

    let sweeps = table["sweeps"].as_array().unwrap();
    assert_eq!(
        sweeps.iter().map(|row| row["sweep_value"].as_f64().unwrap()).collect::<Vec<_>>(),
        [0.0, 0.0, 3.0, 3.0]
    );
    for (quiet, loud) in sweeps.iter().zip(&sweeps[2..]) {
        assert_close(&quiet["noisy_ratio"], quiet["ratio"].as_f64().unwrap(), 1e-6);
        assert!(loud["noisy_feasible"].as_f64().unwrap() < 0.95);
    }
    let csv = sandbox.read("t.csv");
    assert!(csv.lines().count() == 9 && csv.ends_with(",noise,3.0\n"), "{csv}");
    assert!(sandbox.read("t.html").contains("Success by noise"));
    assert!(
        sandbox.fails("compare examples/problems/graph.txt --sweep-noise 2", 2).contains("no error rates")
    );
}

#[test]
fn a_study_is_the_papers_protocol_on_the_generated_hard_instances() {
    let sandbox = Sandbox::new();
    let means = sandbox
        .ok("experiment --problem max-bisection --count 2 --layers 1 --thresholds 0.99,1 --output s --json")
        .json();
    sandbox.ok("generate max-bisection --hard --count 2 --output hard");
    let records: Vec<Value> = sandbox
        .read("s/results.jsonl")
        .lines()
        .skip(1)
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let mut repeated = Vec::new();
    for record in &records {
        let figure =
            |method: usize, threshold: usize| record["results"][method]["pogs"][threshold].as_f64().unwrap();
        assert!(figure(0, 0) < 0.05);
        let file = format!(
            "hard/max-bisection-12-00{}.rudy --problem max-bisection --rng-seed {}",
            record["instance"], record["rng_seed"]
        );
        for (method, options) in [(2, "--layers 1 --algorithm gm-qaoa"), (3, "--layers 0"), (4, "--layers 1")]
        {
            sandbox.ok(&format!("{file} --paper {options} --report r.json"));
            let report = sandbox.json("r.json");
            assert_eq!(report["seed"]["bits"], record["seed"]);
            assert_close(&report["prediction"]["p_optimal"], figure(method, 1), 1e-9);
        }
        repeated.push(1.0 - (0..5).map(|_| 1.0 - figure(4, 0)).product::<f64>());
    }
    let estimate = &means["groups"][0]["methods"][4]["pogs_of_runs"][0];
    assert_close(&estimate["mean"], (repeated[0] + repeated[1]) / 2.0, 1e-12);
    assert_close(&estimate["standard_error"], (repeated[0] - repeated[1]).abs() / 2.0, 1e-12);
    let plot = sandbox.read("s/max-bisection-12-pogs-0.99-by-depth.svg");
    assert!(plot.starts_with("<svg") && plot.contains("CBQOA_1"));
    assert!(sandbox.fails("generate tsp --hard", 2).contains("max-sat or max-bisection"));
}

#[test]
fn shards_merge_into_the_unsharded_run_and_a_killed_run_resumes() {
    let sandbox = Sandbox::new();
    let whole = sandbox.ok(&format!("{STUDY} --output whole")).stdout;
    let results = sandbox.read("whole/results.jsonl");

    sandbox.ok(&format!("{STUDY} --output parts --shard 1/4"));
    let array = [("ID", "12"), ("MIN", "10"), ("MAX", "13"), ("COUNT", "4")]
        .map(|(name, value)| (format!("SLURM_ARRAY_TASK_{name}"), value));
    assert!(
        sandbox.command(&format!("{STUDY} --output parts")).envs(array).output().unwrap().status.success()
    );
    assert!(sandbox.fails("experiment --merge --output parts", 1).contains("shards 2/4, 4/4;"));
    for shard in ["2/4", "4/4"] {
        sandbox.ok(&format!("{STUDY} --output parts --shard {shard} --threads 1"));
    }
    assert_eq!(sandbox.ok("experiment --merge --output parts").stdout, whole);
    for file in fs::read_dir(sandbox.path("whole"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
    {
        assert_eq!(sandbox.read(&format!("parts/{file}")), sandbox.read(&format!("whole/{file}")));
    }

    for (kept, note) in [(results.len() - 20, "5 of 6 instances"), (10, "")] {
        sandbox.write("whole/results.jsonl", &results[..kept]);
        let resumed = sandbox.ok(&format!("{STUDY} --output whole"));
        assert!(resumed.stdout == whole && resumed.stderr.contains(note));
        assert_eq!(sandbox.read("whole/results.jsonl"), results);
    }
    assert!(sandbox.fails(&format!("{STUDY} --output whole --rng-seed 5"), 2).contains("another --output"));
    let stray = format!("{STUDY} --rng-seed 5 --shard 1/6 --output");
    assert!(sandbox.fails(&format!("{stray} parts"), 2).contains("other options"));
    sandbox.ok(&format!("{stray} elsewhere"));
    sandbox.write("parts/shard-1-of-6.jsonl", sandbox.read("elsewhere/shard-1-of-6.jsonl"));
    assert!(sandbox.fails("experiment --merge --output parts", 2).contains("other options"));

    let held = fs::File::open(sandbox.path("whole/results.jsonl")).unwrap();
    held.lock().unwrap();
    assert!(sandbox.fails(&format!("{STUDY} --output whole"), 1).contains("another run"));
}

#[test]
fn a_study_that_cannot_run_is_refused_before_it_starts() {
    let sandbox = Sandbox::new();
    for (options, words) in [
        ("--shard 0/4", "from 1 to N"),
        ("--size 40", "6 to 24"),
        ("--size 9", "even"),
        ("--size 8,8", "named twice"),
        ("--problem tsp", "max-sat or max-bisection"),
        ("--count 0", "--count"),
        ("--thresholds nan", "--thresholds"),
        ("--merge --count 3", "--merge"),
        ("--merge", "cannot be read"),
    ] {
        assert!(sandbox.fails(&format!("experiment {options}"), 2).contains(words), "{options}");
    }
    assert!(!sandbox.path("cbqoa-study").exists());
}
