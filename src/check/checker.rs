//! Applies every rule to what the analysis reports.

use super::finding::{Case, Finding, Ledger};
use super::multi_domain;
use super::rule::{Rule, Topic};
use crate::analysis::{Observer, Seen, Session};
use crate::pcep::MessageType;
use crate::stream::{Stamp, TcpEvent};

pub(crate) static TOPICS: &[&[&Topic]] = &[multi_domain::TOPICS];

pub(crate) fn rules() -> impl Iterator<Item = &'static Rule> {
    TOPICS.iter().copied().flatten().flat_map(|topic| topic.rules).copied()
}

pub(crate) fn rule_named(name: &str) -> Option<&'static Rule> {
    rules().find(|rule| rule.name == name)
}

/// An [`Observer`] that judges the speakers.
#[derive(Default)]
pub(crate) struct Checker {
    ledger: Ledger,
    multi_domain: multi_domain::Watch,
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

    pub(crate) fn into_ledger(self) -> Ledger {
        self.ledger
    }
}

impl Observer for Checker {
    fn tcp(&mut self, session: &Session, at: Stamp, event: TcpEvent) {
        self.multi_domain.tcp(session, at, event);
    }

    fn message(&mut self, session: &Session, seen: &Seen<'_>) {
        let mut case = Case { session, seen, ledger: &mut self.ledger };
        case.ledger.offences.clear();
        if seen.kind.is_some_and(|kind| (MessageType::PCREQ..=MessageType::PCERR).contains(&kind)) {
            self.multi_domain.message(&mut case);
        }
    }

    fn closed(&mut self, session: &Session, _: Stamp) {
        self.multi_domain.closed(session, &mut self.ledger);
    }
}
