//! The part of the page that shows measured shots.

use super::{Body, Section};
use crate::report::Decoded;

pub(super) fn solutions(decoded: &Decoded) -> Option<Section> {
    let (listed, all) = (decoded.solutions().len(), decoded.distinct_solutions);
    (all > 0).then(|| Section {
        heading: "Measured solutions",
        caption: format!("The best {listed} of {all}. The gain is over the seed."),
        body: Body::Table(decoded.ranking()),
    })
}

pub(super) fn comparison(decoded: &Decoded) -> Section {
    let mut caption = String::from("Shares are of all shots, and the mean is over the feasible ones.");
    if decoded.controls.is_some() {
        caption += " The controls, on the right, need no quantum computer and have no noise. The best within reach \
                    is the best string that the circuit could give without a fault.";
    }
    Section { heading: "Measured against predicted", caption, body: Body::Table(decoded.comparison()) }
}
