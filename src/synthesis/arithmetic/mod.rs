//! Arithmetic on registers of wires, lowest bit first.
//!
//! Sums are taken in the Fourier basis (Draper, arXiv quant-ph/0008033). That needs no carry, and the number that
//! is added can be any function of other wires, written as Z terms. Each construction here is exact up to a global
//! phase, so it can stand around a gate that is not diagonal.

mod add;
pub(super) mod fourier;
pub(super) mod rotations;

pub(super) use add::{Addend, add, add_by_phases};

/// The bits that hold the numbers up to `largest`.
pub(super) fn bits_for(largest: u64) -> usize {
    (u64::BITS - largest.leading_zeros()) as usize
}
