// LEFTOVER

use num_complex::Complex64;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::ansatz::{Parameters, Shape};
use crate::base::random::{Random, stream};
use crate::problem::{Bits, Condition, Move, Penalised, Polynomial, Space};
use crate::simulate::{Limits, Settings};

pub(super) const SETTINGS: Settings =
    Settings { bins: 1000, limits: Limits { memory: 1 << 30 }, rng_seed: 7 };

#[track_caller]
pub(super) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

pub(super) fn random_cost(bits: usize, terms: usize, degree: usize, random: &mut Random) -> Polynomial {
    let term = |_| {
        let bits = (0..random.random_range(1..=degree)).map(|_| random.random_range(0..bits)).collect();
        (bits, random.random_range(-1.0..1.0))
    };
    Polynomial::new((0..terms).map(term).chain([(vec![], 2.5)]))
}

pub(super) fn shape_of(start: Bits, cost: Polynomial, moves: Vec<Move>, trotter_steps: usize) -> Shape {
    let gain = |tau: &Move| {
        let mut moved = start.clone();
        tau.apply(&mut moved);
        cost.value(&start) - cost.value(&moved)
    };
    let gains = moves.iter().map(gain).collect();
    Shape {
        space: Space { start, cost, moves, gains, penalised: None },
        pruned_cost: None,
        trotter_steps,
        layers: 3,
    }
}

/// Swaps of every one among `bits` with every zero, in rounds.
pub(super) fn swaps(start: &Bits, bits: std::ops::Range<usize>) -> Vec<Move> {
    let (ones, zeros): (Vec<usize>, Vec<usize>) = bits.partition(|&bit| start[bit]);
    let round = |k| {
        ones.iter()
            .enumerate()
            .map(|(i, &one)| Move::swap(one, zeros[(i + k) % zeros.len()]))
            .collect::<Vec<_>>()
    };
    (0..zeros.len()).flat_map(round).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Flips,
    Penalised,
    Bisection,
    /// Some of a bisection's moves, shuffled.
    Pruned,
    TwoGroups,
    Ring,
    Independent,
    Tour,
    /// Swaps on most bits, and flips on the others, with controls or without.
    Mixed,
}

pub(super) const KINDS: [Kind; 9] = {
    use Kind::*;
    [Flips, Penalised, Bisection, Pruned, TwoGroups, Ring, Independent, Tour, Mixed]
};

/// A shape on at least six bits. An odd seed gives it a pruned cost.
pub(super) fn case(kind: Kind, bits: usize, seed: u64) -> Shape {
    let mut random = stream(seed, kind as u64);
    let mut start: Bits = (0..bits).map(|bit| bit % 2 == 1).collect();
    start[..bits / 2].shuffle(&mut random);
    let moves = match kind {
        Kind::Flips | Kind::Penalised => (0..bits).rev().map(Move::flip).collect(),
        Kind::Bisection => swaps(&start, 0..bits),
        Kind::Pruned => {
            let mut moves = swaps(&start, 0..bits);
            moves.shuffle(&mut random);
            moves.truncate(bits * 5 / 4);
            moves
        }
        Kind::TwoGroups => [swaps(&start, 0..bits / 2), swaps(&start, bits / 2..bits)].concat(),
        Kind::Ring => (0..bits).map(|bit| Move::swap(bit, (bit + 1) % bits)).collect(),
        Kind::Independent => {
            start = (0..bits).map(|bit| bit == 2).collect();
            let neighbours = |bit: usize| [1, 3, bits - 3, bits - 1].map(|step| (bit + step) % bits).to_vec();
            (0..bits).map(|bit| Move::flip_if(bit, neighbours(bit), false)).collect()
        }
        Kind::Tour => {
            start = (0..bits).map(|bit| (bit / 2 + 1) >> (bit % 2) & 1 == 1).collect();
            let segment = |i: usize| vec![2 * i, 2 * i + 1];
            (0..bits / 2)
                .flat_map(|i| (0..i).map(move |j| Move::swap_segments(segment(i), segment(j))))
                .collect()
        }
        Kind::Mixed => {
            let flips =
                [Move::flip(bits - 1), Move::flip_if(bits - 2, vec![bits - 1], true), Move::flip(bits - 1)];
            [&flips[..2], &swaps(&start, 0..bits - 2), &flips[2..]].concat()
        }
    };
    let objective = random_cost(bits, 4 * bits, 2 + seed as usize % 3, &mut random);
    let steps = if matches!(kind, Kind::Flips | Kind::Penalised) { 1 } else { 2 };
    let mut shape = shape_of(start.clone(), objective.clone(), moves.clone(), steps);
    if kind == Kind::Penalised {
        let coefficients: Vec<(usize, f64)> = (0..bits).map(|bit| (bit, (1 + bit % 3) as f64)).collect();
        let level: f64 = coefficients.iter().filter(|term| start[term.0]).map(|term| term.1).sum();
        let square = coefficients.iter().flat_map(|&(i, a)| {
            coefficients
                .iter()
                .map(move |&(j, b)| (vec![i, j], 40.0 * a * b))
                .chain([(vec![i], -80.0 * a * level)])
        });
        let own = objective.terms().iter().map(|term| (term.bits.clone(), term.coefficient));
        shape = shape_of(start, Polynomial::new(own.chain(square)), moves, 1);
        let conditions = vec![Condition { coefficients, low: level - 1.5, high: level + 0.5 }];
        shape.space.penalised = Some(Penalised { objective, conditions });
    }
    let large = shape.space.cost.terms().iter().filter(|term| term.coefficient.abs() > 0.2);
    shape.pruned_cost =
        (seed % 2 == 1).then(|| Polynomial::new(large.map(|term| (term.bits.clone(), term.coefficient))));
    shape
}

pub(super) fn parameters(t: f64, theta: f64) -> Parameters {
    Parameters { t, theta, beta: vec![1.9, -2.3, 1.1], gamma: vec![0.37, 0.61, 0.23] }
}

pub(super) fn turn(angle: f64) -> Complex64 {
    Complex64::new(libm::cos(angle), libm::sin(angle))
}
