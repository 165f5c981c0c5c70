//! The commands, and the arguments that they share.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use super::{check, code_points, decode, fields, lsps, messages, replay, schema, summary};
use crate::stream::Input;

const EXAMPLES: &str = "\
Examples:
  pcepscope demo                                  open a built-in forward search
  pcepscope lab.pcap                              browse a capture
  pcepscope check lab.pcap                        say who broke which rule
  pcepscope list -V -Y 'pcep.msg == PCErr' lab.pcap
  pcepscope export lab.pcap | jq '.objects[] | select(.name == \"LSP\") | .plsp_id'
  pcepscope replay pce1.pcap pce2.pcap            follow a search across captures
  tcpdump -U -w - port 4189 | pcepscope -         watch live

Exit status: 0 done; 1 `check` found something; 2 bad usage or unreadable input.";

/// Explains PCEP captures: who asked what, what came back, and who broke which rule.
///
/// With captures and no command it opens the terminal UI, or lists the messages if standard output
/// is not a terminal.
#[derive(Parser)]
#[command(name = "pcepscope", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(subcommand_negates_reqs = true, max_term_width = 100, disable_version_flag = true)]
#[command(
    override_usage = "pcepscope [OPTIONS] <FILE>...\n       pcepscope <COMMAND> [OPTIONS] [FILE]..."
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    #[command(flatten)]
    pub(super) view: messages::ListArgs,
    #[command(flatten)]
    pub(super) common: Common,
    /// Print the version
    #[arg(long, short = 'v', action = clap::ArgAction::Version, help_heading = "Options")]
    version: (),
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Open a built-in capture of a forward search
    Demo(messages::Display),
    /// Print a line per message, and on request its tree and its bytes
    #[command(after_help = messages::LIST_EXAMPLES)]
    List(messages::ListArgs),
    /// Write the messages as JSON, or chosen fields as tshark does
    #[command(after_help = messages::EXPORT_EXAMPLES)]
    Export(messages::ExportArgs),
    /// Show each session: both Opens side by side, counts, response times, how it ended
    #[command(after_help = summary::EXAMPLES)]
    Summary(summary::Args),
    /// Say who broke which rule, with the evidence
    #[command(after_help = check::EXAMPLES)]
    Check(check::Args),
    /// Show the LSP database as the reports built it
    #[command(after_help = lsps::EXAMPLES)]
    Lsps(lsps::Args),
    /// Replay multi-domain path computations step by step
    #[command(after_help = replay::EXAMPLES)]
    Replay(replay::Args),
    /// Work out the FSPC code points that a capture uses, as TOML
    #[command(after_help = code_points::EXAMPLES)]
    CodePoints(code_points::Args),
    /// Decode messages pasted from a log, or a raw file
    #[command(after_help = decode::EXAMPLES)]
    Decode(decode::Args),
    /// List or search the field names of filters and `export -e`
    #[command(after_help = fields::EXAMPLES)]
    Fields(fields::Args),
    /// List the rules of `check`, or explain one
    #[command(after_help = check::RULES_EXAMPLES)]
    Rules(check::RulesArgs),
    /// Print the JSON Schema of an output
    #[command(after_help = schema::EXAMPLES)]
    Schema(schema::Args),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  pcepscope completions bash > ~/.local/share/bash-completion/completions/pcepscope"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum TextOrJson {
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Decoding")]
pub(super) struct Common {
    /// Read this TCP port as PCEP, besides 4189; may be repeated
    #[arg(long = "port", value_name = "N", global = true, value_delimiter = ',')]
    pub(super) ports: Vec<u16>,
    /// The lab's FSPC code points as a TOML file, or `auto` to work them out
    #[arg(long, value_name = "FILE|auto", global = true, value_hint = ValueHint::FilePath)]
    pub(super) code_points: Option<PathBuf>,
}

#[derive(Args)]
#[group(required = true, multiple = true)]
pub(super) struct Files {
    /// Captures, merged by time; `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// A capture, as tshark takes it
    #[arg(short = 'r', long = "read-file", value_name = "FILE", value_hint = ValueHint::FilePath)]
    read: Vec<PathBuf>,
}

impl Files {
    pub(super) fn inputs(&self) -> Vec<Input> {
        let input = |path: &PathBuf| {
            if path.as_os_str() == "-" { Input::Stdin } else { Input::Path(path.clone()) }
        };
        self.read.iter().chain(&self.files).map(input).collect()
    }
}
