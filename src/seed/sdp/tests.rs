use std::f64::consts::{PI, TAU};

use super::cholesky::{Definiteness, definiteness};
use super::dual::Dual;
use super::*;
use crate::problem::strategies::sample;
use crate::seed::tests::three_literals;

fn solved(problem: &Problem) -> Relaxation {
    Relaxation::solve(problem, 1, &Monitor::default()).unwrap()
}

fn cycle(n: usize) -> Vec<(usize, usize, f64)> {
    (0..n).map(|i| (i, (i + 1) % n, 1.0)).collect()
}

fn complete(n: usize, weight: f64) -> Vec<(usize, usize, f64)> {
    (0..n).flat_map(|a| (0..a).map(move |b| (a, b, weight))).collect()
}

/// The circulant matrix with `weight` at each of these distances from the diagonal.
fn circulant(n: usize, distances: &[usize], weight: f64) -> SparseMatrix {
    let pairs: Vec<_> = (0..n).flat_map(|i| distances.iter().map(move |d| (i, (i + d) % n))).collect();
    let mut matrix = SparseMatrix::new(n, &pairs);
    matrix.fill(&vec![weight; pairs.len()]);
    matrix
}

#[test]
fn bounds_lie_just_above_known_optima() {
    let odd_cycle = |n: usize| n as f64 * (1.0 + libm::cos(PI / n as f64)) / 2.0;
    let all_pairs = [[1, 2], [1, -2], [-1, 2], [-1, -2]].map(|clause| (clause.to_vec(), 1.0));
    let known = [
        (Problem::max_cut(5, cycle(5)), odd_cycle(5)),
        (Problem::max_cut(401, cycle(401)), odd_cycle(401)),
        (Problem::max_cut(7, complete(7, 2.0)), 24.5),
        (Problem::max_bisection(6, complete(6, -1.0)), -9.0),
        // Σv = 0 in place of |Σv| = 1 would give -12.25, below the true -12.
        (Problem::max_bisection(7, complete(7, -1.0)), -12.0),
        (Problem::max_bisection(8, (1..8).map(|leaf| (0, leaf, 1.0))), 4.0),
        (Problem::max_sat(2, all_pairs), 3.0),
        (Problem::max_sat(1, [(vec![1], 2.0), (vec![-1], 5.0)]), 5.0),
    ];
    for (problem, optimum) in known {
        let bound = solved(&problem.unwrap()).bound;
        assert!(bound >= optimum && bound <= optimum + 1e-3 * optimum.abs(), "{bound} for {optimum}");
    }
}

#[test]
fn unit_clauses_round_to_their_own_signs() {
    let problem = Problem::max_sat(4, [1, -2, -3, -4].map(|literal| (vec![literal], 1.0))).unwrap();
    let relaxation = solved(&problem);
    let random = &mut random::stream(1, 1);
    assert!((0..20).all(|_| relaxation.round(random).to_string() == "1000"));
}

#[test]
fn hyperplanes_cut_an_edge_in_proportion_to_its_angle() {
    let problem = Problem::max_cut(5, cycle(5)).unwrap();
    let (relaxation, random) = (solved(&problem), &mut random::stream(1, 1));

    let cut = (0..20_000).filter(|_| relaxation.round(random)[1]).count();
    assert!((cut as f64 / 20_000.0 - 0.8).abs() < 0.01);
}

#[test]
fn three_literal_clauses_give_a_notice_and_a_spread_of_seeds() {
    let random = &mut random::stream(2, 0);
    let clauses = sample(proptest::collection::vec(three_literals(12), 150), 2);
    let problem = Problem::max_sat(12, clauses.into_iter().map(|clause| (clause, 1.0))).unwrap();
    let relaxation = solved(&problem);
    assert_eq!(relaxation.bound, 150.0);
    assert!(matches!(relaxation.notices[..], [SeedNotice::NearlyRandom]));
    let seeds: std::collections::BTreeSet<_> = (0..200).map(|_| relaxation.round(random)).collect();
    assert!(seeds.len() > 150);
}

#[test]
fn the_factorisation_tells_both_sides_of_the_least_eigenvalue() {
    for (n, distances) in [(9, vec![1, 3]), (150, vec![1, 7]), (700, vec![1, 26, 131])] {
        // With negative entries the least eigenvalue belongs to 1, and 11ᵀ lifts just that one.
        let eigenvalue =
            |k: usize| distances.iter().map(|d| -2.0 * libm::cos(TAU * (k * d) as f64 / n as f64)).sum();
        let matrix = circulant(n, &distances, -1.0);
        for (first, mu) in [(0, 0.0), (1, 100.0)] {
            let least = (first..n).map(eigenvalue).fold(f64::INFINITY, f64::min);
            for (offset, expected) in [(-1e-6, Definiteness::NotPositive), (1e-6, Definiteness::Positive)] {
                assert_eq!(
                    definiteness(&matrix, &vec![offset - least; n], mu, &Monitor::default()),
                    Ok(expected)
                );
            }
        }
    }
}

#[test]
fn poor_vectors_still_give_a_true_bound() {
    let (n, random) = (301, &mut random::stream(1, 0));
    let (matrix, monitor) = (circulant(n, &[1], 1.0), &Monitor::default());
    let optimum = -(n as f64) * libm::cos(PI / n as f64);
    let dual = Dual::new(&matrix, &matrix::Vectors::random(n, 8, random), None, random);
    assert!(dual.certify(0.0, random, monitor).unwrap().value <= optimum);

    let (vectors, _) = mixing::solve(&matrix, false, 0.0, random, monitor).unwrap();
    let by_chance = Dual::new(&matrix, &vectors, None, random).bound_by_chance(random);
    assert!(!by_chance.proved && by_chance.value <= optimum && by_chance.value > 1.001 * optimum);
}
