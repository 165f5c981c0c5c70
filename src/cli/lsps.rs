//! `lsps`

use std::io::Write;

use super::args::{Common, Files, TextOrJson};
use super::source::Source;
use super::terminal;
use crate::analysis::History;
use crate::output::lsps::Database;

pub(super) const EXAMPLES: &str = "\
Examples:
  pcepscope lsps lab.pcap
  pcepscope lsps --at 60 lab.pcap
  pcepscope lsps --history lab.pcap
  pcepscope lsps --format json lab.pcap | jq '.lsps[] | select(.state != \"UP\") | .name'";

/// How many of each LSP's latest events `--history` shows.
const EVENTS: usize = 200;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Show the database as it stood after this frame
    #[arg(long, value_name = "FRAME")]
    at: Option<u64>,
    /// Add each LSP's reports and updates, and the LSPs that were removed
    #[arg(long)]
    history: bool,
    /// What to write
    #[arg(long, short = 'T', default_value = "text")]
    format: TextOrJson,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<()> {
    let mut source = Source::open(args.files.inputs(), common)?;
    source.last_frame = args.at;
    let mut history = History::new(if args.history { EVENTS } else { 0 });
    source.observe(&mut history)?;
    let mut records: Vec<_> = history.records.iter().collect();
    if !args.history {
        // A PCC reports all its LSPs again on a new session, which replaces what the PCE knew.
        let latest: foldhash::HashMap<_, _> =
            records.iter().map(|record| ((record.pcc, record.pce), record.session)).collect();
        let current = |record: &&crate::analysis::LspRecord| {
            record.session_ended.is_none()
                || latest.get(&(record.pcc, record.pce)) == Some(&record.session)
        };
        records.retain(|record| record.removed.is_none() && current(record));
    }
    records.sort_by_key(|record| (record.session, record.pcc, record.plsp_id));
    let database = Database { records: &records, at: args.at, history: args.history };
    let mut out = terminal::stdout();
    match args.format {
        TextOrJson::Text => database.text(&mut out, terminal::palette())?,
        TextOrJson::Json => database.json(&mut out)?,
    }
    Ok(out.flush()?)
}
