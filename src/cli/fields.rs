//! `fields`: the names that filters and columns can use.

use std::io::Write;

use clap::ValueEnum;
use serde::Serialize;

use super::terminal;
use crate::filter::{self, Name};
use crate::output::json;
use crate::output::style::{BOLD, DIM};

pub(super) const EXAMPLES: &str = "\
Examples:
  pcepscope fields plsp
  pcepscope fields 'RFC 8685' domain
  pcepscope fields --values pcep.metric.type";

/// The width of the column of names. The few longer ones push their row out.
const NAME_WIDTH: usize = 44;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Show only the fields that have all these words in their name, label or reference, or in our
    /// name for them
    search: Vec<String>,
    /// List the names of each field's values; a search for one exact name does so too
    #[arg(long)]
    values: bool,
    /// What to write
    #[arg(long, short = 'T', default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Serialize)]
struct Listing {
    fields: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    name: &'static str,
    #[serde(rename = "type")]
    kind: &'static str,
    label: &'static str,
    reference: Option<&'static str>,
    wireshark: bool,
    alias_of: Option<&'static str>,
    values: Vec<filter::ValueName>,
}

impl Entry {
    fn of(name: &Name) -> Entry {
        let mut values = name.values();
        values.sort_by_key(|value| (value.after, value.number));
        Entry {
            name: name.name,
            kind: name.kind.as_str(),
            label: name.label(),
            reference: name.reference(),
            wireshark: name.is_alias,
            alias_of: name.own(),
            values,
        }
    }

    fn mentions(&self, word: &str) -> bool {
        let folded = |text: &str| text.to_lowercase().replace('-', "_");
        let texts = [Some(self.name), Some(self.label), self.reference, self.alias_of];
        texts.into_iter().flatten().any(|text| folded(text).contains(&folded(word)))
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut fields: Vec<_> = filter::names().map(Entry::of).collect();
    fields.retain(|entry| args.search.iter().all(|word| entry.mentions(word)));
    fields.sort_by_key(|entry| entry.wireshark && entry.alias_of.is_some());
    if let (true, Err(unknown)) = (fields.is_empty(), Name::resolve(&args.search.join(" "))) {
        terminal::diagnose(unknown.sentence());
    }
    let mut out = terminal::stdout();
    match args.format {
        Format::Json => json::document(&mut out, &Listing { fields })?,
        Format::Text => {
            for entry in &fields {
                write_entry(&mut out, entry, args.values || args.search == [entry.name])?;
            }
        }
    }
    Ok(out.flush()?)
}

fn write_entry(out: &mut impl Write, entry: &Entry, values: bool) -> std::io::Result<()> {
    let palette = terminal::palette();
    let name = format!("{:NAME_WIDTH$}", entry.name);
    write!(out, "{} {:8} {}", palette.paint(BOLD, name), entry.kind, entry.label)?;
    match (entry.alias_of, entry.reference) {
        (Some(own), _) => {
            write!(out, "  {}", palette.paint(DIM, format!("[Wireshark; see {own}]")))?
        }
        (None, Some(reference)) => {
            write!(out, "  {}", palette.paint(DIM, format!("[{reference}]")))?
        }
        (None, None) => {}
    }
    writeln!(out)?;
    for value in entry.values.iter().filter(|_| values) {
        let after = value.after.map(|after| format!("{after}/")).unwrap_or_default();
        writeln!(out, "{:>10}  {}", format!("{after}{}", value.number), value.name)?;
    }
    Ok(())
}
