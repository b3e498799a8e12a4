use std::f64::consts::FRAC_PI_4;

use rand::RngExt;

use super::*;
use crate::base::random::stream;

#[test]
fn metrics_count_two_qubit_gates_and_used_qubits() {
    let metrics = Circuit::from_text(3, "h 0; cx 0 1; rz(0.1) 1; zz(0.2) 1 5; cx 0 4").metrics();
    assert_eq!(metrics, Metrics { qubits: 5, gates: 5, depth: 4, two_qubit_gates: 3, two_qubit_depth: 2 });
}

#[test]
fn the_verifier_names_each_fault() {
    let fault = |text| Circuit::from_text(2, text).verify().unwrap_err();
    assert!(fault("cx 1 1").contains("qubit 1 appears twice"));
    assert!(fault("h 0; rz(NaN) 1").contains("gate 1"));
    assert!(fault("parity(0.1) 0 1").contains("three or more"));
    assert!(fault("segments(0.1) 0 1 2").contains("length"));
    let narrow = Circuit { qubits: 1, ..Circuit::from_text(2, "h 0") };
    assert!(narrow.verify().unwrap_err().contains("outside"));
    assert_eq!(Circuit::from_text(2, "crx(0.1) !0 2 1; phase(1) 0").verify(), Ok(()));
}

#[test]
fn angles_stay_linear_in_one_parameter() {
    let (beta, gamma) = (Angle::from(Parameter::Beta(1)), Angle::from(Parameter::Gamma(0)));
    assert_eq!((-(beta * 2.0 + 1.0)).bind(&[9.0, 3.0], &[]), -7.0);
    assert_eq!(beta.checked_add(gamma), None);
    assert_eq!((beta + 0.5).checked_add(-beta), Some(0.5.into()));
}

#[test]
fn a_rotation_is_spelled_by_at_most_three_gates() {
    let mut random = stream(1, 0);
    for round in 0..500 {
        let mut angle = || match round % 2 {
            0 => random.random_range(-7.0..7.0),
            _ => f64::from(random.random_range(-4..5)) * FRAC_PI_4,
        };
        let rotation = Rotation::rx(angle()) * Rotation::rz(angle()) * Rotation::ry(angle());
        let gates = rotation.gates(Qubit(0));
        let spelled =
            gates.iter().fold(Rotation::IDENTITY, |product, gate| gate.rotation().unwrap() * product);
        let rest = spelled * rotation.inverse();
        assert!(gates.len() <= 3 && rest.x.abs() + rest.y.abs() + rest.z.abs() < 1e-11, "{gates:?}");
    }
    assert_eq!(Rotation::H.gates(Qubit(0)), [Gate::H(Qubit(0))]);
    assert_eq!(Rotation::X.gates(Qubit(0)), [Gate::X(Qubit(0))]);
}
