//! `check` and `rules`

use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::net::IpAddr;
use std::process::ExitCode;

use clap::ValueEnum;
use clap::builder::{PossibleValue, TypedValueParser};

use super::args::{Common, Files};
use super::source::Source;
use super::terminal;
use crate::analysis::{Observer, Role, Session};
use crate::check::{self, Checker, Entry, Rule, Severity};
use crate::output::findings::Verdict;
use crate::output::rules;
use crate::stream::{Side, Stamp};

pub(super) const EXAMPLES: &str = "\
Examples:
  pcepscope check lab.pcap
  pcepscope check --fail-on warning --allow capture-gap --format junit lab.pcap > pcep.xml
  pcepscope check --format json lab.pcap | jq '.findings[] | select(.speaker == \"192.0.2.1\")'

Exit status: 0 nothing at or above --fail-on; 1 something; 2 bad usage or unreadable input.";

pub(super) const RULES_EXAMPLES: &str = "\
Examples:
  pcepscope rules
  pcepscope rules update-unknown-lsp";

/// How many speakers without a finding the tally keeps track of.
const MAX_SPEAKERS: usize = 50_000;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// What to write
    #[arg(long, short = 'T', default_value = "text")]
    format: Format,
    /// Exit with status 1 on a finding of this severity or worse
    #[arg(long, value_name = "SEVERITY", default_value = "error")]
    fail_on: FailOn,
    /// Leave out this rule's findings; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleName, hide_possible_values = true)]
    allow: Vec<&'static Rule>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
}

#[derive(Clone, Copy, ValueEnum)]
enum FailOn {
    Error,
    Warning,
    Note,
    Never,
}

impl FailOn {
    fn fails(self, entry: &Entry) -> bool {
        let least = match self {
            FailOn::Error => Severity::Error,
            FailOn::Warning => Severity::Warning,
            FailOn::Note => Severity::Note,
            FailOn::Never => return false,
        };
        entry.finding.severity() >= least
    }
}

#[derive(clap::Args)]
pub(super) struct RulesArgs {
    /// The rule to explain
    #[arg(value_parser = RuleName, hide_possible_values = true)]
    rule: Option<&'static Rule>,
}

/// Gives completions every rule, but an error only the nearest.
#[derive(Clone)]
struct RuleName;

impl TypedValueParser for RuleName {
    type Value = &'static Rule;

    fn parse_ref(
        &self,
        _: &clap::Command,
        _: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<&'static Rule, clap::Error> {
        let name = value.to_string_lossy();
        check::rules().find(|rule| rule.name == name).ok_or_else(|| {
            let nearest = check::rules().min_by_key(|rule| {
                (!rule.name.contains(&*name), strsim::levenshtein(rule.name, &name))
            });
            let hint =
                nearest.map_or(String::new(), |rule| format!("; did you mean {}?", rule.name));
            let text = format!("no rule is named {name:?}{hint} `pcepscope rules` lists them\n");
            clap::Error::raw(clap::error::ErrorKind::InvalidValue, text)
        })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(check::rules().map(|rule| PossibleValue::new(rule.name))))
    }
}

/// Who took part, with the most telling role that each had.
#[derive(Default)]
struct Speakers(BTreeMap<IpAddr, Role>);

impl Observer for Speakers {
    fn closed(&mut self, session: &Session, _: Stamp) {
        for side in Side::BOTH.into_iter().filter(|_| session.messages() > 0) {
            if self.0.len() < MAX_SPEAKERS {
                let role = self.0.entry(session[side].address()).or_insert(Role::Unknown);
                *role = session.role(side).max(*role);
            }
        }
    }
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<ExitCode> {
    let source = Source::open(args.files.inputs(), common)?;
    let names = source.reader.names().join(", ");
    let (mut checker, mut speakers) = (Checker::default(), Speakers::default());
    let totals = source.observe(&mut (&mut checker, &mut speakers))?;
    let wanted = |rule: &Rule| !args.allow.iter().any(|allowed| allowed.is(rule));
    let mut entries = checker.finish();
    entries.retain(|entry| wanted(entry.finding.rule));
    let verdict = Verdict {
        source: &names,
        messages: totals.messages,
        entries: &entries,
        speakers: &speakers.0,
    };
    let mut out = terminal::stdout();
    let written = match args.format {
        Format::Text => verdict.text(&mut out, terminal::palette()),
        Format::Json => verdict.json(&mut out),
        Format::Junit => {
            verdict.junit(&mut out, check::rules().filter(|rule| wanted(rule)), |entry| {
                args.fail_on.fails(entry)
            })
        }
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        // The verdict stands whether or not anyone read it to the end.
        _ => Ok(ExitCode::from(u8::from(entries.iter().any(|entry| args.fail_on.fails(entry))))),
    }
}

pub(super) fn explain(args: RulesArgs) -> anyhow::Result<()> {
    let mut out = terminal::stdout();
    match args.rule {
        Some(rule) => rules::explain(&mut out, rule, terminal::palette())?,
        None => rules::list(&mut out, terminal::palette())?,
    }
    Ok(out.flush()?)
}
