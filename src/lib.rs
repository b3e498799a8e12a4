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
//! The default feature `cli` adds the command line, with its HTML reports and service clients.

// Some of the core serves only the command line. The default build is the one that finds unused code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod base;

mod problem;

mod ansatz;
mod read;
mod seed;

mod simulate;
mod tune;

mod ir;
mod lower;
mod passes;
mod target;

mod emit;

mod compile;
mod report;
mod verify;

#[cfg(feature = "cli")]
mod provider;
#[cfg(feature = "cli")]
mod study;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use ansatz::{Algorithm, QwoaGraph};
pub use base::{Error, ErrorKind, Result};
pub use compile::{Classical, Compiled, Options, Prediction, Seed, compile};
pub use problem::{Bits, Kind, Move, MoveGraph, Polynomial, Problem, Sense, Solution};
pub use read::{Format, ReadOptions, Reading, read};
pub use seed::Seeder;
pub use target::{Optimize, Target};
pub use tune::{Objective, Optimizer};
