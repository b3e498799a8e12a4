//! Parity networks along the edges of a graph.
//!
//! A product of Z operators is a set of sites, and a CX from c to t toggles c in every set that holds t. A
//! beam search picks CX gates until each set has been a single site once, where an `Rz` applies it, and every
//! site holds a plain bit again. No swap is ever needed.

use rustc_hash::FxHashSet;

use crate::base::mask::ones;
use crate::circuit::{Angle, Clocks, Gate, Wire};
use crate::device::route::{BeamSettings, CouplingGraph, HistoryMark, Trail, keep_best, mix};

const SITES: usize = CouplingGraph::MOST_TABULATED;

/// A power of two above every parity cost, which is below 2·[`SITES`]. A mask then spares a bounds check.
const COST_SLOTS: usize = 64;

/// A CX changes the estimate by less than its worth, so a layer must count for less too.
const DEPTH_SHARE: f32 = 0.4;

/// The search gives up after this many steps for each site without progress, and forces some.
const PATIENCE_PER_SITE: usize = 4;

/// Most offers lead to a state that was met before, so this many are shortlisted for each that is kept.
const SHORTLIST: usize = 6;

/// The rotation by `angle` about the product of Z on a set of sites.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SiteParity {
    pub(crate) sites: u32,
    pub(crate) angle: Angle,
}

pub(crate) struct WrittenNetwork {
    pub(crate) gates: Vec<Gate>,
    /// The site that the bit of each site ends on.
    pub(crate) ends: Vec<usize>,
}

/// The control and the target of a CX.
pub(crate) type SiteCx = (usize, usize);

fn after_cx(set: u32, (control, target): SiteCx) -> u32 {
    set ^ (set >> target & 1) << control
}

/// `network` with an `Rz` wherever one of `terms` first is a single site.
pub(crate) fn write(network: &[SiteCx], terms: &[SiteParity], sites: usize) -> WrittenNetwork {
    let apply_singles = |due: &mut Vec<SiteParity>, gates: &mut Vec<Gate>| {
        let singles = due.extract_if(.., |term| term.sites.is_power_of_two());
        gates.extend(singles.map(|term| Gate::Rz(Wire(term.sites.trailing_zeros()), term.angle)));
    };
    let (mut gates, mut due) = (Vec::new(), terms.to_vec());
    let mut bits: Vec<u32> = (0..sites).map(|site| 1 << site).collect();
    apply_singles(&mut due, &mut gates);
    for &(control, target) in network {
        gates.push(Gate::Cx(Wire::new(control), Wire::new(target)));
        for set in bits.iter_mut().chain(due.iter_mut().map(|term| &mut term.sites)) {
            *set = after_cx(*set, (control, target));
        }
        apply_singles(&mut due, &mut gates);
    }
    debug_assert!(due.is_empty() && bits.iter().all(|set| set.is_power_of_two()));
    WrittenNetwork { gates, ends: bits.into_iter().map(|set| set.trailing_zeros() as usize).collect() }
}

#[derive(Clone)]
struct SiteNetwork {
    terms: Vec<u32>,
    /// For the bit that began on each site, the sites whose parity it is now.
    reads: [u32; SITES],
    /// The sites that depend on that bit.
    spread: [u32; SITES],
    /// The bits whose parity each site holds.
    holds: [u32; SITES],
    key: u64,
    clocks: Clocks,
    mark: HistoryMark,
}

/// Sums over the sets of a state, from which the work that is left is estimated.
#[derive(Clone, Copy, Default)]
struct ParitySums {
    terms: f32,
    closeness: f32,
    remoteness: f32,
    /// How far the bits are from each being on one site.
    disorder: f32,
}

impl ParitySums {
    fn combined(self, other: Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        Self {
            terms: combine(self.terms, other.terms),
            closeness: combine(self.closeness, other.closeness),
            remoteness: combine(self.remoteness, other.remoteness),
            disorder: combine(self.disorder, other.disorder),
        }
    }

    fn plus(self, other: Self) -> Self {
        self.combined(other, |a, b| a + b)
    }

    fn minus(self, other: Self) -> Self {
        self.combined(other, |a, b| a - b)
    }

    /// Both sums are of whole numbers, and so exact.
    fn left(self) -> WorkLeft {
        WorkLeft { terms: self.terms as u32, disorder: self.disorder as u32 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct WorkLeft {
    terms: u32,
    disorder: u32,
}

const DONE: WorkLeft = WorkLeft { terms: 0, disorder: 0 };

/// The sums of a state, and what each CX would add to them, by target and control.
struct ParitySurvey {
    sums: ParitySums,
    changes: [[ParitySums; SITES]; SITES],
}

/// One more CX for a state of the beam.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CxOffer {
    parent: u32,
    control: u8,
    target: u8,
    left: WorkLeft,
}

/// The estimate, in CX, is the sum of four parts.
///
/// - Each term counts `per_term`.
/// - The nearest term counts its parity cost, as a soft minimum. That pull never fades, so the search
///   cannot settle where no term is near.
/// - All terms count `remoteness` times a mean of their costs, which keeps them from getting scrambled.
/// - The disorder of the bits counts a little, and more as the terms run out.
#[derive(Clone, Copy)]
struct SiteWeights {
    per_term: f32,
    remoteness: f32,
    /// The remoteness sums the costs to this power, and is divided by the number of terms to the next.
    cost_power: f32,
    count_power: f32,
    disorder: f32,
    last_disorder: f32,
}

/// The softness of the minimum: a term that costs one more is this much as close.
const FADING: f32 = 0.32;

/// Each entrant shifts the interpolation of the weights by one of these, so that their searches differ.
const BLEND_SHIFTS: [f32; 5] = [0.0, -0.2, 0.2, 0.1, -0.4];

impl SiteWeights {
    /// Fitted to random costs on 8 and on 16 sites, and interpolated between them.
    fn new(sites: usize, beam: BeamSettings) -> Self {
        let blend = (sites as f32 / 8.0 - 1.0).clamp(0.0, 1.0) + beam.pick(&BLEND_SHIFTS);
        let between = |small: f32, large: f32| small * libm::powf(large / small, blend);
        Self {
            per_term: between(2.2, 7.0),
            remoteness: between(2.2, 0.95),
            cost_power: between(0.55, 0.7),
            count_power: between(0.58, 0.98),
            disorder: between(0.042, 0.06),
            last_disorder: between(0.09, 0.2),
        }
    }

    /// The estimate for states with about `terms` terms on `sites` sites.
    fn estimator(self, terms: usize, sites: usize) -> impl Fn(ParitySums) -> f32 {
        let remoteness = self.remoteness / libm::powf(terms as f32 + 1.0, self.count_power);
        let disorder = self.disorder + self.last_disorder / (1.0 + 2.0 * terms as f32 / sites as f32);
        let per_log = 1.0 / libm::logf(FADING);
        move |sums| {
            // Rounding can leave the closeness of far terms at or below zero.
            let nearest =
                if sums.terms > 0.0 { 1.0 + per_log * libm::logf(sums.closeness.max(1e-6)) } else { 0.0 };
            self.per_term * sums.terms + nearest + remoteness * sums.remoteness + disorder * sums.disorder
        }
    }
}

struct SiteSearch<'a> {
    graph: &'a CouplingGraph,
    costs: &'a [u8],
    weights: SiteWeights,
    /// What a term adds to the sums, by its parity cost.
    term_sums: [ParitySums; COST_SLOTS],
    /// Whether every bit must end on its own site.
    home: bool,
    beam: BeamSettings,
    trail: Trail<(u8, u8)>,
}

/// CX gates that visit every one of `terms` and end with the bits permuted, or at `home`.
pub(crate) fn network(
    graph: &CouplingGraph,
    terms: &[SiteParity],
    home: bool,
    beam: BeamSettings,
) -> Vec<SiteCx> {
    let weights = SiteWeights::new(graph.len(), beam);
    let mut term_sums = [ParitySums::default(); COST_SLOTS];
    for (cost, sums) in term_sums.iter_mut().enumerate().take(2 * graph.len()).skip(1) {
        let cost = cost as f32;
        let (closeness, remoteness) = (libm::powf(FADING, cost - 1.0), libm::powf(cost, weights.cost_power));
        *sums = ParitySums { terms: 1.0, closeness, remoteness, disorder: 0.0 };
    }
    let costs = graph.parity_costs();
    let mut search = SiteSearch { graph, costs, weights, term_sums, home, beam, trail: Trail::new() };
    let own = std::array::from_fn(|site| 1 << site);
    let mut state = SiteNetwork {
        terms: terms.iter().map(|term| term.sites).filter(|set| set.count_ones() > 1).collect(),
        reads: own,
        spread: own,
        holds: own,
        key: 0,
        clocks: Clocks::new(graph.len()),
        mark: HistoryMark::default(),
    };
    while search.survey(&state).sums.left() != DONE {
        state = search.descend(state);
        search.force(&mut state);
    }
    let steps = search.trail.steps(state.mark);
    steps.into_iter().map(|(control, target)| (control.into(), target.into())).collect()
}

/// The rough time that [`network`] takes for each unit of width, in nanoseconds.
pub(crate) fn work(terms: usize, sites: usize) -> usize {
    // There are about three CX for each term. Each surveys all terms, in a table that outgrows the cache at 16 sites.
    let beyond_cache = 1 + sites.saturating_sub(16) / 2;
    (3 * terms + sites) * (20 * terms * beyond_cache + 200 * sites)
}

impl SiteSearch<'_> {
    fn survey(&self, state: &SiteNetwork) -> ParitySurvey {
        let term = |set: u32| self.term_sums[usize::from(self.costs[set as usize]) & (COST_SLOTS - 1)];
        let (mut sums, mut changes) = (ParitySums::default(), [[ParitySums::default(); SITES]; SITES]);
        for &set in &state.terms {
            let now = term(set);
            sums = sums.plus(now);
            for target in ones(set.into()) {
                for &control in self.graph.neighbours(target) {
                    changes[target][control] =
                        changes[target][control].plus(term(set ^ 1 << control).minus(now));
                }
            }
        }
        for bit in 0..self.graph.len() {
            let home = u32::from(self.home) << bit;
            let cost = |set: u32| f32::from(self.costs[(set | home) as usize] + u8::from(home & !set != 0));
            for (set, weight, transposed) in [(state.reads[bit], 1.0, false), (state.spread[bit], 2.0, true)]
            {
                let now = cost(set);
                sums.disorder += weight * now;
                for held in ones(set.into()) {
                    for &toggled in self.graph.neighbours(held) {
                        let (target, control) = if transposed { (toggled, held) } else { (held, toggled) };
                        changes[target][control].disorder += weight * (cost(set ^ 1 << toggled) - now);
                    }
                }
            }
        }
        ParitySurvey { sums, changes }
    }

    fn apply(&mut self, state: &mut SiteNetwork, cx: SiteCx) {
        let (control, target) = cx;
        for set in &mut state.terms {
            *set = after_cx(*set, cx);
        }
        state.terms.retain(|set| set & (set - 1) != 0);
        for (reads, spread) in state.reads.iter_mut().zip(&mut state.spread) {
            (*reads, *spread) = (after_cx(*reads, cx), after_cx(*spread, (target, control)));
        }
        state.key = key_after(state, cx);
        state.holds[target] ^= state.holds[control];
        state.clocks.advance(control, target, 1);
        state.mark = self.trail.extend(state.mark, (control as u8, target as u8));
    }

    /// Searches until nothing is left or progress stops, and gives the state where least was left.
    fn descend(&mut self, start: SiteNetwork) -> SiteNetwork {
        let BeamSettings { width, depth_weight, .. } = self.beam;
        let (mut least, mut best, mut stalled) = (self.survey(&start).sums.left(), start.clone(), 0);
        let mut beam = vec![start];
        let (mut offers, mut seen) = (Vec::new(), FxHashSet::default());
        while least != DONE && stalled < PATIENCE_PER_SITE * self.graph.len() && !beam.is_empty() {
            offers.clear();
            let estimate = self.weights.estimator(beam[0].terms.len(), self.graph.len());
            for (index, state) in beam.iter().enumerate() {
                let ParitySurvey { sums, changes } = self.survey(state);
                let lateness = state.clocks.lateness();
                for (control, target) in self.graph.edges().iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
                    let sums = sums.plus(changes[target][control]);
                    let late =
                        DEPTH_SHARE * depth_weight * (lateness + state.clocks.delay(control, target, 1));
                    offers.push((
                        estimate(sums) + late,
                        CxOffer {
                            parent: index as u32,
                            control: control as u8,
                            target: target as u8,
                            left: sums.left(),
                        },
                    ));
                }
            }
            keep_best(&mut offers, SHORTLIST * (width + 1));
            let mut next = Vec::with_capacity(width);
            stalled += 1;
            for &(_, CxOffer { parent, control, target, left }) in &offers {
                let (parent, cx) = (&beam[parent as usize], (control.into(), target.into()));
                if next.len() < width && seen.insert(key_after(parent, cx) ^ u64::from(left.terms)) {
                    let mut state = parent.clone();
                    self.apply(&mut state, cx);
                    if left < least {
                        (least, best, stalled) = (left, state.clone(), 0);
                    }
                    next.push(state);
                }
            }
            beam = next;
        }
        best
    }

    /// Certain progress: visits the cheapest term, or restores the bits if no term is left.
    fn force(&mut self, state: &mut SiteNetwork) {
        let mut open = vec![true; self.graph.len()];
        if let Some(&set) = state.terms.iter().min_by_key(|&&set| self.costs[set as usize]) {
            let trees = ones(set.into()).map(|root| gathering(self.graph, set, root, &open));
            for cx in trees.min_by_key(Vec::len).expect("a term has sites") {
                self.apply(state, cx);
            }
        } else if self.survey(state).sums.left() != DONE {
            // Gaussian elimination along trees, one site at a time.
            for site in self.graph.peeling_order() {
                let cost = |&bit: &usize| gathering(self.graph, state.reads[bit], site, &open).len();
                let unsettled = |&bit: &usize| ones(state.reads[bit].into()).all(|site| open[site]);
                let bits = (0..open.len()).filter(unsettled).filter(|&bit| !self.home || bit == site);
                let bit = bits.min_by_key(cost).unwrap_or(site);
                for cx in gathering(self.graph, state.reads[bit], site, &open) {
                    self.apply(state, cx);
                }
                for (target, control) in gathering(self.graph, state.spread[bit], site, &open) {
                    self.apply(state, (control, target));
                }
                open[site] = false;
            }
        }
    }
}

fn key_after(state: &SiteNetwork, (control, target): SiteCx) -> u64 {
    let fact = |holds: u32| mix(u64::from(holds) << 8 | target as u64);
    state.key ^ fact(state.holds[target]) ^ fact(state.holds[target] ^ state.holds[control])
}

/// CX gates among the `open` sites that turn `set` into `root` alone. None toggles a `root` that is in the set.
fn gathering(graph: &CouplingGraph, mut set: u32, root: usize, open: &[bool]) -> Vec<SiteCx> {
    let (order, parents) = graph.tree(root, open);
    let mut network = Vec::new();
    for &site in order[1..].iter().rev() {
        if set >> site & 1 == 1 {
            let parent = parents[site];
            if set >> parent & 1 == 0 {
                network.push((parent, site));
            }
            network.push((site, parent));
            set = set & !(1 << site) | 1 << parent;
        }
    }
    network
}
