//! Answering a whole problem, with rounds of small CBQOA circuits side by side.
//!
//! | Step of a round | File |
//! |---|---|
//! | Grow windows on the current solution | `grow`, `window` |
//! | Tune each | `tuning` |
//! | Build their gates, each on its own region of the chip | `packer`, `regions` |
//! | Keep to the caps, and write the journal | `plan`, `budget`, `journal` |
//! | Run the circuits | `sampler` and `request`; then `draws` on a laptop, or else `program` or `service` |
//! | Fold the shots in, and polish | `fold`, `climb` |
//!
//! `rounds` is the loop over these steps, and `controls` repeats it without a quantum computer.

mod annealing;
mod budget;
mod climb;
mod controls;
mod draws;
mod error;
mod fold;
mod grow;
mod journal;
mod options;
mod packer;
#[cfg(feature = "html")]
mod page;
mod plan;
mod program;
mod regions;
mod report;
mod request;
mod rounds;
mod sampler;
#[cfg(feature = "services")]
mod service;
mod summary;
#[cfg(test)]
mod tests;
mod tuning;
mod window;

pub use error::SamplerFailure;
pub use options::{Polish, SolveOptions};
pub use plan::SolvePlan;
pub use program::ProgramSampler;
pub use report::{BestSolution, Ending, RoundRecord, SolveControls, SolveReport, SolveUsage};
pub use request::{RoundCircuit, RoundRequest, RoundWindow};
pub use sampler::{Quote, RoundReply, Sampler, SamplerError};
#[cfg(feature = "services")]
pub use service::{Proposal, ServiceSampler};

use self::budget::Bill;
use self::climb::RunContext;
use self::error::SolveNotice;
use self::journal::{RoundJournal, RunIdentity};
use self::packer::Packer;
use self::plan::{Coverage, RunSize};
use self::report::{ChipMap, SOLVE_FORMAT};
use self::rounds::{FinishedRun, RoundLoop};
use crate::base::{Front, Monitor, Notice, Result};
use crate::compile::{Seed, find_seed};
use crate::problem::{Problem, Solution};
use crate::report::{Outline, worded_after};

/// What the report calls the machine if there is no sampler.
const BUILT_IN_SAMPLER: &str = "the built-in simulator";

/// The result of [`solve()`].
#[derive(Clone, Debug)]
pub struct Solved {
    solution: Solution,
    report: SolveReport,
    notices: Vec<Notice>,
}

impl Solved {
    /// The best solution of any round.
    pub fn solution(&self) -> Solution {
        self.solution.clone()
    }

    /// The rounds, the usage and the controls, which write themselves as JSON, as a summary and as a page.
    pub fn report(&self) -> &SolveReport {
        &self.report
    }

    /// The same report, with its notices in the words of `front`.
    ///
    /// `earlier_notices` come first. They are those from before the run, such as the reader's.
    pub fn report_for(&self, front: &dyn Front, earlier_notices: &[String]) -> SolveReport {
        SolveReport { notices: worded_after(earlier_notices, &self.notices, front), ..self.report.clone() }
    }

    /// What was assumed or chosen on the way.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}

/// Improves a classical seed in rounds of windows, on the built-in simulator with the target's noise.
///
/// ```
/// use cbqoa::{Polish, Problem, SolveOptions, solve};
///
/// let ring = Problem::max_cut(14, (0..14).map(|vertex| (vertex, (vertex + 1) % 14, 1.0)))?;
/// let mut options = SolveOptions::default();
/// options.compile.start = Some("0".repeat(14).parse()?);
/// (options.polish, options.rounds) = (Polish::None, Some(4));
/// let solved = solve(&ring, &options)?;
///
/// assert_eq!(solved.solution().objective, 14.0);
/// assert!(solved.report().summary().contains("annealing"));
/// # Ok::<(), cbqoa::Error>(())
/// ```
///
/// # Errors
/// If the options are out of range, if not even one round fits the caps, or if the journal is another run's.
pub fn solve(problem: &Problem, options: &SolveOptions) -> Result<Solved> {
    solve_with(problem, options, None, &Monitor::default())
}

/// As [`solve()`], on any [`Sampler`], and with a monitor that sees each round and can cancel the call.
///
/// The circuits depend on the problem, the options and the counts alone. The work runs on the current rayon pool, and
/// the sampler is called from the calling thread.
///
/// # Errors
/// As for [`solve()`], or if the call is cancelled, or with a [`SamplerFailure`].
pub fn solve_with(
    problem: &Problem,
    options: &SolveOptions,
    sampler: Option<&mut dyn Sampler>,
    monitor: &Monitor,
) -> Result<Solved> {
    options.validate()?;
    let name = sampler.as_ref().map_or(BUILT_IN_SAMPLER.into(), |sampler| sampler.name());
    let open = |folder| RoundJournal::open(folder, RunIdentity::new(problem, options, &name));
    let journal = options.journal.as_deref().map(open).transpose()?;
    let head = match &journal {
        Some(journal) => journal.head(problem)?,
        None => None,
    };

    let packer = Packer::new(problem, options, monitor)?;
    let tariff =
        sampler.as_ref().and_then(|sampler| sampler.tariff()).unwrap_or_else(|| packer.target.tariff());
    let mut notices = problem.notices();
    let (seed, size) = match head {
        Some(head) => (head.seed, head.size),
        None => {
            let coverage = Coverage {
                problem_bits: problem.variable_bits(),
                circuit_bits: packer.room(),
                circuit_windows: packer.berths.len(),
                circuit_strings: packer.berths.iter().map(|berth| 1 << berth.room).sum(),
            };
            (
                find_seed(problem, &options.compile, monitor, &mut notices)?,
                RunSize::choose(options, coverage, &tariff),
            )
        }
    };
    let context = RunContext::new(problem, options, monitor, packer, size);
    let sampler = sampler.map(|sampler| -> &mut dyn Sampler { sampler });
    let finished = RoundLoop::resume(&context, &seed, sampler, journal.as_ref(), tariff)?.run()?;
    conclude(&context, seed, name, finished, notices)
}

/// Runs the controls, and writes the report.
fn conclude(
    context: &RunContext,
    seed: Seed,
    sampler: String,
    finished: FinishedRun,
    mut notices: Vec<Notice>,
) -> Result<Solved> {
    let RunContext { problem, options, packer, .. } = context;
    let FinishedRun { best, rounds, ending, notices: own } = finished;
    let solution = problem.decode(&best);
    notices.extend(own);
    if !solution.feasible {
        notices.push(SolveNotice::Infeasible.into());
    }
    let controls = if options.controls { Some(controls::run(context, &seed.bits, &rounds)?) } else { None };
    let chip = packer.target.device().map(|device| ChipMap {
        couplers: device.edges().into_iter().map(Into::into).collect(),
        regions: packer
            .berths
            .iter()
            .map(|berth| berth.qubits.iter().map(|qubit| qubit.index()).collect())
            .collect(),
    });
    let spent = Bill::of(&rounds);
    let classical_seconds = rounds.iter().fold(0.0, |sum, round| sum + round.classical_seconds);
    let report = SolveReport {
        format: SOLVE_FORMAT,
        problem: Outline::of(problem),
        target: packer.target.name().into(),
        sampler,
        seed_answer: Some(problem.decode(&seed.bits).to_string()),
        seed,
        solution: BestSolution {
            bits: solution.bits.clone(),
            objective: solution.objective,
            feasible: solution.feasible,
            answer: solution.to_string(),
        },
        ending,
        layers: context.layers(),
        polish: options.polish,
        rounds,
        usage: SolveUsage { qpu_seconds: spent.seconds, cost: spent.dollars, classical_seconds },
        controls,
        chip,
        notices: notices.iter().map(Notice::to_string).collect(),
    };
    Ok(Solved { solution, report, notices })
}
