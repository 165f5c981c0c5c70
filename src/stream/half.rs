//! One direction of a connection: puts its segments in order, and gives up on holes.
//!
//! Offsets count from the first byte of the stream, or from where the capture joined it.

use std::collections::BTreeMap;
use std::ops::Range;

use super::flow::{Span, WINDOW, distance};
use super::framer::{Framer, Provenance};
use super::output::{Trouble, Voice};
use super::{GapCause, TcpEvent};
use crate::capture::{Place, Segment};

/// A segment that waits behind a hole.
struct Held {
    segment: Segment<'static>,
    acknowledged: u64,
}

/// The memory that holding a segment takes, in a map whose nodes may be half empty.
fn footprint(segment: &Segment<'_>) -> usize {
    segment.footprint() + size_of::<Held>()
}

pub(super) struct Half {
    /// Whether a packet of this direction has been captured.
    pub(super) seen: bool,
    /// The sequence number of offset 0, and whether that is the stream's true start.
    base: Option<u32>,
    from_start: bool,
    /// The offset of the next byte for the framer. A FIN takes one.
    next: i64,
    /// How much is known to have been sent, and how much the peer has acknowledged.
    sent: i64,
    acknowledged: Option<i64>,
    /// Holes below this offset are waited for no longer, for this reason, since this frame.
    written_off: i64,
    write_off: (GapCause, Place),
    /// Gaps have been announced up to here. Such a hole is passed only when data after it comes,
    /// so that data which the capture shows very late is still read.
    announced: i64,
    /// The latest hole that was passed.
    passed: Range<i64>,
    held: BTreeMap<i64, Held>,
    held_bytes: usize,
    /// The frame that filled a hole, while the segments behind it are released.
    filler: Option<Place>,
    /// The frame that last brought data in order, or began the wait behind a hole.
    pub(super) progress: Place,
    pub(super) fin: Option<Place>,
    pub(super) framer: Framer,
}

impl Half {
    pub(super) fn new() -> Half {
        Half {
            seen: false,
            base: None,
            from_start: false,
            next: 0,
            sent: 0,
            acknowledged: None,
            written_off: 0,
            write_off: (GapCause::LostSegment, Place::default()),
            announced: 0,
            passed: 0..0,
            held: BTreeMap::new(),
            held_bytes: 0,
            filler: None,
            progress: Place::default(),
            fin: None,
            framer: Framer::from_start(),
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.held_bytes + self.framer.memory()
    }

    pub(super) fn has_hole(&self) -> bool {
        !self.held.is_empty()
    }

    /// Whether no data has been taken or missed yet.
    pub(super) fn is_fresh(&self) -> bool {
        self.next == 0 && self.announced == 0 && !self.has_hole()
    }

    /// The sequence number of the stream's first byte, if the handshake gave it.
    pub(super) fn start(&self) -> Option<u32> {
        self.base.filter(|_| self.from_start)
    }

    /// Learns from the handshake where the stream begins.
    pub(super) fn begin_at(&mut self, seq: u32) {
        if self.is_fresh() && self.start() != Some(seq) {
            *self = Half { seen: self.seen, base: Some(seq), from_start: true, ..Half::new() };
        }
    }

    /// Joins the stream at `seq`, unless a place in it is known already.
    #[inline]
    pub(super) fn join_at(&mut self, seq: u32, owes_open: bool) {
        if self.base.is_none() {
            (self.base, self.framer) = (Some(seq), Framer::from_middle(owes_open));
        }
    }

    #[inline]
    fn offset(&self, seq: u32) -> Option<i64> {
        // Measured from the highest offset, so that a stream can be longer than 4 GiB.
        Some(self.sent + distance(self.seq(self.sent)?, seq))
    }

    #[inline]
    fn seq(&self, offset: i64) -> Option<u32> {
        Some(self.base?.wrapping_add(offset as u32))
    }

    /// Whether `seq` can be of this stream. None if no place in it is known.
    #[inline]
    pub(super) fn contains(&self, seq: u32) -> Option<bool> {
        let window = i64::from(WINDOW);
        let low = if self.from_start { -1 } else { -window };
        Some((low..=self.sent + window).contains(&self.offset(seq)?))
    }

    /// Whether the stream is known to have been sent up to `seq`.
    pub(super) fn reaches(&self, seq: u32) -> bool {
        self.offset(seq).is_some_and(|offset| offset <= self.sent)
    }

    /// The sequence number of the next byte that is needed.
    pub(super) fn next_seq(&self) -> Option<u32> {
        self.seq(self.next).filter(|_| self.fin.is_none())
    }

    /// The data before `seq` that has neither come nor been given up.
    #[inline]
    pub(super) fn lacks_before(&self, seq: u32) -> Option<Span> {
        let Some(offset) = self.offset(seq) else { return Some(Span::before(seq)) };
        if offset <= self.next.max(self.written_off) || !self.seen || !self.contains(seq)? {
            return None;
        }
        Some(Span { start: self.next_seq()?, end: seq })
    }

    /// Notes the peer's acknowledgment. Gives its offset, and whether it is news.
    #[inline]
    pub(super) fn acknowledge(&mut self, ack: u32, place: Place) -> (u64, bool) {
        let Some(offset) = self.offset(ack).filter(|_| self.contains(ack) == Some(true)) else {
            return (0, false);
        };
        let news = Some(offset) > self.acknowledged;
        if news {
            self.acknowledged = Some(offset);
            self.sent = self.sent.max(offset);
            // The peer has those bytes, so they will not be sent again.
            self.give_up_to(offset, GapCause::LostSegment, place);
        }
        (offset.max(0).unsigned_abs(), news)
    }

    /// Waits no longer for the holes before the held segments.
    pub(super) fn give_up_held(&mut self, cause: GapCause, place: Place) {
        if let Some((&last, _)) = self.held.last_key_value() {
            self.give_up_to(last, cause, place);
        }
    }

    /// Waits no longer for anything.
    pub(super) fn give_up_all(&mut self, place: Place) {
        self.give_up_to(self.sent, GapCause::LostSegment, place);
    }

    #[inline]
    fn give_up_to(&mut self, offset: i64, cause: GapCause, place: Place) {
        if offset > self.written_off.max(self.next) {
            (self.written_off, self.write_off) = (offset, (cause, place));
        }
    }

    /// Takes a segment, and says whether it brought new data or a new FIN. `release` must follow.
    #[inline]
    pub(super) fn accept(
        &mut self,
        segment: &Segment<'_>,
        acknowledged: u64,
        voice: &mut Voice,
    ) -> bool {
        let Some(mut start) = self.offset(segment.data_seq()) else { return false };
        let length = i64::from(segment.data_len()) + i64::from(segment.fin && !segment.rst);
        if length == 0 {
            if start > self.sent && start - self.sent <= WINDOW.into() {
                self.sent = start;
            }
            return false;
        }
        // The place where the capture joined was only a guess: from an acknowledgment, which may
        // be captured first, or from a keepalive probe, which is one too low.
        if !self.from_start && self.is_fresh() && (start < 0 || start == 1 && length > 1) {
            self.base = Some(segment.data_seq());
            (self.sent, self.written_off, self.acknowledged) = (0, 0, None);
            start = 0;
        }
        if self.fin.is_some() || start + length <= self.next {
            // A single byte is a keepalive probe.
            let never_read = start < 0 || self.passed.contains(&start);
            if never_read && segment.payload.len() > 1 {
                voice.out.warn_once(Trouble::LateData, segment.place, || {
                    "TCP data comes too long after the data that follows it, and is left out".into()
                });
            }
            return false;
        }
        self.sent = self.sent.max(start + length);
        if start > self.next {
            return self.hold(start, segment, acknowledged);
        }
        let mut acknowledged = acknowledged;
        if let Some((_, behind)) = self.held.first_key_value() {
            // A retransmission acknowledges more than its sender knew when it first sent the data.
            acknowledged = acknowledged.min(behind.acknowledged);
            self.filler = Some(segment.place);
        }
        self.consume(start, segment, segment.place, acknowledged, voice);
        true
    }

    fn hold(&mut self, start: i64, segment: &Segment<'_>, acknowledged: u64) -> bool {
        let extent =
            |segment: &Segment<'_>| (segment.payload.len(), segment.data_len(), segment.fin);
        if self.held.get(&start).is_some_and(|old| extent(&old.segment) >= extent(segment)) {
            return false;
        }
        if !self.has_hole() {
            self.progress = segment.place;
        }
        let behind = self.held.range(start..).next();
        let acknowledged =
            behind.map_or(acknowledged, |(_, held)| acknowledged.min(held.acknowledged));
        self.held_bytes += footprint(segment);
        let replaced = self.held.insert(start, Held { segment: segment.to_owned(), acknowledged });
        self.held_bytes -= replaced.map_or(0, |old| footprint(&old.segment));
        true
    }

    /// Gives the framer what is new in a segment that begins at or before `next`.
    #[inline]
    fn consume(
        &mut self,
        start: i64,
        segment: &Segment<'_>,
        place: Place,
        acknowledged: u64,
        voice: &mut Voice,
    ) {
        let end = start + i64::from(segment.data_len());
        if end < self.next {
            return;
        }
        self.progress = place;
        let fresh = segment.payload.get((self.next - start) as usize..).unwrap_or_default();
        let from = Provenance { frame: segment.place.frame, place, acknowledged };
        self.framer.push(fresh, from, &segment.fragments, voice);
        self.next += fresh.len() as i64;
        if self.next < end {
            self.pass_hole(end, (GapCause::SnapLength, place), voice);
        }
        if segment.fin {
            self.next += 1;
            self.fin = Some(place);
            (self.held, self.held_bytes) = Default::default();
            voice.session.first_fin.get_or_insert(voice.from);
            self.framer.finish(true, voice);
            voice.event(place, TcpEvent::Fin { from: voice.from, acknowledged });
        }
    }

    /// Delivers the held segments and the gaps that are due. False if the output filled up first.
    #[inline]
    pub(super) fn release(&mut self, voice: &mut Voice) -> bool {
        if !self.has_hole() && self.written_off <= self.next {
            return true;
        }
        self.release_due(voice)
    }

    fn release_due(&mut self, voice: &mut Voice) -> bool {
        while let Some(entry) = self.held.first_entry()
            && *entry.key() <= self.next.max(self.written_off)
        {
            if voice.out.is_full() {
                return false;
            }
            let (start, Held { segment, acknowledged }) = entry.remove_entry();
            self.held_bytes -= footprint(&segment);
            if start > self.next {
                self.filler = None;
                self.passed = self.next..start;
                self.pass_hole(start, (self.write_off.0, segment.place), voice);
            }
            // As in Wireshark, data is read at the frame that closed the last hole before it.
            let later = |filler: &Place| {
                filler.frame > segment.place.frame && filler.tap.file == segment.place.tap.file
            };
            let place = self.filler.filter(later).unwrap_or(segment.place);
            self.filler = self.filler.map(|_| place);
            self.consume(start, &segment, place, acknowledged, voice);
        }
        self.filler = None;
        self.announce_written_off(voice);
        true
    }

    /// Tells of a hole that no captured data follows yet.
    fn announce_written_off(&mut self, voice: &mut Voice) {
        let told = self.announced.max(self.next);
        // A single number between messages is a FIN that the capture missed.
        let only_fin = self.written_off == told + 1 && !self.framer.holds_bytes();
        if self.written_off <= told || only_fin || !self.seen || self.fin.is_some() {
            return;
        }
        if self.framer.holds_bytes() && self.announced <= self.next {
            self.passed = self.next..self.written_off;
            self.pass_hole(self.written_off, self.write_off, voice);
        } else {
            self.announce(self.written_off, self.write_off, voice);
        }
    }

    fn announce(&mut self, end: i64, (cause, place): (GapCause, Place), voice: &mut Voice) {
        let told = self.announced.max(self.next);
        if end > told {
            voice.gap(place, cause, Some(end.abs_diff(told)));
            self.announced = end;
        }
    }

    fn pass_hole(&mut self, end: i64, why: (GapCause, Place), voice: &mut Voice) {
        self.framer.reach_hole(voice);
        self.announce(end, why, voice);
        self.framer.pass_hole(end.abs_diff(self.next), voice);
        self.next = end;
    }

    /// Lets go of an unfinished message, to free its memory.
    pub(super) fn drop_unfinished(&mut self, place: Place, voice: &mut Voice) {
        self.framer.reach_hole(voice);
        if self.framer.holds_bytes() {
            voice.gap(place, GapCause::Limit, None);
            self.framer.pass_hole(0, voice);
        }
        self.framer.free();
    }
}
