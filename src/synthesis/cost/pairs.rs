//! Networks for terms on two bits.

use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::FxHashMap;

use super::form::{angle, rotation};
use crate::circuit::{Gate, Qubit};
use crate::problem::Term;
use crate::synthesis::rounds::colour_edges;

/// One ZZ for each term, in about as many rounds as the busiest bit has terms.
pub(super) fn coloured(terms: &[Term]) -> Vec<Gate> {
    let mut numbers: FxHashMap<usize, usize> = FxHashMap::default();
    let mut number = |bit: usize| {
        let next = numbers.len();
        *numbers.entry(bit).or_insert(next)
    };
    let edges: Vec<(usize, usize)> =
        terms.iter().map(|term| (number(term.bits[0]), number(term.bits[1]))).collect();
    colour_edges(&edges).into_iter().flatten().map(|index| rotation(&terms[index])).collect()
}

/// Shares CX between the terms of triangles: n(n - 1)/2 + n - 1 in all for a complete graph, at linear depth.
///
/// Each bit in turn is the pivot, and is added to its later neighbours. Where the pivot i and a neighbour j both
/// still hold an earlier pivot p, one CX turns j + p into j + i (parity twine, arXiv 2501.14020).
pub(super) fn chained(terms: &[Term]) -> Vec<Gate> {
    let mut neighbours: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
    for (index, term) in terms.iter().enumerate() {
        neighbours.entry(term.bits[0]).or_default().push((term.bits[1], index));
        neighbours.entry(term.bits[1]).or_default().push((term.bits[0], index));
    }
    let order = pivot_order(&neighbours);
    let rank: FxHashMap<usize, usize> = order.iter().copied().zip(0..).collect();
    let mut chains =
        Chains { steps: Vec::new(), open: FxHashMap::default(), shared: vec![false; terms.len()] };
    for &pivot in &order {
        let mut later: Vec<_> =
            neighbours[&pivot].iter().filter(|(bit, _)| rank[bit] > rank[&pivot]).collect();
        later.sort_by_key(|(bit, _)| rank[bit]);
        let held = chains.open.get(&pivot).copied();
        let (near, far): (Vec<_>, Vec<_>) = later.into_iter().partition(|(bit, _)| {
            held.is_some_and(|(p, _)| chains.open.get(bit).is_some_and(|&(q, _)| p == q))
        });
        for &(bit, term) in near {
            for involved in [chains.open[&pivot].1, chains.open[&bit].1, term] {
                chains.shared[involved] = true;
            }
            chains.add(pivot, bit, term);
        }
        chains.restore(pivot);
        for &(bit, term) in far {
            chains.restore(bit);
            chains.add(pivot, bit, term);
        }
    }
    chains.gates(terms)
}

/// Next is always a bit with the most neighbours among the pivots so far, and of those the one met last.
fn pivot_order(neighbours: &BTreeMap<usize, Vec<(usize, usize)>>) -> Vec<usize> {
    let mut met: FxHashMap<usize, usize> = neighbours.keys().map(|&bit| (bit, 0)).collect();
    let entry = |met: usize, time: usize, bit: usize| (met, time, neighbours[&bit].len(), bit);
    let mut queue: BinaryHeap<_> = neighbours.keys().map(|&bit| entry(0, 0, bit)).collect();
    let mut order = Vec::new();
    while let Some((.., bit)) = queue.pop() {
        if met.remove(&bit).is_none() {
            continue;
        }
        order.push(bit);
        for (other, _) in &neighbours[&bit] {
            if let Some(count) = met.get_mut(other) {
                *count += 1;
                queue.push(entry(*count, order.len(), *other));
            }
        }
    }
    order
}

struct Chains {
    /// A CX, the term that it serves, and whether it brings that term about or takes it away.
    steps: Vec<(Gate, usize, bool)>,
    /// The pivot that each wire holds on top of its own bit, and their term.
    open: FxHashMap<usize, (usize, usize)>,
    /// The terms that share a CX with another.
    shared: Vec<bool>,
}

impl Chains {
    fn add(&mut self, pivot: usize, bit: usize, term: usize) {
        self.steps.push((Gate::Cx(Qubit::new(pivot), Qubit::new(bit)), term, true));
        self.open.insert(bit, (pivot, term));
    }

    fn restore(&mut self, bit: usize) {
        if let Some((pivot, term)) = self.open.remove(&bit) {
            self.steps.push((Gate::Cx(Qubit::new(pivot), Qubit::new(bit)), term, false));
        }
    }

    /// Terms that share nothing are left out of the chains, where they would only add depth.
    fn gates(self, terms: &[Term]) -> Vec<Gate> {
        let alone =
            terms.iter().zip(&self.shared).filter(|(_, shared)| !**shared).map(|(term, _)| term.clone());
        let mut gates = coloured(&alone.collect::<Vec<_>>());
        for (cx, term, applies) in self.steps.into_iter().filter(|(_, term, _)| self.shared[*term]) {
            let turn = cx.pair().filter(|_| applies).map(|(_, target)| Gate::Rz(target, angle(&terms[term])));
            gates.extend([cx].into_iter().chain(turn));
        }
        gates
    }
}
