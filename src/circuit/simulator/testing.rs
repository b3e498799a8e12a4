//! Helpers for the tests of passes, targets and writers.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};
use std::ops::Range;

use proptest::prelude::{Strategy, any};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::fused::FusedCircuit;
use super::{GateSimulator, distance};
use crate::ansatz::Angles;
use crate::base::random::{self, Random};
use crate::circuit::matrix::{Complex, ZERO};
use crate::circuit::{Angle, Circuit, Control, Gate, Numbered, Parameter, Wire, every_table_gate};

/// The values that these helpers give to open angles.
pub(crate) fn test_angles() -> Angles {
    Angles {
        walk: Vec::new(),
        beta: vec![1.9, -0.7, 2.6, 0.4, 1.1, -2.2, 0.9, 3.0],
        gamma: vec![0.37, 1.3, -0.55, 0.21, 0.83, -1.7, 2.4, 0.12],
        threshold: None,
    }
}

/// A state: the amplitude of each basis state, named by its ascending qubits that are 1.
pub(crate) type Amplitudes = BTreeMap<Vec<u32>, Complex>;

/// The state that the gates leave, with measurements ignored.
pub(crate) fn amplitudes<Q: Numbered>(circuit: &Circuit<Q>) -> Amplitudes {
    let used = circuit.used_qubits();
    let whole = Circuit { measured: used.clone(), ..circuit.clone().with_angles(&test_angles(), false) };
    let state = GateSimulator::default().run(&FusedCircuit::new(&whole).unwrap()).unwrap();
    let mut found = Amplitudes::new();
    for (key, amplitude) in state.amplitudes().filter(|(_, amplitude)| amplitude.norm_sqr() > 1e-26) {
        let ones = (0..used.len()).filter(|&wire| key.get(wire)).map(|wire| used[wire].index() as u32);
        found.insert(ones.collect(), amplitude);
    }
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
pub(crate) fn outcomes(circuit: &Circuit<impl Numbered>) -> Vec<(u64, f64)> {
    GateSimulator::default().distribution(&circuit.clone().with_angles(&test_angles(), false)).unwrap()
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
        (0..inputs as u32).flat_map(|q| [Gate::Ry(Wire(q), angle()), Gate::Rz(Wire(q), angle())]).collect();
    let fed = |circuit: &Circuit| Circuit { gates: [&input[..], &circuit.gates].concat(), ..circuit.clone() };
    assert_same_state(&fed(a), &fed(b));
}

/// Both circuits give their classical bits the same distribution, whichever qubits those read.
#[track_caller]
pub(crate) fn assert_same_distribution(a: &Circuit<impl Numbered>, b: &Circuit<impl Numbered>) {
    assert_eq!(a.measured.len(), b.measured.len(), "the numbers of classical bits differ");
    assert_distribution(a, &outcomes(b));
}

#[track_caller]
pub(crate) fn assert_distribution(circuit: &Circuit<impl Numbered>, expected: &[(u64, f64)]) {
    let distance = distance(&outcomes(circuit), expected);
    assert!(distance < 1e-9, "the distributions are {distance:e} apart:\n{:?}", head(circuit));
}

fn head<Q>(circuit: &Circuit<Q>) -> &[Gate<Q>] {
    &circuit.gates[..circuit.gates.len().min(60)]
}

/// Random circuits, a third of them parametric. One that fails shrinks to its shortest failing beginning.
pub(crate) fn circuits(
    qubits: Range<usize>,
    gates: Range<usize>,
    keep: fn(&Gate) -> bool,
) -> impl Strategy<Value = Circuit> {
    (any::<u64>().no_shrink(), qubits, gates)
        .prop_map(move |(seed, qubits, gates)| random_circuit(seed, qubits, gates, seed % 3 == 0, keep))
}

/// Whether a gate is on one or two qubits by its kind.
pub(crate) fn in_table(gate: &Gate) -> bool {
    gate.spelling().is_some()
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
    Circuit { qubits, gates, measured: (0..qubits as u32).map(Wire).collect() }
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
    let mut q: Vec<Wire> = (0..qubits as u32).map(Wire).collect();
    q.shuffle(random);
    let angle = random_angle(random, parametric);
    let some = random.random_range(1..=qubits.min(5));
    let pattern: Vec<Control> = q[..some].iter().map(|&qubit| (qubit, random.random())).collect();
    let table = every_table_gate(q[0], q[q.len().min(2) - 1], angle);
    let kind = random.random_range(0..table.len() as u32 + 4) as usize;
    if let Some(gate) = table.get(kind) {
        return (gate.width() <= qubits).then(|| gate.clone());
    }
    Some(match kind - table.len() {
        0 if some >= 3 => Gate::Parity(q[..some].to_vec(), angle),
        1 => Gate::Phase(pattern, angle),
        2 if some >= 2 => Gate::ControlledRx { controls: pattern[1..].to_vec(), target: q[0], angle },
        3 if some >= 2 => {
            Gate::SegmentSwap { a: q[..some / 2].to_vec(), b: q[some / 2..][..some / 2].to_vec(), angle }
        }
        _ => return None,
    })
}
