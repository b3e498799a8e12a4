//! A walk in the form that the engines take, and what its moves say about its size.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::flips::Flips;
use super::kernel::schedule::Swap;
use super::states::Hop;
use crate::ansatz::{Ansatz, Shape};
use crate::problem::{Bits, Move};

/// Distinct moves, and the order in which they act on a start.
#[derive(Clone)]
pub(super) struct Walk<'a> {
    pub(super) start: &'a Bits,
    pub(super) moves: Vec<&'a Move>,
    /// In time order, a number in `moves` and its angle.
    pub(super) steps: Vec<(usize, f64)>,
}

/// How many strings the moves connect to the start.
#[derive(Clone, Copy)]
pub(super) struct Count {
    pub(super) states: f64,
    /// Otherwise it is an upper bound.
    pub(super) exact: bool,
}

impl<'a> Walk<'a> {
    pub(super) fn of_ansatz(ansatz: &'a Ansatz) -> Self {
        Self::new(&ansatz.start, ansatz.walk.iter().map(|step| (&step.tau, step.angle)))
    }

    /// The shape's moves in their own order, with one angle for each in all Trotter steps.
    pub(super) fn of_shape(shape: &'a Shape, angles: &[f64]) -> Self {
        let steps = (0..shape.trotter_steps).flat_map(|_| angles.iter().copied().enumerate()).collect();
        Self { start: &shape.space.start, moves: shape.space.moves.iter().collect(), steps }
    }

    fn new(start: &'a Bits, steps: impl Iterator<Item = (&'a Move, f64)>) -> Self {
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

    pub(super) fn hops(&self) -> Vec<Hop> {
        self.moves.iter().map(|tau| Hop::new(tau, self.start)).collect()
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

    /// The ascending bits that a move can change.
    pub(super) fn moved_bits(&self) -> Vec<usize> {
        let mut bits: Vec<usize> = self.moves.iter().flat_map(|tau| tau.targets()).collect();
        bits.sort_unstable();
        bits.dedup();
        bits
    }

    /// Walks on separate bits whose tensor product is this walk.
    pub(super) fn factors(&self) -> Vec<Self> {
        let (mut sets, mut moved) = (UnionFind::new(self.start.len()), vec![false; self.start.len()]);
        for bit in self.moved_bits() {
            moved[bit] = true;
        }
        let mut anchors = Vec::with_capacity(self.moves.len());
        for tau in &self.moves {
            let targets = tau.targets();
            for &bit in targets.iter().chain(tau.controls()).filter(|&&bit| moved[bit]) {
                sets.union(targets[0], bit);
            }
            anchors.push(targets.first().copied());
        }
        let mut groups = vec![Vec::new(); self.start.len()];
        for &(number, angle) in &self.steps {
            if let Some(anchor) = anchors[number] {
                groups[sets.find_mut(anchor)].push((self.moves[number], angle));
            }
        }
        let groups = groups.into_iter().filter(|steps| !steps.is_empty());
        groups.map(|steps| Self::new(self.start, steps.into_iter())).collect()
    }

    pub(super) fn count(&self) -> Count {
        self.factors().iter().map(Self::count_connected).fold(Count { states: 1.0, exact: true }, |a, b| {
            Count { states: (a.states * b.states).min(f64::MAX), exact: a.exact && b.exact }
        })
    }

    /// [`Walk::count`] for a single factor.
    pub(super) fn count_connected(&self) -> Count {
        if self.flips().is_some() {
            return Count { states: 2.0, exact: true };
        }
        self.arrangements().map_or_else(
            || Count { states: self.clique_bound().min(f64::MAX), exact: false },
            |states| Count { states: states.min(f64::MAX), exact: true },
        )
    }

    /// Connected swaps of separate segments reach every arrangement of the segments' values.
    fn arrangements(&self) -> Option<f64> {
        let mut segments = Vec::new();
        for tau in &self.moves {
            let Move::Swap { a, b } = tau else { return None };
            segments.extend([a, b]);
        }
        segments.sort_unstable();
        segments.dedup();
        if segments.iter().map(|segment| segment.len()).sum::<usize>() != self.moved_bits().len() {
            return None;
        }
        let mut seen: FxHashMap<Vec<bool>, f64> = FxHashMap::default();
        let mut count = 1.0;
        for (place, segment) in segments.iter().enumerate() {
            let alike = seen.entry(segment.iter().map(|&bit| self.start[bit]).collect()).or_default();
            *alike += 1.0;
            count = count * (place + 1) as f64 / *alike;
        }
        Some(count)
    }

    /// Of k bits that all control each other's flips, as in an independent set, at most one is ever in use.
    fn clique_bound(&self) -> f64 {
        let bits = self.moved_bits();
        let mut flips: FxHashMap<usize, (&[usize], u8)> = FxHashMap::default();
        for tau in &self.moves {
            match tau {
                Move::Flip { bit, controls, when } if flips.insert(*bit, (controls, *when)).is_none() => {}
                _ => return libm::exp2(bits.len() as f64),
            }
        }
        let mut bound = 1.0;
        for bit in bits {
            let Some((controls, when)) = flips.remove(&bit) else { continue };
            let in_use = |bit: usize| u8::from(self.start[bit]) != when;
            let mut clique = vec![(bit, controls)];
            for other in controls {
                let Some(&(theirs, their_when)) = flips.get(other) else { continue };
                let excludes = |&(member, own): &(usize, &[usize])| {
                    own.contains(other) && theirs.contains(&member) && !(in_use(member) && in_use(*other))
                };
                if their_when == when && clique.iter().all(excludes) {
                    flips.remove(other);
                    clique.push((*other, theirs));
                }
            }
            bound *= (clique.len() + 1) as f64;
        }
        bound
    }
}
