//! Ways to write a cost as a sum.

use std::collections::BTreeMap;

use crate::circuit::{Angle, Control, Gate, Parameter, Wire};
use crate::problem::{Polynomial, RESIDUE, Term, largest_coefficient, merge_z_terms, z_product};
use crate::synthesis::arithmetic::rotations::ZRotation;
use crate::synthesis::register::{BitSource, Register};

/// From this degree on a product takes fewer gates as one phase than as its Z terms, unless they are shared.
const LONG_PRODUCT: usize = 5;

/// The most Z terms that long products may be multiplied out to.
const MOST_EXPANDED: usize = 1 << 19;

/// A clause of more positive literals than this is not recognised. It would be millions of terms.
const MOST_NEGATED: usize = 20;

/// A cost, up to a constant.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CostForm {
    /// Products of Z, sorted.
    pub(crate) terms: Vec<Term>,
    pub(crate) products: Vec<LongProduct>,
}

/// An amount that counts where all literals hold.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LongProduct {
    pub(crate) literals: Vec<Control>,
    pub(crate) amount: f64,
}

impl LongProduct {
    /// The angle of its phase.
    pub(super) fn angle(&self) -> Angle {
        Angle::from(Parameter::Gamma(0)) * -self.amount
    }

    /// The same over the bits that keep a wire, unless it is constant there.
    fn folded(&self, register: &Register) -> Option<Self> {
        // A constant bit has no leader, which counts as one that is 0.
        let mut wanted = BTreeMap::from([(None, false)]);
        for &(wire, value) in &self.literals {
            let BitSource { leader, is_negated } = register.source(wire.index());
            if *wanted.entry(leader).or_insert(value != is_negated) != (value != is_negated) {
                return None;
            }
        }
        let literals: Vec<Control> =
            wanted.into_iter().filter_map(|(bit, value)| Some((Wire::new(bit?), value))).collect();
        (!literals.is_empty()).then_some(Self { literals, amount: self.amount })
    }
}

impl CostForm {
    /// Z terms alone if they are the fewer, and else with long products kept whole.
    pub(crate) fn plain(cost: &Polynomial) -> Self {
        let size = |form: &Self| form.terms.len() + form.products.len();
        Self::exact(cost).into_iter().min_by_key(size).unwrap_or_default()
    }

    /// The one or two forms that equal the cost on every string.
    pub(crate) fn exact(cost: &Polynomial) -> Vec<Self> {
        let whole = |terms| Self { terms: merge_z_terms(terms), products: Vec::new() };
        if cost.terms().iter().all(|term| term.bits.len() < LONG_PRODUCT) {
            return vec![whole(cost.z_terms())];
        }
        let split = Self::with_products(cost);
        // Each Z term takes a gate, so a form with more of them than twice the gates of the other has lost before it is
        // synthesised. That one takes about 2 for each term, and 6 for each literal.
        let most = (2 * (2 * split.terms.len() + 6 * split.literal_count())).min(MOST_EXPANDED);
        expanded(cost, most).map(whole).into_iter().chain([split]).collect()
    }

    /// The literals of all long products together.
    pub(crate) fn literal_count(&self) -> usize {
        self.products.iter().map(|product| product.literals.len()).sum()
    }

    /// Takes the long products out, longest first. One with negated bits, such as a clause, is put together again.
    fn with_products(cost: &Polynomial) -> Self {
        let floor = RESIDUE * largest_coefficient(cost.terms());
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
            let literals = bits.iter().map(|bit| (Wire::new(*bit), !negated.contains(bit))).collect();
            products.push(LongProduct { literals, amount: coefficient * parity_sign(negated.len()) });
        }
        let short = rest.into_iter().filter(|(_, c)| c.abs() > floor).map(|((_, bits), c)| (bits, c));
        Self { terms: merge_z_terms(Polynomial::new(short).z_terms()), products }
    }

    /// The same cost over the bits that keep a wire.
    pub(crate) fn folded(&self, register: &Register) -> Self {
        let fold_term = |term: &Term| {
            let sources = || term.bits.iter().map(|&bit| register.source(bit));
            let negations = sources().filter(|source| source.is_negated).count();
            let bits = z_product(sources().filter_map(|source| source.leader).collect());
            Term { bits, coefficient: term.coefficient * parity_sign(negations) }
        };
        Self {
            terms: merge_z_terms(self.terms.iter().map(fold_term).collect()),
            products: self.products.iter().filter_map(|product| product.folded(register)).collect(),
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
    ZRotation { wires: term.bits.iter().copied().map(Wire::new).collect(), angle: angle(term) }.into_gate()
}

/// (-1)^count.
pub(super) fn parity_sign(count: usize) -> f64 {
    if count.is_multiple_of(2) { 1.0 } else { -1.0 }
}
