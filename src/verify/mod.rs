//! Circuit files, read back and compared with their reports.

mod compare;
#[cfg(test)]
mod end_to_end;
mod legality;
mod parse;

#[allow(unused_imports)]
pub(crate) use {
    compare::{Simulation, check_distribution, check_structure},
    parse::{Format, Parsed, parse},
};
