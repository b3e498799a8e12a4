//! The Karloff-Zwick relaxation of Max SAT.
//!
//! With v_0 for false, a clause of up to three literals, padded with v_0, is unsatisfied to the extent of the
//! largest of 0 and the three forms (v_0 + v_a)·(v_b + v_c)/4. A longer clause has 0 and 1 - Σ(1 - v_0·v_a)/2.
//! Any shares on a clause's forms turn the cost into a plain quadratic one, whose dual bounds the original.
//! A primal-dual iteration finds the vectors and the best shares together.

use rustc_hash::FxHashMap;

use super::dual::{Bound, Dual};
use super::matrix::{SparseMatrix, Vectors, blend, dot, normalise};
use crate::base::random::Random;
use crate::base::{Monitor, Result};
use crate::problem::{IndexedCost, Literal};

/// The most multiplications spent on iterations.
const ITERATION_WORK: usize = 3_000_000_000;
/// The limits on the number of iterations, whatever that work allows.
const FEWEST_ITERATIONS: usize = 24;
const MOST_ITERATIONS: usize = 10_000;
/// The fewest iterations between two looks at the dual, each of which costs about as much.
const ITERATIONS_PER_LOOK: usize = 32;
/// The operations of one iteration on one clause's shares.
const CLAUSE_WORK: usize = 100;
/// Up to this many vectors are solved too quickly for progress to be worth showing.
const QUIET_CLAUSE_VECTORS: usize = 500;
/// More than for cuts, since the optimum of long clauses has full rank.
const LARGEST_CLAUSE_RANK: usize = 48;
/// The duality gap at which to stop, as a share of the total weight.
const TOLERANCE: f64 = 1e-4;
/// The step on the shares. The vectors are held back in proportion.
const STEP: f64 = 1.0;
/// A hard clause counts as this many of the heaviest soft one. Any weight gives a valid bound.
const HARD_WEIGHT: f64 = 4.0;

/// A constant plus multiples of the products v_i·v_j, by the index of the pair.
#[derive(Default)]
struct QuadraticForm {
    constant: f64,
    terms: Vec<(usize, f64)>,
}

struct RelaxedClause {
    weight: f64,
    forms: Vec<QuadraticForm>,
}

/// The relaxation's cost: the weighted sum of each clause's largest form, in units of `scale`.
pub(super) struct Clauses {
    /// Vector `size - 1` is v_0.
    size: usize,
    pub(super) scale: f64,
    /// The cost if each clause went the way that suits it.
    floor: f64,
    clauses: Vec<RelaxedClause>,
    pairs: Vec<(usize, usize)>,
    places: FxHashMap<(usize, usize), usize>,
}

/// A vector's index, and the sign that it is taken with.
type Signed = (usize, f64);

/// Whether orthogonal vectors satisfy every clause in full, so that the optimum says little.
pub(super) fn identity_is_optimal(cost: &IndexedCost) -> bool {
    cost.products.len() > 0
        && cost.products.iter().all(|(weight, literals)| weight > 0.0 && literals.len() >= 3)
}

impl Clauses {
    /// Each product of `cost` is a clause's weight, which is lost when all of its literals hold.
    pub(super) fn new(cost: &IndexedCost, variables: usize) -> Self {
        let soft = cost.products.iter().take(cost.soft);
        let scale = soft.map(|(weight, _)| weight.abs()).reduce(f64::max).unwrap_or(1.0);
        let mut all = Self {
            size: variables + 1,
            scale,
            floor: 0.0,
            clauses: Vec::new(),
            pairs: Vec::new(),
            places: FxHashMap::default(),
        };
        for (index, (weight, literals)) in cost.products.iter().enumerate() {
            all.add(if index < cost.soft { weight / scale } else { HARD_WEIGHT }, literals);
        }
        all
    }

    fn add(&mut self, weight: f64, falsifiers: &[Literal]) {
        let origin = (self.size - 1, 1.0);
        let literals: Vec<Signed> =
            falsifiers.iter().map(|one| (one.bit(), if one.value() { -1.0 } else { 1.0 })).collect();
        let length = literals.len() as f64;
        let forms = if weight < 0.0 {
            // A clause is satisfied at least as far as the mean of its literals is true.
            vec![self.form(-0.5, -0.5 / length, &[origin], &literals)]
        } else if literals.len() == 1 {
            vec![self.form(0.5, 0.5, &[origin], &literals)]
        } else if literals.len() <= 3 {
            let [a, b, c] = [0, 1, 2].map(|i| literals.get(i).copied().unwrap_or(origin));
            let forms = [(a, [b, c]), (c, [a, b]), (b, [a, c])].into_iter().take(literals.len());
            forms
                .map(|(one, others)| self.form(0.0, 0.25, &[origin, one], &others))
                .chain([QuadraticForm::default()])
                .collect()
        } else {
            vec![self.form(1.0 - length / 2.0, 0.5, &[origin], &literals), QuadraticForm::default()]
        };
        self.floor += weight.min(0.0);
        self.clauses.push(RelaxedClause { weight: weight.abs(), forms });
    }

    /// `constant` + `factor`·(Σ `left`)·(Σ `right`).
    fn form(&mut self, constant: f64, factor: f64, left: &[Signed], right: &[Signed]) -> QuadraticForm {
        let mut form = QuadraticForm { constant, terms: Vec::new() };
        for (&(i, first), &(j, second)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            if i == j {
                form.constant += factor * first * second;
                continue;
            }
            let pair = (i.min(j), i.max(j));
            let place = *self.places.entry(pair).or_insert(self.pairs.len());
            if place == self.pairs.len() {
                self.pairs.push(pair);
            }
            form.terms.push((place, factor * first * second));
        }
        form
    }

    /// Fills `matrix` with the quadratic cost under these shares, and returns its constant.
    fn weigh(&self, shares: &[[f64; 4]], matrix: &mut SparseMatrix) -> f64 {
        let (mut values, mut constant) = (vec![0.0; self.pairs.len()], 0.0);
        for (clause, shares) in self.clauses.iter().zip(shares) {
            for (form, share) in clause.forms.iter().zip(shares).filter(|(_, share)| **share != 0.0) {
                constant += clause.weight * share * form.constant;
                for &(pair, factor) in &form.terms {
                    values[pair] += clause.weight * share * factor;
                }
            }
        }
        matrix.fill(&values);
        constant
    }

    /// Moves the shares towards the largest forms, and `ahead` twice as far. Returns the vectors' cost.
    fn reshare(&self, vectors: &Vectors, shares: &mut [[f64; 4]], ahead: &mut [[f64; 4]]) -> f64 {
        let products: Vec<f64> =
            self.pairs.iter().map(|&(i, j)| dot(vectors.get(i), vectors.get(j))).collect();
        let mut cost = 0.0;
        for ((clause, shares), ahead) in self.clauses.iter().zip(shares).zip(ahead) {
            let (before, mut largest) = (*shares, f64::NEG_INFINITY);
            for (form, share) in clause.forms.iter().zip(shares.iter_mut()) {
                let value =
                    form.terms.iter().fold(form.constant, |sum, &(pair, by)| sum + by * products[pair]);
                largest = largest.max(value);
                *share += STEP * value;
            }
            project_on_simplex(&mut shares[..clause.forms.len()]);
            *ahead = std::array::from_fn(|k| 2.0 * shares[k] - before[k]);
            cost += clause.weight * largest;
        }
        cost
    }

    /// How firmly each vector is held where it is: by the weight of the forms that can pull on it.
    fn inertia(&self) -> Vec<f64> {
        let mut inertia = vec![0.0; self.size];
        for clause in self.clauses.iter().filter(|clause| clause.forms.len() > 1) {
            for &(pair, factor) in clause.forms.iter().flat_map(|form| &form.terms) {
                let (i, j) = self.pairs[pair];
                for end in [i, j] {
                    inertia[end] += STEP * clause.weight * factor * factor;
                }
            }
        }
        inertia
    }

    /// Nearly optimal vectors, and a bound on the cost.
    pub(super) fn solve(&self, random: &mut Random, monitor: &Monitor) -> Result<(Vectors, Bound)> {
        let monitor = &if self.size > QUIET_CLAUSE_VECTORS { monitor.clone() } else { monitor.muted() };
        let mut matrix = SparseMatrix::new(self.size, &self.pairs);
        let mut vectors = Vectors::random(self.size, self.size.min(LARGEST_CLAUSE_RANK), random);
        let (mut shares, inertia) = (vec![[0.0; 4]; self.clauses.len()], self.inertia());
        let mut ahead = shares.clone();
        self.reshare(&vectors, &mut shares, &mut ahead);
        let step_work = 2 * matrix.work() * vectors.rank() + CLAUSE_WORK * self.clauses.len();
        let most = (ITERATION_WORK / step_work).clamp(FEWEST_ITERATIONS, MOST_ITERATIONS);
        let allowed = TOLERANCE * self.clauses.iter().map(|clause| clause.weight).sum::<f64>();
        let (mut done, mut cost) = (0, f64::INFINITY);
        loop {
            for _ in 0..(done / 3).max(ITERATIONS_PER_LOOK).min(most - done) {
                cost = self.reshare(&vectors, &mut shares, &mut ahead);
                self.weigh(&ahead, &mut matrix);
                sweep(&matrix, &mut vectors, &inertia);
                done += 1;
                monitor.report("solving the relaxation", done, most)?;
            }
            let constant = self.weigh(&shares, &mut matrix);
            let dual = Dual::new(&matrix, &vectors, None, random);
            if cost - (constant + dual.estimate()).max(self.floor) <= allowed || done == most {
                monitor.report("solving the relaxation", most, most)?;
                let Bound { value, proved } = dual.certify(allowed, random, monitor)?;
                return Ok((vectors, Bound { value: (constant + value).max(self.floor), proved }));
            }
        }
    }
}

fn sweep(matrix: &SparseMatrix, vectors: &mut Vectors, inertia: &[f64]) {
    let mut field = vectors.zero();
    for (i, &inertia) in inertia.iter().enumerate() {
        vectors.field(matrix.row(i), &mut field);
        blend(&mut field, -1.0, inertia, vectors.get(i));
        if dot(&field, &field) > 0.0 {
            normalise(&mut field);
            vectors.get_mut(i).copy_from_slice(&field);
        }
    }
}

/// The nearest shares that are not negative and add up to 1, by Michelot's iteration.
fn project_on_simplex(shares: &mut [f64]) {
    let mut level = f64::NEG_INFINITY;
    for _ in 0..shares.len() {
        let above = shares.iter().filter(|&&share| share > level);
        let (sum, count) = above.fold((0.0, 0.0), |(sum, count), share| (sum + share, count + 1.0));
        level = (sum - 1.0) / count;
    }
    for share in shares {
        *share = (*share - level).max(0.0);
    }
}
