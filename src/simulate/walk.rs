//! A walk in the forms that the engines take.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::flips::Flips;
use super::kernel::schedule::Swap;
use super::states::PackedMove;
use crate::ansatz;
use crate::problem::{Bits, Move, Reach, StateCount};

/// A walk with its start and its angles.
#[derive(Clone)]
pub(super) struct BoundWalk<'a> {
    pub(super) start: &'a Bits,
    pub(super) moves: Vec<&'a Move>,
    /// In time order, a number in `moves` and its angle.
    pub(super) steps: Vec<(usize, f64)>,
}

impl<'a> BoundWalk<'a> {
    /// The moves of `walk` in their own order, each with one angle for all Trotter steps.
    pub(super) fn repeating(start: &'a Bits, walk: &'a ansatz::Walk, angles: &[f64]) -> Self {
        let steps = (0..walk.trotter_steps).flat_map(|_| angles.iter().copied().enumerate()).collect();
        Self { start, moves: walk.moves.iter().collect(), steps }
    }

    /// The walk with every angle 0, for questions that do not depend on its angles.
    pub(super) fn still(start: &'a Bits, walk: &'a ansatz::Walk) -> Self {
        Self::repeating(start, walk, &vec![0.0; walk.moves.len()])
    }

    /// From moves and their angles in time order.
    pub(super) fn new(start: &'a Bits, steps: impl Iterator<Item = (&'a Move, f64)>) -> Self {
        let (mut moves, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |tau| {
            *numbers.entry(tau).or_insert_with(|| {
                moves.push(tau);
                moves.len() - 1
            })
        };
        let steps = steps.map(|(tau, angle)| (number(tau), angle)).collect();
        Self { start, moves, steps }
    }

    pub(super) fn packed_moves(&self) -> Vec<PackedMove> {
        self.moves.iter().map(|tau| PackedMove::new(tau, self.start)).collect()
    }

    /// The walk as independent flips, if no move has controls. Its state is then a product of single bits.
    pub(super) fn flips(&self) -> Option<Flips> {
        let plain = |tau: &&Move| match tau {
            Move::Flip { bit, controls, .. } if controls.is_empty() => Some(*bit),
            _ => None,
        };
        let (targets, bits) = (self.moves.iter().map(plain).collect::<Option<Vec<_>>>()?, self.moved_bits());
        let mut moves: Vec<_> =
            targets.iter().map(|target| (bits.partition_point(|bit| bit < target), 0.0)).collect();
        let mut totals = vec![0.0; bits.len()];
        for &(number, angle) in &self.steps {
            moves[number].1 += 1.0;
            totals[moves[number].0] += angle;
        }
        Some(Flips::new(bits.into(), moves.into(), &totals))
    }

    /// The steps of a connected walk, if it swaps single bits between two sides. All run from the same side.
    ///
    /// The amplitude of a string is then real, times i to the number of ones on one side.
    pub(super) fn oriented_swaps(&self) -> Option<Vec<Swap>> {
        let plain = |tau: &&Move| match tau {
            Move::Swap { a, b } if a.len() == 1 => Some((a[0], b[0])),
            _ => None,
        };
        let ends = self.moves.iter().map(plain).collect::<Option<Vec<_>>>()?;
        // Element 2i stands for bit i on one side, and 2i + 1 for the same bit on the other.
        let (mut sides, anchor) = (UnionFind::new(2 * self.start.len()), 2 * ends.first()?.0);
        for &(a, b) in &ends {
            sides.union(2 * a, 2 * b + 1);
            sides.union(2 * a + 1, 2 * b);
        }
        let swap = |&(number, angle): &(usize, f64)| {
            let ((a, b), (sin, cos)) = (ends[number], libm::sincos(angle));
            let (from, to) = if sides.equiv(2 * a, anchor) { (a, b) } else { (b, a) };
            Swap { from, to, sin, cos }
        };
        (!sides.equiv(anchor, anchor + 1)).then(|| self.steps.iter().map(swap).collect())
    }

    fn reach(&self) -> Reach<'a> {
        Reach::new(self.start, self.moves.iter().copied())
    }

    pub(super) fn moved_bits(&self) -> Vec<usize> {
        self.reach().moved_bits()
    }

    pub(super) fn count(&self) -> StateCount {
        self.reach().count()
    }

    /// Walks on separate bits whose tensor product is this walk.
    pub(super) fn factors(&self) -> Vec<Self> {
        let factors = self.reach().factors();
        let (mut factor_of, mut steps) = (vec![None; self.moves.len()], vec![Vec::new(); factors.len()]);
        for (factor, numbers) in factors.iter().enumerate() {
            for &number in numbers {
                factor_of[number] = Some(factor);
            }
        }
        for &(number, angle) in &self.steps {
            if let Some(factor) = factor_of[number] {
                steps[factor].push((self.moves[number], angle));
            }
        }
        steps.into_iter().map(|steps| Self::new(self.start, steps.into_iter())).collect()
    }
}
