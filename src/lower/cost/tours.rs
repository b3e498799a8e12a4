//! Networks for higher-order terms, in about linear time.
//!
//! Each term belongs to its busiest bit. That bit's qubit tours its terms, nearest first, by adding other bits to
//! itself. On the terms of one long clause the tour is a Gray code.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::form::{angle, odd_ones};
use crate::ir::{Gate, Qubit};
use crate::lower::rounds::first_fit;
use crate::problem::Term;

/// How many terms that share a bit with the current one are compared, for each bit.
const CANDIDATES: usize = 48;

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
    open: BTreeMap<(usize, Vec<usize>), &'a Term>,
    /// The stops that have each bit. Visited ones are cleared out on the way.
    with_bit: FxHashMap<usize, Vec<Vec<usize>>>,
}

impl<'a> Stops<'a> {
    fn insert(&mut self, others: Vec<usize>, term: &'a Term) {
        others.iter().for_each(|&bit| self.with_bit.entry(bit).or_default().push(others.clone()));
        self.open.insert((others.len(), others), term);
    }

    /// A tour from the shortest open term, for as long as going on is cheaper than going home.
    fn tour(&mut self, longest: usize) -> Option<Vec<(Vec<usize>, &'a Term)>> {
        let ((_, first), term) = self.open.pop_first()?;
        let mut tour = vec![(first, term)];
        while tour.len() < longest
            && let Some(next) = self.nearest(&tour[tour.len() - 1].0)
        {
            tour.extend(self.open.remove(&(next.len(), next.clone())).map(|term| (next, term)));
        }
        Some(tour)
    }

    fn nearest(&mut self, here: &[usize]) -> Option<Vec<usize>> {
        let is_open = |stop: &Vec<usize>| self.open.contains_key(&(stop.len(), stop.clone()));
        let mut near: Vec<Vec<usize>> = Vec::new();
        for bit in here {
            let stops = self.with_bit.entry(*bit).or_default();
            let mut recent = stops.split_off(stops.len().saturating_sub(CANDIDATES));
            recent.retain(is_open);
            near.extend(recent.iter().cloned());
            stops.append(&mut recent);
        }
        // In a long list the stops next door may be out of sight, so they are looked up.
        let nearby: BTreeSet<usize> = near.iter().flatten().chain(here).copied().collect();
        let toggled = nearby.into_iter().map(|bit| odd_ones([here, &[bit]].concat()));
        near.extend(toggled.filter(is_open));
        near.into_iter().min_by_key(|stop| (odd_ones([here, stop].concat()).len(), stop.len()))
    }
}

fn tour_gates(owner: Qubit, tour: &[(Vec<usize>, &Term)]) -> Vec<Gate> {
    let mut gates = Vec::new();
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
