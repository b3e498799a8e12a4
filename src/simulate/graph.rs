//! The general engine: the states that a walk reaches, and for each move the pairs of them that it rotates.

use super::states::{PackedMove, States};
use super::walk::BoundWalk;
use crate::base::Monitor;

/// Where the search for states gives up.
#[derive(Clone, Copy)]
pub(super) struct GraphBudget {
    pub(super) states: usize,
    pub(super) pairs: usize,
}

impl GraphBudget {
    /// The most memory that a graph of this size takes, with its amplitudes.
    pub(super) fn bytes(bits: usize, states: f64, pairs: f64) -> f64 {
        states * (States::bytes_each(bits) + 32.0) + pairs * 16.0
    }

    /// This budget, cut down to `memory`. Wide states count for more, as they take longer too.
    pub(super) fn within(self, bits: usize, memory: f64) -> Self {
        let states = (memory / 2.0 / Self::bytes(bits, 1.0, 0.0)) as usize;
        let pairs = (memory / 2.0 / Self::bytes(bits, 0.0, 1.0)) as usize;
        Self { states: states.min(self.states / (bits / 128 + 1)), pairs: pairs.min(self.pairs) }
    }
}

/// It is no `petgraph` graph: a walk needs each move's edges as one flat list in a fixed order, and never a state's
/// neighbours.
pub(super) struct StateGraph {
    pub(super) states: States,
    /// Whether it is known to hold every state that the moves connect to the start.
    pub(super) is_closed: bool,
    packed_moves: Vec<PackedMove>,
    /// For each move, its (even, odd) pairs in the order in which the walk reaches them.
    pairs: Vec<Vec<[u32; 2]>>,
    /// For each move, how many states it has been tried on.
    tried: Vec<usize>,
    /// For each step, its move and how many of the move's pairs can hold amplitude by then.
    steps: Vec<(usize, usize)>,
    pair_count: usize,
}

impl StateGraph {
    /// Follows the walk from its start, among the `allowed` states if these are given. Gives up beyond the
    /// `budget`, or once it is cancelled.
    pub(super) fn new(
        walk: &BoundWalk,
        budget: GraphBudget,
        allowed: Option<&States>,
        monitor: &Monitor,
    ) -> Option<Self> {
        let mut graph = Self {
            states: States::new(walk.start.len()),
            is_closed: false,
            packed_moves: walk.packed_moves(),
            pairs: vec![Vec::new(); walk.moves.len()],
            tried: vec![0; walk.moves.len()],
            steps: Vec::with_capacity(walk.steps.len()),
            pair_count: 0,
        };
        for &(number, _) in &walk.steps {
            if monitor.is_cancelled() || !graph.extend(number, budget, allowed) {
                return None;
            }
            graph.steps.push((number, graph.pairs[number].len()));
        }
        Some(graph)
    }

    /// Adds the states that only a longer walk would reach, as far as the `budget` goes.
    pub(super) fn close(&mut self, budget: GraphBudget, monitor: &Monitor) {
        while self.tried.iter().any(|&tried| tried < self.states.len()) {
            for number in 0..self.packed_moves.len() {
                if monitor.is_cancelled() || !self.extend(number, budget, None) {
                    return;
                }
            }
        }
        self.is_closed = true;
    }

    /// Tries a move on the states that it has not met yet, and tells whether the `budget` was enough.
    fn extend(&mut self, number: usize, budget: GraphBudget, allowed: Option<&States>) -> bool {
        let (tau, pairs) = (&self.packed_moves[number], &mut self.pairs[number]);
        let (mut partner, known) = (self.states.get(0).to_vec(), self.states.len());
        let first = self.tried[number];
        let mut open: Vec<bool> = (first..known).map(|index| tau.acts_on(self.states.get(index))).collect();
        for index in first..known {
            if !open[index - first] {
                continue;
            }
            tau.write_partner(self.states.get(index), &mut partner);
            if allowed.is_some_and(|allowed| allowed.find(&partner).is_none()) {
                continue;
            }
            let other = self.states.insert(&partner);
            if let Some(open) = open.get_mut(other - first) {
                *open = false;
            }
            let pair = if self.states.is_odd(index) { [other, index] } else { [index, other] };
            pairs.push(pair.map(|index| index as u32));
            self.pair_count += 1;
            if other >= budget.states || self.pair_count > budget.pairs {
                return false;
            }
        }
        self.tried[number] = self.states.len();
        true
    }

    /// The plane rotations in one run.
    pub(super) fn rotations(&self) -> usize {
        self.steps.iter().map(|step| step.1).sum()
    }

    pub(super) fn bytes(&self, bits: usize) -> f64 {
        GraphBudget::bytes(bits, self.states.len() as f64, self.pair_count as f64)
    }

    /// The amplitudes after the walk. `turn` gives the sine and cosine for a step's place and move.
    pub(super) fn run(&self, turn: impl Fn(usize, usize) -> (f64, f64)) -> Vec<f64> {
        let mut amplitudes = vec![0.0; self.states.len()];
        amplitudes[0] = 1.0;
        for (place, &(number, reached)) in self.steps.iter().enumerate() {
            let (sin, cos) = turn(place, number);
            for &[even, odd] in &self.pairs[number][..reached] {
                let (x, y) = (amplitudes[even as usize], amplitudes[odd as usize]);
                amplitudes[even as usize] = cos * x - sin * y;
                amplitudes[odd as usize] = cos * y + sin * x;
            }
        }
        amplitudes
    }

    /// The derivative by each move's angle, from each final amplitude and the derivative by it.
    ///
    /// This is the adjoint method: the rotations are undone on both vectors, so no earlier state is stored.
    pub(super) fn pullback(&self, turns: &[(f64, f64)], mut both: Vec<[f64; 2]>) -> Vec<f64> {
        let mut gradient = vec![0.0; turns.len()];
        for &(number, reached) in self.steps.iter().rev() {
            let ((sin, cos), mut sums) = (turns[number], [0.0; 2]);
            for &[even, odd] in &self.pairs[number][..reached] {
                let (x, y) = (both[even as usize], both[odd as usize]);
                sums = [sums[0] + x[0] * y[1], sums[1] + x[1] * y[0]];
                both[even as usize] = [cos * x[0] + sin * y[0], cos * x[1] + sin * y[1]];
                both[odd as usize] = [cos * y[0] - sin * x[0], cos * y[1] - sin * x[1]];
            }
            gradient[number] += sums[0] - sums[1];
        }
        gradient
    }
}
