//! `summary`

use std::io::Write;

use super::args::{Common, Files, TextOrJson};
use super::source::Source;
use super::terminal;
use crate::analysis::Overviews;
use crate::output::summary::Summary;

pub(super) const EXAMPLES: &str = "\
Examples:
  pcepscope summary lab.pcap
  pcepscope summary --format json lab.pcap | jq '.sessions[] | {session, mismatches, ending}'";

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// What to write
    #[arg(long, short = 'T', default_value = "text")]
    format: TextOrJson,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<()> {
    let source = Source::open(args.files.inputs(), common)?;
    let files = source.reader.names().to_vec();
    let mut overviews = Overviews::default();
    let totals = source.observe(&mut overviews)?;
    let sessions: Vec<_> = overviews.0.into_values().collect();
    let summary = Summary {
        files: &files,
        stats: &totals.stats,
        messages: totals.messages,
        sessions: &sessions,
    };
    let mut out = terminal::stdout();
    match args.format {
        TextOrJson::Text => summary.text(&mut out, terminal::palette())?,
        TextOrJson::Json => summary.json(&mut out)?,
    }
    Ok(out.flush()?)
}
