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
use matrix::SparseMatrix;

use rounding::{Embedding, Rule};

use super::diagnostics::{SdpObstacle, SeedError, SeedNotice};
use crate::base::random::{self, Random};
use crate::base::{Monitor, Result};
use crate::problem::{Bits, Domain, Edge, Graph, Kind, Polynomial, Problem, ProblemData, Term};

/// The most variables and terms for which a relaxation is tried.
const MOST_RELAXED_VARIABLES: usize = 200_000;
const MOST_RELAXED_TERMS: usize = 3_000_000;
const MOST_RELAXED_CLAUSES: usize = 100_000;
/// The random stream of the solvers' starting points.
const STREAM: u64 = 0x5d9 << 32;
/// An allowance for each term that [`Polynomial::z_terms`] may leave out as rounding residue, relative to the largest.
const RESIDUE_ALLOWANCE: f64 = 3e-12;

/// A solved relaxation, ready for any number of roundings.
#[derive(Clone, Debug)]
pub(super) struct Relaxation {
    /// The name of the algorithm.
    pub(super) method: &'static str,
    /// No solution has a better objective than this, in the user's units.
    pub(super) bound: f64,
    pub(super) notices: Vec<SeedNotice>,
    rule: Rule,
    variables: usize,
}

/// A rounding rule, and a bound on the cost f, which is `offset + scale * bound`.
struct SolvedRelaxation {
    rule: Rule,
    offset: f64,
    scale: f64,
    bound: Bound,
}

impl Relaxation {
    /// Why the problem has no relaxation here, if it has none.
    pub(super) fn obstacle(problem: &Problem) -> Option<SdpObstacle> {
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
            return Some(SdpObstacle::OtherKind);
        }
        let most_terms =
            if problem.kind() == Kind::MaxSat { MOST_RELAXED_CLAUSES } else { MOST_RELAXED_TERMS };
        let too_large = problem.variables() > MOST_RELAXED_VARIABLES || problem.terms() > most_terms;
        too_large.then_some(SdpObstacle::TooLarge { most_variables: MOST_RELAXED_VARIABLES, most_terms })
    }

    pub(super) fn solve(problem: &Problem, rng_seed: u64, monitor: &Monitor) -> Result<Self> {
        if let Some(obstacle) = Self::obstacle(problem) {
            return Err(SeedError::NoRelaxation { obstacle }.into());
        }
        let (random, variables) = (&mut random::stream(rng_seed, STREAM), problem.variables());
        let (method, solved) = match problem.definition() {
            ProblemData::MaxCut(cut) => {
                ("goemans-williamson", cut_relaxation(&cut.0, false, random, monitor)?)
            }
            ProblemData::MaxBisection(cut) => {
                ("feige-langberg", cut_relaxation(&cut.0, true, random, monitor)?)
            }
            ProblemData::MaxSat(_) => ("karloff-zwick", sat_relaxation(problem, random, monitor)?),
            _ => ("goemans-williamson", quadratic_relaxation(problem, random, monitor)?),
        };
        let mut notices = Vec::new();
        if problem.kind() == Kind::MaxSat && clauses::identity_is_optimal(problem.indexed_cost()) {
            notices.push(SeedNotice::NearlyRandom);
        }
        if !solved.bound.proved {
            notices.push(SeedNotice::BoundByChance { doubt: DOUBT });
        }
        let bound = problem.sense().objective_of(solved.offset + solved.scale * solved.bound.value);
        Ok(Self { method, bound, notices, rule: solved.rule, variables })
    }

    /// A fresh rounding, over the problem's variables.
    pub(super) fn round(&self, random: &mut Random) -> Bits {
        self.rule.round(self.variables, random)
    }
}

/// The matrix of the sum of weight·v_a·v_b over `edges`, and the largest weight, which is its unit.
fn edge_matrix(size: usize, edges: &[Edge]) -> (SparseMatrix, f64) {
    let scale = edges.iter().map(|edge| edge.2.abs()).fold(f64::MIN_POSITIVE, f64::max);
    let mut matrix = SparseMatrix::new(size, &edges.iter().map(|edge| (edge.0, edge.1)).collect::<Vec<_>>());
    matrix.fill(&edges.iter().map(|edge| edge.2 / scale).collect::<Vec<_>>());
    (matrix, scale)
}

/// f = Σ w·(v_a·v_b - 1)/2. An odd bisection gets one more vertex without edges, so that |Σv| = 1 on the rest.
fn cut_relaxation(
    graph: &Graph,
    balanced: bool,
    random: &mut Random,
    monitor: &Monitor,
) -> Result<SolvedRelaxation> {
    let size = graph.vertices.len().next_multiple_of(if balanced { 2 } else { 1 });
    let total: f64 = graph.edges.iter().map(|edge| edge.2).sum();
    let (matrix, scale) = edge_matrix(size, &graph.edges);
    let (vectors, bound) = mixing::solve(&matrix, balanced, -total / scale, random, monitor)?;
    let embedding = Embedding::new(vectors, size);
    let rule = if balanced {
        Rule::Bisection { embedding, adjacency: graph.adjacency() }
    } else {
        Rule::Hyperplane { embedding, origin: 0 }
    };
    Ok(SolvedRelaxation { rule, offset: -total / 2.0, scale: scale / 2.0, bound })
}

/// With Z_i = v_0·v_i, a quadratic polynomial is a cut on one more vertex.
fn quadratic_relaxation(
    problem: &Problem,
    random: &mut Random,
    monitor: &Monitor,
) -> Result<SolvedRelaxation> {
    let (cost, variables) = (problem.indexed_cost(), problem.variables());
    let terms = cost.products.iter().map(|(size, all)| (all.iter().map(|one| one.bit()).collect(), size));
    let polynomial = Polynomial::new(terms);
    let edge =
        |term: &Term| Edge(term.bits[0], term.bits.get(1).copied().unwrap_or(variables), term.coefficient);
    let edges: Vec<Edge> = polynomial.z_terms().iter().map(edge).collect();
    let (matrix, scale) = edge_matrix(variables + 1, &edges);
    // The constant must not sway the solver, or adding to the cost would change the seed.
    let (vectors, bound) = mixing::solve(&matrix, false, f64::INFINITY, random, monitor)?;
    let residue = RESIDUE_ALLOWANCE * scale * polynomial.terms().len() as f64;
    let offset = cost.products.constant + polynomial.mean() - residue;
    let rule = Rule::Hyperplane { embedding: Embedding::new(vectors, variables + 1), origin: variables };
    Ok(SolvedRelaxation { rule, offset, scale, bound })
}

/// The paper sets a bit on the side of v_0, but v_0 stands for false: the bit must be set on the other side.
fn sat_relaxation(problem: &Problem, random: &mut Random, monitor: &Monitor) -> Result<SolvedRelaxation> {
    let (cost, variables) = (problem.indexed_cost(), problem.variables());
    let clauses = Clauses::new(cost, variables);
    let (vectors, bound) = clauses.solve(random, monitor)?;
    let rule = Rule::Hyperplane { embedding: Embedding::new(vectors, variables + 1), origin: variables };
    Ok(SolvedRelaxation { rule, offset: cost.products.constant, scale: clauses.scale, bound })
}
