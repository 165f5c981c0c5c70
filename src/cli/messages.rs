//! `list` and `export`: the commands that show each message.

use std::io::{self, Write};

use anyhow::{Context, bail};
use clap::{Args, ValueEnum};

use super::args::{Common, Files};
use super::pipeline::each_message;
use super::source::Source;
use super::terminal;
use crate::filter::{Filter, Name};
use crate::output::fields::{Columns, Occurrence};
use crate::output::json;
use crate::output::list::{Layout, TimeFormat};
use crate::stream::Input;

pub(super) const LIST_EXAMPLES: &str = "\
Examples:
  pcepscope list lab.pcap
  pcepscope list -V -x -Y 'frame.number == 18' lab.pcap
  pcepscope list -t ad -Y 'pcep.lsp.plsp_id == 5 and pcep.msg in {PCUpd, PCRpt}' lab.pcap";

pub(super) const EXPORT_EXAMPLES: &str = "\
Examples:
  pcepscope export lab.pcap | jq -r 'select(.type == \"PCErr\") | .summary'
  pcepscope export --format json --raw lab.pcap > lab.json
  pcepscope export --format fields -e frame.number -e pcep.lsp.plsp_id lab.pcap
  pcepscope export -T fields -E header=y -Y 'pcep.msg == 10' -e pcep.obj.lsp.plsp-id -r lab.pcap";

#[derive(Args)]
pub(super) struct ListArgs {
    #[command(flatten)]
    pub(super) files: Files,
    #[command(flatten)]
    pub(super) display: Display,
}

#[derive(Args)]
pub(super) struct Display {
    /// Show only the messages that match this display filter
    #[arg(short = 'Y', long = "filter", alias = "display-filter", value_name = "FILTER")]
    pub(super) filter: Option<String>,
    /// Print each message's tree
    #[arg(short = 'V', long)]
    pub(super) tree: bool,
    /// Print each message's bytes
    #[arg(short = 'x', long)]
    pub(super) hex: bool,
    /// How to show times; clock times are UTC
    #[arg(short = 't', long, value_name = "FORMAT", default_value = "r")]
    time: TimeArg,
}

#[derive(Clone, Copy, ValueEnum)]
enum TimeArg {
    /// Seconds since the first packet
    #[value(alias = "relative")]
    R,
    /// Time of day
    #[value(aliases = ["u", "absolute"])]
    A,
    /// Date and time of day
    #[value(alias = "ud")]
    Ad,
    /// Seconds since the message shown before
    #[value(aliases = ["dd", "delta"])]
    D,
    /// Seconds since 1970
    #[value(alias = "epoch")]
    E,
}

impl Display {
    pub(super) fn time(&self) -> TimeFormat {
        match self.time {
            TimeArg::R => TimeFormat::Relative,
            TimeArg::A => TimeFormat::Clock,
            TimeArg::Ad => TimeFormat::Date,
            TimeArg::D => TimeFormat::Delta,
            TimeArg::E => TimeFormat::Epoch,
        }
    }
}

#[derive(Args)]
pub(super) struct ExportArgs {
    #[command(flatten)]
    files: Files,
    /// What to write
    #[arg(long, short = 'T')]
    format: Option<Format>,
    /// Write only the messages that match this display filter
    #[arg(short = 'Y', long = "filter", alias = "display-filter", value_name = "FILTER")]
    filter: Option<String>,
    /// A column of `--format fields`, which it implies; `pcepscope fields` lists the names
    #[arg(short = 'e', long = "field", value_name = "FIELD")]
    fields: Vec<String>,
    /// Layout of the columns, as in tshark: header=y|n, separator=/t|/s|C, aggregator=/s|C,
    /// occurrence=f|l|a, quote=d|s|n
    #[arg(short = 'E', long = "field-option", value_name = "NAME=VALUE", requires = "fields")]
    field_options: Vec<String>,
    /// Add each message's bytes to the JSON, as hex
    #[arg(long, conflicts_with = "fields")]
    raw: bool,
}

impl ExportArgs {
    fn columns(&self) -> anyhow::Result<Columns> {
        let names = self.fields.iter().map(|name| Name::resolve(name));
        let mut columns = Columns::new(names.collect::<Result<_, _>>().context("-e")?);
        let character = |value: &str| value.replace("/t", "\t").replace("/s", " ");
        for option in &self.field_options {
            match option.split_once('=').unwrap_or_default() {
                ("header", value @ ("y" | "n")) => columns.header = value == "y",
                ("separator", value) if !value.is_empty() => columns.separator = character(value),
                ("aggregator", value) if !value.is_empty() => columns.aggregator = character(value),
                ("occurrence", "a") => columns.occurrence = Occurrence::All,
                ("occurrence", "f") => columns.occurrence = Occurrence::First,
                ("occurrence", "l") => columns.occurrence = Occurrence::Last,
                ("quote", "d") => columns.quote = Some(b'"'),
                ("quote", "s") => columns.quote = Some(b'\''),
                ("quote", "n") => columns.quote = None,
                _ => bail!("-E {option}: no such option or value; `export --help` lists them"),
            }
        }
        Ok(columns)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A JSON object per line (the default)
    Ndjson,
    /// One JSON document
    Json,
    /// The fields given with -e: a row per message, a tab between fields, a comma between repeats
    Fields,
}

/// The filter that `-Y` gives, or else one that matches every message.
pub(super) fn filter(text: Option<&str>) -> anyhow::Result<Filter> {
    Filter::parse(text.unwrap_or_default()).context("bad filter")
}

pub(super) fn list(args: ListArgs, common: &Common) -> anyhow::Result<()> {
    print(args.files.inputs(), &args.display, common)
}

pub(super) fn print(inputs: Vec<Input>, display: &Display, common: &Common) -> anyhow::Result<()> {
    let layout = Layout {
        tree: display.tree,
        hex: display.hex,
        time: display.time(),
        palette: terminal::palette(),
    };
    let (filter, mut previous) = (filter(display.filter.as_deref())?, None);
    each_message(Source::open(inputs, common)?, &filter, true, |out, shown| {
        layout.write(out, shown, previous.replace(shown.envelope.at.time))
    })
}

pub(super) fn export(args: ExportArgs, common: &Common) -> anyhow::Result<()> {
    let format = match (args.format, args.fields.is_empty()) {
        (Some(Format::Fields), true) => bail!("--format fields needs at least one -e FIELD"),
        (Some(Format::Ndjson | Format::Json), false) => bail!("-e goes with --format fields only"),
        (_, false) => Format::Fields,
        (format, true) => format.unwrap_or(Format::Ndjson),
    };
    let (filter, columns) = (filter(args.filter.as_deref())?, args.columns()?);
    let source = Source::open(args.files.inputs(), common)?;
    let mut encoder = json::Encoder::default();
    match format {
        Format::Fields => {
            columns.write_header(&mut io::stdout())?;
            each_message(source, &filter, columns.needs_notes(), |out, shown| {
                columns.row(out, &shown.subject());
                Ok(())
            })
        }
        Format::Ndjson => each_message(source, &filter, true, |out, shown| {
            encoder.message(out, shown, args.raw);
            writeln!(out)
        }),
        Format::Json => {
            let (start, end) = json::document_parts();
            write!(io::stdout(), "{start}")?;
            let mut separator = "\n";
            each_message(source, &filter, true, |out, shown| {
                out.extend(std::mem::replace(&mut separator, ",\n").as_bytes());
                encoder.message(out, shown, args.raw);
                Ok(())
            })?;
            Ok(write!(io::stdout(), "{end}")?)
        }
    }
}
