//! All that has been read of the captures, and what the analyses make of it.

mod store;
mod verdicts;

use std::cell::RefCell;
use std::cmp::Reverse;
use std::net::IpAddr;

use foldhash::HashSet;

use super::loader::Delivery;
use crate::analysis::replay::{Computation, Hierarchy, Replayer};
use crate::analysis::{History, Observer, Overview, Overviews, Session, Sessions};
use crate::check::{Checker, Entry, Notes};
use crate::output::Shown;
use crate::pcep::{CodePoints, Tree};
use crate::stream::{Event, SessionId, Stamp, Stats, TcpEvent, Warning};
use store::Store;
use verdicts::Verdicts;

/// Reading ends when the messages take this much memory.
const MAX_BYTES: usize = 2 << 30;
/// What a session counts towards that.
const SESSION_BYTES: usize = 1024;
const EVENTS_PER_LSP: usize = 1000;
const MAX_WARNINGS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    Going,
    /// The user stopped it, and may resume.
    Stopped,
    Done,
}

/// The sessions and speakers in order of appearance, and the capture's own trouble.
#[derive(Default)]
pub(super) struct Census {
    pub(super) sessions: Vec<SessionId>,
    pub(super) speakers: Vec<IpAddr>,
    known: HashSet<IpAddr>,
    /// The length of the longest address.
    pub(super) address_width: usize,
    pub(super) warnings: Vec<String>,
}

impl Observer for Census {
    fn warning(&mut self, warning: &Warning) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(warning.text.clone());
        }
    }

    fn tcp(&mut self, session: &Session, _: Stamp, event: TcpEvent) {
        let TcpEvent::Opened { ends, .. } = event else { return };
        self.sessions.push(session.id);
        for address in ends.map(|end| end.ip()) {
            if self.known.insert(address) {
                self.speakers.push(address);
                self.address_width = self.address_width.max(address.to_string().len());
            }
        }
    }
}

pub(super) struct Capture {
    pub(super) names: Vec<String>,
    pub(super) live: bool,
    pub(super) reading: Reading,
    pub(super) percent: Option<u64>,
    pub(super) stats: Stats,
    pub(super) store: Store,
    pub(super) verdicts: Verdicts,
    pub(super) census: Census,
    pub(super) history: History,
    replayer: Replayer,
    sessions: Sessions,
    closed: Overviews,
    checker: Checker,
    /// The checker's entries, the worst first.
    ranking: Vec<usize>,
    tree: RefCell<Tree>,
}

impl Capture {
    pub(super) fn new(names: Vec<String>, live: bool, code_points: CodePoints) -> Capture {
        Capture {
            names,
            live,
            reading: Reading::Going,
            percent: None,
            stats: Stats::default(),
            store: Store::default(),
            verdicts: Verdicts::default(),
            census: Census::default(),
            history: History::new(EVENTS_PER_LSP),
            replayer: Replayer::default(),
            sessions: Sessions::new(code_points),
            closed: Overviews::default(),
            checker: Checker::itemizing(),
            ranking: Vec::new(),
            tree: RefCell::new(Tree::new(code_points)),
        }
    }

    /// Returns the messages of earlier deliveries that have got a finding since.
    pub(super) fn take_in(&mut self, delivery: &Delivery) -> Vec<usize> {
        let (known, mut revised) = (self.store.len(), Vec::new());
        for event in delivery.batch.iter() {
            if let Event::Message(raw) = event {
                self.store.push(raw);
            }
            let keepers = (&mut self.store, (&mut self.census, &mut self.closed));
            let analyses = (&mut self.checker, (&mut self.history, &mut self.replayer));
            self.sessions.feed(event, &mut (keepers, analyses));
            for finding in self.checker.fresh() {
                let index = finding.message.map_or(usize::MAX, |index| index as usize);
                if let Some(row) = self.store.rows().get(index) {
                    self.verdicts.add(index, row.at, finding);
                    revised.extend((index < known).then_some(index));
                }
            }
        }
        self.rank();
        (self.percent, self.stats) = (delivery.percent, delivery.stats.clone());
        let sessions = self.census.sessions.len() * SESSION_BYTES;
        if delivery.last {
            self.reading = Reading::Done;
        } else if self.store.size() + self.verdicts.size() + sessions > MAX_BYTES {
            self.reading = Reading::Done;
            let text = format!(
                "reading ended at frame {}: the UI holds {} GiB of messages; `list` has no limit",
                self.stats.frames,
                MAX_BYTES >> 30
            );
            self.census.warnings.insert(0, text);
        }
        revised
    }

    fn rank(&mut self) {
        let entries = self.checker.ledger().entries();
        if self.ranking.len() < entries.len() {
            self.ranking.extend(self.ranking.len()..entries.len());
            self.ranking.sort_by_key(|&index| {
                let finding = &entries[index].finding;
                (Reverse(finding.severity()), finding.at.frame)
            });
        }
    }

    /// Dissects a message for `look`, which must not ask for another.
    pub(super) fn with<R>(&self, index: usize, look: impl FnOnce(&Shown<'_>) -> R) -> R {
        let findings = self.verdicts.of(index, &self.store.rows()[index]);
        self.with_notes(index, &Notes { links: self.store.links(index), findings }, look)
    }

    /// The same with the given notes, as gathering the real ones takes time.
    pub(super) fn with_notes<R>(
        &self,
        index: usize,
        notes: &Notes,
        look: impl FnOnce(&Shown<'_>) -> R,
    ) -> R {
        let (envelope, mut tree) = (&self.store.envelope(index), self.tree.borrow_mut());
        let message = tree.dissect(self.store.bytes(index), envelope.complete);
        let file = envelope.file_among(&self.names);
        let frames = self.store.frames(index);
        look(&Shown { envelope, frames, message, notes, file })
    }

    pub(super) fn frame(&self, index: usize) -> u64 {
        self.store.rows()[index].at.frame
    }

    /// The session at this position of the census.
    pub(super) fn overview(&self, position: usize) -> Option<Overview> {
        self.overview_of(*self.census.sessions.get(position)?)
    }

    pub(super) fn overview_of(&self, id: SessionId) -> Option<Overview> {
        let open = || self.sessions.open().find(|session| session.id == id).map(Overview::of);
        self.closed.0.get(&id).cloned().or_else(open)
    }

    /// The counted findings, the worst first.
    pub(super) fn entries(&self) -> impl ExactSizeIterator<Item = &Entry> {
        self.ranking.iter().map(|&index| &self.checker.ledger().entries()[index])
    }

    pub(super) fn entry(&self, position: usize) -> Option<&Entry> {
        self.checker.ledger().entries().get(*self.ranking.get(position)?)
    }

    pub(super) fn computations(&self) -> impl Iterator<Item = &Computation> {
        self.replayer.computations().map(|computation| &**computation)
    }

    pub(super) fn hierarchy(&self) -> &Hierarchy {
        self.replayer.hierarchy()
    }

    /// The positions of the computation and of the step that a message is.
    pub(super) fn step_of(&self, index: usize) -> Option<(usize, usize)> {
        let index = index as u64;
        let begun = self.computations().take_while(|search| search.first().index <= index);
        let mut spanning = begun.enumerate().filter(|(_, search)| index <= search.last().index);
        spanning.find_map(|(position, search)| Some((position, search.step_of(index)?)))
    }
}
