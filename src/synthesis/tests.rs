use rand::RngExt;
use rand::seq::SliceRandom;

use super::controlled::controlled_rz;
use super::examples::{self, FAMILIES, Family};
use super::invariants::Invariants;
use super::leftover::logical;
use super::*;
use crate::ansatz::Shape;
use crate::base::random::stream;
use crate::circuit::simulator::testing::{assert_distribution, assert_same_action};
use crate::circuit::size;
use crate::circuit::{Angle, Basis, Circuit, Gate, Literal, Qubit, conjugate};
use crate::problem::{Bits, Move, Polynomial};

const CX: Options = Options { basis: Basis::Cx, goal: Goal::Gates, ancillas: 1, thorough: false };

fn count(gates: &[Gate], basis: Basis) -> usize {
    size(gates, basis).0
}

fn literals(k: usize) -> Vec<Literal> {
    (0..k).map(|i| (Qubit::new(i), i % 3 != 1)).collect()
}

fn clues(k: usize) -> Vec<Clue> {
    literals(k).into_iter().map(Clue::from).collect()
}

fn ancillas(k: usize, count: usize) -> Vec<Literal> {
    (k..k + count).map(|i| (Qubit::new(i), false)).collect()
}

#[track_caller]
fn assert_acts_as(gates: Vec<Gate>, expected: Vec<Gate>, inputs: usize) {
    assert_same_action(&Circuit::new(inputs, gates), &Circuit::new(inputs, expected), inputs);
}

/// For gates too wide to try on every string: the string of `literals`, with a few qubits in superposition.
#[track_caller]
fn assert_acts_near(literals: &[Literal], gates: &[Gate], expected: &[Gate]) {
    for seed in 0..12 {
        let mut near = literals.to_vec();
        near.shuffle(&mut stream(seed, 0));
        let ones = near.iter().enumerate().filter(|&(i, &(_, value))| value != (seed > 8 && i % 2 == 1));
        let mut input: Vec<Gate> = ones.map(|(_, &(qubit, _))| Gate::X(qubit)).collect();
        input.extend(near[..4].iter().map(|&(qubit, _)| Gate::Ry(qubit, 1.1.into())));
        assert_acts_as([&input, gates].concat(), [&input, expected].concat(), 0);
    }
}

/// A shape of each family and size, some with moves left out, more steps or more layers.
fn shapes() -> impl Iterator<Item = (Shape, u64)> {
    (0..45).flat_map(|seed| FAMILIES.map(|family| (family, seed))).map(|(family, seed)| {
        let random = &mut stream(seed, 50 + family as u64);
        let mut shape = examples::shape(family, 2 + seed as usize % 9, seed);
        let share = [1.0, 0.6, 0.3][random.random_range(0..3)];
        let kept: Vec<usize> = (0..shape.space.moves.len()).filter(|_| random.random_bool(share)).collect();
        (shape.trotter_steps, shape.layers) =
            (random.random_range(1..=2), [0, 1, 1, 2, 2][random.random_range(0..5)]);
        (shape.reordered(&kept), seed)
    })
}

#[test]
fn the_logical_circuit_is_the_ansatz() {
    for (shape, seed) in shapes() {
        let ansatz = examples::ansatz(&shape, seed);
        let circuit = logical(&ansatz, seed % 2 == 0);
        assert_eq!(circuit.verify(), Ok(()));
        assert_distribution(&circuit, &examples::distribution(&ansatz));
    }
}

#[test]
fn every_recipe_is_the_ansatz_within_its_ancillas() {
    for (index, (shape, seed)) in shapes().enumerate() {
        let random = &mut stream(index as u64, 3);
        let options = Options {
            basis: [Basis::Cx, Basis::Zz][random.random_range(0..2)],
            goal: [Goal::Gates, Goal::Depth][random.random_range(0..2)],
            ancillas: [0, 1, 4][random.random_range(0..3)],
            thorough: false,
        };
        let order = move_order(&shape.space);
        let shape = if random.random() { shape.reordered(&order) } else { shape };
        let ansatz = examples::ansatz(&shape, seed);
        let circuit = Recipe::new(&shape, &options).circuit(&ansatz, random.random());
        assert_eq!(circuit.verify(), Ok(()));
        assert!(circuit.qubits <= ansatz.start.len() + options.ancillas);
        assert_distribution(&circuit, &examples::distribution(&ansatz));
    }
}

#[test]
fn a_phase_is_right_with_any_number_of_ancillas() {
    let angle = Angle::from(0.83);
    for (k, spare) in (1..=10).flat_map(|k| [0, 1, 3].map(|spare| (k, spare))) {
        for options in [CX, Options { basis: Basis::Zz, goal: Goal::Depth, ..CX }] {
            let gates = phase(&clues(k), &ancillas(k, spare), angle, &options);
            assert_acts_as(gates, vec![Gate::Phase(literals(k), angle)], k);
        }
    }
    for (k, spare) in [(23, 0), (40, 0), (70, 0), (40, 1), (40, 7)] {
        let gates = phase(&clues(k), &ancillas(k, spare), angle, &CX);
        assert_acts_near(&literals(k), &gates, &[Gate::Phase(literals(k), angle)]);
    }
}

#[test]
fn a_phase_takes_six_gates_for_each_bit_with_one_ancilla() {
    for k in 2..=40 {
        for (basis, fewer) in [(Basis::Cx, 0), (Basis::Zz, 1)] {
            let gates = phase(&clues(k), &ancillas(k, 1), 1.0.into(), &Options { basis, ..CX });
            assert_eq!(count(&gates, basis), (6 * k - 12).max(2) - fewer, "{k} bits");
        }
    }
}

#[test]
fn a_phase_has_logarithmic_depth() {
    for k in [8usize, 40, 300, 2000] {
        let depth = |spare| size(&phase(&clues(k), &ancillas(k, spare), 1.0.into(), &CX), Basis::Cx).1 as f64;
        let levels = libm::log2(k as f64);
        assert!(
            depth(k) <= 5.0 * levels + 2.0 && depth(1) <= 18.0 * levels,
            "{k}: {} {}",
            depth(k),
            depth(1)
        );
    }
}

#[test]
fn a_phase_without_ancillas_is_linear() {
    let count = |k| count(&bare_phase(&literals(k), 1.0.into(), Basis::Cx), Basis::Cx);
    assert_eq!([2, 3, 4, 5, 6, 7, 8].map(count), [2, 6, 14, 28, 48, 76, 98]);
    for k in (9..=70).chain([200, 1000]) {
        assert!(count(k) < (70 * k).min(4 * (k - 1) * (k - 2) + 2), "{k}: {}", count(k));
    }
}

#[test]
fn controlled_rotations_are_right_and_follow_their_table() {
    let rotation = |m: usize| {
        let (target, angle) = (Qubit::new(m), Angle::from(0.9));
        let gates = conjugate(vec![Gate::H(target)], controlled_rz(&literals(m), target, angle));
        (gates, vec![Gate::ControlledRx { controls: literals(m), target, angle }])
    };
    for (m, expected) in (1..).zip([2, 4, 8, 14, 20, 28, 36, 44]) {
        let (gates, plain) = rotation(m);
        assert_eq!(count(&gates, Basis::Cx), expected);
        assert_acts_as(gates, plain, m + 1);
    }
    for m in [16, 29] {
        let (gates, plain) = rotation(m);
        assert_eq!(count(&gates, Basis::Cx), 12 * m - 38);
        assert_acts_near(&literals(m + 1), &gates, &plain);
    }
}

/// The CX count of the first `chosen` moves of a walk, on any reachable state.
fn walk_count(start: &str, moves: &[Move], chosen: usize, spare: usize) -> usize {
    let facts = Invariants::new(&start.parse().unwrap(), moves);
    let clean: Vec<Qubit> = (start.len()..start.len() + spare).map(Qubit::new).collect();
    count(&walk(moves[..chosen].iter().map(|tau| (tau, 0.4.into())), None, &facts, &clean, &CX), Basis::Cx)
}

fn independent_set(bits: usize, edges: &[(usize, usize)]) -> Vec<Move> {
    let neighbours =
        |bit| edges.iter().filter(move |&&(a, b)| a == bit || b == bit).map(move |&(a, b)| a + b - bit);
    (0..bits).map(|bit| Move::flip_if(bit, neighbours(bit).collect(), false)).collect()
}

#[test]
fn flips_in_an_independent_set_follow_their_table() {
    for (m, expected) in (1..).zip([1, 3, 7, 12, 18, 24, 30]) {
        let star: Vec<_> = (1..=m).map(|leaf| (0, leaf)).collect();
        assert_eq!(walk_count(&"0".repeat(m + 1), &independent_set(m + 1, &star), 1, 1), expected);
    }
}

#[test]
fn neighbours_in_a_clique_take_one_gate_each() {
    let complete: Vec<_> = (0..6).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    assert_eq!(walk_count("001000", &independent_set(6, &complete), 1, 0), 5);
}

#[test]
fn flips_share_the_and_of_common_controls() {
    let bipartite: Vec<_> = (0..4).flat_map(|a| (4..8).map(move |b| (a, b))).collect();
    let moves = independent_set(8, &bipartite);
    let counts = [0, 1, 2, 3].map(|spare| walk_count("00001111", &moves, 4, spare));
    assert_eq!(counts, [4 * 12, 6 + 4 * 7, 12 + 4 * 3, 18 + 4]);
}

#[test]
fn segment_swaps_follow_their_table() {
    let swap = |width: usize| [Move::swap_segments((0..width).collect(), (width..2 * width).collect())];
    assert_eq!(walk_count("10", &swap(1), 1, 0), 2);
    assert_eq!(walk_count("1001", &swap(2), 1, 0), 12);
    for width in 3..7 {
        assert_eq!(walk_count(&format!("{:0<1$}", 1, 2 * width), &swap(width), 1, 1), 8 * width - 2);
    }
}

#[test]
fn the_seed_test_singles_the_seed_out() {
    for (shape, _) in shapes() {
        let Shape { space, .. } = &shape;
        let clues = Invariants::new(&space.start, &space.moves).seed_test();
        let closure = examples::walked(&examples::ansatz(&Shape { trotter_steps: 4, ..shape.clone() }, 0));
        for string in closure.keys() {
            let holds = |&(qubit, value): &Literal| string[qubit.index()] == value;
            let passed: Vec<&Clue> = clues.iter().take_while(|clue| holds(&clue.literal)).collect();
            assert!(passed.iter().flat_map(|clue| &clue.frees).all(holds));
            assert_eq!(passed.len() == clues.len(), *string == space.start);
        }
    }
}

#[test]
fn the_seed_test_is_short() {
    let length = |shape: Shape| Invariants::new(&shape.space.start, &shape.space.moves).seed_test().len();
    assert_eq!(length(examples::shape(Family::Bisection, 13, 0)), 6);
    let path = independent_set(5, &[(0, 1), (1, 2), (2, 3), (3, 4)]);
    assert_eq!(length(examples::shape_of("01010".parse().unwrap(), path, Polynomial::default())), 2);
    let five_cities = Shape {
        space: crate::problem::Space {
            start: "010000001100110".parse().unwrap(),
            ..examples::shape(Family::Tour, 15, 0).space
        },
        ..examples::shape(Family::Tour, 15, 0)
    };
    assert_eq!(length(five_cities), 5);
}

#[test]
fn the_papers_walk_has_xy_depth_half_the_bits_for_each_step() {
    for (bits, steps) in [(6, 1), (6, 3), (12, 2), (20, 3)] {
        let start: Bits = (0..bits).map(|bit| bit >= bits / 2).collect();
        let shape =
            examples::shape_of(start.clone(), examples::rounds(&start, |_| true), Polynomial::default());
        let shape = Shape { trotter_steps: steps, layers: 0, ..shape };
        assert!(move_order(&shape.space).is_sorted());
        assert_eq!(logical(&examples::ansatz(&shape, 0), false).metrics().two_qubit_depth, bits * steps / 2);
    }
}

#[test]
fn lone_swaps_take_one_gate_each_and_free_an_ancilla() {
    let moves = (0..5).map(|pair| Move::swap(2 * pair, 2 * pair + 1)).collect();
    let shape = examples::shape_of("1001101001".parse().unwrap(), moves, Polynomial::new([(vec![0], 1.0)]));
    let circuit = Recipe::new(&shape, &CX).circuit(&examples::ansatz(&shape, 0), false);
    assert_eq!((circuit.qubits, count(&circuit.gates, Basis::Cx)), (10, 5 + (6 * 5 - 12)));
}

#[test]
fn an_ancilla_is_taken_only_if_it_pays() {
    let qubits = |family, bits| {
        let shape = examples::shape(family, bits, 1);
        Recipe::new(&shape, &Options { ancillas: usize::MAX, ..CX })
            .circuit(&examples::ansatz(&shape, 0), false)
            .qubits
    };
    assert_eq!([qubits(Family::Cut, 3), qubits(Family::Bisection, 6), qubits(Family::Cut, 30)], [3, 6, 31]);
}

#[test]
fn edges_take_about_as_many_colours_as_the_largest_degree() {
    for seed in 0..60 {
        let (random, bipartite) = (&mut stream(seed, 0), seed % 2 == 0);
        let (size, density) = (random.random_range(2..30), random.random_range(0.1..1.0));
        let mut edges: Vec<_> = (0..size).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        edges.retain(|(a, b)| random.random_bool(density) && (!bipartite || (a + b) % 2 == 1));
        let degree =
            (0..size).map(|v| edges.iter().filter(|&&(a, b)| a == v || b == v).count()).max().unwrap();
        let rounds = colour_edges(&edges);
        assert!(rounds.len() <= degree + usize::from(!bipartite), "{} for degree {degree}", rounds.len());
        assert_eq!(rounds.concat().len(), edges.len());
        for round in rounds {
            let ends: std::collections::BTreeSet<_> =
                round.iter().flat_map(|&i| [edges[i].0, edges[i].1]).collect();
            assert_eq!(ends.len(), 2 * round.len());
        }
    }
}

#[test]
fn a_cost_term_on_a_last_swap_is_free() {
    let moves = vec![Move::swap(0, 1), Move::swap(1, 2)];
    let with_cost = |cost| {
        let shape = examples::shape_of("011".parse().unwrap(), moves.clone(), cost);
        let forms = vec![cost::Form::plain(shape.phase())];
        let (frame, forms) = cost::framed(forms, &last_swaps(moves.iter(), 3), &CX);
        (frame, count(&cost::Phaser::of_forms(forms, 3, 0, &CX).gates(&[]), Basis::Cx))
    };
    let zz = |a, b| Polynomial::new([(vec![a, b], 2.0), (vec![a], -1.0), (vec![b], -1.0)]);
    assert_eq!(with_cost(zz(1, 2)), (vec![(1, 2)], 0));
    assert_eq!(with_cost(zz(0, 1)), (vec![], 2));
}

#[test]
fn a_walk_from_the_seed_skips_what_is_known() {
    let from_seed = |start: &str, moves: &[Move], stray_phases| {
        let start: Bits = start.parse().unwrap();
        let (facts, ending) = (Invariants::new(&start, moves), Ending { frame: &[], stray_phases });
        let steps = moves.iter().map(|tau| (tau, 0.4.into()));
        count(&walk_until(ending, steps, Some(&start), &facts, &[], &CX), Basis::Cx)
    };
    assert_eq!(from_seed("100001", &[Move::swap_segments(vec![0, 1, 2], vec![3, 4, 5])], false), 2 * 2 - 1);
    for (m, exact, loose) in [(1, 1, 1), (2, 3, 3), (3, 7, 6), (4, 12, 10), (5, 18, 14)] {
        let star = independent_set(m + 1, &(0..m).map(|leaf| (leaf, m)).collect::<Vec<_>>());
        let counts = [false, true].map(|stray_phases| from_seed(&("1".repeat(m) + "0"), &star, stray_phases));
        assert_eq!(counts, [exact, loose]);
    }
}
