//! Problem files: unpacking, decoding, recognising the format, and one reader for each.

mod build;
mod columns;
mod content;
mod date;
mod detect;
mod error;
mod formats;
mod graph;
mod history;
mod labels;
mod limits;
#[cfg(test)]
pub(crate) mod mutate;
mod notice;
mod options;
mod quadratic;
mod reader;
mod sheet;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod token;

pub use formats::Format;
pub use options::ReadOptions;

use crate::base::{Notice, Result};
use crate::problem::Problem;
use detect::Interpretation;
use source::Source;

/// A file's problem, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The problem.
    pub problem: Problem,
    /// The format that was given or recognised.
    pub format: Format,
    /// Whatever was changed, skipped or assumed on the way, the problem's own notices included.
    pub notices: Vec<String>,
    typed: Vec<Notice>,
}

impl Reading {
    /// The same notices as in the field of this name, for any [`Front`](crate::Front) to word.
    pub fn notices(&self) -> &[Notice] {
        &self.typed
    }
}

/// Reads the problem in a file's bytes, which may be compressed with gzip or xz.
///
/// ```
/// let reading = cbqoa::read(b"3 2\n1 2 5\n2 3 -1\n", &cbqoa::ReadOptions::default())?;
/// assert_eq!(reading.format, cbqoa::Format::Rudy);
/// assert_eq!(reading.problem.evaluate("100")?.objective, 5.0);
/// # Ok::<(), cbqoa::Error>(())
/// ```
///
/// # Errors
/// If the file is damaged, too large or in no known format, or if an option does not apply to its problem.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading> {
    let text::Text { text, mut notices } = text::decode(bytes, options.encoding.as_deref())?;
    let source = Source::new(&text, options.problem, options.instance);
    let Interpretation { format, content, notices: more } = match options.format {
        Some(format) => detect::read_as(format, &source)?,
        None => detect::detect(&source)?,
    };
    // The readers of formats with several instances have chosen one already.
    if !matches!(format, Format::OrlibQubo | Format::Graphml) {
        source.choose_instance(1)?;
    }
    notices.extend(more);
    let problem = build::build(content, format, options, &source)?;
    notices.extend(source.take_notices());
    notices.extend(problem.notices());
    Ok(Reading { problem, format, notices: notices.iter().map(Notice::to_string).collect(), typed: notices })
}
