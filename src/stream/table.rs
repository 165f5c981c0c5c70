//! All connections: which one a segment is of, their timers, and the limits on their memory.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use foldhash::HashMap;

use super::connection::Connection;
use super::flow::{Flow, Span, Wanted};
use super::output::{Output, Trouble};
use super::{Ending, SessionId};
use crate::capture::{Place, Segment, Time};

/// Out-of-order data and unfinished messages, over all connections.
pub(super) const MAX_HELD: usize = 16 << 20;
pub(super) const MAX_OPEN: usize = 32_768;
/// Sessions that never carried data, such as refused connections.
pub(super) const MAX_EMPTY: usize = 10_000;
/// Closed connections are remembered so that late copies of their packets are known as such.
const MAX_CLOSED: usize = 4096;
const MAX_PER_FLOW: usize = 32;

/// One connection among those of its flow.
type Key = (Flow, SessionId);

/// What became of a segment.
pub(super) enum Offer {
    Taken,
    /// Not taken, as this data should come first.
    Wait(Wanted),
    /// Not taken, as the output is full.
    Full,
}

/// What is kept up to date about the connections as they change.
#[derive(Default)]
struct Ledger {
    /// How far the inputs' clocks may be apart; zero for one input.
    skew: Duration,
    held: usize,
    open: usize,
    empty: usize,
    /// At most one for each connection.
    deadlines: BTreeSet<(Time, Key)>,
    /// Connections with more to deliver than the output had room for. They go before all else.
    backlog: VecDeque<Key>,
    closed: VecDeque<Key>,
}

impl Ledger {
    /// Every change to a connection goes through here, and is followed by what it releases.
    #[inline]
    fn change<T>(
        &mut self,
        flow: Flow,
        connection: &mut Connection,
        out: &mut Output,
        change: impl FnOnce(&mut Connection, &mut Output) -> T,
    ) -> T {
        let (key, closed, used) =
            ((flow, connection.id()), connection.is_closed(), connection.used);
        let deadline = connection.deadline(self.skew);
        self.held -= connection.memory();
        let result = change(connection, out);
        if !connection.release(out) {
            self.backlog.push_back(key);
        }
        self.held += connection.memory();
        self.empty -= usize::from(connection.used && !used);
        let next_deadline = connection.deadline(self.skew);
        if next_deadline != deadline {
            if let Some(time) = deadline {
                self.deadlines.remove(&(time, key));
            }
            self.deadlines.extend(next_deadline.map(|time| (time, key)));
        }
        if connection.is_closed() && !closed {
            self.open -= 1;
            self.closed.push_back(key);
        }
        result
    }
}

#[derive(Default)]
pub(super) struct Table {
    /// The connections that have had each flow's addresses and ports, oldest first.
    flows: HashMap<Flow, Vec<Connection>>,
    ledger: Ledger,
    sessions: u32,
}

impl Table {
    pub(super) fn new(skew: Duration) -> Table {
        Table { ledger: Ledger { skew, ..Ledger::default() }, ..Table::default() }
    }

    pub(super) fn has_backlog(&self) -> bool {
        !self.ledger.backlog.is_empty()
    }

    pub(super) fn has_deadlines(&self) -> bool {
        !self.ledger.deadlines.is_empty()
    }

    pub(super) fn knows(&self, flow: &Flow) -> bool {
        self.flows.contains_key(flow)
    }

    /// Takes a segment, unless `patient` and something should come before it.
    #[inline]
    pub(super) fn offer(
        &mut self,
        segment: &Segment<'_>,
        patient: bool,
        out: &mut Output,
    ) -> Offer {
        if self.has_backlog() {
            return Offer::Full;
        }
        let flow = Flow::of(segment);
        let connections = self.flows.get_mut(&flow).map_or(&mut [][..], Vec::as_mut_slice);
        let Some(index) = owner(connections, segment) else {
            return self.offer_first(flow, segment, patient, out);
        };
        let (connection, several_files) = (&mut connections[index], !self.ledger.skew.is_zero());
        if several_files && !connection.believes(segment, out) {
            out.stats.skip_tcp(segment);
            return Offer::Taken;
        }
        if patient {
            let wanted = connection.wants(segment, several_files);
            if wanted.any() {
                return Offer::Wait(wanted);
            }
        }
        let accepted = self.ledger.change(flow, connection, out, |c, out| c.accept(segment, out));
        self.count(accepted, segment, out)
    }

    #[inline]
    fn count(&mut self, repeated: Option<bool>, segment: &Segment<'_>, out: &mut Output) -> Offer {
        let Some(repeated) = repeated else { return Offer::Full };
        out.stats.pcep_frames += segment.frames();
        out.stats.duplicates += if repeated { segment.frames() } else { 0 };
        if self.ledger.held > MAX_HELD && !self.has_backlog() {
            self.shed(segment.place, out);
        }
        Offer::Taken
    }

    /// A segment that is of no known connection.
    #[cold]
    fn offer_first(
        &mut self,
        flow: Flow,
        segment: &Segment<'_>,
        patient: bool,
        out: &mut Output,
    ) -> Offer {
        let (place, empty) = (segment.place, segment.data_len() == 0);
        if empty && !segment.syn && self.knows(&flow) {
            return self.count(Some(false), segment, out);
        }
        if empty && self.ledger.empty >= MAX_EMPTY {
            out.warn_once(Trouble::EmptyConnections, place, || {
                format!(
                    "the limit of {MAX_EMPTY} connections without data is reached; \
                     further ones are shown only from their first data"
                )
            });
            out.stats.skip_tcp(segment);
            return Offer::Taken;
        }
        if patient && !segment.is_first_syn() {
            let own = (!segment.syn).then(|| Span::before(segment.seq));
            return Offer::Wait(Wanted { own, peer: segment.ack.map(Span::before) });
        }
        for id in replaced(self.flows.get(&flow).map_or(&[], Vec::as_slice), place) {
            self.change((flow, id), out, |previous, _| previous.close(Ending::Reused, place));
        }
        if self.ledger.open >= MAX_OPEN && !self.has_backlog() {
            self.evict(place, out);
        }
        if self.has_backlog() {
            return Offer::Full;
        }
        self.forget_closed();
        self.sessions = self.sessions.saturating_add(1);
        self.ledger.open += 1;
        self.ledger.empty += 1;
        let mut connection = Connection::open(SessionId(self.sessions), segment, out);
        let accepted =
            self.ledger.change(flow, &mut connection, out, |c, out| c.accept(segment, out));
        let connections = self.flows.entry(flow).or_default();
        if connections.len() == MAX_PER_FLOW {
            connections.remove(0);
        }
        connections.reserve_exact(1);
        connections.push(connection);
        self.count(accepted, segment, out)
    }

    fn change(
        &mut self,
        key: Key,
        out: &mut Output,
        change: impl FnOnce(&mut Connection, &mut Output),
    ) {
        if let Some(connection) = find(&mut self.flows, key) {
            self.ledger.change(key.0, connection, out, change);
        }
    }

    /// Delivers what did not fit into earlier batches.
    pub(super) fn catch_up(&mut self, out: &mut Output) {
        while !out.is_full()
            && let Some(key) = self.ledger.backlog.pop_front()
        {
            let waiting = self.ledger.backlog.len();
            self.change(key, out, |_, _| ());
            // If it is still not done, it stays first.
            self.ledger.backlog.rotate_right(self.ledger.backlog.len() - waiting);
        }
    }

    /// Ends the waits that have run out by `now`.
    #[inline]
    pub(super) fn expire(&mut self, now: Time, out: &mut Output) {
        while let Some(&(deadline, key)) = self.ledger.deadlines.first()
            && deadline <= now
            && !self.has_backlog()
        {
            self.ledger.deadlines.pop_first();
            let skew = self.ledger.skew;
            self.change(key, out, |connection, out| connection.expire(now, skew, out));
        }
    }

    /// Closes every connection at the last frame of the file that showed it last, as other files
    /// say nothing about its silence. `catch_up` delivers the events.
    pub(super) fn finish(&mut self, last_frames: &[Place]) {
        let place = |connection: &Connection| last_frames[connection.last.tap.file as usize];
        self.close_later(self.open_by(Connection::id), Ending::CaptureEnded, place);
    }

    fn close_later(
        &mut self,
        keys: Vec<Key>,
        ending: Ending,
        place: impl Fn(&Connection) -> Place,
    ) {
        for key in keys {
            if let Some(connection) = find(&mut self.flows, key) {
                connection.close(ending, place(connection));
                self.ledger.backlog.push_back(key);
            }
        }
    }

    /// The open connections, in an order that does not depend on hashing.
    fn open_by<K: Ord>(&self, rank: impl Fn(&Connection) -> K) -> Vec<Key> {
        let all = self.flows.iter().flat_map(|(flow, all)| all.iter().map(move |c| (flow, c)));
        let mut open: Vec<_> =
            all.filter(|(_, c)| c.is_open()).map(|(flow, c)| (rank(c), c.id(), flow)).collect();
        open.sort_unstable();
        open.into_iter().map(|(_, id, &flow)| (flow, id)).collect()
    }

    /// Forgets many connections at once, so that the search for them is rare.
    fn evict(&mut self, place: Place, out: &mut Output) {
        out.warn_once(Trouble::OpenConnections, place, || {
            format!("the limit of {MAX_OPEN} open connections is reached; the idlest are forgotten")
        });
        let mut idlest = self.open_by(|connection| (connection.used, connection.last.frame));
        idlest.truncate(MAX_OPEN / 8);
        self.close_later(idlest, Ending::Evicted, |_| place);
    }

    /// Frees a quarter of the limit, from the connections that hold most.
    #[cold]
    fn shed(&mut self, place: Place, out: &mut Output) {
        self.flows.values_mut().flatten().for_each(Connection::trim);
        self.ledger.held = self.flows.values().flatten().map(Connection::memory).sum();
        let mut excess = self.ledger.held.saturating_sub(MAX_HELD / 4 * 3);
        for key in self.open_by(|connection| Reverse(connection.memory())) {
            if excess == 0 {
                break;
            }
            out.warn_once(Trouble::HeldBytes, place, || {
                let limit = MAX_HELD >> 20;
                format!("TCP data that waits for more passed the limit of {limit} MiB; the wait is cut short")
            });
            self.change(key, out, |connection, out| {
                excess = excess.saturating_sub(connection.memory());
                connection.shed(place, out);
            });
        }
    }

    fn forget_closed(&mut self) {
        while self.ledger.closed.len() > MAX_CLOSED
            && let Some((flow, id)) = self.ledger.closed.pop_front()
        {
            let Some(connections) = self.flows.get_mut(&flow) else { continue };
            connections.retain(|connection| connection.id() != id);
            connections.shrink_to_fit();
            if connections.is_empty() {
                self.flows.remove(&flow);
            }
        }
    }
}

fn find(flows: &mut HashMap<Flow, Vec<Connection>>, (flow, id): Key) -> Option<&mut Connection> {
    flows.get_mut(&flow)?.iter_mut().rfind(|connection| connection.id() == id)
}

/// The connections that end when a new one of their flow begins at `place`. One that only other
/// files show goes on, as two runs of a lab can use the same ports at the same time; but the oldest
/// makes room.
fn replaced(connections: &[Connection], place: Place) -> Vec<SessionId> {
    let full = connections.len() == MAX_PER_FLOW;
    let ends = |&(index, connection): &(usize, &Connection)| {
        connection.is_open() && (connection.is_in(place.tap.file) || full && index == 0)
    };
    connections.iter().enumerate().filter(ends).map(|(_, connection)| connection.id()).collect()
}

/// Which of a flow's connections a segment is of. A tap whose clock is behind can still be showing
/// an old one, and a simple stack may give each the same sequence numbers.
#[inline]
fn owner(connections: &[Connection], segment: &Segment<'_>) -> Option<usize> {
    let tap = segment.place.tap;
    if let ([only], false) = (connections, segment.syn) {
        return only.owns(segment).then_some(0);
    }
    let reached = connections.iter().rposition(|connection| connection.began_at(tap));
    if segment.is_first_syn() {
        let owns = |&index: &usize| connections[index].owns_syn(segment);
        return (reached.unwrap_or(0)..connections.len()).find(owns);
    }
    let owns = |&index: &usize| connections[index].owns(segment);
    // The connection that this tap has reached, unless the segment has more than that one had.
    reached.filter(owns).or_else(|| (0..connections.len()).rev().find(owns))
}
