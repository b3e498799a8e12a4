//! Random shapes of every kind for tests, and their distributions straight from the definition.

use std::collections::BTreeMap;

use num_complex::Complex64;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::ansatz::{Ansatz, Parameters, Shape};
use crate::base::random::{Random, stream};
use crate::circuit::simulator::testing::BINDING;
use crate::problem::{Bits, Move, Polynomial, Space};

/// The families of walks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// Plain flips under a quadratic cost.
    Cut,
    /// Plain flips under clauses of one to six literals.
    Sat,
    Bisection,
    /// Two groups of swaps.
    Portfolio,
    IndependentSet,
    VertexCover,
    /// Swaps of distinct segments.
    Tour,
    /// Any moves at all, which keep no invariant.
    Mixed,
}

pub(crate) const FAMILIES: [Family; 8] = {
    use Family::*;
    [Cut, Sat, Bisection, Portfolio, IndependentSet, VertexCover, Tour, Mixed]
};

/// One Trotter step and one layer.
pub(crate) fn shape_of(start: Bits, moves: Vec<Move>, cost: Polynomial) -> Shape {
    let space = Space { start, cost, gains: vec![0.0; moves.len()], moves, penalised: None };
    Shape { space, pruned_cost: None, trotter_steps: 1, layers: 1 }
}

/// A shape on about `bits` ≥ 2 bits with all of its family's moves.
pub(crate) fn shape(family: Family, bits: usize, seed: u64) -> Shape {
    let random = &mut stream(seed, family as u64);
    let mut start: Bits = (0..bits).map(|_| random.random()).collect();
    let moves = match family {
        Family::Cut | Family::Sat => (0..bits).map(Move::flip).collect(),
        Family::Bisection => {
            start = (0..bits).map(|bit| bit % 2 == 1).collect();
            start.shuffle(random);
            rounds(&start, |_| true)
        }
        Family::Portfolio => {
            [rounds(&start, |bit| bit % 2 == 0), rounds(&start, |bit| bit % 2 == 1)].concat()
        }
        Family::IndependentSet | Family::VertexCover => {
            guarded(&mut start, family == Family::VertexCover, random)
        }
        Family::Tour => tour(&mut start, random),
        Family::Mixed => (0..2 * bits).map(|_| any_move(bits, random)).collect(),
    };
    let cost = match family {
        Family::Cut | Family::Bisection => pairs(start.len(), 0.6, random),
        Family::Portfolio => pairs(start.len(), 1.0, random),
        Family::IndependentSet | Family::VertexCover => {
            Polynomial::new((0..bits).map(|bit| (vec![bit], -1.0)))
        }
        Family::Sat | Family::Tour | Family::Mixed => clauses(start.len(), 3 * bits, 1..=6, random),
    };
    shape_of(start, moves, cost)
}

/// The paper's rounds on the chosen bits.
pub(crate) fn rounds(start: &Bits, chosen: impl Fn(usize) -> bool) -> Vec<Move> {
    let mut sides = [true, false]
        .map(|value| start.positions(value).into_iter().filter(|&b| chosen(b)).collect::<Vec<_>>());
    sides.sort_by_key(Vec::len);
    let [a, b] = &sides;
    (0..b.len()).flat_map(|k| (0..a.len()).map(move |i| Move::swap(a[i], b[(i + k) % b.len()]))).collect()
}

fn guarded(start: &mut Bits, when: bool, random: &mut Random) -> Vec<Move> {
    let density = random.random_range(0.2..0.8);
    let mut neighbours = vec![Vec::new(); start.len()];
    for (a, b) in all_pairs(start.len()).filter(|_| random.random_bool(density)) {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    start.fill(when);
    let moves: Vec<Move> =
        neighbours.into_iter().enumerate().map(|(bit, by)| Move::flip_if(bit, by, when)).collect();
    for tau in moves.iter().rev().filter(|_| random.random_bool(0.8)) {
        tau.apply(start);
    }
    moves
}

fn tour(start: &mut Bits, random: &mut Random) -> Vec<Move> {
    let width = if start.len() > 8 { 3 } else { 2 };
    let mut cities: Vec<usize> = (0..1 << width).collect();
    cities.shuffle(random);
    cities.truncate((start.len() / width).max(2));
    *start = cities.iter().flat_map(|city| (0..width).map(move |place| city >> place & 1 == 1)).collect();
    let segment = |position: usize| (position * width..(position + 1) * width).collect();
    all_pairs(cities.len()).map(|(a, b)| Move::swap_segments(segment(a), segment(b))).collect()
}

fn any_move(bits: usize, random: &mut Random) -> Move {
    let chosen = some_bits(bits, random.random_range(2..=bits), random);
    let half = chosen.len() / 2;
    match random.random_range(0..3) {
        0 => Move::flip(chosen[0]),
        1 => Move::flip_if(chosen[0], chosen[1..].to_vec(), random.random()),
        _ => Move::swap_segments(chosen[..half].to_vec(), chosen[half..2 * half].to_vec()),
    }
}

fn some_bits(bits: usize, count: usize, random: &mut Random) -> Vec<usize> {
    let mut all: Vec<usize> = (0..bits).collect();
    all.shuffle(random);
    all.truncate(count);
    all
}

fn all_pairs(bits: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..bits).flat_map(move |a| (a + 1..bits).map(move |b| (a, b)))
}

/// Random weights on each bit and on a share of the pairs. Half of these costs have equal pair weights.
pub(crate) fn pairs(bits: usize, density: f64, random: &mut Random) -> Polynomial {
    let weighted: bool = random.random();
    let mut terms: Vec<_> = (0..bits).map(|bit| (vec![bit], random.random_range(-1.0..1.0))).collect();
    for (a, b) in all_pairs(bits) {
        let weight = if weighted { random.random_range(0.2..1.0) } else { 1.0 };
        terms.extend(random.random_bool(density).then_some((vec![a, b], weight)));
    }
    Polynomial::new(terms)
}

/// The weight of the random clauses that fail.
pub(crate) fn clauses(
    bits: usize,
    count: usize,
    lengths: std::ops::RangeInclusive<usize>,
    random: &mut Random,
) -> Polynomial {
    let clause = |_| {
        let mut product = vec![(Vec::new(), random.random_range(0.2..1.0))];
        for bit in some_bits(bits, random.random_range(lengths.clone()), random) {
            let positive: bool = random.random();
            let times = product
                .iter()
                .map(|(bits, c)| ([&bits[..], &[bit]].concat(), if positive { -c } else { *c }));
            product = times.chain(product.iter().filter(|_| positive).cloned()).collect();
        }
        product
    };
    Polynomial::new((0..count).flat_map(clause))
}

/// Random angles for the walk, and the β and γ that the simulator's test helpers bind.
pub(crate) fn ansatz(shape: &Shape, seed: u64) -> Ansatz {
    let [beta, gamma] = [BINDING.beta, BINDING.gamma].map(|values| values[..shape.layers].to_vec());
    let mut ansatz = shape.ansatz(&Parameters { t: 1.0, theta: 0.0, beta, gamma });
    let mut random = stream(seed, 99);
    ansatz.walk.iter_mut().for_each(|step| step.angle = random.random_range(0.2..1.3));
    ansatz
}

/// W|start⟩.
pub(crate) fn walked(ansatz: &Ansatz) -> BTreeMap<Bits, Complex64> {
    let mut state = BTreeMap::from([(ansatz.start.clone(), Complex64::ONE)]);
    for step in &ansatz.walk {
        for (string, amplitude) in std::mem::take(&mut state) {
            let mut moved = string.clone();
            let angle = if step.tau.apply(&mut moved) { step.angle } else { 0.0 };
            *state.entry(string).or_default() += amplitude * libm::cos(angle);
            *state.entry(moved).or_default() += amplitude * Complex64::I * libm::sin(angle);
        }
    }
    state
}

/// The probability of each outcome.
pub(crate) fn distribution(ansatz: &Ansatz) -> Vec<(u64, f64)> {
    let turn = |angle: f64| Complex64::new(libm::cos(angle), -libm::sin(angle));
    let walked = walked(ansatz);
    let mut state = walked.clone();
    for (&beta, &gamma) in ansatz.beta.iter().zip(&ansatz.gamma) {
        state
            .iter_mut()
            .for_each(|(string, amplitude)| *amplitude *= turn(gamma * ansatz.cost.value(string)));
        let overlap: Complex64 = walked.values().zip(state.values()).map(|(a, b)| a.conj() * b).sum();
        state.values_mut().zip(walked.values()).for_each(|(a, b)| *a += (turn(beta) - 1.0) * overlap * b);
    }
    state.into_iter().map(|(string, amplitude)| (string.to_index(), amplitude.norm_sqr())).collect()
}
