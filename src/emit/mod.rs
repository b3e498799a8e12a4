//! Circuits as text: OpenQASM 3 and 2, IonQ's JSON, and diagrams.

mod definitions;
mod dialect;
mod draw;
mod ionq;
mod number;
mod qasm;
#[cfg(test)]
mod tests;

pub(crate) use {
    dialect::{Dialect, Version},
    draw::draw,
    ionq::{admit_ionq_json, ionq_json},
    qasm::qasm,
};
