//! The one generator of problems for property tests, and plain judges to compare with.
//!
//! A problem is built from [`Dice`]: plain lists of numbers, which `proptest` shrinks towards few bits and zero
//! weights. Its constraints are planted to hold at its seed.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner, contextualize_config};

use super::domain::{Domain, segment_width, write_segments};
use super::{Bits, Constraint, Metric, Move, MoveGraph, Polynomial, Problem, Sense, Space};
use crate::base::Result;

/// A kind of problem, or a variant of one that takes another path through the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub(crate) enum Variety {
    Cut,
    Bisection,
    /// Clauses of up to six literals.
    Sat,
    /// With hard clauses, which take a penalty.
    HardSat,
    IndependentSet,
    VertexCover,
    Portfolio,
    Tour,
    Knapsack,
    /// Of degree two or four.
    Polynomial,
    /// A polynomial with a range for its number of ones.
    Ones,
    /// A binary program that takes a penalty.
    Program,
    /// A binary program that becomes swaps in two groups, and flips of the other bits.
    Groups,
    /// Any moves at all, which need not conserve anything.
    Custom,
}

impl Variety {
    pub(crate) const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;
}

/// A problem and a feasible string of it, with its slack bits.
#[derive(Clone, Debug)]
pub(crate) struct Seeded {
    pub(crate) problem: Problem,
    pub(crate) seed: Bits,
}

impl Seeded {
    /// The whole walk from the seed.
    pub(crate) fn space(&self, graph: MoveGraph) -> Space {
        self.problem.whole(&self.seed, graph).expect("some move changes the seed").space
    }
}

/// So many cases, the same on every run, unless `PROPTEST_CASES` or `PROPTEST_RNG_SEED` asks for others.
pub(crate) fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(0);
    contextualize_config(ProptestConfig { cases, rng_seed, failure_persistence: None, ..Default::default() })
}

/// One value of a strategy, for a test that compares many or needs just some.
pub(crate) fn sample<S: Strategy>(strategy: S, rng_seed: u64) -> S::Value {
    let mut runner = TestRunner::new(ProptestConfig { rng_seed: RngSeed::Fixed(rng_seed), ..config(1) });
    strategy.new_tree(&mut runner).expect("the strategy has values").current()
}

/// Problems of every variety on up to eight bits, with weights of any size. The seed may be all there is.
pub(crate) fn problems() -> impl Strategy<Value = Seeded> + use<> {
    let scales = select(&[1.0, 1.0, 1.0, 1.0, 1e-3, 250.0, 1e-12, 1e12][..]);
    draw(Variety::ALL, prop_oneof![1 => 1..=2usize, 9 => 3..=8usize], scales)
}

/// Problems with weights near 1, whose seed some move changes. Slack bits come on top of `bits`.
pub(crate) fn problems_of(
    varieties: &[Variety],
    bits: RangeInclusive<usize>,
) -> impl Strategy<Value = Seeded> + use<> {
    let can_move = |case: &Seeded| case.problem.move_count(&case.seed, MoveGraph::All) > 0;
    draw(varieties, bits, Just(1.0)).prop_filter("no move changes the seed", can_move)
}

/// The whole walks of [`problems_of`].
pub(crate) fn spaces(
    varieties: &[Variety],
    bits: RangeInclusive<usize>,
) -> impl Strategy<Value = Space> + use<> {
    problems_of(varieties, bits).prop_map(|case| case.space(MoveGraph::All))
}

/// Spaces with some of their moves, in any order.
pub(crate) fn pruned(spaces: impl Strategy<Value = Space>) -> impl Strategy<Value = Space> {
    spaces.prop_flat_map(|space| {
        let count = space.moves.len();
        subsequence((0..count).collect::<Vec<_>>(), 1..=count).prop_shuffle().prop_map(move |kept| Space {
            moves: kept.iter().map(|&place| space.moves[place].clone()).collect(),
            gains: kept.iter().map(|&place| space.gains[place]).collect(),
            ..space.clone()
        })
    })
}

/// One of [`spaces`].
pub(crate) fn example(variety: Variety, bits: usize, rng_seed: u64) -> Space {
    sample(spaces(&[variety], bits..=bits), rng_seed)
}

/// A space without a problem behind it.
pub(crate) fn space_of(start: Bits, cost: Polynomial, moves: Vec<Move>) -> Space {
    let gains = moves.iter().map(|tau| cost.value(&start) - cost.value(&moved(&start, tau))).collect();
    Space { start, cost, moves, gains, penalised: None }
}

pub(crate) fn from_json(value: serde_json::Value) -> Problem {
    serde_json::from_value(value).unwrap()
}

/// τ(x).
pub(crate) fn moved(x: &Bits, tau: &Move) -> Bits {
    let mut y = x.clone();
    tau.apply(&mut y);
    y
}

/// Every string that the moves of a space connect to its start.
pub(crate) fn reached(space: &Space) -> BTreeSet<Bits> {
    let (mut seen, mut open) = (BTreeSet::from([space.start.clone()]), vec![space.start.clone()]);
    while let Some(x) = open.pop() {
        open.extend(space.moves.iter().map(|tau| moved(&x, tau)).filter(|y| seen.insert(y.clone())));
    }
    seen
}

/// Every string of a problem's variables, with the slack that suits it.
pub(crate) fn strings(problem: &Problem) -> Vec<Bits> {
    let bits = problem.variable_bits();
    (0..1 << bits).map(|index| problem.with_slack(&Bits::from_index(index, bits))).collect()
}

/// Some distinct bits in any order, each with a value, and a weight. It makes a clause, a term, a constraint or a move.
#[derive(Clone, Debug)]
struct Pick {
    bits: Vec<usize>,
    values: [bool; 6],
    weight: f64,
}

/// The random choices behind a problem on n bits. Each variety uses those that it needs.
#[derive(Clone, Debug)]
struct Dice {
    point: Vec<bool>,
    /// A permutation of the bits.
    order: Vec<usize>,
    /// n by n, of sizes up to 3, and mostly positive.
    table: Vec<Vec<f64>>,
    /// The table again, with a share of its entries zero.
    sparse: Vec<Vec<f64>>,
    picks: Vec<Pick>,
    /// Chooses among the variants of a variety.
    variant: usize,
}

fn draw<B: Strategy<Value = usize>, S: Strategy<Value = f64>>(
    varieties: &[Variety],
    bits: B,
    scales: S,
) -> impl Strategy<Value = Seeded> + use<B, S> {
    // Whole weights give ties, and angles that repeat.
    let densities = select(&[0.5, 0.3, 0.5, 0.3, 0.7, 0.7, 1.0, 0.1][..]);
    let all_dice =
        (bits, any::<bool>(), densities).prop_flat_map(|(n, whole, density)| dice(n, whole, density));
    let build = |(variety, dice, scale): (Variety, Dice, f64)| {
        let problem = dice.problem(variety, scale).expect("the dice make a valid problem");
        Seeded { seed: dice.seed(&problem), problem }
    };
    (select(varieties.to_vec()), all_dice, scales).prop_map(build)
}

fn dice(n: usize, whole: bool, density: f64) -> impl Strategy<Value = Dice> {
    let weight = move || {
        let size = (0.1..3.0f64).prop_map(move |size| if whole { size.ceil() } else { size });
        (size, prop::bool::weighted(0.3)).prop_map(|(size, negative)| if negative { -size } else { size })
    };
    let all: Vec<usize> = (0..n).collect();
    let pick = (subsequence(all.clone(), 1..=n.min(6)).prop_shuffle(), any::<[bool; 6]>(), weight());
    let picks = vec(pick.prop_map(|(bits, values, weight)| Pick { bits, values, weight }), n + 2..=3 * n);
    let entries = vec(vec((weight(), prop::bool::weighted(density)), n), n);
    (vec(any::<bool>(), n), Just(all).prop_shuffle(), entries, picks, 0..12usize).prop_map(
        |(point, order, entries, picks, variant)| {
            let table = |entry: fn(&(f64, bool)) -> f64| {
                entries.iter().map(|row| row.iter().map(entry).collect()).collect()
            };
            let sparse = table(|&(weight, kept)| if kept { weight } else { 0.0 });
            Dice { point, order, table: table(|&(weight, _)| weight), sparse, picks, variant }
        },
    )
}

impl Pick {
    fn clause(&self) -> Vec<i32> {
        let literal =
            |(&bit, positive): (&usize, bool)| if positive { bit as i32 + 1 } else { -1 - bit as i32 };
        self.bits.iter().zip(self.values).map(literal).collect()
    }

    fn to_move(&self) -> Move {
        let (bits, half) = (&self.bits, self.bits.len() / 2);
        if self.values[0] && half > 0 {
            return Move::swap_segments(bits[..half].to_vec(), bits[half..2 * half].to_vec());
        }
        Move::flip_if(bits[0], bits[1..].to_vec(), self.values[1] && half > 0)
    }
}

impl Dice {
    fn problem(&self, variety: Variety, scale: f64) -> Result<Problem> {
        let (n, variant) = (self.point.len(), self.variant);
        let pairs =
            (0..n).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|&(a, b)| self.sparse[a][b] != 0.0);
        let edges = pairs.clone().map(|(a, b)| (a, b, scale * self.sparse[a][b]));
        let corner = |size: usize, entry: fn(f64) -> f64| -> Vec<Vec<f64>> {
            let row = |a: usize| (0..size).map(|b| scale * entry(self.table[a % n][b % n])).collect();
            (0..size).map(row).collect()
        };
        let diagonal = (0..n).map(|i| scale * self.table[i][i]);
        let sense = if variant % 2 == 0 { Sense::Min } else { Sense::Max };
        let polynomial = |degree: usize| {
            let term = |(i, pick): (usize, &Pick)| {
                (pick.bits.iter().copied().take((i + 1) % (degree + 1)).collect(), scale * pick.weight)
            };
            Polynomial::new(self.picks.iter().enumerate().map(term))
        };
        let clauses = self.picks.iter().map(|pick| (pick.clause(), scale * pick.weight));
        match variety {
            Variety::Cut => Problem::max_cut(n, edges),
            Variety::Bisection => Problem::max_bisection(n, edges),
            // A file may hold an empty clause, a repeated literal and a tautology.
            Variety::Sat if variant < 3 => {
                Problem::max_sat(n, clauses.chain([vec![], vec![1, 1], vec![1, -1]].map(|odd| (odd, scale))))
            }
            Variety::Sat => Problem::max_sat(n, clauses),
            Variety::HardSat => Problem::max_sat(n, clauses)?.with_hard_clauses(self.hard_clauses()),
            Variety::IndependentSet => Problem::independent_set(n, pairs)?.with_vertex_weights(diagonal),
            Variety::VertexCover if variant < 6 => Problem::vertex_cover(n, pairs),
            Variety::VertexCover => {
                Problem::vertex_cover(n, pairs)?.with_vertex_weights(diagonal.map(f64::abs))
            }
            Variety::Portfolio => {
                let assets = (n / 2).max(1);
                let budget = (variant % 3).min(assets + 1) as i64 - 1;
                Problem::portfolio(
                    diagonal.take(assets).collect(),
                    corner(assets, |entry| entry),
                    budget,
                    0.3,
                )
            }
            Variety::Tour => {
                let cities = 1 + (2..).take_while(|&k| k * segment_width(k) <= n).last().unwrap_or(2);
                let distances = corner(cities, f64::abs);
                if variant < 6 {
                    return Problem::tsp(distances);
                }
                Problem::tsp_from_coordinates(distances.iter().map(|row| [row[0], row[1]]), Metric::Euclidean)
            }
            Variety::Knapsack => self.knapsack(diagonal.map(f64::abs)),
            Variety::Polynomial => Problem::polynomial(n, sense, polynomial(if variant < 6 { 2 } else { 4 })),
            Variety::Ones => {
                let least = (n / 2).saturating_sub(variant % 2).max(1);
                Problem::polynomial(n, sense, polynomial(3))?.with_ones(least..=n.min(least + variant % 3))
            }
            Variety::Program => Problem::binary_program(n, sense, polynomial(2), self.constraints()),
            Variety::Groups => {
                let groups = self.order[..n - n / 5].chunks((n - n / 5).div_ceil(2));
                let half_full = |bits: &[usize]| {
                    Constraint::equal(bits.iter().map(|&bit| (bit, 2.0)), 2.0 * (bits.len() / 2) as f64)
                };
                Problem::binary_program(n, sense, polynomial(2), groups.map(half_full))
            }
            Variety::Custom => {
                // The plain flip makes sure that the start is not all there is.
                let mut seen = BTreeSet::new();
                let moves = self.picks.iter().take(n + variant / 2).map(Pick::to_move);
                let moves = moves.chain([Move::flip(self.order[0])]).filter(|tau| seen.insert(tau.clone()));
                Problem::custom(polynomial(4), moves.collect(), self.point.iter().copied().collect())
            }
        }
    }

    fn sum_at_point(&self, terms: &[(usize, f64)]) -> f64 {
        terms.iter().filter(|&&(bit, _)| self.point[bit]).map(|(_, weight)| weight).sum()
    }

    /// Each holds at the point by its first literal.
    fn hard_clauses(&self) -> Vec<Vec<i32>> {
        let planted = |pick: &Pick| {
            let mut pick = Pick { bits: pick.bits.iter().copied().take(3).collect(), ..*pick };
            pick.values[0] = self.point[pick.bits[0]];
            pick.clause()
        };
        self.picks.iter().rev().take(1 + self.variant % 3).map(planted).collect()
    }

    /// Weights are whole or tenths, and some variants also limit the number of items.
    fn knapsack(&self, values: impl Iterator<Item = f64>) -> Result<Problem> {
        let unit = if self.variant.is_multiple_of(2) { 1.0 } else { 0.1 };
        let weights: Vec<f64> = self.table[0].iter().map(|entry| entry.abs().ceil()).collect();
        let packed = self.sum_at_point(&weights.iter().copied().enumerate().collect::<Vec<_>>());
        let items = values.zip(weights.iter().map(|weight| unit * weight));
        let problem = Problem::knapsack(items, unit * (packed + 0.5))?;
        let ones = self.point.iter().filter(|&&bit| bit).count();
        if self.variant < 3 { problem.with_ones(ones.saturating_sub(1)..=ones) } else { Ok(problem) }
    }

    /// An equality that is more than a count of ones, and up to two inequalities, all tight at the point.
    fn constraints(&self) -> Vec<Constraint> {
        let terms: Vec<_> = self.order.iter().copied().zip([1.0, 2.0, 1.0, -1.0]).collect();
        let mut constraints = vec![Constraint::equal(terms.clone(), self.sum_at_point(&terms))];
        for pick in &self.picks[..self.variant % 3] {
            let signs = pick.values.map(|positive| if positive { 1.0 } else { -1.0 });
            let terms: Vec<_> = pick.bits.iter().copied().zip(signs).take(3).collect();
            let sum = self.sum_at_point(&terms);
            let limit = if pick.weight > 0.0 { Constraint::at_most } else { Constraint::at_least };
            constraints.push(limit(terms, sum));
        }
        constraints
    }

    /// The point, changed as far as the domain needs.
    fn seed(&self, problem: &Problem) -> Bits {
        let mut x: Bits = self.point.iter().copied().cycle().take(problem.variable_bits()).collect();
        let rank = |item: &usize| self.order[item % self.order.len()];
        match problem.domain() {
            Domain::Counts(counts) if !problem.is_penalised() => {
                for group in &counts.groups {
                    let mut bits = group.bits.clone();
                    bits.sort_by_key(rank);
                    for (place, bit) in bits.into_iter().enumerate() {
                        x[bit] = place < group.least + (counts.spare + self.variant / 6) / 2;
                    }
                }
            }
            Domain::Packing { adjacency, member } => {
                x.fill(!member);
                for &vertex in &self.order[self.variant % 2..] {
                    Move::flip_if(vertex, adjacency.neighbors_slice(vertex).to_vec(), !member).apply(&mut x);
                }
            }
            Domain::Tours { positions } => {
                let mut values: Vec<usize> = (0..*positions).collect();
                values.sort_by_key(rank);
                x = write_segments(&values);
            }
            _ => {}
        }
        problem.with_slack(&x)
    }
}
