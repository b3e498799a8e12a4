//! A compiler for the Classically-Boosted Quantum Optimization Algorithm (arXiv 2203.13936).

#![allow(dead_code)]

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
