//! What the pcap and pcapng parsers have in common.

use std::ops::Range;

use pcap_parser::Linktype;

use super::{Skip, Time};

/// The most bytes that one packet's record may take. Capture tools stop at 256 KiB.
pub(super) const MAX_RECORD: usize = 4 << 20;

/// What lies at the start of the unread bytes.
pub(super) enum Parsed {
    NeedMore,
    /// This many bytes that are no frame. They need not have been read yet.
    Other(usize),
    Frame(Record),
    /// Nothing after this can be trusted.
    Damaged(String),
}

/// Something that Wireshark gives a frame number.
pub(super) struct Record {
    /// How many bytes of the file it takes.
    pub(super) length: usize,
    pub(super) time: Option<Time>,
    pub(super) interface: u32,
    pub(super) content: Content,
}

pub(super) enum Content {
    /// `data` counts from the record's start; `original` is the length on the wire.
    Packet {
        link: Linktype,
        data: Range<usize>,
        original: usize,
    },
    Unreadable(Skip),
    /// A custom block or a log entry.
    NoPacket,
}

impl Record {
    pub(super) fn opaque(length: usize, content: Content) -> Parsed {
        Parsed::Frame(Record { length, time: None, interface: 0, content })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Order {
    #[default]
    Little,
    Big,
}

impl Order {
    /// The `N` bytes at `at`, most significant first.
    fn field<const N: usize>(self, bytes: &[u8], at: usize) -> Option<[u8; N]> {
        let mut field = *bytes.get(at..)?.first_chunk::<N>()?;
        if self == Order::Little {
            field.reverse();
        }
        Some(field)
    }

    pub(super) fn u16(self, bytes: &[u8], at: usize) -> Option<u16> {
        self.field(bytes, at).map(u16::from_be_bytes)
    }

    pub(super) fn u32(self, bytes: &[u8], at: usize) -> Option<u32> {
        self.field(bytes, at).map(u32::from_be_bytes)
    }

    pub(super) fn i64(self, bytes: &[u8], at: usize) -> Option<i64> {
        self.field(bytes, at).map(i64::from_be_bytes)
    }
}
