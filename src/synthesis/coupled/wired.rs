//! A program in one order of its moves, taken apart into its walk, its cost and its phase.
//!
//! Here the wires have no gaps: first come the bits that need one, and then the ancillas of the walk.

use std::sync::OnceLock;

use crate::ansatz::Program;
use crate::circuit::{Gate, Wire, wires_needed};
use crate::device::route::Affinity;
use crate::problem::Move;
use crate::synthesis::cost::coupled::{WiredCost, wired_costs};
use crate::synthesis::phase::and_tree::ControlLiteral;
use crate::synthesis::phase::seed_test::{full_test, seed_test};
use crate::synthesis::register::Register;
use crate::synthesis::settings::Lowering;
use crate::synthesis::walk::all_to_all::WalkLowering;

/// How strongly a cost term pulls its wires together, where a gate of the walk counts 1. Terms commute, so the router
/// can apply them wherever their wires happen to meet.
const COST_AFFINITY: f32 = 0.6;

/// What does not depend on how the walk is lowered.
#[derive(Debug)]
pub(crate) struct WiredProgram {
    /// With its moves in `order`.
    pub(crate) program: Program,
    pub(crate) order: Vec<usize>,
    pub(crate) register: Register,
    /// The bit on each of the first wires.
    pub(crate) bits: Vec<usize>,
    /// How many qubits may be used besides those.
    pub(crate) spare: usize,
    pub(crate) lowering: Lowering,
    costs: OnceLock<Vec<WiredCost>>,
}

/// W, and the test that tells the seed from everything else that W† can give.
#[derive(Debug)]
pub(crate) struct WiredWalk {
    pub(crate) wires: usize,
    pub(crate) gates: Vec<Gate>,
    pub(crate) literals: Vec<ControlLiteral>,
    /// Then any gates will do that take the seed to the walk's state, whatever they do to other states.
    pub(crate) tests_every_wire: bool,
}

impl WiredProgram {
    pub(crate) fn new(program: &Program, order: Vec<usize>, lowering: Lowering) -> Self {
        let program = program.clone().reordered(&order);
        let register = Register::compact(&program);
        let bits: Vec<usize> = register.wired_bits().collect();
        let spare = lowering.ancillas + program.start.len() - bits.len();
        Self { program, order, register, bits, spare, lowering, costs: OnceLock::new() }
    }

    /// The seed on `sites` sites, with the wires in `layout`.
    pub(crate) fn seed_at(&self, layout: &[usize], sites: usize) -> Vec<bool> {
        let mut seed = vec![false; sites];
        for (&bit, &site) in self.bits.iter().zip(layout) {
            seed[site] = self.program.start[bit];
        }
        seed
    }

    /// Whether each move is a plain flip or a swap of two bits, and so one gate.
    pub(crate) fn is_plain(&self) -> bool {
        self.register.moves().all(|tau: &Move| tau.controls().is_empty() && tau.targets().len() <= 2)
    }

    /// W on any reachable state, without ancillas.
    pub(crate) fn exact_walk(&self) -> WiredWalk {
        self.walk(0, false)
    }

    /// With `on_seed`, W is right on the seed alone, which is cheaper, but then every bit must be tested.
    pub(crate) fn walk(&self, ancillas: usize, on_seed: bool) -> WiredWalk {
        let (invariants, bits) = (&self.register.invariants, self.program.start.len());
        let without_gaps = |wire: Wire| match wire.index().checked_sub(bits) {
            Some(ancilla) => Wire::new(self.bits.len() + ancilla),
            None => self.wire_of(wire.index()),
        };
        let clean: Vec<Wire> = (bits..bits + ancillas).map(Wire::new).collect();
        let exact = WalkLowering::exact(invariants, &clean, self.lowering);
        // Every copy of the walk is routed from these gates, so their stray phases cancel.
        let lowering = WalkLowering { on_seed, stray_phases: on_seed, ..exact };
        let gates: Vec<Gate> = lowering
            .gates(self.register.first_walk())
            .iter()
            .map(|gate| gate.map_qubits(without_gaps))
            .collect();
        let mut literals = if on_seed { full_test(invariants) } else { seed_test(invariants) };
        for literal in &mut literals {
            for (wire, _) in literal.implied.iter_mut().chain([&mut literal.control]) {
                *wire = without_gaps(*wire);
            }
        }
        let wires = wires_needed(&gates).max(self.bits.len());
        // Testing the ancillas too pays, as long as a further one is left for the phase.
        let used = wires - self.bits.len();
        let tests_every_wire = on_seed && (used == 0 || used < self.spare);
        if tests_every_wire {
            literals
                .extend((self.bits.len()..wires).map(|wire| ControlLiteral::from((Wire::new(wire), false))));
        }
        WiredWalk { wires: wires.max(1), gates, literals, tests_every_wire }
    }

    /// The wire of a bit that has one.
    pub(crate) fn wire_of(&self, bit: usize) -> Wire {
        Wire::new(self.bits.partition_point(|&other| other < bit))
    }

    /// The forms of the cost that look cheapest, the cheaper first.
    pub(crate) fn costs(&self) -> &[WiredCost] {
        self.costs.get_or_init(|| wired_costs(self))
    }

    /// How often wires meet in the whole circuit.
    pub(crate) fn affinity(&self, walk: &WiredWalk) -> Affinity {
        let layers = self.program.layers as f32;
        let mut affinity = Affinity::default();
        for (a, b) in walk.gates.iter().filter_map(Gate::pair) {
            affinity.add(a.index(), b.index(), 2.0 * layers + 1.0);
        }
        for term in self.program.cost.polynomial.terms() {
            let leaders = term.bits.iter().filter_map(|&bit| self.register.leaders[bit]);
            let mut wires: Vec<usize> = leaders.map(|bit| self.wire_of(bit).index()).collect();
            wires.sort_unstable();
            wires.dedup();
            affinity.add_group(&wires, COST_AFFINITY * layers);
        }
        let tested: Vec<usize> = walk.literals.iter().map(|literal| literal.wire().index()).collect();
        if tested.len() < walk.wires {
            affinity.add_group(&tested, layers);
        }
        affinity
    }
}

impl WiredWalk {
    /// The number of its two-qubit gates.
    pub(crate) fn pairs(&self) -> usize {
        self.gates.iter().filter_map(Gate::pair).count()
    }
}
