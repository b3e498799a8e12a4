//! The `decode` command.

use crate::base::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> Result<()> {
    Err(Error::failure("`decode` is not built yet"))
}
