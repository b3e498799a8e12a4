//! A compiler for the Classically-Boosted Quantum Optimization Algorithm (arXiv 2203.13936).
//!
//! Get a [`Problem`] from a constructor or from [`read()`], and hand it to [`compile()`] with [`Options`]. The
//! [`Compiled`] circuit writes itself as OpenQASM, says what its shots will be, and decodes them.
//!
//! ```
//! use cbqoa::{Options, Problem, compile};
//!
//! let problem = Problem::max_cut(4, [(0, 1, 1.0), (1, 2, 2.0), (2, 3, 0.5), (0, 2, 1.5)])?;
//! let mut options = Options::default();
//! options.start = Some("0001".parse()?);
//! let compiled = compile(&problem, &options)?;
//!
//! assert!(compiled.qasm()?.contains("OPENQASM 3"));
//! assert!(compiled.prediction().is_some_and(|shots| shots.p_better > 0.5));
//! # Ok::<(), cbqoa::Error>(())
//! ```
//!
//! A [`Report`] is all that has to be kept: it can be saved and loaded, it samples the circuit, and it turns [`Counts`]
//! into ranked solutions. A [`Monitor`] shows the progress of one call, and cancels it.
//!
//! [`solve()`] answers a problem of any size, with rounds of many small circuits on any [`Sampler`].
//!
//! | Feature | Adds |
//! |---|---|
//! | `verify` | `CircuitFile`, which reads a circuit back and compares it with its report |
//! | `html` | `Report::html` |
//! | `services` | The module `provider`, with IBM's and IonQ's services |
//! | `study` | The module `study`, with random instances, the comparison of algorithms and the paper's experiment |
//! | `cli`, the default | All of these, and the command line |

// The command line names the library as any other program does.
#[cfg(feature = "cli")]
extern crate self as cbqoa;

mod base;

mod problem;

mod ansatz;
mod read;
mod seed;

mod simulate;
mod tune;

mod circuit;
mod device;
mod synthesis;

mod emit;

mod compile;
mod report;
#[cfg(feature = "verify")]
mod verify;

mod solve;

#[cfg(feature = "services")]
pub mod provider;
#[cfg(feature = "study")]
pub mod study;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use ansatz::{Algorithm, Ansatz, QwoaGraph, Step};
pub use base::{Action, Error, ErrorKind, Front, Monitor, Notice, Progress, Result, Setting};
pub use compile::{Classical, CompileError, Compiled, OptionError, Options, Seed, compile, compile_with};
pub use device::{Optimize, Target, Tariff};
pub use emit::{Instruction, OpenTerm, QasmDialect, QasmVersion};
pub use problem::{
    Bits, Constraint, Kind, Metric, Move, MoveGraph, Polynomial, Problem, Sense, Solution, Window,
};
pub use read::{Data, DataConstraint, Format, ReadOptions, Reading, Vartype, read, read_data};
pub use report::{
    CircuitFacts, ControlShares, ControlStanding, Counts, DecodeOptions, Decoded, Outline, Placement,
    RankedSolution, Report, SampleOptions, ShareIntervals, ShotShares,
};
pub use seed::Seeder;
pub use simulate::{ControlFigures, Controls, Prediction};
pub use solve::{
    BestSolution, Ending, Polish, ProgramSampler, Quote, RoundCircuit, RoundRecord, RoundReply, RoundRequest,
    RoundWindow, Sampler, SamplerError, SamplerFailure, SolveControls, SolveOptions, SolvePlan, SolveReport,
    SolveUsage, Solved, solve, solve_with,
};
#[cfg(feature = "services")]
pub use solve::{Proposal, ServiceSampler};
pub use tune::{Objective, Optimizer};
#[cfg(feature = "verify")]
pub use verify::{CircuitFile, CircuitFormat, Verification};

// What the command line and the Python package share with the library. It can change in any release.
#[doc(hidden)]
pub use {
    base::{file, text},
    simulate::is_probing_memory,
};

/// Makes the manual's Rust blocks doctests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct ManualExamples;
