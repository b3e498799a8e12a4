//! The one noise model. It has Pauli faults only: depolarising gates, twirled decay while a qubit waits, and a
//! symmetric error of readout. `docs/targets.md` states it.
//!
//! [`schedule`] finds the errors and the waits of a circuit. [`Noise`] adds them up, which is cheap and good enough to
//! rank circuits, and [`NoisyCircuit`] simulates them.

mod error;
mod estimate;
mod model;
mod part;
mod schedule;
#[cfg(test)]
mod tests;
mod trajectories;

pub(super) use error::NoiseError;
pub(crate) use {estimate::Noise, model::NoisyCircuit, trajectories::Trajectories};
