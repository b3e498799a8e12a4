//! Problems from plain Rust values.

use super::error::ProblemError;
use super::graph::{Edge, Graph};
use super::kinds::*;
use super::names::Names;
use super::{Bits, Constraint, Move, Polynomial, Problem, Sense};
use crate::base::Result;

fn graph(vertices: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Result<Graph> {
    Graph::new(
        Names::Count(vertices),
        edges.into_iter().map(|(a, b, weight)| Edge(a, b, weight)).collect(),
        None,
    )
}

fn unweighted_graph(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Result<Graph> {
    graph(vertices, edges.into_iter().map(|(a, b)| (a, b, 1.0)))
}

impl Problem {
    /// Max Cut on edges `(a, b, weight)`, with vertices counted from 0. The weights of parallel edges add up.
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
        Self::new(ProblemData::MaxCut(MaxCut(graph(vertices, edges)?)))
    }

    /// Max Bisection on edges as for [`Problem::max_cut`].
    ///
    /// # Errors
    /// If a vertex is out of range or a weight is not finite.
    pub fn max_bisection(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        Self::new(ProblemData::MaxBisection(MaxBisection(graph(vertices, edges)?)))
    }

    /// The largest set of vertices, counted from 0, with no edge inside. See also [`Problem::with_vertex_weights`].
    ///
    /// # Errors
    /// If a vertex is out of range.
    pub fn independent_set(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        Self::new(ProblemData::IndependentSet(IndependentSet(unweighted_graph(vertices, edges)?)))
    }

    /// The smallest set of vertices, counted from 0, that touches every edge. See also
    /// [`Problem::with_vertex_weights`].
    ///
    /// # Errors
    /// If a vertex is out of range.
    pub fn vertex_cover(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        Self::new(ProblemData::VertexCover(VertexCover(unweighted_graph(vertices, edges)?)))
    }

    /// The least risk·z'Cz - (1 - risk)·mean'z, over positions z of -1, 0 or 1 that add up to `budget`.
    ///
    /// Bit 2i is long and bit 2i+1 is short on asset i.
    ///
    /// # Errors
    /// If `covariance` is not square with a row for each mean, a number is not finite, no positions meet the
    /// budget, or `risk` is outside 0 to 1.
    pub fn portfolio(mean: Vec<f64>, covariance: Vec<Vec<f64>>, budget: i64, risk: f64) -> Result<Self> {
        let assets = Names::Count(mean.len());
        Self::new(ProblemData::Portfolio(Portfolio { assets, mean, covariance, budget, risk }))
    }

    /// The shortest closed tour, where `distances[a][b]` is the way from city a to city b, counted from 0.
    ///
    /// ```
    /// let one_way = cbqoa::Problem::tsp(vec![vec![0.0, 1.0, 9.0], vec![9.0, 0.0, 2.0], vec![3.0, 9.0, 0.0]])?;
    /// assert_eq!(one_way.evaluate("0,1,2")?.objective, 6.0);
    /// # Ok::<(), cbqoa::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are fewer than three cities, the matrix is not square, or a distance is not finite.
    pub fn tsp(distances: Vec<Vec<f64>>) -> Result<Self> {
        let cities = Names::Count(distances.len());
        Self::new(ProblemData::Tsp(Tsp::from_distances(cities, distances)))
    }

    /// The shortest closed tour through places `[x, y]`, counted from 0.
    ///
    /// # Errors
    /// If there are fewer than three places, or a coordinate is not finite.
    pub fn tsp_from_coordinates(places: impl IntoIterator<Item = [f64; 2]>, metric: Metric) -> Result<Self> {
        let places: Vec<[f64; 2]> = places.into_iter().collect();
        let cities = Names::Count(places.len());
        Self::new(ProblemData::Tsp(Tsp::from_coordinates(cities, places, metric)))
    }

    /// The most valuable choice of items `(value, weight)` that together weigh at most `capacity`.
    ///
    /// # Errors
    /// If there is no item, a number is not finite, or no choice fits.
    pub fn knapsack(items: impl IntoIterator<Item = (f64, f64)>, capacity: f64) -> Result<Self> {
        let (values, weights): (Vec<f64>, Vec<f64>) = items.into_iter().unzip();
        let items = Names::Count(values.len());
        Self::new(ProblemData::Knapsack(Knapsack::new(items, values, vec![Capacity { weights, capacity }])))
    }

    /// The best value of a polynomial over the strings of `bits` bits that meet linear constraints.
    ///
    /// Constraints that only fix the number of ones in disjoint sets become swaps. Others take a penalty.
    ///
    /// ```
    /// use cbqoa::{Constraint, Polynomial, Problem, Sense};
    ///
    /// let profit = Polynomial::new([(vec![0], 3.0), (vec![1], 2.0), (vec![0, 2], 4.0)]);
    /// let hours = Constraint::at_most([(0, 5.0), (1, 4.0), (2, 2.0)], 8.0).named("hours");
    /// let problem = Problem::binary_program(3, Sense::Max, profit, [hours])?;
    /// assert_eq!(problem.evaluate("101")?.objective, 7.0);
    /// assert!(!problem.evaluate("110")?.feasible);
    /// # Ok::<(), cbqoa::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a bit is out of range, a number is not finite, or a constraint can never hold.
    pub fn binary_program(
        bits: usize,
        sense: Sense,
        objective: Polynomial,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> Result<Self> {
        let (variables, constraints) = (Names::Count(bits), constraints.into_iter().collect());
        Self::new(ProblemData::BinaryProgram(BinaryProgram::new(variables, sense, objective, constraints)))
    }

    /// Max SAT on clauses `(literals, weight)`. As in DIMACS, k is variable k from 1, and -k its negation.
    ///
    /// # Errors
    /// If a literal is out of range or a weight is not finite.
    pub fn max_sat(variables: usize, clauses: impl IntoIterator<Item = (Vec<i32>, f64)>) -> Result<Self> {
        let clauses = clauses.into_iter().map(|(literals, weight)| Clause { literals, weight }).collect();
        Self::new(ProblemData::MaxSat(MaxSat {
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
        Self::new(ProblemData::Polynomial(PolynomialProblem::new(Names::Count(bits), sense, objective)))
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
        Self::new(ProblemData::Polynomial(problem.with_moves(moves, start)))
    }

    /// The same independent set or vertex cover with a weight for each vertex, in place of 1.
    ///
    /// # Errors
    /// If the problem is of another kind, or there is not one finite weight for each vertex.
    pub fn with_vertex_weights(self, weights: impl IntoIterator<Item = f64>) -> Result<Self> {
        let (kind, overrides, mut definition) = (self.kind(), self.overrides(), self.into_definition());
        let (ProblemData::IndependentSet(IndependentSet(graph))
        | ProblemData::VertexCover(VertexCover(graph))) = &mut definition
        else {
            return Err(ProblemError::NotOfKind { kind, things: "vertex weights" }.into());
        };
        let weights: Vec<f64> = weights.into_iter().collect();
        graph.vertices.check_list("the list of vertex weights", &weights)?;
        graph.weights = Some(weights);
        Self::with_overrides(definition, overrides)
    }

    /// The same Max SAT problem with more clauses that must hold, written as in [`Problem::max_sat`].
    ///
    /// # Errors
    /// If the problem is of another kind, a literal is out of range, or a clause is empty.
    pub fn with_hard_clauses(self, clauses: impl IntoIterator<Item = Vec<i32>>) -> Result<Self> {
        let (kind, overrides, mut definition) = (self.kind(), self.overrides(), self.into_definition());
        let ProblemData::MaxSat(formula) = &mut definition else {
            return Err(ProblemError::NotOfKind { kind, things: "hard clauses" }.into());
        };
        formula.hard.extend(clauses);
        Self::with_overrides(definition, overrides)
    }

    /// The same problem with your own names for its vertices, variables, assets, cities or items.
    ///
    /// ```
    /// let path = cbqoa::Problem::independent_set(3, [(0, 1), (1, 2)])?.with_names(["Oslo", "Riga", "Bern"])?;
    /// assert_eq!(path.evaluate("101")?.to_string(), "{Oslo, Bern}");
    /// # Ok::<(), cbqoa::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is not one name for each, or two are the same.
    pub fn with_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self> {
        let names = Names::from(names.into_iter().map(Into::into).collect::<Vec<String>>());
        self.names().check_length("the list of names", names.len(), "entries")?;
        names.check("variables")?;
        let (overrides, mut definition) = (self.overrides(), self.into_definition());
        *definition.names_mut() = names;
        Self::with_overrides(definition, overrides)
    }
}
