//! Circuit files, read back and compared with their reports.

#![cfg(feature = "cli")]

mod compare;
#[cfg(test)]
mod end_to_end;
mod legality;
mod parse;

pub(crate) use {
    compare::{Simulation, check_distribution, check_structure},
    parse::{Format, Parsed, parse},
};
