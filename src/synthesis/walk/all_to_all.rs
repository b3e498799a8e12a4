//! A walk in one- and two-qubit gates, between any two wires.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::flips::ControlledFlip;
use super::swaps::{swap, swap_into_sum, swap_known};
use crate::circuit::{Angle, Control, Gate, Wire, inverse};
use crate::device::Optimize;
use crate::problem::Move;
use crate::synthesis::cost::all_to_all::SummedPair;
use crate::synthesis::invariants::Invariants;
use crate::synthesis::phase::and_tree::toffoli;
use crate::synthesis::register::{WalkStep, is_blocked};
use crate::synthesis::settings::Lowering;

/// The search for a shared AND looks this many moves ahead, and pairs this many of a flip's controls. The two limits
/// keep its time linear in the length of the walk.
const MOVES_AHEAD: usize = 24;
const PAIRED_CONTROLS: usize = 12;

/// The CX that it takes to compute an AND and to clear it.
const AND_COUNT: usize = 6;

/// What the gates of a walk may use, and how far they may differ from it.
#[derive(Clone, Copy)]
pub(crate) struct WalkLowering<'a> {
    pub(crate) invariants: &'a Invariants,
    /// Wires that are 0 before and after.
    pub(crate) clean: &'a [Wire],
    pub(crate) lowering: Lowering,
    /// Whether the gates need only be right on the start, which is cheaper.
    pub(crate) on_seed: bool,
    /// A diagonal gate and a CX may follow on each of these pairs, which are among the [`last_swaps`].
    pub(crate) frame: &'a [SummedPair],
    /// A diagonal gate may follow on the bits of each flip after which they change no more.
    pub(crate) stray_phases: bool,
}

/// The swaps of single bits that are the last move on both.
pub(crate) fn last_swaps<'a>(moves: impl Iterator<Item = &'a Move>, bits: usize) -> Vec<[usize; 2]> {
    let mut partners = vec![None; bits];
    for tau in moves {
        for &bit in tau.targets().iter().chain(tau.controls()) {
            partners[bit] = None;
        }
        if let (Move::Swap { .. }, &[a, b]) = (tau, tau.targets().as_slice()) {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    (0..bits).filter_map(|a| Some([a, partners[a].filter(|&b| a < b && partners[b] == Some(a))?])).collect()
}

impl<'a> WalkLowering<'a> {
    /// For gates that are the walk itself on every state that obeys `invariants`.
    pub(crate) fn exact(invariants: &'a Invariants, clean: &'a [Wire], lowering: Lowering) -> Self {
        Self { invariants, clean, lowering, on_seed: false, frame: &[], stray_phases: false }
    }

    pub(crate) fn gates(&self, steps: &[WalkStep]) -> Vec<Gate> {
        let mut moves = self.resolve(steps);
        self.loosen(&mut moves);
        let mut pool: VecDeque<Wire> = self.clean.iter().copied().collect();
        let mut held: Vec<SharedAnd> = Vec::new();
        let mut gates = Vec::new();
        for place in 0..moves.len() {
            while self.lowering.optimize == Optimize::Gates
                && let Some(&ancilla) = pool.front()
                && let Some(and) = share_and(&mut moves[place..], ancilla)
            {
                pool.pop_front();
                gates.extend_from_slice(&and.compute);
                held.push(SharedAnd { last_use: place + and.last_use, ..and });
            }
            gates.extend(moves[place].gates(&mut pool, &self.lowering));
            // A later AND may read an earlier one, so it is cleared first.
            let done: Vec<SharedAnd> = held.extract_if(.., |and| and.last_use == place).collect();
            for and in done.into_iter().rev() {
                gates.extend(inverse(&and.compute));
                pool.push_front(and.ancilla);
            }
        }
        gates
    }

    /// Follows the bits that still have their value in the seed, if that is the input.
    fn resolve(&self, steps: &'a [WalkStep]) -> Vec<ResolvedMove<'a>> {
        let start = &self.invariants.start[..];
        let mut known: Vec<Option<bool>> = start.iter().map(|&bit| self.on_seed.then_some(bit)).collect();
        let mut moves = Vec::new();
        for &WalkStep { ref tau, angle, .. } in steps {
            if is_blocked(tau, |bit| known[bit]) {
                continue;
            }
            moves.push(match tau {
                Move::Flip { bit, controls, when } => {
                    let open: Vec<usize> =
                        controls.iter().copied().filter(|&bit| known[bit].is_none()).collect();
                    ResolvedMove::Flip(ControlledFlip::new(*bit, &open, *when != 0, angle, self.invariants))
                }
                Move::Swap { a, b } => {
                    let seed = a.iter().chain(b).all(|&bit| known[bit].is_some()).then_some(start);
                    ResolvedMove::Swap { a, b, angle, distinct: self.invariants.is_distinct(a), seed }
                }
            });
            for bit in tau.targets() {
                known[bit] = None;
            }
        }
        moves
    }

    /// Gives the moves at the end of the walk the cheaper forms that `frame` and `stray_phases` allow.
    fn loosen(&self, moves: &mut [ResolvedMove<'_>]) {
        let mut changing: FxHashSet<Wire> = FxHashSet::default();
        for tau in moves.iter_mut().rev() {
            let settled = |wire: Wire| !changing.contains(&wire);
            match *tau {
                ResolvedMove::Flip(ref mut flip) => {
                    flip.loose = self.stray_phases && flip.wires().all(settled)
                }
                ResolvedMove::Swap { a: &[a], b: &[b], angle, .. } if settled(Wire::new(a)) => {
                    let is_on = |pair: &&SummedPair| [[a, b], [b, a]].contains(&[pair.other, pair.sum]);
                    if let Some(&pair) = self.frame.iter().find(is_on) {
                        *tau = ResolvedMove::SwapIntoSum { pair, angle };
                    }
                }
                _ => {}
            }
            changing.extend(tau.targets());
        }
    }
}

/// A move, with what is known about its inputs taken into account.
enum ResolvedMove<'a> {
    Flip(ControlledFlip),
    Swap { a: &'a [usize], b: &'a [usize], angle: Angle, distinct: bool, seed: Option<&'a [bool]> },
    SwapIntoSum { pair: SummedPair, angle: Angle },
}

impl ResolvedMove<'_> {
    /// The gates, with ancillas from the front of the pool. These go to its back, so that the next move need not wait.
    fn gates(&self, pool: &mut VecDeque<Wire>, lowering: &Lowering) -> Vec<Gate> {
        let wanted = match self {
            // An AND tree takes one for each node, and keeps at least three roots.
            Self::Flip(flip) => flip.width().saturating_sub(3),
            Self::Swap { a, .. } => usize::from(a.len() > 2),
            Self::SwapIntoSum { .. } => 0,
        };
        let clean: Vec<Wire> = pool.drain(..wanted.min(pool.len())).collect();
        pool.extend(&clean);
        match *self {
            Self::Flip(ref flip) => flip.gates(&clean, lowering),
            Self::Swap { a, b, angle, seed: Some(seed), .. } => swap_known(a, b, angle, seed),
            Self::Swap { a, b, angle, distinct, .. } => swap(a, b, angle, distinct, clean.first().copied()),
            Self::SwapIntoSum { pair, angle } => swap_into_sum(pair.other, pair.sum, angle),
        }
    }

    fn targets(&self) -> impl Iterator<Item = Wire> {
        let one = std::slice::from_ref;
        let segments = match self {
            Self::Flip(flip) => [one(&flip.bit), &[]],
            Self::Swap { a, b, .. } => [*a, *b],
            Self::SwapIntoSum { pair, .. } => [one(&pair.other), one(&pair.sum)],
        };
        segments.into_iter().flatten().copied().map(Wire::new)
    }
}

/// An AND of two controls that stays in an ancilla for several moves.
struct SharedAnd {
    ancilla: Wire,
    compute: Vec<Gate>,
    last_use: usize,
}

/// The flips that have both controls, and their places, up to the first move that changes either.
fn readers<'a>(
    moves: &'a [ResolvedMove<'_>],
    pair: [Control; 2],
) -> impl Iterator<Item = (usize, &'a ControlledFlip)> {
    let [(a, _), (b, _)] = pair;
    let ahead = moves.iter().take(MOVES_AHEAD).take_while(move |tau| tau.targets().all(|w| w != a && w != b));
    ahead.enumerate().filter_map(move |(place, tau)| match tau {
        ResolvedMove::Flip(flip) if pair.iter().all(|control| flip.controls.contains(control)) => {
            Some((place, flip))
        }
        _ => None,
    })
}

/// Lets the first move and later ones read `ancilla` for the pair of controls that saves most, if any does.
fn share_and(moves: &mut [ResolvedMove<'_>], ancilla: Wire) -> Option<SharedAnd> {
    let ResolvedMove::Flip(first) = &moves[0] else { return None };
    let controls = &first.controls[first.controls.len().saturating_sub(PAIRED_CONTROLS)..];
    let pairs = controls.iter().enumerate().flat_map(|(i, &a)| controls[..i].iter().map(move |&b| [a, b]));
    let saving =
        |pair| readers(moves, pair).map(|(_, flip)| flip.marginal_count().min(AND_COUNT)).sum::<usize>();
    let (saved, pair) = pairs.map(|pair| (saving(pair), pair)).max()?;
    if saved <= AND_COUNT {
        return None;
    }
    let places: Vec<usize> = readers(moves, pair).map(|(place, _)| place).collect();
    for &place in &places {
        if let ResolvedMove::Flip(flip) = &mut moves[place] {
            flip.controls.retain(|control| !pair.contains(control));
            flip.controls.push((ancilla, true));
        }
    }
    Some(SharedAnd { ancilla, compute: toffoli(pair[0], pair[1], ancilla), last_use: *places.last()? })
}
