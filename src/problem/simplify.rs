//! Fewer cost terms, from what swaps conserve.
//!
//! If the bits of a set C only swap among themselves, their sum k never changes. Any multiple of
//! (sum over C) - k can then be added to the cost, and the right multiples cancel terms.

use petgraph::unionfind::UnionFind;

use super::{Move, Polynomial};

/// Each trial rewrites the polynomial, so the trials are limited to about this many terms in all.
const MAX_WORK: usize = 400_000;

/// A set of bits, ascending, and the number of ones that it always holds.
struct Conserved {
    bits: Vec<usize>,
    ones: f64,
}

fn conserved_sets(moves: &[Move], start: &[bool]) -> Vec<Conserved> {
    let mut sets = UnionFind::<usize>::new(start.len());
    let mut flipped = Vec::new();
    for tau in moves {
        match tau {
            Move::Flip { bit, .. } => flipped.push(*bit),
            Move::Swap { a, b } => a.iter().zip(b).for_each(|(&a, &b)| _ = sets.union(a, b)),
        }
    }
    let labels = sets.into_labeling();
    let mut members = vec![Vec::new(); start.len()];
    labels.iter().enumerate().for_each(|(bit, &label)| members[label].push(bit));
    flipped.iter().for_each(|&bit| members[labels[bit]].clear());
    let set =
        |bits: Vec<usize>| Conserved { ones: bits.iter().filter(|&&bit| start[bit]).count() as f64, bits };
    members.into_iter().filter(|bits| !bits.is_empty()).map(set).collect()
}

/// A measure of the two-qubit gates that the terms need.
fn price(cost: &Polynomial) -> usize {
    cost.terms().iter().map(|term| (1usize << term.bits.len().min(30)).saturating_sub(3)).sum()
}

fn pairs(cost: &Polynomial) -> impl Iterator<Item = (Vec<usize>, f64)> + '_ {
    cost.terms().iter().map(|term| (term.bits.clone(), term.coefficient))
}

/// The value that most entries of a list of `size` share, if more do than are zero. `values` are the non-zero ones.
fn commonest(mut values: Vec<f64>, size: usize) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let run = values.chunk_by(|a, b| a == b).max_by_key(|run| (run.len(), run[0] > 0.0))?;
    (run.len() > size - values.len()).then_some(run[0])
}

impl Conserved {
    fn holds(&self, bit: usize) -> bool {
        self.bits.binary_search(&bit).is_ok()
    }

    /// With at most one 1, no product of two of the bits ever counts.
    fn without_exclusive(&self, cost: &Polynomial) -> Polynomial {
        let possible =
            |bits: &[usize]| bits.iter().filter(|&&bit| self.holds(bit)).count() as f64 <= self.ones;
        Polynomial::new(pairs(cost).filter(|(bits, _)| possible(bits)))
    }

    /// Replaces `gone` with k less the other bits, in the terms that hold it beside other bits.
    fn without_bit(&self, cost: &Polynomial, gone: usize) -> Polynomial {
        let mut terms = Vec::new();
        for (mut bits, coefficient) in pairs(cost) {
            if bits.len() < 2 || !bits.contains(&gone) {
                terms.push((bits, coefficient));
                continue;
            }
            bits.retain(|&bit| bit != gone);
            let others = self.bits.iter().filter(|&&bit| bit != gone);
            terms.extend(others.map(|&other| ([bits.as_slice(), &[other]].concat(), -coefficient)));
            terms.push((bits, self.ones * coefficient));
        }
        Polynomial::new(terms)
    }

    /// The products of all pairs add up to k(k - 1)/2, so their commonest coefficient can go.
    fn without_common_pair(&self, cost: &Polynomial) -> Option<Polynomial> {
        let inside = cost
            .terms()
            .iter()
            .filter(|term| term.bits.len() == 2 && term.bits.iter().all(|&b| self.holds(b)));
        let size = self.bits.len() * (self.bits.len() - 1) / 2;
        let common = commonest(inside.map(|term| term.coefficient).collect(), size)?;
        let all =
            self.bits.iter().enumerate().flat_map(|(i, &a)| self.bits[..i].iter().map(move |&b| vec![a, b]));
        let constant = (Vec::new(), common * self.ones * (self.ones - 1.0) / 2.0);
        Some(Polynomial::new(pairs(cost).chain(all.map(|bits| (bits, -common))).chain([constant])))
    }

    /// The same for the products of one bit, inside the set or not, with the set's other bits.
    fn without_common_partner(&self, cost: &Polynomial, bit: usize) -> Option<Polynomial> {
        let with_bit = cost.terms().iter().filter(|term| term.bits.len() == 2 && term.bits.contains(&bit));
        let row = with_bit.filter(|term| self.holds(term.bits[0] + term.bits[1] - bit));
        let size = self.bits.len() - usize::from(self.holds(bit));
        let common = commonest(row.map(|term| term.coefficient).collect(), size)?;
        let zero = self
            .bits
            .iter()
            .map(|&other| (vec![bit, other], -common))
            .chain([(vec![bit], common * self.ones)]);
        Some(Polynomial::new(pairs(cost).chain(zero)))
    }
}

/// A polynomial with no more terms, which equals `cost` on every string that `moves` reach from `start`.
pub(super) fn simplify(mut cost: Polynomial, moves: &[Move], start: &[bool]) -> Polynomial {
    let mut work = 0;
    let mut affordable = |terms: usize| {
        work += terms + 1;
        work <= MAX_WORK
    };
    for set in conserved_sets(moves, start) {
        let size = cost.terms().len();
        if !affordable(2 * size) {
            break;
        }
        cost = set.without_exclusive(&cost);
        cost = set.without_common_pair(&cost).unwrap_or(cost);
        let trials = set.bits.iter().take_while(|_| affordable(3 * size + set.bits.len() * set.bits.len()));
        let best = trials.map(|&gone| set.without_bit(&cost, gone)).min_by_key(price);
        cost = best.filter(|best| price(best) < price(&cost)).unwrap_or(cost);
        for bit in (0..start.len()).take_while(|_| affordable(size / 8)) {
            cost = set.without_common_partner(&cost, bit).unwrap_or(cost);
        }
    }
    cost
}
