//! The one error type that leaves the library: a typed cause, and its place.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::diagnostic::{Diagnostic, ErrorKind, message};
use super::front::{Front, Library};
use super::text::printable;

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// A cause, its place, and the way out.
///
/// `Display` names options as the fields that hold them. [`Error::worded`] names them for another [`Front`].
#[derive(Clone, Debug)]
pub struct Error {
    cause: Arc<dyn Diagnostic>,
    file: Option<String>,
    line: Option<usize>,
}

impl<T: Diagnostic> From<T> for Error {
    fn from(cause: T) -> Self {
        Self { cause: Arc::new(cause), file: None, line: None }
    }
}

impl Error {
    /// Names the line, counted from 1, unless one is named already.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// The same error for input that has no lines.
    pub(crate) fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    /// Names the file that the bytes at fault came from, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Whether the input was at fault.
    pub fn kind(&self) -> ErrorKind {
        self.cause.kind()
    }

    /// The line of the input at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause with its fields, if it has the type `T`.
    pub fn downcast_ref<T: std::error::Error + 'static>(&self) -> Option<&T> {
        (&*self.cause as &dyn Any).downcast_ref()
    }

    /// The place, the cause and the way out, with options named as `front` names them.
    pub fn worded(&self, front: &dyn Front) -> String {
        let place = match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{}, line {line}: ", printable(file)),
            (Some(file), None) => format!("{}: ", printable(file)),
            (None, Some(line)) => format!("line {line}: "),
            (None, None) => String::new(),
        };
        place + &message(&*self.cause, front)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Library))
    }
}

/// Two errors are equal if they say the same.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind() && self.to_string() == other.to_string()
    }
}

impl Eq for Error {}

impl std::error::Error for Error {}
