//! The blocks that have one construction, whatever the number of ancillas. Some cannot do without a few.

use super::assemble::acting_blocks;
use super::error::SynthesisError;
use super::register::Register;
use super::settings::GateLevel;
use super::{cost, prepare, walk};
use crate::ansatz::{BlockKind, Program};
use crate::base::Result;
use crate::circuit::{Gate, wires_needed};

/// Their gates. A list is empty if the program has no such block.
#[derive(Default)]
pub(super) struct FixedBlocks {
    pub(super) uniform: Vec<Gate>,
    pub(super) threshold: Vec<Gate>,
    pub(super) cycle: Vec<Gate>,
    /// The most that one of them needs. They are the wires after the circuit bits.
    pub(super) ancillas: usize,
}

impl FixedBlocks {
    /// Fails if they need more ancillas than are `allowed`.
    pub(super) fn new(
        program: &Program,
        register: &Register,
        level: GateLevel,
        allowed: usize,
    ) -> Result<Self> {
        let mut blocks = Self::default();
        for block in acting_blocks(program) {
            match block.kind {
                BlockKind::Uniform(_) if blocks.uniform.is_empty() => {
                    blocks.uniform = prepare::uniform(program, level);
                }
                BlockKind::Threshold(_) if blocks.threshold.is_empty() => {
                    blocks.threshold = cost::threshold::gates(program, register, level);
                }
                BlockKind::Cycle if blocks.cycle.is_empty() => {
                    blocks.cycle = walk::cycle::gates(program, level)
                }
                _ => {}
            }
        }
        let width = wires_needed(&blocks.uniform)
            .max(wires_needed(&blocks.threshold))
            .max(wires_needed(&blocks.cycle));
        let needed = width.saturating_sub(program.start.len());
        if needed > allowed {
            return Err(SynthesisError::TooFewAncillas { needed, allowed }.into());
        }
        Ok(Self { ancillas: needed, ..blocks })
    }
}
