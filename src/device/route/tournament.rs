//! How much searching a circuit gets, and the tournament that spends it.
//!
//! Work is counted in estimated nanoseconds and never measured, so the result is the same on every machine.

use rayon::prelude::*;

use super::beam::BeamSettings;
use super::chip::Chip;
use super::embed::QubitUsage;
use super::native::with_zz;
use super::placed::PlacedCircuit;
use super::swaps::ROUTER_VARIANTS;
use crate::base::{Effort, Monitor, Result};
use crate::circuit::{Basis, TwoQubitSize};

/// What a circuit should have least of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Optimize {
    /// Two-qubit gates.
    Gates,
    /// Two-qubit depth.
    Depth,
    /// Expected faults on a device, of waiting qubits too; elsewhere two-qubit gates.
    #[default]
    Faults,
}

/// What the router aims at, and how long it may search.
#[derive(Clone, Debug)]
pub(crate) struct RouterBudget {
    limits: RoundLimits,
    effort: Effort,
    optimize: Optimize,
    /// The gates that cause as many faults as one more layer does.
    layer_worth: f32,
    fractional: bool,
    monitor: Monitor,
}

/// The limits for one level of effort.
#[derive(Clone, Copy, Debug)]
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

/// One round of 2 ms, since the search over size routes many candidates.
const QUICK: RoundLimits = RoundLimits { work: 2_000_000, entrants: 3, width: 6, sweeps: 30, embeddings: 40 };

/// A few rounds of 0.3 s, for the one circuit that is written.
const FULL: RoundLimits =
    RoundLimits { work: 300_000_000, entrants: 64, width: 256, sweeps: 1000, embeddings: 2000 };

/// A small circuit has few good forms, and they are soon found. When faults are the goal, one of fewer gates than this
/// gets a share of [`FULL`] that falls with the square of its size.
const GATES_FOR_FULL_WORK: f64 = 1000.0;

/// Each circuit counts as at least this part of that size.
const LEAST_SIZE: f64 = 0.18;

/// The circuits that a full tournament hands on, to be finished and judged exactly.
const QUALIFIERS: usize = 2;

/// The work of an entrant besides its searches.
pub(crate) const ENTRANT_WORK: usize = 20_000;

/// A round may take this many times its work, so that a large circuit still has a few entrants.
const OVERRUN: usize = 8;

/// When gates are the goal, a layer is worth this part of one: depth only breaks near ties.
const DEPTH_WEIGHT_FOR_GATES: f32 = 0.1;

/// When depth is the goal, the entrants try each of these with each of the router's heuristics.
const DEPTH_WEIGHTS: [f32; 3] = [2.0, 5.0, 10.0];

/// When faults are the goal, the entrants try these shares of a layer's true worth. They are below 1, since a search sees
/// only its own block, which overlaps with the next in time. They are not fitted.
const FAULT_SHARES: [f32; 3] = [0.3, 0.1, 0.7];

/// A small layout settles sooner: the annealer makes at most this many sweeps for each site.
const SWEEPS_PER_SITE: usize = 10;

/// An embedding's work grows with the square of its sites. At this square its search has half the width.
const EMBEDDING_AREA: usize = 1000;

/// One in this many entrants reaches the next round.
const SELECTION: usize = 5;

impl RouterBudget {
    pub(crate) fn new(optimize: Optimize, effort: Effort, fractional: bool, monitor: &Monitor) -> Self {
        let limits = if effort == Effort::Quick { QUICK } else { FULL };
        Self { limits, effort, optimize, layer_worth: 0.0, fractional, monitor: monitor.clone() }
    }

    /// The budget for a circuit of about so many wires and two-qubit gates.
    pub(crate) fn for_circuit(&self, chip: &Chip, wires: usize, gates: usize) -> Self {
        // Where qubits decay so fast that a layer would be worth more, depth decides anyway.
        let layer_worth = (wires as f64 * chip.wait_per_gate().min(1.0)) as f32;
        let mut limits = self.limits;
        if self.optimize == Optimize::Faults && self.effort == Effort::Full {
            let size = (gates as f64 / GATES_FOR_FULL_WORK).clamp(LEAST_SIZE, 1.0);
            let part = |whole: usize, share: f64| (whole as f64 * share) as usize;
            limits.work = part(limits.work, size * size);
            limits.entrants = part(limits.entrants, size.sqrt());
            limits.width = part(limits.width, size);
            limits.embeddings = part(limits.embeddings, size);
        }
        Self { limits, layer_worth, ..self.clone() }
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
            Optimize::Depth => DEPTH_WEIGHTS[variant / ROUTER_VARIANTS % DEPTH_WEIGHTS.len()],
            Optimize::Faults => {
                self.layer_worth * FAULT_SHARES[variant / ROUTER_VARIANTS % FAULT_SHARES.len()]
            }
        };
        let width = (self.limits.work / work.max(1)).min(self.limits.width) / rivals;
        BeamSettings { width: width.max(1), depth_weight, variant }
    }

    pub(crate) fn sweeps(&self, sites: usize) -> usize {
        self.limits.sweeps.min(SWEEPS_PER_SITE * sites)
    }

    /// Drafts every entrant, then the best ones again with wider searches, and gives the best few on the best
    /// qubits, the best first. `works` holds each entrant's work for each unit of width.
    pub(crate) fn tournament(
        &self,
        chip: &Chip,
        works: &[usize],
        draft: &(dyn Fn(usize, BeamSettings) -> PlacedCircuit + Sync),
    ) -> Result<Vec<Qualifier>> {
        self.monitor.check()?;
        let beam = |entrant: usize, rivals: usize| self.beam(works[entrant], rivals, entrant);
        let entry = |entrant: usize, rivals: usize| {
            let beam = beam(entrant, rivals);
            let mut placed = draft(entrant, beam);
            if self.fractional {
                placed.circuit.gates = with_zz(&placed.circuit.gates, placed.circuit.qubits, |_, _| true);
            }
            let figure = self.rate(chip, &mut placed);
            Standing { figure, entrant, width: beam.width, placed }
        };
        let mut field: Vec<Standing> =
            (0..works.len()).into_par_iter().map(|first| entry(first, works.len())).collect();
        field.sort_by(|a, b| a.figure.total_cmp(&b.figure));
        while self.effort == Effort::Full && field.len() > QUALIFIERS {
            self.monitor.report("routing", works.len() - field.len(), works.len())?;
            field.truncate(field.len().div_ceil(SELECTION).max(QUALIFIERS));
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
        field.truncate(if self.effort == Effort::Full { QUALIFIERS } else { 1 });
        let qualify = |Standing { entrant, mut placed, .. }| {
            if self.effort == Effort::Full || self.optimize != Optimize::Faults {
                embed(chip, &mut placed, self.limits.embeddings);
            }
            Qualifier { entrant, placed }
        };
        Ok(field.into_iter().map(qualify).collect())
    }

    /// A circuit's figure for the goal. Less is better. Its faults are those on the best qubits that a quick search finds.
    fn rate(&self, chip: &Chip, placed: &mut PlacedCircuit) -> f64 {
        if self.optimize == Optimize::Faults {
            return embed(chip, placed, QUICK.embeddings);
        }
        let basis = if self.fractional { Basis::Zz } else { Basis::Cx };
        let TwoQubitSize { gates, depth } = basis.size(&placed.circuit.gates);
        let (goal, tie_break) =
            if self.optimize == Optimize::Depth { (depth, gates) } else { (gates, depth) };
        // The second part is below 1, so it only breaks ties.
        goal as f64 + tie_break as f64 / (1.0 + tie_break as f64)
    }
}

/// Moves a circuit to better qubits if there are any, and gives its expected faults.
fn embed(chip: &Chip, placed: &mut PlacedCircuit, width: usize) -> f64 {
    let width = width.div_ceil(1 + placed.circuit.qubits.pow(2) / EMBEDDING_AREA);
    QubitUsage::of(&placed.circuit).improve(chip, &mut placed.qubits, width)
}

/// One of the best circuits of a tournament, and the number of its entrant.
pub(crate) struct Qualifier {
    pub(crate) entrant: usize,
    pub(crate) placed: PlacedCircuit,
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
