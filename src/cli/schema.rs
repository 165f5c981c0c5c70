//! `schema`: the JSON Schema of the outputs.

use std::io::Write;

use clap::builder::{PossibleValue, PossibleValuesParser};

use super::terminal;
use crate::output::schema::{self, OUTPUTS, Output};

pub(super) const EXAMPLES: &str = "\
Examples:
  pcepscope schema check > check.schema.json
  pcepscope schema message | jq '.\"$defs\".\"pcep.lsp\".properties'";

#[derive(clap::Args)]
pub(super) struct Args {
    /// Without it, one document that has them all under `$defs`
    #[arg(value_parser = outputs())]
    output: Option<String>,
}

fn outputs() -> PossibleValuesParser {
    OUTPUTS.iter().map(|output| PossibleValue::new(output.name).help(output.description)).into()
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let chosen = OUTPUTS.iter().find(|output| args.output.as_deref() == Some(output.name));
    let mut out = terminal::stdout();
    writeln!(out, "{:#}", chosen.map_or_else(schema::all, Output::schema))?;
    Ok(out.flush()?)
}
