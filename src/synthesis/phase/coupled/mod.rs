//! The phase on a region. It leaves the layout as it was.
//!
//! A [`tree`] of ANDs follows the edges, and [`search`] chooses it. Few tested bits may get all their parities instead.

pub(crate) mod search;
pub(crate) mod tree;

use self::tree::{MOST_TOKENS, SiteRole, product_terms};
use super::all_to_all::phase;
use super::angle;
use crate::circuit::{Gate, Wire};
use crate::device::route::{BeamSettings, CouplingGraph, InputStates, RoutingTask, expand, price, route};
use crate::synthesis::cost::coupled::parity;
use crate::synthesis::coupled::wired::{WiredProgram, WiredWalk};

/// Up to this many tested bits, all their parities may be cheaper than an AND tree.
const MOST_FOR_PARITIES: usize = 5;

/// The general router takes about this many times as long as the tree's search, so its beam is that much narrower.
const ROUTER_SLOWDOWN: usize = 8;

/// Builds the phase for several layouts on the same sites.
pub(crate) struct CoupledPhase<'a> {
    wired: &'a WiredProgram,
    walk: &'a WiredWalk,
    core: &'a CouplingGraph,
    /// The core, and then free sites.
    whole: &'a CouplingGraph,
    beam: BeamSettings,
    /// It serves again if the roles are the same.
    last: Option<PhaseOnOnes>,
}

/// The phase on the string in which each token is 1, and every other site 0.
struct PhaseOnOnes {
    roles: Vec<SiteRole>,
    gates: Vec<Gate>,
}

impl<'a> CoupledPhase<'a> {
    pub(crate) fn new(
        wired: &'a WiredProgram,
        walk: &'a WiredWalk,
        core: &'a CouplingGraph,
        whole: &'a CouplingGraph,
        beam: BeamSettings,
    ) -> Self {
        Self { wired, walk, core, whole, beam, last: None }
    }

    /// The rough time that [`CoupledPhase::at`] takes for each unit of the beam's width, in nanoseconds.
    pub(crate) fn work(walk: &WiredWalk) -> usize {
        // Each AND tries about 120 merges. Each of those copies the state, and spans a tree over the tokens.
        let tested = walk.literals.len();
        tested.saturating_sub(1) * 120 * (250 + 10 * walk.wires + tested * tested / 6)
    }

    /// The phase in the first β, in `Cx` and one-qubit gates.
    pub(crate) fn at(&mut self, layout: &[usize]) -> Vec<Gate> {
        if self.walk.literals.len() > MOST_TOKENS {
            return self.routed(layout);
        }
        let roles = self.roles(layout);
        if self.last.as_ref().is_none_or(|last| last.roles != roles) {
            let candidates = self.parities(&roles).into_iter().chain(search::phase(
                self.whole,
                &roles,
                angle(),
                self.beam,
            ));
            let price = |gates: &Vec<Gate>| price(gates, self.whole.len(), self.beam);
            self.last = candidates
                .min_by(|a, b| price(a).total_cmp(&price(b)))
                .map(|gates| PhaseOnOnes { roles, gates });
        }
        let Some(PhaseOnOnes { roles, gates }) = &self.last else { return self.routed(layout) };
        let seed = self.wired.seed_at(layout, roles.len());
        let differs = |&site: &usize| seed[site] != matches!(roles[site], SiteRole::Token(_));
        let frame = (0..roles.len()).filter(differs).map(|site| Gate::X(Wire::new(site)));
        frame.clone().chain(gates.iter().cloned()).chain(frame).collect()
    }

    /// Tokens are numbered in the order of their sites.
    fn roles(&self, layout: &[usize]) -> Vec<SiteRole> {
        let literals = &self.walk.literals;
        let mut tested: Vec<usize> = literals.iter().map(|literal| layout[literal.wire().index()]).collect();
        tested.sort_unstable();
        let mut roles = vec![SiteRole::Clean(0); self.whole.len()];
        for &site in &layout[..self.wired.bits.len()] {
            roles[site] = SiteRole::Other;
        }
        let mut so_far = 0;
        for literal in literals {
            let site = layout[literal.wire().index()];
            let token = tested.partition_point(|&other| other < site) as u8;
            so_far |= 1 << token;
            roles[site] = SiteRole::Token(token);
            for (wire, _) in &literal.implied {
                roles[layout[wire.index()]] = SiteRole::Clean(so_far);
            }
        }
        roles
    }

    fn parities(&self, roles: &[SiteRole]) -> Option<Vec<Gate>> {
        if self.core.len() > CouplingGraph::MOST_TABULATED || self.walk.literals.len() > MOST_FOR_PARITIES {
            return None;
        }
        let tokens = (0..self.core.len()).filter(|&site| matches!(roles[site], SiteRole::Token(_)));
        let terms = product_terms(tokens.map(|site| 1 << site).sum(), 0, angle());
        Some(
            parity::write(&parity::network(self.core, &terms, true, self.beam), &terms, self.core.len())
                .gates,
        )
    }

    /// The last resort: the phase for a machine without a coupling graph, routed there and back.
    fn routed(&self, layout: &[usize]) -> Vec<Gate> {
        let sites = self.whole.len();
        let slots: Vec<_> = (self.wired.bits.len()..sites).map(|wire| (Wire::new(wire), false)).collect();
        let gates = phase(&self.walk.literals, &slots, angle(), &self.wired.lowering);
        let layout: Vec<usize> = layout.iter().copied().chain(layout.len()..sites).collect();
        let beam = BeamSettings { width: self.beam.width.div_ceil(ROUTER_SLOWDOWN), ..self.beam };
        let routing = route(&RoutingTask::new(sites, gates), self.whole, &layout, beam).returned(self.whole);
        expand(&routing.gates, sites, InputStates::Any)
    }
}
