//! A rival as the tuner sees it: from β and γ to the probability of each class, and back.

use super::mixer::Evolution;
use super::spectrum::{Bins, Spectrum};
use super::strings::size;
use crate::ansatz::Rival;
use crate::simulate::Classes;
use crate::simulate::layers::amplify;

pub(crate) struct Engine {
    bins: Bins,
    /// A Grover mixer needs none: it works on the classes alone.
    evolution: Option<Evolution>,
    /// The cost of the start.
    origin: f64,
    work: f64,
}

impl Engine {
    /// On about `bins` classes.
    pub(crate) fn new(spectrum: &Spectrum, rival: &Rival, bins: usize) -> Self {
        let evolution = Evolution::new(rival, &spectrum.start, &spectrum.strings, &spectrum.cost);
        let bins = spectrum.bins(bins);
        let whole = evolution.as_ref().map_or(0.0, |_| size(rival, &spectrum.start).work);
        Self { work: whole + 5.0 * bins.shares.len() as f64, bins, evolution, origin: spectrum.origin.0 }
    }

    pub(crate) fn classes(&self) -> &Classes {
        &self.bins.classes
    }

    /// The share of all strings in each class.
    pub(crate) fn shares(&self) -> &[f64] {
        &self.bins.shares
    }

    /// Rough operations for one layer.
    pub(crate) fn work(&self) -> f64 {
        self.work
    }

    /// Makes the phase 0 on the first `marked` classes and 1 on the others, and gives a cost between the two.
    pub(crate) fn mark(&mut self, marked: usize) -> f64 {
        self.bins.classes.phase =
            (0..self.bins.shares.len()).map(|class| f64::from(class >= marked)).collect();
        self.origin + self.bins.edges.get(marked - 1).unwrap_or(&0.0)
    }

    /// The probability of each class.
    pub(crate) fn probabilities(&self, beta: &[f64], gamma: &[f64]) -> Vec<f64> {
        match &self.evolution {
            Some(evolution) => self.by_class(&evolution.probabilities(&evolution.run(beta, gamma))),
            None => amplify(&self.classes().phase, self.shares(), beta, gamma).probabilities,
        }
    }

    /// A loss and its derivatives by β and by γ. `loss` gives it and its gradient for the classes' probabilities.
    pub(crate) fn gradient(
        &self,
        beta: &[f64],
        gamma: &[f64],
        loss: impl Fn(&[f64]) -> (f64, Vec<f64>),
    ) -> (f64, [Vec<f64>; 2]) {
        let Some(evolution) = &self.evolution else {
            let amplified = amplify(&self.classes().phase, self.shares(), beta, gamma);
            let (value, by_class) = loss(&amplified.probabilities);
            let by = amplified.pullback(&by_class);
            return (value, [by.beta, by.gamma]);
        };
        let state = evolution.run(beta, gamma);
        let (value, by_class) = loss(&self.by_class(&evolution.probabilities(&state)));
        let slopes: Vec<f64> = self.bins.members.iter().map(|&class| by_class[class as usize]).collect();
        (value, evolution.pullback(beta, gamma, state, &slopes))
    }

    fn by_class(&self, probabilities: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.shares().len()];
        self.bins
            .members
            .iter()
            .zip(probabilities)
            .for_each(|(&class, chance)| sums[class as usize] += chance);
        sums
    }
}
