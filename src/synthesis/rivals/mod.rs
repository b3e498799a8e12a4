//! Circuits for the rival algorithms, from the same constructions as CBQOA's.

mod cycle;
mod dicke;
#[cfg(test)]
mod tests;

use super::compact::Compact;
use super::cost::{Form, Phaser, logical_cost};
use super::error::NoCircuit;
use super::invariants::Invariants;
use super::logical::{layers, logical_move};
use super::options::{Goal, Options};
use super::phase::phase;
use super::walk::walk;
use crate::ansatz::{Ansatz, Blocks, Rival, Shape, Step};
use crate::circuit::{Angle, Circuit, Gate, Literal, Parameter, Qubit, conjugate, inverse};
use crate::problem::{Move, Polynomial, Space};

/// A rival that has a circuit, in the terms of that circuit.
pub(crate) struct Blueprint<'a> {
    ansatz: &'a Ansatz,
    mixer: Mixer<'a>,
}

enum Mixer<'a> {
    /// The angle between each qubit's axis and Z.
    Product(Vec<f64>),
    Moves(&'a [Move], usize),
    Grover(&'a [Move], Blocks),
    Cycle(Blocks),
}

impl<'a> Blueprint<'a> {
    /// The reason is given where there is no circuit.
    pub(crate) fn new(ansatz: &'a Ansatz, rival: &'a Rival) -> Result<Self, NoCircuit> {
        let start = &ansatz.start;
        let is_constant = |(bits, ones): &(Vec<usize>, usize)| *ones == 0 || *ones == bits.len();
        let mixer = match rival {
            Rival::X | Rival::Warm { .. } => {
                let axes = start.iter().filter_map(|&bit| rival.axis(bit));
                Mixer::Product(axes.map(|(x, z)| libm::atan2(x, z)).collect())
            }
            Rival::Moves { trotter_steps, moves } => Mixer::Moves(moves, *trotter_steps),
            Rival::Grover { threshold: Some(_), .. } => {
                return Err(NoCircuit::Threshold);
            }
            Rival::Grover { moves, .. } => {
                Mixer::Grover(moves, Blocks::of(start, moves).ok_or(NoCircuit::UniformState)?)
            }
            Rival::Cycle { moves } => Mixer::Cycle(
                Blocks::of(start, moves)
                    .filter(|blocks| blocks.groups.iter().all(is_constant))
                    .ok_or(NoCircuit::CycleIndex)?,
            ),
        };
        Ok(Self { ansatz, mixer })
    }

    /// In the gates of [`super::Recipe::circuit`], or without `options` in the logical ones.
    pub(crate) fn circuit(&self, parametric: bool, options: Option<&Options>) -> Circuit {
        let Ansatz { start, beta, gamma, .. } = self.ansatz;
        let gates = options.map_or_else(|| self.logical(), |options| self.lowered(options));
        let circuit = Circuit::new(start.len(), gates);
        if parametric { circuit } else { circuit.bound(beta, gamma) }
    }

    fn logical(&self) -> Vec<Gate> {
        let cost = logical_cost(&Form::plain(&self.ansatz.cost));
        let Mixer::Moves(moves, steps) = self.mixer else { return self.layered(cost, &[], None) };
        let facts = Invariants::new(&self.ansatz.start, moves);
        let step = moves.iter().flat_map(|tau| logical_move(&Step { tau: tau.clone(), angle: 1.0 }, &facts));
        let step: Vec<Gate> =
            step.map(|gate| gate.map_angle(|unit| step_angle(0, steps) * unit.constant)).collect();
        let layer: Vec<Gate> = cost.iter().chain((0..steps).flat_map(|_| &step)).cloned().collect();
        let seed = self.ansatz.start.positions(true).into_iter().map(|bit| Gate::X(Qubit::new(bit)));
        seed.chain(layers(&layer, self.ansatz, true).skip(cost.len())).collect()
    }

    /// Takes more ancillas for as long as they pay.
    fn lowered(&self, options: &Options) -> Vec<Gate> {
        let (cost, bits) = (&self.ansatz.cost, self.ansatz.start.len());
        let most = options.ancillas.min(if options.goal == Goal::Depth { bits } else { 2 });
        let best = |idle: Vec<Qubit>, with: &dyn Fn(&[Qubit]) -> Vec<Gate>| {
            let mut counts = vec![0, most.min(1), most.min(2), most.div_ceil(2), most];
            counts.sort_unstable();
            counts.dedup();
            let clean =
                |count: usize| [idle.clone(), (bits..bits + count).map(Qubit::new).collect()].concat();
            let candidates = counts.into_iter().map(|count| (count, with(&clean(count))));
            let price = |(count, gates): &(usize, Vec<Gate>)| options.score(gates).0 * (10 * bits + count);
            candidates.min_by_key(price).map(|(_, gates)| gates).unwrap_or_default()
        };
        let Mixer::Moves(moves, steps) = self.mixer else {
            let phaser = Phaser::of_forms(Form::exact(cost), bits, most, options);
            return best(Vec::new(), &|clean| self.layered(phaser.gates(clean), clean, Some(options)));
        };
        let compact = self.compact(moves, steps);
        let phaser = (self.ansatz.beta.len() > 1)
            .then(|| Phaser::new(cost, &compact, compact.idle().len() + most, options));
        best(compact.idle(), &|clean| {
            let cost = phaser.as_ref().map(|phaser| phaser.gates(clean)).unwrap_or_default();
            self.alternating(&compact, &cost, (moves.len(), steps), clean, options)
        })
    }

    /// The mixers of all layers as one walk.
    fn compact(&self, moves: &[Move], steps: usize) -> Compact {
        let (start, gains) = (self.ansatz.start.clone(), vec![0.0; moves.len()]);
        let space =
            Space { start, cost: Polynomial::default(), moves: moves.to_vec(), gains, penalised: None };
        let layers = self.ansatz.beta.len();
        Compact::new(&Shape { space, pruned_cost: None, trotter_steps: steps * layers, layers })
    }

    /// The first layer meets the seed alone, so it needs no phase, and its moves are cheaper.
    fn alternating(
        &self,
        compact: &Compact,
        cost: &[Gate],
        (moves, steps): (usize, usize),
        clean: &[Qubit],
        options: &Options,
    ) -> Vec<Gate> {
        let (facts, mut gates) = (compact.invariants(), compact.prepare());
        let mut phases = layers(cost, self.ansatz, true).skip(cost.len());
        for layer in 0..self.ansatz.beta.len() {
            gates.extend(phases.by_ref().take(if layer == 0 { 0 } else { cost.len() }));
            let own = compact.steps.iter().filter(|(place, _)| place / (moves * steps) == layer);
            let seed = (layer == 0).then_some(&*compact.start);
            gates.extend(walk(
                own.map(|(_, tau)| (tau, step_angle(layer, steps))),
                seed,
                &facts,
                clean,
                options,
            ));
        }
        gates.extend(compact.finish());
        gates
    }

    /// The first state, and then layers that are all alike.
    fn layered(&self, cost: Vec<Gate>, clean: &[Qubit], options: Option<&Options>) -> Vec<Gate> {
        let beta = Angle::from(Parameter::Beta(0));
        let (first, mixer) = match &self.mixer {
            Mixer::Product(tilts) => {
                let qubits = || (0..tilts.len()).map(Qubit::new).zip(tilts);
                let turn = |(qubit, &tilt): (Qubit, &f64)| match tilt {
                    std::f64::consts::FRAC_PI_2 => vec![Gate::Rx(qubit, beta * 2.0)],
                    _ => conjugate(vec![Gate::Ry(qubit, (-tilt).into())], [Gate::Rz(qubit, beta * 2.0)]),
                };
                let first = qubits().map(|(qubit, &tilt)| Gate::Ry(qubit, tilt.into()));
                (first.collect(), qubits().flat_map(turn).collect())
            }
            Mixer::Grover(moves, blocks) => {
                let (source, spread) = dicke::uniform(self.ansatz.start.len(), blocks, options);
                let reflection = string_phase(&Invariants::new(&source, *moves), -beta, clean, options);
                let write = source.positions(true).into_iter().map(|bit| Gate::X(Qubit::new(bit)));
                (write.chain(spread.clone()).collect(), conjugate(inverse(&spread), reflection))
            }
            Mixer::Cycle(blocks) => {
                let (source, spread) = dicke::uniform(self.ansatz.start.len(), blocks, options);
                let write = source.positions(true).into_iter().map(|bit| Gate::X(Qubit::new(bit)));
                (write.chain(spread).collect(), cycle::walk(&blocks.free, beta, options))
            }
            Mixer::Moves(..) => (Vec::new(), Vec::new()),
        };
        first.into_iter().chain(layers(&[cost, mixer].concat(), self.ansatz, true)).collect()
    }
}

/// A move's gate is exp(i·angle·H), and a Trotter step of the mixer is exp(-iβH/N).
fn step_angle(layer: usize, steps: usize) -> Angle {
    Angle::from(Parameter::Beta(layer as u32)) * (-1.0 / steps as f64)
}

/// The phase exp(i·`angle`) on the start of `facts`, among the strings that its moves reach.
fn string_phase(facts: &Invariants, angle: Angle, clean: &[Qubit], options: Option<&Options>) -> Vec<Gate> {
    let clues = facts.seed_test();
    let Some(options) = options else {
        let tested: Vec<Literal> = clues.iter().map(|clue| clue.literal).collect();
        return (!tested.is_empty()).then_some(Gate::Phase(tested, angle)).into_iter().collect();
    };
    phase(&clues, &clean.iter().map(|&qubit| (qubit, false)).collect::<Vec<_>>(), angle, options)
}
