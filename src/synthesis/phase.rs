//! A phase on the states where k literals hold.
//!
//! With one slot it takes 6k - 12 CX from k = 3 on, or 6k - 13 native ZZ. Without any it takes 14, 28, 48, 76 and
//! 98 CX for k = 4 to 8, and fewer than 70k for any k.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::and_tree::{Clue, and_tree, toffoli};
use super::controlled::{controlled_rz, rotation_count, sign, tilt, tilt_count};
use super::options::{Goal, Options};
use crate::circuit::{Angle, Basis, Gate, Literal, Qubit, conjugate};

/// Shares of the angle below this are left out. All of them together change no amplitude by 1e-9.
const NEGLIGIBLE: f64 = 1e-11;

/// The phase exp(i·`angle`) where all clues hold. Each slot holds its value before and after.
pub(crate) fn phase(clues: &[Clue], slots: &[Literal], angle: Angle, options: &Options) -> Vec<Gate> {
    let tops: &[usize] = if options.goal == Goal::Depth { &[3, 2] } else { &[3] };
    // With two roots and one slot the tree is a ladder, which is never the shallower.
    let tops = tops.iter().filter(|&&roots| roots == 3 || slots.len() > 1);
    let trees = tops.filter_map(|&roots| and_tree(clues, slots, roots));
    let top = |roots: &[Literal]| bare_phase(roots, angle, options.basis);
    let candidates: Vec<_> = trees.map(|tree| conjugate(tree.gates, top(&tree.roots))).collect();
    if candidates.is_empty() {
        return top(&clues.iter().map(|clue| clue.literal).collect::<Vec<_>>());
    }
    options.best(candidates)
}

/// The phase exp(i·`angle`) where all literals hold, on their own qubits alone.
pub(crate) fn bare_phase(literals: &[Literal], angle: Angle, basis: Basis) -> Vec<Gate> {
    let (mut gates, mut rest, mut share) = (Vec::new(), literals, 1.0);
    while share > NEGLIGIBLE && !rest.is_empty() {
        if let (&[a, b, c], Basis::Zz) = (rest, basis) {
            gates.extend(three_by_zz([a, b, c], angle * share));
            break;
        }
        let peeled = PEELS.get(rest.len()).map_or((rest.len() + 3) / 2, |&(_, peeled)| peeled);
        let (controls, register) = rest.split_at(rest.len() - peeled);
        gates.extend(match *register {
            [last] => controlled_rz(controls, last.0, angle * (-sign(last) * share)),
            _ => wrap_around(controls, register, angle, share),
        });
        (rest, share) = (controls, libm::ldexp(share, -(peeled as i32)));
    }
    gates
}

/// For each k, the least CX count of [`bare_phase`] and how many literals it takes off first.
static PEELS: LazyLock<Vec<(usize, usize)>> = LazyLock::new(|| {
    let mut peels = vec![(0, 0)];
    for k in 1..=64 {
        let one = (rotation_count(k - 1) + peels[k - 1].0, 1);
        let many = (3..k.min((k + 3) / 2 + 1))
            .map(|j| (4 * tilt_count(k - j) + 8 * (j - 1) + 2 * (7 * j - 17) + peels[k - j].0, j));
        peels.push(many.fold(one, Ord::min));
    }
    peels
});

/// Five gates, from ab = (a + b - (a XOR b)) / 2.
fn three_by_zz([a, b, c]: [Literal; 3], angle: Angle) -> Vec<Gate> {
    let with_c = |literal: Literal, share: f64| bare_phase(&[literal, c], angle * share, Basis::Zz);
    let differ = conjugate(vec![Gate::Cx(a.0, b.0)], with_c((b.0, a.1 == b.1), -0.5));
    [with_c(b, 0.5), differ, with_c(a, 0.5)].concat()
}

/// Where the controls hold, the phase θ if the j literals of `register` hold too, less θ/2^j in any case.
///
/// θ is `share` of `angle`. Read as a number y, the register gets the phase (y - (y + 1 mod 2^j))·θ/2^j.
fn wrap_around(controls: &[Literal], register: &[Literal], angle: Angle, share: f64) -> Vec<Gate> {
    let bits: Vec<Qubit> = register.iter().map(|&(qubit, _)| qubit).collect();
    let weights = bits.iter().rev().zip(1..).map(|(&qubit, place)| (qubit, libm::ldexp(share, -place)));
    let weights: Vec<(Qubit, f64)> = weights.take_while(|&(_, weight)| weight > NEGLIGIBLE).collect();
    let gradient = |direction: f64| controlled_gradient(controls, &weights, angle * direction);
    let shifted = conjugate(increment(&bits, controls), gradient(-1.0));
    let to_ones = register.iter().filter(|(_, value)| !value).map(|&(qubit, _)| Gate::X(qubit));
    conjugate(to_ones.collect(), [gradient(1.0), shifted].concat())
}

/// Rz(weight·`angle`) on each qubit where the controls hold. In a fanned-out frame one flip reverses them all.
fn controlled_gradient(controls: &[Literal], weights: &[(Qubit, f64)], angle: Angle) -> Vec<Gate> {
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
fn increment(bits: &[Qubit], slots: &[Literal]) -> Vec<Gate> {
    let top = bits.len() - 1;
    // `carry(i)` holds if the bits up to i are all 1.
    let carry = |i: usize| if i == 0 { (bits[0], true) } else { (slots[i - 1].0, !slots[i - 1].1) };
    let compute = |i: usize, target: Qubit| toffoli((bits[i], true), carry(i - 1), target);
    let mut gates: Vec<Gate> = (1..top - 1).flat_map(|i| compute(i, carry(i).0)).collect();
    gates.extend(compute(top - 1, bits[top]));
    for i in (0..top - 1).rev() {
        let (control, value) = carry(i);
        gates.push(Gate::Cx(control, bits[i + 1]));
        gates.extend((!value).then_some(Gate::X(bits[i + 1])));
        if i > 0 {
            gates.extend(compute(i, control));
        }
    }
    gates.push(Gate::X(bits[0]));
    gates
}
