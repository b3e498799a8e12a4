//! Circuits as text: OpenQASM 3 and 2, IonQ's JSON, and diagrams.

mod braket;
mod definitions;
mod dialect;
mod draw;
mod error;
mod instruction;
mod ionq;
mod number;
mod qasm;
#[cfg(test)]
mod tests;

pub(crate) use {
    dialect::Dialect,
    draw::draw,
    instruction::instructions,
    ionq::{admit_ionq_json, ionq_json},
    qasm::open_qasm,
};
pub use {
    dialect::{QasmDialect, QasmVersion},
    instruction::{Instruction, OpenTerm},
};
