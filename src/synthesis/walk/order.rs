//! An order of the moves of a step that takes few rounds.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::ansatz::Program;
use crate::problem::Move;
use crate::synthesis::register::is_blocked;
use crate::synthesis::rounds::{BitUse, colour_edges, in_rounds};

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
    // Flips that the seed allows come first. They cost nothing there, and they are what unblocks the others.
    let (blocked, allowed): (Vec<usize>, Vec<usize>) =
        given.into_iter().partition(|&place| is_blocked(&moves[place], |bit| Some(program.start[bit])));
    let mut order = Vec::new();
    for mut wave in [allowed, blocked] {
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
