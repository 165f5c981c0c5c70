//! Capture files to TCP segments.

mod time;

pub(crate) use time::Time;
