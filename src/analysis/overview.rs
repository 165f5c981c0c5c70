//! What is worth keeping of each session once it has gone by.

use std::collections::BTreeMap;
use std::fmt::{self, Display, from_fn};
use std::net::SocketAddr;
use std::time::Duration;

use super::capabilities::Capabilities;
use super::observer::Observer;
use super::session::{Counts, Death, ResponseTimes, Role, Session};
use crate::pcep::MessageType;
use crate::pcep::elements::session::close;
use crate::stream::{Authentication, Ending, SessionId, Side, Stamp};

/// One speaker's part in an [`Overview`].
#[derive(Clone, Debug)]
pub(crate) struct SpeakerOverview {
    pub(crate) end: SocketAddr,
    pub(crate) role: Role,
    pub(crate) open: Option<Box<Capabilities>>,
    counts: Counts,
    pub(crate) reply_times: ResponseTimes,
    pub(crate) report_times: ResponseTimes,
    pub(crate) unanswered: u64,
    pub(crate) lsps: usize,
    pub(crate) seen: bool,
    /// Whether the capture lacks some of what it sent.
    pub(crate) gaps: bool,
}

impl SpeakerOverview {
    /// How many messages of each type it sent; `None` stands for all unknown types.
    pub(crate) fn counts(&self) -> impl Iterator<Item = (Option<MessageType>, u64)> {
        (1..self.counts.len())
            .chain([0])
            .map(|slot| (Some(MessageType(slot as u8)).filter(|_| slot != 0), self.counts[slot]))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Overview {
    pub(crate) id: SessionId,
    /// By [`Side::index`].
    pub(crate) speakers: [SpeakerOverview; 2],
    pub(crate) first: Stamp,
    pub(crate) last: Stamp,
    pub(crate) handshake: bool,
    /// Where both Opens had been accepted.
    pub(crate) up: Option<Stamp>,
    pub(crate) authentication: Option<Authentication>,
    pub(crate) encrypted: bool,
    pub(crate) messages: u64,
    pub(crate) death: Death,
}

impl Overview {
    /// The session as it stands, open or closed.
    pub(crate) fn of(session: &Session) -> Overview {
        let speakers = Side::BOTH.map(|side| {
            let speaker = &session[side];
            SpeakerOverview {
                end: speaker.end,
                role: session.role(side),
                open: speaker.open.clone(),
                counts: speaker.counts,
                reply_times: speaker.reply_times,
                report_times: speaker.report_times,
                unanswered: speaker.unanswered,
                lsps: speaker.lsps.len(),
                seen: speaker.seen,
                gaps: speaker.lost.is_some(),
            }
        });
        Overview {
            id: session.id,
            speakers,
            first: session.first,
            last: session.last,
            handshake: session.handshake,
            up: session.up.map(|mark| mark.at),
            authentication: session.authentication,
            encrypted: session.encrypted,
            messages: session.messages(),
            death: session.death(),
        }
    }

    pub(crate) fn duration(&self) -> Duration {
        self.last.time.since(self.first.time)
    }

    /// How it ended, in words.
    pub(crate) fn ending(&self) -> impl Display {
        from_fn(move |f: &mut fmt::Formatter<'_>| {
            let who = |side: Side| self.speakers[side.index()].end.ip();
            let unread = if self.encrypted { "" } else { " with no Close seen" };
            match self.death {
                Death::Close(side, reason) => {
                    let name = close::REASON.value_name(reason.into()).unwrap_or("unassigned");
                    write!(f, "closed by {}: reason {reason} ({name})", who(side))
                }
                Death::Error(side, code) => {
                    write!(f, "ended after PCErr {code} from {}", who(side))
                }
                Death::NeverConnected if self.speakers[1].seen => {
                    write!(f, "connection reset by {} before any message", who(Side::B))
                }
                Death::NeverConnected => {
                    write!(f, "no answer from {} in the capture", who(Side::B))
                }
                Death::Tcp(Ending::Fin(side)) => write!(f, "TCP closed by {}{unread}", who(side)),
                Death::Tcp(Ending::Reset(side)) => write!(f, "TCP reset by {}{unread}", who(side)),
                Death::Tcp(Ending::Reused) => f.write_str("replaced by a new connection"),
                Death::Tcp(Ending::Evicted) => {
                    f.write_str("no longer followed: too many connections")
                }
                Death::Tcp(Ending::CaptureEnded) => f.write_str("still open"),
            }
        })
    }
}

/// Collects the overview of every session as it closes.
#[derive(Debug, Default)]
pub(crate) struct Overviews(pub(crate) BTreeMap<SessionId, Overview>);

impl Observer for Overviews {
    fn closed(&mut self, session: &Session, _: Stamp) {
        self.0.insert(session.id, Overview::of(session));
    }
}
