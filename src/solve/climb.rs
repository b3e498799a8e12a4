//! The classical half of the loop: it opens the windows of a round on the current solution, and takes their shots in.
//!
//! The run itself and two of its controls are each one [`Climb`]. They differ only in where the shots come from.

use rayon::prelude::*;

use super::error::SolveError;
use super::fold::ProposedChanges;
use super::grow::{Grower, GrowthState};
use super::options::{Polish, SolveOptions};
use super::packer::{Packer, TunedWindow};
use super::plan::RunSize;
use super::tuning::tune;
use super::window::OpenWindow;
use crate::base::random::{Random, stream};
use crate::base::{Monitor, Result};
use crate::problem::{Bits, Cursor, Domain, MoveGraph, Problem, Rounding};
use crate::seed::local_optimum;

/// The roots that a berth tries before it stays empty.
const ROOT_TRIES: usize = 8;
/// About this share of a window's shots has no fault on a calibrated target.
const USUAL_SURVIVAL: f64 = 0.4;
/// The couplings that a window's phase keeps for each move. Under noise, more cost more fidelity than they add.
const NOISY_COUPLINGS: f64 = 1.4;
const NOISELESS_COUPLINGS: f64 = 3.0;
/// The temperature at which the first and the last round begin to fold, as a share of the windows' spread.
const FIRST_TEMPERATURE: f64 = 0.25;
const LAST_TEMPERATURE: f64 = 0.1;
/// Streams from here on belong to the rounds. Nothing else uses them.
const FIRST_ROUND_STREAM: u64 = 0x501e << 32;
/// One for each [`StreamPurpose`], with room for more.
const STREAMS_PER_ROUND: u64 = 256;

/// What a random stream of a round is for.
#[derive(Clone, Copy)]
pub(super) enum StreamPurpose {
    Growing,
    Sampling,
    Folding,
    Annealing,
}

/// What stays fixed during a run.
pub(super) struct RunContext<'a> {
    pub(super) problem: &'a Problem,
    pub(super) options: &'a SolveOptions,
    pub(super) monitor: &'a Monitor,
    pub(super) packer: Packer,
    pub(super) size: RunSize,
    pub(super) rounding: Rounding,
    grower: Grower<'a>,
}

impl<'a> RunContext<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        options: &'a SolveOptions,
        monitor: &'a Monitor,
        packer: Packer,
        size: RunSize,
    ) -> Self {
        let couplings = if packer.target.is_calibrated() { NOISY_COUPLINGS } else { NOISELESS_COUPLINGS };
        let grower = Grower::new(problem, couplings);
        Self { problem, options, monitor, packer, size, rounding: problem.rounding_in(None), grower }
    }

    /// Each round has streams of its own, so that a resumed run draws what an unbroken one would.
    pub(super) fn random(&self, round: usize, purpose: StreamPurpose) -> Random {
        stream(
            self.options.compile.rng_seed,
            FIRST_ROUND_STREAM + round as u64 * STREAMS_PER_ROUND + purpose as u64,
        )
    }

    /// The layers of each window. Under noise the default is the shorter circuit.
    pub(super) fn layers(&self) -> usize {
        self.options.compile.layers.unwrap_or(if self.packer.target.is_calibrated() { 1 } else { 2 })
    }

    /// Whether `to` is feasible where `from` is not, or else has a better objective.
    pub(super) fn is_better(&self, from: &Bits, to: &Bits) -> bool {
        let problem = self.problem;
        // The moves keep every constraint that has no penalty.
        let [was, is] = [from, to].map(|x| !problem.is_penalised() || problem.is_feasible(x));
        match (was, is) {
            (true, true) => problem.gain(from, to, self.rounding) > 0.0,
            (false, false) => problem.cost(to) < problem.cost(from),
            _ => is,
        }
    }
}

/// The windows of one round, circuit by circuit.
pub(super) struct RoundWindows(pub(super) Vec<Vec<TunedWindow>>);

impl RoundWindows {
    pub(super) fn iter(&self) -> impl Iterator<Item = &TunedWindow> {
        self.0.iter().flatten()
    }

    /// The scale of the cost where it matters. It is the mean of the middle half of the windows' spreads, since a few
    /// windows may feel a penalty.
    fn spread(&self) -> f64 {
        let mut spreads: Vec<f64> = self.iter().map(|tuned| tuned.window.spread()).collect();
        spreads.sort_by(f64::total_cmp);
        let middle = &spreads[spreads.len() / 4..spreads.len() - spreads.len() / 4];
        middle.iter().sum::<f64>() / middle.len().max(1) as f64
    }
}

/// What folding a round in did.
pub(super) struct FoldedRound {
    /// The objective after the shots alone.
    pub(super) before_polish: f64,
    /// The proposed changes that were made.
    pub(super) changes: usize,
    pub(super) is_improved: bool,
    /// Whether a window held the whole problem, and the solution is as good as its best string.
    pub(super) is_exhausted: bool,
}

/// The solution that the next round starts from, and the best one so far.
pub(super) struct Climb<'a> {
    context: &'a RunContext<'a>,
    cursor: Cursor<'a>,
    pub(super) current: Bits,
    pub(super) best: Bits,
}

impl<'a> Climb<'a> {
    pub(super) fn new(context: &'a RunContext<'a>, current: Bits, best: Bits) -> Self {
        Self { context, cursor: Cursor::new(context.problem, &current), current, best }
    }

    /// Grows and tunes the windows of so many circuits.
    pub(super) fn open(&mut self, round: usize, circuits: usize) -> Result<RoundWindows> {
        let RunContext { problem, packer, monitor, grower, size, .. } = self.context;
        let mut growth = GrowthState {
            cursor: &mut self.cursor,
            solution: &self.current,
            cost: problem.sense().sign() * problem.objective(&self.current),
            round_bits: size.circuits * packer.room(),
            crowding: vec![0.0; self.current.len()],
            random: &mut self.context.random(round, StreamPurpose::Growing),
        };
        let mut grown: Vec<Vec<(usize, OpenWindow)>> = Vec::new();
        for _ in 0..circuits {
            monitor.check()?;
            let mut windows = Vec::new();
            for (place, berth) in packer.berths.iter().enumerate() {
                for _ in 0..ROOT_TRIES {
                    if let Some(window) = grower.grow(&mut growth, berth.room)? {
                        windows.push((place, window));
                        break;
                    }
                }
            }
            grown.push(windows);
        }
        grown.retain(|windows| !windows.is_empty());

        let survival = if packer.target.is_calibrated() { USUAL_SURVIVAL } else { 1.0 };
        let (layers, shots) = (self.context.layers(), survival * size.shots as f64);
        let tuned = |(berth, window): (usize, OpenWindow)| {
            monitor.check()?;
            Ok(TunedWindow { berth, parameters: tune(&window, layers, shots), window })
        };
        let circuits = grown.into_par_iter().map(|windows| windows.into_iter().map(tuned).collect());
        Ok(RoundWindows(circuits.collect::<Result<_>>()?))
    }

    /// The error for a first round without a window, unless the seed has no move at all.
    pub(super) fn expect_stuck(&self) -> Result<()> {
        let RunContext { problem, packer, .. } = self.context;
        let bits = packer.berths.iter().map(|berth| berth.room).max().unwrap_or(0);
        let is_cramped = bits < problem.variable_bits() && !matches!(problem.domain(), Domain::Custom { .. });
        if is_cramped && problem.move_count(&self.current, MoveGraph::All) > 0 {
            return Err(SolveError::NoMoveFits { bits }.into());
        }
        Ok(())
    }

    /// Takes in the strings that were `measured` in each window, and polishes the result.
    pub(super) fn fold(
        &mut self,
        round: usize,
        windows: &RoundWindows,
        measured: Vec<Vec<u32>>,
    ) -> Result<FoldedRound> {
        let RunContext { problem, options, monitor, size, rounding, .. } = self.context;
        let mut proposals = ProposedChanges::default();
        for (tuned, strings) in windows.iter().zip(measured) {
            proposals.add(&tuned.window, strings);
        }
        let progress = (round - 1) as f64 / size.rounds as f64;
        let temperature =
            windows.spread() * (FIRST_TEMPERATURE + progress * (LAST_TEMPERATURE - FIRST_TEMPERATURE));
        let random = &mut self.context.random(round, StreamPurpose::Folding);
        let changes = proposals.fold(&mut self.cursor, temperature, rounding.tolerance(), random, monitor)?;

        let folded = self.cursor.solution();
        let before_polish = problem.objective(&folded);
        let mut next = match options.polish {
            Polish::None => folded.clone(),
            Polish::LocalSearch => local_optimum(problem, &folded, monitor)?,
        };
        if problem.is_penalised() && problem.is_feasible(&self.current) && !problem.is_feasible(&next) {
            next = self.current.clone();
        }
        let is_improved = self.context.is_better(&self.best, &next);
        if is_improved {
            self.best = next.clone();
        }
        if next != folded {
            self.cursor = Cursor::new(problem, &next);
        }
        let start = std::mem::replace(&mut self.current, next);
        let is_exhausted = windows.iter().any(|tuned| self.has_exhausted(&tuned.window, &start));
        Ok(FoldedRound { before_polish, changes, is_improved, is_exhausted })
    }

    /// The window's list of strings serves only as a proof here. No string of it enters the solution.
    fn has_exhausted(&self, window: &OpenWindow, start: &Bits) -> bool {
        let RunContext { problem, rounding, .. } = self.context;
        let is_whole = match problem.domain() {
            Domain::Free | Domain::Packing { .. } => {
                window.width() == problem.bits() && !problem.is_penalised()
            }
            Domain::Tours { positions } => window.place.positions.len() == *positions,
            Domain::Counts(_) | Domain::Custom { .. } => false,
        };
        if !is_whole {
            return false;
        }
        let most = window.strings.iter().map(|string| string.gain).fold(0.0, f64::max);
        rounding.ties(most, problem.gain(start, &self.best, *rounding))
    }
}
