//! Machines: their calibrations, their native gates, their noise, and the general router.

mod calibration;
mod characterization;
mod check;
mod error;
pub(crate) mod ionq;
mod noise;
pub(crate) mod route;
mod target;
mod tariff;
#[cfg(test)]
mod tests;

pub(crate) use noise::{Noise, NoisyCircuit, Trajectories};
pub(crate) use {
    calibration::{Device, median},
    target::TargetKind,
};
pub use {route::Optimize, target::Target, tariff::Tariff};
