//! The `generate` command.

use crate::base::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> Result<()> {
    Err(Error::failure("`generate` is not built yet"))
}
