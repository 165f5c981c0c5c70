//! `code-points`, and `--code-points` for every command.

use anyhow::Context;

use super::args::{Common, Files};
use crate::pcep::CodePoints;
use crate::stream::{Input, RawMessage};

pub(super) const EXAMPLES: &str = "";

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<()> {
    anyhow::bail!("code-points is not built yet")
}

/// The code points that `--code-points` asks for.
pub(super) fn resolve(_inputs: &mut [Input], common: &Common) -> anyhow::Result<CodePoints> {
    #[derive(serde::Deserialize)]
    struct File {
        fspc: CodePoints,
    }
    let Some(path) = &common.code_points else { return Ok(CodePoints::default()) };
    let name = || path.display().to_string();
    let text = std::fs::read_to_string(path).with_context(name)?;
    Ok(toml::from_str::<File>(&text).with_context(name)?.fspc)
}

/// Suggests `--code-points auto`, once, where FSPC-shaped objects go undecoded.
pub(super) struct Hint;

impl Hint {
    pub(super) fn new(_code_points: CodePoints) -> Hint {
        Hint
    }

    /// Sees every message on the reader's thread, so it must be nearly free for ordinary ones.
    pub(super) fn look(&mut self, _raw: RawMessage<'_>) -> Option<String> {
        None
    }
}
