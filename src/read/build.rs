//! Makes a problem of a file's content and the user's options.

use super::content::Content;
use super::formats::Format;
use super::options::ReadOptions;
use super::reader::{GRAPH_KINDS, POLYNOMIAL_KINDS};
use crate::base::text::count;
use crate::base::{Error, Result};
use crate::problem::{
    BinaryProgram, Definition, Domain, Edge, Graph, IndependentSet, Kind, MaxBisection, MaxCut,
    PolynomialProblem, Portfolio, Problem, VertexCover,
};

const DEFAULT_RISK: f64 = 0.5;

pub(super) fn build(
    content: Content,
    format: Format,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Result<Problem> {
    let (mut ones, mut penalty) = (None, None);
    let definition = match content {
        Content::Graph(graph) => {
            let edges = graph.edges.into_iter().map(|(u, v, weight)| Edge(u, v, weight)).collect();
            let graph = Graph::new(graph.vertices, edges, graph.vertex_weights)?;
            on_graph(graph, options.problem.unwrap_or(Kind::MaxCut))
        }
        Content::Market { assets, mean, covariance } => {
            let missing = "the file does not state a budget; give --budget, the number of long positions less the short ones";
            let budget = options.budget.ok_or_else(|| Error::input(missing))?;
            if options.risk.is_none() {
                notices.push(format!(
                    "variance and return weigh the same; --risk {DEFAULT_RISK} is the default"
                ));
            }
            Definition::Portfolio(Portfolio { assets, mean, covariance, budget, risk: DEFAULT_RISK })
        }
        Content::Defined(definition) => definition,
        Content::Complete { definition, ones: stated_ones, penalty: stated_penalty } => {
            (ones, penalty) = (stated_ones.map(|(least, most)| least..=most), stated_penalty);
            definition
        }
    };
    let mut definition = recast(definition, options.problem, format)?;
    overrule(&mut definition, format, options, notices);
    let mut problem = Problem::new(definition)?;
    if let Some(wanted) = options.problem.filter(|&wanted| wanted != problem.kind()) {
        let kind = problem.kind();
        return Err(Error::input(format!(
            "the file states a {kind} problem, not --problem {wanted}; leave the option out"
        )));
    }
    if let Some(ones) = options.ones.clone().or(ones) {
        problem = problem.with_ones(ones).map_err(|error| error.remark(" (--ones)"))?;
    }
    refuse_unused(&problem, options)?;
    if let Some(penalty) = options.penalty.or(penalty) {
        problem = problem.with_penalty(penalty).map_err(|error| error.remark(" (--penalty)"))?;
    }
    Ok(problem)
}

fn on_graph(graph: Graph, kind: Kind) -> Definition {
    match kind {
        Kind::MaxBisection => Definition::MaxBisection(MaxBisection(graph)),
        Kind::IndependentSet => Definition::IndependentSet(IndependentSet(graph)),
        Kind::VertexCover => Definition::VertexCover(VertexCover(graph)),
        _ => Definition::MaxCut(MaxCut(graph)),
    }
}

/// The same data as the problem `wanted`, where it can serve for that.
fn recast(definition: Definition, wanted: Option<Kind>, format: Format) -> Result<Definition> {
    // A polynomial in JSON may bring moves of its own, which a binary program would lose.
    let bare = format != Format::Json;
    Ok(match (definition, wanted) {
        (
            Definition::MaxCut(MaxCut(graph))
            | Definition::MaxBisection(MaxBisection(graph))
            | Definition::IndependentSet(IndependentSet(graph))
            | Definition::VertexCover(VertexCover(graph)),
            Some(kind),
        ) if GRAPH_KINDS.contains(&kind) => on_graph(graph, kind),
        (Definition::BinaryProgram(program), Some(Kind::Polynomial)) if program.constraints.is_empty() => {
            Definition::Polynomial(PolynomialProblem::new(
                program.variables,
                program.sense,
                program.objective,
            ))
        }
        (Definition::BinaryProgram(program), Some(Kind::Polynomial)) => {
            let constraints = count(program.constraints.len(), "constraint");
            return Err(Error::input(format!(
                "the file has {constraints}, which a polynomial cannot; give --problem binary-program"
            )));
        }
        (Definition::Polynomial(polynomial), Some(Kind::BinaryProgram)) if bare => {
            let PolynomialProblem { variables, sense, objective, .. } = polynomial;
            Definition::BinaryProgram(BinaryProgram { variables, sense, objective, constraints: Vec::new() })
        }
        (definition, _) => definition,
    })
}

fn overrule(definition: &mut Definition, format: Format, options: &ReadOptions, notices: &mut Vec<String>) {
    match definition {
        Definition::Portfolio(portfolio) => {
            portfolio.budget = options.budget.unwrap_or(portfolio.budget);
            portfolio.risk = options.risk.unwrap_or(portfolio.risk);
        }
        Definition::Polynomial(PolynomialProblem { sense, .. })
        | Definition::BinaryProgram(BinaryProgram { sense, .. }) => {
            let wanted = options.sense.unwrap_or(*sense);
            if std::mem::replace(sense, wanted) != wanted && matches!(format, Format::Lp | Format::Json) {
                notices.push("--sense reverses the direction that the file states".into());
            }
        }
        _ => {}
    }
}

fn refuse_unused(problem: &Problem, options: &ReadOptions) -> Result<()> {
    let kind = problem.kind();
    let has_constraints = problem.is_penalised()
        || matches!(kind, Kind::Knapsack | Kind::BinaryProgram)
        || !matches!(problem.domain(), Domain::Free);
    let reversed = options.sense.is_some_and(|sense| sense != problem.sense());
    let unused = [
        ("--budget", "portfolios", options.budget.is_some() && kind != Kind::Portfolio),
        ("--risk", "portfolios", options.risk.is_some() && kind != Kind::Portfolio),
        ("--sense", "polynomials and binary programs", reversed && !POLYNOMIAL_KINDS.contains(&kind)),
        ("--penalty", "problems with constraints", options.penalty.is_some() && !has_constraints),
    ];
    match unused.iter().find(|(.., unused)| *unused) {
        Some((option, kinds, _)) => Err(Error::input(format!(
            "{option} applies only to {kinds}, not to this {kind} problem; leave it out"
        ))),
        None => Ok(()),
    }
}
