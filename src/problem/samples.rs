//! Small random problems of every sort, and brute force on them, for tests.

use std::collections::BTreeSet;

use rand::RngExt;
use serde_json::{Value, json};

use super::{Bits, Move, Problem, Space};
use crate::base::random::{self, Random};

pub(crate) fn from_json(value: Value) -> Problem {
    serde_json::from_value(value).unwrap()
}

fn numbers(count: usize, low: i32, high: i32, random: &mut Random) -> Vec<f64> {
    (0..count).map(|_| f64::from(random.random_range(low..=high)) / 10.0).collect()
}

pub(crate) fn edges(n: usize, random: &mut Random) -> Vec<(usize, usize, f64)> {
    let pairs = (0..n).flat_map(|a| (0..a).map(move |b| (a, b)));
    let drawn = pairs.map(|(a, b)| random.random_bool(0.45).then(|| (a, b, numbers(1, -9, 19, random)[0])));
    drawn.flatten().collect()
}

pub(crate) fn literals(n: usize, length: usize, random: &mut Random) -> Vec<i32> {
    (0..length).map(|_| random.random_range(1..=n as i32) * if random.random() { 1 } else { -1 }).collect()
}

fn objective(n: usize, degree: usize, random: &mut Random) -> Vec<Value> {
    let term = |i: usize| {
        let bits: Vec<usize> = (0..i % (degree + 1)).map(|_| random.random_range(0..n)).collect();
        json!({"bits": bits, "coefficient": numbers(1, -30, 30, random)[0]})
    };
    (0..3 * n).map(term).collect()
}

/// One feasible problem of each kind and variety.
pub(crate) fn problems(rng_seed: u64) -> Vec<Problem> {
    let r = &mut random::stream(rng_seed, 0);
    let n = 5 + rng_seed as usize % 3;
    let clause = |i: usize| json!({"literals": literals(n, i % 6, r), "weight": numbers(1, -5, 30, r)[0]});
    let clauses: Vec<Value> = (0..16).map(clause).collect();
    let table = |size: usize, r: &mut Random| (0..size).map(|_| numbers(size, 0, 90, r)).collect::<Vec<_>>();
    let places: Vec<Vec<f64>> = (0..n - 1).map(|_| numbers(2, 0, 900, r)).collect();
    let program = |constraints: Value, r: &mut Random| {
        json!({"kind": "binary-program", "variables": n, "sense": "max", "objective": objective(n, 2, r),
               "constraints": constraints})
    };
    let moves =
        [Move::flip_if(0, vec![1, 2], true), Move::swap_segments(vec![1, 2], vec![3, 4]), Move::flip(3)];
    [
        json!({"kind": "max-cut", "vertices": n, "edges": edges(n, r)}),
        json!({"kind": "max-bisection", "vertices": n + 1, "edges": edges(n + 1, r)}),
        json!({"kind": "max-sat", "variables": n, "clauses": clauses}),
        json!({"kind": "max-sat", "variables": n, "clauses": clauses, "hard": [[1, -2], [2, 3, -4], [-1, -5], [4]]}),
        json!({"kind": "independent-set", "vertices": n + 2, "edges": edges(n + 2, r),
               "weights": numbers(n + 2, -5, 40, r)}),
        json!({"kind": "vertex-cover", "vertices": n + 2, "edges": edges(n + 2, r)}),
        json!({"kind": "portfolio", "assets": 4, "mean": numbers(4, -90, 90, r), "covariance": table(4, r),
               "budget": n as i64 - 6, "risk": 0.3}),
        json!({"kind": "tsp", "cities": 10 - n, "distances": table(10 - n, r)}),
        json!({"kind": "tsp", "cities": n - 1, "coordinates": places}),
        json!({"kind": "knapsack", "items": n, "values": numbers(n, 1, 50, r), "weights": numbers(n, 2, 7, r),
               "capacity": 1.15}),
        json!({"kind": "knapsack", "items": 5, "values": numbers(5, 1, 50, r), "weights": [1, 2, 3, 4, 2],
               "capacity": 5, "ones": [1, 2]}),
        json!({"kind": "polynomial", "variables": n, "sense": "min", "objective": objective(n, 4, r)}),
        json!({"kind": "polynomial", "variables": n, "sense": "max", "objective": objective(n, 2, r)}),
        json!({"kind": "polynomial", "variables": n, "sense": "max", "objective": objective(n, 3, r), "ones": [1, 3]}),
        json!({"kind": "polynomial", "variables": 5, "sense": "min", "objective": objective(5, 3, r),
               "walk": {"moves": moves, "start": "01100"}}),
        program(json!([{"terms": [[0, 2], [2, 2], [4, 2]], "min": 2, "max": 2}]), r),
        program(
            json!([{"terms": [[0, 2], [1, -1], [2, 3]], "min": 1}, {"terms": [[2, 1], [3, 1]], "max": 1},
                   {"terms": [[0, 1], [3, 2], [4, 1]], "min": 2, "max": 2}]),
            r,
        ),
    ]
    .map(from_json)
    .into()
}

/// Every string of a problem's variables, with the slack that suits it.
pub(crate) fn strings(problem: &Problem) -> Vec<Bits> {
    let bits = problem.variable_bits();
    (0..1 << bits).map(|index| problem.with_slack(&Bits::from_index(index, bits))).collect()
}

/// Every string that the moves of a space reach.
pub(crate) fn reach(space: &Space) -> BTreeSet<Bits> {
    let (mut seen, mut open) = (BTreeSet::from([space.start.clone()]), vec![space.start.clone()]);
    while let Some(x) = open.pop() {
        open.extend(space.moves.iter().map(|tau| moved(&x, tau)).filter(|y| seen.insert(y.clone())));
    }
    seen
}

pub(crate) fn moved(x: &Bits, tau: &Move) -> Bits {
    let mut y = x.clone();
    tau.apply(&mut y);
    y
}
