use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;

use super::fixture::{Fixture, assert_near};
use crate::ansatz::Algorithm;
use crate::base::vectors::{levels, pool};
use crate::base::{ErrorKind, Monitor};
use crate::problem::strategies::{Variety, config, example, problems_of, pruned, space_of, spaces};
use crate::problem::{Bits, Move, MoveGraph, Polynomial, Space};
use crate::simulate::error::Oversize;
use crate::simulate::exact::SimulationSize;
use crate::simulate::{IdealRun, Limits, Prediction, Scorer, Shots, size};

/// The cost without its penalty, and infinity for an infeasible string.
fn score(space: &Space, x: &Bits) -> f64 {
    let Some(penalised) = &space.penalised else { return space.cost.value(x) };
    let is_feasible = penalised.conditions.iter().all(|condition| condition.holds(x));
    if is_feasible { penalised.objective.value(x) } else { f64::INFINITY }
}

/// The chance of a score that is clearly below `limit`.
fn chance_below(space: &Space, outcomes: &BTreeMap<Bits, f64>, limit: f64) -> f64 {
    outcomes.iter().filter(|(x, _)| score(space, x) < limit - 1e-9).map(|(_, chance)| chance).sum()
}

fn tail_mean(space: &Space, outcomes: &BTreeMap<Bits, f64>, alpha: f64) -> f64 {
    let mut sorted: Vec<(f64, f64)> =
        outcomes.iter().map(|(x, &chance)| (space.cost.value(x), chance)).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut missing, mut sum) = (alpha, 0.0);
    for (cost, chance) in sorted {
        sum += chance.min(missing) * cost;
        missing -= chance.min(missing);
    }
    sum / alpha
}

/// `outcomes` are those of the whole circuit.
#[track_caller]
fn check_controls(case: &Fixture, ours: &Prediction, outcomes: &BTreeMap<Bits, f64>, alpha: f64) {
    let (mut unlayered, space) = (case.clone(), &case.space);
    (unlayered.parameters.beta, unlayered.parameters.gamma) = (Vec::new(), Vec::new());
    let walk = unlayered.brute_force();
    let reached: Vec<&Bits> = outcomes.iter().filter(|(_, chance)| **chance > 0.0).map(|(x, _)| x).collect();
    let uniform = reached.iter().map(|&x| (x.clone(), 1.0 / reached.len() as f64)).collect();
    let least = reached.iter().map(|x| score(space, x)).fold(f64::INFINITY, f64::min);
    let p_best = |chances| least.is_finite().then(|| chance_below(space, chances, least + 2e-9));
    let assert_same = |ours: Option<f64>, expected: Option<f64>| {
        assert_near(
            ours.unwrap_or(-1.0),
            expected.unwrap_or(-1.0),
            1e-9 * (1.0 + expected.unwrap_or(0.0).abs()),
        );
    };

    assert_eq!(ours.reached, Some(reached.len() as u64));
    assert_same(ours.best_bits.as_ref().map(|x| score(space, x)), least.is_finite().then_some(least));
    assert_same(ours.p_best, p_best(outcomes));
    let controls = ours.controls.as_ref().unwrap();
    for (figures, chances) in [(&controls.walk, &walk), (controls.uniform.as_ref().unwrap(), &uniform)] {
        assert_same(figures.p_best, p_best(chances));
        assert_same(figures.mean, Some(tail_mean(space, chances, 1.0)));
        assert_same(figures.cvar, Some(tail_mean(space, chances, alpha)));
        assert_near(figures.p_start, chances[&space.start], 1e-10);
        assert_near(figures.p_better, chance_below(space, chances, score(space, &space.start)), 1e-10);
        assert_near(figures.p_feasible, chance_below(space, chances, f64::INFINITY), 1e-10);
    }
    assert_same(
        ours.lift,
        p_best(outcomes).map(|own| own / p_best(&walk).unwrap().max(p_best(&uniform).unwrap())),
    );

    let moved = if walk.len() > 1 { &walk } else { outcomes };
    let changes = |bit: usize| moved.iter().filter(|(x, _)| x[bit] != space.start[bit]).map(|(_, p)| p).sum();
    let live = (0..space.start.len()).map(changes).filter(|chance: &f64| (0.05..0.95).contains(chance));
    assert_eq!(ours.live_bits, Some(live.count()));
}

#[track_caller]
fn check_against_brute_force(case: &Fixture, alpha: f64) -> IdealRun {
    let (run, mut outcomes, space) = (case.predict(alpha), case.brute_force(), &case.space);
    let (ours, best) = (&run.prediction, run.best.as_ref().unwrap());
    assert!(ours.is_exact() && ours.error.is_none() && run.why_inexact.is_none());
    assert!(size(&case.program).states + 0.5 >= outcomes.len() as f64);
    for (actual, share) in [(ours.mean, 1.0), (ours.cvar, alpha)] {
        let expected = tail_mean(space, &outcomes, share);
        assert_near(actual.unwrap(), expected, 1e-9 * (1.0 + expected.abs()));
    }
    for (actual, expected) in [
        (ours.p_start, outcomes[&space.start]),
        (ours.p_better, chance_below(space, &outcomes, score(space, &space.start))),
        (ours.p_feasible, chance_below(space, &outcomes, f64::INFINITY)),
        (best.probability, chance_below(space, &outcomes, best.score + 2e-9)),
        (best.score, score(space, &best.bits)),
        (ours.histogram.iter().map(|bar| bar.walk).sum(), 1.0),
        (ours.histogram.iter().map(|bar| bar.circuit).sum(), 1.0),
    ] {
        assert_near(actual, expected, 1e-10);
    }
    assert!(outcomes.keys().all(|x| score(space, x) >= best.score - 1e-9));
    check_controls(case, ours, &outcomes, alpha);
    if space.start.len() <= 64 {
        let listed = case.distribution().unwrap();
        assert!(listed.is_sorted_by(|a, b| a.0 < b.0));
        for (x, chance) in listed {
            *outcomes.entry(Bits::from_index(x, space.start.len())).or_default() -= chance;
        }
        assert!(outcomes.values().all(|rest| rest.abs() < 1e-11));
    }
    run
}

/// Swaps of neighbours on a ring of these bits.
pub(super) fn ring(bits: std::ops::Range<usize>) -> impl Iterator<Item = Move> {
    bits.clone().zip(bits.cycle().skip(1)).map(|(a, b)| Move::swap(a, b))
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_walk_matches_brute_force(
        space in prop_oneof![spaces(Variety::ALL, 3..=11), pruned(spaces(Variety::ALL, 3..=11))],
        prunes_cost: bool,
        alpha in select(&[0.5, 0.07, 1.0][..]),
    ) {
        let case = Fixture::new(Algorithm::Cbqoa, space);
        let case = if prunes_cost { case.with_pruned_cost() } else { case };
        prop_assert!(check_against_brute_force(&case, alpha).exhaustive);
    }

    #[test]
    fn every_algorithm_matches_brute_force(
        space in pruned(spaces(Variety::ALL, 1..=6).prop_filter("too wide", |space| space.start.len() <= 6)),
        algorithm in select(Algorithm::ALL),
    ) {
        check_against_brute_force(&Fixture::new(algorithm, space), 0.3);
    }

    #[test]
    fn streamed_listed_and_scored_outcomes_have_the_same_figures(
        seeded in problems_of(Variety::ALL, 3..=7),
        algorithm in select(&[Algorithm::Cbqoa, Algorithm::Alternating, Algorithm::GmQaoa][..]),
    ) {
        let case = Fixture::new(algorithm, seeded.space(MoveGraph::All));
        let (run, start) = (case.predict(0.3), &case.space.start);
        let scorer = Scorer::new(&seeded.problem, &seeded.seed, None, start);
        let best = &run.best.as_ref().unwrap().bits;
        let counts: Vec<_> = case.brute_force().into_iter().map(|(x, p)| (x, (p * 1e18) as u64)).collect();
        let scored = scorer.with_optimum(Some(best)).with_best(run.prediction.best_bits.as_ref());
        let scored = scored.shots(&counts, &Monitor::default()).unwrap();
        assert_near(scored.statistics(0.3).p_best.unwrap(), run.prediction.p_best.unwrap(), 1e-10);
        assert_near(scored.chance(|outcome| outcome.is_optimal), run.best.as_ref().unwrap().probability, 1e-10);
        let listed = Shots::ideal(&case.program, &case.angles(), &case.space, &case.settings).unwrap();
        assert_near(listed.mean_score().unwrap(), scored.mean_score().unwrap(), 1e-8);
        assert_near(listed.improvement().best_gain, scored.improvement().best_gain, 1e-8);
        for ours in [listed.statistics(0.3), scored.statistics(0.3)] {
            assert_near(ours.p_start, run.prediction.p_start, 1e-10);
            assert_near(ours.p_better, run.prediction.p_better, 1e-10);
            assert_near(ours.p_feasible, run.prediction.p_feasible, 1e-10);
        }
    }
}

#[test]
fn the_tiled_engines_match_brute_force() {
    let halves = |bits, seed| Fixture::walk(Variety::Bisection, bits, seed);
    // A quartic cost has terms that straddle the tables of a tile.
    let quartic = |bits| {
        let mut case = halves(bits, 0);
        case.space.cost = example(Variety::Custom, bits, 1).cost;
        case
    };
    let flips = [Move::flip(15), Move::flip_if(14, vec![15], true), Move::flip(15)];
    for case in [
        halves(14, 0),
        halves(15, 5).with_pruned_cost(),
        halves(16, 6),
        quartic(16).with_moves(ring(0..14).chain(flips)).with_pruned_cost(),
        quartic(14).with_moves(ring(0..14)),
        halves(15, 0).with_moves(ring(0..15)),
        quartic(14).with_moves((0..14).rev().map(Move::flip)),
        Fixture::walk(Variety::Cut, 13, 3).with_pruned_cost(),
        Fixture::walk(Variety::HardSat, 13, 0),
        Fixture::walk(Variety::Groups, 17, 4),
    ] {
        check_against_brute_force(&case, 0.3);
    }
}

#[test]
fn widths_around_a_word_work() {
    for bits in [63, 64, 65, 130] {
        let mut case = Fixture::walk(Variety::Custom, bits, 1);
        case.space.start = (0..bits).map(|bit| bit % 3 == 0).collect();
        let flips = [Move::flip(bits - 1), Move::flip(1), Move::flip_if(2, vec![bits - 1, 1, 4], false)];
        check_against_brute_force(&case.with_moves(flips.into_iter().chain(ring(bits - 8..bits - 1))), 0.5);
    }
}

#[test]
fn a_short_walk_in_a_huge_space_is_exact_but_proves_no_optimum() {
    let mut case = Fixture::walk(Variety::Cut, 40, 2);
    case.space.start = (0..40).map(|bit| bit < 20).collect();
    let case = case.with_moves(ring(0..40).take(39));
    assert!(size(&case.program).states > 1e11);
    assert!(!check_against_brute_force(&case, 0.5).exhaustive);
}

/// CBQOA with a flip of each of the first `bits`.
pub(super) fn flips_on(start: Bits, cost: Polynomial, bits: usize) -> Fixture {
    Fixture::new(Algorithm::Cbqoa, space_of(start, cost, (0..bits).map(Move::flip).collect()))
}

#[test]
fn degenerate_circuits_give_plain_numbers() {
    let linear = Polynomial::new([(vec![0], 2.0), (vec![2], -1.0)]);
    let constant = Polynomial::new([(vec![], 2.0)]);
    for (cost, flips, t) in [(&linear, 3, 0.0), (&linear, 0, 1.0), (&constant, 3, 0.7)] {
        let ours = flips_on("100".parse().unwrap(), cost.clone(), flips).at(t, 1.0).predict(0.5).prediction;
        assert_eq!((ours.mean, ours.cvar, ours.p_better), (Some(2.0), Some(2.0), 0.0));
        let bar = &ours.histogram[0];
        assert!(ours.p_start.is_finite() && bar.low.is_finite() && bar.high > bar.low);
    }
}

#[test]
fn ties_with_the_seed_are_not_better_at_any_scale_or_offset() {
    let edges = [(0, 1, 0.1), (1, 2, 0.2), (2, 3, 0.3), (3, 4, 0.1), (4, 0, 0.2), (1, 3, 0.7)];
    let cut = |scale: f64, offset: f64| {
        let terms = edges.iter().flat_map(|&(a, b, w)| {
            [(vec![a], -w * scale), (vec![b], -w * scale), (vec![a, b], 2.0 * w * scale)]
        });
        let cost = Polynomial::new(terms.chain([(vec![], offset)]));
        let mut case = flips_on("01100".parse().unwrap(), cost, 5).at(1.4, 0.0);
        case.parameters.gamma = vec![0.9 / scale; 3];
        case
    };
    let p_better = |scale, offset| cut(scale, offset).predict(0.5).prediction.p_better;
    let plain = check_against_brute_force(&cut(1.0, 0.0), 0.5).prediction.p_better;
    assert_eq!(p_better(1.0, 1e15), plain);
    assert_near(p_better(1e-12, 100.0), plain, 1e-12);
    assert_near(p_better(1e12, 0.0), plain, 1e-12);
}

#[test]
fn any_feasible_state_beats_an_infeasible_seed() {
    let mut space = example(Variety::Program, 8, 0);
    // The first condition is an equality on four bits.
    let bit = space.penalised.as_ref().unwrap().conditions[0].coefficients[0].0;
    space.start[bit] ^= true;
    let mut case = Fixture::new(Algorithm::Cbqoa, space);
    let ours = check_against_brute_force(&case, 0.5).prediction;
    assert!(ours.p_better > 0.0 && ours.p_better == ours.p_feasible);
    case.space.penalised.as_mut().unwrap().conditions[0].high = -9.0;
    let ours = case.predict(0.5);
    assert_eq!((ours.best, ours.prediction.p_feasible), (None, 0.0));
}

#[test]
fn results_do_not_depend_on_threads_or_instructions() {
    let mut cases = vec![
        Fixture::walk(Variety::Bisection, 18, 1).with_pruned_cost(),
        Fixture::walk(Variety::HardSat, 18, 1).with_pruned_cost(),
        Fixture::walk(Variety::Bisection, 17, 2).with_moves(ring(0..17)).at(0.6, 0.05).within(400_000),
    ];
    cases.extend(
        Algorithm::ALL.iter().map(|&algorithm| Fixture::new(algorithm, example(Variety::Ones, 9, 0))),
    );
    let run = || cases.iter().map(|case| case.predict(0.4)).collect::<Vec<_>>();
    let runs =
        levels().into_iter().zip([3, 1, 2]).map(|((_, level), threads)| pool(level, threads).install(run));
    let results: Vec<String> = runs.map(|runs| format!("{runs:?}")).collect();
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn shots_follow_the_distribution() {
    for mut case in [
        Fixture::walk(Variety::Bisection, 7, 0).with_moves(ring(0..7)),
        Fixture::walk(Variety::Cut, 13, 0),
        Fixture::walk(Variety::Bisection, 14, 0),
        Fixture::new(Algorithm::Alternating, example(Variety::Cut, 5, 0)),
    ] {
        let (counts, exact) =
            (case.sample(100_000).unwrap(), BTreeMap::from_iter(case.distribution().unwrap()));
        assert_eq!(counts.iter().map(|(_, count)| count).sum::<u64>(), 100_000);
        for (x, count) in &counts {
            let expected = 1e5 * exact[&x.to_index()];
            assert_near(*count as f64, expected, 5.0 * expected.sqrt() + 3.0);
        }
        assert_eq!(counts, case.sample(100_000).unwrap());
        case.settings.rng_seed += 1;
        assert_ne!(counts, case.sample(100_000).unwrap());
    }
}

#[test]
fn large_runs_are_sized_without_allocating() {
    let bisection = size(&Fixture::walk(Variety::Bisection, 30, 0).program);
    assert_near(bisection.states, 155_117_520.0, 0.5);
    assert!(bisection.bytes < 3.0 * f64::from(1 << 30));
    let flips = |bits| size(&flips_on(Bits::zeros(bits), Polynomial::default(), bits).program);
    assert!(flips(32).states == 4_294_967_296.0 && flips(32).bytes < 1e7);
    assert!(flips(2000).work.is_finite());
}

#[test]
fn what_cannot_fit_is_refused_with_its_size() {
    let case = Fixture::walk(Variety::Bisection, 30, 0).at(2.0, 0.0).within(1 << 20);
    assert_eq!(case.try_predict(0.5), Ok(None));
    for error in [case.sample(1).unwrap_err(), case.distribution().unwrap_err()] {
        let expected = "155117520 states, which need 2.4 GiB of memory where the limit is 1 MiB";
        assert!(error.to_string().contains(expected), "{error}");
    }
    let vast = SimulationSize { bytes: 1e18, ..size(&case.program) };
    let excuse = Oversize::new(vast, &Limits { memory: u64::MAX }).to_string();
    assert!(excuse.contains("more than the system gives"), "{excuse}");
    for bits in [30, 64, 2000] {
        let qaoa =
            Fixture::new(Algorithm::Qaoa, space_of(Bits::zeros(bits), Polynomial::default(), Vec::new()));
        assert!(qaoa.distribution().unwrap_err().to_string().contains("compile a smaller one"));
    }
}

#[test]
fn a_cancelled_simulation_gives_no_figures() {
    for algorithm in [Algorithm::Cbqoa, Algorithm::Qaoa] {
        let case = Fixture::new(algorithm, example(Variety::Bisection, 8, 0));
        case.settings.monitor.cancel();
        for error in [case.try_predict(0.5).unwrap_err(), case.sample(1).unwrap_err()] {
            assert_eq!(error.kind(), ErrorKind::Cancelled);
        }
    }
}
