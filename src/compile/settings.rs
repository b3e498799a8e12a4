//! The options, handed down once as what each stage needs to know.

use std::f64::consts::PI;

use super::options::{Options, USUAL_LAYERS};
use crate::ansatz::{Algorithm, Ingredients, Program, QwoaGraph};
use crate::base::{Monitor, Setting};
use crate::device::TargetKind;
use crate::problem::{Bits, Kind, MoveGraph, Problem, Space, Window};
use crate::seed::SeedSettings;
use crate::simulate::SimulationSettings;
use crate::synthesis::SynthesisSettings;
use crate::tune::{Given, Objective, Optimizer, TuningSettings};

/// The paper's N.
const PAPER_TROTTER_STEPS: usize = 3;
/// The search tries no more layers than this. Five can raise a chance 121 times, and each costs two more walks.
const MOST_SEARCHED_LAYERS: usize = 5;

/// The settings of every stage of one compilation.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The user's own seed, if the algorithm has a use for one.
    pub(super) start: Option<Bits>,
    pub(crate) seed: SeedSettings,
    pub(crate) search: SearchSettings,
    pub(crate) tuning: TuningSettings,
    pub(super) synthesis: SynthesisSettings,
    pub(super) monitor: Monitor,
    /// The window that a comparison gives every algorithm, in place of one by the ranking.
    pub(super) shared_window: Option<Window>,
    /// Whether the θ of `tuning` comes from the compiler, and not from the user.
    pub(super) is_theta_settled: bool,
}

/// The algorithm, and whatever the user fixed about its size. [`Options`] explains each field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SearchSettings {
    pub(super) algorithm: Algorithm,
    pub(super) moves: MoveGraph,
    pub(super) qwoa_graph: Option<QwoaGraph>,
    pub(super) epsilon: Option<f64>,
    /// Also where the number of β or γ, or the paper's protocol, settles it.
    pub(super) layers: Option<usize>,
    pub(super) trotter_steps: Option<usize>,
    pub(super) prune: Option<f64>,
    pub(super) paper: bool,
    pub(super) qubits: Option<usize>,
    pub(super) max_two_qubit_gates: Option<usize>,
}

impl SearchSettings {
    /// Whether every move, bit and cost term must stay.
    pub(super) fn keeps_everything(&self) -> bool {
        self.paper || self.prune == Some(0.0)
    }

    /// Whether the algorithm may keep only some of the moves. A baseline keeps all that its bits have.
    pub(super) fn can_pick_moves(&self) -> bool {
        self.algorithm.takes(Setting::Prune)
    }

    /// A circuit has at least one layer, unless the user asks for none.
    pub(super) fn fewest_layers(&self) -> usize {
        self.layers.unwrap_or(1)
    }

    pub(super) fn most_layers(&self) -> usize {
        self.layers.unwrap_or(MOST_SEARCHED_LAYERS)
    }

    /// Whether the user asked for the light moves to be dropped.
    pub(super) fn prunes(&self) -> bool {
        self.prune.is_some_and(|share| share > 0.0)
    }

    /// The algorithm on `space`, with the user's N, p and ε, or else the usual ones.
    pub(crate) fn program(&self, space: &Space) -> Program {
        let mut ingredients = Ingredients::of(space, self.layers.unwrap_or(USUAL_LAYERS));
        let follows_paper = self.paper && self.can_pick_moves() && !moves_commute(space);
        ingredients.trotter_steps =
            self.trotter_steps.unwrap_or(if follows_paper { PAPER_TROTTER_STEPS } else { 1 });
        ingredients.epsilon = self.epsilon.unwrap_or(ingredients.epsilon);
        ingredients.qwoa_graph = self.qwoa_graph.unwrap_or_default();
        self.algorithm.program(ingredients)
    }

    /// The same settings for CBQOA, whose walk decides on the window of every algorithm.
    pub(super) fn for_cbqoa(self) -> Self {
        Self { algorithm: Algorithm::Cbqoa, ..self }
    }
}

impl Settings {
    pub(crate) fn new(problem: &Problem, options: &Options, monitor: &Monitor) -> Self {
        let search = SearchSettings {
            algorithm: options.algorithm,
            moves: options.moves,
            qwoa_graph: options.qwoa_graph,
            epsilon: options.epsilon,
            layers: options.fixed_layers(),
            trotter_steps: options.trotter_steps,
            prune: options.prune,
            paper: options.paper,
            qubits: options.qubits,
            max_two_qubit_gates: options.max_two_qubit_gates,
        };
        let seed = SeedSettings {
            seeder: options.seeder,
            roundings: options.roundings,
            rng_seed: options.rng_seed,
            component: options.component,
            monitor: monitor.clone(),
        };
        let fixed_order = match problem.kind() {
            // The paper's rounds R_0, R_1, ... are promised on these two targets.
            Kind::MaxBisection => matches!(options.target.kind(), TargetKind::Generic | TargetKind::Logical),
            // Here one move opens the way for the next, and the ranking has them in that order.
            Kind::IndependentSet | Kind::VertexCover | Kind::Tsp => !search.keeps_everything(),
            _ => false,
        };
        let synthesis = SynthesisSettings {
            target: options.target.with_noise_scale(options.noise_scale),
            ancillas: options.ancillas,
            optimize: options.optimize,
            fractional: options.fractional,
            parametric: options.parametric,
            fixed_order,
            monitor: monitor.clone(),
        };
        let start = options.start.clone().filter(|_| options.algorithm.is_seeded());
        Self {
            start,
            seed,
            search,
            tuning: tuning(problem, options, monitor),
            synthesis,
            monitor: monitor.clone(),
            shared_window: None,
            is_theta_settled: false,
        }
    }

    /// Whether the user gave every parameter, so that a circuit of any size compiles.
    pub(super) fn leaves_nothing_to_tune(&self) -> bool {
        let outline = self.search.algorithm.outline(self.search.fewest_layers());
        self.tuning.given.complete_for(&outline).is_some()
    }

    /// Holds θ at a value that the compiler found, and that pruning will rely on.
    pub(super) fn settle_theta(&mut self, theta: f64) {
        self.tuning.given.theta = Some(theta);
        self.is_theta_settled = true;
    }

    /// Whether the search prefers circuits that can tell a device from their controls. That takes a known noise.
    pub(super) fn seeks_experiment(&self) -> bool {
        self.synthesis.target.is_calibrated() && self.search.can_pick_moves() && !self.search.paper
    }

    /// Whether gates have a price, because there is a cap on them or because the target's noise is known.
    pub(super) fn weighs_size(&self) -> bool {
        self.search.max_two_qubit_gates.is_some() || self.synthesis.target.is_calibrated()
    }
}

fn tuning(problem: &Problem, options: &Options, monitor: &Monitor) -> TuningSettings {
    // A penalty outweighs any gain, so a figure of the cost would reward staying at the seed.
    let apt = if problem.is_penalised() && !options.paper { Objective::Improve } else { Objective::Cvar };
    TuningSettings {
        given: Given {
            t: options.t,
            theta: options.theta,
            beta: options.beta.clone(),
            gamma: options.gamma.clone(),
        },
        objective: options.objective.unwrap_or(apt),
        alpha: options.alpha,
        optimizer: options.optimizer.unwrap_or(if options.paper {
            Optimizer::Adam
        } else {
            Optimizer::Lbfgs
        }),
        joint: !options.paper,
        // A move's chance has the period π. Longer turns would wrap around and act as free angles.
        longest_turn: PI,
        simulation: SimulationSettings {
            bins: options.bins,
            ..SimulationSettings::new(options.max_memory, options.rng_seed, monitor)
        },
    }
}

/// Whether the moves act on separate bits, so that one Trotter step is the exact walk.
pub(super) fn moves_commute(space: &Space) -> bool {
    let mut is_used = vec![false; space.start.len()];
    for tau in &space.moves {
        for &bit in tau.targets().iter().chain(tau.controls()) {
            if is_used[bit] {
                return false;
            }
            is_used[bit] = true;
        }
    }
    true
}
