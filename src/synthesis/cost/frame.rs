//! Lets the cost layer start from the parities that the walk's last swaps leave behind.
//!
//! A swap of a and b is CX(a, b), a rotation of a under b, and CX(a, b). Next to a diagonal layer and its mirror
//! image that rotation takes one CX. So for its usual two CX the swap can as well leave a + b on b, and the cost's
//! network gets its first and last CX on that pair for nothing.

use super::form::{Form, merged, odd_ones};
use super::network::{Effort, network};
use crate::problem::Term;
use crate::synthesis::options::{Options, Score};

/// The most terms for which frames are tried, in a quick and in a thorough search.
const MOST_TERMS: [usize; 2] = [48, 200];

/// Disjoint pairs of bits. The qubit of the second holds the sum of both.
pub(crate) type Frame = Vec<(usize, usize)>;

/// A frame out of `pairs`, each either way round, that makes the network cheaper, and the forms in it.
pub(crate) fn framed(forms: Vec<Form>, pairs: &[(usize, usize)], options: &Options) -> (Frame, Vec<Form>) {
    let most = MOST_TERMS[usize::from(options.thorough)];
    let eligible = |form: &&Form| !pairs.is_empty() && form.products.is_empty() && form.terms.len() <= most;
    let effort = if options.thorough { Effort::Quick } else { Effort::Glance };
    let score =
        |form: &Form, frame: &Frame| options.score(&network(&seen_from(form, frame).terms, options, effort));
    let mut starts: Vec<_> =
        forms.iter().filter(eligible).map(|form| (score(form, &Frame::new()), form)).collect();
    starts.sort_by_key(|(score, _)| *score);
    let descend = |(mut least, form): (Score, &Form)| {
        let mut frame = Frame::new();
        for &(a, b) in pairs {
            for wider in [(a, b), (b, a)].map(|pair| [&frame[..], &[pair]].concat()) {
                let score = score(form, &wider);
                if score.0 < least.0 {
                    (least, frame) = (score, wider);
                }
            }
        }
        (least, frame)
    };
    let tried = if options.thorough { starts.len() } else { 1 };
    match starts.into_iter().take(tried).map(descend).min() {
        Some((_, frame)) if !frame.is_empty() => {
            let forms = forms.iter().filter(eligible).map(|form| seen_from(form, &frame)).collect();
            (frame, forms)
        }
        _ => (Frame::new(), forms),
    }
}

fn seen_from(form: &Form, frame: &Frame) -> Form {
    let rewritten = |term: &Term| {
        let added = frame.iter().filter(|(_, sum)| term.bits.contains(sum)).map(|&(other, _)| other);
        Term { bits: odd_ones(added.chain(term.bits.iter().copied()).collect()), ..*term }
    };
    Form { terms: merged(form.terms.iter().map(rewritten).collect()), products: Vec::new() }
}
