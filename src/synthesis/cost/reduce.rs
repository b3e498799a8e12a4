//! Cheaper costs that agree with the real one on every state that the walk reaches.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::fit::{fit, fit_in_order};
use super::form::CostForm;
use crate::problem::{Bits, Polynomial, Term, ZForms, count_couplings, merge_z_terms, z_forms, z_product};
use crate::synthesis::invariants::Invariants;
use crate::synthesis::register::Register;

/// The most strings that are listed for a fit, and the most bits that may move among them.
const MOST_FITTED_STRINGS: usize = 2048;
const MOST_FITTED_BITS: usize = 64;

/// The most products of a string and two terms that the fits on segments may take together, and the fit on all strings.
const SEGMENT_FIT_WORK: usize = 100_000_000;
const WHOLE_FIT_WORK: usize = 10_000_000;

/// Up to this many bits in a segment, a fit is offered all of its Z products.
const MOST_OFFERED_BITS: usize = 8;

/// Distinct forms of the cost over the register's wires, each right up to a constant. The first is the plainest.
pub(super) fn forms(cost: &Polynomial, register: &Register) -> Vec<CostForm> {
    let mut forms: Vec<CostForm> = CostForm::exact(cost).iter().map(|form| form.folded(register)).collect();
    let first = forms[0].clone();
    if count_couplings(&first.terms) == 0 {
        return forms;
    }
    let ZForms { eliminated, shifted } = z_forms(&first.terms, &register.reach());
    let paired = fitted_by_segments(&first.terms, &register.invariants);
    let fewest = if count_couplings(&shifted) < count_couplings(&paired) { &shifted } else { &paired };
    let mut work = WHOLE_FIT_WORK;
    let fitted = reached(register).and_then(|states| fit(fewest, &states, &mut work));
    for terms in [eliminated, shifted, paired].into_iter().chain(fitted) {
        if count_couplings(&terms) < count_couplings(&first.terms)
            && forms.iter().all(|form| form.terms != terms)
        {
            forms.push(CostForm { terms, products: first.products.clone() });
        }
    }
    forms
}

/// Refits the terms on each two segments of a group, and then on each one, to the values that these can hold.
fn fitted_by_segments(terms: &[Term], invariants: &Invariants) -> Vec<Term> {
    let mut terms = terms.to_vec();
    let mut work = SEGMENT_FIT_WORK;
    for group in invariants.groups.iter().filter(|group| group.segments[0].len() > 1) {
        let segments = &group.segments;
        let segment_of: FxHashMap<usize, usize> =
            segments.iter().enumerate().flat_map(|(i, bits)| bits.iter().map(move |&bit| (bit, i))).collect();
        for width in [2, 1] {
            let mut buckets: BTreeMap<Vec<usize>, Vec<Term>> = BTreeMap::new();
            for term in terms.drain(..) {
                let touched: Option<Vec<usize>> =
                    term.bits.iter().map(|bit| segment_of.get(bit).copied()).collect();
                let mut touched = touched.unwrap_or_default();
                touched.sort_unstable();
                touched.dedup();
                buckets.entry(touched).or_default().push(term);
            }
            for (touched, bucket) in buckets {
                if touched.len() == width
                    && segments.len().pow(2) <= MOST_FITTED_STRINGS
                    && let Some(fitted) =
                        fit_on_segments(&bucket, &touched, segments, &invariants.start, &mut work)
                {
                    terms.extend(fitted);
                } else {
                    terms.extend(bucket);
                }
            }
            terms = merge_z_terms(terms);
        }
    }
    terms
}

fn fit_on_segments(
    terms: &[Term],
    touched: &[usize],
    segments: &[Vec<usize>],
    start: &Bits,
    work: &mut usize,
) -> Option<Vec<Term>> {
    let count = segments.len();
    let sources = (0..count).flat_map(|a| (0..count).map(move |b| [a, b])).filter(|[a, b]| a != b);
    let state = |sources: [usize; 2]| {
        let mut state = Bits::zeros(start.len());
        for (&to, from) in touched.iter().zip(sources) {
            for (&to, &from) in segments[to].iter().zip(&segments[from]) {
                state[to] = start[from];
            }
        }
        state
    };
    let mut states: Vec<Bits> = sources.map(state).collect();
    states.sort_unstable();
    states.dedup();
    // Terms on one of two segments are offered at no weight: they are there anyway, and shared with other pairs.
    let mut offered = terms.to_vec();
    for segment in touched
        .iter()
        .map(|&index| &segments[index])
        .filter(|s| touched.len() == 2 && s.len() <= MOST_OFFERED_BITS)
    {
        let subset = |mask: usize| {
            z_product((0..segment.len()).filter(|i| mask >> i & 1 == 1).map(|i| segment[i]).collect())
        };
        offered
            .splice(0..0, (1..1 << segment.len()).map(|mask| Term { bits: subset(mask), coefficient: 0.0 }));
    }
    let local = offered.len() - terms.len();
    offered[..local].sort_by_key(|term| term.bits.len());
    offered[local..].sort_by_key(|term| term.bits.len());
    fit_in_order(&offered, &states, work)
}

/// The strings that any state of the program holds, if they are few and fewer than all.
fn reached(register: &Register) -> Option<Vec<Bits>> {
    let are_plain_flips = register.moves().all(|tau| tau.controls().is_empty() && tau.targets().len() == 1);
    if !register.is_walked || are_plain_flips || register.wired_bits().count() > MOST_FITTED_BITS {
        return None;
    }
    register.reach().support(MOST_FITTED_STRINGS)
}
