//! The phase on a region. It leaves the layout as it was.
//!
//! A [`tree`] of ANDs follows the edges, and [`search`] chooses it. Few tested bits may get all their parities instead.

pub(crate) mod search;
pub(crate) mod tree;

use std::borrow::Cow;

use self::tree::{MOST_TOKENS, SiteRole, product_terms};
use super::all_to_all::phase;
use super::angle;
use crate::circuit::{Gate, Wire};
use crate::device::route::{
    BeamSettings, CouplingGraph, InputStates, Region, RoutingTask, expand, price, route,
};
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
    region: &'a Region,
    /// The sites of the region that may be used: the core, and then free ones.
    sites: &'a [usize],
    /// The graph among those.
    whole: Cow<'a, CouplingGraph>,
    beam: BeamSettings,
}

impl<'a> CoupledPhase<'a> {
    pub(crate) fn new(
        wired: &'a WiredProgram,
        walk: &'a WiredWalk,
        region: &'a Region,
        sites: &'a [usize],
        beam: BeamSettings,
    ) -> Self {
        let is_all = sites.iter().copied().eq(0..region.whole.len());
        let whole = if is_all { Cow::Borrowed(&region.whole) } else { Cow::Owned(region.whole.among(sites)) };
        let beam = BeamSettings { variant: beam.variant % search::VARIANTS, ..beam };
        Self { wired, walk, region, sites, whole, beam }
    }

    /// The rough time that [`CoupledPhase::at`] takes for each unit of the beam's width, in nanoseconds.
    pub(crate) fn work(walk: &WiredWalk) -> usize {
        // Each AND tries about 50 merges. Each of those copies the state, and spans a tree over the tokens.
        let tested = walk.literals.len();
        tested.saturating_sub(2) * 50 * (200 + 10 * walk.wires + tested.min(MOST_TOKENS).pow(2) / 3)
    }

    /// The phase in the first β, in `Cx` and one-qubit gates.
    pub(crate) fn at(&self, layout: &[usize]) -> Vec<Gate> {
        let roles = self.roles(layout);
        let Some(on_ones) = self.region.phases.get(self.memo_key(&roles), || self.on_ones(&roles)) else {
            return self.routed(layout);
        };
        let seed = self.wired.seed_at(layout, roles.len());
        let differs = |&site: &usize| seed[site] != roles[site].is_tested();
        let frame = (0..roles.len()).filter(differs).map(|site| Gate::X(Wire::new(site)));
        frame.clone().chain(on_ones.iter().cloned()).chain(frame).collect()
    }

    /// The phase on the string in which each tested site is 1, and every other 0.
    fn on_ones(&self, roles: &[SiteRole]) -> Option<Vec<Gate>> {
        let tree = search::phase(&self.whole, roles, angle(), self.beam);
        let price = |gates: &Vec<Gate>| price(gates, self.whole.len(), self.beam);
        self.parities(roles).into_iter().chain(tree).min_by(|a, b| price(a).total_cmp(&price(b)))
    }

    /// All that [`CoupledPhase::on_ones`] depends on, besides the region.
    fn memo_key(&self, roles: &[SiteRole]) -> Vec<u64> {
        let BeamSettings { width, depth_weight, variant } = self.beam;
        let mut key = vec![width as u64, depth_weight.to_bits().into(), variant as u64];
        for (&site, &role) in self.sites.iter().zip(roles) {
            let (kind, tokens) = match role {
                SiteRole::Token(token) => (0, token.into()),
                SiteRole::Clean(needs) => (1, needs),
                SiteRole::Dormant => (2, 0),
                SiteRole::Other => (3, 0),
            };
            key.extend([4 * site as u64 + kind, tokens as u64, (tokens >> 64) as u64]);
        }
        key
    }

    /// Tokens are numbered in the order of their sites.
    fn roles(&self, layout: &[usize]) -> Vec<SiteRole> {
        let literals = &self.walk.literals;
        let mut roles = vec![SiteRole::Clean(0); self.whole.len()];
        for &site in &layout[..self.wired.bits.len()] {
            roles[site] = SiteRole::Other;
        }
        let mut tokens: Vec<usize> = literals.iter().map(|literal| layout[literal.wire().index()]).collect();
        for &site in &tokens {
            roles[site] = SiteRole::Dormant;
        }
        // The tree starts at a clean site. Without one, it needs those that the first literals imply.
        if let Some(clean) = roles.iter().position(|&role| role == SiteRole::Clean(0)) {
            tokens.sort_by_key(|&site| self.whole.distance(clean, site));
        }
        tokens.truncate(MOST_TOKENS);
        tokens.sort_unstable();
        for (token, &site) in tokens.iter().enumerate() {
            roles[site] = SiteRole::Token(token as u8);
        }
        let mut so_far = 0;
        for literal in literals {
            let SiteRole::Token(token) = roles[layout[literal.wire().index()]] else { break };
            so_far |= 1 << token;
            for (wire, _) in &literal.implied {
                roles[layout[wire.index()]] = SiteRole::Clean(so_far);
            }
        }
        roles
    }

    fn parities(&self, roles: &[SiteRole]) -> Option<Vec<Gate>> {
        let core = &self.region.core;
        if core.len() > CouplingGraph::MOST_TABULATED || self.walk.literals.len() > MOST_FOR_PARITIES {
            return None;
        }
        let tokens = (0..core.len()).filter(|&site| matches!(roles[site], SiteRole::Token(_)));
        let terms = product_terms(tokens.map(|site| 1 << site).sum(), 0, angle());
        Some(parity::write(&parity::network(core, &terms, true, self.beam), &terms, core.len()).gates)
    }

    /// The last resort: the phase for a machine without a coupling graph, routed there and back.
    fn routed(&self, layout: &[usize]) -> Vec<Gate> {
        let sites = self.whole.len();
        let first_clean = if self.walk.tests_every_wire { self.walk.wires } else { self.wired.bits.len() };
        let slots: Vec<_> = (first_clean..sites).map(|wire| (Wire::new(wire), false)).collect();
        let gates = phase(&self.walk.literals, &slots, angle(), &self.wired.lowering);
        let layout: Vec<usize> = layout.iter().copied().chain(layout.len()..sites).collect();
        let beam = BeamSettings { width: self.beam.width.div_ceil(ROUTER_SLOWDOWN), ..self.beam };
        let routing =
            route(&RoutingTask::new(sites, gates), &self.whole, &layout, beam).returned(&self.whole);
        expand(&routing.gates, sites, InputStates::Any)
    }
}
