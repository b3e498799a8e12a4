//! A shape in one order of its moves, taken apart into walk, cost and mixer over wires.
//!
//! A wire is a bit that needs a qubit of its own, or after those an ancilla of the walk.

use std::sync::OnceLock;

use super::template::move_angle;
use crate::ansatz::Shape;
use crate::circuit::{Angle, Gate, Parameter, Qubit};
use crate::device::route::Affinity;
use crate::problem::Move;
use crate::synthesis::cost::{Form, Phaser, forms};
use crate::synthesis::{Clue, Compact, Options};

/// What does not depend on how the walk is lowered.
#[derive(Debug)]
pub(super) struct Job {
    pub(super) shape: Shape,
    pub(super) order: Vec<usize>,
    pub(super) compact: Compact,
    /// The bit on each of the first wires.
    pub(super) bits: Vec<usize>,
    /// How many qubits may be used besides those.
    pub(super) spare: usize,
    pub(super) options: Options,
    costs: OnceLock<Vec<Cost>>,
}

/// One way to write the cost layer, in the first γ.
#[derive(Debug)]
pub(super) struct Cost {
    /// Z products over wires, each with the angle of its rotation. They are all there is if `is_expanded`.
    pub(super) terms: Vec<(Vec<usize>, Angle)>,
    pub(super) is_expanded: bool,
    form: Form,
    lowered: OnceLock<Vec<Gate>>,
}

/// W, and the test that tells the seed from everything else that W† can give.
#[derive(Debug)]
pub(super) struct Walk {
    pub(super) wires: usize,
    pub(super) gates: Vec<Gate>,
    pub(super) clues: Vec<Clue>,
}

impl Job {
    pub(super) fn new(shape: &Shape, order: Vec<usize>, options: Options) -> Self {
        let shape = shape.clone().reordered(&order);
        let compact = Compact::new(&shape);
        let bits: Vec<usize> =
            (0..compact.start.len()).filter(|&bit| compact.leaders[bit] == Some(bit)).collect();
        let spare = options.ancillas + compact.start.len() - bits.len();
        Self { shape, order, compact, bits, spare, options, costs: OnceLock::new() }
    }

    /// The wire of a bit that has one, or of an ancilla numbered after all bits.
    pub(super) fn wire(&self, qubit: Qubit) -> Qubit {
        Qubit::new(match qubit.index().checked_sub(self.compact.start.len()) {
            Some(ancilla) => self.bits.len() + ancilla,
            None => self.bits.partition_point(|&bit| bit < qubit.index()),
        })
    }

    /// The seed on `sites` sites, with the wires in `layout`.
    pub(super) fn seed_at(&self, layout: &[usize], sites: usize) -> Vec<bool> {
        let mut seed = vec![false; sites];
        self.bits.iter().zip(layout).for_each(|(&bit, &site)| seed[site] = self.compact.start[bit]);
        seed
    }

    /// Whether each move is a plain flip or a swap of two bits, and so one gate.
    pub(super) fn is_plain(&self) -> bool {
        let plain = |tau: &Move| tau.controls().is_empty() && tau.targets().len() <= 2;
        self.compact.moves().all(plain)
    }

    /// With `seeded`, W is right on the seed alone, which is cheaper, but then every bit must be tested.
    pub(super) fn walk(&self, ancillas: usize, seeded: bool) -> Walk {
        let Self { shape, compact, order, .. } = self;
        let facts = compact.invariants();
        let angle =
            |place: usize| move_angle(shape.layers, place - place % order.len() + order[place % order.len()]);
        let steps = compact.steps.iter().map(|(place, tau)| (tau, angle(*place)));
        let clean: Vec<Qubit> =
            (0..ancillas).map(|ancilla| Qubit::new(compact.start.len() + ancilla)).collect();
        let gates = crate::synthesis::walk(
            steps,
            seeded.then_some(&compact.start[..]),
            &facts,
            &clean,
            &self.options,
        );
        let gates: Vec<Gate> = gates.iter().map(|gate| gate.map_qubits(|qubit| self.wire(qubit))).collect();
        let mut clues = if seeded { facts.full_test() } else { facts.seed_test() };
        for literal in clues.iter_mut().flat_map(|clue| clue.frees.iter_mut().chain([&mut clue.literal])) {
            literal.0 = self.wire(literal.0);
        }
        let wires = gates
            .iter()
            .flat_map(Gate::qubits)
            .map(|wire| wire.index() + 1)
            .fold(self.bits.len(), usize::max);
        Walk { wires: wires.max(1), gates, clues }
    }

    /// The two forms of the cost that look cheapest, the cheaper first.
    pub(super) fn costs(&self) -> &[Cost] {
        self.costs.get_or_init(|| {
            let mut forms =
                if self.shape.layers == 0 { Vec::new() } else { forms(self.shape.phase(), &self.compact) };
            let weight = |form: &Form| {
                let terms = form.terms.iter().map(|term| term.bits.len()).filter(|&degree| degree > 1);
                terms.sum::<usize>()
                    + form.products.iter().map(|(literals, _)| 8 * literals.len()).sum::<usize>()
            };
            forms.sort_by_key(weight);
            let least = forms.first().map_or(0, weight);
            forms.retain(|form| 4 * weight(form) <= 5 * least);
            forms.resize(forms.len().clamp(1, 2), Form::default());
            forms.into_iter().map(|form| self.cost(form)).collect()
        })
    }

    fn cost(&self, form: Form) -> Cost {
        let wires = |bits: &[usize]| bits.iter().map(|&bit| self.wire(Qubit::new(bit)).index()).collect();
        let gamma = Angle::from(Parameter::Gamma(0));
        let terms =
            form.terms.iter().map(|term| (wires(&term.bits), gamma * (2.0 * term.coefficient))).collect();
        Cost { terms, is_expanded: form.products.is_empty(), form, lowered: OnceLock::new() }
    }

    /// The cost layer as if any two wires could interact.
    pub(super) fn lowered<'a>(&self, cost: &'a Cost) -> &'a [Gate] {
        cost.lowered.get_or_init(|| {
            let options = Options { thorough: false, ..self.options };
            let phaser = Phaser::of_forms(vec![cost.form.clone()], self.compact.start.len(), 0, &options);
            phaser.gates(&[]).iter().map(|gate| gate.map_qubits(|qubit| self.wire(qubit))).collect()
        })
    }

    /// How often wires meet in the whole circuit.
    pub(super) fn affinity(&self, walk: &Walk) -> Affinity {
        let layers = self.shape.layers as f32;
        let mut affinity = Affinity::default();
        for (a, b) in walk.gates.iter().filter_map(Gate::pair) {
            affinity.add(a.index(), b.index(), 2.0 * layers + 1.0);
        }
        for term in self.shape.phase().terms() {
            let leaders = term.bits.iter().filter_map(|&bit| self.compact.leaders[bit]);
            let mut wires: Vec<usize> = leaders.map(|bit| self.wire(Qubit::new(bit)).index()).collect();
            wires.sort_unstable();
            wires.dedup();
            affinity.add_group(&wires, 0.6 * layers);
        }
        let tested: Vec<usize> = walk.clues.iter().map(|clue| clue.literal.0.index()).collect();
        if tested.len() < walk.wires {
            affinity.add_group(&tested, layers);
        }
        affinity
    }
}

impl Cost {
    /// The number of terms on two or more wires.
    pub(super) fn entangling(&self) -> usize {
        self.terms.iter().filter(|(wires, _)| wires.len() > 1).count()
    }

    pub(super) fn is_quadratic(&self) -> bool {
        self.is_expanded && self.terms.iter().all(|(wires, _)| wires.len() <= 2)
    }
}

impl Walk {
    pub(super) fn pairs(&self) -> usize {
        self.gates.iter().filter_map(Gate::pair).count()
    }
}
