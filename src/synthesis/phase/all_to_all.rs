//! A phase on the states where k literals hold.
//!
//! With one slot it takes 6k - 12 CX from k = 3 on, or 6k - 13 native ZZ. Without any it takes 14, 28, 48, 76 and
//! 98 CX for k = 4 to 8, and fewer than 70k for any k.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::and_tree::{ControlLiteral, and_tree, toffoli};
use super::controlled::{controlled_rz, rotation_count, sign, tilt, tilt_count};
use crate::circuit::{Angle, Basis, Control, Gate, Wire, conjugate};
use crate::device::Optimize;
use crate::synthesis::settings::Lowering;

/// Shares of the angle below this are left out. All of them together change no amplitude by 1e-9.
const LEAST_SHARE: f64 = 1e-11;

/// The phase exp(i·`angle`) where all literals hold. Each slot holds its value before and after.
pub(crate) fn phase(
    literals: &[ControlLiteral],
    slots: &[Control],
    angle: Angle,
    lowering: &Lowering,
) -> Vec<Gate> {
    let tops: &[usize] = if lowering.optimize == Optimize::Depth { &[3, 2] } else { &[3] };
    // With two roots and one slot the tree is a ladder, which is never the shallower.
    let tops = tops.iter().filter(|&&roots| roots == 3 || slots.len() > 1);
    let trees = tops.filter_map(|&roots| and_tree(literals, slots, roots));
    let top = |roots: &[Control]| bare_phase(roots, angle, lowering.basis);
    let candidates: Vec<_> = trees.map(|tree| conjugate(tree.gates, top(&tree.roots))).collect();
    if candidates.is_empty() {
        return top(&literals.iter().map(|literal| literal.control).collect::<Vec<_>>());
    }
    lowering.best(candidates)
}

/// The phase exp(i·`angle`) where all literals hold, on their own qubits alone.
pub(crate) fn bare_phase(literals: &[Control], angle: Angle, basis: Basis) -> Vec<Gate> {
    let (mut gates, mut rest, mut share) = (Vec::new(), literals, 1.0);
    while share > LEAST_SHARE && !rest.is_empty() {
        if let (&[a, b, c], Basis::Zz) = (rest, basis) {
            gates.extend(three_by_zz([a, b, c], angle * share));
            break;
        }
        let peeled = PEELS.get(rest.len()).map_or((rest.len() + 3) / 2, |peel| peel.literals);
        let (controls, register) = rest.split_at(rest.len() - peeled);
        gates.extend(match *register {
            [last @ (wire, _)] => controlled_rz(controls, wire, angle * (-sign(last) * share)),
            _ => wrap_around(controls, register, angle, share),
        });
        (rest, share) = (controls, libm::ldexp(share, -(peeled as i32)));
    }
    gates
}

/// The least CX count of [`bare_phase`], and how many literals it takes off first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Peel {
    count: usize,
    literals: usize,
}

/// Beyond this many literals the best peel is the largest one for which the others suffice as slots.
const MOST_TABULATED_LITERALS: usize = 64;

/// For each number of literals.
static PEELS: LazyLock<Vec<Peel>> = LazyLock::new(|| {
    let mut peels = vec![Peel::default()];
    for k in 1..=MOST_TABULATED_LITERALS {
        let mut best = Peel { count: rotation_count(k - 1) + peels[k - 1].count, literals: 1 };
        for j in 3..k.min((k + 3) / 2 + 1) {
            // `wrap_around` is two controlled gradients, an increment and its inverse.
            let count = 2 * (2 * tilt_count(k - j) + 4 * (j - 1)) + 2 * (7 * j - 17);
            best = best.min(Peel { count: count + peels[k - j].count, literals: j });
        }
        peels.push(best);
    }
    peels
});

/// Five gates, from ab = (a + b - (a XOR b)) / 2.
fn three_by_zz([a, b, c]: [Control; 3], angle: Angle) -> Vec<Gate> {
    let with_c = |literal: Control, share: f64| bare_phase(&[literal, c], angle * share, Basis::Zz);
    let differ = conjugate(vec![Gate::Cx(a.0, b.0)], with_c((b.0, a.1 == b.1), -0.5));
    [with_c(b, 0.5), differ, with_c(a, 0.5)].concat()
}

/// Where the controls hold, the phase θ if the j literals of `register` hold too, less θ/2^j in any case.
///
/// θ is `share` of `angle`. Read as a number y, the register gets the phase (y - (y + 1 mod 2^j))·θ/2^j.
fn wrap_around(controls: &[Control], register: &[Control], angle: Angle, share: f64) -> Vec<Gate> {
    let bits: Vec<Wire> = register.iter().map(|&(qubit, _)| qubit).collect();
    let weights = bits.iter().rev().zip(1..).map(|(&qubit, place)| (qubit, libm::ldexp(share, -place)));
    let weights: Vec<(Wire, f64)> = weights.take_while(|&(_, weight)| weight > LEAST_SHARE).collect();
    let gradient = |direction: f64| controlled_gradient(controls, &weights, angle * direction);
    let shifted = conjugate(increment(&bits, controls), gradient(-1.0));
    let to_ones = register.iter().filter(|(_, value)| !value).map(|&(qubit, _)| Gate::X(qubit));
    conjugate(to_ones.collect(), [gradient(1.0), shifted].concat())
}

/// Rz(weight·`angle`) on each qubit where the controls hold. In a fanned-out frame one flip reverses them all.
fn controlled_gradient(controls: &[Control], weights: &[(Wire, f64)], angle: Angle) -> Vec<Gate> {
    let Some((&(hub, hub_weight), others)) = weights.split_first() else { return Vec::new() };
    let mut gates: Vec<Gate> =
        weights.iter().map(|&(q, weight)| Gate::Rz(q, angle * (weight / 2.0))).collect();
    let mut frame: Vec<Gate> = others.iter().map(|&(qubit, _)| Gate::Cx(hub, qubit)).collect();
    frame.extend(tilt(controls, hub, PI.into()));
    let back = others.iter().map(|&(qubit, weight)| Gate::Zz(hub, qubit, angle * (-weight / 2.0)));
    gates.extend(conjugate(frame, back.chain([Gate::Rz(hub, angle * (-hub_weight / 2.0))])));
    gates
}

/// Adds 1 to j ≥ 3 bits, lowest first, up to phases, in 7j - 17 CX. The carries go into j - 3 slots.
///
/// If the slots do not hold their values, they are still restored, and the bits are permuted in some other way.
fn increment(bits: &[Wire], slots: &[Control]) -> Vec<Gate> {
    let top = bits.len() - 1;
    // `carry(i)` holds if the bits up to i are all 1.
    let carry = |i: usize| if i == 0 { (bits[0], true) } else { (slots[i - 1].0, !slots[i - 1].1) };
    let compute = |i: usize, target: Wire| toffoli((bits[i], true), carry(i - 1), target);
    let mut gates: Vec<Gate> = (1..top - 1).flat_map(|i| compute(i, carry(i).0)).collect();
    gates.extend(compute(top - 1, bits[top]));
    for i in (0..top - 1).rev() {
        let (control, value) = carry(i);
        gates.push(Gate::Cx(control, bits[i + 1]));
        if !value {
            gates.push(Gate::X(bits[i + 1]));
        }
        if i > 0 {
            gates.extend(compute(i, control));
        }
    }
    gates.push(Gate::X(bits[0]));
    gates
}
