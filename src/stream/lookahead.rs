//! Lets data overtake the packets that acknowledge it.
//!
//! A mirror port, two interfaces or two clocks can show an acknowledgment before its data. Only
//! reading on tells that from a loss. Meanwhile the segments of all connections queue here, so
//! that a real loss does not change their order.

use std::collections::{BTreeSet, VecDeque};
use std::hash::BuildHasher;
use std::net::SocketAddr;
use std::time::Duration;

use foldhash::quality::FixedState;

use super::flow::{Flow, Span, WINDOW, Wanted, distance};
use super::output::Output;
use super::table::{Offer, Table};
use crate::capture::{Segment, Time};

/// How far it reads on in capture time, unless the inputs' clocks may differ more, and in memory.
const REACH: Duration = Duration::from_secs(1);
const MAX_MEMORY: usize = 16 << 20;

/// A direction, the end of a segment's sequence numbers, and its serial number in the queue.
type Entry = (u64, u32, u64);

#[derive(Default)]
pub(super) struct Lookahead {
    reach: Duration,
    /// The segment whose turn it is, then the one that must precede it, and so on.
    due: Vec<Segment<'static>>,
    /// With empty slots for those that went early, though never at the front.
    queue: VecDeque<Option<Segment<'static>>>,
    /// The serial number of the queue's first slot.
    front: u64,
    index: BTreeSet<Entry>,
    memory: usize,
    /// Frames up to this one wait for nothing.
    hurried: u64,
}

/// Stands for what `from` sends on the segment's flow. It is quick to compare, and a collision
/// could only let a segment go early.
fn direction(segment: &Segment<'_>, from: SocketAddr) -> u64 {
    FixedState::default().hash_one((Flow::of(segment), from == segment.src.min(segment.dst)))
}

/// None for a segment that takes no sequence numbers, as it fills no hole.
fn entry(segment: &Segment<'_>, serial: u64) -> Option<Entry> {
    let end = segment.end_seq();
    (end != segment.seq).then(|| (direction(segment, segment.src), end, serial))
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
        self.index.extend(entry(segment, self.front + self.queue.len() as u64));
        self.memory += segment.footprint();
        self.queue.push_back(Some(segment.to_owned()));
    }

    /// Whether the tap that shows this SYN has already shown data with its addresses and ports.
    fn holds_predecessor(&self, syn: &Segment<'_>) -> bool {
        const LOOKED_AT: usize = 64;
        let sent = |from| {
            let direction = direction(syn, from);
            self.index.range((direction, 0, 0)..=(direction, u32::MAX, u64::MAX)).take(LOOKED_AT)
        };
        let queued =
            sent(syn.src).chain(sent(syn.dst)).filter_map(|&(.., serial)| self.get(serial));
        let due = self.due.first().filter(|due| Flow::of(due) == Flow::of(syn));
        queued.chain(due).any(|earlier| !earlier.syn && earlier.place.tap == syn.place.tap)
    }

    /// Passes on all that need not wait, as long as the output has room.
    pub(super) fn run(&mut self, now: Time, table: &mut Table, out: &mut Output) {
        while !out.is_full() {
            if self.due.is_empty() {
                let first = self.take(self.front);
                self.due.extend(first);
            }
            let (Some(turn), Some(segment)) = (self.due.first(), self.due.last()) else { return };
            let overdue = now.since(turn.place.time) > self.reach
                || self.memory + self.queue.len() * size_of::<Segment>() > MAX_MEMORY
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
        let direction = direction(segment, from);
        let at = |end, serial| (direction, end, serial);
        let first = span.start.wrapping_add(1);
        let ahead = self.index.range(at(first, 0)..=at(u32::MAX, u64::MAX)).next();
        let &(.., end, serial) =
            ahead.or_else(|| self.index.range(at(0, 0)..at(first, 0)).next())?;
        let start = self.get(serial)?.seq;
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

    fn get(&self, serial: u64) -> Option<&Segment<'static>> {
        self.queue.get((serial - self.front) as usize)?.as_ref()
    }

    fn take(&mut self, serial: u64) -> Option<Segment<'static>> {
        let segment = self.queue.get_mut((serial - self.front) as usize)?.take()?;
        if let Some(entry) = entry(&segment, serial) {
            self.index.remove(&entry);
        }
        while self.queue.pop_front_if(|slot| slot.is_none()).is_some() {
            self.front += 1;
        }
        Some(segment)
    }
}
