//! A request's gates are the ansatzes that it describes.

use std::collections::{BTreeMap, BTreeSet};

use num_complex::Complex64;

use super::*;
use crate::ansatz::Ansatz;
use crate::circuit::simulator::testing::assert_distribution;
use crate::circuit::{Circuit, Wire};
use crate::device::Target;
use crate::problem::strategies::{Seeded, Variety, problems_of, sample};
use crate::solve::regions::{GoodParts, RegionSizes};

/// The chance of each string, straight from the definition of an ansatz.
fn by_definition(ansatz: &Ansatz) -> Vec<(u64, f64)> {
    let mut walk = BTreeMap::from([(ansatz.start.to_index(), Complex64::ONE)]);
    for step in &ansatz.walk {
        let mut next: BTreeMap<u64, Complex64> = BTreeMap::new();
        for (string, amplitude) in walk {
            let moved = step.tau.apply_to_index(string);
            let (sin, cos) = if moved == string { (0.0, 1.0) } else { libm::sincos(step.angle) };
            *next.entry(string).or_default() += cos * amplitude;
            *next.entry(moved).or_default() += Complex64::new(0.0, sin) * amplitude;
        }
        walk = next;
    }
    let mut state = walk.clone();
    for (beta, gamma) in ansatz.beta.iter().zip(&ansatz.gamma) {
        for (&string, amplitude) in &mut state {
            *amplitude *=
                Complex64::cis(-gamma * ansatz.cost.value(&Bits::from_index(string, ansatz.start.len())));
        }
        let overlap: Complex64 =
            walk.iter().map(|(string, amplitude)| amplitude.conj() * state[string]).sum();
        for (string, amplitude) in &mut state {
            *amplitude += (Complex64::cis(-beta) - 1.0) * overlap * walk[string];
        }
    }
    state.into_iter().map(|(string, amplitude)| (string, amplitude.norm_sqr())).collect()
}

/// Two rows of seven qubits, joined at the ends and in the middle.
fn small_chip() -> Target {
    let mut couplings: Vec<[usize; 2]> = (0..13).filter(|&a| a != 6).map(|a| [a, a + 1]).collect();
    couplings.extend([[0, 7], [3, 10], [6, 13]]);
    let file = serde_json::json!({"format": 1, "qubits": 14, "couplings": couplings});
    Target::from_json(file.to_string().as_bytes()).unwrap()
}

/// Simulates the gates of each window by themselves, on the qubits that its measured ones are connected to.
fn assert_windows_are_their_ansatzes(circuit: &RoundCircuit) {
    let whole = circuit.circuit().clone().into_wires();
    let mut taken = BTreeSet::new();
    for window in &circuit.windows {
        let measured: Vec<Wire> = window.clbits.iter().map(|&bit| whole.measured[bit]).collect();
        let mut own = BTreeSet::from_iter(measured.clone());
        let touches =
            |own: &BTreeSet<Wire>, gate: &&crate::circuit::Gate| gate.qubits().any(|q| own.contains(&q));
        for _ in 0..whole.qubits {
            let reached: Vec<Wire> =
                whole.gates.iter().filter(|gate| touches(&own, gate)).flat_map(|g| g.qubits()).collect();
            own.extend(reached);
        }
        assert!(own.is_disjoint(&taken) && own.len() <= 20);
        let gates = whole.gates.iter().filter(|gate| touches(&own, gate)).cloned().collect();
        assert_distribution(
            &Circuit { qubits: whole.qubits, gates, measured },
            &by_definition(&window.ansatz),
        );
        assert!(window.ansatz.beta.iter().all(|&beta| beta != 0.0) && !window.ansatz.beta.is_empty());
        taken.extend(own);
    }
}

#[test]
fn the_gates_of_every_kind_of_window_are_its_ansatz() {
    let (chip, mut checked) = (small_chip(), 0);
    for (number, variety) in Variety::ALL.iter().enumerate() {
        let Seeded { problem, seed } =
            sample(problems_of(std::slice::from_ref(variety), 8..=8), number as u64);
        let mut options = unaided(seed, 1, 1);
        (options.compile.qubits, options.compile.layers) = (Some(6), Some(1 + number % 2));
        for target in [chip.clone(), Target::default()] {
            options.compile.target = target;
            let run = run_on(&problem, &options, |request| {
                assert_windows_are_their_ansatzes(&request.circuits[0]);
                checked += request.circuits[0].windows.len();
                Ok(reply_near_start(request, 0))
            });
            run.unwrap_or_else(|error| panic!("{variety:?}: {error}"));
        }
    }
    assert!(checked > 2 * Variety::ALL.len());
}

#[test]
fn a_phase_that_keeps_its_terms_is_the_true_cost() {
    let (problem, start) = (graph(20), Bits::from_index(0x5_9a31, 20));
    let run = run_on(&problem, &unaided(start.clone(), 1, 2), |request| {
        for window in request.circuits.iter().flat_map(|circuit| &circuit.windows) {
            for string in [0, 0x155, 0x2c7, 0x3ff].map(|index| Bits::from_index(index, window.bits.len())) {
                let mut whole = start.clone();
                for (&bit, &value) in window.bits.iter().zip(string.iter()) {
                    whole[bit] = value;
                }
                assert!((window.ansatz.cost.value(&string) - problem.cost(&whole)).abs() < 1e-9);
            }
        }
        Ok(reply_near_start(request, 0))
    });
    assert_eq!(run.unwrap().report().rounds[0].windows, 2);
}

#[test]
fn regions_fill_the_chip_avoid_its_worst_qubits_and_keep_their_buffer() {
    let target: Target = "ibm_kingston".parse().unwrap();
    let (device, sizes) = (target.device().unwrap(), RegionSizes { least: 7, most: 11, buffer: 0 });
    let parts = GoodParts::new(device, true);
    let used = parts.cut(sizes).concat();
    assert!(used.len() >= 110 && BTreeSet::from_iter(&used).len() == used.len(), "{}", used.len());
    assert!(used.iter().all(|&qubit| device.qubits()[qubit].readout.error < 0.3));

    let regions = parts.cut(RegionSizes { buffer: 1, ..sizes });
    let region_of = |qubit: usize| regions.iter().position(|region| region.contains(&qubit));
    assert!(regions.len() >= 6);
    for (a, b) in device.edges() {
        assert!(region_of(a).zip(region_of(b)).is_none_or(|(first, second)| first == second));
    }
}
