//! Turns a message into a step of the computation that was chosen for it.

use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;
use std::sync::Arc;

use super::live::{RIVALS, Search};
use super::piece::{Head, fingerprint};
use super::{Advance, Asked, Event, Piece, Purpose, Sighting, Sink, Tracker, hands};
use crate::analysis::replay::{Action, Answer, Ends, Kind, Link, Lists, Step, changes};
use crate::pcep::MessageType;

/// The computation that a message continues, and how well that is known.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) search: u64,
    pub(super) link: Link,
    /// False if what the sender received may not be what the computation has on record.
    pub(super) witnessed: bool,
}

impl Choice {
    pub(super) fn sure(search: u64) -> Choice {
        Choice::with(search, Link::Sure)
    }

    pub(super) fn with(search: u64, link: Link) -> Choice {
        Choice { search, link, witnessed: link == Link::Sure }
    }
}

/// What a message brings to its computation.
pub(super) struct Move {
    pub(super) sighting: Sighting,
    pub(super) action: Action,
    pub(super) lists: Option<Lists>,
    pub(super) answer: Option<Arc<Answer>>,
    /// To be added to the computation's history.
    pub(super) traces: Vec<u64>,
    head: Option<Head>,
    ends: Ends,
    content: u64,
    damaged: bool,
    earlier: Vec<Sighting>,
}

impl Move {
    pub(super) fn bare(sighting: Sighting, action: Action) -> Move {
        Move {
            sighting,
            action,
            lists: None,
            answer: None,
            traces: Vec::new(),
            head: None,
            ends: Ends::default(),
            content: 0,
            damaged: false,
            earlier: Vec::new(),
        }
    }

    pub(super) fn of(piece: Piece, action: Action) -> Move {
        let content = piece.content();
        let Piece { sighting, head, body, earlier } = piece;
        let answers = matches!(action, Action::Answer | Action::Segment | Action::Vspt);
        let answer = answers.then(|| match body.damaged {
            true => Answer::Unreadable,
            false => body.reply.into_answer(head.p2mp),
        });
        Move {
            lists: Some(body.lists).filter(|lists| head.fspc && !lists.is_empty()),
            answer: answer.map(Arc::new),
            head: Some(head),
            ends: body.ends,
            content,
            damaged: body.damaged,
            earlier,
            ..Move::bare(sighting, action)
        }
    }

    /// Who has the computation afterwards.
    fn holder(&self, before: IpAddr) -> IpAddr {
        match self.action {
            Action::Ask | Action::HandOver | Action::Forward => self.sighting.to,
            Action::Vspt | Action::Answer => self.sighting.to,
            Action::AskSegment { .. } => self.sighting.from,
            Action::Segment | Action::Cancel | Action::Repeat => before,
            Action::Fragment | Action::Late => before,
        }
    }
}

impl Tracker {
    /// Starts a computation with `first`, or with the ordinary request that led to it. `link` is
    /// for the case that there is none.
    pub(super) fn begin(
        &mut self,
        kind: Kind,
        ends: Ends,
        mut first: Move,
        link: Link,
        sink: Sink<'_>,
    ) {
        let Sighting { from, mark, .. } = first.sighting;
        let (ends_key, constraints) = (ends.key(), first.head.map_or(0, |head| head.constraints));
        let asks = first.sighting.message == MessageType::PCREQ;
        let origin = asks.then(|| self.origins.adopt(from, ends_key, constraints)).flatten();
        let root =
            origin.map(|(origin, _)| origin).or((link != Link::Gap).then_some(first.sighting));
        self.started += 1;
        let id = self.started;
        self.live.put(Box::new(Search {
            id,
            kind,
            ends,
            sequence_only: false,
            holder: from,
            arrival: mark,
            came_from: from,
            lists: Arc::default(),
            answer: None,
            servers: BTreeMap::new(),
            disputed: BTreeSet::new(),
            inner_objective: None,
            rebuffed: false,
            ends_key,
            constraints,
            state: 0,
            stale: false,
            skipped: None,
            guessed: false,
            history: BTreeSet::new(),
            root: root.map(|root| root.key),
            delivered: false,
            open: BTreeSet::new(),
            steps: 0,
            turn: 0,
            active: mark.time(),
        }));
        let link = match origin {
            Some((origin, tied)) => {
                self.advance(Choice::sure(id), Move::bare(origin, Action::Ask), sink);
                if tied { Link::Guess } else { Link::Sure }
            }
            None if link == Link::Gap => link,
            None => {
                first.action = Action::Ask;
                link
            }
        };
        self.advance(Choice::with(id, link), first, sink);
    }

    /// A PCRep to a request of a computation.
    pub(super) fn reply(&mut self, asked: Asked, piece: Piece, sink: Sink<'_>) {
        let due = if piece.head.fspc { self.due(asked, &piece) } else { asked.search };
        let Some(search) = self.live.get(due) else { return };
        let body = &piece.body;
        let hands_back = !body.reply.is_final() && (piece.head.transfer || !body.lists.is_empty());
        let action = match asked.purpose {
            Purpose::Segment(_) => Action::Segment,
            _ if search.kind.is_fspc() && hands_back => Action::HandOver,
            _ => Action::Answer,
        };
        let flagged = piece.head.vspt;
        let mut next = Move::of(piece, action);
        if asked.purpose == Purpose::Vspt && super::chain::is_vspt(search, &next, flagged) {
            next.action = Action::Vspt;
        }
        let choice = match due == asked.search {
            true => self.answering(search, asked, &next),
            false => Choice::with(due, Link::Guess),
        };
        self.advance(choice, next, sink);
    }

    /// A PCErr with this answer, or a cancellation with none.
    pub(super) fn refuse(
        &mut self,
        sighting: Sighting,
        answer: Option<Arc<Answer>>,
        link: Link,
        sink: Sink<'_>,
    ) {
        self.origins.settle(sighting.key);
        let Some(&asked) = self.live.pending.get(&sighting.key) else { return };
        let Some(search) = self.live.get(asked.search) else { return };
        let action = match asked.purpose {
            _ if answer.is_none() => Action::Cancel,
            Purpose::Segment(_) => Action::Segment,
            Purpose::Path | Purpose::Vspt => Action::Answer,
        };
        let next = Move { answer, ..Move::bare(sighting, action) };
        let choice = match link {
            Link::Sure => self.answering(search, asked, &next),
            _ => Choice::with(search.id, link),
        };
        self.advance(choice, next, sink);
    }

    /// The id ties an answer to its computation. What remains is whether anything came between.
    fn answering(&self, search: &Search, asked: Asked, next: &Move) -> Choice {
        let from = next.sighting.from;
        let still_waits = || {
            let open =
                search.open.iter().take(RIVALS).filter_map(|(_, key)| self.live.pending.get(key));
            open.into_iter().any(|asked| asked.asker == from)
        };
        let gave_up = next.answer.as_ref().is_some_and(|answer| answer.is_failure())
            && search.answer.is_none()
            && !self.lost_since(from, search.arrival)
            && still_waits();
        let link = match asked.purpose {
            Purpose::Segment(Link::Guess) => Link::Guess,
            Purpose::Segment(_) => Link::Sure,
            // The parent may have had the answer of a child that seems silent.
            _ if search.kind == Kind::Hpce
                && still_waits()
                && self.lost_since(from, search.arrival) =>
            {
                Link::Gap
            }
            _ if search.holder == from && !search.delivered => Link::Sure,
            _ if gave_up || search.delivered || next.action == Action::Cancel => {
                return Choice { witnessed: false, ..Choice::sure(search.id) };
            }
            _ if search.guessed => Link::Guess,
            _ => Link::Gap,
        };
        let choice = Choice::with(search.id, link);
        Choice { witnessed: choice.witnessed && !search.guessed, ..choice }
    }

    pub(super) fn advance(&mut self, choice: Choice, mut next: Move, sink: Sink<'_>) {
        for fragment in std::mem::take(&mut next.earlier) {
            self.advance(Choice::sure(choice.search), Move::bare(fragment, Action::Fragment), sink);
        }
        let Some(mut search) = self.live.take(choice.search) else { return };
        let Sighting { from, to, mark, key, message } = next.sighting;
        let holder = next.holder(search.holder);
        let moves_lists = matches!(next.action, Action::Ask | Action::HandOver);
        let carried = next.lists.take().map(|mut lists| {
            lists.share_with(&search.lists);
            Arc::new(lists)
        });
        let lists = carried.clone().filter(|_| moves_lists && !next.damaged);
        let mut step = Step {
            index: mark.index,
            at: mark.at,
            session: key.session,
            from,
            to,
            message,
            request_id: key.id,
            action: next.action.clone(),
            link: choice.link,
            holder,
            transfer: next.head.is_some_and(|head| head.fspc && head.transfer),
            damaged: next.damaged,
            carried,
            changes: lists.iter().flat_map(|new| changes::between(&search.lists, new)).collect(),
            lists: lists.clone().unwrap_or_else(|| search.lists.clone()),
            answer: next.answer.clone(),
            sentence: String::new(),
        };
        let alone = !search.kind.is_fspc() || hands::attribute(&mut search, &mut step);
        let witnessed = choice.witnessed
            && alone
            && step.link != Link::Gap
            && !(search.stale || next.damaged || self.lost_since(from, search.arrival));
        let closes = message != MessageType::PCREQ && next.action != Action::Fragment;
        let delivers = closes && search.root == Some(key) && next.action != Action::HandOver;
        let faulty = step.changes.iter().filter(|change| change.effect.is_fault());
        let disputed: Vec<_> = faulty.map(|change| change.node.address).collect();
        let link = step.link;
        search.learn(&next);
        sink(Event::Step(Box::new(Advance { search: &search, step, witnessed, delivers })));

        search.disputed.extend(disputed);
        search.history.extend(&next.traces);
        search.guessed |= link == Link::Guess;
        search.delivered |= delivers;
        search.steps += 1;
        search.active = mark.time();
        if moves_lists {
            search.stale = lists.is_none() && (next.damaged || !search.lists.is_empty());
            if let Some(lists) = lists {
                search.state = fingerprint(&lists);
                search.history.insert(fingerprint((from, search.state)));
                search.lists = lists;
            }
        }
        search.follow(&next, link);
        self.book(&mut search, &next, link);
        if search.delivered && search.open.is_empty() {
            sink(Event::End(search.id));
        } else {
            self.live.put(search);
        }
    }

    /// Keeps the list of unanswered requests.
    fn book(&mut self, search: &mut Search, next: &Move, link: Link) {
        let Sighting { key, mark, from, to, message } = next.sighting;
        let purpose = match next.action {
            Action::Fragment | Action::Repeat => return,
            _ if message != MessageType::PCREQ => {
                if let Some(asked) = self.live.pending.remove(&key) {
                    search.open.remove(&(asked.index, key));
                }
                return;
            }
            Action::AskSegment { .. } => Purpose::Segment(link),
            _ if search.kind == Kind::Brpc && next.head.is_some_and(|h| h.vspt) => Purpose::Vspt,
            _ => Purpose::Path,
        };
        let (id, content) = (search.id, next.content);
        self.live.pending.insert(
            key,
            Asked { search: id, index: mark.index, asker: from, answerer: to, content, purpose },
        );
        search.open.insert((mark.index, key));
    }
}

impl Search {
    /// Takes in what a request says about the computation as a whole.
    fn learn(&mut self, next: &Move) {
        let asks = matches!(next.action, Action::Ask | Action::HandOver | Action::Forward);
        let Some(head) = next.head.filter(|_| asks && next.sighting.message == MessageType::PCREQ)
        else {
            return;
        };
        if !self.ends.is_known() && next.ends.is_known() {
            (self.ends, self.ends_key) = (next.ends.clone(), next.ends.key());
        }
        if !next.damaged {
            self.constraints = head.constraints;
        }
        // A child may ask for the sequence alone and go on to find the path by other means.
        self.sequence_only |= head.sequence_only && (self.steps == 0 || self.kind == Kind::Hpce);
        self.inner_objective = head.inner_objective;
    }

    /// Moves with the message.
    fn follow(&mut self, next: &Move, link: Link) {
        let Sighting { from, mark, .. } = next.sighting;
        let holder = next.holder(self.holder);
        match next.action {
            Action::Late => self.skipped = Some(next.sighting.to),
            Action::Ask | Action::HandOver | Action::Forward | Action::Vspt | Action::Answer => {
                if link == Link::Gap {
                    self.skipped = Some(self.holder);
                }
                self.answer.clone_from(&next.answer);
                self.rebuffed |= next.answer.as_ref().is_some_and(|answer| answer.is_failure());
                (self.arrival, self.came_from) = (mark, from);
            }
            _ => {}
        }
        self.holder = holder;
    }
}
