//! Renderers. They write to any `io::Write`, and know nothing of the terminal.

pub(crate) mod fields;
pub(crate) mod findings;
pub(crate) mod json;
pub(crate) mod list;
pub(crate) mod lsps;
pub(crate) mod opens;
pub(crate) mod replay;
pub(crate) mod rules;
pub(crate) mod schema;
pub(crate) mod style;
pub(crate) mod summary;
pub(crate) mod table;

use crate::check::Notes;
use crate::pcep::{Message, MessageType};
use crate::stream::Envelope;

/// The version of every JSON output.
pub(crate) const SCHEMA: u32 = 1;

/// A message with all that is shown beside it.
#[derive(Clone, Copy)]
pub(crate) struct Shown<'a> {
    pub(crate) envelope: &'a Envelope,
    pub(crate) frames: &'a [u64],
    pub(crate) message: Message<'a>,
    pub(crate) notes: &'a Notes,
    /// The name of its file, if there are several.
    pub(crate) file: Option<&'a str>,
}

impl Shown<'_> {
    pub(crate) fn summary(&self) -> impl std::fmt::Display {
        std::fmt::from_fn(|f| {
            write!(f, "{}", self.message.summary_with(&|plsp_id| self.notes.links.name(plsp_id)))
        })
    }
}

/// A message's type as JSON and the library give it. `kind` is `None` without a whole header.
#[inline]
pub(crate) fn type_name(kind: Option<MessageType>) -> &'static str {
    kind.and_then(MessageType::name).unwrap_or("Unknown")
}
