//! The REPORT that several commands take as their first file.

use std::path::{Path, PathBuf};

use super::error::{CommandError, Result, UsageError};
use super::io;

/// What `parse` makes of the file `report`. `others` are the files after it, which the usage line calls `other`.
pub(super) fn load<T>(
    report: &Path,
    others: &[PathBuf],
    other: &'static str,
    parse: impl Fn(&[u8]) -> cbqoa::Result<T>,
) -> Result<T> {
    if io::is_stream(report) && others.iter().any(|path| io::is_stream(path)) {
        return Err(UsageError::TwoInputStreams { other }.into());
    }
    io::load(report, &parse).map_err(|error| {
        match others.iter().find(|path| path.is_file() && io::load(path, &parse).is_ok()) {
            Some(path) => CommandError::from(UsageError::SwappedFiles { other }).in_file(io::name(path)),
            None => error,
        }
    })
}
