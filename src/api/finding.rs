//! A finding of `check`.

use std::net::IpAddr;

use crate::check::{Entry, Severity};

/// A broken rule, with all its repeats by one speaker.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule's stable name, such as `update-unknown-lsp`.
    pub rule: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// Where it first happened.
    pub frame: u64,
    /// The session, unless it is about a whole file.
    pub session: Option<u32>,
    /// Who is at fault; `None` if nobody is.
    pub speaker: Option<IpAddr>,
    /// Such as `RFC 8231 §5.8.3`.
    pub reference: &'static str,
    /// A sentence with the actual values. The wording may change between releases.
    pub message: String,
    /// The other frames that are evidence.
    pub related_frames: Vec<u64>,
    /// The Error-Type and Error-value of the PCErr that it calls for.
    pub expected_error: Option<(u8, u8)>,
    /// How often it happened.
    pub count: u64,
}

impl Finding {
    pub(super) fn of(Entry { finding, count, .. }: Entry) -> Finding {
        Finding {
            rule: finding.rule.name,
            severity: finding.severity(),
            frame: finding.at.frame,
            session: finding.session.map(|session| session.0),
            speaker: finding.speaker.map(|(address, _)| address),
            reference: finding.reference,
            related_frames: finding.related.iter().map(|&(frame, _)| frame).collect(),
            expected_error: finding.expected_error.map(|code| (code.0, code.1)),
            message: finding.text,
            count,
        }
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}[{}] at frame {}: {}", self.severity, self.rule, self.frame, self.message)
    }
}
