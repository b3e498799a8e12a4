use std::fmt::Write;

use rand::seq::IndexedRandom;

use super::*;
use crate::base::ErrorKind;
use crate::base::random::{Random, stream};
use crate::circuit::simulator::testing::*;
use crate::circuit::{AnyCircuit, Gate, Wire};
use crate::device::Target;
use crate::emit::{Dialect, ionq_json, open_qasm};
use crate::read::mutate::fuzz;

const HEAD_3: &str = "OPENQASM 3.0;\ninclude \"stdgates.inc\";\nqubit[3] q;\nbit[1] c;\n";
const HEAD_2: &str = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\nqreg q[3];\ncreg c[1];\n";

fn parse(text: &str) -> Result<CircuitFile> {
    CircuitFile::parse(text.as_bytes(), &Monitor::default())
}

fn qasm(circuit: &Circuit, dialect: Dialect, comments: &[String]) -> Result<String> {
    let circuit: AnyCircuit = match dialect {
        Dialect::Physical => circuit.to_physical().into(),
        _ => circuit.clone().into(),
    };
    open_qasm(&circuit, dialect, comments)
}

/// A file with `body` on its fifth line.
fn file(head: &str, body: &str) -> String {
    format!("{head}{body}\nmeasure q[0] -> c[0];\n")
}

fn lowered(gate: &Gate) -> bool {
    gate.single().is_some() || matches!(gate, Gate::Cx(..) | Gate::Cz(..) | Gate::Zz(..))
}

fn random_file(seed: u64, dialect: Dialect, gates: usize) -> (Circuit, String) {
    let keep = |gate: &Gate| match dialect {
        Dialect::Standard => true,
        Dialect::Physical => lowered(gate) || matches!(gate, Gate::Ecr(..)),
        _ => lowered(gate),
    };
    let mut circuit = random_circuit(seed, 2 + seed as usize % 5, gates, dialect != Dialect::Two, keep);
    circuit.measured.rotate_left(1);
    let text = qasm(&circuit, dialect, &["a comment; with \"marks\" /* é".into()]).unwrap();
    (circuit, text)
}

const DIALECTS: [Dialect; 5] =
    [Dialect::Standard, Dialect::Ionq, Dialect::Physical, Dialect::Two, Dialect::Braket];

#[test]
fn every_dialect_reads_back_as_the_same_circuit() {
    for (seed, dialect) in (0..120).map(|seed| (seed, DIALECTS[seed as usize / 24])) {
        let (circuit, text) = random_file(seed, dialect, 30);
        let parsed = parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_same_action(&parsed.circuit, &circuit, circuit.qubits);
        assert_eq!(parsed.circuit.measured, circuit.measured);
        let size = |metrics: Metrics| (metrics.qubits, metrics.two_qubit_gates, metrics.two_qubit_depth);
        assert_eq!(size(parsed.metrics), size(circuit.metrics()), "{text}");
    }
}

#[test]
fn long_segments_are_defined_rightly() {
    let circuit = Circuit::from_text(8, "segments(0.7) 0 1 2 3 7 5 6 4; segments(-0.2) 0 1 2 3 4 5");
    assert_same_action(
        &parse(&qasm(&circuit, Dialect::Standard, &[]).unwrap()).unwrap().circuit,
        &circuit,
        8,
    );
}

#[test]
fn ionq_json_reads_back_with_bit_i_on_qubit_i() {
    for seed in 0..200 {
        let mut circuit = random_circuit(seed, 2 + seed as usize % 4, 5 + seed as usize / 4, false, lowered);
        circuit.measured.remove(0);
        let mut parsed = parse(&ionq_json(&circuit).unwrap()).unwrap();
        parsed.circuit.measured.truncate(circuit.measured.len());
        assert_same_distribution(&parsed.circuit, &circuit);
        assert_eq!(parsed.metrics.two_qubit_gates, circuit.metrics().two_qubit_gates);
    }
}

#[test]
fn a_verbatim_box_reads_back_and_is_legal_only_with_native_gates_on_ionq() {
    let [ionq, generic] = ["ionq", "generic"].map(|name| Target::named(name).unwrap());
    for seed in 0..12 {
        let mut circuit = random_circuit(seed, 2 + seed as usize % 4, 2 + 2 * seed as usize, false, lowered);
        circuit.measured.remove(0);
        let mut parsed = parse(&qasm(&circuit, Dialect::BraketVerbatim, &[]).unwrap()).unwrap();
        assert_eq!(
            (parsed.format, parsed.check_target(&ionq, false)),
            (CircuitFormat::BraketVerbatim, Ok(()))
        );
        assert!(parsed.check_target(&generic, false).is_err());
        parsed.circuit.measured.truncate(circuit.measured.len());
        assert_same_distribution(&parsed.circuit, &circuit);
    }
    let boxed =
        |rest: &str| format!("OPENQASM 3.0; bit[1] c;\n#pragma braket verbatim\nbox {{ gpi(0.5) $0; {rest}");
    let foreign = parse(&boxed("h $0; } c[0] = measure $0;")).unwrap().check_target(&ionq, false);
    assert!(foreign.unwrap_err().to_string().contains("`h` is not a native gate"));
    for (rest, cause) in
        [("} x $0; c[0] = measure $0;", "follows the verbatim box"), ("c[0] = measure $0;", "`}`")]
    {
        assert!(parse(&boxed(rest)).unwrap_err().to_string().contains(cause), "{rest}");
    }
}

#[test]
fn an_inverse_undoes_its_gate() {
    let body = "gate g(t) a, b { h a; s a; crx(t) a, b; }\ninv @ g(0.4) q[0], q[1]; ctrl @ inv @ ry(0.3) q[2], q[0]; inv @ inv @ rx(1) q[2];";
    let plain = "crx(-0.4) q[0], q[1]; sdg q[0]; h q[0]; cry(-0.3) q[2], q[0]; rx(1) q[2];";
    let [found, expected] = [body, plain].map(|body| parse(&file(HEAD_3, body)).unwrap().circuit);
    assert_same_action(&found, &expected, 3);
}

#[test]
fn angles_read_back_bit_for_bit() {
    let angles = [1.0 / 4096.0, 0.1 + 0.2, 1e-5, -1e-5, 5e-324, -1.7e308, 2.0, 1e9];
    let circuit = Circuit::new(1, angles.map(|angle: f64| Gate::Rz(Wire(0), angle.into())).to_vec());
    for dialect in [Dialect::Standard, Dialect::Physical, Dialect::Two] {
        assert_eq!(parse(&qasm(&circuit, dialect, &[]).unwrap()).unwrap().circuit, circuit);
    }
}

#[test]
fn a_file_of_many_batches_keeps_its_order_and_its_lines() {
    let (circuit, text) = random_file(3, Dialect::Physical, 8000);
    assert_eq!(parse(&text).unwrap().circuit, circuit);
    assert_eq!(parse(&format!("{text}nope $0;")).unwrap_err().line(), Some(text.lines().count() + 1));
}

#[test]
fn reading_can_be_cancelled_within_one_line() {
    let monitor = Monitor::default();
    monitor.cancel();
    for head in [HEAD_3, HEAD_2] {
        let text = file(head, &"x q[0]; ".repeat(2000));
        assert_eq!(CircuitFile::parse(text.as_bytes(), &monitor).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn what_other_tools_write_is_understood() {
    let table = [
        ("rx(1e-1 - 0.3*2 - -1) q[0]; barrier q[0], q[1]; /* x q[1]; */", "rx(0.5) 0"),
        ("ry(-(0.5 + 1.5)/4/0.5) q[1];", "ry(-1) 1"),
        ("U(0.1, 0.2, 0.3) q[0]; id q[1];", "rz(0.3) 0; ry(0.1) 0; rz(0.2) 0"),
        ("u2(0, pi) q[0]; s q[1]; t q[1]; sdg q[1]; tdg q[1]; y q[2]; z q[2];", "h 0; x 2"),
        ("cry(0.8) q[0], q[1];", "ry(0.4) 1; cx 0 1; ry(-0.4) 1; cx 0 1"),
        ("crz(0.8) q[0], q[1];", "rz(0.4) 1; cx 0 1; rz(-0.4) 1; cx 0 1"),
        ("s q[1]; cy q[0], q[1]; sdg q[1];", "cx 0 1"),
        (
            "gate f(u, v) a, b { cp(u - v) b, a; } gate g(u) a, b { f(u, 0.5) a, b; } g(2) q[0], q[2];",
            "phase(1.5) 0 2",
        ),
    ];
    for (head, (body, gates)) in [HEAD_3, HEAD_2].into_iter().flat_map(|head| table.map(|row| (head, row))) {
        let parsed = parse(&file(head, body)).unwrap_or_else(|error| panic!("{error}: {body}"));
        assert_same_action(&parsed.circuit, &Circuit::from_text(1, gates), 3);
    }
}

#[track_caller]
fn assert_refused(head: &str, body: &str, cause: &str) {
    let error = parse(&file(head, body)).unwrap_err();
    assert!(error.to_string().contains(cause) && error.kind() == ErrorKind::Input, "{error}");
    assert_eq!(error.line(), Some(5), "{error}");
}

#[test]
fn faults_are_named_with_their_line() {
    let both = [
        ("include \"other.inc\";", "can be included"),
        ("nope q[0];", "`nope`"),
        ("x q[3];", "no index 3"),
        ("x r[0];", "`r"),
        ("x q;", "needs an index"),
        ("cx q[0];", "2 qubits"),
        ("cx q[1], q[1];", "twice"),
        ("rx q[0];", "angle"),
        ("rx(1.0/0) q[0];", "not finite"),
        ("rx(1e999) q[0];", "finite"),
        ("rx(sin(1)) q[0];", "`sin` is not supported"),
        ("rx(0.1.2) q[0];", "`0.1.2`"),
        ("reset q[0];", "`reset` is not supported"),
        ("if (c == 1) x q[0];", "`if` is not supported"),
        ("measure q[1] -> c[0]; x q[1];", "measured already"),
        ("gate f a { f a; }", "`f`"),
        ("gate f a, a { x a; }", "name"),
        ("/* x q[0];", "never closed"),
        ("x q[0]", "expected `;`"),
    ];
    for (body, cause) in both {
        assert_refused(HEAD_3, body, cause);
        assert_refused(HEAD_2, body, cause);
    }
    assert_refused(HEAD_3, "rz(1/2) q[0];", "quotient of integers");
    assert_refused(HEAD_3, "x $0;", "cannot be mixed");
    assert_refused(HEAD_3, "ctrl(999999999) @ x q[0];", "1000000000 qubits");
    assert_refused(HEAD_3, "qubit[999999999] r;", "a register holds");
    assert_refused(HEAD_3, "input float[64] alpha;", "named like");
    assert_refused(HEAD_3, "input float[64] beta_0; rz(beta_0*beta_0) q[0];", "not linear");
    assert_refused(HEAD_2, "gate f a { x a; } gate x a { f a; } x q[0];", "redefined");
    for text in ["", "p cnf 1 1", "{}", "OPENQASM 4.0;", HEAD_3, HEAD_2] {
        assert_eq!(parse(text).unwrap_err().kind(), ErrorKind::Input);
    }
}

#[test]
fn huge_inputs_are_refused_before_they_cost_anything() {
    let tower = |levels: usize, calls: usize| {
        let mut text = "gate g0 a { x a; }".to_owned();
        for level in 1..=levels {
            write!(text, "gate g{level} a {{ {} }}", format!("g{} a; ", level - 1).repeat(calls)).unwrap();
        }
        text + &format!("g{levels} q[0];")
    };
    for head in [HEAD_3, HEAD_2] {
        assert_refused(head, &tower(30, 10), "too many gates");
        assert_refused(head, &tower(100, 1), "nest over");
        for filler in ["(", "-", "1+"] {
            assert_refused(head, &format!("rx({}1) q[0];", filler.repeat(100_000)), "too long");
        }
        assert_refused(head, &format!("x {}q[0];", "q[0],".repeat(100_000)), "split it");
    }
    assert_refused(HEAD_3, &format!("{}x q[0];", "ctrl @ ".repeat(20_000)), "20001 qubits");
}

#[test]
fn each_target_refuses_what_its_service_would() {
    let verdict = |target: &str, text: &str| {
        let outcome = parse(text).unwrap().check_target(&Target::named(target).unwrap(), true);
        outcome.err().map(|error| error.to_string()).unwrap_or_default()
    };
    let isa =
        |body: &str| format!("OPENQASM 3.0;include \"stdgates.inc\";bit[1] c;{body} c[0] = measure $0;");
    let rzz =
        |factor: &str| format!("gate rzz(t) a, b {{ cx a, b; rz({factor}t) b; cx a, b; }} rzz(0.3) $0, $1;");
    let table = [
        ("ibm_kingston", isa(&rzz("")), ""),
        ("ibm_kingston", isa(&rzz("2*")), "something other"),
        ("ibm_kingston", isa("s $0;"), "`s` is not a native gate"),
        ("ibm_kingston", isa("id $0;"), "`id` is not a native gate"),
        ("ibm_kingston", isa("ctrl @ z $0, $1;"), "modifier"),
        ("ibm_kingston", isa("cz $0, $2;"), "absent"),
        ("ibm_kingston", file(HEAD_3, ""), "physical"),
        ("ionq", isa(""), "physical"),
        ("ionq", file(HEAD_3, "gate f a, b { cp(1) a, b; } f q[0], q[1];"), "`cp` is outside"),
        ("ionq", file(HEAD_3, "qubit[34] r;"), "limit is 36"),
        ("generic", file(HEAD_3, "cz q[0], q[1];"), "is not `cx`"),
        ("logical", file(HEAD_3, "negctrl @ p(1) q[0], q[1];"), ""),
    ];
    for (target, text, cause) in table {
        let found = verdict(target, &text);
        assert!(found.contains(cause) && found.is_empty() == cause.is_empty(), "{text}: {found}");
    }
}

#[test]
fn mutated_files_never_panic() {
    let mut samples: Vec<String> =
        (1..9).zip(DIALECTS.repeat(2)).map(|(seed, dialect)| random_file(seed, dialect, 8).1).collect();
    samples.push(ionq_json(&Circuit::from_text(2, "h 0; x 1; zz(0.3) 0 1")).unwrap());
    let words =
        "gate f(u, v) a, b { U(u, -(v + pi)/2, 0) a; CX a, b; }\nf(1, 2e-3) q[0], q[1];\nbarrier q, q[1];";
    samples.extend([file(HEAD_3, words), file(HEAD_2, words)]);
    fuzz(&samples, 300, |bytes| {
        if let Ok(parsed) = parse(&String::from_utf8_lossy(bytes)) {
            assert_eq!(parsed.circuit.verify(), Ok(()));
        }
    });
}

/// Mutants seldom get past the screen. These statements all do, so they test the outside parsers.
#[test]
fn well_shaped_nonsense_never_panics() {
    const SHAPES: &[&str] = &[
        "N O;",
        "N(E) O;",
        "N(E, E, E) O;",
        "N O, O;",
        "N(E) O, O;",
        "ctrl @ N O, O;",
        "negctrl(I) @ N(E) O, O;",
        "N[I] = measure O;",
        "measure O -> N[I];",
        "barrier O, O;",
        "qubit[I] N;",
        "bit[I] N;",
        "qreg N[I];",
        "input float N;",
        "input float[64] N;",
        "gate N N { }",
        "gate N(N) N, N { N(E) N; N N, N; }",
        "gate N(N, N) N { ctrl @ N(E) N, N; }",
        "include \"stdgates.inc\";",
    ];
    const NAMES: &[&str] = &[
        "q",
        "c",
        "x",
        "cx",
        "rz",
        "U",
        "CX",
        "pi",
        "tau",
        "euler",
        "beta_0",
        "rzz",
        "ecr",
        "s",
        "im",
        "ns",
        "dt",
        "e",
        "dim",
        "sizeof",
        "durationof",
        "nop",
        "pragmatic",
        "OPENQASMX",
        "p",
        "o",
        "__",
    ];
    fn expand(shape: &str, random: &mut Random, depth: usize) -> String {
        let mut part = |letter: char| {
            let choices: &[&str] = match letter {
                'N' => return NAMES.choose(random).unwrap().to_string(),
                'O' => &["N", "N[I]", "q[I]", "q[I]", "$I"],
                'I' => &["0", "1", "2", "007", "999999999"],
                'E' if depth < 4 => &["N", "I", "0.5", "-E", "(E)", "E + E", "E - E", "E*E", "E/E"],
                'E' => &["N", "I", "1e308"],
                other => return other.into(),
            };
            expand(choices.choose(random).unwrap(), random, depth + 1)
        };
        shape.chars().map(&mut part).collect()
    }
    let mut case = 0;
    fuzz(&[HEAD_3, HEAD_2], 1500, |_| {
        case += 1;
        let mut random = stream(5, case);
        let body = [(); 2].map(|()| expand(SHAPES.choose(&mut random).unwrap(), &mut random, 0)).join("\n");
        let text = file([HEAD_3, HEAD_2][case as usize % 2], &body);
        assert!(std::panic::catch_unwind(|| parse(&text).is_ok()).is_ok(), "{text}");
    });
}
