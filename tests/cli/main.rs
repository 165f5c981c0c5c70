//! Tests of the `pcepscope` command, run as its users run it.

mod check;
mod layers;
mod library;
mod messages;
mod query;
mod replay;
mod run;
mod sessions;
#[path = "../support/mod.rs"]
mod support;
mod tui;
