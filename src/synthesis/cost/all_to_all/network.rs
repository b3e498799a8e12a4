//! Z terms as gates: tries each construction that applies, and keeps the best.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::tours::{Toured, tours};
use super::{pairs, search};
use crate::circuit::{Basis, Gate};
use crate::device::Optimize;
use crate::problem::Term;
use crate::synthesis::cost::form::rotation;
use crate::synthesis::settings::Lowering;

/// How long the search may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NetworkEffort {
    Glance,
    Quick,
    Thorough,
}

impl NetworkEffort {
    /// In steps of about a nanosecond.
    fn work(self) -> usize {
        match self {
            Self::Glance => 1_000_000,
            Self::Quick => 3_000_000,
            Self::Thorough => 200_000_000,
        }
    }

    /// The most that all beams together may be wide.
    fn breadth(self) -> usize {
        match self {
            Self::Glance => 1,
            Self::Quick => 3,
            Self::Thorough => 512,
        }
    }
}

/// For depth, tours of at most this many terms are tried too, since more of them run side by side.
const SHORT_TOUR: usize = 3;

/// exp(-iγ·Σ terms) on the terms' own wires. It may end in `Swap` gates.
pub(crate) fn network(terms: &[Term], lowering: &Lowering, effort: NetworkEffort) -> Vec<Gate> {
    let (singles, others): (Vec<Term>, Vec<Term>) =
        terms.iter().cloned().partition(|term| term.bits.len() == 1);
    let mut gates: Vec<Gate> = singles.iter().map(rotation).collect();
    let total = others.len();
    for component in components(others) {
        let direct = lowering.best(direct(&component, lowering));
        let all_native = lowering.basis == Basis::Zz && component.iter().all(|term| term.bits.len() == 2);
        let work = if all_native { 0 } else { effort.work() / total * component.len() };
        let searched =
            search::search(&component, lowering, lowering.score(&direct).goal, work, effort.breadth());
        gates.extend(lowering.best([direct].into_iter().chain(searched).collect()));
    }
    gates
}

/// The constructions that take about linear time.
fn direct(terms: &[Term], lowering: &Lowering) -> Vec<Vec<Gate>> {
    let mut all_tours = Vec::new();
    if terms.iter().all(|term| term.bits.len() == 2) {
        all_tours.push(Toured { gates: Vec::new(), left: terms.to_vec() });
    } else {
        all_tours.push(tours(terms, usize::MAX));
        if lowering.optimize == Optimize::Depth {
            all_tours.push(tours(terms, SHORT_TOUR));
        }
    }
    let mut candidates = Vec::new();
    for Toured { gates: toured, left } in all_tours {
        if lowering.basis == Basis::Cx {
            candidates.push([toured.clone(), pairs::chained(&left)].concat());
        }
        candidates.push([toured, pairs::coloured(&left)].concat());
    }
    candidates
}

/// The terms in sets that share no bit.
fn components(terms: Vec<Term>) -> Vec<Vec<Term>> {
    let mut sets = UnionFind::new(terms.iter().flat_map(|term| &term.bits).max().map_or(0, |bit| bit + 1));
    for pair in terms.iter().flat_map(|term| term.bits.windows(2)) {
        sets.union(pair[0], pair[1]);
    }
    let mut components: BTreeMap<usize, Vec<Term>> = BTreeMap::new();
    for term in terms {
        components.entry(sets.find_mut(term.bits[0])).or_default().push(term);
    }
    components.into_values().collect()
}
