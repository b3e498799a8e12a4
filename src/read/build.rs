//! Makes a problem of a file's content and the user's options.

use super::content::Content;
use super::error::ReadError;
use super::formats::Format;
use super::graph::{FileGraph, WeightFields};
use super::notice::ReadNotice;
use super::options::{ReadOptions, Vartype};
use super::reader::{GRAPH_KINDS, POLYNOMIAL_KINDS};
use super::source::Source;
use crate::base::{Error, Result, Setting};
use crate::problem::{
    BinaryProgram, Domain, Graph, IndependentSet, Kind, MaxBisection, MaxCut, PolynomialProblem, Portfolio,
    Problem, ProblemData, VertexCover,
};

/// Variance and return weigh the same.
const DEFAULT_RISK: f64 = 0.5;

pub(super) fn build(content: Content, format: Format, source: &Source) -> Result<Problem> {
    let options = source.options;
    let (mut ones, mut penalty) = (None, None);
    let content = settle_matrix(content, source)?;
    let has_weight_fields = matches!(content, Content::Graph(_));
    let definition = match content {
        Content::Graph(graph) => graph_problem(graph, source)?,
        Content::Terms(terms) => ProblemData::Polynomial(terms.finish(source)?),
        Content::Matrix(matrix) => ProblemData::Tsp(matrix.into_tour(source)?),
        Content::Market { assets, mean, covariance } => {
            let budget = options.budget.ok_or(ReadError::NoBudget)?;
            if options.risk.is_none() {
                source.note(ReadNotice::DefaultRisk { risk: DEFAULT_RISK });
            }
            ProblemData::Portfolio(Portfolio { assets, mean, covariance, budget, risk: DEFAULT_RISK })
        }
        Content::Defined(definition) => definition,
        Content::Complete { definition, ones: stated_ones, penalty: stated_penalty } => {
            (ones, penalty) = (stated_ones.map(|(least, most)| least..=most), stated_penalty);
            definition
        }
    };
    let mut definition = recast(definition, options.problem, format)?;
    overrule(&mut definition, format, options, source);
    let mut problem = Problem::new(definition)?;
    if let Some(wanted) = options.problem.filter(|&wanted| wanted != problem.kind()) {
        return Err(ReadError::OtherKind { stated: problem.kind(), wanted }.into());
    }
    let blame = |setting| move |cause: Error| ReadError::InSetting { setting, cause };
    if let Some(ones) = options.ones.clone().or(ones) {
        problem = problem.with_ones(ones).map_err(blame(Setting::Ones))?;
    }
    refuse_unused(&problem, has_weight_fields, options)?;
    if let Some(penalty) = options.penalty.or(penalty) {
        problem = problem.with_penalty(penalty).map_err(blame(Setting::Penalty))?;
    }
    Ok(problem)
}

/// A matrix becomes a graph or a polynomial, or stays as it is for a tour.
fn settle_matrix(content: Content, source: &Source) -> Result<Content> {
    let Content::Matrix(matrix) = content else { return Ok(content) };
    Ok(match matrix.kind(source)? {
        kind if GRAPH_KINDS.contains(&kind) => Content::Graph(matrix.into_graph(source)?),
        kind if POLYNOMIAL_KINDS.contains(&kind) => Content::Terms(matrix.into_terms(source)?),
        _ => Content::Matrix(matrix),
    })
}

/// The problem on a graph, with a notice for each sort of number that it leaves unused.
fn graph_problem(graph: FileGraph, source: &Source) -> Result<ProblemData> {
    let FileGraph { vertices, vertex_weights, edges, fields: WeightFields { found, spare }, is_weighted } =
        graph;
    let is_set = source.wants(&[Kind::IndependentSet, Kind::VertexCover]);
    match &source.options.weight {
        Some(name) if !found => {
            return Err(ReadError::NoSuchWeight { name: name.clone(), available: spare }.into());
        }
        None if !spare.is_empty() && !is_set => {
            source.note(ReadNotice::UnusedFields { fields: spare, is_weighted })
        }
        _ => {}
    }
    if is_set && is_weighted {
        source.note_unused("the edges' weights", "only cuts use them, and a set weighs its vertices");
    }
    if !is_set && vertex_weights.iter().flatten().any(|&weight| weight != 1.0) {
        source.note_unused("the vertices' weights", "only independent sets and vertex covers use them");
    }
    Ok(on_graph(Graph::new(vertices, edges, vertex_weights)?, source.kind.unwrap_or(Kind::MaxCut)))
}

fn on_graph(graph: Graph, kind: Kind) -> ProblemData {
    match kind {
        Kind::MaxBisection => ProblemData::MaxBisection(MaxBisection(graph)),
        Kind::IndependentSet => ProblemData::IndependentSet(IndependentSet(graph)),
        Kind::VertexCover => ProblemData::VertexCover(VertexCover(graph)),
        _ => ProblemData::MaxCut(MaxCut(graph)),
    }
}

/// The same data as the problem `wanted`, where it can serve for that.
fn recast(definition: ProblemData, wanted: Option<Kind>, format: Format) -> Result<ProblemData> {
    // A polynomial in JSON may bring moves of its own, which a binary program would lose.
    let bare = format != Format::Json;
    Ok(match (definition, wanted) {
        (
            ProblemData::MaxCut(MaxCut(graph))
            | ProblemData::MaxBisection(MaxBisection(graph))
            | ProblemData::IndependentSet(IndependentSet(graph))
            | ProblemData::VertexCover(VertexCover(graph)),
            Some(kind),
        ) if GRAPH_KINDS.contains(&kind) => on_graph(graph, kind),
        (ProblemData::BinaryProgram(program), Some(Kind::Polynomial)) if program.is_polynomial() => {
            ProblemData::Polynomial(PolynomialProblem::new(
                program.variables,
                program.sense,
                program.objective,
            ))
        }
        (ProblemData::BinaryProgram(program), Some(Kind::Polynomial)) => {
            return Err(ReadError::Constrained { constraints: program.constraints.len() }.into());
        }
        (ProblemData::Polynomial(polynomial), Some(Kind::BinaryProgram)) if bare => {
            let PolynomialProblem { variables, sense, objective, .. } = polynomial;
            ProblemData::BinaryProgram(BinaryProgram::new(variables, sense, objective, Vec::new()))
        }
        (definition, _) => definition,
    })
}

fn overrule(definition: &mut ProblemData, format: Format, options: &ReadOptions, source: &Source) {
    match definition {
        ProblemData::Portfolio(portfolio) => {
            portfolio.budget = options.budget.unwrap_or(portfolio.budget);
            portfolio.risk = options.risk.unwrap_or(portfolio.risk);
        }
        ProblemData::Polynomial(PolynomialProblem { sense, .. })
        | ProblemData::BinaryProgram(BinaryProgram { sense, .. }) => {
            let wanted = options.sense.unwrap_or(*sense);
            if std::mem::replace(sense, wanted) != wanted
                && matches!(format, Format::Lp | Format::Mps | Format::Opb | Format::Json)
            {
                source.note(ReadNotice::Reversed);
            }
        }
        _ => {}
    }
}

fn refuse_unused(problem: &Problem, has_weight_fields: bool, options: &ReadOptions) -> Result<()> {
    let kind = problem.kind();
    let has_constraints = problem.is_penalised()
        || matches!(kind, Kind::Knapsack | Kind::BinaryProgram)
        || !matches!(problem.domain(), Domain::Free);
    let is_vartype_unused = options.vartype.is_some_and(|vartype| match problem.definition() {
        ProblemData::Polynomial(polynomial) => polynomial.spin.is_some() != (vartype == Vartype::Spin),
        ProblemData::BinaryProgram(_) => vartype == Vartype::Spin,
        _ => true,
    });
    let reversed = options.sense.is_some_and(|sense| sense != problem.sense());
    let unused = [
        (
            Setting::Weight,
            "graphs whose edges have attributes",
            options.weight.is_some() && !has_weight_fields,
        ),
        (Setting::Vartype, "polynomials that leave their variables open", is_vartype_unused),
        (Setting::Budget, "portfolios", options.budget.is_some() && kind != Kind::Portfolio),
        (Setting::Risk, "portfolios", options.risk.is_some() && kind != Kind::Portfolio),
        (Setting::Sense, "polynomials and binary programs", reversed && !POLYNOMIAL_KINDS.contains(&kind)),
        (Setting::Penalty, "problems with constraints", options.penalty.is_some() && !has_constraints),
    ];
    for (setting, only_to, is_unused) in unused {
        if is_unused {
            return Err(ReadError::Inapplicable { setting, only_to, kind }.into());
        }
    }
    Ok(())
}
