//! The circuits of all algorithms at one set of options, on one window.

use crate::ansatz::Algorithm;
use crate::base::{Monitor, Result, Setting};
use crate::compile::{Compiled, Options, SharedSeed};
use crate::problem::MoveGraph;

/// The first algorithm that compiles settles the window, and all later ones must take it whole.
pub(super) struct AlgorithmRuns<'a> {
    seed: &'a SharedSeed<'a>,
    options: &'a Options,
    /// The runs up to that first one.
    opening: Vec<(Algorithm, Result<Compiled>)>,
}

impl<'a> AlgorithmRuns<'a> {
    /// It fails only if it is cancelled.
    pub(super) fn open(
        seed: &'a SharedSeed<'a>,
        options: &'a Options,
        algorithms: &[Algorithm],
        monitor: &Monitor,
    ) -> Result<Self> {
        // Only CBQOA's search weighs the width of a window against gates, so it runs even where it gets no row.
        let gates_have_a_price = options.max_two_qubit_gates.is_some() || options.target.is_calibrated();
        let chooser =
            Some(Algorithm::Cbqoa).filter(|cbqoa| gates_have_a_price && !algorithms.contains(cbqoa));
        let mut opening = Vec::new();
        for algorithm in chooser.into_iter().chain(algorithms.iter().copied()) {
            let run = seed.compile(&options_for(algorithm, options), None, &monitor.labelled(algorithm));
            monitor.check()?;
            let has_window = run.is_ok();
            opening.push((algorithm, run));
            if has_window {
                break;
            }
        }
        Ok(Self { seed, options, opening })
    }

    /// The run that settled the window, or else the first failure.
    pub(super) fn leader(&self) -> Result<&Compiled> {
        let (_, run) = self.opening.iter().find(|(_, run)| run.is_ok()).unwrap_or(&self.opening[0]);
        run.as_ref().map_err(Clone::clone)
    }

    pub(super) fn run(&self, algorithm: Algorithm, monitor: &Monitor) -> Result<Compiled> {
        if let Some((_, run)) = self.opening.iter().find(|(done, _)| *done == algorithm) {
            return run.clone();
        }
        let window = self.leader()?.window();
        let options =
            Options { qubits: window.map(|window| window.width()), ..options_for(algorithm, self.options) };
        self.seed.compile(&options, window, &monitor.labelled(algorithm))
    }
}

/// Those of `shared` that apply to `algorithm`. One that cannot prune must keep all its bits, whatever the cap.
pub(super) fn options_for(algorithm: Algorithm, shared: &Options) -> Options {
    Options {
        algorithm,
        trotter_steps: shared.trotter_steps.filter(|_| algorithm.takes(Setting::TrotterSteps)),
        moves: if algorithm.takes(Setting::Moves) { shared.moves } else { MoveGraph::All },
        qwoa_graph: shared.qwoa_graph.filter(|_| algorithm.takes(Setting::QwoaGraph)),
        epsilon: shared.epsilon.filter(|_| algorithm.takes(Setting::Epsilon)),
        t: shared.t.filter(|_| algorithm.takes(Setting::T)),
        theta: shared.theta.filter(|_| algorithm.takes(Setting::Theta)),
        prune: if algorithm.takes(Setting::Prune) { shared.prune } else { Some(0.0) },
        ..shared.clone()
    }
}
