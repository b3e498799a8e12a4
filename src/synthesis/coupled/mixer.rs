//! The mixer's phase exp(-iβ|z⟩⟨z|) on a region. It leaves the layout as it was.

use super::conjunction::{self, MOST_TOKENS, Role, product_terms};
use super::job::{Job, Walk};
use super::parity;
use crate::circuit::{Angle, Gate, Parameter, Qubit};
use crate::device::route::{
    BeamSettings as Search, CouplingGraph as Graph, InputStates as Input, RoutingTask as Task, expand, price,
    route,
};
use crate::synthesis as lower;

/// Up to this many tested bits, all their parities may be cheaper than an AND tree.
const MOST_FOR_PARITIES: usize = 5;

/// Builds the phase for several layouts on the same sites.
pub(super) struct Mixer<'a> {
    job: &'a Job,
    walk: &'a Walk,
    core: &'a Graph,
    /// The core, and then free sites.
    whole: &'a Graph,
    search: Search,
    /// The last phase on all ones, which serves again if the roles are the same.
    last: Option<(Vec<Role>, Vec<Gate>)>,
}

/// The rough time that [`Mixer::at`] takes for each unit of width, in nanoseconds.
pub(super) fn work(walk: &Walk) -> usize {
    let tested = walk.clues.len();
    tested.saturating_sub(1) * 120 * (250 + 10 * walk.wires + tested * tested / 6)
}

impl<'a> Mixer<'a> {
    pub(super) fn new(
        job: &'a Job,
        walk: &'a Walk,
        core: &'a Graph,
        whole: &'a Graph,
        search: Search,
    ) -> Self {
        Self { job, walk, core, whole, search, last: None }
    }

    /// The phase in the first β, in `Cx` and one-qubit gates.
    pub(super) fn at(&mut self, layout: &[usize]) -> Vec<Gate> {
        let angle = -Angle::from(Parameter::Beta(0));
        let Some(roles) = self.roles(layout) else { return self.routed(layout, angle) };
        if self.last.as_ref().is_none_or(|(last, _)| *last != roles) {
            let tree = conjunction::phase(self.whole, &roles, angle, self.search);
            let price = |gates: &Vec<Gate>| price(gates, self.whole.len(), self.search);
            let best = self
                .parities(&roles, angle)
                .into_iter()
                .chain(tree)
                .min_by(|a, b| price(a).total_cmp(&price(b)));
            self.last = best.map(|gates| (roles, gates));
        }
        let Some((roles, phase)) = &self.last else { return self.routed(layout, angle) };
        let seed = self.job.seed_at(layout, roles.len());
        let differs = |&site: &usize| seed[site] != matches!(roles[site], Role::Token(_));
        let frame = (0..roles.len()).filter(differs).map(|site| Gate::X(Qubit::new(site)));
        frame.clone().chain(phase.iter().cloned()).chain(frame).collect()
    }

    /// Tokens are numbered in the order of their sites.
    fn roles(&self, layout: &[usize]) -> Option<Vec<Role>> {
        let clues = Some(&self.walk.clues).filter(|clues| clues.len() <= MOST_TOKENS)?;
        let mut tested: Vec<usize> = clues.iter().map(|clue| layout[clue.literal.0.index()]).collect();
        tested.sort_unstable();
        let mut roles = vec![Role::Clean(0); self.whole.len()];
        layout[..self.job.bits.len()].iter().for_each(|&site| roles[site] = Role::Other);
        let mut so_far = 0;
        for clue in clues {
            let site = layout[clue.literal.0.index()];
            let token = tested.partition_point(|&other| other < site) as u8;
            so_far |= 1 << token;
            roles[site] = Role::Token(token);
            clue.frees.iter().for_each(|(wire, _)| roles[layout[wire.index()]] = Role::Clean(so_far));
        }
        Some(roles)
    }

    fn parities(&self, roles: &[Role], angle: Angle) -> Option<Vec<Gate>> {
        let tokens = (0..self.core.len()).filter(|&site| matches!(roles[site], Role::Token(_)));
        (self.core.len() <= Graph::MOST_TABULATED && self.walk.clues.len() <= MOST_FOR_PARITIES).then(|| {
            let terms = product_terms(tokens.map(|site| 1 << site).sum(), 0, angle);
            let sets: Vec<u32> = terms.iter().map(|&(set, _)| set).collect();
            parity::write(&parity::network(self.core, &sets, true, self.search), &terms, self.core.len()).0
        })
    }

    /// The last resort: the phase for a machine without a coupling graph, routed there and back.
    fn routed(&self, layout: &[usize], angle: Angle) -> Vec<Gate> {
        let sites = self.whole.len();
        let slots: Vec<_> = (self.job.bits.len()..sites).map(|wire| (Qubit::new(wire), false)).collect();
        let gates = lower::phase(&self.walk.clues, &slots, angle, &self.job.options);
        let layout: Vec<usize> = layout.iter().copied().chain(layout.len()..sites).collect();
        let search = Search { width: self.search.width.div_ceil(8), ..self.search };
        let routing = route(&Task::new(sites, gates), self.whole, &layout, search).returned(self.whole);
        expand(&routing.gates, sites, Input::Any)
    }
}
