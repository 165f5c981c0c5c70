//! Works out which computation each message continues.
//!
//! A reply belongs to the request with its id. A request belongs to the computation that its sender
//! holds and that it fits best: `forward` weighs that for FSPC and `chain` for H-PCE and BRPC.
//! `advance` then turns the message into a step.

mod advance;
mod chain;
mod forward;
mod fragments;
mod hands;
mod live;
mod origins;
mod piece;

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;

use self::advance::{Choice, Move};
use self::fragments::Fragments;
use self::live::Live;
pub(crate) use self::live::Search;
use self::origins::Origins;
pub(super) use self::piece::address_of;
use self::piece::{Body, Head};
use super::{Action, Answer, Link, Step};
use crate::analysis::{Mark, Seen, Session};
use crate::capture::Time;
use crate::pcep::elements::computation::rp;
use crate::pcep::elements::session::notification;
use crate::pcep::{MessageType, Node, grammar};
use crate::stream::{SessionId, Side, Stamp, TcpEvent};

/// A computation that is quiet for this long is over.
const IDLE: Duration = Duration::from_secs(600);

/// For how many speakers the capture's losses are noted one by one.
const MAX_LOSSY: usize = 4096;

/// A request id means something only on its session and in its direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct RequestKey {
    session: SessionId,
    asker: Side,
    id: u32,
}

/// A message, as far as it concerns one request.
#[derive(Clone, Copy)]
struct Sighting {
    mark: Mark,
    message: MessageType,
    from: IpAddr,
    to: IpAddr,
    key: RequestKey,
}

impl Sighting {
    fn of(seen: &Seen<'_>, message: MessageType, asker: Side, id: u32) -> Sighting {
        let envelope = seen.envelope;
        Sighting {
            mark: seen.mark(),
            message,
            from: envelope.src.ip(),
            to: envelope.dst.ip(),
            key: RequestKey { session: envelope.session, asker, id },
        }
    }

    /// Of a request or a reply.
    fn sender(&self) -> Side {
        if self.message == MessageType::PCREQ { self.key.asker } else { self.key.asker.peer() }
    }
}

/// A whole request or response.
struct Piece {
    sighting: Sighting,
    head: Head,
    body: Body,
    /// The fragments before the last.
    earlier: Vec<Sighting>,
}

/// A computation's request that awaits its answer.
#[derive(Clone, Copy)]
struct Asked {
    search: u64,
    index: u64,
    asker: IpAddr,
    answerer: IpAddr,
    /// Stands for its end points and lists.
    content: u64,
    purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// The whole path.
    Path,
    /// The branches of a VSPT, or the whole path if the asker is a PCC.
    Vspt,
    /// A child's segment, tied to its computation by this link.
    Segment(Link),
}

/// A step, with its computation as it stood just before.
pub(crate) struct Advance<'a> {
    /// Only its `servers` already take the step into account.
    pub(crate) search: &'a Search,
    /// It has no sentence yet.
    pub(crate) step: Step,
    /// Whether the step's sender, and no other, is known to have made what differs from `search`.
    pub(crate) witnessed: bool,
    /// Whether it answers the request that started the computation.
    pub(crate) delivers: bool,
}

pub(crate) enum Event<'a> {
    /// The first with a search's id starts that computation.
    Step(Box<Advance<'a>>),
    /// No step will follow for this id.
    End(u64),
}

type Sink<'s> = &'s mut dyn FnMut(Event<'_>);

pub(crate) struct Tracker {
    live: Live,
    origins: Origins,
    fragments: Fragments,
    /// The latest frame at which the capture lost bytes to or from a speaker.
    losses: HashMap<IpAddr, u64>,
    /// The same for all the speakers that `losses` has no room for.
    other_loss: u64,
    /// About how many bytes the live computations may take.
    budget: usize,
    started: u64,
    evicted: u64,
}

impl Tracker {
    /// Past `budget` bytes, the computations that have been quiet for longest are let go.
    pub(crate) fn new(budget: usize) -> Tracker {
        Tracker {
            live: Live::default(),
            origins: Origins::default(),
            fragments: Fragments::default(),
            losses: HashMap::default(),
            other_loss: 0,
            budget,
            started: 0,
            evicted: 0,
        }
    }

    /// How many unfinished computations were let go for lack of room.
    pub(crate) fn evicted(&self) -> u64 {
        self.evicted
    }

    /// The index of the earliest message that may still become the first step of a computation.
    pub(super) fn undecided(&self) -> Option<u64> {
        self.origins.oldest().map(|sighting| sighting.mark.index)
    }

    pub(crate) fn tcp(&mut self, session: &Session, at: Stamp, event: TcpEvent) {
        if !matches!(event, TcpEvent::Gap { .. } | TcpEvent::FramingLost { .. }) {
            return;
        }
        for address in Side::BOTH.map(|side| session[side].address()) {
            if self.losses.len() < MAX_LOSSY || self.losses.contains_key(&address) {
                self.losses.insert(address, at.frame);
            } else {
                self.other_loss = at.frame;
            }
        }
    }

    /// Whether the capture may lack a message to or from `speaker` that came after `since`.
    fn lost_since(&self, speaker: IpAddr, since: Mark) -> bool {
        self.losses.get(&speaker).map_or(self.other_loss, |&frame| frame) >= since.frame()
    }

    /// Takes in a message, before its session does.
    pub(crate) fn message(&mut self, session: &Session, seen: &Seen<'_>, sink: Sink<'_>) {
        self.expire(seen.envelope.at.time, sink);
        let root = seen.message.root();
        match seen.kind {
            Some(MessageType::PCREQ) => {
                for group in root.all(&grammar::request::ELEMENT) {
                    self.request(session, seen, group, sink);
                }
            }
            Some(MessageType::PCREP) => {
                for group in root.all(&grammar::response::ELEMENT) {
                    self.response(session, seen, group, sink);
                }
            }
            Some(MessageType::PCERR) => self.errors(session, seen, sink),
            Some(MessageType::PCNTF) => self.notifications(seen, sink),
            _ => {}
        }
    }

    fn expire(&mut self, now: Time, sink: Sink<'_>) {
        self.origins.expire(now);
        while let Some(idlest) = self.live.idlest() {
            let idle = now.since(idlest.active) > IDLE;
            if !idle && self.live.weight <= self.budget {
                break;
            }
            self.evicted += u64::from(!idle && idlest.answer.is_none());
            if let Some(search) = self.live.take(idlest.id) {
                self.live.retire(&search);
                sink(Event::End(search.id));
            }
        }
    }

    fn request(&mut self, session: &Session, seen: &Seen<'_>, group: Node<'_>, sink: Sink<'_>) {
        let Some(head) = Head::of(group) else { return };
        let sighting = Sighting::of(seen, MessageType::PCREQ, seen.from(), head.id);
        let rank = chain::Rank::of(session, seen.from());
        let matters = head.fspc || head.vspt || self.fragments.awaits(&sighting);
        if !matters && !self.may_be_chained(&sighting, head, rank) {
            return self.origins.insert(sighting, piece::ends_key_of(group), head.constraints);
        }
        let Some(piece) = self.fragments.gather(session, sighting, head, group) else { return };
        let pending = self.live.pending.get(&sighting.key);
        if let Some(asked) = pending.filter(|asked| asked.content == piece.content()) {
            return self.advance(Choice::sure(asked.search), Move::of(piece, Action::Repeat), sink);
        }
        if piece.head.fspc {
            self.search_request(piece, sink);
        } else {
            self.chain_request(piece, rank, sink);
        }
    }

    fn response(&mut self, session: &Session, seen: &Seen<'_>, group: Node<'_>, sink: Sink<'_>) {
        let Some(head) = Head::of(group) else { return };
        let sighting = Sighting::of(seen, MessageType::PCREP, seen.from().peer(), head.id);
        let asked = self.live.pending.get(&sighting.key).copied();
        if asked.is_none() {
            let ordinary = self.origins.settle(sighting.key).is_some()
                || session[sighting.key.asker].requests.get(head.id).is_some();
            if !head.fspc && (ordinary || self.live.is_empty()) {
                return;
            }
        }
        let Some(piece) = self.fragments.gather(session, sighting, head, group) else { return };
        match asked {
            Some(asked) => self.reply(asked, piece, sink),
            None if head.fspc => self.stray_search_reply(piece, sink),
            None => self.stray_chain_reply(piece, chain::Rank::of(session, seen.from()), sink),
        }
    }

    /// RFC 5440 §6.7
    fn errors(&mut self, session: &Session, seen: &Seen<'_>, sink: Sink<'_>) {
        let (asker, root) = (seen.from().peer(), seen.message.root());
        let codes = |scope: Node<'_>| -> Vec<_> {
            scope.objects().filter_map(Node::error_code).take(16).collect()
        };
        let (mut named, all) = (false, codes(root));
        for group in seen.message.groups() {
            // Some speakers put the RP after the error, where the grammar begins a new group.
            let own = Some(codes(group)).filter(|own| !own.is_empty());
            let answer = Arc::new(Answer::Error(own.unwrap_or_else(|| all.clone())));
            for id in request_ids(group) {
                named = true;
                let sighting = Sighting::of(seen, MessageType::PCERR, asker, id);
                self.refuse(sighting, Some(answer.clone()), Link::Sure, sink);
            }
        }
        // With no RP to go by, the cause is most likely the last thing that it had received.
        let key = |id| RequestKey { session: session.id, asker, id };
        if !named
            && let Some((cause, _)) =
                session[asker].last_said.filter(|&(m, _)| seen.had_received(m))
            && let Some((key, asked)) = self.live.pending.range(key(0)..=key(u32::MAX)).next_back()
            && asked.index == cause.index
        {
            let sighting = Sighting::of(seen, MessageType::PCERR, asker, key.id);
            self.refuse(sighting, Some(Arc::new(Answer::Error(all))), Link::Guess, sink);
        }
    }

    /// RFC 5440 §7.14: either end can cancel pending requests.
    fn notifications(&mut self, seen: &Seen<'_>, sink: Sink<'_>) {
        for group in seen.message.groups() {
            let asker = group.all(&notification::ELEMENT).find_map(|notice| {
                match (notice.uint(&notification::TYPE)?, notice.uint(&notification::VALUE)?) {
                    (1, 1) => Some(seen.from()),
                    (1, 2) | (2, 1) => Some(seen.from().peer()),
                    _ => None,
                }
            });
            let Some(asker) = asker else { continue };
            for id in request_ids(group) {
                self.refuse(
                    Sighting::of(seen, MessageType::PCNTF, asker, id),
                    None,
                    Link::Sure,
                    sink,
                );
            }
        }
    }
}

fn request_ids(group: Node<'_>) -> impl Iterator<Item = u32> {
    group.objects().filter_map(|object| object.uint(&rp::REQUEST_ID))
}

impl Piece {
    fn content(&self) -> u64 {
        piece::fingerprint((self.body.ends.key(), &self.body.lists))
    }
}
