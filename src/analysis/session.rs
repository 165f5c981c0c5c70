//! One session's state: the RFC 5440 state machine as a bystander can follow it.

use std::fmt;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use super::capabilities::Capabilities;
use super::lsps::LspTable;
use super::observer::{Mark, Seen};
use super::pending::{Operation, Pending, Request};
use crate::pcep::elements::session::{close, open};
use crate::pcep::{ErrorCode, Field, MessageType};
use crate::stream::{Authentication, Ending, SessionId, Side, Stamp, TcpEvent};

/// What a speaker is, judged by what it sends and receives, never by its port. The later
/// variants say more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Role {
    Unknown,
    Pcc,
    Pce,
    ChildPce,
    ParentPce,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Role::Unknown => "speaker",
            Role::Pcc => "PCC",
            Role::Pce => "PCE",
            Role::ChildPce => "child PCE",
            Role::ParentPce => "parent PCE",
        })
    }
}

/// How long a speaker took to answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ResponseTimes {
    pub(crate) count: u64,
    pub(crate) min: Duration,
    pub(crate) max: Duration,
    total: Duration,
}

impl ResponseTimes {
    pub(super) fn add(&mut self, time: Duration) {
        self.min = if self.count == 0 { time } else { self.min.min(time) };
        self.max = self.max.max(time);
        self.total = self.total.saturating_add(time);
        self.count += 1;
    }

    pub(crate) fn mean(&self) -> Duration {
        Duration::from_nanos((self.total.as_nanos() / u128::from(self.count.max(1))) as u64)
    }
}

/// How many messages of each type a speaker sent. Index 0 counts those of any other type.
pub(crate) type Counts = [u64; MessageType::STARTTLS.0 as usize + 1];

/// One end of a session.
#[derive(Debug)]
pub(crate) struct Speaker {
    pub(crate) end: SocketAddr,
    /// Whether the capture has any packet from it.
    pub(crate) seen: bool,
    /// The latest point at which the capture lost some of its bytes.
    pub(crate) lost: Option<Stamp>,
    /// The latest point at which some of its bytes were lost or could not be read.
    pub(super) gap: Option<Stamp>,
    /// How much of the peer's byte stream it had acknowledged by its last message or its FIN.
    pub(crate) acknowledged: u64,
    pub(crate) longest_silence: Duration,
    /// Whether it has used a dialect, an unassigned code point or a reserved bit, which a peer may not parse.
    pub(crate) nonstandard: bool,
    /// Whether the capture holds its very first message.
    pub(crate) from_start: bool,
    /// Its latest Open.
    pub(crate) open: Option<Box<Capabilities>>,
    /// The peer's Keepalive that accepted that Open.
    pub(crate) accepted: Option<Mark>,
    /// The peer's PCErr that refused that Open.
    pub(crate) refused: Option<(Mark, ErrorCode)>,
    pub(crate) last: Option<Mark>,
    /// Its last message that was no Keepalive and no Close.
    pub(crate) last_said: Option<(Mark, MessageType)>,
    pub(crate) last_error: Option<(Mark, ErrorCode)>,
    /// Its Close, with the reason.
    pub(crate) close: Option<(Mark, u8)>,
    pub(crate) fin: Option<Stamp>,
    pub(crate) counts: Counts,
    pub(crate) requests: Pending<Request>,
    pub(crate) operations: Pending<Operation>,
    /// The LSPs that it reported.
    pub(crate) lsps: LspTable,
    /// How long it took to answer requests, and updates or initiations.
    pub(crate) reply_times: ResponseTimes,
    pub(crate) report_times: ResponseTimes,
    /// How many of its requests and operations never got an answer.
    pub(crate) unanswered: u64,
    pub(super) serves_elsewhere: bool,
}

impl Speaker {
    fn new(end: SocketAddr, from_start: bool) -> Speaker {
        Speaker {
            end,
            seen: false,
            lost: None,
            gap: None,
            acknowledged: 0,
            longest_silence: Duration::ZERO,
            nonstandard: false,
            from_start,
            open: None,
            accepted: None,
            refused: None,
            last: None,
            last_said: None,
            last_error: None,
            close: None,
            fin: None,
            counts: Counts::default(),
            requests: Pending::default(),
            operations: Pending::default(),
            lsps: LspTable::default(),
            reply_times: ResponseTimes::default(),
            report_times: ResponseTimes::default(),
            unanswered: 0,
            serves_elsewhere: false,
        }
    }

    pub(crate) fn address(&self) -> IpAddr {
        self.end.ip()
    }

    pub(crate) fn sent(&self, kind: MessageType) -> u64 {
        self.counts.get(usize::from(kind.0)).copied().unwrap_or(0)
    }

    /// Whether the capture holds everything that it has sent on this session.
    #[inline]
    pub(crate) fn is_whole(&self) -> bool {
        self.seen && self.from_start && self.gap.is_none()
    }

    /// Whether the capture holds everything that it has sent since `frame`.
    #[inline]
    pub(crate) fn is_whole_since(&self, frame: u64) -> bool {
        self.seen && self.gap.is_none_or(|gap| gap.frame < frame)
    }

    /// Its Open, if that is known to be the one in force and could be read in full.
    #[inline]
    pub(crate) fn capabilities(&self) -> Option<&Capabilities> {
        let open = self.open.as_deref().filter(|open| open.sound && self.refused.is_none())?;
        (self.accepted.is_some() || self.is_whole_since(open.mark.frame())).then_some(open)
    }
}

/// How a session ended, as far as the capture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Death {
    /// This side sent a Close with this reason.
    Close(Side, u8),
    /// This side sent a PCErr as its last word, and the connection ended.
    Error(Side, ErrorCode),
    /// The connection was refused or never answered.
    NeverConnected,
    /// The connection ended with nothing said in PCEP, or had not ended.
    Tcp(Ending),
}

#[derive(Debug)]
pub(crate) struct Session {
    pub(crate) id: SessionId,
    speakers: [Speaker; 2],
    /// Whether the capture holds the start of the connection.
    pub(crate) handshake: bool,
    pub(crate) first: Stamp,
    /// The latest thing seen on it.
    pub(crate) last: Stamp,
    /// The Keepalive with which both Opens were accepted.
    pub(crate) up: Option<Mark>,
    /// [`Seen::index`] of the first message that showed who is the PCC.
    pub(crate) roles_shown: Option<u64>,
    pub(crate) authentication: Option<Authentication>,
    pub(crate) encrypted: bool,
    pub(crate) ending: Option<Ending>,
}

impl std::ops::Index<Side> for Session {
    type Output = Speaker;

    #[inline]
    fn index(&self, side: Side) -> &Speaker {
        &self.speakers[side.index()]
    }
}

impl std::ops::IndexMut<Side> for Session {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut Speaker {
        &mut self.speakers[side.index()]
    }
}

impl Session {
    pub(super) fn new(id: SessionId, at: Stamp, ends: [SocketAddr; 2], handshake: bool) -> Session {
        Session {
            id,
            speakers: ends.map(|end| Speaker::new(end, handshake)),
            handshake,
            first: at,
            last: at,
            up: None,
            roles_shown: None,
            authentication: None,
            encrypted: false,
            ending: None,
        }
    }

    pub(crate) fn role(&self, side: Side) -> Role {
        self.role_with(side, None)
    }

    /// The role of a message's sender, counting that message although it is not yet taken in.
    pub(crate) fn role_given(&self, seen: &Seen<'_>) -> Role {
        self.role_with(seen.from(), seen.kind)
    }

    fn role_with(&self, side: Side, sending: Option<MessageType>) -> Role {
        use MessageType as M;
        let (me, peer) = (&self[side], &self[side.peer()]);
        let wants_parent = |speaker: &Speaker| speaker.open.as_ref()?.wants_parent;
        let any = |speaker: &Speaker, kinds: &[M]| kinds.iter().any(|&kind| speaker.sent(kind) > 0);
        let (asks, serves) = (&[M::PCREQ, M::PCRPT], &[M::PCREP, M::PCUPD, M::PCINITIATE]);
        match (wants_parent(me), wants_parent(peer)) {
            (Some(true), _) => Role::ChildPce,
            (Some(false), Some(true)) => Role::ParentPce,
            _ if any(me, serves) || any(peer, asks) => Role::Pce,
            _ if me.serves_elsewhere => Role::Pce,
            _ if any(me, asks) || any(peer, serves) => Role::Pcc,
            _ if sending.is_some_and(|kind| serves.contains(&kind)) => Role::Pce,
            _ if sending.is_some_and(|kind| asks.contains(&kind)) => Role::Pcc,
            _ => Role::Unknown,
        }
    }

    /// Whether both sides are known to have set this flag of STATEFUL-PCE-CAPABILITY.
    #[inline]
    pub(crate) fn both_have(&self, flag: &Field) -> bool {
        self.speakers.iter().all(|speaker| speaker.capabilities().is_some_and(|c| c.has(flag)))
    }

    /// The first side whose Open is known and `lacks` something.
    #[inline]
    pub(crate) fn lacking(
        &self,
        first: Side,
        lacks: impl Fn(&Capabilities) -> bool,
    ) -> Option<(Side, Mark)> {
        [first, first.peer()].into_iter().find_map(|side| {
            self[side].capabilities().filter(|open| lacks(open)).map(|open| (side, open.mark))
        })
    }

    /// Whether `side` is known to have ended the connection before `message` of its peer reached it.
    pub(crate) fn left_before(&self, side: Side, message: Mark) -> bool {
        let speaker = &self[side];
        (speaker.fin.is_some() || speaker.close.is_some())
            && speaker.acknowledged < message.end_offset
    }

    pub(crate) fn messages(&self) -> u64 {
        self.speakers.iter().flat_map(|speaker| speaker.counts).sum()
    }

    /// Where either side began to close, or else the latest thing seen.
    pub(crate) fn end(&self) -> Stamp {
        let ends = self
            .speakers
            .iter()
            .flat_map(|speaker| [speaker.close.map(|(mark, _)| mark.at), speaker.fin]);
        ends.flatten().min_by_key(|at| at.frame).unwrap_or(self.last)
    }

    pub(crate) fn death(&self) -> Death {
        let closes = Side::BOTH.into_iter().filter_map(|side| Some((self[side].close?, side)));
        if let Some(((_, reason), side)) = closes.min_by_key(|((mark, _), _)| mark.index) {
            return Death::Close(side, reason);
        }
        let fins = Side::BOTH.into_iter().filter_map(|side| Some((self[side].fin?.frame, side)));
        let ending = match (self.ending.unwrap_or(Ending::CaptureEnded), fins.min()) {
            (Ending::CaptureEnded, Some((_, side))) => Ending::Fin(side),
            (ending, _) => ending,
        };
        let last_words = Side::BOTH.into_iter().filter_map(|side| {
            self[side]
                .last_error
                .filter(|&(mark, _)| self[side].last == Some(mark))
                .map(|e| (e, side))
        });
        let silent = self.handshake && self.messages() == 0 && !self.encrypted;
        match (ending, last_words.max_by_key(|((mark, _), _)| mark.index)) {
            (Ending::Fin(_) | Ending::Reset(_), Some(((_, code), side))) => {
                Death::Error(side, code)
            }
            (Ending::Reset(Side::B), _) if silent => Death::NeverConnected,
            _ if silent && !self[Side::B].seen => Death::NeverConnected,
            _ => Death::Tcp(ending),
        }
    }

    /// How many requests and operations await an answer.
    pub(super) fn pending(&self) -> usize {
        self.speakers.iter().map(|s| s.requests.len() + s.operations.len()).sum()
    }

    pub(super) fn lsps(&self) -> usize {
        self.speakers.iter().map(|speaker| speaker.lsps.len()).sum()
    }

    pub(super) fn apply_tcp(&mut self, at: Stamp, event: TcpEvent) {
        match event {
            TcpEvent::Opened { .. } => {}
            TcpEvent::Seen(side) => self[side].seen = true,
            TcpEvent::Authenticated(how) => self.authentication = Some(how),
            TcpEvent::Encrypted => self.encrypted = true,
            TcpEvent::Gap { from, .. } => (self[from].lost, self[from].gap) = (Some(at), Some(at)),
            // What was skipped may have been meant as messages, so it counts as missed.
            TcpEvent::FramingLost { from, .. } => self[from].gap = Some(at),
            TcpEvent::Fin { from, acknowledged } => {
                let speaker = &mut self[from];
                speaker.fin = speaker.fin.or(Some(at));
                speaker.acknowledged = speaker.acknowledged.max(acknowledged);
            }
            TcpEvent::Closed(ending) => self.ending = Some(ending),
        }
        if !matches!(
            event,
            TcpEvent::Closed(Ending::CaptureEnded | Ending::Evicted | Ending::Reused)
        ) {
            self.last = at;
        }
    }

    /// Follows the opening and closing of the session (RFC 5440 §6.2, §6.8 and Appendix A).
    pub(super) fn apply_message(&mut self, seen: &Seen<'_>) {
        let (from, mark, root) = (seen.from(), seen.mark(), seen.message.root());
        match seen.kind {
            // A later Open changes nothing: the session's characteristics are settled.
            Some(MessageType::OPEN) if self.up.is_none() => {
                let retry = self[from.peer()].last_error.is_some();
                let me = &mut self[from];
                me.open =
                    root.get(&open::ELEMENT).map(|object| Box::new(Capabilities::of(object, mark)));
                (me.accepted, me.refused) = (None, None);
                // An Open is the first message, so nothing came before it unless one was refused.
                me.from_start |= me.last.is_none() && !retry;
            }
            Some(MessageType::KEEPALIVE) if self.up.is_none() => {
                let peer = &mut self[from.peer()];
                if peer.open.is_some() && peer.accepted.is_none() {
                    (peer.accepted, peer.refused) = (Some(mark), None);
                }
                if self.speakers.iter().all(|speaker| speaker.accepted.is_some()) {
                    self.up = Some(mark);
                }
            }
            Some(MessageType::PCERR) => {
                let code = seen.message.objects().find_map(|object| object.error_code());
                self[from].last_error = code.map(|code| (mark, code));
                let peer = &mut self[from.peer()];
                if let Some(code @ ErrorCode(1, 3..=5)) = code.filter(|_| peer.accepted.is_none()) {
                    peer.refused = Some((mark, code));
                }
            }
            Some(MessageType::CLOSE) => {
                let reason =
                    root.get(&close::ELEMENT).and_then(|object| object.uint(&close::REASON));
                self[from].close.get_or_insert((mark, reason.unwrap_or(0) as u8));
            }
            Some(
                MessageType::PCREQ
                | MessageType::PCREP
                | MessageType::PCRPT
                | MessageType::PCUPD
                | MessageType::PCINITIATE,
            ) => {
                self.roles_shown.get_or_insert(seen.index);
            }
            _ => {}
        }
        self.last = mark.at;
        let me = &mut self[from];
        let slot = seen.kind.map_or(0, |kind| usize::from(kind.0));
        me.counts[if slot < me.counts.len() { slot } else { 0 }] += 1;
        if let Some(last) = me.last.replace(mark) {
            me.longest_silence = me.longest_silence.max(mark.time().since(last.time()));
        }
        me.acknowledged = seen.envelope.acknowledged;
        me.nonstandard |= !seen.message.is_plain();
        if let Some(kind) =
            seen.kind.filter(|&kind| kind != MessageType::KEEPALIVE && kind != MessageType::CLOSE)
        {
            me.last_said = Some((mark, kind));
        }
        if !seen.envelope.complete {
            (me.lost, me.gap) = (Some(mark.at), Some(mark.at));
        }
    }
}
