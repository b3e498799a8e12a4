//! The trajectories against a density matrix, which follows every fault at once.

use num_complex::Complex64;
use proptest::prelude::*;
use serde_json::json;

use super::{NoisyCircuit, Trajectories};
use crate::base::Monitor;
use crate::base::vectors::{levels, pool};
use crate::circuit::simulator::testing::{in_table, outcomes, random_circuit};
use crate::circuit::simulator::{NoisyStep, PauliChannel};
use crate::circuit::{AnyCircuit, Basis, Circuit, Gate, PhysicalQubit, Wire};
use crate::device::{Target, ionq};
use crate::problem::strategies::config;

const TEE: &[u8] = include_bytes!("../../../tests/formats/device-1.json");

fn tee(scale: f64) -> Target {
    Target::from_json(TEE).unwrap().with_noise_scale(scale)
}

fn physical(measured: &[u32], text: &str) -> Circuit<PhysicalQubit> {
    let circuit = Circuit::from_text(4, text).to_physical();
    Circuit { measured: measured.iter().copied().map(PhysicalQubit).collect(), ..circuit }
}

/// Qubit 1 is an ancilla, and the bits are out of order.
fn entangled() -> Circuit<PhysicalQubit> {
    let text = "sx 0; rx(0.7) 1; cz 0 1; rz(1) 1; sx 1; rx(0.4) 2; cz 2 1; rx(1.1) 1; cz 1 2; x 2; sx 3; cz 3 1; \
                rz(0.3) 3; sx 3; zz(0.9) 1 0; sx 0";
    physical(&[2, 0, 3], text)
}

fn forecast(seed: u64) -> Trajectories {
    Trajectories::forecast(seed, &Monitor::default())
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>() / 2.0
}

/// A density matrix of four wires, with the row in the low half of an index.
#[derive(Clone)]
struct DensityMatrix(Vec<Complex64>);

impl DensityMatrix {
    fn apply(&self, gate: &Gate<usize>) -> Self {
        let (angle, wires) = (gate.angle_value().unwrap(), gate.qubits().collect::<Vec<_>>());
        let matrix = match (gate.one_qubit(), gate.two_qubit()) {
            (Some((entry, _)), _) => (entry.matrix)(angle).concat(),
            (_, two) => (two.unwrap().0.matrix)(angle).concat(),
        };
        let (size, mut state) = (1 << wires.len(), self.0.clone());
        for half in [0, 4] {
            let place =
                |local: usize| (0..wires.len()).map(|i| (local >> i & 1) << (wires[i] + half)).sum::<usize>();
            let before = state.clone();
            for base in (0..256).filter(|base| base & place(size - 1) == 0) {
                for row in 0..size {
                    let entry = |column| matrix[row * size + column];
                    let entry =
                        |column| if half == 0 { entry(column) } else { Complex64::conj(&entry(column)) };
                    state[base + place(row)] = (0..size).map(|k| entry(k) * before[base + place(k)]).sum();
                }
            }
        }
        Self(state)
    }

    /// After I, X, Y or Z.
    fn pauli(&self, wire: usize, number: usize) -> Self {
        let half_turn = std::f64::consts::PI.into();
        let gates =
            [Gate::Rz(wire, 0.0.into()), Gate::X(wire), Gate::Ry(wire, half_turn), Gate::Rz(wire, half_turn)];
        self.apply(&gates[number])
    }

    fn after(&self, channel: PauliChannel) -> Self {
        let branches: Vec<(f64, Self)> = match channel {
            PauliChannel::One { wire, flip, phase } => (1..4)
                .map(|number| (if number < 3 { flip } else { phase }, self.pauli(wire, number)))
                .collect(),
            PauliChannel::Two { wires: [a, b], chance } => {
                (1..16).map(|both| (chance / 15.0, self.pauli(a, both % 4).pauli(b, both / 4))).collect()
            }
        };
        let change =
            |i: usize| branches.iter().map(|(p, state)| p * (state.0[i] - self.0[i])).sum::<Complex64>();
        Self((0..256).map(|i| self.0[i] + change(i)).collect())
    }
}

fn exact_distribution(circuit: &Circuit<PhysicalQubit>, target: &Target) -> Vec<f64> {
    let mut state = DensityMatrix((0..256).map(|index| Complex64::from(f64::from(index == 0))).collect());
    for step in super::schedule::steps_on_device(circuit, target.device().unwrap(), target.noise_scale()) {
        state = match step {
            NoisyStep::Gate(gate) => state.apply(&gate),
            NoisyStep::Channel(channel) => state.after(channel),
        };
    }
    let errors = target.noise(&circuit.clone().into()).unwrap().readout_errors;
    let read_as = |string: usize, outcome: usize| -> f64 {
        let is_right = |bit: usize| string >> circuit.measured[bit].index() & 1 == outcome >> bit & 1;
        (0..errors.len()).map(|bit| if is_right(bit) { 1.0 - errors[bit] } else { errors[bit] }).product()
    };
    let chance = |outcome| (0..16).map(|string| state.0[17 * string].re * read_as(string, outcome)).sum();
    (0..1 << errors.len()).map(chance).collect()
}

#[test]
fn faults_have_the_stated_chances() {
    let (circuit, target) = (physical(&[0, 1, 2], "sx 0; cz 0 1; rz(1) 1; x 1; cz 2 1"), tee(3.0));
    let noise = target.noise(&circuit.into()).unwrap();
    let gates = [1.5 * 0.0002, 1.25 * 0.002, 1.5 * 0.0003, 1.25 * 0.003].map(|chance| 1.0 - 3.0 * chance);
    // Qubit 0 waits for the last two pulses: X and Y have a quarter of T1's decay, and Y and Z half of T2's.
    let wait = 3.0 * (32.0 + 80.0) * 1e-3;
    let waiting = 1.0 + libm::expm1(-wait / 300.0) / 4.0 + libm::expm1(-wait / 200.0) / 2.0;
    let expected = gates.iter().product::<f64>() * waiting * 0.97 * 0.94 * 0.91;
    assert!((noise.p_no_fault() - expected).abs() < 1e-12);
    assert!((libm::exp(-noise.wait_faults) - waiting).abs() < 1e-12);
}

#[test]
fn the_distribution_and_the_shots_are_those_of_the_density_matrix() {
    // Short lives make the waits matter as much as the gates.
    let qubits: Vec<_> = [(0.01, 0.9), (0.0, 2.0), (0.03, 0.4), (0.02, 1.5)]
        .map(|(error, t2)| json!({"error": error, "ns": 30, "readout_error": error, "t1_us": 1.0, "t2_us": t2}))
        .into();
    let couplings = [[0, 1], [1, 2], [1, 3]]
        .map(|pair| json!({"qubits": pair, "error": 0.03, "ns": 70, "rzz_error": 0.06}));
    let device = json!({"format": 1, "qubits": qubits, "couplings": couplings}).to_string();
    let (circuit, target) = (entangled(), Target::from_json(device.as_bytes()).unwrap());
    let expected = exact_distribution(&circuit, &target);
    assert!(distance(&expected, &exact_distribution(&circuit, &target.with_noise_scale(0.0))) > 0.1);

    let noisy = NoisyCircuit::new(&circuit.into(), &target).unwrap();
    let found = noisy.distribution(&forecast(1)).unwrap();
    assert!(distance(&found, &expected) < 0.015, "{found:?} is not {expected:?}");
    // The first has a run for each faulty shot, and the second shares the runs.
    for effort in [Trajectories::thorough(2, &Monitor::default()), forecast(3)] {
        let mut shares = vec![0.0; 8];
        for (string, count) in noisy.sample(10_000, &effort).unwrap() {
            shares[string.to_index() as usize] = count as f64 / 10_000.0;
        }
        assert!(distance(&shares, &expected) < 0.025, "{shares:?} is not {expected:?}");
    }
}

#[test]
fn unconnected_parts_are_simulated_apart() {
    let (circuit, target) = (physical(&[3, 1, 2, 0], "rx(1) 0; cz 0 1; rx(2) 1; x 2; rx(0.5) 3"), tee(10.0));
    let found =
        NoisyCircuit::new(&circuit.clone().into(), &target).unwrap().distribution(&forecast(1)).unwrap();
    assert!(distance(&found, &exact_distribution(&circuit, &target)) < 0.003);

    // Thirty ions in pairs would be far too many for one state. A chain of them is refused.
    let ions = |step: usize| -> AnyCircuit {
        let pairs = (0..29).step_by(step).flat_map(|a| [Gate::X(Wire(a)), Gate::Cx(Wire(a), Wire(a + 1))]);
        Circuit::new(30, pairs.collect()).into()
    };
    let target = Target::named("ionq").unwrap();
    let counts = NoisyCircuit::new(&ions(2), &target).unwrap().sample(400, &forecast(1)).unwrap();
    let (all_ones, hits) = counts.last().unwrap();
    assert!(all_ones.iter().all(|&bit| bit) && (290..350).contains(hits), "{hits} of {all_ones}");
    assert!(NoisyCircuit::new(&ions(1), &target).is_err_and(|error| error.to_string().contains("30 qubits")));
    assert!(NoisyCircuit::new(&ions(2), &Target::default()).is_err());
}

#[test]
fn no_bit_depends_on_the_threads_or_the_instructions() {
    let noisy = NoisyCircuit::new(&entangled().into(), &tee(20.0)).unwrap();
    let effort = Trajectories::rough(5, &Monitor::default());
    let run = || (noisy.distribution(&effort).unwrap(), noisy.sample(40, &effort).unwrap());
    let expected = run();
    for (threads, (name, level)) in (1..).zip(levels()) {
        assert_eq!(pool(level, threads).install(run), expected, "{name}");
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn ions_without_noise_give_the_circuit_and_with_it_fail_by_their_pulses(seed: u64, gates in 1..30usize) {
        let mut circuit = random_circuit(seed, 5, gates, false, in_table);
        circuit.measured = vec![Wire(3), Wire(0), Wire(4)];
        let (any, target) = (circuit.clone().into(), Target::named("ionq").unwrap());
        let mut expected = vec![0.0; 8];
        for (outcome, chance) in outcomes(&circuit) {
            expected[outcome as usize] = chance;
        }
        let effort = Trajectories::rough(seed, &Monitor::default());
        let at = |scale| NoisyCircuit::new(&any, &target.with_noise_scale(scale)).unwrap().distribution(&effort);
        prop_assert!(distance(&at(0.0).unwrap(), &expected) < 1e-10);

        let pairs = circuit.gates.iter().map(|gate| Basis::Zz.count(gate)).sum::<usize>() as f64;
        let pulses = ionq::native(&circuit).unwrap().gates.len() as f64 - pairs;
        let p_no_fault = libm::pow(0.995, pairs + 3.0) * libm::pow(0.9997, pulses);
        let noisy = at(1.0).unwrap();
        prop_assert!(noisy.iter().zip(&expected).all(|(noisy, ideal)| *noisy >= ideal * p_no_fault - 1e-12));
        prop_assert!((noisy.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    }
}
