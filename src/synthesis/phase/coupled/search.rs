//! A beam search for the ANDs of a [`tree`](super::tree), one at each step.

use rustc_hash::FxHashSet;

use super::tree::{AndMerge, Gathering, SiteRole, TokenState};
use crate::circuit::{Angle, Gate};
use crate::device::route::{BeamSettings, CouplingGraph, HistoryMark, Trail, keep_best, mix};

/// How many triples of sites each state tries, and how many once none of those can lead to an end.
const TRIPLES: usize = 6;
const TRIPLES_IF_STUCK: usize = 240;

/// Many offers lead to like states, so this many are shortlisted for each that is kept.
const OFFERS_PER_TREE: usize = 3;

/// A triple is brought together in at most this many steps more than it needs.
const DETOUR: usize = 1;

/// In ranking triples, one step between their sites counts 1. Tokens far from the centre should merge early, since they
/// have the longest way, and so should sites that are free early.
const OUTWARD_BONUS: f32 = 0.3;
const START_PRICE: f32 = 0.2;

/// The layers that a token takes for one step: two for an iSWAP, and one for a copy.
const LAYERS_PER_STEP: f32 = 1.5;

/// One way to estimate what is left.
#[derive(Clone, Copy)]
struct TreeHeuristic {
    /// The gates for each step that the tokens are still apart.
    step_price: f32,
    /// The layers that it takes to halve the tokens.
    halving_layers: f32,
}

/// No one of these is best on all graphs, so the entrants take turns.
const TREE_HEURISTICS: [TreeHeuristic; 3] = [
    TreeHeuristic { step_price: 1.5, halving_layers: 6.0 },
    TreeHeuristic { step_price: 2.0, halving_layers: 8.0 },
    TreeHeuristic { step_price: 1.0, halving_layers: 5.0 },
];

/// The searches that differ by their variant.
pub(crate) const VARIANTS: usize = TREE_HEURISTICS.len();

/// The prime of the hash FNV-1a.
const FNV_PRIME: u64 = 0x100_0000_01b3;

/// The phase exp(i·`angle`) on the state that `roles` mark, unless the clean sites do not suffice.
pub(crate) fn phase(
    graph: &CouplingGraph,
    roles: &[SiteRole],
    angle: Angle,
    beam: BeamSettings,
) -> Option<Vec<Gate>> {
    let start = TokenState::new(graph, roles);
    let tested = (0..roles.len()).filter(|&site| roles[site].is_tested());
    let search = TreeSearch { graph, beam, centre: graph.centre(tested) };
    let mut trail = Trail::new();
    let best = search.run(start.clone(), &mut trail)?;
    Some(start.write(&trail.steps(best.mark), best.lead, angle))
}

struct TreeSearch<'a> {
    graph: &'a CouplingGraph,
    beam: BeamSettings,
    /// The site that all tokens are nearest to.
    centre: usize,
}

/// A whole tree: its merges, and the token that the last ones gather around.
#[derive(Clone, Copy)]
struct FinishedTree {
    price: f32,
    mark: HistoryMark,
    lead: usize,
}

/// One more merge for a state of the beam.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct MergeOffer {
    parent: usize,
    merge: AndMerge,
    /// See [`likeness`].
    key: u64,
}

/// What a gathering takes, which can be told without running it.
struct GatheringWay {
    gathering: Gathering,
    steps: usize,
    /// The same for the same steps.
    key: u64,
    /// Whether a step could be a copy.
    crosses_clean: bool,
}

/// The same for states whose sites have like roles.
fn likeness(roles: &[SiteRole]) -> u64 {
    let kind = |role: &SiteRole| match role {
        SiteRole::Other => 0,
        SiteRole::Token(_) | SiteRole::Dormant => 1,
        SiteRole::Clean(0) => 2,
        SiteRole::Clean(needs) => 2 + u64::from(needs.count_ones()),
    };
    roles.iter().fold(0, |key: u64, role| key.wrapping_mul(FNV_PRIME) ^ kind(role))
}

impl<'a> TreeSearch<'a> {
    fn run(&self, start: TokenState<'a>, trail: &mut Trail<AndMerge>) -> Option<FinishedTree> {
        let mut best: Option<FinishedTree> = None;
        let mut tokens = start.tokens().count() + start.dormant;
        let mut states = vec![start];
        loop {
            // The phase itself takes up to three tokens.
            if tokens <= 3 {
                for state in &states {
                    for lead in 0..tokens.max(1) {
                        let finished = self.finished(state.clone(), lead);
                        if best.is_none_or(|best| finished.price < best.price) {
                            best = Some(finished);
                        }
                    }
                }
            }
            if tokens <= 2 || states.is_empty() {
                return best;
            }
            let mut offers = self.offers(&states, TRIPLES);
            if offers.is_empty() {
                offers = self.offers(&states, TRIPLES_IF_STUCK);
            }
            keep_best(&mut offers, OFFERS_PER_TREE * self.beam.width);
            let mut seen = FxHashSet::default();
            let distinct = offers.into_iter().map(|(_, offer)| offer).filter(|offer| seen.insert(offer.key));
            let advance = |MergeOffer { parent, merge, .. }| {
                let mut state = states[parent].clone();
                state.mark = trail.extend(state.mark, merge);
                state.merge(merge);
                state
            };
            states = distinct.take(self.beam.width).map(advance).collect();
            tokens -= 1;
        }
    }

    /// The tree runs twice, and the phase on its top once.
    fn finished(&self, mut state: TokenState<'_>, lead: usize) -> FinishedTree {
        let top = state.finish(lead).network.len() as u32;
        let price =
            (2 * state.count + top) as f32 + self.beam.depth_weight * (2 * state.clocks.depth() + top) as f32;
        FinishedTree { price, mark: state.mark, lead }
    }

    /// The merges from `limit` triples of each state, with their estimates.
    fn offers(&self, states: &[TokenState<'_>], limit: usize) -> Vec<(f32, MergeOffer)> {
        let mut offers = Vec::new();
        let mut seen = FxHashSet::default();
        // Most of the compiler's time for a small circuit is spent here, so no trial allocates.
        let (mut gathered, mut joined) = (states[0].clone(), states[0].clone());
        let (mut tokens, mut outside) = (Vec::new(), Vec::new());
        for (parent, before) in states.iter().enumerate() {
            for gathering in self.gatherings(before, limit) {
                gathered.copy_from(before);
                let sites @ [a, b, clean] = gathered.gather(gathering);
                // Unless the clean site is in the middle, the result can leave one way only.
                let is_central = self.graph.adjacent(a, clean) && self.graph.adjacent(b, clean);
                for leave in [None, Some(0), Some(1)].into_iter().take(2 + usize::from(is_central)) {
                    joined.copy_from(&gathered);
                    joined.join(sites, leave);
                    let key = likeness(&joined.roles);
                    if !seen
                        .insert(key ^ mix(u64::from(joined.count) << 32 | u64::from(joined.clocks.depth())))
                    {
                        continue;
                    }
                    tokens.clear();
                    tokens.extend(joined.tokens());
                    if joined.can_finish(tokens.len())
                        && (joined.dormant == 0 || joined.can_finish(tokens.len() + joined.dormant))
                    {
                        let offer = MergeOffer { parent, merge: AndMerge { gathering, leave }, key };
                        offers.push((self.estimate(&joined, &tokens, &mut outside), offer));
                    }
                }
            }
        }
        offers
    }

    /// The most promising triples of two tokens and a site that is clean for them.
    fn triples(&self, state: &TokenState<'_>, limit: usize) -> Vec<[usize; 3]> {
        let (graph, tokens): (_, Vec<usize>) = (self.graph, state.tokens().collect());
        let mut offers = Vec::new();
        for &a in &tokens {
            let others = || tokens.iter().copied().filter(move |&b| b != a);
            let nearest = others().map(|b| graph.distance(a, b)).min().unwrap_or(0);
            for b in others().filter(|&b| limit > TRIPLES || graph.distance(a, b) <= nearest + 1) {
                let both = state.token(a) | state.token(b);
                for clean in (0..graph.len()).filter(|&site| state.is_clean_for(site, both)) {
                    let girth = graph.distance(a, b) + graph.distance(a, clean) + graph.distance(b, clean);
                    let outward = graph.distance(a, self.centre) + graph.distance(b, self.centre);
                    let start = state.clocks.at(a).max(state.clocks.at(b)).max(state.clocks.at(clean));
                    let value = girth as f32 - OUTWARD_BONUS * outward as f32
                        + START_PRICE * self.beam.depth_weight * start as f32;
                    offers.push((value, [a.min(b), a.max(b), clean]));
                }
            }
        }
        // A triple can be offered from each of its tokens.
        keep_best(&mut offers, 2 * limit);
        offers.dedup();
        offers.into_iter().take(limit).map(|(_, sites)| sites).collect()
    }

    /// The short ways to bring each of `limit` triples together: at one of its sites, or with the clean one between
    /// the tokens.
    fn gatherings(&self, state: &TokenState<'_>, limit: usize) -> Vec<Gathering> {
        let mut gatherings = Vec::new();
        for sites @ [a, b, clean] in self.triples(state, limit) {
            let (near_a, near_b) = (self.graph.towards(a, b), self.graph.towards(b, a));
            let ways = [(0, a), (1, b), (2, clean), (2, near_a), (2, near_b)]
                .map(|(lead, anchor)| self.way(state, Gathering { sites, lead, anchor, copy: true }));
            let fewest = ways.iter().fold(usize::MAX, |fewest, way| fewest.min(way.steps));
            for (place, way) in ways.iter().enumerate() {
                if way.steps <= fewest + DETOUR && ways[..place].iter().all(|other| other.key != way.key) {
                    gatherings.push(Gathering { copy: false, ..way.gathering });
                    if way.crosses_clean {
                        gatherings.push(way.gathering);
                    }
                }
            }
        }
        gatherings
    }

    fn way(&self, state: &TokenState<'_>, gathering: Gathering) -> GatheringWay {
        let mut way = GatheringWay { gathering, steps: 0, key: 0, crosses_clean: false };
        gathering.walk(self.graph, |from, to, may_copy| {
            way.steps += 1;
            way.key = mix(way.key ^ ((from as u64) << 32 | to as u64));
            way.crosses_clean |= may_copy && matches!(state.roles[to], SiteRole::Clean(_));
        });
        way
    }

    /// The gates spent, the steps that the tokens are still apart, and the time by which they could be one.
    fn estimate(&self, state: &TokenState<'_>, tokens: &[usize], outside: &mut Vec<(u16, usize)>) -> f32 {
        let TreeHeuristic { step_price, halving_layers } = self.beam.pick(&TREE_HEURISTICS);
        let arrival = |&site: &usize| {
            state.clocks.at(site) as f32 + LAYERS_PER_STEP * self.graph.distance(site, self.centre) as f32
        };
        let latest = tokens.iter().map(arrival).fold(0.0, f32::max);
        let load: f32 =
            tokens.iter().map(|site| libm::exp2f((arrival(site) - latest) / halving_layers)).sum();
        let time = latest + halving_layers * libm::log2f(load);
        state.count as f32
            + step_price * self.tree_length(tokens, outside) as f32
            + self.beam.depth_weight * time
    }

    /// Prim's minimum spanning tree. `outside` is empty before and after, and holds each other site with its gap.
    fn tree_length(&self, sites: &[usize], outside: &mut Vec<(u16, usize)>) -> u32 {
        outside.extend(sites[1..].iter().map(|&site| (u16::MAX, site)));
        let (mut latest, mut length) = (sites[0], 0);
        loop {
            let distances = self.graph.distances(latest);
            for (gap, site) in outside.iter_mut() {
                *gap = distances[*site].min(*gap);
            }
            let Some((nearest, _)) = outside.iter().enumerate().min_by_key(|(_, (gap, _))| *gap) else {
                return length;
            };
            let (gap, site) = outside.swap_remove(nearest);
            (latest, length) = (site, length + u32::from(gap));
        }
    }
}
