//! The paper's hard instances: those on which its classical algorithm seldom finds a good solution.

use rand::RngExt;

use super::generate::Family;
use super::ratio::{Scale, is_good};
use crate::ansatz::Rival;
use crate::base::random::stream;
use crate::base::{Error, Result};
use crate::problem::{Bits, Kind, MoveGraph, Problem, Space};
use crate::seed::{self, Request, Seeder};
use crate::simulate::Limits;
use crate::simulate::rivals::Spectrum;

/// An instance is hard if fewer than this share of its roundings are good.
const HARD: f64 = 0.05;

/// The instances that are drawn in the search for one that is hard.
const MOST_DRAWS: u32 = 20_000;

/// The paper's number of roundings.
pub(crate) const ROUNDINGS: usize = 10_000;

/// Every solution of an instance is listed, to know the mean and the best.
const SIZES: std::ops::RangeInclusive<usize> = 6..=24;

/// What the paper says about each of its two kinds.
pub(super) struct Protocol {
    pub(super) title: &'static str,
    pub(super) noun: &'static str,
    pub(super) seeder: &'static str,
    /// The ratios from which a solution is good. The first decides what is hard.
    pub(super) thresholds: &'static [f64],
    /// The k of POGSᵏ.
    pub(super) runs: usize,
}

pub(super) fn protocol(kind: Kind) -> Result<Protocol> {
    match kind {
        Kind::MaxSat => Ok(Protocol {
            title: "Max 3SAT",
            noun: "variables",
            seeder: "KZ",
            thresholds: &[0.7, 0.8],
            runs: 10,
        }),
        Kind::MaxBisection => Ok(Protocol {
            title: "Max Bisection",
            noun: "vertices",
            seeder: "FL",
            thresholds: &[0.99],
            runs: 5,
        }),
        _ => {
            Err(Error::input(format!("the paper has no hard {kind} instances; use max-sat or max-bisection")))
        }
    }
}

/// Refuses a kind or a size that the paper's protocol does not cover.
pub(crate) fn admit(kind: Kind, size: usize) -> Result<()> {
    protocol(kind)?;
    if !SIZES.contains(&size) {
        let (least, most) = SIZES.into_inner();
        return Err(Error::input(format!(
            "--size is {size}, but the paper's ratio needs every solution listed; give {least} to {most}"
        )));
    }
    if kind == Kind::MaxBisection && size % 2 == 1 {
        return Err(Error::input(format!(
            "--size is {size}, but the paper bisects even graphs; give an even number"
        )));
    }
    Ok(())
}

/// An instance, with all its solutions and the roundings of the paper's relaxation.
pub(crate) struct Instance {
    /// Its file.
    pub(crate) text: String,
    /// How many instances were drawn to find it, itself included.
    pub(super) draws: u32,
    /// The `--rng-seed` of its roundings.
    pub(super) rng_seed: u32,
    pub(super) problem: Problem,
    pub(super) roundings: Vec<Bits>,
    /// The whole problem, from the first rounding.
    pub(super) space: Space,
    pub(super) spectrum: Spectrum,
    /// For the spectrum's costs.
    pub(super) scale: Scale,
}

fn round(problem: &Problem, rng_seed: u32, roundings: usize) -> Result<Vec<Bits>> {
    let request =
        Request { seeder: Some(Seeder::Sdp), roundings, rng_seed: rng_seed.into(), component: None };
    Ok(seed::find(problem, &request)?.candidates)
}

/// Whether so many good roundings lie six deviations above the limit, so that no more need be drawn.
fn is_surely_easy(good: usize, roundings: usize) -> bool {
    let expected = HARD * roundings as f64;
    good as f64 > expected + 6.0 * expected.sqrt() + 2.0
}

impl Instance {
    /// The first instance that `accepts`, among the draws for `index`. Each index has draws of its own.
    fn first(
        family: &Family,
        (rng_seed, index): (u64, u32),
        roundings: usize,
        accepts: impl Fn(&mut Self) -> Result<bool>,
    ) -> Result<Self> {
        for draws in 1..=MOST_DRAWS {
            let mut random = stream(rng_seed, u64::from(draws - 1) << 32 | u64::from(index));
            let (text, rng_seed) = (family.draw(&mut random), random.random());
            let problem = family.problem(&text)?;
            let roundings = round(&problem, rng_seed, roundings)?;
            let space = problem.whole(&roundings[0], MoveGraph::All)?.space;
            let uniform = Rival::Grover { threshold: None, moves: space.moves.clone() };
            let spectrum = Spectrum::new(&space, &uniform, &Limits::default())?;
            let best = spectrum.cost.iter().copied().fold(0.0, f64::min);
            let scale = Scale { guess: spectrum.guess().unwrap_or(best), best };
            let mut instance = Self { text, draws, rng_seed, problem, roundings, space, spectrum, scale };
            if accepts(&mut instance)? {
                return Ok(instance);
            }
        }
        Err(Error::failure(format!(
            "none of {MOST_DRAWS} instances of size {} is hard; raise --size",
            family.size()
        )))
    }

    /// Instance `index` of a family, whether hard or not.
    pub(super) fn any(family: &Family, rng_seed: u64, index: u32, roundings: usize) -> Result<Self> {
        Self::first(family, (rng_seed, index), roundings, |_| Ok(true))
    }

    /// Hard instance `index` of a family. A few roundings are enough to pass over most of the easy ones.
    pub(crate) fn hard(family: &Family, rng_seed: u64, index: u32, roundings: usize) -> Result<Self> {
        Self::first(family, (rng_seed, index), roundings.min(100), |instance| {
            let threshold = protocol(instance.problem.kind())?.thresholds[0];
            loop {
                let drawn = instance.roundings.len();
                let good =
                    instance.roundings.iter().filter(|x| is_good(instance.ratio(x), threshold)).count();
                if drawn >= roundings || is_surely_easy(good, drawn) {
                    return Ok((good as f64) < HARD * drawn as f64);
                }
                instance.roundings = round(&instance.problem, instance.rng_seed, roundings.min(10 * drawn))?;
            }
        })
    }

    pub(super) fn ratio(&self, x: &Bits) -> f64 {
        let Spectrum { strings, cost, origin, .. } = &self.spectrum;
        let listed = strings.binary_search(&x.to_index()).map(|place| cost[place]);
        self.scale.ratio(listed.unwrap_or_else(|_| self.problem.cost(x) - origin.0))
    }
}
