//! A TCP segment and where it was captured.

use std::borrow::Cow;
use std::net::SocketAddr;

use super::ip::Network;
use super::layer::Bytes;
use super::{Skip, Time};

/// A point of capture. Two taps can see the same packet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tap {
    pub(crate) file: u32,
    pub(crate) interface: u32,
}

/// Where a frame is in the merge of all inputs, and in its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) frame: u64,
    pub(crate) time: Time,
    pub(crate) tap: Tap,
    pub(crate) file_frame: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Segment<'a> {
    pub(crate) place: Place,
    /// The earlier frames that held IP fragments of it.
    pub(crate) fragments: Cow<'a, [u64]>,
    pub(crate) src: SocketAddr,
    pub(crate) dst: SocketAddr,
    pub(crate) seq: u32,
    pub(crate) ack: Option<u32>,
    pub(crate) syn: bool,
    pub(crate) fin: bool,
    pub(crate) rst: bool,
    pub(crate) options: Options,
    pub(crate) payload: Cow<'a, [u8]>,
    /// How much more payload the snap length cut off.
    pub(crate) missing: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// RFC 2385
    pub(crate) md5: bool,
    /// RFC 5925
    pub(crate) ao: bool,
    /// TSval of RFC 7323
    pub(crate) timestamp: Option<u32>,
}

impl<'a> Segment<'a> {
    /// RFC 9293 3.1. Read by hand because a snap length may cut the header after its flags.
    /// The checksum is not verified: with offload it is wrong in every packet that a host sends.
    #[inline]
    pub(super) fn parse(
        bytes: Bytes<'a>,
        network: &Network,
        place: Place,
        fragments: &'a [u64],
    ) -> Result<Segment<'a>, Skip> {
        const FIXED: usize = 20;
        /// No offload makes a longer segment.
        const MAX_LENGTH: usize = 16 << 20;
        let [offset, flags] = bytes.array(12)?;
        let header = usize::from(offset >> 4) * 4;
        if header < FIXED || !(header..MAX_LENGTH).contains(&bytes.len()) {
            return Err(Skip::Malformed);
        }
        let (head, payload) = bytes.captured.split_at(header.min(bytes.captured.len()));
        Ok(Segment {
            place,
            fragments: fragments.into(),
            src: SocketAddr::new(network.src, bytes.u16(0)?),
            dst: SocketAddr::new(network.dst, bytes.u16(2)?),
            seq: bytes.u32(4)?,
            ack: (flags & 0x10 != 0).then_some(bytes.u32(8)?),
            fin: flags & 0x01 != 0,
            syn: flags & 0x02 != 0,
            rst: flags & 0x04 != 0,
            options: Options::parse(head.get(FIXED..).unwrap_or_default()),
            payload: payload.into(),
            missing: (bytes.len() - header - payload.len()) as u32,
        })
    }

    /// How many frames it took.
    pub(crate) fn frames(&self) -> u64 {
        1 + self.fragments.len() as u64
    }

    /// The payload's length on the wire. The text that a reset may carry is no stream data.
    pub(crate) fn data_len(&self) -> u32 {
        if self.rst { 0 } else { self.payload.len() as u32 + self.missing }
    }

    /// The sequence number of the first payload byte.
    pub(crate) fn data_seq(&self) -> u32 {
        self.seq.wrapping_add(self.syn.into())
    }

    /// The sequence number of the segment that follows it.
    pub(crate) fn end_seq(&self) -> u32 {
        self.data_seq().wrapping_add(self.data_len() + u32::from(self.fin))
    }

    /// Whether it is the first of the three-way handshake.
    pub(crate) fn is_first_syn(&self) -> bool {
        self.syn && self.ack.is_none()
    }

    pub(crate) fn to_owned(&self) -> Segment<'static> {
        let (fragments, payload) = (self.fragments.to_vec().into(), self.payload.to_vec().into());
        Segment { fragments, payload, ..*self }
    }

    /// Roughly how many bytes of memory an owned copy takes.
    pub(crate) fn footprint(&self) -> usize {
        size_of::<Segment>() + self.payload.len() + size_of_val(&*self.fragments)
    }
}

impl Options {
    #[inline]
    fn parse(mut bytes: &[u8]) -> Options {
        let mut options = Options::default();
        loop {
            let length = match *bytes {
                [1, ..] => 1,
                [8, 10, a, b, c, d, ..] => {
                    options.timestamp = Some(u32::from_be_bytes([a, b, c, d]));
                    10
                }
                [kind @ 2..=255, length @ 2..=255, ..] => {
                    options.md5 |= kind == 19;
                    options.ao |= kind == 29;
                    length
                }
                _ => return options,
            };
            bytes = bytes.get(length.into()..).unwrap_or_default();
        }
    }
}
