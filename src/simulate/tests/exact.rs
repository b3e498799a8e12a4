use super::cases::*;
use crate::ansatz::{Ansatz, Parameters, Shape};
use crate::base::random::stream;
use crate::base::vectors::{levels, pool};
use crate::problem::{Bits, Move, Polynomial, Space};
use crate::simulate::{
    Forecast, Limits, Method, Settings, Size, Walker, estimate, layers, leftover::distribution,
    leftover::predict, leftover::sample,
};

fn forecast(ansatz: &Ansatz, space: &Space, alpha: f64) -> Forecast {
    predict(ansatz, space, alpha, &SETTINGS).unwrap().unwrap()
}

#[track_caller]
fn check_against_brute_force(shape: &Shape, alpha: f64) -> Forecast {
    let (ansatz, space) = (shape.ansatz(&parameters(0.9, 0.03)), &shape.space);
    let (ours, outcomes) = (forecast(&ansatz, space, alpha), brute_force(&ansatz));
    assert_eq!((ours.method, &ours.error, &ours.why_inexact), (Method::Exact, &None, &None));
    for (actual, expected) in [ours.mean, ours.cvar, ours.p_better, ours.p_feasible]
        .into_iter()
        .zip(figures(space, &outcomes, alpha))
    {
        assert_near(actual, expected, 1e-9 * (1.0 + expected.abs()));
    }
    assert_near(ours.p_start, outcomes[&space.start], 1e-10);
    let best = ours.best.clone().unwrap();
    assert_near(score(space, &best.bits).unwrap(), best.score, 1e-9);
    let scored = outcomes.iter().filter_map(|(string, p)| Some((score(space, string)?, p)));
    assert!(scored.clone().all(|(score, _)| score >= best.score - 1e-9));
    assert_near(
        best.probability,
        scored.filter(|(score, _)| *score < best.score + 1e-9).map(|(_, p)| p).sum(),
        1e-10,
    );
    assert_near(ours.histogram.iter().map(|bar| bar.walk).sum(), 1.0, 1e-10);
    assert_near(ours.histogram.iter().map(|bar| bar.circuit).sum(), 1.0, 1e-10);
    if space.start.len() <= 64 {
        let listed = distribution(&ansatz, &SETTINGS.limits).unwrap();
        assert!(listed.is_sorted_by(|a, b| a.0 < b.0));
        assert_near(listed.iter().map(|outcome| outcome.1).sum(), 1.0, 1e-10);
        for (string, p) in listed {
            assert_near(
                p,
                outcomes.get(&Bits::from_index(string, space.start.len())).copied().unwrap_or(0.0),
                1e-10,
            );
        }
    }
    ours
}

#[test]
fn every_kind_of_walk_matches_brute_force() {
    for kind in KINDS {
        for (seed, bits) in [6, 7, 8, 9, 10, 11].into_iter().enumerate() {
            let shape = case(kind, bits, seed as u64);
            assert!(check_against_brute_force(&shape, [0.5, 0.07, 1.0][seed / 2]).exhaustive, "{kind:?}");
            let reached = brute_force(&shape.ansatz(&parameters(0.9, 0.1))).len();
            assert!(estimate(&shape).states + 0.5 >= reached as f64, "{kind:?}");
        }
    }
}

#[test]
fn the_tiled_engines_match_brute_force() {
    let cases = [
        (Kind::Bisection, 14, 0),
        (Kind::Bisection, 15, 5),
        (Kind::Mixed, 16, 1),
        (Kind::Ring, 14, 2),
        (Kind::Ring, 15, 0),
        (Kind::Flips, 14, 2),
        (Kind::Flips, 13, 3),
        (Kind::Bisection, 16, 6),
        (Kind::TwoGroups, 17, 4),
    ];
    for (kind, bits, seed) in cases {
        check_against_brute_force(&case(kind, bits, seed), 0.3);
    }
}

#[test]
fn widths_around_a_word_work() {
    for bits in [63, 64, 65, 130] {
        let start: Bits = (0..bits).map(|bit| bit % 3 == 0).collect();
        let cost = random_cost(bits, 20 * bits, 3, &mut stream(1, bits as u64));
        let flips = vec![Move::flip(bits - 1), Move::flip(1), Move::flip_if(2, vec![bits - 1, 1, 4], false)];
        let moves = [flips, swaps(&start, bits - 8..bits - 1), vec![Move::swap(bits - 2, bits - 3)]].concat();
        check_against_brute_force(&shape_of(start, cost, moves, 2), 0.5);
    }
}

#[test]
fn a_short_walk_in_a_huge_space_is_exact_but_proves_no_optimum() {
    let start: Bits = (0..40).map(|bit| bit < 20).collect();
    let chain = (0..39).map(|bit| Move::swap(bit, bit + 1)).collect();
    let shape = shape_of(start, random_cost(40, 100, 2, &mut stream(2, 0)), chain, 2);
    assert!(estimate(&shape).states > 1e11);
    assert!(!check_against_brute_force(&shape, 0.5).exhaustive);
}

#[test]
fn degenerate_circuits_give_plain_numbers() {
    let start: Bits = "100".parse().unwrap();
    let flips: Vec<Move> = (0..3).map(Move::flip).collect();
    let linear = Polynomial::new([(vec![0], 2.0), (vec![2], -1.0)]);
    let constant = Polynomial::new([(vec![], 2.0)]);
    for (cost, moves, t) in [(&linear, &flips, 0.0), (&linear, &vec![], 1.0), (&constant, &flips, 0.7)] {
        let shape = shape_of(start.clone(), cost.clone(), moves.clone(), 1);
        let ours = forecast(&shape.ansatz(&parameters(t, 1.0)), &shape.space, 0.5);
        assert_eq!((ours.mean, ours.cvar, ours.p_better), (2.0, 2.0, 0.0));
        assert!(
            ours.p_start.is_finite()
                && ours.histogram[0].low.is_finite()
                && ours.histogram[0].high > ours.histogram[0].low
        );
    }
}

#[test]
fn ties_with_the_seed_are_not_better_at_any_scale_or_offset() {
    let edges = [(0, 1, 0.1), (1, 2, 0.2), (2, 3, 0.3), (3, 4, 0.1), (4, 0, 0.2), (1, 3, 0.7)];
    let p_better = |scale: f64, offset: f64| {
        let cut = edges.iter().flat_map(|&(a, b, w)| {
            [(vec![a], -w * scale), (vec![b], -w * scale), (vec![a, b], 2.0 * w * scale)]
        });
        let cost = Polynomial::new(cut.chain([(vec![], offset)]));
        let shape = shape_of("01100".parse().unwrap(), cost, (0..5).map(Move::flip).collect(), 1);
        let parameters = Parameters { t: 1.4, theta: 0.0, beta: vec![1.0], gamma: vec![0.9 / scale] };
        let ansatz = shape.ansatz(&parameters);
        (forecast(&ansatz, &shape.space, 0.5).p_better, figures(&shape.space, &brute_force(&ansatz), 0.5)[2])
    };
    let (plain, expected) = p_better(1.0, 0.0);
    assert_near(plain, expected, 1e-12);
    assert_eq!(p_better(1.0, 1e15).0, plain);
    assert_near(p_better(1e-12, 100.0).0, plain, 1e-12);
    assert_near(p_better(1e12, 0.0).0, plain, 1e-12);
}

#[test]
fn any_feasible_state_beats_an_infeasible_seed() {
    let mut shape = case(Kind::Penalised, 8, 0);
    let condition = &mut shape.space.penalised.as_mut().unwrap().conditions[0];
    condition.high -= 1.0;
    let ours = check_against_brute_force(&shape, 0.5);
    assert!(ours.p_better > 0.0 && ours.p_better == ours.p_feasible);
    shape.space.penalised.as_mut().unwrap().conditions[0].high = -1.0;
    let ours = forecast(&shape.ansatz(&parameters(0.9, 0.01)), &shape.space, 0.5);
    assert_eq!((ours.best, ours.p_feasible), (None, 0.0));
}

#[test]
fn results_do_not_depend_on_threads_or_instructions() {
    let tight = Settings { limits: Limits { memory: 400_000 }, ..SETTINGS };
    let cases =
        [(Kind::Bisection, 18, 1, SETTINGS), (Kind::Penalised, 18, 1, SETTINGS), (Kind::Ring, 17, 2, tight)];
    let run = || {
        let predictions = cases.map(|(kind, bits, seed, settings)| {
            let shape = case(kind, bits, seed);
            predict(&shape.ansatz(&parameters(0.6, 0.05)), &shape.space, 0.4, &settings).unwrap().unwrap()
        });
        let gradients =
            [case(Kind::Flips, 24, 1), case(Kind::Flips, 13, 2), case(Kind::Tour, 10, 0)].map(|shape| {
                let mut walker = Walker::new(&shape, &SETTINGS).unwrap();
                let masses = walker.masses(&shape.angles(0.8, 1.0));
                let amplified = layers::amplify(&walker.classes().phase, &masses, &[1.0, 2.0], &[0.3, 0.5]);
                let gradient = amplified.pullback(&walker.classes().cost);
                (walker.pullback(&gradient.masses), gradient.beta, gradient.gamma)
            });
        format!("{predictions:?} {gradients:?}")
    };
    let results: Vec<String> = levels()
        .into_iter()
        .zip([3, 1, 2])
        .map(|((_, level), threads)| pool(level, threads).install(run))
        .collect();
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn shots_follow_the_distribution() {
    for (kind, bits) in [(Kind::Ring, 7), (Kind::Flips, 13), (Kind::Bisection, 14)] {
        let ansatz = case(kind, bits, 0).ansatz(&parameters(0.5, 1.0));
        let counts = sample(&ansatz, 100_000, 3, &SETTINGS.limits).unwrap();
        assert_eq!(counts.iter().map(|entry| entry.1).sum::<u64>(), 100_000);
        let exact: std::collections::BTreeMap<_, _> =
            distribution(&ansatz, &SETTINGS.limits).unwrap().into_iter().collect();
        for (string, count) in &counts {
            let expected = 1e5 * exact[&string.to_index()];
            assert_near(*count as f64, expected, 5.0 * expected.sqrt() + 3.0);
        }
        assert_eq!(counts, sample(&ansatz, 100_000, 3, &SETTINGS.limits).unwrap());
        assert_ne!(counts, sample(&ansatz, 100_000, 4, &SETTINGS.limits).unwrap());
    }
}

#[test]
fn large_runs_are_sized_without_allocating() {
    let bisection = estimate(&case(Kind::Bisection, 30, 0));
    assert_near(bisection.states, 155_117_520.0, 0.5);
    assert!(bisection.bytes < 3.0 * f64::from(1 << 30));
    let flips = estimate(&case(Kind::Flips, 32, 0));
    assert!(flips.states == 4_294_967_296.0 && flips.bytes < 1e7);
    assert!(estimate(&case(Kind::Flips, 2000, 0)).work.is_finite());
}

#[test]
fn what_cannot_fit_is_refused_with_its_size() {
    let (shape, limits) = (case(Kind::Bisection, 30, 0), Limits { memory: 1 << 20 });
    let (ansatz, settings) = (shape.ansatz(&parameters(2.0, 0.0)), Settings { limits, ..SETTINGS });
    assert_eq!(predict(&ansatz, &shape.space, 0.5, &settings), Ok(None));
    for error in [sample(&ansatz, 1, 0, &limits).unwrap_err(), distribution(&ansatz, &limits).unwrap_err()] {
        let expected = "155117520 states, which need 2.4 GiB of memory where the limit is 1 MiB";
        assert!(error.to_string().contains(expected), "{error}");
    }
    let excuse = crate::simulate::error::Oversize::new(
        Size { bytes: 1e18, ..estimate(&shape) },
        &Limits { memory: u64::MAX },
    )
    .to_string();
    assert!(excuse.contains("more than the system gives"), "{excuse}");
    let error = Walker::new(&shape, &settings).err().unwrap().to_string();
    assert!(error.contains("MiB of memory, and the limit is 1 MiB"), "{error}");
}
