//! OR-Library's portfolios: `n`, n lines `mean deviation`, then `i j correlation` for each pair.

use crate::base::Result;
use crate::problem::{Kind, Names};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::reader::{Fit, Reader};
use crate::read::sheet::Row;
use crate::read::source::Source;

pub(super) const READER: Reader =
    Reader { description: "an OR-Library portfolio", kinds: &[Kind::Portfolio], recognise, parse };

/// How far rounding may take a correlation beyond 1.
const CORRELATION_SLACK: f64 = 1e-4;

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    let is_qubo = layout.sizes::<2>(1).is_some() && layout.widths.get(2) == Some(&3);
    Fit::Likely.when(!is_qubo && layout.sizes::<1>(0).is_some() && layout.widths.get(1) == Some(&2))
}

fn parse(source: &Source) -> Result<Content> {
    let top = source.size_line("n")?;
    let assets = top.cell(0).count("assets", limits::ASSETS)?;
    let mut rows = source.data().skip(1);
    let (mut means, mut deviations) = (Vec::new(), Vec::new());
    for row in rows.by_ref().take(assets) {
        row.expect("mean deviation")?;
        means.push(row.cell(0).number("a mean return")?);
        deviations.push(row.cell(1).number("a standard deviation")?);
        if deviations.last() < Some(&0.0) {
            return Err(row.cell(1).unexpected("a standard deviation of at least 0"));
        }
    }
    let pairs = assets * assets.saturating_sub(1) / 2;
    let (things, declared, found) = match source.layout().widths.len() - 1 - means.len() {
        _ if means.len() < assets => ("assets", assets, means.len()),
        listed => ("correlations", pairs, listed),
    };
    if found < declared {
        return Err(ReadError::TooFew { declared, found, things }.at(top.line));
    }
    let mut covariance = correlations(rows, assets)?;
    for (row, first) in covariance.iter_mut().zip(&deviations) {
        for (entry, second) in row.iter_mut().zip(&deviations) {
            *entry *= first * second;
        }
    }
    Ok(Content::Market { assets: Names::from_one(assets), mean: means, covariance })
}

fn correlations<'a>(rows: impl Iterator<Item = Row<'a>>, assets: usize) -> Result<Vec<Vec<f64>>> {
    let mut matrix = vec![vec![f64::NAN; assets]; assets];
    for row in rows {
        row.expect("i j correlation")?;
        let (i, j) = (row.cell(0).index("asset", 1, assets)?, row.cell(1).index("asset", 1, assets)?);
        let value = row.cell(2).number("a correlation")?;
        if value.abs() > 1.0 + CORRELATION_SLACK || (i == j && value < 1.0 - CORRELATION_SLACK) {
            return Err(row
                .cell(2)
                .unexpected("a correlation (from -1 to 1, and 1 on the diagonal), not a covariance"));
        }
        if !matrix[i][j].is_nan() && matrix[i][j] != value {
            let subject = format!("the pair of assets {} and {}", i + 1, j + 1);
            return Err(ReadError::Conflict { subject, value: "correlation", earlier: None }.at(row.line));
        }
        (matrix[i][j], matrix[j][i]) = (value, value);
    }
    if (0..assets).all(|i| matrix[i][i].is_nan()) {
        for (i, row) in matrix.iter_mut().enumerate() {
            row[i] = 1.0;
        }
    }
    if let Some(place) = matrix.iter().flatten().position(|value| value.is_nan()) {
        let pair = format!("correlation of assets {} and {}", place / assets + 1, place % assets + 1);
        return Err(ReadError::missing("file", pair, "it may be truncated, so list every pair").into());
    }
    Ok(matrix)
}
