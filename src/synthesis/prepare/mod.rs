//! The preparations that are no walk: a product state, and the uniform state on what the moves connect.
//!
//! Neither state depends on which of its strings is the seed, so each starts from the string that suits its gates.

mod dicke;

use super::settings::GateLevel;
use crate::ansatz::{Axes, Preparation, Program};
use crate::circuit::{Gate, Wire};
use crate::problem::{Bits, Move, ProductSet, Reach};

/// The string that the gates of the preparation start from.
pub(crate) fn input(program: &Program) -> Bits {
    let mut input = Bits::zeros(program.start.len());
    match program.preparation {
        Preparation::Start | Preparation::Walk(_) => return program.start.clone(),
        Preparation::Product(_) => {}
        Preparation::Uniform(_) => {
            for group in uniform_set(program).groups {
                for &bit in group.bits.iter().rev().take(group.ones) {
                    input[bit] = true;
                }
            }
        }
    }
    input
}

/// The strings that the preparation's moves connect, if they are any values on some bits and a fixed number of
/// ones in each group of the others.
pub(crate) fn spread(program: &Program) -> Option<ProductSet> {
    let start = &program.start;
    let moves = match &program.preparation {
        Preparation::Start => &Vec::new(),
        Preparation::Product(_) => &(0..start.len()).map(Move::flip).collect(),
        Preparation::Walk(walk) => &walk.moves,
        Preparation::Uniform(moves) => moves,
    };
    Reach::new(start, moves).product_set()
}

fn uniform_set(program: &Program) -> ProductSet {
    spread(program).expect("a program without a circuit was refused")
}

/// |F⟩ from the [`input`]. The gates keep each group's number of ones on any string.
pub(crate) fn uniform(program: &Program, level: GateLevel) -> Vec<Gate> {
    let ProductSet { free, groups } = uniform_set(program);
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
