//! The rivals' circuits, gate by gate against their own simulator.

use super::*;
use crate::circuit::Basis;
use crate::circuit::simulator::testing::assert_distribution;
use crate::circuit::size;
use crate::problem::Bits;
use crate::simulate::rivals::tests::examples;
use crate::simulate::{Limits, leftover::distribution};

fn options(basis: Basis, goal: Goal, ancillas: usize) -> Options {
    Options { basis, goal, ancillas, thorough: false }
}

#[test]
fn every_circuit_gives_the_distribution_of_its_ansatz() {
    let lowerings = [
        options(Basis::Cx, Goal::Gates, 0),
        options(Basis::Cx, Goal::Depth, 3),
        options(Basis::Zz, Goal::Gates, 2),
    ];
    let mut built = 0;
    for mut ansatz in examples() {
        for layers in [3, 1, 0] {
            ansatz.beta.truncate(layers);
            ansatz.gamma.truncate(layers);
            let Ok(blueprint) = Blueprint::new(&ansatz, ansatz.rival.as_ref().unwrap()) else { continue };
            let expected = distribution(&ansatz, &Limits::default()).unwrap();
            for options in lowerings.iter().map(Some).chain([None]) {
                let circuit = blueprint.circuit(true, options).bound(&ansatz.beta, &ansatz.gamma);
                assert_eq!(circuit.verify(), Ok(()));
                assert!(circuit.qubits <= ansatz.start.len() + options.map_or(0, |options| options.ancillas));
                assert!(
                    options.is_none()
                        || circuit.gates.iter().all(|gate| gate.single().is_some() || gate.pair().is_some())
                );
                assert_distribution(&circuit, &expected);
            }
            built += 1;
        }
    }
    // On eight domains: three algorithms on all, GM-QAOA on six, and QWOA on four.
    assert_eq!(built, 3 * (3 * 8 + 6 + 4));
}

#[test]
fn dicke_states_are_uniform_and_keep_to_their_formula() {
    let options = options(Basis::Cx, Goal::Gates, 0);
    for (n, k) in (2..9).flat_map(|n| (1..n).map(move |k| (n, k))) {
        let (source, gates) = dicke::uniform(
            n,
            &Blocks { free: Vec::new(), groups: vec![((0..n).collect(), k)] },
            Some(&options),
        );
        assert_eq!(size(&gates, Basis::Cx).0, 6 * k * (n - k) - 4 * (n - 1), "{k} of {n}");
        let strings: Vec<u64> = (0..1u64 << n).filter(|x| x.count_ones() as usize == k).collect();
        let expected: Vec<(u64, f64)> = strings.iter().map(|&x| (x, 1.0 / strings.len() as f64)).collect();
        let write = Bits::positions(&source, true).into_iter().map(|bit| Gate::X(Qubit::new(bit)));
        assert_distribution(&Circuit::new(n, write.chain(gates).collect()), &expected);
    }
}

#[test]
fn the_walk_on_the_cycle_stops_growing_exponentially() {
    let options = options(Basis::Cx, Goal::Gates, 0);
    let gates = |bits: usize| {
        size(&cycle::walk(&(0..bits).collect::<Vec<_>>(), 0.7.into(), Some(&options)), Basis::Cx).0
    };
    assert_eq!(gates(6), 32 + 2 * 6 * 5);
    assert!(gates(70) < 40_000, "{}", gates(70));
}
