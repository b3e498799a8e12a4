//! Machines: their calibrations, their native gates, their noise, and the general router.

pub(crate) mod calibration;
mod check;
pub(crate) mod ionq;
mod noise;
mod request;
pub(crate) mod route;
mod target;
mod traps;

pub(crate) use crate::base::Effort;
pub(crate) use {calibration::Device, check::check, noise::Noise, request::Request, target::Family};
pub use {request::Optimize, target::Target};
