//! Circuit files, read back and compared with their reports.

mod compare;
mod legality;
mod parse;

#[allow(unused_imports)]
pub(crate) use {
    compare::{Simulation, check_distribution, check_structure},
    parse::{Format, Parsed, parse},
};
