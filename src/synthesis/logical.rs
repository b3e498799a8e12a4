//! The supplier of the algorithm's own gates: one for each move, cost term and phase, and no ancilla but those of
//! the [`FixedBlocks`].

use std::borrow::Cow;
use std::cell::OnceCell;

use super::assemble::{Supplier, assemble};
use super::fixed::FixedBlocks;
use super::register::Register;
use super::settings::GateLevel;
use super::{cost, phase, prepare, walk};
use crate::ansatz::{Block, BlockKind, Program};
use crate::base::Result;
use crate::circuit::{Circuit, Gate};

pub(super) fn circuit(program: &Program, most_ancillas: usize) -> Result<Circuit> {
    let register = Register::whole(program);
    let fixed = FixedBlocks::new(program, &register, GateLevel::Logical, most_ancillas)?;
    let supplier = LogicalSupplier { program, register, fixed, cost: OnceCell::new() };
    Ok(Circuit::new(program.start.len(), assemble(program, &supplier)))
}

struct LogicalSupplier<'a> {
    program: &'a Program,
    register: Register,
    fixed: FixedBlocks,
    cost: OnceCell<Vec<Gate>>,
}

impl Supplier for LogicalSupplier<'_> {
    fn gates(&self, block: &Block<'_>) -> Cow<'_, [Gate]> {
        let Self { program, register, fixed, .. } = self;
        match block.kind {
            BlockKind::Seed => register.write_start().into(),
            BlockKind::Product(axes) => prepare::product(axes, &program.start).into(),
            BlockKind::Uniform(_) => (&fixed.uniform).into(),
            BlockKind::Walk(_) | BlockKind::MixerWalk(_) => {
                walk::logical(register.steps_of(block), &register.invariants).into()
            }
            BlockKind::Cost(own) => self.cost.get_or_init(|| cost::logical(&own.polynomial)).into(),
            BlockKind::Threshold(_) => (&fixed.threshold).into(),
            BlockKind::Phase => phase::logical(&register.invariants, prepare::coin(program)).into(),
            BlockKind::Rotations(axes) => walk::rotations(axes, &program.start).into(),
            BlockKind::Cycle => (&fixed.cycle).into(),
        }
    }
}
