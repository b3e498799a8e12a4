//! Semidefinite relaxations: Goemans-Williamson, Karloff-Zwick and Feige-Langberg.

mod cholesky;
mod clauses;
mod dual;
mod matrix;
mod mixing;
mod rounding;
#[cfg(test)]
mod tests;

use clauses::Clauses;
use dual::{Bound, DOUBT};
use matrix::Matrix;
pub(crate) use rounding::Rounder;
use rounding::{Embedding, Rule};

use crate::base::random::{self, Random};
use crate::base::{Error, Result};
use crate::problem::{Domain, Edge, Graph, IndexedCost, Kind, Polynomial, Problem, ProblemData, Term};

/// The most variables and terms for which a relaxation is tried.
const MAX_VARIABLES: usize = 200_000;
const MAX_TERMS: usize = 3_000_000;
const MAX_CLAUSES: usize = 100_000;
/// The random stream of the solvers' starting points.
const STREAM: u64 = 0x5d9 << 32;

/// A solved relaxation, ready for any number of roundings.
#[derive(Clone, Debug)]
pub(crate) struct Relaxation {
    /// The name of the algorithm.
    pub(crate) method: &'static str,
    /// No solution has a better objective than this, in the user's units.
    pub(crate) bound: f64,
    pub(crate) notices: Vec<String>,
    rule: Rule,
    variables: usize,
}

/// A rounding rule, and a bound on the cost f, which is `offset + scale * bound`.
struct Solved {
    rule: Rule,
    offset: f64,
    scale: f64,
    bound: Bound,
}

impl Relaxation {
    /// Why the problem has no relaxation here, if it has none.
    pub(crate) fn obstacle(problem: &Problem) -> Option<String> {
        let is_free = matches!(problem.domain(), Domain::Free);
        let applies = match problem.definition() {
            ProblemData::MaxBisection(_) => true,
            ProblemData::MaxCut(_) | ProblemData::MaxSat(_) => is_free,
            ProblemData::Polynomial(given) => {
                is_free && given.objective.terms().iter().all(|term| term.bits.len() <= 2)
            }
            _ => false,
        };
        if !applies {
            return Some(
                "only Max Cut, Max Bisection, Max SAT and quadratic polynomials, without --ones, have one"
                    .into(),
            );
        }
        let most = if problem.kind() == Kind::MaxSat { MAX_CLAUSES } else { MAX_TERMS };
        (problem.variables() > MAX_VARIABLES || problem.terms() > most)
            .then(|| format!("it is limited to {MAX_VARIABLES} variables and {most} terms"))
    }

    pub(crate) fn solve(problem: &Problem, rng_seed: u64) -> Result<Self> {
        if let Some(reason) = Self::obstacle(problem) {
            return Err(Error::input(format!("this problem has no SDP seed: {reason}; use --seeder greedy")));
        }
        let (random, variables) = (&mut random::stream(rng_seed, STREAM), problem.variables());
        let (method, solved) = match problem.definition() {
            ProblemData::MaxCut(cut) => ("goemans-williamson", cut_relaxation(&cut.0, false, random)),
            ProblemData::MaxBisection(cut) => ("feige-langberg", cut_relaxation(&cut.0, true, random)),
            ProblemData::MaxSat(_) => {
                ("karloff-zwick", sat_relaxation(problem.indexed_cost(), variables, random))
            }
            _ => ("goemans-williamson", quadratic_relaxation(problem.indexed_cost(), variables, random)),
        };
        let mut notices = Vec::new();
        if problem.kind() == Kind::MaxSat && clauses::identity_is_optimal(problem.indexed_cost()) {
            notices.push(
                "every clause has three or more literals, so the Karloff-Zwick relaxation satisfies them all and \
                 its seed is close to random, as in the paper; --seeder greedy or local-search gives a better one"
                    .into(),
            );
        }
        if !solved.bound.proved {
            notices.push(format!(
                "the relaxation is too large to factorise, so a randomised test certified its bound, \
                 with a chance of error below {DOUBT:e}"
            ));
        }
        let bound = problem.sense().sign() * (solved.offset + solved.scale * solved.bound.value) + 0.0;
        Ok(Self { method, bound, notices, rule: solved.rule, variables })
    }

    pub(crate) fn rounder(&self) -> Rounder<'_> {
        Rounder::new(&self.rule, self.variables)
    }
}

/// Minimises the sum of weight·v_a·v_b. Returns the vectors, the scale of the bound, and the bound.
fn minimise(
    size: usize,
    edges: &[Edge],
    balanced: bool,
    offset: f64,
    random: &mut Random,
) -> (Embedding, f64, Bound) {
    let scale = edges.iter().map(|edge| edge.2.abs()).fold(f64::MIN_POSITIVE, f64::max);
    let mut matrix = Matrix::new(size, &edges.iter().map(|edge| (edge.0, edge.1)).collect::<Vec<_>>());
    matrix.fill(&edges.iter().map(|edge| edge.2 / scale).collect::<Vec<_>>());
    let (vectors, bound) = mixing::solve(&matrix, balanced, offset / scale, random);
    (Embedding::new(vectors, size), scale, bound)
}

/// f = Σ w·(v_a·v_b - 1)/2. An odd bisection gets one more vertex without edges, so that |Σv| = 1 on the rest.
fn cut_relaxation(graph: &Graph, balanced: bool, random: &mut Random) -> Solved {
    let size = graph.vertices.len().next_multiple_of(if balanced { 2 } else { 1 });
    let total: f64 = graph.edges.iter().map(|edge| edge.2).sum();
    let (embedding, scale, bound) = minimise(size, &graph.edges, balanced, -total, random);
    let rule =
        if balanced { Rule::bisection(embedding, graph) } else { Rule::Hyperplane { embedding, origin: 0 } };
    Solved { rule, offset: -total / 2.0, scale: scale / 2.0, bound }
}

/// With Z_i = v_0·v_i, a quadratic polynomial is a cut on one more vertex.
fn quadratic_relaxation(cost: &IndexedCost, variables: usize, random: &mut Random) -> Solved {
    let terms = cost.products.iter().map(|(size, all)| (all.iter().map(|one| one.bit()).collect(), size));
    let polynomial = Polynomial::new(terms);
    let mean: f64 =
        polynomial.terms().iter().map(|term| term.coefficient / f64::from(1 << term.bits.len())).sum();
    let edge =
        |term: &Term| Edge(term.bits[0], term.bits.get(1).copied().unwrap_or(variables), term.coefficient);
    let edges: Vec<Edge> = polynomial.z_terms().iter().map(edge).collect();
    // The constant must not sway the solver, or adding to the cost would change the seed.
    let (embedding, scale, bound) = minimise(variables + 1, &edges, false, f64::INFINITY, random);
    // An allowance for the rounding residue that `z_terms` leaves out.
    let offset = cost.products.constant + mean - 3e-12 * scale * polynomial.terms().len() as f64;
    Solved { rule: Rule::Hyperplane { embedding, origin: variables }, offset, scale, bound }
}

/// The paper sets a bit on the side of v_0, but v_0 stands for false: the bit must be set on the other side.
fn sat_relaxation(cost: &IndexedCost, variables: usize, random: &mut Random) -> Solved {
    let offset = cost.products.constant;
    let clauses = Clauses::new(cost, variables);
    let (vectors, bound) = clauses.solve(random);
    let rule = Rule::Hyperplane { embedding: Embedding::new(vectors, variables + 1), origin: variables };
    Solved { rule, offset, scale: clauses.scale, bound }
}
