//! The `backends` command.

use crate::base::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> Result<()> {
    Err(Error::failure("`backends` is not built yet"))
}
