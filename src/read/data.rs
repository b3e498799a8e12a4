//! Problems that a program holds in memory, under the same rules and options as files.

use super::content::Content;
use super::error::ReadError;
use super::formats::Format;
use super::graph::{Edges, FileGraph};
use super::matrix::Matrix;
use super::model::{FileModel, ModelRow, VariableType};
use super::options::{ReadOptions, Vartype};
use super::source::Source;
use super::terms::{DIMOD_SPIN, PAULI_SPIN, Terms};
use super::token::Token;
use super::{Reading, finish, limits};
use crate::base::{Diagnostic, Error, Front, Result, Setting};
use crate::problem::{Names, Sense};

/// What a file could hold, as plain values. Variables are named by their index, from 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Data {
    /// A graph. The weights of parallel edges add up.
    Graph {
        /// The name of each vertex.
        vertices: Vec<String>,
        /// The ends of each edge, and its weight if that is not 1.
        edges: Vec<(usize, usize, Option<f64>)>,
        /// The weight of each vertex, for independent sets and covers.
        vertex_weights: Option<Vec<f64>>,
        /// Whether the edges have a direction, which they lose with a notice.
        directed: bool,
    },
    /// A square matrix. [`ReadOptions::problem`] says whether it is a polynomial, a graph or distances.
    Matrix {
        /// The number of rows.
        size: usize,
        /// The name of each row, in place of its index.
        names: Option<Vec<String>>,
        /// The row, the column and the value of each entry. All others are 0.
        entries: Vec<(usize, usize, f64)>,
    },
    /// A polynomial to minimise.
    Terms {
        /// The name of each variable.
        variables: Vec<String>,
        /// The factors of each product, and its coefficient.
        terms: Vec<(Vec<usize>, f64)>,
        /// What the variables are, unless [`ReadOptions::vartype`] is to say it.
        vartype: Option<Vartype>,
        /// Whether bit 1 is the spin +1, as in dimod, and not -1, as in Qiskit.
        one_is_up: bool,
    },
    /// A polynomial in integers, under polynomial constraints.
    Model {
        /// The name of each variable, and its least and greatest value. Those of a bit are 0 and 1.
        variables: Vec<(String, [f64; 2])>,
        /// The direction in which the objective gets better.
        sense: Sense,
        /// The factors of each product, and its coefficient.
        objective: Vec<(Vec<usize>, f64)>,
        /// What a solution must meet.
        constraints: Vec<DataConstraint>,
    },
}

/// A constraint of [`Data::Model`].
#[derive(Clone, Debug)]
pub struct DataConstraint {
    /// What messages call it.
    pub name: Option<String>,
    /// The factors of each product, and its coefficient.
    pub terms: Vec<(Vec<usize>, f64)>,
    /// The least and the greatest sum of the terms. An infinite one is no limit.
    pub range: [f64; 2],
}

/// As [`read`](super::read()), for a problem that is in memory. [`Reading::format`] is one that could hold the same.
///
/// ```
/// use cbqoa::{Data, Kind, ReadOptions, read_data};
///
/// let matrix = Data::Matrix { size: 2, names: None, entries: vec![(0, 0, -1.0), (0, 1, 3.0), (1, 0, 0.5)] };
/// let mut options = ReadOptions::default();
/// options.problem = Some(Kind::Polynomial);
/// assert_eq!(read_data(matrix, &options)?.problem.evaluate("11")?.objective, 2.5);
/// # Ok::<(), cbqoa::Error>(())
/// ```
///
/// # Errors
/// If an index is out of range, a number is not finite, two names are the same, or an option does not apply.
pub fn read_data(data: Data, options: &ReadOptions) -> Result<Reading> {
    let for_files = [
        (Setting::Format, options.format.is_some()),
        (Setting::Encoding, options.encoding.is_some()),
        (Setting::Instance, options.instance.is_some()),
    ];
    for (setting, is_given) in for_files {
        if is_given {
            return Err(DataError::OnlyForFiles { setting }.into());
        }
    }
    let source = Source::new("", options);
    let (content, format) = match data {
        Data::Graph { vertices, edges, vertex_weights, directed } => {
            let graph = graph(vertices.len(), edges, directed, &source)?;
            (
                Content::Graph(FileGraph { vertices: vertices.into(), vertex_weights, ..graph }),
                Format::NodeLink,
            )
        }
        Data::Matrix { size, names, entries } => {
            (Content::Matrix(matrix(size, names, entries)?), Format::MatrixMarket)
        }
        Data::Terms { variables, terms, vartype, one_is_up } => {
            check_terms(&terms, variables.len())?;
            let mut terms = Terms::new(variables.into(), terms);
            terms.vartype = vartype;
            terms.spin_of_one = if one_is_up { DIMOD_SPIN } else { PAULI_SPIN };
            (Content::Terms(terms), Format::Coo)
        }
        Data::Model { variables, sense, objective, constraints } => {
            let model = model(&variables, objective, constraints)?;
            let definition = model.finish(sense, &source).map_err(Error::without_line)?;
            (Content::Defined(definition), Format::Lp)
        }
    };
    finish(content, format, &source)
}

#[derive(Debug, thiserror::Error)]
enum DataError {
    #[error("{} applies only to files", setting.name())]
    OnlyForFiles { setting: Setting },
    #[error("the index {index} is out of range, since there are {variables} variables")]
    BadIndex { index: usize, variables: usize },
    #[error("{what} is {value}, but must be a finite number")]
    NotFinite { what: String, value: f64 },
}

impl Diagnostic for DataError {
    fn statement(&self, front: &dyn Front) -> String {
        match self {
            Self::OnlyForFiles { setting } => format!("{} applies only to files", front.name(*setting)),
            _ => self.to_string(),
        }
    }
}

fn check_index(index: usize, variables: usize) -> Result<()> {
    if index >= variables {
        return Err(DataError::BadIndex { index, variables }.into());
    }
    Ok(())
}

/// A file's numbers are finite, so the stages after this one take that for granted.
fn check_finite(value: f64, what: impl Fn() -> String) -> Result<()> {
    if !value.is_finite() {
        return Err(DataError::NotFinite { what: what(), value }.into());
    }
    Ok(())
}

fn check_terms(terms: &[(Vec<usize>, f64)], variables: usize) -> Result<()> {
    limits::within(terms.len(), limits::TERMS, "terms")?;
    for (factors, coefficient) in terms {
        check_finite(*coefficient, || "a coefficient".into())?;
        for &factor in factors {
            check_index(factor, variables)?;
        }
    }
    Ok(())
}

fn graph(
    vertices: usize,
    listed: Vec<(usize, usize, Option<f64>)>,
    directed: bool,
    source: &Source,
) -> Result<FileGraph> {
    let mut edges = Edges::default();
    (edges.multigraph, edges.directed) = (true, directed);
    for (u, v, weight) in listed {
        check_index(u.max(v), vertices)?;
        check_finite(weight.unwrap_or_default(), || "the weight of an edge".into())?;
        edges.push(u, v, weight)?;
    }
    Ok(edges.finish(vertices, source))
}

fn matrix(size: usize, names: Option<Vec<String>>, entries: Vec<(usize, usize, f64)>) -> Result<Matrix> {
    let numbers = Names::Count(limits::within(size, limits::VARIABLES, "rows")?);
    if let Some(names) = &names {
        numbers.check_length("the list of names", names.len(), "entries")?;
    }
    let mut matrix = Matrix::new(names.map_or(numbers, Names::from));
    for (row, column, value) in entries {
        check_index(row.max(column), size)?;
        check_finite(value, || format!("the entry ({row}, {column}) of the matrix"))?;
        matrix.push_cell(row, column, value)?;
    }
    Ok(matrix)
}

fn model(
    variables: &[(String, [f64; 2])],
    objective: Vec<(Vec<usize>, f64)>,
    constraints: Vec<DataConstraint>,
) -> Result<FileModel> {
    // An infinite limit is none, but NaN would pass for that in silence.
    let check_range = |range: [f64; 2]| match range.into_iter().find(|limit| limit.is_nan()) {
        Some(value) => Err(DataError::NotFinite { what: "a limit".into(), value }),
        None => Ok(()),
    };
    let mut model = FileModel::default();
    for (index, (name, range)) in variables.iter().enumerate() {
        if model.variable(Token::plain(name, 0))? != index {
            return Err(ReadError::Duplicate { things: "variables", key: "name", value: name.clone() }.into());
        }
        check_range(*range)?;
        model.declare(index, VariableType::Integer);
        *model.range(index) = *range;
    }
    check_terms(&objective, variables.len())?;
    model.objective = objective;
    for DataConstraint { name, terms, range } in constraints {
        check_terms(&terms, variables.len())?;
        check_range(range)?;
        model.constrain(ModelRow { name, terms, range, indicator: None })?;
    }
    Ok(model)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Kind;

    fn names(count: usize) -> Vec<String> {
        ["a", "b", "c"][..count].iter().map(|&name| name.into()).collect()
    }

    #[test]
    fn a_model_scores_as_its_lp_file_does() {
        let text = "Maximize\n 3 a + 2 b\nSubject To\n room: 2 a + b <= 6\nBounds\n -1 <= a <= 4\nGeneral\n a\nBinary\n b\nEnd\n";
        let room = DataConstraint {
            name: Some("room".into()),
            terms: vec![(vec![0], 2.0), (vec![1], 1.0)],
            range: [f64::NEG_INFINITY, 6.0],
        };
        let data = Data::Model {
            variables: vec![("a".into(), [-1.0, 4.0]), ("b".into(), [0.0, 1.0])],
            sense: Sense::Max,
            objective: vec![(vec![0], 3.0), (vec![1], 2.0)],
            constraints: vec![room],
        };
        let options = ReadOptions::default();
        let from_file = crate::read(text.as_bytes(), &options).unwrap().problem;
        let from_data = read_data(data, &options).unwrap().problem;
        for solution in ["a=-1,b=0", "a=2,b=1", "a=3,b=1"] {
            assert_eq!(from_data.evaluate(solution).unwrap(), from_file.evaluate(solution).unwrap());
        }
        assert_eq!(from_data.evaluate("a=2,b=1").unwrap().objective, 8.0);
    }

    #[test]
    fn unusable_values_are_refused() {
        let graph = |edge| Data::Graph {
            vertices: names(2),
            edges: vec![edge],
            vertex_weights: None,
            directed: false,
        };
        let matrix = |names, entry| Data::Matrix { size: 2, names, entries: vec![entry] };
        let terms =
            |term| Data::Terms { variables: names(2), terms: vec![term], vartype: None, one_is_up: false };
        let model =
            |variables| Data::Model { variables, sense: Sense::Min, objective: vec![], constraints: vec![] };
        let cases = [
            (graph((0, 2, None)), "index 2"),
            (graph((1, 1, Some(f64::NAN))), "NaN"),
            (matrix(None, (2, 0, 1.0)), "index 2"),
            (matrix(None, (1, 0, f64::INFINITY)), "(1, 0)"),
            (matrix(Some(names(3)), (1, 0, 1.0)), "names"),
            (terms((vec![0, 5], 1.0)), "index 5"),
            (model(vec![("a".into(), [0.0, f64::NAN])]), "NaN"),
            (model(vec![("a".into(), [0.0, f64::INFINITY])]), "without bounds"),
            (model(vec![("a".into(), [0.0, 1.0]); 2]), "name"),
        ];
        let options = ReadOptions { problem: Some(Kind::Polynomial), ..ReadOptions::default() };
        for (data, expected) in cases {
            let error = read_data(data, &options).unwrap_err();
            assert!(error.to_string().contains(expected) && error.line().is_none(), "{error}");
        }
    }
}
