//! Whole programs on devices.

use std::f64::consts::FRAC_PI_2;

use proptest::prelude::*;
use serde_json::json;

use crate::ansatz::{Angles, Program};
use crate::base::Effort;
use crate::base::random::stream;
use crate::circuit::simulator::testing::assert_same_state;
use crate::circuit::{Angle, Circuit, Gate, Wire};
use crate::device::route::tests::{chip, line, random_device};
use crate::device::route::{InputStates, Topology, expand};
use crate::device::{Optimize, Target};
use crate::problem::strategies::{Variety, config, example, space_of};
use crate::problem::{Move, Polynomial};
use crate::synthesis::cost::coupled::line::twine_on_comb;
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
            checked(&cbqoa(example(variety, 7, seed), 2, 2), &settings, Effort::Quick);
        }
        checked(&program_for(Bisection, 6, 0), &settings, Effort::Full);
    }
}

#[test]
fn dense_graphs_route_on_a_line_of_their_own_size() {
    let bipartite = cut(6, complete(6).filter(|&(a, b)| a < 3 && b >= 3), 3);
    let prism = cut(6, complete(6).filter(|&(a, b)| a / 3 == b / 3 || a + 3 == b), 3);
    for program in [bipartite, prism, cut(6, complete(6), 3)] {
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
    let across = (0..30).filter(|qubit| qubit % 6 < 5).map(|qubit| [qubit, qubit + 1]);
    let grid: Vec<_> = across.chain((6..30).map(|qubit| [qubit - 6, qubit])).collect();
    let file = json!({"format": 1, "qubits": 30, "couplings": grid});
    let target = Target::from_json(file.to_string().as_bytes()).unwrap();
    let settings = SynthesisSettings { target, ..Default::default() };
    for bits in [29, 30] {
        let program =
            cut(bits, (0..bits).flat_map(|bit| [(bit, (bit + 1) % bits), (bit, (bit + 7) % bits)]), 1);
        let metrics = plan(&program, &settings, Effort::Quick).unwrap().estimate().metrics;
        assert!(metrics.two_qubit_gates < 250 * bits, "{metrics:?}");
    }
}

fn gates(program: &Program, settings: &SynthesisSettings) -> usize {
    plan(program, settings, Effort::Quick).unwrap().estimate().metrics.two_qubit_gates
}

fn complete(bits: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..bits).flat_map(move |a| (a + 1..bits).map(move |b| (a, b)))
}

#[test]
fn a_path_stays_linear_beyond_the_tokens_that_have_a_number() {
    let path = cut(136, (1..136).map(|bit| (bit - 1, bit)), 1);
    let gates = gates(&path, &on("ibm_kingston"));
    // With its phase from the general router, it takes over 100 gates for each bit.
    assert!(gates < 27 * 136, "{gates}");
}

#[test]
fn a_comb_takes_all_couplings_in_fewer_gates_than_a_line() {
    for (device, bits) in [("ibm_kingston", 9), ("ibm_miami", 11)] {
        let target = on(device).target;
        let comb = &chip(&target).regions(Topology::Comb, bits)[0];
        let angle = |(a, b): (usize, usize)| Angle::from(0.1 * a as f64 + 0.37 * b as f64);
        let couplings = complete(bits).map(|pair| (pair, angle(pair))).collect();
        let layout: Vec<usize> = (0..bits).map(|wire| (4 * wire + 2) % bits).collect();
        let layer = twine_on_comb(&couplings, &layout, comb);
        let gates = expand(&layer.gates, bits, InputStates::Any);
        assert!(gates.iter().filter_map(Gate::pair).all(|(a, b)| comb.core.adjacent(a.index(), b.index())));
        assert!(cx_count(&gates) < bits * bits - 1, "{} on {device}", cx_count(&gates));

        let prepare = |layout: &[usize]| -> Vec<Gate> {
            (0..bits)
                .map(|wire| Gate::Ry(Wire::new(layout[wire]), (0.9 + 0.1 * wire as f64).into()))
                .collect()
        };
        let at_end = |wire: usize| Wire::new(layer.end[wire]);
        let plain = complete(bits).map(|(a, b)| Gate::Zz(at_end(a), at_end(b), angle((a, b)))).collect();
        assert_same_state(
            &Circuit::new(bits, [prepare(&layout), gates].concat()),
            &Circuit::new(bits, [prepare(&layer.end), plain].concat()),
        );
    }
}

#[test]
fn each_group_of_swaps_slides_on_its_own_stretch() {
    let group = |ones: &'static [usize], zeros: &'static [usize]| {
        ones.iter().flat_map(move |&one| zeros.iter().map(move |&zero| Move::swap(one, zero)))
    };
    let moves = group(&[0, 5], &[2, 7, 8]).chain(group(&[1, 4], &[3, 9])).chain([Move::flip(6)]).collect();
    let program = program_of("1100110000", moves, Polynomial::new([(vec![0, 3], 1.0), (vec![6, 8], -0.4)]));
    let settings = SynthesisSettings { target: line(11), optimize: Optimize::Gates, ..Default::default() };
    checked(&program, &settings, Effort::Quick);
    // Three gates for each of the 10 moves, less one for each of the 7 with a known input.
    let walk = gates(&Program { layers: 0, ..program }, &settings);
    assert!(walk <= 3 * 10 - 7, "{walk}");
}

#[test]
fn each_goal_wins_by_its_own_measure() {
    // Qubits that lose their phase within 30 layers make waiting as harmful as the gates.
    let couplings: Vec<_> =
        (1..9).map(|qubit| json!({"qubits": [qubit - 1, qubit], "error": 0.002})).collect();
    let file = json!({"format": 1, "qubits": vec![json!({"t2_us": 15}); 9], "couplings": couplings});
    let target = Target::from_json(file.to_string().as_bytes()).unwrap();
    let (mut gates, mut faults) = ([0; 2], [0.0; 2]);
    for skipped in 2..6 {
        let program = cut(7, complete(7).filter(|&(a, b)| (a + 2 * b) % skipped != 0), 1);
        for (place, optimize) in [Optimize::Gates, Optimize::Faults].into_iter().enumerate() {
            let settings = SynthesisSettings { target: target.clone(), optimize, ..Default::default() };
            let estimate = plan(&program, &settings, Effort::Quick).unwrap().estimate().clone();
            let noise = estimate.noise.unwrap();
            gates[place] += estimate.metrics.two_qubit_gates;
            faults[place] += noise.gate_faults + noise.wait_faults;
        }
    }
    assert!(gates[0] < gates[1] && faults[1] < faults[0], "{gates:?} gates, {faults:?} faults");
}

#[test]
fn a_plan_does_not_depend_on_those_before_it() {
    let circuit = |program: &Program, settings: &SynthesisSettings| {
        plan(program, settings, Effort::Quick).unwrap().build(&angles(program)).unwrap().circuit
    };
    let shared = on("ibm_kingston");
    for (seed, variety) in (0..).zip([Variety::Cut, Variety::Bisection, Variety::Sat, Variety::Bisection]) {
        let program = cbqoa(example(variety, 8, seed), 1, 2);
        assert_eq!(circuit(&program, &shared), circuit(&program, &on("ibm_kingston")));
    }
}
