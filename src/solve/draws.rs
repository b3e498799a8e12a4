//! Shots that a laptop draws: from the built-in simulator, and for the controls.

use rand::RngExt;
use rayon::prelude::*;

use super::climb::{RoundWindows, RunContext, StreamPurpose};
use super::packer::TunedWindow;
use super::request::RoundRequest;
use super::sampler::RoundReply;
use super::tuning::{after_layers, after_walk};
use crate::base::Result;
use crate::base::random::stream;
use crate::device::{NoisyCircuit, Trajectories};
use crate::problem::Bits;
use crate::report::Counts;

/// A noiseless distribution over the strings that a window's walk reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WindowDistribution {
    Uniform,
    Walk,
    Circuit,
}

/// The shots of each window of a round.
pub(super) fn draw(
    context: &RunContext,
    round: usize,
    windows: &RoundWindows,
    distribution: WindowDistribution,
) -> Vec<Vec<u32>> {
    let seed: u64 = context.random(round, StreamPurpose::Sampling).random();
    let shots = |(place, tuned): (usize, &TunedWindow)| {
        let TunedWindow { window, parameters, .. } = tuned;
        let mut sums = match distribution {
            WindowDistribution::Uniform => vec![1.0; window.strings.len()],
            WindowDistribution::Walk => after_walk(window, parameters.t, parameters.theta),
            WindowDistribution::Circuit => after_layers(window, parameters),
        };
        let mut total = 0.0;
        for sum in &mut sums {
            total += *sum;
            *sum = total;
        }
        let mut random = stream(seed, place as u64);
        let mut shot = || {
            let level = total * random.random::<f64>();
            window.strings[sums.partition_point(|&sum| sum <= level).min(sums.len() - 1)].bits
        };
        (0..context.size.shots).map(|_| shot()).collect()
    };
    windows.iter().collect::<Vec<_>>().into_par_iter().enumerate().map(shots).collect()
}

/// The built-in simulator. It runs the gates under the target's noise, or without a calibration draws from each
/// window's ansatz, which the gates equal.
pub(super) fn simulate(
    context: &RunContext,
    round: usize,
    windows: &RoundWindows,
    request: &RoundRequest,
) -> Result<RoundReply> {
    let target = &context.packer.target;
    if !target.is_calibrated() {
        return counted(windows, draw(context, round, windows, WindowDistribution::Circuit));
    }
    let seed: u64 = context.random(round, StreamPurpose::Sampling).random();
    let counts = request.circuits.par_iter().enumerate().map(|(place, circuit)| {
        let trajectories = Trajectories::thorough(seed.wrapping_add(place as u64), &context.monitor.muted());
        Counts::from_pairs(
            NoisyCircuit::new(circuit.circuit(), target)?.sample(circuit.shots, &trajectories)?,
        )
    });
    Ok(RoundReply::new(counts.collect::<Result<_>>()?))
}

/// The shots of the windows, joined to the counts of their circuits.
fn counted(windows: &RoundWindows, shots: Vec<Vec<u32>>) -> Result<RoundReply> {
    let (mut shots, mut counts) = (shots.into_iter(), Vec::new());
    for circuit in &windows.0 {
        let columns: Vec<(&TunedWindow, Vec<u32>)> = circuit.iter().zip(&mut shots).collect();
        let row = |shot: usize| -> Bits {
            let parts = columns.iter().map(|(tuned, strings)| (tuned.window.width(), strings[shot]));
            parts.flat_map(|(width, string)| (0..width).map(move |bit| string >> bit & 1 == 1)).collect()
        };
        counts.push(Counts::from_pairs((0..columns[0].1.len()).map(|shot| (row(shot), 1)))?);
    }
    Ok(RoundReply::new(counts))
}
