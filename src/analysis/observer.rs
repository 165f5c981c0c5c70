//! What [`super::Sessions`] tells its observers.

use std::sync::Arc;

use super::items::LspItem;
use super::pending::{Operation, Request};
use super::session::Session;
use crate::capture::Time;
use crate::pcep::{ErrorCode, Message, MessageType, Node};
use crate::stream::{Envelope, Side, Stamp, TcpEvent, Warning};

/// A message as the analyses see it.
#[derive(Clone, Copy)]
pub(crate) struct Seen<'a> {
    /// Its place among all the capture's messages, from 0. A frame can hold several.
    pub(crate) index: u64,
    pub(crate) envelope: &'a Envelope,
    pub(crate) message: Message<'a>,
    pub(crate) kind: Option<MessageType>,
}

impl Seen<'_> {
    pub(crate) fn from(&self) -> Side {
        self.envelope.from
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { index: self.index, at: self.envelope.at, end_offset: self.envelope.end_offset }
    }

    /// Whether this message's sender had received `earlier`, a message of its peer. If not, the
    /// two crossed in flight.
    pub(crate) fn had_received(&self, earlier: Mark) -> bool {
        self.envelope.acknowledged >= earlier.end_offset
    }
}

/// Points at a message that has gone by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    /// [`Seen::index`]
    pub(crate) index: u64,
    pub(crate) at: Stamp,
    /// [`Envelope::end_offset`]
    pub(crate) end_offset: u64,
}

impl Mark {
    pub(crate) fn frame(self) -> u64 {
        self.at.frame
    }

    pub(crate) fn time(self) -> Time {
        self.at.time
    }
}

/// What the conversation so far adds to a message.
#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    /// The requests, updates and initiations that it answers, or that a PCErr is about.
    pub(crate) answers: Vec<Mark>,
    /// It is a PCErr that seems to answer a request or an operation without giving its id.
    pub(crate) lacks_id: bool,
    /// The names of the first few LSPs that it speaks of without naming them, by PLSP-ID.
    pub(crate) names: Vec<(u32, Arc<[u8]>)>,
}

impl Links {
    pub(crate) fn name(&self, plsp_id: u32) -> Option<&[u8]> {
        self.names.iter().find(|(id, _)| *id == plsp_id).map(|(_, name)| &name[..])
    }
}

/// What a PCErr is about.
#[derive(Clone, Copy)]
pub(crate) enum Answer<'a> {
    Request(&'a Request),
    Operation(&'a Operation),
    /// It names nothing that is pending.
    Unpaired,
}

/// Each method is called before the session's state takes in what it reports, except `applied`
/// and `closed`. Items of one message are reported and taken in one by one. Only what is sound is
/// reported item by item: a damaged request or report shows only through `message`.
#[allow(unused_variables)]
pub(crate) trait Observer {
    /// The capture's own trouble, or a limit of the analysis.
    fn warning(&mut self, warning: &Warning) {}

    /// Anything on the connection but its end.
    fn tcp(&mut self, session: &Session, at: Stamp, event: TcpEvent) {}

    fn message(&mut self, session: &Session, seen: &Seen<'_>) {}

    /// `group` is a request in a PCReq.
    fn request(&mut self, session: &Session, seen: &Seen<'_>, group: Node<'_>, request: &Request) {}

    /// `group` is a response in a PCRep, and `request` the pending request with its id.
    fn response(
        &mut self,
        session: &Session,
        seen: &Seen<'_>,
        group: Node<'_>,
        request: Option<&Request>,
    ) {
    }

    /// An item of a PCUpd or a PCInitiate.
    fn operation(&mut self, session: &Session, seen: &Seen<'_>, item: &LspItem<'_>) {}

    /// An item of a PCRpt, and the pending operation with its SRP-ID.
    fn report(
        &mut self,
        session: &Session,
        seen: &Seen<'_>,
        item: &LspItem<'_>,
        operation: Option<&Operation>,
    ) {
    }

    /// The LSP database has taken in this report.
    fn reported(&mut self, session: &Session, seen: &Seen<'_>, item: &LspItem<'_>) {}

    /// One PCEP-ERROR object of a PCErr.
    fn error(&mut self, session: &Session, seen: &Seen<'_>, code: ErrorCode, about: Answer<'_>) {}

    /// `asker` never got an answer: the session ended, or the oldest are being let go.
    fn unanswered(&mut self, session: &Session, asker: Side, asked: Answer<'_>) {}

    /// The session has taken in the whole message.
    fn applied(&mut self, session: &Session, seen: &Seen<'_>, links: &Links) {}

    /// The last call for a session.
    fn closed(&mut self, session: &Session, at: Stamp) {}
}

impl Observer for () {}

/// Lets a pair of observers, or a borrowed one, be an observer.
macro_rules! forward {
    ($($method:ident($($name:ident: $kind:ty),*);)*) => {
        impl<A: Observer, B: Observer> Observer for (A, B) {
            $(#[inline]
            fn $method(&mut self, $($name: $kind),*) {
                self.0.$method($($name),*);
                self.1.$method($($name),*);
            })*
        }

        impl<A: Observer> Observer for &mut A {
            $(#[inline]
            fn $method(&mut self, $($name: $kind),*) {
                (**self).$method($($name),*);
            })*
        }
    };
}

forward! {
    warning(warning: &Warning);
    tcp(session: &Session, at: Stamp, event: TcpEvent);
    message(session: &Session, seen: &Seen<'_>);
    request(session: &Session, seen: &Seen<'_>, group: Node<'_>, request: &Request);
    response(session: &Session, seen: &Seen<'_>, group: Node<'_>, request: Option<&Request>);
    operation(session: &Session, seen: &Seen<'_>, item: &LspItem<'_>);
    report(session: &Session, seen: &Seen<'_>, item: &LspItem<'_>, operation: Option<&Operation>);
    reported(session: &Session, seen: &Seen<'_>, item: &LspItem<'_>);
    error(session: &Session, seen: &Seen<'_>, code: ErrorCode, about: Answer<'_>);
    unanswered(session: &Session, asker: Side, asked: Answer<'_>);
    applied(session: &Session, seen: &Seen<'_>, links: &Links);
    closed(session: &Session, at: Stamp);
}
