//! How a session begins (RFC 5440 §6.2 and Appendix A).

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use foldhash::HashMap;

use crate::analysis::{Mark, Session};
use crate::check::finding::{Case, Ledger, elapsed};
use crate::check::rule::rules;
use crate::pcep::elements::session::open;
use crate::pcep::{ErrorCode, MessageType};
use crate::stream::{SessionId, Side, TcpEvent};

rules! {
    "Opening a session";

    /// The first message on a connection must be an Open. StartTLS and a PCErr may come before it.
    /// The rule needs the start of the connection in the capture.
    BEFORE_OPEN: Error, "message-before-open", "RFC 5440 §6.2", "sent a message before its Open";

    /// A session is up once each side has accepted the other's Open with a Keepalive. A peer that is
    /// still waiting for that drops the connection on any other message.
    BEFORE_UP: Warning, "message-before-session-up", "RFC 5440 §6.2", "used the session before it was up";

    /// A second Open is legal only after the peer refused the first with PCErr 1/4. To change its
    /// parameters later, a speaker has to open a new session.
    SECOND_OPEN: Error, "unexpected-open", "RFC 5440 Appendix A", "sent an Open that nobody asked for";

    /// After PCErr 1/4 the speaker sent the same timers and TLVs again, so the peer must refuse them
    /// and close the connection.
    OPEN_UNCHANGED: Warning, "open-unchanged", "RFC 5440 §6.2", "repeated an Open that had been refused";

    /// For the full minute of the OpenWait or KeepWait timer, the speaker sent no Open, or answered
    /// the peer's Open with neither a Keepalive nor a PCErr.
    STALLED: Warning, "open-unanswered", "RFC 5440 §6.2", "let the opening of the session time out";

    /// StartTLS must be the first message on a connection.
    LATE_TLS: Error, "late-starttls", "RFC 8253 §3.2", "sent StartTLS after other messages";

    /// Only one session may exist between two speakers. The rule fires if the speaker that opened
    /// the second one was using the first just before, or went on using it. A reconnection after a
    /// restart that the peer did not notice is no fault. Several speakers behind one address look
    /// the same as one.
    SECOND_SESSION: Warning, "second-session", "RFC 5440 §4.2.1", "opened a second session to the same peer";

    /// Both ends of the connection have the same address and port: the PCC has its own address
    /// configured as the PCE's. Such a session comes up, but nobody answers its requests.
    SELF: Warning, "self-connection", "RFC 5440 §4.2.1", "connected to itself";
}

/// OpenWait and KeepWait.
const WAIT: Duration = Duration::from_secs(60);

/// No speaker restarts this quickly without its TCP connections being closed.
const RESTART: Duration = Duration::from_secs(5);

pub(in crate::check) fn tcp(ledger: &mut Ledger, session: &Session, event: TcpEvent) {
    if let TcpEvent::Opened { ends: [a, b], .. } = event
        && a == b
    {
        let draft = ledger.blame_at(&SELF, session, Side::A, session.first);
        draft.say(format_args!("both ends of the connection are {a}"));
    }
}

#[inline]
pub(in crate::check) fn message(case: &mut Case<'_, '_>) {
    let (me, peer, kind) = (case.sender(), case.receiver(), case.kind());
    match kind {
        MessageType::OPEN => second_open(case),
        MessageType::STARTTLS => {
            if let Some((earlier, other)) = me.last_said.filter(|&(_, other)| other != kind) {
                let draft = case.fault(&LATE_TLS).related(earlier.frame(), "the earlier message");
                draft.expects(25, 1).did(format_args!("sent StartTLS after its {other}"));
            }
        }
        MessageType::PCERR => {}
        _ if case.session.up.is_some() || !me.is_whole() => {}
        _ if me.sent(MessageType::OPEN) == 0 => {
            let draft = case.fault(&BEFORE_OPEN).demands_if(kind != MessageType::CLOSE, 1, 1);
            draft.did(format_args!("sent {kind:#} before it sent an Open"));
        }
        MessageType::KEEPALIVE | MessageType::CLOSE => {}
        _ if me.sent(MessageType::KEEPALIVE) == 0 => case
            .fault(&BEFORE_UP)
            .did(format_args!("sent {kind:#} before it accepted the peer's Open with a Keepalive")),
        _ if peer.is_whole() && peer.sent(MessageType::KEEPALIVE) == 0 => case
            .fault(&BEFORE_UP)
            .did(format_args!("sent {kind:#} before the peer accepted its Open with a Keepalive")),
        _ => {}
    }
}

fn second_open(case: &mut Case<'_, '_>) {
    let me = case.sender();
    let Some(first) = me.open.as_deref() else { return };
    if let Some((refusal, ErrorCode(1, 4))) = me.refused {
        // The session id may change between tries, and nothing is negotiated by it.
        let parameters = |object: &'_ [u8]| {
            (object.get(..7).map(<[u8]>::to_vec), object.get(8..).map(<[u8]>::to_vec))
        };
        let object = case.seen.message.root().get(&open::ELEMENT);
        if object.is_some_and(|object| parameters(object.bytes()) == parameters(&first.object)) {
            let draft =
                case.fault(&OPEN_UNCHANGED).related(refusal.frame(), "the refusal").expects(1, 5);
            draft.say(format_args!(
                "the second Open is the same as the first, with keepalive {} and dead timer {}",
                first.keepalive, first.dead_timer
            ));
        }
    } else if case.session.up.is_some()
        || (case.receiver().last_error.is_none()
            && case.receiver().is_whole_since(first.mark.frame()))
    {
        let draft = case.fault(&SECOND_OPEN).related(first.mark.frame(), "the first Open");
        draft.did("sent a second Open although the peer had not refused the one before");
    }
}

pub(in crate::check) fn closed(ledger: &mut Ledger, session: &Session) {
    if session.up.is_some() || session.encrypted {
        return;
    }
    for side in Side::BOTH {
        let (me, peer) = (&session[side], &session[side.peer()]);
        let Some(asked) = peer.open.as_deref().map(|open| open.mark) else { continue };
        let waited = session.last.time.since(asked.time());
        let spoke =
            [MessageType::KEEPALIVE, MessageType::PCERR, MessageType::CLOSE, MessageType::STARTTLS];
        // The peer's timer began with the connection, a moment before its Open was captured.
        if me.is_whole()
            && waited + Duration::from_secs(1) >= WAIT
            && spoke.iter().all(|&kind| me.sent(kind) == 0)
        {
            let what = if me.sent(MessageType::OPEN) == 0 {
                "no Open"
            } else {
                "neither a Keepalive nor a PCErr"
            };
            let draft = ledger.blame(&STALLED, session, side, asked);
            draft.did(format_args!("sent {what} in the {} after the peer's Open", elapsed(waited)));
        }
    }
}

/// A session that is up, as far as a second one between the same speakers cares.
struct Standing {
    session: SessionId,
    ends: [SocketAddr; 2],
    up: Mark,
    /// The last message of the speaker with the lower address, and of the other.
    last: [Mark; 2],
    /// A later session's Open that is not yet proof of anything: its session and its sender.
    rival: Option<(SessionId, IpAddr, Mark)>,
}

/// Finds second sessions.
#[derive(Default)]
pub(in crate::check) struct Pairs(HashMap<[IpAddr; 2], Standing>);

/// The two speakers of a session, whichever of them opened it.
pub(super) fn pair(session: &Session) -> [IpAddr; 2] {
    ends(session).map(|end| end.ip())
}

fn ends(session: &Session) -> [SocketAddr; 2] {
    let [a, b] = Side::BOTH.map(|side| session[side].end);
    [a.min(b), a.max(b)]
}

impl Pairs {
    #[inline]
    pub(in crate::check) fn message(&mut self, case: &mut Case<'_, '_>) {
        let (session, seen) = (case.session, case.seen);
        // Looking up every message costs too much, and times to the second are all that is needed.
        let second = |mark: Mark| mark.time().0 / 1_000_000_000;
        let same_second =
            case.sender().last.is_some_and(|last| second(last) == second(seen.mark()));
        if same_second && !case.is(MessageType::OPEN) && !case.is(MessageType::CLOSE) {
            return;
        }
        let (key, sender) = (pair(session), seen.envelope.src.ip());
        let Some(standing) = self.0.get_mut(&key) else { return };
        let slot = usize::from(sender != key[0]);
        let sentence = format_args!(
            "opened a second session to {} while its first was up",
            seen.envelope.dst.ip()
        );
        if standing.session == session.id {
            standing.last[slot] = seen.mark();
            if case.is(MessageType::CLOSE) {
                self.0.remove(&key);
            } else if let Some((rival, _, open)) =
                standing.rival.take_if(|(_, opener, _)| *opener == sender)
            {
                let draft =
                    case.ledger.blame(&SECOND_SESSION, session, seen.from(), open).session(rival);
                draft
                    .related(seen.envelope.at.frame, "the first session, still in use")
                    .expects(9, 1)
                    .did(sentence);
            }
        } else if case.is(MessageType::OPEN)
            && session.handshake
            && seen.from() == Side::A
            && key[0] != key[1]
            // Two connections with the same ports cannot be of one network.
            && standing.ends != ends(session)
        {
            if seen.envelope.at.time.since(standing.last[slot].time()) < RESTART {
                let draft = case
                    .fault(&SECOND_SESSION)
                    .related(standing.up.frame(), "the first session coming up");
                draft.expects(9, 1).did(sentence);
            } else {
                standing.rival = Some((session.id, sender, seen.mark()));
            }
        }
    }

    /// The session has just come up.
    pub(in crate::check) fn up(&mut self, session: &Session, up: Mark) {
        self.0.entry(pair(session)).or_insert(Standing {
            session: session.id,
            ends: ends(session),
            up,
            last: [up; 2],
            rival: None,
        });
    }

    /// The session is ending, or the capture may have missed its end.
    pub(in crate::check) fn ending(&mut self, session: &Session) {
        let key = pair(session);
        if self.0.get(&key).is_some_and(|standing| standing.session == session.id) {
            self.0.remove(&key);
        }
    }
}
