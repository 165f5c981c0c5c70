//! TCP segments to PCEP messages.

mod event;
mod reader;
mod stats;

pub(crate) use crate::capture::{Input, OpenError, Skip};
pub(crate) use event::*;
pub(crate) use reader::Reader;
pub(crate) use stats::Stats;
