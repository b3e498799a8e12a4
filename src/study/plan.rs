//! What a study consists of.

use serde::{Deserialize, Serialize};

use super::error::{StudyError, check_range, check_ratio};
use super::family::usual_size;
use super::hard::{PAPER_ROUNDINGS, PaperSetup, admit, paper_setup};
use super::shard::Shard;
use crate::base::{Result, Setting};
use crate::problem::Kind;

/// The places of the methods in [`StudyPlan::methods`]. CBQOA with p layers is p places after the last of these.
pub(super) const SEEDER: usize = 0;
pub(super) const LOCAL_SEARCH: usize = 1;
pub(super) const GM_QAOA: usize = 2;
pub(super) const CBQOA_0: usize = 3;

/// Far beyond the paper's numbers. They stop a slip of the finger, or a damaged file, from running for ever.
const MOST_INSTANCES: usize = 100_000;
const MOST_STUDY_LAYERS: usize = 20;
const MOST_REPETITIONS: usize = 1_000_000;
/// Each takes two columns of the table.
const MOST_THRESHOLDS: usize = 10;

/// The options of a study. The defaults are the paper's, and so is whatever is left empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyOptions {
    /// The kinds of problem: Max SAT, Max Bisection or both.
    pub problem: Vec<Kind>,
    /// The numbers of variables or vertices. Each kind is run at each size.
    pub size: Vec<usize>,
    /// The instances of each kind and size.
    pub count: u32,
    /// GM-QAOA's depth, and CBQOA's greatest.
    pub layers: usize,
    /// The roundings that measure the classical algorithm.
    pub roundings: usize,
    /// The ratios from which a solution is good.
    pub thresholds: Vec<f64>,
    /// The runs to take the best of.
    pub runs: Option<usize>,
    /// Whether only hard instances count.
    pub hard: bool,
    /// The seed of the random instances.
    pub rng_seed: u64,
}

const PAPER_KINDS: [Kind; 2] = [Kind::MaxSat, Kind::MaxBisection];

impl Default for StudyOptions {
    fn default() -> Self {
        Self {
            problem: PAPER_KINDS.to_vec(),
            size: Vec::new(),
            count: 100,
            layers: 3,
            roundings: PAPER_ROUNDINGS,
            thresholds: Vec::new(),
            runs: None,
            hard: true,
            rng_seed: 0,
        }
    }
}

/// Everything that a study's results depend on: its [`StudyOptions`], with nothing left open.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StudyPlan {
    /// One for each kind and size.
    pub groups: Vec<StudyGroup>,
    /// The instances in each group.
    pub count: u32,
    /// GM-QAOA's depth, and CBQOA's greatest.
    pub layers: usize,
    /// The roundings that measure the classical algorithm.
    pub roundings: usize,
    /// Whether only hard instances count.
    pub hard: bool,
    /// The seed of the random instances.
    pub rng_seed: u64,
}

/// Instances of one kind and size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StudyGroup {
    /// Their kind.
    pub problem: Kind,
    /// Their variables or vertices.
    pub size: usize,
    /// The ratios from which a solution is good.
    pub thresholds: Vec<f64>,
    /// The k of POGSᵏ.
    pub runs: usize,
}

/// An instance's group, and its place there, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct InstancePlace {
    pub(super) group: usize,
    pub(super) index: u32,
}

impl StudyGroup {
    pub(super) fn setup(&self) -> PaperSetup {
        paper_setup(self.problem).expect("a plan is validated when it is made or read")
    }

    /// "Max 3SAT, 16 variables".
    pub(super) fn title(&self) -> String {
        format!("{}, {} {}", self.setup().title, self.size, self.setup().noun)
    }
}

/// `given`, unless it is empty.
fn given_or<T: Clone>(given: &[T], usual: &[T]) -> Vec<T> {
    if given.is_empty() { usual } else { given }.to_vec()
}

impl StudyPlan {
    pub(super) fn new(options: &StudyOptions) -> Result<Self> {
        let mut groups = Vec::new();
        for problem in given_or(&options.problem, &PAPER_KINDS) {
            let setup = paper_setup(problem)?;
            for size in given_or(&options.size, &[usual_size(problem)]) {
                let thresholds = given_or(&options.thresholds, setup.thresholds);
                groups.push(StudyGroup {
                    problem,
                    size,
                    thresholds,
                    runs: options.runs.unwrap_or(setup.runs),
                });
            }
        }
        let StudyOptions { count, layers, roundings, hard, rng_seed, .. } = *options;
        let plan = Self { groups, count, layers, roundings, hard, rng_seed };
        plan.validate()?;
        Ok(plan)
    }

    pub(super) fn validate(&self) -> Result<()> {
        check_range(Setting::Count, self.count as usize, 1..=MOST_INSTANCES)?;
        check_range(Setting::Layers, self.layers, 1..=MOST_STUDY_LAYERS)?;
        check_range(Setting::Roundings, self.roundings, 1..=MOST_REPETITIONS)?;
        for (place, group) in self.groups.iter().enumerate() {
            admit(group.problem, group.size)?;
            check_range(Setting::Runs, group.runs, 1..=MOST_REPETITIONS)?;
            let (length, allowed) = (group.thresholds.len(), 1..=MOST_THRESHOLDS);
            if !allowed.contains(&length) {
                return Err(
                    StudyError::WrongListLength { setting: Setting::Thresholds, length, allowed }.into()
                );
            }
            for &threshold in &group.thresholds {
                check_ratio(Setting::Thresholds, threshold)?;
            }
            if self.group_of(group.problem, group.size) != Some(place) {
                return Err(StudyError::RepeatedGroup { kind: group.problem, size: group.size }.into());
            }
        }
        Ok(())
    }

    pub(super) fn group_of(&self, kind: Kind, size: usize) -> Option<usize> {
        self.groups.iter().position(|group| group.problem == kind && group.size == size)
    }

    /// The instances of one shard. They are dealt out in turn, so that each shard gets some of every size.
    pub(super) fn instances(&self, shard: Shard) -> impl Iterator<Item = InstancePlace> {
        let of_group = |group| (0..self.count).map(move |index| InstancePlace { group, index });
        (0..self.groups.len()).flat_map(of_group).skip(shard.number as usize - 1).step_by(shard.of as usize)
    }

    /// The classical algorithm, local search from its solutions, GM-QAOA, and CBQOA at each depth.
    pub(super) fn methods(&self, group: &StudyGroup) -> Vec<String> {
        let seeder = group.setup().seeder;
        let mut names =
            vec![seeder.into(), format!("{seeder} + local search"), format!("GM-QAOA_{}", self.layers)];
        names.extend((0..=self.layers).map(|layers| format!("CBQOA_{layers}")));
        names
    }
}
