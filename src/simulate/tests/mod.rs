//! The engines against a dense complex state vector that follows the definition of a program.

mod approximate;
mod exact;
pub(super) mod fixture;
mod kernels;
