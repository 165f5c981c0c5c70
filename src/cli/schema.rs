//! `schema`

pub(super) const EXAMPLES: &str = "";

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("schema is not built yet")
}
