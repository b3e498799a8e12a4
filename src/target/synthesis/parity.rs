//! Parity networks along the edges of a graph.
//!
//! A product of Z operators is a set of sites, and a CX from c to t toggles c in every set that holds t. A
//! beam search picks CX gates until each set has been a single site once, where an `Rz` applies it, and every
//! site holds a plain bit again. No swap is ever needed.

use rustc_hash::FxHashSet;

use crate::ir::{Angle, Gate, Qubit};
use crate::target::route::{Clocks, Graph, Mark, Search, Trail, keep_best, members, mix};

const SITES: usize = Graph::MOST_TABULATED;
/// Estimates are whole numbers, with this many to a CX.
const UNIT: f32 = 256.0;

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
    /// A linear hash of what each site holds.
    holds: [u32; SITES],
    key: u64,
    /// The estimate of the work that is left.
    rest: i32,
    clocks: Clocks,
    mark: Mark,
}

struct Builder<'a> {
    graph: &'a Graph,
    costs: &'a [u8],
    /// The estimates for a term, and for one of `reads` and `spread`, by parity cost.
    term_rest: [i32; 64],
    bit_rest: [i32; 64],
    /// Whether every bit must end on its own site.
    home: bool,
    search: Search,
    trail: Trail<(u8, u8)>,
}

/// CX gates that visit every one of `terms` and end with the bits permuted, or at `home`.
pub(super) fn network(graph: &Graph, terms: &[u32], home: bool, search: Search) -> Vec<Cx> {
    let (power, pull, bit_power, scale) = search.pick(&[(0.5, 0.3, 0.8, 2.0)]);
    let table = |scale: f32, power: f32| {
        std::array::from_fn(|cost| (UNIT * scale * libm::powf(cost as f32, power)) as i32)
    };
    let mut builder = Builder {
        graph,
        costs: graph.parity_costs(),
        term_rest: table(scale, power),
        bit_rest: table(scale * pull, bit_power),
        home,
        search,
        trail: Trail::new(),
    };
    let mut state = builder.start(terms);
    while state.rest > 0 {
        state = builder.descend(state);
        builder.force(&mut state);
    }
    builder
        .trail
        .steps(state.mark)
        .into_iter()
        .map(|(control, target)| (control.into(), target.into()))
        .collect()
}

impl Builder<'_> {
    fn start(&self, terms: &[u32]) -> State {
        let terms: Vec<u32> = terms.iter().copied().filter(|set| set.count_ones() > 1).collect();
        let own = std::array::from_fn(|site| 1 << site);
        State {
            rest: terms.iter().map(|&set| self.term(set)).sum(),
            terms,
            reads: own,
            spread: own,
            holds: own,
            key: 0,
            clocks: Clocks::new(self.graph.len()),
            mark: Mark::default(),
        }
    }

    fn term(&self, set: u32) -> i32 {
        self.term_rest[usize::from(self.costs[set as usize] & 63)]
    }

    fn bit(&self, bit: usize, set: u32) -> i32 {
        let home = u32::from(self.home) << bit;
        self.bit_rest[usize::from((self.costs[(set | home) as usize] + u8::from(home & !set != 0)) & 63)]
    }

    /// What each CX would do to the estimate, by target and control.
    fn changes(&self, state: &State) -> [[i32; SITES]; SITES] {
        let mut changes = [[0; SITES]; SITES];
        for &set in &state.terms {
            let now = self.term(set);
            for target in members(set) {
                for &control in self.graph.neighbours(target) {
                    changes[target][control] += self.term(set ^ 1 << control) - now;
                }
            }
        }
        for bit in 0..self.graph.len() {
            for (set, transposed) in [(state.reads[bit], false), (state.spread[bit], true)] {
                let now = self.bit(bit, set);
                for held in members(set) {
                    for &toggled in self.graph.neighbours(held) {
                        let (target, control) = if transposed { (toggled, held) } else { (held, toggled) };
                        changes[target][control] += self.bit(bit, set ^ 1 << toggled) - now;
                    }
                }
            }
        }
        changes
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

    /// Searches until the estimate is zero or stops falling, and gives the state where it was least.
    fn descend(&mut self, start: State) -> State {
        let patience = 8 + 2 * self.graph.len();
        let (mut best, mut stalled) = (start.clone(), 0);
        let mut beam = vec![start];
        let (mut offers, mut seen) = (Vec::new(), FxHashSet::default());
        while best.rest > 0 && stalled < patience && !beam.is_empty() {
            offers.clear();
            for (index, state) in beam.iter().enumerate() {
                let changes = self.changes(state);
                let lateness = state.clocks.lateness();
                for (control, target) in self.graph.edges().iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
                    let rest = state.rest + changes[target][control];
                    let late = self.search.haste * (lateness + state.clocks.delay(control, target, 1));
                    offers
                        .push((rest as f32 / UNIT + late, (index as u32, control as u8, target as u8, rest)));
                }
            }
            keep_best(&mut offers, 4 * self.search.width + 4);
            let mut next = Vec::with_capacity(self.search.width);
            stalled += 1;
            for &(_, (index, control, target, rest)) in &offers {
                let (parent, cx) = (&beam[index as usize], (control.into(), target.into()));
                if next.len() < self.search.width && seen.insert(key_after(parent, cx) ^ rest as u64) {
                    let mut state = State { rest, ..parent.clone() };
                    self.apply(&mut state, cx);
                    if rest < best.rest {
                        (best, stalled) = (state.clone(), 0);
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
        } else if state.rest > 0 {
            // Gaussian elimination along trees, a site at a time (RowCol, arXiv 1910.14478).
            for site in self.graph.peeling_order() {
                let cost = |&bit: &usize| gathering(self.graph, state.reads[bit], site, &open).len();
                let unsettled = |&bit: &usize| members(state.reads[bit]).all(|site| open[site]);
                let bits = (0..open.len()).filter(unsettled).filter(|&bit| !self.home || bit == site);
                let bit = bits.min_by_key(cost).unwrap_or(site);
                gathering(self.graph, state.reads[bit], site, &open)
                    .into_iter()
                    .for_each(|cx| self.apply(state, cx));
                let dual = gathering(self.graph, state.spread[bit], site, &open);
                dual.into_iter().for_each(|(target, control)| self.apply(state, (control, target)));
                open[site] = false;
            }
        }
        let bits =
            (0..open.len()).map(|bit| self.bit(bit, state.reads[bit]) + self.bit(bit, state.spread[bit]));
        state.rest = state.terms.iter().map(|&set| self.term(set)).chain(bits).sum();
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
