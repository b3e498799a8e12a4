//! The tuner against finite differences, grids and exact predictions.

use rand::RngExt;

use super::model::Model;
use super::*;
use crate::ansatz::Shape;
use crate::base::random;
use crate::problem::{MoveGraph, Problem};
use crate::simulate::{Forecast, Limits, Settings, leftover::predict};

const SETTINGS: Settings = Settings { bins: 1000, limits: Limits { memory: 1 << 30 }, rng_seed: 1 };
const METHOD: Method = Method {
    objective: Objective::Cvar,
    alpha: 0.5,
    optimizer: Optimizer::Lbfgs,
    joint: true,
    quick: false,
    longest_turn: 1.5,
};

/// A bisection of a complete graph on eight vertices, with random weights times `scale`.
fn shape(seed: u64, scale: f64) -> Shape {
    let mut random = random::stream(seed, 0);
    let pairs = (0..8).flat_map(|a| (0..a).map(move |b| (a, b)));
    let edges: Vec<_> = pairs.map(|(a, b)| (a, b, scale * random.random_range(-1.0..1.0))).collect();
    let region =
        Problem::max_bisection(8, edges).unwrap().whole(&"01101001".parse().unwrap(), MoveGraph::All);
    Shape { space: region.unwrap().space, pruned_cost: None, trotter_steps: 2, layers: 0 }
}

fn tuned(shape: &Shape, given: &Given, method: Method, layers: usize) -> Parameters {
    let mut tuner = schedule::Tuner::new(shape, given, &method, &SETTINGS).unwrap();
    (0..layers).for_each(|_| tuner.grow());
    tuner.parameters()
}

fn forecast(shape: &Shape, parameters: &Parameters) -> Forecast {
    predict(&shape.ansatz(parameters), &shape.space, 0.5, &SETTINGS).unwrap().unwrap()
}

#[test]
fn gradients_match_finite_differences() {
    let shape = shape(1, 3.0);
    let fixed_time = Given { t: Some(0.8), beta: Some(vec![1.0, -2.0]), ..Given::default() };
    for objective in [Objective::Cvar, Objective::Mean, Objective::Improve] {
        for given in [&Given::default(), &fixed_time] {
            let mut model = Model::new(&shape, given, &Method { objective, ..METHOD }, &SETTINGS).unwrap();
            let x = [1.1, 0.7, 1.9, 0.4, -2.3, 0.9];
            for (i, slope) in model.joint(&x).1.into_iter().enumerate() {
                let mut at = |step: f64| {
                    let mut moved = x;
                    moved[i] += step;
                    model.joint(&moved).0
                };
                let expected = (at(1e-6) - at(-1e-6)) / 2e-6;
                assert!(
                    (slope - expected).abs() < 1e-6,
                    "{objective:?}, coordinate {i}: {slope} against {expected}"
                );
            }
        }
    }
}

#[test]
fn one_layer_is_as_good_as_a_fine_grid() {
    let shape = shape(2, 1.0);
    let given = Given { t: Some(0.6), theta: Some(0.5), ..Given::default() };
    let on_grid = |i: usize| {
        let (beta, gamma) = (vec![(i / 40) as f64 * 0.157], vec![(i % 40) as f64 * 0.05]);
        forecast(&shape, &Parameters { t: 0.6, theta: 0.5, beta, gamma }).mean
    };
    let best = (0..1600).map(on_grid).fold(f64::MAX, f64::min);
    for optimizer in [Optimizer::Adam, Optimizer::Lbfgs] {
        let found = tuned(&shape, &given, Method { objective: Objective::Mean, optimizer, ..METHOD }, 1);
        assert_eq!((found.t, found.theta), (0.6, 0.5));
        assert!(forecast(&shape, &found).mean < best + 1e-3, "{optimizer:?}");
    }
}

#[test]
fn another_layer_is_never_worse_and_joint_tuning_never_behind() {
    for seed in 0..4 {
        let shape = shape(seed, 1.0);
        let means = |joint| {
            let method = Method { objective: Objective::Mean, joint, ..METHOD };
            let mut tuner = schedule::Tuner::new(&shape, &Given::default(), &method, &SETTINGS).unwrap();
            let deeper = |_| {
                tuner.grow();
                forecast(&shape, &tuner.parameters()).mean
            };
            (0..10).map(deeper).collect::<Vec<f64>>()
        };
        let (staged, joint) = (means(false), means(true));
        assert!(
            [&staged, &joint].iter().all(|means| means.windows(2).all(|pair| pair[1] <= pair[0] + 1e-9)),
            "{joint:?}"
        );
        assert!(joint[2] <= staged[2] + 1e-3 && joint[9] < joint[0], "{joint:?} against {staged:?}");
    }
}

#[test]
fn the_scale_of_the_weights_does_not_matter() {
    let reference = tuned(&shape(3, 1.0), &Given::default(), METHOD, 2);
    let chance = forecast(&shape(3, 1.0), &reference).p_better;
    for scale in [1e-12, 1e6, 1e12] {
        let scaled = tuned(&shape(3, scale), &Given::default(), METHOD, 2);
        assert!((forecast(&shape(3, scale), &scaled).p_better - chance).abs() < 1e-3, "{scale}");
        assert!((scaled.gamma[0] * scale / reference.gamma[0] - 1.0).abs() < 1e-2, "{scale}");
    }
}

#[test]
fn each_objective_wins_by_its_own_measure() {
    let shape = shape(5, 1.0);
    let [cvar, mean, improve] = [Objective::Cvar, Objective::Mean, Objective::Improve].map(|objective| {
        forecast(&shape, &tuned(&shape, &Given::default(), Method { objective, ..METHOD }, 1))
    });
    assert!(cvar.cvar < mean.cvar.min(improve.cvar) + 1e-3);
    assert!(mean.mean < cvar.mean.min(improve.mean) + 1e-6);
    assert!(improve.p_better > cvar.p_better.max(mean.p_better) - 1e-6);
}
