//! One TCP connection: its handshake, the order between its directions, and its end.

use std::time::Duration;

use super::flow::{Span, Wanted};
use super::half::Half;
use super::output::{Output, Session, Trouble, Voice};
use super::witness::{Testimony, Witness};
use super::{Authentication, Ending, GapCause, SessionId, Side, TcpEvent};
use crate::capture::{Place, Segment, Tap, Time};

/// How long a hole that the peer has not acknowledged waits for a retransmission. With only one
/// direction captured no acknowledgment will ever tell, so the wait is short.
const RETRANSMISSION_WAIT: Duration = Duration::from_secs(120);
const BLIND_WAIT: Duration = Duration::from_secs(3);
/// How long a guessed message boundary waits for the bytes that would confirm it.
const CONFIRMATION_WAIT: Duration = Duration::from_secs(1);
/// Simple stacks give each connection the same sequence numbers, so the same SYN counts as a copy
/// only for so long: at the same tap while the connection is open, and at another once it is not.
const SYN_ECHO: Duration = Duration::from_secs(10);
const SYN_ECHO_ELSEWHERE: Duration = Duration::from_secs(60);
const MAX_TAPS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Life {
    Open,
    /// What it holds is being delivered.
    Closing(Ending, Place),
    Closed,
}

pub(super) struct Connection {
    session: Session,
    halves: [Half; 2],
    life: Life,
    handshake: bool,
    authenticated: bool,
    /// Whether any data has been sent.
    pub(super) used: bool,
    /// The time of the first packet, and its TCP timestamp.
    began: (Time, Option<u32>),
    /// The taps that have shown the first packet.
    taps: Vec<Tap>,
    witness: Witness,
    /// The latest packet.
    pub(super) last: Place,
}

impl Connection {
    /// `first` must still be given to `accept`.
    pub(super) fn open(id: SessionId, first: &Segment<'_>, out: &mut Output) -> Connection {
        let answer = first.syn && first.ack.is_some();
        let ends = if answer { [first.dst, first.src] } else { [first.src, first.dst] };
        out.batch.push_tcp(id, first.place.into(), TcpEvent::Opened { ends, handshake: first.syn });
        Connection {
            session: Session { id, ends, encrypted: false, first_fin: None },
            halves: [Half::new(), Half::new()],
            life: Life::Open,
            handshake: first.syn,
            authenticated: false,
            used: false,
            began: (first.place.time, first.options.timestamp),
            taps: vec![first.place.tap],
            witness: Witness::default(),
            last: first.place,
        }
    }

    pub(super) fn id(&self) -> SessionId {
        self.session.id
    }

    pub(super) fn is_open(&self) -> bool {
        self.life == Life::Open
    }

    pub(super) fn is_closed(&self) -> bool {
        self.life == Life::Closed
    }

    pub(super) fn memory(&self) -> usize {
        self.halves[0].memory() + self.halves[1].memory()
    }

    #[inline]
    fn sender(&self, segment: &Segment<'_>) -> Side {
        if segment.src == self.session.ends[0] { Side::A } else { Side::B }
    }

    /// The segment's own direction and the other.
    #[inline]
    fn directions(&self, segment: &Segment<'_>) -> (&Half, &Half) {
        let from = self.sender(segment);
        (&self.halves[from.index()], &self.halves[from.peer().index()])
    }

    fn direction<'a>(&'a mut self, from: Side, out: &'a mut Output) -> (&'a mut Half, Voice<'a>) {
        (&mut self.halves[from.index()], Voice { out, session: &mut self.session, from })
    }

    pub(super) fn began_at(&self, tap: Tap) -> bool {
        self.taps.contains(&tap)
    }

    /// Whether the file has its first packet or its latest.
    pub(super) fn is_in(&self, file: u32) -> bool {
        self.taps.iter().chain([&self.last.tap]).any(|tap| tap.file == file)
    }

    /// Whether a SYN without ACK is this connection's, rather than the start of the next.
    pub(super) fn owns_syn(&self, syn: &Segment<'_>) -> bool {
        let (own, _) = self.directions(syn);
        let elsewhere = !self.began_at(syn.place.tap);
        match own.start() {
            Some(start) if start != syn.data_seq() => false,
            Some(_) => {
                let (time, timestamp) = self.began;
                let age = syn.place.time.since(time);
                let is_copy = match self.is_open() {
                    true => elsewhere || !self.used || age < SYN_ECHO,
                    false => elsewhere && age < SYN_ECHO_ELSEWHERE,
                };
                is_copy || timestamp.is_some() && timestamp == syn.options.timestamp
            }
            // A simultaneous open (RFC 9293 3.5).
            None if self.handshake && !own.seen => self.is_open() && !self.used,
            // Another tap began earlier, with a clock that is behind.
            None => elsewhere && own.contains(syn.seq) == Some(true) && own.reaches(syn.seq),
        }
    }

    /// Whether any other segment has this connection's sequence numbers.
    #[inline]
    pub(super) fn owns(&self, segment: &Segment<'_>) -> bool {
        let (own, peer) = self.directions(segment);
        let answers = || segment.ack.and_then(|ack| peer.contains(ack));
        if segment.syn {
            return match (own.start(), peer.start()) {
                (_, Some(start)) if segment.ack.is_none_or(|ack| !peer.reaches(ack)) => {
                    segment.ack == Some(start)
                }
                (Some(start), _) => start == segment.data_seq() || self.is_open() && !self.used,
                (None, _) => answers() != Some(false) && (!own.seen || own.reaches(segment.seq)),
            };
        }
        if !self.is_open() && segment.data_len() > 0 && !own.reaches(segment.end_seq()) {
            // New data after the end is shown as a session of its own rather than lost.
            return false;
        }
        match own.contains(segment.seq) {
            Some(true) => true,
            // A very long hole, or a reset that has no sequence number to go by.
            Some(false) => answers() == Some(true) && (segment.rst || !own.reaches(segment.seq)),
            None => !self.handshake || answers() != Some(false),
        }
    }

    /// Whether the segment's file shows the same conversation as the others.
    pub(super) fn believes(&mut self, segment: &Segment<'_>, out: &mut Output) -> bool {
        let testimony = self.witness.hear(self.sender(segment), segment);
        if let Testimony::Contradicts(file) = testimony {
            let (other, session) = (out.names[file as usize].clone(), self.id().0);
            out.warn_once(Trouble::Contradiction, segment.place, || {
                format!(
                    "{other} has other bytes at this place of session {session}, so this file's \
                     copy of it is left out from here; give unrelated captures one by one"
                )
            });
        }
        matches!(testimony, Testimony::Agrees)
    }

    /// What should be read before the segment. `copies`: other files may hold more of it.
    #[inline]
    pub(super) fn wants(&self, segment: &Segment<'_>, copies: bool) -> Wanted {
        let (own, peer) = self.directions(segment);
        if !self.is_open() {
            return Wanted::default();
        }
        let mut wanted =
            Wanted { own: None, peer: segment.ack.and_then(|ack| peer.lacks_before(ack)) };
        if segment.rst && self.used {
            // Nothing can be delivered after it, not even what crossed it in flight.
            let crossing = peer.next_seq().map(|start| Span { start, end: start.wrapping_add(1) });
            wanted = Wanted { own: own.lacks_before(segment.seq), peer: wanted.peer.or(crossing) };
        } else if copies && segment.missing > 0 {
            let start = segment.data_seq().wrapping_add(segment.payload.len() as u32);
            wanted.own = own.lacks_before(segment.end_seq()).map(|span| Span { start, ..span });
        }
        wanted
    }

    /// Takes a segment and says whether it repeats an earlier one. None if the output filled up
    /// with data that it acknowledges: it must then be offered again. `release` must follow.
    #[inline]
    pub(super) fn accept(&mut self, segment: &Segment<'_>, out: &mut Output) -> Option<bool> {
        let (from, place) = (self.sender(segment), segment.place);
        if segment.syn {
            self.shake_hands(from, segment);
        }
        let (open, handshake) = (self.is_open(), self.handshake);
        let (peer, mut voice) = self.direction(from.peer(), out);
        let (mut acknowledged, mut news) = (0, false);
        if let Some(ack) = segment.ack {
            peer.join_at(ack, handshake);
            (acknowledged, news) = peer.acknowledge(ack, place);
        }
        if !open {
            return Some(!news);
        }
        if !peer.release(&mut voice) {
            return None;
        }
        if segment.data_len() > 0 {
            peer.framer.settle(&mut voice);
            self.used = true;
        }
        self.last = place;
        self.note_signature(segment, out);
        let (own, mut voice) = self.direction(from, out);
        if !own.seen {
            (own.seen, news) = (true, true);
            voice.event(place, TcpEvent::Seen(from));
        }
        if !segment.rst {
            own.join_at(segment.data_seq(), handshake);
        }
        let fresh = own.accept(segment, acknowledged, &mut voice);
        if segment.rst {
            self.close(Ending::Reset(from), place);
            return Some(false);
        }
        Some(!fresh && (segment.data_len() > 0 || !news))
    }

    fn shake_hands(&mut self, from: Side, syn: &Segment<'_>) {
        if syn.is_first_syn() && !self.began_at(syn.place.tap) && self.taps.len() < MAX_TAPS {
            self.taps.push(syn.place.tap);
        }
        if self.is_open() {
            self.halves[from.index()].begin_at(syn.data_seq());
            let peer = &mut self.halves[from.peer().index()];
            if let (Some(ack), None) = (syn.ack, peer.start()) {
                peer.begin_at(ack);
            }
        }
    }

    #[inline]
    fn note_signature(&mut self, segment: &Segment<'_>, out: &mut Output) {
        let options = segment.options;
        if (options.md5 || options.ao) && !std::mem::replace(&mut self.authenticated, true) {
            let how = if options.ao { Authentication::Ao } else { Authentication::Md5 };
            out.batch.push_tcp(self.id(), segment.place.into(), TcpEvent::Authenticated(how));
        }
    }

    /// Ends the connection. `release` must follow.
    pub(super) fn close(&mut self, ending: Ending, place: Place) {
        if self.is_open() {
            self.life = Life::Closing(ending, place);
            self.halves.iter_mut().for_each(|half| half.give_up_all(place));
        }
    }

    /// Delivers all that is due. False if the output filled up first.
    #[inline]
    pub(super) fn release(&mut self, out: &mut Output) -> bool {
        if self.is_closed() {
            return true;
        }
        for side in Side::BOTH {
            let (half, mut voice) = self.direction(side, out);
            if !half.release(&mut voice) {
                return false;
            }
        }
        if let Life::Closing(ending, place) = self.life {
            self.finish(ending, place, out);
        } else if let Some(first) = self.session.first_fin
            && let Some(last) = self.halves[first.peer().index()].fin
        {
            self.finish(Ending::Fin(first), last, out);
        }
        true
    }

    fn finish(&mut self, ending: Ending, place: Place, out: &mut Output) {
        for side in Side::BOTH {
            let (half, mut voice) = self.direction(side, out);
            half.framer.finish(false, &mut voice);
        }
        // A FIN is what ended it, unless the capture stopped while the peer could still be heard.
        let ended_by = |side: &Side| match ending {
            Ending::Fin(_) | Ending::Reused => true,
            Ending::Reset(_) => {
                self.halves[side.index()].fin.is_some_and(|fin| fin.frame < place.frame)
            }
            Ending::Evicted | Ending::CaptureEnded => !self.halves[side.peer().index()].seen,
        };
        let ending = self.session.first_fin.filter(ended_by).map_or(ending, Ending::Fin);
        out.batch.push_tcp(self.id(), place.into(), TcpEvent::Closed(ending));
        self.life = Life::Closed;
    }

    #[inline]
    fn deadline_of(&self, side: Side, skew: Duration) -> Option<Time> {
        let half = &self.halves[side.index()];
        let wait = if half.has_hole() {
            let heard = self.halves[side.peer().index()].seen;
            if heard { RETRANSMISSION_WAIT } else { BLIND_WAIT.max(skew) }
        } else if half.framer.is_unsettled() {
            CONFIRMATION_WAIT
        } else {
            return None;
        };
        Some(half.progress.time.after(wait))
    }

    /// When `expire` has work to do. `skew`: how far the inputs' clocks may be apart.
    #[inline]
    pub(super) fn deadline(&self, skew: Duration) -> Option<Time> {
        match (self.deadline_of(Side::A, skew), self.deadline_of(Side::B, skew)) {
            (Some(a), Some(b)) => Some(a.min(b)),
            (a, b) => a.or(b),
        }
    }

    /// Ends the waits that have run out by `now`. `release` must follow.
    pub(super) fn expire(&mut self, now: Time, skew: Duration, out: &mut Output) {
        for side in Side::BOTH {
            if self.deadline_of(side, skew).is_some_and(|deadline| deadline <= now) {
                let (half, mut voice) = self.direction(side, out);
                half.give_up_held(GapCause::LostSegment, half.progress);
                half.framer.settle(&mut voice);
            }
        }
    }

    /// Frees the memory that it holds, at a loss. `release` must follow.
    pub(super) fn shed(&mut self, place: Place, out: &mut Output) {
        for side in Side::BOTH {
            let (half, mut voice) = self.direction(side, out);
            if half.has_hole() {
                half.give_up_held(GapCause::Limit, place);
            } else {
                half.drop_unfinished(place, &mut voice);
            }
        }
    }

    /// Frees the memory that it keeps for later use.
    pub(super) fn trim(&mut self) {
        self.halves.iter_mut().for_each(|half| half.framer.free());
    }
}
