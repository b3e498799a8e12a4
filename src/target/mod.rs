//! Machines, and the way from an ansatz to a circuit that one of them runs.

mod all_to_all;
mod check;
mod device;
pub(crate) mod ionq;
mod machine;
mod noise;
mod plan;
mod request;
mod route;
mod synthesis;
#[cfg(test)]
mod tests;
mod traps;

pub(crate) use {
    check::check,
    device::Device,
    machine::Family,
    noise::Noise,
    plan::{Built, Estimate, Plan, place, plan},
    request::{Effort, Request},
};
pub use {machine::Target, request::Optimize};
