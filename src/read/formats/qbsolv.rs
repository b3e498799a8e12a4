//! qbsolv's QUBO: `p qubo topology n diagonals couplers`, then lines `i j q` with ids from 0.

use crate::base::Result;
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::limits;
use crate::read::quadratic::Entries;
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::source::Source;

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
    let mut entries = Entries::new(0, 1.0);
    for row in source.dimacs_rows(header.line) {
        entries.push(&row, variables)?;
    }
    source.check_count("entries", declared, entries.listed(), header.line)?;
    Ok(entries.finish(variables, Sense::Min, source))
}
