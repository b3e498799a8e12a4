//! The supplier of the algorithm's own gates: one for each move, cost term and phase, and no ancilla.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::assemble::{Supplier, assemble};
use super::register::Register;
use super::settings::GateLevel;
use super::{cost, phase, prepare, walk};
use crate::ansatz::{Block, BlockKind, Program};
use crate::circuit::{Circuit, Gate};

pub(super) fn circuit(program: &Program) -> Circuit {
    let supplier = LogicalSupplier { program, register: Register::whole(program), cost: OnceCell::new() };
    Circuit::new(program.start.len(), assemble(program, &supplier))
}

struct LogicalSupplier<'a> {
    program: &'a Program,
    register: Register,
    cost: OnceCell<Vec<Gate>>,
}

impl Supplier for LogicalSupplier<'_> {
    fn gates(&self, block: &Block<'_>) -> Cow<'_, [Gate]> {
        let Self { program, register, .. } = self;
        match block.kind {
            BlockKind::Seed => register.write_start().into(),
            BlockKind::Product(axes) => prepare::product(axes, &program.start).into(),
            BlockKind::Uniform(_) => prepare::uniform(program, GateLevel::Logical).into(),
            BlockKind::Walk(_) | BlockKind::MixerWalk(_) => {
                walk::logical(register.steps_of(block), &register.invariants).into()
            }
            BlockKind::Cost(own) => self.cost.get_or_init(|| cost::logical(&own.polynomial)).into(),
            BlockKind::Phase => phase::logical(&register.invariants).into(),
            BlockKind::Rotations(axes) => walk::rotations(axes, &program.start).into(),
            BlockKind::Cycle => walk::cycle::gates(program, GateLevel::Logical).into(),
        }
    }
}
