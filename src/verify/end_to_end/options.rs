//! Random options. They are drawn without the problem, so that each shrinks by itself, and then fitted to it.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fmt::Debug;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::{bool::weighted, option};
use serde_json::json;

use crate::problem::strategies::strings;
use crate::{Algorithm, Bits, MoveGraph, Objective, Optimize, Optimizer, Options, Problem, QwoaGraph};
use crate::{Seeder, Setting, Target};

/// Options that may contradict each other, with θ and γ in units of the largest cost.
#[derive(Clone, Debug)]
pub(super) struct Wishes {
    options: Options,
    target: TargetChoice,
    /// The start's place among the feasible strings.
    start: Option<Index>,
}

#[derive(Clone, Debug)]
enum TargetChoice {
    BuiltIn(&'static str),
    Tree(TreeDevice),
}

/// A random tree with a few more edges.
#[derive(Clone, Debug)]
struct TreeDevice {
    gate: &'static str,
    spare_qubits: usize,
    calibrated: bool,
    has_rzz: bool,
    /// For each qubit in turn, and again from the first if there are more qubits.
    branches: Vec<Branch>,
}

#[derive(Clone, Debug)]
struct Branch {
    /// One of the earlier qubits, or else the last of them.
    parent: Option<Index>,
    reversed: bool,
    error: f64,
}

fn maybe<T: Clone + Debug + 'static>(
    chance: f64,
    choices: &[T],
) -> impl Strategy<Value = Option<T>> + use<T> {
    option::weighted(chance, select(choices.to_vec()))
}

/// Some are the special values at which gates vanish or merge.
fn angle() -> impl Strategy<Value = f64> {
    prop_oneof![1 => select(vec![0.0, PI, FRAC_PI_2, -PI]), 4 => -4.0..4.0]
}

prop_compose! {
    fn branch()(parent in any::<Option<Index>>(), reversed in any::<bool>(), error in 0.0005..0.01) -> Branch {
        Branch { parent, reversed, error }
    }
}

prop_compose! {
    fn tree_device()(
        gate in select(vec!["cz", "ecr", "cx"]),
        spare_qubits in 1..5usize,
        calibrated in weighted(0.3),
        has_rzz in any::<bool>(),
        branches in vec(branch(), 12),
    ) -> TreeDevice {
        TreeDevice { gate, spare_qubits, calibrated, has_rzz, branches }
    }
}

fn target() -> impl Strategy<Value = TargetChoice> {
    prop_oneof![
        6 => Just(TargetChoice::BuiltIn("generic")),
        6 => select(vec!["logical", "ionq"]).prop_map(TargetChoice::BuiltIn),
        2 => select(vec!["ibm_kingston", "ibm_miami"]).prop_map(TargetChoice::BuiltIn),
        6 => tree_device().prop_map(TargetChoice::Tree),
    ]
}

prop_compose! {
    fn circuit_options()(
        fractional in any::<bool>(),
        parametric in weighted(0.2),
        optimize in select(vec![Optimize::Gates, Optimize::Depth, Optimize::Faults]),
        ancillas in maybe(0.5, &[0, 0, 1, 1, 2, 5]),
        qubits in maybe(0.4, &[2, 4, 5, 7]),
        max_two_qubit_gates in maybe(0.2, &[25, 60, 200]),
    ) -> Options {
        Options { fractional, parametric, optimize, ancillas, qubits, max_two_qubit_gates, ..Options::default() }
    }
}

prop_compose! {
    fn with_seed_and_size()(
        rest in circuit_options(),
        rng_seed in 1..6u64,
        seeder in maybe(0.5, &[Seeder::Greedy, Seeder::LocalSearch, Seeder::Random]),
        roundings in select(vec![1, 1, 1, 1, 3]),
        layers in maybe(0.9, &[0, 1, 1, 1, 2, 2, 3]),
        trotter_steps in maybe(0.8, &[1, 1, 2]),
        moves in prop_oneof![6 => Just(MoveGraph::All), 1 => Just(MoveGraph::Ring)],
        qwoa_graph in maybe(0.7, &[QwoaGraph::Cycle, QwoaGraph::Complete]),
        prune in maybe(0.7, &[0.0, 0.0, 0.0, 0.0, 0.3, 0.9]),
    ) -> Options {
        Options { rng_seed, seeder, roundings, layers, trotter_steps, moves, qwoa_graph, prune, ..rest }
    }
}

prop_compose! {
    /// Most cases fix every parameter, since tuning takes the time.
    fn with_parameters()(given in select(vec![0.99, 0.99, 0.99, 0.5, 0.01]))(
        rest in with_seed_and_size(),
        t in option::weighted(given, angle()),
        theta in option::weighted(given, angle()),
        beta in option::weighted(given, vec(angle(), 3)),
        gamma in option::weighted(given, vec(angle(), 3)),
        epsilon in maybe(given, &[0.05, 0.3, 0.5]),
        alpha in select(vec![0.5, 0.5, 0.5, 0.1, 1.0]),
        objective in maybe(0.3, &[Objective::Mean, Objective::Improve]),
        optimizer in maybe(0.1, &[Optimizer::Adam]),
    ) -> Options {
        Options { t, theta, beta, gamma, epsilon, alpha, objective, optimizer, ..rest }
    }
}

prop_compose! {
    pub(super) fn wishes(algorithms: &'static [Algorithm], paper: bool)(
        algorithm in select(algorithms),
        rest in with_parameters(),
        target in target(),
        // A seeder finds the optimum of so small a problem, so most cases start from a random string.
        start in option::weighted(0.7, any::<Index>()),
    ) -> Wishes {
        Wishes { options: Options { algorithm, paper, ..rest }, target, start }
    }
}

impl Wishes {
    /// The options for `problem`, less those that the algorithm, the target or another option rules out.
    pub(super) fn fitted(&self, problem: &Problem) -> Options {
        let mut options = self.options.clone();
        options.target = match &self.target {
            TargetChoice::BuiltIn(name) => Target::named(name).unwrap(),
            TargetChoice::Tree(device) => device.target(problem.bits()),
        };
        options.fractional &= options.target.device().is_some_and(|device| device.has_fractional_gates());
        options.parametric &= !options.fractional;

        let mut feasible = strings(problem);
        feasible.retain(|x| problem.is_feasible(x));
        options.start = self.start.map(|place| place.get(&feasible).clone());
        if options.start.is_some() || options.paper {
            options.seeder = None;
            options.roundings = 1;
        }
        if options.paper {
            options.prune = None;
            options.moves = MoveGraph::All;
            options.objective = None;
        }
        fit_to_algorithm(&mut options);
        if options.prune == Some(0.0) || options.paper {
            options.qubits = None;
            options.max_two_qubit_gates = None;
        }
        fit_angles(&mut options, problem);
        options
    }
}

fn fit_to_algorithm(options: &mut Options) {
    let algorithm = options.algorithm;
    options.start.take_if(|_| !algorithm.takes(Setting::Start));
    options.t.take_if(|_| !algorithm.takes(Setting::T));
    options.theta.take_if(|_| !algorithm.takes(Setting::Theta));
    options.prune.take_if(|share| *share > 0.0 && !algorithm.takes(Setting::Prune));
    options.trotter_steps.take_if(|_| !algorithm.takes(Setting::TrotterSteps));
    options.qwoa_graph.take_if(|_| !algorithm.takes(Setting::QwoaGraph));
    options.epsilon.take_if(|_| !algorithm.takes(Setting::Epsilon));
    // Their arithmetic cannot do without ancillas.
    options.ancillas.take_if(|_| matches!(algorithm, Algorithm::Qwoa | Algorithm::GmThQaoa));
    if !algorithm.takes(Setting::Moves) {
        options.moves = MoveGraph::All;
    }
}

/// Gives each layer one β and one γ, and scales the angles that multiply a cost.
fn fit_angles(options: &mut Options, problem: &Problem) {
    let costs = (0..1 << problem.bits()).map(|x| problem.cost(&Bits::from_index(x, problem.bits())).abs());
    let largest = costs.fold(0.0, f64::max);
    // A threshold's phase is 0 or 1, whatever the costs.
    let unit = if largest > 0.0 && options.algorithm != Algorithm::GmThQaoa { 8.0 / largest } else { 1.0 };
    let layers = options.layers.unwrap_or(0);
    let cut = |angles: Option<Vec<f64>>, unit: f64| {
        angles
            .filter(|_| layers > 0)
            .map(|angles| angles[..layers].iter().map(|angle| unit * angle).collect())
    };
    options.theta = options.theta.map(|theta| unit * theta);
    options.beta = cut(options.beta.take(), 1.0);
    options.gamma = cut(options.gamma.take(), unit);
}

impl TreeDevice {
    fn target(&self, bits: usize) -> Target {
        let qubits = bits + self.spare_qubits;
        let mut couplings = Vec::new();
        for (b, branch) in (1..qubits).zip(self.branches.iter().cycle()) {
            let parent = branch.parent.map_or(b - 1, |place| place.index(b));
            let error = self.calibrated.then_some(branch.error);
            for a in (0..b).filter(|&a| a == parent || (a * 7 + b * 3 + qubits).is_multiple_of(11)) {
                let pair = if branch.reversed { [b, a] } else { [a, b] };
                couplings.push(
                    json!({"qubits": pair, "error": error, "rzz_error": error.filter(|_| self.has_rzz)}),
                );
            }
        }
        let device = json!({"format": 1, "gate": self.gate, "qubits": qubits, "couplings": couplings});
        Target::from_json(device.to_string().as_bytes()).unwrap()
    }
}
