//! TCP segments to PCEP messages.

mod event;

pub(crate) use event::*;
