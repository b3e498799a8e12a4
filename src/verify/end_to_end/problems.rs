//! Small random problems of every kind, in the JSON problem format.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use serde_json::{Value, json};

use crate::base::random::Random;

struct Draw<'a> {
    random: &'a mut Random,
    /// The size of the weights.
    unit: f64,
    /// Whole weights give ties, and angles that repeat.
    whole: bool,
}

pub(super) fn draw(random: &mut Random) -> Value {
    let unit = *[1.0, 1.0, 1.0, 1.0, 1e-3, 250.0, 1e-12, 1e12].choose(random).unwrap();
    let mut draw = Draw { whole: random.random(), random, unit };
    let n = if draw.random.random_bool(0.1) {
        draw.random.random_range(1..3)
    } else {
        draw.random.random_range(3..8)
    };
    match draw.random.random_range(0..11) {
        0 => draw.graph("max-cut", n),
        1 => draw.graph("max-bisection", n + 1),
        2 => draw.weighted_vertices("independent-set", n),
        3 => draw.weighted_vertices("vertex-cover", n),
        4 => draw.formula(n),
        5 => draw.portfolio(n.div_ceil(2)),
        6 => draw.tour(3 + n % 3),
        7 => draw.knapsack(n.min(4)),
        8 => draw.polynomial("polynomial", n, 4),
        9 => draw.program(n.min(5)),
        _ => draw.with_ones(n + 1),
    }
}

impl Draw<'_> {
    fn positive(&mut self) -> f64 {
        let size: f64 = self.random.random_range(0.1..3.0);
        self.unit * if self.whole { size.ceil() } else { size }
    }

    fn signed(&mut self) -> f64 {
        self.positive() * self.sign()
    }

    fn sign(&mut self) -> f64 {
        if self.random.random_bool(0.65) { 1.0 } else { -1.0 }
    }

    fn many<T>(&mut self, count: usize, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| one(self)).collect()
    }

    /// From one to `most` distinct numbers below `n`.
    fn subset(&mut self, n: usize, most: usize) -> Vec<usize> {
        let mut all: Vec<usize> = (0..n).collect();
        all.shuffle(self.random);
        all[..self.random.random_range(1..=most.min(n))].to_vec()
    }

    fn graph(&mut self, kind: &str, n: usize) -> Value {
        let density = *[0.0, 0.3, 0.3, 0.5, 0.5, 0.7, 1.0].choose(self.random).unwrap();
        let mut edges = Vec::new();
        for (a, b) in (0..n).flat_map(|b| (0..b).map(move |a| (a, b))) {
            if self.random.random_bool(density) {
                edges.push(json!([a, b, self.signed()]));
            }
        }
        json!({"kind": kind, "vertices": n, "edges": edges})
    }

    fn weighted_vertices(&mut self, kind: &str, n: usize) -> Value {
        let mut graph = self.graph(kind, n);
        graph["weights"] = json!(self.many(n, Self::positive));
        graph
    }

    fn clause(&mut self, n: usize) -> Vec<i64> {
        self.subset(n, 4).into_iter().map(|variable| (variable as i64 + 1) * self.sign() as i64).collect()
    }

    fn formula(&mut self, n: usize) -> Value {
        let clauses = self.many(2 * n, |draw| json!({"literals": draw.clause(n), "weight": draw.positive()}));
        let hard = usize::from(self.random.random_bool(0.2));
        json!({"kind": "max-sat", "variables": n, "clauses": clauses, "hard": self.many(hard, |draw| draw.clause(n))})
    }

    fn symmetric(&mut self, n: usize, entry: fn(&mut Self) -> f64, diagonal: f64) -> Vec<Vec<f64>> {
        let square = self.many(n, |draw| draw.many(n, entry));
        let at = |i: usize, j: usize| if i == j { diagonal } else { square[i.min(j)][i.max(j)] };
        (0..n).map(|i| (0..n).map(|j| at(i, j)).collect()).collect()
    }

    fn portfolio(&mut self, n: usize) -> Value {
        let covariance = self.symmetric(n, Self::signed, 3.0 * n as f64 * self.unit);
        let (mean, budget) = (self.many(n, Self::signed), self.random.random_range(-1..n as i64));
        json!({"kind": "portfolio", "assets": n, "mean": mean, "covariance": covariance, "budget": budget, "risk": 0.3})
    }

    fn tour(&mut self, n: usize) -> Value {
        let mut distances = self.symmetric(n, Self::positive, 0.0);
        if self.random.random() {
            distances[1][2] += self.positive();
        }
        json!({"kind": "tsp", "cities": n, "distances": distances})
    }

    fn knapsack(&mut self, n: usize) -> Value {
        let (values, capacity) = (self.many(n, Self::positive), self.random.random_range(1..8));
        let weights = self.many(n, |draw| draw.random.random_range(1..5));
        json!({"kind": "knapsack", "items": n, "values": values, "weights": weights, "capacity": capacity})
    }

    fn polynomial(&mut self, kind: &str, n: usize, degree: usize) -> Value {
        let count = self.random.random_range(0..3 * n);
        let mut terms =
            self.many(count, |draw| json!({"bits": draw.subset(n, degree), "coefficient": draw.signed()}));
        terms.push(json!({"bits": [], "coefficient": self.signed()}));
        json!({"kind": kind, "variables": n, "sense": (["min", "max"].choose(self.random)), "objective": terms})
    }

    fn with_ones(&mut self, n: usize) -> Value {
        let mut problem = self.polynomial("polynomial", n, 3);
        let least = self.random.random_range(1..n);
        problem["ones"] = json!([least, least + self.random.random_range(0..2)]);
        problem
    }

    /// Its constraints hold at a hidden point, so that it has a feasible solution.
    fn program(&mut self, n: usize) -> Value {
        let mut problem = self.polynomial("binary-program", n, 2);
        let point: Vec<bool> = self.many(n, |draw| draw.random.random());
        let count = self.random.random_range(0..3);
        let constraints = self.many(count, |draw| {
            let terms: Vec<(usize, f64)> =
                draw.subset(n, 4).into_iter().map(|bit| (bit, draw.sign())).collect();
            let sum: f64 = terms.iter().filter(|term| point[term.0]).map(|term| term.1).sum();
            let limits = [(Some(sum), None), (None, Some(sum)), (Some(sum), Some(sum))];
            let (min, max) = limits[draw.random.random_range(0..3)];
            json!({"terms": terms, "min": min, "max": max})
        });
        problem["constraints"] = json!(constraints);
        problem
    }
}
