//! The loop: each round opens windows, has them sampled within the caps, and folds the shots in.

use std::time::Instant;

use rayon::prelude::*;

use super::budget::{Bill, Caps, estimate};
use super::climb::{Climb, RoundWindows, RunContext};
use super::draws::{WindowDistribution, draw, simulate};
use super::error::{Overrun, SamplerFailure, SolveError, SolveNotice};
use super::journal::{RoundJournal, RoundOutcome};
use super::plan::SolvePlan;
use super::report::{Ending, RoundRecord};
use super::request::RoundRequest;
use super::sampler::{RoundReply, Sampler, SamplerError};
use crate::base::text::number;
use crate::base::{Error, Notice, Result};
use crate::compile::Seed;
use crate::device::Tariff;
use crate::problem::Bits;

/// The run ends once a third of its planned rounds in a row have found nothing better, but at least so many.
const LEAST_PATIENCE: usize = 8;
const PATIENCE_SHARE: usize = 3;
/// A bound that is this close below a whole number may be that number, less rounding.
const BOUND_SLACK: f64 = 1e-6;

/// What the rounds found.
pub(super) struct FinishedRun {
    pub(super) best: Bits,
    pub(super) rounds: Vec<RoundRecord>,
    pub(super) ending: Ending,
    pub(super) notices: Vec<Notice>,
}

/// The shots of a round, and what they took.
struct SampledRound {
    measured: Vec<Vec<u32>>,
    quoted_seconds: f64,
    bill: Bill,
    /// The time in the sampler or the simulator, which is not the loop's own.
    sampling_seconds: f64,
}

/// Whether a round can be paid for.
enum Admission {
    Granted(Bill),
    Refused(Overrun),
}

/// A run under way.
pub(super) struct RoundLoop<'a, 's> {
    context: &'a RunContext<'a>,
    seed: &'a Seed,
    sampler: Option<&'a mut (dyn Sampler + 's)>,
    journal: Option<&'a RoundJournal>,
    tariff: Tariff,
    caps: Caps,
    is_approved: bool,
    climb: Climb<'a>,
    rounds: Vec<RoundRecord>,
    is_proven: bool,
    notices: Vec<Notice>,
}

impl<'a, 's> RoundLoop<'a, 's> {
    /// The run at its seed, or after the last round that the journal has.
    pub(super) fn resume(
        context: &'a RunContext<'a>,
        seed: &'a Seed,
        sampler: Option<&'a mut (dyn Sampler + 's)>,
        journal: Option<&'a RoundJournal>,
        tariff: Tariff,
    ) -> Result<Self> {
        let (mut rounds, mut notices, mut is_proven) = (Vec::new(), Vec::new(), false);
        let (mut current, mut best) = (seed.bits.clone(), seed.bits.clone());
        if let Some(journal) = journal {
            while let Some(outcome) = journal.outcome(context.problem, rounds.len() + 1)? {
                rounds.push(outcome.record);
                (current, best, is_proven) = (outcome.current, outcome.best, outcome.proven_optimal);
            }
        }
        if !rounds.is_empty() {
            notices.push(SolveNotice::Resumed { rounds: rounds.len() }.into());
        }
        let (caps, climb) = (Caps::of(context.options), Climb::new(context, current, best));
        Ok(Self {
            context,
            seed,
            sampler,
            journal,
            tariff,
            caps,
            is_approved: false,
            climb,
            rounds,
            is_proven,
            notices,
        })
    }

    pub(super) fn run(mut self) -> Result<FinishedRun> {
        let ending = self.until_ending();
        if let Some(sampler) = self.sampler {
            sampler.finish();
        }
        Ok(FinishedRun { ending: ending?, best: self.climb.best, rounds: self.rounds, notices: self.notices })
    }

    fn until_ending(&mut self) -> Result<Ending> {
        let size = self.context.size;
        let patience = LEAST_PATIENCE.max(size.rounds / PATIENCE_SHARE);
        loop {
            if self.is_proven || self.meets_bound() {
                return Ok(Ending::Optimal);
            }
            if self.rounds.len() >= size.rounds {
                return Ok(Ending::Rounds);
            }
            if self.rounds.iter().rev().take_while(|round| !round.improved).count() >= patience {
                return Ok(Ending::Stalled);
            }
            if let Some(ending) = self.round(self.rounds.len() + 1)? {
                return Ok(ending);
            }
        }
    }

    /// Whether the relaxation's bound leaves no room for a better solution.
    fn meets_bound(&self) -> bool {
        let (problem, best) = (self.context.problem, &self.climb.best);
        let Some(bound) = self.seed.bound else { return false };
        let objective = problem.objective(best);
        let room = problem.sense().sign() * (objective - bound);
        let is_whole =
            || problem.indexed_cost().products.iter().all(|(coefficient, _)| coefficient.fract() == 0.0);
        let is_met = self.context.rounding.ties(objective, bound) || room < 1.0 - BOUND_SLACK && is_whole();
        is_met && problem.is_feasible(best)
    }

    /// Runs one round, or gives the reason why it cannot run.
    fn round(&mut self, round: usize) -> Result<Option<Ending>> {
        let RunContext { problem, monitor, size, .. } = self.context;
        let stage = format!("round {round}, best {}", number(problem.objective(&self.climb.best)));
        monitor.report(&stage, round - 1, size.rounds)?;
        let begin = Instant::now();
        let mut windows = self.climb.open(round, size.circuits)?;
        if windows.0.is_empty() {
            if round == 1 {
                self.climb.expect_stuck()?;
            }
            return Ok(Some(Ending::NoMove));
        }
        let Some(sampled) = self.sample(round, &mut windows)? else { return Ok(Some(Ending::Budget)) };
        let folded = self.climb.fold(round, &windows, sampled.measured)?;
        self.is_proven = folded.is_exhausted;
        let record = RoundRecord {
            objective: problem.objective(&self.climb.best),
            before_polish: folded.before_polish,
            improved: folded.is_improved,
            changes: folded.changes,
            circuits: windows.0.len(),
            windows: windows.iter().count(),
            bits: windows.iter().map(|tuned| tuned.window.width()).sum(),
            shots: size.shots * windows.0.len() as u64,
            qpu_seconds: sampled.bill.seconds,
            quoted_seconds: sampled.quoted_seconds,
            cost: sampled.bill.dollars,
            classical_seconds: (begin.elapsed().as_secs_f64() - sampled.sampling_seconds).max(0.0),
        };
        if let Some(journal) = self.journal {
            let (current, best) = (self.climb.current.clone(), self.climb.best.clone());
            let outcome =
                RoundOutcome { record: record.clone(), current, best, proven_optimal: self.is_proven };
            journal.save_outcome(round, &outcome)?;
        }
        self.rounds.push(record);
        Ok(None)
    }

    /// The shots of as many of the circuits as the caps allow. The others leave `windows`.
    fn sample(&mut self, round: usize, windows: &mut RoundWindows) -> Result<Option<SampledRound>> {
        let RunContext { packer, size, .. } = self.context;
        if self.sampler.is_none() && self.journal.is_none() && !packer.target.is_calibrated() {
            return self.sample_without_gates(round, windows);
        }

        let circuits = windows.0.par_iter().map(|windows| packer.pack(windows, size.shots));
        let mut request = RoundRequest {
            round,
            circuits: circuits.collect::<Result<_>>()?,
            qpu_seconds: 0.0,
            seconds_left: self.caps.seconds.map(|cap| (cap - Bill::of(&self.rounds).seconds).max(0.0)),
            directory: self.journal.map(|journal| journal.round_folder(round)),
        };
        let (mut was_sent, mut saved) = (false, None);
        if let Some(journal) = self.journal {
            was_sent = journal.was_sent(&mut request)?;
            saved = journal.reply(&request)?;
        }
        let begin = Instant::now();
        let price = match self.admit(&mut request, was_sent, saved.is_some())? {
            Admission::Granted(price) => price,
            Admission::Refused(overrun) => return self.refuse(round, overrun),
        };
        windows.0.truncate(request.circuits.len());
        let reply = match saved {
            Some(reply) => reply,
            None => self.send(&request, windows, price)?,
        };
        Ok(Some(SampledRound {
            measured: reply.by_window(&request),
            quoted_seconds: price.seconds,
            bill: Bill {
                seconds: reply.qpu_seconds.unwrap_or(price.seconds),
                dollars: reply.cost.or(price.dollars),
            },
            sampling_seconds: begin.elapsed().as_secs_f64(),
        }))
    }

    /// Nobody would see the gates, and without noise they give the same shots as the ansatz.
    fn sample_without_gates(
        &mut self,
        round: usize,
        windows: &mut RoundWindows,
    ) -> Result<Option<SampledRound>> {
        let (tariff, shots) = (self.tariff, self.context.size.shots);
        let price = |circuits: usize| Bill {
            seconds: tariff.seconds(circuits, circuits as u64 * shots),
            dollars: None,
        };
        while let Some(overrun) = self.caps.overrun(&self.rounds, price(windows.0.len())) {
            if windows.0.len() == 1 {
                return self.refuse(round, overrun);
            }
            windows.0.pop();
        }
        let (begin, bill) = (Instant::now(), price(windows.0.len()));
        let measured = draw(self.context, round, windows, WindowDistribution::Circuit);
        let sampling_seconds = begin.elapsed().as_secs_f64();
        Ok(Some(SampledRound { measured, quoted_seconds: bill.seconds, bill, sampling_seconds }))
    }

    fn refuse(&mut self, round: usize, overrun: Overrun) -> Result<Option<SampledRound>> {
        if round == 1 {
            return Err(SolveError::NoRoundFits { overrun }.into());
        }
        self.notices.push(SolveNotice::CapReached { round, overrun }.into());
        Ok(None)
    }

    /// Prices the request, and drops circuits until it keeps to the caps. One that `was_sent` may be paid for already,
    /// so it stays as it is. If it `is_answered`, the sampler is not even asked.
    fn admit(&mut self, request: &mut RoundRequest, was_sent: bool, is_answered: bool) -> Result<Admission> {
        loop {
            request.qpu_seconds = estimate(request, &self.tariff);
            let mut price = Bill { seconds: request.qpu_seconds, dollars: None };
            let mut is_paid_for = was_sent;
            if let Some(sampler) = self.sampler.as_mut().filter(|_| !is_answered) {
                let quote = sampler.price(request, self.context.monitor);
                let quote = quote.map_err(|cause| self.failure(cause))?;
                price = Bill { seconds: quote.qpu_seconds.unwrap_or(price.seconds), dollars: quote.cost };
                is_paid_for &= !quote.needs_payment;
                if self.context.options.max_cost.is_some() && quote.cost.is_none() {
                    return Err(SolveError::NoPrices.into());
                }
            }
            let Some(overrun) = self.caps.overrun(&self.rounds, price).filter(|_| !is_paid_for) else {
                return Ok(Admission::Granted(price));
            };
            let circuits = request.circuits.len();
            if circuits == 1 || was_sent {
                return Ok(Admission::Refused(overrun));
            }
            let share = (circuits as f64 * overrun.left / overrun.needed) as usize;
            request.circuits.truncate(share.clamp(1, circuits - 1));
        }
    }

    /// Shows the sampler the plan. Its totals are the caps from then on, so that nobody pays more than they were shown.
    fn approve(&mut self, request: &RoundRequest, price: Bill) -> Result<()> {
        let RunContext { packer, size, .. } = self.context;
        let rounds_done = self.rounds.len();
        let spent = Bill::of(&self.rounds);
        let total = self.caps.total(spent, price, size.rounds - rounds_done);
        if let Some(sampler) = &mut self.sampler {
            let plan = SolvePlan {
                target: packer.target.name().into(),
                rounds: size.rounds,
                circuits: size.circuits.max(request.circuits.len()),
                shots: size.shots,
                qpu_seconds: total.seconds,
                cost: total.dollars,
                rounds_done,
                spent_seconds: spent.seconds,
            };
            let approval = sampler.approve(&plan);
            approval.map_err(|cause| self.failure(cause))?;
            // A machine that charges money does not bill its seconds as well.
            let seconds = if total.dollars.is_some() { self.caps.seconds } else { Some(total.seconds) };
            self.caps = Caps { seconds, dollars: total.dollars };
        }
        if let Some(journal) = self.journal {
            journal.begin(self.seed, *size)?;
        }
        self.is_approved = true;
        Ok(())
    }

    /// Runs a request that the caps allow. The journal has it before, and has its reply right after.
    fn send(&mut self, request: &RoundRequest, windows: &RoundWindows, price: Bill) -> Result<RoundReply> {
        if !self.is_approved {
            self.approve(request, price)?;
        }
        self.context.monitor.check()?;
        if let Some(journal) = self.journal {
            journal.save_request(request)?;
        }
        let mut reply = match &mut self.sampler {
            None => simulate(self.context, request.round, windows, request)?,
            Some(sampler) => {
                let reply = sampler.sample(request, self.context.monitor);
                let reply = reply.map_err(|cause| self.failure(cause))?;
                reply.check(request).map_err(|fault| self.failure(fault.into()))?;
                reply
            }
        };
        // A bill that is no amount would switch the caps off.
        let sound = |amount: Option<f64>| amount.filter(|amount| amount.is_finite() && *amount >= 0.0);
        reply.qpu_seconds = sound(reply.qpu_seconds).or(Some(price.seconds));
        reply.cost = sound(reply.cost).or(price.dollars);
        if let Some(journal) = self.journal {
            journal.save_reply(request.round, &reply)?;
        }
        Ok(reply)
    }

    fn failure(&self, cause: SamplerError) -> Error {
        let best = self.context.problem.decode(&self.climb.best);
        SamplerFailure::error(cause, self.rounds.len() + 1, best, self.journal.is_some())
    }
}
