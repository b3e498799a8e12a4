//! The preparations that are no walk: a product state, and the uniform state on what the moves connect.
//!
//! Neither state depends on which of its strings is the seed, so each starts from the string that suits its gates.

mod dicke;
mod permutations;

use super::settings::GateLevel;
use crate::ansatz::{Axes, Preparation, Program};
use crate::circuit::{Gate, Wire};
use crate::problem::{Bits, Move, ProductSet, Reach};

/// The sets of strings that have a closed form.
pub(crate) enum Spread {
    /// Any values on some bits, and a fixed number of ones in each group of the others.
    Product(ProductSet),
    /// The numbers from 0 on, in any order over these segments.
    Permutations(Vec<Vec<usize>>),
}

/// The string that the gates of the preparation start from.
pub(crate) fn input(program: &Program) -> Bits {
    let mut input = Bits::zeros(program.start.len());
    match program.preparation {
        Preparation::Start | Preparation::Walk(_) => return program.start.clone(),
        Preparation::Product(_) => {}
        Preparation::Uniform(_) => match uniform_set(program) {
            Spread::Product(set) => {
                for group in set.groups {
                    for &bit in group.bits.iter().rev().take(group.ones) {
                        input[bit] = true;
                    }
                }
            }
            Spread::Permutations(segments) => {
                input = program.start.clone();
                for (value, segment) in segments.iter().enumerate() {
                    for (place, &bit) in segment.iter().enumerate() {
                        input[bit] = value >> place & 1 == 1;
                    }
                }
            }
        },
    }
    input
}

/// The strings that the preparation's moves connect, if they have a closed form.
pub(crate) fn spread(program: &Program) -> Option<Spread> {
    let start = &program.start;
    let moves = match &program.preparation {
        Preparation::Start => &Vec::new(),
        Preparation::Product(_) => &(0..start.len()).map(Move::flip).collect(),
        Preparation::Walk(walk) => &walk.moves,
        Preparation::Uniform(moves) => moves,
    };
    let reach = Reach::new(start, moves);
    reach.product_set().map(Spread::Product).or_else(|| reach.permuted_segments().map(Spread::Permutations))
}

fn uniform_set(program: &Program) -> Spread {
    spread(program).expect("a program without a circuit was refused")
}

/// The ancilla that [`uniform`] takes, if any.
pub(crate) fn coin(program: &Program) -> Option<Wire> {
    let is_shuffle = matches!(program.preparation, Preparation::Uniform(_))
        && matches!(uniform_set(program), Spread::Permutations(_));
    is_shuffle.then(|| Wire::new(program.start.len()))
}

/// |F⟩ from the [`input`]. Without a [`coin`], the gates keep each group's number of ones on any string.
pub(crate) fn uniform(program: &Program, level: GateLevel) -> Vec<Gate> {
    let ProductSet { free, groups } = match uniform_set(program) {
        Spread::Product(set) => set,
        Spread::Permutations(segments) => {
            return permutations::shuffle(&segments, Wire::new(program.start.len()), level);
        }
    };
    let mut gates: Vec<Gate> = free.into_iter().map(|bit| Gate::H(Wire::new(bit))).collect();
    for group in groups {
        gates.extend(dicke::dicke(&group.bits, group.ones, level));
    }
    gates
}

/// Each wire with the angle between its axis and Z.
pub(crate) fn tilts(axes: Axes, start: &Bits) -> impl Iterator<Item = (Wire, f64)> {
    start.iter().enumerate().map(move |(bit, &value)| {
        let (x, z) = axes.of(value);
        (Wire::new(bit), libm::atan2(x, z))
    })
}

/// Turns each wire from 0 to its axis.
pub(crate) fn product(axes: Axes, start: &Bits) -> Vec<Gate> {
    tilts(axes, start).map(|(wire, tilt)| Gate::Ry(wire, tilt.into())).collect()
}
