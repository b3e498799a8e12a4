//! The baselines' tuning against known results, and the search on a problem that is built to mislead it.

use crate::ansatz::{Algorithm, QwoaGraph};
use crate::compile::{Options, compile};
use crate::device::Target;
use crate::problem::{Bits, Move, Polynomial, Problem, Sense};
use crate::tune::Objective;

fn mean_cut(
    problem: &Problem,
    algorithm: Algorithm,
    layers: usize,
    change: impl FnOnce(&mut Options),
) -> f64 {
    let mut options =
        Options { algorithm, layers: Some(layers), objective: Some(Objective::Mean), ..Options::default() };
    change(&mut options);
    -compile(problem, &options).unwrap().prediction().unwrap().mean.unwrap()
}

fn ring(size: usize) -> Problem {
    Problem::max_cut(size, (0..size).map(|i| (i, (i + 1) % size, 1.0))).unwrap()
}

/// Farhi, Goldstone and Gutmann, arXiv 1411.4028. With ε = 1/2 the warm start is no start at all.
#[test]
fn qaoa_cuts_the_known_share_of_a_ring() {
    for (layers, share) in [(1, 3.0 / 4.0), (2, 5.0 / 6.0), (3, 7.0 / 8.0)] {
        assert!(
            (mean_cut(&ring(10), Algorithm::Qaoa, layers, |_| ()) / 10.0 - share).abs() < 1e-4,
            "p = {layers}"
        );
    }
    let cold = mean_cut(&ring(10), Algorithm::WsQaoa, 1, |options| options.epsilon = Some(0.5));
    assert!((cold - 7.5).abs() < 1e-4);
}

/// One marked string among 64 has the chance sin²((2p + 1)·asin(1/8)), and 1 once that would overshoot.
#[test]
fn grovers_mixers_find_one_marked_string_as_grover_does() {
    let needle = Problem::polynomial(6, Sense::Max, Polynomial::new([((0..6).collect(), 1.0)])).unwrap();
    for layers in [1, 3, 7] {
        let sine = libm::sin(((2 * layers + 1) as f64 * libm::asin(0.125)).min(std::f64::consts::FRAC_PI_2));
        for algorithm in [Algorithm::GmQaoa, Algorithm::GmThQaoa, Algorithm::Qwoa] {
            let complete = (algorithm == Algorithm::Qwoa).then_some(QwoaGraph::Complete);
            let found = mean_cut(&needle, algorithm, layers, |options| options.qwoa_graph = complete);
            assert!((found - sine * sine).abs() < 1e-3, "{algorithm} at p = {layers}: {found}");
        }
    }
}

/// One swap's Rabi oscillation, and the walk on the four strings of an edge, both reach the optimum.
#[test]
fn the_other_mixers_solve_the_smallest_problems() {
    let pair = Problem::polynomial(2, Sense::Max, Polynomial::new([(vec![1], 1.0)])).unwrap();
    let start = |options: &mut Options| options.start = "10".parse().ok();
    assert!(mean_cut(&pair.with_ones(1..=1).unwrap(), Algorithm::Alternating, 1, start) > 0.999);
    assert!(mean_cut(&Problem::max_cut(2, [(0, 1, 1.0)]).unwrap(), Algorithm::Qwoa, 1, |_| ()) > 0.999);
}

#[test]
fn tuning_depends_neither_on_the_scale_nor_on_a_constant() {
    let terms =
        [(vec![0, 1], 0.7), (vec![1, 2], -1.1), (vec![0, 2, 3], 0.9), (vec![3, 4], 0.4), (vec![2], 0.35)];
    let problem = |scale: f64, constant: f64| {
        let terms =
            terms.iter().map(|(bits, value)| (bits.clone(), scale * value)).chain([(Vec::new(), constant)]);
        Problem::polynomial(5, Sense::Max, Polynomial::new(terms)).unwrap()
    };
    for algorithm in
        [Algorithm::Qaoa, Algorithm::WsQaoa, Algorithm::Qwoa, Algorithm::GmQaoa, Algorithm::GmThQaoa]
    {
        let means = [(1.0, 0.0), (1048576.0, 0.0), (1.0, 100.0)].map(|(scale, constant)| {
            (mean_cut(&problem(scale, constant), algorithm, 2, |_| ()) - constant) / scale
        });
        assert!(means.iter().all(|mean| (mean - means[0]).abs() < 1e-6), "{algorithm}: {means:?}");
    }
}

/// Bit 2 can flip only after bit 1. A chip's order takes the move with more controls first, where it does nothing.
#[test]
fn an_experiment_keeps_the_rankings_order_where_the_chips_leaves_a_bit_idle() {
    let weights = [-1.5, -1.25, -1.0, -2.0, -1.75, -0.75];
    let cost = Polynomial::new(weights.into_iter().enumerate().map(|(bit, weight)| (vec![bit], weight)));
    let mut moves: Vec<Move> = (0..6).map(Move::flip).collect();
    moves[1] = Move::flip_if(1, vec![0], true);
    moves[2] = Move::flip_if(2, vec![0, 1], true);
    let problem = Problem::custom(cost, moves, Bits::zeros(6)).unwrap();
    let predict = |options: &Options| compile(&problem, options).unwrap().prediction().unwrap().clone();

    let searched = Options { target: Target::named("ibm_kingston").unwrap(), ..Options::default() };
    let experiment = predict(&searched);
    assert_eq!(experiment.live_bits, Some(6));
    assert!(experiment.lift.unwrap() > 3.0, "{:?}", experiment.lift);

    // These angles make no experiment in any order, so the chip's order stays.
    let given = Options {
        prune: Some(0.0),
        t: Some(1.57),
        theta: Some(0.0),
        beta: Some(vec![1.0; 2]),
        gamma: Some(vec![1.0; 2]),
        ..searched
    };
    assert_eq!(predict(&given).live_bits, Some(5));
}
