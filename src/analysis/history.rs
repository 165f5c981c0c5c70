//! Every LSP of a capture with its path and its past, for people to look at.

use std::fmt::{self, Display, from_fn};
use std::net::IpAddr;
use std::sync::Arc;

use foldhash::HashMap;

use super::items::LspItem;
use super::lsps::{self, LspState};
use super::observer::{Answer, Mark, Observer, Seen};
use super::pending::OperationKind;
use super::session::Session;
use crate::pcep::elements::binding::binding;
use crate::pcep::elements::computation::{bandwidth, endpoints};
use crate::pcep::elements::stateful::{lsp, lsp_error};
use crate::pcep::{ErrorCode, Hop, Node, SetupType, Sid, Tree, show_route};
use crate::stream::{SessionId, Side, Stamp};

/// How many LSPs are kept; the live ones alone can be no more.
const MAX_RECORDS: usize = 2_000_000;

/// How many routes are remembered so that LSPs and events can share them.
const SHARED_ROUTES: usize = 50_000;

/// An ERO or RRO as it was on the wire. It is dissected only to be shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Route(Arc<[u8]>);

impl Route {
    pub(crate) fn hops(&self) -> Vec<Hop> {
        let mut tree = Tree::default();
        tree.dissect_objects(&self.0).objects().flat_map(Node::hops).collect()
    }
}

impl Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hops = self.hops();
        show_route(f, hops.iter().cloned(), hops.len(), usize::MAX)
    }
}

/// What a report says of an LSP.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Status {
    pub(crate) state: LspState,
    pub(crate) delegated: bool,
    pub(crate) administrative: bool,
    pub(crate) path: Option<Route>,
}

#[derive(Clone, Debug)]
pub(crate) enum Happening {
    Reported {
        status: Status,
        sync: bool,
        error: Option<u32>,
    },
    /// One RSVP-TE instance went away and another remains.
    InstanceRemoved,
    Removed,
    Asked {
        kind: OperationKind,
        delegate: bool,
        path: Option<Route>,
    },
    Refused(ErrorCode),
}

#[derive(Clone, Debug)]
pub(crate) struct LspEvent {
    /// [`Seen::index`] of its message.
    pub(crate) index: u64,
    pub(crate) at: Stamp,
    pub(crate) srp_id: u32,
    pub(crate) what: Happening,
}

/// One LSP on one session, from its first report to its removal.
#[derive(Clone, Debug)]
pub(crate) struct LspRecord {
    pub(crate) session: SessionId,
    pub(crate) pcc: IpAddr,
    pub(crate) pce: IpAddr,
    pub(crate) plsp_id: u32,
    pub(crate) name: Option<Arc<[u8]>>,
    pub(crate) ends: Option<(IpAddr, IpAddr)>,
    pub(crate) setup_type: SetupType,
    /// The C flag of its last report. FRR sets it on any path that a PCE computed.
    pub(crate) created_by_pce: bool,
    /// Whether the capture shows the PCInitiate that made it.
    pub(crate) initiated: bool,
    pub(crate) status: Status,
    pub(crate) actual_path: Option<Route>,
    pub(crate) bandwidth: Option<f32>,
    /// Its binding SID.
    pub(crate) binding: Option<Sid>,
    pub(crate) first: Mark,
    /// Its last report.
    pub(crate) last: Mark,
    pub(crate) reports: u64,
    pub(crate) path_changes: u64,
    pub(crate) removed: Option<Stamp>,
    /// Where its session ended, after which the record is only the last that was known.
    pub(crate) session_ended: Option<Stamp>,
    /// Its latest events, oldest first.
    pub(crate) events: std::collections::VecDeque<LspEvent>,
    /// How many earlier events were let go.
    pub(crate) earlier_events: u64,
}

impl LspRecord {
    /// Each kept event with a sentence that says what it changed.
    pub(crate) fn story(&self) -> impl Iterator<Item = (&LspEvent, String)> {
        let mut before: Option<&Status> = None;
        self.events.iter().map(move |event| {
            let text = describe(&event.what, before).to_string();
            if let Happening::Reported { status, .. } = &event.what {
                before = Some(status);
            }
            (event, text)
        })
    }
}

fn describe(what: &Happening, before: Option<&Status>) -> impl Display {
    from_fn(move |f| match what {
        Happening::Reported { status, sync, error } => {
            write!(f, "{} {}", if *sync { "synchronized" } else { "reported" }, status.state)?;
            match (before.map(|before| before.delegated), status.delegated) {
                (None | Some(false), true) => f.write_str(", delegated")?,
                (Some(true), false) => f.write_str(", no longer delegated")?,
                _ => {}
            }
            match (before.and_then(|before| before.path.as_ref()), &status.path) {
                (Some(old), Some(new)) if old != new => {
                    write!(f, ", path changed from {old} to {new}")?
                }
                (None, Some(new)) => write!(f, ", path {new}")?,
                _ => {}
            }
            error.map_or(Ok(()), |code| match lsp_error::CODE.value_name(code.into()) {
                Some(name) => write!(f, ", error: {name}"),
                None => write!(f, ", error {code}"),
            })
        }
        Happening::InstanceRemoved => f.write_str("old instance removed"),
        Happening::Removed => f.write_str("removed"),
        Happening::Refused(code) => write!(f, "refused with PCErr {code}"),
        Happening::Asked { kind, delegate, path } => match (kind, path) {
            (OperationKind::Update, _) if !delegate => {
                f.write_str("the PCE returned the delegation")
            }
            (OperationKind::Create, Some(path)) => {
                write!(f, "the PCE asked for a new LSP on {path}")
            }
            (OperationKind::Create, None) => f.write_str("the PCE asked for a new LSP"),
            (OperationKind::Update, Some(path)) => write!(f, "the PCE asked for path {path}"),
            (OperationKind::Update | OperationKind::Central, _) => {
                f.write_str("the PCE sent an update")
            }
            (OperationKind::Delete, _) => f.write_str("the PCE asked to delete it"),
            (OperationKind::Resync, _) => f.write_str("the PCE asked for its state again"),
            (OperationKind::Adopt | OperationKind::ControlRequest, _) => {
                f.write_str("the PCE asked for control")
            }
        },
    })
}

/// Collects [`LspRecord`]s, in the order of their first reports.
#[derive(Debug)]
pub(crate) struct History {
    pub(crate) records: Vec<LspRecord>,
    /// Where each live LSP is in `records`.
    live: HashMap<(SessionId, Side), HashMap<u32, usize>>,
    routes: foldhash::HashSet<Arc<[u8]>>,
    events_per_lsp: usize,
    /// The PCInitiate that the report in hand answers.
    creation: Option<LspEvent>,
}

impl History {
    /// Keeps the latest `events_per_lsp` events of each LSP.
    pub(crate) fn new(events_per_lsp: usize) -> History {
        History {
            records: Vec::new(),
            live: HashMap::default(),
            routes: foldhash::HashSet::default(),
            events_per_lsp,
            creation: None,
        }
    }

    fn route(&mut self, bytes: &[u8]) -> Route {
        if let Some(shared) = self.routes.get(bytes) {
            return Route(shared.clone());
        }
        if self.routes.len() == SHARED_ROUTES {
            self.routes.clear();
        }
        let route = Arc::<[u8]>::from(bytes);
        self.routes.insert(route.clone());
        Route(route)
    }

    fn find(&self, session: &Session, pcc: Side, plsp_id: u32) -> Option<usize> {
        self.live.get(&(session.id, pcc))?.get(&plsp_id).copied()
    }

    fn add(&mut self, record: usize, event: LspEvent) {
        let record = &mut self.records[record];
        record.events.push_back(event);
        if record.events.len() > self.events_per_lsp {
            record.events.pop_front();
            record.earlier_events += 1;
        }
    }

    fn begin(&mut self, session: &Session, seen: &Seen<'_>, item: &LspItem<'_>) -> Option<usize> {
        let index = self.records.len();
        if index == MAX_RECORDS {
            return None;
        }
        self.live.entry((session.id, seen.from())).or_default().insert(item.plsp_id, index);
        self.records.push(LspRecord {
            session: session.id,
            pcc: seen.envelope.src.ip(),
            pce: seen.envelope.dst.ip(),
            plsp_id: item.plsp_id,
            name: item.name.map(Arc::from),
            ends: None,
            setup_type: item.setup_type,
            created_by_pce: false,
            initiated: false,
            status: Status::default(),
            actual_path: None,
            bandwidth: None,
            binding: None,
            first: seen.mark(),
            last: seen.mark(),
            reports: 0,
            path_changes: 0,
            removed: None,
            session_ended: None,
            events: std::collections::VecDeque::new(),
            earlier_events: 0,
        });
        Some(index)
    }

    /// A resynchronization removes the LSPs that it did not report again.
    fn drop_purged(&mut self, session: &Session, seen: &Seen<'_>) {
        let Some(live) = self.live.get_mut(&(session.id, seen.from())) else { return };
        let table = &session[seen.from()].lsps;
        if live.len() > table.len() {
            for (_, record) in live.extract_if(|&plsp_id, _| table.get(plsp_id).is_none()) {
                self.records[record].removed = Some(seen.envelope.at);
            }
        }
    }

    fn update(&mut self, index: usize, item: &LspItem<'_>) -> Happening {
        let (path, actual) =
            (item.ero.map(|o| self.route(o.bytes())), item.rro.map(|o| self.route(o.bytes())));
        let record = &mut self.records[index];
        let old = record.status.path.take();
        record.path_changes += u64::from(old.is_some() && path.is_some() && old != path);
        record.status = Status {
            state: LspState(item.operational()),
            delegated: item.flag(&lsp::DELEGATE),
            administrative: item.flag(&lsp::ADMINISTRATIVE),
            path: path.or(old),
        };
        record.actual_path = actual;
        // RFC 9604 §5: a binding stays until a TLV with R withdraws it.
        let withdrawn =
            |object: Node<'_>| object.all(&binding::ELEMENT).any(|tlv| tlv.flag(&binding::REMOVE));
        let kept = record.binding.filter(|_| !item.lsp.is_some_and(withdrawn));
        record.binding = item.lsp.and_then(Node::binding_sid).or(kept);
        record.created_by_pce = item.flag(&lsp::CREATE);
        if item.srp.is_some() {
            record.setup_type = item.setup_type;
        }
        let named_ends = || {
            let object = item.group.get(&endpoints::ELEMENT)?;
            object.address(&endpoints::SOURCE).zip(object.address(&endpoints::DESTINATION))
        };
        record.ends = item.identifiers.and_then(lsps::ends).or_else(named_ends).or(record.ends);
        // RFC 8231 §6.1: the intended bandwidth comes after the actual one.
        let intended = item.group.all(&bandwidth::ELEMENT).last();
        record.bandwidth =
            intended.and_then(|object| object.float(&bandwidth::VALUE)).or(record.bandwidth);
        let error =
            item.lsp.and_then(|object| object.get(&lsp_error::ELEMENT)?.uint(&lsp_error::CODE));
        Happening::Reported { status: record.status.clone(), sync: item.flag(&lsp::SYNC), error }
    }
}

fn event(mark: Mark, srp_id: u32, what: Happening) -> LspEvent {
    LspEvent { index: mark.index, at: mark.at, srp_id, what }
}

impl Observer for History {
    fn operation(&mut self, session: &Session, seen: &Seen<'_>, item: &LspItem<'_>) {
        if let Some(record) = self.find(session, seen.from().peer(), item.plsp_id) {
            let (kind, delegate) = (OperationKind::of(seen.kind, item), item.flag(&lsp::DELEGATE));
            let path = item.ero.map(|ero| self.route(ero.bytes()));
            self.add(
                record,
                event(seen.mark(), item.srp_id, Happening::Asked { kind, delegate, path }),
            );
        }
    }

    fn report(
        &mut self,
        _: &Session,
        _: &Seen<'_>,
        _: &LspItem<'_>,
        asked: Option<&super::Operation>,
    ) {
        self.creation = asked.filter(|asked| asked.kind == OperationKind::Create).map(|asked| {
            let path = Some(&asked.ero).filter(|ero| !ero.is_empty()).map(|ero| self.route(ero));
            event(asked.mark, asked.id, Happening::Asked { kind: asked.kind, delegate: true, path })
        });
    }

    fn reported(&mut self, session: &Session, seen: &Seen<'_>, item: &LspItem<'_>) {
        let creation = self.creation.take();
        if item.plsp_id == 0 {
            return self.drop_purged(session, seen);
        }
        let current = session[seen.from()].lsps.get(item.plsp_id);
        let known = self.find(session, seen.from(), item.plsp_id);
        // A removal is often reported twice; the second must not bring the LSP back.
        let Some(index) = known.or_else(|| current.and_then(|_| self.begin(session, seen, item)))
        else {
            return;
        };
        creation.into_iter().for_each(|creation| self.add(index, creation));
        let what = match current {
            Some(_) if item.flag(&lsp::REMOVE) => Happening::InstanceRemoved,
            Some(lsp) => {
                self.records[index].name.clone_from(&lsp.name);
                self.records[index].initiated = lsp.initiated;
                self.update(index, item)
            }
            None => {
                self.records[index].removed = Some(seen.envelope.at);
                self.live
                    .get_mut(&(session.id, seen.from()))
                    .map(|live| live.remove(&item.plsp_id));
                Happening::Removed
            }
        };
        self.records[index].last = seen.mark();
        self.records[index].reports += 1;
        self.add(index, event(seen.mark(), item.srp_id, what));
    }

    fn error(&mut self, session: &Session, seen: &Seen<'_>, code: ErrorCode, about: Answer<'_>) {
        if let Answer::Operation(operation) = about
            && let Some(record) = self.find(session, seen.from(), operation.plsp_id)
        {
            self.add(record, event(seen.mark(), operation.id, Happening::Refused(code)));
        }
    }

    fn closed(&mut self, session: &Session, _: Stamp) {
        let ended = session.death() != super::Death::Tcp(crate::stream::Ending::CaptureEnded);
        for side in Side::BOTH {
            for record in self.live.remove(&(session.id, side)).unwrap_or_default().into_values() {
                self.records[record].session_ended = ended.then_some(session.last);
            }
        }
    }
}
