use super::cases::*;
use super::tuning::{check_gradient, evaluate, model_errors};
use crate::problem::{Move, Polynomial};
use crate::simulate::simulation::Simulation;
use crate::simulate::{
    Forecast, Limits, Method, Settings, Walker, estimate, leftover::predict, leftover::sample,
};

/// Each figure's true error over its estimate.
fn error_ratios(ours: &crate::simulate::IdealRun, exact: &Forecast) -> [f64; 3] {
    let (error, [mean, cvar, p_better]) = (ours.prediction.error.as_ref().unwrap(), ours.estimates());
    [
        (mean - exact.mean) / error.mean,
        (cvar - exact.cvar) / error.cvar,
        (p_better - exact.p_better) / error.p_better,
    ]
}

#[test]
fn standard_errors_match_the_scatter_about_the_exact_figures() {
    let mut squares = Vec::new();
    for seed in 0..16 {
        let shape = case(Kind::Flips, 14, seed);
        let ansatz = shape.ansatz(&parameters(1.0, 0.8));
        let exact = predict(&ansatz, &shape.space, 0.5, &SETTINGS).unwrap().unwrap();
        let (program, angles, settings) =
            (ansatz.program(), ansatz.angles(), crate::simulate::leftover::settings(&SETTINGS.limits, seed));
        let simulation = Simulation::new(&program, &angles, Some(&shape.space), &settings);
        let sampled =
            simulation.sampled(&simulation.walk.as_ref().unwrap().flips().unwrap(), 64, 0.5).unwrap();
        assert_near(sampled.prediction.p_start, exact.p_start, 0.1 * exact.p_start + 1e-3);
        squares.extend(error_ratios(&sampled, &exact).map(|ratio| ratio * ratio));
    }
    let mean = squares.iter().sum::<f64>() / squares.len() as f64;
    assert!((0.5..1.8).contains(&mean) && squares.iter().all(|&square| square < 16.0), "{mean}");
}

#[test]
fn truncation_errors_stay_within_their_estimate() {
    let mut truncated = 0;
    for (kind, bits) in [(Kind::Bisection, 16), (Kind::Pruned, 20), (Kind::Ring, 17), (Kind::Independent, 21)]
    {
        for (seed, (t, theta)) in
            [(0.3, 0.0), (0.6, 1.0), (1.0, 3.0), (0.15, 0.5), (1.5, 8.0)].into_iter().enumerate()
        {
            let shape = case(kind, bits, seed as u64);
            let ansatz = shape.ansatz(&parameters(t, theta));
            let exact = predict(&ansatz, &shape.space, 0.5, &SETTINGS).unwrap().unwrap();
            let (program, angles, settings) =
                (ansatz.program(), ansatz.angles(), crate::simulate::leftover::settings(&SETTINGS.limits, 0));
            let simulation = Simulation::new(&program, &angles, Some(&shape.space), &settings);
            let Some(ours) = simulation.truncated(simulation.walk.as_ref().unwrap(), 2000, 0.5).unwrap()
            else {
                continue;
            };
            if ours.prediction.is_exact() {
                assert_near(ours.prediction.cvar.unwrap(), exact.cvar, 1e-9);
                continue;
            }
            let ratios = error_ratios(&ours, &exact);

            assert!(ratios.iter().all(|ratio| ratio.abs() <= 1.0), "{kind:?} {t} {theta}: {ratios:?}");
            truncated += 1;
        }
    }
    assert!(truncated >= 12, "{truncated}");
}

#[test]
fn a_prediction_that_does_not_fit_says_what_it_would_need() {
    let (shape, limits) = (case(Kind::Bisection, 22, 0), Limits { memory: 2 << 20 });
    let ansatz = shape.ansatz(&parameters(0.15, 1.0));
    let ours = predict(&ansatz, &shape.space, 0.5, &Settings { limits, ..SETTINGS }).unwrap().unwrap();
    assert_eq!((ours.method, ours.exhaustive), (Method::Truncated, false));
    let why = ours.why_inexact.unwrap();
    assert!(why.contains("705432 states") && why.contains("where the limit is 2 MiB"), "{why}");
}

#[test]
fn a_wide_flip_walk_is_sampled() {
    // With a linear cost and no layers, the mean is known at any width.
    let (bits, start) = (200, case(Kind::Flips, 200, 0).space.start);
    let cost = Polynomial::new((0..bits).map(|bit| (vec![bit], bit as f64 / 100.0 - 0.7)));
    let shape = shape_of(start, cost, (0..bits).map(Move::flip).collect(), 1);
    let mut ansatz = shape.ansatz(&parameters(0.7, 2.0));
    (ansatz.beta, ansatz.gamma) = (vec![], vec![]);
    let gained = ansatz
        .walk
        .iter()
        .zip(&shape.space.gains)
        .map(|(step, gain)| turn(step.angle).im * turn(step.angle).im * gain);
    let mean = shape.space.cost.value(&ansatz.start) - gained.sum::<f64>();
    let ours = predict(&ansatz, &shape.space, 0.5, &SETTINGS).unwrap().unwrap();
    assert_eq!(ours.method, Method::Sampled);
    assert!(ours.why_inexact.unwrap().contains("1.6e60 states"));
    assert_near(ours.mean, mean, 4.0 * ours.error.unwrap().mean);
    let best = ours.best.unwrap();
    assert_near(shape.space.cost.value(&best.bits), best.score, 1e-9);
    let shots = sample(&ansatz, 1000, 1, &SETTINGS.limits).unwrap();
    assert!(shots.len() > 990);
    assert_near(
        shots.iter().map(|(string, count)| shape.space.cost.value(string) * *count as f64).sum::<f64>()
            / 1000.0,
        mean,
        0.5,
    );
}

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
    let shots = sample(&ansatz, 10_000, 1, &limits).unwrap();
    assert!(shots.iter().all(|(string, _)| string.positions(true).len() == 30));
    let at_start = shots.iter().find(|(string, _)| *string == ansatz.start).unwrap().1;
    assert_near(at_start as f64 / 1e4, ours.p_start, 0.02);
}
