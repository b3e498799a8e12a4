//! What every stage needs: errors and notices, progress, random numbers, safe text, files that appear whole, and
//! the level of vector instructions.

mod diagnostic;
mod effort;
mod error;
pub mod file;
mod front;
pub(crate) mod mask;
mod monitor;
mod notice;
pub(crate) mod random;
pub mod text;
pub(crate) mod vectors;

pub use diagnostic::ErrorKind;
pub use error::{Error, Result};
pub use front::{Action, Front, Setting};
pub use monitor::{Monitor, Progress};
pub use notice::Notice;
pub(crate) use {diagnostic::Diagnostic, effort::Effort, front::Library};
