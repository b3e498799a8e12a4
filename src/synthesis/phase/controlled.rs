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

use super::and_tree::{and_tree, plain_literals, toffoli};
use crate::circuit::{Angle, Control, Gate, Wire, conjugate, inverse};

/// From this many controls on, an AND tree inside the controls is cheaper than splitting them.
const FEWEST_FOR_TREE: usize = 16;

/// Beyond the table, a rotation keeps this many controls in its inner part. They are the slots of the tree.
const INNER_BEYOND_TABLE: usize = 3;

/// Beyond the table, a tilt keeps this many controls in its outer part.
const OUTER_BEYOND_TABLE: usize = 4;

/// A count of CX, and the size of the inner part that gives it.
#[derive(Clone, Copy, Default)]
struct ControlSplit {
    count: usize,
    inner: usize,
}

/// The best splits, by the number of controls.
#[derive(Default)]
struct ControlSplits {
    rotation: [ControlSplit; FEWEST_FOR_TREE],
    tilt: [ControlSplit; FEWEST_FOR_TREE],
}

static SPLITS: LazyLock<ControlSplits> = LazyLock::new(|| {
    let ControlSplits { mut rotation, mut tilt } = ControlSplits::default();
    for m in 1..FEWEST_FOR_TREE {
        rotation[m] = ControlSplit { count: 1 << m, inner: m };
        for inner in 1..m {
            let count = 2 * (tilt[m - inner].count + rotation[inner].count);
            if count < rotation[m].count {
                rotation[m] = ControlSplit { count, inner };
            }
        }
        // A Z under one control is a single CZ.
        tilt[m] = ControlSplit { count: 2 * tilt[m - 1].count + 1, inner: 1 };
        for inner in 2..=m {
            let count = 2 * tilt[m - inner].count + rotation[inner].count;
            if count < tilt[m].count {
                tilt[m] = ControlSplit { count, inner };
            }
        }
    }
    ControlSplits { rotation, tilt }
});

/// The CX count of [`controlled_rz`].
pub(crate) fn rotation_count(controls: usize) -> usize {
    SPLITS.rotation.get(controls).map_or_else(|| 12 * controls - 38, |split| split.count)
}

/// The CX count of [`tilt`].
pub(crate) fn tilt_count(controls: usize) -> usize {
    SPLITS.tilt.get(controls).map_or_else(
        || 2 * tilt_count(OUTER_BEYOND_TABLE) + rotation_count(controls - OUTER_BEYOND_TABLE),
        |split| split.count,
    )
}

/// -1 if the literal asks for 1, which is the value of Z where it holds.
pub(crate) fn sign((_, value): Control) -> f64 {
    if value { -1.0 } else { 1.0 }
}

/// Rz(`angle`) on `target` where all controls hold.
pub(crate) fn controlled_rz(controls: &[Control], target: Wire, angle: Angle) -> Vec<Gate> {
    let inner = SPLITS.rotation.get(controls.len()).map_or(INNER_BEYOND_TABLE, |split| split.inner);
    if inner == controls.len() {
        return gray_rz(controls, target, angle);
    }
    let (outer, inner) = controls.split_at(controls.len() - inner);
    let flip = if controls.len() >= FEWEST_FOR_TREE { flip_by_tree(outer, inner, target) } else { None };
    let flip = flip.unwrap_or_else(|| tilt(outer, target, PI.into()));
    let half = controlled_rz(inner, target, angle * 0.5);
    let undone = conjugate(flip, inverse(&half));
    [half, undone].concat()
}

/// One rotation for each subset of the controls, in Gray-code order.
fn gray_rz(controls: &[Control], target: Wire, angle: Angle) -> Vec<Gate> {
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
fn flip_by_tree(controls: &[Control], known: &[Control], target: Wire) -> Option<Vec<Gate>> {
    let tree = and_tree(&plain_literals(controls), known, 2)?;
    Some(conjugate(tree.gates, toffoli(tree.roots[0], tree.roots[1], target)))
}

/// Ry(`angle`) on `target` where all controls hold, after some diagonal gate. At π this is a relative-phase Toffoli.
pub(crate) fn tilt(controls: &[Control], target: Wire, angle: Angle) -> Vec<Gate> {
    if controls.is_empty() {
        return vec![Gate::Ry(target, angle)];
    }
    let inner = SPLITS
        .tilt
        .get(controls.len())
        .map_or_else(|| controls.len() - OUTER_BEYOND_TABLE, |split| split.inner);
    match controls.split_at(controls.len() - inner) {
        (outer, &[only]) => tilted(outer, target, angle, controlled_z(only, target)),
        (outer, inner) => tilted(outer, target, angle, controlled_rz(inner, target, PI.into())),
    }
}

/// Rx(`angle`) on `target` where all controls hold, and then some diagonal gate.
pub(crate) fn loose_rx(controls: &[Control], target: Wire, angle: Angle) -> Vec<Gate> {
    [vec![Gate::Rz(target, FRAC_PI_2.into())], inverse(&tilt(controls, target, -angle))].concat()
}

/// Turns each Z that `reflection` applies to `target` into Z, then Ry(`angle`), where all controls hold.
pub(crate) fn tilted(controls: &[Control], target: Wire, angle: Angle, reflection: Vec<Gate>) -> Vec<Gate> {
    conjugate(inverse(&tilt(controls, target, angle * 0.5)), reflection)
}

/// Z on `target` where the literal holds.
pub(crate) fn controlled_z((control, value): Control, target: Wire) -> Vec<Gate> {
    [Gate::Cz(control, target)].into_iter().chain((!value).then(|| Gate::Rz(target, PI.into()))).collect()
}
