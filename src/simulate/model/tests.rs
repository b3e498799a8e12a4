//! The models against exact predictions, and their gradients against finite differences.

use num_complex::Complex64;
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::ansatz::{Algorithm, Axes, Mixer, Preparation, Walk};
use crate::base::ErrorKind;
use crate::base::random::stream;
use crate::base::vectors::{levels, pool};
use crate::problem::strategies::{Variety, config, example, pruned, space_of, spaces};
use crate::problem::{Bits, Move, Polynomial};
use crate::simulate::cvar;
use crate::simulate::evaluator::CostEvaluator;
use crate::simulate::strings::StringSet;
use crate::simulate::tests::fixture::{Fixture, assert_near, turn};
use crate::simulate::walk::BoundWalk;

fn model(case: &Fixture) -> ClassModel {
    let mut model = ClassModel::new(&case.program, &case.space, &case.settings).unwrap();
    if let Some(threshold) = case.program.cost.threshold {
        model.listed().set_threshold(threshold);
    }
    model.refocus(&case.parameters).unwrap();
    assert!(model.classes().cost.is_sorted());
    model
}

/// With the walker that `make` gives, so that a case need not be as large as those for which the model would pick it.
fn model_with(case: &Fixture, make: impl Fn(&BiasedWalk, CostEvaluator) -> Result<Walker>) -> ClassModel {
    let walk = Arc::new(BiasedWalk { program: case.program.clone(), gains: case.space.gains.clone() });
    let walker = make(&walk, CostEvaluator::new(&case.space, &case.program.cost.polynomial)).unwrap();
    let mut model = ClassModel { walk, engine: ModelEngine::Walker(walker), masses: Vec::new() };
    model.refocus(&case.parameters).unwrap();
    assert!(model.classes().cost.is_sorted());
    model
}

#[derive(Debug, PartialEq)]
struct ModelFigures {
    cvar: f64,
    p_better: f64,
    /// Of the CVaR.
    gradient: AngleGradient,
}

fn figures(model: &mut ClassModel, parameters: &Parameters) -> ModelFigures {
    model.prepare(parameters);
    assert_near(model.masses().iter().sum(), 1.0, 1e-10);
    let (run, classes) = (model.run(&parameters.beta, &parameters.gamma), model.classes());
    let tail = cvar(&classes.cost, run.probabilities(), 0.5);
    let p_better = classes.better.iter().zip(run.probabilities()).map(|(better, p)| better * p).sum();
    ModelFigures {
        cvar: tail.value,
        p_better,
        gradient: model.pullback(run, &tail.gradient, WantedSlopes::WalkAndLayers),
    }
}

/// The model's CVaR, in the case's unit, and its `p_better` are this close to the prediction's.
#[track_caller]
fn check_figures(model: &mut ClassModel, case: &Fixture, cvar_error: f64, p_better_error: f64) {
    let (ours, truth) = (figures(model, &case.parameters), case.predict(0.5).prediction);
    let start_cost = case.space.cost.value(&case.space.start);
    assert_near(ours.cvar / case.unit(), (truth.cvar.unwrap() - start_cost) / case.unit(), cvar_error);
    assert_near(ours.p_better, truth.p_better, p_better_error);
}

/// The derivative by t or θ, which `of` picks, from those by the angles of the moves.
fn walk_slope(case: &Fixture, by_angle: &[f64], of: fn(&mut Parameters) -> &mut f64) -> f64 {
    let sum = |parameters: &Parameters| {
        let angles = parameters.angles(&case.program, &case.space.gains).walk;
        angles.iter().zip(by_angle.iter().cycle()).map(|(angle, slope)| angle * slope).sum()
    };
    difference(case, 1e-6, of, sum)
}

/// The central difference of `f` along one parameter.
fn difference(
    case: &Fixture,
    step: f64,
    of: impl Fn(&mut Parameters) -> &mut f64,
    mut f: impl FnMut(&Parameters) -> f64,
) -> f64 {
    let [above, below] = [step, -step].map(|step| {
        let mut moved = case.parameters.clone();
        *of(&mut moved) += step;
        f(&moved)
    });
    (above - below) / (2.0 * step)
}

fn check_gradient(model: &mut ClassModel, case: &Fixture) {
    let by = figures(model, &case.parameters).gradient;
    let tail = |moved: &Parameters| {
        let mut model = model.clone();
        if (moved.t, moved.theta) != (case.parameters.t, case.parameters.theta) {
            model.prepare(moved);
        }
        cvar(&model.classes().cost, model.run(&moved.beta, &moved.gamma).probabilities(), 0.5).value
    };
    let check = |slope: f64, of: &dyn Fn(&mut Parameters) -> &mut f64| {
        let expected = difference(case, 1e-7, of, tail);
        assert_near(slope, expected, 1e-5 * (case.unit() + slope.abs()));
    };
    check(walk_slope(case, &by.walk, |p| &mut p.t), &|p| &mut p.t);
    check(walk_slope(case, &by.walk, |p| &mut p.theta), &|p| &mut p.theta);
    for layer in 0..case.program.layers {
        check(by.beta[layer], &|p| &mut p.beta[layer]);
        check(by.gamma[layer], &|p| &mut p.gamma[layer]);
    }
}

fn check_exact(case: &Fixture) {
    let mut model = model(case);
    check_figures(&mut model, case, 1e-8, 1e-10);
    check_gradient(&mut model, case);
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn small_walks_are_exact_and_so_are_their_gradients(
        space in prop_oneof![spaces(Variety::ALL, 3..=7), pruned(spaces(Variety::ALL, 3..=7))],
        prunes_cost: bool,
    ) {
        let mut case = Fixture::new(Algorithm::Cbqoa, space);
        case.settings.bins = 1 << 16;
        check_exact(&if prunes_cost { case.with_pruned_cost() } else { case });
    }
}

#[test]
fn so_is_any_preparation_with_any_mixer_and_either_cost() {
    for variety in
        [Variety::Polynomial, Variety::Bisection, Variety::IndependentSet, Variety::Tour, Variety::Program]
    {
        let mut case = Fixture::walk(variety, 6, 1);
        let (moves, warm) = (case.space.moves.clone(), Axes::Warm { epsilon: 0.2 });
        let walk = Walk { moves: moves.clone(), trotter_steps: 2 };
        let threshold = case.space.cost.value(&case.space.start) + 0.01;
        for preparation in [
            Preparation::Start,
            Preparation::Walk(walk.clone()),
            Preparation::Product(warm),
            Preparation::Uniform(moves),
        ] {
            case.program.preparation = preparation;
            for mixer in [Mixer::Reflection, Mixer::Rotations(warm), Mixer::Walk(walk.clone()), Mixer::Cycle]
            {
                case.program.mixer = mixer;
                for threshold in [None, Some(threshold)] {
                    case.program.cost.threshold = threshold;
                    check_exact(&case);
                }
            }
        }
    }
}

#[test]
fn a_cost_that_opposite_strings_share_is_folded_and_stays_exact() {
    for variety in [Variety::Cut, Variety::Polynomial] {
        for &algorithm in &Algorithm::ALL[1..] {
            let case = Fixture::new(algorithm, example(variety, 7, 3));
            let strings = StringSet::of(&case.program, Some(&case.space), &case.settings).unwrap();
            assert_eq!(strings.is_folded(), variety == Variety::Cut && !algorithm.is_seeded(), "{algorithm}");
            check_exact(&case);
        }
    }
}

#[test]
fn no_threshold_splits_a_class() {
    let mut case = Fixture::new(Algorithm::GmThQaoa, example(Variety::Knapsack, 8, 2));
    case.settings.bins = 20;
    let mut model = model(&case);
    let thresholds = model.listed().thresholds();
    assert!(thresholds.len() > 5 && thresholds.is_sorted());
    for threshold in thresholds {
        model.listed().set_threshold(threshold);
        case.program.cost.threshold = Some(threshold);
        check_figures(&mut model, &case, f64::INFINITY, 1e-10);
    }
}

#[test]
fn a_state_on_one_string_has_no_nan() {
    let flat = |bits, flips| {
        let space = space_of(Bits::zeros(bits), Polynomial::default(), (0..flips).map(Move::flip).collect());
        Fixture::new(Algorithm::Cbqoa, space)
    };
    let walk = |variety, bits| Fixture::walk(variety, bits, 0);
    for case in [
        walk(Variety::Sat, 6),
        walk(Variety::Sat, 30),
        walk(Variety::Tour, 6),
        flat(6, 6),
        flat(30, 30),
        flat(6, 0),
    ] {
        let case = case.at(0.0, 1.0);
        let ModelFigures { cvar, p_better, gradient: by } = figures(&mut model(&case), &case.parameters);
        assert_near(cvar, 0.0, 1e-12);
        assert!(
            p_better == 0.0 && [by.walk, by.beta, by.gamma].concat().iter().all(|slope| slope.abs() < 1e-12)
        );
    }
}

#[test]
fn bins_stay_close_to_the_unbinned_figures() {
    let flips = Fixture::walk(Variety::Cut, 15, 0).at(0.8, 2.0);
    for (case, most) in [
        (flips.clone(), 2e-3),
        (flips.clone().with_pruned_cost(), 2e-2),
        (Fixture::new(Algorithm::GmQaoa, flips.space), 2e-3),
        (Fixture::walk(Variety::Bisection, 15, 2).at(0.8, 2.0), 2e-3),
        (Fixture::walk(Variety::HardSat, 15, 0).at(0.8, 1.0), 2e-2),
    ] {
        let mut model = model(&case);
        assert!(model.classes().cost.len() <= 2600);
        check_figures(&mut model, &case, most, most);
    }
}

#[test]
fn whole_costs_are_exact_classes_and_a_constant_changes_nothing() {
    let Space { start, cost, moves, .. } = example(Variety::Cut, 14, 0);
    let with = |constant: f64| {
        let terms = cost.terms().iter().map(|term| (term.bits.clone(), term.coefficient.round()));
        let cost = Polynomial::new(terms.chain([(vec![], constant)]));
        Fixture::new(Algorithm::Cbqoa, space_of(start.clone(), cost, moves.clone()))
    };
    check_figures(&mut model(&with(0.0)), &with(0.0), 1e-9, 1e-9);
    assert_eq!(model(&with(0.0)).classes(), model(&with(1e6)).classes());
}

#[test]
fn even_one_bin_keeps_better_equal_and_worse_apart() {
    let mut case = Fixture::walk(Variety::Cut, 10, 0);
    case.settings.bins = 1;
    let Classes { cost, better, .. } = model(&case).classes().clone();
    assert!(cost[0] < 0.0 && cost[1].abs() < 1e-12 && cost[2] > 0.0);
    assert_eq!(better, [1.0, 0.0, 0.0]);
}

#[test]
fn the_sampled_model_follows_the_exact_figures_and_their_slope() {
    let flips = Fixture::walk(Variety::Polynomial, 14, 0);
    for case in [flips.clone(), flips.with_pruned_cost(), Fixture::walk(Variety::HardSat, 14, 0)] {
        let case = case.at(0.8, 1.5);
        let mut model = model_with(&case, |walk, evaluator| {
            let flips = BoundWalk::still(&case.program.start, walk.walk()).flips().unwrap();
            Walker::sampled(walk, flips, evaluator, &case.settings)
        });
        check_figures(&mut model, &case, 0.04, 0.02);
        let slope = walk_slope(&case, &figures(&mut model, &case.parameters).gradient.walk, |p| &mut p.t);
        let exact = |parameters: &Parameters| {
            Fixture { parameters: parameters.clone(), ..case.clone() }.predict(0.5).prediction.cvar.unwrap()
        };
        let expected = difference(&case, 1e-3, |p| &mut p.t, exact);
        assert_near(slope, expected, 0.1 * expected.abs() + 0.2 * case.unit());
    }
}

#[test]
fn the_truncated_model_follows_the_exact_figures_once_it_is_focused() {
    let case = Fixture::walk(Variety::Bisection, 22, 0).at(0.2, 2.0);
    // It begins with the start alone.
    let mut model = model_with(&case, |walk, evaluator| {
        Walker::truncated(walk, &[walk.angles(0.0, 0.0)], evaluator, &case.settings)
    });
    check_figures(&mut model, &case, 0.03, 0.01);
    check_gradient(&mut model, &case);
}

#[test]
fn sixty_vertices_with_their_best_moves_need_no_window() {
    let whole = Fixture::walk(Variety::Bisection, 60, 0);
    let mut ranked: Vec<_> = whole.space.gains.clone().into_iter().zip(whole.space.moves.clone()).collect();
    ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    let case = whole.with_moves(ranked.into_iter().take(150).map(|(_, tau)| tau)).at(0.04, 1.0);
    assert!(size(&case.program).states > 1e10);
    let mut model = model(&case);
    assert!(model.is_truncated());
    let ours = figures(&mut model, &case.parameters);
    let truth = case.within(16 << 20).predict(0.5).prediction;
    assert!(truth.error.unwrap().dropped_norm.is_some_and(|dropped| dropped < 1e-3));
    assert_near(ours.p_better, truth.p_better, 5e-3);
}

#[test]
fn gradients_do_not_depend_on_threads_or_instructions() {
    let mut cases =
        vec![Fixture::walk(Variety::Cut, 24, 1).with_pruned_cost(), Fixture::walk(Variety::Tour, 12, 0)];
    cases.extend(
        Algorithm::ALL.iter().map(|&algorithm| Fixture::new(algorithm, example(Variety::Sat, 13, 2))),
    );
    let run = || cases.iter().map(|case| figures(&mut model(case), &case.parameters)).collect::<Vec<_>>();
    assert!(matches!(model(&cases[0]).engine, ModelEngine::Walker(Walker::Sampled(..))));
    let expected = run();
    for ((_, level), threads) in levels().into_iter().zip([3, 1, 2]) {
        assert_eq!(pool(level, threads).install(run), expected);
    }
}

#[test]
fn a_model_that_cannot_fit_is_refused() {
    for algorithm in [Algorithm::Cbqoa, Algorithm::GmQaoa] {
        let case = Fixture::new(algorithm, example(Variety::Bisection, 30, 0)).within(1 << 20);
        assert!(!ClassModel::is_quick(&case.program, &case.settings.limits));
        let error = ClassModel::new(&case.program, &case.space, &case.settings).err().unwrap().to_string();
        assert!(error.contains("the limit is 1 MiB"), "{error}");
    }
}

#[test]
fn cvar_takes_part_of_the_class_at_the_quantile() {
    let (costs, probabilities) = ([0.0, 1.0, 2.0], [0.2, 0.5, 0.3]);
    assert_near(cvar(&costs, &probabilities, 0.5).value, 0.6, 1e-15);
    assert_near(cvar(&costs, &probabilities, 1.0).value, 1.1, 1e-15);
    assert_eq!(cvar(&costs, &probabilities, 0.5).gradient, [-2.0, 0.0, 0.0]);
}

#[test]
fn a_share_of_no_shots_is_refused() {
    for alpha in [0.0, -0.1, 1.1, f64::NAN] {
        assert_eq!(
            Fixture::walk(Variety::Cut, 6, 0).try_predict(alpha).unwrap_err().kind(),
            ErrorKind::Input
        );
    }
}

#[test]
fn the_layers_match_plain_trigonometry_and_gain_at_most_the_square() {
    let (mut random, beta, gamma) = (stream(6, 0), [1.9, -2.3, 1.1], [0.37, 0.61, 0.23]);
    for scale in [1e-3, 1.0, 30.0, 1e4] {
        let phase: Vec<f64> = (0..101).map(|_| scale * random.random_range(-1.0..1.0)).collect();
        let masses: Vec<f64> = (1..=101).map(|rank| f64::from(rank) / 5151.0).collect();
        let mut g = vec![Complex64::ONE; 101];
        for (beta, gamma) in beta.iter().zip(&gamma) {
            g = g.iter().zip(&phase).map(|(g, phase)| g * turn(-gamma * phase)).collect();
            let overlap: Complex64 = g.iter().zip(&masses).map(|(g, mass)| g * mass).sum();
            g = g.iter().map(|g| g + (turn(-beta) - 1.0) * overlap).collect();
        }
        for ((p, g), mass) in amplify(&phase, &masses, &beta, &gamma).probabilities.iter().zip(g).zip(&masses)
        {
            assert_near(p / mass, g.norm_sqr(), 3e-14 * scale.max(1.0));
            assert!(p / mass <= 49.0);
        }
    }
    let huge = amplify(&[1e300, -3e17, 0.0], &[0.2, 0.3, 0.5], &[1.0], &[1.0]);
    assert_near(huge.probabilities.iter().sum(), 1.0, 1e-12);
}
