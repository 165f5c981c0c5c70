//! Cuts one direction's bytes into messages, and finds its way back after a hole or garbage.

use std::collections::VecDeque;

use super::boundary::{self, Cut, Cutter, FIRST_BYTE, HEADER, Seams, Urgency, Verdict};
use super::output::{Position, Voice};
use super::{GapCause, TcpEvent};
use crate::capture::Place;

/// A larger buffer is freed once it is empty.
const KEPT_BYTES: usize = 4096;
const KEPT_MARKS: usize = 16;
/// How many frames are listed for a message whose start was lost.
const MAX_TAIL_FRAMES: usize = 64;

/// Where some bytes came from.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Provenance {
    /// The frame that held them.
    pub(super) frame: u64,
    /// The frame that let them be read, which is a later one if they came out of order.
    pub(super) place: Place,
    pub(super) acknowledged: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    start: u64,
    end: u64,
    from: Provenance,
}

#[derive(Debug)]
enum State {
    Aligned(Cutter),
    /// In a damaged message, which ends at this offset and has been delivered.
    Skipping(u64),
    Hunting(Box<Hunt>),
}

/// A search for the next boundary.
#[derive(Debug, Default)]
struct Hunt {
    /// What the skipped bytes are, until that has been told.
    untold: Option<Skipped>,
    /// Whether the boundary was lost by the capture rather than by the sender.
    blameless: bool,
    skipped: u64,
    frames: Vec<u64>,
    first: Provenance,
    /// The latest frame, which need not hold the last bytes.
    last: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Skipped {
    /// The end of a message whose start is lost, with the gap to announce if none has been.
    Tail(Option<GapCause>),
    Garbage([u8; 4]),
}

#[derive(Debug)]
pub(super) struct Framer {
    state: State,
    /// The bytes from `offset` on that are not yet delivered, and where they came from.
    buffer: Vec<u8>,
    marks: VecDeque<Mark>,
    offset: u64,
    /// After a guessed boundary, the end of the bytes that the guess rests on. Garbage is not
    /// blamed on the sender until a message has ended beyond them.
    probation: Option<u64>,
    /// Whether a message has been read in the clear, other than the first of a session.
    plain: bool,
    /// The session's start was captured but not this direction's, so its Open may be lost.
    owes_open: bool,
}

fn hunt(untold: Option<Skipped>, blameless: bool) -> State {
    State::Hunting(Box::new(Hunt { untold, blameless, ..Hunt::default() }))
}

impl Framer {
    /// For a stream of which the first byte is known.
    pub(super) fn from_start() -> Framer {
        let (buffer, marks) = Default::default();
        let state = State::Aligned(Cutter::default());
        Framer { state, buffer, marks, offset: 0, probation: None, plain: false, owes_open: false }
    }

    pub(super) fn from_middle(owes_open: bool) -> Framer {
        let state = hunt(Some(Skipped::Tail(Some(GapCause::LateStart))), true);
        Framer { state, owes_open, ..Framer::from_start() }
    }

    pub(super) fn memory(&self) -> usize {
        self.buffer.capacity() + self.marks.capacity() * size_of::<Mark>()
    }

    pub(super) fn holds_bytes(&self) -> bool {
        !self.buffer.is_empty()
    }

    /// Whether `settle` may have something to tell.
    pub(super) fn is_unsettled(&self) -> bool {
        match &self.state {
            State::Aligned(cutter) => cutter.suspect && self.holds_bytes(),
            State::Skipping(_) => false,
            State::Hunting(hunt) => self.holds_bytes() || hunt.skipped > 0 && hunt.untold.is_some(),
        }
    }

    /// Takes the next bytes of the stream. `fragments` are further frames that held them.
    #[inline]
    pub(super) fn push(
        &mut self,
        bytes: &[u8],
        from: Provenance,
        fragments: &[u64],
        voice: &mut Voice,
    ) {
        if bytes.is_empty() || voice.session.encrypted {
            return;
        }
        let start = self.offset + self.buffer.len() as u64;
        let end = start + bytes.len() as u64;
        self.marks.push_back(Mark { start, end, from });
        for &frame in fragments {
            self.marks.push_back(Mark { start, end, from: Provenance { frame, ..from } });
        }
        if self.buffer.is_empty() {
            let used = self.scan(bytes, Urgency::Wait, voice);
            self.buffer.extend_from_slice(&bytes[used..]);
        } else {
            self.buffer.extend_from_slice(bytes);
            self.scan_buffer(Urgency::Wait, voice);
        }
    }

    /// Ends any wait for bytes that would confirm a boundary.
    pub(super) fn settle(&mut self, voice: &mut Voice) {
        if self.is_unsettled() {
            self.scan_buffer(Urgency::Settle, voice);
            self.tell_skipped(voice);
        }
    }

    /// Delivers the whole messages ahead of a hole. Comes before the hole is announced.
    pub(super) fn reach_hole(&mut self, voice: &mut Voice) {
        self.scan_buffer(Urgency::Last, voice);
        if !matches!(&self.state, State::Hunting(hunt) if hunt.untold == Some(Skipped::Tail(None)))
        {
            self.tell_skipped(voice);
        }
    }

    /// Delivers the message that a hole of `length` bytes has damaged, and passes the hole.
    pub(super) fn pass_hole(&mut self, length: u64, voice: &mut Voice) {
        if self.holds_bytes() {
            // A guess that rests on a header alone must not make it skip the messages after it.
            let proven = self.probation.is_none() || self.buffer.len() >= 2 * HEADER;
            let stated = boundary::stated_length(&self.buffer).filter(|_| proven);
            let end = self.offset + stated.unwrap_or(self.buffer.len()) as u64;
            self.deliver_buffer(end, false, voice);
            self.state = if stated.is_some() { State::Skipping(end) } else { hunt(None, true) };
            self.offset += length;
            if stated.is_none() && length < HEADER as u64 {
                // The rest is of the message that was just delivered.
                return;
            }
        } else {
            self.offset += length;
        }
        self.owes_open = false;
        match &self.state {
            State::Skipping(end) if self.offset <= *end => {}
            State::Hunting(hunt) if hunt.untold == Some(Skipped::Tail(None)) => {}
            _ => self.state = hunt(Some(Skipped::Tail(None)), true),
        }
    }

    /// Delivers what is left. `fin`: nothing is missing, so an unfinished message was cut short.
    pub(super) fn finish(&mut self, fin: bool, voice: &mut Voice) {
        self.scan_buffer(if fin { Urgency::Fin } else { Urgency::Last }, voice);
        if self.holds_bytes() {
            let cut_by_sender = fin && self.probation.is_none();
            let stated = boundary::stated_length(&self.buffer).filter(|_| !cut_by_sender);
            let end = self.offset + stated.unwrap_or(self.buffer.len()) as u64;
            self.deliver_buffer(end, cut_by_sender, voice);
        }
        self.tell_skipped(voice);
        self.free();
    }

    /// Gives back the memory of empty buffers.
    pub(super) fn free(&mut self) {
        self.buffer.shrink_to_fit();
        self.marks.shrink_to_fit();
    }

    fn scan_buffer(&mut self, urgency: Urgency, voice: &mut Voice) {
        let mut buffer = std::mem::take(&mut self.buffer);
        let used = self.scan(&buffer, urgency, voice);
        buffer.drain(..used);
        self.buffer = buffer;
        if self.buffer.is_empty()
            && (self.buffer.capacity() > KEPT_BYTES || self.marks.capacity() > KEPT_MARKS)
        {
            self.free();
        }
    }

    /// Goes as far as it can through `bytes`, which begin at `offset`, and says how far that is.
    #[inline]
    fn scan(&mut self, bytes: &[u8], urgency: Urgency, voice: &mut Voice) -> usize {
        let start = self.offset;
        loop {
            let used = (self.offset - start) as usize;
            let rest = &bytes[used..];
            if rest.is_empty() {
                return used;
            }
            match &mut self.state {
                _ if voice.session.encrypted => self.advance(rest.len()),
                State::Aligned(cutter) => match cutter.cut(rest, urgency) {
                    Cut::Message(length) => {
                        *cutter = Cutter::default();
                        let end = self.offset + length as u64;
                        self.probation.take_if(|evidence| end > *evidence);
                        self.plain |= self.offset > 0 || length > HEADER;
                        self.deliver(&rest[..length], end, true, voice);
                    }
                    Cut::NeedMore if urgency < Urgency::Fin || rest.len() >= HEADER => return used,
                    Cut::NeedMore | Cut::Garbage => self.lose_framing(rest),
                    Cut::Tls => voice.encrypted(self.first_mark().from.place),
                },
                &mut State::Skipping(end) => {
                    self.advance(rest.len().min(end.saturating_sub(self.offset) as usize));
                    if self.offset >= end {
                        self.state = State::Aligned(Cutter::default());
                    }
                }
                State::Hunting(_) => {
                    if !self.hunt_step(rest, urgency, voice) {
                        return used;
                    }
                }
            }
        }
    }

    #[cold]
    fn lose_framing(&mut self, bytes: &[u8]) {
        self.state = if self.probation.is_some() {
            hunt(Some(Skipped::Tail(Some(GapCause::LostSegment))), true)
        } else {
            let found = std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0));
            hunt(Some(Skipped::Garbage(found)), false)
        };
        // Moving on at least one byte keeps the hunt from finding the same place again.
        self.skip(1);
    }

    /// Judges the place at `offset`. False if that needs more bytes.
    #[cold]
    fn hunt_step(&mut self, bytes: &[u8], urgency: Urgency, voice: &mut Voice) -> bool {
        let mark = self.first_mark();
        let left = (mark.end.saturating_sub(self.offset) as usize).clamp(1, bytes.len());
        let seams = Seams { at_start: mark.start == self.offset && left >= HEADER, left };
        if seams.at_start && !self.plain && boundary::is_tls(&bytes[..left]) {
            self.state = hunt(None, true);
            voice.encrypted(mark.from.place);
            return true;
        }
        match boundary::judge(bytes, seams) {
            Verdict::Undecided { .. } if urgency == Urgency::Wait => return false,
            Verdict::Yes | Verdict::Undecided { likely: true } => self.align(bytes, voice),
            Verdict::Undecided { .. } if urgency == Urgency::Settle && bytes.len() < 2 * HEADER => {
                return false;
            }
            Verdict::Undecided { .. } => self.skip(1),
            Verdict::No(1) => {
                self.skip(
                    bytes[1..left].iter().take_while(|&&byte| byte != FIRST_BYTE).count() + 1,
                );
            }
            Verdict::No(count) => self.skip(count),
        }
        true
    }

    fn align(&mut self, bytes: &[u8], voice: &mut Voice) {
        self.plain |= self.offset > 0;
        self.tell_skipped(voice);
        if std::mem::take(&mut self.owes_open) && boundary::begins_session(bytes) == Some(false) {
            voice.gap(self.first_mark().from.place, GapCause::LateStart, None);
        }
        if matches!(&self.state, State::Hunting(hunt) if hunt.blameless) {
            self.probation = Some(self.offset + bytes.len() as u64);
        }
        self.state = State::Aligned(Cutter::default());
    }

    fn skip(&mut self, count: usize) {
        let end = self.offset + count as u64;
        if let State::Hunting(hunt) = &mut self.state {
            for mark in self.marks.iter().take_while(|mark| mark.start < end) {
                if hunt.frames.is_empty() {
                    hunt.first = mark.from;
                }
                if hunt.frames.len() < MAX_TAIL_FRAMES
                    && hunt.frames.last() != Some(&mark.from.frame)
                {
                    hunt.frames.push(mark.from.frame);
                }
                if mark.from.place.frame > hunt.last.frame {
                    hunt.last = mark.from.place;
                }
            }
            hunt.skipped += count as u64;
        }
        self.advance(count);
    }

    fn tell_skipped(&mut self, voice: &mut Voice) {
        let State::Hunting(hunt) = &mut self.state else { return };
        if hunt.skipped == 0 || voice.session.encrypted {
            return;
        }
        match hunt.untold.take() {
            Some(Skipped::Tail(gap)) => {
                if let Some(cause) = gap {
                    voice.gap(hunt.first.place, cause, None);
                    self.owes_open = false;
                }
                let (place, acknowledged) = (hunt.last, hunt.first.acknowledged);
                let position = Position { place, end_offset: self.offset, acknowledged };
                voice.message(position, &[], false, hunt.frames.drain(..));
            }
            Some(Skipped::Garbage(found)) => {
                let event =
                    TcpEvent::FramingLost { from: voice.from, found, skipped: hunt.skipped };
                voice.event(hunt.first.place, event);
            }
            None => {}
        }
    }

    fn first_mark(&self) -> Mark {
        self.marks.front().copied().unwrap_or_default()
    }

    fn deliver_buffer(&mut self, end_offset: u64, complete: bool, voice: &mut Voice) {
        let buffer = std::mem::take(&mut self.buffer);
        self.deliver(&buffer, end_offset, complete, voice);
    }

    #[inline]
    fn deliver(&mut self, bytes: &[u8], end_offset: u64, complete: bool, voice: &mut Voice) {
        let end = self.offset + bytes.len() as u64;
        let sources =
            || self.marks.iter().take_while(|mark| mark.start < end).map(|mark| &mark.from);
        if let (Some(first), Some(last)) =
            (sources().next(), sources().max_by_key(|from| from.place.frame))
        {
            let position =
                Position { place: last.place, end_offset, acknowledged: first.acknowledged };
            voice.message(position, bytes, complete, sources().map(|from| from.frame));
        }
        self.advance(bytes.len());
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        self.offset += count as u64;
        while self.marks.front().is_some_and(|mark| mark.end <= self.offset) {
            self.marks.pop_front();
        }
    }
}
