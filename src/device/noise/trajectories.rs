//! How many faulty runs a noisy simulation may make. Work is counted in updates of one amplitude, which take about
//! half a nanosecond, so that the results do not depend on the machine.

use crate::base::Monitor;
use crate::circuit::simulator::RUNS_IN_BATCH;

/// Enough for the widest part that is simulated at all.
const DEFAULT_MEMORY: u64 = 2 << 30;

/// The effort for each unconnected part of a circuit, and the seed of its faults.
#[derive(Clone, Debug)]
pub(crate) struct Trajectories {
    /// The number of runs lies in this range, and within it they take `usual_work` together.
    runs: [usize; 2],
    usual_work: f64,
    /// A part is refused if the fewest runs take more.
    most_work: f64,
    /// In bytes.
    pub(super) memory: u64,
    pub(super) rng_seed: u64,
    pub(super) monitor: Monitor,
}

impl Trajectories {
    /// To tell circuits apart: a chance comes out within about 0.02, in some milliseconds.
    pub(crate) fn rough(rng_seed: u64, monitor: &Monitor) -> Self {
        Self { runs: [8, 32], usual_work: 2e7, most_work: 1e8, ..Self::thorough(rng_seed, monitor) }
    }

    /// For a report: within about 0.005, in a tenth of a second. The widest circuits take a second.
    pub(crate) fn forecast(rng_seed: u64, monitor: &Monitor) -> Self {
        Self { runs: [16, 512], usual_work: 2e8, most_work: 2e9, ..Self::thorough(rng_seed, monitor) }
    }

    /// For shots that stand in for a device's. Each faulty one has its own run, as far as some seconds allow. The
    /// widest circuits take a minute.
    pub(crate) fn thorough(rng_seed: u64, monitor: &Monitor) -> Self {
        Self {
            runs: [16, 1 << 16],
            usual_work: 6e9,
            most_work: 1e11,
            memory: DEFAULT_MEMORY,
            rng_seed,
            monitor: monitor.clone(),
        }
    }

    /// The same within so many bytes.
    pub(crate) fn within(self, memory: u64) -> Self {
        Self { memory, ..self }
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// The runs for a part of which each takes `work`, unless that is too much.
    pub(super) fn runs(&self, work: f64) -> Option<usize> {
        let [fewest, most] = self.runs;
        let affordable = (self.usual_work / work) as usize / RUNS_IN_BATCH * RUNS_IN_BATCH;
        (fewest as f64 * work <= self.most_work).then_some(affordable.clamp(fewest, most))
    }
}
