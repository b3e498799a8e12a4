//! Random solutions.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::assign;
use crate::base::random::Random;
use crate::problem::{Adjacency, Bits, Domain, Move, Problem, Tsp};

/// A random walk among a user's own moves takes this many steps for each move, so that it forgets its start.
const STEPS_PER_MOVE: usize = 16;

/// A random solution. It is uniform, except for independent sets, covers, penalties and a user's own moves.
pub(super) fn seed(problem: &Problem, surplus: usize, random: &mut Random) -> Bits {
    let mut x: Bits = (0..problem.bits()).map(|_| random.random()).collect();
    let shuffled = |mut items: Vec<usize>, random: &mut Random| {
        items.shuffle(random);
        items
    };
    match problem.domain() {
        _ if problem.is_penalised() => assign::nearest_feasible(problem, surplus, &x, random),
        Domain::Free => x,
        Domain::Counts(counts) => {
            for group in &counts.groups {
                for (place, bit) in shuffled(group.bits.clone(), random).into_iter().enumerate() {
                    x[bit] = place < group.least + surplus;
                }
            }
            x
        }
        Domain::Packing { adjacency, member } => {
            pack_in_order(shuffled((0..x.len()).collect(), random).into_iter(), adjacency, *member)
        }
        Domain::Tours { positions } => Tsp::encode(&shuffled((0..=*positions).collect(), random)),
        Domain::Custom { moves, start } => wander(start, moves, STEPS_PER_MOVE * moves.len(), random),
    }
}

/// Makes each vertex a member in turn, unless a neighbour is one.
pub(super) fn pack_in_order(order: impl Iterator<Item = usize>, adjacency: &Adjacency, member: bool) -> Bits {
    let mut x: Bits = (0..adjacency.node_count()).map(|_| !member).collect();
    for vertex in order {
        if adjacency.neighbors_slice(vertex).iter().all(|&other| x[other] != member) {
            x[vertex] = member;
        }
    }
    x
}

/// A random walk of up to `steps` moves. It rests at random, or it could only end at one parity.
pub(super) fn wander(start: &Bits, moves: &[Move], steps: usize, random: &mut Random) -> Bits {
    let mut x = start.clone();
    for _ in 0..steps {
        if let Some(tau) = moves.choose(random).filter(|_| random.random()) {
            tau.apply(&mut x);
        }
    }
    x
}
