//! The one place where blocks become a circuit.

use std::borrow::Cow;

use crate::ansatz::{Block, Program};
use crate::circuit::{Gate, inverse};

/// Knows the gates of each block for one kind of target.
pub(super) trait Supplier {
    /// The gates of `block` as if it were not mirrored, in the β and γ of layer 0.
    fn gates(&self, block: &Block<'_>) -> Cow<'_, [Gate]>;
}

/// The blocks that need gates. A diagonal one on the seed is only a global phase.
pub(super) fn acting_blocks(program: &Program) -> impl Iterator<Item = Block<'_>> {
    program.blocks().into_iter().filter(|block| !(block.input_is_seed && block.kind.is_diagonal()))
}

/// The gates of the whole program, with every angle open.
pub(super) fn assemble(program: &Program, supplier: &dyn Supplier) -> Vec<Gate> {
    let mut gates = Vec::new();
    for block in acting_blocks(program) {
        let mut own = supplier.gates(&block);
        if block.is_mirrored {
            own = inverse(&own).into();
        }
        gates.extend(own.iter().map(|gate| gate.in_layer(block.layer.unwrap_or(0))));
    }
    gates
}
