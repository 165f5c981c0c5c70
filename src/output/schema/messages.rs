//! The schemas of a message, in a capture and on its own.

use serde_json::{Value, json};

use super::terms::{
    Property, error_code, hex, list, named, nullable, object, of, or_null, time, version,
};
use crate::check::Severity;

pub(super) fn captured() -> Value {
    let mut required = vec![
        version(),
        ("frame", of("integer"), "The frame that completed it, counted from 1."),
        ("frames", list(of("integer")), "Every frame that gave it bytes."),
        ("time", time(), "The time of `frame`, in UTC."),
        ("session", of("integer"), "Its TCP connection, numbered from 1."),
        ("src", of("string"), "The sender's address."),
        ("src_port", of("integer"), "The sender's port."),
        ("dst", of("string"), "The receiver's address."),
        ("dst_port", of("integer"), "The receiver's port."),
        ("answers", list(of("integer")), "The frames of the messages that it answers."),
        ("findings", list(object(finding(), vec![])), "What `check` says about it."),
    ];
    required.extend(content());
    let optional = vec![
        ("file", of("string"), "With several captures, the one that has `frame`."),
        ("file_frame", of("integer"), "With several captures, the frame's number in `file`."),
        ("raw", hex(), "With --raw, its bytes."),
        leftover(),
    ];
    object(required, optional)
}

pub(super) fn document() -> Value {
    object(vec![version(), ("messages", list(captured()), "In the order of the capture.")], vec![])
}

pub(super) fn bare() -> Value {
    let mut required = vec![version(), ("raw", hex(), "Its bytes.")];
    required.extend(content());
    object(required, vec![leftover()])
}

fn leftover() -> Property {
    ("data", hex(), "Bytes that are part of no object.")
}

fn content() -> Vec<Property> {
    let problem = vec![
        ("offset", of("integer"), "Where the bytes at fault begin in the message."),
        ("length", of("integer"), "How many they are."),
        ("element", of("string"), "The element that has the problem."),
        ("message", of("string"), "What was expected and what was found."),
    ];
    vec![
        ("type", of("string"), "Such as `PCRpt`, or `Unknown`."),
        ("type_code", of("integer"), "The Message-Type; 0 without a common header."),
        ("length", of("integer"), "The length that its header declares."),
        ("version", of("integer"), "The version in its header."),
        ("flags", of("integer"), "The flags in its header."),
        ("complete", of("boolean"), "False if the input lacks some of its bytes."),
        ("malformed", of("boolean"), "Whether some bytes do not fit their layout."),
        ("summary", of("string"), "The line that `list` shows. Its wording may change."),
        ("objects", list(named("object")), "In wire order."),
        ("problems", list(object(problem, vec![])), "What is malformed or missing."),
    ]
}

pub(super) fn finding() -> Vec<Property> {
    vec![
        ("rule", of("string"), "Its stable name; `pcepscope rules` explains it."),
        ("severity", json!({ "enum": Severity::ALL }), "`error` is a broken MUST."),
        ("frame", of("integer"), "The frame that shows it."),
        ("session", or_null("integer"), "The session that it is about."),
        ("speaker", or_null("string"), "The address at fault; null if it is nobody's fault."),
        ("reference", of("string"), "The section that says so."),
        ("message", of("string"), "A sentence with the actual values. Its wording may change."),
        ("related_frames", list(of("integer")), "Other frames that are part of the evidence."),
        ("expected_error", nullable(error_code()), "The PCErr that the peer should send."),
    ]
}
