//! A sequence of moves as gates.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::and_tree::toffoli;
use super::compact::is_blocked;
use super::flips::Flip;
use super::invariants::Invariants;
use super::options::{Goal, Options};
use super::swaps::{swap, swap_into_sum, swap_known};
use crate::circuit::{Angle, Gate, Literal, Qubit, inverse};
use crate::problem::Move;

/// How many moves ahead an AND of two controls is looked for.
const LOOKAHEAD: usize = 24;

/// How many of a flip's controls are paired in that search.
const PAIRED: usize = 12;

/// The CX that it takes to compute an AND and to clear it.
const AND_COUNT: usize = 6;

/// exp(i·angle·H) for each move in turn, on states that obey `facts`. The `clean` qubits are 0 before and after.
///
/// Given a `seed`, the gates need only be right on that one string, which is cheaper.
pub(crate) fn walk<'a>(
    steps: impl IntoIterator<Item = (&'a Move, Angle)>,
    seed: Option<&[bool]>,
    facts: &Invariants,
    clean: &[Qubit],
    options: &Options,
) -> Vec<Gate> {
    walk_until(Ending { frame: &[], stray_phases: false }, steps, seed, facts, clean, options)
}

/// What may follow a walk, because only a diagonal layer and the walk's own inverse, or a measurement, come next.
#[derive(Clone, Copy)]
pub(super) struct Ending<'a> {
    /// A diagonal gate and a CX on each of these pairs, which are among the [`last_swaps`].
    pub(super) frame: &'a [(usize, usize)],
    /// A diagonal gate on the bits of each flip after which they change no more.
    pub(super) stray_phases: bool,
}

/// The swaps of single bits that are the last move on both.
pub(super) fn last_swaps<'a>(moves: impl Iterator<Item = &'a Move>, bits: usize) -> Vec<(usize, usize)> {
    let mut partners = vec![None; bits];
    for tau in moves {
        tau.targets().iter().chain(tau.controls()).for_each(|&bit| partners[bit] = None);
        if let (Move::Swap { .. }, &[a, b]) = (tau, tau.targets().as_slice()) {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    (0..bits).filter_map(|a| Some((a, partners[a].filter(|&b| a < b && partners[b] == Some(a))?))).collect()
}

/// As [`walk`], followed by what `ending` allows.
pub(super) fn walk_until<'a>(
    ending: Ending<'_>,
    steps: impl IntoIterator<Item = (&'a Move, Angle)>,
    seed: Option<&[bool]>,
    facts: &Invariants,
    clean: &[Qubit],
    options: &Options,
) -> Vec<Gate> {
    let mut hops = resolve(steps, seed, facts);
    loosen(&mut hops, ending);
    let mut pool: VecDeque<Qubit> = clean.iter().copied().collect();
    let mut held: Vec<Held> = Vec::new();
    let mut gates = Vec::new();
    for place in 0..hops.len() {
        while let Some(&ancilla) = pool.front().filter(|_| options.goal == Goal::Gates)
            && let Some(and) = share(&mut hops[place..], ancilla)
        {
            pool.pop_front();
            gates.extend_from_slice(&and.compute);
            held.push(Held { last_use: place + and.last_use, ..and });
        }
        gates.extend(hops[place].gates(&mut pool, options));
        // A later AND may read an earlier one, so it is cleared first.
        let done: Vec<Held> = held.extract_if(.., |and| and.last_use == place).collect();
        for and in done.into_iter().rev() {
            gates.extend(inverse(&and.compute));
            pool.push_front(and.ancilla);
        }
    }
    gates
}

/// A move, with what is known about its inputs taken into account.
enum Hop<'a> {
    Flip(Flip),
    Swap { a: &'a [usize], b: &'a [usize], angle: Angle, distinct: bool, seed: Option<&'a [bool]> },
    SwapIntoSum { other: usize, sum: usize, angle: Angle },
}

fn resolve<'a, 'b: 'a>(
    steps: impl IntoIterator<Item = (&'b Move, Angle)>,
    seed: Option<&'a [bool]>,
    facts: &Invariants,
) -> Vec<Hop<'a>> {
    let mut known: Vec<Option<bool>> = seed.unwrap_or_default().iter().copied().map(Some).collect();
    let mut hops = Vec::new();
    for (tau, angle) in steps {
        let value = |bit: usize| known.get(bit).copied().flatten();
        if is_blocked(tau, value) {
            continue;
        }
        hops.push(match tau {
            Move::Flip { bit, controls, when } => {
                let open: Vec<usize> = controls.iter().copied().filter(|&bit| value(bit).is_none()).collect();
                Hop::Flip(Flip::new(*bit, &open, *when != 0, angle, facts))
            }
            Move::Swap { a, b } => {
                let distinct = facts.group_of(a[0]).is_some_and(|group| group.distinct);
                let seed = seed.filter(|_| a.iter().chain(b).all(|&bit| value(bit).is_some()));
                Hop::Swap { a, b, angle, distinct, seed }
            }
        });
        if seed.is_some() {
            tau.targets().into_iter().for_each(|bit| known[bit] = None);
        }
    }
    hops
}

fn loosen(hops: &mut [Hop<'_>], ending: Ending<'_>) {
    let mut changing: FxHashSet<Qubit> = FxHashSet::default();
    for hop in hops.iter_mut().rev() {
        let settled = |qubit: Qubit| !changing.contains(&qubit);
        match *hop {
            Hop::Flip(ref mut flip) => flip.loose = ending.stray_phases && flip.qubits().all(settled),
            Hop::Swap { a: &[a], b: &[b], angle, .. } if settled(Qubit::new(a)) => {
                if let Some(&(other, sum)) =
                    ending.frame.iter().find(|&&pair| pair == (a, b) || pair == (b, a))
                {
                    *hop = Hop::SwapIntoSum { other, sum, angle };
                }
            }
            _ => {}
        }
        changing.extend(hop.targets());
    }
}

impl Hop<'_> {
    /// The gates, with ancillas from the front of the pool. These go to its back, so that the next move need not wait.
    fn gates(&self, pool: &mut VecDeque<Qubit>, options: &Options) -> Vec<Gate> {
        let wanted = match self {
            Self::Flip(flip) => flip.width().saturating_sub(3),
            Self::Swap { a, .. } => usize::from(a.len() > 2),
            Self::SwapIntoSum { .. } => 0,
        };
        let clean: Vec<Qubit> = pool.drain(..wanted.min(pool.len())).collect();
        pool.extend(&clean);
        match *self {
            Self::Flip(ref flip) => flip.gates(&clean, options),
            Self::Swap { a, b, angle, seed: Some(seed), .. } => swap_known(a, b, angle, seed),
            Self::Swap { a, b, angle, distinct, .. } => swap(a, b, angle, distinct, clean.first().copied()),
            Self::SwapIntoSum { other, sum, angle } => swap_into_sum(other, sum, angle),
        }
    }

    fn targets(&self) -> impl Iterator<Item = Qubit> {
        let (segments, bits): ([&[usize]; 2], _) = match *self {
            Self::Flip(ref flip) => (Default::default(), [Some(flip.target.index()), None]),
            Self::Swap { a, b, .. } => ([a, b], [None, None]),
            Self::SwapIntoSum { other, sum, .. } => (Default::default(), [Some(other), Some(sum)]),
        };
        segments.into_iter().flatten().copied().chain(bits.into_iter().flatten()).map(Qubit::new)
    }

    /// The flip, if it reads both literals.
    fn reading(&self, pair: [Literal; 2]) -> Option<&Flip> {
        match self {
            Self::Flip(flip) if pair.iter().all(|literal| flip.controls.contains(literal)) => Some(flip),
            _ => None,
        }
    }
}

/// An AND of two controls that stays in an ancilla for several moves.
struct Held {
    ancilla: Qubit,
    compute: Vec<Gate>,
    last_use: usize,
}

/// Lets the first hop and later ones read `ancilla` for the pair of controls that saves most, if any does.
fn share(hops: &mut [Hop<'_>], ancilla: Qubit) -> Option<Held> {
    let Hop::Flip(first) = &hops[0] else { return None };
    let controls = &first.controls[first.controls.len().saturating_sub(PAIRED)..];
    let pairs = controls.iter().enumerate().flat_map(|(i, &a)| controls[..i].iter().map(move |&b| [a, b]));
    let readers = |pair: [Literal; 2]| {
        let unchanged =
            move |hop: &&Hop<'_>| hop.targets().all(|qubit| qubit != pair[0].0 && qubit != pair[1].0);
        let ahead = hops.iter().take(LOOKAHEAD).take_while(unchanged).enumerate();
        ahead
            .filter_map(move |(place, hop)| Some((place, hop.reading(pair)?.marginal_count().min(AND_COUNT))))
    };
    let (saved, pair) =
        pairs.map(|pair| (readers(pair).map(|(_, saved)| saved).sum::<usize>(), pair)).max()?;
    if saved <= AND_COUNT {
        return None;
    }
    let places: Vec<usize> = readers(pair).map(|(place, _)| place).collect();
    for &place in &places {
        if let Hop::Flip(flip) = &mut hops[place] {
            flip.controls.retain(|literal| !pair.contains(literal));
            flip.controls.push((ancilla, true));
        }
    }
    Some(Held { ancilla, compute: toffoli(pair[0], pair[1], ancilla), last_use: *places.last()? })
}
