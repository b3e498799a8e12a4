//! Ways to write a cost as a sum.

use std::collections::BTreeMap;

use crate::circuit::{Angle, Gate, Literal, Parameter, Qubit};
use crate::problem::{Polynomial, RESIDUE, Term};
use crate::synthesis::compact::Compact;

/// From this degree on a product takes fewer gates as one phase than as its Z terms, unless they are shared.
const LONG_PRODUCT: usize = 5;

/// The most Z terms that long products may be multiplied out to.
const MOST_EXPANDED: usize = 1 << 19;

/// A clause of more positive literals than this is not recognised. It would be millions of terms.
const MOST_NEGATED: usize = 20;

/// A cost, up to a constant.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Form {
    /// Products of Z, sorted.
    pub(crate) terms: Vec<Term>,
    /// Amounts that count where all literals hold.
    pub(crate) products: Vec<(Vec<Literal>, f64)>,
}

impl Form {
    /// Z terms alone if they are the fewer, and else with long products kept whole.
    pub(crate) fn plain(cost: &Polynomial) -> Self {
        let size = |form: &Self| form.terms.len() + form.products.len();
        Self::exact(cost).into_iter().min_by_key(size).unwrap_or_default()
    }

    /// The one or two forms that equal the cost on every string.
    pub(crate) fn exact(cost: &Polynomial) -> Vec<Self> {
        let whole = |terms| Self { terms: merged(terms), products: Vec::new() };
        if cost.terms().iter().all(|term| term.bits.len() < LONG_PRODUCT) {
            return vec![whole(cost.z_terms())];
        }
        let split = Self::with_products(cost);
        // Each Z term takes a gate, so a form with many more of them has lost before it is synthesised.
        let products: usize = split.products.iter().map(|(literals, _)| 6 * literals.len()).sum();
        let most = (4 * split.terms.len() + 2 * products).min(MOST_EXPANDED);
        expanded(cost, most).map(whole).into_iter().chain([split]).collect()
    }

    /// Takes the long products out, longest first. One with negated bits, such as a clause, is put together again.
    fn with_products(cost: &Polynomial) -> Self {
        let floor = RESIDUE * largest(cost.terms());
        let key = |bits: Vec<usize>| (bits.len(), bits);
        let mut rest: BTreeMap<_, f64> =
            cost.terms().iter().map(|t| (key(t.bits.clone()), t.coefficient)).collect();
        let mut products = Vec::new();
        while let Some(entry) = rest.last_entry().filter(|entry| entry.key().0 >= LONG_PRODUCT) {
            let ((_, bits), coefficient) = entry.remove_entry();
            if coefficient.abs() <= floor {
                continue;
            }
            let without =
                |left_out: &[usize]| key(bits.iter().copied().filter(|b| !left_out.contains(b)).collect());
            let is_negated =
                |&bit: &usize| rest.get(&without(&[bit])).is_some_and(|c| (c + coefficient).abs() <= floor);
            let negated: Vec<usize> = bits.iter().copied().filter(is_negated).take(MOST_NEGATED).collect();
            // The product of (x - 1) over the negated bits has this term and one for each subset left out.
            for subset in 1..1usize << negated.len() {
                let left_out: Vec<usize> =
                    (0..negated.len()).filter(|i| subset >> i & 1 == 1).map(|i| negated[i]).collect();
                *rest.entry(without(&left_out)).or_default() -= coefficient * parity_sign(left_out.len());
            }
            let literals = bits.iter().map(|bit| (Qubit::new(*bit), !negated.contains(bit))).collect();
            products.push((literals, coefficient * parity_sign(negated.len())));
        }
        let short = rest.into_iter().filter(|(_, c)| c.abs() > floor).map(|((_, bits), c)| (bits, c));
        Self { terms: merged(Polynomial::new(short).z_terms()), products }
    }

    /// The same cost over the bits that keep a qubit.
    pub(crate) fn folded(&self, compact: &Compact) -> Self {
        let fold_term = |term: &Term| {
            let sources = || term.bits.iter().map(|&bit| compact.source(bit));
            let negations = sources().filter(|&(_, negated)| negated).count();
            let bits = odd_ones(sources().filter_map(|(leader, _)| leader).collect());
            Term { bits, coefficient: term.coefficient * parity_sign(negations) }
        };
        let fold_product = |(literals, coefficient): &(Vec<Literal>, f64)| {
            let mut wanted = BTreeMap::from([(None, false)]);
            let possible = literals.iter().all(|&(qubit, value)| {
                let (leader, negated) = compact.source(qubit.index());
                *wanted.entry(leader).or_insert(value != negated) == (value != negated)
            });
            let open: Vec<Literal> =
                wanted.into_iter().filter_map(|(bit, v)| Some((Qubit::new(bit?), v))).collect();
            (possible && !open.is_empty()).then_some((open, *coefficient))
        };
        Self {
            terms: merged(self.terms.iter().map(fold_term).collect()),
            products: self.products.iter().filter_map(fold_product).collect(),
        }
    }
}

/// The Z terms of a cost, unless it takes more than `most` new terms on the way.
///
/// One bit at a time becomes (1 - Z)/2, the lowest first, so that equal terms merge before they double again.
fn expanded(cost: &Polynomial, most: usize) -> Option<Vec<Term>> {
    let mut open: BTreeMap<(&[usize], Vec<usize>), f64> = BTreeMap::new();
    let mut done: BTreeMap<Vec<usize>, f64> = BTreeMap::new();
    open.extend(cost.terms().iter().map(|term| ((term.bits.as_slice(), Vec::new()), term.coefficient)));
    while let Some(((product, zs), coefficient)) = open.pop_first() {
        match product.split_first() {
            None => *done.entry(zs).or_default() += coefficient,
            Some((&bit, rest)) => {
                *open.entry((rest, [&zs[..], &[bit]].concat())).or_default() -= coefficient / 2.0;
                *open.entry((rest, zs)).or_default() += coefficient / 2.0;
            }
        }
        if open.len() + done.len() > most + cost.terms().len() {
            return None;
        }
    }
    Some(done.into_iter().map(|(bits, coefficient)| Term { bits, coefficient }).collect())
}

/// The angle of the rotation exp(-iγ·term).
pub(super) fn angle(term: &Term) -> Angle {
    Angle::from(Parameter::Gamma(0)) * (2.0 * term.coefficient)
}

/// exp(-iγ·term) as one gate.
pub(super) fn rotation(term: &Term) -> Gate {
    match *term.bits {
        [a] => Gate::Rz(Qubit::new(a), angle(term)),
        [a, b] => Gate::Zz(Qubit::new(a), Qubit::new(b), angle(term)),
        _ => Gate::Parity(term.bits.iter().copied().map(Qubit::new).collect(), angle(term)),
    }
}

/// The terms sorted and summed, without a constant and without rounding residue.
pub(super) fn merged(mut terms: Vec<Term>) -> Vec<Term> {
    terms.retain(|term| !term.bits.is_empty());
    let floor = RESIDUE * largest(&terms);
    let mut terms = Vec::from(Polynomial::from(terms));
    terms.retain(|term| term.coefficient.abs() > floor);
    terms
}

pub(super) fn largest(terms: &[Term]) -> f64 {
    terms.iter().filter(|term| !term.bits.is_empty()).fold(0.0, |most, term| most.max(term.coefficient.abs()))
}

/// (-1)^count.
pub(super) fn parity_sign(count: usize) -> f64 {
    if count.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// The bits that occur an odd number of times, ascending: Z² = 1.
pub(super) fn odd_ones(mut bits: Vec<usize>) -> Vec<usize> {
    bits.sort_unstable();
    bits.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
}

/// A well-mixed key for a number: the finaliser of SplitMix64.
pub(super) fn scramble(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
