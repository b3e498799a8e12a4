//! Circuit files, read back and compared with their reports.

mod legality;
mod parse;

#[allow(unused_imports)]
pub(crate) use parse::{Format, Parsed, parse};
