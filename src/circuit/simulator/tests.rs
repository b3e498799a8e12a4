use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use proptest::proptest;

use super::testing::*;
use super::*;
use crate::base::ErrorKind;
use crate::circuit::Gate::{self, *};
use crate::circuit::{Angle, Wire};
use crate::problem::strategies::config;

fn circuit(qubits: u32, gates: Vec<Gate>) -> Circuit {
    Circuit { qubits: qubits as usize, gates, measured: (0..qubits).map(Wire).collect() }
}

const A: Wire = Wire(0);
const B: Wire = Wire(1);
const C: Wire = Wire(2);
const D: Wire = Wire(3);

#[test]
fn rotations_have_their_signs_and_bits_their_order() {
    let (cos, sin) = (libm::cos(0.3), libm::sin(0.3));
    let state = |zero, one| Amplitudes::from([(vec![], zero), (vec![0], one)]);
    let gives = |gates, expected| state_distance(&amplitudes(&circuit(1, gates)), &expected) < 1e-12;
    assert!(gives(vec![Rx(A, 0.6.into())], state(cos.into(), Complex::new(0.0, -sin))));
    assert!(gives(vec![Ry(A, 0.6.into())], state(cos.into(), sin.into())));
    assert!(gives(
        vec![Ry(A, 0.6.into()), Rz(A, FRAC_PI_2.into())],
        state(cos.into(), Complex::new(0.0, sin))
    ));
    let far = Circuit {
        qubits: 156,
        gates: vec![X(Wire(150)), Cx(Wire(150), C)],
        measured: vec![C, D, Wire(150), A],
    };
    assert_eq!(outcomes(&far), [(0b0101, 1.0)]);
}

#[test]
fn every_gate_equals_its_textbook_form() {
    let angle = |value: f64| Angle::from(value);
    let zz = |a, b, value| vec![Cx(a, b), Rz(b, angle(value)), Cx(a, b)];
    let between = |before: Vec<Gate>, middle: Vec<Gate>, after: Vec<Gate>| [before, middle, after].concat();
    let both = |value| vec![Rx(A, angle(value)), Rx(B, angle(value))];
    let xx = between(vec![H(A), H(B)], zz(A, B, -0.7), vec![H(A), H(B)]);
    let yy = between(both(FRAC_PI_2), zz(A, B, -0.7), both(-FRAC_PI_2));
    let phase = |pattern: &[(Wire, bool)], value| Phase(pattern.to_vec(), angle(value));
    let singlet =
        between(vec![Cx(B, A), H(B)], vec![phase(&[(A, true), (B, true)], -1.4)], vec![H(B), Cx(B, A)]);
    let table = [
        (Cz(A, B), vec![H(B), Cx(A, B), H(B)]),
        (Swap(A, C), vec![Cx(A, C), Cx(C, A), Cx(A, C)]),
        (Sx(A), vec![H(A), Rz(A, angle(FRAC_PI_2)), H(A)]),
        (Ecr(B, A), vec![Rz(B, angle(FRAC_PI_2)), Sx(A), Cx(B, A), X(B)]),
        (Zz(A, C, angle(0.7)), zz(A, C, 0.7)),
        (Xy(A, B, angle(0.7)), [xx, yy].concat()),
        (Parity(vec![A, B, D], angle(0.7)), between(vec![Cx(A, B)], zz(B, D, 0.7), vec![Cx(A, B)])),
        (
            phase(&[(A, true), (C, false)], 0.8),
            [vec![Rz(A, angle(0.4)), Rz(C, angle(-0.4))], zz(A, C, 0.4)].concat(),
        ),
        (
            ControlledRx { controls: vec![(C, false)], target: A, angle: angle(0.8) },
            between(vec![H(A), Rz(A, angle(0.4))], zz(A, C, 0.4), vec![H(A)]),
        ),
        (SegmentSwap { a: vec![A], b: vec![B], angle: angle(0.7) }, singlet),
        (SegmentSwap { a: vec![A, B], b: vec![D, C], angle: angle(FRAC_PI_2) }, vec![Swap(A, D), Swap(B, C)]),
    ];
    for (gate, form) in table {
        assert_same_action(&circuit(4, vec![gate]), &circuit(4, form), 4);
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_sparse_state_matches_the_plain_one(random in circuits(2..8, 5..65, |_| true)) {
        let fused = FusedCircuit::new(&random.clone().with_angles(&test_angles(), false)).unwrap();
        let mut sparse = SparseState::new(fused.width);
        let mut order = RunOrder::new(&fused);
        while let Some(operation) = order.next(sparse.size()) {
            assert!(sparse.apply(operation, usize::MAX).is_ok());
        }
        let ones = |key: BasisState| (0..random.qubits as u32).filter(|&q| key.get(q as usize)).collect();
        let found = sparse.into_dense().amplitudes().map(|(key, amplitude)| (ones(key), amplitude)).collect();
        assert!(state_distance(&found, &amplitudes(&random)) < 1e-9);
    }
}

/// Forty Toffoli gates, all half done at once, on qubits that each sit in a basis of their own.
#[test]
fn a_wide_circuit_of_native_gates_stays_sparse() {
    let trios: Vec<[Wire; 3]> = (0..40).map(|i| [0, 1, 2].map(|j| Wire(3 * i + j))).collect();
    let cx = |a, b| [H(b), Cz(a, b), H(b)];
    let mut gates = vec![Ry(A, 0.8.into())];
    gates.extend(trios.iter().flat_map(|&[a, b, _]| [a, b]).skip(1).flat_map(|qubit| cx(A, qubit)));
    for (step, turn) in [1.0, 1.0, -1.0, -1.0].into_iter().enumerate() {
        gates.extend(trios.iter().map(|trio| Ry(trio[2], (turn * FRAC_PI_4).into())));
        gates.extend(trios.iter().filter(|_| step < 3).flat_map(|trio| cx(trio[step % 2], trio[2])));
    }
    let wide = Circuit { qubits: 120, gates, measured: trios.iter().map(|trio| trio[2]).collect() };
    let found = GateSimulator { memory: 1 << 14, ..GateSimulator::default() }.distribution(&wide).unwrap();
    let one = libm::sin(0.4) * libm::sin(0.4);
    assert!(distance(&found, &[(0, 1.0 - one), ((1 << 40) - 1, one)]) < 1e-10);
}

#[test]
fn limits_and_missing_values_are_errors() {
    let full = circuit(40, (0..40).map(|q| H(Wire(q))).collect());
    let error =
        GateSimulator { memory: 1 << 20, ..GateSimulator::default() }.distribution(&full).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Failure);
    assert!(error.to_string().contains("1 MiB"), "{error}");
    let long = random_circuit(1, 8, 200, true, |_| true);
    let (bound, simulator) = (long.clone().with_angles(&test_angles(), false), GateSimulator::default());
    assert!(GateSimulator { work: 1000, ..GateSimulator::default() }.distribution(&bound).is_err());
    assert_eq!(simulator.distribution(&long).unwrap_err().kind(), ErrorKind::Input);
    simulator.monitor.cancel();
    assert_eq!(simulator.distribution(&bound).unwrap_err().kind(), ErrorKind::Cancelled);
}
