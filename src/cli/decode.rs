//! `decode`: messages without a capture around them.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use clap::{ValueEnum, ValueHint};

use super::args::Common;
use super::{code_points, terminal};
use crate::output::json;
use crate::output::list::Layout;
use crate::pcep::Tree;
use crate::pcep::pasted::{self, MAX_INPUT, Pasted, Place, Remark, Shape};

pub(super) const EXAMPLES: &str = "\
Examples:
  pcepscope decode 2007000c0f10000800000002
  pcepscope decode router.log
  xxd open.bin | pcepscope decode --format ndjson";

/// How many notes on one input go to standard error.
const MAX_NOTES: usize = 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Hex in any usual notation, or files of such text or of raw bytes; `-` or none is standard
    /// input
    #[arg(value_name = "HEX|FILE", value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,
    /// What to write
    #[arg(long, short = 'T', default_value = "text")]
    format: Format,
    /// Print each message's bytes after its tree
    #[arg(short = 'x', long)]
    hex: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Each message's tree
    Text,
    /// A JSON object per line
    Ndjson,
}

enum Input<'a> {
    Stdin,
    File(&'a Path),
    /// Arguments in a row, each read as a line, and the number of the first.
    Hex(Vec<&'a str>, usize),
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<()> {
    let mut tree = Tree::new(code_points::resolve(&mut [], common)?);
    let pasted: Vec<_> = inputs(&args.inputs).iter().map(Input::read).collect::<Result<_, _>>()?;
    let layout =
        Layout { tree: true, hex: args.hex, palette: terminal::palette(), ..Layout::default() };
    let (mut out, mut line) = (terminal::stdout(), Vec::new());
    let mut encoder = json::Encoder::default();
    for (shape, bytes) in pasted.iter().flat_map(|pasted| &pasted.pieces) {
        let message = match shape {
            Shape::Message => tree.dissect(bytes, true),
            Shape::Objects => tree.dissect_objects(bytes),
        };
        match args.format {
            Format::Text => {
                match shape {
                    Shape::Message => writeln!(out, "{}", message.summary())?,
                    Shape::Objects => writeln!(out, "Objects without a common header")?,
                }
                layout.details(&mut out, message)?;
            }
            Format::Ndjson => {
                line.clear();
                encoder.bare_message(&mut line, message, bytes.len() >= message.length().max(4));
                line.push(b'\n');
                out.write_all(&line)?;
            }
        }
    }
    Ok(out.flush()?)
}

fn inputs(arguments: &[PathBuf]) -> Vec<Input<'_>> {
    // So that a mistyped file name is reported as one, and not as bad hex.
    let is_path = |text: &str| {
        !text.contains(|c: char| c.is_whitespace() || c == '\\' || c == '"')
            && text.trim_end_matches('.').contains(['/', '.'])
    };
    let mut inputs = Vec::new();
    for (argument, number) in arguments.iter().zip(1..) {
        match (
            argument.to_str().filter(|text| !argument.exists() && !is_path(text)),
            inputs.last_mut(),
        ) {
            _ if argument.as_os_str() == "-" => inputs.push(Input::Stdin),
            (Some(text), Some(Input::Hex(lines, _))) => lines.push(text),
            (Some(text), _) => inputs.push(Input::Hex(vec![text], number)),
            (None, _) => inputs.push(Input::File(argument)),
        }
    }
    if inputs.is_empty() { vec![Input::Stdin] } else { inputs }
}

impl Input<'_> {
    fn read(&self) -> anyhow::Result<Pasted> {
        let bytes = self.bytes().with_context(|| self.name(None))?;
        let placed = |remark: &Remark| format!("{}: {}", self.name(remark.place), remark.text);
        let pasted = pasted::read(&bytes).map_err(|error| anyhow!(placed(&error)))?;
        for note in pasted.notes.iter().take(MAX_NOTES) {
            terminal::diagnose(format_args!("warning: {}", placed(note)));
        }
        if let more @ 1.. = pasted.notes.len().saturating_sub(MAX_NOTES) {
            terminal::diagnose(format_args!("{more} more warnings"));
        }
        Ok(pasted)
    }

    /// At most one byte more than can be decoded.
    fn bytes(&self) -> io::Result<Vec<u8>> {
        let source: Box<dyn Read> = match self {
            Input::Hex(lines, _) => return Ok(lines.join("\n").into_bytes()),
            Input::File(path) => Box::new(File::open(path)?),
            Input::Stdin => {
                if io::stdin().is_terminal() {
                    terminal::diagnose("paste the hex, then press Ctrl-D");
                }
                Box::new(io::stdin())
            }
        };
        let mut bytes = Vec::new();
        source.take(MAX_INPUT as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn name(&self, place: Option<Place>) -> String {
        let name = match (self, place) {
            (Input::Stdin, _) => "standard input".to_owned(),
            (Input::File(path), _) => path.display().to_string(),
            (Input::Hex(lines, first), Some(Place { line, column }))
                if !lines.iter().any(|text| text.contains('\n')) =>
            {
                return format!("argument {}, column {column}", first + line - 1);
            }
            (Input::Hex(_, first), _) => format!("argument {first}"),
        };
        match place {
            Some(Place { line, column }) => format!("{name}, line {line}, column {column}"),
            None => name,
        }
    }
}
