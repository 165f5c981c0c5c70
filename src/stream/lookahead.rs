//! Lets data overtake the packets that acknowledge it.
//!
//! A mirror port, two interfaces or two clocks can show an acknowledgment before its data. Only
//! reading on tells that from a loss. Meanwhile the segments of all connections queue here, so
//! that a real loss does not change their order.

use std::collections::{BTreeMap, BTreeSet};
use std::net::SocketAddr;
use std::time::Duration;

use super::flow::{Flow, Span, WINDOW, Wanted, distance};
use super::output::Output;
use super::table::{Offer, Table};
use crate::capture::{Segment, Time};

/// How far it reads on: in capture time, unless the inputs' clocks may differ more, and in memory.
const REACH: Duration = Duration::from_secs(1);
const MAX_MEMORY: usize = 4 << 20;

/// A direction, the end of a segment's sequence numbers, and its place in the queue.
type Entry = (Flow, bool, u32, u64);

#[derive(Default)]
pub(super) struct Lookahead {
    reach: Duration,
    /// The segment whose turn it is, then the one that must precede it, and so on.
    due: Vec<Segment<'static>>,
    queue: BTreeMap<u64, Segment<'static>>,
    /// The queued segments that take sequence numbers.
    index: BTreeSet<Entry>,
    serial: u64,
    memory: usize,
    /// Frames up to this one wait for nothing.
    hurried: u64,
}

fn entry(segment: &Segment<'_>, from: SocketAddr, end: u32, serial: u64) -> Entry {
    (Flow::of(segment), from == segment.src.min(segment.dst), end, serial)
}

impl Lookahead {
    pub(super) fn new(skew: Duration) -> Lookahead {
        Lookahead { reach: REACH.max(skew), ..Lookahead::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.due.is_empty() && self.queue.is_empty()
    }

    /// Ends the waits of all frames up to this one.
    pub(super) fn hurry(&mut self, frame: u64) {
        self.hurried = self.hurried.max(frame);
    }

    /// Passes a segment on, or queues it for `run`.
    #[inline]
    pub(super) fn push(&mut self, segment: &Segment<'_>, table: &mut Table, out: &mut Output) {
        if !self.is_empty() || !matches!(table.offer(segment, true, out), Offer::Taken) {
            self.enqueue(segment, table, out);
        }
    }

    fn enqueue(&mut self, segment: &Segment<'_>, table: &mut Table, out: &mut Output) {
        if segment.is_first_syn() && self.holds_predecessor(segment) {
            // The next connection's data must not fill the holes of the last.
            self.hurry(segment.place.frame - 1);
            self.run(segment.place.time, table, out);
        }
        self.serial += 1;
        if segment.end_seq() != segment.seq {
            self.index.insert(entry(segment, segment.src, segment.end_seq(), self.serial));
        }
        self.memory += segment.footprint();
        self.queue.insert(self.serial, segment.to_owned());
    }

    /// Whether the tap that shows this SYN has already shown data with its addresses and ports.
    fn holds_predecessor(&self, syn: &Segment<'_>) -> bool {
        const LOOKED_AT: usize = 64;
        let flow = Flow::of(syn);
        let entries = self.index.range((flow, false, 0, 0)..=(flow, true, u32::MAX, u64::MAX));
        let queued = entries.take(LOOKED_AT).filter_map(|(.., serial)| self.queue.get(serial));
        let due = self.due.first().filter(|due| Flow::of(due) == flow);
        queued.chain(due).any(|earlier| !earlier.syn && earlier.place.tap == syn.place.tap)
    }

    /// Passes on all that need not wait, as long as the output has room.
    pub(super) fn run(&mut self, now: Time, table: &mut Table, out: &mut Output) {
        while !out.is_full() {
            if self.due.is_empty() {
                let first = self.queue.keys().next().copied().and_then(|first| self.take(first));
                self.due.extend(first);
            }
            let (Some(turn), Some(segment)) = (self.due.first(), self.due.last()) else { return };
            let overdue = now.since(turn.place.time) > self.reach
                || self.memory > MAX_MEMORY
                || turn.place.frame <= self.hurried;
            let mut offer = table.offer(segment, true, out);
            if let Offer::Wait(wanted) = offer {
                if let Some(serial) = self.find_wanted(segment, wanted) {
                    self.promote(serial);
                    continue;
                } else if overdue {
                    offer = table.offer(segment, false, out);
                }
            }
            let (Offer::Taken, time) = (offer, turn.place.time) else { return };
            self.memory -= self.due.pop().map_or(0, |taken| taken.footprint());
            if self.due.is_empty() {
                table.expire(time, out);
            }
        }
    }

    fn find_wanted(&self, segment: &Segment<'_>, wanted: Wanted) -> Option<u64> {
        let own = wanted.own.and_then(|span| self.find(segment, segment.src, span));
        own.or_else(|| self.find(segment, segment.dst, wanted.peer?))
    }

    /// The queued segment that `from` sent first within `span`, on the flow of `segment`.
    fn find(&self, segment: &Segment<'_>, from: SocketAddr, span: Span) -> Option<u64> {
        let at = |end, serial| entry(segment, from, end, serial);
        let first = span.start.wrapping_add(1);
        let ahead = self.index.range(at(first, 0)..=at(u32::MAX, u64::MAX)).next();
        let &(.., end, serial) =
            ahead.or_else(|| self.index.range(at(0, 0)..at(first, 0)).next())?;
        let start = self.queue.get(&serial)?.seq;
        (distance(span.start, end) > 0 && distance(start, span.end) > 0).then_some(serial)
    }

    fn promote(&mut self, serial: u64) {
        let (Some(mut early), Some(waiting)) = (self.take(serial), self.due.last()) else { return };
        // If each acknowledges the other, the later in the capture is a retransmission, whose
        // sender had not seen the other when it first sent the data.
        let circular = |ack| (1..WINDOW.into()).contains(&distance(waiting.seq, ack));
        if early.src != waiting.src && !early.syn && !waiting.syn && early.ack.is_some_and(circular)
        {
            early.ack = Some(waiting.seq);
        }
        self.due.push(early);
    }

    fn take(&mut self, serial: u64) -> Option<Segment<'static>> {
        let segment = self.queue.remove(&serial)?;
        self.index.remove(&entry(&segment, segment.src, segment.end_seq(), serial));
        Some(segment)
    }
}
