// LEFTOVER: the whole file.
#![allow(dead_code, unused_imports)]
use super::{Basis, Circuit, Pipeline, run};
pub(crate) use super::{
    PassRecord as Stage, cancel::cancel, dead_gates::remove_dead_gates as unseen, known::known_inputs,
    rename::rename,
};

pub(crate) fn optimise(circuit: &mut Circuit, basis: Basis) -> Vec<Stage> {
    run(Pipeline::AllToAll(basis), circuit).unwrap_or_default()
}
pub(crate) fn tidy(circuit: &mut Circuit) -> Vec<Stage> {
    run(Pipeline::Logical, circuit).unwrap_or_default()
}
