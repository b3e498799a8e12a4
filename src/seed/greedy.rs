//! One greedy construction for each sort of domain. None of them revisits a choice to improve on it.

use rand::RngExt;

use super::assign::{self, blur};
use super::uniform;
use crate::base::random::{self, Random};
use crate::problem::{Adjacency, Bits, Cardinality, Cursor, Domain, Kind, Problem, Tsp};

/// The most distances that the nearest-neighbour tour looks up.
const TOUR_WORK: usize = 200_000_000;
/// Filling takes about this many steps at most. Larger groups, and longer ranges of components, go in strides.
const MOST_STEPS: usize = 4096;
/// About the most components that are tried under a penalty, where each takes a search of its own.
const MOST_PENALISED_TRIALS: usize = 16;
/// A varied seed of a user's own problem lies up to this many moves from the start, so that it stays near.
const VARIED_MOVES: usize = 4;
/// Components whose costs differ by less than this share are equally good, whatever the order of the sums.
const COMPONENT_TIE: f64 = 1e-9;

/// The name of the construction, for reports.
pub(super) fn name(problem: &Problem) -> &'static str {
    match problem.domain() {
        Domain::Tours { .. } => "nearest-neighbour",
        Domain::Custom { .. } => "given",
        _ => "greedy",
    }
}

/// A greedy solution. With `vary` its choices are blurred, so that roundings differ.
pub(super) fn seed(problem: &Problem, surplus: usize, vary: bool, random: &mut Random) -> Bits {
    if let Some(tsp) = problem.as_tsp() {
        return nearest_neighbour(tsp, if vary { random.random_range(0..tsp.cities.len()) } else { 0 });
    }
    match problem.domain() {
        Domain::Packing { adjacency, member } => pack(problem, adjacency, *member, vary, random),
        Domain::Counts(counts) if !problem.is_penalised() => {
            let mut filling = Filling::new(problem, counts, vary, random);
            // By the same steps as in `best_surplus`, so that the groups fill in turn.
            for step in (0..=surplus).step_by(counts.spare / MOST_STEPS + 1).chain([surplus]) {
                filling.fill(step);
            }
            filling.cursor.solution()
        }
        Domain::Custom { moves, start } if vary => uniform::wander(start, moves, VARIED_MOVES, random),
        Domain::Custom { start, .. } => start.clone(),
        _ => assign::greedy(problem, surplus, vary, random),
    }
}

fn nearest_neighbour(tsp: &Tsp, first: usize) -> Bits {
    let mut tour: Vec<usize> = (0..tsp.cities.len()).collect();
    let reach = TOUR_WORK / tour.len();
    // A very long tour sweeps from left to right, and looks only at the leftmost cities still to visit.
    if let Some(places) = tsp.coordinates.as_ref().filter(|_| reach < tour.len()) {
        tour.sort_by(|&a, &b| places[a][0].total_cmp(&places[b][0]));
    }
    tour[..=first].rotate_right(1);
    for next in 1..tour.len() {
        let legs = (next..tour.len()).take(reach).map(|i| (i, tsp.distance(tour[next - 1], tour[i])));
        let nearest = legs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(next, |leg| leg.0);
        tour[next..=nearest].rotate_right(1);
    }
    Tsp::encode(&tour)
}

/// Takes vertices by falling weight for the vertices that each would use up.
fn pack(problem: &Problem, adjacency: &Adjacency, member: bool, vary: bool, random: &mut Random) -> Bits {
    let weight = |vertex: usize| problem.graph().map_or(1.0, |graph| graph.weight(vertex));
    let worth = |vertex: usize| {
        (vertex, blur(vary, random) * weight(vertex) / (adjacency.out_degree(vertex) + 1) as f64)
    };
    let mut order: Vec<(usize, f64)> =
        (0..adjacency.node_count()).map(worth).filter(|entry| entry.1 >= 0.0).collect();
    order.sort_by(|a, b| b.1.total_cmp(&a.1));
    uniform::pack_in_order(order.into_iter().map(|entry| entry.0), adjacency, member)
}

/// Sets ones, each where it gains the most, until the groups are full.
///
/// A portfolio is the usual long-short sort, which judges each position by its own return and variance.
struct Filling<'a> {
    cursor: Cursor<'a>,
    counts: &'a Cardinality,
    /// The gain of flipping each bit.
    gains: Vec<f64>,
    /// The priority of each bit: its gain, blurred, and in a portfolio never updated.
    worths: Vec<f64>,
    /// The zeros of each group.
    zeros: Vec<Vec<usize>>,
}

impl<'a> Filling<'a> {
    fn new(problem: &'a Problem, counts: &'a Cardinality, vary: bool, random: &mut Random) -> Self {
        let cursor = Cursor::new(problem, &Bits::zeros(problem.bits()));
        let gains: Vec<f64> = (0..problem.bits()).map(|bit| cursor.flip_gain(bit)).collect();
        let typical = gains.iter().map(|gain| gain.abs()).sum::<f64>() / gains.len() as f64;
        let worths = gains.iter().map(|gain| gain + typical * (blur(vary, random) - 1.0)).collect();
        let zeros = counts.groups.iter().map(|group| group.bits.clone()).collect();
        let mut filling = Self { cursor, counts, gains, worths, zeros };
        for bit in counts.ungrouped(problem.bits()) {
            if filling.worths[bit] > 0.0 {
                filling.set(bit);
            }
        }
        filling
    }

    fn set(&mut self, bit: usize) -> f64 {
        let adapts = self.cursor.problem().kind() != Kind::Portfolio;
        for (other, synergy) in self.cursor.synergies(bit) {
            self.gains[other] += synergy;
            self.worths[other] += if adapts { synergy } else { 0.0 };
        }
        self.cursor.flip(bit);
        self.gains[bit]
    }

    /// Fills each group to its least count plus `surplus`, and returns the gain.
    fn fill(&mut self, surplus: usize) -> f64 {
        let mut total = 0.0;
        for (index, group) in self.counts.groups.iter().enumerate() {
            let (mut zeros, keep) =
                (std::mem::take(&mut self.zeros[index]), group.bits.len() - group.least - surplus);
            while zeros.len() > keep {
                // A very large group takes many bits from each look at the gains.
                let rest = keep.max(zeros.len() - 1 - zeros.len() / MOST_STEPS);
                let worth = |bit: usize| self.worths[bit];
                zeros.select_nth_unstable_by(rest, |&a, &b| worth(a).total_cmp(&worth(b)).then(b.cmp(&a)));
                zeros[rest..].sort_unstable();
                total += zeros.drain(rest..).map(|bit| self.set(bit)).sum::<f64>();
            }
            self.zeros[index] = zeros;
        }
        total
    }
}

/// The component, counted from the first, where greedy choice does best. Of equals it is the first.
pub(super) fn best_surplus(problem: &Problem, counts: &Cardinality) -> usize {
    let mut random = random::stream(0, 0);
    let stride = counts.spare / if problem.is_penalised() { MOST_PENALISED_TRIALS } else { MOST_STEPS } + 1;
    let tried = (0..=counts.spare).step_by(stride);
    let costs: Vec<f64> = if problem.is_penalised() {
        tried.map(|surplus| problem.cost(&assign::greedy(problem, surplus, false, &mut random))).collect()
    } else {
        let (mut filling, mut cost) = (Filling::new(problem, counts, false, &mut random), 0.0);
        let lower = |surplus| {
            cost -= filling.fill(surplus);
            cost
        };
        tried.map(lower).collect()
    };
    let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
    stride * costs.iter().position(|&cost| cost <= least + COMPONENT_TIE * least.abs()).unwrap_or(0)
}
