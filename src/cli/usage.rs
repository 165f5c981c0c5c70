//! Parses the command line, and points from a common mistake to what was meant.

use std::path::Path;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::parser::ValueSource;
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches};

use super::args::Cli;

/// Flags of tshark or of another command, and what does their job here.
const INSTEAD: &[(&[&str], &str)] = &[
    (
        &["-T", "-e", "-E", "--format"],
        "`pcepscope export` writes messages as JSON, or as columns with `-e FIELD`",
    ),
    (&["-R"], "display filters are given with -Y"),
    (&["-O"], "-V prints each message's tree"),
    (&["-d"], "`--port N` reads another port as PCEP"),
    (&["-i"], "for live traffic: tcpdump -U -w - -i INTERFACE port 4189 | pcepscope -"),
    (&["-z"], "see `pcepscope summary` and `pcepscope check`"),
    (&["-c"], "pipe the output into `head`"),
    (&["-n", "-l", "-q", "-2"], "tshark's flag is not needed here; leave it out"),
];

/// Exits with a message on bad usage, and after `--help`.
pub(super) fn parse() -> Cli {
    let mut command = Cli::command();
    let parsed = command.try_get_matches_from_mut(std::env::args_os()).map_err(with_tip);
    let cli = parsed.and_then(|matches| match misplaced(&command, &matches) {
        Some(mistake) => Err(command.error(ErrorKind::ArgumentConflict, mistake)),
        None => Cli::from_arg_matches(&matches),
    });
    cli.unwrap_or_else(|error| error.exit())
}

fn with_tip(mut error: clap::Error) -> clap::Error {
    if let (ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
        && let Some((_, tip)) = INSTEAD.iter().find(|(flags, _)| flags.contains(&flag.as_str()))
    {
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![StyledStr::from(*tip)]));
    }
    error
}

/// What clap accepts, although it cannot be what was meant.
fn misplaced(command: &Command, matches: &ArgMatches) -> Option<String> {
    let Some(name) = matches.subcommand_name() else { return command_as_file(command, matches) };
    let given = |arg: &&clap::Arg| {
        !arg.is_global_set()
            && matches.ids().any(|id| id == arg.get_id())
            && matches.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine)
    };
    let early = command.get_arguments().find(given)?;
    let flag = early.get_short().map_or("a file".to_owned(), |short| format!("-{short}"));
    Some(format!("{flag} goes after `{name}`, not before it"))
}

/// A command that is mistyped, or comes after a file, is taken for a file.
fn command_as_file(command: &Command, matches: &ArgMatches) -> Option<String> {
    let absent = matches.get_raw("files")?.filter(|file| !Path::new(file).exists());
    absent.filter_map(|file| file.to_str()).find_map(|word| {
        let distance = |name: &&str| strsim::damerau_levenshtein(word, name);
        let name = command.get_subcommands().map(Command::get_name).min_by_key(distance)?;
        (distance(&name) <= 1).then(|| {
            format!("no file is named {word:?}; for the command, write `pcepscope {name} ...`")
        })
    })
}
