//! Problem files: unpacking, decoding, recognising the format, and one reader for each.

pub(crate) mod array;
mod build;
mod columns;
mod content;
mod data;
mod date;
mod detect;
mod error;
mod foreign;
mod formats;
mod frame;
mod graph;
mod history;
mod limits;
mod literal;
mod matrix;
mod model;
#[cfg(test)]
pub(crate) mod mutate;
mod name_table;
mod notice;
mod options;
mod quadratic;
mod reader;
mod sheet;
mod source;
mod terms;
#[cfg(test)]
mod tests;
mod text;
mod token;
mod unpack;
mod workbook;
mod xml;

pub use data::{Data, DataConstraint, read_data};
pub use formats::Format;
pub use options::{ReadOptions, Vartype};

use crate::base::{Error, Notice, Result};
use crate::problem::Problem;
use content::Content;
use detect::Interpretation;
use error::ReadError;
use source::{Notes, Source};
use unpack::Unpacked;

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
    description: String,
}

impl Reading {
    /// The same notices as in the field of this name, for any [`Front`](crate::Front) to word.
    pub fn notices(&self) -> &[Notice] {
        &self.typed
    }

    /// What the file was read as, such as "a square matrix, the Q of x'Qx, over bits".
    pub fn description(&self) -> &str {
        &self.description
    }
}

/// Reads the problem in a file's bytes, which may be compressed, or in a zip archive or a workbook.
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
    let (mut notes, mut instance) = (Notes::default(), options.instance);
    let (text, arrays) = match unpack::unpack(bytes, &mut instance, &mut notes)? {
        Unpacked::Bytes(bytes) => {
            (text::decode(&bytes, options.encoding.as_deref(), &mut notes)?, Vec::new())
        }
        Unpacked::Sheet(text) => (text::tidy(text), Vec::new()),
        Unpacked::Arrays(arrays) => (String::new(), arrays),
    };
    let mut source = Source::new(&text, options);
    (source.instance, source.arrays) = (instance, &arrays);
    let may_be_table = options.format.is_none_or(|format| !Format::NESTED.contains(&format));
    if may_be_table
        && let Ok(datum) = source.datum()
        && let Some(table) = frame::table(datum, options.problem, &mut notes)
    {
        notes.details.insert(0, "from a table in JSON or Python".into());
        let mut source = Source::new(&table, options);
        source.instance = instance;
        let in_table = |cause: Error| match cause.line() {
            Some(_) => ReadError::InTable { cause }.into(),
            None => cause,
        };
        return interpret(&source, notes).map_err(in_table);
    }
    interpret(&source, notes)
}

/// `outer` is what unpacking and decoding have noted.
fn interpret(source: &Source, outer: Notes) -> Result<Reading> {
    let Interpretation { format, content, notes } = match source.options.format {
        Some(format) => detect::read_as(format, source)?,
        None => detect::detect(source)?,
    };
    // The readers of formats with several instances have chosen one already.
    if !Format::WITH_INSTANCES.contains(&format) {
        source.choose_instance(1)?;
    }
    source.restore(Notes { notices: outer.notices, details: Vec::new() });
    source.restore(notes);
    let mut reading = finish(content, format, source)?;
    for detail in outer.details {
        reading.description += &format!(", {detail}");
    }
    Ok(reading)
}

/// The problem that `content` states under the source's options, with all that the source has noted.
fn finish(content: Content, format: Format, source: &Source) -> Result<Reading> {
    let problem = build::build(content, format, source)?;
    let Notes { mut notices, mut details } = source.take_notes();
    notices.extend(problem.notices());
    details.insert(0, format.reader().description.into());
    Ok(Reading {
        problem,
        format,
        notices: notices.iter().map(Notice::to_string).collect(),
        typed: notices,
        description: details.join(", "),
    })
}
