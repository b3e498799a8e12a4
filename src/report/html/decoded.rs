//! The part of the page that shows measured shots.

use super::{Body, Fact, Section};
use crate::report::Decoded;

/// How the run did against its controls, and what it found.
pub(super) fn verdict(decoded: &Decoded) -> Vec<Fact> {
    let mut facts = vec![Fact::new("Shots", decoded.tally()), Fact::new("Best shot", decoded.verdict())];
    // Any further finding is about the controls, which the page leads with.
    for finding in decoded.findings().into_iter().skip(facts.len()) {
        facts.insert(0, Fact::new("Controls", finding));
    }
    facts
}

pub(super) fn solutions(decoded: &Decoded) -> Option<Section> {
    let which = match (decoded.solutions().len(), decoded.distinct_solutions) {
        (_, 0) => return None,
        (listed, all) if listed < all => format!("The best {listed} of the {all} solutions among the shots"),
        _ => "Every solution among the shots".into(),
    };
    let caption = format!("{which}. The gain says how much better each is than the seed.");
    Some(Section::new("Measured solutions", caption, Body::Table(decoded.ranking())))
}

pub(super) fn comparison(decoded: &Decoded) -> Section {
    let mut caption = String::from("Shares are of all shots, and the mean is over the feasible ones.");
    if decoded.controls.is_some() {
        caption += " The last two figures of a row are the controls, which have no noise. The best within reach \
                    is the best string that the circuit could give without a fault.";
    }
    Section::new("Measured against predicted", caption, Body::Table(decoded.comparison()))
}
