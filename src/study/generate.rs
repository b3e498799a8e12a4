//! Seeded random instances, hard or not, as files.

use super::family::InstanceFamily;
use super::hard::{self, PAPER_ROUNDINGS, StudyInstance};
use crate::base::random::stream;
use crate::base::{Monitor, Result};
use crate::problem::{Kind, Problem};

/// The options of an [`InstanceGenerator`]. For Max SAT and Max Bisection the defaults are the paper's families.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// The number of vertices, variables, assets, cities or items.
    pub size: Option<usize>,
    /// The chance of each edge or quadratic term.
    pub density: Option<f64>,
    /// The number of clauses.
    pub clauses: Option<usize>,
    /// Keeps to the paper's hard instances, which are those that a study runs.
    pub hard: bool,
    /// The seed of the random numbers.
    pub rng_seed: u64,
}

/// A file that has not been written yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextFile {
    /// Its usual name, without a folder.
    pub name: String,
    /// What it holds.
    pub text: String,
}

/// An endless, numbered sequence of random instances of one kind, in its standard format.
#[derive(Clone, Debug)]
pub struct InstanceGenerator {
    family: InstanceFamily,
    hard: bool,
    rng_seed: u64,
}

impl InstanceGenerator {
    /// # Errors
    /// If an option is out of range, or does not apply to this kind of problem.
    pub fn new(kind: Kind, options: &GenerateOptions) -> Result<Self> {
        let family = InstanceFamily::new(kind, options.size, options.density, options.clauses)?;
        if options.hard {
            hard::admit(kind, family.size)?;
        }
        Ok(Self { family, hard: options.hard, rng_seed: options.rng_seed })
    }

    /// The instance in place `index`, counted from 0. It does not depend on which others are drawn.
    ///
    /// # Errors
    /// If no hard instance turns up, or if the call is cancelled.
    pub fn instance(&self, index: u32, monitor: &Monitor) -> Result<TextFile> {
        monitor.check()?;
        let family = &self.family;
        let text = if self.hard {
            StudyInstance::hard(family, self.rng_seed, index, PAPER_ROUNDINGS, &monitor.muted())?.text
        } else {
            family.draw(&mut stream(self.rng_seed, index.into()))
        };
        let name =
            format!("{}-{}-{:03}.{}", family.kind, family.size, u64::from(index) + 1, family.extension());
        Ok(TextFile { name, text })
    }

    /// The first `count` instances. Each is drawn when it is asked for, and is a step of progress.
    pub fn instances(&self, count: u32, monitor: &Monitor) -> impl Iterator<Item = Result<TextFile>> {
        (0..count).map(move |index| {
            monitor.report("generating", index as usize, count as usize)?;
            self.instance(index, monitor)
        })
    }

    /// The problem in one of its instances. A portfolio's budget is a third of its assets.
    ///
    /// # Errors
    /// If the file is not one of this kind of problem.
    pub fn problem(&self, instance: &TextFile) -> Result<Problem> {
        self.family.problem(&instance.text)
    }
}
