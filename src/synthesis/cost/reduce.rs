//! Cheaper costs that agree with the real one on every state that the walk reaches.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fit::{fit, fit_in_order};
use super::form::{Form, largest, merged, odd_ones, parity_sign};
use crate::problem::{Bits, Polynomial, Term};
use crate::synthesis::compact::Compact;
use crate::synthesis::invariants::{Group, Invariants};

/// The most states that are listed for a fit.
const MOST_STATES: usize = 2048;

/// The most products of a state and two terms that all fits together may take.
const FIT_WORK: usize = 100_000_000;

/// How often each pair of a group and a bit is looked at for a shift.
const SWEEPS: usize = 3;

/// The most weights that the shifts of one sweep may look at.
const SHIFT_WORK: usize = 1 << 21;

/// Distinct forms of the cost over the compact walk's qubits, each right up to a constant. The first is the plainest.
pub(crate) fn forms(cost: &Polynomial, compact: &Compact) -> Vec<Form> {
    let facts = compact.invariants();
    let mut forms: Vec<Form> = Form::exact(cost).iter().map(|form| form.folded(compact)).collect();
    let Some(first) = forms.first().cloned().filter(|form| entangling(&form.terms) > 0) else { return forms };
    let counted: Vec<Counted> =
        facts.groups().iter().filter_map(|g| Counted::new(g, &compact.start)).collect();
    let shifted = shifted(&first.terms, &counted);
    let paired = fitted_by_segments(&first.terms, &facts, &compact.start);
    let fitted = reached(compact).and_then(|states| {
        let fewest = if entangling(&shifted) < entangling(&paired) { &shifted } else { &paired };
        fit(fewest, &states, &mut { FIT_WORK / 10 })
    });
    let eliminated = counted.iter().fold(first.terms.clone(), eliminated);
    for terms in [Some(eliminated), Some(shifted), Some(paired), fitted].into_iter().flatten() {
        if entangling(&terms) < entangling(&first.terms) && forms.iter().all(|form| form.terms != terms) {
            forms.push(Form { terms, products: first.products.clone() });
        }
    }
    forms
}

fn entangling(terms: &[Term]) -> usize {
    terms.iter().filter(|term| term.bits.len() > 1).count()
}

/// Bits whose Z values always add up to `sum`.
struct Counted {
    bits: Vec<usize>,
    sum: f64,
}

impl Counted {
    fn new(group: &Group, start: &Bits) -> Option<Self> {
        let bits = group.segments.concat();
        let sum = bits.iter().map(|&bit| parity_sign(start[bit].into())).sum();
        (bits.len() == group.segments.len()).then_some(Self { bits, sum })
    }
}

/// Writes the busiest bit of the group as the sum less the others, if that leaves fewer terms.
fn eliminated(terms: Vec<Term>, group: &Counted) -> Vec<Term> {
    let uses = |bit: &&usize| terms.iter().filter(|term| term.bits.contains(bit)).count();
    let affordable = terms.len() * group.bits.len() <= 8 * SHIFT_WORK;
    let Some(&gone) = group.bits.iter().filter(|_| affordable).max_by_key(uses) else { return terms };
    let mut rewritten = Vec::new();
    for term in &terms {
        if term.bits.len() == 1 || !term.bits.contains(&gone) {
            rewritten.push(term.clone());
            continue;
        }
        for &bit in &group.bits {
            let (bits, factor) = if bit == gone { (vec![gone], group.sum) } else { (vec![gone, bit], -1.0) };
            let bits = odd_ones([bits, term.bits.clone()].concat());
            rewritten.push(Term { bits, coefficient: term.coefficient * factor });
        }
    }
    let rewritten = merged(rewritten);
    if entangling(&rewritten) < entangling(&terms) { rewritten } else { terms }
}

/// Subtracts from all pair weights between a group and a bit their commonest value, which only moves a Z term.
fn shifted(terms: &[Term], groups: &[Counted]) -> Vec<Term> {
    let (pairs, mut others): (Vec<Term>, Vec<Term>) =
        terms.iter().cloned().partition(|term| term.bits.len() == 2);
    let key = |a: usize, b: usize| (a.min(b), a.max(b));
    let mut weights: FxHashMap<_, f64> =
        pairs.iter().map(|t| (key(t.bits[0], t.bits[1]), t.coefficient)).collect();
    let mut partners: Vec<usize> = pairs.iter().flat_map(|term| term.bits.clone()).collect();
    partners.sort_unstable();
    partners.dedup();
    if partners.len() * groups.iter().map(|group| group.bits.len()).sum::<usize>() > SHIFT_WORK {
        return terms.to_vec();
    }
    let floor = crate::problem::RESIDUE * largest(terms);
    let rows = |group: &Counted, bit: usize| -> Vec<(usize, usize)> {
        group.bits.iter().filter(|&&other| other != bit).map(|&other| key(other, bit)).collect()
    };
    for group in groups.iter().cycle().take(SWEEPS * groups.len()) {
        // All pairs inside a group add up to a constant. That shift complements a dense unweighted graph.
        let inside =
            group.bits.iter().flat_map(|&bit| rows(group, bit).into_iter().filter(move |pair| pair.0 == bit));
        shift(&mut weights, &inside.collect::<Vec<_>>(), floor);
        for &bit in &partners {
            if let Some(amount) = shift(&mut weights, &rows(group, bit), floor) {
                others.push(Term { bits: vec![bit], coefficient: amount * group.sum });
            }
        }
    }
    others.extend(weights.into_iter().map(|((a, b), coefficient)| Term { bits: vec![a, b], coefficient }));
    merged(others)
}

/// Subtracts the commonest weight from all of `pairs` and returns it, if it is commoner than zero.
fn shift(weights: &mut FxHashMap<(usize, usize), f64>, pairs: &[(usize, usize)], floor: f64) -> Option<f64> {
    let mut present: Vec<f64> = pairs.iter().filter_map(|pair| weights.get(pair).copied()).collect();
    present.sort_by(f64::total_cmp);
    let commonest = present.chunk_by(|a, b| b - a <= floor).max_by_key(|run| run.len())?;
    let amount = (commonest.len() > pairs.len() - present.len()).then_some(commonest[0])?;
    for pair in pairs {
        let weight = weights.remove(pair).unwrap_or(0.0) - amount;
        weights.extend((weight.abs() > floor).then_some((*pair, weight)));
    }
    Some(amount)
}

/// Refits the terms on each two segments of a group, and then on each one, to the values that these can hold.
fn fitted_by_segments(terms: &[Term], facts: &Invariants, start: &Bits) -> Vec<Term> {
    let mut terms = terms.to_vec();
    let mut work = FIT_WORK;
    for group in facts.groups().iter().filter(|group| group.segments[0].len() > 1) {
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
                let fitted = (touched.len() == width && segments.len().pow(2) <= MOST_STATES)
                    .then(|| fit_on_segments(&bucket, &touched, segments, start, &mut work));
                terms.extend(fitted.flatten().unwrap_or(bucket));
            }
            terms = merged(terms);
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
            segments[to].iter().zip(&segments[from]).for_each(|(&to, &from)| state[to] = start[from]);
        }
        state
    };
    let mut states: Vec<Bits> = sources.map(state).collect();
    states.sort_unstable();
    states.dedup();
    // Terms on one of two segments are offered at no weight: they are there anyway, and shared with other pairs.
    let mut offered = terms.to_vec();
    for segment in
        touched.iter().map(|&index| &segments[index]).filter(|s| touched.len() == 2 && s.len() <= 8)
    {
        let subset = |mask: usize| {
            odd_ones((0..segment.len()).filter(|i| mask >> i & 1 == 1).map(|i| segment[i]).collect())
        };
        offered
            .splice(0..0, (1..1 << segment.len()).map(|mask| Term { bits: subset(mask), coefficient: 0.0 }));
    }
    let local = offered.len() - terms.len();
    offered[..local].sort_by_key(|term| term.bits.len());
    offered[local..].sort_by_key(|term| term.bits.len());
    fit_in_order(&offered, &states, work)
}

/// The states that the walk gives any amplitude, if they are few and fewer than all.
///
/// The layers never leave them: the cost is diagonal, and the mixer only adds a multiple of the walk's state.
fn reached(compact: &Compact) -> Option<Vec<Bits>> {
    let moving = compact.start.len() - compact.idle().len();
    if compact.moves().all(|tau| tau.controls().is_empty() && tau.targets().len() == 1) || moving > 64 {
        return None;
    }
    let mut states = vec![compact.start.clone()];
    let mut seen: FxHashSet<Bits> = states.iter().cloned().collect();
    let mut moved = compact.start.clone();
    for tau in compact.moves() {
        for index in 0..states.len() {
            moved.copy_from_slice(&states[index]);
            if tau.apply(&mut moved) && !seen.contains(&moved) {
                seen.insert(moved.clone());
                states.push(moved.clone());
            }
        }
        if states.len() > MOST_STATES {
            return None;
        }
    }
    Some(states)
}
