//! The general router: a beam search over swaps, guided like SABRE (arXiv 1809.02573).
//!
//! Unlike SABRE it lets commuting gates overtake each other, and it knows that a swap straight after a gate
//! on the same pair adds one CX, not three. So does the second of two swaps that [`Routing::with_paired_swaps`] pairs.

use rustc_hash::FxHashSet;

use super::beam::{BeamSettings, HistoryMark, Trail, keep_best, mix};
use super::graph::{CouplingGraph, inverted};
use super::routing::{Routing, price};
use super::task::{Meeting, RoutingTask};
use crate::circuit::{Clocks, Gate, Wire, inverse};

/// How many groups, and how many pairs, each wire looks ahead. They bound the time of a step.
const GROUPS_AHEAD: usize = 8;
const PAIRS_AHEAD: usize = 24;
/// After this many swaps without a gate, only swaps that bring the nearest pair closer are allowed.
const PATIENCE: u32 = 8;
/// Several offers often lead to one state, so more are ranked than the beam has room for.
const OFFERS_PER_STATE: usize = 4;

/// A wide search for a free layout spends its work on more round trips, one for each so much width.
const WIDTH_PER_TRIP: usize = 16;
const MOST_ROUND_TRIPS: usize = 4;

/// How a search estimates the gates to come.
#[derive(Clone, Copy)]
struct Heuristic {
    /// See [`Router::credit`].
    credit: f32,
    /// The weight of a pair that is ready, and its factor for each group further ahead.
    first: f32,
    decay: f32,
    /// A pair strains by its missing steps to this power. Below 1, the near pairs are finished first.
    power: f32,
}

/// They range from greedy to far-sighted, and the tournament keeps what suits the circuit.
const HEURISTICS: [Heuristic; 4] = [
    Heuristic { credit: 2.0, first: 1.5, decay: 0.6, power: 0.8 },
    Heuristic { credit: 1.5, first: 1.0, decay: 0.7, power: 1.0 },
    Heuristic { credit: 3.0, first: 2.0, decay: 0.5, power: 0.5 },
    Heuristic { credit: 1.0, first: 1.0, decay: 0.8, power: 0.6 },
];

/// The routings that differ by their variant.
pub(super) const ROUTER_VARIANTS: usize = HEURISTICS.len();

#[derive(Clone, Copy)]
enum RouterEvent {
    Pair(usize),
    /// Two sites, and the pair that waits for this swap.
    Swap(usize, usize, Option<usize>),
}

#[derive(Clone, Copy)]
struct WireProgress {
    site: u32,
    /// Its first meeting that is still due, and the group of that.
    head: u32,
    group: u32,
    /// The group of its latest meeting.
    last_group: u32,
    /// The epoch of that meeting, and the wires that it has been swapped with since that epoch began. Wires that are
    /// 64 apart share a bit, which can only misjudge a price.
    epoch: u32,
    crossed: u64,
}

#[derive(Clone)]
struct RouterState {
    wires: Vec<WireProgress>,
    wire_at: Vec<usize>,
    /// Two bits for each pair: done, and fused with a swap.
    flags: Vec<u64>,
    /// The pairs that are not done.
    due: usize,
    swap_gates: u32,
    /// The swaps since the latest gate.
    idle_swaps: u32,
    clocks: Clocks,
    /// A hash of the layout and of the pairs that are done.
    key: u64,
    mark: HistoryMark,
}

/// A coming gate's attraction on one of its wires.
#[derive(Clone, Copy)]
struct Pull {
    towards: u32,
    weight: f32,
    ready: bool,
}

/// The pulls on the wire at each site.
#[derive(Default)]
struct Lookahead {
    pulls: Vec<Pull>,
    starts: Vec<usize>,
}

impl Lookahead {
    fn at(&self, site: usize) -> &[Pull] {
        &self.pulls[self.starts[site]..self.starts[site + 1]]
    }
}

struct Router<'a> {
    task: &'a RoutingTask,
    graph: &'a CouplingGraph,
    depth_weight: f32,
    /// The routing gates that a pair is expected to need, wherever its wires are now.
    credit: f32,
    /// By how many groups a pair is from being ready.
    weights: [f32; GROUPS_AHEAD],
    /// By distance.
    strain: Vec<f32>,
}

/// Routes from `layout`, which gives every site of the connected `graph` a wire.
pub(crate) fn route(
    task: &RoutingTask,
    graph: &CouplingGraph,
    layout: &[usize],
    beam: BeamSettings,
) -> Routing {
    let router = Router::new(task, graph, beam);
    let swaps = router.search(router.start(layout, &mut |_| {}), beam.width);
    let mut events = Vec::new();
    let mut state = router.start(layout, &mut |event| events.push(event));
    for (a, b) in swaps {
        router.swap(&mut state, a.into(), b.into(), &mut |event| events.push(event));
    }
    write(task, layout, &events, |pair| state.is_fused(pair)).with_paired_swaps()
}

/// Like [`route`], but `layout` is only a hint: the gates also run backwards from where they end, and forwards
/// again from there.
pub(crate) fn route_freely(
    gates: &[Gate],
    graph: &CouplingGraph,
    layout: &[usize],
    beam: BeamSettings,
) -> Routing {
    let tasks = [gates.to_vec(), inverse(gates)].map(|gates| RoutingTask::new(graph.len(), gates));
    let trips = (beam.width / WIDTH_PER_TRIP).clamp(1, MOST_ROUND_TRIPS);
    let beam = BeamSettings { width: beam.width.div_ceil(2 * trips), ..beam };
    let mut best = route(&tasks[0], graph, layout, beam);
    if !best.gates.iter().any(|gate| matches!(gate, Gate::Swap(..))) {
        return best;
    }
    let price = |routing: &Routing| price(&routing.gates, graph.len(), beam);
    let mut end = best.end.clone();
    for _ in 0..trips {
        let back = route(&tasks[1], graph, &end, beam).inverse();
        let forth = route(&tasks[0], graph, &back.start, beam);
        end.clone_from(&forth.end);
        for other in [back, forth] {
            if price(&other) < price(&best) {
                best = other;
            }
        }
    }
    best
}

/// The rough time that [`route`] takes for each unit of width, in nanoseconds.
pub(crate) fn routing_work(pairs: usize, sites: usize) -> usize {
    pairs * (sites + 4) * (40 + 3 * sites.isqrt())
}

impl RouterState {
    fn flag(&self, index: usize) -> bool {
        self.flags[index / 64] >> (index % 64) & 1 == 1
    }

    fn raise(&mut self, index: usize) {
        self.flags[index / 64] |= 1 << (index % 64);
    }

    fn is_done(&self, meeting: &Meeting) -> bool {
        self.flag(2 * meeting.pair as usize)
    }

    fn set_done(&mut self, pair: usize) {
        self.raise(2 * pair);
    }

    fn is_fused(&self, pair: usize) -> bool {
        self.flag(2 * pair + 1)
    }

    fn set_fused(&mut self, pair: usize) {
        self.raise(2 * pair + 1);
    }

    /// Whether a swap of the sites `a` and `b` would pair with an earlier one.
    fn has_crossed(&self, a: usize, b: usize) -> bool {
        let [x, y] = [a, b].map(|site| self.wire_at[site]);
        self.wires[x].crossed & crossing_bit(y) != 0 && self.wires[y].crossed & crossing_bit(x) != 0
    }

    /// Books a swap that fuses with no gate.
    fn cross(&mut self, a: usize, b: usize) {
        let is_open = !self.has_crossed(a, b);
        for (site, other) in [(a, b), (b, a)] {
            let (crossed, bit) =
                (&mut self.wires[self.wire_at[site]].crossed, crossing_bit(self.wire_at[other]));
            *crossed = if is_open { *crossed | bit } else { *crossed & !bit };
        }
    }

    /// The CX gates that a swap adds, given the pair that it fuses with.
    fn swap_gates(&self, a: usize, b: usize, fused: Option<usize>) -> u32 {
        if fused.is_some() || self.has_crossed(a, b) { 1 } else { 3 }
    }
}

impl<'a> Router<'a> {
    fn new(task: &'a RoutingTask, graph: &'a CouplingGraph, beam: BeamSettings) -> Self {
        let Heuristic { credit, first, decay, power } = beam.pick(&HEURISTICS);
        let weights = std::array::from_fn(|ahead| first * libm::powf(decay, ahead as f32));
        let strain = (0..=graph.len()).map(|distance| libm::powf(distance.saturating_sub(1) as f32, power));
        Self { task, graph, depth_weight: beam.depth_weight, credit, weights, strain: strain.collect() }
    }

    fn start(&self, layout: &[usize], log: &mut impl FnMut(RouterEvent)) -> RouterState {
        let wire = |&site: &usize| WireProgress {
            site: site as u32,
            head: 0,
            group: 1,
            last_group: 0,
            epoch: 0,
            crossed: 0,
        };
        let mut state = RouterState {
            wires: layout.iter().map(wire).collect(),
            wire_at: inverted(layout),
            flags: vec![0; (2 * self.task.pairs.len()).div_ceil(64)],
            due: self.task.pairs.len(),
            swap_gates: 0,
            idle_swaps: 0,
            clocks: Clocks::new(layout.len()),
            key: 0,
            mark: HistoryMark::default(),
        };
        self.settle(&mut state, (0..layout.len()).rev().collect(), log);
        state
    }

    /// Runs every pair that is ready and adjacent, beginning at the wires in `changed`.
    fn settle(&self, state: &mut RouterState, mut changed: Vec<usize>, log: &mut impl FnMut(RouterEvent)) {
        while let Some(wire) = changed.pop() {
            let Some(lane) = self.task.lanes.get(wire) else { continue };
            let WireProgress { site, group, .. } = state.wires[wire];
            for meeting in lane.group(group) {
                let partner = state.wires[meeting.partner as usize];
                if partner.group == meeting.partner_group
                    && self.graph.adjacent(site as usize, partner.site as usize)
                    && !state.is_done(meeting)
                {
                    self.run(state, meeting.pair as usize, &mut changed);
                    log(RouterEvent::Pair(meeting.pair as usize));
                }
            }
        }
    }

    fn run(&self, state: &mut RouterState, index: usize, changed: &mut Vec<usize>) {
        let pair = self.task.pairs[index];
        state.set_done(index);
        state.key ^= mix(index as u64);
        state.due -= 1;
        state.idle_swaps = 0;
        let [a, b] = pair.wires.map(|wire| state.wires[wire].site as usize);
        state.clocks.advance(a, b, pair.size);
        for side in 0..2 {
            let (wire, last_group, epoch) = (pair.wires[side], pair.groups[side], pair.epochs[side]);
            let meetings = &self.task.lanes[wire].meetings;
            let WireProgress { site, mut head, epoch: earlier, crossed, .. } = state.wires[wire];
            let crossed = if epoch == earlier { crossed } else { 0 };
            while meetings.get(head as usize).is_some_and(|meeting| state.is_done(meeting)) {
                head += 1;
            }
            let group = meetings.get(head as usize).map_or(last_group + 1, |meeting| meeting.group);
            state.wires[wire] = WireProgress { site, head, group, last_group, epoch, crossed };
            if group != last_group {
                changed.push(wire);
            }
        }
    }

    /// A finished pair on the wires at `a` and `b` that could just as well run now, with their swap.
    fn fusable(&self, state: &RouterState, a: usize, b: usize) -> Option<usize> {
        let (wire, other) = (state.wire_at[a], state.wire_at[b]);
        let fits = |meeting: &&Meeting| {
            meeting.partner as usize == other
                && meeting.partner_group == state.wires[other].last_group
                && state.is_done(meeting)
                && !state.is_fused(meeting.pair as usize)
        };
        let group = self.task.lanes.get(wire)?.group(state.wires[wire].last_group);
        group.iter().find(fits).map(|meeting| meeting.pair as usize)
    }

    fn swap(&self, state: &mut RouterState, a: usize, b: usize, log: &mut impl FnMut(RouterEvent)) {
        let fused = self.fusable(state, a, b);
        let gates = state.swap_gates(a, b, fused);
        match fused {
            Some(pair) => state.set_fused(pair),
            None => state.cross(a, b),
        }
        log(RouterEvent::Swap(a, b, fused));
        state.swap_gates += gates;
        state.idle_swaps += 1;
        state.clocks.advance(a, b, gates);
        state.key ^= moved(state, a, b);
        state.wire_at.swap(a, b);
        for site in [a, b] {
            state.wires[state.wire_at[site]].site = site as u32;
        }
        self.settle(state, vec![state.wire_at[a], state.wire_at[b]], log);
    }

    /// Fills `lookahead`, and gives the gates spent plus an estimate of those to come.
    fn survey(&self, state: &RouterState, lookahead: &mut Lookahead) -> f32 {
        lookahead.pulls.clear();
        lookahead.starts.clear();
        let mut strain = 0.0;
        for (site, &wire) in state.wire_at.iter().enumerate() {
            lookahead.starts.push(lookahead.pulls.len());
            let Some(lane) = self.task.lanes.get(wire) else { continue };
            let WireProgress { head, group, .. } = state.wires[wire];
            let distances = self.graph.distances(site);
            let near =
                lane.meetings[head as usize..].iter().take_while(|m| m.group < group + GROUPS_AHEAD as u32);
            for meeting in near.filter(|meeting| !state.is_done(meeting)).take(PAIRS_AHEAD) {
                let partner = state.wires[meeting.partner as usize];
                let ahead = (meeting.group - group).max(meeting.partner_group - partner.group) as usize;
                if let Some(&weight) = self.weights.get(ahead) {
                    lookahead.pulls.push(Pull { towards: partner.site, weight, ready: ahead == 0 });
                    strain += weight * self.strain[usize::from(distances[partner.site as usize])];
                }
            }
        }
        lookahead.starts.push(lookahead.pulls.len());
        self.spent(state) + self.credit * state.due as f32 + strain / 2.0
    }

    fn spent(&self, state: &RouterState) -> f32 {
        state.swap_gates as f32 + self.depth_weight * state.clocks.lateness()
    }

    /// How the estimate changes when the wire at `from` steps to `to`.
    fn change(&self, lookahead: &Lookahead, from: usize, to: usize) -> f32 {
        let (before, after) = (self.graph.distances(from), self.graph.distances(to));
        let change = |pull: &Pull| {
            let [before, after] = [before, after].map(|row| usize::from(row[pull.towards as usize]));
            let met = if pull.ready && after == 1 { self.credit } else { 0.0 };
            pull.weight * (self.strain[after] - self.strain[before]) - met
        };
        lookahead.at(from).iter().map(change).sum()
    }

    /// Calls `offer` with each swap that is worth trying, and its estimated effect.
    fn propose(&self, state: &RouterState, lookahead: &Lookahead, mut offer: impl FnMut(f32, usize, usize)) {
        let ready = |site: usize| lookahead.at(site).iter().filter(|pull| pull.ready);
        let pairs = (0..self.graph.len()).flat_map(|a| ready(a).map(move |pull| (a, pull.towards as usize)));
        let is_stuck = state.idle_swaps >= PATIENCE;
        let nearest = if is_stuck { pairs.min_by_key(|&(a, b)| self.graph.distance(a, b)) } else { None };
        for &(a, b) in self.graph.edges() {
            let wanted = match nearest {
                Some((x, y)) => [(a, b, x, y), (b, a, x, y), (a, b, y, x), (b, a, y, x)].into_iter().any(
                    |(from, to, end, goal)| {
                        from == end && self.graph.distance(to, goal) < self.graph.distance(x, y)
                    },
                ),
                None => ready(a).chain(ready(b)).next().is_some(),
            };
            if wanted {
                let gates = state.swap_gates(a, b, self.fusable(state, a, b));
                let spent = gates as f32 + self.depth_weight * state.clocks.delay(a, b, gates);
                offer(spent + self.change(lookahead, a, b) + self.change(lookahead, b, a), a, b);
            }
        }
    }

    fn search(&self, start: RouterState, width: usize) -> Vec<(u16, u16)> {
        let mut trail = Trail::new();
        let (mut least, mut best) =
            (if start.due == 0 { 0.0 } else { f32::INFINITY }, HistoryMark::default());
        let mut beam = vec![start];
        let (mut lookahead, mut offers, mut seen) = (Lookahead::default(), Vec::new(), FxHashSet::default());
        while !beam.is_empty() {
            offers.clear();
            for (index, state) in beam.iter().enumerate() {
                let value = self.survey(state, &mut lookahead);
                self.propose(state, &lookahead, |change, a, b| offers.push((value + change, (index, a, b))));
            }
            keep_best(&mut offers, OFFERS_PER_STATE * width);
            seen.clear();
            let mut next = Vec::with_capacity(width);
            for &(_, (index, a, b)) in &offers {
                if seen.len() == width {
                    break;
                }
                if !seen.insert(beam[index].key ^ moved(&beam[index], a, b)) {
                    continue;
                }
                // A state grows with the circuit, so only a search without copies takes linear time.
                let mut state = if width == 1 { beam.swap_remove(index) } else { beam[index].clone() };
                self.swap(&mut state, a, b, &mut |_| {});
                state.mark = trail.extend(state.mark, (a as u16, b as u16));
                match self.spent(&state) {
                    spent if spent >= least => {}
                    spent if state.due == 0 => (least, best) = (spent, state.mark),
                    _ => next.push(state),
                }
            }
            beam = next;
        }
        trail.steps(best)
    }
}

fn crossing_bit(wire: usize) -> u64 {
    1 << (wire % 64)
}

/// What a swap of `a` and `b` does to a state's key.
fn moved(state: &RouterState, a: usize, b: usize) -> u64 {
    let fact = |from: usize, site: usize| mix(((state.wire_at[from] as u64 + 1) << 32) + site as u64);
    fact(a, a) ^ fact(b, b) ^ fact(a, b) ^ fact(b, a)
}

/// Puts the task's gates on their sites. A one-qubit gate waits for the first pair that needs it.
fn write(
    task: &RoutingTask,
    layout: &[usize],
    events: &[RouterEvent],
    is_fused: impl Fn(usize) -> bool,
) -> Routing {
    let mut routing = Routing::at(layout);
    let mut wire_at = inverted(layout);
    let mut singles: Vec<_> = task.lanes.iter().map(|lane| lane.singles.iter().peekable()).collect();
    let place = |routing: &mut Routing, gate: usize| {
        routing.gates.push(task.gates[gate].map_qubits(|wire| Wire::new(routing.end[wire.index()])));
    };
    for &event in events {
        let runs = match event {
            RouterEvent::Pair(pair) => (!is_fused(pair)).then_some(pair),
            RouterEvent::Swap(_, _, fused) => fused,
        };
        if let Some(pair) = runs.map(|pair| task.pairs[pair]) {
            for (wire, group) in pair.wires.into_iter().zip(pair.groups) {
                while let Some(&(_, gate)) = singles[wire].next_if(|(after, _)| *after < group) {
                    place(&mut routing, gate);
                }
            }
            place(&mut routing, pair.gate);
        }
        if let RouterEvent::Swap(a, b, _) = event {
            routing.gates.push(Gate::Swap(Wire::new(a), Wire::new(b)));
            wire_at.swap(a, b);
            (routing.end[wire_at[a]], routing.end[wire_at[b]]) = (a, b);
        }
    }
    for &(_, gate) in singles.into_iter().flatten() {
        place(&mut routing, gate);
    }
    let lanes = routing.end.clone();
    for (wire, &lane) in task.ends.iter().enumerate() {
        routing.end[wire] = lanes[lane];
    }
    routing
}
