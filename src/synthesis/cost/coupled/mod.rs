//! The cost layer on a region, from a given layout.

pub(crate) mod line;
pub(crate) mod parity;

use std::sync::OnceLock;

use self::line::PairAngles;
use self::parity::{SiteParity, WrittenNetwork};
use super::all_to_all::CostLayers;
use super::form::{CostForm, angle, rotation};
use crate::base::Effort;
use crate::circuit::{Angle, Gate, Wire};
use crate::device::Optimize;
use crate::device::route::{
    BeamSettings, CouplingGraph, InputStates, Region, Routing, RoutingTask, Topology, expand, route,
    route_freely,
};
use crate::problem::{Term, count_couplings};
use crate::synthesis::coupled::wired::WiredProgram;
use crate::synthesis::settings::Lowering;

/// So many forms of the cost get entrants at most, and only if their size is within this percentage of the least.
const MOST_ROUTED_FORMS: usize = 2;
const ROUTED_FORM_PERCENT: usize = 125;

/// What a literal of a long product counts in that size, where a bit of a Z term counts 1. Its AND tree takes 6 CX
/// for each, and they must be brought together.
const LITERAL_SIZE: usize = 8;

/// The constructions for a cost layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CostConstruction {
    /// A searched parity network, which brings the wires `home` or leaves them permuted.
    Parity {
        home: bool,
    },
    /// The general router.
    Swaps,
    Twine,
    SwapNetwork,
}

/// One form of the cost, for the wires of a [`WiredProgram`].
#[derive(Debug)]
pub(crate) struct WiredCost {
    /// Over the circuit bits.
    form: CostForm,
    /// The form's Z terms over the wires.
    terms: Vec<Term>,
    /// The bit on each wire.
    bits: Vec<usize>,
    lowering: Lowering,
    all_to_all: OnceLock<Vec<Gate>>,
}

/// The forms that look cheapest, the cheaper first.
pub(crate) fn wired_costs(wired: &WiredProgram) -> Vec<WiredCost> {
    let size = |form: &CostForm| {
        let degrees = form.terms.iter().map(|term| term.bits.len()).filter(|&degree| degree > 1);
        degrees.sum::<usize>() + LITERAL_SIZE * form.literal_count()
    };
    let mut forms = super::forms(&wired.program, &wired.register);
    forms.sort_by_key(size);
    let least = size(&forms[0]);
    forms.retain(|form| 100 * size(form) <= ROUTED_FORM_PERCENT * least);
    let on_wires = |term: &Term| Term {
        bits: term.bits.iter().map(|&bit| wired.wire_of(bit).index()).collect(),
        ..*term
    };
    let cost = |form: CostForm| WiredCost {
        terms: form.terms.iter().map(on_wires).collect(),
        form,
        bits: wired.bits.clone(),
        lowering: Lowering { effort: Effort::Quick, ancillas: 0, ..wired.lowering },
        all_to_all: OnceLock::new(),
    };
    forms.into_iter().take(MOST_ROUTED_FORMS).map(cost).collect()
}

/// The constructions that suit a cost on a region, the likeliest to win first.
///
/// If the walk has two-qubit gates, it has to be routed again wherever the cost leaves the wires.
pub(crate) fn constructions(
    cost: &WiredCost,
    region: &Region,
    walk_entangles: bool,
    optimize: Optimize,
) -> Vec<CostConstruction> {
    let couplings = count_couplings(&cost.terms);
    let mut constructions = Vec::new();
    let in_line = region.topology != Topology::Cluster;
    if in_line && cost.suits_a_line() {
        constructions.push(CostConstruction::Twine);
        if optimize == Optimize::Depth && region.topology != Topology::Comb {
            constructions.push(CostConstruction::SwapNetwork);
        }
    }
    let searchable =
        cost.form.products.is_empty() && couplings > 0 && region.core.len() <= CouplingGraph::MOST_TABULATED;
    if searchable {
        if walk_entangles {
            constructions.push(CostConstruction::Parity { home: true });
        }
        constructions.push(CostConstruction::Parity { home: false });
    }
    if !searchable || cost.is_quadratic() && !in_line {
        constructions.push(CostConstruction::Swaps);
    }
    constructions
}

/// The same layer from its end layout to its start: its inverse, at -γ.
pub(crate) fn backwards(layer: &Routing) -> Routing {
    let negated =
        |angle: Angle| Angle { scaled: angle.scaled.map(|(factor, gamma)| (-factor, gamma)), ..angle };
    let inverse = layer.inverse();
    Routing { gates: inverse.gates.into_iter().map(|gate| gate.map_angle(negated)).collect(), ..inverse }
}

impl WiredCost {
    /// A line's schedules bring all n²/2 pairs together, which pays once a quarter of them have a term.
    pub(crate) fn suits_a_line(&self) -> bool {
        self.is_quadratic() && 8 * count_couplings(&self.terms) >= self.bits.len().pow(2)
    }

    fn is_quadratic(&self) -> bool {
        self.form.products.is_empty() && self.terms.iter().all(|term| term.bits.len() <= 2)
    }

    /// The rough time that [`WiredCost::layer`] takes for each unit of the beam's width, in nanoseconds.
    pub(crate) fn work(&self, construction: CostConstruction, sites: usize) -> usize {
        let terms = count_couplings(&self.terms);
        match construction {
            CostConstruction::Parity { .. } => parity::work(terms, sites),
            // All terms commute, so each step of the router looks at many of them.
            CostConstruction::Swaps if self.is_quadratic() => {
                terms * (sites + 4) * (terms.min(12 * sites) + 4 * sites)
            }
            CostConstruction::Swaps => self.all_to_all().len() * (sites + 10) * 100,
            CostConstruction::Twine | CostConstruction::SwapNetwork => 0,
        }
    }

    /// The layer in `Cx` and one-qubit gates. With `may_move`, it may start from a better layout than `layout`.
    pub(crate) fn layer(
        &self,
        construction: CostConstruction,
        region: &Region,
        layout: &[usize],
        may_move: bool,
        beam: BeamSettings,
    ) -> Routing {
        let (graph, is_ring) = (&region.core, region.topology == Topology::Ring);
        let routing = match construction {
            CostConstruction::Parity { home } => self.by_parities(graph, layout, home, beam),
            CostConstruction::Swaps => {
                let gates = if self.is_quadratic() {
                    self.of_degree(1).chain(self.of_degree(2)).map(rotation).collect()
                } else {
                    self.all_to_all().to_vec()
                };
                if may_move {
                    route_freely(&gates, graph, layout, beam)
                } else {
                    route(&RoutingTask::new(graph.len(), gates), graph, layout, beam)
                }
            }
            CostConstruction::Twine if region.topology == Topology::Comb => {
                self.with_singles(line::twine_on_comb(&self.pairs(), layout, region))
            }
            CostConstruction::Twine => {
                self.with_singles(line::twine(&self.pairs(), layout, self.bits.len(), is_ring))
            }
            CostConstruction::SwapNetwork => {
                self.with_singles(line::swap_network(&self.pairs(), layout, self.bits.len(), is_ring))
            }
        };
        Routing { gates: expand(&routing.gates, graph.len(), InputStates::Any), ..routing }
    }

    /// The layer as if any two wires could interact.
    fn all_to_all(&self) -> &[Gate] {
        self.all_to_all.get_or_init(|| {
            let bits = self.bits.last().map_or(0, |last| last + 1);
            let gates = CostLayers::new(std::slice::from_ref(&self.form), bits, &self.lowering).gates(&[]);
            let without_gaps = |wire: Wire| Wire::new(self.bits.partition_point(|&bit| bit < wire.index()));
            gates.iter().map(|gate| gate.map_qubits(without_gaps)).collect()
        })
    }

    fn of_degree(&self, degree: usize) -> impl Iterator<Item = &Term> {
        self.terms.iter().filter(move |term| term.bits.len() == degree)
    }

    fn pairs(&self) -> PairAngles {
        self.of_degree(2).map(|term| ((term.bits[0], term.bits[1]), angle(term))).collect()
    }

    fn with_singles(&self, mut routing: Routing) -> Routing {
        for term in self.of_degree(1) {
            routing.gates.push(Gate::Rz(Wire::new(routing.end[term.bits[0]]), angle(term)));
        }
        routing
    }

    fn by_parities(
        &self,
        graph: &CouplingGraph,
        layout: &[usize],
        home: bool,
        beam: BeamSettings,
    ) -> Routing {
        let on_sites = |term: &Term| SiteParity {
            sites: term.bits.iter().map(|&wire| 1 << layout[wire]).sum(),
            angle: angle(term),
        };
        let terms: Vec<SiteParity> = self.terms.iter().map(on_sites).collect();
        let WrittenNetwork { gates, ends } =
            parity::write(&parity::network(graph, &terms, home, beam), &terms, graph.len());
        Routing { gates, start: layout.to_vec(), end: layout.iter().map(|&site| ends[site]).collect() }
    }
}
