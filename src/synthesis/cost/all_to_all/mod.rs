//! The cost layer between any two wires: a parity network for the Z terms, and a phase for each long product.

pub(super) mod copies;
mod frame;
pub(super) mod network;
pub(super) mod pairs;
mod search;
pub(super) mod tours;

pub(crate) use frame::{Frame, FramedCost, SummedPair, framed};

use self::network::{NetworkEffort, network};
use super::form::{CostForm, LongProduct};
use crate::circuit::{Control, Gate, Wire, wires_needed};
use crate::device::Optimize;
use crate::synthesis::phase::all_to_all::phase;
use crate::synthesis::phase::and_tree::plain_literals;
use crate::synthesis::settings::{Lowering, Score};

/// So many forms get a thorough search at most, and only within this percentage of the best. A quick network is rarely
/// a tenth off, so a form further behind cannot catch up.
const THOROUGH_FORMS: usize = 2;
const THOROUGH_PERCENT: usize = 110;

/// The constructions of one cost, to choose from once the number of ancillas is known.
#[derive(Clone, Debug)]
pub(crate) struct CostLayers {
    bits: usize,
    lowering: Lowering,
    layers: Vec<CostLayer>,
}

#[derive(Clone, Debug)]
struct CostLayer {
    products: Vec<LongProduct>,
    /// The Z terms. Wires from `bits` on stand for clean ancillas.
    network: Vec<Gate>,
    ancillas: usize,
}

impl CostLayers {
    /// For one or more forms over `bits` bits that are all equally right.
    pub(crate) fn new(forms: &[CostForm], bits: usize, lowering: &Lowering) -> Self {
        let mut all = Self { bits, lowering: *lowering, layers: Vec::new() };
        for form in forms {
            all.add(form, network(&form.terms, lowering, NetworkEffort::Quick));
        }
        let one_ancilla: Vec<Wire> = (bits..bits + lowering.ancillas.min(1)).map(Wire::new).collect();
        let scores = all.layers.iter().map(|layer| lowering.score(&all.placed(layer, &one_ancilla)));
        let mut ranked: Vec<(Score, &CostForm)> = scores.zip(forms).collect();
        ranked.sort_by_key(|&(score, _)| score);
        let (least, _) = ranked[0];
        for (rank, (score, form)) in ranked.into_iter().enumerate().take(THOROUGH_FORMS) {
            if lowering.is_thorough() && 100 * score.goal <= THOROUGH_PERCENT * least.goal {
                all.add(form, network(&form.terms, lowering, NetworkEffort::Thorough));
            }
            if lowering.optimize == Optimize::Depth && rank == 0 {
                for network in copies::networks(&form.terms, bits, lowering) {
                    all.add(form, network);
                }
            }
        }
        all
    }

    fn add(&mut self, form: &CostForm, network: Vec<Gate>) {
        let ancillas = wires_needed(&network).saturating_sub(self.bits);
        self.layers.push(CostLayer { products: form.products.clone(), network, ancillas });
    }

    /// The best gates that use no other ancillas than `clean`.
    pub(crate) fn gates(&self, clean: &[Wire]) -> Vec<Gate> {
        let fitting = self.layers.iter().filter(|layer| layer.ancillas <= clean.len());
        self.lowering.best(fitting.map(|layer| self.placed(layer, clean)).collect())
    }

    fn placed(&self, layer: &CostLayer, clean: &[Wire]) -> Vec<Gate> {
        let real = |wire: Wire| wire.index().checked_sub(self.bits).map_or(wire, |ancilla| clean[ancilla]);
        let mut gates: Vec<Gate> = layer.network.iter().map(|gate| gate.map_qubits(real)).collect();
        // The products take turns on the ancillas, so that they can run side by side.
        let mut pool = clean.iter().map(|&wire| (wire, false)).cycle();
        for product in &layer.products {
            let slots: Vec<Control> =
                pool.by_ref().take(clean.len().min(product.literals.len() / 3)).collect();
            gates.extend(phase(&plain_literals(&product.literals), &slots, product.angle(), &self.lowering));
        }
        gates
    }
}
