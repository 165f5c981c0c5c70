//! Parent PCEs and their children, from the Opens (RFC 8685 §3.2) and the requests between them.

use std::collections::BTreeMap;
use std::net::IpAddr;

use super::{Action, Answer, Step};
use crate::analysis::Session;
use crate::pcep::{Domain, ErrorCode};
use crate::stream::Side;

/// RFC 8685 §3.7.1: the parent refuses to be one for this peer.
const UNAUTHORIZED: ErrorCode = ErrorCode(28, 2);

/// How many pairs of a parent and a child are kept.
const MAX_PAIRS: usize = 100_000;

/// A child PCE as its parent sees it, with the counts of RFC 8685 §6.4.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Child {
    pub(crate) domains: Vec<Domain>,
    /// Its requests to the parent.
    pub(crate) requests: u64,
    /// How many got a path or a sequence of domains, and how many NO-PATH or a PCErr.
    pub(crate) successes: u64,
    pub(crate) failures: u64,
    /// The failures in which the parent refused its role.
    pub(crate) unauthorized: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hierarchy {
    /// Each parent's children.
    pub(crate) parents: BTreeMap<IpAddr, BTreeMap<IpAddr, Child>>,
    pairs: usize,
}

impl Hierarchy {
    pub(crate) fn child(&self, parent: IpAddr, child: IpAddr) -> Option<&Child> {
        self.parents.get(&parent)?.get(&child)
    }

    /// Takes in a session's Opens.
    pub(super) fn read(&mut self, session: &Session) {
        let open = |side: Side| session[side].open.as_deref();
        for side in Side::BOTH {
            if let (Some(own), Some(peer)) = (open(side), open(side.peer()))
                && (own.wants_parent, peer.wants_parent) == (Some(true), Some(false))
                && self.pairs < MAX_PAIRS
            {
                let children = self.parents.entry(session[side.peer()].address()).or_default();
                let before = children.len();
                children.entry(session[side].address()).or_default().domains = own.domains.clone();
                self.pairs += children.len() - before;
            }
        }
    }

    /// Counts a step of an H-PCE computation.
    pub(super) fn count(&mut self, step: &Step) {
        let (parent, child) = match step.action {
            Action::Ask | Action::Forward => (step.to, step.from),
            Action::Answer => (step.from, step.to),
            _ => return,
        };
        let Some(child) = self.parents.get_mut(&parent).and_then(|all| all.get_mut(&child)) else {
            return;
        };
        match step.answer.as_deref() {
            None => child.requests += 1,
            Some(Answer::Paths { .. }) => child.successes += 1,
            Some(Answer::NoPath { .. }) => child.failures += 1,
            Some(Answer::Error(codes)) => {
                child.failures += 1;
                child.unauthorized += u64::from(codes.contains(&UNAUTHORIZED));
            }
            Some(Answer::Unreadable) => {}
        }
    }
}
