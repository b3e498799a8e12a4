//! Local minimisers for functions with a gradient.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

/// The local minimisers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Optimizer {
    /// Adam, as in the paper.
    Adam,
    /// L-BFGS, which needs fewer evaluations.
    #[default]
    Lbfgs,
}

/// A place and the loss there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: Vec<f64>,
    pub(crate) loss: f64,
}

/// The best point that about `evaluations` calls of `f` find from `start`, which is never worse than `start`.
///
/// `f` gives the loss and its gradient. Both the coordinates and the loss should be of order one.
pub(crate) fn minimise(
    optimizer: Optimizer,
    start: Vec<f64>,
    evaluations: usize,
    mut f: impl FnMut(&[f64]) -> (f64, Vec<f64>),
) -> Point {
    match optimizer {
        // Adam's steps are shorter than those of a line search, so it gets more of them.
        Optimizer::Adam => adam(start, 2 * evaluations, &mut f),
        Optimizer::Lbfgs => lbfgs(start, evaluations, &mut f),
    }
}

type Loss<'a> = dyn FnMut(&[f64]) -> (f64, Vec<f64>) + 'a;

/// Smaller gains than this are rounding.
const NEGLIGIBLE: f64 = 1e-9;

/// Kingma and Ba, arXiv 1412.6980, with a step size that falls linearly.
fn adam(mut x: Vec<f64>, steps: usize, f: &mut Loss) -> Point {
    const RATE: f64 = 0.12;
    const DECAY: (f64, f64) = (0.85, 0.99);
    let mut best = Point { x: x.clone(), loss: f64::INFINITY };
    let mut moments = vec![(0.0, 0.0); x.len()];
    let mut bias = (1.0, 1.0);
    for step in 0..steps.max(1) {
        let (loss, gradient) = f(&x);
        if loss < best.loss {
            best = Point { x: x.clone(), loss };
        }
        bias = (bias.0 * DECAY.0, bias.1 * DECAY.1);
        let rate = RATE * (1.0 - step as f64 / steps as f64);
        for ((x, (first, second)), slope) in x.iter_mut().zip(&mut moments).zip(gradient) {
            *first = DECAY.0 * *first + (1.0 - DECAY.0) * slope;
            *second = DECAY.1 * *second + (1.0 - DECAY.1) * slope * slope;
            *x -= rate * (*first / (1.0 - bias.0)) / ((*second / (1.0 - bias.1)).sqrt() + NEGLIGIBLE);
        }
    }
    best
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn plus(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

/// The two-loop recursion over past (step, change of gradient) pairs.
fn descent(gradient: &[f64], history: &VecDeque<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
    let mut shares = Vec::new();
    for (s, y) in history.iter().rev() {
        shares.push(dot(s, &direction) / dot(s, y));
        direction = plus(&direction, -shares[shares.len() - 1], y);
    }
    let scale = history.back().map_or(0.25 / dot(gradient, gradient).sqrt(), |(s, y)| dot(s, y) / dot(y, y));
    direction.iter_mut().for_each(|entry| *entry *= scale);
    for ((s, y), share) in history.iter().zip(shares.iter().rev()) {
        direction = plus(&direction, share - dot(y, &direction) / dot(s, y), s);
    }
    direction
}

/// L-BFGS with a weak Wolfe line search, which copes with the kinks of CVaR (Lewis and Overton, 2013).
fn lbfgs(x: Vec<f64>, evaluations: usize, f: &mut Loss) -> Point {
    const MEMORY: usize = 12;
    const LONGEST_STEP: f64 = 1.5;
    let (loss, mut gradient) = f(&x);
    let mut here = Point { x, loss };
    let mut history = VecDeque::new();
    let (mut spent, mut stalls) = (1, 0);
    while spent < evaluations && stalls < 3 && dot(&gradient, &gradient).sqrt() > NEGLIGIBLE {
        let direction = descent(&gradient, &history);
        let slope = dot(&gradient, &direction);
        let longest = LONGEST_STEP / dot(&direction, &direction).sqrt();
        let (mut short, mut long, mut length) = (0.0, f64::INFINITY, longest.min(1.0));
        let mut accepted = None;
        for _ in 0..8 {
            let x = plus(&here.x, length, &direction);
            let (loss, next) = f(&x);
            spent += 1;
            if loss <= here.loss + 1e-4 * length * slope && loss < here.loss {
                let flat_enough = dot(&next, &direction) >= 0.9 * slope;
                accepted = Some((Point { x, loss }, next));
                if flat_enough || length >= longest {
                    break;
                }
                short = length;
            } else {
                long = length;
            }
            length = if long.is_finite() { short + 0.4 * (long - short) } else { longest.min(3.0 * length) };
        }
        let Some((point, next)) = accepted else { break };
        let pair = (plus(&point.x, -1.0, &here.x), plus(&next, -1.0, &gradient));
        if dot(&pair.0, &pair.1) > 1e-14 {
            history.push_back(pair);
        }
        if history.len() > MEMORY {
            history.pop_front();
        }
        stalls = if here.loss - point.loss < 1e-5 * point.loss.abs() + NEGLIGIBLE { stalls + 1 } else { 0 };
        (here, gradient) = (point, next);
    }
    here
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rosenbrock(x: &[f64]) -> (f64, Vec<f64>) {
        let (a, b) = (1.0 - x[0], x[1] - x[0] * x[0]);
        (a * a + 10.0 * b * b, vec![-2.0 * a - 40.0 * x[0] * b, 20.0 * b])
    }

    #[test]
    fn both_find_the_floor_of_a_curved_valley() {
        for optimizer in [Optimizer::Adam, Optimizer::Lbfgs] {
            let found = minimise(optimizer, vec![-1.2, 1.0], 300, rosenbrock);
            assert!(found.x.iter().all(|x| (x - 1.0).abs() < 0.01), "{optimizer:?}: {found:?}");
        }
    }

    #[test]
    fn a_flat_loss_leaves_the_start_alone() {
        for optimizer in [Optimizer::Adam, Optimizer::Lbfgs] {
            let found = minimise(optimizer, vec![0.5], 20, |_| (2.0, vec![0.0]));
            assert_eq!(found, Point { x: vec![0.5], loss: 2.0 });
        }
    }
}
