//! Networks for higher-order terms, in about linear time.
//!
//! Each term belongs to its busiest bit. That bit's wire tours its terms, nearest first, by adding other bits to
//! itself. On the terms of one long clause the tour is a Gray code.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::base::random::split_mix;
use crate::circuit::{Gate, Wire};
use crate::problem::{Term, z_product};
use crate::synthesis::cost::form::angle;
use crate::synthesis::rounds::{BitUse, in_rounds};

/// How many terms that share a bit with the current one are compared, for each bit. This keeps the time linear.
const COMPARED_STOPS: usize = 48;

/// How many of the bits met last on a tour are toggled to find a stop next door.
const RECENT_BITS: usize = 20;

/// The gates of all tours, and the terms on two bits that none passes.
pub(crate) struct Toured {
    pub(crate) gates: Vec<Gate>,
    pub(crate) left: Vec<Term>,
}

/// Tours of at most `longest` terms.
pub(crate) fn tours(terms: &[Term], longest: usize) -> Toured {
    let mut load: FxHashMap<usize, usize> = FxHashMap::default();
    for &bit in terms.iter().filter(|term| term.bits.len() > 2).flat_map(|term| &term.bits) {
        *load.entry(bit).or_default() += 1;
    }
    let mut stops: BTreeMap<usize, Stops<'_>> = BTreeMap::new();
    for term in terms {
        let Some(&owner) = term.bits.iter().max_by_key(|&bit| (load.get(bit), bit)) else { continue };
        stops
            .entry(owner)
            .or_default()
            .insert(term.bits.iter().copied().filter(|&bit| bit != owner).collect(), term);
    }
    let (mut loops, mut left) = (Vec::new(), Vec::new());
    for (owner, mut stops) in stops {
        while let Some(tour) = stops.tour(longest) {
            match tour.as_slice() {
                [Stop { others, term }] if others.len() == 1 => left.push((*term).clone()),
                _ => loops.push(tour_gates(Wire::new(owner), &tour)),
            }
        }
    }
    // Whole tours are diagonal, so they can go in any order. Long ones run beside long ones.
    loops.sort_by_key(|gates| std::cmp::Reverse(gates.len()));
    let bit_use = |gates: &Vec<Gate>| BitUse {
        writes: gates.iter().flat_map(Gate::qubits).map(Wire::index).collect(),
        reads: &[],
    };
    Toured { gates: in_rounds(loops, bit_use).into_iter().flatten().flatten().collect(), left }
}

/// A term, with its bits other than the one that tours it.
#[derive(Clone)]
struct Stop<'a> {
    others: Vec<usize>,
    term: &'a Term,
}

/// The terms of one wire.
#[derive(Default)]
struct Stops<'a> {
    all: Vec<Stop<'a>>,
    /// The stops not yet visited, by their size and index.
    open: BTreeSet<(usize, usize)>,
    by_key: FxHashMap<u64, usize>,
    /// The stops that have each bit. Visited ones are cleared out on the way.
    with_bit: FxHashMap<usize, Vec<usize>>,
}

/// A hash of a set of bits, in which toggling a bit is an XOR.
fn key(bits: &[usize]) -> u64 {
    bits.iter().fold(0, |key, &bit| key ^ split_mix(bit as u64 + 1))
}

impl<'a> Stops<'a> {
    fn insert(&mut self, others: Vec<usize>, term: &'a Term) {
        let index = self.all.len();
        for &bit in &others {
            self.with_bit.entry(bit).or_default().push(index);
        }
        self.open.insert((others.len(), index));
        self.by_key.insert(key(&others), index);
        self.all.push(Stop { others, term });
    }

    /// A tour from the shortest open term, for as long as going on is cheaper than going home.
    fn tour(&mut self, longest: usize) -> Option<Vec<Stop<'a>>> {
        let mut next = Some(self.open.first()?.1);
        let (mut tour, mut recent) = (Vec::new(), Vec::new());
        while let Some(index) = next.filter(|_| tour.len() < longest) {
            let Stop { others: here, term } = self.all[index].clone();
            self.open.remove(&(here.len(), index));
            self.by_key.remove(&key(&here));
            for &bit in &here {
                if !recent.contains(&bit) {
                    recent.push(bit);
                }
            }
            recent.drain(..recent.len().saturating_sub(RECENT_BITS));
            next = self.next_door(&here, &recent).or_else(|| self.nearest(&here));
            tour.push(Stop { others: here, term });
        }
        Some(tour)
    }

    /// Always toggling the first bit that leads somewhere new is what makes a Gray code.
    fn next_door(&self, here: &[usize], recent: &[usize]) -> Option<usize> {
        let here = key(here);
        recent.iter().find_map(|&bit| self.by_key.get(&(here ^ key(&[bit]))).copied())
    }

    fn nearest(&mut self, here: &[usize]) -> Option<usize> {
        let mut near = Vec::new();
        for bit in here {
            let stops = self.with_bit.entry(*bit).or_default();
            let first = near.len();
            while near.len() - first < COMPARED_STOPS
                && let Some(index) = stops.pop()
            {
                if self.open.contains(&(self.all[index].others.len(), index)) {
                    near.push(index);
                }
            }
            stops.extend(near[first..].iter().rev());
        }
        near.into_iter().min_by_key(|&index| {
            let stop = &self.all[index].others;
            let common = stop.iter().filter(|bit| here.contains(bit)).count();
            (here.len() + stop.len() - 2 * common, stop.len())
        })
    }
}

fn tour_gates(owner: Wire, tour: &[Stop<'_>]) -> Vec<Gate> {
    let mut gates: Vec<Gate> = Vec::new();
    let mut here: &[usize] = &[];
    for (stop, term) in tour.iter().map(|stop| (&stop.others[..], Some(stop.term))).chain([(&[][..], None)]) {
        let mut toggled = z_product([here, stop].concat());
        // Leaving by the CX that it came by makes the last stop one ZZ.
        if let [.., Gate::Cx(control, _), Gate::Rz(_, turn)] = gates[..]
            && let Ok(place) = toggled.binary_search(&control.index())
        {
            toggled.remove(place);
            gates.truncate(gates.len() - 2);
            gates.push(Gate::Zz(control, owner, turn));
        }
        gates.extend(toggled.into_iter().map(|bit| Gate::Cx(Wire::new(bit), owner)));
        gates.extend(term.map(|term| Gate::Rz(owner, angle(term))));
        here = stop;
    }
    gates
}
