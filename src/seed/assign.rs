//! Sets the variables one by one, and backtracks only where a constraint would break.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::repair::{System, force_counts, repair};
use crate::base::random::{self, Random};
use crate::problem::{Bits, IndexedCost, Problem};

/// The operations spent on backtracking before the search turns to [`repair`].
const BACKTRACKING_WORK: usize = 20_000_000;
/// Longer constraints are checked but force nothing, which keeps a descent linear in time.
const LONGEST_PROPAGATED: usize = 1024;
/// A longer product almost never holds.
const LONGEST_EXPECTED: usize = 64;
/// The deviation of the logarithm of a blur: enough to reorder close priorities, but seldom distant ones.
const BLUR: f64 = 0.25;
/// Stands in for the load of a bit that no constraint holds, which so comes first.
const LEAST_LOAD: f64 = 1e-9;
/// The conflicts before the first restart. Each restart allows an eighth more, so the search is complete in the end.
const FIRST_PATIENCE: usize = 64;

/// A factor near 1 that blurs a priority.
pub(super) fn blur(vary: bool, random: &mut Random) -> f64 {
    if vary { libm::exp(BLUR * random::normal(random)) } else { 1.0 }
}

/// How much lower the expected cost is with `bit` at 1 than at 0, if the open bits are fair coins.
fn lean(cost: &IndexedCost, values: &[Option<bool>], bit: usize) -> f64 {
    let share = |&(product, wanted): &(u32, bool)| {
        let (coefficient, literals) = cost.products.get(product as usize);
        if product as usize >= cost.soft || literals.len() > LONGEST_EXPECTED {
            return 0.0;
        }
        let others = literals.iter().filter(|other| other.bit() != bit);
        let chances =
            others.map(|other| values[other.bit()].map_or(0.5, |value| f64::from(value == other.value())));
        chances.product::<f64>() * if wanted { -coefficient } else { coefficient }
    };
    cost.in_products[bit].iter().map(share).sum()
}

/// The method of conditional expectations, in order of gain for the load on the constraints.
/// For a knapsack that is the order of value per weight.
pub(super) fn greedy(problem: &Problem, surplus: usize, vary: bool, random: &mut Random) -> Bits {
    let (cost, system) = (problem.indexed_cost(), System::new(problem, surplus));
    let open = vec![None; problem.variable_bits()];
    let mut priority = |bit: usize| {
        let lean = lean(cost, &open, bit);
        (bit, blur(vary, random) * lean.abs() / (LEAST_LOAD + system.load(bit, lean > 0.0)))
    };
    let mut order: Vec<(usize, f64)> = (0..open.len()).map(&mut priority).collect();
    order.shuffle(random);
    order.sort_by(|a, b| b.1.total_cmp(&a.1));
    let prefer = |values: &[Option<bool>], bit: usize| match lean(cost, values, bit) {
        0.0 => system.load(bit, true) < system.load(bit, false),
        lean => lean > 0.0,
    };
    solve(problem, &system, order.into_iter().map(|entry| entry.0).collect(), prefer, random)
}

/// `wish`, with changes where the constraints force them.
pub(super) fn nearest_feasible(
    problem: &Problem,
    surplus: usize,
    wish: &[bool],
    random: &mut Random,
) -> Bits {
    let mut order: Vec<usize> = (0..problem.variable_bits()).collect();
    order.shuffle(random);
    solve(problem, &System::new(problem, surplus), order, |_, bit| wish[bit], random)
}

/// Depth-first search with restarts, which bring the variables of past conflicts to the front.
fn solve(
    problem: &Problem,
    system: &System,
    mut order: Vec<usize>,
    prefer: impl Fn(&[Option<bool>], usize) -> bool,
    random: &mut Random,
) -> Bits {
    let mut search = Backtracker::new(system);
    let mut patience = FIRST_PATIENCE;
    loop {
        match search.descend(&order, &prefer, patience) {
            BacktrackEnd::Found => return problem.with_slack(&search.completed(&prefer)),
            BacktrackEnd::GaveUp if search.work < BACKTRACKING_WORK => {}
            BacktrackEnd::GaveUp | BacktrackEnd::Impossible => break,
        }
        search.undo_to(0);
        for blame in &mut search.blame {
            *blame *= random.random_range(0.5..1.0);
        }
        order.sort_by(|&a, &b| search.blame[b].total_cmp(&search.blame[a]));
        search.work += order.len();
        patience += patience / 8;
    }
    let mut x = repair(system, search.completed(&prefer), random);
    force_counts(problem, system.surplus, &mut x);
    problem.with_slack(&x)
}

enum BacktrackEnd {
    Found,
    Impossible,
    GaveUp,
}

/// A value that the search chose, and has not yet reversed.
struct Decision {
    /// The bit's place in the order.
    place: usize,
    value: bool,
    /// The length of the trail before it.
    trail: usize,
}

struct Backtracker<'a> {
    system: &'a System,
    values: Vec<Option<bool>>,
    /// The least and the greatest sum that each condition can still reach.
    reach: Vec<(f64, f64)>,
    /// The bits that are set, in order.
    trail: Vec<usize>,
    /// How often each bit stood in a broken condition.
    blame: Vec<f64>,
    work: usize,
}

impl<'a> Backtracker<'a> {
    fn new(system: &'a System) -> Self {
        let (bits, reach) =
            (system.holders.len(), system.conditions.iter().map(|one| one.extent()).collect());
        Self { system, values: vec![None; bits], reach, trail: Vec::new(), blame: vec![0.0; bits], work: 0 }
    }

    fn completed(&self, prefer: impl Fn(&[Option<bool>], usize) -> bool) -> Bits {
        (0..self.values.len())
            .map(|bit| self.values[bit].unwrap_or_else(|| prefer(&self.values, bit)))
            .collect()
    }

    /// Gives up after `patience` conflicts. A first value that breaks a condition at once is not counted.
    fn descend(
        &mut self,
        order: &[usize],
        prefer: impl Fn(&[Option<bool>], usize) -> bool,
        patience: usize,
    ) -> BacktrackEnd {
        if !self.propagate((0..self.reach.len()).collect()) {
            return BacktrackEnd::Impossible;
        }
        let mut decisions = Vec::new();
        let (mut place, mut conflicts) = (0, 0);
        while let Some(&bit) = order.get(place) {
            if self.values[bit].is_none() {
                let value = prefer(&self.values, bit);
                decisions.push(Decision { place, value, trail: self.trail.len() });
                let (mut holds, mut at_once) = (self.choose(bit, value), true);
                while !holds {
                    let Some(last) = decisions.pop() else { return BacktrackEnd::Impossible };
                    conflicts += usize::from(!std::mem::take(&mut at_once));
                    if conflicts > patience {
                        return BacktrackEnd::GaveUp;
                    }
                    self.undo_to(last.trail);
                    (place, holds) = (last.place, self.choose(order[last.place], !last.value));
                }
            }
            place += 1;
        }
        BacktrackEnd::Found
    }

    fn choose(&mut self, bit: usize, value: bool) -> bool {
        let mut touched = Vec::new();
        self.set(bit, value, &mut touched);
        self.propagate(touched)
    }

    /// Sets the bits that the touched conditions force. Returns false if one cannot hold.
    fn propagate(&mut self, mut touched: Vec<usize>) -> bool {
        while let Some(index) = touched.pop() {
            let condition = &self.system.conditions[index];
            let terms = if condition.coefficients.len() > LONGEST_PROPAGATED {
                &[][..]
            } else {
                &condition.coefficients
            };
            self.work += terms.len() + 1;
            let (above, below) = (condition.high - self.reach[index].0, self.reach[index].1 - condition.low);
            if above < 0.0 || below < 0.0 {
                for &(bit, _) in terms {
                    self.blame[bit] += 1.0;
                }
                return false;
            }
            for &(bit, coefficient) in terms {
                if self.values[bit].is_none() && coefficient.abs() > above.min(below) {
                    self.set(bit, (coefficient > 0.0) != (coefficient.abs() > above), &mut touched);
                }
            }
        }
        true
    }

    fn set(&mut self, bit: usize, value: bool, touched: &mut Vec<usize>) {
        self.values[bit] = Some(value);
        self.trail.push(bit);
        self.narrow(bit, value, 1.0);
        touched.extend(self.system.holders[bit].iter().map(|holder| holder.0));
    }

    fn undo_to(&mut self, length: usize) {
        for bit in self.trail.split_off(length) {
            if let Some(value) = self.values[bit].take() {
                self.narrow(bit, value, -1.0);
            }
        }
    }

    fn narrow(&mut self, bit: usize, value: bool, direction: f64) {
        for &(index, coefficient) in &self.system.holders[bit] {
            if value == (coefficient > 0.0) {
                self.reach[index].0 += direction * coefficient.abs();
            } else {
                self.reach[index].1 -= direction * coefficient.abs();
            }
        }
    }
}
