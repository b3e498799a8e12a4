//! Shallower networks, from copies of busy bits in ancillas.

use std::collections::{BTreeMap, BinaryHeap};

use super::network::{Effort, network};
use crate::circuit::{Gate, Qubit, conjugate};
use crate::problem::Term;
use crate::synthesis::options::Options;

/// Networks that use some of `ancillas` qubits from `bits` on.
pub(super) fn networks(terms: &[Term], bits: usize, ancillas: usize, options: &Options) -> Vec<Vec<Gate>> {
    let (singles, others): (Vec<Term>, Vec<Term>) =
        terms.iter().cloned().partition(|term| term.bits.len() == 1);
    let mut spreads = Vec::new();
    if others.iter().any(|term| term.bits.len() > 2) {
        spreads.extend((2..=3).map(|parts| by_parts(&others, bits, parts)));
    } else {
        let mut counts = vec![1, ancillas / 4, ancillas / 2, ancillas];
        counts.dedup();
        spreads.extend(counts.into_iter().map(|count| by_load(&others, bits, count)));
    }
    spreads.retain(|spread| (1..=ancillas).contains(&spread.originals.len()));
    let widest = spreads.len().saturating_sub(1);
    let synthesise = |(index, spread): (usize, Spread)| {
        let effort = if options.thorough && index == widest { Effort::Thorough } else { Effort::Quick };
        conjugate(spread.fan_out(), network(&[&singles[..], &spread.terms].concat(), options, effort))
    };
    spreads.into_iter().enumerate().map(synthesise).collect()
}

/// Terms in which some bits are replaced by copies.
struct Spread {
    bits: usize,
    terms: Vec<Term>,
    /// The bit that each ancilla copies.
    originals: Vec<usize>,
}

impl Spread {
    /// Gives each use of a bit the copy that `copy` numbers for the term's index and the bit. 0 is the original.
    fn new(terms: &[Term], bits: usize, mut copy: impl FnMut(usize, usize) -> usize) -> Self {
        let mut wires: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        let mut spread = Self { bits, terms: terms.to_vec(), originals: Vec::new() };
        for (index, term) in spread.terms.iter_mut().enumerate() {
            for bit in &mut term.bits {
                let (original, number) = (*bit, copy(index, *bit));
                if number > 0 {
                    *bit = *wires.entry((original, number)).or_insert_with(|| {
                        spread.originals.push(original);
                        bits + spread.originals.len() - 1
                    });
                }
            }
            term.bits.sort_unstable();
        }
        spread
    }

    /// Each round doubles the qubits that hold a bit.
    fn fan_out(&self) -> Vec<Gate> {
        let mut holders: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let copy = |(&original, ancilla): (&usize, usize)| {
            let holders = holders.entry(original).or_insert_with(|| vec![original]);
            let source = holders[holders.len() - (1 << holders.len().ilog2())];
            holders.push(ancilla);
            Gate::Cx(Qubit::new(source), Qubit::new(ancilla))
        };
        self.originals.iter().zip(self.bits..).map(copy).collect()
    }
}

/// Copies the bit with the most terms per copy, `ancillas` times, and deals its terms out in turn.
fn by_load(terms: &[Term], bits: usize, ancillas: usize) -> Spread {
    let mut loads = vec![0usize; bits];
    terms.iter().flat_map(|term| &term.bits).for_each(|&bit| loads[bit] += 1);
    let mut copies = vec![1; bits];
    let mut busiest: BinaryHeap<(usize, usize)> = loads.iter().copied().zip(0..).collect();
    for _ in 0..ancillas {
        let Some((_, bit)) = busiest.pop() else { break };
        copies[bit] += 1;
        busiest.push((loads[bit].div_ceil(copies[bit]), bit));
    }
    let mut dealt = vec![0; bits];
    Spread::new(terms, bits, |_, bit| {
        dealt[bit] += 1;
        (dealt[bit] - 1) % copies[bit]
    })
}

/// Cuts the sorted terms into runs, each on qubits of its own, so that related terms can still share CX.
fn by_parts(terms: &[Term], bits: usize, parts: usize) -> Spread {
    let mut first_part = vec![None; bits];
    Spread::new(terms, bits, |index, bit| {
        let part = index * parts / terms.len();
        part - *first_part[bit].get_or_insert(part)
    })
}
