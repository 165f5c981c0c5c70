//! Follows every open session, and pairs requests with their answers.

use std::net::IpAddr;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::items::{Constraints, SyncSet};
use super::observer::{Answer, Links, Observer, Seen};
use super::pending::{Request, Settled};
use super::session::Session;
use super::stateful;
use crate::pcep::elements::computation::{rp, svec};
use crate::pcep::elements::session::{error, notification};
use crate::pcep::elements::stateful::srp;
use crate::pcep::{Class, CodePoints, Field, Message, MessageType, Node, Tree, grammar};
use crate::stream::{Envelope, Event, RawMessage, SessionId, Side, Stamp, TcpEvent, Warning};

/// Limits over all sessions. Past them, rules that need the missing state stay silent.
const MAX_PENDING: usize = 100_000;
const MAX_LSPS: usize = 2_000_000;
const MAX_KNOWN_PCES: usize = 4096;

/// The live state of a capture's conversations.
pub(crate) struct Sessions {
    tree: Tree,
    open: HashMap<SessionId, Box<Session>>,
    /// Addresses that were asked for a path. They are PCEs even where they do the asking.
    pces: HashSet<IpAddr>,
    links: Links,
    /// Whether [`Links::names`] is filled in.
    naming: bool,
    messages: u64,
    pending: usize,
    lsps: usize,
    warned: [bool; 2],
}

/// One message being taken into its session.
pub(super) struct Intake<'a, 'm, O> {
    pub(super) session: &'a mut Session,
    pub(super) seen: &'a Seen<'m>,
    pub(super) links: &'a mut Links,
    pub(super) naming: bool,
    pub(super) observer: &'a mut O,
}

impl Sessions {
    pub(crate) fn new(code_points: CodePoints) -> Sessions {
        Sessions {
            tree: Tree::new(code_points),
            open: HashMap::default(),
            pces: HashSet::default(),
            links: Links::default(),
            naming: true,
            messages: 0,
            pending: 0,
            lsps: 0,
            warned: [false; 2],
        }
    }

    /// For observers that show no summary lines: it spares finding the names of LSPs.
    pub(crate) fn without_names(self) -> Sessions {
        Sessions { naming: false, ..self }
    }

    /// How many messages have gone by.
    pub(crate) fn messages(&self) -> u64 {
        self.messages
    }

    /// The sessions that have not closed yet, in no order.
    pub(crate) fn open(&self) -> impl Iterator<Item = &Session> {
        self.open.values().map(|session| &**session)
    }

    pub(crate) fn feed(&mut self, event: Event<'_>, observer: &mut impl Observer) {
        match event {
            Event::Message(RawMessage { envelope, bytes, .. }) => {
                let mut tree = std::mem::take(&mut self.tree);
                self.feed_message(envelope, tree.dissect(bytes, envelope.complete), observer);
                self.tree = tree;
            }
            Event::Tcp { session, at, event } => self.tcp(session, at, event, observer),
            Event::Warning(warning) => observer.warning(warning),
        }
    }

    fn tcp(&mut self, id: SessionId, at: Stamp, event: TcpEvent, observer: &mut impl Observer) {
        if let TcpEvent::Opened { ends, handshake } = event {
            self.open.insert(id, Box::new(Session::new(id, at, ends, handshake)));
        }
        if !matches!(event, TcpEvent::Closed(_)) {
            if let Some(session) = self.open.get_mut(&id) {
                observer.tcp(session, at, event);
                session.apply_tcp(at, event);
            }
        } else if let Some(mut session) = self.open.remove(&id) {
            session.apply_tcp(at, event);
            self.pending -= session.pending();
            self.lsps -= session.lsps();
            give_up(&mut session, |all| all, observer);
            observer.closed(&session, at);
        }
    }

    /// [`Sessions::feed`] for a message that is already dissected.
    pub(crate) fn feed_message(
        &mut self,
        envelope: &Envelope,
        message: Message<'_>,
        observer: &mut impl Observer,
    ) {
        let index = self.messages;
        self.messages += 1;
        let Some(session) = self.open.get_mut(&envelope.session) else { return };

        let seen = Seen { index, envelope, message, kind: message.kind() };
        self.links.answers.clear();
        self.links.names.clear();
        self.links.lacks_id = false;
        self.pending -= session.pending();
        self.lsps -= session.lsps();

        observer.message(session, &seen);
        let lsp_room = MAX_LSPS.saturating_sub(self.lsps);
        let mut intake =
            Intake { session, seen: &seen, links: &mut self.links, naming: self.naming, observer };
        match seen.kind {
            Some(MessageType::PCREQ) => {
                intake.session[envelope.from].serves_elsewhere |=
                    self.pces.contains(&envelope.src.ip());
                if self.pces.len() < MAX_KNOWN_PCES {
                    self.pces.insert(envelope.dst.ip());
                }
                intake.requests();
            }
            Some(MessageType::PCREP) => intake.responses(),
            Some(MessageType::PCNTF) => intake.notifications(),
            Some(MessageType::PCERR) => intake.errors(),
            Some(MessageType::PCRPT) => stateful::reports(&mut intake, lsp_room),
            Some(MessageType::PCUPD | MessageType::PCINITIATE) => stateful::operations(&mut intake),
            _ => {}
        }
        session.apply_message(&seen);
        observer.applied(session, &seen, &self.links);

        let full = [self.pending + session.pending() > MAX_PENDING, session.lsps() >= lsp_room];
        if full[0] {
            give_up(session, |all| all.div_ceil(2), observer);
        }
        self.pending += session.pending();
        self.lsps += session.lsps();
        if full != [false; 2] {
            self.warn_once(full, envelope.at, observer);
        }
    }

    #[cold]
    fn warn_once(&mut self, full: [bool; 2], at: Stamp, observer: &mut impl Observer) {
        let texts = [
            format!(
                "more than {MAX_PENDING} requests and updates await an answer; the oldest are let go"
            ),
            format!("{MAX_LSPS} LSPs are live; further ones are not followed"),
        ];
        for ((full, warned), text) in full.into_iter().zip(&mut self.warned).zip(texts) {
            if full && !std::mem::replace(warned, true) {
                observer.warning(&Warning { at, text: format!("frame {}: {text}", at.frame) });
            }
        }
    }
}

/// Stops waiting for the oldest `share` of what each side has pending.
fn give_up(session: &mut Session, share: fn(usize) -> usize, observer: &mut impl Observer) {
    for asker in Side::BOTH {
        let speaker = &mut session[asker];
        let requests = speaker.requests.give_up(share(speaker.requests.len()));
        let operations = speaker.operations.give_up(share(speaker.operations.len()));
        speaker.unanswered += (requests.len() + operations.len()) as u64;
        for asked in
            requests.iter().map(Answer::Request).chain(operations.iter().map(Answer::Operation))
        {
            observer.unanswered(session, asker, asked);
        }
    }
}

/// A group's RP and the id in it.
fn parameters(group: Node<'_>) -> Option<(Node<'_>, u32)> {
    let parameters = group.get(&rp::ELEMENT)?;
    Some((parameters, parameters.uint(&rp::REQUEST_ID)?))
}

impl<O: Observer> Intake<'_, '_, O> {
    /// Whether `group` can be trusted. A flaw anywhere may have swallowed objects that belong to it.
    pub(super) fn is_sound(&self) -> bool {
        self.seen.message.is_sound()
    }

    /// Notes that the message answers `asked`.
    pub(super) fn link(&mut self, asked: super::Mark) {
        if self.links.answers.last() != Some(&asked) {
            self.links.answers.push(asked);
        }
    }

    /// A damaged message may have held more than could be read, as if the capture had lost it.
    pub(super) fn note_damage(&mut self) {
        if !self.is_sound() {
            self.session[self.seen.from()].gap = Some(self.seen.envelope.at);
        }
    }

    fn requests(&mut self) {
        let (seen, root) = (self.seen, self.seen.message.root());
        let svecs = root.all(&grammar::sync::ELEMENT).filter_map(|group| group.get(&svec::ELEMENT));
        let mut sets = HashMap::default();
        for set in svecs.filter_map(SyncSet::of).map(Arc::new) {
            sets.extend(set.request_ids.iter().map(|&id| (id, set.clone())));
        }
        for group in root.all(&grammar::request::ELEMENT) {
            let Some((parameters, id)) = parameters(group) else { continue };
            let earlier = self.session[seen.from()].requests.get(id);
            let mut request = Request {
                id,
                mark: seen.mark(),
                constraints: Constraints {
                    sync: sets.get(&id).cloned(),
                    ..Constraints::of(group, parameters)
                },
                sound: self.is_sound(),
                repeated: earlier.is_some_and(|earlier| !earlier.constraints.fragmented),
            };
            if request.sound {
                self.observer.request(self.session, seen, group, &request);
            }
            let requests = &mut self.session[seen.from()].requests;
            // An id sent again just after its reply may have crossed that reply in flight.
            request.repeated |= matches!(requests.settled(id), Some(Settled::Replied(reply)) if !seen.had_received(reply));
            requests.insert(id, request);
        }
        self.note_damage();
    }

    fn responses(&mut self) {
        let (seen, asker) = (self.seen, self.seen.from().peer());
        for group in seen.message.root().all(&grammar::response::ELEMENT) {
            let Some((parameters, id)) = parameters(group) else { continue };
            let request = self.session[asker].requests.get(id);
            if self.is_sound() {
                self.observer.response(self.session, seen, group, request);
            }
            let Some(&Request { mark, repeated, .. }) = request else { continue };
            self.link(mark);
            // RFC 8306 §3.13: the reply is whole with the fragment that has F clear.
            if !parameters.flag(&rp::FRAGMENTED) {
                let how = if repeated { Settled::Otherwise } else { Settled::Replied(seen.mark()) };
                self.session[asker].requests.settle(id, how);
                self.session[seen.from()].reply_times.add(seen.envelope.at.time.since(mark.time()));
            }
        }
        self.note_damage();
    }

    /// RFC 5440 §7.14: either end can cancel pending requests.
    fn notifications(&mut self) {
        for group in notices(self.seen.message, &notification::ELEMENT) {
            let cancels = |notice: Node<'_>| match (
                notice.uint(&notification::TYPE)?,
                notice.uint(&notification::VALUE)?,
            ) {
                (1, 1) => Some(self.seen.from()),
                (1, 2) | (2, 1) => Some(self.seen.from().peer()),
                _ => None,
            };
            let Some(asker) = group.objects().find_map(cancels) else { continue };
            for id in group.objects().filter_map(|object| object.uint(&rp::REQUEST_ID)) {
                if let Some(request) = self.session[asker].requests.settle(id, Settled::Otherwise) {
                    self.link(request.mark);
                }
            }
        }
    }

    /// RFC 5440 §6.7, RFC 8231 §6.3
    fn errors(&mut self) {
        let (seen, asker) = (self.seen, self.seen.from().peer());
        for group in notices(seen.message, &error::ELEMENT) {
            let speaker = &mut self.session[asker];
            let ids = |field| group.objects().filter_map(move |object| object.uint(field));
            let requests: Vec<_> = ids(&rp::REQUEST_ID)
                .filter_map(|id| speaker.requests.settle(id, Settled::Otherwise))
                .collect();
            let operations: Vec<_> =
                ids(&srp::ID).filter_map(|id| stateful::settle(speaker, id)).collect();
            let about = (requests.first().map(Answer::Request))
                .or(operations.first().map(Answer::Operation))
                .unwrap_or(Answer::Unpaired);
            for code in group.objects().filter_map(Node::error_code).take(ERRORS_PER_GROUP) {
                self.observer.error(self.session, seen, code, about);
            }
            let marks = requests.iter().map(|r| r.mark).chain(operations.iter().map(|o| o.mark));
            marks.for_each(|mark| self.link(mark));
        }
        if self.links.answers.is_empty() {
            self.guess_cause();
        }
    }

    /// With no id to go by, a PCErr is most likely about the last thing that its sender received.
    fn guess_cause(&mut self) {
        let (seen, asker) = (self.seen, &mut self.session[self.seen.from().peer()]);
        if let Some((cause, kind)) = asker.last_said
            && kind != MessageType::PCERR
            && seen.had_received(cause)
            && asker.lost.is_none_or(|lost| lost.frame < cause.frame())
            && seen.envelope.at.time.since(cause.time()) < LIKELY_CAUSE
        {
            if !seen
                .message
                .objects()
                .any(|object| matches!(object.class(), Some(Class::RP | Class::SRP)))
            {
                let request = asker
                    .requests
                    .only_of(cause)
                    .and_then(|id| asker.requests.settle(id, Settled::Otherwise));
                let operation =
                    asker.operations.only_of(cause).and_then(|id| stateful::settle(asker, id));
                self.links.lacks_id = request.is_some() || operation.is_some();
            }
            self.link(cause);
        }
    }
}

/// The groups of a PCErr or PCNtf, each with a `key` object. Some speakers put the RP or SRP after
/// that object, where the grammar begins a new group; their whole message is then one.
fn notices<'m>(message: Message<'m>, key: &'static Field) -> impl Iterator<Item = Node<'m>> {
    let misordered = message.groups().any(|group| !group.has(key));
    misordered
        .then(|| message.root())
        .into_iter()
        .chain(message.groups().filter(move |_| !misordered))
}

/// How many errors about one request are looked into.
const ERRORS_PER_GROUP: usize = 16;

/// A PCErr this soon after a message is taken to be about it.
const LIKELY_CAUSE: std::time::Duration = std::time::Duration::from_secs(5);
