//! JSON: messages, findings, and the frame of every document.

mod message;
mod writer;

use std::io::Write;
use std::net::IpAddr;

use serde::Serialize;

pub(crate) use message::{Encoder, document_parts, list_key};

use super::SCHEMA;
use crate::check::{Finding, Severity};
use crate::pcep::ErrorCode;

/// A finding, as messages and `check` give it.
#[derive(Serialize)]
pub(crate) struct FindingJson<'a> {
    rule: &'a str,
    severity: Severity,
    frame: u64,
    session: Option<u32>,
    speaker: Option<IpAddr>,
    reference: &'a str,
    message: &'a str,
    related_frames: Vec<u64>,
    expected_error: Option<ErrorJson>,
}

#[derive(Serialize)]
pub(super) struct ErrorJson {
    #[serde(rename = "type")]
    kind: u8,
    value: u8,
    name: Option<&'static str>,
}

impl ErrorJson {
    pub(super) fn of(code: ErrorCode) -> ErrorJson {
        ErrorJson { kind: code.0, value: code.1, name: code.name() }
    }
}

impl FindingJson<'_> {
    pub(crate) fn of(finding: &Finding) -> FindingJson<'_> {
        FindingJson {
            rule: finding.rule.name,
            severity: finding.severity(),
            frame: finding.at.frame,
            session: finding.session.map(|session| session.0),
            speaker: finding.speaker.map(|(address, _)| address),
            reference: finding.reference,
            message: &finding.text,
            related_frames: finding.related.iter().map(|&(frame, _)| frame).collect(),
            expected_error: finding.expected_error.map(ErrorJson::of),
        }
    }
}

/// Writes a whole document with `"schema"` as its first key.
pub(crate) fn document(out: &mut impl Write, content: &impl Serialize) -> std::io::Result<()> {
    #[derive(Serialize)]
    struct Versioned<'a, T> {
        schema: u32,
        #[serde(flatten)]
        content: &'a T,
    }
    serde_json::to_writer_pretty(Printable(&mut *out), &Versioned { schema: SCHEMA, content })?;
    writeln!(out)
}

/// Escapes what serde_json leaves but a terminal would act on: DEL, C1 controls, and characters
/// that reorder or hide text. They occur only inside strings, which serde_json writes whole.
struct Printable<W>(W);

impl<W: Write> Write for Printable<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if bytes.iter().all(|&byte| byte < 0x7f) {
            return self.0.write(bytes);
        }
        for c in String::from_utf8_lossy(bytes).chars() {
            if c < '\x7f' || c.escape_debug().len() == 1 {
                write!(self.0, "{c}")?;
            } else {
                c.encode_utf16(&mut [0; 2])
                    .iter()
                    .try_for_each(|unit| write!(self.0, "\\u{unit:04x}"))?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}
