//! Tests of the `pcepscope` command, run as its users run it.

mod query;
mod replay;
mod run;
#[path = "../support/mod.rs"]
mod support;
mod tui;
