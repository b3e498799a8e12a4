//! The paper's hard instances: those on which its classical algorithm seldom finds a good solution.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::error::StudyError;
use super::family::InstanceFamily;
use super::ratio::{RatioScale, best_score, classical_shots, uniform_shots};
use crate::base::random::stream;
use crate::base::{Monitor, Result};
use crate::problem::{Bits, Kind, MoveGraph, Problem, Space};
use crate::seed::{SeedSettings, Seeder, find_seeds};
use crate::simulate::{Shots, SimulationSettings};

/// The paper calls an instance hard if fewer than this share of so many roundings are good.
const HARD_SHARE: f64 = 0.05;
pub(super) const PAPER_ROUNDINGS: usize = 10_000;

/// This many roundings pass over most easy instances. The others get so many times more, again and again.
const FIRST_ROUNDINGS: usize = 100;
const ROUNDINGS_GROWTH: usize = 10;

/// The search for one hard instance gives up after this many. Some small families have none.
const MOST_DRAWS: u32 = 20_000;

/// Every solution of an instance is listed, to know the mean and the best.
const LISTABLE_SIZES: RangeInclusive<usize> = 6..=24;

/// What the paper says about one of its two kinds.
pub(super) struct PaperSetup {
    pub(super) title: &'static str,
    /// What the size counts.
    pub(super) noun: &'static str,
    pub(super) seeder: &'static str,
    /// The ratios from which a solution is good. The first decides what is hard.
    pub(super) thresholds: &'static [f64],
    /// The k of POGSᵏ.
    pub(super) runs: usize,
}

const MAX_SAT: PaperSetup =
    PaperSetup { title: "Max 3SAT", noun: "variables", seeder: "KZ", thresholds: &[0.7, 0.8], runs: 10 };
const MAX_BISECTION: PaperSetup =
    PaperSetup { title: "Max Bisection", noun: "vertices", seeder: "FL", thresholds: &[0.99], runs: 5 };

pub(super) fn paper_setup(kind: Kind) -> Result<PaperSetup> {
    match kind {
        Kind::MaxSat => Ok(MAX_SAT),
        Kind::MaxBisection => Ok(MAX_BISECTION),
        _ => Err(StudyError::NotInPaper { kind }.into()),
    }
}

/// Refuses a kind or a size that the paper's protocol does not cover.
pub(super) fn admit(kind: Kind, size: usize) -> Result<()> {
    paper_setup(kind)?;
    if !LISTABLE_SIZES.contains(&size) {
        return Err(StudyError::Unlistable { size, allowed: LISTABLE_SIZES }.into());
    }
    if kind == Kind::MaxBisection && size % 2 == 1 {
        return Err(StudyError::OddBisection { size }.into());
    }
    Ok(())
}

/// An instance, with the scale of its ratio and the roundings of the paper's relaxation.
pub(super) struct StudyInstance {
    /// Its file.
    pub(super) text: String,
    /// How many instances were drawn to find it, itself included.
    pub(super) draws: u32,
    /// That of its roundings.
    pub(super) rng_seed: u32,
    pub(super) problem: Problem,
    /// The first is the seed.
    pub(super) roundings: Vec<Bits>,
    /// The roundings, scored.
    pub(super) rounded: Shots,
    /// The whole problem, from the seed.
    pub(super) space: Space,
    pub(super) scale: RatioScale,
}

/// The solutions that so many roundings of the paper's relaxation give.
fn rounded_solutions(
    problem: &Problem,
    rng_seed: u32,
    roundings: usize,
    monitor: &Monitor,
) -> Result<Vec<Bits>> {
    let (seeder, rng_seed, monitor) = (Some(Seeder::Sdp), rng_seed.into(), monitor.clone());
    Ok(find_seeds(problem, &SeedSettings { seeder, roundings, rng_seed, component: None, monitor })?
        .candidates)
}

/// Whether so many good roundings lie six deviations above the limit, so that no more need be drawn. Two more allow
/// for the long tail of small counts.
fn is_surely_easy(good: f64, roundings: usize) -> bool {
    let expected = HARD_SHARE * roundings as f64;
    good > expected + 6.0 * expected.sqrt() + 2.0
}

impl StudyInstance {
    /// Attempt `draws` at instance `index`. Each has a stream of its own, and the first has that of a plain instance.
    fn draw(
        family: &InstanceFamily,
        rng_seed: u64,
        index: u32,
        draws: u32,
        roundings: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut random = stream(rng_seed, u64::from(draws - 1) << 32 | u64::from(index));
        let (text, rng_seed) = (family.draw(&mut random), random.random());
        let problem = family.problem(&text)?;
        let roundings = rounded_solutions(&problem, rng_seed, roundings, monitor)?;
        let rounded = classical_shots(&problem, &roundings[0], &roundings, monitor)?;
        let space = problem.whole(&roundings[0], MoveGraph::All)?.space;
        let all =
            uniform_shots(&space, &SimulationSettings { monitor: monitor.clone(), ..Default::default() })?;
        let guess = all.mean_score().expect("the paper's problems have no infeasible string");
        let scale = RatioScale::new(&problem, guess, best_score(&all));
        Ok(Self { text, draws, rng_seed, problem, roundings, rounded, space, scale })
    }

    /// Instance `index` of a family, whether hard or not.
    pub(super) fn any(
        family: &InstanceFamily,
        rng_seed: u64,
        index: u32,
        roundings: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        Self::draw(family, rng_seed, index, 1, roundings, monitor)
    }

    /// Hard instance `index` of a family.
    pub(super) fn hard(
        family: &InstanceFamily,
        rng_seed: u64,
        index: u32,
        roundings: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        for draws in 1..=MOST_DRAWS {
            let mut instance =
                Self::draw(family, rng_seed, index, draws, roundings.min(FIRST_ROUNDINGS), monitor)?;
            if instance.proves_hard(roundings, monitor)? {
                return Ok(instance);
            }
        }
        Err(StudyError::NoneIsHard { draws: MOST_DRAWS, size: family.size }.into())
    }

    /// Draws more roundings until it is surely easy, or has all of `roundings`.
    fn proves_hard(&mut self, roundings: usize, monitor: &Monitor) -> Result<bool> {
        let threshold = paper_setup(self.problem.kind())?.thresholds[0];
        loop {
            let drawn = self.roundings.len();
            let good = self.rounded.weight(|outcome| self.scale.is_good(outcome.score, threshold));
            if drawn >= roundings || is_surely_easy(good, drawn) {
                return Ok(good < HARD_SHARE * drawn as f64);
            }
            self.roundings = rounded_solutions(
                &self.problem,
                self.rng_seed,
                roundings.min(ROUNDINGS_GROWTH * drawn),
                monitor,
            )?;
            self.rounded = classical_shots(&self.problem, &self.roundings[0], &self.roundings, monitor)?;
        }
    }
}
