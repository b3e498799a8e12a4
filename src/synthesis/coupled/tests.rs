//! Whole programs on devices.

use std::f64::consts::FRAC_PI_2;

use proptest::prelude::*;
use serde_json::json;

use crate::ansatz::{Angles, Program};
use crate::base::Effort;
use crate::base::random::stream;
use crate::circuit::Gate;
use crate::device::route::tests::{line, random_device};
use crate::device::{Optimize, Target};
use crate::problem::strategies::{Variety, config, example, space_of};
use crate::problem::{Move, Polynomial};
use crate::synthesis::tests::programs::*;
use crate::synthesis::{SynthesisSettings, plan};

fn cut(bits: usize, edges: impl IntoIterator<Item = (usize, usize)>, layers: usize) -> Program {
    let terms = edges.into_iter().zip(1..).map(|((a, b), index)| (vec![a, b], 0.2 + 0.07 * f64::from(index)));
    let start = (0..bits).map(|bit| bit % 3 == 0).collect();
    cbqoa(space_of(start, Polynomial::new(terms), (0..bits).map(Move::flip).collect()), 1, layers)
}

proptest! {
    #![proptest_config(config(240))]

    #[test]
    fn every_program_is_exact_on_random_graphs(
        program in prop_oneof![2 => cbqoa_programs(2..=7), 1 => mixed_programs(1..=5)],
        settings in all_settings(),
        fractional: bool,
        more_qubits in 0..4usize,
        seed: u64,
    ) {
        let target = random_device((program.start.len() + more_qubits).max(2), &mut stream(seed, 1));
        let fractional = fractional && !settings.parametric;
        checked(&program, &SynthesisSettings { target, fractional, ..settings }, Effort::Quick);
    }
}

#[test]
fn every_variety_is_exact_on_the_built_in_devices() {
    use Variety::*;
    for settings in ["ibm_kingston", "ibm_miami"].map(on) {
        for (seed, variety) in
            (0..).zip([Cut, Sat, Bisection, Portfolio, IndependentSet, VertexCover, Tour, Custom])
        {
            checked(&cbqoa(example(variety, 9, seed), 2, 2), &settings, Effort::Quick);
        }
        checked(&program_for(Bisection, 6, 0), &settings, Effort::Full);
    }
}

#[test]
fn dense_graphs_route_on_a_line_of_their_own_size() {
    let complete = || (0..6).flat_map(|a| (a + 1..6).map(move |b| (a, b)));
    let bipartite = cut(6, complete().filter(|&(a, b)| a < 3 && b >= 3), 3);
    let prism = cut(6, complete().filter(|&(a, b)| a / 3 == b / 3 || a + 3 == b), 3);
    for program in [bipartite, prism, cut(6, complete(), 3)] {
        for optimize in [Optimize::Gates, Optimize::Depth] {
            checked(
                &program,
                &SynthesisSettings { target: line(6), optimize, ..Default::default() },
                Effort::Quick,
            );
        }
    }
}

#[test]
fn bits_without_a_wire_find_a_qubit_on_a_full_device() {
    let moves = vec![Move::swap(0, 5), Move::swap(1, 3), Move::flip(2), Move::flip(7)];
    let program = program_of("10011010", moves, Polynomial::new([(vec![0, 1], 1.0), (vec![2, 3, 7], -0.6)]));
    for qubits in [8, 12] {
        let settings = SynthesisSettings { target: line(qubits), ancillas: Some(0), ..Default::default() };
        assert_eq!(checked(&program, &settings, Effort::Full).metrics.qubits, 8);
    }
}

#[test]
fn weights_of_any_sign_and_size_give_legal_rzz_angles() {
    let mut program = cut(3, [], 1);
    program.cost.polynomial = Polynomial::new([(vec![0, 1], -1.0), (vec![1, 2], 7.0)]);
    let plan =
        plan(&program, &SynthesisSettings { fractional: true, ..on("ibm_kingston") }, Effort::Quick).unwrap();
    let built = built_and_checked(&program, &plan, &Angles { gamma: vec![2.5], ..angles(&program) });
    let rzz = built.circuit.on_device().unwrap().gates.iter().filter(|gate| matches!(gate, Gate::Zz(..)));
    let angles: Vec<f64> = rzz.filter_map(Gate::angle_value).collect();
    assert!(angles.len() >= 2 && angles.iter().all(|&angle| angle > 0.0 && angle <= FRAC_PI_2));
}

#[test]
fn swaps_on_a_ring_take_three_gates_each_in_every_step() {
    let couplings: Vec<_> = (0..8).map(|qubit| [qubit, (qubit + 1) % 8]).collect();
    let file = json!({"format": 1, "qubits": 8, "couplings": couplings});
    let ring = SynthesisSettings {
        target: Target::from_json(file.to_string().as_bytes()).unwrap(),
        ..Default::default()
    };
    let program = cbqoa(bisection(4, Polynomial::default()), 4, 0);
    assert!(checked(&program, &ring, Effort::Quick).metrics.two_qubit_gates < 3 * 16 * 4);
}

#[test]
fn a_circuit_can_fill_a_device() {
    let settings = on("ibm_miami");
    let bits = settings.target.max_qubits().unwrap();
    for bits in [bits - 1, bits] {
        let program =
            cut(bits, (0..bits).flat_map(|bit| [(bit, (bit + 1) % bits), (bit, (bit + 7) % bits)]), 1);
        let metrics = plan(&program, &settings, Effort::Quick).unwrap().estimate().metrics;
        assert!(metrics.two_qubit_gates < 250 * bits, "{metrics:?}");
    }
}
