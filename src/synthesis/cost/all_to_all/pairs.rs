//! Networks for terms on two bits.

use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::FxHashMap;

use crate::circuit::{Gate, Wire};
use crate::problem::Term;
use crate::synthesis::cost::form::{angle, rotation};
use crate::synthesis::rounds::colour_edges;

/// One ZZ for each term, in about as many rounds as the busiest bit has terms.
pub(crate) fn coloured(terms: &[Term]) -> Vec<Gate> {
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
pub(crate) fn chained(terms: &[Term]) -> Vec<Gate> {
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
            held.is_some_and(|held| chains.open.get(bit).is_some_and(|link| link.pivot == held.pivot))
        });
        for &(bit, term) in near {
            for involved in [chains.open[&pivot].term, chains.open[&bit].term, term] {
                chains.shared[involved] = true;
            }
            chains.add(ChainLink { pivot, bit, term });
        }
        chains.restore(pivot);
        for &(bit, term) in far {
            chains.restore(bit);
            chains.add(ChainLink { pivot, bit, term });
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

/// A pivot that is added to a bit for the sake of a term.
#[derive(Clone, Copy)]
struct ChainLink {
    pivot: usize,
    bit: usize,
    term: usize,
}

/// The CX of a link.
enum ChainStep {
    Add(ChainLink),
    Restore(ChainLink),
}

struct Chains {
    steps: Vec<ChainStep>,
    /// The link of each bit whose wire holds a pivot too.
    open: FxHashMap<usize, ChainLink>,
    /// The terms that share a CX with another.
    shared: Vec<bool>,
}

impl Chains {
    fn add(&mut self, link: ChainLink) {
        self.steps.push(ChainStep::Add(link));
        self.open.insert(link.bit, link);
    }

    fn restore(&mut self, bit: usize) {
        self.steps.extend(self.open.remove(&bit).map(ChainStep::Restore));
    }

    /// Terms that share nothing are left out of the chains, where they would only add depth.
    fn gates(self, terms: &[Term]) -> Vec<Gate> {
        let alone =
            terms.iter().zip(&self.shared).filter(|(_, shared)| !**shared).map(|(term, _)| term.clone());
        let mut gates = coloured(&alone.collect::<Vec<_>>());
        for step in self.steps {
            let (ChainStep::Add(link) | ChainStep::Restore(link)) = step;
            if !self.shared[link.term] {
                continue;
            }
            gates.push(Gate::Cx(Wire::new(link.pivot), Wire::new(link.bit)));
            if matches!(step, ChainStep::Add(_)) {
                gates.push(Gate::Rz(Wire::new(link.bit), angle(&terms[link.term])));
            }
        }
        gates
    }
}
