//! Tuning a window in a fraction of a millisecond.
//!
//! The tuner of `compile` looks for the best angles of one circuit, and takes a hundred times as long. This one tries a
//! small grid of the paper's parameters, and refines the best point by a compass search. Its aim is that a few shots
//! show many of the window's best strings: a second sight of a string is worth nothing, and neither is the start.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::window::OpenWindow;
use crate::ansatz::{Parameters, weight};

/// The layers are simulated on so many bins of the phase's cost.
const PHASE_BINS: usize = 48;
/// The strings that earn a reward.
const REWARDED: usize = 12;
/// A string's reward falls by e for this share of the window's spread that it lies behind the best.
const REWARD_SCALE: f64 = 0.5;
/// It rises with this power of its number of moves, since other windows propose the small changes too.
const SIZE_BONUS: f64 = 1.5;
/// The grid: the mean angle of a move, θ in units of the moves' gains, β, and γ in units of the cost's deviation.
const MEAN_ANGLES: [f64; 3] = [0.4, 0.65, 0.9];
const THETAS: [f64; 2] = [0.2, 1.0];
const BETAS: [f64; 3] = [-1.2, -2.0, -2.8];
const GAMMAS: [f64; 3] = [0.4, 0.8, 1.3];
/// The compass search takes these steps in turn, in each coordinate.
const COMPASS_STEPS: [f64; 4] = [0.3, 0.3, 0.15, 0.08];
/// The mean angle moves by this share of a step, since every move's chance follows it.
const ANGLE_STEP: f64 = 0.4;
/// A smaller β or γ would be a layer in name only.
const LEAST_LAYER_ANGLE: f64 = 0.1;

/// A window's walk at one t and θ, as the layers see it.
struct BinnedWalk {
    t: f64,
    theta: f64,
    bins: [f64; PHASE_BINS],
    /// The deviation of the phase's cost, in bins.
    deviation: f64,
    /// The chance of each rewarded string.
    rewarded: Vec<f64>,
}

struct RewardedString {
    place: usize,
    reward: f64,
}

struct WindowTuner<'a> {
    window: &'a OpenWindow,
    bin_of: Vec<usize>,
    bin_width: f64,
    rewarded: Vec<RewardedString>,
    /// The typical size of a move's gain.
    gain_unit: f64,
    /// The shots that are expected to have no fault.
    shots: f64,
}

/// The parameters of a window with this many layers, of whose shots about `shots` have no fault.
pub(super) fn tune(window: &OpenWindow, layers: usize, shots: f64) -> Parameters {
    let tuner = WindowTuner::new(window, shots);
    // A point is the mean angle and θ, and then β and γ of each layer.
    let (mut best, mut best_merit) = (Vec::new(), f64::NEG_INFINITY);
    for (angle, theta) in MEAN_ANGLES.into_iter().flat_map(|angle| THETAS.map(|theta| (angle, theta))) {
        let walk = tuner.walk(angle, theta);
        for layer in BETAS.into_iter().flat_map(|beta| GAMMAS.map(|gamma| [beta, gamma])) {
            let point = [vec![angle, theta], layer.repeat(layers)].concat();
            let merit = tuner.merit(&walk, &point[2..]);
            if best.is_empty() || merit > best_merit {
                (best, best_merit) = (point, merit);
            }
        }
    }
    let mut walk = tuner.walk(best[0], best[1]);
    for step in COMPASS_STEPS {
        for coordinate in 0..best.len() {
            for direction in [step, -step] {
                let mut point = best.clone();
                point[coordinate] += if coordinate == 0 { ANGLE_STEP * direction } else { direction };
                if point[0] <= 0.0 || point[2..].iter().any(|angle| angle.abs() < LEAST_LAYER_ANGLE) {
                    continue;
                }
                let moved = (coordinate < 2).then(|| tuner.walk(point[0], point[1]));
                let merit = tuner.merit(moved.as_ref().unwrap_or(&walk), &point[2..]);
                if merit > best_merit {
                    (best, best_merit, walk) = (point, merit, moved.unwrap_or(walk));
                    break;
                }
            }
        }
    }
    let unit = walk.deviation * tuner.bin_width;
    Parameters {
        t: walk.t,
        theta: walk.theta,
        beta: best[2..].chunks(2).map(|layer| layer[0]).collect(),
        gamma: best[2..].chunks(2).map(|layer| layer[1] / unit).collect(),
    }
}

/// The chance of each string of a window after the walk alone.
pub(super) fn after_walk(window: &OpenWindow, t: f64, theta: f64) -> Vec<f64> {
    window.walk_chances(&window.space.gains.iter().map(|&gain| t * weight(gain, theta)).collect::<Vec<_>>())
}

/// The exact chance of each string of a window after its layers, without noise.
pub(super) fn after_layers(window: &OpenWindow, parameters: &Parameters) -> Vec<f64> {
    let walk = after_walk(window, parameters.t, parameters.theta);
    let mut factors = vec![Complex64::ONE; walk.len()];
    for (&beta, &gamma) in parameters.beta.iter().zip(&parameters.gamma) {
        for (factor, string) in factors.iter_mut().zip(&window.strings) {
            *factor *= turn(-gamma * string.phase);
        }
        reflect(&mut factors, &walk, beta);
    }
    walk.iter().zip(factors).map(|(chance, factor)| chance * factor.norm_sqr()).collect()
}

fn turn(angle: f64) -> Complex64 {
    let (sin, cos) = libm::sincos(angle);
    Complex64::new(cos, sin)
}

/// The mixer, on the factors by which the amplitudes differ from those of a walk with these `chances`.
fn reflect(factors: &mut [Complex64], chances: &[f64], beta: f64) {
    let overlap: Complex64 = factors.iter().zip(chances).map(|(factor, chance)| factor * chance).sum();
    let shift = (turn(-beta) - 1.0) * overlap;
    for factor in factors {
        *factor += shift;
    }
}

impl<'a> WindowTuner<'a> {
    fn new(window: &'a OpenWindow, shots: f64) -> Self {
        let phases = || window.strings.iter().map(|string| string.phase);
        let (low, high) = (phases().fold(0.0, f64::min), phases().fold(0.0, f64::max));
        let positive = |scale: f64| if scale.is_normal() { scale } else { 1.0 };
        let bin_width = positive((high - low) / (PHASE_BINS - 1) as f64);
        let bin_of =
            phases().map(|phase| (((phase - low) / bin_width + 0.5) as usize).min(PHASE_BINS - 1)).collect();

        let leaders = window.leaders(REWARDED);
        let best = leaders.first().map_or(0.0, |&place| window.strings[place].gain);
        let scale = positive(REWARD_SCALE * window.spread());

        let reward = |place: usize| {
            let string = &window.strings[place];
            let moves = libm::pow(f64::from(string.path.count_ones()), SIZE_BONUS);
            RewardedString { place, reward: moves * libm::exp((string.gain - best) / scale) }
        };
        let gains = &window.space.gains;
        let gain_unit = positive(gains.iter().map(|gain| gain.abs()).sum::<f64>() / gains.len() as f64);
        Self {
            window,
            bin_of,
            bin_width,
            rewarded: leaders.into_iter().map(reward).collect(),
            gain_unit,
            shots,
        }
    }

    fn walk(&self, mean_angle: f64, theta: f64) -> BinnedWalk {
        let (gains, theta) = (&self.window.space.gains, theta / self.gain_unit);
        let mean_weight = gains.iter().map(|&gain| weight(gain, theta)).sum::<f64>() / gains.len() as f64;
        // A move's chance has the period π. Longer turns would wrap around and act as free angles.
        let t = (mean_angle / mean_weight).min(PI);
        let chances = after_walk(self.window, t, theta);
        let mut bins = [0.0; PHASE_BINS];
        for (&bin, chance) in self.bin_of.iter().zip(&chances) {
            bins[bin] += chance;
        }
        let mean: f64 = bins.iter().zip(0..).map(|(chance, bin)| chance * f64::from(bin)).sum();
        let variance: f64 =
            bins.iter().zip(0..).map(|(chance, bin)| chance * (f64::from(bin) - mean).powi(2)).sum();
        let rewarded = self.rewarded.iter().map(|string| chances[string.place]).collect();
        // Below one bin the bins could not follow the phase.
        BinnedWalk { t, theta, bins, deviation: variance.sqrt().max(1.0), rewarded }
    }

    /// The expected reward of the strings that the shots show. n/(1 + n) stands in for the chance 1 - exp(-n) of
    /// seeing one that is expected n times.
    fn merit(&self, walk: &BinnedWalk, layers: &[f64]) -> f64 {
        let mut factors = [Complex64::ONE; PHASE_BINS];
        for layer in layers.chunks(2) {
            let (step, mut phase) = (turn(-layer[1] / walk.deviation), Complex64::ONE);
            for factor in &mut factors {
                *factor *= phase;
                phase *= step;
            }
            reflect(&mut factors, &walk.bins, layer[0]);
        }
        let earned = |(string, chance): (&RewardedString, &f64)| {
            let expected = self.shots * chance * factors[self.bin_of[string.place]].norm_sqr();
            string.reward * expected / (1.0 + expected)
        };
        self.rewarded.iter().zip(&walk.rewarded).map(earned).sum()
    }
}
