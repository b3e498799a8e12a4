//! dimod's coordinate format: `# vartype=BINARY` or `SPIN`, then lines `i j q` with ids from 0.

use crate::base::Result;
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::limits;
use crate::read::notice::ReadNotice;
use crate::read::quadratic::Entries;
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::source::Source;
use crate::read::token::Token;

pub(super) const READER: Reader =
    Reader { description: "a dimod model", kinds: POLYNOMIAL_KINDS, recognise, parse };

fn vartype<'a>(source: &Source<'a>) -> Option<Token<'a>> {
    source.top_comments().find_map(|(line, text)| {
        let start = text.to_ascii_lowercase().find("vartype")?;
        let value = text[start + 7..].trim_start().strip_prefix([':', '='])?.split_whitespace().next()?;
        Some(Token::plain(value.trim_matches([',', ';']).trim_start_matches("Vartype."), line))
    })
}

fn recognise(source: &Source) -> Fit {
    if vartype(source).is_some() {
        return Fit::Marked;
    }
    let wanted = source.kind.is_some_and(|kind| POLYNOMIAL_KINDS.contains(&kind));
    Fit::Likely.when(wanted && source.layout().widths.first() == Some(&3) && source.layout().mostly(0, 3))
}

fn parse(source: &Source) -> Result<Content> {
    let spins = match vartype(source) {
        Some(name) if name.text.eq_ignore_ascii_case("spin") => true,
        Some(name) if name.text.eq_ignore_ascii_case("binary") => false,
        Some(name) => return Err(name.unexpected("the vartype BINARY or SPIN")),
        None => {
            source.note(ReadNotice::NoVartype);
            false
        }
    };
    source.first_row("i j q")?;
    let (mut entries, mut variables) = (Entries::new(0, 1.0), 0);
    for row in source.data() {
        for column in [0, 1] {
            let id = usize::try_from(row.cell(column).integer("a variable number")?);
            let id = id.map_err(|_| row.cell(column).unexpected("a variable number from 0"))?;
            let needed = limits::within(id + 1, limits::VARIABLES, "variables");
            variables = variables.max(needed.map_err(|error| error.at_line(row.line))?);
        }
        entries.push(&row, variables)?;
    }
    if spins {
        source.note(ReadNotice::Spins);
        entries.spins = true;
    }
    Ok(entries.finish(variables, Sense::Min, source))
}
