//! Networks for higher-order terms, in about linear time.
//!
//! Each term belongs to its busiest bit. That bit's qubit tours its terms, nearest first, by adding other bits to
//! itself. On the terms of one long clause the tour is a Gray code.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::form::{angle, odd_ones, scramble};
use crate::circuit::{Gate, Qubit};
use crate::problem::Term;
use crate::synthesis::rounds::first_fit;

/// How many terms that share a bit with the current one are compared, for each bit.
const CANDIDATES: usize = 48;

/// How many of the bits met last on a tour are toggled to find a stop next door.
const RECENT: usize = 20;

/// The gates of tours of at most `longest` terms, and the terms on two bits that no tour passes.
pub(super) fn tours(terms: &[Term], longest: usize) -> (Vec<Gate>, Vec<Term>) {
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
                [(others, term)] if others.len() == 1 => left.push((*term).clone()),
                _ => loops.push(tour_gates(Qubit::new(owner), &tour)),
            }
        }
    }
    (in_rounds(loops), left)
}

/// The terms of one qubit, each under its other bits.
#[derive(Default)]
struct Stops<'a> {
    all: Vec<(Vec<usize>, &'a Term)>,
    /// The stops not yet visited, by their size and index.
    open: BTreeSet<(usize, usize)>,
    by_key: FxHashMap<u64, usize>,
    /// The stops that have each bit. Visited ones are cleared out on the way.
    with_bit: FxHashMap<usize, Vec<usize>>,
}

/// A hash of a set of bits, in which toggling a bit is an XOR.
fn key(bits: &[usize]) -> u64 {
    bits.iter().fold(0, |key, &bit| key ^ scramble(bit as u64 + 1))
}

impl<'a> Stops<'a> {
    fn insert(&mut self, others: Vec<usize>, term: &'a Term) {
        let index = self.all.len();
        others.iter().for_each(|&bit| self.with_bit.entry(bit).or_default().push(index));
        self.open.insert((others.len(), index));
        self.by_key.insert(key(&others), index);
        self.all.push((others, term));
    }

    /// A tour from the shortest open term, for as long as going on is cheaper than going home.
    fn tour(&mut self, longest: usize) -> Option<Vec<(Vec<usize>, &'a Term)>> {
        let mut next = Some(self.open.first()?.1);
        let (mut tour, mut recent) = (Vec::new(), Vec::new());
        while let Some(index) = next.filter(|_| tour.len() < longest) {
            let (here, term) = self.all[index].clone();
            self.open.remove(&(here.len(), index));
            self.by_key.remove(&key(&here));
            for &bit in &here {
                recent.extend((!recent.contains(&bit)).then_some(bit));
            }
            recent.drain(..recent.len().saturating_sub(RECENT));
            next = self.next_door(&here, &recent).or_else(|| self.nearest(&here));
            tour.push((here, term));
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
            while near.len() - first < CANDIDATES
                && let Some(index) = stops.pop()
            {
                near.extend(self.open.contains(&(self.all[index].0.len(), index)).then_some(index));
            }
            stops.extend(near[first..].iter().rev());
        }
        near.into_iter().min_by_key(|&index| {
            let stop = &self.all[index].0;
            let common = stop.iter().filter(|bit| here.contains(bit)).count();
            (here.len() + stop.len() - 2 * common, stop.len())
        })
    }
}

fn tour_gates(owner: Qubit, tour: &[(Vec<usize>, &Term)]) -> Vec<Gate> {
    let mut gates: Vec<Gate> = Vec::new();
    let mut here: &[usize] = &[];
    for (stop, term) in tour.iter().map(|(stop, term)| (stop.as_slice(), Some(term))).chain([(&[][..], None)])
    {
        let mut toggled = odd_ones([here, stop].concat());
        // Leaving by the CX that it came by makes the last stop one ZZ.
        if let [.., Gate::Cx(control, _), Gate::Rz(_, turn)] = gates[..]
            && let Ok(place) = toggled.binary_search(&control.index())
        {
            toggled.remove(place);
            gates.truncate(gates.len() - 2);
            gates.push(Gate::Zz(control, owner, turn));
        }
        gates.extend(toggled.into_iter().map(|bit| Gate::Cx(Qubit::new(bit), owner)));
        gates.extend(term.map(|term| Gate::Rz(owner, angle(term))));
        here = stop;
    }
    gates
}

/// Whole tours are diagonal, so they can go in any order. Long ones run beside long ones.
fn in_rounds(mut loops: Vec<Vec<Gate>>) -> Vec<Gate> {
    loops.sort_by_key(|gates| std::cmp::Reverse(gates.len()));
    let bits: Vec<Vec<usize>> =
        loops.iter().map(|gates| gates.iter().flat_map(Gate::qubits).map(Qubit::index).collect()).collect();
    let rounds = first_fit(bits.iter().map(|bits| (bits.as_slice(), &[][..])));
    let mut placed: Vec<(usize, Vec<Gate>)> = rounds.into_iter().zip(loops).collect();
    placed.sort_by_key(|(round, _)| *round);
    placed.into_iter().flat_map(|(_, gates)| gates).collect()
}
