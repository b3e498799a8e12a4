//! Lets the cost layer start from the parities that the walk's last swaps leave behind.
//!
//! A swap of a and b is CX(a, b), a rotation of a under b, and CX(a, b). Next to a diagonal layer and its mirror
//! image that rotation takes one CX. So for its usual two CX the swap can as well leave a + b on b, and the cost's
//! network gets its first and last CX on that pair for nothing.

use super::network::{NetworkEffort, network};
use crate::problem::{Term, merge_z_terms, z_product};
use crate::synthesis::cost::CostForm;
use crate::synthesis::settings::{Lowering, Score};

/// The most terms for which frames are tried. Each pair takes two more networks.
const MOST_TERMS_IF_QUICK: usize = 48;
const MOST_TERMS_IF_THOROUGH: usize = 200;

/// Two bits, of which the wire of `sum` holds the sum of both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SummedPair {
    pub(crate) other: usize,
    pub(crate) sum: usize,
}

/// Disjoint pairs.
pub(crate) type Frame = Vec<SummedPair>;

/// The forms of a cost, over the wires of a frame.
pub(crate) struct FramedCost {
    pub(crate) frame: Frame,
    pub(crate) forms: Vec<CostForm>,
}

/// Takes those of `pairs`, each either way round, that make the network cheaper.
pub(crate) fn framed(forms: Vec<CostForm>, pairs: &[[usize; 2]], lowering: &Lowering) -> FramedCost {
    let is_thorough = lowering.is_thorough();
    let most = if is_thorough { MOST_TERMS_IF_THOROUGH } else { MOST_TERMS_IF_QUICK };
    let effort = if is_thorough { NetworkEffort::Quick } else { NetworkEffort::Glance };
    let eligible =
        |form: &&CostForm| !pairs.is_empty() && form.products.is_empty() && form.terms.len() <= most;
    let score = |form: &CostForm, frame: &[SummedPair]| {
        lowering.score(&network(&seen_from(form, frame).terms, lowering, effort))
    };
    let mut starts: Vec<_> = forms.iter().filter(eligible).map(|form| (score(form, &[]), form)).collect();
    starts.sort_by_key(|(score, _)| *score);
    let descend = |(mut least, form): (Score, &CostForm)| {
        let mut frame = Frame::new();
        for &[a, b] in pairs {
            let ways = [SummedPair { other: a, sum: b }, SummedPair { other: b, sum: a }];
            for wider in ways.map(|pair| [&frame[..], &[pair]].concat()) {
                let score = score(form, &wider);
                if score.goal < least.goal {
                    (least, frame) = (score, wider);
                }
            }
        }
        (least, frame)
    };
    let tried = if is_thorough { starts.len() } else { 1 };
    match starts.into_iter().take(tried).map(descend).min() {
        Some((_, frame)) if !frame.is_empty() => FramedCost {
            forms: forms.iter().filter(eligible).map(|form| seen_from(form, &frame)).collect(),
            frame,
        },
        _ => FramedCost { frame: Frame::new(), forms },
    }
}

fn seen_from(form: &CostForm, frame: &[SummedPair]) -> CostForm {
    let rewritten = |term: &Term| {
        let added = frame.iter().filter(|pair| term.bits.contains(&pair.sum)).map(|pair| pair.other);
        Term { bits: z_product(added.chain(term.bits.iter().copied()).collect()), ..*term }
    };
    CostForm { terms: merge_z_terms(form.terms.iter().map(rewritten).collect()), products: Vec::new() }
}
