//! `replay`, `code-points`, and the rules that follow a computation across sessions.

mod chains;
mod code_points;
mod forward;
mod lab;
mod network;
mod property;
mod rules;
mod samples;
mod search;
