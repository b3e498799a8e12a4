//! Controlled one-qubit rotations without ancillas.
//!
//! Two constructions call each other, with the controls split into an outer and an inner part:
//!
//! - a rotation is half of itself under the inner part, then minus that half between two outer flips;
//! - a tilt is a Z under the inner part, seen from a frame that the outer part tilts half as far.
//!
//! | Controls        | 1 | 2 | 3 | 4  | 5  | 6  | 7  | 8  | m > 15   |
//! |-----------------|---|---|---|----|----|----|----|----|----------|
//! | rotation, in CX | 2 | 4 | 8 | 14 | 20 | 28 | 36 | 44 | 12m - 38 |
//! | tilt, in CX     | 1 | 3 | 6 | 10 | 14 | 20 | 26 | 32 |          |

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use super::and_tree::{Clue, and_tree, toffoli};
use crate::circuit::{Angle, Gate, Literal, Qubit, conjugate, inverse};

/// From this many controls on, an AND tree inside the controls is cheaper than splitting them.
const LONG: usize = 16;

/// A count of CX, and the size of the inner part that gives it.
#[derive(Clone, Copy, Default)]
struct Split {
    count: usize,
    inner: usize,
}

/// The best splits of rotations and of tilts, by the number of controls.
static SPLITS: LazyLock<[[Split; LONG]; 2]> = LazyLock::new(|| {
    let [mut rotation, mut tilt] = [[Split::default(); LONG]; 2];
    let cheapest =
        |splits: Vec<Split>| splits.into_iter().min_by_key(|split| split.count).unwrap_or_default();
    for m in 1..LONG {
        let halves =
            (1..m).map(|inner| Split { count: 2 * (tilt[m - inner].count + rotation[inner].count), inner });
        rotation[m] = cheapest([Split { count: 1 << m, inner: m }].into_iter().chain(halves).collect());
        let z = |inner: usize| if inner == 1 { 1 } else { rotation[inner].count };
        tilt[m] = cheapest(
            (1..=m).map(|inner| Split { count: 2 * tilt[m - inner].count + z(inner), inner }).collect(),
        );
    }
    [rotation, tilt]
});

/// The CX count of [`controlled_rz`].
pub(super) fn rotation_count(controls: usize) -> usize {
    SPLITS[0].get(controls).map_or_else(|| 12 * controls - 38, |split| split.count)
}

/// The CX count of [`tilt`].
pub(super) fn tilt_count(controls: usize) -> usize {
    SPLITS[1]
        .get(controls)
        .map_or_else(|| 2 * tilt_count(4) + rotation_count(controls - 4), |split| split.count)
}

/// -1 if the literal asks for 1, which is the value of Z where it holds.
pub(super) fn sign((_, value): Literal) -> f64 {
    if value { -1.0 } else { 1.0 }
}

/// Rz(`angle`) on `target` where all controls hold.
pub(crate) fn controlled_rz(controls: &[Literal], target: Qubit, angle: Angle) -> Vec<Gate> {
    let inner = SPLITS[0].get(controls.len()).map_or(3, |split| split.inner);
    if inner == controls.len() {
        return gray_rz(controls, target, angle);
    }
    let (outer, inner) = controls.split_at(controls.len() - inner);
    let flip = (controls.len() >= LONG).then(|| flip_by_tree(outer, inner, target)).flatten();
    let flip = flip.unwrap_or_else(|| tilt(outer, target, PI.into()));
    let half = controlled_rz(inner, target, angle * 0.5);
    let undone = conjugate(flip, inverse(&half));
    [half, undone].concat()
}

/// One rotation for each subset of the controls, in Gray-code order.
fn gray_rz(controls: &[Literal], target: Qubit, angle: Angle) -> Vec<Gate> {
    let subsets = 1usize << controls.len();
    let mut share = angle * (1.0 / subsets as f64);
    match *controls {
        [] => return vec![Gate::Rz(target, share)],
        [only] => return vec![Gate::Rz(target, share), Gate::Zz(only.0, target, share * sign(only))],
        _ => {}
    }
    let mut gates = Vec::with_capacity(2 * subsets);
    for step in 1..=subsets {
        let control = controls[(step.trailing_zeros() as usize).min(controls.len() - 1)];
        gates.extend([Gate::Rz(target, share), Gate::Cx(control.0, target)]);
        share = share * sign(control);
    }
    gates
}

/// Flips `target` where all controls hold, provided that `known` do. Elsewhere it may or may not flip it.
fn flip_by_tree(controls: &[Literal], known: &[Literal], target: Qubit) -> Option<Vec<Gate>> {
    let clues: Vec<Clue> = controls.iter().map(|&literal| literal.into()).collect();
    let tree = and_tree(&clues, known, 2)?;
    Some(conjugate(tree.gates, toffoli(tree.roots[0], tree.roots[1], target)))
}

/// Ry(`angle`) on `target` where all controls hold, after some diagonal gate. At π this is a relative-phase Toffoli.
pub(super) fn tilt(controls: &[Literal], target: Qubit, angle: Angle) -> Vec<Gate> {
    if controls.is_empty() {
        return vec![Gate::Ry(target, angle)];
    }
    let inner = SPLITS[1].get(controls.len()).map_or_else(|| controls.len() - 4, |split| split.inner);
    match controls.split_at(controls.len() - inner) {
        (outer, &[only]) => tilted(outer, target, angle, controlled_z(only, target)),
        (outer, inner) => tilted(outer, target, angle, controlled_rz(inner, target, PI.into())),
    }
}

/// Rx(`angle`) on `target` where all controls hold, and then some diagonal gate.
pub(super) fn loose_rx(controls: &[Literal], target: Qubit, angle: Angle) -> Vec<Gate> {
    [vec![Gate::Rz(target, FRAC_PI_2.into())], inverse(&tilt(controls, target, -angle))].concat()
}

/// Turns each Z that `reflection` applies to `target` into Z, then Ry(`angle`), where all controls hold.
pub(super) fn tilted(controls: &[Literal], target: Qubit, angle: Angle, reflection: Vec<Gate>) -> Vec<Gate> {
    conjugate(inverse(&tilt(controls, target, angle * 0.5)), reflection)
}

/// Z on `target` where the literal holds.
pub(super) fn controlled_z((control, value): Literal, target: Qubit) -> Vec<Gate> {
    [Gate::Cz(control, target)].into_iter().chain((!value).then(|| Gate::Rz(target, PI.into()))).collect()
}
