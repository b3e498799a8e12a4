//! The help, and the mistakes that a new user makes.

use crate::support::{Sandbox, commands_in};

const GRAPH: &str = "examples/problems/graph.txt";
const FIXED: &str = "--t 0.45 --theta 0.1 --beta=1.9 --gamma=0.07";

/// Asserts that each line is refused as bad usage, with a message of one line that holds its advice.
#[track_caller]
fn assert_advice(sandbox: &Sandbox, table: &[(&str, &str)]) {
    for (line, advice) in table {
        let message = sandbox.fails(line, 2);
        assert!(message.contains(advice) && message.lines().count() == 1, "`{line}` said: {message}");
    }
}

#[test]
fn the_short_help_fits_a_screen_and_begins_with_examples() {
    let sandbox = Sandbox::new();
    let whole = sandbox.ok("--help").stdout;
    let commands = commands_in(&whole);
    let overview = sandbox.ok("-h").stdout;
    assert!(commands.contains(&"solve") && commands.iter().all(|command| overview.contains(command)));
    for command in commands.into_iter().chain([""]) {
        let brief = sandbox.ok(&format!("{command} -h")).stdout;
        assert!(brief.lines().count() <= 40 && brief.lines().all(|line| line.len() <= 100), "{brief}");
        assert!(brief.split("\n\n").nth(1).unwrap().starts_with("Example"), "{brief}");
        assert!(brief.contains(&format!("Usage: cbqoa-compile {command}")), "{brief}");
    }
    assert!(whole.contains("--epsilon") && !overview.contains("--epsilon"));
}

#[test]
fn help_is_a_command_too() {
    let sandbox = Sandbox::new();
    for (command, flag) in [("help", "-h"), ("help compile", "--help"), ("help submit", "submit --help")] {
        assert_eq!(sandbox.ok(command).stdout, sandbox.ok(flag).stdout);
    }
    assert!(sandbox.ok("help submit").stdout.contains("IONQ_API_KEY"));
    assert!(sandbox.ok("man submit").stdout.contains("Examples"));
    assert_advice(&sandbox, &[("help nothing", "there is no command `nothing`")]);
}

#[test]
fn a_misplaced_word_is_told_its_place() {
    assert_advice(
        &Sandbox::new(),
        &[
            ("inspcet graph.txt", "did you mean `inspect`?"),
            ("Solve graph.txt", "did you mean `solve`?"),
            ("compile graph.txt", "leave the word out"),
            ("--threads 1 inspect graph.txt", "`inspect` must come first"),
            ("graph.txt solve", "`solve` must come first"),
            ("graph.txt out.qasm", "takes only FILE; name a file to write with --qasm, "),
            ("solve graph.txt run.json", "with --report or --html"),
            ("graph.txt max-bisection", "did you mean --problem max-bisection?"),
            ("graph.txt --beta 1 2", "joined by commas"),
        ],
    );
}

#[test]
fn an_unknown_flag_is_told_the_right_one() {
    assert_advice(
        &Sandbox::new(),
        &[
            ("graph.txt -o out.qasm", "name a file to write with --qasm, "),
            ("simulate run.json --output counts.json", "name a file to write with --counts"),
            ("graph.txt --backend ibm_fez", "and `submit`; did you mean --target?"),
            ("graph.txt --shots=100", "it belongs to `solve`, `simulate`, "),
            ("simulate run.json --layers 2", "it belongs to compiling, "),
            ("--report results --reps 2", "did you mean --layers?"),
            ("graph.txt --seed 7", "did you mean --start or --rng-seed?"),
            ("graph.txt --rng_seed 7", "did you mean --rng-seed?"),
            ("graph.txt -qasm out.qasm", "write --qasm, with two dashes"),
            ("--input graph.txt", "give FILE without a flag"),
            ("decode --report run.json counts.json", "give REPORT and COUNTS without a flag"),
        ],
    );
}

#[test]
fn choices_take_any_case_and_their_common_names() {
    let sandbox = Sandbox::new();
    for (given, kind) in [("MIS", "independent-set"), ("MaxCut", "max-cut"), ("mvc", "vertex-cover")] {
        let shown = sandbox.ok(&format!("inspect {GRAPH} --problem {given}")).stdout;
        assert!(shown.contains(&format!("Problem     {kind},")), "{shown}");
    }
    let circuit = |options: &str| sandbox.ok(&format!("{options} --beta=1 --gamma=2 --qasm -")).stdout;
    assert_eq!(circuit("--algorithm QAOA --target IonQ"), circuit("--algorithm qaoa --target ionq"));
    assert_advice(
        &sandbox,
        &[
            ("--algorithm WS_QAOA", "did you mean `ws-qaoa`?"),
            ("--problem bisektion", "did you mean `max-bisection`?"),
            ("--problem clique", "--problem cannot be `clique`; give one of max-cut, "),
            ("--layers -1", "--layers cannot be `-1`; give a whole number that is not negative"),
            ("--alpha half", "--alpha cannot be `half`; give a number"),
            ("--threads 0", "--threads cannot be `0`"),
            ("generate tps", "KIND cannot be `tps`; did you mean `tsp`?"),
        ],
    );
}

#[test]
fn a_machine_that_is_not_built_in_is_told_where_its_calibration_is() {
    assert_advice(
        &Sandbox::new(),
        &[
            ("--target ibm_fez", "`cbqoa-compile backends --backend ibm_fez --save ibm_fez.json`"),
            ("--target qpu.forte-1", "--backend qpu.forte-1 --save"),
            ("--target kingston", "did you mean `ibm_kingston`?"),
            ("--target ibm_fez.json", "neither a device file nor one of generic"),
            ("--target simulator", "neither a device file nor one of generic"),
        ],
    );
}

#[test]
fn swapped_files_are_recognised() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{FIXED} --target ionq --qasm out.qasm --report run.json"));
    sandbox.ok("simulate run.json --counts counts.json");
    let circuit_second = "run.json: is a report, but stands in the place of CIRCUIT; give REPORT first";
    assert_advice(
        &sandbox,
        &[
            ("decode counts.json run.json", "give REPORT first, then COUNTS"),
            ("verify out.qasm run.json", circuit_second),
            ("simulate out.qasm run.json --noisy", circuit_second),
            ("submit out.qasm run.json --dry-run", circuit_second),
            ("simulate run.json shots.json", "name a file to write with --counts"),
        ],
    );
}

#[test]
fn another_file_is_not_called_a_damaged_report() {
    let sandbox = Sandbox::new();
    sandbox.write("counts.json", r#"{"01": 3}"#);
    sandbox.write("cut.json", r#"{"format": 1, "problem"#);
    sandbox.ok(&format!(
        "solve {GRAPH} --qubits 3 --rounds 1 --circuits 1 --controls none --report solved.json"
    ));
    assert_advice(
        &sandbox,
        &[
            (&format!("simulate {GRAPH}"), "is not a report; use the file that --report wrote"),
            ("simulate counts.json", "is not a report; "),
            ("decode solved.json counts.json", "holds its solution but no circuit"),
            ("simulate cut.json", "is not a sound report: "),
        ],
    );
}

#[test]
fn files_that_powershell_has_redirected_are_read() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{FIXED} --qasm out.qasm --report run.json"));
    for name in ["out.qasm", "run.json"] {
        let text = format!("\u{feff}{}", sandbox.read(name).replace('\n', "\r\n"));
        sandbox.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }
    assert!(sandbox.ok("verify run.json out.qasm").stdout.ends_with("Verified.\n"));
}
