//! `replay`

use super::args::{Common, Files};

pub(super) const EXAMPLES: &str = "";

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<()> {
    anyhow::bail!("replay is not built yet")
}
