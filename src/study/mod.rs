//! Random instances, the comparison of all algorithms on one problem, and the paper's study.

mod columns;
pub(crate) mod generate;
mod ratio;

pub(crate) mod comparison;
mod page;
pub(crate) mod table;

pub(crate) mod hard;
pub(crate) mod plan;
mod trial;

mod figures;
pub(crate) mod journal;
pub(crate) mod results;
mod statistics;
