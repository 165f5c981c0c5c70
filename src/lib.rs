//! A PCEP analyzer.

mod analysis;
mod capture;
mod check;
mod cli;
mod filter;
mod output;
mod pcep;
mod stream;
mod tui;

#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(any(test, fuzzing))]
mod fuzzing_hooks;

#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;

pub use check::Severity;
#[doc(hidden)]
pub use cli::main as command_line;
