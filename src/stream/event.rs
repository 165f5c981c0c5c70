//! What the reassembler tells the layers above it.

use std::net::SocketAddr;
use std::ops::Range;

use crate::capture::Time;

/// One TCP connection that carries PCEP. Numbered from 1 in order of appearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub(crate) struct SessionId(pub(crate) u32);

/// One end of a connection. `A` sent the SYN, or else the first packet seen; it implies no role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    A,
    B,
}

impl Side {
    pub(crate) const BOTH: [Side; 2] = [Side::A, Side::B];

    pub(crate) fn peer(self) -> Side {
        match self {
            Side::A => Side::B,
            Side::B => Side::A,
        }
    }

    pub(crate) fn index(self) -> usize {
        self as usize
    }
}

/// A packet's place in the capture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stamp {
    /// Counted from 1 over all packets; with several files, over their merge by time.
    pub(crate) frame: u64,
    pub(crate) time: Time,
}

/// Everything known about a message except its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Envelope {
    /// The packet that completed the message.
    pub(crate) at: Stamp,
    /// The time of the capture's first packet, from which relative times count.
    pub(crate) origin: Time,
    /// Which input that packet is from, and its number there.
    pub(crate) file: u32,
    pub(crate) file_frame: u64,
    pub(crate) session: SessionId,
    pub(crate) from: Side,
    pub(crate) src: SocketAddr,
    pub(crate) dst: SocketAddr,
    /// False if the capture lacks some of the bytes; those before the first hole are delivered,
    /// which may be none. If true with fewer bytes than the header says, the sender cut it short.
    pub(crate) complete: bool,
    /// The offset in the sender's byte stream just past this message.
    pub(crate) end_offset: u64,
    /// How much of the peer's byte stream the sender had acknowledged when it began to send this
    /// message. A peer's message with a greater `end_offset` may have crossed this one in flight.
    pub(crate) acknowledged: u64,
}

impl Envelope {
    /// The name of its file, if there are several.
    #[inline]
    pub(crate) fn file_among<'a>(&self, names: &'a [String]) -> Option<&'a str> {
        names.get(self.file as usize).filter(|_| names.len() > 1).map(String::as_str)
    }
}

/// A message as the reassembler cut it from the stream.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RawMessage<'a> {
    pub(crate) envelope: &'a Envelope,
    pub(crate) bytes: &'a [u8],
    /// Every frame that gave bytes, ascending.
    pub(crate) frames: &'a [u64],
}

/// How the segments of a connection are signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Authentication {
    /// RFC 2385
    Md5,
    /// RFC 5925
    Ao,
}

/// Why the capture lacks bytes that a speaker sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GapCause {
    /// The capture began inside a message.
    LateStart,
    LostSegment,
    SnapLength,
    /// Data was let go to keep memory bounded.
    Limit,
}

/// How a TCP connection ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// `Side` sent the first FIN.
    Fin(Side),
    Reset(Side),
    /// A new connection took the same addresses and ports; the end itself was not captured.
    Reused,
    /// It was forgotten to keep memory bounded.
    Evicted,
    /// It was still open when the capture ended. Stamped with the last frame of the file that
    /// showed it last, which with several files need not be the last of all.
    CaptureEnded,
}

/// Something that happened on a connection, other than a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TcpEvent {
    /// Comes before all else of a session. `handshake`: the capture holds the connection's start.
    Opened {
        ends: [SocketAddr; 2],
        handshake: bool,
    },
    /// The first packet from this side, with or without data. Until then the capture may be blind
    /// to that direction.
    Seen(Side),
    Authenticated(Authentication),
    /// TLS began; no further message can be read.
    Encrypted,
    /// The capture lacks bytes from this side, so whole messages may be missing. It comes before
    /// any message of the peer that acknowledges those bytes.
    Gap {
        from: Side,
        cause: GapCause,
        /// How many bytes are missing, where that is known.
        bytes: Option<u64>,
    },
    /// With nothing missing from the capture, the bytes where a message should begin are no PCEP
    /// header: the sender's own fault. Decoding goes on at the next header, `skipped` bytes later.
    FramingLost {
        from: Side,
        found: [u8; 4],
        skipped: u64,
    },
    /// A side sent a FIN, having `acknowledged` so much of its peer, who may still send.
    Fin {
        from: Side,
        acknowledged: u64,
    },
    /// Comes once and last for every session.
    Closed(Ending),
}

/// A flaw of the capture itself, such as a file cut short or a limit reached.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Warning {
    pub(crate) at: Stamp,
    /// Names the file, the place and the cause.
    pub(crate) text: String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    Message(RawMessage<'a>),
    Tcp { session: SessionId, at: Stamp, event: TcpEvent },
    Warning(&'a Warning),
}

#[derive(Debug)]
enum Stored {
    Message { envelope: Envelope, bytes: Range<usize>, frames: Range<usize> },
    Tcp(SessionId, Stamp, TcpEvent),
    Warning(Warning),
}

/// Events in order. It owns their bytes, so it can cross threads and be filled again.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    events: Vec<Stored>,
    bytes: Vec<u8>,
    frames: Vec<u64>,
}

impl Batch {
    pub(crate) fn clear(&mut self) {
        self.events.clear();
        self.bytes.clear();
        self.frames.clear();
    }

    /// Roughly how many bytes of memory the events take.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len() + self.events.len() * size_of::<Stored>()
    }

    pub(crate) fn push_message(&mut self, envelope: Envelope, bytes: &[u8], frames: &[u64]) {
        let (first_byte, first_frame) = (self.bytes.len(), self.frames.len());
        self.bytes.extend_from_slice(bytes);
        self.frames.extend_from_slice(frames);
        self.events.push(Stored::Message {
            envelope,
            bytes: first_byte..self.bytes.len(),
            frames: first_frame..self.frames.len(),
        });
    }

    pub(crate) fn push_tcp(&mut self, session: SessionId, at: Stamp, event: TcpEvent) {
        self.events.push(Stored::Tcp(session, at, event));
    }

    pub(crate) fn push_warning(&mut self, warning: Warning) {
        self.events.push(Stored::Warning(warning));
    }

    pub(crate) fn get(&self, index: usize) -> Option<Event<'_>> {
        Some(match self.events.get(index)? {
            Stored::Message { envelope, bytes, frames } => Event::Message(RawMessage {
                envelope,
                bytes: &self.bytes[bytes.clone()],
                frames: &self.frames[frames.clone()],
            }),
            &Stored::Tcp(session, at, event) => Event::Tcp { session, at, event },
            Stored::Warning(warning) => Event::Warning(warning),
        })
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Event<'_>> {
        (0..).map_while(|index| self.get(index))
    }
}
