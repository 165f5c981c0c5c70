//! What the dissector has to say about the bytes: problems and dialects.

use std::fmt;
use std::ops::Range;

/// Bytes that do not fit their layout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub(crate) flaw: Flaw,
    /// The bytes to mark, as offsets into the message.
    pub(crate) range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The capture lacks the rest of the message. Not the sender's fault.
    NotCaptured { declared: Option<usize>, captured: usize },
    /// The message stops before the length in its header.
    Cut { declared: Option<usize>, found: usize },
    /// The length field is less than the header that holds it.
    LengthTooSmall { declared: usize, minimum: usize },
    /// The length field reaches past the end of the container.
    Overrun { declared: usize, room: usize },
    /// The length is not a multiple of 4.
    Unaligned { declared: usize },
    /// The element ends inside the field with this label.
    Short { field: &'static str, needed: usize, found: usize },
    /// Bytes are left after the last field.
    Excess { bytes: usize },
    /// A value that leaves the rest of the element unreadable, or that its layout forbids.
    Invalid { field: &'static str, found: u64, expected: &'static str },
    /// Elements are nested deeper than any RFC nests them.
    TooDeep,
}

impl Flaw {
    /// Whether the sender is at fault, rather than the capture.
    pub(crate) fn is_malformed(self) -> bool {
        !matches!(self, Flaw::NotCaptured { .. })
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Flaw::NotCaptured { declared: Some(declared), captured } => {
                write!(f, "the capture has only the first {captured} of its {declared} bytes")
            }
            Flaw::NotCaptured { declared: None, .. } => {
                write!(f, "the capture lacks its header")
            }
            Flaw::Cut { declared: Some(declared), found } => {
                write!(f, "its length is {declared}, but it stops after {found} bytes")
            }
            Flaw::Cut { declared: None, found } => {
                write!(f, "it stops after {found} of the 4 bytes of its header")
            }
            Flaw::LengthTooSmall { declared, minimum } => {
                write!(f, "its length is {declared}, but must be at least {minimum}")
            }
            Flaw::Overrun { declared, room } => {
                write!(f, "its length is {declared}, but its container has room for {room}")
            }
            Flaw::Unaligned { declared } => {
                write!(f, "its length is {declared}, but must be a multiple of 4")
            }
            Flaw::Short { field, needed, found } => {
                write!(f, "{field} needs {needed} bytes, but {found} are left")
            }
            Flaw::Excess { bytes } => write!(f, "{bytes} bytes are left after its last field"),
            Flaw::Invalid { field, found, expected } => {
                write!(f, "{field} is {found}, but must be {expected}")
            }
            Flaw::TooDeep => write!(f, "it is nested too deeply to decode"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// One vendor's or project's own code point.
    Vendor,
    /// A draft's encoding that the RFC changed.
    PreStandard,
}

impl Origin {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Origin::Vendor => "vendor",
            Origin::PreStandard => "pre-standard",
        }
    }
}

/// A known departure from the registry.
#[derive(Debug)]
pub(crate) struct Dialect {
    pub(crate) origin: Origin,
    /// What it is and what the standard has instead, such as
    /// "Cisco's binding SID; the standard is TLV 55".
    pub(crate) text: &'static str,
}
