//! Where the stages of reassembly put their events and counts.

use std::net::SocketAddr;

use super::{Batch, Envelope, GapCause, SessionId, Side, Stamp, Stats, TcpEvent, Warning};
use crate::capture::{Place, Time};

const BATCH_SIZE: usize = 128 << 10;

impl From<Place> for Stamp {
    fn from(place: Place) -> Stamp {
        Stamp { frame: place.frame, time: place.time }
    }
}

/// Trouble that is told once, however often it happens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trouble {
    HeldBytes,
    OpenConnections,
    EmptyConnections,
    LateData,
    Contradiction,
}

#[derive(Default)]
pub(super) struct Output {
    pub(super) batch: Batch,
    pub(super) stats: Stats,
    pub(super) names: Vec<String>,
    /// The time of the first packet.
    pub(super) origin: Option<Time>,
    told: Vec<Trouble>,
    frames: Vec<u64>,
}

impl Output {
    pub(super) fn new(names: Vec<String>) -> Output {
        Output { names, ..Output::default() }
    }

    pub(super) fn is_full(&self) -> bool {
        self.batch.size() >= BATCH_SIZE
    }

    pub(super) fn warn_of_file(&mut self, at: Stamp, file: u32, text: &str) {
        let text = format!("{}: {text}", self.names[file as usize]);
        self.batch.push_warning(Warning { at, text });
    }

    pub(super) fn warn(&mut self, place: Place, text: &str) {
        let text = format!("frame {}: {text}", place.file_frame);
        self.warn_of_file(place.into(), place.tap.file, &text);
    }

    pub(super) fn warn_once(&mut self, trouble: Trouble, place: Place, text: impl Fn() -> String) {
        if !self.told.contains(&trouble) {
            self.told.push(trouble);
            self.warn(place, &text());
        }
    }
}

/// What both directions of a connection share.
pub(super) struct Session {
    pub(super) id: SessionId,
    pub(super) ends: [SocketAddr; 2],
    pub(super) encrypted: bool,
    pub(super) first_fin: Option<Side>,
}

/// A message's place in the capture and in its stream: see `Envelope`.
pub(super) struct Position {
    pub(super) place: Place,
    pub(super) end_offset: u64,
    pub(super) acknowledged: u64,
}

/// The output, as one direction of a session writes to it.
pub(super) struct Voice<'a> {
    pub(super) out: &'a mut Output,
    pub(super) session: &'a mut Session,
    pub(super) from: Side,
}

impl Voice<'_> {
    pub(super) fn event(&mut self, at: Place, event: TcpEvent) {
        self.out.batch.push_tcp(self.session.id, at.into(), event);
    }

    pub(super) fn gap(&mut self, at: Place, cause: GapCause, bytes: Option<u64>) {
        if !self.session.encrypted {
            self.event(at, TcpEvent::Gap { from: self.from, cause, bytes });
        }
    }

    pub(super) fn encrypted(&mut self, at: Place) {
        if !std::mem::replace(&mut self.session.encrypted, true) {
            self.event(at, TcpEvent::Encrypted);
        }
    }

    /// `frames` may come in any order.
    #[inline]
    pub(super) fn message(
        &mut self,
        position: Position,
        bytes: &[u8],
        complete: bool,
        frames: impl Iterator<Item = u64>,
    ) {
        if self.session.encrypted {
            return;
        }
        let Position { place, end_offset, acknowledged } = position;
        let envelope = Envelope {
            at: place.into(),
            origin: self.out.origin.unwrap_or_default(),
            file: place.tap.file,
            file_frame: place.file_frame,
            session: self.session.id,
            from: self.from,
            src: self.session.ends[self.from.index()],
            dst: self.session.ends[self.from.peer().index()],
            complete,
            end_offset,
            acknowledged,
        };
        let sorted = &mut self.out.frames;
        sorted.clear();
        sorted.extend(frames);
        if sorted.len() > 1 {
            sorted.sort_unstable();
            sorted.dedup();
        }
        self.out.batch.push_message(envelope, bytes, sorted);
    }
}
