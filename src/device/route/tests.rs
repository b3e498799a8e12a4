use proptest::prelude::*;
use rand::RngExt;
use serde_json::json;

use super::*;
use crate::base::random::Random;
use crate::base::{Effort, ErrorKind, Monitor};
use crate::circuit::PhysicalQubit;
use crate::circuit::simulator::testing::*;
use crate::device::{Device, Target, TargetKind};
use crate::problem::strategies::config;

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

pub(crate) fn chip(target: &Target) -> &Chip {
    let TargetKind::Device(device) = target.kind() else { panic!("{} is not a device", target.name()) };
    target.chip(device)
}

/// The circuit in the gates of a device, after a quick search.
pub(crate) fn routed(
    circuit: &Circuit,
    target: &Target,
    optimize: Optimize,
    fractional: bool,
) -> Circuit<PhysicalQubit> {
    let budget = RouterBudget::new(optimize, Effort::Quick, fractional, &Monitor::default());
    let placed = place_and_route(circuit, chip(target), &budget).unwrap().remove(0);
    placed.into_native(&chip(target).device, optimize, fractional).unwrap().circuit
}

fn native(text: &str, fractional: bool) -> Circuit<PhysicalQubit> {
    let file = json!({"format": 1, "qubits": 2, "couplings": [{"qubits": [0, 1], "rzz_error": 0.001}]});
    let device = Device::from_json(file.to_string().as_bytes()).unwrap();
    let circuit = Circuit::from_text(2, text);
    let native = native::translate(&circuit.to_physical(), &device, fractional);
    device.check(&native, fractional).unwrap();
    assert_same_distribution(&circuit, &native);
    native
}

fn pulses(circuit: &Circuit<PhysicalQubit>) -> usize {
    circuit.gates.iter().filter(|gate| gate.width() == 1 && !gate.is_diagonal()).count()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn any_circuit_routes_on_any_graph(circuit in circuits(2..8, 40..80, in_table), seed: u64, spare in 0..4usize, goal in 0..3usize, fractional: bool) {
        let target = random_device(circuit.qubits + spare, &mut stream(seed, 0));
        let fractional = fractional && circuit.gates.iter().all(|gate| gate.angle_value().is_some());
        let native = routed(&circuit, &target, [Optimize::Gates, Optimize::Depth, Optimize::Faults][goal], fractional);
        assert_same_distribution(&circuit, &native);
        assert!(native.metrics().qubits <= circuit.qubits);
    }
}

#[test]
fn a_cancelled_call_routes_nothing() {
    let monitor = Monitor::default();
    monitor.cancel();
    let budget = RouterBudget::new(Optimize::Gates, Effort::Full, false, &monitor);
    let error = place_and_route(&Circuit::from_text(2, "cx 0 1"), chip(&line(2)), &budget).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

#[test]
fn a_swap_after_a_gate_on_the_same_pair_adds_one_cx() {
    let triangle = Circuit::from_text(3, "zz(0.3) 0 1; zz(0.4) 1 2; zz(0.5) 0 2");
    let graph = CouplingGraph::new(3, [(0, 1), (1, 2)]);
    let search = BeamSettings { width: 1, depth_weight: 0.0, variant: 0 };
    let routing = route(&RoutingTask::new(3, triangle.gates), &graph, &[0, 1, 2], search);
    assert_eq!(expand(&routing.gates, 3, InputStates::Any).iter().filter_map(Gate::pair).count(), 7);
}

#[test]
fn returned_wires_are_where_they_started() {
    let graph = CouplingGraph::new(6, [(0, 1), (1, 2), (2, 3), (1, 4), (4, 5)]);
    let circuit = random_circuit(3, 6, 40, false, in_table);
    let layout: Vec<usize> = (0..6).collect();
    let search = BeamSettings { width: 3, depth_weight: 0.0, variant: 1 };
    let routing =
        route(&RoutingTask::new(6, circuit.gates.clone()), &graph, &layout, search).returned(&graph);
    assert_eq!(routing.end, layout);
    assert!(routing.gates.iter().filter_map(Gate::pair).all(|(a, b)| graph.adjacent(a.index(), b.index())));
    assert_same_action(&circuit, &Circuit::new(6, expand(&routing.gates, 6, InputStates::Any)), 6);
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
    let native = routed(&Circuit::from_text(2, "h 0; cx 0 1"), &target, Optimize::Gates, false);
    assert_eq!(native.used_qubits(), [5, 6].map(PhysicalQubit));
}

#[test]
fn two_swaps_of_the_same_wires_take_two_cx_each_if_only_diagonal_gates_lie_between() {
    for (between, count) in [("cx 1 2; rz(0.4) 0", 5), ("cx 2 1", 7), ("cx 1 2; rx(0.4) 0", 7)] {
        let circuit = Circuit::from_text(3, &format!("swap 0 1; {between}; swap 0 1"));
        let routing = Routing { gates: circuit.gates.clone(), ..Routing::at(&[0, 1, 2]) }.with_paired_swaps();
        let gates = expand(&routing.gates, 3, InputStates::Any);
        assert_eq!(gates.iter().filter_map(Gate::pair).count(), count, "{between}");
        assert_same_action(&circuit, &Circuit::new(3, gates), 3);
    }
}

#[test]
fn the_qubits_that_wait_get_the_long_coherence_times() {
    // One wire waits for 20 gates. Of the two ends of the line, the one with the better readout decays much faster.
    let qubits =
        json!([{"t2_us": 10, "readout_error": 0.005}, {"t2_us": 300}, {"t2_us": 300, "readout_error": 0.01}]);
    let couplings = [[0, 1], [1, 2]].map(|qubits| json!({"qubits": qubits, "error": 0.002}));
    let file = json!({"format": 1, "qubits": qubits, "couplings": couplings});
    let target = Target::from_json(file.to_string().as_bytes()).unwrap();
    for (waiting, busy) in [(0, 2), (2, 0)] {
        let mut gates = vec![Gate::H(Wire(waiting)), Gate::Cx(Wire(waiting), Wire(1))];
        gates.extend(std::iter::repeat_n(Gate::Cx(Wire(1), Wire(busy)), 20));
        let (circuit, mut qubits) = (Circuit::new(3, gates), [0, 1, 2].map(PhysicalQubit));
        embed::QubitUsage::of(&circuit).improve(chip(&target), &mut qubits, 10);
        assert_eq!(qubits[waiting as usize], PhysicalQubit(2));
    }
}
