//! The command line: arguments, the terminal and the exit status.

mod args;
mod check;
mod code_points;
mod decode;
mod fields;
mod lsps;
mod messages;
mod pipeline;
mod replay;
mod schema;
mod source;
mod summary;
mod terminal;
mod usage;
mod view;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::CommandFactory;

use args::{Cli, Command};

/// The exit status for bad usage or unreadable input; clap uses the same.
const TROUBLE: u8 = 2;

/// Runs `pcepscope` with the process's arguments.
pub fn main() -> ExitCode {
    match run(usage::parse()) {
        Ok(status) => status,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::diagnose(format_args!("{error:#}"));
            ExitCode::from(TROUBLE)
        }
    }
}

fn run(cli: Cli) -> anyhow::Result<ExitCode> {
    let Cli { command, view, common, .. } = cli;
    match command {
        None => view::run(view, &common)?,
        Some(Command::Demo(args)) => view::demo(args, &common)?,
        Some(Command::List(args)) => messages::list(args, &common)?,
        Some(Command::Export(args)) => messages::export(args, &common)?,
        Some(Command::Summary(args)) => summary::run(args, &common)?,
        Some(Command::Check(args)) => return check::run(args, &common),
        Some(Command::Lsps(args)) => lsps::run(args, &common)?,
        Some(Command::Rules(args)) => check::explain(args)?,
        Some(Command::Completions { shell }) => completions(shell)?,
        Some(Command::Replay(args)) => replay::run(args, &common)?,
        Some(Command::CodePoints(args)) => code_points::run(args, &common)?,
        Some(Command::Decode(args)) => decode::run(args, &common)?,
        Some(Command::Fields(args)) => fields::run(args)?,
        Some(Command::Schema(args)) => schema::run(args)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn completions(shell: clap_complete::Shell) -> std::io::Result<()> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "pcepscope", &mut script);
    std::io::stdout().write_all(&script)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let kind = error.downcast_ref::<std::io::Error>().map(std::io::Error::kind);
    kind == Some(ErrorKind::BrokenPipe)
}
