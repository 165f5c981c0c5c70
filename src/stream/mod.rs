//! TCP segments to PCEP messages.
//!
//! A segment passes `gate` (is it PCEP?), `lookahead` (should a later one go first?), `table`
//! (which connection?), `connection` and `half` (bytes in order) and `framer` (messages).

#[cfg(any(test, fuzzing))]
pub(crate) mod audit;
mod boundary;
mod connection;
mod event;
mod flow;
mod framer;
mod gate;
mod half;
mod lookahead;
mod output;
mod reader;
mod stats;
mod table;
mod witness;

#[cfg(test)]
pub(crate) mod tests;

pub(crate) use crate::capture::{Input, OpenError, Skip};
pub(crate) use event::*;
pub(crate) use reader::Reader;
pub(crate) use stats::Stats;
