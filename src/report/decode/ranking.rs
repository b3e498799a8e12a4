//! The feasible strings in order. They stay over circuit bits, since a large problem's solutions would fill the memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::base::{Monitor, Result};
use crate::problem::{Bits, Problem, Solution, Window};
use crate::report::Report;
use crate::report::counts::RunningShots;
use crate::simulate::{Outcome, Shots};

/// Up to this many terms and bits, each objective is summed afresh, and so has the very digits that
/// [`Problem::evaluate`] gives. Beyond, it is the seed's plus the gain, which may differ in the last of them.
const SMALL_PROBLEM: usize = 4096;

/// A solution and its shots.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RankedSolution {
    /// Its bits, objective and names.
    #[serde(flatten)]
    pub solution: Solution,
    /// The shots that gave it. Where probabilities were given, it is rounded, and can be 0.
    pub count: u64,
    /// Its share of all shots, or its probability.
    pub share: f64,
    /// How much better than the seed it is. Negative if it is worse.
    pub gain: f64,
}

#[derive(Clone, Debug)]
struct FeasibleString {
    bits: Bits,
    objective: f64,
    gain: f64,
    weight: f64,
    count: u64,
}

/// Best first. Clones share the strings.
#[derive(Clone, Debug)]
pub(super) struct SolutionList {
    pub(super) problem: Problem,
    seed: Bits,
    window: Option<Window>,
    strings: Arc<[FeasibleString]>,
    listed: usize,
    /// The weight of all shots, the infeasible ones included.
    total_weight: f64,
}

impl SolutionList {
    pub(super) fn new(
        report: &Report,
        strings: &[(&Bits, f64)],
        scored: &Shots,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (problem, sign) = (&report.instance, report.instance.sense().sign());
        let is_small = problem.terms() + problem.bits() <= SMALL_PROBLEM;
        let mut found = Vec::new();
        for (bits, Outcome { weight, score, gain, .. }) in without_slack(report, strings, scored) {
            monitor.check()?;
            // Neither gives -0, which `total_cmp` would tell from 0.
            let objective = if is_small {
                problem.objective(&report.problem_bits(&bits))
            } else {
                problem.sense().objective_of(score)
            };
            found.push(FeasibleString { bits, objective, gain, weight, count: 0 });
        }
        found.sort_by(|a, b| {
            (sign * a.objective).total_cmp(&(sign * b.objective)).then(b.weight.total_cmp(&a.weight))
        });
        // In this order, the counts above any objective add up to the shots that are expected there.
        let mut running = RunningShots::default();
        for string in &mut found {
            string.count = running.share(string.weight);
        }
        Ok(Self {
            problem: problem.clone(),
            seed: report.seed.bits.clone(),
            window: report.window.clone(),
            listed: found.len(),
            strings: found.into(),
            total_weight: scored.weight(|_| true),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.listed
    }

    pub(super) fn truncate(&mut self, most: usize) {
        self.listed = self.listed.min(most);
    }

    pub(super) fn seed(&self) -> Solution {
        self.problem.decode(&self.seed)
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = RankedSolution> {
        self.strings[..self.listed].iter().map(|string| {
            let bits = self.problem.problem_bits(self.window.as_ref(), &self.seed, &string.bits);
            RankedSolution {
                solution: self.problem.feasible_solution(&bits, string.objective),
                count: string.count,
                share: string.weight / self.total_weight,
                gain: string.gain,
            }
        })
    }
}

impl Serialize for SolutionList {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

/// The feasible strings with their slack bits cleared, and the weights of equal ones added up.
fn without_slack(report: &Report, strings: &[(&Bits, f64)], scored: &Shots) -> BTreeMap<Bits, Outcome> {
    let first_slack = report.instance.variable_bits();
    let place = |i: usize| report.window.as_ref().and_then(|window| window.bits.get(i).copied()).unwrap_or(i);
    let mut merged = BTreeMap::new();
    for ((bits, _), outcome) in
        strings.iter().zip(&scored.outcomes).filter(|(_, outcome)| outcome.is_feasible())
    {
        let bits: Bits = bits.iter().enumerate().map(|(i, &bit)| bit && place(i) < first_slack).collect();
        merged.entry(bits).or_insert(Outcome { weight: 0.0, ..*outcome }).weight += outcome.weight;
    }
    merged
}
