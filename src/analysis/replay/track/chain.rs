//! Which H-PCE (RFC 8685) or BRPC (RFC 5441) computation a message continues. Their messages carry
//! no state, so end points, constraints and order are all there is to go by.

use std::time::Duration;

use super::advance::{Choice, Move};
use super::live::{Family, Search};
use super::piece::{Head, fingerprint};
use super::{Piece, Sighting, Sink, Tracker};
use crate::analysis::Session;
use crate::analysis::replay::{Action, Answer, Ends, Kind, Link};
use crate::stream::Side;

/// In a search's history: the parent has asked for a segment that ends at the destination.
const ARRIVED: u64 = 0;

/// A parent that asks this soon after a computation's last message is likely to work on that one.
const PROMPT: Duration = Duration::from_secs(5);

/// What the Opens say that a sender is to its peer (RFC 8685 §3.2.1).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rank {
    Child,
    Parent,
    Neither,
    /// The capture lacks an Open.
    Unknown,
}

impl Rank {
    pub(super) fn of(session: &Session, sender: Side) -> Rank {
        let wants_parent = |side: Side| session[side].open.as_ref().map(|open| open.wants_parent);
        match (wants_parent(sender), wants_parent(sender.peer())) {
            (Some(Some(true)), Some(Some(true))) => Rank::Neither,
            (Some(Some(true)), Some(Some(false)) | None) => Rank::Child,
            (Some(Some(false)) | None, Some(Some(true))) => Rank::Parent,
            (Some(_), Some(_)) => Rank::Neither,
            _ => Rank::Unknown,
        }
    }
}

impl Tracker {
    /// Whether a request with neither the FSPC nor the VSPT flag is worth a closer look.
    pub(super) fn may_be_chained(&self, sighting: &Sighting, head: Head, rank: Rank) -> bool {
        let holds = |family| !self.live.held(family, sighting.from).is_empty();
        head.hierarchical
            || rank == Rank::Child
            || (!self.live.is_empty() && (rank == Rank::Parent || holds(Family::Hpce)))
    }

    pub(super) fn chain_request(&mut self, piece: Piece, rank: Rank, sink: Sink<'_>) {
        let Piece { sighting, head, .. } = piece;
        let ends = piece.body.ends.clone();
        let downward = rank == Rank::Parent && !head.vspt;
        let onward = if downward { None } else { self.passed_on(&piece) };
        if let Some(choice) = onward {
            let mut next = Move::of(piece, Action::Forward);
            next.traces.push(fingerprint(sighting.from));
            return self.advance(choice, next, sink);
        }
        if !downward && (head.vspt || head.hierarchical || rank == Rank::Child) {
            let kind = if head.vspt && !head.hierarchical { Kind::Brpc } else { Kind::Hpce };
            let mut first = Move::of(piece, Action::Forward);
            first.traces.push(fingerprint(sighting.from));
            return self.begin(kind, ends, first, Link::Sure, sink);
        }
        let trace = fingerprint((sighting.to, ends.key()));
        match self.fanned_out(&piece, rank, trace) {
            Some(choice) => {
                let last =
                    self.live.get(choice.search).is_some_and(|search| arrives(&ends, search));
                let action = Action::AskSegment { ends, objective: head.objective };
                let mut next = Move::of(piece, action);
                next.traces.push(trace);
                next.traces.extend(last.then_some(ARRIVED));
                self.advance(choice, next, sink);
            }
            None => self.origins.insert(sighting, ends.key(), head.constraints),
        }
    }

    /// The computation whose own request this is, sent one PCE further.
    fn passed_on(&self, piece: &Piece) -> Option<Choice> {
        let Piece { sighting: Sighting { from, to, .. }, head, .. } = *piece;
        let ends = piece.body.ends.key();
        // A child that was given the sequence of domains may go on by BRPC (RFC 8685 §4.2).
        let waits = |search: &&Search| {
            let open = |answer: &Answer| answer.is_failure() || (head.vspt && search.sequence_only);
            let family = Family::of(search.kind);
            search.ends_key == ends
                && search.answer.as_deref().is_none_or(open)
                && (family == Family::Hpce || (family == Family::Brpc && head.vspt))
        };
        // A request that goes back to where it came from is for a segment.
        let goes_on = |search: &&Search| waits(search) && search.came_from != to;
        let alike = self.live.alike(ends, head.constraints, Some(from));
        let mut here: Vec<_> =
            alike.filter(|r| goes_on(&r.search)).map(|r| (r.search, r.twin)).collect();
        if here.is_empty() {
            let held = [Family::Hpce, Family::Brpc].map(|family| self.live.held(family, from));
            here =
                held.into_iter().flatten().filter(goes_on).map(|search| (search, None)).collect();
        }
        here.sort_by_key(|(search, _)| (search.answer.is_some(), search.turn));
        if let Some(&(search, twin)) = here.first() {
            let tied = twin.is_some() || here.len() > 1;
            return Some(Choice::with(search.id, if tied { Link::Guess } else { Link::Sure }));
        }
        // A PCE that the chain has not come to yet continues it across a gap, unless it has a
        // request of its own to work on.
        let newcomer = piece.body.ends.source != Some(from) && !self.origins.has_any_for(from);
        let mut away = self.live.alike(ends, head.constraints, None).map(|rival| rival.search);
        let search = away.find(|search| {
            let visited = |pce| search.history.contains(&fingerprint(pce));
            waits(search) && search.holder != to && !visited(from) && !visited(to)
        });
        search.filter(|_| newcomer).map(|search| Choice::with(search.id, Link::Gap))
    }

    /// The computation for which a parent asks a child for this segment.
    fn fanned_out(&self, piece: &Piece, rank: Rank, trace: u64) -> Option<Choice> {
        if rank == Rank::Neither {
            return None;
        }
        let Piece { sighting: Sighting { from, mark, .. }, head, .. } = *piece;
        let mut searches = self.live.held(Family::Hpce, from);
        searches.retain(|search| search.answer.is_none());
        let unseen = searches.is_empty() && rank == Rank::Parent;
        if unseen {
            let just_asked =
                |search: &&Search| search.steps == 1 && mark.time().since(search.active) < PROMPT;
            searches.extend(self.live.recent(Family::Hpce).filter(just_asked));
        }
        let rivals = searches.len();
        let is_fresh = |search: &&Search| mark.time().since(search.active) < PROMPT;
        if searches.iter().any(is_fresh) {
            searches.retain(is_fresh);
        }
        let segment = &piece.body.ends;
        let evidence = |search: &Search| {
            let shares_source = search.ends.source == segment.source;
            (search.constraints == head.constraints, shares_source || arrives(segment, search))
        };
        let strongest = searches.iter().map(|search| evidence(search)).max()?;
        searches.retain(|search| evidence(search) == strongest);
        // Failing that, a parent is taken to serve its requests in order, each from its source to
        // its destination, and to ask nothing twice.
        let search = searches.iter().min_by_key(|search| {
            let has = |trace| search.history.contains(&trace);
            let other_objective = search.inner_objective != head.objective;
            (has(trace), other_objective, has(ARRIVED), search.sequence_only, search.arrival.index)
        })?;
        let link = match searches.len() {
            1 if unseen => Link::Gap,
            1 => Link::Sure,
            _ => Link::Guess,
        };
        let only_cause = rank == Rank::Parent && rivals == 1 && !self.origins.has_any_for(from);
        let choice = Choice::with(search.id, link);
        Some(Choice { witnessed: choice.witnessed && only_cause && !search.guessed, ..choice })
    }

    /// A reply whose request is not in the capture. It is kept if it is a child's to a parent at
    /// work, or ends where a computation at one of its two speakers should.
    pub(super) fn stray_chain_reply(&mut self, piece: Piece, rank: Rank, sink: Sink<'_>) {
        let Piece { sighting: Sighting { from, to, .. }, head, .. } = piece;
        if rank == Rank::Child {
            let working =
                self.live.held(Family::Hpce, to).into_iter().rfind(|it| it.answer.is_none());
            if let Some(choice) = working.map(|search| Choice::with(search.id, Link::Gap)) {
                self.advance(choice, Move::of(piece, Action::Segment), sink);
            }
            return;
        }
        let mut next = Move::of(piece, Action::Answer);
        let Some(answer) = next.answer.clone() else { return };
        let end = answer.paths().first().and_then(|path| path.addresses().next_back());
        let fits = |search: &&Search| match end {
            Some(end) => search.ends.destinations.contains(&end),
            None if search.kind == Kind::Brpc && head.vspt => true,
            None => rank == Rank::Parent || search.answer.as_ref() == Some(&answer),
        };
        let held =
            |holder| [Family::Hpce, Family::Brpc].map(|f| self.live.held(f, holder)).concat();
        let expects = |search: &&Search| match search.kind {
            Kind::Brpc => head.vspt,
            _ => rank == Rank::Parent,
        };
        let here = held(from).into_iter().find(fits).map(|search| (search, Link::Guess));
        let there = || held(to).into_iter().filter(expects).find(fits).map(|s| (s, Link::Gap));
        let Some((search, link)) = here.or_else(there) else { return };
        if search.kind == Kind::Brpc && is_vspt(search, &next, head.vspt) {
            next.action = Action::Vspt;
        }
        self.advance(Choice::with(search.id, link), next, sink);
    }
}

fn arrives(segment: &Ends, search: &Search) -> bool {
    segment.destinations.first() == search.ends.destinations.first()
}

/// Whether a reply to a request with the VSPT flag has branches from border nodes, rather than
/// the path from the source. `flagged`: whether the reply has that flag too.
pub(super) fn is_vspt(search: &Search, reply: &Move, flagged: bool) -> bool {
    let paths = reply.answer.as_deref().map_or(&[][..], |answer| answer.paths());
    let source = search.ends.source;
    let from_source = paths.iter().all(|path| path.addresses().next() == source);
    let to_first_asker = search.root == Some(reply.sighting.key);
    let is_final =
        to_first_asker && (source == Some(reply.sighting.to) || (!flagged && paths.len() == 1));
    !from_source && !is_final
}
