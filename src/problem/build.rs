//! Problems from plain Rust values.

use super::graph::{Edge, Graph};
use super::kinds::{Clause, Definition, MaxBisection, MaxCut, MaxSat, PolynomialProblem};
use super::names::Names;
use super::{Bits, Move, Polynomial, Problem, Sense};
use crate::base::Result;

fn graph(vertices: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Result<Graph> {
    Graph::new(
        Names::Count(vertices),
        edges.into_iter().map(|(a, b, weight)| Edge(a, b, weight)).collect(),
        None,
    )
}

impl Problem {
    /// Max Cut on edges `(a, b, weight)`, with vertices counted from 0.
    ///
    /// ```
    /// let path = cbqoa::Problem::max_cut(3, [(0, 1, 2.0), (1, 2, 0.5)])?;
    /// assert_eq!(path.evaluate("100")?.objective, 2.0);
    /// # Ok::<(), cbqoa::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a vertex is out of range or a weight is not finite.
    pub fn max_cut(vertices: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Result<Self> {
        Self::new(Definition::MaxCut(MaxCut(graph(vertices, edges)?)))
    }

    /// Max Bisection on edges `(a, b, weight)`, with vertices counted from 0.
    ///
    /// # Errors
    /// If a vertex is out of range or a weight is not finite.
    pub fn max_bisection(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        Self::new(Definition::MaxBisection(MaxBisection(graph(vertices, edges)?)))
    }

    /// Max SAT on clauses `(literals, weight)`. As in DIMACS, k is variable k from 1, and -k its negation.
    ///
    /// # Errors
    /// If a literal is out of range or a weight is not finite.
    pub fn max_sat(variables: usize, clauses: impl IntoIterator<Item = (Vec<i32>, f64)>) -> Result<Self> {
        let clauses = clauses.into_iter().map(|(literals, weight)| Clause { literals, weight }).collect();
        Self::new(Definition::MaxSat(MaxSat {
            variables: Names::from_one(variables),
            clauses,
            hard: Vec::new(),
        }))
    }

    /// The best value of a polynomial over all strings of `bits` bits. See also [`Problem::with_ones`].
    ///
    /// # Errors
    /// If a bit is out of range or a coefficient is not finite.
    pub fn polynomial(bits: usize, sense: Sense, objective: Polynomial) -> Result<Self> {
        Self::new(Definition::Polynomial(PolynomialProblem::new(Names::Count(bits), sense, objective)))
    }

    /// A problem of your own: the least `cost` among the strings that `moves` reach from `start`.
    ///
    /// The start must be feasible, and each move must map feasible strings to feasible strings. The compiler
    /// does not know your constraints, so it takes that on trust, and cannot tell a noisy shot that breaks them.
    ///
    /// ```
    /// use cbqoa::{Move, Polynomial, Problem};
    ///
    /// // Bit 2 may be set only while bit 0 is, and bit 0 cleared only while bit 2 is.
    /// let cost = Polynomial::new([(vec![0], 1.0), (vec![2], -3.0), (vec![1, 2], 0.5)]);
    /// let moves = vec![Move::flip_if(0, vec![2], false), Move::flip(1), Move::flip_if(2, vec![0], true)];
    /// let problem = Problem::custom(cost, moves, "000".parse()?)?;
    /// assert_eq!(problem.evaluate("101")?.objective, -2.0);
    /// # Ok::<(), cbqoa::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a bit lies outside the start, a move names a bit twice, or no move changes the start.
    pub fn custom(cost: Polynomial, moves: Vec<Move>, start: Bits) -> Result<Self> {
        let problem = PolynomialProblem::new(Names::Count(start.len()), Sense::Min, cost);
        Self::new(Definition::Polynomial(problem.with_moves(moves, start)))
    }
}
