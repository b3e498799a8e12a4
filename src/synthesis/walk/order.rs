//! Orders of the moves of a step: one that takes few rounds, and one that needs little routing.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::ansatz::Program;
use crate::problem::Move;
use crate::synthesis::register::is_blocked;
use crate::synthesis::rounds::{BitUse, colour_edges, in_rounds};

/// The next move of a chain is one of the first so many that are left, which keeps the time linear.
const CHAIN_CHOICES: usize = 32;

/// The places of the moves of [`Program::walk`], in the order in which they should run.
pub(crate) fn order(program: &Program, is_fixed: bool) -> Vec<usize> {
    let moves = program.walk().map_or(&[][..], |walk| &walk.moves);
    let given: Vec<usize> = (0..moves.len()).collect();
    if is_fixed {
        return given;
    }
    let edge = |tau: &Move| match tau {
        Move::Swap { a, b } => a.first().copied().zip(b.first().copied()).filter(|(a, b)| a != b),
        Move::Flip { .. } => None,
    };
    if let Some(edges) = moves.iter().map(edge).collect::<Option<Vec<_>>>() {
        let coloured = colour_edges(&edges).concat();
        return if rounds(moves, &coloured) < rounds(moves, &given) { coloured } else { given };
    }
    let mut order = Vec::new();
    for mut wave in waves(program, moves) {
        wave.sort_by_key(|&place| Reverse(moves[place].controls().len()));
        let bit_use =
            |&place: &usize| BitUse { writes: moves[place].targets(), reads: moves[place].controls() };
        for mut round in in_rounds(wave, bit_use) {
            round.sort_unstable();
            order.extend(round);
        }
    }
    order
}

/// Moves that the seed allows come first. They cost nothing there, and they are what unblocks the others.
fn waves(program: &Program, moves: &[Move]) -> [Vec<usize>; 2] {
    let (blocked, allowed) =
        (0..moves.len()).partition(|&place| is_blocked(&moves[place], |bit| Some(program.start[bit])));
    [allowed, blocked]
}

/// An order in which each move shares many bits with the one before, so that on a device they are together already.
pub(crate) fn chained_order(program: &Program) -> Vec<usize> {
    let moves = program.walk().map_or(&[][..], |walk| &walk.moves);
    if moves.iter().all(|tau| matches!(tau, Move::Swap { .. })) {
        // Each segment in turn meets all later ones, as it would on its way down a line.
        let mut order: Vec<usize> = (0..moves.len()).collect();
        order.sort_by_cached_key(|&place| {
            let mut bits = moves[place].targets();
            bits.sort_unstable();
            bits
        });
        return order;
    }
    let bits_of = |place: usize| [&moves[place].targets()[..], moves[place].controls()].concat();
    let (mut order, mut latest) = (Vec::new(), Vec::new());
    for mut wave in waves(program, moves) {
        wave.sort_by_key(|&place| Reverse(moves[place].controls().len()));
        while !wave.is_empty() {
            let shared =
                |&choice: &usize| bits_of(wave[choice]).iter().filter(|&bit| latest.contains(bit)).count();
            let choice = (0..wave.len().min(CHAIN_CHOICES)).rev().max_by_key(shared).unwrap_or(0);
            latest = bits_of(wave[choice]);
            order.push(wave.remove(choice));
        }
    }
    order
}

/// The number of rounds that swaps take in this order.
fn rounds(moves: &[Move], order: &[usize]) -> usize {
    let mut ready: FxHashMap<usize, usize> = FxHashMap::default();
    for &place in order {
        let bits = moves[place].targets();
        let round = 1 + bits.iter().filter_map(|bit| ready.get(bit)).max().unwrap_or(&0);
        ready.extend(bits.into_iter().map(|bit| (bit, round)));
    }
    ready.into_values().max().unwrap_or(0)
}
