//! How much searching a circuit gets, and the tournament that spends it.
//!
//! Work is counted in estimated nanoseconds and never measured, so the result is the same on every machine.

use rayon::prelude::*;

use super::beam::BeamSettings;
use super::chip::Chip;
use super::embed::QubitUsage;
use super::native::with_zz;
use super::placed::PlacedCircuit;
use crate::base::{Effort, Monitor, Result};

/// What a circuit should have least of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Optimize {
    /// Two-qubit gates.
    #[default]
    Gates,
    /// Two-qubit depth.
    Depth,
}

/// What the router aims at, and how long it may search.
#[derive(Clone, Debug)]
pub(crate) struct RouterBudget {
    limits: RoundLimits,
    optimize: Optimize,
    fractional: bool,
    monitor: Monitor,
}

/// The limits for one level of effort.
#[derive(Clone, Copy, Debug, PartialEq)]
struct RoundLimits {
    /// The work of one round of the tournament.
    work: usize,
    entrants: usize,
    /// The widths of all searches of a round add up to at most this.
    width: usize,
    /// The moves of the annealer for each site.
    sweeps: usize,
    /// The width of the search for the winner's qubits.
    embeddings: usize,
}

/// One round of 3 ms, since the search over size routes many candidates.
const QUICK: RoundLimits = RoundLimits { work: 3_000_000, entrants: 3, width: 9, sweeps: 30, embeddings: 60 };

/// A few rounds of 0.3 s, for the one circuit that is written.
const FULL: RoundLimits =
    RoundLimits { work: 300_000_000, entrants: 64, width: 256, sweeps: 1000, embeddings: 2000 };

/// The work of an entrant besides its searches.
pub(crate) const ENTRANT_WORK: usize = 20_000;

/// A round may take this many times its work, so that a large circuit still has a few entrants.
const OVERRUN: usize = 8;

/// When gates are the goal, a layer is worth this part of one: depth only breaks near ties.
const DEPTH_WEIGHT_FOR_GATES: f32 = 0.1;

/// When depth is the goal, the entrants try each of these with each of the router's four heuristics.
const DEPTH_WEIGHTS: [f32; 3] = [2.0, 5.0, 10.0];

/// A small layout settles sooner: the annealer makes at most this many sweeps for each site.
const SWEEPS_PER_SITE: usize = 10;

/// An embedding's work grows with the square of its sites. At this square its search has half the width.
const EMBEDDING_AREA: usize = 1000;

/// One in this many entrants reaches the next round.
const SELECTION: usize = 5;

impl RouterBudget {
    pub(crate) fn new(optimize: Optimize, effort: Effort, fractional: bool, monitor: &Monitor) -> Self {
        let limits = if effort == Effort::Quick { QUICK } else { FULL };
        Self { limits, optimize, fractional, monitor: monitor.clone() }
    }

    /// How many searches of this `work` for each unit of width fit into a round. Up to `wanted` may overrun it.
    pub(crate) fn entrants(&self, work: usize, wanted: usize) -> usize {
        let fitting = |rounds: usize| rounds * self.limits.work / (2 * work).max(1);
        fitting(1).max(wanted.min(fitting(OVERRUN))).clamp(1, self.limits.entrants)
    }

    /// The widest search for one of `rivals` in a round, if it takes `work` for each unit of width.
    pub(crate) fn beam(&self, work: usize, rivals: usize, variant: usize) -> BeamSettings {
        let depth_weight = match self.optimize {
            Optimize::Gates => DEPTH_WEIGHT_FOR_GATES,
            Optimize::Depth => DEPTH_WEIGHTS[variant / 4 % DEPTH_WEIGHTS.len()],
        };
        let width = (self.limits.work / work.max(1)).min(self.limits.width) / rivals;
        BeamSettings { width: width.max(1), depth_weight, variant }
    }

    pub(crate) fn sweeps(&self, sites: usize) -> usize {
        self.limits.sweeps.min(SWEEPS_PER_SITE * sites)
    }

    /// Drafts every entrant, then the best ones again with wider searches, and moves the winner to the best
    /// qubits. `works` holds each entrant's work for each unit of width. Gives the winner's number and circuit.
    pub(crate) fn tournament(
        &self,
        chip: &Chip,
        works: &[usize],
        draft: impl Fn(usize, BeamSettings) -> PlacedCircuit + Sync,
    ) -> Result<(usize, PlacedCircuit)> {
        self.monitor.check()?;
        let beam = |entrant: usize, rivals: usize| self.beam(works[entrant], rivals, entrant);
        let entry = |entrant: usize, rivals: usize| {
            let beam = beam(entrant, rivals);
            let mut placed = draft(entrant, beam);
            if self.fractional {
                placed.circuit.gates = with_zz(&placed.circuit.gates, placed.circuit.qubits, |_, _| true);
            }
            let figure = self.rate(chip, &mut placed, QUICK.embeddings);
            Standing { figure, entrant, width: beam.width, placed }
        };
        let mut field: Vec<Standing> =
            (0..works.len()).into_par_iter().map(|first| entry(first, works.len())).collect();
        field.sort_by(|a, b| a.figure.total_cmp(&b.figure));
        while self.limits == FULL && field.len() > 2 {
            self.monitor.report("routing", works.len() - field.len(), works.len())?;
            field.truncate(field.len().div_ceil(SELECTION).max(2));
            let rivals = field.len();
            let rematch = |old: Standing| {
                if beam(old.entrant, rivals).width <= old.width {
                    return old;
                }
                let new = entry(old.entrant, rivals);
                if new.figure < old.figure { new } else { old }
            };
            field = field.into_par_iter().map(rematch).collect();
            field.sort_by(|a, b| a.figure.total_cmp(&b.figure));
        }
        let Standing { entrant, mut placed, .. } = field.swap_remove(0);
        if self.limits == FULL {
            self.rate(chip, &mut placed, self.limits.embeddings);
        }
        Ok((entrant, placed))
    }

    /// Moves a circuit to better qubits if there are any, and gives its figure for the goal. Less is better.
    fn rate(&self, chip: &Chip, placed: &mut PlacedCircuit, width: usize) -> f64 {
        let usage = QubitUsage::of(&placed.circuit);
        let width = width.div_ceil(1 + placed.circuit.qubits.pow(2) / EMBEDDING_AREA);
        let loss = usage.improve(chip, &mut placed.qubits, width);
        match self.optimize {
            Optimize::Gates => loss,
            // The loss stays below one layer, so it only breaks ties.
            Optimize::Depth => f64::from(usage.depth) + loss / (1.0 + loss),
        }
    }
}

/// An entrant's best circuit so far.
struct Standing {
    figure: f64,
    entrant: usize,
    width: usize,
    placed: PlacedCircuit,
}

/// 0, 0, 1, 0, 1, 2, 0, 1, 2, 3, ...: goes through a ranked list, and takes the best more often.
pub(crate) fn favouring_first(turn: usize) -> usize {
    let row = ((8 * turn + 1).isqrt() - 1) / 2;
    turn - row * (row + 1) / 2
}
