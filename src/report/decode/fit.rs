//! Whether shots look like those of the report's circuit, or like their mirror images, or like random bits.
//!
//! Strings fall into classes whose chances the report predicts, so nothing is simulated. A class has the *evidence*
//! ln(1 + r), where r is its predicted chance over its share of all strings. The *fit* of some shots is their mean
//! evidence, on a scale from 0 for random bits to 1 for the prediction. Noise lowers it, and so does a wrong bit order.

use rand::RngExt;

use crate::base::{Monitor, Result, random};
use crate::problem::Bits;
use crate::report::error::CountsWarning;
use crate::report::{CERTAIN, Report};
use crate::simulate::{Outcome, Prediction, Scorer, Shots};

/// Up to this width, all strings are scored to find the classes' shares. Beyond it, as many are drawn.
const WIDEST_LISTED: usize = 12;
/// A random string of more bits changes so many terms that fewer are drawn.
const WIDEST_CHEAP: usize = 64;
const FEWER_DRAWS: usize = 256;
/// A circuit whose mean evidence exceeds that of random bits by less looks like them even when it runs well.
const LEAST_CONTRAST: f64 = 0.1;
/// A difference counts from so many standard errors on, which chance gives about once in 30,000 runs.
const SURE: f64 = 4.0;
/// Mirror images fit "far better" by this much. Noise that favours some strings can give a small lead.
const MIRROR_LEAD: f64 = 0.1;
/// Shots are like noise if their fit is within so many standard errors of 0, or in any case below the least fit.
const PLAUSIBLE: f64 = 2.0;
const LEAST_FIT: f64 = 0.01;

const SEED_CLASS: usize = 0;
const INFEASIBLE_CLASS: usize = 1;
/// The classes of the other feasible strings begin here.
const FIRST_FEASIBLE_CLASS: usize = 2;

/// The reason to doubt the shots, if the evidence is enough. `scored` are the outcomes of `strings`.
pub(super) fn doubt(
    report: &Report,
    scorer: &Scorer,
    strings: &[(&Bits, f64)],
    scored: &Shots,
    monitor: &Monitor,
) -> Result<Option<CountsWarning>> {
    let Some(prediction) = &report.prediction else { return Ok(None) };
    let classes = StringClasses::new(prediction, scorer.score(&report.ansatz.start, 1.0));
    let width = report.ansatz.start.len();
    let any_strings = scorer.shots(&random_strings(width), monitor)?.outcomes;
    let any_shares = classes.shares(&any_strings);
    // A class that no draw met is taken for half a draw.
    let rarest = 0.5 / any_strings.len() as f64;
    let evidence: Vec<f64> = classes
        .chances
        .iter()
        .zip(&any_shares)
        .map(|(chance, share)| libm::log1p(chance / share.max(rarest)))
        .collect();
    let [noise, predicted] =
        [&any_shares, &classes.chances].map(|shares| EvidenceMoments::of(&evidence, shares));
    let contrast = predicted.mean - noise.mean;
    if contrast < LEAST_CONTRAST {
        return Ok(None);
    }

    let mut mirror_images = Vec::with_capacity(strings.len());
    for &(bits, weight) in strings {
        monitor.check()?;
        mirror_images.push(scorer.score(&bits.iter().rev().copied().collect(), weight));
    }
    let [plain, mirrored] = [&scored.outcomes, &mirror_images]
        .map(|outcomes| EvidenceMoments::of(&evidence, &classes.shares(outcomes)));
    // A few shots can agree by chance, so their own variance is only a lower bound.
    let shots = scored.weight(|_| true);
    let usual = noise.variance.max(predicted.variance);
    let error = |measured: &EvidenceMoments| (measured.variance.max(usual) / shots).sqrt() / contrast;
    let lead = (mirrored.mean - plain.mean) / contrast;
    if lead > MIRROR_LEAD && lead > SURE * libm::hypot(error(&plain), error(&mirrored)) {
        return Ok(Some(CountsWarning::Mirrored));
    }

    let fit = (plain.mean - noise.mean) / contrast;
    let per_draw = if width > WIDEST_LISTED { 1.0 / any_strings.len() as f64 } else { 0.0 };
    let noise_error = (noise.variance * (1.0 / shots + per_draw)).sqrt() / contrast;
    let could_be_noise = fit < LEAST_FIT.max(PLAUSIBLE * noise_error);
    let could_be_sound = fit + SURE * error(&plain) >= 1.0;
    Ok((could_be_noise && !could_be_sound).then_some(CountsWarning::LikeNoise))
}

/// Every string of `width` bits, or the same random ones each time.
fn random_strings(width: usize) -> Vec<(Bits, u64)> {
    if width <= WIDEST_LISTED {
        return (0..1 << width).map(|index| (Bits::from_index(index, width), 1)).collect();
    }
    let (mut random, draws) =
        (random::stream(0, 0), if width > WIDEST_CHEAP { FEWER_DRAWS } else { 1 << WIDEST_LISTED });
    (0..draws).map(|_| ((0..width).map(|_| random.random::<bool>()).collect(), 1)).collect()
}

/// The seed, the infeasible strings, and the others by their cost.
struct StringClasses {
    /// The upper ends of the histogram's bars. Without any, the others are just those that beat the seed and the rest.
    ends: Vec<f64>,
    chances: Vec<f64>,
}

impl StringClasses {
    fn new(prediction: &Prediction, start: Outcome) -> Self {
        let Prediction { p_feasible, p_better, p_start, ref histogram, .. } = *prediction;
        let mut classes = Self { ends: Vec::new(), chances: vec![p_start, 1.0 - p_feasible] };
        // The bars would also hold the infeasible strings, at costs that include a penalty.
        if histogram.is_empty() || p_feasible < CERTAIN {
            classes.chances.extend([p_better, p_feasible - p_better]);
        } else {
            classes.ends.extend(histogram.iter().map(|bar| bar.high));
            classes.chances.extend(histogram.iter().map(|bar| bar.circuit));
        }
        let beside_seed = classes.of(&Outcome { is_start: false, ..start });
        classes.chances[beside_seed] -= p_start;
        for chance in &mut classes.chances {
            *chance = chance.clamp(0.0, 1.0);
        }
        classes
    }

    fn of(&self, outcome: &Outcome) -> usize {
        if outcome.is_start {
            SEED_CLASS
        } else if !outcome.is_feasible() {
            INFEASIBLE_CLASS
        } else if self.ends.is_empty() {
            FIRST_FEASIBLE_CLASS + usize::from(!outcome.is_better)
        } else {
            FIRST_FEASIBLE_CLASS
                + self.ends.partition_point(|&end| end <= outcome.cost).min(self.ends.len() - 1)
        }
    }

    fn shares(&self, outcomes: &[Outcome]) -> Vec<f64> {
        let mut weights = vec![0.0; self.chances.len()];
        for outcome in outcomes {
            weights[self.of(outcome)] += outcome.weight;
        }
        let total: f64 = weights.iter().sum();
        weights.iter().map(|weight| weight / total).collect()
    }
}

/// Of the evidence of one shot.
struct EvidenceMoments {
    mean: f64,
    variance: f64,
}

impl EvidenceMoments {
    fn of(evidence: &[f64], shares: &[f64]) -> Self {
        let mean: f64 = evidence.iter().zip(shares).map(|(value, share)| value * share).sum();
        let squares =
            evidence.iter().zip(shares).map(|(value, share)| (value - mean) * (value - mean) * share);
        Self { mean, variance: squares.sum() }
    }
}
