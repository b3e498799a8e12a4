//! Fewer cost terms, from what swaps conserve.
//!
//! If the variables of a set C only swap among themselves, their sum k never changes. Any multiple of
//! (sum over C) - k can then be added to the cost, and the right multiples cancel terms. Two rewrites do so:
//! [`eliminate`] and [`PairWeights`]. [`simplify`] applies them to the cost of a space. Pruning and synthesis
//! then drop moves, which conserves more, so [`z_forms`] applies them again to the cost's Z products.

use rustc_hash::FxHashMap;

use super::polynomial::{RESIDUE, count_couplings, largest_coefficient, merge_z_terms, z_product};
use super::reach::{ConservedSum, Reach};
use super::{Polynomial, Term};

/// Each trial of [`simplify`] rewrites the polynomial, so the trials are limited to about this many terms in all.
const SIMPLIFY_WORK: usize = 400_000;
/// The most pair weights that one sweep of [`z_forms`] may look at.
const SHIFT_WORK: usize = 1 << 21;
/// The most terms that an elimination in [`z_forms`] may write.
const ELIMINATION_WORK: usize = 1 << 24;
/// One shift can enable another, so [`z_forms`] goes over the sums this often.
const SHIFT_SWEEPS: usize = 3;
/// A longer product is priced as one of this many bits, so that the sum of the prices cannot overflow.
const MOST_PRICED_BITS: usize = 30;

/// What the bits of a term stand for.
#[derive(Clone, Copy)]
enum Variables {
    /// x, with x² = x.
    Binary,
    /// Z = 1 - 2x, with Z² = 1. Constants are dropped, since they are a global phase.
    Spin,
}

impl Variables {
    /// The value that the variables of `sum` add up to.
    fn total(self, sum: &ConservedSum) -> f64 {
        match self {
            Self::Binary => sum.ones as f64,
            Self::Spin => sum.bits.len() as f64 - 2.0 * sum.ones as f64,
        }
    }

    /// The sum of terms whose bits may repeat, in the canonical form.
    fn merge(self, terms: Vec<Term>) -> Vec<Term> {
        match self {
            Self::Binary => Polynomial::from(terms).into(),
            Self::Spin => merge_z_terms(
                terms.into_iter().map(|term| Term { bits: z_product(term.bits), ..term }).collect(),
            ),
        }
    }
}

/// Writes the variable `gone` as the total less the others of its sum, wherever it stands beside another.
fn eliminate(terms: &[Term], variables: Variables, sum: &ConservedSum, gone: usize) -> Vec<Term> {
    let mut rewritten = Vec::new();
    for term in terms {
        if term.bits.len() < 2 || !term.bits.contains(&gone) {
            rewritten.push(term.clone());
            continue;
        }
        let rest: Vec<usize> = term.bits.iter().copied().filter(|&bit| bit != gone).collect();
        for &other in sum.bits.iter().filter(|&&bit| bit != gone) {
            rewritten
                .push(Term { bits: [rest.as_slice(), &[other]].concat(), coefficient: -term.coefficient });
        }
        rewritten.push(Term { bits: rest, coefficient: variables.total(sum) * term.coefficient });
    }
    variables.merge(rewritten)
}

/// A cost with its terms of degree two in a table, so that a value common to many of them can be subtracted.
struct PairWeights {
    variables: Variables,
    weights: FxHashMap<[usize; 2], f64>,
    others: Vec<Term>,
    /// Weights that differ by no more than this are equal.
    floor: f64,
}

impl PairWeights {
    fn new(terms: Vec<Term>, variables: Variables) -> Self {
        let floor = RESIDUE * largest_coefficient(&terms);
        let (pairs, others): (Vec<Term>, Vec<Term>) =
            terms.into_iter().partition(|term| term.bits.len() == 2);
        let weights = pairs.iter().map(|term| ([term.bits[0], term.bits[1]], term.coefficient)).collect();
        Self { variables, weights, others, floor }
    }

    /// The products of all pairs inside a sum add up to a constant. This complements a dense unweighted graph.
    fn shift_inside(&mut self, sum: &ConservedSum) {
        let size = sum.bits.len();
        // Too few pairs have a weight for any value to be commoner than zero.
        if 4 * self.weights.len() < size * (size - 1) {
            return;
        }
        let pairs = (0..size).flat_map(|i| sum.bits[..i].iter().map(move |&low| [low, sum.bits[i]]));
        if let (Some(amount), Variables::Binary) = (self.shift(pairs), self.variables) {
            let ones = sum.ones as f64;
            self.others.push(Term { bits: Vec::new(), coefficient: amount * ones * (ones - 1.0) / 2.0 });
        }
    }

    /// The products of one variable, inside the sum or not, with all of the sum add up to a multiple of it.
    fn shift_row(&mut self, sum: &ConservedSum, bit: usize) {
        let others = sum.bits.iter().filter(|&&other| other != bit);
        let Some(amount) = self.shift(others.map(|&other| [other.min(bit), other.max(bit)])) else { return };
        self.others.push(Term { bits: vec![bit], coefficient: amount * self.variables.total(sum) });
        if sum.bits.contains(&bit) {
            self.others.push(Term { bits: vec![bit, bit], coefficient: -amount });
        }
    }

    /// Subtracts the commonest weight from all of `pairs` and returns it, if it is commoner than zero.
    fn shift(&mut self, pairs: impl Iterator<Item = [usize; 2]> + Clone) -> Option<f64> {
        let mut present: Vec<f64> =
            pairs.clone().filter_map(|pair| self.weights.get(&pair).copied()).collect();
        present.sort_by(f64::total_cmp);
        let commonest = present.chunk_by(|a, b| b - a <= self.floor).max_by_key(|run| run.len())?;
        if commonest.len() <= pairs.clone().count() - present.len() {
            return None;
        }
        for pair in pairs {
            let weight = self.weights.remove(&pair).unwrap_or(0.0) - commonest[0];
            if weight.abs() > self.floor {
                self.weights.insert(pair, weight);
            }
        }
        Some(commonest[0])
    }

    fn into_terms(mut self) -> Vec<Term> {
        let pairs =
            self.weights.into_iter().map(|(bits, coefficient)| Term { bits: bits.into(), coefficient });
        self.others.extend(pairs);
        self.variables.merge(self.others)
    }
}

/// About the two-qubit gates of 0/1 products: none up to one bit, one for a pair, and twice as many for each more.
fn price(terms: &[Term]) -> usize {
    terms.iter().map(|term| (1usize << term.bits.len().min(MOST_PRICED_BITS)).saturating_sub(3)).sum()
}

/// A polynomial with no more terms, which equals `cost` on every string that is reached from a start of `bits` bits.
pub(super) fn simplify(cost: Polynomial, reach: &Reach, bits: usize) -> Polynomial {
    let mut terms = Vec::from(cost);
    let mut work = 0;
    let mut affordable = |terms: usize| {
        work += terms + 1;
        work <= SIMPLIFY_WORK
    };
    for sum in reach.sums() {
        let size = terms.len();
        if !affordable(2 * size) {
            break;
        }
        // A product of more of the sum's bits than it has ones never counts.
        let in_sum = |bit: &&usize| sum.bits.binary_search(bit).is_ok();
        terms.retain(|term| term.bits.iter().filter(in_sum).count() <= sum.ones);

        let mut pairs = PairWeights::new(terms, Variables::Binary);
        pairs.shift_inside(&sum);
        terms = pairs.into_terms();

        let tried = sum.bits.iter().take_while(|_| affordable(3 * size + sum.bits.len().pow(2)));
        let trials = tried.map(|&gone| eliminate(&terms, Variables::Binary, &sum, gone));
        if let Some(best) = trials.min_by_key(|trial| price(trial)).filter(|best| price(best) < price(&terms))
        {
            terms = best;
        }

        let mut pairs = PairWeights::new(terms, Variables::Binary);
        for bit in (0..bits).take_while(|_| affordable(size / 8)) {
            pairs.shift_row(&sum, bit);
        }
        terms = pairs.into_terms();
    }
    terms.into()
}

/// Two ways to write a sum of Z products, each right up to a constant. Which takes fewer gates depends on the target.
pub(crate) struct ZForms {
    /// Without the busiest bit of each conserved sum, where that leaves fewer couplings.
    pub(crate) eliminated: Vec<Term>,
    /// With the commonest pair weights subtracted.
    pub(crate) shifted: Vec<Term>,
}

/// Rewrites Z products by the sums that swaps of single bits conserve.
pub(crate) fn z_forms(terms: &[Term], reach: &Reach) -> ZForms {
    let of_single_bits = reach.groups().into_iter().filter(|group| group.segments[0].len() == 1);
    let sums: Vec<ConservedSum> = of_single_bits.map(|group| reach.sum_on(group.segments.concat())).collect();
    ZForms { eliminated: eliminate_busiest(terms.to_vec(), &sums), shifted: shift_all(terms.to_vec(), &sums) }
}

fn eliminate_busiest(mut terms: Vec<Term>, sums: &[ConservedSum]) -> Vec<Term> {
    for sum in sums {
        if terms.len() * sum.bits.len() > ELIMINATION_WORK {
            continue;
        }
        let uses = |bit: &&usize| terms.iter().filter(|term| term.bits.contains(bit)).count();
        let busiest = *sum.bits.iter().max_by_key(uses).expect("a swap has bits");
        let rewritten = eliminate(&terms, Variables::Spin, sum, busiest);
        if count_couplings(&rewritten) < count_couplings(&terms) {
            terms = rewritten;
        }
    }
    terms
}

fn shift_all(terms: Vec<Term>, sums: &[ConservedSum]) -> Vec<Term> {
    let mut partners: Vec<usize> =
        terms.iter().filter(|term| term.bits.len() == 2).flat_map(|term| term.bits.clone()).collect();
    partners.sort_unstable();
    partners.dedup();
    if partners.len() * sums.iter().map(|sum| sum.bits.len()).sum::<usize>() > SHIFT_WORK {
        return terms;
    }
    let mut pairs = PairWeights::new(terms, Variables::Spin);
    for sum in sums.iter().cycle().take(SHIFT_SWEEPS * sums.len()) {
        pairs.shift_inside(sum);
        for &bit in &partners {
            pairs.shift_row(sum, bit);
        }
    }
    pairs.into_terms()
}
