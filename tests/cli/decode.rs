//! `simulate` and `decode`.

use serde_json::{Value, json};

use crate::support::{Sandbox, snapshot};

const FIXED: &str = "--prune 0 --t 0.8 --theta 0.2 --beta=2.2 --gamma=0.3 --quiet --report run.json";

/// Values 9, 5 and 7 at weights 3, 2 and 4, and room for 5.
const KNAPSACK: &str = "3 5\n9 3\n5 2\n7 4\n";

fn compiled(options: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("knapsack.txt", KNAPSACK);
    sandbox.ok(options);
    sandbox
}

fn decode(sandbox: &Sandbox, counts: &Value) -> Value {
    sandbox.write("counts.json", counts.to_string());
    sandbox.ok("decode run.json counts.json --json").json()
}

/// Each solution's bits, objective and count.
fn ranking(decoded: &Value) -> Vec<(&str, f64, u64)> {
    let solutions = decoded["solutions"].as_array().unwrap().iter();
    solutions
        .map(|s| {
            (s["bits"].as_str().unwrap(), s["objective"].as_f64().unwrap(), s["count"].as_u64().unwrap())
        })
        .collect()
}

#[test]
fn a_seed_that_does_not_move_comes_back_unmirrored() {
    let sandbox = compiled(
        "examples/problems/network.csv --start 1100000 --t 0 --theta 1 --layers 0 --report run.json",
    );
    sandbox.ok("simulate run.json --shots 50 --counts counts.json");
    assert_eq!(sandbox.json("counts.json"), json!({"0000011": 50}));
    let decoded = decode(&sandbox, &sandbox.json("counts.json"));
    assert_eq!(ranking(&decoded), [("1100000", 15.0, 50)]);
    assert_eq!(
        (&decoded["solutions"][0]["sides"][1], &decoded["warnings"]),
        (&json!(["Oslo", "Bergen"]), &json!([]))
    );
    assert!(
        decode(&sandbox, &json!({"1100000": 50}))["warnings"][0].as_str().unwrap().contains("reverse order")
    );
}

#[test]
fn infeasible_shots_are_no_solutions_and_slack_is_merged() {
    let sandbox = compiled(&format!("knapsack.txt --problem knapsack --start 001 {FIXED}"));
    let bits = sandbox.json("run.json")["problem"]["bits"].as_u64().unwrap() as usize;
    assert!(bits > 4);
    let counts = json!({"0x3": 2, "0xb": 3, "0x13": 1, "0x7": 40, "0x5": 9, "0x4": 4, "0x2": 1});
    let decoded = decode(&sandbox, &counts);
    assert_eq!(ranking(&decoded), [("110", 14.0, 6), ("001", 7.0, 4), ("010", 5.0, 1)]);
    assert_eq!([&decoded["shots"], &decoded["feasible_shots"], &decoded["better_shots"]], [60, 11, 6]);
    assert_eq!([0, 1, 2].map(|i| decoded["solutions"][i]["gain"].as_f64().unwrap()), [7.0, 0.0, -2.0]);
    assert_eq!(ranking(&decode(&sandbox, &json!({"0x7": 3}))), []);
    assert!(sandbox.ok("decode run.json counts.json").stdout.contains("No shot is a solution"));
}

#[test]
fn the_table_names_solutions_and_compares_them() {
    let sandbox = compiled(&format!("examples/problems/network.csv --start 1100000 {FIXED}"));
    let counts = "{\"0000011\": 30, \"00 100 11\": 12, \"0x25\": 7, \"0000000\": 1}";
    let utf16: Vec<u8> = format!("\u{feff}{counts}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    sandbox.write("counts.json", utf16);
    snapshot("decode", &sandbox.ok("decode run.json counts.json --top 3").stdout);
}

#[test]
fn samples_agree_with_the_prediction_and_with_inspect() {
    for (problem, options) in [
        ("examples/problems/graph.txt --problem max-bisection", "--qubits 6"),
        ("examples/problems/cities.tsp", "--qubits 8"),
        ("examples/problems/conflicts.col --problem vertex-cover", "--qubits 7"),
        ("knapsack.txt --problem knapsack", ""),
    ] {
        let sandbox =
            compiled(&format!("{problem} {options} --seeder random --layers 1 --quiet --report run.json"));
        let counts = sandbox.ok("simulate run.json --shots 20000").stdout;
        assert_eq!(counts, sandbox.ok("simulate run.json --shots 20000").stdout);
        let decoded = decode(&sandbox, &serde_json::from_str(&counts).unwrap());
        for figure in ["p_feasible", "p_start", "p_better"] {
            let [measured, predicted] =
                ["measured", "predicted"].map(|side| decoded[side][figure].as_f64().unwrap());
            assert!(
                (measured - predicted).abs() < 0.02,
                "{problem}: {figure} is {measured}, not {predicted}"
            );
        }
        let ranking = ranking(&decoded);
        let sign = if decoded["sense"] == "max" { -1.0 } else { 1.0 };
        assert!(ranking.is_sorted_by_key(|&(_, objective, _)| sign * objective));
        let (bits, objective, _) = ranking[0];
        let scored = sandbox.ok(&format!("inspect {problem} --solution {bits} --json")).json();
        assert_eq!(
            (scored["solution"]["objective"].as_f64(), &scored["solution"]["feasible"]),
            (Some(objective), &json!(true))
        );
    }
}

#[test]
fn counts_that_do_not_fit_are_refused() {
    let sandbox = compiled(&format!("examples/problems/network.csv --start 1100000 {FIXED}"));
    for (counts, cause) in [
        (r#"{"000011": 5}"#, "has 6 bits, but the report's circuit measures 7"),
        (r#"{"0000011": 5, "00000011": 5}"#, "has 8 bits"),
        (r#"{"0x80": 5}"#, "fits the circuit's 7 bits"),
        (r#"{"results": [{"data": {"c": {"samples": ["0x1"], "num_bits": 8}}}]}"#, "has 8 bits"),
        (r#"{"11": 5, "1": 2}"#, "--keys ionq"),
        ("0000011,5\n0000101,many", "line 2"),
    ] {
        sandbox.write("counts.json", counts);
        let message = sandbox.fails("decode run.json counts.json", 2);
        assert!(message.contains(cause) && message.contains("counts.json"), "{message}");
    }
    sandbox.write("counts.json", r#"{"11": 0.75, "1": 0.25}"#);
    let decoded = sandbox.ok("decode run.json counts.json --keys ionq --shots 8 --json").json();
    assert_eq!(
        ranking(&decoded).iter().map(|&(bits, _, count)| (bits, count)).collect::<Vec<_>>(),
        [("1101000", 6), ("1000000", 2)]
    );
    assert!(sandbox.fails("decode counts.json run.json", 2).contains("give REPORT first"));
    assert!(sandbox.fails("simulate run.json --counts run.json", 2).contains("named twice"));
}

#[test]
fn files_add_up_and_shots_in_the_other_order_get_a_warning_with_the_way_out() {
    let sandbox = compiled(&format!("examples/problems/network.csv --start 1100000 {FIXED}"));
    sandbox.ok("simulate run.json --shots 1000 --counts counts.json");
    let counts = sandbox.json("counts.json");
    let mut lines = String::from("bits,count\n");
    for (key, count) in counts.as_object().unwrap() {
        lines += &format!("{},{count}\n", key.chars().rev().collect::<String>());
    }
    sandbox.write("leftmost.csv", lines);
    let wrong = sandbox.ok("decode run.json leftmost.csv").stderr;
    assert!(wrong.contains("reverse order") && wrong.contains("--keys braket"), "{wrong}");
    let right = sandbox.ok("decode run.json leftmost.csv --keys leftmost");
    assert_eq!(
        (right.stdout, right.stderr),
        (sandbox.ok("decode run.json counts.json").stdout, String::new())
    );

    sandbox.write("more.txt", "0000011\n0000011\n");
    let sum = sandbox.ok("decode run.json counts.json more.txt --json").json();
    let seeds = counts["0000011"].as_f64().unwrap() + 2.0;
    assert_eq!((&sum["shots"], &sum["measured"]["p_start"]), (&json!(1002), &json!(seeds / 1002.0)));
    assert!(sandbox.fails("decode run.json more.txt ./more.txt", 2).contains("count twice"));
}

#[test]
fn no_name_can_steer_the_terminal() {
    let (sandbox, name) = (Sandbox::new(), "a\u{9b}2J\u{202e}z");
    sandbox.write("names.csv", format!("source,target,weight\n{name},b,1\nb,c,2\n"));
    let compile = format!("names.csv --start 100 {FIXED}");
    sandbox.ok(&compile);
    sandbox.write("counts.json", r#"{"001": 3}"#);
    for line in [
        &compile.replace("run.json", "-"),
        "inspect names.csv --solution 100 --json",
        "decode run.json counts.json",
        "decode run.json counts.json --html -",
        "decode run.json counts.json --json",
    ] {
        let outcome = sandbox.ok(line);
        assert!(outcome.stdout.contains("2J"), "{line}");
        assert!(!(outcome.stdout + &outcome.stderr).contains(['\u{9b}', '\u{202e}']), "{line}");
    }
    assert_eq!(decode(&sandbox, &json!({"001": 3}))["solutions"][0]["sides"][1], json!([name]));
}

#[test]
fn a_large_problems_page_shows_changes_and_the_controls() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "ring.txt",
        (0..60).map(|i| format!("v{i} v{} {}\n", (i + 1) % 60, 1 + i % 3)).collect::<String>(),
    );
    sandbox.ok(&format!("ring.txt --start {} --qubits 4 {FIXED}", "0".repeat(60)));
    sandbox.write("counts.json", r#"{"0000": 3, "0001": 1}"#);
    let table = sandbox.ok("decode run.json counts.json --html page.html").stdout;
    let moved = format!("move v{}", sandbox.json("run.json")["window"]["bits"][0]);
    for shown in [table, sandbox.read("page.html")] {
        for part in ["Changes to the seed", &moved, "99% interval", "Walk alone", "Uniform"] {
            assert!(shown.contains(part), "{part} is not in {shown}");
        }
    }
}
