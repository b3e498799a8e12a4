//! Helpers for the tests of passes, targets and writers.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use rand::RngExt;
use rand::seq::SliceRandom;

use super::matrix::{Complex, ZERO};
use super::program::Program;
use super::{Binding, Limits, distance, distribution, run};
use crate::base::random::{self, Random};
use crate::circuit::{Angle, Circuit, Gate, Parameter, Qubit};

/// The values that these helpers give to parameters.
pub(crate) const BINDING: Binding = Binding {
    beta: &[1.9, -0.7, 2.6, 0.4, 1.1, -2.2, 0.9, 3.0],
    gamma: &[0.37, 1.3, -0.55, 0.21, 0.83, -1.7, 2.4, 0.12],
};

/// A state: the amplitude of each basis state, named by its ascending qubits that are 1.
pub(crate) type Amplitudes = BTreeMap<Vec<u32>, Complex>;

/// The state that the gates leave, with measurements ignored.
pub(crate) fn amplitudes(circuit: &Circuit) -> Amplitudes {
    let program = Program::new(circuit, BINDING).unwrap();
    let wires: Vec<usize> = (0..program.qubits.len()).collect();
    let mut found = Amplitudes::new();
    run(&program, &wires, &Limits::default()).unwrap().for_each(|key, amplitude| {
        if amplitude.norm_sqr() > 1e-26 {
            let ones = wires.iter().filter(|&&wire| key.get(wire)).map(|&wire| program.qubits[wire].0);
            found.insert(ones.collect(), amplitude);
        }
    });
    found
}

/// The Euclidean distance of two states, at the global phase that makes it least.
pub(crate) fn state_distance(a: &Amplitudes, b: &Amplitudes) -> f64 {
    let at = |state: &Amplitudes, key: &Vec<u32>| state.get(key).copied().unwrap_or(ZERO);
    let overlap: Complex = a.iter().map(|(key, amplitude)| amplitude * at(b, key).conj()).sum();
    if overlap.norm_sqr() < 1e-20 {
        return 2f64.sqrt();
    }
    let turn = overlap / overlap.norm_sqr().sqrt();
    let keys = a.keys().chain(b.keys().filter(|key| !a.contains_key(*key)));
    keys.map(|key| (at(a, key) - turn * at(b, key)).norm_sqr()).sum::<f64>().sqrt()
}

/// The distribution of the classical bits.
pub(crate) fn outcomes(circuit: &Circuit) -> Vec<(u64, f64)> {
    distribution(circuit, BINDING, &Limits::default()).unwrap()
}

/// Both circuits take |0…0⟩ to the same state, up to a global phase. Their widths may differ.
#[track_caller]
pub(crate) fn assert_same_state(a: &Circuit, b: &Circuit) {
    let distance = state_distance(&amplitudes(a), &amplitudes(b));
    assert!(distance < 1e-8, "the states are {distance:e} apart:\n{:?}\n{:?}", head(a), head(b));
}

/// Both circuits act alike on any state of the first `inputs` qubits, while the others start in |0⟩.
#[track_caller]
pub(crate) fn assert_same_action(a: &Circuit, b: &Circuit, inputs: usize) {
    let mut random = random::stream(7, inputs as u64);
    let mut angle = || Angle::from(random.random_range(0.4..2.7));
    let input: Vec<Gate> =
        (0..inputs as u32).flat_map(|q| [Gate::Ry(Qubit(q), angle()), Gate::Rz(Qubit(q), angle())]).collect();
    let fed = |circuit: &Circuit| Circuit { gates: [&input[..], &circuit.gates].concat(), ..circuit.clone() };
    assert_same_state(&fed(a), &fed(b));
}

/// Both circuits give their classical bits the same distribution, whichever qubits those read.
#[track_caller]
pub(crate) fn assert_same_distribution(a: &Circuit, b: &Circuit) {
    assert_eq!(a.measured.len(), b.measured.len(), "the numbers of classical bits differ");
    assert_distribution(a, &outcomes(b));
}

#[track_caller]
pub(crate) fn assert_distribution(circuit: &Circuit, expected: &[(u64, f64)]) {
    let distance = distance(&outcomes(circuit), expected);
    assert!(distance < 1e-9, "the distributions are {distance:e} apart:\n{:?}", head(circuit));
}

fn head(circuit: &Circuit) -> &[Gate] {
    &circuit.gates[..circuit.gates.len().min(60)]
}

/// A circuit of `gates` random gates of the kinds that `keep` accepts, which measures every qubit.
///
/// A third of the angles are multiples of π/4, and with `parametric` a quarter have a parameter.
pub(crate) fn random_circuit(
    seed: u64,
    qubits: usize,
    gates: usize,
    parametric: bool,
    keep: impl Fn(&Gate) -> bool,
) -> Circuit {
    let mut random = random::stream(seed, 0);
    let draws = (0..1000 * gates).filter_map(|_| random_gate(&mut random, qubits, parametric));
    let gates = draws.filter(keep).take(gates).collect();
    Circuit { qubits, gates, measured: (0..qubits as u32).map(Qubit).collect() }
}

fn random_angle(random: &mut Random, parametric: bool) -> Angle {
    let constant = match random.random_range(0..6) {
        0 => f64::from(random.random_range(-4..=4)) * FRAC_PI_2,
        1 => f64::from(random.random_range(-4..=4)) * FRAC_PI_4,
        _ => random.random_range(-2.0 * PI..2.0 * PI),
    };
    let parameter = [Parameter::Beta, Parameter::Gamma][random.random_range(0..2)](random.random_range(0..2));
    let open = parametric && random.random_bool(0.25);
    Angle { constant, scaled: open.then(|| (random.random_range(-2.0..2.0), parameter)) }
}

fn random_gate(random: &mut Random, qubits: usize, parametric: bool) -> Option<Gate> {
    let mut q: Vec<Qubit> = (0..qubits as u32).map(Qubit).collect();
    q.shuffle(random);
    let angle = random_angle(random, parametric);
    let some = random.random_range(1..=qubits.min(5));
    let pattern: Vec<(Qubit, bool)> = q[..some].iter().map(|&qubit| (qubit, random.random())).collect();
    let (a, b) = (q[0], q.get(1).copied());
    Some(match random.random_range(0..16) {
        0 => Gate::X(a),
        1 => Gate::H(a),
        2 => Gate::Sx(a),
        3 => Gate::Rx(a, angle),
        4 => Gate::Ry(a, angle),
        5 => Gate::Rz(a, angle),
        6 => Gate::Cx(a, b?),
        7 => Gate::Cz(a, b?),
        8 => Gate::Ecr(a, b?),
        9 => Gate::Swap(a, b?),
        10 => Gate::Zz(a, b?, angle),
        11 => Gate::Xy(a, b?, angle),
        12 if some >= 3 => Gate::Parity(q[..some].to_vec(), angle),
        13 => Gate::Phase(pattern, angle),
        14 if some >= 2 => Gate::ControlledRx { controls: pattern[1..].to_vec(), target: a, angle },
        15 if some >= 2 => {
            Gate::SegmentSwap { a: q[..some / 2].to_vec(), b: q[some / 2..][..some / 2].to_vec(), angle }
        }
        _ => return None,
    })
}
