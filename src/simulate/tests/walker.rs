// LEFTOVER: tests of the tuner's model.
use super::cases::*;
use super::tuning::{check_gradient, evaluate, model_errors};
use crate::base::vectors::{levels, pool};
use crate::simulate::leftover::predict;
use crate::simulate::{Limits, Method, Settings, Walker, estimate, layers};

#[test]
fn the_sampled_model_follows_the_exact_figures_and_their_slope() {
    for (kind, seed, theta) in [(Kind::Flips, 0, 1.5), (Kind::Flips, 1, 1.5), (Kind::Penalised, 0, 0.01)] {
        let shape = case(kind, 21, seed);
        let mut walker = Walker::new(&shape, &SETTINGS).unwrap();
        assert!(walker.method() == Method::Sampled && walker.classes().cost.is_sorted());
        let point = |t| crate::ansatz::Parameters {
            gamma: vec![0.2 * theta, 0.4 * theta, 0.1 * theta],
            ..parameters(t, theta)
        };
        let (tail, better) = model_errors(&mut walker, &shape, &point(0.8));
        assert!(tail * theta < 0.06 && better < 0.02, "{kind:?} {seed}: {tail} {better}");
        let exact =
            |t| predict(&shape.ansatz(&point(t)), &shape.space, 0.5, &SETTINGS).unwrap().unwrap().cvar;
        let gradient =
            evaluate(&mut walker, &shape.angles(0.8, theta), &point(0.8).beta, &point(0.8).gamma).2;
        let slope: f64 =
            gradient.iter().zip(shape.angles(1.0, theta)).map(|(slope, weight)| slope * weight).sum();
        let expected = (exact(0.801) - exact(0.799)) / 0.002;
        assert_near(slope, expected, 0.1 * expected.abs() + 0.3 / theta);
    }
}

#[test]
fn the_truncated_model_follows_the_exact_figures_once_it_is_focused() {
    let shape = case(Kind::Bisection, 22, 0);
    let mut walker = Walker::new(&shape, &SETTINGS).unwrap();
    assert_eq!(walker.method(), Method::Truncated);
    let (angles, point) = (shape.angles(0.2, 2.0), parameters(0.2, 2.0));
    assert!(walker.refocus(&shape, &SETTINGS, &angles).unwrap());
    let (tail, better) = model_errors(&mut walker, &shape, &point);
    assert!(tail < 0.03 && better < 0.01, "{tail} {better}");
    check_gradient(&mut walker, &angles, 60);
}

#[test]
fn sixty_vertices_with_their_best_moves_need_no_window() {
    let whole = case(Kind::Bisection, 60, 0);
    let mut order: Vec<usize> = (0..whole.space.moves.len()).collect();
    order.sort_by(|&a, &b| whole.space.gains[b].total_cmp(&whole.space.gains[a]));
    let shape = whole.reordered(&order[..150]);
    assert!(estimate(&shape).states > 1e10);
    let (point, mut walker) = (parameters(0.04, 1.0), Walker::new(&shape, &SETTINGS).unwrap());
    assert!(walker.refocus(&shape, &SETTINGS, &shape.angles(point.t, point.theta)).unwrap());
    let (ansatz, limits) = (shape.ansatz(&point), Limits { memory: 16 << 20 });
    let ours = predict(&ansatz, &shape.space, 0.5, &Settings { limits, ..SETTINGS }).unwrap().unwrap();
    let error = ours.error.unwrap();
    assert!(error.dropped_norm.is_some_and(|dropped| dropped < 1e-3));
    let better = evaluate(&mut walker, &shape.angles(point.t, point.theta), &point.beta, &point.gamma).1;
    assert_near(better, ours.p_better, 5e-3);
}

#[test]
fn gradients_do_not_depend_on_threads_or_instructions() {
    let run = || {
        let gradients =
            [case(Kind::Flips, 24, 1), case(Kind::Flips, 13, 2), case(Kind::Tour, 10, 0)].map(|shape| {
                let mut walker = Walker::new(&shape, &SETTINGS).unwrap();
                let masses = walker.masses(&shape.angles(0.8, 1.0));
                let amplified = layers::amplify(&walker.classes().phase, &masses, &[1.0, 2.0], &[0.3, 0.5]);
                let gradient = amplified.pullback(&walker.classes().cost);
                (walker.pullback(&gradient.masses), gradient.beta, gradient.gamma)
            });
        format!("{gradients:?}")
    };
    let results: Vec<String> = levels()
        .into_iter()
        .zip([3, 1, 2])
        .map(|((_, level), threads)| pool(level, threads).install(run))
        .collect();
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn a_model_that_cannot_fit_is_refused() {
    let settings = Settings { limits: Limits { memory: 1 << 20 }, ..SETTINGS };
    let error = Walker::new(&case(Kind::Bisection, 30, 0), &settings).err().unwrap().to_string();
    assert!(error.contains("MiB of memory, and the limit is 1 MiB"), "{error}");
}
