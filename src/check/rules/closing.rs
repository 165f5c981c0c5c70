//! How a session ends, and what came just before.

use std::net::IpAddr;
use std::time::Duration;

use foldhash::HashMap;

use super::conduct::Conduct;
use super::opening::pair;
use crate::analysis::{Death, Mark, Session};
use crate::check::finding::{Case, Ledger, elapsed};
use crate::check::rule::rules;
use crate::pcep::MessageType;
use crate::stream::{Ending, Side, Stamp};

rules! {
    "Closing a session";

    /// After sending a Close, a speaker closes the connection. Its peer has stopped listening.
    AFTER_OWN_CLOSE: Warning, "message-after-close", "RFC 5440 §4.2.7", "sent a message after its own Close";

    /// A speaker that has received a Close must send nothing more. Messages that crossed the Close
    /// in flight, or left within a second of it, are not counted.
    AFTER_PEER_CLOSE: Error, "close-ignored", "RFC 5440 §6.8", "went on after the peer's Close";

    /// The speaker ended the TCP connection with no PCErr and no Close, within seconds of a request
    /// that it never answered or of a faulty message. That is how a crash looks on the wire, and the
    /// message is the likely trigger.
    DROPPED: Warning, "session-dropped", "RFC 5440 §4.2.7", "dropped the session without a word";

    /// The TCP connection of a session that was up ended with no Close before it. Many speakers do
    /// that when they shut down.
    NO_CLOSE: Note, "no-close", "RFC 5440 §4.2.7", "ended the session without a Close";

    /// Session after session between the same two speakers is ended by the same side, straight after
    /// the same kind of message. It takes two such sessions, or three if each ends with an ordinary
    /// Close. Nobody is blamed if that side gives a reason, in a PCErr or in its Close.
    REPEATS: Warning, "session-death-repeats", "RFC 5440 §4.2.7", "ended session after session at the same point";
}

/// An end this soon after a message is taken to follow from it.
const STRAIGHT_AFTER: Duration = Duration::from_secs(5);

/// How many pairs of speakers are watched for deaths that repeat.
const MAX_PAIRS: usize = 10_000;

#[inline]
pub(in crate::check) fn message(case: &mut Case<'_, '_>) {
    let kind = case.kind();
    if let Some((close, _)) = case.sender().close {
        let draft = case.fault(&AFTER_OWN_CLOSE).related(close.frame(), "its Close");
        draft.did(format_args!("sent {kind:#} after its own Close"));
    } else if let Some((close, _)) = case.receiver().close
        && case.knew_of(close)
    {
        let after = elapsed(case.seen.envelope.at.time.since(close.time()));
        let draft = case.fault(&AFTER_PEER_CLOSE).related(close.frame(), "the peer's Close");
        draft.did(format_args!("sent {kind:#} {after} after the peer's Close"));
    }
}

/// Who ended a session, and when.
pub(super) fn ender(session: &Session) -> Option<(Side, Stamp)> {
    match session.death() {
        Death::Close(side, _) => session[side].close.map(|(mark, _)| (side, mark.at)),
        Death::Error(side, _) => session[side].last_error.map(|(mark, _)| (side, mark.at)),
        Death::Tcp(Ending::Fin(side) | Ending::Reset(side)) => {
            Some((side, session[side].fin.unwrap_or(session.last)))
        }
        _ => None,
    }
}

/// The peer's message that `side` ended the session straight after, having said nothing else.
fn trigger(session: &Session, side: Side, end: Stamp) -> Option<(Mark, MessageType)> {
    let (mark, kind) = session[side.peer()].last_said?;
    let answered = session[side].last_said.is_some_and(|(own, own_kind)| {
        own.index > mark.index && !matches!(own_kind, MessageType::PCERR | MessageType::OPEN)
    });
    let soon = mark.frame() < end.frame && end.time.since(mark.time()) < STRAIGHT_AFTER;
    let whole = Side::BOTH
        .into_iter()
        .all(|side| session[side].lost.is_none_or(|lost| lost.frame < mark.frame()));
    (soon && whole && !answered && session[side].seen && !session.left_before(side, mark))
        .then_some((mark, kind))
}

#[derive(PartialEq)]
struct Manner {
    ender: IpAddr,
    trigger: MessageType,
    death: std::mem::Discriminant<Death>,
}

/// By pair of speakers.
#[derive(Default)]
pub(in crate::check) struct Deaths {
    /// How their last sessions ended: the manner, how often, and where first.
    last: HashMap<[IpAddr; 2], (Manner, u64, u64)>,
    /// How many connections they have open, and whether that was ever more than one.
    connections: HashMap<[IpAddr; 2], (u32, bool)>,
}

impl Deaths {
    pub(in crate::check) fn opened(&mut self, session: &Session) {
        let (open, several) = self.connections.entry(pair(session)).or_default();
        *open += 1;
        *several |= *open > 1;
    }

    /// Counts the connection out, and tells whether its speakers had another beside it.
    fn had_company(&mut self, session: &Session) -> bool {
        let Some((open, several)) = self.connections.remove(&pair(session)) else { return false };
        if open > 1 {
            self.connections.insert(pair(session), (open - 1, several));
        }
        several
    }

    pub(in crate::check) fn closed(
        &mut self,
        ledger: &mut Ledger,
        session: &Session,
        conduct: &[Conduct; 2],
    ) {
        // RFC 5440 Appendix A: of two connections that collide, one is closed without a word.
        let collided = self.had_company(session) && session.up.is_none();
        let Some((side, end)) = ender(session).filter(|_| !collided) else { return };
        let trigger = trigger(session, side, end);
        if let Death::Tcp(ending) = session.death()
            && !session.encrypted
        {
            wordless(ledger, session, conduct, (side, end, ending), trigger);
        }
        // A client that asks, gets its reply and leaves is done, however often it does so.
        match trigger.filter(|&(_, kind)| kind != MessageType::PCREP && kind != MessageType::PCERR)
        {
            Some((mark, kind)) => self.repeat(ledger, session, side, mark, kind),
            None => drop(self.last.remove(&pair(session))),
        }
    }

    fn repeat(
        &mut self,
        ledger: &mut Ledger,
        session: &Session,
        side: Side,
        mark: Mark,
        kind: MessageType,
    ) {
        let death = session.death();
        let manner = Manner {
            ender: session[side].address(),
            trigger: kind,
            death: std::mem::discriminant(&death),
        };
        let (count, first) = match self.last.remove(&pair(session)) {
            Some((earlier, count, first)) if earlier == manner => (count + 1, first),
            _ => (1, mark.frame()),
        };
        if self.last.len() < MAX_PAIRS {
            self.last.insert(pair(session), (manner, count, first));
        }
        if count >= if matches!(death, Death::Close(_, 1)) { 3 } else { 2 } {
            let peer = session[side.peer()].address();
            // A speaker that says what is wrong may be right to end the session.
            let explained =
                session[side].last_error.is_some_and(|(error, _)| error.index > mark.index)
                    || session[side].close.is_some_and(|(_, reason)| reason > 1);
            let draft = match explained {
                true => {
                    ledger.observe(&REPEATS, session, mark.at).about(mark).variant(pair(session))
                }
                false => ledger.blame(&REPEATS, session, side, mark),
            };
            let ender = session[side].address();
            draft.related(first, "the first time").say(format_args!(
                "{ender} ended {count} sessions in a row straight after {kind:#} from {peer}"
            ));
        }
    }
}

fn wordless(
    ledger: &mut Ledger,
    session: &Session,
    conduct: &[Conduct; 2],
    (side, end, ending): (Side, Stamp, Ending),
    trigger: Option<(Mark, MessageType)>,
) {
    let how = if matches!(ending, Ending::Reset(_)) { "reset" } else { "FIN" };
    let (me, peer) = (session.role(side), session.role(side.peer()));
    if let Some((mark, kind)) = trigger {
        let offence = conduct[side.peer().index()]
            .last_offence
            .filter(|offence| offence.mark.index == mark.index);
        let asks =
            [MessageType::OPEN, MessageType::PCREQ, MessageType::PCUPD, MessageType::PCINITIATE]
                .contains(&kind);
        if offence.is_some()
            || (asks && (kind != MessageType::OPEN || (session.up.is_none() && session.handshake)))
        {
            let deed =
                offence.map_or(format!("sent {kind:#}"), |offence| offence.rule.deed.to_owned());
            let (me, peer) = match me == peer {
                true => (
                    session[side].address().to_string(),
                    session[side.peer()].address().to_string(),
                ),
                false => (format!("the {me}"), format!("the {peer}")),
            };
            let draft = ledger
                .blame(&DROPPED, session, side, mark)
                .related(end.frame, "the end of the connection");
            return draft.expecting(offence.and_then(|offence| offence.demanded)).say(format_args!(
                "{peer} {deed}, and {me} dropped the session straight after, with no PCErr or Close (TCP {how} {} after the {kind})",
                elapsed(end.time.since(mark.time())),
            ));
        }
    }
    if session.up.is_some() && Side::BOTH.into_iter().all(|side| session[side].is_whole()) {
        let mut draft = ledger.blame_at(&NO_CLOSE, session, side, end);
        if let Some((mark, _)) = trigger {
            draft = draft.related(mark.frame(), "the last message that it received");
        }
        draft.did(format_args!("ended the session with a TCP {how} and no Close"));
    }
}
