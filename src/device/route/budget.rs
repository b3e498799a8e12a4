//! How much searching a circuit gets, and the tournament that spends it.
//!
//! Work is counted in estimated nanoseconds and never measured, so the result is the same on every machine.

use rayon::prelude::*;

use super::beam::Search;
use super::chip::Chip;
use super::embed::Usage;
use super::native::with_zz;
use super::placed::Placed;
use crate::base::progress;
use crate::device::{Effort, Optimize, Request};

/// The limits for one level of effort.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// The work of one round of the tournament.
    round_work: usize,
    most_entrants: usize,
    /// The widths of all searches of a round add up to at most this.
    round_width: usize,
    /// The moves of the annealer for each site, at most.
    sweeps: usize,
    /// The width of the search for the winner's qubits.
    embeddings: usize,
    optimize: Optimize,
    fractional: bool,
}

const QUICK: Budget = Budget {
    round_work: 3_000_000,
    most_entrants: 3,
    round_width: 9,
    sweeps: 30,
    embeddings: 60,
    optimize: Optimize::Gates,
    fractional: false,
};

const FULL: Budget = Budget {
    round_work: 300_000_000,
    most_entrants: 64,
    round_width: 256,
    sweeps: 1000,
    embeddings: 2000,
    optimize: Optimize::Gates,
    fractional: false,
};

/// One in this many entrants reaches the next round.
const SELECTION: usize = 5;

impl Budget {
    pub(crate) fn new(request: &Request) -> Self {
        let limits = if request.effort == Effort::Quick { QUICK } else { FULL };
        Self { optimize: request.optimize, fractional: request.fractional, ..limits }
    }

    pub(crate) fn is_quick(&self) -> bool {
        self.round_work == QUICK.round_work
    }

    /// How many searches of this `work` for each unit of width fit into a round. Up to `wanted` may overrun it.
    pub(crate) fn entrants(&self, work: usize, wanted: usize) -> usize {
        let fitting = |rounds: usize| rounds * self.round_work / (2 * work).max(1);
        fitting(1).max(wanted.min(fitting(8))).clamp(1, self.most_entrants)
    }

    /// The widest search for one of `rivals` in a round, if it takes `work` for each unit of width.
    pub(crate) fn search(&self, work: usize, rivals: usize, variant: usize) -> Search {
        let haste = match self.optimize {
            Optimize::Gates => 0.1,
            Optimize::Depth => [2.0, 5.0, 10.0][variant / 4 % 3],
        };
        let width = (self.round_work / work.max(1)).min(self.round_width) / rivals;
        Search { width: width.max(1), haste, variant }
    }

    pub(crate) fn sweeps(&self, sites: usize) -> usize {
        self.sweeps.min(10 * sites)
    }

    /// Drafts every entrant, then the best ones again with wider searches, and moves the winner to the best
    /// qubits. `works` holds each entrant's work for each unit of width.
    pub(crate) fn tournament(
        &self,
        chip: &Chip,
        works: &[usize],
        draft: impl Fn(usize, Search) -> Placed + Sync,
    ) -> (usize, Placed) {
        let search = |entrant: usize, rivals: usize| self.search(works[entrant], rivals, entrant);
        let entry = |entrant: usize, rivals: usize| {
            let search = search(entrant, rivals);
            let mut placed = draft(entrant, search);
            if self.fractional {
                placed.circuit.gates = with_zz(&placed.circuit.gates, placed.circuit.qubits, |_, _| true);
            }
            let figure = self.rate(chip, &mut placed, QUICK.embeddings);
            Entry { figure, entrant, width: search.width, placed }
        };
        let mut field: Vec<Entry> =
            (0..works.len()).into_par_iter().map(|first| entry(first, works.len())).collect();
        field.sort_by(|a, b| a.figure.total_cmp(&b.figure));
        while !self.is_quick() && field.len() > 2 {
            progress::report("routing", works.len() - field.len(), works.len());
            field.truncate(field.len().div_ceil(SELECTION).max(2));
            let rivals = field.len();
            field.par_iter_mut().filter(|old| search(old.entrant, rivals).width > old.width).for_each(
                |old| {
                    let new = entry(old.entrant, rivals);
                    if new.figure < old.figure {
                        *old = new;
                    }
                },
            );
            field.sort_by(|a, b| a.figure.total_cmp(&b.figure));
        }
        let Entry { entrant, mut placed, .. } = field.swap_remove(0);
        if !self.is_quick() {
            self.rate(chip, &mut placed, self.embeddings);
        }
        (entrant, placed)
    }

    /// Moves a circuit to better qubits if there are any, and gives its figure for the goal. Less is better.
    fn rate(&self, chip: &Chip, placed: &mut Placed, width: usize) -> f64 {
        let usage = Usage::of(&placed.circuit);
        let width = width.div_ceil(1 + placed.circuit.qubits.pow(2) / 1000);
        let loss = usage.improve(chip, &mut placed.qubits, width);
        match self.optimize {
            Optimize::Gates => loss,
            Optimize::Depth => f64::from(usage.depth) + loss / (1.0 + loss),
        }
    }
}

/// An entrant's best circuit so far.
struct Entry {
    figure: f64,
    entrant: usize,
    width: usize,
    placed: Placed,
}

/// 0, 0, 1, 0, 1, 2, 0, 1, 2, 3, ...: goes through a ranked list, and takes the best more often.
pub(crate) fn favouring_first(turn: usize) -> usize {
    let row = ((8 * turn + 1).isqrt() - 1) / 2;
    turn - row * (row + 1) / 2
}
