//! The circuits that need arithmetic, against the definitions of their algorithms.

use super::programs::*;
use crate::ansatz::{Algorithm, Ingredients, Program, StepGrid};
use crate::base::Effort;
use crate::circuit::simulator::testing::outcomes;
use crate::circuit::{Circuit, Gate, Wire};
use crate::problem::strategies::{Variety, example, reached, space_of};
use crate::problem::{Bits, Move, Polynomial, Problem, Space};
use crate::synthesis::index::{Indexing, indexing};
use crate::synthesis::settings::GateLevel;
use crate::synthesis::{NoCircuit, SynthesisSettings, plan, why_no_circuit};

const TARGETS: [&str; 3] = ["logical", "generic", "ionq"];

fn program(algorithm: Algorithm, space: &Space, layers: usize) -> Program {
    algorithm.program(Ingredients::of(space, layers))
}

/// A cost with small whole weights that tells the bits apart.
fn uneven(bits: usize) -> Polynomial {
    let chain = (1..bits).map(|bit| (vec![bit - 1, bit], (bit % 3) as f64 - 2.0));
    Polynomial::new(chain.chain([(vec![0], 3.0), (Vec::new(), 0.25)]))
}

/// Bits with the same letter swap among themselves, one with a `+` flips, and one with a `.` stays.
fn grouped(start: &str, letters: &str) -> Space {
    let mut moves = Vec::new();
    for (bit, letter) in letters.char_indices() {
        match letters[..bit].rfind(letter) {
            _ if letter == '+' => moves.push(Move::flip(bit)),
            Some(before) if letter != '.' => moves.push(Move::swap(before, bit)),
            _ => {}
        }
    }
    space_of(start.parse().unwrap(), uneven(start.len()), moves)
}

/// Through so many cities, with whole distances that differ by direction.
fn tour(cities: usize) -> Space {
    let row =
        |from: usize| (0..cities).map(|to| ((3 * from * from + 5 * to + from * to) % 7) as f64).collect();
    let problem = Problem::tsp((0..cities).map(row).collect()).unwrap();
    let backwards: Vec<String> = (1..=cities).rev().map(|city| city.to_string()).collect();
    let seed = problem.parse_start(&backwards.join(",")).unwrap();
    problem.whole(&seed, Default::default()).unwrap().space
}

fn sorted_costs(program: &Program, space: &Space) -> Vec<f64> {
    let mut costs: Vec<f64> = reached(space).iter().map(|x| program.cost.polynomial.value(x)).collect();
    costs.sort_by(f64::total_cmp);
    costs.dedup_by(|a, b| *a - *b < 1e-9);
    costs
}

#[test]
fn each_string_gets_its_place_in_ascending_order() {
    let spaces = [
        grouped("0101100", "aaaaaaa"),
        grouped("110111", "aaaaaa"),
        grouped("1001010", "ab+a.ba"),
        grouped("100100", "aaabbb"),
        tour(5),
        tour(7),
    ];
    for space in spaces {
        let bits = space.start.len();
        let Indexing { gates, digits } = indexing(&program(Algorithm::Qwoa, &space, 1), GateLevel::Logical);
        let mut strings: Vec<Bits> = reached(&space).into_iter().collect();
        strings.sort_by_key(Bits::to_index);
        assert_eq!(digits.iter().map(|digit| digit.radix).product::<usize>(), strings.len());
        for (place, string) in strings.iter().enumerate().step_by(1 + strings.len() / 40) {
            let input = string.positions(true).into_iter().map(|bit| Gate::X(Wire::new(bit)));
            let mut circuit = Circuit::new(bits, input.chain(gates.clone()).collect());
            circuit.measured = digits.iter().flat_map(|digit| digit.wires.clone()).collect();
            let (mut read, _) = outcomes(&circuit).into_iter().find(|&(_, chance)| chance > 0.999).unwrap();
            let (mut index, mut weight) = (0, 1);
            for digit in &digits {
                index += weight * (read as usize % (1 << digit.wires.len()));
                (read, weight) = (read >> digit.wires.len(), weight * digit.radix);
            }
            assert_eq!(index, place, "{string}");
        }
    }
}

#[test]
fn the_walk_is_on_the_cycle_of_exactly_the_feasible_strings() {
    let spaces = [
        grouped("010", "aaa"),
        grouped("010110", "aaaaaa"),
        grouped("0100100", "aaaaaaa"),
        grouped("100101", "a+ab.b"),
        tour(4),
        tour(5),
    ];
    for (space, target) in spaces.iter().zip(TARGETS.iter().cycle()) {
        checked(&program(Algorithm::Qwoa, space, 2), &on(target), Effort::Quick);
    }
}

#[test]
fn grovers_mixer_reflects_about_all_tours() {
    for target in TARGETS {
        checked(&program(Algorithm::GmQaoa, &tour(4), 2), &on(target), Effort::Quick);
    }
    let one_ancilla = SynthesisSettings { ancillas: Some(1), ..on("generic") };
    checked(&program(Algorithm::GmQaoa, &tour(5), 2), &one_ancilla, Effort::Quick);
    checked(&program(Algorithm::GmQaoa, &tour(6), 0), &one_ancilla, Effort::Quick);
}

#[test]
fn one_plan_serves_every_threshold_and_whole_weights_are_exact() {
    let clause = Polynomial::new([(vec![0, 1, 2, 3, 4], 3.0), (vec![1], -1.0), (vec![0, 4], 1.0)]);
    let long = Space { cost: clause, ..grouped("11111", "+++++") };
    let spaces = [grouped("0110", "++++"), grouped("01010", "aaaaa"), tour(4), long.clone(), long];
    for (space, target) in spaces.iter().zip(TARGETS.iter().cycle()) {
        let mut program = program(Algorithm::GmThQaoa, space, 1);
        assert_eq!(program.cost.polynomial, space.cost);
        let plan = plan(&program, &on(target), Effort::Quick).unwrap();
        let costs = sorted_costs(&program, space);
        let (lowest, highest) = (costs[0], costs[costs.len() - 1]);
        for threshold in [lowest - 99.0, lowest + 0.5, costs[costs.len() / 2] + 0.01, highest - 0.5, 1e9] {
            program.cost.threshold = Some(threshold);
            built_and_checked(&program, &plan, &angles(&program));
        }
    }
}

#[test]
fn other_weights_are_rounded_in_the_program_and_the_circuit_follows_it() {
    let weights = [
        (vec![0, 1], 0.731_928_461_7),
        (vec![1, 2], -std::f64::consts::FRAC_1_PI),
        (vec![2], 0.577_215_664_9),
    ];
    let space = Space { cost: Polynomial::new(weights), ..grouped("010", "+++") };
    let mut program = program(Algorithm::GmThQaoa, &space, 2);
    let unit = StepGrid::of(&program).unwrap().unit;
    assert_eq!(unit, 1.0 / 512.0);
    for x in reached(&space) {
        // Each of five Z terms is off by at most a quarter of the unit, at this string and at the start.
        assert!((program.cost.polynomial.value(&x) - space.cost.value(&x)).abs() <= 2.5 * unit);
    }
    program.cost.threshold = Some(sorted_costs(&program, &space)[2] + unit / 2.0);
    checked(&program, &on("generic"), Effort::Quick);
}

#[test]
fn decimals_and_tours_keep_their_own_unit() {
    let unit = |space: &Space| StepGrid::of(&program(Algorithm::GmThQaoa, space, 1)).unwrap().unit;
    let tenths = Polynomial::new([(vec![0], 0.1 + 0.2), (vec![0, 1], -0.7)]);
    assert_eq!(unit(&Space { cost: tenths, ..grouped("01", "++") }), 0.1);
    assert_eq!([unit(&tour(6)), unit(&tour(8))], [1.0, 1.0]);
}

#[test]
fn the_general_router_takes_them_to_a_device() {
    for algorithm in [Algorithm::Qwoa, Algorithm::GmThQaoa] {
        checked(&program(algorithm, &grouped("010", "aaa"), 1), &on("ibm_kingston"), Effort::Quick);
    }
}

#[test]
fn twice_the_bits_take_about_eight_times_the_gates_to_index() {
    let gates = |half: usize| {
        let space = bisection(half, Polynomial::default());
        cx_count(&indexing(&program(Algorithm::Qwoa, &space, 1), GateLevel::Lowered(CX.basis)).gates)
    };
    assert!(gates(16) < 10 * gates(8), "{} and {}", gates(8), gates(16));
}

#[test]
fn what_has_no_circuit_or_too_few_ancillas_says_so() {
    let sets = example(Variety::IndependentSet, 6, 0);
    let wide = bisection(22, Polynomial::default());
    for (algorithm, space, reason) in [
        (Algorithm::GmQaoa, &sets, NoCircuit::UniformState),
        (Algorithm::GmThQaoa, &sets, NoCircuit::UniformState),
        (Algorithm::Qwoa, &sets, NoCircuit::CycleIndex),
        (Algorithm::Qwoa, &wide, NoCircuit::WideIndex { most_bits: 40 }),
    ] {
        let program = program(algorithm, space, 1);
        assert_eq!(why_no_circuit(&program), Some(reason));
        let refusal = plan(&program, &on("generic"), Effort::Quick).unwrap_err();
        assert!(refusal.to_string().contains(&reason.to_string()));
    }
    for target in TARGETS {
        let none = SynthesisSettings { ancillas: Some(0), ..on(target) };
        let refusal = plan(&program(Algorithm::GmQaoa, &tour(4), 1), &none, Effort::Quick).unwrap_err();
        assert!(refusal.to_string().contains("needs 1 ancilla on this problem, and may have 0"));
    }
}
