//! Capture files to TCP segments.

mod input;
mod skip;
mod time;

pub(crate) use input::{Input, OpenError, slurp};
pub(crate) use skip::Skip;
pub(crate) use time::Time;
