//! `decode`

pub(super) const EXAMPLES: &str = "";

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _common: &super::args::Common) -> anyhow::Result<()> {
    anyhow::bail!("decode is not built yet")
}
