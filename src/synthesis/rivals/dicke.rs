//! The uniform state on free bits and on groups with a fixed number of ones.

use std::f64::consts::FRAC_PI_2;

use crate::ansatz::Blocks;
use crate::circuit::{Gate, Qubit, conjugate};
use crate::problem::Bits;
use crate::synthesis::controlled::controlled_rz;
use crate::synthesis::options::Options;

/// A string, and gates that turn it into the uniform state. They keep each group's number of ones on any input.
pub(super) fn uniform(bits: usize, blocks: &Blocks, options: Option<&Options>) -> (Bits, Vec<Gate>) {
    let mut source = Bits::zeros(bits);
    let mut gates: Vec<Gate> = blocks.free.iter().map(|&bit| Gate::H(Qubit::new(bit))).collect();
    for (group, ones) in &blocks.groups {
        group.iter().rev().take(*ones).for_each(|&bit| source[bit] = true);
        gates.extend(dicke(group, *ones, options));
    }
    (source, gates)
}

/// From 0...01...1 to the Dicke state, by split-and-shift blocks (Bärtschi and Eidenbenz, arXiv 1904.07358).
///
/// Of k(n - k) rotations, the n - 1 that meet no state with fewer ones need no control: 6k(n - k) - 4(n - 1) CX.
fn dicke(bits: &[usize], ones: usize, options: Option<&Options>) -> Vec<Gate> {
    let mut gates = Vec::new();
    for open in (2..=bits.len()).rev() {
        // The first `open` bits still hold their ones at the end. The last keeps its 1 with the chance held/open.
        let fewest = ones.saturating_sub(bits.len() - open);
        for held in fewest.max(1)..=ones.min(open - 1) {
            let [to, next, from] =
                [open - held - 1, open - held, open - 1].map(|place| Qubit::new(bits[place]));
            let angle = libm::acos((held as f64 / open as f64).sqrt());
            let control = (held > fewest.max(1)).then_some(next);
            gates.extend(pass_on(from, to, control, angle, options));
        }
    }
    gates
}

/// Moves a 1 from one qubit to another with the amplitude sin(`angle`), where the control is 1.
fn pass_on(
    from: Qubit,
    to: Qubit,
    control: Option<Qubit>,
    angle: f64,
    options: Option<&Options>,
) -> Vec<Gate> {
    let Some(control) = control else {
        return conjugate(vec![Gate::Rz(to, FRAC_PI_2.into())], [Gate::Xy(to, from, angle.into())]);
    };
    let (controls, angle) = (vec![(control, true), (from, true)], (2.0 * angle).into());
    let tilt = match options {
        Some(_) => conjugate(vec![Gate::Rx(to, FRAC_PI_2.into())], controlled_rz(&controls, to, angle)),
        None => conjugate(
            vec![Gate::Rz(to, (-FRAC_PI_2).into())],
            [Gate::ControlledRx { controls, target: to, angle }],
        ),
    };
    conjugate(vec![Gate::Cx(to, from)], tilt)
}
