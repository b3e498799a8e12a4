use std::f64::consts::{FRAC_PI_4, TAU};

use proptest::prelude::*;

use super::simulator::testing::assert_same_action;
use super::*;
use crate::ansatz::Angles;
use crate::problem::strategies::config;

#[test]
fn metrics_count_two_qubit_gates_and_used_qubits() {
    let metrics = Circuit::from_text(3, "h 0; cx 0 1; rz(0.1) 1; zz(0.2) 1 5; cx 0 4").metrics();
    assert_eq!(metrics, Metrics { qubits: 5, gates: 5, depth: 4, two_qubit_gates: 3, two_qubit_depth: 2 });
}

#[test]
fn the_verifier_names_each_fault() {
    let fault = |text| Circuit::from_text(2, text).verify().unwrap_err().to_string();
    assert!(fault("cx 1 1").contains("qubit 1 appears twice"));
    assert!(fault("h 0; rz(NaN) 1").contains("gate 1"));
    assert!(fault("parity(0.1) 0 1").contains("three or more"));
    assert!(fault("segments(0.1) 0 1 2").contains("length"));
    let narrow = Circuit { qubits: 1, ..Circuit::from_text(2, "h 0") };
    assert!(narrow.verify().unwrap_err().to_string().contains("outside"));
    assert_eq!(Circuit::from_text(2, "crx(0.1) !0 2 1; phase(1) 0").verify(), Ok(()));
}

#[test]
fn angles_stay_linear_in_one_parameter() {
    let (beta, gamma) = (Angle::from(Parameter::Beta(1)), Angle::from(Parameter::Gamma(0)));
    assert_eq!(beta.checked_add(gamma), None);
    assert_eq!((beta + 0.5).checked_add(-beta), Some(0.5.into()));
}

#[test]
fn a_parametric_circuit_binds_only_its_moves() {
    let angles = Angles { walk: vec![0.5], beta: vec![9.0, 3.0], ..Angles::default() };
    let gate = |parameter| Gate::Rz(Wire(0), -(Angle::from(parameter) * 2.0 + 1.0)).in_layer(1);
    let values = |parametric| {
        [Parameter::Move(0), Parameter::Beta(0), Parameter::Gamma(0)]
            .map(|parameter| gate(parameter).with_angles(&angles, parametric).angle_value())
    };
    assert_eq!(values(false), [Some(-2.0), Some(-7.0), None]);
    assert_eq!(values(true), [Some(-2.0), None, None]);
}

/// The simulator knows only the matrices, so it judges every other column.
#[test]
fn the_columns_of_the_table_agree() {
    let same = |a: Vec<Gate>, b: Vec<Gate>| assert_same_action(&Circuit::new(2, a), &Circuit::new(2, b), 2);
    for gate in every_table_gate(Wire(0), Wire(1), 0.7.into()) {
        same(vec![gate.clone(), gate.inverse()], Vec::new());
        assert_eq!(gate.spelling().unwrap().marks.len(), gate.width());
        if gate.angle().is_some() {
            same(vec![gate.clone(); 2], vec![gate.clone().map_angle(|angle| angle * 2.0 + TAU)]);
        }
        if let Some(rotation) = gate.rotation() {
            same(vec![gate.clone()], rotation.gates(Wire(0)));
        }
        if gate.two_qubit().is_some_and(|(entry, _)| entry.symmetric) {
            same(vec![gate.clone()], vec![gate.map_qubits(|wire| Wire(1 - wire.0))]);
        }
        for qubit in gate.qubits() {
            let turns = [Gate::Rx, Gate::Ry, Gate::Rz].map(|turn| turn(qubit, 0.4.into()));
            if let Some(turn) = turns.into_iter().find(|turn| turn.axis(qubit) == gate.axis(qubit)) {
                same(vec![gate.clone(), turn.clone()], vec![turn, gate.clone()]);
            }
        }
        for basis in [Basis::Cx, Basis::Zz] {
            let mut parts = Vec::new();
            basis.decompose(&gate, &mut parts);
            assert_eq!(parts.iter().filter_map(Gate::pair).count(), basis.count(&gate), "{gate:?}");
            same(vec![gate.clone()], parts);
        }
    }
}

fn three_angles() -> impl Strategy<Value = [f64; 3]> {
    prop_oneof![
        [-7.0..7.0, -7.0..7.0, -7.0..7.0],
        [-4..5, -4..5, -4..5].prop_map(|n| n.map(|n| f64::from(n) * FRAC_PI_4))
    ]
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn a_rotation_is_spelled_by_at_most_three_gates([x, z, y] in three_angles()) {
        let rotation = Rotation::rx(x) * Rotation::rz(z) * Rotation::ry(y);
        let gates = rotation.gates(Wire(0));
        let spelled = gates.iter().fold(Rotation::IDENTITY, |product, gate| gate.rotation().unwrap() * product);
        let rest = spelled * rotation.inverse();
        assert!(gates.len() <= 3 && rest.x.abs() + rest.y.abs() + rest.z.abs() < 1e-11, "{gates:?}");
    }
}

#[test]
fn named_gates_keep_their_names() {
    assert_eq!(Rotation::H.gates(Wire(0)), [Gate::H(Wire(0))]);
    assert_eq!(Rotation::X.gates(Wire(0)), [Gate::X(Wire(0))]);
}
