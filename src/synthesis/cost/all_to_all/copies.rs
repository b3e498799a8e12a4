//! Shallower networks, from copies of busy bits in ancillas.

use std::collections::{BTreeMap, BinaryHeap};

use super::network::{NetworkEffort, network};
use crate::circuit::{Gate, Wire, conjugate};
use crate::problem::Term;
use crate::synthesis::settings::Lowering;

/// Networks that use some of the lowering's ancillas, as wires from `bits` on.
pub(crate) fn networks(terms: &[Term], bits: usize, lowering: &Lowering) -> Vec<Vec<Gate>> {
    let ancillas = lowering.ancillas;
    let (singles, others): (Vec<Term>, Vec<Term>) =
        terms.iter().cloned().partition(|term| term.bits.len() == 1);
    let mut candidates = Vec::new();
    if others.iter().any(|term| term.bits.len() > 2) {
        candidates.extend((2..=3).map(|parts| by_parts(&others, bits, parts)));
    } else {
        let mut counts = vec![1, ancillas / 4, ancillas / 2, ancillas];
        counts.dedup();
        candidates.extend(counts.into_iter().map(|count| by_load(&others, bits, count)));
    }
    candidates.retain(|copied| (1..=ancillas).contains(&copied.originals.len()));
    let widest = candidates.len().saturating_sub(1);
    let synthesise = |(index, copied): (usize, CopiedTerms)| {
        let effort = if lowering.is_thorough() && index == widest {
            NetworkEffort::Thorough
        } else {
            NetworkEffort::Quick
        };
        conjugate(copied.fan_out(), network(&[&singles[..], &copied.terms].concat(), lowering, effort))
    };
    candidates.into_iter().enumerate().map(synthesise).collect()
}

/// Terms in which some bits are replaced by copies.
struct CopiedTerms {
    bits: usize,
    terms: Vec<Term>,
    /// The bit that each ancilla copies.
    originals: Vec<usize>,
}

impl CopiedTerms {
    /// Gives each use of a bit the copy that `copy` numbers for the term's index and the bit. 0 is the original.
    fn new(terms: &[Term], bits: usize, mut copy: impl FnMut(usize, usize) -> usize) -> Self {
        let mut wires: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        let mut copied = Self { bits, terms: terms.to_vec(), originals: Vec::new() };
        for (index, term) in copied.terms.iter_mut().enumerate() {
            for bit in &mut term.bits {
                let (original, number) = (*bit, copy(index, *bit));
                if number > 0 {
                    *bit = *wires.entry((original, number)).or_insert_with(|| {
                        copied.originals.push(original);
                        bits + copied.originals.len() - 1
                    });
                }
            }
            term.bits.sort_unstable();
        }
        copied
    }

    /// Each round doubles the wires that hold a bit.
    fn fan_out(&self) -> Vec<Gate> {
        let mut holders: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let copy = |(&original, ancilla): (&usize, usize)| {
            let holders = holders.entry(original).or_insert_with(|| vec![original]);
            let source = holders[holders.len() - (1 << holders.len().ilog2())];
            holders.push(ancilla);
            Gate::Cx(Wire::new(source), Wire::new(ancilla))
        };
        self.originals.iter().zip(self.bits..).map(copy).collect()
    }
}

/// Copies the bit with the most terms per copy, `ancillas` times, and deals its terms out in turn.
fn by_load(terms: &[Term], bits: usize, ancillas: usize) -> CopiedTerms {
    let mut loads = vec![0usize; bits];
    for &bit in terms.iter().flat_map(|term| &term.bits) {
        loads[bit] += 1;
    }
    let mut copies = vec![1; bits];
    let mut busiest: BinaryHeap<(usize, usize)> = loads.iter().copied().zip(0..).collect();
    for _ in 0..ancillas {
        let Some((_, bit)) = busiest.pop() else { break };
        copies[bit] += 1;
        busiest.push((loads[bit].div_ceil(copies[bit]), bit));
    }
    let mut dealt = vec![0; bits];
    CopiedTerms::new(terms, bits, |_, bit| {
        dealt[bit] += 1;
        (dealt[bit] - 1) % copies[bit]
    })
}

/// Cuts the sorted terms into runs, each on wires of its own, so that related terms can still share CX.
fn by_parts(terms: &[Term], bits: usize, parts: usize) -> CopiedTerms {
    let mut first_part = vec![None; bits];
    CopiedTerms::new(terms, bits, |index, bit| {
        let part = index * parts / terms.len();
        part - *first_part[bit].get_or_insert(part)
    })
}
