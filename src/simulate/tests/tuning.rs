use rand::RngExt;

use super::cases::*;
use crate::ansatz::{Parameters, Shape};
use crate::base::ErrorKind;
use crate::base::random::stream;
use crate::problem::{Move, Polynomial};
use crate::simulate::layers::amplify;
use crate::simulate::{Method, Settings, Walker, cvar, leftover::predict};

/// The CVaR and p_better on the walker's classes, and the CVaR's gradient by the angles, β and γ.
pub(super) fn evaluate(
    walker: &mut Walker,
    angles: &[f64],
    beta: &[f64],
    gamma: &[f64],
) -> (f64, f64, Vec<f64>) {
    let masses = walker.masses(angles);
    assert_near(masses.iter().sum(), 1.0, 1e-10);
    let classes = walker.classes();
    let amplified = amplify(&classes.phase, &masses, beta, gamma);
    let tail = cvar(&classes.cost, &amplified.probabilities, 0.5);
    let better = classes.better.iter().zip(&amplified.probabilities).map(|(better, p)| better * p).sum();
    let gradient = amplified.pullback(&tail.gradient);
    (tail.value, better, [walker.pullback(&gradient.masses), gradient.beta, gradient.gamma].concat())
}

/// How far the walker's CVaR and p_better are from the prediction's.
pub(super) fn model_errors(walker: &mut Walker, shape: &Shape, parameters: &Parameters) -> (f64, f64) {
    let Parameters { t, theta, beta, gamma } = parameters;
    let (tail, better, _) = evaluate(walker, &shape.angles(*t, *theta), beta, gamma);
    let truth = predict(&shape.ansatz(parameters), &shape.space, 0.5, &SETTINGS).unwrap().unwrap();
    ((tail + shape.space.cost.value(&shape.space.start) - truth.cvar).abs(), (better - truth.p_better).abs())
}

pub(super) fn check_gradient(walker: &mut Walker, angles: &[f64], every: usize) {
    let (point, moves) = ([angles, &[1.9, -2.3], &[0.37, 0.61]].concat(), angles.len());
    let mut at = |x: &[f64]| evaluate(walker, &x[..moves], &x[moves..moves + 2], &x[moves + 2..]);
    let gradient = at(&point).2;
    for i in (0..moves).step_by(every).chain(moves..point.len()) {
        let [above, below] = [1e-7, -1e-7].map(|step| {
            let mut x = point.clone();
            x[i] += step;
            at(&x).0
        });
        assert_near(gradient[i], (above - below) / 2e-7, 1e-5 * (1.0 + gradient[i].abs()));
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
    let shape = case(Kind::Flips, 6, 0);
    for alpha in [0.0, -0.1, 1.1, f64::NAN] {
        let error =
            predict(&shape.ansatz(&parameters(1.0, 1.0)), &shape.space, alpha, &SETTINGS).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
    }
}

#[test]
fn a_state_on_one_string_has_no_nan() {
    let flat = |bits: usize| {
        shape_of(
            case(Kind::Flips, bits, 0).space.start,
            Polynomial::default(),
            (0..bits).map(Move::flip).collect(),
            1,
        )
    };
    let still = Shape { trotter_steps: 1, ..shape_of(flat(6).space.start, Polynomial::default(), vec![], 1) };
    for shape in
        [case(Kind::Flips, 6, 0), case(Kind::Flips, 30, 0), case(Kind::Tour, 6, 0), flat(6), flat(30), still]
    {
        let mut walker = Walker::new(&shape, &SETTINGS).unwrap();
        let (tail, better, gradient) = evaluate(&mut walker, &shape.angles(0.0, 1.0), &[1.0], &[0.5]);
        assert_near(tail, 0.0, 1e-12);
        assert!(better == 0.0 && gradient.iter().all(|slope| slope.abs() < 1e-12), "{gradient:?}");
    }
}

#[test]
fn small_models_are_exact_and_so_are_their_gradients() {
    for (kind, seed) in KINDS.into_iter().flat_map(|kind| [(kind, 0), (kind, 1)]) {
        let shape = case(kind, 9, seed);
        let mut walker = Walker::new(&shape, &SETTINGS).unwrap();
        assert!(walker.method() == Method::Exact && walker.classes().cost.is_sorted());
        let (tail, better) = model_errors(&mut walker, &shape, &parameters(0.9, 0.03));
        assert!(tail < 1e-8 && better < 1e-10, "{kind:?} {seed}: {tail} {better}");
        check_gradient(&mut walker, &shape.angles(0.9, 0.03), 1);
    }
    for flips in 1..4 {
        let mut shape = case(Kind::Flips, 6, 0).reordered(&[4, 0, 2][..flips]);
        shape.trotter_steps = 2;
        let mut walker = Walker::new(&shape, &SETTINGS).unwrap();
        assert!(model_errors(&mut walker, &shape, &parameters(0.9, 0.5)).0 < 1e-10);
        check_gradient(&mut walker, &shape.angles(0.9, 0.5), 1);
    }
}

#[test]
fn bins_stay_close_to_the_unbinned_figures() {
    for (kind, seed, most) in [
        (Kind::Flips, 0, 2e-3),
        (Kind::Flips, 1, 2e-2),
        (Kind::Bisection, 2, 2e-3),
        (Kind::Penalised, 0, 2e-2),
    ] {
        let shape = case(kind, 15, seed);
        let mut walker = Walker::new(&shape, &SETTINGS).unwrap();
        assert!(walker.classes().cost.len() <= 2600);
        let theta = if kind == Kind::Penalised { 0.01 } else { 2.0 };
        let (tail, better) = model_errors(&mut walker, &shape, &parameters(0.8, theta));
        assert!(tail < most && better < most, "{kind:?} {seed}: {tail} {better}");
    }
}

#[test]
fn whole_costs_are_exact_classes_and_a_constant_changes_nothing() {
    let (mut random, plain) = (stream(5, 0), case(Kind::Flips, 14, 0).space);
    let terms: Vec<_> = plain
        .cost
        .terms()
        .iter()
        .map(|term| (term.bits.clone(), f64::from(random.random_range(-3..4))))
        .collect();
    let with = |constant: f64| {
        let cost = Polynomial::new(terms.iter().cloned().chain([(vec![], constant)]));
        shape_of(plain.start.clone(), cost, plain.moves.clone(), 1)
    };
    let mut walker = Walker::new(&with(0.0), &SETTINGS).unwrap();
    assert!(model_errors(&mut walker, &with(0.0), &parameters(0.8, 0.5)).0 < 1e-9);
    assert_eq!(walker.classes(), Walker::new(&with(1e6), &SETTINGS).unwrap().classes());
}

#[test]
fn even_one_bin_keeps_better_equal_and_worse_apart() {
    let walker = Walker::new(&case(Kind::Flips, 10, 0), &Settings { bins: 1, ..SETTINGS }).unwrap();
    let (cost, better) = (&walker.classes().cost, &walker.classes().better);
    assert!(cost[0] < 0.0 && cost[1].abs() < 1e-12 && cost[2] > 0.0);
    assert_eq!(better, &[1.0, 0.0, 0.0]);
}

#[test]
fn the_layers_match_plain_trigonometry_and_gain_at_most_the_square() {
    let mut random = stream(6, 0);
    for scale in [1e-3, 1.0, 30.0, 1e4] {
        let phase: Vec<f64> = (0..101).map(|_| scale * random.random_range(-1.0..1.0)).collect();
        let masses: Vec<f64> = (1..=101).map(|rank| f64::from(rank) / 5151.0).collect();
        let Parameters { beta, gamma, .. } = parameters(0.0, 0.0);
        let mut g = vec![turn(0.0); 101];
        for (beta, gamma) in beta.iter().zip(&gamma) {
            g.iter_mut().zip(&phase).for_each(|(g, phase)| *g *= turn(-gamma * phase));
            let shift = (turn(-beta) - 1.0)
                * g.iter().zip(&masses).map(|(g, mass)| g * mass).sum::<num_complex::Complex64>();
            g.iter_mut().for_each(|g| *g += shift);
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
