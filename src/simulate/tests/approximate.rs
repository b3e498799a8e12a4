use super::exact::{flips_on, ring};
use super::fixture::{Fixture, assert_near, turn};
use crate::problem::Polynomial;
use crate::problem::strategies::Variety;
use crate::simulate::simulation::Simulation;
use crate::simulate::{IdealRun, Method, size};

/// Each figure's true error over its estimate.
fn error_ratios(ours: &IdealRun, exact: &IdealRun) -> [f64; 3] {
    let error = ours.prediction.error.as_ref().unwrap();
    let errors = [error.mean, error.cvar, error.p_better];
    std::array::from_fn(|figure| (ours.estimates()[figure] - exact.estimates()[figure]) / errors[figure])
}

#[test]
fn standard_errors_match_the_scatter_about_the_exact_figures() {
    let mut squares = Vec::new();
    for seed in 0..16 {
        let mut case = Fixture::walk(Variety::Sat, 14, seed).at(1.0, 0.8);
        case.settings.rng_seed = seed;
        let (exact, angles) = (case.predict(0.5), case.angles());
        let simulation = Simulation::new(&case.program, &angles, Some(&case.space), &case.settings);
        let flips = simulation.walk.as_ref().unwrap().flips().unwrap();
        let (sampled, p_start) = (simulation.sampled(&flips, 64, 0.5).unwrap(), exact.prediction.p_start);
        assert_near(sampled.prediction.p_start, p_start, 0.1 * p_start + 1e-3);
        squares.extend(error_ratios(&sampled, &exact).map(|ratio| ratio * ratio));
    }
    let mean = squares.iter().sum::<f64>() / squares.len() as f64;
    assert!((0.5..1.8).contains(&mean) && squares.iter().all(|&square| square < 16.0), "{squares:?}");
}

#[test]
fn truncation_errors_stay_within_their_estimate() {
    let mut truncated = 0;
    for (seed, (t, theta)) in (0..).zip([(0.3, 0.0), (0.6, 1.0), (1.0, 3.0), (0.15, 0.5), (1.5, 8.0)]) {
        let (wide, halves) = (Fixture::walk(Variety::Bisection, 20, seed), Variety::Bisection);
        for case in [
            Fixture::walk(halves, 16, seed),
            wide.clone().with_moves(wide.space.moves.into_iter().step_by(3)).with_pruned_cost(),
            Fixture::walk(halves, 17, seed).with_moves(ring(0..17)),
            Fixture::walk(Variety::Ones, 15, seed),
            Fixture::walk(Variety::IndependentSet, 24, seed),
        ] {
            let case = case.at(t, theta);
            let (exact, angles) = (case.predict(0.5), case.angles());
            let simulation = Simulation::new(&case.program, &angles, Some(&case.space), &case.settings);
            match simulation.truncated(simulation.walk.as_ref().unwrap(), 2000, 0.5).unwrap() {
                Some(ours) if ours.prediction.is_exact() => {
                    assert_near(ours.estimates()[1], exact.estimates()[1], 1e-9);
                }
                Some(ours) => {
                    let ratios = error_ratios(&ours, &exact);
                    assert!(ratios.iter().all(|ratio| ratio.abs() <= 1.0), "{t} {theta}: {ratios:?}");
                    truncated += 1;
                }
                None => {}
            }
        }
    }
    assert!(truncated >= 12, "{truncated}");
}

#[test]
fn a_walk_that_does_not_fit_is_truncated_and_says_what_it_would_need() {
    let case = Fixture::walk(Variety::Bisection, 22, 0).at(0.15, 1.0).within(2 << 20);
    let ours = case.predict(0.5);
    assert_eq!((ours.prediction.method, ours.exhaustive), (Method::Truncated, false));
    let why = ours.why_inexact.unwrap().to_string();
    assert!(why.contains("705432 states") && why.contains("where the limit is 2 MiB"), "{why}");
}

#[test]
fn shots_of_a_truncated_walk_follow_its_prediction() {
    let whole = Fixture::walk(Variety::Bisection, 60, 0);
    let case =
        whole.clone().with_moves(whole.space.moves.into_iter().step_by(7)).at(0.04, 1.0).within(16 << 20);
    assert!(size(&case.program).states > 1e10);
    let shots = case.sample(10_000).unwrap();
    assert!(shots.iter().all(|(x, _)| x.positions(true).len() == 30));
    let (_, at_start) = shots.iter().find(|(x, _)| *x == case.space.start).unwrap();
    assert_near(*at_start as f64 / 1e4, case.predict(0.5).prediction.p_start, 0.02);
}

#[test]
fn a_wide_flip_walk_is_sampled() {
    // With a linear cost and no layers, the mean is known at any width.
    let cost = Polynomial::new((0..200).map(|bit| (vec![bit], bit as f64 / 100.0 - 0.7)));
    let mut case = flips_on((0..200).map(|bit| bit % 3 == 0).collect(), cost.clone(), 200).at(0.7, 1.0);
    (case.parameters.beta, case.parameters.gamma) = (vec![], vec![]);
    let mut mean = cost.value(&case.space.start);
    for (&angle, gain) in case.angles().walk.iter().zip(&case.space.gains) {
        mean -= turn(angle).im * turn(angle).im * gain;
    }
    let IdealRun { prediction, best, why_inexact, .. } = case.predict(0.5);
    assert_eq!(prediction.method, Method::Sampled);
    assert!(why_inexact.unwrap().to_string().contains("1.6e60 states"));
    assert_near(prediction.mean.unwrap(), mean, 4.0 * prediction.error.unwrap().mean);
    let uniform = cost.terms().iter().map(|term| term.coefficient / 2.0).sum();
    let controls = prediction.controls.unwrap();
    assert_near(controls.walk.mean.unwrap(), prediction.mean.unwrap(), 1e-9);
    assert_near(controls.uniform.as_ref().unwrap().mean.unwrap(), uniform, 0.1);
    assert_eq!((prediction.p_best, controls.p_best(), prediction.lift), (None, None, None));
    let (best, shots) = (best.unwrap(), case.sample(1000).unwrap());
    assert_near(cost.value(&best.bits), best.score, 1e-9);
    assert!(shots.len() > 990);
    assert_near(
        shots.iter().map(|(x, count)| cost.value(x) * *count as f64).sum::<f64>() / 1000.0,
        mean,
        0.5,
    );
}
