//! Applies every rule to what the analysis reports.

use foldhash::HashMap;

use super::finding::{Case, Entry, Finding, Ledger};
use super::multi_domain;
use super::rule::{Rule, Topic};
use super::rules::routes::Makeup;
use super::rules::{
    self, associations, capture, closing, conduct, framing, grammar, hpce, negotiation, opening,
    operations, p2mp, paths, replies, reports, routes, sync, timers, values,
};
use crate::analysis::{
    Answer, Capabilities, Links, LspItem, Observer, Operation, Request, Seen, Session,
};
use crate::pcep::elements::session::open;
use crate::pcep::elements::stateful::lsp;
use crate::pcep::{ErrorCode, MessageType, Node, SetupType};
use crate::stream::{SessionId, Side, Stamp, TcpEvent, Warning};

pub(crate) fn topics() -> impl Iterator<Item = &'static Topic> {
    rules::TOPICS.iter().chain(multi_domain::TOPICS).copied()
}

pub(crate) fn rules() -> impl Iterator<Item = &'static Rule> {
    topics().flat_map(|topic| topic.rules).copied()
}

/// What rules remember of one session.
#[derive(Default)]
struct Record {
    conduct: [conduct::Conduct; 2],
    diversity: hpce::Diversity,
    old_paths: [paths::OldPaths; 2],
    candidate_paths: [associations::CandidatePaths; 2],
}

/// Most sessions never need a record, and have none.
#[derive(Default)]
struct Records(HashMap<SessionId, Box<Record>>);

impl Records {
    fn of(&mut self, session: &Session) -> &mut Record {
        self.0.entry(session.id).or_default()
    }

    fn conduct(&self, session: &Session, side: Side) -> Option<&conduct::Conduct> {
        self.0.get(&session.id).map(|record| &record.conduct[side.index()])
    }
}

/// An [`Observer`] that judges the speakers.
#[derive(Default)]
pub(crate) struct Checker {
    ledger: Ledger,
    records: Records,
    pairs: opening::Pairs,
    deaths: closing::Deaths,
    multi_domain: multi_domain::Watch,
    any_message: bool,
    /// Of the message in hand: whether its items can be judged, and whether its session is stateful.
    judge_items: bool,
    stateful: bool,
}

impl Checker {
    /// A checker that also keeps each finding on its own, until [`Checker::fresh`] takes it.
    pub(crate) fn itemizing() -> Checker {
        let mut checker = Checker::default();
        checker.ledger.itemize = true;
        checker
    }

    /// The findings since the last call. Some are about earlier messages.
    pub(crate) fn fresh(&mut self) -> impl Iterator<Item = Finding> {
        self.ledger.fresh.drain(..)
    }

    pub(crate) fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    /// The findings of a capture that has been read to its end, by frame.
    pub(crate) fn finish(mut self) -> Vec<Entry> {
        if !self.any_message {
            capture::empty(&mut self.ledger);
        }
        self.ledger.into_sorted()
    }

    fn item_case<'a, 'm>(
        &'a mut self,
        session: &'a Session,
        seen: &'a Seen<'m>,
    ) -> Option<Case<'a, 'm>> {
        self.judge_items.then_some(Case { session, seen, ledger: &mut self.ledger })
    }
}

impl Observer for Checker {
    fn warning(&mut self, warning: &Warning) {
        capture::warning(&mut self.ledger, warning);
    }

    fn tcp(&mut self, session: &Session, at: Stamp, event: TcpEvent) {
        capture::tcp(&mut self.ledger, session, at, event);
        opening::tcp(&mut self.ledger, session, event);
        match event {
            TcpEvent::FramingLost { from, found, skipped } => {
                framing::framing_lost(&mut self.ledger, session, at, (from, found, skipped));
            }
            TcpEvent::Opened { .. } => self.deaths.opened(session),
            TcpEvent::Fin { .. } | TcpEvent::Gap { .. } => self.pairs.ending(session),
            _ => {}
        }
        self.multi_domain.tcp(session, at, event);
    }

    fn message(&mut self, session: &Session, seen: &Seen<'_>) {
        let case = &mut Case { session, seen, ledger: &mut self.ledger };
        case.ledger.offences.clear();
        self.any_message = true;
        let readable = framing::message(case);
        if seen.kind.is_some() {
            opening::message(case);
            timers::message(case);
            closing::message(case);
            self.pairs.message(case);
        }
        self.judge_items = readable && grammar::message(case);
        if (MessageType::PCREQ..=MessageType::PCERR).contains(&case.kind()) {
            self.multi_domain.message(case);
        }
        if !readable {
            return;
        }
        values::objects(case);
        negotiation::early_code_points(case);
        match case.kind() {
            MessageType::OPEN => judge_open(case),
            MessageType::PCREQ => hpce::message(case),
            MessageType::CLOSE => {
                conduct::close(case, self.records.conduct(session, seen.from().peer()))
            }
            MessageType::PCRPT | MessageType::PCUPD | MessageType::PCINITIATE => {
                self.stateful = negotiation::stateful(case);
            }
            _ => {}
        }
    }

    fn request(&mut self, session: &Session, seen: &Seen<'_>, group: Node<'_>, request: &Request) {
        let Some(case) = &mut self.item_case(session, seen) else { return };
        values::request(case, group);
        p2mp::request(case, group, request);
        hpce::request(case, group, request.id);
        replies::request(case, request);
        routes::depth_metric(case, group);
        associations::group(case, group);
        sync::not_during(case, seen.from());
        negotiation::setup_type(case, request.constraints.setup_type);
        if let Some(object) = group.get(&lsp::ELEMENT)
            && negotiation::stateful(case)
        {
            reports::request(case, object);
        }
    }

    fn response(
        &mut self,
        session: &Session,
        seen: &Seen<'_>,
        group: Node<'_>,
        request: Option<&Request>,
    ) {
        if !self.judge_items {
            return;
        }
        let case = &mut Case { session, seen, ledger: &mut self.ledger };
        replies::response(case, group, request);
        associations::group(case, group);
        if let Some(request) = request.filter(|request| {
            request
                .constraints
                .sync
                .as_ref()
                .is_some_and(|set| set.node_diverse || set.domain_diverse)
        }) {
            self.records.of(session).diversity.response(case, group, request);
        }
    }

    fn operation(&mut self, session: &Session, seen: &Seen<'_>, item: &LspItem<'_>) {
        let stateful = self.stateful;
        let Some(case) = &mut self.item_case(session, seen) else { return };
        let (makeup, _) = judge_item(case, item);
        if stateful && negotiation::item(case, item) {
            operations::operation(case, item);
            if case.is(MessageType::PCUPD) && makeup.segments() + makeup.others > 0 {
                sync::not_during(case, seen.from().peer());
            }
        }
    }

    fn report(
        &mut self,
        session: &Session,
        seen: &Seen<'_>,
        item: &LspItem<'_>,
        operation: Option<&Operation>,
    ) {
        if !self.judge_items {
            return;
        }
        let case = &mut Case { session, seen, ledger: &mut self.ledger };
        let (makeup, policy) = judge_item(case, item);
        if self.stateful {
            negotiation::item(case, item);
            sync::report(case, item);
            reports::report(case, item, operation, makeup);
        }
        if let Some(record) = self.records.0.get_mut(&session.id) {
            record.old_paths[seen.from().index()].supersede(item.plsp_id);
        }
        if let Some(asked) = operation.filter(|_| self.stateful)
            && let Some(ero) = paths::departure(item, asked)
        {
            self.records.of(session).old_paths[seen.from().index()].judge(case, item, ero, asked);
        }
        if let Some(policy) = policy {
            self.records.of(session).candidate_paths[seen.from().index()]
                .report(case, item, policy);
        }
    }

    fn error(&mut self, session: &Session, seen: &Seen<'_>, code: ErrorCode, about: Answer<'_>) {
        let case = &mut Case { session, seen, ledger: &mut self.ledger };
        conduct::claim(case, self.records.conduct(session, seen.from().peer()), code, about);
    }

    fn unanswered(&mut self, session: &Session, asker: Side, asked: Answer<'_>) {
        match asked {
            Answer::Request(request) => {
                replies::unanswered(&mut self.ledger, session, asker, request)
            }
            Answer::Operation(operation) => {
                operations::unanswered(&mut self.ledger, session, asker, operation)
            }
            Answer::Unpaired => {}
        }
    }

    fn applied(&mut self, session: &Session, seen: &Seen<'_>, links: &Links) {
        if !self.ledger.offences.is_empty() {
            self.records.of(session).conduct[seen.from().index()]
                .record(seen, &self.ledger.offences);
        }
        let case = &mut Case { session, seen, ledger: &mut self.ledger };
        if let Some(record) = self.records.0.get_mut(&session.id) {
            record.conduct[seen.from().peer().index()].follow_up(case, links);
        }
        if case.is(MessageType::PCERR) {
            conduct::reported(case, links);
        }
        if let Some(up) = session.up.filter(|up| up.index == seen.index) {
            self.pairs.up(session, up);
        }
        if session.roles_shown == Some(seen.index) {
            negotiation::roles_known(&mut self.ledger, session);
        }
    }

    fn closed(&mut self, session: &Session, _: Stamp) {
        let (ledger, record) =
            (&mut self.ledger, self.records.0.remove(&session.id).unwrap_or_default());
        if session.roles_shown.is_none() {
            negotiation::roles_known(ledger, session);
        }
        capture::closed(ledger, session);
        opening::closed(ledger, session);
        timers::closed(ledger, session);
        self.deaths.closed(ledger, session, &record.conduct);
        for side in Side::BOTH {
            record.conduct[side.index()].settle(ledger, session, side.peer());
            record.old_paths[side.index()].closed(ledger, session, side);
        }
        self.pairs.ending(session);
        self.multi_domain.closed(session, ledger);
    }
}

fn judge_open(case: &mut Case<'_, '_>) {
    let Some(object) = case.seen.message.root().get(&open::ELEMENT) else { return };
    let capabilities = Capabilities::of(object, case.seen.mark());
    timers::open(case, &capabilities);
    negotiation::open(case, object, &capabilities);
    associations::open(case, object);
    hpce::open(case, object, &capabilities);
}

/// The rules that reports, updates and initiations share. Gives what the ERO is made of, and the
/// SR Policy association.
#[inline]
fn judge_item<'m>(case: &mut Case<'_, '_>, item: &LspItem<'m>) -> (Makeup, Option<Node<'m>>) {
    grammar::item(case, item);
    values::item(case, item);
    // An update without its SRP has had its finding, and that is why it has no setup type.
    let typed = item.srp.is_some() || case.is(MessageType::PCRPT);
    let setup_type = typed.then_some(item.setup_type);
    let makeup = item.ero.map_or(Makeup::default(), |ero| routes::route(case, ero, setup_type));
    if let Some(rro) = item.rro {
        routes::route(case, rro, setup_type);
    }
    if item.setup_type != SetupType::RSVP_TE || (typed && makeup.others > 0) {
        negotiation::setup_type(case, item.setup_type);
    }
    let policy = associations::group(case, item.group);
    associations::item(case, item, policy);
    (makeup, policy)
}
