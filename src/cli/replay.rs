//! `replay`

use std::io::{self, Write};

use clap::ValueEnum;

use super::args::{Common, Files};
use super::source::Source;
use super::terminal;
use crate::analysis::replay::{Computation, Replayer};
use crate::output::replay::{Format, Writer};

pub(super) const EXAMPLES: &str = "\
Examples:
  pcepscope replay lab.pcap
  pcepscope replay -V --computation 2 pce1.pcap pce2.pcap
  pcepscope replay --format json lab.pcap | jq '.computations[] | {outcome, cost}'
  pcepscope replay --format dot lab.pcap | dot -Tsvg > search.svg";

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// What to write
    #[arg(long, short = 'T', default_value = "text")]
    format: FormatArg,
    /// Show only the Nth computation, counted from 1 in order of first frame
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    computation: Option<u64>,
    /// In text, print the whole candidate list and result tree at each step
    #[arg(short = 'V', long)]
    lists: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatArg {
    /// Each step in words, then the result
    Text,
    /// One document with every step's lists
    Json,
    /// The search tree by domain, for Graphviz
    Dot,
    /// The messages as a sequence diagram
    Mermaid,
}

/// Numbers the computations, and writes those that are wanted.
struct Selection<W> {
    writer: Writer<W>,
    wanted: Option<u64>,
    count: u64,
}

impl<W: Write> Selection<W> {
    fn offer(&mut self, computation: &Computation) -> io::Result<()> {
        self.count += 1;
        match self.wanted {
            Some(wanted) if wanted != self.count => Ok(()),
            _ => self.writer.computation(self.count, computation),
        }
    }
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<()> {
    let format = match args.format {
        FormatArg::Text => Format::Text { palette: terminal::palette(), lists: args.lists },
        FormatArg::Json => Format::Json,
        FormatArg::Dot => Format::Dot,
        FormatArg::Mermaid => Format::Mermaid,
    };
    let mut source = Source::open(args.files.inputs(), common)?;
    source.progress = !terminal::is_interactive();
    let writer = Writer::new(terminal::stdout(), format)?;
    let mut selection = Selection { writer, wanted: args.computation, count: 0 };
    let mut replayer = Replayer::default();
    let totals = source.observe_with(&mut replayer, |replayer| {
        while let Some(computation) = replayer.pop_finished() {
            selection.offer(&computation)?;
        }
        Ok(selection.writer.flush()?)
    })?;
    replayer.computations().try_for_each(|computation| selection.offer(computation))?;
    let Selection { writer, wanted, count } = selection;
    writer.finish(replayer.hierarchy())?;

    if replayer.evicted() > 0 {
        terminal::diagnose(format_args!(
            "warning: too many computations were under way at once; {} are cut short or split",
            replayer.evicted()
        ));
    }
    if let Some(wanted) = wanted.filter(|&wanted| wanted > count) {
        anyhow::bail!("there is no computation {wanted}: the capture has {count}");
    }
    if count == 0 && totals.messages > 0 {
        terminal::diagnose(format_args!(
            "no FSPC, H-PCE or BRPC computation in {} messages; `list` shows ordinary requests",
            totals.messages
        ));
    }
    Ok(())
}
