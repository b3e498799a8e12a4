//! qbsolv's QUBO: `p qubo topology n diagonals couplers`, then lines `i j q` with ids from 0.

use crate::base::Result;
use crate::base::text::number;
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::limits;
use crate::read::quadratic::{Entries, OffDiagonal};
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::sheet;
use crate::read::source::Source;
use crate::read::token::Token;

pub(super) const READER: Reader = Reader {
    description: "a qbsolv QUBO",
    kinds: POLYNOMIAL_KINDS,
    recognise: |source| Fit::Marked.when(source.p_line_is(&["qubo"])),
    parse,
};

fn parse(source: &Source) -> Result<Content> {
    let pattern = "p qubo topology n diagonals couplers";
    let header = source.require_p_line(pattern)?;
    header.expect(pattern)?;
    let variables = header.cell(3).count("variables", limits::VARIABLES)?;
    let declared = header.cell(4).count("diagonals", limits::TERMS)?
        + header.cell(5).count("couplers", limits::TERMS)?;
    let mut entries = Entries::new(0, OffDiagonal::Once);
    for row in source.dimacs_rows(header.line) {
        entries.push(&row, variables)?;
    }
    source.check_count("entries", declared, entries.listed(), header.line)?;
    // QUBOTools keeps scale·(xᵀQx + offset) in comments.
    entries.scale = stated(source, "scale").map_or(Ok(1.0), |scale| scale.number("the scale"))?;
    entries.constant = stated(source, "offset").map_or(Ok(0.0), |offset| offset.number("the offset"))?;
    if (entries.scale, entries.constant) != (1.0, 0.0) {
        let (offset, scale) = (number(entries.constant), number(entries.scale));
        source.explain(format!("plus the offset {offset} and then times the scale {scale} of its comments"));
    }
    Ok(Content::Terms(entries.finish(variables, Sense::Min, source)))
}

/// The value in a comment `c key : value`.
fn stated<'a>(source: &Source<'a>, key: &str) -> Option<Token<'a>> {
    sheet::lines(source.text).find_map(|(line, text)| {
        let (name, value) = text.trim_start().strip_prefix(['c', 'C'])?.split_once([':', '='])?;
        name.trim().eq_ignore_ascii_case(key).then(|| Token::plain(value.trim(), line))
    })
}
