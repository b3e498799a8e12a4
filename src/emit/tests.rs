use std::f64::consts::TAU;

use super::number::decimal;
use super::*;
use crate::circuit::{Angle, Circuit, Gate, Parameter, Wire};
use crate::device::Target;

fn written(bits: usize, gates: &str, dialect: Dialect) -> String {
    let circuit = Circuit::from_text(bits, gates);
    let physical = circuit.to_physical();
    let circuit = if dialect == Dialect::Physical { physical.into() } else { circuit.into() };
    open_qasm(&circuit, dialect, &[]).unwrap()
}

#[test]
fn angles_are_plain_decimals() {
    let values = [1.0 / 4096.0, 0.1 + 0.2, 1e-5, 2.0, -0.0, -1e21];
    let texts =
        ["0.000244140625", "0.30000000000000004", "0.00001", "2.0", "0.0", "-1000000000000000000000.0"];
    assert_eq!(values.map(decimal), texts);
}

#[test]
fn comments_stay_comments() {
    let comments = ["a\nx q[0];\r\u{2028}\u{85}\x1b[2J".to_owned(), String::new()];
    let text = open_qasm(&Circuit::from_text(1, "h 0").into(), Dialect::Standard, &comments).unwrap();
    assert!(text.starts_with("// a\\nx q[0];\\r\\u{2028}\\u{85}\\u{1b}[2J\n//\nOPENQASM 3.0;\n"), "{text}");
}

#[test]
fn only_the_gates_in_use_are_defined() {
    let definitions = |gates| written(3, gates, Dialect::Physical).matches("gate ").count();
    assert_eq!(["cz 0 1; sx 2", "ecr 0 1; ecr 1 2", "ecr 0 1; zz(0.1) 1 2"].map(definitions), [0, 1, 2]);
}

#[test]
fn ionq_angles_lie_in_one_turn() {
    let text = written(2, "rz(-0.5) 0; rx(-1e-20) 1; zz(7) 0 1", Dialect::Ionq);
    assert!(
        text.contains(&format!("rz({}) q[0];\nrx(0.0) q[1];\nrzz({}) q", TAU - 0.5, 7.0 - TAU)),
        "{text}"
    );
}

#[test]
fn parameters_sort_as_text_in_the_order_of_their_layers() {
    let angle = Angle::from(Parameter::Gamma(10)) * -2.0 + -0.5;
    let text =
        open_qasm(&Circuit::new(1, vec![Gate::Rz(Wire(0), angle)]).into(), Dialect::Standard, &[]).unwrap();
    let inputs: Vec<&str> = text.lines().filter(|line| line.starts_with("input float[64] ")).collect();
    assert!(
        inputs.len() == 22 && inputs.is_sorted() && text.contains("rz(-2.0*gamma_10 - 0.5) q[0];"),
        "{text}"
    );
}

#[test]
fn instructions_are_the_statements_of_the_file() {
    let mut circuit = Circuit::from_text(3, "crx(0.5) !0 2 1; phase(0.25) !1");
    circuit.gates.push(Gate::Zz(Wire(2), Wire(0), Angle::from(Parameter::Gamma(0)) * 2.0 + 1.0));
    let found = instructions(&circuit.into());
    let calls: Vec<_> = found.iter().map(|one| (one.name.as_str(), &one.qubits[..], one.angle)).collect();
    let flip = ("x", &[1][..], None);
    let turns = [("ctrl @ negctrl @ rx", &[2, 0, 1][..], Some(0.5)), ("p", &[1], Some(0.25))];
    assert_eq!(calls, [turns[0], flip, turns[1], flip, ("rzz", &[2, 0], Some(1.0))]);
    assert_eq!(found[4].open, Some(OpenTerm { factor: 2.0, parameter: "gamma_0".into() }));
}

#[test]
fn no_file_has_an_open_move_or_the_wrong_kind_of_qubit() {
    let circuit = Circuit::new(1, vec![Gate::Rx(Wire(0), Parameter::Move(3).into())]).into();
    let refusal = |dialect| open_qasm(&circuit, dialect, &[]).unwrap_err().to_string();
    assert!(refusal(Dialect::Standard).contains("`move_3`"));
    assert!(refusal(Dialect::Physical).contains("physical"));
}

#[test]
fn no_file_has_an_open_threshold() {
    let circuit = Circuit::new(1, vec![Gate::Rz(Wire(0), Parameter::Threshold.into())]).into();
    assert!(open_qasm(&circuit, Dialect::Standard, &[]).unwrap_err().to_string().contains("`threshold`"));
}

#[test]
fn impossible_outputs_are_refused_without_a_circuit() {
    let target = |name| Target::named(name).unwrap();
    let refusal =
        |name, parametric| Dialect::new(&target(name), QasmVersion::Two, parametric).unwrap_err().to_string();
    assert!(refusal("generic", true).contains("`parametric`"));
    assert!(refusal("logical", false).contains("modifiers"));
    assert!(refusal("ibm_kingston", false).contains("physical qubits"));
    assert!(
        admit_ionq_json(&target("generic"), false).is_err()
            && admit_ionq_json(&target("ionq"), true).is_err()
    );
    assert_eq!(admit_ionq_json(&target("ionq"), false), Ok(()));
}

#[test]
fn one_edge_is_one_native_zz_in_turns() {
    let text = ionq_json(&Circuit::from_text(2, "zz(1.5707963267948966) 0 1")).unwrap();
    let json: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(json["circuit"], serde_json::json!([{"gate": "zz", "targets": [0, 1], "angle": 0.25}]));
}

#[test]
fn pulses_are_as_few_as_the_tilts_allow() {
    let pulses = |gates| ionq_json(&Circuit::from_text(3, gates)).unwrap().matches("gpi").count();
    assert_eq!(
        ["rz(0.3) 0", "x 0; rz(1) 0", "h 0", "h 0; rz(1) 0; h 0", "h 0; h 0"].map(pulses),
        [0, 1, 1, 2, 0]
    );
    // The X gates that make these angles positive all merge into the pulses that are there anyway.
    assert_eq!(pulses("h 0; h 1; h 2; zz(-0.3) 0 1; zz(-0.4) 1 2; zz(0.5) 0 2; h 0; h 1; h 2"), 6);
    assert_eq!(pulses("x 0; zz(-0.3) 0 1; x 0"), 0);
}

#[test]
fn a_diagram_shows_gates_that_run_together_in_one_step() {
    let diagram = draw(&Circuit::from_text(4, "x 2; x 3; xy(0.5) 2 0; xy(0.25) 3 1; phase(-1) !0 3"));
    let expected = [
        "     ┊ 1 ┊ 2                  ┊ 3         ┊ M",
        "q0   ──────XY───────────────────○P(-1.00)───c0─",
        "     ┊   ┊ │                  ┊ │         ┊",
        "q1   ──────┼─────────XY─────────┼───────────c1─",
        "     ┊   ┊ │         │        ┊ │         ┊",
        "q2   ──X───XY(0.50)──┼──────────┼───────────c2─",
        "     ┊   ┊           │        ┊ │         ┊",
        "q3   ──X─────────────XY(0.25)───●───────────c3─",
    ];
    assert_eq!(diagram.lines().collect::<Vec<_>>(), expected);
    let long = draw(&Circuit::from_text(2, &"cx 0 1;".repeat(1002)));
    assert!(long.ends_with("2 more gates\n") && long.lines().all(|line| line.chars().count() <= 110));
}

/// Microsoft's QDK reads every angle modulo 2π, and fails on an angle times a negative number.
#[test]
fn a_logical_file_survives_a_reader_that_wraps_its_angles() {
    let gates = "crx(-0.5) !0 1; crx(7) 0 1; crx(-13) 0 1; rx(-0.5) 1; xy(-0.3) 0 1; segments(0.2) 0 1 2 3";
    let text = written(4, gates, Dialect::Standard);
    let turns = format!(
        "inv @ negctrl @ rx(0.5) q[0], q[1];\ninv @ ctrl @ rx({}) q[0], q[1];\ninv @ ctrl @ rx({}) q[0], q[1];\nrx(-0.5)",
        2.0 * TAU - 7.0,
        13.0 - 2.0 * TAU
    );
    assert!(text.contains(&turns) && !text.contains("crx") && !text.contains("(-2*"), "{text}");
}

#[test]
fn braket_gets_its_own_names_and_no_gap_among_its_qubits() {
    let gates = "sx 0; cx 0 2; zz(0.5) 2 0";
    let head = "OPENQASM 3.0;\nqubit[3] q;\nbit[3] c;\ni q[1];\nv q[0];\ncnot q[0], q[2];\nzz(0.5) q[2], q[0];\nc[0] =";
    assert!(written(3, gates, Dialect::Braket).starts_with(head));
    let native = written(3, "zz(1.5707963267948966) 0 2", Dialect::BraketVerbatim);
    let inside =
        "#pragma braket verbatim\nbox {\nzz(1.5707963267948966) $0, $2;\ngpi(0.0) $1;\ngpi(0.0) $1;\n}\n";
    assert!(native.contains(inside) && native.ends_with("c[2] = measure $2;\n"), "{native}");
}

#[test]
fn what_braket_cannot_run_is_refused_without_a_circuit() {
    for (target, version, parametric, cause) in [
        ("generic", QasmVersion::Two, false, "only OpenQASM 3"),
        ("ionq", QasmVersion::Three, true, "open parameters"),
        ("logical", QasmVersion::Three, false, "target logical"),
        ("ibm_kingston", QasmVersion::Three, false, "target ibm_kingston"),
    ] {
        let refusal =
            Dialect::chosen(&Target::named(target).unwrap(), version, QasmDialect::Braket, parametric);
        assert!(refusal.unwrap_err().to_string().contains(cause), "{target}");
    }
}
