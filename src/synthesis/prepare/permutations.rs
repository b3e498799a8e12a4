//! The uniform state on all permutations, by Fisher and Yates's shuffle.
//!
//! Segment s starts with the value s. In its turn it stays, or swaps with one of the s segments below, all with
//! equal chances. The largest value so far shows which swap was made, so the one ancilla that decides on each is
//! cleared at once. A pair of segments takes five CX for each bit, and two controlled rotations.

use std::f64::consts::PI;

use crate::circuit::{Control, Gate, Wire, conjugate};
use crate::synthesis::arithmetic::bits_for;
use crate::synthesis::arithmetic::rotations::turn_about_y;
use crate::synthesis::phase::and_tree::toffoli;
use crate::synthesis::settings::GateLevel;

/// From the identity, with `coin` clean before and after. On any other input the coin may be left in use.
pub(super) fn shuffle(segments: &[Vec<usize>], coin: Wire, level: GateLevel) -> Vec<Gate> {
    let mut gates = Vec::new();
    for top in 1..segments.len() {
        let is_set = |place: usize| top >> place & 1 == 1;
        let places = 0..bits_for(top as u64);
        // No value is above `top` yet, so its ones tell it from all others.
        let holds_top = |segment: usize| -> Vec<Control> {
            let ones = places.clone().filter(|&place| is_set(place));
            ones.map(|place| (Wire::new(segments[segment][place]), true)).collect()
        };
        for lower in 0..top {
            let has_stayed = if lower == 0 { Vec::new() } else { holds_top(top) };
            let chance = 1.0 / (top + 1 - lower) as f64;
            gates.extend(turn_about_y(&has_stayed, coin, 2.0 * libm::asin(chance.sqrt()), level));
            for place in places.clone() {
                let [low, high] = [lower, top].map(|segment| Wire::new(segments[segment][place]));
                // The Toffoli gate has a stray sign only where the coin is 1 and its target is too. There the
                // target is a bit of `top`, which is turned to 0 for it.
                let mut frame = vec![Gate::Cx(high, low)];
                if is_set(place) {
                    frame.push(Gate::X(high));
                }
                gates.extend(conjugate(frame, toffoli((low, true), (coin, true), high)));
            }
            gates.extend(turn_about_y(&holds_top(lower), coin, -PI, level));
        }
    }
    gates
}
