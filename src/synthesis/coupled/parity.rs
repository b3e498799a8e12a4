//! Parity networks along the edges of a graph.
//!
//! A product of Z operators is a set of sites, and a CX from c to t toggles c in every set that holds t. A
//! beam search picks CX gates until each set has been a single site once, where an `Rz` applies it, and every
//! site holds a plain bit again. No swap is ever needed.

use rustc_hash::FxHashSet;

use crate::circuit::Clocks;
use crate::circuit::{Angle, Gate, Qubit};
use crate::device::route::{
    BeamSettings as Search, CouplingGraph as Graph, HistoryMark as Mark, Trail, keep_best, members, mix,
};

const SITES: usize = Graph::MOST_TABULATED;
/// A CX changes the estimate by less than its worth, so a layer must count for less too.
const HASTE_SHARE: f32 = 0.4;

/// The control and the target of a CX.
pub(super) type Cx = (usize, usize);

fn after_cx(set: u32, (control, target): Cx) -> u32 {
    set ^ (set >> target & 1) << control
}

/// `network` with an `Rz` wherever one of `terms` first is a single site, and the site that each bit ends on.
pub(super) fn write(network: &[Cx], terms: &[(u32, Angle)], sites: usize) -> (Vec<Gate>, Vec<usize>) {
    let (mut gates, mut due) = (Vec::new(), terms.to_vec());
    let mut bits: Vec<u32> = (0..sites).map(|site| 1 << site).collect();
    for cx in [None].into_iter().chain(network.iter().copied().map(Some)) {
        if let Some(cx) = cx {
            gates.push(Gate::Cx(Qubit::new(cx.0), Qubit::new(cx.1)));
            bits.iter_mut()
                .chain(due.iter_mut().map(|(set, _)| set))
                .for_each(|set| *set = after_cx(*set, cx));
        }
        let single = due.extract_if(.., |(set, _)| set.is_power_of_two());
        gates.extend(single.map(|(set, angle)| Gate::Rz(Qubit(set.trailing_zeros()), angle)));
    }
    debug_assert!(due.is_empty() && bits.iter().all(|set| set.is_power_of_two()));
    (gates, bits.into_iter().map(|set| set.trailing_zeros() as usize).collect())
}

#[derive(Clone)]
struct State {
    terms: Vec<u32>,
    /// For the bit that began on each site, the sites whose parity it is now.
    reads: [u32; SITES],
    /// The sites that depend on that bit.
    spread: [u32; SITES],
    /// The bits whose parity each site holds.
    holds: [u32; SITES],
    key: u64,
    clocks: Clocks,
    mark: Mark,
}

/// Sums over the sets of a state, from which the work that is left is estimated: the number of terms, their
/// closeness, their remoteness, and the disorder of the bits.
#[derive(Clone, Copy, Default)]
struct Sums([f32; 4]);

impl Sums {
    fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }

    fn minus(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }

    /// What is left: nothing if both are zero. Both sums are of whole numbers, and so exact.
    fn left(self) -> (u32, u32) {
        (self.0[0] as u32, self.0[3] as u32)
    }
}

/// The estimate, in CX, is the sum of four parts.
///
/// - Each term counts `per_term`.
/// - The nearest term counts its parity cost, as a soft minimum. That pull never fades, so the search
///   cannot settle where no term is near.
/// - All terms count `remoteness` times a mean of their costs, which keeps them from getting scrambled.
/// - The disorder of the bits counts a little, and more as the terms run out.
#[derive(Clone, Copy)]
struct Weights {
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

impl Weights {
    /// Fitted to random costs on 8 and on 16 sites, and interpolated between them.
    fn new(sites: usize, search: Search) -> Self {
        let blend = (sites as f32 / 8.0 - 1.0).clamp(0.0, 1.0) + search.pick(&[0.0, -0.2, 0.2, 0.1, -0.4]);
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
    fn estimator(self, terms: usize, sites: usize) -> impl Fn(Sums) -> f32 {
        let remoteness = self.remoteness / libm::powf(terms as f32 + 1.0, self.count_power);
        let disorder = self.disorder + self.last_disorder / (1.0 + 2.0 * terms as f32 / sites as f32);
        let per_log = 1.0 / libm::logf(FADING);
        move |Sums([terms, close, remote, disordered])| {
            let nearest = if terms > 0.0 { 1.0 + per_log * libm::logf(close.max(1e-6)) } else { 0.0 };
            self.per_term * terms + nearest + remoteness * remote + disorder * disordered
        }
    }
}

struct Builder<'a> {
    graph: &'a Graph,
    costs: &'a [u8],
    weights: Weights,
    /// What a term adds to the sums, by its parity cost.
    term_sums: [Sums; 64],
    /// Whether every bit must end on its own site.
    home: bool,
    search: Search,
    trail: Trail<(u8, u8)>,
}

/// CX gates that visit every one of `terms` and end with the bits permuted, or at `home`.
pub(super) fn network(graph: &Graph, terms: &[u32], home: bool, search: Search) -> Vec<Cx> {
    let weights = Weights::new(graph.len(), search);
    let mut term_sums = [Sums::default(); 64];
    for (cost, sums) in term_sums.iter_mut().enumerate().take(2 * graph.len()).skip(1) {
        let cost = cost as f32;
        *sums = Sums([1.0, libm::powf(FADING, cost - 1.0), libm::powf(cost, weights.cost_power), 0.0]);
    }
    let costs = graph.parity_costs();
    let mut builder = Builder { graph, costs, weights, term_sums, home, search, trail: Trail::new() };
    let own = std::array::from_fn(|site| 1 << site);
    let mut state = State {
        terms: terms.iter().copied().filter(|set| set.count_ones() > 1).collect(),
        reads: own,
        spread: own,
        holds: own,
        key: 0,
        clocks: Clocks::new(graph.len()),
        mark: Mark::default(),
    };
    while builder.survey(&state).0.left() != (0, 0) {
        state = builder.descend(state);
        builder.force(&mut state);
    }
    let steps = builder.trail.steps(state.mark);
    steps.into_iter().map(|(control, target)| (control.into(), target.into())).collect()
}

/// The rough time that [`network`] takes for each unit of width, in nanoseconds.
pub(super) fn work(terms: usize, sites: usize) -> usize {
    let beyond_cache = 1 + sites.saturating_sub(16) / 2;
    (3 * terms + sites) * (20 * terms * beyond_cache + 200 * sites)
}

impl Builder<'_> {
    /// The sums of a state, and what each CX would add to them, by target and control.
    fn survey(&self, state: &State) -> (Sums, [[Sums; SITES]; SITES]) {
        let term = |set: u32| self.term_sums[usize::from(self.costs[set as usize] & 63)];
        let (mut sums, mut changes) = (Sums::default(), [[Sums::default(); SITES]; SITES]);
        for &set in &state.terms {
            let now = term(set);
            sums = sums.plus(now);
            for target in members(set) {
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
                sums.0[3] += weight * now;
                for held in members(set) {
                    for &toggled in self.graph.neighbours(held) {
                        let (target, control) = if transposed { (toggled, held) } else { (held, toggled) };
                        changes[target][control].0[3] += weight * (cost(set ^ 1 << toggled) - now);
                    }
                }
            }
        }
        (sums, changes)
    }

    fn apply(&mut self, state: &mut State, cx: Cx) {
        let (control, target) = cx;
        state.terms.iter_mut().for_each(|set| *set = after_cx(*set, cx));
        state.terms.retain(|set| set & (set - 1) != 0);
        state.reads.iter_mut().for_each(|set| *set = after_cx(*set, cx));
        state.spread.iter_mut().for_each(|set| *set = after_cx(*set, (target, control)));
        state.key = key_after(state, cx);
        state.holds[target] ^= state.holds[control];
        state.clocks.advance(control, target, 1);
        state.mark = self.trail.extend(state.mark, (control as u8, target as u8));
    }

    /// Searches until nothing is left or progress stops, and gives the state where least was left.
    fn descend(&mut self, start: State) -> State {
        let Search { width, depth_weight, .. } = self.search;
        let (mut least, mut best, mut stalled) = (self.survey(&start).0.left(), start.clone(), 0);
        let mut beam = vec![start];
        let (mut offers, mut seen) = (Vec::new(), FxHashSet::default());
        while least != (0, 0) && stalled < 4 * self.graph.len() && !beam.is_empty() {
            offers.clear();
            let estimate = self.weights.estimator(beam[0].terms.len(), self.graph.len());
            for (index, state) in beam.iter().enumerate() {
                let (sums, changes) = self.survey(state);
                let lateness = state.clocks.lateness();
                for (control, target) in self.graph.edges().iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
                    let sums = sums.plus(changes[target][control]);
                    let late =
                        HASTE_SHARE * depth_weight * (lateness + state.clocks.delay(control, target, 1));
                    offers.push((
                        estimate(sums) + late,
                        (index as u32, control as u8, target as u8, sums.left()),
                    ));
                }
            }
            keep_best(&mut offers, 6 * width + 6);
            let mut next = Vec::with_capacity(width);
            stalled += 1;
            for &(_, (index, control, target, left)) in &offers {
                let (parent, cx) = (&beam[index as usize], (control.into(), target.into()));
                if next.len() < width && seen.insert(key_after(parent, cx) ^ u64::from(left.0)) {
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
    fn force(&mut self, state: &mut State) {
        let mut open = vec![true; self.graph.len()];
        if let Some(&set) = state.terms.iter().min_by_key(|&&set| self.costs[set as usize]) {
            let trees = members(set).map(|root| gathering(self.graph, set, root, &open));
            trees.min_by_key(Vec::len).into_iter().flatten().for_each(|cx| self.apply(state, cx));
        } else if self.survey(state).0.left() != (0, 0) {
            // Gaussian elimination along trees, one site at a time.
            for site in self.graph.peeling_order() {
                let cost = |&bit: &usize| gathering(self.graph, state.reads[bit], site, &open).len();
                let unsettled = |&bit: &usize| members(state.reads[bit]).all(|site| open[site]);
                let bits = (0..open.len()).filter(unsettled).filter(|&bit| !self.home || bit == site);
                let bit = bits.min_by_key(cost).unwrap_or(site);
                let direct = gathering(self.graph, state.reads[bit], site, &open);
                direct.into_iter().for_each(|cx| self.apply(state, cx));
                let dual = gathering(self.graph, state.spread[bit], site, &open);
                dual.into_iter().for_each(|(target, control)| self.apply(state, (control, target)));
                open[site] = false;
            }
        }
    }
}

fn key_after(state: &State, (control, target): Cx) -> u64 {
    let fact = |holds: u32| mix(u64::from(holds) << 8 | target as u64);
    state.key ^ fact(state.holds[target]) ^ fact(state.holds[target] ^ state.holds[control])
}

/// CX gates among the `open` sites that turn `set` into `root` alone. None toggles a `root` that is in the set.
fn gathering(graph: &Graph, mut set: u32, root: usize, open: &[bool]) -> Vec<Cx> {
    let (order, parents) = graph.tree(root, open);
    let mut network = Vec::new();
    for &site in order[1..].iter().rev() {
        if set >> site & 1 == 1 {
            let parent = parents[site];
            network.extend((set >> parent & 1 == 0).then_some((parent, site)));
            network.push((site, parent));
            set = set & !(1 << site) | 1 << parent;
        }
    }
    network
}
