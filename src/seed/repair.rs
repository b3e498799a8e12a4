//! All constraints as linear conditions, and a random walk that mends the broken ones.

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::base::random::Random;
use crate::problem::{Bits, Condition, Domain, Problem};

/// The operations spent on mending.
const REPAIR_WORK: usize = 30_000_000;
/// How often a random bit is flipped when every candidate breaks something, as in WalkSAT.
const RANDOM_FLIP_CHANCE: f64 = 0.5;
/// The most bits of one condition that are compared in a step.
const MOST_COMPARED: usize = 32;
/// A walk on a few bits has soon been everywhere, so it gets only this many operations for each string.
const WORK_PER_STRING: usize = 2000;
/// The operations of a step beside those for its terms.
const STEP_WORK: usize = 16;

/// The constraints of a penalised problem on its variables, in one component.
pub(super) struct System {
    pub(super) conditions: Vec<Condition>,
    /// For each bit, the conditions that hold it and its coefficient there.
    pub(super) holders: Vec<Vec<(usize, f64)>>,
    pub(super) surplus: usize,
    /// For each condition, how far the sum may rise from its least and fall from its greatest.
    margins: Vec<(f64, f64)>,
}

impl System {
    pub(super) fn new(problem: &Problem, surplus: usize) -> Self {
        let mut conditions = problem.conditions().to_vec();
        let hard = problem.indexed_cost().hard_products();
        conditions.extend(hard.map(|all| Condition::not_all(all.iter().map(|one| (one.bit(), one.value())))));
        if let Domain::Counts(counts) = problem.domain() {
            conditions.extend(counts.groups.iter().map(|group| {
                let ones = (group.least + surplus) as f64;
                Condition {
                    coefficients: group.bits.iter().map(|&bit| (bit, 1.0)).collect(),
                    low: ones,
                    high: ones,
                }
            }));
        }
        let mut holders = vec![Vec::new(); problem.variable_bits()];
        for (index, condition) in conditions.iter().enumerate() {
            for &(bit, value) in &condition.coefficients {
                holders[bit].push((index, value));
            }
        }
        let margin = |condition: &Condition| {
            let (least, most) = condition.extent();
            (condition.high - least, most - condition.low)
        };
        Self { margins: conditions.iter().map(margin).collect(), conditions, holders, surplus }
    }

    /// The shares of the conditions' margins that this value of a bit uses up.
    pub(super) fn load(&self, bit: usize, value: bool) -> f64 {
        let share = |&(index, coefficient): &(usize, f64)| {
            let (rise, fall) = self.margins[index];
            coefficient.abs()
                / (if value == (coefficient > 0.0) { rise } else { fall }).max(coefficient.abs())
        };
        self.holders[bit].iter().map(share).sum()
    }
}

/// How far a sum lies outside its limits: positive above them, negative below.
fn overshoot(condition: &Condition, sum: f64) -> f64 {
    (sum - condition.high).max(0.0) + (sum - condition.low).min(0.0)
}

/// The first feasible string that the walk meets, or else the one with the fewest broken conditions.
pub(super) fn repair(system: &System, mut x: Bits, random: &mut Random) -> Bits {
    let System { conditions, holders, .. } = system;
    let sum = |condition: &Condition| {
        condition.coefficients.iter().filter(|term| x[term.0]).map(|term| term.1).sum()
    };
    let mut sums: Vec<f64> = conditions.iter().map(sum).collect();
    let is_broken = |index: usize, sum: f64| overshoot(&conditions[index], sum) != 0.0;
    let mut broken: Vec<usize> = (0..sums.len()).filter(|&index| is_broken(index, sums[index])).collect();
    let (mut best, mut fewest, mut work) = (x.clone(), broken.len(), 0);
    let most = REPAIR_WORK.min(WORK_PER_STRING << x.len().min(16));
    while let Some(&index) = broken.choose(random).filter(|_| work < most) {
        let step = |bit: usize, coefficient: f64| if x[bit] { -coefficient } else { coefficient };
        let (terms, excess) = (&conditions[index].coefficients, overshoot(&conditions[index], sums[index]));
        let helping = terms.iter().filter(|&&(bit, coefficient)| step(bit, coefficient) * excess < 0.0);
        let helping: Vec<usize> = helping.map(|term| term.0).collect();
        let breaks = |bit: usize| {
            let newly = |&&(other, by): &&(usize, f64)| {
                (other == index || !is_broken(other, sums[other]))
                    && is_broken(other, sums[other] + step(bit, by))
            };
            (holders[bit].iter().filter(newly).count(), bit)
        };
        let sample: Vec<(usize, usize)> =
            helping.sample(random, MOST_COMPARED).map(|&bit| breaks(bit)).collect();
        let Some(&(damage, gentlest)) = sample.iter().min_by_key(|entry| entry.0) else { break };
        let bit = if damage > 0 && random.random_bool(RANDOM_FLIP_CHANCE) { sample[0].1 } else { gentlest };
        for &(other, coefficient) in &holders[bit] {
            let was_broken = is_broken(other, sums[other]);
            sums[other] += step(bit, coefficient);
            if !was_broken && is_broken(other, sums[other]) {
                broken.push(other);
            }
        }
        x[bit] ^= true;
        broken.retain(|&other| is_broken(other, sums[other]));
        work += STEP_WORK
            + terms.len()
            + broken.len()
            + sample.iter().map(|entry| holders[entry.1].len()).sum::<usize>();
        if broken.len() < fewest {
            (best, fewest, work) = (x.clone(), broken.len(), work + x.len() / 16);
        }
    }
    best
}

/// Flips the last bits of each group until its count is right. The walk keeps the counts that it starts with.
pub(super) fn force_counts(problem: &Problem, surplus: usize, x: &mut [bool]) {
    let Domain::Counts(counts) = problem.domain() else { return };
    for group in &counts.groups {
        let mut bits = group.bits.clone();
        bits.sort_by_key(|&bit| !x[bit]);
        for (place, bit) in bits.into_iter().enumerate() {
            x[bit] = place < group.least + surplus;
        }
    }
}
