//! What the constructions may take for granted about every string of the state.

use crate::circuit::{Control, Wire};
use crate::problem::{Bits, Move, Reach, SwapGroup};

/// A bit that only flips while each of `by` holds `rest`.
#[derive(Clone, Debug)]
pub(crate) struct FlipGuard {
    pub(crate) rest: bool,
    /// Ascending.
    pub(crate) by: Vec<usize>,
}

/// Facts read off the moves themselves, so they hold for any problem.
#[derive(Clone, Debug)]
pub(crate) struct Invariants {
    pub(crate) start: Bits,
    /// Ascending.
    pub(crate) moved_bits: Vec<usize>,
    pub(crate) groups: Vec<SwapGroup>,
    /// For each bit, its place in `groups`.
    group_of: Vec<Option<usize>>,
    pub(crate) guards: Vec<Option<FlipGuard>>,
}

impl Invariants {
    pub(crate) fn new<'a>(start: &Bits, moves: impl IntoIterator<Item = &'a Move>) -> Self {
        let moves: Vec<&Move> = moves.into_iter().collect();
        let reach = Reach::new(start, moves.iter().copied());
        let groups = reach.groups();
        let mut group_of = vec![None; start.len()];
        for (place, group) in groups.iter().enumerate() {
            for &bit in group.segments.iter().flatten() {
                group_of[bit] = Some(place);
            }
        }
        let guards = guards(start.len(), &moves);
        Self { start: start.clone(), moved_bits: reach.moved_bits(), groups, group_of, guards }
    }

    pub(crate) fn group_of(&self, bit: usize) -> Option<&SwapGroup> {
        self.group_of[bit].map(|place| &self.groups[place])
    }

    /// Whether this segment never equals one that it swaps with.
    pub(crate) fn is_distinct(&self, segment: &[usize]) -> bool {
        self.group_of(segment[0]).is_some_and(|group| group.distinct)
    }

    /// The bit's wire, with its value in the start.
    pub(crate) fn at_start(&self, bit: usize) -> Control {
        (Wire::new(bit), self.start[bit])
    }

    /// Whether at least one of two bits always holds the value that their flips wait for.
    pub(crate) fn exclusive(&self, a: usize, b: usize) -> bool {
        let (Some(of_a), Some(of_b)) = (&self.guards[a], &self.guards[b]) else { return false };
        of_a.rest == of_b.rest
            && (self.start[a] == of_a.rest || self.start[b] == of_a.rest)
            && of_a.by.binary_search(&b).is_ok()
            && of_b.by.binary_search(&a).is_ok()
    }
}

/// For each bit, the controls that all of its moves have in common.
fn guards(bits: usize, moves: &[&Move]) -> Vec<Option<FlipGuard>> {
    let mut guards: Vec<Option<FlipGuard>> = vec![None; bits];
    for tau in moves {
        let rest = matches!(tau, Move::Flip { when: 1.., .. });
        let mut by = tau.controls().to_vec();
        by.sort_unstable();
        for bit in tau.targets() {
            let guard = guards[bit].get_or_insert_with(|| FlipGuard { rest, by: by.clone() });
            let agrees = guard.rest == rest;
            guard.by.retain(|control| agrees && by.binary_search(control).is_ok());
        }
    }
    guards.into_iter().map(|guard| guard.filter(|guard| !guard.by.is_empty())).collect()
}
