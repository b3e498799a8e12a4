use rand::RngExt;
use serde_json::json;

use super::*;
use crate::base::random::Random;
use crate::circuit::simulator::testing::*;
use crate::device::{Device, Effort, Optimize, Target, check};
use crate::synthesis::place;

pub(crate) fn line(qubits: usize) -> Target {
    let couplings: Vec<_> = (1..qubits).map(|qubit| [qubit - 1, qubit]).collect();
    let file = json!({"format": 1, "qubits": qubits, "couplings": couplings});
    Target::from_json(file.to_string().as_bytes()).unwrap()
}

/// A random tree with a few more edges, random directions and random errors. Some `rzz` gates are broken.
pub(crate) fn random_device(qubits: usize, random: &mut Random) -> Target {
    let mut pairs: Vec<[usize; 2]> =
        (1..qubits).map(|qubit| [random.random_range(qubit.saturating_sub(3)..qubit), qubit]).collect();
    for _ in 0..random.random_range(0..=qubits / 2) {
        let pair = [random.random_range(0..qubits), random.random_range(0..qubits)];
        if pair[0] < pair[1] && !pairs.contains(&pair) {
            pairs.push(pair);
        }
    }
    let coupling = |(index, &[a, b]): (usize, &[usize; 2])| {
        let qubits = if random.random() { [a, b] } else { [b, a] };
        let rzz_error = if index % 4 == 3 { 1.0 } else { 0.002 };
        json!({"qubits": qubits, "error": random.random_range(0.001..0.01), "rzz_error": rzz_error})
    };
    let couplings: Vec<_> = pairs.iter().enumerate().map(coupling).collect();
    let gate = ["cz", "ecr", "cx"][random.random_range(0..3usize)];
    let file = json!({"format": 1, "gate": gate, "qubits": qubits, "couplings": couplings});
    Target::from_json(file.to_string().as_bytes()).unwrap()
}

pub(crate) fn random_request(random: &mut Random) -> Request {
    let gates = random.random_range(0..3);
    Request {
        ancillas: [None, Some(0), Some(1)][random.random_range(0..3usize)],
        optimize: if random.random() { Optimize::Gates } else { Optimize::Depth },
        fractional: gates == 1,
        parametric: gates == 2,
        effort: Effort::Quick,
        fixed_order: random.random_bool(0.25),
    }
}

fn native(text: &str, fractional: bool) -> Circuit {
    let file = json!({"format": 1, "qubits": 2, "couplings": [{"qubits": [0, 1], "rzz_error": 0.001}]});
    let device = Device::from_json(file.to_string().as_bytes()).unwrap();
    let circuit = Circuit::from_text(2, text);
    let native = native::translate(&circuit, &device, fractional);
    check(&native, &device, fractional).unwrap();
    assert_same_distribution(&circuit, &native);
    native
}

fn pulses(circuit: &Circuit) -> usize {
    circuit.gates.iter().filter(|gate| gate.width() == 1 && !gate.is_diagonal()).count()
}

#[test]
fn any_circuit_routes_on_any_graph() {
    for seed in 0..150 {
        let random = &mut stream(seed, 0);
        let qubits = random.random_range(2..8);
        let target = random_device(qubits + random.random_range(0..4usize), random);
        let request = random_request(random);
        let narrow = |gate: &Gate| gate.single().is_some() || gate.pair().is_some();
        let circuit = random_circuit(seed, qubits, 60, request.parametric, narrow);
        let built = place(qubits, &|_| circuit.clone(), &target, &request).unwrap();
        assert_same_distribution(&circuit, &built.circuit);
        assert!(built.metrics.qubits <= qubits);
    }
}

#[test]
fn a_swap_after_a_gate_on_the_same_pair_adds_one_cx() {
    let triangle = Circuit::from_text(3, "zz(0.3) 0 1; zz(0.4) 1 2; zz(0.5) 0 2");
    let graph = Graph::new(3, [(0, 1), (1, 2)]);
    let search = Search { width: 1, haste: 0.0, variant: 0 };
    let routing = route(&Task::new(3, triangle.gates), &graph, &[0, 1, 2], search);
    assert_eq!(expand(&routing.gates, 3, Input::Any).iter().filter_map(Gate::pair).count(), 7);
}

#[test]
fn returned_wires_are_where_they_started() {
    let graph = Graph::new(6, [(0, 1), (1, 2), (2, 3), (1, 4), (4, 5)]);
    let circuit = random_circuit(3, 6, 40, false, |gate| gate.single().is_some() || gate.pair().is_some());
    let layout: Vec<usize> = (0..6).collect();
    let search = Search { width: 3, haste: 0.0, variant: 1 };
    let routing = route(&Task::new(6, circuit.gates.clone()), &graph, &layout, search).returned(&graph);
    assert_eq!(routing.end, layout);
    assert!(routing.gates.iter().filter_map(Gate::pair).all(|(a, b)| graph.adjacent(a.index(), b.index())));
    assert_same_action(&circuit, &Circuit::new(6, expand(&routing.gates, 6, Input::Any)), 6);
}

#[test]
fn a_rotation_takes_as_few_pulses_as_its_tilt_allows() {
    assert_eq!(pulses(&native("rz(0.3) 0; h 0; h 0", false)), 0);
    assert_eq!(pulses(&native("h 0; rz(0.3) 0", false)), 1);
    assert_eq!(pulses(&native("rx(0.3) 0; ry(0.7) 0; h 0", false)), 2);
    assert_eq!(pulses(&native("rx(0.3) 0; ry(0.7) 0; h 0", true)), 1);
    let passing = native("h 0; h 1; cz 0 1; x 0; cz 0 1; x 0; cz 0 1; h 0; h 1", false);
    assert_eq!(pulses(&passing), 4, "an X passes through a CZ");
}

#[test]
fn rzz_angles_are_folded() {
    for step in -16..=16 {
        for angle in [f64::from(step) * 0.77, f64::from(step) * std::f64::consts::FRAC_PI_4] {
            let text = format!("ry(0.9) 0; ry(2) 1; cx 0 1; rz({angle}) 1; cx 0 1; rx(0.4) 0; ry(1.3) 1");
            assert!(native(&text, true).metrics().two_qubit_gates <= 1);
        }
    }
}

#[test]
fn a_small_circuit_lands_on_the_best_qubits() {
    let edge = |a: usize| json!({"qubits": [a, a + 1], "error": if a == 1 || a == 5 { 0.001 } else { 0.01 }});
    let qubit = |qubit: usize| json!({"readout_error": if qubit == 2 { 0.2 } else { 0.01 }});
    let (qubits, couplings): (Vec<_>, Vec<_>) = ((0..8).map(qubit).collect(), (0..7).map(edge).collect());
    let file = json!({"format": 1, "qubits": qubits, "couplings": couplings});
    let target = Target::from_json(file.to_string().as_bytes()).unwrap();
    let built = place(2, &|_| Circuit::from_text(2, "h 0; cx 0 1"), &target, &Request::default()).unwrap();
    let mut measured = built.layout.unwrap().measured;
    measured.sort_unstable();
    assert_eq!(measured, [5, 6]);
}
