use proptest::prelude::*;
use rand::seq::SliceRandom;

use super::all_to_all::bare_phase;
use super::and_tree::plain_literals;
use super::controlled::controlled_rz;
use super::coupled::{search, tree::SiteRole};
use super::*;
use crate::base::random::stream;
use crate::circuit::simulator::testing::{assert_same_action, assert_same_state};
use crate::circuit::{Basis, Circuit};
use crate::device::Optimize;
use crate::device::route::{BeamSettings, CouplingGraph};
use crate::problem::Move;
use crate::problem::strategies::{Variety, config, pruned, reached, spaces};
use crate::synthesis::tests::programs::{CX, cx_count};

fn literals(k: usize) -> Vec<Control> {
    (0..k).map(|i| (Wire::new(i), i % 3 != 1)).collect()
}

/// The phase on `k` literals, with `spare` ancillas.
fn phase_on(k: usize, spare: usize, lowering: &Lowering) -> Vec<Gate> {
    let clean: Vec<Wire> = (k..k + spare).map(Wire::new).collect();
    phase(&plain_literals(&literals(k)), &zeros(&clean), 0.83.into(), lowering)
}

#[track_caller]
fn assert_acts_as(gates: Vec<Gate>, expected: Vec<Gate>, inputs: usize) {
    assert_same_action(&Circuit::new(inputs, gates), &Circuit::new(inputs, expected), inputs);
}

/// For gates too wide to try on every string: the string of `literals`, with a few qubits in superposition.
#[track_caller]
fn assert_acts_near(literals: &[Control], gates: &[Gate], expected: &[Gate]) {
    for seed in 0..12 {
        let mut near = literals.to_vec();
        near.shuffle(&mut stream(seed, 0));
        let ones = near.iter().enumerate().filter(|&(i, &(_, value))| value != (seed > 8 && i % 2 == 1));
        let mut input: Vec<Gate> = ones.map(|(_, &(qubit, _))| Gate::X(qubit)).collect();
        input.extend(near[..4].iter().map(|&(qubit, _)| Gate::Ry(qubit, 1.1.into())));
        assert_acts_as([&input, gates].concat(), [&input, expected].concat(), 0);
    }
}

#[test]
fn a_phase_is_right_with_any_number_of_ancillas() {
    let plain = |k| vec![Gate::Phase(literals(k), 0.83.into())];
    for (k, spare) in (1..=10).flat_map(|k| [0, 1, 3].map(|spare| (k, spare))) {
        for lowering in [CX, Lowering { basis: Basis::Zz, optimize: Optimize::Depth, ..CX }] {
            assert_acts_as(phase_on(k, spare, &lowering), plain(k), k);
        }
    }
    for (k, spare) in [(23, 0), (40, 0), (70, 0), (40, 1), (40, 7)] {
        assert_acts_near(&literals(k), &phase_on(k, spare, &CX), &plain(k));
    }
}

#[test]
fn a_phase_takes_six_gates_for_each_bit_with_one_ancilla() {
    for k in 2..=40 {
        for (basis, fewer) in [(Basis::Cx, 0), (Basis::Zz, 1)] {
            let size = basis.size(&phase_on(k, 1, &Lowering { basis, ..CX }));
            assert_eq!(size.gates, (6 * k - 12).max(2) - fewer, "{k} bits");
        }
    }
}

#[test]
fn a_phase_has_logarithmic_depth() {
    for k in [8, 40, 300, 2000] {
        let [wide, narrow] = [k, 1].map(|spare| Basis::Cx.size(&phase_on(k, spare, &CX)).depth as f64);
        let levels = libm::log2(k as f64);
        assert!(wide <= 5.0 * levels + 2.0 && narrow <= 18.0 * levels, "{k}: {wide} {narrow}");
    }
}

#[test]
fn a_phase_without_ancillas_is_linear() {
    let count = |k| cx_count(&bare_phase(&literals(k), 1.0.into(), Basis::Cx));
    assert_eq!([2, 3, 4, 5, 6, 7, 8].map(count), [2, 6, 14, 28, 48, 76, 98]);
    for k in (9..=70).chain([200, 1000]) {
        assert!(count(k) < (70 * k).min(4 * (k - 1) * (k - 2) + 2), "{k}: {}", count(k));
    }
}

#[test]
fn controlled_rotations_are_right_and_follow_their_table() {
    let rotation = |m: usize| {
        let (target, angle) = (Wire::new(m), Angle::from(0.9));
        let gates = conjugate(vec![Gate::H(target)], controlled_rz(&literals(m), target, angle));
        (gates, vec![Gate::ControlledRx { controls: literals(m), target, angle }])
    };
    for (m, expected) in (1..).zip([2, 4, 8, 14, 20, 28, 36, 44]) {
        let (gates, plain) = rotation(m);
        assert_eq!(cx_count(&gates), expected);
        assert_acts_as(gates, plain, m + 1);
    }
    for m in [16, 29] {
        let (gates, plain) = rotation(m);
        assert_eq!(cx_count(&gates), 12 * m - 38);
        assert_acts_near(&literals(m + 1), &gates, &plain);
    }
}

proptest! {
    #![proptest_config(config(360))]

    #[test]
    fn the_seed_test_singles_the_seed_out(
        space in prop_oneof![spaces(Variety::ALL, 2..=9), pruned(spaces(Variety::ALL, 2..=9))],
    ) {
        let literals = seed_test(&Invariants::new(&space.start, &space.moves));
        for string in reached(&space) {
            let holds = |&(wire, value): &Control| string[wire.index()] == value;
            let passed: Vec<_> = literals.iter().take_while(|literal| holds(&literal.control)).collect();
            assert!(passed.iter().flat_map(|literal| &literal.implied).all(holds));
            assert_eq!(passed.len() == literals.len(), string == space.start);
        }
    }
}

#[test]
fn the_seed_test_is_short() {
    let length =
        |start: &str, moves: Vec<Move>| seed_test(&Invariants::new(&start.parse().unwrap(), &moves)).len();
    assert_eq!(length("0101010101010", (1..13).map(|bit| Move::swap(0, bit)).collect()), 6);
    let on_path =
        |bit: usize| Move::flip_if(bit, (0..5).filter(|&other| bit.abs_diff(other) == 1).collect(), false);
    assert_eq!(length("01010", (0..5).map(on_path).collect()), 2);
    let with_first = |city: usize| Move::swap_segments(vec![0, 1, 2], (3 * city..3 * city + 3).collect());
    assert_eq!(length("010000001100110", (1..5).map(with_first).collect()), 5);
}

#[test]
fn one_ancilla_gives_an_and_tree_of_linear_size_on_a_line() {
    for tokens in [2, 3, 4, 7, 10, 24, 60] {
        let roles: Vec<SiteRole> =
            [SiteRole::Clean(0)].into_iter().chain((0..tokens).map(SiteRole::Token)).collect();
        let path = CouplingGraph::new(roles.len(), (1..roles.len()).map(|site| (site - 1, site)));
        let beam = BeamSettings { width: 2, depth_weight: 0.0, variant: 0 };
        let gates = search::phase(&path, &roles, 0.7.into(), beam).unwrap();
        assert!(gates.iter().filter_map(Gate::pair).all(|(a, b)| a.0.abs_diff(b.0) == 1));
        assert!(cx_count(&gates) <= 20 * usize::from(tokens), "{} gates for {tokens} bits", cx_count(&gates));

        // The marked string beside each string that differs from it in up to two bits, so that the state is sparse.
        let sites = || (1..=u32::from(tokens)).map(Wire);
        let phase = Gate::Phase(sites().map(|site| (site, true)).collect(), 0.7.into());
        for open in sites().step_by(1 + usize::from(tokens) / 12) {
            let also = |site: Wire| site == open || site.0 == open.0 * 7 % u32::from(tokens);
            let prepare: Vec<Gate> =
                sites().map(|site| if also(site) { Gate::H(site) } else { Gate::X(site) }).collect();
            let after = |gates: &[Gate]| Circuit::new(roles.len(), [&prepare, gates].concat());
            assert_same_state(&after(&gates), &after(std::slice::from_ref(&phase)));
        }
    }
}

#[test]
fn dormant_bits_are_tested_like_tokens() {
    // A ladder of two rows, whose first site is clean and whose last holds a bit that is not tested.
    let ladder = CouplingGraph::new(12, (2..12).map(|site| (site - 2, site)).chain([(0, 1), (6, 7)]));
    let mut roles = vec![SiteRole::Clean(0)];
    roles.extend((0..6).map(SiteRole::Token).chain([SiteRole::Dormant; 4]).chain([SiteRole::Other]));
    let beam = BeamSettings { width: 2, depth_weight: 0.3, variant: 1 };
    let gates = search::phase(&ladder, &roles, 0.7.into(), beam).unwrap();
    assert!(gates.iter().filter_map(Gate::pair).all(|(a, b)| ladder.adjacent(a.index(), b.index())));
    let phase = Gate::Phase((1..11).map(|site| (Wire(site), true)).collect(), 0.7.into());
    let prepare: Vec<Gate> = (1..11).map(|site| Gate::H(Wire(site))).collect();
    let after = |gates: &[Gate]| Circuit::new(12, [&prepare, gates].concat());
    assert_same_state(&after(&gates), &after(&[phase]));
}
