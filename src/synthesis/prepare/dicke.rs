//! The uniform state on the strings with a fixed number of ones.

use std::f64::consts::FRAC_PI_2;

use crate::circuit::{Gate, Wire, conjugate};
use crate::synthesis::arithmetic::rotations::turn_about_y;
use crate::synthesis::settings::GateLevel;

/// From 0...01...1 to the Dicke state, by split-and-shift blocks (Bärtschi and Eidenbenz, arXiv 1904.07358).
///
/// Of k(n - k) rotations, the n - 1 that meet no state with fewer ones need no control: 6k(n - k) - 4(n - 1) CX.
pub(super) fn dicke(bits: &[usize], ones: usize, level: GateLevel) -> Vec<Gate> {
    let mut gates = Vec::new();
    for open in (2..=bits.len()).rev() {
        // The first `open` bits still hold their ones at the end. The last keeps its 1 with the chance held/open.
        let fewest = ones.saturating_sub(bits.len() - open);
        for held in fewest.max(1)..=ones.min(open - 1) {
            let [to, next, from] =
                [open - held - 1, open - held, open - 1].map(|place| Wire::new(bits[place]));
            let angle = libm::acos((held as f64 / open as f64).sqrt());
            let control = (held > fewest.max(1)).then_some(next);
            gates.extend(pass_on(from, to, control, angle, level));
        }
    }
    gates
}

/// Moves a 1 from one qubit to another with the amplitude sin(`angle`), where the control is 1.
fn pass_on(from: Wire, to: Wire, control: Option<Wire>, angle: f64, level: GateLevel) -> Vec<Gate> {
    let Some(control) = control else {
        return conjugate(vec![Gate::Rz(to, FRAC_PI_2.into())], [Gate::Xy(to, from, angle.into())]);
    };
    conjugate(
        vec![Gate::Cx(to, from)],
        turn_about_y(&[(control, true), (from, true)], to, 2.0 * angle, level),
    )
}
