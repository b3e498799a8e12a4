//! A problem as any string of a window sees it. Judging one takes no longer for a larger problem.
//!
//! The cost of a [`super::Space`] is right only where the moves lead. Noise leads everywhere, and this is right there too.

use std::collections::BTreeMap;

use super::constraint::PenaltyRow;
use super::domain::{Cardinality, Domain, is_permutation, read_segments, write_segments};
use super::fold::OpenBits;
use super::indexed_cost::{IndexedCost, index_products};
use super::kinds::Tsp;
use super::products::Products;
use super::{Bits, Condition, Move, Problem, Rounding, Solution, Window};

/// The objective, the constraints and the penalty over circuit bits, with all other bits frozen at the seed.
pub(crate) struct WindowedProblem<'a> {
    rounding: Rounding,
    form: WindowedForm<'a>,
}

#[allow(clippy::large_enum_variant, reason = "there is one for each window, and every shot reads it")]
enum WindowedForm<'a> {
    Bits(WindowedBits),
    Tour(WindowedTour<'a>),
}

impl<'a> WindowedProblem<'a> {
    /// It takes time linear in the problem.
    pub(crate) fn new(problem: &'a Problem, seed: &Bits, window: Option<&Window>) -> Self {
        match problem.as_tsp() {
            // The legs that stay are not at hand, so the whole length stands for the terms that can change.
            Some(tsp) => Self {
                rounding: Rounding::of_terms([problem.objective(seed)]),
                form: WindowedForm::Tour(WindowedTour::new(problem, tsp, seed, window)),
            },
            None => Self {
                rounding: problem.rounding_in(window),
                form: WindowedForm::Bits(WindowedBits::new(problem, seed, window)),
            },
        }
    }

    pub(crate) fn rounding(&self) -> Rounding {
        self.rounding
    }

    /// By how much the objective of `x` is better than the seed's, and exactly 0 if that is rounding. `None` if `x`
    /// is infeasible.
    pub(crate) fn gain(&self, x: &[bool]) -> Option<f64> {
        match &self.form {
            WindowedForm::Bits(bits) => bits.is_feasible(x).then(|| bits.gain(x, self.rounding)),
            WindowedForm::Tour(tour) => {
                let gain = tour.gain(x)?;
                Some(if gain.abs() <= self.rounding.tolerance() { 0.0 } else { gain })
            }
        }
    }

    /// The cost f of `x`, feasible or not, less that of the seed without any penalty. What is no tour costs infinity.
    pub(crate) fn rise(&self, x: &[bool]) -> f64 {
        let WindowedForm::Bits(bits) = &self.form else {
            return self.gain(x).map_or(f64::INFINITY, |gain| -gain);
        };
        let broken = bits.hard.iter().filter(|(_, literals)| literals.iter().all(|literal| literal.holds(x)));
        bits.penalty * (bits.hard.constant + broken.count() as f64) + self.penalty(x)
            - bits.gain(x, self.rounding)
    }

    /// The penalty of a feasible string, which it has if its slack bits are off.
    pub(crate) fn penalty(&self, x: &[bool]) -> f64 {
        let WindowedForm::Bits(bits) = &self.form else { return 0.0 };
        let excess = bits.rows.iter().fold(bits.frozen_excess, |sum, row| sum + row.excess(row.residual(x)));
        bits.penalty * excess
    }
}

impl Problem {
    /// As [`Problem::decode`], for a string that is already judged to be feasible with this objective.
    pub(crate) fn feasible_solution(&self, x: &[bool], objective: f64) -> Solution {
        let bits = x[..self.variable_bits()].iter().copied().collect();
        Solution { bits, objective, feasible: true, violation: None, answer: self.formulation().answer(x) }
    }
}

/// Any problem but a tour.
struct WindowedBits {
    /// The seed over circuit bits.
    seed: Bits,
    /// The products that the window can change.
    objective: Products,
    in_products: Vec<Vec<(u32, bool)>>,
    /// A 1 for each hard clause that is broken.
    hard: Products,
    conditions: Vec<Condition>,
    /// The groups of a [`Domain::Counts`], and the most ones that each may hold beyond its least.
    groups: Vec<WindowedGroup>,
    spare: i64,
    /// The rows that hold a circuit bit, and the summed excess of the others.
    rows: Vec<PenaltyRow>,
    frozen_excess: f64,
    penalty: f64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct WindowedGroup {
    bits: Vec<usize>,
    /// The group's frozen ones, less the least that it must hold.
    frozen_surplus: i64,
}

impl WindowedBits {
    fn new(problem: &Problem, seed: &Bits, window: Option<&Window>) -> Self {
        let bits = window.map_or_else(|| (0..seed.len()).collect(), |window| window.bits.clone());
        let (open, cost) = (OpenBits::new(seed, &bits), problem.indexed_cost());
        let objective = fold_objective(cost, &open);
        let mut windowed = Self {
            seed: seed.select(&bits),
            in_products: index_products(&objective, bits.len()),
            objective,
            hard: Products::default(),
            conditions: open.conditions(problem),
            groups: Vec::new(),
            spare: 0,
            rows: Vec::new(),
            frozen_excess: 0.0,
            penalty: cost.penalty,
        };
        windowed.add_domain(problem.domain(), &open, seed);
        for literals in cost.hard_products().filter(|literals| !open.is_dead(literals)) {
            windowed.hard.add(1.0, open.open_literals(literals));
        }
        for row in &cost.rows {
            let (terms, frozen) = open.split(row.terms.iter().chain(&row.slack));
            if terms.is_empty() {
                windowed.frozen_excess += row.excess(frozen - row.target);
            } else {
                let target = row.target - frozen;
                windowed.rows.push(PenaltyRow { terms, target, room: row.room, slack: Vec::new() });
            }
        }
        windowed
    }

    fn add_domain(&mut self, domain: &Domain, open: &OpenBits, seed: &Bits) {
        match domain {
            Domain::Free | Domain::Tours { .. } => {}
            Domain::Counts(cardinality) => self.add_groups(cardinality, open, seed),
            Domain::Packing { adjacency, member } => {
                for vertex in 0..adjacency.node_count() {
                    for &other in adjacency.neighbors_slice(vertex).iter().filter(|&&other| other > vertex) {
                        self.forbid(&[(vertex, *member), (other, *member)], open, seed);
                    }
                }
            }
            Domain::Custom { moves, start } => {
                let moved = Bits::with_ones(start.len(), moves.iter().flat_map(Move::targets));
                for bit in moved.positions(false) {
                    self.forbid(&[(bit, !start[bit])], open, seed);
                }
            }
        }
    }

    fn add_groups(&mut self, cardinality: &Cardinality, open: &OpenBits, seed: &Bits) {
        for group in &cardinality.groups {
            let frozen_ones = group.bits.iter().filter(|&&bit| open.slot(bit).is_none() && seed[bit]).count();
            self.groups.push(WindowedGroup {
                bits: group.bits.iter().filter_map(|&bit| open.slot(bit)).collect(),
                frozen_surplus: frozen_ones as i64 - group.least as i64,
            });
        }
        // Of a feasible seed's groups outside the window, one says what all say.
        self.groups.sort();
        self.groups.dedup();
        self.spare = cardinality.spare as i64;
    }

    /// Makes a string infeasible if all these problem bits hold the values beside them.
    fn forbid(&mut self, literals: &[(usize, bool)], open: &OpenBits, seed: &Bits) {
        if literals.iter().all(|&(bit, value)| open.slot(bit).is_some() || seed[bit] == value) {
            let in_window = literals.iter().filter_map(|&(bit, value)| Some((open.slot(bit)?, value)));
            self.conditions.push(Condition::not_all(in_window));
        }
    }

    fn gain(&self, x: &[bool], rounding: Rounding) -> f64 {
        rounding.fall(&self.objective, self.objective.len(), &self.in_products, &self.seed, x)
    }

    fn is_feasible(&self, x: &[bool]) -> bool {
        let surplus = |group: &WindowedGroup| {
            group.frozen_surplus + group.bits.iter().filter(|&&bit| x[bit]).count() as i64
        };
        let first = self.groups.first().map_or(0, surplus);
        (0..=self.spare).contains(&first)
            && self.groups.iter().all(|group| surplus(group) == first)
            && self.conditions.iter().all(|condition| condition.holds(x))
    }
}

/// The objective's products over circuit bits. Those that become equal are one: in a dense problem, a bit's
/// products with all frozen bits are a single term.
fn fold_objective(cost: &IndexedCost, open: &OpenBits) -> Products {
    let (mut products, mut shortened) = (Products::default(), BTreeMap::new());
    for (coefficient, literals) in cost.products.iter().take(cost.soft) {
        let in_window = open.open_literals(literals);
        let width = in_window.clone().count();
        if width == literals.len() {
            products.add(coefficient, in_window);
        } else if width > 0 && !open.is_dead(literals) {
            *shortened.entry(in_window.collect::<Vec<_>>()).or_insert(0.0) += coefficient;
        }
    }
    for (literals, coefficient) in shortened {
        products.add(coefficient, literals);
    }
    products
}

/// A tour with some open positions.
struct WindowedTour<'a> {
    tsp: &'a Tsp,
    /// The city that each value of a segment stands for.
    cities: Vec<usize>,
    /// The legs that begin or end at an open position, and their length in the seed.
    legs: Vec<[LegEnd; 2]>,
    seed_length: f64,
    /// Whether the frozen positions hold each of the other cities once. A report from a file may say otherwise.
    can_close: bool,
}

#[derive(Clone, Copy)]
enum LegEnd {
    City(usize),
    Segment(usize),
}

impl<'a> WindowedTour<'a> {
    fn new(problem: &Problem, tsp: &'a Tsp, seed: &Bits, window: Option<&Window>) -> Self {
        let tour = tsp.tour(seed);
        let all = || (1..tour.len()).collect::<Vec<_>>();
        let positions = window.map_or_else(all, |window| window.positions.clone());
        let cities = window.map_or_else(all, |window| window.cities.clone());
        let mut ends: Vec<LegEnd> = tour.iter().copied().map(LegEnd::City).collect();
        for (segment, &position) in positions.iter().enumerate() {
            ends[position] = LegEnd::Segment(segment);
        }
        let (mut legs, mut seed_length) = (Vec::new(), 0.0);
        for here in 0..tour.len() {
            let next = (here + 1) % tour.len();
            if matches!([ends[here], ends[next]], [LegEnd::City(_), LegEnd::City(_)]) {
                continue;
            }
            legs.push([ends[here], ends[next]]);
            // As in the objective, a leg to a city that does not exist counts nothing.
            if tour[here].max(tour[next]) < tour.len() {
                seed_length += tsp.distance(tour[here], tour[next]);
            }
        }
        let in_order = write_segments(&(0..cities.len()).collect::<Vec<_>>());
        let can_close = problem.is_feasible(&problem.problem_bits(window, seed, &in_order));
        Self { tsp, cities, legs, seed_length, can_close }
    }

    fn gain(&self, x: &[bool]) -> Option<f64> {
        let order = read_segments(x, self.cities.len());
        if !self.can_close || !is_permutation(&order) {
            return None;
        }
        let city = |end: LegEnd| match end {
            LegEnd::City(city) => city,
            LegEnd::Segment(segment) => self.cities[order[segment]],
        };
        let length: f64 = self.legs.iter().map(|&[from, to]| self.tsp.distance(city(from), city(to))).sum();
        Some(self.seed_length - length)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problem::strategies::{Seeded, Variety, config, problems_of};
    use crate::problem::{Kind, MoveGraph};

    /// The bits or positions that `mask` picks, in falling order, since a file may list them in any.
    fn window_of(problem: &Problem, seed: &Bits, mask: u64) -> Option<Window> {
        let picks = |place: &usize| mask >> (place % 64) & 1 == 1;
        let Some(tsp) = problem.as_tsp() else {
            let bits = (0..seed.len()).rev().filter(picks).take(7).collect();
            return Some(Window { bits, ..Window::default() });
        };
        let positions: Vec<usize> = (1..problem.variables()).rev().filter(picks).collect();
        let cities = positions.iter().rev().map(|&position| tsp.tour(seed)[position]).collect();
        (positions.len() >= 2).then(|| Window { bits: Vec::new(), positions, cities })
    }

    proptest! {
        #![proptest_config(config(96))]

        #[test]
        fn every_string_of_a_window_is_judged_as_the_whole_problem_judges_it(
            Seeded { problem, mut seed } in problems_of(Variety::ALL, 3..=8),
            mask: u64,
            is_whole in prop::bool::weighted(0.2),
            damage in prop::option::weighted(0.3, 0..64usize),
        ) {
            let window = window_of(&problem, &seed, mask).filter(|_| !is_whole || seed.len() > 8);
            if let Some(place) = damage.filter(|_| problem.kind() != Kind::Tsp) {
                let bit = place % seed.len();
                seed[bit] ^= true;
            }
            let windowed = WindowedProblem::new(&problem, &seed, window.as_ref());
            let width = window.as_ref().map_or(seed.len(), Window::width);
            let score = |x: &[bool]| problem.sense().sign() * problem.objective(x);
            for x in (0..1 << width).map(|index| Bits::from_index(index, width)) {
                let whole = problem.problem_bits(window.as_ref(), &seed, &x);
                prop_assert_eq!(windowed.gain(&x).is_some(), problem.is_feasible(&whole), "at {}", x);
                if problem.kind() != Kind::Tsp {
                    let cost = problem.cost(&whole);
                    prop_assert!((score(&seed) + windowed.rise(&x) - cost).abs() < 1e-9 * cost.abs().max(1.0), "at {x}");
                }
                let Some(gain) = windowed.gain(&x) else { continue };
                prop_assert!((gain - (score(&seed) - score(&whole))).abs() < 1e-9, "at {x}");
                let penalty = problem.cost(&whole) - score(&whole);
                prop_assert!((windowed.penalty(&x) - penalty).abs() < 1e-9 * penalty.max(1.0), "at {x}");
            }
        }
    }

    #[test]
    fn a_dense_problem_leaves_only_the_windows_own_terms() {
        let edges = (0..60).flat_map(|a| (0..a).map(move |b| (a, b, 1.0 + (a * b % 7) as f64)));
        let (problem, seed) = (Problem::max_cut(60, edges).unwrap(), Bits::with_ones(60, 0..25));
        let ranking = problem.rank(&seed, MoveGraph::All, 4);
        let window = problem.window(&seed, MoveGraph::All, &ranking, 4).unwrap().window;
        // Two products for each of the six edges inside, and one for each value of each bit.
        assert_eq!(WindowedBits::new(&problem, &seed, window.as_ref()).objective.len(), 2 * 6 + 2 * 4);
    }
}
