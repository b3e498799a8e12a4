//! The tuner against finite differences, grids and exact predictions.

use rand::RngExt;

use super::budget::Shortcut;
use super::loss::LossFunction;
use super::miniature::Miniature;
use super::*;
use crate::ansatz::{Algorithm, Ingredients, Parameters, Program};
use crate::base::{Effort, ErrorKind, Monitor, random};
use crate::problem::{Bits, MoveGraph, Problem, Space};
use crate::simulate::{Prediction, SimulationSettings, predict};

struct TuningCase {
    space: Space,
    program: Program,
    settings: TuningSettings,
}

impl TuningCase {
    /// A bisection of a complete graph on eight vertices, with random weights times `scale`.
    fn new(algorithm: Algorithm, objective: Objective, rng_seed: u64, scale: f64) -> Self {
        let mut random = random::stream(rng_seed, 0);
        let pairs = (0..8).flat_map(|a| (0..a).map(move |b| (a, b)));
        let edges: Vec<_> = pairs.map(|(a, b)| (a, b, scale * random.random_range(-1.0..1.0))).collect();
        let problem = Problem::max_bisection(8, edges).unwrap();
        let space = problem.whole(&"01101001".parse().unwrap(), MoveGraph::All).unwrap().space;
        let program = algorithm.program(Ingredients { trotter_steps: 2, ..Ingredients::of(&space, 0) });
        let settings = TuningSettings {
            given: Given::default(),
            objective,
            alpha: 0.5,
            optimizer: Optimizer::Lbfgs,
            joint: true,
            longest_turn: 1.5,
            simulation: SimulationSettings::default(),
        };
        Self { space, program, settings }
    }

    fn tuner(&self, layers: usize) -> Tuner {
        let mut tuner = Tuner::new(&self.program, &self.space, &self.settings, Effort::Full).unwrap();
        tuner.grow_to(layers).unwrap();
        tuner
    }

    fn predict(&self, parameters: &Parameters, threshold: Option<f64>) -> Prediction {
        let mut program = Program { layers: parameters.beta.len(), ..self.program.clone() };
        program.cost.threshold = threshold;
        let angles = parameters.angles(&program, &self.space.gains);
        predict(&program, &angles, &self.space, 0.5, &self.settings.simulation).unwrap().unwrap().prediction
    }

    fn outcome(&self, tuner: &Tuner) -> Prediction {
        self.predict(&tuner.parameters(), tuner.threshold())
    }
}

#[test]
fn gradients_match_finite_differences() {
    let fixed_time = Given { t: Some(0.8), beta: Some(vec![1.0, -2.0]), ..Given::default() };
    for algorithm in [Algorithm::Cbqoa, Algorithm::WsQaoa, Algorithm::Alternating] {
        for objective in [Objective::Cvar, Objective::Mean, Objective::Improve] {
            for given in [Given::default(), fixed_time.clone()] {
                let TuningCase { space, program, settings } = TuningCase::new(algorithm, objective, 1, 3.0);
                let mut function =
                    LossFunction::new(&program, &space, &TuningSettings { given, ..settings }).unwrap();
                let x = [1.1, 0.7, 1.9, 0.4, -2.3, 0.9];
                for (i, slope) in function.with_whole_gradient(&x).gradient.into_iter().enumerate() {
                    let mut at = |step: f64| {
                        let mut moved = x;
                        moved[i] += step;
                        function.with_whole_gradient(&moved).loss
                    };
                    let expected = (at(1e-6) - at(-1e-6)) / 2e-6;
                    assert!(
                        (slope - expected).abs() < 1e-6,
                        "{algorithm}, {objective:?}, {i}: {slope}, not {expected}"
                    );
                }
            }
        }
    }
}

#[test]
fn one_layer_is_as_good_as_a_fine_grid() {
    for algorithm in [Algorithm::Cbqoa, Algorithm::GmQaoa, Algorithm::Qaoa] {
        let mut case = TuningCase::new(algorithm, Objective::Mean, 2, 1.0);
        case.settings.given = Given { t: Some(0.6), theta: Some(0.5), ..Given::default() };
        let on_grid = |i: usize| {
            let (beta, gamma) = (vec![(i / 40) as f64 * 0.157], vec![(i % 40) as f64 * 0.05]);
            case.predict(&Parameters { t: 0.6, theta: 0.5, beta, gamma }, None).mean.unwrap()
        };
        let best = (0..1600).map(on_grid).fold(f64::MAX, f64::min);
        for optimizer in [Optimizer::Adam, Optimizer::Lbfgs] {
            case.settings.optimizer = optimizer;
            let tuner = case.tuner(1);
            let Parameters { t, theta, .. } = tuner.parameters();
            assert_eq!((t, theta), if algorithm == Algorithm::Cbqoa { (0.6, 0.5) } else { (0.0, 0.0) });
            assert!(case.outcome(&tuner).mean.unwrap() < best + 1e-3, "{algorithm}, {optimizer:?}");
        }
    }
}

/// The mean cost at each depth from 1.
fn means(case: &TuningCase, layers: usize) -> Vec<f64> {
    let mut tuner = case.tuner(0);
    let deeper = |depth| {
        tuner.grow_to(depth).unwrap();
        let mean = case.outcome(&tuner).mean.unwrap();
        assert!((tuner.figure() + case.space.cost.value(&case.space.start) - mean).abs() < 1e-9);
        mean
    };
    (1..=layers).map(deeper).collect()
}

#[test]
fn another_layer_is_never_worse_and_joint_tuning_never_behind() {
    let falls =
        |means: &[f64]| means.is_sorted_by(|a, b| *b <= a + 1e-9) && means[means.len() - 1] < means[0];
    for &algorithm in Algorithm::ALL {
        let means = means(&TuningCase::new(algorithm, Objective::Mean, 6, 1.0), 4);
        assert!(falls(&means), "{algorithm}: {means:?}");
    }
    for rng_seed in 0..4 {
        let mut case = TuningCase::new(Algorithm::Cbqoa, Objective::Mean, rng_seed, 1.0);
        let joint = means(&case, 10);
        case.settings.joint = false;
        let staged = means(&case, 10);
        assert!(
            falls(&joint) && falls(&staged) && joint[2] <= staged[2] + 1e-3,
            "{joint:?} against {staged:?}"
        );
    }
}

#[test]
fn a_race_ends_where_the_whole_search_does() {
    let case = TuningCase::new(Algorithm::WsQaoa, Objective::Mean, 4, 1.0);
    assert_eq!(Shortcut::of(&case.program, 1e7), Shortcut::Race);
    let mut short = case.tuner(0);
    assert_eq!(short.shortcut, Shortcut::None);
    short.shortcut = Shortcut::Race;
    short.grow_to(2).unwrap();
    let (found, best) = (short.best_point().loss, case.tuner(2).best_point().loss);
    assert!(found < best + 1e-3, "{found}, not {best}");
}

#[test]
fn a_miniature_leads_where_the_whole_search_does() {
    let mut random = random::stream(7, 0);
    let pairs = (0..14).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|(a, b)| (a * b + a) % 3 != 0);
    let problem = Problem::max_cut(14, pairs.map(|(a, b)| (a, b, random.random_range(-1.0..1.0)))).unwrap();
    let space = problem.whole(&"01101001110100".parse().unwrap(), MoveGraph::All).unwrap().space;
    let settings = TuningCase::new(Algorithm::Qaoa, Objective::Mean, 0, 1.0).settings;
    for algorithm in [Algorithm::Qaoa, Algorithm::WsQaoa, Algorithm::Qwoa, Algorithm::Alternating] {
        let program = algorithm.program(Ingredients::of(&space, 0));
        let miniature = Miniature::of(&program, &space, &settings);
        assert_eq!(miniature.is_none(), algorithm == Algorithm::Alternating);
        let Some(miniature) = miniature else { continue };
        let new = || Tuner::new(&program, &space, &settings, Effort::Quick).unwrap();
        let (mut short, mut whole) = (new(), new());
        short.search_on(&miniature).unwrap();
        short.grow_to(2).unwrap();
        whole.grow_to(2).unwrap();
        let (found, best) = (short.best_point().loss, whole.best_point().loss);
        assert!(found < best + 0.01, "{algorithm}: {found}, not {best}");
    }
}

#[test]
fn only_a_slow_program_under_lbfgs_gets_a_miniature() {
    let settings = TuningCase::new(Algorithm::WsQaoa, Objective::Mean, 0, 1.0).settings;
    let has_miniature = |bits: usize, optimizer: Optimizer| {
        let path = Problem::max_cut(bits, (1..bits).map(|bit| (bit - 1, bit, bit as f64))).unwrap();
        let space = path.whole(&Bits::zeros(bits), MoveGraph::All).unwrap().space;
        let program = Algorithm::WsQaoa.program(Ingredients::of(&space, 1));
        Miniature::if_slow(&program, &space, &TuningSettings { optimizer, ..settings.clone() }).is_some()
    };
    assert!(has_miniature(19, Optimizer::Lbfgs));
    assert!(!has_miniature(18, Optimizer::Lbfgs));
    assert!(!has_miniature(19, Optimizer::Adam));
}

#[test]
fn the_scale_of_the_weights_does_not_matter() {
    let tuned = |scale: f64| {
        let case = TuningCase::new(Algorithm::Cbqoa, Objective::Cvar, 3, scale);
        let tuner = case.tuner(2);
        (case.outcome(&tuner).p_better, tuner.parameters().gamma[0] * scale)
    };
    let (chance, gamma) = tuned(1.0);
    for scale in [1e-12, 1e6, 1e12] {
        let (scaled_chance, scaled_gamma) = tuned(scale);
        assert!(
            (scaled_chance - chance).abs() < 1e-3 && (scaled_gamma / gamma - 1.0).abs() < 1e-2,
            "{scale}"
        );
    }
}

#[test]
fn each_objective_wins_by_its_own_measure() {
    let [cvar, mean, improve] = [Objective::Cvar, Objective::Mean, Objective::Improve].map(|objective| {
        let case = TuningCase::new(Algorithm::Cbqoa, objective, 5, 1.0);
        case.outcome(&case.tuner(1))
    });
    assert!(cvar.cvar.unwrap() < mean.cvar.unwrap().min(improve.cvar.unwrap()) + 1e-3);
    assert!(mean.mean.unwrap() < cvar.mean.unwrap().min(improve.mean.unwrap()) + 1e-6);
    assert!(improve.p_better > cvar.p_better.max(mean.p_better) - 1e-6);
}

#[test]
fn every_algorithm_reports_its_progress_and_can_be_cancelled_from_there() {
    for &algorithm in Algorithm::ALL {
        let mut case = TuningCase::new(algorithm, Objective::Cvar, 0, 1.0);
        let own = std::sync::Arc::new(std::sync::OnceLock::<Monitor>::new());
        let seen = own.clone();
        let monitor = Monitor::new(move |_| seen.get().unwrap().cancel());
        own.set(monitor.muted()).unwrap();
        case.settings.simulation.monitor = monitor;
        let mut tuner = Tuner::new(&case.program, &case.space, &case.settings, Effort::Full).unwrap();
        assert_eq!(tuner.grow_to(2).unwrap_err().kind(), ErrorKind::Cancelled, "{algorithm}");
    }
}
