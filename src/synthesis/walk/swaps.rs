//! The swap move on segments of L bits: exp(iθS), where S exchanges them, and nothing where they are equal.
//!
//! In the Bell basis of each pair of bits, d marks a difference and h the sign, and S is (-1)^(Σ d·h).
//!
//! | Case                              | CX       |
//! |-----------------------------------|----------|
//! | both segments known               | 2Δ - 1 for Δ differing places |
//! | L = 1                             | 2        |
//! | L = 2, never equal                | 12       |
//! | never equal, with a clean ancilla | 8L - 2   |
//! | any other                         | O(L²)    |

use crate::circuit::{Angle, Control, Gate, Wire, conjugate};
use crate::synthesis::phase::and_tree::toffoli;
use crate::synthesis::phase::controlled::{controlled_rz, loose_rx};

/// The move on any state. `distinct` promises that the segments differ.
pub(super) fn swap(a: &[usize], b: &[usize], angle: Angle, distinct: bool, clean: Option<Wire>) -> Vec<Gate> {
    let pairs: Vec<Bell> =
        a.iter().zip(b).map(|(&a, &b)| Bell { h: Wire::new(a), d: Wire::new(b) }).collect();
    let diagonal = match (pairs.as_slice(), clean) {
        (&[only], _) => return vec![Gate::Xy(only.h, only.d, angle)],
        (&[first, second], _) if distinct => two_distinct(first, second, angle),
        ([others @ .., last], Some(ancilla)) if distinct => by_ancilla(others, *last, ancilla, angle),
        _ => by_first_difference(&pairs, angle, distinct),
    };
    conjugate(pairs.iter().flat_map(|pair| [Gate::Cx(pair.h, pair.d), Gate::H(pair.h)]).collect(), diagonal)
}

/// The move on two bits in two CX, then any diagonal gate, then CX(`other`, `sum`).
pub(super) fn swap_into_sum(other: usize, sum: usize, angle: Angle) -> Vec<Gate> {
    let (other, sum) = (Wire::new(other), Wire::new(sum));
    [vec![Gate::Cx(other, sum)], loose_rx(&[(sum, true)], other, angle * -2.0)].concat()
}

/// The move on segments that hold the values of `seed`.
pub(super) fn swap_known(a: &[usize], b: &[usize], angle: Angle, seed: &[bool]) -> Vec<Gate> {
    let differing = a.iter().zip(b).filter(|&(&a, &b)| seed[a] != seed[b]);
    let changed: Vec<usize> = differing.flat_map(|(&a, &b)| [a, b]).collect();
    let Some(&first) = changed.first() else { return Vec::new() };
    let mut gates = vec![Gate::Rx(Wire::new(first), angle * -2.0)];
    for (place, &bit) in changed.iter().enumerate().skip(1) {
        // Each round doubles the bits that have the change.
        let source = changed[place - (1 << place.ilog2())];
        if seed[source] {
            gates.push(Gate::X(Wire::new(bit)));
        }
        gates.push(Gate::Cx(Wire::new(source), Wire::new(bit)));
    }
    gates
}

/// A bit of each segment, in the Bell basis.
#[derive(Clone, Copy)]
struct Bell {
    h: Wire,
    d: Wire,
}

impl Bell {
    /// Adds d·h to `target`, up to phases.
    fn add_to(self, target: Wire) -> Vec<Gate> {
        toffoli((self.d, true), (self.h, true), target)
    }
}

/// Unless d = 00, 2S = Z(h₀)(1 + Z(d₁)) + Z(h₁)(1 + Z(d₀)) + Z(h₀)Z(h₁)(1 + Z(d₀)Z(d₁)).
fn two_distinct(first: Bell, second: Bell, angle: Angle) -> Vec<Gate> {
    let turn = -angle;
    let terms = [Gate::Rz(first.h, turn), Gate::Rz(second.h, turn), Gate::Zz(first.h, second.h, turn)];
    let crossed = vec![Gate::Cx(second.d, first.h), Gate::Cx(first.d, second.h)];
    [terms.to_vec(), conjugate(crossed, terms)].concat()
}

fn by_ancilla(others: &[Bell], last: Bell, ancilla: Wire, angle: Angle) -> Vec<Gate> {
    let mut turn = controlled_rz(&[(last.d, true), (last.h, true)], ancilla, angle * 4.0);
    turn.push(Gate::Rz(ancilla, angle * -2.0));
    conjugate(others.iter().flat_map(|pair| pair.add_to(ancilla)).collect(), turn)
}

/// One rotation for each place that can be the first to differ, whose h then collects the sum.
fn by_first_difference(pairs: &[Bell], angle: Angle, distinct: bool) -> Vec<Gate> {
    let case = |(place, pair): (usize, &Bell)| {
        let mut controls: Vec<Control> = pairs[..place].iter().map(|earlier| (earlier.d, false)).collect();
        // Distinct segments that agree so far differ in the last place.
        if !distinct || place + 1 < pairs.len() {
            controls.push((pair.d, true));
        }
        let sum = pairs[place + 1..].iter().flat_map(|later| later.add_to(pair.h));
        conjugate(sum.collect(), controlled_rz(&controls, pair.h, angle * -2.0))
    };
    pairs.iter().enumerate().flat_map(case).collect()
}
