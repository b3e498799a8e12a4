//! From a program to its parameters.
//!
//! The [`Tuner`] finds the walk first, and then adds layers. At each depth it scores many starting schedules
//! (`starts`), and hands as many as it can afford (`budget`) to a local minimiser (`optimizer`). That moves in
//! `coordinates` without units, on a `loss` that comes from the simulator's model of the program. A slow program
//! leaves most of that to its `miniature`.

mod budget;
mod coordinates;
mod landscape;
mod loss;
mod miniature;
mod objective;
mod optimizer;
mod pilot;
mod settings;
mod starts;
#[cfg(test)]
mod tests;
mod threshold;
mod tuner;

pub(crate) use landscape::Landscape;
pub use objective::Objective;
pub use optimizer::Optimizer;
pub(crate) use pilot::{best_epsilon, best_penalty, is_quick_to_tune};
pub(crate) use settings::{Given, TuningSettings};
pub(crate) use tuner::Tuner;
