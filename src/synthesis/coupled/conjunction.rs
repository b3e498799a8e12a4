//! The mixer's phase as an AND tree that follows the edges of a graph.
//!
//! Each tested bit is a token. Two tokens and a clean site meet, and a relative-phase Toffoli leaves one token
//! on that site. The two sites so freed are clean whenever the new token holds, so they can take further ANDs
//! that do not read it (conditionally clean ancillas, arXiv 2407.17966). The last two or three tokens get the
//! phase, and then everything is undone. That cancels all other phases, so a swap may be an iSWAP of two CX.

use std::f64::consts::FRAC_PI_4;

use rustc_hash::FxHashSet;

use super::parity::{self, Cx};
use crate::circuit::Clocks;
use crate::circuit::{Angle, Gate, Qubit, inverse};
use crate::device::route::{
    BeamSettings as Search, CouplingGraph as Graph, HistoryMark as Mark, InputStates as Input, Trail, expand,
    keep_best, mix,
};

/// Tokens are numbered by the bits of a [`Role::Clean`].
pub(super) const MOST_TOKENS: usize = 128;
/// How many meetings each state tries.
const MEETINGS: usize = 6;

/// What a site holds. On the marked state each token is 1, and every other site is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Token(u8),
    /// 0 whenever the tokens in this set hold.
    Clean(u128),
    /// 0 on the marked state, and anything elsewhere.
    Other,
}

/// Three sites whose contents come together: first the `lead` goes to the `anchor`, then the others join it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    sites: [usize; 3],
    lead: usize,
    anchor: usize,
    /// Whether tokens step onto clean sites by a copy, which costs one CX and ties them to more tokens.
    copy: bool,
}

/// Two tokens and a clean site meet for an AND, whose result may step onto one of the first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Merge {
    meeting: Meeting,
    leave: Option<usize>,
}

#[derive(Clone)]
struct State {
    roles: Vec<Role>,
    clocks: Clocks,
    count: u32,
    mark: Mark,
    /// The gates, once the search is over.
    gates: Option<Vec<Gate>>,
}

struct Builder<'a> {
    graph: &'a Graph,
    search: Search,
    centre: usize,
}

/// The phase exp(i·`angle`) on the state that `roles` mark, unless the clean sites do not suffice.
pub(super) fn phase(graph: &Graph, roles: &[Role], angle: Angle, search: Search) -> Option<Vec<Gate>> {
    let clocks = Clocks::new(roles.len());
    let start = State { roles: roles.to_vec(), clocks, count: 0, mark: Mark::default(), gates: None };
    let builder = Builder { graph, search, centre: graph.centre(start.tokens().into_iter()) };
    let (merges, last) = builder.search(start.clone())?;
    let mut state = State { gates: Some(Vec::new()), ..start };
    merges.into_iter().for_each(|merge| builder.merge(&mut state, merge));
    let (sites, network) = builder.finish(&mut state, last);
    let tokens = state.tokens().len();
    let hub = (1 << sites.len()) - (1 << tokens);
    let (top, _) = parity::write(&network, &product_terms((1 << tokens) - 1, hub, angle), sites.len());
    let top = top.iter().map(|gate| gate.map_qubits(|place| Qubit::new(sites[place.index()])));
    let tree = expand(&state.gates?, roles.len(), Input::Any);
    Some(tree.iter().cloned().chain(top).chain(inverse(&tree)).collect())
}

/// exp(i·`angle`) where all of `ones` are 1, as Z products. Each includes `hub`, which is 0 there.
pub(super) fn product_terms(ones: u32, hub: u32, angle: Angle) -> Vec<(u32, Angle)> {
    let subsets = std::iter::successors(Some(ones), |&set| (set != 0).then(|| (set - 1) & ones));
    let share = 2.0 / f64::from(1 << ones.count_ones());
    let term = |set: u32| (set | hub, angle * if set.count_ones() % 2 == 1 { share } else { -share });
    subsets.map(term).filter(|&(set, _)| set != 0).collect()
}

impl State {
    fn tokens(&self) -> Vec<usize> {
        (0..self.roles.len()).filter(|&site| matches!(self.roles[site], Role::Token(_))).collect()
    }

    fn token(&self, site: usize) -> u128 {
        if let Role::Token(token) = self.roles[site] { 1 << token } else { 0 }
    }

    /// Whether `site` is clean without the help of `tokens`.
    fn is_clean_for(&self, site: usize, tokens: u128) -> bool {
        matches!(self.roles[site], Role::Clean(needs) if needs & tokens == 0)
    }

    fn log<const N: usize>(&mut self, gates: impl FnOnce() -> [Gate; N]) {
        self.gates.iter_mut().zip([gates]).for_each(|(log, gates)| log.extend(gates()));
    }

    fn run(&mut self, a: usize, b: usize, gates: u32) {
        self.count += gates;
        self.clocks.advance(a, b, gates);
    }

    /// Adds a swap to the gate that has just run on `a` and `b`.
    fn fuse_swap(&mut self, a: usize, b: usize) {
        self.run(a, b, 1);
        self.roles.swap(a, b);
        self.log(|| [Gate::Swap(Qubit::new(a), Qubit::new(b))]);
    }

    fn cx(&mut self, control: usize, target: usize) {
        self.run(control, target, 1);
        self.log(|| [Gate::Cx(Qubit::new(control), Qubit::new(target))]);
    }

    fn tilt(&mut self, site: usize, angle: f64) {
        self.log(|| [Gate::Ry(Qubit::new(site), angle.into())]);
    }

    /// Books that the clean `target` now holds the AND of the tokens on `inputs`.
    fn absorb(&mut self, inputs: &[usize], target: usize) {
        let read = inputs.iter().fold(0, |read, &site| read | self.token(site));
        let Role::Clean(inherited) = self.roles[target] else { return };
        let needs = inherited | self.token(inputs[0]);
        self.roles[target] = self.roles[inputs[0]];
        for role in &mut self.roles {
            if let Role::Clean(old) = role
                && *old & read != 0
            {
                *old = *old & !read | needs;
            }
        }
        for &site in inputs {
            self.roles[site] = Role::Clean(needs);
            self.log(|| [Gate::X(Qubit::new(site))]);
        }
    }

    fn step(&mut self, from: usize, to: usize, copy: bool) {
        if copy && self.token(from) != 0 && self.is_clean_for(to, self.token(from)) {
            self.cx(from, to);
            self.absorb(&[from], to);
        } else {
            self.run(from, to, 1);
            self.log(|| [Gate::Cz(Qubit::new(from), Qubit::new(to))]);
            self.fuse_swap(from, to);
        }
    }

    /// The step from j to j - 1 tokens takes a clean site that needs at most j - 2 of them. One that needs
    /// fewer frees two that serve the steps before it. Three tokens need none.
    fn can_finish(&self, tokens: usize) -> bool {
        let needs = |role: &Role| if let Role::Clean(needs) = role { Some(needs.count_ones()) } else { None };
        if tokens <= 3 || self.roles.iter().filter_map(needs).any(|count| count <= 1) {
            return true;
        }
        let mut counts: Vec<u32> = self.roles.iter().filter_map(needs).collect();
        counts.sort_unstable();
        let slack = |step: usize| counts.get(step).map_or(-1, |&count| step as i64 + 2 - i64::from(count));
        (0..tokens - 3).map(slack).find(|&slack| slack != 0).is_none_or(|slack| slack > 0)
    }
}

impl Builder<'_> {
    /// Brings the contents of the meeting's sites together, and gives their new sites.
    fn gather(&self, state: &mut State, meeting: Meeting) -> [usize; 3] {
        let Meeting { mut sites, lead, anchor, copy } = meeting;
        let mut walk = |sites: &mut [usize; 3], member: usize, goal: usize, gap: usize| {
            while self.graph.distance(sites[member], goal) > gap {
                let (from, to) = (sites[member], self.graph.towards(sites[member], goal));
                state.step(from, to, copy && !sites.contains(&to));
                *sites = sites.map(|site| {
                    if site == to {
                        from
                    } else if site == from {
                        to
                    } else {
                        site
                    }
                });
            }
        };
        walk(&mut sites, lead, anchor, 0);
        let mut others = [(lead + 1) % 3, (lead + 2) % 3];
        others.sort_by_key(|&member| self.graph.distance(sites[member], anchor));
        walk(&mut sites, others[0], anchor, 1);
        let gap = |site: usize| self.graph.distance(sites[others[1]], site);
        let goal = if gap(sites[others[0]]) < gap(anchor) { sites[others[0]] } else { anchor };
        walk(&mut sites, others[1], goal, 1);
        sites
    }

    /// Margolus's gate: CX from the outer control, the inner and the outer again. A target that lies
    /// beyond the outer control swaps into the middle on the first of them.
    fn merge(&self, state: &mut State, Merge { meeting, leave }: Merge) {
        let [a, b, mut target] = self.gather(state, meeting);
        let b_is_outer = match (self.graph.adjacent(a, target), self.graph.adjacent(b, target)) {
            (true, true) => leave.map_or(state.clocks.at(b) < state.clocks.at(a), |member| member == 1),
            (_, b_is_near) => b_is_near,
        };
        let (mut outer, inner) = if b_is_outer { (b, a) } else { (a, b) };
        state.tilt(target, FRAC_PI_4);
        state.cx(outer, target);
        if !self.graph.adjacent(inner, target) {
            state.fuse_swap(outer, target);
            (outer, target) = (target, outer);
        }
        state.tilt(target, FRAC_PI_4);
        state.cx(inner, target);
        state.tilt(target, -FRAC_PI_4);
        state.cx(outer, target);
        if leave.is_some() {
            state.fuse_swap(outer, target);
            (outer, target) = (target, outer);
        }
        state.tilt(target, -FRAC_PI_4);
        state.absorb(&[outer, inner], target);
    }

    /// Brings the last tokens within reach of the phase, around the one numbered `lead`. Gives the sites of
    /// the phase, tokens first, and its CX gates on their places in that list.
    fn finish(&self, state: &mut State, lead: usize) -> (Vec<usize>, Vec<Cx>) {
        let graph = self.graph;
        let tokens = state.tokens();
        match *tokens.as_slice() {
            [a, b] => {
                let (mut a, b) = if lead == 0 { (b, a) } else { (a, b) };
                while graph.distance(a, b) > 2 {
                    state.step(a, graph.towards(a, b), false);
                    a = graph.towards(a, b);
                }
                if graph.adjacent(a, b) {
                    (vec![a, b], vec![(0, 1); 2])
                } else {
                    (vec![a, b, graph.towards(a, b)], [(0, 2), (1, 2)].repeat(2))
                }
            }
            [a, b, c] => {
                let joins = |&&hub: &&usize| graph.adjacent(hub, b) && graph.adjacent(hub, c);
                if let Some(&hub) = graph.neighbours(a).iter().find(joins) {
                    return (vec![a, b, c, hub], [(0, 3), (1, 3), (0, 3), (2, 3)].repeat(2));
                }
                let mut row =
                    self.gather(state, Meeting { sites: [a, b, c], lead, anchor: tokens[lead], copy: true });
                while !(graph.adjacent(row[0], row[1]) && graph.adjacent(row[1], row[2])) {
                    row.rotate_left(1);
                }
                (row.to_vec(), [(0, 1), (1, 2)].repeat(4))
            }
            _ => (tokens, Vec::new()),
        }
    }

    /// The most promising triples of two tokens and a site that is clean for them.
    fn triples(&self, state: &State, tokens: &[usize], limit: usize) -> Vec<[usize; 3]> {
        let graph = self.graph;
        let mut offers = Vec::new();
        for (place, &a) in tokens.iter().enumerate() {
            let nearest =
                tokens.iter().filter(|&&b| b != a).map(|&b| graph.distance(a, b)).min().unwrap_or(0);
            let close = |&(other, &b): &(usize, &usize)| {
                other != place && (limit > MEETINGS || graph.distance(a, b) <= nearest + 1)
            };
            for (_, &b) in tokens.iter().enumerate().filter(close) {
                let both = state.token(a) | state.token(b);
                for clean in (0..graph.len()).filter(|&site| state.is_clean_for(site, both)) {
                    let girth = graph.distance(a, b) + graph.distance(a, clean) + graph.distance(b, clean);
                    let outward = graph.distance(a, self.centre) + graph.distance(b, self.centre);
                    let start =
                        [a, b, clean].map(|site| state.clocks.at(site)).into_iter().max().unwrap_or(0);
                    let value =
                        girth as f32 - 0.3 * outward as f32 + 0.2 * self.search.depth_weight * start as f32;
                    offers.push((value, [a.min(b), a.max(b), clean]));
                }
            }
        }
        keep_best(&mut offers, 2 * limit);
        offers.dedup();
        offers.into_iter().take(limit).map(|(_, sites)| sites).collect()
    }

    fn merges(&self, sites: [usize; 3]) -> Vec<Merge> {
        let [a, b, clean] = sites;
        let mut places = vec![(0, a), (1, b), (2, clean)];
        places.extend([(a, b), (b, a)].map(|(from, to)| (2, self.graph.towards(from, to))));
        places.sort_unstable();
        places.dedup();
        let meetings = places
            .into_iter()
            .flat_map(|(lead, anchor)| [false, true].map(|copy| Meeting { sites, lead, anchor, copy }));
        meetings.flat_map(|meeting| [None, Some(0), Some(1)].map(|leave| Merge { meeting, leave })).collect()
    }

    /// The gates spent, the steps that the tokens are still apart, and the time by which they could be one.
    fn estimate(&self, state: &State, tokens: &[usize]) -> f32 {
        let (step_price, doubling) = self.search.pick(&[(1.5, 6.0), (2.0, 8.0), (1.0, 5.0)]);
        let arrival = |&site: &usize| {
            state.clocks.at(site) as f32 + 1.5 * self.graph.distance(site, self.centre) as f32
        };
        let latest = tokens.iter().map(arrival).fold(0.0, f32::max);
        let load: f32 = tokens.iter().map(|site| libm::exp2f((arrival(site) - latest) / doubling)).sum();
        let time = latest + doubling * libm::log2f(load);
        state.count as f32 + step_price * self.tree_length(tokens) as f32 + self.search.depth_weight * time
    }

    /// Prim's minimum spanning tree.
    fn tree_length(&self, sites: &[usize]) -> u32 {
        let mut outside: Vec<(u16, usize)> = sites[1..].iter().map(|&site| (u16::MAX, site)).collect();
        let (mut latest, mut length) = (sites[0], 0);
        while !outside.is_empty() {
            let distances = self.graph.distances(latest);
            outside.iter_mut().for_each(|(gap, site)| *gap = distances[*site].min(*gap));
            let nearest = (0..outside.len()).min_by_key(|&place| outside[place].0).unwrap_or_default();
            let (gap, site) = outside.swap_remove(nearest);
            (latest, length) = (site, length + u32::from(gap));
        }
        length
    }

    /// The states one AND further, with their estimates.
    fn successors(&self, beam: &[State], limit: usize) -> Vec<(f32, (usize, Merge, u64))> {
        let mut offers = Vec::new();
        let mut seen = FxHashSet::default();
        for (index, parent) in beam.iter().enumerate() {
            for merge in
                self.triples(parent, &parent.tokens(), limit).into_iter().flat_map(|sites| self.merges(sites))
            {
                let mut state = parent.clone();
                self.merge(&mut state, merge);
                let key = state.roles.iter().fold(0, |key: u64, role| {
                    key.wrapping_mul(0x100_0000_01b3)
                        ^ match role {
                            Role::Token(_) => 1,
                            Role::Clean(needs) => 2 + u64::from(needs.count_ones()),
                            Role::Other => 0,
                        }
                });
                if seen.insert(key ^ mix(u64::from(state.count) << 32 | u64::from(state.clocks.depth()))) {
                    let tokens = state.tokens();
                    if state.can_finish(tokens.len()) {
                        offers.push((self.estimate(&state, &tokens), (index, merge, key)));
                    }
                }
            }
        }
        offers
    }

    /// The best merges, and the lead of the finish after them.
    fn search(&self, start: State) -> Option<(Vec<Merge>, usize)> {
        let mut trail = Trail::new();
        let mut best: Option<(f32, Mark, usize)> = None;
        let mut tokens = start.tokens().len();
        let mut beam = vec![start];
        loop {
            for (parent, lead) in
                beam.iter().filter(|_| tokens <= 3).flat_map(|s| (0..tokens.max(1)).map(move |l| (s, l)))
            {
                let mut state = parent.clone();
                let top = self.finish(&mut state, lead).1.len() as u32;
                let price = (2 * state.count + top) as f32
                    + self.search.depth_weight * (2 * state.clocks.depth() + top) as f32;
                if best.is_none_or(|(least, ..)| price < least) {
                    best = Some((price, state.mark, lead));
                }
            }
            if tokens <= 2 || beam.is_empty() {
                return best.map(|(_, mark, lead)| (trail.steps(mark), lead));
            }
            let mut offers = self.successors(&beam, MEETINGS);
            if offers.is_empty() {
                offers = self.successors(&beam, 40 * MEETINGS);
            }
            keep_best(&mut offers, 3 * self.search.width);
            let mut seen = FxHashSet::default();
            let distinct = offers.into_iter().filter(|(_, (.., key))| seen.insert(*key));
            let advance = |(_, (index, merge, _)): (f32, (usize, Merge, u64))| {
                let mut state = State { mark: trail.extend(beam[index].mark, merge), ..beam[index].clone() };
                self.merge(&mut state, merge);
                state
            };
            beam = distinct.take(self.search.width).map(advance).collect();
            tokens -= 1;
        }
    }
}
