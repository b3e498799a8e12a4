//! The words that the pages use, for a reader who has only the page.

use super::{Body, Fact, Section};

/// A word and its meaning.
pub(crate) type Definition = (&'static str, &'static str);

pub(crate) const SEED: Definition =
    ("Seed", "The solution that a classical method found first. CBQOA starts from it.");
pub(crate) const SHOT: Definition = ("Shot", "One run of a circuit, which gives one string of bits.");
pub(crate) const WINDOW: Definition =
    ("Window", "The part of the problem that a circuit searches. All other bits keep their values.");
pub(crate) const WALK: Definition = (
    "Walk",
    "The first part of a CBQOA circuit. It spreads the seed over nearby solutions, by moves such as flipping a bit \
     or swapping two.",
);
pub(crate) const LAYER: Definition = (
    "Layer",
    "A step as in QAOA: a phase by the objective, with the angle γ, and then a mixer, with the angle β.",
);
pub(super) const CONTROL: Definition = (
    "Control",
    "What a laptop gives in the circuit's place: the circuit without its layers, or a uniform draw from the strings \
     that it can reach.",
);
pub(super) const LIFT: Definition = (
    "Lift",
    "The circuit's chance of the goal, divided by the better control's. At 1, the layers add nothing.",
);
pub(crate) const FIDELITY: Definition =
    ("Fidelity", "About the share of the shots in which the device makes no error.");

pub(crate) fn section(words: &[Definition]) -> Section {
    let facts = words.iter().map(|&(word, meaning)| Fact::new(word, meaning)).collect();
    Section::new("Words on this page", "", Body::Facts(facts))
}
