//! Z terms as gates: tries each synthesis that applies, and keeps the best.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::form::rotation;
use super::{pairs, search, tours};
use crate::circuit::{Basis, Gate};
use crate::problem::Term;
use crate::synthesis::options::{Goal, Options};

/// How long the search may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    Glance,
    Quick,
    Thorough,
}

impl Effort {
    /// The work in steps of about a nanosecond, and the most that all beams together may be wide.
    fn limits(self) -> (usize, usize) {
        match self {
            Self::Glance => (1_000_000, 1),
            Self::Quick => (3_000_000, 3),
            Self::Thorough => (200_000_000, 512),
        }
    }
}

/// exp(-iγ·Σ terms) on the terms' own qubits. It may end in `Swap` gates.
pub(super) fn network(terms: &[Term], options: &Options, effort: Effort) -> Vec<Gate> {
    let (singles, others): (Vec<Term>, Vec<Term>) =
        terms.iter().cloned().partition(|term| term.bits.len() == 1);
    let mut gates: Vec<Gate> = singles.iter().map(rotation).collect();
    let total = others.len();
    for component in components(others) {
        let direct = options.best(direct(&component, options));
        let all_native = options.basis == Basis::Zz && component.iter().all(|term| term.bits.len() == 2);
        let (work, breadth) = effort.limits();
        let work = if all_native { 0 } else { work / total * component.len() };
        let searched = search::search(&component, options, options.score(&direct).0, work, breadth);
        gates.extend(options.best([direct].into_iter().chain(searched)));
    }
    gates
}

/// The syntheses that take about linear time.
fn direct(terms: &[Term], options: &Options) -> Vec<Vec<Gate>> {
    let longest: &[usize] = if options.goal == Goal::Depth { &[usize::MAX, 3] } else { &[usize::MAX] };
    let has_higher = terms.iter().any(|term| term.bits.len() > 2);
    let mut candidates = Vec::new();
    for &longest in &longest[..if has_higher { longest.len() } else { 1 }] {
        let (toured, left) =
            if has_higher { tours::tours(terms, longest) } else { (Vec::new(), terms.to_vec()) };
        if options.basis == Basis::Cx {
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
    terms.into_iter().for_each(|term| components.entry(sets.find_mut(term.bits[0])).or_default().push(term));
    components.into_values().collect()
}
