//! Random instances, the comparison of all algorithms on one problem, and the paper's study.
//!
//! - An [`InstanceGenerator`] writes seeded random instances of every kind of problem.
//! - [`compare`] tunes every algorithm on one problem, and gives a [`Comparison`].
//! - A [`Journal`] runs the paper's study in a folder, whole or by [`Shard`], and gives [`StudyResults`].
//!
//! ```
//! use cbqoa::study::{CompareOptions, GenerateOptions, InstanceGenerator, compare};
//! use cbqoa::{Algorithm, Kind, Monitor, Options};
//!
//! let (mut family, monitor) = (GenerateOptions::default(), Monitor::default());
//! family.size = Some(6);
//! let generator = InstanceGenerator::new(Kind::MaxBisection, &family)?;
//! let problem = generator.problem(&generator.instance(0, &monitor)?)?;
//!
//! let mut entrants = CompareOptions::default();
//! entrants.algorithms = vec![Algorithm::Cbqoa, Algorithm::GmQaoa];
//! let table = compare(&problem, &Options::default(), &entrants, &monitor)?.table();
//! assert_eq!(table.rows.last().map(|row| row.algorithm.as_str()), Some("gm-qaoa"));
//! # Ok::<(), cbqoa::Error>(())
//! ```

mod error;
mod family;
mod ratio;

mod columns;
mod comparison;
mod page;
mod runs;
mod scorer;
mod sweep;
mod table;

mod generate;
mod hard;
mod plan;
mod shard;
mod trial;

mod charts;
mod journal;
mod plots;
mod results;
mod statistics;
#[cfg(test)]
mod tests;

pub use comparison::{CompareOptions, Comparison, compare, compare_with};
pub use error::{JournalError, StudyError};
pub use generate::{GenerateOptions, InstanceGenerator, TextFile};
pub use journal::Journal;
pub use plan::{StudyGroup, StudyOptions, StudyPlan};
pub use results::StudyResults;
pub use shard::Shard;
pub use statistics::{GroupStatistics, MethodStatistics, SampleMean, StudyStatistics};
pub use sweep::Sweep;
pub use table::{ComparisonRow, ComparisonTable, Reference, SharedWindow};
pub use trial::{InstanceRecord, MethodResult};
