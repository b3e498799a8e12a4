//! A routed template for CBQOA on moves that share no bit, which serves every such window on one region of a chip.
//!
//! Each move is one wire, which is 1 where the move has been made. The walk is then one rotation a wire, and the
//! phase tests all wires for 0. That test is most of the circuit and looks the same in any layout, so it is searched
//! for once. Only the cost's parity network is found anew for each window. At the end a swap's wire is copied, and X
//! gates turn the wires into the window's bits.

use std::borrow::Cow;

use super::assemble::{Supplier, assemble};
use super::cost::coupled::{backwards, parity};
use super::phase::coupled::{search, tree::SiteRole};
use crate::ansatz::{Angles, Block, BlockKind, Program};
use crate::base::random::stream;
use crate::circuit::{Angle, Circuit, Gate, Parameter, PhysicalQubit, Wire, conjugate};
use crate::device::route::{Affinity, BeamSettings, CouplingGraph, PlacedCircuit, Routing, price};
use crate::problem::Move;

/// The phase is searched for once, with each of the search's heuristics.
const PHASE_BEAM: BeamSettings = BeamSettings { width: 4, depth_weight: 0.5, variant: 0 };
/// The cost is searched for in every window, so it gets the narrowest search.
const COST_BEAM: BeamSettings = BeamSettings { width: 1, depth_weight: 0.5, variant: 0 };
/// The annealer's moves for each site. They too are spent in every window.
const LAYOUT_SWEEPS: usize = 40;
/// The most compact cores that the phase is tried on.
const MOST_CORES: usize = 3;

/// The part of a circuit that depends only on the region and on the number of moves.
#[derive(Debug)]
pub(crate) struct WindowTemplate {
    /// The qubit of each site. The wires lie on the first sites, and the others are clean.
    qubits: Vec<PhysicalQubit>,
    whole: CouplingGraph,
    core: CouplingGraph,
    phase: Vec<Gate>,
}

/// The blocks of one window. The cost runs backwards in every other layer, so there are two layouts.
struct TemplateSupplier<'a> {
    walks: [Vec<Gate>; 2],
    costs: [Vec<Gate>; 2],
    phase: &'a [Gate],
}

impl Supplier for TemplateSupplier<'_> {
    fn gates(&self, block: &Block<'_>) -> Cow<'_, [Gate]> {
        Cow::Borrowed(match (block.kind, block.layer) {
            (BlockKind::Seed, _) => &[],
            (BlockKind::Walk(_), None) => &self.walks[0],
            (BlockKind::Walk(_), Some(layer)) => &self.walks[(layer + 1) % 2],
            (BlockKind::Cost(_), Some(layer)) => &self.costs[layer % 2],
            (BlockKind::Phase, _) => self.phase,
            _ => unreachable!("a template serves CBQOA alone"),
        })
    }
}

impl WindowTemplate {
    /// The template for `wires` moves on a connected `graph`, whose site i is `qubits[i]`. There is none if the phase
    /// lacks clean sites.
    pub(crate) fn new(qubits: &[PhysicalQubit], graph: &CouplingGraph, wires: usize) -> Option<Self> {
        if wires > graph.len() {
            return None;
        }
        let mut orders: Vec<Vec<usize>> = Vec::new();
        for root in 0..graph.len() {
            let mut sites: Vec<usize> = (0..graph.len()).collect();
            sites.sort_by_key(|&site| graph.distance(root, site));
            sites[..wires].sort_unstable();
            if orders.iter().all(|known| known[..wires] != sites[..wires]) {
                orders.push(sites);
            }
        }
        let spread = |sites: &Vec<usize>| -> usize {
            let core = &sites[..wires];
            core.iter().flat_map(|&a| core.iter().map(move |&b| graph.distance(a, b))).sum()
        };
        orders.sort_by_key(spread);

        let role = |site: usize| if site < wires { SiteRole::Token(site as u8) } else { SiteRole::Clean(0) };
        let roles: Vec<SiteRole> = (0..graph.len()).map(role).collect();
        let mut found = Vec::new();
        for sites in orders.iter().take(MOST_CORES) {
            let whole = graph.among(sites);
            for variant in 0..search::VARIANTS {
                let (angle, beam) =
                    (-Angle::from(Parameter::Beta(0)), BeamSettings { variant, ..PHASE_BEAM });
                if let Some(gates) = search::phase(&whole, &roles, angle, beam) {
                    found.push((price(&gates, whole.len(), beam), sites, gates));
                }
            }
        }
        let (_, sites, on_ones) = found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Self {
            qubits: sites.iter().map(|&site| qubits[site]).collect(),
            whole: graph.among(sites),
            core: graph.among(&sites[..wires]),
            phase: conjugate((0..wires).map(|site| Gate::X(Wire::new(site))).collect(), on_ones),
        })
    }

    /// The circuit of a program with one Trotter step. Its moves are plain flips, or swaps of a one with a zero. They
    /// cover each bit once, the bits fit the region, and the cost reads only the first bit of each move.
    pub(crate) fn circuit(&self, program: &Program, angles: &Angles) -> PlacedCircuit {
        let moves = program.moves().unwrap_or_default();
        let outward = self.cost(program, moves);
        let walk = |layout: &[usize]| -> Vec<Gate> {
            let angle = |place: usize| Angle::from(Parameter::Move(place as u32)) * -2.0;
            (0..moves.len()).map(|place| Gate::Rx(Wire::new(layout[place]), angle(place))).collect()
        };
        let supplier = TemplateSupplier {
            walks: [walk(&outward.start), walk(&outward.end)],
            costs: [outward.gates.clone(), backwards(&outward).gates],
            phase: &self.phase,
        };
        let mut gates = assemble(program, &supplier);
        let layout = if program.layers.is_multiple_of(2) { &outward.start } else { &outward.end };
        let measured = self.spread_bits(moves, layout, &mut gates);
        gates.extend(program.start.positions(true).into_iter().map(|bit| Gate::X(measured[bit])));
        let circuit = Circuit { qubits: self.qubits.len(), gates, measured: measured.clone() };
        PlacedCircuit {
            circuit: circuit.with_angles(angles, false),
            qubits: self.qubits.clone(),
            initial: measured,
        }
    }

    /// The cost layer from a layout that suits it.
    fn cost(&self, program: &Program, moves: &[Move]) -> Routing {
        let mut wire_of = vec![0; program.start.len()];
        for (wire, tau) in moves.iter().enumerate() {
            wire_of[tau.targets()[0]] = wire;
        }
        let terms = program.cost.polynomial.z_terms();
        let mut affinity = Affinity::default();
        for term in &terms {
            affinity.add_group(&term.bits.iter().map(|&bit| wire_of[bit]).collect::<Vec<_>>(), 1.0);
        }
        let start = affinity.layout(&self.core, LAYOUT_SWEEPS, &mut stream(0, 0));
        let mut parities = Vec::new();
        for term in &terms {
            // The Z of a bit that starts as 1 is minus the Z of its wire.
            let ones = term.bits.iter().filter(|&&bit| program.start[bit]).count();
            let sign = if ones.is_multiple_of(2) { 1.0 } else { -1.0 };
            parities.push(parity::SiteParity {
                sites: term.bits.iter().map(|&bit| 1 << start[wire_of[bit]]).sum(),
                angle: Angle::from(Parameter::Gamma(0)) * (2.0 * sign * term.coefficient),
            });
        }
        let network = parity::network(&self.core, &parities, false, COST_BEAM);
        let written = parity::write(&network, &parities, self.core.len());
        Routing { gates: written.gates, end: start.iter().map(|&site| written.ends[site]).collect(), start }
    }

    /// Copies the wire of each swap for its second bit, and gives the site of every bit.
    fn spread_bits(&self, moves: &[Move], layout: &[usize], gates: &mut Vec<Gate>) -> Vec<Wire> {
        let mut holds: Vec<Option<usize>> = vec![None; self.whole.len()];
        let mut waiting = Vec::new();
        for (tau, &site) in moves.iter().zip(layout) {
            let bits = tau.targets();
            holds[site] = Some(bits[0]);
            if let [first, second] = bits[..] {
                waiting.push([first, second]);
            }
        }
        let site_of = |holds: &[Option<usize>], bit: usize| {
            holds.iter().position(|&held| held == Some(bit)).expect("every bit that has a site keeps one")
        };
        while !waiting.is_empty() {
            let way = |place: usize| {
                let from = site_of(&holds, waiting[place][0]);
                let clean = (0..holds.len()).filter(|&site| holds[site].is_none());
                let to = clean.min_by_key(|&site| self.whole.distance(from, site));
                (place, from, to.expect("the region has a site for every bit"))
            };
            // The innermost wire goes first, while the fewest bits stand in its way.
            let ways = (0..waiting.len()).map(way);
            let (place, from, mut clean) =
                ways.max_by_key(|&(_, from, to)| self.whole.distance(from, to)).expect("some wire waits");
            loop {
                let nearer = self.whole.towards(clean, from);
                gates.push(Gate::Cx(Wire::new(nearer), Wire::new(clean)));
                if nearer == from {
                    break;
                }
                // A second CX makes the copy a move.
                gates.push(Gate::Cx(Wire::new(clean), Wire::new(nearer)));
                holds.swap(clean, nearer);
                clean = nearer;
            }
            holds[clean] = Some(waiting.swap_remove(place)[1]);
        }
        (0..holds.iter().flatten().count()).map(|bit| Wire::new(site_of(&holds, bit))).collect()
    }
}
