//! The command line: arguments, the terminal and the exit status.

mod args;
mod code_points;
mod decode;
mod fields;
mod messages;
mod replay;
mod schema;
mod source;
mod terminal;
mod view;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

/// The exit status for bad usage or unreadable input; clap uses the same.
const TROUBLE: u8 = 2;

/// Runs `pcepscope` with the process's arguments.
pub fn main() -> ExitCode {
    match run(Cli::parse()) {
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
        Some(Command::Replay(args)) => replay::run(args, &common)?,
        Some(Command::CodePoints(args)) => code_points::run(args, &common)?,
        Some(Command::Decode(args)) => decode::run(args, &common)?,
        Some(Command::Fields(args)) => fields::run(args)?,
        Some(Command::Schema(args)) => schema::run(args)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<std::io::Error>()
        .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
