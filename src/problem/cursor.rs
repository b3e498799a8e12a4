//! A string that follows moves and tells their gains, in time proportional to the terms that they touch.

use super::domain::{Domain, segment_swap, segment_width};
use super::indexed_cost::IndexedCost;
use super::kinds::Tsp;
use super::{Bits, Move, Problem};

/// In a longer product that holds, the interplay of pairs of bits is ignored.
const LONGEST_PAIRED: usize = 256;
/// The operations of a gain beside those for the terms, and those of a gain in a tour, which has eight legs.
const GAIN_OVERHEAD: usize = 4;
const TOUR_GAIN_WORK: usize = 16;

/// A move of a problem, in a form that is cheap to copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum MoveKey {
    /// Flips a bit, if the domain allows it.
    Flip(usize),
    Swap(usize, usize),
    /// Exchanges two segments of a tour.
    Segments(usize, usize),
    /// One of a user's own moves, by index.
    Own(usize),
}

impl MoveKey {
    pub(super) fn to_move(self, domain: &Domain) -> Move {
        match (self, domain) {
            (Self::Flip(bit), Domain::Packing { adjacency, member }) => {
                Move::flip_if(bit, adjacency.neighbors_slice(bit).to_vec(), !member)
            }
            (Self::Segments(p, q), Domain::Tours { positions }) => {
                segment_swap(p, q, segment_width(*positions))
            }
            (Self::Own(index), Domain::Custom { moves, .. }) => moves[index].clone(),
            (Self::Swap(a, b), _) => Move::swap(a, b),
            (Self::Flip(bit), _) => Move::flip(bit),
            (Self::Segments(..) | Self::Own(_), _) => unreachable!("a move comes from its own domain"),
        }
    }
}

/// How much better a move makes things. The parts stay apart, since the penalty would swamp the objective.
#[derive(Clone, Copy, Debug, Default)]
struct Gain {
    objective: f64,
    violation: f64,
}

/// A string and what is needed to update its cost.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    problem: &'a Problem,
    cost: &'a IndexedCost,
    x: Bits,
    /// For each product, how many of its literals fail.
    missing: Vec<u32>,
    /// The sum of each row, which counts the slack bits only if it `is_on_cost`.
    sums: Vec<f64>,
    /// Whether it follows f itself, as [`Cursor::on_cost`] says.
    is_on_cost: bool,
    /// The city at each position of a tour.
    tour: Vec<usize>,
    /// The sum of the changes made.
    total: Gain,
}

impl<'a> Cursor<'a> {
    /// A cursor that judges solutions: slack always takes its best value, and feasibility comes first.
    pub(crate) fn new(problem: &'a Problem, x: &Bits) -> Self {
        let cost = problem.indexed_cost();
        let failing =
            cost.products.iter().map(|(_, all)| all.iter().filter(|one| !one.holds(x)).count() as u32);
        Self {
            problem,
            cost,
            x: x.clone(),
            missing: failing.collect(),
            sums: cost.rows.iter().map(|row| row.sum(x)).collect(),
            is_on_cost: false,
            total: Gain::default(),
            tour: problem.as_tsp().map_or_else(Vec::new, |tsp| tsp.tour(x)),
        }
    }

    /// A cursor on f itself, with the slack bits as they stand and the penalty as the user set it.
    pub(super) fn on_cost(problem: &'a Problem, x: &Bits) -> Self {
        let sums = problem.indexed_cost().rows.iter().map(|row| row.residual(x) + row.target).collect();
        Self { sums, is_on_cost: true, ..Self::new(problem, x) }
    }

    pub(crate) fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The current value of a bit. Tours are only in [`Cursor::solution`].
    pub(crate) fn bit(&self, bit: usize) -> bool {
        self.x[bit]
    }

    /// The current string, with the best slack.
    pub(crate) fn solution(&self) -> Bits {
        if self.tour.is_empty() { self.problem.with_slack(&self.x) } else { Tsp::encode(&self.tour) }
    }

    /// Roughly how many operations the gain of one move takes.
    pub(crate) fn degree(&self) -> usize {
        let IndexedCost { in_products, in_rows, .. } = self.cost;
        let total = in_products.iter().map(Vec::len).chain(in_rows.iter().map(Vec::len)).sum::<usize>();
        if self.tour.is_empty() { GAIN_OVERHEAD + total / self.x.len() } else { TOUR_GAIN_WORK }
    }

    /// The gain of a move, or `None` if it would change nothing.
    pub(crate) fn gain(&mut self, tau: MoveKey) -> Option<f64> {
        match tau {
            MoveKey::Flip(bit) => self.may_flip(bit).then(|| self.flip_gain(bit)),
            MoveKey::Swap(a, b) if self.x[a] != self.x[b] => {
                let mut change = Gain::default();
                self.add_change(a, &mut change);
                self.flip(a);
                self.add_change(b, &mut change);
                self.flip(a);
                Some(self.weigh(change))
            }
            _ => {
                let gain = self.apply(tau)?;
                self.apply(tau);
                Some(gain)
            }
        }
    }

    /// Makes a move and returns its gain. Making it again undoes it.
    pub(crate) fn apply(&mut self, tau: MoveKey) -> Option<f64> {
        match (tau, self.problem.domain()) {
            (MoveKey::Flip(bit), _) => self.may_flip(bit).then(|| self.flip_all([bit])),
            (MoveKey::Swap(a, b), _) => (self.x[a] != self.x[b]).then(|| self.flip_all([a, b])),
            (MoveKey::Segments(p, q), _) => Some(self.exchange(p + 1, q + 1)),
            (MoveKey::Own(index), Domain::Custom { moves, .. }) => self.apply_move(&moves[index]),
            (MoveKey::Own(_), _) => None,
        }
    }

    /// Makes some moves in a row.
    pub(crate) fn apply_all(&mut self, moves: &[MoveKey]) {
        for &tau in moves {
            self.apply(tau);
        }
    }

    /// Undoes [`Cursor::apply_all`].
    pub(super) fn undo_all(&mut self, moves: &[MoveKey]) {
        for &tau in moves.iter().rev() {
            self.apply(tau);
        }
    }

    /// The gain of some moves in a row. Unlike the sum of their gains, it is exact where penalties cancel.
    pub(crate) fn joint_gain(&mut self, moves: &[MoveKey]) -> f64 {
        self.total = Gain::default();
        self.apply_all(moves);
        let gain = self.weigh(self.total);
        self.undo_all(moves);
        gain
    }

    /// The gain of any move on the bits of a problem that is no tour. It is 0 if the move changes nothing.
    pub(super) fn move_gain(&mut self, tau: &Move) -> f64 {
        let Some(gain) = self.apply_move(tau) else { return 0.0 };
        self.apply_move(tau);
        gain
    }

    fn apply_move(&mut self, tau: &Move) -> Option<f64> {
        match tau {
            Move::Flip { bit, controls, when } => controls
                .iter()
                .all(|&control| u8::from(self.x[control]) == *when)
                .then(|| self.flip_all([*bit])),
            Move::Swap { a, b } => {
                let differing = a.iter().zip(b).filter(|&(&a, &b)| self.x[a] != self.x[b]);
                let bits: Vec<usize> = differing.flat_map(|(&a, &b)| [a, b]).collect();
                (!bits.is_empty()).then(|| self.flip_all(bits))
            }
        }
    }

    /// The gain of flipping a bit, whether or not the domain allows that.
    pub(crate) fn flip_gain(&self, bit: usize) -> f64 {
        let mut change = Gain::default();
        self.add_change(bit, &mut change);
        self.weigh(change)
    }

    /// Flips a bit, whether or not the domain allows that.
    pub(crate) fn flip(&mut self, bit: usize) {
        self.x[bit] ^= true;
        let value = self.x[bit];
        for &(product, wanted) in &self.cost.in_products[bit] {
            let missing = &mut self.missing[product as usize];
            *missing = if wanted == value { *missing - 1 } else { *missing + 1 };
        }
        for &(row, coefficient) in &self.cost.in_rows[bit] {
            self.sums[row as usize] += if value { coefficient } else { -coefficient };
        }
    }

    /// By how much flipping `bit` would raise the gain of flipping each other bit, rows aside. Bits ascend.
    pub(crate) fn synergies(&self, bit: usize) -> Vec<(usize, f64)> {
        let mut found = Vec::new();
        for &(product, wanted) in &self.cost.in_products[bit] {
            let (coefficient, literals) = self.cost.products.get(product as usize);
            let holds = wanted == self.x[bit];
            let others_missing = self.missing[product as usize] - u32::from(!holds);
            if others_missing > 1 || (others_missing == 0 && literals.len() > LONGEST_PAIRED) {
                continue;
            }
            let size = if (product as usize) < self.cost.soft { coefficient } else { self.penalty() };
            let pivotal = literals.iter().filter(|other| other.bit() != bit);
            let pivotal = pivotal.filter(|other| others_missing == 0 || !other.holds(&self.x));
            let value = if holds == (others_missing == 0) { -size } else { size };
            found.extend(pivotal.map(|other| (other.bit(), value)));
        }
        found.sort_by_key(|&(other, _)| other);
        let sums =
            found.chunk_by(|a, b| a.0 == b.0).map(|parts| (parts[0].0, parts.iter().map(|p| p.1).sum()));
        sums.collect()
    }

    /// The slack bits that would have to change for the least penalty.
    pub(super) fn stale_slack(&self) -> Vec<usize> {
        let best = self.cost.rows.iter().zip(&self.sums).flat_map(|(row, &sum)| row.best_slack(sum));
        best.filter(|&(bit, value)| self.x[bit] != value).map(|(bit, _)| bit).collect()
    }

    /// The gain of flipping a bit, without any penalty.
    pub(crate) fn objective_gain(&self, bit: usize) -> f64 {
        let mut change = Gain::default();
        self.add_change(bit, &mut change);
        change.objective
    }

    fn may_flip(&self, bit: usize) -> bool {
        let Domain::Packing { adjacency, member } = self.problem.domain() else { return true };
        adjacency.neighbors_slice(bit).iter().all(|&other| self.x[other] != *member)
    }

    fn penalty(&self) -> f64 {
        if self.is_on_cost { self.cost.penalty } else { self.cost.safe_penalty }
    }

    fn weigh(&self, change: Gain) -> f64 {
        change.objective + self.penalty() * change.violation
    }

    fn flip_all(&mut self, bits: impl IntoIterator<Item = usize>) -> f64 {
        let mut change = Gain::default();
        for bit in bits {
            self.add_change(bit, &mut change);
            self.flip(bit);
        }
        self.total.objective += change.objective;
        self.total.violation += change.violation;
        self.weigh(change)
    }

    fn add_change(&self, bit: usize, change: &mut Gain) {
        let value = self.x[bit];
        for &(product, wanted) in &self.cost.in_products[bit] {
            let product = product as usize;
            if self.missing[product] == u32::from(wanted != value) {
                let coefficient = self.cost.products.get(product).0;
                let part =
                    if product < self.cost.soft { &mut change.objective } else { &mut change.violation };
                *part += if wanted == value { coefficient } else { -coefficient };
            }
        }
        for &(row, coefficient) in &self.cost.in_rows[bit] {
            let (row, sum) = (&self.cost.rows[row as usize], self.sums[row as usize]);
            let excess =
                |sum: f64| if self.is_on_cost { row.excess(sum - row.target) } else { row.least_excess(sum) };
            change.violation +=
                excess(sum) - excess(if value { sum - coefficient } else { sum + coefficient });
        }
    }

    /// Swaps the cities at two positions of the tour.
    fn exchange(&mut self, p: usize, q: usize) -> f64 {
        let Some(tsp) = self.problem.as_tsp() else { return 0.0 };
        let (p, q, n) = (p.min(q), p.max(q), self.tour.len());
        let legs = [p - 1, p, q, q - 1];
        let legs = &legs[..if q == p + 1 { 3 } else { 4 }];
        let length =
            |tour: &[usize]| legs.iter().map(|&i| tsp.distance(tour[i], tour[(i + 1) % n])).sum::<f64>();
        let before = length(&self.tour);
        self.tour.swap(p, q);
        let gain = before - length(&self.tour);
        self.total.objective += gain;
        gain
    }
}
