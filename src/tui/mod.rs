//! The terminal UI.
//!
//! [`model`] is what the capture holds and [`state`] where the user is in it. [`keys`] turns keys
//! into [`actions`], which change the state; [`draw`] only reads it. A thread reads the captures.
//! All else that takes long is done in slices between keys, so nothing needs a lock.

mod actions;
mod draw;
mod keys;
mod loader;
mod model;
mod state;
mod terminal;
#[cfg(test)]
mod tests;

use crate::filter::Filter;
use crate::output::list::TimeFormat;
use crate::pcep::CodePoints;

pub(crate) use terminal::run;

/// How the UI starts.
pub(crate) struct Options {
    pub(crate) code_points: CodePoints,
    pub(crate) time: TimeFormat,
    /// A display filter, with its text.
    pub(crate) filter: Option<(String, Filter)>,
    pub(crate) colored: bool,
}
