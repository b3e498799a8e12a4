//! Plain local search: the yardstick that a circuit's result is shown beside.

use crate::base::{Monitor, Result};
use crate::problem::{
    Bits, Cardinality, Cursor, Domain, MoveKey, Partners, Problem, Tsp, exchanges, improving_pairs,
};

/// The search stops after about this many operations, even if it could go on.
const SEARCH_WORK: usize = 200_000_000;
/// The operations spent on one look at the pairs of moves of a penalised problem.
const PAIR_WORK: usize = 2_000_000;
/// A smaller gain is rounding error: as a share of the largest term, and of a tour's length.
const LEAST_GAIN: f64 = 1e-13;
const LEAST_TOUR_GAIN: f64 = 1e-12;
/// The operations of trying one swap and one reversal in a tour.
const TOUR_PAIR_WORK: usize = 20;
/// A long tour tries so few pairs of positions in a sweep that the work allows this many sweeps.
const LEAST_TOUR_SWEEPS: usize = 5;

/// Makes improving changes until there are none. It stays in the seed's component, and stays feasible.
///
/// The changes are the problem's moves, exchanges of up to three members for independent sets and covers,
/// pairs of moves under penalties or a user's own moves, and reversals of a stretch of a tour.
pub(crate) fn local_optimum(problem: &Problem, seed: &Bits, monitor: &Monitor) -> Result<Bits> {
    if let Some(tsp) = problem.as_tsp() {
        return improve_tour(problem, tsp, seed, monitor);
    }
    let largest =
        problem.indexed_cost().products.iter().take(problem.indexed_cost().soft).map(|(size, _)| size.abs());
    let mut climber =
        Climber { cursor: Cursor::new(problem, seed), floor: LEAST_GAIN * largest.fold(0.0, f64::max) };
    let sweep_work = 8 * problem.bits() * climber.cursor.degree();
    let mut work = 0;
    while work < SEARCH_WORK {
        monitor.check()?;
        work += sweep_work;
        if climber.sweep() {
            continue;
        }
        if !problem.is_penalised() && !matches!(problem.domain(), Domain::Custom { .. }) {
            break;
        }
        work += 4 * PAIR_WORK.min(sweep_work * problem.bits());
        let pairs = improving_pairs(&mut climber.cursor, PAIR_WORK);
        if !climber.attempt_each(pairs.into_iter().map(|pair| pair.moves)) {
            break;
        }
    }
    // A penalty with rounded coefficients could hide a broken constraint.
    let found = climber.cursor.solution();
    Ok(if problem.is_feasible(&found) || !problem.is_feasible(seed) { found } else { seed.clone() })
}

struct Climber<'a> {
    cursor: Cursor<'a>,
    /// A smaller gain is rounding error.
    floor: f64,
}

impl Climber<'_> {
    /// Makes the moves if together they gain.
    fn attempt(&mut self, moves: &[MoveKey]) -> bool {
        let gain = if let [tau] = moves {
            self.cursor.gain(*tau).unwrap_or(0.0)
        } else {
            self.cursor.joint_gain(moves)
        };
        if gain > self.floor {
            self.cursor.apply_all(moves);
        }
        gain > self.floor
    }

    /// Attempts all of some sequences of moves, and tells whether any gained.
    fn attempt_each(&mut self, sequences: impl Iterator<Item = impl AsRef<[MoveKey]>>) -> bool {
        let mut gained = false;
        for moves in sequences {
            gained |= self.attempt(moves.as_ref());
        }
        gained
    }

    /// Tries every move once, and tells whether any gained.
    fn sweep(&mut self) -> bool {
        let problem = self.cursor.problem();
        match problem.domain() {
            Domain::Counts(counts) => self.sweep_swaps(counts),
            Domain::Packing { adjacency, member } => {
                let found = exchanges(&self.cursor, adjacency, *member);
                self.attempt_each(
                    found.iter().filter(|exchange| exchange.gain > 0.0).map(|exchange| &exchange.moves),
                )
            }
            Domain::Custom { moves, .. } => {
                self.attempt_each((0..moves.len()).map(|index| [MoveKey::Own(index)]))
            }
            Domain::Free | Domain::Tours { .. } => {
                self.attempt_each((0..problem.variable_bits()).map(|bit| [MoveKey::Flip(bit)]))
            }
        }
    }

    fn sweep_swaps(&mut self, counts: &Cardinality) -> bool {
        let flips = counts.ungrouped(self.cursor.problem().variable_bits());
        let mut gained = self.attempt_each(flips.into_iter().map(|bit| [MoveKey::Flip(bit)]));
        for group in &counts.groups {
            let mut partners = Partners::new(&self.cursor, &group.bits);
            for &one in &group.bits {
                if self.cursor.bit(one)
                    && let Some(zero) = partners.best(&self.cursor, one)
                {
                    gained |= self.attempt(&[MoveKey::Swap(one, zero)]);
                }
            }
        }
        gained
    }
}

/// Swaps and 2-opt reversals. In a very long tour they join only positions that are close in it.
fn improve_tour(problem: &Problem, tsp: &Tsp, seed: &Bits, monitor: &Monitor) -> Result<Bits> {
    let n = tsp.cities.len();
    let reach = SEARCH_WORK / (LEAST_TOUR_SWEEPS * TOUR_PAIR_WORK) / n;
    let floor = LEAST_TOUR_GAIN * problem.objective(seed).abs();
    let mut x = seed.clone();
    for _ in 0..SEARCH_WORK / (TOUR_PAIR_WORK * n * reach.min(n)) {
        monitor.check()?;
        let mut tour = tsp.tour(&x);
        let mut reversed = false;
        for first in 1..n {
            reversed |= reverse_from(tsp, &mut tour, first, reach, floor);
        }
        let mut climber = Climber { cursor: Cursor::new(problem, &Tsp::encode(&tour)), floor };
        let swaps =
            (0..n - 1).flat_map(|p| (p + 1..n - 1).take(reach).map(move |q| [MoveKey::Segments(p, q)]));
        let swapped = climber.attempt_each(swaps);
        x = climber.cursor.solution();
        if !(reversed || swapped) {
            break;
        }
    }
    Ok(x)
}

/// Reverses the stretch from `first` on that gains the most, if any gains.
fn reverse_from(tsp: &Tsp, tour: &mut [usize], first: usize, reach: usize, floor: f64) -> bool {
    let leg = |from: usize, to: usize| tsp.distance(tour[from], tour[to % tour.len()]);
    let (mut best_last, mut best_gain) = (first, floor);
    // What the legs within the stretch gain by being run backwards, where distances differ by direction.
    let mut inside = 0.0;
    for last in (first + 1..tour.len()).take(reach) {
        inside += leg(last - 1, last) - leg(last, last - 1);
        let gain = inside + leg(first - 1, first) + leg(last, last + 1)
            - leg(first - 1, last)
            - leg(first, last + 1);
        if gain > best_gain {
            (best_last, best_gain) = (last, gain);
        }
    }
    tour[first..=best_last].reverse();
    best_last > first
}
